//! The statement of a problem, and the ways to say which group it is in.

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::checker::forms::Number;
use crate::checker::statement::{self, Factor, Family, Linear, Statement, is_name};
use crate::checker::traces::inverse;
use crate::integers::{Condition, Form, Int, Lattice, Matrix};
use crate::transfer::Equation;
use crate::words::{Generator, Shape, Word};

/// A word with more letters than this is stated by rules.
const LONGEST: u64 = 10_000;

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
        if let Some(copies) = n.abs().to_usize().filter(|&own| own <= 30) {
            return base.repeat(copies);
        }
        let times = |u: &Vec<i32>, v: &Vec<i32>| Ok::<_, ()>(self.rule([&u[..], v].concat()));
        n.raise(&base, times).ok().flatten().unwrap_or_default()
    }

    fn word(&mut self, word: &Word, budget: &Budget) -> Halting<statement::Word> {
        let signed = |own: &Rules, g: &Generator, sign: i32| own.numbers[g] * sign.signum();
        if word.size() <= LONGEST {
            let syllables = word.spell(budget)?.into_iter();
            return Ok(syllables
                .flat_map(|s| vec![signed(self, &s.generator, s.power); s.length()])
                .collect());
        }
        for part in word.subwords(|own| self.known.contains_key(own), budget)? {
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
                    letters.extend(parts.iter().flat_map(|own| &self.known[own]))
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
    /// A generator that stands for a matrix or a permutation gets a name that no other has.
    fn generator_names(&self) -> Vec<String> {
        let mut spare = (1..)
            .map(|i| format!("g{i}"))
            .filter(|own| !self.names.contains(&Some(own)));
        let name = |own: &Option<&str>| {
            own.filter(|own| is_name(own))
                .map(String::from)
                .or_else(|| spare.next())
        };
        self.names.iter().filter_map(name).collect()
    }

    fn linear(&self, form: &Form) -> Linear {
        form.terms()
            .iter()
            .map(|(x, k)| (self.unknowns[x.0].clone(), number(k)))
            .collect()
    }

    fn condition(&self, condition: &Condition) -> Option<statement::Condition> {
        let zero = Int::ZERO;
        let (form, [min, max, not]) = match condition {
            Condition::Within(form, range) => (form, [range.end(-1), range.end(1), None]),
            Condition::NonZero(form) => (form, [None, None, Some(&zero)]),
        };
        let moved = |end: Option<&Int>| end.map(|own| number(&(own - &form.constant)));
        min.or(max).or(not).map(|_| statement::Condition {
            form: self.linear(form),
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
        let vector = |own: &[Int]| own.iter().map(number).collect();
        let family = |own: &Lattice| Family {
            base: vector(&own.base),
            directions: own.rows().iter().map(|row| vector(row)).collect(),
        };
        let mut statement = Statement {
            generators: self.generator_names(),
            rules: Vec::new(),
            relators: Vec::new(),
            matrices: None,
            modulus: None,
            permutations: None,
            unknowns: self.unknowns.to_vec(),
            equations: Vec::new(),
            conditions: self
                .conditions
                .iter()
                .filter_map(|own| self.condition(own))
                .collect(),
            families: self.families.iter().map(family).collect(),
        };
        match given {
            Given::Relators(all) => {
                statement.relators = all
                    .iter()
                    .map(|own| rules.word(own, budget))
                    .collect::<Halting<_>>()?;
            }
            Given::Matrices(all, modulus) => {
                statement.matrices = Some(all.iter().map(fractions).collect());
                statement.modulus = modulus.map(|own| Number(own.into()));
            }
            Given::Permutations(all) => {
                statement.permutations = Some(
                    all.iter()
                        .map(|own| own.iter().map(|point| point + 1).collect())
                        .collect(),
                );
            }
        }
        let once = Form::constant(Int::ONE);
        for equation in &self.equations {
            let mut factors = Vec::new();
            for factor in &equation.0 {
                let exponent = factor.exponent.as_ref().unwrap_or(&once);
                factors.push(Factor {
                    word: rules.word(&factor.word, budget)?,
                    form: self.linear(exponent),
                    constant: number(&exponent.constant),
                });
            }
            statement.equations.push(factors);
        }
        Ok(Statement {
            rules: rules.rules,
            ..statement
        })
    }
}

fn fractions(matrix: &Matrix) -> Vec<Vec<String>> {
    let entry = |above: &Int| {
        let common = above.gcd(&matrix.denominator);
        match [above, &matrix.denominator].map(|own| own.div_floor(&common)) {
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
