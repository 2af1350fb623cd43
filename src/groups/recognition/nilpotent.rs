//! Presentations of groups of class 2 without torsion whose commutator subgroup is infinite cyclic, such
//! as the Heisenberg groups. Their models are unipotent matrices.

use super::model::{Modelled, model_from};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::families::matrices::linear::linear_group;
use crate::groups::presentations::completion::{Completion, Order};
use crate::groups::{Generated, Presentation, Role};
use crate::integers::{FieldMatrix, Form, Int, Lattice, Matrix, Vector, hermite, smith_form, unit};
use crate::words::{Generator, Letter, Word, inverse_of, product_of_powers};

/// The commutators of more generators would make too large a matrix.
const MOST_LETTERS: usize = 25;

/// The position of a pair `i > j` among all pairs.
fn pair_number(i: usize, j: usize) -> usize {
    i * (i - 1) / 2 + j
}

/// A word of the free group of class 2, as the generators in order and then the commutators of pairs.
fn collected(word: &Word, presentation: &Presentation, budget: &Budget) -> Halting<[Vector; 2]> {
    let (rank, positions) = (presentation.generators.len(), presentation.positions());
    let pairs = || (0..rank).flat_map(|i| (0..i).map(move |j| (i, j)));
    let element = |sums: Vector| [sums, vec![Int::ZERO; pairs().count()]];
    let letters = Vec::from_iter((0..rank).map(|i| element(unit(rank, i))));
    // `u^m v^n` for `v = u`, or `u v`. Passing a later generator over an earlier one leaves their commutator.
    let combined = |[u, c]: &[Vector; 2], [v, d]: &[Vector; 2], [m, n, passes]: [&Int; 3]| {
        budget.spend(4 * rank * rank)?;
        let sums = u.iter().zip(v).map(|(a, b)| m * a + n * b);
        let commutators = pairs()
            .zip(c.iter().zip(d))
            .map(|((i, j), (c, d))| m * c + n * d + passes * &u[i] * &v[j]);
        Ok([sums.collect(), commutators.collect()])
    };
    word.value(
        &element(vec![Int::ZERO; rank]),
        &|g| &letters[positions[&g]],
        &|u, v| combined(u, v, [&Int::ONE; 3]),
        &|u, n| {
            combined(
                u,
                u,
                [n, &Int::ZERO, &(n * (n - Int::ONE)).div_floor(&2.into())],
            )
        },
        budget,
    )
}

/// The solutions of some homogeneous equations.
fn kernel(
    equations: impl IntoIterator<Item = Vector>,
    dimension: usize,
    budget: &Budget,
) -> Halting<Vec<Vector>> {
    let mut lattice = Lattice::whole(dimension);
    for row in equations {
        lattice = lattice
            .restrict(
                &Form::from_coefficients(&row, Int::ZERO),
                &Int::ZERO,
                budget,
            )?
            .expect("zero solves it");
    }
    Ok(lattice.canonical(budget)?.rows())
}

impl Presentation {
    /// The model, if the group is proved to be of this kind.
    pub(super) fn as_class_two(&self, budget: &Budget) -> Modelled {
        let rank = self.generators.len();
        if rank > MOST_LETTERS || self.relators.len() < rank {
            return Ok(None);
        }
        let Some(bracket) = self.commutator_form(budget)? else {
            return Ok(None);
        };
        let Some(matrices) = self.faithful_matrices(&bracket, budget)? else {
            return Ok(None);
        };
        if !self.has_central_commutators(budget)? {
            return Ok(None);
        }
        let named = self
            .generators
            .iter()
            .copied()
            .zip(matrices.into_iter().map(FieldMatrix::from));
        match model_from(linear_group(
            Generated::new(named, None, budget)?,
            None,
            budget,
        ))? {
            Some(model) => self.inside(model, Role::ClassTwo, Word::generator, budget),
            None => Ok(None),
        }
    }

    /// If the largest quotient of class 2 has an infinite cyclic commutator subgroup, the commutator there of each two generators.
    fn commutator_form(&self, budget: &Budget) -> Halting<Option<Vec<Vector>>> {
        let (rank, positions, relators) = (self.generators.len(), self.positions(), self.words());
        let sums = Vec::from_iter(
            self.relators
                .iter()
                .map(|relator| self.sums(relator, &positions)),
        );
        let columns = (0..rank).map(|i| sums.iter().map(|row| row[i].clone()).collect());
        let products = kernel(columns, relators.len(), budget)?
            .into_iter()
            .map(|exponents| product_of_powers(&relators, &exponents));
        let (spanning, _) = hermite(sums.clone(), rank, budget)?;
        let generators = Vec::from_iter(self.generators.iter().map(|&g| Word::generator(g)));
        let commutators = spanning.iter().flat_map(|sums| {
            generators
                .iter()
                .map(|g| product_of_powers(&generators, sums).commutator(g))
        });
        let central = products
            .chain(commutators)
            .map(|word| collected(&word, self, budget).map(|[_, commutators]| commutators));
        let characters = smith_form(
            central.collect::<Halting<_>>()?,
            pair_number(rank, 0),
            budget,
        )?;
        let [(values, order)] = &characters[..] else {
            return Ok(None);
        };
        let entry = |i: usize, j: usize| match i.cmp(&j) {
            std::cmp::Ordering::Greater => values[pair_number(i, j)].clone(),
            std::cmp::Ordering::Less => -&values[pair_number(j, i)],
            std::cmp::Ordering::Equal => Int::ZERO,
        };
        Ok(order.is_zero().then(|| {
            (0..rank)
                .map(|i| (0..rank).map(|j| entry(i, j)).collect())
                .collect()
        }))
    }

