//! Declaring the group of a manifold.

use super::builder::Builder;
use crate::eval::failure::Evaluated;
use crate::groups::{Group, Manifold, TriangulationFile};
use crate::syntax::Mistake;
use crate::syntax::Span;
use crate::syntax::tree::Loops;
use crate::syntax::tree::Name;
use crate::words::Word;

/// With more generators than this, single letters would take the usual names of unknowns.
const MOST_LETTERS: usize = 13;

impl Builder<'_> {
    /// `manifold("FILE")`, with or without loops.
    pub fn manifold(&mut self, file: &Name, loops: Option<&Loops>) -> Evaluated<Group> {
        let budget = self.budget;
        let text =
            TriangulationFile::written_in(&file.text).map_or_else(|| (self.read)(file), Ok)?;
        let parsed =
            TriangulationFile::parse(&text).map_err(|fault| self.plain_fault(fault, file.span))?;
        self.findings
            .files
            .borrow_mut()
            .push((file.span, parsed.inline.clone()));
        let manifold =
            Manifold::new(parsed, budget).map_err(|fault| self.plain_fault(fault, file.span))?;
        let built = match loops {
            Some(loops) => return self.group_of_loops(manifold, loops, file.span),
            None => {
                let text = |i: usize| match manifold.rank() {
                    ..=MOST_LETTERS => char::from(b'a' + i as u8).into(),
                    _ => format!("g{}", i + 1),
                };
                let names = (0..manifold.rank()).map(|i| Name {
                    text: text(i),
                    span: file.span,
                });
                let generators = self.introduce(&Vec::from_iter(names))?;
                manifold.whole_group(generators, budget)
            }
        };
        built.map_err(|fault| self.plain_fault(fault, file.span))
    }

    fn group_of_loops(
        &mut self,
        manifold: Manifold,
        loops: &Loops,
        span: Span,
    ) -> Evaluated<Group> {
        let paths = loops
            .named
            .iter()
            .map(|(_, faces)| word_of_loop(&manifold, faces));
        let paths = paths.collect::<Evaluated<Vec<_>>>()?;
        let generators = self.introduce_named(&loops.named)?;
        let alphabet = generators.iter().copied().collect();
        let mut claims = Vec::new();
        for (faces, word) in &loops.words {
            let word = self.elaborate(&alphabet, "this manifold", |reader| reader.side(word))?;
            claims.push([word_of_loop(&manifold, faces)?, word]);
        }
        let named = Vec::from_iter(generators.into_iter().zip(paths));
        if let Some(false_claim) = manifold
            .first_false(&named, &claims, self.budget)
            .map_err(|fault| self.plain_fault(fault, span))?
        {
            let (faces, word) = &loops.words[false_claim];
            return Mistake::new(
                "this loop is not that word",
                faces.span.to(word.span),
                "they differ in the manifold's group",
            )
            .fail();
        }
        manifold
            .group_of_loops(named, &claims, self.budget)
            .map_err(|fault| self.plain_fault(fault, span))
    }
}

fn word_of_loop(manifold: &Manifold, faces: &Name) -> Evaluated<Word> {
    let help = "a loop starts in tetrahedron 0, and lists the faces by which it leaves one \
        tetrahedron after another";
    let face = |c: char| c.to_digit(4).map(|face| face as usize);
    let Some(numbers) = faces.text.chars().map(face).collect::<Option<Vec<_>>>() else {
        return Mistake::new("this is not a loop", faces.span, "a face is 0, 1, 2 or 3")
            .help(help)
            .fail();
    };
    Ok(manifold.word_of_loop(&numbers).map_err(|end| {
        Mistake::new(
            "this loop does not close",
            faces.span,
            format!("it ends in tetrahedron {end}"),
        )
        .help(help)
    })?)
}
