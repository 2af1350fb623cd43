//! Conjugacy by sliding circuits, after Gebhardt and González-Meneses.
//!
//! Cyclic sliding brings a braid into a circuit. The conjugates that lie in circuits are finitely many,
//! and the least simple braids that keep one in circuits connect them all.

use hashbrown::DefaultHashBuilder;
use indexmap::{IndexMap, IndexSet};

use super::normal::Braid;
use super::simple::Simple;
use crate::budget::{Budget, Halting};

/// Conjugates, each with the one that it came from and the simple braid that led there.
type Tree = IndexMap<Braid, Option<(usize, Simple)>, DefaultHashBuilder>;

/// The simple braid that cyclic sliding conjugates by: the common prefix of the first factors of the
/// braid and of its inverse.
fn preferred_prefix(braid: &Braid) -> Simple {
    match braid.factors.first().zip(braid.factors.last()) {
        Some((first, last)) => first.meet(&last.complement().turned(braid.twists)),
        None => Simple::one(braid.strands),
    }
}

/// Slides until a braid comes again. Gives all that it has passed with their prefixes, and where the
/// circuit starts among them.
fn slide(mut braid: Braid, budget: &Budget) -> Halting<(Vec<(Braid, Simple)>, usize)> {
    let mut passed = IndexMap::<_, _, DefaultHashBuilder>::default();
    loop {
        if let Some(start) = passed.get_index_of(&braid) {
            return Ok((passed.into_iter().collect(), start));
        }
        let prefix = preferred_prefix(&braid);
        let next = if prefix.is_one() {
            braid.clone()
        } else {
            braid.conjugate(&prefix, budget)?
        };
        passed.insert(std::mem::replace(&mut braid, next), prefix);
    }
}

/// The values that a map comes back to, from one on.
fn recurring(start: Simple, map: impl Fn(Simple) -> Halting<Simple>) -> Halting<Vec<Simple>> {
    let mut seen = IndexSet::<_, DefaultHashBuilder>::default();
    let mut next = start;
    loop {
        let (position, is_new) = seen.insert_full(next.clone());
        if !is_new {
            return Ok(seen.into_iter().skip(position).collect());
        }
        next = map(next)?;
    }
}

/// The braids of one circuit in order, with their preferred prefixes.
struct Circuit<'a> {
    steps: Vec<(Braid, Simple)>,
    /// The inverse of the first.
    inverse: Braid,
    budget: &'a Budget,
}

impl Circuit<'_> {
    /// The least multiple of a simple braid that makes the first braid no longer by conjugation.
    fn keeping_length(&self, mut simple: Simple) -> Halting<Simple> {
        loop {
            let before = simple.clone();
            for braid in [&self.steps[0].0, &self.inverse] {
                self.budget
                    .spend(braid.factors.len() * (10 + braid.strands.pow(2) / 16))?;
                let rest = braid
                    .factors
                    .iter()
                    .fold(simple.clone(), |rest, factor| factor.under(&rest));
                simple = simple.times(&simple.under(&rest.turned(braid.twists)));
            }
            if simple == before {
                return Ok(simple);
            }
        }
    }

    /// What a conjugator of the first braid becomes, when both ends slide once around the circuit.
    fn transport(&self, mut simple: Simple) -> Halting<Simple> {
        let mut other = self.steps[0].0.conjugate(&simple, self.budget)?;
        for (i, (_, prefix)) in self.steps.iter().enumerate() {
            let next = preferred_prefix(&other);
            simple = prefix.reversed().times(&simple).times(&next);
            if i + 1 < self.steps.len() {
                other = other.conjugate(&next, self.budget)?;
            }
        }
        Ok(simple)
    }

    /// The least conjugator whose transport has this prefix. One step back is `(p s q^-1) v 1`, for the
    /// preferred prefix `p` before and the preferred suffix `q` of the conjugate.
    fn pullback(&self, mut simple: Simple) -> Halting<Simple> {
        for (i, (_, prefix)) in self.steps.iter().enumerate().rev() {
            let (after, _) = &self.steps[(i + 1) % self.steps.len()];
            let suffix = preferred_prefix(
                &after
                    .conjugate(&simple, self.budget)?
                    .reversed(self.budget)?,
            );
            let (mut head, mut tail) = (simple.reversed(), prefix.reversed());
            head.absorb(&mut tail);
            simple = head.without_common(&suffix)[0].times(&tail).reversed();
        }
        Ok(simple)
    }

    /// Simple braids that carry the first braid into circuits. The least ones are among them.
    fn arrows(&self) -> Halting<Vec<Simple>> {
        let (braid, prefix) = &self.steps[0];
        let mut arrows: Vec<Simple> = Vec::new();
        let mut firsts = Vec::new();
        for atom in 0..braid.strands - 1 {
            let mut simple = self.keeping_length(Simple::atom(braid.strands, atom))?;
            if prefix.starts_with(atom) {
                simple = recurring(simple, |element| self.pullback(element))?.swap_remove(0);
            }
            let found = recurring(simple, |element| self.transport(element))?;
            // One that starts with another atom too is left to that atom.
            let is_least = |candidate: &Simple| {
                !firsts
                    .iter()
                    .copied()
                    .chain(atom + 1..braid.strands - 1)
                    .any(|i| candidate.starts_with(i))
            };
            if let Some(arrow) = found
                .into_iter()
                .find(|arrow| arrow.starts_with(atom))
                .filter(is_least)
            {
                arrows.push(arrow);
                firsts.push(atom);
            }
        }
        Ok(arrows)
    }
}

