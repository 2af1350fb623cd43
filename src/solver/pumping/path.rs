//! A plan without choices, in a rewriting's letters.

use crate::effort;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int};
use crate::solver::plan::Plan;
use crate::words::{Letter, Rewriting};

/// A plan whose words are written out.
pub type Spelled = Plan<Rc<[Letter]>>;

/// A plan without choices, as one product of powers. The searches among small exponents read this.
pub struct Path<'a> {
    pub bases: Vec<Rc<[Letter]>>,
    /// One for each base.
    pub exponents: Vec<Form>,
    pub rewriting: &'a dyn Rewriting,
}

impl<'a> Path<'a> {
    /// `None` unless there is one plan, with one path.
    pub fn new(plans: &[Spelled], rewriting: &'a dyn Rewriting) -> Option<Path<'a>> {
        let [plan] = plans else { return None };
        let terms = plan.path()?;
        let once = || Form::constant(Int::ONE);
        Some(Path {
            bases: terms.iter().map(|term| term.word.clone()).collect(),
            exponents: terms
                .iter()
                .map(|term| term.exponent.clone().unwrap_or_else(once))
                .collect(),
            rewriting,
        })
    }

    /// Multiplies a reduced word by a power of the base with this number, unless that is too long.
    pub fn raise(
        &self,
        word: &mut Vec<Letter>,
        term: usize,
        n: &Int,
        budget: &Budget,
    ) -> Halting<bool> {
        let base = &self.bases[term];
        let copies = n.abs().to_usize().filter(|&copies| {
            copies <= 1 || copies.saturating_mul(base.len()) <= effort::SPELLED_LETTERS as usize
        });
        let Some(copies) = copies else {
            return Ok(false);
        };
        let letters = if n.is_negative() {
            self.rewriting.inverted(base)
        } else {
            base.to_vec()
        };
        self.rewriting
            .extend(word, &letters.repeat(copies), budget)
            .map(|()| true)
    }
}
