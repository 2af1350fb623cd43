//! Declaring the group of a manifold.

use super::builder::Builder;
use crate::eval::failure::Evaluated;
use crate::groups::{Group, Manifold, TriangulationFile};
use crate::syntax::Mistake;
use crate::syntax::tree::Name;
use crate::words::Word;

/// With more generators than this, single letters would take the usual names of unknowns.
const MOST_LETTERS: usize = 13;

impl Builder<'_> {
    /// `manifold("FILE")`, with or without loops.
    pub fn manifold(&mut self, file: &Name, loops: Option<&[(Name, Name)]>) -> Evaluated<Group> {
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
            Some(loops) => {
                let words = loops
                    .iter()
                    .map(|(_, faces)| word_of_loop(&manifold, faces));
                let words = words.collect::<Evaluated<Vec<_>>>()?;
                manifold.group_of_loops(
                    self.introduce_named(loops)?
                        .into_iter()
                        .zip(words)
                        .collect(),
                    budget,
                )
            }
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
