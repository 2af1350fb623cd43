//! A finite action, together with the abelianisation of its stabiliser.
//!
//! A word carries each point to another, and leaves behind a homology class of the stabiliser. That is
//! a homomorphism to a wreath product, which tells words, subgroups and conjugacy classes apart.

use hashbrown::{HashMap, HashSet};

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::core::character::Character;
use crate::groups::families::permutations::chain::Stabilisers;
use crate::groups::families::permutations::images::Images;
use crate::groups::presentations::presentation::Presentation;
use crate::groups::presentations::table::Table;
use crate::integers::{Int, Vector, add_multiple, hermite, reduce, unit};
use crate::words::{Generator, Word};

/// The homomorphism.
pub struct Wreath {
    pub degree: usize,
    /// The orders of the cyclic factors of the homology. Zero is infinity.
    pub moduli: Vec<Int>,
    pub images: HashMap<Generator, Moved>,
}

/// An element of the wreath product.
#[derive(Clone)]
pub struct Moved {
    pub points: Images,
    /// The class that is left behind from each point.
    pub classes: Vec<Vector>,
}

/// What a subgroup does from one point.
struct PointOrbit {
    /// For each point reached, the class of one way there.
    ways: HashMap<u32, Vector>,
    /// The classes of its loops and the multiples of the moduli, in echelon form.
    loops: Vec<Vector>,
}

impl Wreath {
    /// The action on one point, with some homomorphisms to cyclic groups.
    pub fn of_characters(generators: &[Generator], characters: &[Character]) -> Wreath {
        let image = |&g: &Generator| {
            let class = characters
                .iter()
                .map(|character| character.value(&[(g, Int::ONE)]));
            let (points, classes) = (Images::identity(1), vec![class.collect()]);
            (g, Moved { points, classes })
        };
        Wreath {
            degree: 1,
            moduli: characters
                .iter()
                .map(|character| character.modulus.clone())
                .collect(),
            images: generators.iter().map(image).collect(),
        }
    }

    /// The action of a table. It has homology if there is a presentation, and that is quickly found.
    pub fn new(
        table: &Table,
        presentation: Option<&Presentation>,
        budget: &Budget,
    ) -> Halting<Wreath> {
        let homology =
            |whole: &Presentation| whole.of_subgroup(table, budget)?.abelianisation(budget);
        let factors = budget.look_for(effort::SHORT, || presentation.map(homology).transpose())?;
        let (values, moduli): (Vec<Vector>, Vec<Int>) = factors.into_iter().flatten().unzip();
        let degree = table.cosets();
        budget.spend(degree * table.generators().len() * (10 + 2 * moduli.len()))?;
        let image = |&g: &Generator| {
            let points = (0..degree).map(|from| table.target(from, g.letter()) as u32);
            let classes = vec![vec![Int::ZERO; moduli.len()]; degree];
            let points = Images(points.collect());
            (g, Moved { points, classes })
        };
        let mut images: HashMap<_, _> = table.generators().iter().map(image).collect();
        for (i, (from, g, _)) in table.chords().enumerate() {
            images.get_mut(&g).expect("it has all").classes[from] =
                values.iter().map(|weights| weights[i].clone()).collect();
        }
        Ok(Wreath {
            degree,
            moduli,
            images,
        })
    }

    /// The rank of its homology.
    pub fn rank(&self) -> usize {
        self.moduli
            .iter()
            .filter(|modulus| modulus.is_zero())
            .count()
    }

    fn zero(&self) -> Vector {
        vec![Int::ZERO; self.moduli.len()]
    }

    /// `u + k v` in the homology.
    fn sum(&self, u: &[Int], k: i32, v: &[Int]) -> Vector {
        let mut sum = u.to_vec();
        add_multiple(&mut sum, &k.into(), v);
        for (entry, modulus) in sum
            .iter_mut()
            .zip(&self.moduli)
            .filter(|(_, modulus)| !modulus.is_zero())
        {
            *entry = entry.modulo(modulus);
        }
        sum
    }

