//! The language, feature by feature, as snapshots.

use expect_test::{expect, expect_file};

use crate::program::{check, files, root, run};

#[test]
fn every_example() {
    for path in files("examples", "kn") {
        let output = run(&[], std::fs::read(&path).unwrap());
        assert_eq!(output.code, 0, "{}", output.err);
        let snapshot = root().join("tests/snapshots").join(path.file_name().unwrap()).with_extension("txt");
        expect_file![snapshot].assert_eq(&(output.out + &output.err));
    }
}

#[test]
fn every_form_of_word() {
    check(
        "group F = free(a, b, c')
         reduce 1; reduce a*b·c'; reduce ab^2; reduce a^{-1} b⁻¹; reduce a^(2^100 + 1)
         reduce a/b a; reduce a^b; reduce a^(b a); reduce [a, b]; reduce Comm(a, b^2)
         reduce a b a b a b c'; reduce (a^(10^9) b)^(10^20); reduce b (a b)^(10^30) / b
         let ab = b a; reduce ab^2",
        expect![[]],
    );
}

#[test]
fn statements_go_on_over_lines() {
    check(
        "graph P {
             a - b -
                 c,   # a comment
             d
         }
         group G =
             raag(P)
         solve
             a^x (c
             d)^y =
             a^2 c d and
             b^x = b^2 where
             x >= 1,
             y in 0..
             3 minimize
             x",
        expect![[]],
    );
}

#[test]
fn ranges_replace_the_default() {
    check(
        "group Z = free(a)
         solutions a^x = a^-3
         solutions a^x = a^-3 where x in Z
         solutions a^x a^y = 1 over Z where x in N
         solutions a^x a^y = 1 where x in -3..5
         solutions a^x a^y a^z = a^2
         solutions a^x a^y a^z = a^20 where x = 2y
         semilinear a^(2x) = a^(4y + 2) over Z
         semilinear a^x = a^y a^z where z in 1..2
         count a^x = a^y
         count a^x = a^y where x in 5..4",
        expect![[]],
    );
}

#[test]
fn words_with_unknowns_are_inverted_conjugated_and_repeated() {
    check(
        "group F = free(a, b)
         solutions (a^x b)^2 = a^3 b a^3 b
         solutions (a^x b^y)^-1 = b^-2 a^-1
         solutions (a^x)^b = b^-1 a^4 b
         solutions a^(b^x) = b^-2 a b^2
         solutions (a^x)^(10^30) = a^(3 * 10^30)
         solutions a^-x b^(2*x - y + 1) = a^-2",
        expect![[]],
    );
}

#[test]
fn residue_classes_are_joined() {
    check(
        "group S = perm(r = (1,2,3), s = (1,2))
         solutions r^x r^-x = 1
         solutions [r^x, r^y] = 1 over Z
         solutions s^x r s^x = r^y
         count s^x r^y s^x r^y = 1 where x in 0..99, y in 0..99",
        expect![[]],
    );
}

#[test]
fn counting_overlaps_and_long_lines() {
    check(
        "group F = free(a, b)
         count a^x a^y = a^(10^30)
         count [a^x, b^y] = 1 where x <= 10^20, y <= 10^20
         count a^x a^y a^z a^w = a^(10^10)
         solve a^x a^-y = a^7 maximize x
         solve a^x a^-y = a^7 minimize 3x - 2y
         semilinear a^x = a^(10^30 y + z + 10^40)",
        expect![[]],
    );
}

#[test]
fn redefinition_keeps_what_was_built() {
    check(
        "group F = free(a, b)
         int n = 2; let w = a b; let v = w^n
         slp S { S[0] -> w, S[k] -> S[k-1] a^(n k) }
         int n = 5; let w = b
         reduce v; reduce S[2]
         group A = abelian(a, b, c)
         reduce v
         group F = direct(F, cyclic(s, 2)); order s; use A; order a",
        expect![[]],
    );
}

#[test]
fn the_json_contract() {
    let script = "group F = free(a, b)
        solve a^y b^x = a maximize x
        solutions (a b)^x a ((b a)^-2)^y = a b a
        semilinear a^x = a^(2y + 1)
        solutions a^x = b
        count a^x = a^y
        knapsack a^-2 from a, b over Z
        subsetsum a^2 from a
        automaton A { start p, final q, p -> p : a b, p -> q : 1 }
        member a b a b in A
        check a = a; reduce a b^2; length a b; order 1
        explain order a
        draw a to \"a.svg\"
        reduce c";
    let output = run(&["--json"], script);
    assert_eq!(output.code, 1);
    expect![[]].assert_eq(&output.out);
}

#[test]
fn explain_says_what_ruled_it_out() {
    check(
        "group F = free(a, b)
         explain solve a^x b^y = b a
         explain solve a^(3x + 5y) = a^7
         explain solve a^x = a where x > 1, x < 1
         group S = perm(r = (1,2,3), s = (1,2))
         explain solve s^x = r
         group A = abelian(a, b)
         explain count a^x b^y = a b",
        expect![[]],
    );
}
