//! `prove`: its answers, and that each kind of group gets a proof that `knap-check` accepts.

use std::path::Path;
use std::process::Command;

use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;

use crate::common::equations::Equation;
use crate::common::presented::known;
use crate::common::raag::Raag;
use crate::program::{check, run, run_in};

/// What `knap-check` prints for a file: the statement, or else its reason. A crash fails the test.
pub fn verdict(file: &Path) -> Result<String, String> {
    let output = Command::new(env!("CARGO_BIN_EXE_knap-check"))
        .arg(file)
        .output()
        .unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|own| String::from_utf8(own).unwrap());
    match output.status.code() {
        Some(0) if err.is_empty() => Ok(out),
        Some(1) if out.is_empty() => Err(err),
        _ => panic!("{}: {err}", output.status),
    }
}

/// The file for each query, which must have been accepted.
pub fn proofs(declaration: &str, queries: &[String]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    let each = queries
        .iter()
        .zip(0..)
        .map(|(own, i)| format!("\nprove {own} to \"{i}.proof\""));
    let output = run_in(
        folder.path(),
        &["--json"],
        declaration.to_string() + &String::from_iter(each),
    );
    assert_eq!(
        output.code, 0,
        "{declaration}: {}{}",
        output.out, output.err
    );
    let read = |line: &str| {
        let answer: Value = serde_json::from_str(line).unwrap();
        let file = folder.path().join(answer["file"].as_str().unwrap());
        verdict(&file).unwrap();
        std::fs::read_to_string(file).unwrap()
    };
    output.out.lines().map(read).collect()
}

/// Small equations of every shape, over N and over Z.
pub fn queries(rng: &mut Rng, rank: usize, count: usize) -> Vec<String> {
    let free = Raag::new(rank, "");
    let query = |i: usize| {
        let equation = match i % 4 {
            0 => Equation::planted(rng, &free, 3),
            1 => Equation::spoilt(rng, &free, 3),
            _ => Equation::tangled(rng, &free, 1 + i % 3, 2 + i % 3),
        };
        format!(
            "solutions {}{}",
            equation.text(),
            if rng.bool() { " over Z" } else { "" }
        )
    };
    (0..count).map(query).collect()
}

#[test]
fn all_solutions_in_graph_groups_have_proofs() {
    for seed in 0..12 {
        let rng = &mut Rng::with_seed(seed);
        let group = Raag::random(rng);
        assert_eq!(
            proofs(&group.declaration(), &queries(rng, group.rank(), 8)).len(),
            8
        );
    }
}

#[test]
fn all_solutions_in_groups_with_torsion_have_proofs() {
    let groups = [
        ("perm(a = (1,2,3,4), b = (1,2))", 2),
        (
            "matrices(a = [[1, 1], [0, 1]], b = [[0, 1], [2, 0]]) mod 9",
            2,
        ),
        ("matrices(a = [[0, i], [i, 0]], b = [[0, -1], [1, 0]])", 2),
        ("matrices(a = [[1, 2], [0, 1]], b = [[0, -1], [1, 0]])", 2),
        ("amalgam(cyclic(a, 4), cyclic(b, 6)) { a^2 = b^3 }", 2),
        ("hnn(cyclic(a, 6), b) { a^2 -> a^4 }", 2),
        (
            "extension(abelian(a, b), c) { c^4, a^c = b, b^c = a^-1 }",
            3,
        ),
        ("racg { a - b - c - d }", 4),
        ("coxeter(a, b, c) [4, 4]", 3),
        ("<a, b | a b a = b a b>", 2),
        ("subgroup(free(x, y)) { a = x y, b = y^2 x }", 2),
    ];
    for (seed, (group, rank)) in (0..).zip(groups) {
        let queries = queries(&mut Rng::with_seed(seed), rank, 6);
        assert_eq!(proofs(&format!("group G = {group}"), &queries).len(), 6);
    }
}

#[test]
fn a_statement_has_the_relators_that_were_written() {
    let group = &known()[0];
    let file = proofs(&group.declaration(), &["solutions a^x = a".into()]).remove(0);
    let statement: Value = serde_json::from_str(file.lines().next().unwrap()).unwrap();
    let reduced = group
        .relators
        .iter()
        .map(|own| Raag::new(group.rank, "").reduce(own));
    assert_eq!(
        statement["relators"],
        serde_json::json!(Vec::from_iter(reduced))
    );
}