    /// The images of some words.
    pub fn values(&self, words: &[Word], budget: &Budget) -> Halting<Vec<Moved>> {
        let one = Moved {
            points: Images::identity(self.degree),
            classes: vec![self.zero(); self.degree],
        };
        let times = |u: &Moved, v: &Moved| {
            budget.spend(self.degree * (3 + u.classes[0].iter().map(Int::cost).sum::<usize>()))?;
            let class = |(first, &to): (&Vector, &u32)| self.sum(first, 1, &v.classes[to as usize]);
            Ok(Moved {
                points: u.points.times(&v.points, budget)?,
                classes: u.classes.iter().zip(&u.points.0).map(class).collect(),
            })
        };
        let power = |base: &Moved, n: &Int| {
            let power = n.raise(base, times)?.unwrap_or_else(|| one.clone());
            if !n.is_negative() {
                return Ok(power);
            }
            let points = power.points.inverse();
            let class = |&from: &u32| self.sum(&one.classes[0], -1, &power.classes[from as usize]);
            let classes = points.0.iter().map(class).collect();
            Ok(Moved { points, classes })
        };
        let words = Vec::from_iter(words);
        Word::values(&words, &one, &|g| &self.images[&g], &times, &power, budget)
    }

    /// The length of each cycle with the class around it, sorted. Conjugate elements have the same.
    fn cycles(&self, element: &Moved) -> Vec<(usize, Vector)> {
        let (mut is_met, mut cycles) = (vec![false; self.degree], Vec::new());
        for start in 0..self.degree {
            let (mut point, mut length, mut class) = (start, 0, self.zero());
            while !std::mem::replace(&mut is_met[point], true) {
                (length, class) = (length + 1, self.sum(&class, 1, &element.classes[point]));
                point = element.points.of(point as u32) as usize;
            }
            cycles.extend((length > 0).then_some((length, class)));
        }
        cycles.sort();
        cycles
    }

