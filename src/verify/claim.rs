//! The check that every solution passes before it is printed.
//!
//! It substitutes and solves the word problem, by the construction's own normal form where the word
//! is short and by the cover where it is not. It uses nothing of `solver` or `transfer`.

use std::cell::RefCell;

use crate::budget::Halting;
use crate::groups::Covering;
use crate::integers::{Form, Int, Lattice, Range};
use crate::words::Word;

/// A problem as the user stated it.
pub struct Claim<'a, 'g> {
    pub covering: &'a RefCell<Covering<'g>>,
    /// The words that must be trivial at a point.
    pub words: &'a dyn Fn(&[Int]) -> Vec<Word>,
    pub conditions: &'a [(Form, Range)],
}

impl Claim<'_, '_> {
    /// Whether the point meets the conditions and solves the equations.
    pub fn holds_at(&self, point: &[Int]) -> Halting<bool> {
        self.covering
            .borrow()
            .budget()
            .spend(10 * self.conditions.len())?;
        Ok(self
            .conditions
            .iter()
            .all(|(form, range)| range.contains(&form.at(point)))
            && self.solved_by(point)?)
    }

    /// Checks the base, and one step from it along each direction, where only equations need hold.
    pub fn holds_along(&self, family: &Lattice) -> Halting<bool> {
        let equations = || {
            self.conditions
                .iter()
                .filter(|(_, range)| range.single().is_some())
        };
        for direction in &family.directions {
            if !equations().all(|(form, _)| form.slope(direction).is_zero())
                || !self.solved_by(&sum(&family.base, direction))?
            {
                return Ok(false);
            }
        }
        self.holds_at(&family.base)
    }

    /// Checks each base, and the first base plus each period vector.
    pub fn holds_on_sets(&self, bases: &[Vec<Int>], period_vectors: &[Vec<Int>]) -> Halting<bool> {
        let shifted = bases.first().into_iter().flat_map(|base| {
            period_vectors
                .iter()
                .map(move |period_vector| sum(base, period_vector))
        });
        for point in bases.iter().cloned().chain(shifted) {
            if !self.holds_at(&point)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn solved_by(&self, point: &[Int]) -> Halting<bool> {
        for word in (self.words)(point) {
            if !self.covering.borrow_mut().is_trivial(&word)? {
                return Ok(false);
            }
        }
        Ok(true)
    }
}

fn sum(u: &[Int], v: &[Int]) -> Vec<Int> {
    u.iter().zip(v).map(|(a, b)| a + b).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::budget::Budget;
    use crate::groups::Group;
    use crate::integers::Unknown;
    use crate::words::{Generator, Graph};

    #[test]
    fn false_claims_are_refused() {
        let Ok(group) = Group::graph_group(vec![Generator(0), Generator(1)], Graph::new(2, []))
        else {
            panic!()
        };
        let [a, b] = [0, 1].map(|g| Word::generator(Generator(g)));
        // [a^x, b^y] = 1 with x >= 0.
        let words = |point: &[Int]| vec![a.pow(&point[0]).commutator(&b.pow(&point[1]))];
        let conditions = [(Form::unknown(Unknown(0)), Range::NATURAL)];
        let budget = Budget::default();
        let claim = Claim {
            covering: &RefCell::new(group.covering(&budget)),
            words: &words,
            conditions: &conditions,
        };
        let point = |x: i64, y: i64| vec![Int::from(x), Int::from(y)];
        let verdicts = [
            point(3, 0),
            point(-3, 0),
            point(1, 1),
            point(1 << 60, 1 << 60),
            point(1 << 60, 0),
        ]
        .map(|p| claim.holds_at(&p));
        assert_eq!(verdicts, [true, false, false, false, true].map(Ok));
        assert_eq!(
            claim.holds_along(&Lattice::new(point(1, 0), [point(-5, 0)])),
            Ok(true)
        );
        assert_eq!(
            claim.holds_along(&Lattice::new(point(1, 0), [point(0, 1)])),
            Ok(false)
        );
        assert_eq!(
            claim.holds_on_sets(&[point(1, 0)], &[point(-5, 0)]),
            Ok(false)
        );
    }
}
