//! Stabiliser chains, by Knuth's deterministic form of the Schreier-Sims algorithm.

use hashbrown::DefaultHashBuilder;
use indexmap::IndexMap;

use super::images::{Images, Permutations};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;

/// The stabiliser of the points before this one.
pub struct Level {
    pub point: u32,
    generators: Vec<Images>,
    /// For each point of the orbit, an element that leads there, and its inverse.
    pub orbit: IndexMap<u32, [Images; 2], DefaultHashBuilder>,
}

/// Each element is one product of an element from each level, the last level first.
pub struct Stabilisers {
    degree: usize,
    pub levels: Vec<Level>,
}

/// What is left to do for a level.
enum Task {
    /// Make this element of the stabiliser a generator, unless it is generated already.
    Generate(Images),
    /// Lengthen the orbit by this element, or pass its Schreier generator on.
    Reach(Images),
}

impl Stabilisers {
    /// The chain of the group that the permutations generate.
    pub fn new(permutations: &Permutations, budget: &Budget) -> Halting<Stabilisers> {
        let mut chain = Stabilisers {
            degree: permutations.degree,
            levels: Vec::new(),
        };
        let mut tasks: Vec<(usize, Task)> = permutations
            .named
            .values()
            .map(|g| (0, Task::Generate(g.clone())))
            .collect();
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
        task: Task,
        tasks: &mut Vec<(usize, Task)>,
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
                    let one = Images::identity(self.degree);
                    let orbit = IndexMap::from_iter([(point, [one.clone(), one])]);
                    self.levels.push(Level {
                        point,
                        generators: Vec::new(),
                        orbit,
                    });
                }
                let level = &mut self.levels[i];
                for [way, _] in level.orbit.values() {
                    budget.spend(self.degree)?;
                    tasks.push((i, Task::Reach(way.times(&element, budget)?)));
                }
                level.generators.push(element);
            }
            Task::Reach(element) => {
                let level = &mut self.levels[i];
                let image = element.of(level.point);
                if let Some([_, back]) = level.orbit.get(&image) {
                    tasks.push((i + 1, Task::Generate(element.times(back, budget)?)));
                    return Ok(());
                }
                // What is kept is charged by its size, so that the limit bounds the memory too.
                budget.spend((8 + level.generators.len()) * self.degree)?;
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
        element: &Images,
        budget: &Budget,
    ) -> Halting<Option<Vec<usize>>> {
        let mut rest = element.clone();
        let mut digits = Vec::new();
        for level in &self.levels[first..] {
            let Some((digit, _, [_, back])) = level.orbit.get_full(&rest.of(level.point)) else {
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
    pub fn number(&self, element: &Images, budget: &Budget) -> Halting<Int> {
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
    pub fn element(&self, number: &Int, budget: &Budget) -> Halting<Images> {
        let mut rest = number.clone();
        let mut element = Images::identity(self.degree);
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
