//! Splittings over any base, against Britton's lemma on plain words.

use std::rc::Rc;

use expect_test::expect;
use fastrand::Rng;

use crate::common::equations::{Equation, Exponent};
use crate::common::linear::Linear;
use crate::common::presented::{WordProblem, by_dehn, mapped, words};
use crate::common::raag::{Raag, Word, inverse, power};
use crate::oracle::{grid, judge_families};
use crate::program::{answers, check, run};
use crate::sieve::replies;

/// The edge of an amalgam, as a letter.
const EDGE: i8 = 100;

/// The elements of an edge group that a word of this length may be, each on both sides.
type Candidates = Rc<dyn Fn(usize) -> Vec<[Word; 2]>>;

fn cyclic(u: &str, v: &str) -> Candidates {
    let pair = [u, v].map(|text| words(text).remove(0));
    Rc::new(move |length| {
        let most = length as i64;
        (-most..=most)
            .map(|k| pair.each_ref().map(|word| power(word, k)))
            .collect()
    })
}

fn finite(left: &str, right: &str) -> Candidates {
    let pairs = Vec::from_iter(
        words(left)
            .into_iter()
            .zip(words(right))
            .map(<[Word; 2]>::from),
    );
    Rc::new(move |_| pairs.clone())
}

fn britton(sides: [WordProblem; 2], stable: i8, edge: Candidates) -> WordProblem {
    Rc::new(move |word| {
        let mut done = Word::new();
        for &x in word {
            let last = done.iter().rposition(|y| y.abs() == stable);
            if let Some(at) = last.filter(|&at| x.abs() == stable && done[at] == -x) {
                let (side, inner) = (usize::from(x < 0), &done[at + 1..]);
                let is_it =
                    |pair: &[Word; 2]| sides[side](&[inner, &inverse(&pair[side])].concat());
                if let Some(pair) = edge(inner.len()).into_iter().find(is_it) {
                    done.splice(at.., pair[1 - side].clone());
                    continue;
                }
            }
            if done.pop_if(|last| *last == -x).is_none() {
                done.push(x);
            }
        }
        done.iter().all(|y| y.abs() != stable) && sides[0](&done)
    })
}

fn hnn(base: WordProblem, stable: i8, edge: Candidates) -> WordProblem {
    britton([base.clone(), base], stable, edge)
}

/// The first group has the letters up to this one.
fn amalgam(sides: [WordProblem; 2], last: i8, edge: Candidates) -> WordProblem {
    let inner = britton(sides, EDGE, edge);
    Rc::new(move |word| {
        let visit = |run: &[i8]| match run[0].abs() > last {
            true => [&[EDGE], run, &[-EDGE]].concat(),
            false => run.to_vec(),
        };
        inner(&Word::from_iter(
            word.chunk_by(|x, y| (x.abs() > last) == (y.abs() > last))
                .flat_map(visit),
        ))
    })
}

fn free() -> WordProblem {
    let letters = Vec::from_iter((1..9).map(|x| vec![x]));
    Rc::new(move |word| mapped(word, &letters).is_empty())
}

/// Each letter has this order, or none.
fn abelian(order: i64) -> WordProblem {
    Rc::new(move |word| {
        let sum = |g: i8| {
            word.iter()
                .filter(|x| x.abs() == g)
                .map(|x| i64::from(x.signum()))
                .sum::<i64>()
        };
        (1..9)
            .map(sum)
            .all(|sum| sum.checked_rem(order).unwrap_or(sum) == 0)
    })
}

fn tower(floors: &str) -> WordProblem {
    let mut matrices = Linear::seeded(2);
    for (word, scalar) in words(floors)
        .iter()
        .zip([12_345, 987_654_321, 555_555_555_555])
    {
        matrices.add_polynomial_in(word, scalar);
    }
    Rc::new(move |word| matrices.is_trivial(word))
}

