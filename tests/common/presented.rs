//! Known presentations with word problems of their own, and random Tietze and Nielsen moves on
//! them.

use std::rc::Rc;

use fastrand::Rng;

use super::raag::{Raag, Word, generator, inverse, name, power, spell};
use super::reflections::Reflections;

pub type WordProblem = Rc<dyn Fn(&[i8]) -> bool>;

#[derive(Clone)]
pub struct Presented {
    pub name: &'static str,
    pub rank: usize,
    pub relators: Vec<Word>,
    pub is_trivial: WordProblem,
}

/// Words between blanks, in which a capital is an inverse and `1` is empty.
pub fn words(text: &str) -> Vec<Word> {
    let letter = |c: u8| {
        if c.is_ascii_lowercase() {
            (c - b'a' + 1) as i8
        } else {
            -((c - b'A' + 1) as i8)
        }
    };
    text.split_whitespace()
        .map(|word| {
            word.bytes()
                .filter(u8::is_ascii_alphabetic)
                .map(letter)
                .collect()
        })
        .collect()
}

/// The freely reduced image of a word.
pub fn mapped(word: &[i8], images: &[Word]) -> Word {
    let mut image = Word::new();
    let mut push = |y: i8| {
        if image.pop_if(|last| *last == -y).is_none() {
            image.push(y);
        }
    };
    for &x in word {
        let image = images[generator(x)].iter();
        if x > 0 {
            image.for_each(|&y| push(y));
        } else {
            image.rev().for_each(|&y| push(-y));
        }
    }
    image
}

/// A subgroup of a Coxeter group times a cyclic group, whose order is zero for Z.
fn within(group: Reflections, images: &str, weights: &'static [i64], order: i64) -> WordProblem {
    let images = words(images);
    Rc::new(move |word| {
        let weight = |&x: &i8| weights.get(generator(x)).unwrap_or(&0) * i64::from(x.signum());
        let degree: i64 = word.iter().map(weight).sum();
        degree.checked_rem(order).unwrap_or(degree) == 0 && group.is_trivial(&mapped(word, &images))
    })
}

fn triangle(p: u64, q: u64, r: u64) -> Reflections {
    Reflections::new(3, |s, t| [p, r, q][s + t - 1])
}

/// Dehn's algorithm, by plain search for more than half of a relator.
pub fn by_dehn(relators: &str) -> WordProblem {
    let both_ways = words(relators)
        .into_iter()
        .flat_map(|relator| [inverse(&relator), relator]);
    let rotations: Vec<Word> = both_ways
        .flat_map(|word| (0..word.len()).map(move |i| [&word[i..], &word[..i]].concat()))
        .collect();
    Rc::new(move |word| {
        let mut done = Word::new();
        let mut pending: Word = word.iter().rev().copied().collect();
        while let Some(x) = pending.pop() {
            if done.pop_if(|last| *last == -x).is_some() {
                continue;
            }
            done.push(x);
            if let Some(relator) = rotations
                .iter()
                .find(|relator| done.ends_with(&relator[..relator.len() / 2 + 1]))
            {
                done.truncate(done.len() - relator.len() / 2 - 1);
                pending.extend(relator[relator.len() / 2 + 1..].iter().map(|y| -y));
            }
        }
        done.is_empty()
    })
}

