//! The first line of a file. It claims that each integer point that meets the conditions and solves the
//! equations lies in one of the families.

use std::collections::{BTreeMap, BTreeSet};

use num_bigint::BigInt;
use num_traits::{One, Signed};
use serde::{Deserialize, Serialize};

use super::forms::{Form, Number};
use super::meter::{Checked, require};
use super::names::{is_name, skeleton};
use super::objects;

/// Signed numbers from 1: of the generators and then the rules, or of the letters of a cover.
pub type Word = Vec<i32>;

/// The version of the format.
pub const VERSION: u32 = 1;

/// The most bytes that the words of a statement may take when they are printed.
const LONGEST_PRINTED: usize = 100_000_000;

/// A field that is not listed here is refused, since it might change the meaning.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    pub generators: Vec<String>,
    #[serde(default = "first_version")]
    pub version: u32,
    pub rules: Vec<Word>,
    #[serde(default)]
    pub relators: Vec<Word>,
    /// In place of relators: each generator's rows of fractions, perhaps modulo a number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub matrices: Option<Vec<Vec<Vec<String>>>>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub modulus: Option<Number>,
    /// In place of relators: each generator's images of 1, 2, ...
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub permutations: Option<Vec<Vec<u32>>>,
    /// Beside relators: matrices that satisfy them, in which the equations are printed too.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub representation: Option<Vec<Vec<Vec<String>>>>,
    /// The generators that are printed as their matrices or permutations.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub literals: Word,
    pub unknowns: Vec<String>,
    /// Each says that a product is 1.
    #[serde(deserialize_with = "objects::lists")]
    pub equations: Vec<Vec<Factor>>,
    /// For each equation, how many of its factors are printed on the left. The inverse of the others is on the right.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub sides: Vec<usize>,
    #[serde(deserialize_with = "objects::list")]
    pub conditions: Vec<Condition>,
    #[serde(deserialize_with = "objects::list")]
    pub families: Vec<Family>,
}

/// Unknowns with their coefficients.
pub type Linear = BTreeMap<String, Number>;

/// `word^(form + constant)`.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Factor {
    pub word: Word,
    #[serde(deserialize_with = "objects::map")]
    pub form: Linear,
    pub constant: Number,
}

/// Bounds on a form, and a value that it must not have.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Condition {
    #[serde(deserialize_with = "objects::map")]
    pub form: Linear,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub min: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max: Option<Number>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub not: Option<Number>,
}

/// A base plus all integer combinations of some directions.
#[derive(Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Family {
    pub base: Vec<Number>,
    pub directions: Vec<Vec<Number>>,
}

fn first_version() -> u32 {
    1
}

/// Whether each number of a word names one of so many things.
pub fn is_over(word: &[i32], count: usize) -> bool {
    word.iter()
        .all(|x| (1..=count).contains(&(x.unsigned_abs() as usize)))
}

/// The numerator and the denominator of `3` or `-1/2`.
pub fn fraction(text: &str) -> Checked<[BigInt; 2]> {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let [above, below] = [above, below].map(|part| Number::try_from(part.to_string()));
    let (Number(above), Number(below)) = (above?, below?);
    require(below.is_positive(), "a denominator is not positive")?;
    Ok([above, below])
}