/// `u(x) v(x) u(y)^-1 v(y)^-1` on words in and beside the edge groups, so that its solutions rest on the relations.
fn conjugacy(rng: &mut Rng, pool: &[Word]) -> Equation {
    let unknowns = rng.usize(2..=3);
    let exponent = |rng: &mut Rng, unknown| {
        let coefficient = [1, 1, -1, 2][rng.usize(..4)];
        Some(Exponent {
            unknown,
            coefficient,
            constant: 0,
        })
    };
    let base = |rng: &mut Rng| -> Word {
        let parts = (0..rng.usize(1..=2))
            .map(|_| power(&pool[rng.usize(..pool.len())], [1, -1][rng.usize(..2)]));
        parts.flatten().collect()
    };
    let mut first = Vec::from_iter((0..unknowns).map(|x| (base(rng), exponent(rng, x))));
    first.insert(rng.usize(..=unknowns), (base(rng), None));
    let cut = rng.usize(1..first.len());
    let swapped = first[..cut].iter().rev().chain(first[cut..].iter().rev());
    let undone = swapped.map(|(word, power)| {
        let (other, is_same) = (rng.usize(..unknowns), rng.bool());
        (
            inverse(word),
            if is_same {
                *power
            } else {
                power.and(exponent(rng, other))
            },
        )
    });
    let factors = [first.clone(), undone.collect()].concat();
    Equation { factors, unknowns }
}

/// Holds all solutions against the word problem, and their number against that of the same equation
/// moved far out. In a complete group, each must be answered.
fn agrees(group: &str, pool: &str, is_trivial: WordProblem, is_complete: bool) {
    let declaration = format!("group G = {group}\n");
    let info = run(&["-i"], format!("{declaration}:info G")).out;
    assert_eq!(info.contains("promise: complete"), is_complete, "{info}");
    let pool = words(pool);
    let rank = pool
        .iter()
        .flatten()
        .map(|x| x.unsigned_abs())
        .max()
        .unwrap();
    let rng = &mut Rng::with_seed(group.len() as u64);
    let cases = std::env::var("KNAP_FUZZ").map_or(12, |cases| cases.parse().unwrap());
    let equations = Vec::from_iter((0..cases).map(|i: usize| match i % 3 {
        0 => Equation::tangled(rng, &Raag::new(rank.into(), ""), 1 + i / 3 % 3, 3),
        _ => conjugacy(rng, &pool),
    }));
    let queries = equations.iter().map(|equation| {
        let mut far = equation.clone();
        for exponent in far
            .factors
            .iter_mut()
            .filter_map(|factor| factor.1.as_mut())
        {
            exponent.constant -= exponent.coefficient * 10i64.pow(18);
        }
        let [near, far] = [equation, &far].map(Equation::text);
        format!("solutions {near} over Z\ncount {near} over Z\ncount {far} over Z\n")
    });
    let script = declaration + &String::from_iter(queries);
    let all = if is_complete {
        answers(&[], &script)
    } else {
        replies(&script)
    };
    let mut judged = 0;
    for (equation, three) in equations.iter().zip(all.chunks(3)) {
        if three.iter().any(|answer| answer["status"] == "unknown") {
            continue;
        }
        let context = format!("{group}: {}", equation.text());
        let points = grid(
            equation.unknowns,
            if equation.unknowns < 3 {
                -3..=3
            } else {
                -2..=2
            },
        );
        judge_families(
            &three[0],
            &points,
            &|_| true,
            &|point| is_trivial(&equation.word_at(point)),
            &context,
        );
        assert_eq!(three[1]["count"], three[2]["count"], "{context}");
        judged += 1;
    }
    assert!(3 * judged >= 2 * cases, "{group}: {judged}");
}

const TORSION: &str = "<a, b | [a, b]^2>";

#[test]
fn over_finite_subgroups() {
    let dehn = by_dehn("ABabABab");
    let twisted = hnn(dehn.clone(), 3, finite("1 ABab", "1 BABabb"));
    let extended = format!("hnn({TORSION}, c) {{ [a, b] -> b^-1 [a, b] b }}");
    agrees(&extended, "ABab a b c", twisted.clone(), true);
    let nested = amalgam([twisted, abelian(6)], 3, finite("1 ABab", "1 ddd"));
    let glued = format!("amalgam({extended}, cyclic(d, 6)) {{ [a, b] = d^3 }}");
    agrees(&glued, "ABab a c d", nested, true);
    let product = amalgam([dehn, abelian(0)], 2, finite("1", "1"));
    agrees(
        &format!("free_product({TORSION}, abelian(c, d))"),
        "ABab a c d",
        product,
        true,
    );
}

