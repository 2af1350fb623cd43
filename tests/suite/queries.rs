//! The language, feature by feature, as snapshots.

use expect_test::{expect, expect_file};

use crate::program::{check, files, root, run, run_in};

#[test]
fn every_example() {
    for path in files("examples", "kn") {
        let folder = tempfile::tempdir().unwrap();
        for data in files("examples", "tri") {
            std::fs::copy(&data, folder.path().join(data.file_name().unwrap())).unwrap();
        }
        let output = run_in(folder.path(), &[], std::fs::read(&path).unwrap());
        assert_eq!(output.code, 0, "{}", output.err);
        let snapshot = root()
            .join("tests/snapshots")
            .join(path.file_name().unwrap())
            .with_extension("txt");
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
        expect![[r#"
            1
            a b c'
            a b^2
            a^-1 b^-1
            a^1267650600228229401496703205377
            a b^-1 a
            b^-1 a b
            a^-1 b^-1 a b a
            a^-1 b^-1 a b
            a^-1 b^-2 a b^2
            (a b)^3 c'
            (a^1000000000 b)^100000000000000000000
            (b a)^1000000000000000000000000000000
            (b a)^2
        "#]],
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
        expect![[r#"
            x = 2, y = 1    with objective 2
        "#]],
    );
}

#[test]
fn ranges_replace_the_default() {
    check(
        "group Z = free(a)
         solutions a^x = a^-3 over N
         solutions a^x = a^-3 where x in Z
         solutions a^x a^y = 1 over Z where x in N
         solutions a^x a^y = 1 where x in -3..5
         solutions a^x a^y a^z = a^2
         solutions a^x a^y a^z = a^20 where x = 2y
         semilinear a^(2x) = a^(4y + 2) over Z
         semilinear a^x = a^y a^z where z in 1..2
         count a^x = a^y
         count a^x = a^y where x in 5..4",
        expect![[r#"
            no solution
            x = -3
            x = k, y = -k    for k >= 0
            x = k - 3, y = 3 - k    for 0 <= k <= 3
            x = 0, y = 0, z = 2
            x = 0, y = 1, z = 1
            x = 0, y = 2, z = 0
            x = 1, y = 0, z = 1
            x = 1, y = 1, z = 0
            x = 2, y = 0, z = 0
            x = 2k, y = k, z = 20 - 3k    for 0 <= k <= 6
            (x, y) in (1, 0) + N(2, 1) + N(-2, -1)
            (x, y, z) in (1, 0, 1) + N(1, 1, 0)
            (x, y, z) in (2, 0, 2) + N(1, 1, 0)
            infinite
            0
        "#]],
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
        expect![[r#"
            x = 3
            x = 1, y = 2
            x = 4
            x = 2
            x = 3
            x = 2, y = 5
        "#]],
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
        expect![[r#"
            x = k    for k >= 0
            x = k, y = m    for k, m in Z
            x = 2k, y = 1 + 3m    for k, m >= 0
            x = 1 + 2k, y = 2 + 3m    for k, m >= 0
            6700
        "#]],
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
        expect![[r#"
            1000000000000000000000000000001
            200000000000000000001
            166666666766666666685000000001
            the objective is unbounded; one solution is x = 7, y = 0
            x = 7, y = 0    with objective 21
            (x, y, z) in (10000000000000000000000000000000000000000, 0, 0) + N(1000000000000000000000000000000, 1, 0) + N(1, 0, 1)
        "#]],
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
        expect![[r#"
            (a b)^2
            a b a^6
            a^2 b^2
            2
            infinite
        "#]],
    );
}

#[test]
fn a_problem_without_unknowns_is_still_answered() {
    let output = run(
        &[],
        "group F = free(a); solve a = a; solutions a = a; semilinear a = a; count a = a; solve a = 1",
    );
    assert_eq!(
        output.out,
        "true, with no unknowns\n".repeat(3) + "1\nno solution\n"
    );
    assert_eq!(
        output
            .err
            .matches("warning: this query has no unknown")
            .count(),
        5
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
    expect![[r#"
        {"query":"solve","line":2,"status":"sat","unknowns":["y","x"],"solution":{"y":"1","x":"0"},"objective":"0"}
        {"query":"solutions","line":3,"status":"sat","unknowns":["x","y"],"families":[{"base":["1","0"],"directions":[["2","1"]]}],"conditions":[{"form":{"x":"1"},"min":"0"},{"form":{"y":"1"},"min":"0"}]}
        {"query":"semilinear","line":4,"status":"sat","unknowns":["x","y"],"sets":[{"base":["1","0"],"periods":[["2","1"]]}]}
        {"query":"solutions","line":5,"status":"unsat","unknowns":["x"],"families":[],"conditions":[{"form":{"x":"1"},"min":"0"}]}
        {"query":"count","line":6,"status":"sat","unknowns":["x","y"],"count":"infinite"}
        {"query":"knapsack","line":7,"status":"sat","unknowns":["x1","x2"],"solution":{"x1":"-2","x2":"0"}}
        {"query":"subsetsum","line":8,"status":"unsat","unknowns":["x1"]}
        {"query":"member","line":10,"status":"sat","run":[{"cycle":[{"from":"p","to":"p","label":"a b"}],"times":"2"},{"from":"p","to":"q","label":"1"}]}
        {"query":"check","line":11,"value":true}
        {"query":"reduce","line":11,"word":"a b^2","abridged":false}
        {"query":"length","line":11,"value":"2"}
        {"query":"order","line":11,"value":"1"}
        {"query":"explain","line":12,"explained":"order","value":"infinite","steps":["F: free group of rank 2. Promise: complete (given time, every equation is answered).","The least power that returns to its sheet is the only one that can be the order, because a graph group has no torsion. (Sheets are the cosets of a subgroup of finite index that embeds in a graph group.)","Its image in the abelianisation has infinite order."]}
        {"query":"draw","line":13,"file":"a.svg"}
        {"error":"no generator named c","line":14,"column":16,"source":"stdin","detail":"this is neither a generator nor a defined word","help":"the generators of F are a, b"}
    "#]].assert_eq(&output.out);
}

#[test]
fn explain_says_what_ruled_it_out() {
    check(
        "group F = free(a, b)
         explain solve a^x b^y = b a
         explain solve a^(3x + 5y) = a^7 over N
         explain solve a^x = a where x > 1, x < 1
         group S = perm(r = (1,2,3), s = (1,2))
         explain solve s^x = r
         group A = abelian(a, b)
         explain count a^x b^y = a b",
        expect![[r#"
            no solution
              1. F: free group of rank 2. Promise: complete (given time, every equation is answered).
              2. The equation says that a^x b^y a^-1 b^-1 = 1.
              3. In a graph group, powers of periods cancel only in a few ways (Theorem 14).
              4. The base a is a period: all its powers are reduced.
              5. The base b is a period: all its powers are reduced.
              6. Each line below is a case: its condition, the rules that are applied, and the product that must be 1.
                   a^x b^y a^-1 b^-1  -- the letter counts need x = 1 for a and y = 1 for b
                   so x = 1, y = 1; write out: a b a^-1 b^-1  -- is reduced, so it is not 1
              7. Every split was exhaustive and every case is closed, so there is no solution of any size.
            no solution
              1. F: free group of rank 2. Promise: complete (given time, every equation is answered).
              2. The equation says that a^(3x + 5y) a^-7 = 1.
              3. In a graph group, powers of periods cancel only in a few ways (Theorem 14).
              4. The base a is a period: all its powers are reduced.
              5. Each line below is a case: its condition, the rules that are applied, and the product that must be 1.
                   a^(3x + 5y) a^-7  -- the letter counts need 3x + 5y = 7 for a
                   so x = k - 2y: a^(3k - y) a^-7  -- no integers meet all the conditions
              6. Every split was exhaustive and every case is closed, so there is no solution of any size.
            no solution
              1. F: free group of rank 2. Promise: complete (given time, every equation is answered).
              2. The equation says that a^x a^-1 = 1.
              3. The constraints contradict each other, whatever the equations say.
            no solution
              1. S: finite group of order 6. Promise: complete (given time, every equation is answered).
              2. The equation says that s^x r^-1 = 1.
              3. In the abelianisation that needs x = 0 mod 2.
              4. The equation passes to a subgroup of finite index that lies in a graph group (Theorem 17). In a graph group, powers of periods cancel only in a few ways (Theorem 14).
              5. The group acts on 6 sheets, with labels in a graph group of rank 0. A word is trivial exactly if it leads from sheet 0 back to sheet 0, and its labels multiply to 1. (Sheets are the cosets of a subgroup of finite index that embeds in a graph group.)
              6. The moves: r leads from 0 to 1 with label 1; s leads from 0 to 2 with label 1; r leads from 1 to 3 with label 1; s leads from 1 to 4 with label 1; r leads from 2 to 5 with label 1; s leads from 2 to 0 with label 1; and so on.
              7. s^2 returns to sheet 0 with the label 1.
              8. Each line below is a case: its condition, the rules that are applied, and the product that must be 1.
                   1, then s^x r^-1 from sheet 0
                     if x = 2k; read: 1, then r^-1 from sheet 0  -- that does not end on sheet 0
                     if x = 1 + 2k; read: 1, then r^-1 from sheet 2  -- that does not end on sheet 0
              9. Every split was exhaustive and every case is closed, so there is no solution of any size.
            1
              1. A: free abelian group of rank 2. Promise: complete (given time, every equation is answered).
              2. The equation says that a^x b^y b^-1 a^-1 = 1.
              3. In a graph group, powers of periods cancel only in a few ways (Theorem 14).
              4. The base a is a period: all its powers are reduced.
              5. The base b is a period: all its powers are reduced.
              6. Each line below is a case: its condition, the rules that are applied, and the product that must be 1.
                   a^x b^y b^-1 a^-1  -- the letter counts need x = 1 for a and y = 1 for b
                   so x = 1, y = 1: a b b^-1 a^-1  -- is 1 by its letter counts; solutions: x = 1, y = 1
              7. Some points of each family were substituted back and checked. The count itself was not checked: it rests on the search and on the counting.
        "#]],
    );
}