impl Statement {
    /// Refuses a statement that has no meaning.
    pub fn validate(&self) -> Checked<()> {
        require(
            self.version == VERSION,
            "the version is not 1, which is the one that this checker reads",
        )?;
        let rank = self.generators.len();
        require(
            rank <= 20_000 && self.unknowns.len() <= 2_000,
            "there are too many names",
        )?;
        for names in [&self.generators, &self.unknowns] {
            require(
                names.iter().all(|name| is_name(name)),
                "a name has other signs than visible letters and digits",
            )?;
            require(
                BTreeSet::from_iter(names).len() == names.len(),
                "a name is repeated",
            )?;
        }
        let names = BTreeSet::from_iter(self.generators.iter().chain(&self.unknowns));
        let skeletons = BTreeSet::from_iter(names.iter().map(|name| skeleton(name)));
        require(skeletons.len() == names.len(), "two names look alike")?;
        let is_early = |(i, rule): (usize, &Word)| is_over(rule, rank + i);
        require(
            self.rules.iter().enumerate().all(is_early),
            "a rule uses what does not come before it",
        )?;
        let factors = || self.equations.iter().flatten();
        let mut words = self
            .relators
            .iter()
            .chain(factors().map(|factor| &factor.word));
        require(
            words.all(|word| is_over(word, rank + self.rules.len())),
            "a word has an unknown letter",
        )?;

        let words = self
            .relators
            .iter()
            .chain(&self.rules)
            .chain(factors().map(|factor| &factor.word));
        let printed = |run: &[i32]| {
            self.generators
                .get(run[0].unsigned_abs() as usize - 1)
                .map_or(1, String::len)
        };
        let runs = words.flat_map(|word| word.chunk_by(|a, b| a == b));
        let literals = self.literal_bytes().saturating_mul(factors().count());
        require(
            runs.map(printed).fold(literals, usize::saturating_add) <= LONGEST_PRINTED,
            "the words are too long to be printed",
        )?;
        let unknowns = BTreeSet::from_iter(&self.unknowns);
        let forms = factors()
            .map(|factor| &factor.form)
            .chain(self.conditions.iter().map(|condition| &condition.form));
        require(
            forms.flat_map(Linear::keys).all(|x| unknowns.contains(x)),
            "a form has a name that is no unknown",
        )?;
        let mut vectors = self
            .families
            .iter()
            .flat_map(|family| family.directions.iter().chain([&family.base]));
        require(
            vectors.all(|vector| vector.len() == unknowns.len()),
            "a vector has the wrong length",
        )?;
        let fits = |(left, factors): (&usize, &Vec<Factor>)| *left <= factors.len();
        require(
            self.sides.iter().zip(&self.equations).all(fits),
            "a side has too many factors",
        )?;
        self.validate_group()
    }

    /// A bound on the work of printing a factor as a literal.
    fn literal_bytes(&self) -> usize {
        let matrices = self
            .matrices
            .iter()
            .flatten()
            .map(|rows| rows.iter().flatten().map(|entry| 2 + entry.len()).sum());
        let permutations = self
            .permutations
            .iter()
            .flatten()
            .map(|images| 12 * images.len());
        let longest = matrices
            .chain(permutations)
            .max()
            .filter(|_| !self.literals.is_empty());
        longest.unwrap_or(0) + self.literals.len()
    }

    fn validate_group(&self) -> Checked<()> {
        let ways = [
            !self.relators.is_empty() || self.representation.is_some(),
            self.matrices.is_some(),
            self.permutations.is_some(),
        ];
        require(
            ways.iter().filter(|&&is_used| is_used).count() <= 1,
            "the group is given in two ways",
        )?;
        if let Some(Number(modulus)) = &self.modulus {
            require(
                self.matrices.is_some() && *modulus > BigInt::one(),
                "the modulus has no meaning",
            )?;
        }
        require(
            is_over(&self.literals, self.generators.len())
                && (self.literals.is_empty() || ways[1] || ways[2]),
            "a literal is no matrix or permutation",
        )?;
        for matrices in self.matrices.iter().chain(&self.representation) {
            let size = matrices.first().map_or(0, Vec::len);
            let is_square = |matrix: &Vec<Vec<String>>| {
                matrix.len() == size && matrix.iter().all(|row| row.len() == size)
            };
            let fit = matrices.len() == self.generators.len() && matrices.iter().all(is_square);
            require(fit && (1..=200).contains(&size), "the matrices do not fit")?;
            matrices
                .iter()
                .flatten()
                .flatten()
                .try_for_each(|entry| fraction(entry).map(drop))?;
        }
        if let Some(permutations) = &self.permutations {
            let degree = permutations.first().map_or(0, Vec::len);
            let permutes = |images: &Vec<u32>| {
                images.len() == degree
                    && BTreeSet::from_iter(images.clone())
                        .into_iter()
                        .eq(1..=degree as u32)
            };
            let fit =
                permutations.len() == self.generators.len() && permutations.iter().all(permutes);
            require(fit, "the permutations do not fit")?;
        }
        Ok(())
    }

    /// A linear part plus a constant, with the unknowns as the variables 0, 1, ...
    pub fn form(&self, linear: &Linear, constant: BigInt) -> Form {
        let term = |(t, name): (usize, &String)| Some((t, linear.get(name)?.0.clone()));
        Form::new(self.unknowns.iter().enumerate().filter_map(term), constant)
    }
}
