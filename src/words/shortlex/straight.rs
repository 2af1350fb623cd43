//! Straight words: those whose powers are all shortlex. In a hyperbolic group some power of each
//! element is conjugate to one, or is trivial (Delzant).
//!
//! The shortlex word of `g^n` passes near each `g^m`, in one of finitely many ways. Where a way recurs,
//! the stretch between is conjugate to a power of `g`. Where the automaton's state does too, it is
//! straight.

use super::differences::{Acceptor, State};
use crate::budget::Halting;
use crate::words::rewriting::walk::Straight;
use crate::words::{Letter, Rewriting};

impl Acceptor<'_> {
    /// A low power of a word as a straight one. The group must be hyperbolic, or this may not end.
    pub fn straight(&mut self, base: &[Letter]) -> Halting<Straight> {
        let (rewriting, budget): (&dyn Rewriting, _) = (self.rivals, self.budget);
        let mut ray = Vec::new();
        let mut distances = vec![0];
        for order in 1usize.. {
            rewriting.extend(&mut ray, base, budget)?;
            ray = self.least(&ray)?;
            distances.push(ray.len());
            if ray.is_empty() {
                return Ok(Straight {
                    order,
                    way: Vec::new(),
                    core: ray,
                });
            }
            if order >= 4
                && order.is_power_of_two()
                && let Some(found) = self.recurrence(base, &ray, &distances)?
            {
                return Ok(found);
            }
        }
        unreachable!("the budget ends first")
    }

    /// Compares the ways from each power to the ray, at that power's distance from the start.
    fn recurrence(
        &mut self,
        base: &[Letter],
        ray: &[Letter],
        distances: &[usize],
    ) -> Halting<Option<Straight>> {
        let rewriting: &dyn Rewriting = self.rivals;
        let back = rewriting.inverted(base);
        let ends = Vec::from_iter(distances.iter().scan(0, |end, &distance| {
            *end = distance.clamp(*end, ray.len());
            Some(*end)
        }));
        let mut ways = vec![Vec::new()];
        for pair in ends.windows(2) {
            let factors = [&back[..], &ways[ways.len() - 1], &ray[pair[0]..pair[1]]];
            ways.push(self.least(&rewriting.product(&factors, self.budget)?)?);
        }
        for order in 1..ways.len() {
            for (m, way) in ways.iter().enumerate().skip(order) {
                self.budget.spend(2)?;
                let core = &ray[ends[m - order]..ends[m]];
                if *way == ways[m - order] && !core.is_empty() && self.is_straight(core)? {
                    return Ok(Some(Straight {
                        order,
                        way: way.clone(),
                        core: core.to_vec(),
                    }));
                }
            }
        }
        Ok(None)
    }

    fn is_straight(&mut self, word: &[Letter]) -> Halting<bool> {
        let (mut state, mut seen) = (State::START, Vec::new());
        while !seen.contains(&state) {
            seen.push(state);
            for &letter in word {
                let Some(next) = self.step(state, letter)?.target else {
                    return Ok(false);
                };
                state = next;
            }
        }
        Ok(true)
    }
}