    /// The order of a word's image; `None` is infinity.
    pub fn order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let mut order = Int::ONE;
        for (length, class) in self.cycles(&self.values(std::slice::from_ref(word), budget)?[0]) {
            order = order.lcm(&length.into());
            for (entry, modulus) in class
                .iter()
                .zip(&self.moduli)
                .filter(|(entry, _)| !entry.is_zero())
            {
                if modulus.is_zero() {
                    return Ok(None);
                }
                order = order.lcm(&(Int::from(length) * modulus.div_floor(&modulus.gcd(entry))));
            }
        }
        Ok(Some(order))
    }

    fn orbit(&self, start: u32, subgroup: &[Moved], budget: &Budget) -> Halting<PointOrbit> {
        let rank = self.moduli.len();
        let multiple =
            |(i, n): (usize, &Int)| unit(rank, i).iter().map(|entry| entry * n).collect();
        let mut loops = Vec::from_iter(self.moduli.iter().enumerate().map(multiple));
        let (mut ways, mut open) = (HashMap::from([(start, self.zero())]), vec![start]);
        while let Some(from) = open.pop() {
            for element in subgroup {
                budget.spend(10 + 3 * rank)?;
                let to = element.points.of(from);
                let way = self.sum(&ways[&from], 1, &element.classes[from as usize]);
                match ways.try_insert(to, way) {
                    Ok(_) => open.push(to),
                    Err(other) => loops.push(self.sum(&other.value, -1, other.entry.get())),
                }
            }
        }
        let (loops, _) = hermite(loops, rank, budget)?;
        Ok(PointOrbit { ways, loops })
    }

    /// Whether it holds for some point, with the orbit of a subgroup from there.
    fn at_some_orbit(
        &self,
        subgroup: &[Moved],
        test: impl Fn(u32, &PointOrbit) -> Halting<bool>,
        budget: &Budget,
    ) -> Halting<bool> {
        let mut met = HashSet::<u32>::new();
        for start in 0..self.degree as u32 {
            if !met.contains(&start) {
                let orbit = self.orbit(start, subgroup, budget)?;
                if test(start, &orbit)? {
                    return Ok(true);
                }
                met.extend(orbit.ways.keys());
            }
        }
        Ok(false)
    }

    /// The chain of the permutations of some elements, if it is quickly found.
    fn chain(&self, elements: &[Moved], budget: &Budget) -> Halting<Option<Stabilisers>> {
        let generators = elements.iter().map(|element| element.points.clone());
        budget.look_for(effort::SHORT, || {
            Stabilisers::of(Images::identity(self.degree), generators, budget).map(Some)
        })
    }

    /// True only if the word does not lie in the subgroup.
    pub fn excludes(&self, subgroup: &[Word], word: &Word, budget: &Budget) -> Halting<bool> {
        let subgroup = self.values(subgroup, budget)?;
        let element = &self.values(std::slice::from_ref(word), budget)?[0];
        let leaves = |_, PointOrbit { ways, loops }: &PointOrbit| {
            budget.spend(ways.len() * (5 + self.moduli.len() * (2 + loops.len())))?;
            Ok(ways.iter().any(|(&from, way)| {
                ways.get(&element.points.of(from)).is_none_or(|back| {
                    let there = self.sum(way, 1, &element.classes[from as usize]);
                    let mut around = self.sum(&there, -1, back);
                    reduce(&mut around, loops);
                    !around.iter().all(Int::is_zero)
                })
            }))
        };
        if self.at_some_orbit(&subgroup, leaves, budget)? {
            return Ok(true);
        }
        let Some(chain) = self.chain(&subgroup, budget)? else {
            return Ok(false);
        };
        Ok(chain.digits(0, &element.points, budget)?.is_none())
    }

    /// The index of the image of one subgroup in that of another, as permutations, or else 1. `None`
    /// if its loops have a smaller rank, so that its index is infinite.
    pub fn least_index(
        &self,
        [small, large]: [&[Word]; 2],
        budget: &Budget,
    ) -> Halting<Option<Int>> {
        let (small, large) = (self.values(small, budget)?, self.values(large, budget)?);
        let is_thin = |start, orbit: &PointOrbit| {
            let is_full = orbit.loops.len() == self.moduli.len();
            Ok(!is_full && orbit.loops.len() < self.orbit(start, &large, budget)?.loops.len())
        };
        if self.at_some_orbit(&small, is_thin, budget)? {
            return Ok(None);
        }
        Ok(Some(
            match (self.chain(&small, budget)?, self.chain(&large, budget)?) {
                (Some(small), Some(large)) => large.order().div_floor(&small.order()),
                _ => Int::ONE,
            },
        ))
    }

    /// True only if no element of the subgroup conjugates the one word to the other.
    pub fn tells_apart(
        &self,
        subgroup: &[Word],
        pair: &[Word; 2],
        budget: &Budget,
    ) -> Halting<bool> {
        let pair = self.values(pair, budget)?;
        if self.cycles(&pair[0]) != self.cycles(&pair[1]) {
            return Ok(true);
        }
        let subgroup = self.values(subgroup, budget)?;
        let list_class = || {
            let mut class = HashSet::<_>::from([pair[0].points.clone()]);
            let mut open = vec![pair[0].points.clone()];
            while let Some(reached) = open.pop() {
                if reached == pair[1].points {
                    return Ok(false);
                }
                for Moved { points, .. } in &subgroup {
                    budget.spend(20 + self.degree)?;
                    let conjugate = points
                        .inverse()
                        .times(&reached, budget)?
                        .times(points, budget)?;
                    open.extend(class.insert(conjugate.clone()).then_some(conjugate));
                }
            }
            Ok(true)
        };
        Ok(budget.attempt(effort::FIRST_TURN, list_class)? == Some(true))
    }
}
