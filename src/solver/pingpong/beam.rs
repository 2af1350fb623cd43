//! Multiplying matrices, and measuring how far they move the centre of hyperbolic space.

use crate::solver::guesses::beam::SETBACKS;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::integers::{Disc, Form, Int};
use crate::solver::collector::Collector;
use crate::solver::guesses::beam::{Beams, Candidate, Edge, Measure};
use crate::solver::plan::Plan;
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::words::Factor;
use crate::words::{Geometry, IMPRECISE, Moebius, Motion, Space, Word, at_some_precision};

/// Scores are distances in units of one over this. Equal products nearly always have equal scores,
/// and others hardly ever.
const FINENESS: f64 = 1e9;
/// The constants leave so many bits for the products on the way.
const SPARE_BITS: usize = 200;

/// Beams along the one path of a plan. They are set up in the first turn.
pub struct SpaceBeams<'a> {
    terms: Vec<&'a Factor>,
    geometry: &'a dyn Geometry,
    budget: &'a Budget,
    beams: Option<Beams<Distances<'a>>>,
}

/// The node after `i` terms is `i`.
struct Distances<'a> {
    space: Rc<Space>,
    terms: Vec<(Motion, Rc<Form>)>,
    budget: &'a Budget,
}

/// The logarithm of the squared norm at determinant 1. `None` if the precision has run out.
fn score(map: &Moebius) -> Option<i64> {
    let squares: f64 = map
        .0
        .iter()
        .map(|entry| entry.scaled(0).centre.norm_sqr())
        .sum();
    let distance = Disc::real(squares).log()? - map.determinant().log()?;
    Some((distance.centre.re * FINENESS) as i64)
}

impl<'a> SpaceBeams<'a> {
    /// `None` unless there is one plan, with one path.
    pub fn new(
        plans: &'a [Plan<Word>],
        geometry: &'a dyn Geometry,
        budget: &'a Budget,
    ) -> Option<Self> {
        let [plan] = plans else { return None };
        Some(SpaceBeams {
            terms: plan.path()?,
            geometry,
            budget,
            beams: None,
        })
    }

    fn start(&self, bits: usize) -> Halting<Beams<Distances<'a>>> {
        let budget = self.budget;
        let space = self.geometry.space(0, bits, budget)?;
        let mut terms = Vec::new();
        for Factor {
            word: base,
            exponent,
        } in &self.terms
        {
            let motion = space.evaluate(base, budget)?;
            if (motion.map.determinant().bits() as usize)
                < self.geometry.least_bits() / 2 + SPARE_BITS
            {
                return Err(IMPRECISE);
            }
            terms.push((
                motion,
                Rc::new(exponent.clone().unwrap_or(Form::constant(Int::ONE))),
            ));
        }
        let one = (space.one.clone(), 0);
        Ok(Beams::new(
            Distances {
                space,
                terms,
                budget,
            },
            one,
        ))
    }
}

impl Searcher for SpaceBeams<'_> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        if self.beams.is_none() {
            let start = || at_some_precision(self.geometry.least_bits(), |bits| self.start(bits));
            self.beams = turn.prepare(self.budget, start)?;
        }
        self.beams
            .as_mut()
            .map_or(Ok(Standing::Open), |beams| beams.take_turn(turn, collector))
    }
}

impl Measure for Distances<'_> {
    /// With its score.
    type Product = (Motion, i64);

    fn exponents(&self) -> Vec<(usize, &Form)> {
        self.terms
            .iter()
            .map(|(_, form)| &**form)
            .enumerate()
            .collect()
    }

    fn edge(&self, node: usize, step: usize, _: usize) -> Option<Edge> {
        let (_, exponent) = self.terms.get(node).filter(|_| step == 0)?;
        Some(Edge {
            exponent: exponent.clone(),
            tag: None,
            patience: SETBACKS,
            grows: true,
        })
    }

    fn multiply(
        &mut self,
        from: &Candidate<Self::Product>,
        _: usize,
        exponent: &Int,
        near: Option<(&Self::Product, &Int)>,
    ) -> Halting<Option<Candidate<Self::Product>>> {
        let ((before, _), n) = near.unwrap_or((&from.product, exponent));
        let (space, budget) = (&self.space, self.budget);
        let product = match n.is_zero() {
            true => before.clone(),
            false => space.times(
                before,
                &space.pow(&self.terms[from.node].0, n, budget)?,
                budget,
            )?,
        };
        budget.spend(5 * product.map.cost())?;
        let next = from.node + 1;
        Ok(score(&product.map)
            .map(|rating| Candidate::new((product, rating), rating.into(), next, next)))
    }

    fn admits(&mut self, new: &Candidate<Self::Product>, kept: &[&Self::Product]) -> Halting<bool> {
        let (product, score) = &new.product;
        let mut peers = kept
            .iter()
            .rev()
            .take_while(|(_, other)| score - other <= 1);
        peers.try_fold(true, |is_new, (other, _)| {
            let quotient = other.map.inverse().times(&product.map, self.budget)?;
            Ok(is_new && quotient.traceless().iter().any(|entry| entry.is_nonzero()))
        })
    }

    fn verdict(&mut self, candidate: &Candidate<Self::Product>) -> Halting<Option<bool>> {
        let is_end = candidate.node == self.terms.len();
        Ok(is_end.then(|| self.space.is_trivial(&candidate.product.0) == Ok(true)))
    }
}
