//! Groups with covers, against integer matrices and Britton's lemma.

use fastrand::Rng;

use crate::common::equations::Equation;
use crate::common::raag::{Raag, Word, generator, inverse, spell};
use crate::oracle::{Judged, grid, judge_families};
use crate::program::answers;

/// Entries are kept modulo a prime near 2^61, since long words overflow any machine integer.
const PRIME: i128 = (1 << 61) - 1;

type Matrix = [[i128; 3]; 3];

const ONE: Matrix = [[1, 0, 0], [0, 1, 0], [0, 0, 1]];

fn times(a: Matrix, b: Matrix) -> Matrix {
    let entry = |i: usize, j: usize| {
        (a[i][0] * b[0][j] + a[i][1] * b[1][j] + a[i][2] * b[2][j]).rem_euclid(PRIME)
    };
    let row = |i| [entry(i, 0), entry(i, 1), entry(i, 2)];
    [row(0), row(1), row(2)]
}

/// The determinant must be 1 or -1.
fn invert(m: Matrix) -> Matrix {
    let cofactor = |i: usize, j: usize| {
        let entry = |down: usize, across: usize| m[(i + down) % 3][(j + across) % 3];
        (entry(1, 1) * entry(2, 2) - entry(1, 2) * entry(2, 1)) % PRIME
    };
    let determinant = (0..3).map(|j| m[0][j] * cofactor(0, j)).sum::<i128>() % PRIME;
    [0, 1, 2].map(|i| [0, 1, 2].map(|j| determinant * cofactor(j, i) % PRIME))
}

fn affine([[a, b], [c, d]]: [[i128; 2]; 2], [x, y]: [i128; 2]) -> Matrix {
    [[a, b, x], [c, d, y], [0, 0, 1]]
}

/// The generators `a`, `b`, ..., each with its inverse.
fn letters(generators: &[Matrix]) -> Vec<[Matrix; 2]> {
    generators.iter().map(|&m| [m, invert(m)]).collect()
}

fn value(letters: &[[Matrix; 2]], word: &[i8]) -> Matrix {
    let matrix = |&x: &i8| letters[generator(x)][usize::from(x < 0)];
    word.iter().map(matrix).fold(ONE, times)
}

/// Holds `solutions` against a word problem.
pub fn equations_agree(declaration: &str, rank: usize, is_trivial: &dyn Fn(&[i8]) -> bool) {
    let letters = Raag::new(rank, "");
    let rng = &mut Rng::with_seed(rank as u64);
    let equations: Vec<Equation> = (0..60)
        .map(|i| Equation::tangled(rng, &letters, 1 + i % 3, 2 + i % 3))
        .collect();
    let script: String = equations
        .iter()
        .map(|equation| format!("solutions {} over Z\n", equation.text()))
        .collect();
    let judged = Vec::from_iter(equations.iter().map(|_| Judged::default()));
    for flag in ["--stats", "--without=counts,saturation"] {
        let mut solvable = 0;
        let mut solutions = 0;
        for ((equation, judged), answer) in equations
            .iter()
            .zip(&judged)
            .zip(answers(&[flag], &format!("{declaration}\n{script}")))
        {
            let values = if equation.unknowns < 3 {
                -6..=6
            } else {
                -2..=3
            };
            let points = grid(equation.unknowns, values);
            let holds = |point: &[i64]| is_trivial(&equation.word_at(point));
            let judge = || judge_families(&answer, &points, &|_| true, &holds, &equation.text());
            let found = judged.once(&answer, judge);
            solvable += usize::from(found > 0);
            solutions += found;
        }
        assert!(
            solvable > 30 && 2 * solutions > 3 * solvable,
            "{solvable} {solutions}"
        );
    }
}

