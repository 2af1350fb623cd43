//! Questions that are easy for a special reason: commuting matrices modulo a number, huge
//! powers, bases of finite order, and bounded unknowns.

use fastrand::Rng;
use serde_json::Value;

use crate::program::{answers, run};

type Matrix = [u64; 4];

fn product([a, b, c, d]: Matrix, [p, q, r, s]: Matrix, modulus: u64) -> Matrix {
    [a * p + b * r, a * q + b * s, c * p + d * r, c * q + d * s].map(|entry| entry % modulus)
}

/// All its powers, from the identity on; none unless it is invertible.
fn powers(matrix: Matrix, modulus: u64) -> Vec<Matrix> {
    let mut all = vec![[1, 0, 0, 1]];
    loop {
        match product(all[all.len() - 1], matrix, modulus) {
            [1, 0, 0, 1] => return all,
            _ if all.len() as u64 > modulus * modulus => return Vec::new(),
            next => all.push(next),
        }
    }
}

fn written([a, b, c, d]: Matrix) -> String {
    format!("[[{a}, {b}], [{c}, {d}]]")
}

fn values(script: &str) -> Vec<String> {
    let value = |answer: &Value| {
        let found = ["value", "count", "objective", "status"].map(|key| &answer[key]);
        let first = found.into_iter().find(|field| !field.is_null()).unwrap();
        first.to_string().replace('"', "")
    };
    answers(&[], script).iter().map(value).collect()
}

/// The polynomials in one matrix commute. Two more generators make the group too large to list.
#[test]
fn commuting_matrices_against_their_powers() {
    let rng = &mut Rng::with_seed(1);
    let mut solvable = 0;
    for modulus in [101, 128, 243, 360, 211].repeat(6) {
        let [a, b, c, d] = [(); 4].map(|()| rng.u64(..modulus));
        let [a, b, c, d] = if rng.bool() {
            [a, b, c, d]
        } else {
            [0, 1, 0, 0]
        };
        let mut polynomial = || loop {
            let [k, n] = [(); 2].map(|()| rng.u64(..modulus));
            let all = powers(
                [k * a + n, k * b, k * c, k * d + n].map(|x| x % modulus),
                modulus,
            );
            if all.len() > 1 {
                break all;
            }
        };
        let [u, v, w] = [(); 3].map(|()| polynomial());
        let planted = product(u[77 % u.len()], v[123 % v.len()], modulus);
        let target = if rng.bool() { planted } else { w[1] };
        let points = (0..300).flat_map(|x| (0..300).map(move |y| (x, y)));
        let holds =
            |&(x, y): &(usize, usize)| product(u[x % u.len()], v[y % v.len()], modulus) == target;
        let count = points.filter(holds).count();
        solvable += usize::from(count > 0);
        let script = format!(
            "group G = matrices(u = {}, v = {}, s = [[1, 1], [0, 1]], t = [[1, 0], [1, 1]]) mod {modulus}
             order u; count u^x s (v^s)^y = {} s where x, y in 0..299",
            written(u[1]),
            written(v[1]),
            written(target)
        );
        assert_eq!(
            values(&script),
            [u.len(), count].map(|n| n.to_string()),
            "{script}"
        );
    }
    assert!((10..30).contains(&solvable), "{solvable}");
}

#[test]
fn large_moduli_and_entries_near_a_large_prime() {
    let cases = [
        (
            "matrices(a = [[3, 1], [1, 0]]) mod 2^53; order a; order G",
            "13510798882111488 13510798882111488",
        ),
        (
            "matrices(a = [[1, 1], [1, 0]]) mod 10^9 + 7; order a; count a^x (a^2)^y = a^7 where x, y in 0..9",
            "2000000016 4",
        ),
        (
            "matrices(a = [[1, 1], [0, 1]]) mod 10^15 + 37; solve a^x = [[1, -2], [0, 1]] minimize x",
            "1000000000000035",
        ),
        (
            "matrices(a = [[2^53 - 110]]); count a^x = 1; order a",
            "1 infinite",
        ),
        (
            "matrices(a = [[1, 2^53 - 111, 0], [0, 1, 0], [0, 0, 1]], b = [[0, 1, 0], [0, 0, 1], [1, 0, 0]]); order G",
            "infinite",
        ),
        (
            "<a, b | a^2 = b, [a, b], b^100003>; order a^2; order a; count a^x b^y = a^13 where x, y in 0..20",
            "100003 200006 7",
        ),
    ];
    for (script, expected) in cases {
        assert_eq!(
            values(&format!("group G = {script}")).join(" "),
            expected,
            "{script}"
        );
    }
}

