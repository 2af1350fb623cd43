//! What `explain` derives, what an `unknown` advises, and the pictures of automata and splittings.

use expect_test::expect;
use fastrand::Rng;

use crate::program::{answers, run, run_in};
use crate::proofs::queries;

/// The steps after the group's, and before the check's.
fn explained(script: &str) -> String {
    let lines = |answer: &serde_json::Value| {
        Vec::from_iter(
            answer["steps"].as_array().unwrap()[1..]
                .iter()
                .map(|step| format!("{}\n", step.as_str().unwrap())),
        )
    };
    answers(&[], script).iter().flat_map(lines).collect()
}

#[test]
fn a_derivation_ends_in_solutions_exactly_if_there_are_any_and_fits_a_page() {
    for (seed, (group, rank)) in (0..).zip([
        ("free(a, b)", 2),
        ("raag { a - b - c }", 3),
        ("<a, b | [a, b]^2>", 2),
        ("coxeter(a, b, c) [3, 7]", 3),
    ]) {
        let all = queries(&mut Rng::with_seed(seed), rank, 12);
        let script = format!(
            "group G = {group}{}",
            String::from_iter(all.iter().map(|query| format!("\nexplain {query}")))
        );
        let mut whole = 0;
        for answer in answers(&[], &script) {
            let steps = Vec::from_iter(
                answer["steps"]
                    .as_array()
                    .unwrap()
                    .iter()
                    .map(|step| step.as_str().unwrap()),
            );
            assert!(steps.len() < 40, "{steps:#?}");
            if steps.iter().any(|step| step.starts_with("Each line below"))
                && !steps.iter().any(|step| step.starts_with(" ... and"))
            {
                whole += 1;
                let is_solved = steps.iter().any(|step| {
                    step.contains("solutions: ") || step.contains("so the equation holds")
                });
                assert_eq!(is_solved, answer["status"] == "sat", "{steps:#?}");
            }
        }
        assert!(whole > 0, "{group}");
    }
}

#[test]
fn words_orders_indices_and_atoms_get_their_reasons() {
    let script = "group H = hnn(cyclic(s, 6), t) { s^2 -> s^4 }
        explain check t^-1 s^2 t s^3 = s
        group G = <a, b | a^2, b^3, (a b)^7, [a, b]^9>
        explain order G
        explain order a b
        group F = free(a, b)
        group K = subgroup(F) { p = a^2, q = b, r = b^a }
        explain index K
        group L = subgroup(F) { u = a^2, v = b }
        explain index L
        use F
        explain solutions exists y: (a b)^x a = a (b a)^(2y)
        group B = braid(4)
        explain solve s1^x s2^y = s2 s1 over Z";
    expect![[r#"
        It acts on 6 sheets, with each move labelled in a graph group. A word is trivial exactly if it returns to its sheet with a trivial label. (Sheets are the cosets of a subgroup of finite index that embeds in a graph group.)
        A short word is brought to its construction's normal form. A long one is reduced as a compressed trace, and is never written out.
        With neighbouring inverses cancelled, the word is t^-1 s^2 t s^2.
         t^-1 s^2 t pinches to s^-2, which leaves s^-2 s^2
         s^-1 s cancels, which leaves s^-1 s
         s^-1 s cancels, which leaves 1
        It acts on 56 points, and the stabiliser of a point maps onto Z^1, by Reidemeister and Schreier's rewriting. So it is infinite.
        A word is trivial if the rules of a Knuth-Bendix completion reduce it to nothing. It is not if the completion ends without that, or if it acts on some cosets or on their homology.
        Its power 7 is trivial.
        The group acts on 9 points. With the abelianisation of a point's stabiliser, that gives a quotient in which it has order 7.
        Todd and Coxeter's enumeration of the subgroup's cosets closed with 2 of them.
        The group acts on 2 points. In the abelianisation of a point's stabiliser, which has rank 3, the subgroup has infinite index.
        Within what was known of its unknowns, the search for `(a b)^x a = a (b a)^(2y)` gave the solutions {x = 2k, y = k}.
        The connectives are intersections, unions and differences of sets of integer points, all exact.
        `exists` is a projection, by Hermite's normal form and the Omega test, and `forall` is `not exists not`.
        The points that were found were substituted into the formula, and checked without the search. The rest of the answer rests on the search.
        The equation says that s1^x s2^y s1^-1 s2^-1 = 1.
        In the abelianisation that needs x + y = 2.
        Letter counts restrict the exponents, and neighbouring powers of one element are joined. In a matrix group, an equation with one varying power, or with linear entries, is then solved outright.
        The sieve looked at 1 quotient modulo prime powers, in which 0 cells solved the equations. Hensel's lemma bounds what those hold, and the word problem proves the families.
        Every split was exhaustive and every case is closed, so there is no solution of any size.
    "#]].assert_eq(&explained(script));
}

#[test]
fn an_unknown_says_what_was_tried_and_help_knows_those_words() {
    let script =
        "group G = matrices(a = -[1, 1, 0; 0, 1, 0; 0, 0, 1], b = [1, 0, 0; 0, 1, 1; 0, 0, 1])
        count [a^x, b^x] = [a, b]^(y - y) over Z";
    expect![[r#"
        unknown: no quotient that was tried rules out all the other exponents
          tried `sieve`, which solves modulo prime powers, and lifts by Hensel's lemma
          next: bound each unknown, as in `where x in 0..100`, or ask `solve` for one solution
    "#]]
    .assert_eq(&run(&[], script).out);
    let words = "sieve sheets cover lattice period Pumping cells promise completion abelianisation residues quotient spelling";
    for word in words.split(' ').chain(["tree path"]) {
        let output = run(&["-i"], format!(":help {word}"));
        assert!(
            output.err.is_empty() && output.out.len() > 20,
            "{word}: {}",
            output.err
        );
    }
}

#[test]
fn automata_splittings_and_equations_are_in_their_pictures() {
    let folder = tempfile::tempdir().unwrap();
    let script = r#"group F = free(a, b)
        draw solve (a b)^x b^y = a b a b^3 to "0.svg"
        automaton A { start p, final q, p -> p : a b, p -> q : b^-1, p -> q : a, q -> r : a, r -> q : b a }
        draw A to "1.svg"
        group K = amalgam(hnn(cyclic(s, 6), t) { s^2 -> s^4 }, cyclic(r, 4)) { s^3 = r^2 }
        draw K to "2.svg"
        group T = amalgam(free(a), free(b)) { a^2 = b^3 }
        draw T to "3.svg""#;
    assert_eq!(run_in(folder.path(), &[], script).code, 0);
    let texts = |i: usize| {
        let picture = std::fs::read_to_string(folder.path().join(format!("{i}.svg"))).unwrap();
        let texts = picture
            .lines()
            .filter_map(|line| Some(line.strip_suffix("</text>")?.split_once('>')?.1));
        let texts = Vec::from_iter(texts.filter(|text| !text.is_empty()));
        texts[if i == 0 { texts.len() - 2 } else { 0 }..].join(" | ") + "\n"
    };
    expect![[r#"
        (a b)^x b^y = a b a b^3 | x = 2, y = 2
        a b | b^-1, a | a | b a | p | q | r
        t: s^2 → s^4 | s^3 = r^2 | ⟨s⟩ | ⟨r⟩
        a^2 = b^3 | ⟨a⟩ | ⟨b⟩
    "#]]
    .assert_eq(&String::from_iter((0..4).map(texts)));
}
