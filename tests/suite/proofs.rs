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
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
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
        .map(|(query, i)| format!("\nprove {query} to \"{i}.proof\""));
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
        .map(|relator| Raag::new(group.rank, "").reduce(relator));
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
        "subsetsum b^2 a from a, b, a b a, b^2, a^-1",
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
        expect![[r#"
            no solution
            there is no solution even in the quotient a -> (2,3), b -> (1,2)
            the proof has been checked
            no solution
            there is no solution even in the quotient a -> (1,2), b -> ()
            the proof has been checked
            no solution
            there is no solution even in the quotient a -> (1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30,31,32,33,34,35,36,37,38,39,40,41,42,43,44,45,46,47,48,49,50,51,52,53,54,55,56,57,58,59,60,61,62,63,64,65,66,67,68,69,70,71,72,73,74,75,76,77,78,79,80,81,82,83,84,85,86,87,88,89,90,91,92,93,94,95,96,97,98,99,100,101), b -> ()
            the proof has been checked
            x = 3
            there is nothing to prove: the solution can be substituted
            true
            no proof is written: a proof shows only that no solution is missing
            no solution
            there is no solution even in the quotient s1 -> (3,4), s2 -> (2,3), s3 -> (1,2)
            the proof has been checked
            no solution
            there is no solution even in the quotient s1 -> (2,3), s2 -> (1,2), s3 -> (2,3)
            the proof has been checked
            no solution
            there is no solution even in the quotient a -> (2,4)(5,6)(7,8), b -> (1,2)(3,5)(7,8), c -> (1,3)(5,7)(6,8)
            the proof has been checked
            false
            the two sides differ even in the quotient a -> (2,3), b -> (1,2)(3,4)
            the proof has been checked
            no solution
            there is no solution even in the quotient S -> (3,4), T -> (1,2,4,3)
            the proof has been checked
            no solution
            there is no solution even in the quotient A -> (1,2,5)(3,8,18)(4,7,13)(6,14,9)(10,20,36)(11,24,40)(12,26,15)(16,30,22)(17,33,25)(19,37,21)(23,32,27)(28,39,34)(29,42,31)(35,41,38), B -> (1,3,9,21,26,41,42)(2,6,15,31,8,19,38)(4,11,25,22,39,10,23)(5,12,18,35,14,29,37)(7,17,34,32,24,16,20)(13,28,40,36,33,27,30), g1 -> (1,4,2,7,5,13)(3,10,8,20,18,36)(6,16,14,30,9,22)(11,19,24,37,40,21)(12,27,26,23,15,32)(17,29,33,42,25,31)(28,41,39,38,34,35)
            the proof has been checked
        "#]],
    );
}

#[test]
fn an_answer_without_a_proof_says_both() {
    let script = "group B = braid(4); prove solutions [s1^x, s2^y] = 1 over Z to \"b.proof\"";
    let folder = tempfile::tempdir().unwrap();
    let outputs =
        [&[][..], &["--json"], &["--format=gap"]].map(|flags| run_in(folder.path(), flags, script));
    assert_eq!(outputs.each_ref().map(|output| output.code), [3; 3]);
    assert!(!folder.path().join("b.proof").exists());
    expect![[r#"
        x = 0, y = k    for k in Z
        x = k, y = 0    for k in Z
        this has no proof: no finite quotient can show this, and the group has no cover that a file can hold
        {"query":"prove","line":1,"proved":"solutions","unknowns":["x","y"],"conditions":[],"status":"unknown","reason":"there is an answer but no proof: no finite quotient can show this, and the group has no cover that a file can hold","unproved":{"status":"sat","families":[{"base":["0","0"],"directions":[["0","1"]]},{"base":["0","0"],"directions":[["1","0"]]}]}}
        Error("knap: there is an answer but no proof: no finite quotient can show this, and the group has no cover that a file can hold")
    "#]].assert_eq(&String::from_iter(outputs.map(|output| output.out)));
}

#[test]
fn the_checker_prints_what_was_proved() {
    let folder = tempfile::tempdir().unwrap();
    let script = "group G = <a, b | a^2, b^3>; prove solutions (a b)^(x - 1) = (a b)^(2y) where y != 3 to \"p\"
        group M = matrices(t = [[1, 1/2], [0, 1]], u = [[3, 0], [0, 1]]); prove check t u = u t to \"q\"";
    assert_eq!(run_in(folder.path(), &[], script).code, 0);
    let printed = ["p", "q"].map(|file| verdict(&folder.path().join(file)).unwrap());
    expect![[r#"
        Let G = <a, b | a^2, b^3>.
        Let x, y be integers such that, in G,
            (a b)^(x - 1) = (a b)^(2*y)
        and x >= 0
        and y >= 0
        and y != 3
        Then (x, y) lies in one of these sets:
            (1, 0) + Z(2, 1)
        The proof holds.
        Let G be the group of matrices over Q that is generated by
            t = [[1, 1/2], [0, 1]]
            u = [[3, 0], [0, 1]]
        In G it is false that
            t u = u t
        In these matrices, which satisfy the relations of G, the equations read
            [[3, 1/2], [0, 1]] = [[3, 3/2], [0, 1]]
        The proof holds.
    "#]]
    .assert_eq(&printed.concat());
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
        ["p", "p", "paper.tex", "no/such/folder"].map(|file| prove(file).code),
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

#[test]
fn a_proof_claims_no_more_than_it_shows() {
    let derived = "a presentation that knap has worked out";
    let cases = [
        (
            "group G = free_product(perm(r = (1,2,3), s = (1,2)), free(t)); prove check r t = t r",
            derived,
            true,
        ),
        (
            "group G = perm(r = (1,2,3), s = (1,2))/[r]; prove check s = 1",
            derived,
            true,
        ),
        (
            "group G = free_product(<r | r^3>, free(t)); prove check r t = t r",
            derived,
            false,
        ),
        (
            "group F = free(a); prove solve a^x = a^y maximize x",
            "does not show that the objective is unbounded",
            true,
        ),
        (
            "group B = braid(4); prove solve s1^(2x) = s2 where x < 10^10002",
            "more than 10,000 digits",
            true,
        ),
        (
            "group F = free(a, а); prove solve a^(2х + 2x) = а over Z",
            "the proof has been checked",
            true,
        ),
    ];
    for (script, remark, is_made) in cases {
        let output = run_in(tempfile::tempdir().unwrap().path(), &[], script);
        assert_eq!(
            (output.out.contains(remark), output.err.as_str()),
            (is_made, ""),
            "{script}"
        );
    }
}