    /// Matrices for that quotient, if it has no torsion. The top row has a generator's image in the
    /// abelianisation without its torsion, and the last column half of its commutators.
    fn faithful_matrices(
        &self,
        bracket: &[Vector],
        budget: &Budget,
    ) -> Halting<Option<Vec<Matrix>>> {
        let (rank, positions) = (self.generators.len(), self.positions());
        let (free, finite): (Vec<_>, Vec<_>) = self
            .abelianisation(budget)?
            .into_iter()
            .partition(|(_, order)| order.is_zero());
        let last = free.len() + 1;
        // The characters are onto, so the echelon form has the commutators of their dual basis.
        let rows = (0..rank).map(|i| {
            free.iter()
                .map(|(values, _)| values[i].clone())
                .chain(bracket[i].iter().cloned())
                .collect()
        });
        let (dual, _) = hermite(rows.collect(), free.len(), budget)?;
        let matrices = |corners: &[Int], scale: &Int| {
            let matrix = |i: usize| {
                let mut rows = Matrix::identity(last + 1)
                    .scaled(&(scale + scale), &Int::ONE)
                    .rows;
                for (k, (values, _)) in free.iter().enumerate() {
                    rows[0][k + 1] = &values[i] * (scale + scale);
                    rows[k + 1][last] = &dual[k][free.len() + i] * scale;
                }
                rows[0][last] = corners[i].clone();
                Matrix::new(rows, scale + scale)
            };
            Vec::from_iter((0..rank).map(matrix))
        };
        let value = |word: &Word, matrices: &[Matrix]| {
            let of = |g: Generator| &matrices[positions[&g]];
            word.value(
                &Matrix::identity(last + 1),
                &of,
                &|a, b| a.times(b, budget),
                &|a, n| a.pow(n, budget),
                budget,
            )
        };
        // The corners are chosen to make each relator's corner zero.
        let (plain, mut equations) = (matrices(&vec![Int::ZERO; rank], &Int::ONE), Vec::new());
        for (word, relator) in self.words().iter().zip(&self.relators) {
            let Matrix { rows, denominator } = value(word, &plain)?;
            let sums = self
                .sums(relator, &positions)
                .into_iter()
                .map(|sum| sum * &denominator);
            equations.push(
                [Int::from(2) * &rows[0][last]]
                    .into_iter()
                    .chain(sums)
                    .collect(),
            );
        }
        let solutions = kernel(equations, rank + 1, budget)?;
        let Some([scale, corners @ ..]) = solutions
            .first()
            .map(Vec::as_slice)
            .filter(|row| row[0].is_positive())
        else {
            return Ok(None);
        };
        let matrices = matrices(corners, scale);
        // What the characters kill is central, and must embed in the corner.
        let generators = Vec::from_iter(self.generators.iter().map(|&g| Word::generator(g)));
        let mut index = Int::ONE;
        for sums in kernel(free.iter().map(|(values, _)| values.clone()), rank, budget)? {
            index =
                index.lcm(&value(&product_of_powers(&generators, &sums), &matrices)?.denominator);
        }
        Ok(
            (index == finite.iter().fold(Int::ONE, |all, (_, order)| all * order))
                .then_some(matrices),
        )
    }

    /// Whether the rules of some completion show that each commutator of generators commutes with each generator.
    fn has_central_commutators(&self, budget: &Budget) -> Halting<bool> {
        let letters = Vec::from_iter(self.generators.iter().map(|g| vec![g.letter()]));
        let commutator =
            |u: &[Letter], v: &[Letter]| [&inverse_of(u)[..], &inverse_of(v), u, v].concat();
        let pairs = (0..letters.len()).flat_map(|i| (0..i).map(move |j| (i, j)));
        let mut open =
            Vec::from_iter(pairs.flat_map(|(i, j)| (0..letters.len()).map(move |k| [i, j, k])));
        let recursive =
            [true, false].map(|is_first_greatest| Order::Recursive { is_first_greatest });
        let mut completions = Vec::from_iter(
            [Order::Shortlex]
                .into_iter()
                .chain(recursive)
                .map(|order| Completion::new(self, order)),
        );
        for effort in [effort::FIRST_TURN, effort::BRIEF, effort::SHORT] {
            for completion in &mut completions {
                budget.attempt(effort, || completion.finish(budget))?;
                let mut unproved = Vec::new();
                for [i, j, k] in open {
                    let inner =
                        completion.reduced(&commutator(&letters[i], &letters[j]), budget)?;
                    let [before, after] = [[&inner[..], &letters[k]], [&letters[k], &inner]]
                        .map(|both| both.concat());
                    if completion.reduced(&before, budget)? != completion.reduced(&after, budget)?
                        && !completion
                            .reduced(&commutator(&inner, &letters[k]), budget)?
                            .is_empty()
                    {
                        unproved.push([i, j, k]);
                    }
                }
                if unproved.is_empty() {
                    return Ok(true);
                }
                open = unproved;
            }
        }
        Ok(false)
    }
}
