//! Random straight-line programs, and twins of them that are equal only by a group's relators.

use fastrand::Rng;

use super::raag::{Raag, Word, inverse, power, spell};

/// How many rules are words in the generators.
const LEAVES: usize = 4;

/// Each further rule is a product of two earlier ones, with signs.
#[derive(Clone)]
pub struct Program {
    pub leaves: Vec<Word>,
    rules: Vec<[(usize, i64); 2]>,
}

impl Program {
    /// Its length doubles every two or three rules, and its rules cancel often.
    pub fn new(rng: &mut Rng, rank: usize, rules: usize) -> Program {
        let free = Raag::new(rank, "");
        let leaves = (0..LEAVES).map(|_| free.word(rng, 3..=6)).collect();
        let rule = |n: usize| {
            let mut factors =
                [n - 1, n - rng.usize(2..=LEAVES)].map(|i| (i, [1, -1][rng.usize(..2)]));
            rng.shuffle(&mut factors);
            factors
        };
        Program {
            leaves,
            rules: (LEAVES..LEAVES + rules).map(rule).collect(),
        }
    }

    /// The same rules, with one of these trivial words somewhere in each leaf.
    pub fn twin(&self, rng: &mut Rng, relators: &[Word]) -> Program {
        let mut twin = self.clone();
        for leaf in &mut twin.leaves {
            let (at, relator) = (
                rng.usize(..=leaf.len()),
                &relators[rng.usize(..relators.len())],
            );
            let cut = rng.usize(..relator.len());
            leaf.splice(
                at..at,
                inverse(&[&relator[cut..], &relator[..cut]].concat()),
            );
        }
        twin
    }

    /// Defines the name as its last rule, and the name with `_1` and so on as those before.
    pub fn definitions(&self, name: &str) -> String {
        let count = LEAVES + self.rules.len();
        let rule_name = |i: usize| match count - 1 - i {
            0 => name.to_string(),
            back => format!("{name}_{back}"),
        };
        let product = |factors: &[(usize, i64); 2]| {
            factors
                .map(|(i, sign)| format!("{}^{sign}", rule_name(i)))
                .join(" ")
        };
        let sides = self
            .leaves
            .iter()
            .map(|leaf| spell(leaf))
            .chain(self.rules.iter().map(product));
        sides
            .enumerate()
            .map(|(i, side)| format!("let {} = {side}\n", rule_name(i)))
            .collect()
    }

    /// The word of its last rule.
    pub fn letters(&self) -> Word {
        let mut words = self.leaves.clone();
        for factors in &self.rules {
            words.push(factors.map(|(i, sign)| power(&words[i], sign)).concat());
        }
        words.pop().unwrap()
    }
}