#[test]
fn huge_powers_are_not_written_out() {
    let flipped = "extension(braid(4), r) { r^2, s1^r = s3, s2^r = s2, s3^r = s1 }";
    let cases = [
        (
            "braid(4)",
            "check [(s1 s2 s3)^(4n), s1] = 1; check [(s1 s2 s3)^(4n + 1), s1] = 1",
            "true false",
        ),
        (
            "braid(4)",
            "check [s1, s3]^n = 1; check [s1^n, s3^n]^n = 1; check s1^n = s2^n",
            "true true false",
        ),
        (
            "braid(4)",
            "check (s1^2 s3)^n = s3^n s1^(2n); check [(s1 s2)^(3n), s1^n] s3 = s3",
            "true true",
        ),
        (
            "braid(5)",
            "check s1^n (s1 s2 s3 s4)^(5n) s2^n = (s1^2 s2 s3 s4)^(4n) s1^n s2^n",
            "true",
        ),
        (
            flipped,
            "check r^n = 1; check s1^n = s2; check (r s1)^(2n) = s1^n s3^n",
            "true false true",
        ),
        (
            flipped,
            "order (r^s1)^(n + 1); order s1^n r; check s1^n = s2^n",
            "2 infinite false",
        ),
        (
            "free_product(braid(4), cyclic(c, 7))",
            "check (c^s1)^(7n) = 1; check [c, s1^n] = 1",
            "true false",
        ),
    ];
    for (group, queries, expected) in cases {
        let script = format!("int n = 10^20; group G = {group}; {queries}");
        assert_eq!(values(&script).join(" "), expected, "{script}");
    }
}

#[test]
fn bounded_unknowns_and_finite_orders_are_split() {
    let amalgam = "amalgam(matrices(a = [[1, i], [0, 1]], b = [[0, -1], [1, 0]]), cyclic(c, 12)) { b^2 = c^6 }";
    let cases = [
        (
            "<a, t | t^-1 a^2 t = a^3>",
            "count t^-x a^y t^x = a^(3^40) where x in 30..31",
            "2",
        ),
        (
            "<a, t | t^-1 a^2 t = a^3>",
            "solve t^-x a^y t^x = a^(3^12) where x in 1..14 minimize y",
            "4096",
        ),
        (
            amalgam,
            "count (c^2)^y = c^-2 where y < 600; count c^x a c^y = a c^3 where x, y in 0..23",
            "100 8",
        ),
    ];
    for (group, queries, expected) in cases {
        let script = format!("group G = {group}; {queries}");
        assert_eq!(values(&script).join(" "), expected, "{script}");
    }
}

#[test]
fn a_triangle_group_on_other_generators_gets_its_reflections() {
    for relators in [
        "(a b^3)^3, (a b^2)^5, b^4",
        "(a b^-1)^3, (a b^2)^5, b^4",
        "(a b a)^2, (a b)^3, (a b a b a)^7",
    ] {
        let shown = run(&["-i"], format!("group G = <a, b | {relators}>\n:info G")).out;
        assert!(
            shown.starts_with("G: rotation subgroup [Coxeter group of rank 3"),
            "{shown}"
        );
    }
}

#[test]
fn a_large_finite_subgroup_is_matched_or_refused_at_once() {
    let script = |order: u32| {
        format!(
            "group G = hnn(direct(braid(4), cyclic(c, {order})), t) {{ c -> c^-1 }}; check c^t c = 1"
        )
    };
    assert_eq!(values(&script(1_000)), ["true"]);
    assert!(run(&[], script(5_001)).err.contains("`matched`"));
}