/// The edge group is S3, and the stable letter acts on it by an automorphism of order 3.
#[test]
fn over_a_finite_subgroup_that_is_not_abelian() {
    let symmetric =
        Linear::of_integers(&[&[1, 0, 0, 1], &[1, 0, 0, 1], &[0, 1, 1, 0], &[0, -1, 1, -1]]);
    let dehn = by_dehn("ABabABab");
    let base: WordProblem = Rc::new(move |word| {
        symmetric.is_trivial(word)
            && dehn(&Word::from_iter(
                word.iter().copied().filter(|x| x.abs() <= 2),
            ))
    });
    let group =
        format!("hnn(direct({TORSION}, perm(c = (1,2), d = (1,2,3))), e) {{ c -> c d, d -> d }}");
    agrees(
        &group,
        "a c d e",
        hnn(base, 5, finite("1 d dd c cd cdd", "1 d dd cd cdd c")),
        true,
    );
}

#[test]
fn over_cyclic_subgroups_of_free_groups() {
    let extension = hnn(free(), 3, cyclic("a", "aabAb"));
    agrees(
        "hnn(free(a, b), c) { a -> a^2 b a^-1 b }",
        "a aabAb b c",
        extension.clone(),
        true,
    );
    agrees(
        "<a, b, c | a^c = a^2 b a^-1 b>",
        "a aabAb b c",
        extension,
        true,
    );
    let rooted = amalgam([free(), free()], 2, cyclic("abab", "cddcD"));
    agrees(
        "<a, b, c, d | (a b)^2 = c d^2 c d^-1>",
        "ab cddcD a c",
        rooted,
        true,
    );
}

#[test]
fn in_towers() {
    agrees(
        "<a, b, c, d | [c, a b], [d, a c b]>",
        "ab c acb d a",
        tower("ab acb"),
        true,
    );
    let three = "<a, b, c, d, e | [c, [a, b]], [d, a c], [e, a c], [e, d]>";
    agrees(three, "ABab c ac d e", tower("ABab ac ac"), true);
    let declared = "hnn(<a, b, c, d | [c, a b], [d, a c b]>, e) { a b -> a b, c -> c }";
    agrees(declared, "ab c d e a", tower("ab acb ab"), true);
}

#[test]
fn splittings_that_are_not_acylindrical() {
    agrees(
        "hnn(abelian(a, b), c) { a -> b }",
        "a b c",
        hnn(abelian(0), 3, cyclic("a", "b")),
        false,
    );
    let below = hnn(free(), 3, cyclic("ABab", "ABab"));
    let group = "<a, b, c, d | [c, [a, b]], [d, (a c)^2]>";
    agrees(
        group,
        "ac d a c",
        hnn(below, 4, cyclic("acac", "acac")),
        false,
    );
}

#[test]
fn finite_extensions_and_direct_products() {
    let torsion = by_dehn("ABabABab");
    let swapped: WordProblem = Rc::new(move |word| {
        let (mut is_swapped, mut inner) = (false, Word::new());
        for &x in word {
            match x.abs() {
                3 => is_swapped = !is_swapped,
                g if is_swapped => inner.push((3 - g) * x.signum()),
                _ => inner.push(x),
            }
        }
        !is_swapped && torsion(&inner)
    });
    let extension = "extension(<a, b | [a, b]^2>, c) { c^2, a^c = b, b^c = a }";
    agrees(extension, "a b c ab", swapped.clone(), true);
    let both: WordProblem = Rc::new(move |word| {
        let (first, second): (Word, Word) = word.iter().partition(|x| x.abs() <= 3);
        swapped(&first) && free()(&second)
    });
    let product = format!("direct({extension}, free(d, e))");
    agrees(&product, "a c d e", both.clone(), true);
    agrees(
        &format!("subgroup({product}) {{ a = a, b = b, c = c, d = d }}"),
        "a c d",
        both,
        true,
    );
}