/// Holds `order` and `reduce` against a word problem. Outside subgroups, `reduce` is canonical.
fn elements_agree(declaration: &str, rank: usize, is_trivial: &dyn Fn(&[i8]) -> bool) {
    let rng = &mut Rng::with_seed(rank as u64);
    let words: Vec<Word> = (0..150)
        .map(|_| Raag::new(rank, "").word(rng, 1..=9))
        .collect();
    let script: String = words
        .iter()
        .map(|word| format!("order {0}\nreduce {0}\n", spell(word)))
        .collect();
    let replies = answers(&[], &format!("{declaration}\n{script}"));
    for (i, (word, pair)) in words.iter().zip(replies.chunks(2)).enumerate() {
        // An element of finite order in these groups has order at most 6.
        let order = (1..=6).find(|&n| is_trivial(&word.repeat(n)));
        assert_eq!(
            pair[0]["value"],
            order.map_or("infinite".into(), |n| n.to_string())
        );
        assert_eq!(pair[1]["word"] == "1", is_trivial(word));
        for j in 0..i {
            let are_equal = is_trivial(&[word.clone(), inverse(&words[j])].concat());
            let print_alike = replies[2 * j + 1]["word"] == pair[1]["word"];
            let is_excused = are_equal && declaration.contains("subgroup");
            assert!(are_equal == print_alike || is_excused, "{}", spell(word));
        }
    }
}

/// The generators are `a`, `b`, ..., and the representation is faithful.
fn agree(declaration: &str, generators: &[Matrix]) {
    let letters = letters(generators);
    let is_trivial = |word: &[i8]| value(&letters, word) == ONE;
    equations_agree(declaration, generators.len(), &is_trivial);
    elements_agree(declaration, generators.len(), &is_trivial);
}

/// The same for an HNN extension of a group of matrices. The stable letter follows the base's
/// generators, and conjugates the powers of the first word to those of the second.
fn agree_with_britton(declaration: &str, base: &[Matrix], matched: [&[i8]; 2]) {
    let base = &letters(base);
    let pairs: Vec<[Matrix; 2]> = (0..6)
        .map(|n| matched.map(|word| value(base, &word.repeat(n))))
        .collect();
    let is_trivial = |word: &[i8]| {
        let mut before: Vec<(Matrix, i8)> = Vec::new();
        let mut last = ONE;
        for &x in word {
            if generator(x) < base.len() {
                last = times(last, value(base, &[x]));
                continue;
            }
            let side = usize::from(x < 0);
            let pinched = pairs.iter().find(|pair| pair[side] == last);
            last = match pinched.zip(before.last().copied().filter(|(_, t)| *t == -x)) {
                Some((pair, (earlier, _))) => {
                    before.pop();
                    times(earlier, pair[1 - side])
                }
                None => {
                    before.push((last, x));
                    ONE
                }
            };
        }
        before.is_empty() && last == ONE
    };
    equations_agree(declaration, base.len() + 1, &is_trivial);
    elements_agree(declaration, base.len() + 1, &is_trivial);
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

#[test]
fn hnn_extension_of_a_finite_group() {
    let declaration = "group G = hnn(cyclic(a, 6), b) { a^2 -> a^4 }";
    agree_with_britton(declaration, &[affine(R, [0, 0])], [&[1, 1], &[-1, -1]]);
}

#[test]
fn hnn_extension_that_joins_two_classes_of_reflections() {
    let declaration = "group G = hnn(extension(free(a), b) { b^2, a^b = a^-1 }, c) { b -> a b }";
    let base = [affine(FIXED, [1, 0]), affine([[-1, 0], [0, 1]], [0, 0])];
    agree_with_britton(declaration, &base, [&[2], &[1, 2]]);
}

/// A subgroup with torsion and a relation between its generators.
#[test]
fn subgroup_of_sl2() {
    let declaration = "group G = subgroup(amalgam(cyclic(s, 4), cyclic(r, 6)) { s^2 = r^3 }) \
        { a = s, b = s^r, c = (s r)^2 }";
    let parent = letters(&[S, R].map(|m| affine(m, [0, 0])));
    let words: [&[i8]; 3] = [&[1], &[-2, 1, 2], &[1, 2, 1, 2]];
    agree(declaration, &words.map(|word| value(&parent, word)));
}

#[test]
fn subgroup_of_a_wallpaper_group() {
    let declaration = "group G = subgroup(extension(abelian(p, q), r) { r^6, r p r^-1 = q, r q r^-1 = p^-1 q }) \
        { a = r^2, b = p r^3 }";
    let parent = letters(&[affine(FIXED, [1, 0]), affine(R, [0, 0])]);
    let words: [&[i8]; 2] = [&[2, 2], &[1, 2, 2, 2]];
    agree(declaration, &words.map(|word| value(&parent, word)));
}
