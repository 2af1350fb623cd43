//! The state of one group declaration, and the evidence that is shown when it is faulty.

use std::rc::Rc;

use crate::budget::{Budget, Stop};
use crate::eval::expressions::elaborator::{Context, Elaborator, Findings};
use crate::eval::{Definition, Evaluated, Failure, Generators, Names, clipped};
use crate::groups::reduced_word;
use crate::groups::{Fault, Group};
use crate::integers::Int;
use crate::limits::{self, Limit};
use crate::syntax::tree::{Expr, Name};
use crate::syntax::{Mistake, Span};
use crate::words::{Alphabet, Generator, Word};

/// Gives the contents of a file that a statement names.
pub type Reader<'r> = dyn FnMut(&Name) -> Evaluated<String> + 'r;

/// What one `group` statement works with.
pub struct Builder<'a> {
    pub generators: &'a mut Generators,
    pub names: &'a Names,
    pub budget: &'a Budget,
    pub findings: &'a Findings,
    pub cosets: Limit,
    pub read: &'a mut Reader<'a>,
    /// The groups declared before that it has named.
    pub named: Vec<Group>,
    /// Where each new generator was named.
    pub introduced: Vec<Name>,
    /// The declarations of the generators that come from groups declared before.
    pub inherited: Vec<Rc<Definition>>,
    /// What could not be checked or promised.
    pub notes: Vec<Mistake>,
}

impl Builder<'_> {
    /// The generators with these names, which this statement declares.
    pub fn introduce(&mut self, names: &[Name]) -> Evaluated<Vec<Generator>> {
        limits::GENERATORS.check(names.len())?;
        if let Some(name) = names.iter().find(|name| name.text == "Comm") {
            return Mistake::new(
                "a generator cannot be called `Comm`",
                name.span,
                "that is the commutator",
            )
            .help("choose another name")
            .fail();
        }
        self.introduced.extend_from_slice(names);
        Ok(names
            .iter()
            .map(|name| self.generators.intern(&name.text))
            .collect())
    }

    /// The same, for names that are each declared with a value.
    pub fn introduce_named<T>(&mut self, named: &[(Name, T)]) -> Evaluated<Vec<Generator>> {
        self.introduce(&Vec::from_iter(named.iter().map(|(name, _)| name.clone())))
    }

    fn context(&self) -> Context<'_> {
        Context {
            generators: self.generators,
            names: self.names,
            budget: self.budget,
            findings: self.findings,
        }
    }

    /// Reads expressions in the generators of a part of the group, which messages call `owner`.
    pub fn elaborate<T>(
        &self,
        alphabet: &Alphabet,
        owner: &str,
        read: impl FnOnce(&mut Elaborator) -> Evaluated<T>,
    ) -> Evaluated<T> {
        read(&mut Elaborator {
            named: &self.named,
            ..Elaborator::new(self.context(), alphabet, owner)
        })
    }

    /// An integer among the arguments.
    pub fn integer(&self, expr: &Expr) -> Evaluated<Int> {
        self.elaborate(&Alphabet::default(), "", |reader| reader.integer(expr))
    }

    /// A word of a part of the group, which messages call `owner`.
    pub fn word_in(&self, group: &Group, owner: &str, expr: &Expr) -> Evaluated<Word> {
        let mut reader = Elaborator::in_group(self.context(), group, owner);
        if reader.is_letter_for_identity(expr) {
            Ok(Word::empty())
        } else {
            reader.word_in_generators(expr)
        }
    }

    /// A word's reduced form, for a message.
    pub fn reduced(&self, group: &Group, word: &Word) -> Evaluated<String> {
        Ok(clipped(&self.generators.spell(&reduced_word(
            group,
            word,
            self.budget,
        )?)))
    }

    /// The error for a fault that any construction can have.
    pub fn plain_fault(&self, fault: Fault, span: Span) -> Failure {
        match fault {
            Fault::Clash(g) => {
                let name = self.generators.name(g);
                let inside = |candidate: &&Name| {
                    candidate.text == name
                        && span.start <= candidate.span.start
                        && candidate.span.end <= span.end
                };
                let culprit = self
                    .introduced
                    .iter()
                    .rfind(inside)
                    .map_or(span, |declared| declared.span);
                let mistake = Mistake::new(
                    format!("two generators are named `{name}`"),
                    culprit,
                    format!("`{name}` occurs twice in this group"),
                );
                mistake
                    .help("generators keep their names in every construction, so rename one")
                    .into()
            }
            Fault::Flawed(flaw) => Mistake::new(flaw.message, span, flaw.evidence)
                .help(flaw.help)
                .into(),
            Fault::Stopped(Stop::Limit(limit)) if limit == self.cosets => {
                let help = "the index may be infinite, so check the relations; if it is only \
                    large, raise the limit with `--cosets`";
                Mistake::new(
                    "the coset enumeration did not finish",
                    span,
                    limit.to_string(),
                )
                .help(help)
                .into()
            }
            Fault::Stopped(Stop::Limit(limit)) => Mistake::past(limit, span).into(),
            Fault::Stopped(stop) => stop.into(),
            _ => unreachable!("the construction that can have this fault reports it"),
        }
    }
}
