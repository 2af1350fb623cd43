//! Formulas, against an oracle that evaluates them point by point, and reduces words letter by letter.

use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;

use crate::program::{answers, check, run};

const NAMES: [&str; 5] = ["x", "y", "z", "v", "w"];

/// Coefficients of the first few unknowns, and a constant.
#[derive(Clone)]
struct Affine(Vec<i64>, i64);

enum Formula {
    /// A sign, and a modulus or 0.
    Compare(Affine, &'static str, i64),
    /// The product of these powers is 1 in the free group. A capital is an inverse.
    Trivial(Vec<(&'static str, Affine)>),
    Not(Box<Formula>),
    Both(&'static str, Box<[Formula; 2]>),
    /// Whether it is universal, and its range unless that is Z. Over Z the body has only comparisons.
    Quantified(bool, Option<[Affine; 2]>, Box<Formula>),
}

impl Affine {
    fn random(rng: &mut Rng, unknowns: usize, size: i64) -> Affine {
        let coefficients = (0..unknowns).map(|_| {
            if rng.u8(..4) == 0 {
                0
            } else {
                rng.i64(-size..=size)
            }
        });
        Affine(coefficients.collect(), rng.i64(-6..=6))
    }

    fn at(&self, point: &[i64]) -> i64 {
        self.0.iter().zip(point).map(|(a, x)| a * x).sum::<i64>() + self.1
    }

    fn text(&self) -> String {
        let terms = self
            .0
            .iter()
            .zip(NAMES)
            .map(|(a, x)| format!("({a})*{x} + "));
        format!("{}({}) + 0", terms.collect::<String>(), self.1)
    }
}

impl Formula {
    /// A formula in so many unknowns, with so many more nested quantifiers.
    fn random(
        rng: &mut Rng,
        unknowns: usize,
        quantifiers: usize,
        atoms: usize,
        has_words: bool,
    ) -> Formula {
        let formula = if quantifiers > 0 && (atoms == 1 || rng.u8(..3) > 0) {
            let is_unbounded = quantifiers == 1 && !has_words && rng.bool();
            let range = (!is_unbounded).then(|| {
                let lower = Affine::random(rng, unknowns, 1);
                let upper = if rng.bool() {
                    Affine(lower.0.clone(), lower.1 + rng.i64(1..9))
                } else {
                    Affine::random(rng, unknowns, 1)
                };
                [lower, upper]
            });
            let body = Formula::random(rng, unknowns + 1, quantifiers - 1, atoms, has_words);
            Formula::Quantified(rng.bool(), range, Box::new(body))
        } else if atoms > 1 {
            let cut = rng.usize(1..atoms);
            let parts = [(quantifiers, cut), (0, atoms - cut)].map(|(quantifiers, atoms)| {
                Formula::random(rng, unknowns, quantifiers, atoms, has_words)
            });
            Formula::Both(
                rng.choice(["and", "and", "or", "implies"]).unwrap(),
                Box::new(parts),
            )
        } else if has_words && rng.bool() {
            let shapes: [&[&str]; 4] = [
                &["ab", "a", "ba", "a"],
                &["a", "b", "a", "b"],
                &["aa", "AAA"],
                &["ab", "abab", "b"],
            ];
            let shape = rng.choice(shapes).unwrap();
            let power = |(base, i): (&&'static str, usize)| match (*base, i) {
                ("a", 1) => (*base, Affine(vec![], 1)),
                ("a", 3) => (*base, Affine(vec![], -1)),
                _ => (*base, Affine::random(rng, unknowns, 1)),
            };
            Formula::Trivial(shape.iter().zip(0..).map(power).collect())
        } else {
            let signs = [
                ("=", 0),
                ("!=", 0),
                (">=", 0),
                (">=", 0),
                ("<", 0),
                ("=", rng.i64(2..=6)),
                ("!=", rng.i64(2..=6)),
            ];
            let (sign, modulus) = rng.choice(signs).unwrap();
            Formula::Compare(Affine::random(rng, unknowns, 5), sign, modulus)
        };
        if rng.u8(..4) == 0 {
            Formula::Not(Box::new(formula))
        } else {
            formula
        }
    }

    fn text(&self, unknowns: usize) -> String {
        match self {
            Formula::Compare(form, sign, 0) => format!("{} {sign} 0", form.text()),
            Formula::Compare(form, sign, modulus) => {
                format!("{} {sign} 0 mod {modulus}", form.text())
            }
            Formula::Trivial(powers) => {
                let power = |(base, exponent): &(&str, Affine)| {
                    format!("({})^({}) ", base.replace('A', " a^-1 "), exponent.text())
                };
                powers.iter().map(power).collect::<String>() + "= 1"
            }
            Formula::Not(inner) => format!("not ({})", inner.text(unknowns)),
            Formula::Both(connective, parts) => format!(
                "({}) {connective} ({})",
                parts[0].text(unknowns),
                parts[1].text(unknowns)
            ),
            Formula::Quantified(is_universal, range, body) => {
                let range = range.as_ref().map_or("Z".into(), |[lower, upper]| {
                    format!("{}..{}", lower.text(), upper.text())
                });
                let quantifier = if *is_universal { "forall" } else { "exists" };
                format!(
                    "{quantifier} {} in {range}: {}",
                    NAMES[unknowns],
                    body.text(unknowns + 1)
                )
            }
        }
    }

    /// Beyond this size of the next unknown, comparisons keep their values.
    fn threshold(&self, point: &[i64]) -> i64 {
        match self {
            Formula::Compare(form, ..) => form.at(point).abs(),
            Formula::Not(inner) => inner.threshold(point),
            Formula::Both(_, parts) => parts[0].threshold(point).max(parts[1].threshold(point)),
            _ => unreachable!(),
        }
    }

    fn holds(&self, point: &[i64]) -> bool {
        match self {
            Formula::Compare(form, sign, modulus) => {
                let value = if *modulus == 0 {
                    form.at(point)
                } else {
                    form.at(point) % modulus
                };
                [
                    ("=", value == 0),
                    ("!=", value != 0),
                    (">=", value >= 0),
                    ("<", value < 0),
                ]
                .contains(&(sign, true))
            }
            Formula::Trivial(powers) => {
                let mut stack = Vec::new();
                for (base, exponent) in powers {
                    let n = exponent.at(point);
                    let once = if n < 0 {
                        base.bytes().rev().map(|letter| letter ^ 32).collect()
                    } else {
                        base.as_bytes().to_vec()
                    };
                    for letter in once.repeat(n.unsigned_abs() as usize) {
                        if stack.pop_if(|top| *top == letter ^ 32).is_none() {
                            stack.push(letter);
                        }
                    }
                }
                stack.is_empty()
            }
            Formula::Not(inner) => !inner.holds(point),
            Formula::Both("and", parts) => parts[0].holds(point) && parts[1].holds(point),
            Formula::Both("or", parts) => parts[0].holds(point) || parts[1].holds(point),
            Formula::Both(_, parts) => !parts[0].holds(point) || parts[1].holds(point),
            Formula::Quantified(is_universal, range, body) => {
                // All moduli divide 60.
                let mut values = match range {
                    Some([lower, upper]) => lower.at(point)..=upper.at(point),
                    None => -body.threshold(point) - 60..=body.threshold(point) + 60,
                };
                values.any(|value| body.holds(&[point, &[value]].concat()) != *is_universal)
                    != *is_universal
            }
        }
    }
}

fn number(value: &Value) -> i64 {
    value.as_str().unwrap().parse().unwrap()
}

fn vector(value: &Value) -> Vec<i64> {
    value.as_array().unwrap().iter().map(number).collect()
}

/// Whether a point of a line or a plane lies in a piece.
fn is_in_piece(point: &[i64], piece: &Value) -> bool {
    let gap = Vec::from_iter(
        point
            .iter()
            .zip(vector(&piece["base"]))
            .map(|(x, base)| x - base),
    );
    let directions = Vec::from_iter(piece["directions"].as_array().unwrap().iter().map(vector));
    let cross = |u: &[i64], v: &[i64]| {
        if u.len() == 2 {
            u[0] * v[1] - u[1] * v[0]
        } else {
            0
        }
    };
    let is_on_lattice = match &directions[..] {
        [] => gap.iter().all(|&entry| entry == 0),
        [only] => {
            cross(&gap, only) == 0
                && gap
                    .iter()
                    .zip(only)
                    .all(|(entry, step)| *step == 0 || entry % step == 0)
        }
        [first, second] => [first, second]
            .iter()
            .all(|row| cross(&gap, row) % cross(first, second) == 0),
        _ => unreachable!(),
    };
    let is_met = |condition: &Value| {
        let terms = NAMES
            .iter()
            .zip(point)
            .filter_map(|(x, value)| Some(number(condition["form"].get(x)?) * value));
        let value: i64 = terms.sum();
        let bound = |key| condition.get(key).map(number);
        let is_excluded = |excluded| {
            bound("modulus").map_or(value == excluded, |modulus| {
                (value - excluded) % modulus == 0
            })
        };
        bound("min").is_none_or(|min| min <= value)
            && bound("max").is_none_or(|max| value <= max)
            && !bound("not").is_some_and(is_excluded)
    };
    is_on_lattice && piece["conditions"].as_array().unwrap().iter().all(is_met)
}

/// The number of random formulas, which `KNAP_FUZZ` raises.
fn cases(usual: u64) -> u64 {
    std::env::var("KNAP_FUZZ").map_or(usual, |count| count.parse().unwrap())
}

#[test]
fn random_formulas_have_the_points_that_the_oracle_finds() {
    let mut mixed = 0;
    for seed in 0..cases(150) {
        let mut rng = Rng::with_seed(seed);
        let (free, atoms) = (rng.usize(1..=2), rng.usize(1..=4));
        let formula = Formula::random(&mut rng, free, seed as usize % 3, atoms, seed % 4 == 0);
        let (names, radius) = (NAMES[..free].join(", "), [0, 20, 5][free]);
        let call = format!("p({names})");
        let bounded = format!("{call} where {names} in -{radius}..{radius}");
        let script = format!(
            "group F = free(a, b)\ndefine {call} = {}\nsolutions {call} over Z\ncount {bounded}\nsolve {bounded} maximize 3x - 2{}\nsemilinear {bounded}\nsolve {call} over Z\n",
            formula.text(free),
            NAMES[free - 1]
        );
        let [all, count, best, sets, one] = &answers(&[], &script)[..] else {
            panic!("{script}")
        };
        let side = || -radius..=radius;
        let points = Vec::from_iter(side().flat_map(|x| {
            side()
                .take(if free == 1 { 1 } else { 99 })
                .map(move |y| [x, y][..free].to_vec())
        }));
        let wanted = Vec::from_iter(points.iter().filter(|point| formula.holds(point)));
        let pieces = all["pieces"].as_array().unwrap();
        let found = Vec::from_iter(
            points
                .iter()
                .filter(|point| pieces.iter().any(|piece| is_in_piece(point, piece))),
        );
        assert_eq!(found, wanted, "{script}");
        assert_eq!(number(&count["count"]), wanted.len() as i64, "{script}");
        assert_eq!(
            best.get("objective").map(number),
            wanted
                .iter()
                .map(|point| 3 * point[0] - 2 * point[free - 1])
                .max(),
            "{script}"
        );
        let listed = std::collections::BTreeSet::from_iter(
            sets["sets"]
                .as_array()
                .unwrap()
                .iter()
                .map(|set| vector(&set["base"])),
        );
        assert_eq!(Vec::from_iter(&listed), wanted, "{script}");
        let solution = one
            .get("solution")
            .map(|named| Vec::from_iter(NAMES[..free].iter().map(|x| number(&named[x]))));
        assert_eq!(
            solution.map(|point| formula.holds(&point)),
            pieces.first().map(|_| true),
            "{script}"
        );
        mixed += usize::from(!wanted.is_empty() && wanted.len() < points.len());
    }
    assert!(mixed > 60, "{mixed}");
}

#[test]
fn equal_sets_of_numbers_print_alike() {
    for seed in 0..cases(60) {
        let mut rng = Rng::with_seed(seed);
        let [set, other] =
            [1, 0].map(|quantifiers| Formula::random(&mut rng, 1, quantifiers, 3, false).text(1));
        let over = ["over Z", "over N", "where x in -500..700"][seed as usize % 3];
        let ways = [
            "p(x)",
            "q(x) and p(x) or not (p(x) implies q(x))",
            "exists y in Z: 2y = x and p(2y) or 2y = x - 1 and p(2y + 1)",
        ];
        let texts = ways.map(|way| {
            run(
                &[],
                format!("define p(x) = {set}\ndefine q(x) = {other}\nsolutions {way} {over}"),
            )
            .out
        });
        assert!(
            !texts[0].is_empty() && texts[0] == texts[1] && texts[0] == texts[2],
            "{set} {over}: {texts:?}"
        );
    }
}

#[test]
fn coins_leave_the_gaps_that_a_table_shows() {
    for coins in [
        &[7, 10][..],
        &[101, 143, 197],
        &[31, 45, 52, 59],
        &[12, 18, 21],
    ] {
        let mut paid = vec![true];
        for n in 1..20_000 {
            paid.push(coins.iter().any(|&coin| n >= coin && paid[n - coin]));
        }
        let gaps = Vec::from_iter((0..paid.len()).filter(|&n| !paid[n]));
        let sum = Vec::from_iter(
            coins
                .iter()
                .zip(NAMES)
                .map(|(coin, x)| format!("{coin}{x}")),
        )
        .join(" + ");
        let script = format!(
            "define paid(n) = exists {}: {sum} = n\ncount not paid(n) where n < 20000\nsolve not paid(n) where n < 20000 maximize n\ncount not paid(n)",
            NAMES[..coins.len()].join(", ")
        );
        let [count, largest, all] = &answers(&[], &script)[..] else {
            panic!()
        };
        assert_eq!(
            (number(&count["count"]), number(&largest["objective"])),
            (gaps.len() as i64, gaps[gaps.len() - 1] as i64)
        );
        assert_eq!(
            all["count"],
            if coins[0] == 12 {
                "infinite".into()
            } else {
                count["count"].clone()
            }
        );
    }
}

#[test]
fn units_have_the_logarithms_that_a_table_shows() {
    for (base, other, modulus) in [(3, 5, 17), (2, 7, 45), (5, 7, 24), (10, 100, 101)] {
        for target in [1, modulus - 1, base * other * other % modulus] {
            let power = |base: i64, n| (0..n).fold(1, |product, _| product * base % modulus);
            let wanted = (0..30)
                .flat_map(|x| (0..30).map(move |y| (x, y)))
                .filter(|&(x, y)| power(base, x) * power(other, 2 * y) % modulus == target)
                .count();
            let script =
                format!("count {base}^x = {target}/{other}^(2y) mod {modulus} where x, y in 0..29");
            assert_eq!(
                number(&answers(&[], &script)[0]["count"]),
                wanted as i64,
                "{script}"
            );
        }
    }
}

#[test]
fn answers_can_be_read() {
    check(
        "solutions x != 2 mod 10^30
        solutions x = 0 mod 2 and x <= 10^9 or x = 5
        solutions x = 0 or x = 10^30 or 3 <= x <= 10^20
        solutions x != 0 mod 2 and x != 0 mod 3 and x != 0 mod 5 over Z
        solutions x < y or x = y
        solutions x + 2y != 1 mod 5 and x < y
        solutions exists z: x <= 3z <= y
        solutions 3^x = 13 (mod 17)
        semilinear x != 1 mod 3
        group F = free(a, b)
        solutions a^x b^y != b^y a^x
        solutions a^x = a^y where x = 1 mod 3, y <= 10
        knapsack a^5 from a, a^2 where x1 != 1 mod 4
        explain solutions exists y: (a b)^x a = a (b a)^(2y) and x != 4
        explain check forall x: exists y: x < y",
        expect![[r#"
            x = k    for k >= 0 and k != 2 mod 1000000000000000000000000000000
            x in {0, 2, 4..6}
            x = 8 + 2k    for 0 <= k <= 499999996
            x in {0, 3..100000000000000000000, 1000000000000000000000000000000}
            x = 1 + 2k    for k in Z and k != 1 mod 3 and k != 2 mod 5
            x = k, y = k + m    for k, m >= 0
            x = k, y = 1 + k + m    for k, m >= 0 and k - m != 3 mod 5
            x = k, y = 2 + k + m    for k, m >= 0
            x = 2 + 3k, y = 3 + 3k + m    for k, m >= 0
            x = 3k, y = 3k + m    for k, m >= 0
            x = 4 + 16k    for k >= 0
            x in 0 + N(3)
            x in 2 + N(3)
            x = 1 + k, y = 1 + m    for k, m >= 0
            x = 1 + 3k, y = 1 + 3k    for 0 <= k <= 3
            x1 = 3, x2 = 1
            x in {0, 2}
            x = 6 + 2k    for k >= 0
              1. F: free group of rank 2. Promise: complete (given time, every equation is answered).
              2. Within what was known of its unknowns, the search for `(a b)^x a = a (b a)^(2y)` gave the solutions {x = 2k, y = k}.
              3. The connectives are intersections, unions and differences of sets of integer points, all exact.
              4. `exists` is a projection, by Hermite's normal form and the Omega test, and `forall` is `not exists not`.
              5. The points that were found were substituted into the formula, and checked without the search. The rest of the answer rests on the search.
            true
              1. The formula speaks of integers alone.
              2. The connectives are intersections, unions and differences of sets of integer points, all exact.
              3. `exists` is a projection, by Hermite's normal form and the Omega test, and `forall` is `not exists not`.
        "#]],
    );
}

#[test]
fn connectives_bind_as_usual_in_every_spelling() {
    let sentences = [
        ("not 0 = 1 and 0 = 1", false),
        ("0 = 1 and 0 = 1 or 0 = 0", true),
        ("0 = 0 or 0 = 0 implies 0 = 1", false),
        ("0 = 1 implies 0 = 1 implies 0 = 1", true),
        ("not not not 0 = 1", true),
        ("not exists x: x = 0 and x = 2 or x = 3", false),
        ("0 = 1 and exists x: x = 0 or 0 = 0", false),
        ("forall x: exists x: x = 2", true),
        ("exists x: x < 0", false),
        ("exists x: x < 0 over Z", true),
        ("exists x, y in Z: x < 0", true),
        ("forall x in 0..5, y in 0..x: y <= x", true),
        ("∀x ∃y: ¬(x ≥ y) ∧ (x ≡ y mod 3 ∨ 0 = 1) ⇒ 0 = 0", true),
        (
            r"\forall x \in \mathbb{Z} \colon \neg (2x \equiv 1 \pmod{4}) \land x \not\equiv x + 1 \bmod 2",
            true,
        ),
        ("forall x:\n x = 0 or\n x > 0 implies\n not\n x < 0", true),
        ("0 = 1 or\n 0 = 0", true),
        ("((odd(3))) and not (odd(2 + 2))", true),
    ];
    for (sentence, value) in sentences {
        let script = format!("define odd(n) = n != 0 mod 2\ncheck {sentence}");
        assert_eq!(answers(&[], &script)[0]["value"], value, "{sentence}");
    }
}

#[test]
fn no_new_word_takes_a_name_away() {
    check(
        "group F = free(or, not, implies, exists, forall, mod, define, assert)
        solve or not implies^x = or not implies^2
        solve not or^x = not or
        check exists forall mod = exists forall mod
        check define = assert or
        solve or^x = or^2 or or^x = or^3 maximize x
        group G = free(a, b)
        solve a^or b^not = a^2 b^3 where or >= not - 1
        solve a^(2 or + 1) = a^7
        solve a^mod = a^x where x = 2 mod 3, mod = 1
        int mod = 5
        solve a^x = a^y where x = 2 mod 3
        let define = a; let assert = b
        check define assert = a b",
        expect![[r#"
            x = 2
            x = 1
            true
            false
            no solution
            or = 2, not = 3
            or = 3
            no solution
            x = 30, y = 30
            true
        "#]],
    );
    let spelled = run(&[], "group F = free(n, o, t); solve not o^x = n o t o^2");
    assert_eq!(spelled.out, "x = 2\n");
    assert!(spelled.err.contains("was read as a word"));
    assert_eq!(
        run(
            &["-i"],
            "group F = free(assert, p, x)\nassert p(x)\nassert\n"
        )
        .out,
        "assert p x\nassert\n"
    );
}

#[test]
fn an_undecided_equation_counts_only_where_it_may() {
    // Its solutions are x = 2^y, which no lattices describe.
    let start = "group B = <a, t | t^-1 a t = a^2>\ndefine power(x, y) = t^-y a t^y = a^x\n";
    let answer = |query: &str| {
        let output = run(&["--json", "--timeout=1.5"], format!("{start}{query}"));
        serde_json::from_str::<Value>(&output.out).unwrap()
    };
    for query in [
        "solutions power(x, y) or x = 0",
        "check forall y: exists x: power(x, y)",
        "count not power(x, y) and x > y + 1",
    ] {
        let open = answer(query);
        assert_eq!(open["status"], "unknown", "{open}");
    }
    assert_eq!(
        answer("solutions power(x, y) or x >= 0")["pieces"]
            .as_array()
            .unwrap()
            .len(),
        1
    );
    assert_eq!(
        answer("check exists x, y: y > 1 and power(x, y)")["value"],
        true
    );
    assert_eq!(
        answer("count not power(x, y) where x <= 9, y <= 3")["count"],
        "36"
    );
    assert_eq!(
        answer("assert forall y: exists x: power(x, y)")["status"],
        "unknown"
    );
}

#[test]
fn unchecked_relations_spread_through_definitions() {
    let script = "group S = subgroup(raag { a - b, c }) { p = a, q = b^2, r = c^2 }
        group V = extension(S, s) { s^2, p^s = p^-1, q^s = q, r^s = r }
        define even(x) = s^x = 1
        solve x > 2
        group F = free(u)
        solve not even(x) and u^x != u";
    let unchecked = Vec::from_iter(
        answers(&[], script)
            .iter()
            .map(|answer| answer["unchecked"] == true),
    );
    assert_eq!(unchecked, [false, true]);
}

#[test]
fn pieces_come_in_every_format() {
    let script =
        "solutions x != 2 mod 7 and x > 9 or 1 <= x <= 3 or x = 5\nprove solve x != 0 mod 2";
    let texts = ["json", "gap", "latex"].map(|format| run(&["--format", format], script).out);
    expect![[r#"
        rec(unknowns := ["x"], pieces := [rec(base := [1], directions := [[1]], conditions := [rec(form := rec(x := 1), min := 1, max := 3)]), rec(base := [5], directions := [], conditions := []), rec(base := [9], directions := [[1]], conditions := [rec(form := rec(x := 1), min := 9), rec(form := rec(x := 1), ("not") := 2, modulus := 7)])])
        Error("knap: there is an answer but no proof: a formula has no proof yet; `prove` takes equations in one group, with comparisons")
        \begin{array}{l} x \in \{1, \dots, 3, 5\} \\
        x = 9 + k \quad \text{for } k \ge 0 \text{ and } k \ne 0 \bmod 7 \end{array}
        \begin{array}{l} x = 1 \\
        \text{this has no proof: a formula has no proof yet; `prove` takes equations} \\
        \text{in one group, with comparisons} \end{array}
    "#]].assert_eq(&texts.concat());
}

#[test]
fn formulas_past_a_limit_are_refused() {
    let doubled: String = (1..40)
        .map(|i| format!("define p{i}(x) = p{0}(x) or p{0}(x + 1)\n", i - 1))
        .collect();
    let chained: String = (1..300)
        .map(|i| format!("define p{i}(x) = not p{}(x)\n", i - 1))
        .collect();
    let choices = Vec::from_iter((0..40).map(|i| format!("(x{i} = 0 or x{i} = 2)"))).join(" and ");
    for (script, limit) in [
        (format!("define p0(x) = x > 0\n{doubled}"), "formula size"),
        (format!("define p0(x) = x > 0\n{chained}"), "formula depth"),
        (
            format!("check {}0 = 0", "exists x: ".repeat(100_000)),
            "formula depth",
        ),
        (
            format!("check {}0 = 0{}", "(".repeat(900), ")".repeat(900)),
            "formula depth",
        ),
        (
            "solutions exists x, y: 10^20 x + (10^20 + 7) y = n".into(),
            "pieces",
        ),
        (format!("count {choices}"), "pieces"),
    ] {
        let output = run(&[], script);
        assert!(
            (output.out + &output.err).contains(&format!("`{limit}` limit")),
            "{limit}"
        );
    }
    let deep = format!(
        "check {}0 = 0{}",
        "forall x: x > 1 or not (x = 0 and ".repeat(99),
        ")".repeat(99)
    );
    assert_eq!(
        answers(
            &[],
            &format!("{deep}\ncheck {}0 = 0", "not ".repeat(100_000))
        )
        .len(),
        2
    );
}
