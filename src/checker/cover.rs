//! The second line of a file: the generators permute some sheets, and each move has a label in a group
//! with a word problem: a graph group, a Coxeter group, or one with Dehn's algorithm.
//!
//! Invariant: a word that is trivial in the group returns to each sheet with a trivial label. The converse
//! is not needed, and is not checked.

use std::collections::BTreeSet;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};
use serde::{Deserialize, Serialize};

use super::concrete::rational;
use super::forms::weight;
use super::meter::{Checked, Meter, require};
use super::rewriting::{coxeter, dehn};
use super::statement::{Statement, Word, fraction, is_over};
use super::traces::{Graph, LONGEST, inverse, power};

/// The most moves and letters of labels, for all generators and rules together.
const LARGEST: usize = 30_000_000;

/// The sheet that is reached, and the label on the way.
pub type Move = (usize, Word);

/// The cover as the file has it.
#[derive(Default, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Table {
    pub sheets: usize,
    pub letters: usize,
    pub commuting: Vec<[i32; 2]>,
    /// In place of those: the letters' Coxeter matrix, with 0 for infinity.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub coxeter: Option<Vec<Vec<u16>>>,
    /// In place of those: relators in the letters, for Dehn's algorithm.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub dehn: Option<Vec<Word>>,
    /// For each generator, its move from each sheet.
    pub moves: Vec<Vec<Move>>,
    /// For a group of permutations or matrices, what each sheet is: some points, or some rows.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub names: Vec<Vec<u64>>,
    /// For matrices, the modulus of those rows, and the inverse of each generator modulo that.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub inverses: Option<(u64, Vec<Vec<Vec<u64>>>)>,
}

/// A table that has been checked.
pub struct Cover {
    pub sheets: usize,
    pub graph: Graph,
    /// For matrices: a modulus, and the entries of each generator and of its inverse modulo that.
    pub residues: Option<(u64, Vec<[Vec<u64>; 2]>)>,
    /// For each generator and rule, its moves and those of its inverse.
    moves: Vec<[Vec<Move>; 2]>,
}

impl Cover {
    /// Refuses a table that is no homomorphism of the stated group.
    pub fn new(table: &Table, statement: &Statement, meter: &Meter) -> Checked<Cover> {
        let symbols = statement.generators.len() + statement.rules.len();
        let mut size = table
            .sheets
            .saturating_mul(symbols.max(1))
            .saturating_mul(8);
        require(
            table.sheets > 0 && size <= LARGEST,
            "there are no sheets, or too many",
        )?;
        require(
            table.moves.len() == statement.generators.len(),
            "a generator has no moves",
        )?;
        let mut cover = Cover {
            sheets: table.sheets,
            graph: Graph::new(table.letters, &table.commuting)?,
            residues: None,
            moves: Vec::new(),
        };
        cover.graph.rewriting = match (&table.commuting[..], &table.coxeter, &table.dehn) {
            (_, None, None) => None,
            ([], Some(matrix), None) => Some(coxeter::of_matrix(table.letters, matrix, meter)?),
            ([], None, Some(relators)) => Some(dehn::of_relators(table.letters, relators, meter)?),
            _ => return Err("the labels' group is given in two ways"),
        };
        for moves in &table.moves {
            let targets = BTreeSet::from_iter(moves.iter().map(|(to, _)| *to));
            let permutes = moves.len() == table.sheets && targets.into_iter().eq(0..table.sheets);
            require(permutes, "a generator does not permute the sheets")?;
            require(
                moves.iter().all(|(_, label)| is_over(label, table.letters)),
                "a label has an unknown letter",
            )?;
            cover.add(moves.clone());
        }
        for rule in &statement.rules {
            let mut moves = Vec::new();
            for sheet in 0..table.sheets {
                moves.push(cover.read(sheet, rule, meter)?);
                size += moves[sheet].1.len();
                require(size <= LARGEST, "the rules are too long to be written out")?;
            }
            cover.add(moves);
        }
        for relator in &statement.relators {
            for sheet in 0..table.sheets {
                let holds = cover.read(sheet, relator, meter)? == (sheet, Word::new());
                require(
                    holds,
                    "a relator does not return to its sheet with a trivial label",
                )?;
            }
        }
        if statement.permutations.is_some() || statement.matrices.is_some() {
            table.check_names(statement, meter)?;
        }
        if let Some((modulus, inverses)) = table
            .inverses
            .as_ref()
            .filter(|_| statement.matrices.is_some())
        {
            let both = |g: usize| {
                let (_, rows) = table.residues(statement, g, meter)?;
                let back = inverses[g].iter().flatten().map(|entry| entry % modulus);
                Ok([rows.concat(), back.collect()])
            };
            let all = (0..table.moves.len()).map(both).collect::<Checked<_>>()?;
            cover.residues = Some((*modulus, all));
        }
        if let Some(matrices) = &statement.representation {
            let values = rational::matrices(matrices, &statement.rules, meter)?;
            for relator in &statement.relators {
                require(
                    values.of(relator)? == values.one,
                    "the matrices do not satisfy a relator",
                )?;
            }
        }
        if let Some((matrices, modulus)) =
            statement.matrices.as_ref().zip(statement.modulus.as_ref())
        {
            for matrix in matrices {
                require(
                    is_invertible(matrix, &modulus.0, meter)?,
                    "a matrix is not invertible modulo the stated number",
                )?;
            }
        }
        Ok(cover)
    }

