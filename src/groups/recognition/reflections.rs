//! Presentations of Coxeter groups, and of their rotation subgroups.

use std::collections::{BTreeMap, VecDeque};

use hashbrown::HashMap;

use super::model::{Modelled, model_from};
use crate::budget::Budget;
use crate::groups::families::coxeter::group::coxeter_group;
use crate::groups::{Diagram, Presentation, Role};
use crate::limits;
use crate::words::{Alphabet, Generator, Letter, Word, root_of, rotated};

/// The order of each product of two reflections that has one, by their numbers.
#[derive(Default)]
struct Orders(BTreeMap<[usize; 2], usize>);

impl Orders {
    fn add(&mut self, s: usize, t: usize, order: usize) {
        let known = self.0.entry([s.min(t), s.max(t)]).or_default();
        *known = num_integer::gcd(*known, order);
    }

    /// The Coxeter group, unless an order is 1 or is past the limit.
    fn group(&self, generators: Vec<Generator>, budget: &Budget) -> Modelled {
        let Ok(mut diagram) = Diagram::new(generators.len()) else {
            return Ok(None);
        };
        if self
            .0
            .values()
            .any(|order| !(2..=limits::BOND.value).contains(order))
        {
            return Ok(None);
        }
        for (s, t) in diagram.pairs() {
            diagram.join(s, t, self.0.get(&[s, t]).map(|&order| order as u32));
        }
        model_from(coxeter_group(generators, diagram, budget))
    }
}

impl Presentation {
    /// The generators whose squares are relators.
    pub(super) fn involutions(&self) -> Alphabet {
        let squared = |relator: &Vec<Letter>| {
            (relator.len() == 2 && relator[0] == relator[1]).then(|| relator[0].generator())
        };
        self.relators.iter().filter_map(squared).collect()
    }

    /// The other relators, with those generators taken as their own inverses.
    pub(super) fn beyond_involutions(&self) -> Vec<Vec<Letter>> {
        let involutions = self.involutions();
        let upright = |x: Letter| {
            if involutions.contains(x.generator()) {
                x.generator().letter()
            } else {
                x
            }
        };
        let reduced = |relator: &Vec<Letter>| {
            let mut word = VecDeque::new();
            for &x in relator {
                if word
                    .pop_back_if(|last| *last == upright(x.inverse()))
                    .is_none()
                {
                    word.push_back(upright(x));
                }
            }
            while word.len() > 1 && word[0] == upright(word[word.len() - 1].inverse()) {
                word.pop_front();
                word.pop_back();
            }
            Vec::from(word)
        };
        self.relators
            .iter()
            .map(reduced)
            .filter(|relator| !relator.is_empty())
            .collect()
    }

    /// If the generators are involutions, and the other relators are powers of their products in
    /// pairs.
    pub(super) fn as_coxeter(&self, budget: &Budget) -> Modelled {
        if self.involutions().count() < self.generators.len() {
            return Ok(None);
        }
        let positions = self.positions();
        let mut orders = Orders::default();
        for relator in self.beyond_involutions() {
            let &[s, t] = root_of(&relator) else {
                return Ok(None);
            };
            orders.add(
                positions[&s.generator()],
                positions[&t.generator()],
                relator.len() / 2,
            );
        }
        orders.group(self.generators.clone(), budget)
    }

    /// If the generators are products of two reflections: `s0 s1, s0 s2, ...` as in a star, or `s0
    /// s1, s1 s2, ...` as around a polygon.
    pub(super) fn as_rotations(&self, budget: &Budget) -> Modelled {
        let rank = self.generators.len();
        let involutions = self.involutions();
        let squares = involutions.iter().map(|g| vec![g.letter(); 2]);
        let relators: Vec<Vec<Letter>> = squares.chain(self.beyond_involutions()).collect();
        let products: Vec<&[Letter]> = relators
            .iter()
            .map(|relator| root_of(relator))
            .filter(|root| root.len() > 1)
            .collect();
        budget.spend(10 * self.length() + products.len().pow(2))?;
        // Each generator gets a letter, which is the product of two reflections in this order.
        let mut edges = HashMap::<Generator, (Letter, [usize; 2])>::new();
        if let [polygon] = products[..] {
            edges.extend(
                polygon
                    .iter()
                    .zip(0..)
                    .map(|(&x, i)| (x.generator(), (x, [i, i + 1]))),
            );
        } else if products.iter().all(|root| root.len() == 2) {
            let letters = star_letters(&self.generators, &products, &involutions);
            edges.extend(
                letters
                    .into_iter()
                    .zip(1..)
                    .map(|(x, i)| (x.generator(), (x, [0, i]))),
            );
        }
        if edges.len() < rank
            || products.is_empty()
            || products.iter().any(|root| root.len() > rank)
        {
            return Ok(None);
        }
        let ends = |x: Letter| {
            let (letter, [s, t]) = edges[&x.generator()];
            if x == letter { [s, t] } else { [t, s] }
        };
        let mut orders = Orders::default();
        for relator in &relators {
            // The root must be a path between two reflections. An involution is an edge both ways.
            let root = root_of(relator);
            let senses = |x: Letter| {
                [
                    Some(ends(x)),
                    involutions
                        .contains(x.generator())
                        .then(|| ends(x.inverse())),
                ]
                .into_iter()
                .flatten()
            };
            let path = |root: Vec<Letter>| {
                senses(root[0]).find_map(|[start, next]| {
                    let end = root[1..].iter().try_fold(next, |at, &x| {
                        senses(x).find(|edge| edge[0] == at).map(|edge| edge[1])
                    });
                    Some([start, end.filter(|&end| end != start)?])
                })
            };
            let Some([s, t]) = (0..root.len().min(2)).find_map(|turn| path(rotated(root, turn)))
            else {
                return Ok(None);
            };
            orders.add(s, t, relator.len() / root.len());
        }
        let Some(parent) = orders.group((0..=rank as u32).map(Generator).collect(), budget)? else {
            return Ok(None);
        };
        let image = |g: Generator| {
            Word::from_syllables(ends(g.letter()).map(|s| Generator(s as u32).pow(1)))
        };
        self.inside(parent, Role::Rotations, image, budget)
    }
}

/// A letter for each generator, such that as many products as possible read `x^-1 y` or `x y^-1`.
fn star_letters(
    generators: &[Generator],
    products: &[&[Letter]],
    involutions: &Alphabet,
) -> Vec<Letter> {
    let mut chosen = HashMap::<Generator, Letter>::new();
    for &first in generators {
        let mut open = vec![first.letter()];
        while let Some(letter) = open.pop() {
            if chosen.try_insert(letter.generator(), letter).is_err() {
                continue;
            }
            for root in products
                .iter()
                .filter(|root| root.iter().all(|x| !involutions.contains(x.generator())))
            {
                for (one, other) in [(root[0], root[1]), (root[1], root[0])] {
                    open.extend((one == letter).then_some(other.inverse()));
                    open.extend((one == letter.inverse()).then_some(other));
                }
            }
        }
    }
    generators.iter().map(|g| chosen[g]).collect()
}
