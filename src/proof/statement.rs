//! The statement of a problem, and the ways to say which group it is in.

use hashbrown::HashMap;
use hashbrown::HashSet;

use crate::budget::Stop;
use crate::budget::{Budget, Halting};
use crate::checker::forms::Number;
use crate::checker::names::{is_name, skeleton};
use crate::checker::statement::{self, Factor, Family, Linear, Statement};
use crate::checker::traces::inverse;
use crate::integers::{Condition, Form, Int, Lattice, Matrix};
use crate::transfer::Equation;
use crate::words::{Generator, Shape, Word};

/// A word with more letters than this is stated by rules.
const LONGEST: u64 = 10_000;

/// Why the checker would not read a statement.
pub const LONG_NUMBER: Stop =
    Stop::Undecided("its statement has a number of more than 10,000 digits");

/// How a statement gives its group.
pub enum Given {
    Relators(Vec<Word>),
    Matrices(Vec<Matrix>, Option<u64>),
    /// The images of 0, 1, ...
    Permutations(Vec<Vec<u32>>),
}

/// What is claimed, in a group on these generators.
pub struct Claimed<'a> {
    pub generators: &'a [Generator],
    pub names: Vec<Option<&'a str>>,
    pub unknowns: &'a [String],
    pub equations: Vec<Equation>,
    /// For each, how many of its factors come from its left side.
    pub sides: Vec<usize>,
    pub conditions: &'a [Condition],
    pub families: &'a [Lattice],
}

/// The rules so far.
struct Rules {
    numbers: HashMap<Generator, i32>,
    rules: Vec<statement::Word>,
    known: HashMap<Word, statement::Word>,
}

/// An integer as the checker has it.
pub fn number(n: &Int) -> Number {
    Number(n.big().into_owned())
}

impl Rules {
    fn rule(&mut self, word: statement::Word) -> statement::Word {
        if word.len() <= 1 {
            return word;
        }
        self.rules.push(word);
        vec![(self.numbers.len() + self.rules.len()) as i32]
    }

    /// A power, by squaring.
    fn power(&mut self, base: statement::Word, n: &Int) -> statement::Word {
        let base = if n.is_negative() {
            inverse(&base)
        } else {
            base
        };
        if let Some(copies) = n.abs().to_usize().filter(|&copies| copies <= 30) {
            return base.repeat(copies);
        }
        let times = |u: &Vec<i32>, v: &Vec<i32>| Ok::<_, ()>(self.rule([&u[..], v].concat()));
        n.raise(&base, times).ok().flatten().unwrap_or_default()
    }

    fn word(&mut self, word: &Word, budget: &Budget) -> Halting<statement::Word> {
        let signed = |rules: &Rules, g: &Generator, sign: i32| rules.numbers[g] * sign.signum();
        if word.size() <= LONGEST {
            let syllables = word.spell(budget)?.into_iter();
            return Ok(syllables
                .flat_map(|s| vec![signed(self, &s.generator, s.power); s.length()])
                .collect());
        }
        for part in word.subwords(|rule| self.known.contains_key(rule), budget)? {
            let mut letters = Vec::new();
            match part.shape() {
                Shape::Syllables(syllables) => {
                    for s in syllables {
                        letters.extend(
                            self.power(vec![signed(self, &s.generator, 1)], &s.power.into()),
                        );
                    }
                }
                Shape::Product(parts) => {
                    letters.extend(parts.iter().flat_map(|part| &self.known[part]))
                }
                Shape::Power(base, n) => {
                    budget.spend(20 * n.bits())?;
                    letters = self.power(self.known[base].clone(), n);
                }
            }
            budget.spend(10 + letters.len())?;
            let rule = self.rule(letters);
            self.known.insert(part.clone(), rule);
        }
        Ok(self.known[word].clone())
    }
}