/// A splitting is complete only where no element fixes a long segment of the tree.
#[test]
fn acylindricity_is_claimed_only_where_it_holds() {
    let tower = "<a, b, c, d | [c, a b], [d, a c b]>";
    let over_tower = |pairs: &str| format!("hnn({tower}, t) {{ {pairs} }}");
    let complete = [
        "amalgam(free(a, b), free(c, d)) { (a b)^2 = c^2 d^3 c d }".into(),
        "hnn(free(a, b), t) { a -> b^2 a^3 }".into(),
        over_tower("a d b d -> a d b d"),
        over_tower("a c b -> a c b, d -> d"),
        over_tower("(a b)^b -> (a b)^b, c^b -> c^b"),
        over_tower("a d -> b d"),
    ];
    let others = [
        "amalgam(free(a, b), free(c, d)) { [a, b]^2 = [c, d]^3 }".into(),
        "hnn(free(a, b), t) { a b -> (b a)^2 }".into(),
        over_tower("c -> c"),
        over_tower("a d a d -> a d a d"),
        // The square of `b d`, with an element of the edge group carried across.
        over_tower("b a c b d (a c b)^-1 b d -> b d b d"),
        over_tower("a d -> (d a)^-2"),
        over_tower("a b -> c"),
    ];
    let verdict = |group: &String| {
        run(&["-i"], format!("group G = {group}\n:info G"))
            .out
            .contains("promise: complete")
    };
    let verdicts = Vec::from_iter(complete.iter().chain(&others).map(verdict));
    assert_eq!(verdicts, [[true; 6].as_slice(), &[false; 7]].concat());
}

#[test]
fn huge_powers_in_bases_and_in_solutions() {
    check(
        "group G = amalgam(<a, b | [a, b]^2>, cyclic(r, 6)) { [a, b] = r^3 }
        int N = 10^30
        solutions ((a r)^N b)^x (a r)^y = (a r)^N b (a r)^N b (a r)^(N + 5) over Z
        solutions (a^N r)^x a^y (r a^N)^-z = a^N over Z
        solutions ((a r)^N a r)^x = ((a r)^N a r a r)^y
        check (r a)^N r = r (a r)^N
        order (a r)^N r^2 (a r)^-N
        group T = <a, b, s, t | [s, a b], [t, a s b]>
        solutions [a^x s^y b^w, t] = 1 over Z
        solve (a t)^x (a s b)^y t^z = (a t)^N t^7 (a s b)^-N over Z
        group B = <a, t | t^-1 a^2 t = a^3>
        solutions (a t)^x a^y = (a t)^N a^5 over Z
        check t^-100 a^(2^100) t^100 = a^(3^100)",
        expect![[r#"
            x = 2, y = 1000000000000000000000000000005
            x = k, y = 1000000000000000000000000000000, z = k    for k in Z
            x = 1000000000000000000000000000002k, y = 1000000000000000000000000000001k    for k >= 0
            true
            3
            x = 0, y = 0, w = 0
            x = 1, y = 1, w = 1
            x = 1000000000000000000000000000000, y = -1000000000000000000000000000000, z = 7
            x = 1000000000000000000000000000000, y = 5
            true
        "#]],
    );
}

#[test]
fn knapsack_automata_in_each_construction() {
    let queries = "automaton A { start p, final q, p -> p : a c, p -> q : b, p -> q : b^2, q -> q : c^-1 a^-1 }
        member (a c)^(10^20) b^2 (a c)^-3 in A
        member (a c)^5 b^3 in A\n";
    let groups = [
        format!("hnn({TORSION}, c) {{ [a, b] -> [a, b] }}"),
        format!("direct({TORSION}, free(c))"),
        "extension(<a, b | [a, b]^2>, c) { c^2, a^c = b, b^c = a }".into(),
        "<a, b, c, d | [c, a b], [d, a c b]>".into(),
    ];
    for group in groups {
        let replies = answers(&[], &format!("group G = {group}\n{queries}"));
        assert_eq!(
            [&replies[0]["status"], &replies[1]["status"]],
            ["sat", "unsat"],
            "{group}"
        );
    }
}

#[test]
fn words_over_an_edge_group_of_rank_two() {
    check(
        "group G = amalgam(<a, b | a b a = b a b>, <c, d | c d c = d c d>) { a = (c d)^3, (a b)^3 = c }
        check [a, d] = 1
        check [b, d] = 1
        order b d
        reduce d^-1 a^2 d
        solutions [a^x (a b)^y, d] = 1 over Z",
        expect![[r#"
            true
            false
            infinite
            a^2
            x = k, y = 0    for k in Z
        "#]],
    );
}