#[test]
fn conditions_systems_and_huge_exponents_have_proofs() {
    let queries = [
        "solve a^(12223x + 12224y + 36674z + 61119w + 85569v) = a^89643481 over N",
        "solutions a^x b^y = a^y b^x and a^(x + z) = a^4 where x != 2, z <= 3",
        "solutions (a b)^x a (b a)^-y = a (b a)^(10^40)",
        "solutions [a^x, b^y] = 1 over Z where 3 <= x + y <= 4",
        "solve a^(3x + 5y) = a^22 minimize x",
        "subsetsum a b a b from a, b, a b a, b^2, a^-1",
        "solve a^x = a where x < 0",
        "solve a^x b^y = W[60] over Z",
        "check W[200] = W[198] W[199]",
    ];
    let declaration = "group F = free(a, b); slp W { W[0] -> b, W[1] -> a, W[n] -> W[n-1] W[n-2] }";
    assert_eq!(proofs(declaration, &queries.map(String::from)).len(), 9);
}

#[test]
fn a_quotient_is_printed_in_any_kind_of_group() {
    check(
        "group F = free(a, b)
        prove solve a^x b^y = [a, b] over Z
        prove solve a^x b a^x = b^-1 a b^2 over Z
        prove solve a^(101x) = a^50 over Z
        prove solve a^x = a^3
        prove check a = a
        group B = braid(4)
        prove solve s1^x s2^y = s3 over Z
        prove solve s1^x = s2^-1 over N
        group W = coxeter(a, b, c) [3, 7]
        prove solve (a b c)^x = a b over Z
        group T = <a, b | [a, b]^2>
        prove check [a, b] = 1
        group S = SL(2, Z)
        prove solve T^x = S T^2 S^-1 over Z
        group M = matrices(A = [[2, 0], [0, 1]], B = [[1, 1], [0, 1]])
        prove solve A^x B^y = [[3, 0], [0, 1]] over Z",
        expect![[""]],
    );
}

#[test]
fn an_answer_without_a_proof_says_both() {
    let script = "group B = braid(4); prove solutions [s1^x, s2^y] = 1 over Z to \"b.proof\"";
    let folder = tempfile::tempdir().unwrap();
    let outputs =
        [&[][..], &["--json"], &["--format=gap"]].map(|flags| run_in(folder.path(), flags, script));
    assert_eq!(outputs.each_ref().map(|own| own.code), [3; 3]);
    assert!(!folder.path().join("b.proof").exists());
    expect![[""]].assert_eq(&String::from_iter(outputs.map(|own| own.out)));
}

#[test]
fn the_checker_prints_what_was_proved() {
    let folder = tempfile::tempdir().unwrap();
    let script = "group G = <a, b | a^2, b^3>; prove solutions (a b)^(x - 1) = (a b)^(2y) where y != 3 to \"p\"
        group M = matrices(t = [[1, 1/2], [0, 1]], u = [[3, 0], [0, 1]]); prove check t u = u t to \"q\"";
    assert_eq!(run_in(folder.path(), &[], script).code, 0);
    let printed = ["p", "q"].map(|own| verdict(&folder.path().join(own)).unwrap());
    expect![[""]].assert_eq(&printed.concat());
}

#[test]
fn a_proof_replaces_only_a_proof() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("paper.tex"), "years of work").unwrap();
    let prove = |file: &str| {
        run_in(
            folder.path(),
            &[],
            format!("group F = free(a, b); prove check a = b to \"{file}\""),
        )
    };
    assert_eq!(
        ["p", "p", "paper.tex", "no/such/folder"].map(|own| prove(own).code),
        [0, 0, 1, 1]
    );
    assert_eq!(
        std::fs::read_to_string(folder.path().join("paper.tex")).unwrap(),
        "years of work"
    );
}

#[test]
fn the_new_keywords_are_still_names() {
    let script = "group F = free(index, prove)\nreduce index prove\nreduce prove\nlet to = index\nprove check to = prove";
    assert!(
        run(&[], script)
            .out
            .starts_with("index prove\nprove\nfalse\n")
    );
}
