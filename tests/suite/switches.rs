//! Each part of the solver, on a problem where it has an effect, against the same without it.

use fastrand::Rng;
use serde_json::Value;

use crate::common::equations::Equation;
use crate::common::maps::Chain;
use crate::common::raag::Raag;
use crate::program::{answers, switches};

/// A script with one query, and other parts that would get there first.
fn problem(name: &str) -> (String, &'static str) {
    let rng = &mut Rng::with_seed(1);
    let free = Raag::free();
    let in_free = |query: String| format!("{}{query}", free.declaration());
    let in_group = |group: &str, query: &str| format!("group G = {group}\n{query}");
    let triangle = "coxeter(a, b, c) [3, 7]";
    let alternating = "a^x1 b^x2 a^-x3 b^-x4 a^x5 b^x6 a^-x7 b^-x8";
    let in_box = "where x1, x2, x3, x4, x5, x6, x7, x8 in 0..3";
    let counted = in_free(format!("count {alternating} = [a, b] {in_box}"));
    match name {
        "freely" => (
            in_group("braid(4)", "solve (s1 s2^-1)^x s3^y = (s1 s2^-1)^900 s3^7"),
            "factors",
        ),
        "factors" => (
            in_group(
                "direct(braid(4), free(a, b))",
                "count (s1 a)^x (s2 b)^y = s1^3 s2^2 a^3 b^2",
            ),
            "",
        ),
        "tree" => (
            in_group(
                "<a, b, s, t | [s, a b], [t, a s b]>",
                "count (a t)^x (b s)^y = (a t)^2 b s",
            ),
            "",
        ),
        "cosets" => (
            in_group(
                "extension(<a, b | [a, b]^2>, c) { c^2, a^c = b, b^c = a }",
                "count (a c)^x a^y = (a c)^3 a^2 where x, y in 0..9",
            ),
            "",
        ),
        "blocks" => (
            in_group(
                "<a, t | t a t^-1 = a^2>",
                "count (a t)^x t^-y = a^7 t where x in 0..9",
            ),
            "",
        ),
        "quadrics" => (
            in_group(
                "<a, b | [[a, b], a], [[a, b], b]>",
                "count [a^x, b^y] = [a, b]^6 where x in 0..9",
            ),
            "",
        ),
        "pumping" => (
            in_group(triangle, "count (a b c)^x a = a (b c a)^(2y) where x < 50"),
            "",
        ),
        "ping-pong" | "reach" => (
            in_group(
                "matrices(a = [1, 1; 0, 1], b = [1, 0; -E(3), 1])",
                "count (a b)^x (b a^-1)^y (b^2 a)^z (a^2 b)^w = (a b)^2 b^2 a a^2 b",
            ),
            "",
        ),
        "sieve" => (
            in_group("braid(3)", "count (s1 s2^-1)^x s2^y = s1 s2^4"),
            "cover",
        ),
        "cover" => (
            in_group(
                "racg { a - b - c - d - e - a }",
                "count (a c)^x b = b (c a)^y over Z where x in -9..9",
            ),
            "",
        ),
        "probe" => (
            in_free(format!(
                "solve {}",
                Equation::planted(rng, &free, 14).text()
            )),
            "",
        ),
        "halves" | "atoms" => {
            let chain = Chain::new(rng, &free, 40);
            let equation = Equation::planted(rng, &free, 5).text_as(&|word| chain.spell(word));
            let others = if name == "halves" { "atoms" } else { "" };
            (
                in_free(format!("{}solve {equation}", chain.definitions)),
                others,
            )
        }
        "saturation" | "arrays" | "failures" | "subsumption" => (
            counted,
            if name == "saturation" {
                ""
            } else {
                "saturation"
            },
        ),
        "counts" => (in_free("count a^(2x) b^y = a b".into()), ""),
        "simplex" => (
            in_free(format!(
                "count {alternating} = 1 where x1 + x2 + x3 + x4 + x5 + x6 + x7 + x8 <= 2"
            )),
            "",
        ),
        "tops" => {
            let bases = ["a b c", "a b c b c", "b c a b c b c", "c b c a b"];
            let powers = String::from_iter((0..4).map(|i| format!("({})^x{i} ", bases[i])));
            (
                in_group(
                    triangle,
                    &format!("solve {powers} = c b c b c a b c b a over N"),
                ),
                "cover",
            )
        }
        "residues" => (
            in_group(
                "matrices(a = [1, 1; 0, 1], b = [1, 0; 1, 1]) mod 1511",
                "count a^x b^y a^z = b a b where x in 0..3",
            ),
            "",
        ),
        "gathering" => (
            in_group(
                "direct(cyclic(a, 6), free(b, c))",
                "count a^x b^y a^z = a b where x, z in 0..20",
            ),
            "",
        ),
        "unfolding" => (
            in_group(
                triangle,
                "count (a b c)^x = (a b c)^900 (a b c)^y where y < 7",
            ),
            "",
        ),
        "turns" => (
            in_free(format!(
                "count {}",
                Equation::planted(rng, &free, 12).text()
            )),
            "saturation",
        ),
        "late-signs" => (
            in_group(
                "raag { a - b, c }",
                "count a^x b^y a^z c = b a c over Z where x in -5..5",
            ),
            "",
        ),
        "reversal" => (
            in_free("count (a b)^x (a b)^-9 a^y (b a)^z = a over Z where x, z in -20..20".into()),
            "late-signs",
        ),
        _ => panic!("no problem is known for `{name}`"),
    }
}

#[test]
fn each_part_has_an_effect_and_changes_no_answer() {
    let mut idle = Vec::new();
    for (name, _) in switches() {
        let (script, others) = problem(&name);
        let [on, off] = [vec![others], vec![others, &name]].map(|names| {
            let flags = names
                .iter()
                .filter(|name| !name.is_empty())
                .map(|name| format!("--without={name}"));
            let flags = Vec::from_iter(flags.chain(["--stats".into()]));
            answers(&Vec::from_iter(flags.iter().map(String::as_str)), &script).remove(0)
        });
        assert_eq!(
            [&on["status"], &on["count"]],
            [&off["status"], &off["count"]],
            "{name}"
        );
        let is_used = |reply: &Value| {
            reply["stats"]["used"]
                .as_array()
                .unwrap()
                .contains(&name.as_str().into())
        };
        idle.extend((!is_used(&on) || is_used(&off)).then_some(name));
    }
    assert_eq!(idle, [""; 0]);
}

#[test]
fn the_only_search_of_a_group_runs_when_it_is_off() {
    let script = "group G = <a, b | [a, b]^2>; solve (a b)^x a = (a b)^(10^20) a";
    let reply = &answers(&["--without=pumping,unfolding"], script)[0];
    assert_eq!(reply["solution"]["x"], "100000000000000000000");
}
