//! Groups with covers, against integer matrices.

use fastrand::Rng;

use crate::common::equations::Equation;
use crate::common::raag::{Raag, generator, spell};
use crate::oracle::{grid, judge_families};
use crate::program::answers;

/// Entries are kept modulo a prime near 2^61, since long words overflow any machine integer.
const PRIME: i128 = (1 << 61) - 1;

type Matrix = [[i128; 3]; 3];

const ONE: Matrix = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

fn times(a: Matrix, b: Matrix) -> Matrix {
    a.map(|row| {
        [0, 1, 2].map(|j| {
            (0..3)
                .map(|k| row[k] * b[k][j])
                .sum::<i128>()
                .rem_euclid(PRIME)
        })
    })
}

/// The determinant must be 1 or -1.
fn invert(m: Matrix) -> Matrix {
    let cofactor = |i: usize, j: usize| {
        m[(i + 1) % 3][(j + 1) % 3] * m[(i + 2) % 3][(j + 2) % 3]
            - m[(i + 1) % 3][(j + 2) % 3] * m[(i + 2) % 3][(j + 1) % 3]
    };
    let determinant: i128 = (0..3).map(|j| m[0][j] * cofactor(0, j)).sum();
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| determinant * cofactor(j, i)))
}

fn affine([[a, b], [c, d]]: [[i128; 2]; 2], [x, y]: [i128; 2]) -> Matrix {
    [[a, b, x], [c, d, y], [0, 0, 1]]
}

/// The generators are `a`, `b`, ..., and the representation is faithful.
fn agree(declaration: &str, generators: &[Matrix]) {
    let value = |word: &[i8]| {
        word.iter()
            .map(|&x| {
                if x > 0 {
                    generators[generator(x)]
                } else {
                    invert(generators[generator(x)])
                }
            })
            .fold(ONE, times)
    };
    let letters = Raag::new(generators.len(), "");
    let rng = &mut Rng::with_seed(generators.len() as u64);
    let equations: Vec<Equation> = (0..60)
        .map(|i| Equation::tangled(rng, &letters, 1 + i % 3, 2 + i % 3))
        .collect();
    let script: String = equations
        .iter()
        .map(|equation| format!("solutions {} over Z\n", equation.text()))
        .collect();
    for flag in ["--stats", "--without=counts,saturation"] {
        for (equation, answer) in equations
            .iter()
            .zip(answers(&[flag], &format!("{declaration}\n{script}")))
        {
            let points = grid(
                equation.unknowns,
                if equation.unknowns < 3 {
                    -6..=6
                } else {
                    -2..=3
                },
            );
            judge_families(
                &answer,
                &points,
                &|_| true,
                &|point| value(&equation.word_at(point)) == ONE,
                &equation.text(),
            );
        }
    }

    let words: Vec<_> = (0..150).map(|_| letters.word(rng, 1..=9)).collect();
    let script: String = words
        .iter()
        .map(|word| format!("order {0}\nreduce {0}\n", spell(word)))
        .collect();
    let replies = answers(&[], &format!("{declaration}\n{script}"));
    for (i, (word, pair)) in words.iter().zip(replies.chunks(2)).enumerate() {
        // An element of finite order in these groups has order at most 6.
        let order = (1..=6).find(|&n| value(&word.repeat(n)) == ONE);
        assert_eq!(
            pair[0]["value"],
            order.map_or("infinite".into(), |n| n.to_string())
        );
        assert!(
            (0..i).all(|j| (value(&words[j]) == value(word))
                == (replies[2 * j + 1]["word"] == pair[1]["word"])),
            "{}",
            spell(word)
        );
    }
}

const S: [[i128; 2]; 2] = [[0, -1], [1, 0]];
const R: [[i128; 2]; 2] = [[0, -1], [1, 1]];
const FLIP: [[i128; 2]; 2] = [[0, 1], [1, 0]];
const FIXED: [[i128; 2]; 2] = [[1, 0], [0, 1]];

#[test]
fn sl2() {
    agree(
        "group G = amalgam(cyclic(a, 4), cyclic(b, 6)) { a^2 = b^3 }",
        &[S, R].map(|m| affine(m, [0, 0])),
    );
}

#[test]
fn gl2() {
    let declaration = "group G = amalgam(finite(a, c) { a^4, c^2, (a c)^2 }, finite(b, d) { b^6, d^2, (b d)^2 }) { a^2 = b^3, c = d }";
    agree(declaration, &[S, R, FLIP, FLIP].map(|m| affine(m, [0, 0])));
}

#[test]
fn wallpaper_group_p6() {
    let declaration =
        "group G = extension(abelian(a, b), c) { c^6, c a c^-1 = b, c b c^-1 = a^-1 b }";
    agree(
        declaration,
        &[
            affine(FIXED, [1, 0]),
            affine(FIXED, [0, 1]),
            affine(R, [0, 0]),
        ],
    );
}

#[test]
fn klein_bottle_group() {
    let declaration = "group G = extension(abelian(a, b), c) { c^2 = a, b^c = b^-1 }";
    agree(
        declaration,
        &[
            affine(FIXED, [2, 0]),
            affine(FIXED, [0, 1]),
            affine([[1, 0], [0, -1]], [1, 0]),
        ],
    );
}

/// Sanov's free subgroup has index 12.
#[test]
fn sl2_over_a_free_subgroup() {
    let declaration =
        "group G = extension(free(c, d), a, b) { a^4, a^2 = b^3, c = (a^-1 b)^2, d = (a b^-1)^2 }";
    agree(
        declaration,
        &[S, R, [[1, 2], [0, 1]], [[1, 0], [2, 1]]].map(|m| affine(m, [0, 0])),
    );
}