    fn add(&mut self, forth: Vec<Move>) {
        let mut back = vec![Move::default(); self.sheets];
        for (from, (to, label)) in forth.iter().enumerate() {
            back[*to] = (from, inverse(label));
        }
        self.moves.push([forth, back]);
    }

    /// The move of a word of the statement, with a reduced label.
    pub fn read(&self, mut sheet: usize, word: &[i32], meter: &Meter) -> Checked<Move> {
        meter.spend(2 + word.len())?;
        let mut label = Word::new();
        for &x in word {
            let (to, more) = &self.moves[x.unsigned_abs() as usize - 1][usize::from(x < 0)][sheet];
            require(
                label.len() <= LONGEST,
                "a word is too long to be written out",
            )?;
            label.extend(more);
            sheet = *to;
        }
        Ok((sheet, self.graph.reduced(&label, meter)?))
    }

    /// The moves of a word, read again and again until it is back at the sheet, but no more than so often.
    pub fn orbit(
        &self,
        sheet: usize,
        word: &[i32],
        most: usize,
        meter: &Meter,
    ) -> Checked<Vec<Move>> {
        let (mut moves, mut at, mut letters) = (Vec::new(), sheet, 0);
        while moves.len() < most && (moves.is_empty() || at != sheet) {
            let (to, label) = self.read(at, word, meter)?;
            (at, letters) = (to, letters + label.len());
            require(letters <= LONGEST, "a word is too long to be written out")?;
            moves.push((to, label));
        }
        Ok(moves)
    }

    /// The move of a power.
    pub fn read_power(
        &self,
        sheet: usize,
        word: &[i32],
        n: &BigInt,
        meter: &Meter,
    ) -> Checked<Move> {
        meter.spend(word.len() + weight(n))?;
        let word = if n.is_negative() {
            &inverse(word)
        } else {
            word
        };
        let orbit = self.orbit(sheet, word, n.abs().to_usize().unwrap_or(usize::MAX), meter)?;
        let Some(&(end, _)) = orbit.last() else {
            return Ok((sheet, Word::new()));
        };
        // Either that is all of it, or it is back at the sheet.
        let (rounds, rest) = n.abs().div_rem(&orbit.len().into());
        let rest = &orbit[..rest.to_usize().unwrap_or(0)];
        let label = [
            power(&labels(&orbit), rounds.to_i64().unwrap_or(i64::MAX))?,
            labels(rest),
        ]
        .concat();
        meter.spend(label.len())?;
        Ok((rest.last().map_or(end, |(to, _)| *to), label))
    }
}

/// The product of the labels of some moves.
pub fn labels(moves: &[Move]) -> Word {
    moves.iter().flat_map(|(_, label)| label).copied().collect()
}

