//! Presentations of groups that have no cover: braid groups, mapping tori of Z^n, and the groups of
//! Baumslag and Solitar.

use hashbrown::HashMap;

use super::model::{Modelled, model_from};
use super::patterns::{Conjugation, as_conjugation};
use super::study::Study;
use crate::budget::{Budget, Halting};
use crate::groups::families::baumslag_solitar::baumslag_solitar_group;
use crate::groups::families::braids::group::braid_group;
use crate::groups::families::matrices::linear::linear_group;
use crate::groups::presentations::presentation::{Presentation, commuting_pair};
use crate::groups::{Generated, Role};
use crate::integers::{FieldMatrix, Int, Matrix, Vector, hermite, unit};
use crate::limits;
use crate::words::{Generator, Letter, Word};

/// The most generators for the conjugates of the others by a stable letter.
const MOST_CONJUGATES: usize = 200;
/// A homomorphism to Z with larger values than this is not tried.
const HIGHEST: i64 = 20;

/// `[x, y]` if a cyclically reduced word says that `x y x = y x y`.
fn braiding_pair(relator: &[Letter]) -> Option<[Letter; 2]> {
    let is_at = |&[x, y]: &[Letter; 2], start: usize| {
        let word = [x, y, x, y.inverse(), x.inverse(), y.inverse()];
        relator.iter().cycle().skip(start).take(6).eq(&word)
    };
    let pair =
        |start| Some([relator[start], relator[(start + 1) % 6]]).filter(|pair| is_at(pair, start));
    (0..6).filter(|_| relator.len() == 6).find_map(pair)
}

impl Presentation {
    /// Artin's presentation on four strands or more. Any generator may be the inverse of a crossing.
    pub(super) fn as_braids(&self, budget: &Budget) -> Modelled {
        let rank = self.generators.len();
        if !(3..limits::STRANDS.value).contains(&rank)
            || self.relators.len() != rank * (rank - 1) / 2
        {
            return Ok(None);
        }
        let mut pairs = Vec::from_iter(
            self.relators
                .iter()
                .filter_map(|relator| braiding_pair(relator)),
        );
        let uses = |g: Generator| {
            pairs
                .iter()
                .flatten()
                .filter(|x| x.generator() == g)
                .count()
        };
        let first = self.generators.iter().find(|&&g| uses(g) == 1);
        let mut path = Vec::from_iter(first.map(|g| g.letter()));
        while let Some(&last) = path.last()
            && let Some(i) = pairs
                .iter()
                .position(|pair| pair.iter().any(|x| x.generator() == last.generator()))
        {
            let mut pair = pairs.swap_remove(i);
            pair.sort_by_key(|x| x.generator() != last.generator());
            path.push(if pair[0] == last {
                pair[1]
            } else {
                pair[1].inverse()
            });
        }
        let places: HashMap<Generator, usize> =
            path.iter().map(|x| x.generator()).zip(0..).collect();
        if path.len() != rank || places.len() != rank {
            return Ok(None);
        }
        let commuting = self
            .relators
            .iter()
            .filter_map(|relator| commuting_pair(relator));
        if commuting
            .filter(|[a, b]| places[a].abs_diff(places[b]) > 1)
            .count()
            + rank
            - 1
            < self.relators.len()
        {
            return Ok(None);
        }
        let Some(braids) = model_from(braid_group(
            path.iter().map(|x| x.generator()).collect(),
            budget,
        ))?
        else {
            return Ok(None);
        };
        let image = |g| Word::from_syllables([path[places[&g]].syllable()]);
        self.inside(braids, Role::Whole, image, budget)
    }

    /// `<a, t | t^-1 a^m t = a^n>` with `|m| != |n|`.
    pub(super) fn as_baumslag_solitar(&self, budget: &Budget) -> Modelled {
        let (&[g, h], [relator]) = (&self.generators[..], &self.relators[..]) else {
            return Ok(None);
        };
        let read = |letters: [Generator; 2]| Some((letters, as_conjugation(relator, letters[1])?));
        let Some((letters, Conjugation { from, to })) = read([g, h]).or_else(|| read([h, g]))
        else {
            return Ok(None);
        };
        if from.len() == to.len() {
            return Ok(None);
        }
        let sign = if from[0] == to[0] { 1 } else { -1 };
        let exponents = [from.len() as i32, sign * to.len() as i32];
        model_from(baumslag_solitar_group(
            self.clone(),
            letters,
            exponents,
            budget,
        ))
    }

    /// Z^n with a stable letter that maps it into itself, by a matrix of infinite order.
    pub(super) fn as_mapping_torus(&self, budget: &Budget) -> Modelled {
        let rank = self.generators.len();
        if rank > MOST_CONJUGATES / 2 || self.relators.len() + 1 < rank {
            return Ok(None);
        }
        let positions = self.positions();
        let sums = Vec::from_iter(
            self.relators
                .iter()
                .map(|relator| self.sums(relator, &positions)),
        );
        let alone = (0..rank).filter(|&i| sums.iter().all(|row| row[i].is_zero()));
        let onto_integers = self
            .abelianisation(budget)?
            .into_iter()
            .filter(|(_, order)| order.is_zero());
        let all = alone
            .map(|i| unit(rank, i))
            .chain(onto_integers.map(|(weights, _)| weights));
        for values in indexmap::IndexSet::<Vector>::from_iter(all) {
            let heights = values
                .iter()
                .map(|value| value.to_i64().filter(|height| height.abs() <= HIGHEST));
            let Some(heights) = heights.collect::<Option<Vec<_>>>() else {
                continue;
            };
            if let Some(stable) = heights.iter().position(|height| height.abs() == 1) {
                let heights = Vec::from_iter(heights.iter().map(|height| height * heights[stable]));
                if let Some(model) = self.along(stable, &heights, budget)? {
                    return Ok(Some(model));
                }
            }
        }
        Ok(None)
    }

