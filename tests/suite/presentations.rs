//! Presentations against word problems of their own, as they stand and after random moves.

use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;

use crate::common::equations::Equation;
use crate::common::presented::{Presented, known};
use crate::common::raag::{Raag, Word, spell};
use crate::matrices::equations_agree;
use crate::oracle::{grid, judge_families};
use crate::program::{answers, check, run};

#[test]
fn known_presentations_agree_with_their_word_problems() {
    for group in known() {
        assert!(
            group
                .relators
                .iter()
                .all(|relator| (group.is_trivial)(relator)),
            "{}",
            group.name
        );
        equations_agree(&group.declaration(), group.rank, &*group.is_trivial);
    }
}

/// Whether it is recognised. If so, orders and solutions must be right.
fn agrees(group: &Presented, rng: &mut Rng) -> bool {
    let free = Raag::new(group.rank, "");
    let words: Vec<Word> = (0..12).map(|_| free.word(rng, 1..=4)).collect();
    let equations: Vec<Equation> = (0..3)
        .map(|_| Equation::tangled(rng, &free, 2, 2))
        .collect();
    let orders = words.iter().map(|word| format!("order {}\n", spell(word)));
    let queries: String = orders
        .chain(
            equations
                .iter()
                .map(|equation| format!("solutions {} over Z\n", equation.text())),
        )
        .collect();
    let declaration = group.declaration();
    let output = run(&["--json", "-"], format!("{declaration}\n{queries}"));
    if output.out.contains("not recognised") {
        return false;
    }
    let replies: Vec<Value> = output
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect();
    assert_eq!(
        replies.len(),
        words.len() + equations.len(),
        "{declaration} {}",
        output.out
    );
    for (word, reply) in words.iter().zip(&replies) {
        let order = (1..=12).find(|&n| (group.is_trivial)(&word.repeat(n)));
        assert_eq!(
            reply["value"],
            order.map_or("infinite".into(), |n| n.to_string()),
            "{declaration}: {}",
            spell(word)
        );
    }
    for (equation, reply) in equations.iter().zip(&replies[words.len()..]) {
        let holds = |point: &[i64]| (group.is_trivial)(&equation.word_at(point));
        judge_families(
            reply,
            &grid(2, -3..=3),
            &|_| true,
            &holds,
            &format!("{declaration}: {}", equation.text()),
        );
    }
    true
}

#[test]
fn whatever_is_recognised_after_random_moves_is_the_same_group() {
    let rng = &mut Rng::with_seed(0);
    let mut recognised = 0;
    for group in known() {
        assert!(agrees(&group.scrambled(rng, 0), rng), "{}", group.name);
        recognised += [2, 4, 8]
            .into_iter()
            .filter(|&moves| agrees(&group.scrambled(rng, moves), rng))
            .count();
    }
    assert!(recognised >= 45, "{recognised} of 60");
}

#[test]
fn finite_presentations_have_the_orders_of_their_permutations() {
    let pairs = [
        (
            "<a, b | a^2, b^3, (a b)^7, [a, b]^4>",
            "perm(a = (1,2)(3,6), b = (2,3,5)(4,7,6))",
        ),
        (
            "<a, b | a^4, b^13, b^a = b^5>",
            "perm(a = (1,5,12,8)(2,10,11,3)(4,7,9,6), b = (13,1,2,3,4,5,6,7,8,9,10,11,12))",
        ),
        (
            "<a, b | a^2, b^5, (a b)^4, [a, b]^3>",
            "perm(a = (1,2), b = (1,2,3,4,5))",
        ),
    ];
    for (presented, permuted) in pairs {
        let replies = answers(
            &[],
            &format!("group G = {presented}; order G; group H = {permuted}; order H"),
        );
        assert_eq!(replies[0]["value"], replies[1]["value"], "{presented}");
    }
}