impl Claimed<'_> {
    /// The names of the generators and of the unknowns. One that is missing, or that the checker
    /// would refuse, becomes `g1`, `g2`, ... or `x1`, `x2`, ...
    fn accepted_names(&self) -> [Vec<String>; 2] {
        let unknowns = Vec::from_iter(self.unknowns.iter().map(|name| Some(name.as_str())));
        let given = self.names.iter().chain(&unknowns).flatten();
        let mut bearers = HashMap::new();
        for &name in given.filter(|name| is_name(name)) {
            bearers.entry(skeleton(name)).or_insert(name);
        }
        let accepted = HashSet::<&str>::from_iter(bearers.values().copied());
        [("g", &self.names), ("x", &unknowns)].map(|(letter, names)| {
            let mut spare = (1..)
                .map(|i| format!("{letter}{i}"))
                .filter(|name| !bearers.contains_key(name));
            let name = |name: &Option<&str>| {
                name.filter(|name| accepted.contains(name))
                    .map(String::from)
                    .or_else(|| spare.next())
            };
            names.iter().filter_map(name).collect()
        })
    }

    fn condition(condition: &Condition, unknowns: &[String]) -> Option<statement::Condition> {
        let zero = Int::ZERO;
        let (form, [min, max, not]) = match condition {
            Condition::Within(form, range) => (form, [range.end(-1), range.end(1), None]),
            Condition::NonZero(form) => (form, [None, None, Some(&zero)]),
        };
        let moved = |end: Option<&Int>| end.map(|bound| number(&(bound - &form.constant)));
        min.or(max).or(not).map(|_| statement::Condition {
            form: linear(form, unknowns),
            min: moved(min),
            max: moved(max),
            not: moved(not),
        })
    }

    /// The statement, with the group given so.
    pub fn statement(&self, given: &Given, budget: &Budget) -> Halting<Statement> {
        let mut rules = Rules {
            numbers: self.generators.iter().copied().zip(1..).collect(),
            rules: Vec::new(),
            known: HashMap::new(),
        };
        let vector = |entries: &[Int]| entries.iter().map(number).collect();
        let family = |lattice: &Lattice| Family {
            base: vector(&lattice.base),
            directions: lattice.rows().iter().map(|row| vector(row)).collect(),
        };
        let [generators, unknowns] = self.accepted_names();
        let mut statement = Statement {
            version: statement::VERSION,
            generators,
            rules: Vec::new(),
            relators: Vec::new(),
            matrices: None,
            modulus: None,
            permutations: None,
            representation: None,
            literals: Vec::new(),
            sides: self.sides.clone(),
            unknowns: unknowns.clone(),
            equations: Vec::new(),
            conditions: self
                .conditions
                .iter()
                .filter_map(|condition| Self::condition(condition, &unknowns))
                .collect(),
            families: self.families.iter().map(family).collect(),
        };
        match given {
            Given::Relators(all) => {
                statement.relators = all
                    .iter()
                    .map(|relator| rules.word(relator, budget))
                    .collect::<Halting<_>>()?;
            }
            Given::Matrices(all, modulus) => {
                statement.matrices = Some(all.iter().map(fractions).collect());
                statement.modulus = modulus.map(|modulus| Number(modulus.into()));
            }
            Given::Permutations(all) => {
                statement.permutations = Some(
                    all.iter()
                        .map(|permutation| permutation.iter().map(|point| point + 1).collect())
                        .collect(),
                );
            }
        }
        if !matches!(given, Given::Relators(_)) {
            let unnamed = self
                .names
                .iter()
                .zip(1..)
                .filter(|(name, _)| !name.is_some_and(is_name));
            statement.literals = unnamed.map(|(_, g)| g).collect();
        }
        let once = Form::constant(Int::ONE);
        for equation in &self.equations {
            let mut factors = Vec::new();
            for factor in &equation.0 {
                let exponent = factor.exponent.as_ref().unwrap_or(&once);
                factors.push(Factor {
                    word: rules.word(&factor.word, budget)?,
                    form: linear(exponent, &unknowns),
                    constant: number(&exponent.constant),
                });
            }
            statement.equations.push(factors);
        }
        statement.rules = rules.rules;
        let text = serde_json::to_string(&statement).expect("its keys are strings");
        budget.spend(text.len())?;
        serde_json::from_str(&text).map_err(|_| LONG_NUMBER)
    }
}

fn linear(form: &Form, unknowns: &[String]) -> Linear {
    form.terms()
        .iter()
        .map(|(x, k)| (unknowns[x.0].clone(), number(k)))
        .collect()
}

/// The entries of a matrix.
pub fn fractions(matrix: &Matrix) -> Vec<Vec<String>> {
    let entry = |above: &Int| {
        let common = above.gcd(&matrix.denominator);
        match [above, &matrix.denominator].map(|part| part.div_floor(&common)) {
            [above, below] if below.is_one() => above.to_string(),
            [above, below] => format!("{above}/{below}"),
        }
    };
    matrix
        .rows
        .iter()
        .map(|row| row.iter().map(entry).collect())
        .collect()
}