    /// Magnus's rewriting. Each other generator is `g t^h`, where `h` is its height, and has the
    /// conjugates `t^i g t^-i` for `i` up to a span. The result is the base of an HNN extension. Its
    /// generator `i * rank + j` is conjugate `i` of generator `j`.
    fn conjugates(
        &self,
        stable: usize,
        heights: &[i64],
        budget: &Budget,
    ) -> Halting<Option<Presentation>> {
        let (positions, rank) = (self.positions(), heights.len());
        let mut rewritten = Vec::new();
        for relator in &self.relators {
            budget.spend(3 * relator.len())?;
            let (mut height, mut letters) = (0, Vec::new());
            for x in relator {
                let j = positions[&x.generator()];
                let before = height;
                height += heights[j] * i64::from(x.syllable().power);
                let level = if x.is_inverse() { height } else { before };
                letters.extend((j != stable).then_some((level, j, x.syllable().power)));
            }
            let lowest = letters.iter().map(|letter| letter.0).min().unwrap_or(0);
            let span = letters
                .iter()
                .map(|letter| letter.0 - lowest)
                .max()
                .unwrap_or(0);
            rewritten.push((letters, lowest, span));
        }
        let whole = rewritten.iter().map(|relator| relator.2).fold(1, i64::max);
        if (whole as usize + 1) * rank > MOST_CONJUGATES {
            return Ok(None);
        }
        let conjugate = |level: i64, j: usize| Generator((level as usize * rank + j) as u32);
        let mut relators =
            Vec::from_iter((0..=whole).map(|level| vec![conjugate(level, stable).letter()]));
        for (letters, lowest, span) in rewritten {
            for shift in -lowest..=whole - span - lowest {
                let moved = |&(level, j, sign): &(i64, usize, i32)| {
                    conjugate(level + shift, j).pow(sign).letter()
                };
                relators.push(letters.iter().map(moved).collect());
            }
        }
        let generators = (0..conjugate(whole + 1, 0).0).map(Generator);
        Presentation::new(generators.collect(), relators, budget).map(Some)
    }

    /// The model for one homomorphism to Z. The base must be free abelian, and generated without its
    /// highest conjugates or without its lowest.
    fn along(&self, stable: usize, heights: &[i64], budget: &Budget) -> Modelled {
        let Some(base) = self.conjugates(stable, heights, budget)? else {
            return Ok(None);
        };
        let factors = base.abelianisation(budget)?;
        let (n, rank) = (factors.len(), heights.len());
        if n == 0 || factors.iter().any(|(_, order)| !order.is_zero()) {
            return Ok(None);
        }
        let vector = |g: usize| Vec::from_iter(factors.iter().map(|(values, _)| values[g].clone()));
        let mut stretch = None;
        for (from, to, sign) in [(rank, 0, 1), (0, rank, -1)] {
            let rows = (0..base.generators.len() - rank)
                .map(|g| [vector(g + from), vector(g + to)].concat());
            let (echelon, rest) = hermite(rows.collect(), n, budget)?;
            let is_onto = echelon.len() == n && (0..n).all(|i| echelon[i][..n] == unit(n, i));
            if is_onto && rest.iter().flatten().all(Int::is_zero) {
                let map = Matrix::new(
                    echelon.iter().map(|row| row[n..].to_vec()).collect(),
                    Int::ONE,
                );
                if map.inverse(budget)?.is_some() && map.order(budget)?.is_none() {
                    stretch = Some(map.pow(&sign.into(), budget)?);
                }
            }
        }
        let Some(stretch) = stretch else {
            return Ok(None);
        };
        let simple = Study::of(&base, budget)?.simplified.presentation;
        let pairs = simple
            .relators
            .iter()
            .filter_map(|relator| commuting_pair(relator));
        if 2 * pairs.count() + simple.generators.len() < simple.generators.len().pow(2) {
            return Ok(None);
        }
        let mut named = Vec::new();
        for (j, &g) in self.generators.iter().enumerate() {
            let power = stretch.pow(&heights[j].into(), budget)?;
            let matrix = affine(&Matrix::identity(n), vector(j))
                .times(&affine(&power, vec![Int::ZERO; n]), budget)?;
            named.push((g, FieldMatrix::from(matrix)));
        }
        let Some(matrices) = model_from(linear_group(
            Generated::new(named, None, budget)?,
            None,
            budget,
        ))?
        else {
            return Ok(None);
        };
        self.inside(matrices, Role::MappingTorus(n), Word::generator, budget)
    }
}

/// The map `x -> x A + v` on rows.
fn affine(linear: &Matrix, shift: Vector) -> Matrix {
    let last = shift
        .into_iter()
        .chain([Int::ONE])
        .map(|entry| entry * &linear.denominator);
    let rows = linear
        .rows
        .iter()
        .map(|row| [&row[..], &[Int::ZERO]].concat());
    Matrix::new(
        rows.chain([last.collect()]).collect(),
        linear.denominator.clone(),
    )
}