/// The conjugates of one braid that have been found. Those from `done` on lie in circuits, and have
/// arrows that have not been followed.
struct Conjugates {
    tree: Tree,
    done: usize,
}

impl Conjugates {
    fn new(braid: Braid, budget: &Budget) -> Halting<Conjugates> {
        let (passed, start) = slide(braid, budget)?;
        let way = |i: usize| {
            i.checked_sub(1)
                .map(|before| (before, passed[before].1.clone()))
        };
        Ok(Conjugates {
            tree: (0..=start).map(|i| (passed[i].0.clone(), way(i))).collect(),
            done: start,
        })
    }

    /// Follows the arrows of one more braid, and gives the positions of the new ones.
    fn grow(&mut self, budget: &Budget) -> Halting<std::ops::Range<usize>> {
        let (braid, _) = self.tree.get_index(self.done).expect("one is open");
        let (braid, known) = (braid.clone(), self.tree.len());
        let circuit = Circuit {
            steps: slide(braid.clone(), budget)?.0,
            inverse: braid.inverse(),
            budget,
        };
        for arrow in circuit.arrows()? {
            self.tree
                .entry(braid.conjugate(&arrow, budget)?)
                .or_insert(Some((self.done, arrow)));
        }
        self.done += 1;
        Ok(known..self.tree.len())
    }

    /// The conjugator from the first braid to the one at a position.
    fn conjugator(&self, position: usize, budget: &Budget) -> Halting<Braid> {
        let ways = std::iter::successors(self.tree[position].as_ref(), |(before, _)| {
            self.tree[*before].as_ref()
        });
        let mut braid = Braid::twist(self.tree.keys()[0].strands, 0);
        Vec::from_iter(ways)
            .iter()
            .rev()
            .try_for_each(|(_, way)| braid.push(way, budget))?;
        Ok(braid)
    }
}

/// A braid `g` with `g^-1 u g = v`. The search goes out from both, until they meet or one has no
/// conjugate left.
pub fn conjugator(u: Braid, v: Braid, budget: &Budget) -> Halting<Option<Braid>> {
    let mut sides = [Conjugates::new(u, budget)?, Conjugates::new(v, budget)?];
    let shape = |side: &Conjugates| {
        side.tree
            .last()
            .map(|(conjugate, _)| (conjugate.twists, conjugate.factors.len()))
    };
    if shape(&sides[0]) != shape(&sides[1]) {
        return Ok(None);
    }
    let (mut side, mut new) = (0, 0..sides[0].tree.len());
    loop {
        let partner = |i: usize| {
            Some((
                i,
                sides[1 - side]
                    .tree
                    .get_index_of(&sides[side].tree.keys()[i])?,
            ))
        };
        if let Some((here, other)) = new.find_map(partner) {
            let [first, second] = if side == 0 {
                [here, other]
            } else {
                [other, here]
            };
            let back = sides[1].conjugator(second, budget)?.inverse();
            return sides[0]
                .conjugator(first, budget)?
                .times(&back, budget)
                .map(Some);
        }
        if sides.iter().any(|side| side.done == side.tree.len()) {
            return Ok(None);
        }
        side = 1 - side;
        new = sides[side].grow(budget)?;
    }
}

/// All conjugates that lie in circuits.
#[cfg(feature = "inside")]
pub fn in_circuits(braid: Braid, budget: &Budget) -> Halting<Vec<Braid>> {
    let mut side = Conjugates::new(braid, budget)?;
    let start = side.done;
    while side.done < side.tree.len() {
        side.grow(budget)?;
    }
    Ok(side.tree.into_keys().skip(start).collect())
}

/// Whether sliding comes back to a braid.
#[cfg(feature = "inside")]
pub fn is_in_circuit(braid: &Braid, budget: &Budget) -> Halting<bool> {
    Ok(slide(braid.clone(), budget)?.1 == 0)
}
