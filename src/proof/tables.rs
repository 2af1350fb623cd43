//! Covers as a file has them: that of a group, and those of its finite actions.

use crate::budget::{Budget, Halting};
use crate::checker::cover::Table;
use crate::groups::characters_of;
use crate::groups::{self, Character, Group, Images, Permutations, Sheet};
use crate::groups::{Covering, Orbit};
use crate::integers::charge_for_matrix;
use crate::integers::{Int, Matrix, MatrixRing};
use crate::limits;
use crate::words::{Generator, Word, letters_of};

/// An action on finitely many points, which need not be transitive.
pub struct Action {
    pub permutations: Permutations,
    /// In a group of permutations or matrices, what each point is.
    pub names: Vec<Vec<u64>>,
    /// For matrices, the modulus and the inverses.
    pub inverses: Option<(u64, Vec<Vec<Vec<u64>>>)>,
}

/// The group's own cover, on the sheets that its generators reach.
pub fn of_cover(group: &Group, budget: &Budget) -> Halting<Table> {
    let mut covering = Covering::new(group, budget);
    let generators = group.generator_words();
    let mut sheets = Orbit::new([Sheet::FIRST], generators.len(), Some(limits::TABLE));
    let mut moves = vec![Vec::new(); generators.len()];
    while let Some((from, g)) = sheets.next_step() {
        let groups::Move { to, label } = covering.read(&sheets.points[from], &generators[g])?;
        moves[g].push((sheets.reach(to)?.0, signed(&label, budget)?));
    }
    let traces = covering.traces(0)?;
    let graph = &traces.borrow().graph;
    Ok(Table {
        sheets: sheets.points.len(),
        letters: graph.rank(),
        commuting: graph
            .edges()
            .map(|(x, y)| [x as i32 + 1, y as i32 + 1])
            .collect(),
        moves,
        ..Table::default()
    })
}

/// The homomorphism to the free abelian part of the abelianisation, on one sheet.
pub fn of_characters(group: &Group, budget: &Budget) -> Halting<Table> {
    let characters = characters_of(group, budget)?;
    let free = Vec::from_iter(
        characters
            .iter()
            .filter(|character| character.modulus.is_zero()),
    );
    charge_for_matrix(group.generators().len(), free.len(), budget)?;
    let mut moves = Vec::new();
    for &g in group.generators() {
        let power = |(character, i): (&&Character, u32)| {
            Word::generator(Generator(i)).pow(&character.value(&[(g, Int::ONE)]))
        };
        moves.push(vec![(
            0,
            signed(&Word::product(free.iter().zip(0..).map(power)), budget)?,
        )]);
    }
    budget.spend(free.len().pow(2))?;
    let pairs = (1..=free.len() as i32).flat_map(|x| (1..x).map(move |y| [x, y]));
    Ok(Table {
        sheets: 1,
        letters: free.len(),
        commuting: pairs.collect(),
        moves,
        ..Table::default()
    })
}

/// The cover with one sheet and no labels, for a group of permutations, or of matrices with these inverses.
pub fn trivial(generators: usize, inverses: Option<(u64, Vec<Vec<Vec<u64>>>)>) -> Table {
    Table {
        sheets: 1,
        moves: vec![vec![(0, Vec::new())]; generators],
        names: vec![Vec::new()],
        inverses,
        ..Table::default()
    }
}

/// A label, with its letters numbered from 1.
fn signed(label: &Word, budget: &Budget) -> Halting<Vec<i32>> {
    let letters = letters_of(&label.spell(budget)?).into_iter();
    Ok(letters
        .map(|x| (x.generator().0 as i32 + 1) * x.syllable().power)
        .collect())
}

impl Action {
    fn new(
        generators: &[Generator],
        images: impl Iterator<Item = Vec<u32>>,
        degree: usize,
    ) -> Action {
        let named = generators
            .iter()
            .copied()
            .zip(images.map(|permutation| Images(permutation.into())))
            .collect();
        Action {
            permutations: Permutations { degree, named },
            names: Vec::new(),
            inverses: None,
        }
    }

    /// Each generator adds its value, modulo the order.
    pub fn cyclic(
        generators: &[Generator],
        values: impl Iterator<Item = usize>,
        order: usize,
    ) -> Action {
        let images = |value: usize| {
            (0..order)
                .map(|point| ((point + value) % order) as u32)
                .collect()
        };
        Action::new(generators, values.map(images), order)
    }