#[test]
fn every_spelling_of_a_presentation() {
    check(
        r"group G = <a, b | a^2, b^3, (a b)^5>; order G
          group G = ⟨a, b ∣ a² = b³ = (ab)⁴ = 1⟩; order G
          group G = $\left\langle a, b \mid a^{2}, b^{3}, (ab)^3 \right\rangle$
          order G
          group G = Group<a, b | a^2, b^3, (a*b)^2>;
          order G
          group G = < a, b :
              a^2,
              b^2 = <identity ...>, [a, b]
          >
          order G
          group F = free(x, y); group G = F / [ x^4, y^13, x*y*x^-1*y^-5 ];; order G
          group G = F/[x^3]/[y]; order G
          group G = direct(<a | a^2>, < | >); order G
          group Group = <a, b>; group SL = Group; group K = SL
          length a b a^-1",
        expect![[r#"
            60
            24
            12
            6
            4
            52
            3
            2
            3
        "#]],
    );
}

#[test]
fn each_kind_says_what_it_was_recognised_as() {
    let groups = [
        "<a, b | a b a = b a b>",
        "<a, b | a^101 = b^100>",
        "<a, t | t^-1 a^50 t = a^-50>",
        "<a, b | b^-1 a^2 b a^2, a^-1 b^2 a b^2>",
        "<a, b, c | a^2, b^3, c^7, a b c>",
        "<a, b, c | a^2 [b, c]>",
        "<a, b | a^2, b^3, (a b)^7, [a, b]^8>",
        "<a, b | a^20000, b^2, (a b)^2>",
        "<a, b, t | a^2, b^3, (a b)^4, a^t = (a b)^2>",
        "<a, b | [a, b]^3>",
        "hnn(free(a), b) { a -> a^-1 }",
        "hnn(free(a, b), t) { a^2 b^2 -> a b^2 a }",
        "amalgam(free(a, b), free(c, d)) { [a, b] = [d, c] }",
    ];
    let script: String = groups
        .iter()
        .map(|group| format!("group G = {group}\nexplain order G\n"))
        .collect();
    let line = |reply: &Value| {
        format!(
            "{} {}\n",
            reply["value"].as_str().unwrap(),
            reply["steps"][0].as_str().unwrap()
        )
    };
    expect![[r#"
        infinite G: central extension by Z [direct product of 2 groups [free product [cyclic group of order 2; cyclic group of order 3]; free group of rank 1]]. Promise: complete (given time, every equation is answered).
        infinite G: central extension by Z [direct product of 2 groups [free product [cyclic group of order 101; cyclic group of order 100]; free group of rank 1]]. Promise: complete (given time, every equation is answered).
        infinite G: finite extension of index 2 [central extension by Z [direct product of 2 groups [free product [cyclic group of order 50; free product [cyclic group of order 50; free group of rank 1]]; free group of rank 1]]]. Promise: complete (given time, every equation is answered).
        infinite G: finite extension of index 2 [central extension by Z [direct product of 2 groups [rotation subgroup [Coxeter group of type ~A1 x ~A1, with 4 small roots]; free group of rank 1]]]. Promise: complete (given time, every equation is answered).
        infinite G: rotation subgroup [Coxeter group of rank 3, with 12 small roots]. Promise: complete (given time, every equation is answered).
        infinite G: group of the closed surface with 3 cross-caps [right-angled Coxeter group on 5 generators, with 5 of their pairs commuting]. Promise: complete (given time, every equation is answered).
        10752 G: finite extension of index 168 [finite group of order 64]. Promise: complete (given time, every equation is answered).
        40000 G: finite extension of index 2 [cyclic group of order 20000]. Promise: complete (given time, every equation is answered).
        infinite G: HNN extension over associated subgroups of order 2 [finite group of order 24]. Promise: complete (given time, every equation is answered).
        infinite G: one-relator group with torsion. Promise: complete (given time, every equation is answered).
        infinite G: central extension by Z [direct product of 2 groups [rotation subgroup [Coxeter group of type ~A1 x A1, with 3 small roots]; free group of rank 1]]. Promise: complete (given time, every equation is answered).
        infinite G: centraliser extension of the free group of rank 2. Promise: complete (given time, every equation is answered).
        infinite G: group of the closed surface of genus 2 [right-angled Coxeter group on 6 generators, with 6 of their pairs commuting]. Promise: complete (given time, every equation is answered).
    "#]].assert_eq(&answers(&[], &script).iter().map(line).collect::<String>());
}

#[test]
fn groups_without_a_cover_take_huge_powers_and_deep_programs() {
    let script = "group G = <a, b | (b^-1 a b a^-2)^2>
        solutions (a b)^x (b^-1 a b a^-2)^y = (a b)^(10^30) over Z
        order (b^-1 a b a^-2)^(10^30 + 1); order G
        reduce (a b)^(10^20) (b^-1 a^-1)^(10^20 - 1)
        slp F { F[0] -> a, F[1] -> b, F[n] -> F[n-1] F[n-2] }
        check [F[101], F[100]] = [b, a]
        solve F[100]^x = F[100]^2
        group H = subgroup(G) { p = a b, q = b^-1 a b a^-2 }
        count p^x q^y = p^7 q where x <= 10, y <= 10";
    expect![[r#"
        x = 1000000000000000000000000000000, y = 2k    for k in Z
        2
        infinite
        a b
        true
        x = 2
        5
    "#]]
    .assert_eq(&run(&["-"], script).out);
}

/// Deep programs go through the cover alone, and short words through the normal form.
#[test]
fn covers_of_surfaces_and_centraliser_extensions_read_deep_programs() {
    check(
        "group G = <a, b, c, d | [a, b] [c, d]>
         slp U { U[0] -> [a, b] a, U[1] -> c, U[n] -> U[n-1] U[n-2] }
         slp V { V[0] -> [d, c] a, V[1] -> c, V[n] -> V[n-1] V[n-2] }
         check U[60] = V[60]; check U[60] = V[58] V[59]
         group L = <a, b, s, t | [s, [a, b]], [t, [a, b]], [s, t]>
         slp U { U[0] -> s [a, b] t, U[1] -> a, U[n] -> U[n-1] U[n-2] }
         slp V { V[0] -> t s [a, b], V[1] -> a, V[n] -> V[n-1] V[n-2] }
         check U[40] = V[40]; check U[40] = V[38] V[39]
         solutions s^x [a, b]^y t^z = t^(10^20) s [b, a] over Z",
        expect![[r#"
            true
            false
            true
            false
            x = 1, y = -1, z = 100000000000000000000
        "#]],
    );
}