impl Table {
    /// The sheets must be different things that the group acts on, and the moves must be its action.
    fn check_names(&self, statement: &Statement, meter: &Meter) -> Checked<()> {
        require(self.letters == 0, "only a presentation can have labels")?;
        let are_distinct = self.names.len() == self.sheets
            && BTreeSet::from_iter(&self.names).len() == self.sheets;
        require(are_distinct, "the sheets do not have different names")?;
        for (g, moves) in self.moves.iter().enumerate() {
            let matrix = statement
                .matrices
                .as_ref()
                .map(|_| self.residues(statement, g, meter))
                .transpose()?;
            for (name, (to, _)) in self.names.iter().zip(moves) {
                meter.spend(name.len() * matrix.as_ref().map_or(1, |(_, rows)| rows.len()))?;
                let image = match (&matrix, &statement.permutations) {
                    (Some((modulus, rows)), _) => times(name, rows, *modulus),
                    (_, permutations) => {
                        let images = permutations.iter().map(|all| &all[g]).next();
                        let image = |&point: &u64| {
                            Some(u64::from(
                                *images?.get(usize::try_from(point).ok()?.checked_sub(1)?)?,
                            ))
                        };
                        name.iter().map(image).collect()
                    }
                };
                require(
                    image.as_ref() == Some(&self.names[*to]),
                    "a move is not the generator's action",
                )?;
            }
        }
        Ok(())
    }

    /// The table's modulus, and a generator's matrix modulo that. It must be invertible there.
    fn residues(
        &self,
        statement: &Statement,
        g: usize,
        meter: &Meter,
    ) -> Checked<(u64, Vec<Vec<u64>>)> {
        let (modulus, inverses) = self
            .inverses
            .as_ref()
            .filter(|(modulus, _)| *modulus > 1)
            .ok_or("there is no modulus")?;
        let big = BigInt::from(*modulus);
        let divides = statement
            .modulus
            .as_ref()
            .is_none_or(|stated| (&stated.0 % &big).is_zero());
        require(divides, "the modulus does not divide that of the group")?;
        let residue = |entry: &String| Ok(residue(entry, &big, meter)?.to_u64().unwrap_or(0));
        let stated = statement.matrices.iter().flat_map(|all| &all[g]);
        let rows = stated
            .map(|row| row.iter().map(residue).collect())
            .collect::<Checked<Vec<Vec<u64>>>>()?;
        meter.spend(rows.len().pow(3))?;
        let inverse = inverses
            .get(g)
            .filter(|inverse| inverse.len() == rows.len())
            .ok_or("an inverse is missing")?;
        for (i, row) in inverse.iter().enumerate() {
            let unit = Vec::from_iter((0..rows.len()).map(|j| u64::from(i == j)));
            require(
                row.len() == rows.len() && times(row, &rows, *modulus) == Some(unit),
                "an inverse is wrong",
            )?;
        }
        Ok((*modulus, rows))
    }
}

/// Euclid's algorithm on the rows makes the matrix triangular. Its diagonal must then be units.
fn is_invertible(matrix: &[Vec<String>], modulus: &BigInt, meter: &Meter) -> Checked<bool> {
    let entry = |text: &String| residue(text, modulus, meter);
    let rows = matrix.iter().map(|row| row.iter().map(entry).collect());
    let mut rows: Vec<Vec<BigInt>> = rows.collect::<Checked<_>>()?;
    for column in 0..matrix.len() {
        let mut pivot = rows.swap_remove(0);
        for row in &mut rows {
            while !row[column].is_zero() {
                meter.spend(row.len() * weight(modulus))?;
                let quotient = &pivot[column] / &row[column];
                for (a, b) in pivot.iter_mut().zip(&*row) {
                    *a = (&*a - &quotient * b).mod_floor(modulus);
                }
                std::mem::swap(&mut pivot, row);
            }
        }
        if pivot[column].modinv(modulus).is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

fn residue(entry: &str, modulus: &BigInt, meter: &Meter) -> Checked<BigInt> {
    let [above, below] = fraction(entry)?;
    meter.spend(weight(modulus) * weight(&below))?;
    let inverse = below
        .modinv(modulus)
        .ok_or("a denominator has a factor in common with the modulus")?;
    Ok((above * inverse).mod_floor(modulus))
}

/// Some rows, which stand one after another, times a matrix. `None` if they do not fit.
pub fn times(rows: &[u64], matrix: &[Vec<u64>], modulus: u64) -> Option<Vec<u64>> {
    let entry = |row: &[u64], j: usize| {
        let products = row
            .iter()
            .zip(matrix)
            .map(|(&a, matrix_row)| u128::from(a) * u128::from(matrix_row[j]));
        products.fold(0, |sum, product| (sum + product) % u128::from(modulus)) as u64
    };
    let each = rows
        .chunks(matrix.len())
        .flat_map(|row| (0..matrix.len()).map(move |j| entry(row, j)));
    rows.len()
        .is_multiple_of(matrix.len())
        .then(|| each.collect())
}
