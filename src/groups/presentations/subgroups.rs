//! Subgroups of finite index in a presented group, and their presentations.

use hashbrown::HashMap;

use super::low_index::LowIndex;
use super::presentation::Presentation;
use super::table::Table;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::{Int, Vector};
use crate::words::{Generator, Letter};
use crate::{effort, limits};

/// The largest index that is tried in one step. A subgroup's presentation grows in proportion.
const LARGEST_INDEX: usize = 200;
/// The most kernels onto one cyclic group of prime order. There are exponentially many in the rank.
const MOST_KERNELS: usize = 15;
/// The blind search goes up to this index, where the smallest simple groups have shown.
const LOW_INDEX: usize = 8;

/// A homomorphism onto a finite cyclic group: the generators' values, and the order.
pub type OntoCyclic = (Vec<usize>, usize);

impl Presentation {
    /// By Reidemeister and Schreier, the subgroup of a coset table. Its generator `i` is the
    /// table's chord `i`.
    pub fn of_subgroup(&self, table: &Table, budget: &Budget) -> Halting<Presentation> {
        budget.spend(table.cosets() * (3 * self.length() + 50 * self.generators.len()))?;
        let generators: Vec<Generator> =
            (0..table.chords().count() as u32).map(Generator).collect();
        let mut letters = HashMap::new();
        for ((from, g, to), generator) in table.chords().zip(&generators) {
            letters.insert((from, g.letter()), generator.letter());
            letters.insert((to, g.letter().inverse()), generator.letter().inverse());
        }
        let rewritten = |mut coset: usize, relator: &[Letter]| {
            let passed = |&x: &Letter| {
                let from = coset;
                coset = table.target(from, x);
                letters.get(&(from, x)).copied()
            };
            relator.iter().filter_map(passed).collect()
        };
        let all = (0..table.cosets())
            .flat_map(|coset| self.relators.iter().map(move |relator| (coset, relator)));
        Presentation::new(
            generators,
            all.map(|(coset, relator)| rewritten(coset, relator)),
            budget,
        )
    }

    /// The table of the kernel onto a product of cyclic groups, unless its index is too large.
    pub fn kernel(&self, maps: &[OntoCyclic], budget: &Budget) -> Halting<Option<Table>> {
        let step = |point: &Vec<usize>, i: usize| {
            Ok(point
                .iter()
                .zip(maps)
                .map(|(a, (values, order))| (a + values[i]) % order)
                .collect())
        };
        small_orbit(&self.generators, vec![0; maps.len()], step, budget)
    }

    /// Some proper subgroups, by increasing index: kernels onto abelian groups, or if there are
    /// none, whatever a blind search finds.
    pub fn small_subgroups(&self, budget: &Budget) -> Halting<Vec<Table>> {
        let factors = self.abelianisation(budget)?;
        let modulo = |values: &Vector, order: usize| -> OntoCyclic {
            (
                values
                    .iter()
                    .filter_map(|value| value.modulo(&order.into()).to_usize())
                    .collect(),
                order,
            )
        };
        let torsion = factors.iter().filter_map(|(values, order)| {
            Some(modulo(values, order.to_usize().filter(|&n| n > 0)?))
        });
        let mut quotients: Vec<Vec<OntoCyclic>> = vec![torsion.collect()];
        let orders: Vec<&Int> = factors.iter().map(|(_, order)| order).collect();
        // A free factor has kernels of every index, and only the least are tried.
        let is_tried = |p: usize| {
            orders.iter().any(|order| {
                Int::from(p).divides(order)
                    && (p <= 3 || !order.is_zero() || (p == 5 && orders.len() == 1))
            })
        };
        for p in (2..LARGEST_INDEX).filter(|&p| primal_check::miller_rabin(p as u64) && is_tried(p))
        {
            let basis: Vec<OntoCyclic> = factors
                .iter()
                .filter(|(_, order)| Int::from(p).divides(order))
                .map(|(values, _)| modulo(values, p))
                .collect();
            quotients.extend(combinations(&basis, p).map(|map| vec![map]));
            quotients.extend((basis.len() > 1).then_some(basis));
        }
        let mut tables = Vec::new();
        for maps in quotients.into_iter().filter(|maps| !maps.is_empty()) {
            tables.extend(self.kernel(&maps, budget)?);
        }
        if factors.is_empty() {
            budget.attempt(3 * effort::SHORT, || self.low_index(&mut tables, budget))?;
        }
        tables.sort_by_key(Table::cosets);
        Ok(tables)
    }

    /// Each action on few points adds its kernel, or if that is too large, its stabiliser.
    fn low_index(&self, tables: &mut Vec<Table>, budget: &Budget) -> Halting<()> {
        let mut search = LowIndex::new(self);
        while tables.len() < MOST_KERNELS
            && let Some(action) = search.next(LOW_INDEX, budget)?
        {
            let step = |points: &Vec<usize>, i: usize| {
                let moved = |&point: &usize| action.target(point, self.generators[i].letter());
                Ok(points.iter().map(moved).collect())
            };
            let points = (0..action.cosets()).collect();
            let kernel = small_orbit(&self.generators, points, step, budget)?;
            tables.push(kernel.unwrap_or(action));
        }
        Ok(())
    }
}

/// The first few combinations modulo a prime, up to multiples.
fn combinations(basis: &[OntoCyclic], p: usize) -> impl Iterator<Item = OntoCyclic> + '_ {
    let digits =
        move |mut n: usize| std::iter::from_fn(move || (n > 0).then(|| n % p).inspect(|_| n /= p));
    let numbers =
        (1..p.saturating_pow(basis.len() as u32)).filter(move |&n| digits(n).last() == Some(1));
    numbers.take(MOST_KERNELS).map(move |n| {
        let value = |i: usize| {
            digits(n)
                .zip(basis)
                .map(|(digit, (values, _))| digit * values[i])
                .sum::<usize>()
                % p
        };
        ((0..basis[0].0.len()).map(value).collect(), p)
    })
}

fn small_orbit(
    generators: &[Generator],
    start: Vec<usize>,
    step: impl FnMut(&Vec<usize>, usize) -> Halting<Vec<usize>>,
    budget: &Budget,
) -> Halting<Option<Table>> {
    match Table::of_orbit(
        generators.to_vec(),
        start,
        limits::COSETS.at(LARGEST_INDEX),
        step,
        budget,
    ) {
        Err(Stop::Limit(_)) => Ok(None),
        other => other.map(|(table, _)| Some(table)),
    }
}
