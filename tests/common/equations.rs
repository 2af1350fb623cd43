//! Exponent equations that are likely to have solutions.

use fastrand::Rng;

use super::raag::{Raag, Word, inverse, power, spell};

/// `coefficient x + constant`, for the unknown with this number.
#[derive(Clone, Copy)]
pub struct Exponent {
    pub unknown: usize,
    pub coefficient: i64,
    pub constant: i64,
}

/// The product of the factors is 1. Each unknown occurs.
#[derive(Clone)]
pub struct Equation {
    pub factors: Vec<(Word, Option<Exponent>)>,
    pub unknowns: usize,
}

pub fn plain(unknown: usize) -> Option<Exponent> {
    Some(Exponent {
        unknown,
        coefficient: 1,
        constant: 0,
    })
}

impl Equation {
    pub fn word_at(&self, point: &[i64]) -> Word {
        let value = |e: &Exponent| e.coefficient * point[e.unknown] + e.constant;
        self.factors
            .iter()
            .flat_map(|(word, exponent)| power(word, exponent.as_ref().map_or(1, value)))
            .collect()
    }

    pub fn text(&self) -> String {
        self.text_as(&spell)
    }

    pub fn text_as(&self, spell: &dyn Fn(&[i8]) -> String) -> String {
        let factor = |(word, exponent): &(Word, Option<Exponent>)| match exponent {
            None => spell(word),
            Some(Exponent {
                unknown,
                coefficient: 1,
                constant: 0,
            }) => {
                format!("({})^x{unknown}", spell(word))
            }
            Some(Exponent {
                unknown,
                coefficient,
                constant,
            }) => {
                format!("({})^({coefficient}x{unknown} {constant:+})", spell(word))
            }
        };
        self.factors
            .iter()
            .map(factor)
            .collect::<Vec<_>>()
            .join(" ")
            + " = 1"
    }

    /// Appends the constant that makes this point a solution.
    pub fn plant(mut self, point: &[i64]) -> Equation {
        self.factors.push((inverse(&self.word_at(point)), None));
        self
    }

    /// `u1^x1 ... un^xn = g`, where the exponents that give `g` are between 0 and 4.
    pub fn knapsack(rng: &mut Rng, bases: Vec<Word>) -> Equation {
        let point: Vec<i64> = bases.iter().map(|_| rng.i64(0..=4)).collect();
        Equation {
            factors: bases
                .into_iter()
                .zip(0..)
                .map(|(base, i)| (base, plain(i)))
                .collect(),
            unknowns: point.len(),
        }
        .plant(&point)
    }

    pub fn planted(rng: &mut Rng, group: &Raag, powers: usize) -> Equation {
        let bases = (0..powers).map(|_| group.word(rng, 2..=5)).collect();
        Equation::knapsack(rng, bases)
    }

    /// A knapsack with the right letter counts and a commutator too many. It is seldom solvable.
    pub fn spoilt(rng: &mut Rng, group: &Raag, powers: usize) -> Equation {
        Equation::planted(rng, group, powers).spoil(rng, group)
    }

    /// Inserts a commutator in the last factor.
    pub fn spoil(mut self, rng: &mut Rng, group: &Raag) -> Equation {
        let (target, _) = self.factors.last_mut().unwrap();
        let [u, v] = [0; 2].map(|_| group.word(rng, 2..=3));
        let at = rng.usize(0..=target.len());
        target.splice(at..at, [inverse(&u), inverse(&v), u, v].concat());
        self
    }

    /// Powers of conjugates, rotations and powers of a few roots, so that they can cancel each
    /// other.
    pub fn tangled(rng: &mut Rng, group: &Raag, unknowns: usize, powers: usize) -> Equation {
        let mut order: Vec<usize> = (0..powers.max(unknowns)).map(|i| i % unknowns).collect();
        rng.shuffle(&mut order);
        let mut factors: Vec<(Word, Option<Exponent>)> = Vec::new();
        while let Some(unknown) = order.pop() {
            let mut exponent = |unknown| {
                Some(Exponent {
                    unknown,
                    coefficient: [1, 1, 1, 2, -1][rng.usize(..5)],
                    constant: [0, 0, 0, 1, -2][rng.usize(..5)],
                })
            };
            let first = exponent(unknown);
            let second = order.last().copied().and_then(exponent);
            let root = group.word(rng, 1..=4);
            let around = group.word(rng, 0..=2);
            let at = rng.usize(0..=factors.len());
            let mut inserted = vec![
                (around.clone(), None),
                (power(&root, rng.i64(1..=2)), first),
            ];
            if second.is_some() && rng.u8(0..4) > 0 {
                order.pop();
                let (head, tail) = root.split_at(rng.usize(..root.len()));
                let closing = [
                    (head.to_vec(), None),
                    (power(&[tail, head].concat(), -rng.i64(1..=3)), second),
                    (inverse(head), None),
                ];
                let inside = rng.usize(at..=factors.len());
                inserted.extend(factors.drain(at..inside).chain(closing));
            }
            inserted.push((inverse(&around), None));
            factors.splice(at..at, inserted);
        }
        let equation = Equation { factors, unknowns };
        let point: Vec<i64> = (0..unknowns).map(|_| rng.i64(0..=2)).collect();
        if rng.bool() {
            equation.plant(&point)
        } else {
            equation
        }
    }
}
