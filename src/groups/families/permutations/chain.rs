//! Stabiliser chains, by Knuth's deterministic form of the Schreier-Sims algorithm.

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;

use super::images::{Images, Permutations};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;

/// An element of a finite group that acts faithfully on some points, from the right.
pub trait Acting: Clone {
    type Point: Clone + Eq + std::hash::Hash;

    /// The first point that it moves, among some that only the identity fixes.
    fn first_moved(&self) -> Option<Self::Point>;
    fn of(&self, point: &Self::Point) -> Self::Point;
    fn times(&self, other: &Self, budget: &Budget) -> Halting<Self>;
    fn inverse(&self) -> Self;
    /// Its size, in words of 32 bits.
    fn size(&self) -> usize;
}

/// The stabiliser of the points before this one.
pub struct Level<E: Acting> {
    pub point: E::Point,
    generators: Vec<E>,
    /// For each point of the orbit, an element that leads there, and its inverse.
    pub orbit: IndexMap<E::Point, [E; 2], DefaultHashBuilder>,
}

/// Each element is one product of an element from each level, the last level first.
pub struct Stabilisers<E: Acting = Images> {
    one: E,
    pub levels: Vec<Level<E>>,
}

/// What is left to do for a level.
enum Task<E> {
    /// Make this element of the stabiliser a generator, unless it is generated already.
    Generate(E),
    /// Lengthen the orbit by this element, or pass its Schreier generator on.
    Reach(E),
}

impl Acting for Images {
    type Point = u32;

    fn first_moved(&self) -> Option<u32> {
        self.first_moved()
    }

    fn of(&self, point: &u32) -> u32 {
        self.of(*point)
    }

    fn times(&self, other: &Images, budget: &Budget) -> Halting<Images> {
        self.times(other, budget)
    }

    fn inverse(&self) -> Images {
        self.inverse()
    }

    fn size(&self) -> usize {
        self.0.len()
    }
}

impl Stabilisers {
    /// The chain of the group that the permutations generate.
    pub fn new(permutations: &Permutations, budget: &Budget) -> Halting<Stabilisers> {
        Stabilisers::of(
            Images::identity(permutations.degree),
            permutations.named.values().cloned(),
            budget,
        )
    }
}

impl<E: Acting> Stabilisers<E> {
    /// The chain of the group with this identity and these generators.
    pub fn of(one: E, generators: impl Iterator<Item = E>, budget: &Budget) -> Halting<Self> {
        let mut chain = Stabilisers {
            one,
            levels: Vec::new(),
        };
        let mut tasks = Vec::from_iter(generators.map(|generator| (0, Task::Generate(generator))));
        let done = budget.attempt(limits::STABILISERS.value as u64, || {
            while let Some((level, task)) = tasks.pop() {
                chain.carry_out(level, task, &mut tasks, budget)?;
            }
            Ok(())
        })?;
        done.map(|()| chain).ok_or(limits::STABILISERS.into())
    }

    fn carry_out(
        &mut self,
        i: usize,
        task: Task<E>,
        tasks: &mut Vec<(usize, Task<E>)>,
        budget: &Budget,
    ) -> Halting<()> {
        match task {
            Task::Generate(element) => {
                let Some(point) = element.first_moved() else {
                    return Ok(());
                };
                if self.digits(i, &element, budget)?.is_some() {
                    return Ok(());
                }
                if i == self.levels.len() {
                    let one = self.one.clone();
                    let orbit = IndexMap::from_iter([(point.clone(), [one.clone(), one])]);
                    self.levels.push(Level {
                        point,
                        generators: Vec::new(),
                        orbit,
                    });
                }
                let level = &mut self.levels[i];
                for [way, _] in level.orbit.values() {
                    budget.spend(self.one.size())?;
                    tasks.push((i, Task::Reach(way.times(&element, budget)?)));
                }
                level.generators.push(element);
            }
            Task::Reach(element) => {
                let level = &mut self.levels[i];
                let image = element.of(&level.point);
                if let Some([_, back]) = level.orbit.get(&image) {
                    tasks.push((i + 1, Task::Generate(element.times(back, budget)?)));
                    return Ok(());
                }
                // What is kept is charged by its size, so that the limit bounds the memory too.
                budget.spend((8 + level.generators.len()) * self.one.size())?;
                for generator in &level.generators {
                    tasks.push((i, Task::Reach(element.times(generator, budget)?)));
                }
                level
                    .orbit
                    .insert(image, [element.clone(), element.inverse()]);
            }
        }
        Ok(())
    }

    /// The element's position in each orbit from this level on, if it lies in the group.
    pub fn digits(
        &self,
        first: usize,
        element: &E,
        budget: &Budget,
    ) -> Halting<Option<Vec<usize>>> {
        let mut rest = element.clone();
        let mut digits = Vec::new();
        for level in &self.levels[first..] {
            let Some((digit, _, [_, back])) = level.orbit.get_full(&rest.of(&level.point)) else {
                return Ok(None);
            };
            digits.push(digit);
            if digit > 0 {
                rest = rest.times(back, budget)?;
            }
        }
        Ok(rest.first_moved().is_none().then_some(digits))
    }

    /// How many elements the group has.
    pub fn order(&self) -> Int {
        self.levels.iter().fold(Int::ONE, |order, level| {
            order * Int::from(level.orbit.len())
        })
    }

    /// The number of an element of the group. The identity has 0.
    pub fn number(&self, element: &E, budget: &Budget) -> Halting<Int> {
        let digits = self
            .digits(0, element, budget)?
            .expect("it lies in the group");
        budget.spend(10 * digits.len())?;
        let places = self.levels.iter().zip(digits);
        Ok(places.fold(Int::ZERO, |number, (level, digit)| {
            number * Int::from(level.orbit.len()) + Int::from(digit)
        }))
    }

    /// The element with a number.
    pub fn element(&self, number: &Int, budget: &Budget) -> Halting<E> {
        let mut rest = number.clone();
        let mut element = self.one.clone();
        for level in self.levels.iter().rev() {
            let radix = Int::from(level.orbit.len());
            let digit = rest.modulo(&radix).to_size();
            rest = rest.div_floor(&radix);
            budget.spend(10)?;
            element = element.times(&level.orbit[digit][0], budget)?;
        }
        Ok(element)
    }
}