pub fn known() -> Vec<Presented> {
    let presented = |name, relators: &str, oracle: WordProblem| {
        Presented::new(name, relators, move |word| oracle(word))
    };
    let rotations = |p, q, r| within(triangle(p, q, r), "ab bc", &[], 0);
    let unrelated = |rank| Reflections::new(rank, |_, _| 0);
    let hurwitz = format!("aa bbb {}", "ab".repeat(7));
    let small = "ABABCBBcABaab bCAcACBcBccbb";
    // A stable letter acts like a high power of the word that it commutes with, as far as short
    // words can tell.
    let stretched = [vec![1], vec![2], power(&[-1, -2, 1, 2], 101)];
    vec![
        presented("A5", "aa bbb ababababab", rotations(2, 3, 5)),
        presented(
            "Z x Z/2",
            "ABab aaaabbbbbb",
            within(unrelated(1), "1 a", &[3, -2], 0),
        ),
        presented("F2", "abaC", within(unrelated(4), "ab cd abcdab", &[], 0)),
        presented("PSL2(Z)", "aa bbb", rotations(2, 3, 0)),
        presented(
            "SL2(Z)",
            "aaaa aaBBB",
            within(triangle(2, 3, 0), "ab bc", &[3, 2], 12),
        ),
        presented(
            "Klein bottle",
            "aaBB",
            within(unrelated(2), "a b", &[1, 1], 0),
        ),
        presented("p6", "aa bbb abababababab", rotations(2, 3, 6)),
        presented(
            "p4g",
            "aaaa bb AbabAbab",
            within(Reflections::chain(&[4, 4]), "ab c", &[], 0),
        ),
        presented(
            "braids",
            "abaBAB",
            within(triangle(2, 3, 0), "cbab abcb", &[1, 1], 0),
        ),
        presented(
            "torus knot",
            "aaaBBBBB",
            within(triangle(3, 5, 0), "ab bc", &[5, 3], 0),
        ),
        presented(
            "BS(2, 2)",
            "BaabAA",
            within(unrelated(3), "a bc", &[1, 0], 0),
        ),
        presented(
            "F2 x Z",
            "ACac BCbc",
            within(unrelated(4), "ab cd 1", &[0, 0, 1], 0),
        ),
        presented(
            "[5, 3, 4]",
            "aa bb cc dd ababababab bcbcbc cdcdcdcd acac adad bdbd",
            within(Reflections::chain(&[5, 3, 4]), "a b c d", &[], 0),
        ),
        presented("Hurwitz", &hurwitz, rotations(2, 3, 7)),
        presented("(3, 4, 4)", "aaa bbbb abababab", rotations(3, 4, 4)),
        presented("genus 2", "ABabCDcd", by_dehn("ABabCDcd")),
        presented("four cross-caps", "aabbCDcd", by_dehn("aabbCDcd")),
        presented("torsion", "BabAABabAA", by_dehn("BabAABabAA")),
        presented("C'(1/6)", small, by_dehn(small)),
        presented(
            "centraliser",
            "CBAbacABab",
            Rc::new(move |word| mapped(word, &stretched).is_empty()),
        ),
    ]
}

impl Presented {
    /// The relators are as for [`words`].
    pub fn new(
        name: &'static str,
        relators: &str,
        is_trivial: impl Fn(&[i8]) -> bool + 'static,
    ) -> Presented {
        let relators = words(relators);
        let rank = relators
            .iter()
            .flatten()
            .map(|&x| generator(x) + 1)
            .max()
            .unwrap();
        Presented {
            name,
            rank,
            relators,
            is_trivial: Rc::new(is_trivial),
        }
    }

    pub fn declaration(&self) -> String {
        let names: Vec<String> = (0..self.rank).map(name).collect();
        let relators: Vec<String> = self.relators.iter().map(|relator| spell(relator)).collect();
        format!("group G = <{} | {}>", names.join(", "), relators.join(", "))
    }

    /// The same group after so many random moves. Each relator is also rotated, and some are
    /// inverted.
    pub fn scrambled(&self, rng: &mut Rng, moves: usize) -> Presented {
        let letters = |rank: usize| Vec::from_iter((1..=rank as i8).map(|x| vec![x]));
        let mut relators = self.relators.clone();
        // Each current generator, in the first ones.
        let mut meanings = letters(self.rank);
        for _ in 0..moves {
            let rank = meanings.len();
            let free = Raag::new(rank, "");
            let [i, j] = [0; 2].map(|_| rng.usize(..relators.len()));
            match rng.usize(..6) {
                0 => {
                    let word = free.word(rng, 2..=3);
                    meanings.push(mapped(&word, &meanings));
                    relators.push([word, vec![-(rank as i8) - 1]].concat());
                }
                1 if i == j => relators.push(relators[i].clone()),
                1 => {
                    let by = free.word(rng, 0..=1);
                    relators[i] = [&relators[i][..], &inverse(&by), &relators[j], &by].concat();
                }
                _ => {
                    let x = rng.usize(..rank);
                    let y = ((x + rng.usize(1..rank)) % rank + 1) as i8 * [1, -1][rng.usize(..2)];
                    let at = rng.usize(..2);
                    let [there, back] = [y, -y].map(|y| {
                        let mut images = letters(rank);
                        images[x].insert(at, y);
                        images
                    });
                    relators = relators
                        .iter()
                        .map(|relator| mapped(relator, &there))
                        .collect();
                    meanings[x] = mapped(&back[x], &meanings);
                }
            }
        }
        for relator in relators.iter_mut().filter(|relator| !relator.is_empty()) {
            let start = rng.usize(..relator.len());
            relator.rotate_left(start);
            *relator = power(relator, [1, -1][rng.usize(..2)]);
        }
        let original = self.is_trivial.clone();
        Presented {
            name: self.name,
            rank: meanings.len(),
            relators,
            is_trivial: Rc::new(move |word| original(&mapped(word, &meanings))),
        }
    }
}