    /// On some cosets.
    pub fn of_table(table: &groups::Table) -> Action {
        let images = |g: &Generator| {
            (0..table.cosets())
                .map(|coset| table.target(coset, g.letter()) as u32)
                .collect()
        };
        Action::new(
            table.generators(),
            table.generators().iter().map(images),
            table.cosets(),
        )
    }

    /// A permutation group on the orbits of some of its points.
    pub fn of_points(
        generators: &[Generator],
        all: &[Vec<u32>],
        starts: &[usize],
        budget: &Budget,
    ) -> Halting<Action> {
        let step = |name: &[u64], i: usize| Ok(vec![u64::from(all[i][name[0] as usize - 1]) + 1]);
        let starts = starts.iter().map(|&point| vec![point as u64 + 1]);
        Action::of_orbits(generators, starts.collect(), step, budget)
    }

    /// Matrices on the orbits of some basis vectors. `None` unless they are invertible modulo the number.
    pub fn of_rows(
        generators: &[Generator],
        all: &[[Matrix; 2]],
        (modulus, starts): (u64, &[usize]),
        budget: &Budget,
    ) -> Halting<Option<Action>> {
        let rank = all[0][0].size();
        let ring = MatrixRing { modulus, rank };
        budget.spend(10 * all.len() * rank * rank)?;
        let each = all
            .iter()
            .map(|[matrix, inverse]| Some((ring.reduced(matrix)?, ring.reduced(inverse)?)));
        let Some((matrices, inverses)) = each.collect::<Option<(Vec<_>, Vec<_>)>>() else {
            return Ok(None);
        };
        let step = |row: &[u64], i: usize| {
            let mut image = Vec::new();
            ring.append_product(row, &matrices[i], &mut image, budget)
                .map(|()| image)
        };
        let unit = |&i: &usize| (0..rank).map(|j| u64::from(i == j)).collect();
        let entries = |row: &Vec<Int>| row.iter().map(|entry| entry.to_size() as u64).collect();
        let inverses = inverses
            .iter()
            .map(|inverse| ring.lifted(inverse).rows.iter().map(entries).collect());
        Ok(Some(Action {
            inverses: Some((modulus, inverses.collect())),
            ..Action::of_orbits(generators, starts.iter().map(unit).collect(), step, budget)?
        }))
    }

    fn of_orbits(
        generators: &[Generator],
        starts: Vec<Vec<u64>>,
        step: impl Fn(&[u64], usize) -> Halting<Vec<u64>>,
        budget: &Budget,
    ) -> Halting<Action> {
        let mut images = vec![Vec::new(); generators.len()];
        let mut names = Orbit::new(starts, generators.len(), Some(limits::TABLE));
        while let Some((from, g)) = names.next_step() {
            budget.spend(20 + names.points[from].len())?;
            let (to, _) = names.reach(step(&names.points[from], g)?)?;
            images[g].push(to as u32);
        }
        let degree = names.points.len();
        Ok(Action {
            names: names.points.into_iter().collect(),
            ..Action::new(generators, images.into_iter(), degree)
        })
    }

    /// The cover without labels, on the orbit of one point, or else on the elements.
    pub fn table(&self, start: Option<u32>, budget: &Budget) -> Halting<Table> {
        let Permutations { degree, named } = &self.permutations;
        let first = start.map_or_else(|| (0..*degree as u64).collect(), |point| vec![point.into()]);
        let step = |tuple: &[u64], i: usize| {
            Ok(tuple
                .iter()
                .map(|&point| named[i].of(point as u32).into())
                .collect())
        };
        let tuples = Action::of_orbits(
            &Vec::from_iter(named.keys().copied()),
            vec![first],
            step,
            budget,
        )?;
        let moves = |permutation: &Images| {
            permutation
                .0
                .iter()
                .map(|&to| (to as usize, Vec::new()))
                .collect()
        };
        let name = |tuple: &Vec<u64>| {
            tuple
                .iter()
                .flat_map(|&point| self.names[point as usize].clone())
                .collect()
        };
        Ok(Table {
            sheets: tuples.names.len(),
            moves: tuples.permutations.named.values().map(moves).collect(),
            names: tuples
                .names
                .iter()
                .filter(|_| !self.names.is_empty())
                .map(name)
                .collect(),
            inverses: self.inverses.clone(),
            ..Table::default()
        })
    }
}
