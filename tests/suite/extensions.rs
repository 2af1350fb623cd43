//! An extension of a subgroup is checked against the subgroup's relations, or says that it is not.

use crate::program::{answers, run};

#[test]
fn an_extension_knows_the_relations_of_its_subgroup() {
    let parents = [
        "free(a, b)",
        "abelian(a, b)",
        "free_product(free(a), cyclic(b, 3))",
        "raag { a - c - b }",
    ];
    for parent in parents {
        let base = format!("subgroup({parent}) {{ p = a, q = a^2, r = b }}");
        let collapsed = run(
            &[],
            format!("group G = extension({base}, s) {{ s^2, p^s = p^-1, q^s = q, r^s = r }}"),
        );
        assert!(
            collapsed.code == 1 && collapsed.err.contains("collapse"),
            "{parent}"
        );
        // The action on `q` follows from `q = p^2`, which is left out.
        let script = format!(
            "group G = extension({base}, s) {{ s^2, p^s = p^-1, r^s = r }}; check q^s = q^-1"
        );
        let output = run(&[], script);
        assert_eq!(
            (output.out.as_str(), output.err.as_str()),
            ("true\n", ""),
            "{parent}"
        );
    }
}

#[test]
fn a_map_that_breaks_a_relation_or_an_order_is_refused() {
    let inverts_q = "s^2, p^s = p, q^s = q^-1, r^s = r";
    let cases = [
        // Finite index, in the parent or in the subgroup on some of its generators.
        ("raag { a - b, c }", "p = a, q = c, r = b^c", inverts_q),
        (
            "raag { a - b, c, d }",
            "p = a, q = c, r = b^(c^40)",
            inverts_q,
        ),
        (
            "coxeter(a, b, c) [16, 17]",
            "p = a b, q = b c",
            "s^2, p^s = q",
        ),
        // Infinite index.
        (
            "raag { a - b, c }",
            "p = a^2, q = c^2, r = (b^3)^(c^2)",
            inverts_q,
        ),
        (
            "raag { a - b, c }",
            "p = a^2, q = c^2, r = (b^3)^(c^60)",
            inverts_q,
        ),
        (
            "coxeter(a, b, c, d, e) [36, 5, 5, 37]",
            "p = a b, q = d e c d",
            "s^2, p^s = q",
        ),
    ];
    for (parent, generators, rules) in cases {
        let base = format!("subgroup({parent}) {{ {generators} }}");
        let output = run(&[], format!("group V = extension({base}, s) {{ {rules} }}"));
        assert!(
            output.code == 1 && output.err.contains("collapse"),
            "{base}: {}",
            output.err
        );
    }
}

#[test]
fn a_subgroup_of_finite_index_has_a_presentation() {
    // The rotations of [3, 7] have PSL(2, 7) as this quotient.
    let script = "group S = subgroup(coxeter(a, b, c) [3, 7]) { p = a b, q = b c }
        group Q = S/[[p, q]^4]; order Q
        group V = extension(S, s) { s^2, p^s = p^-1, q^s = q^-1 }; order s p; order p s q
        group T = subgroup(raag { a - b, c }) { p = a c, q = b^2 }
        group W = extension(T, s) { s^2, p^s = q }; order s p";
    let output = run(&[], script);
    assert_eq!(
        (&*output.out, &*output.err),
        ("168\n2\ninfinite\ninfinite\n", "")
    );
}

#[test]
fn every_answer_that_rests_on_trust_says_so() {
    let script = "group S = subgroup(raag { a - b, c }) { p = a, q = b^2, r = c^2 }
        group V = extension(S, s) { s^2, p^s = p^-1, q^s = q, r^s = r }
        check s p = p s; solve p^x s = s p^-2; reduce s s; explain order s
        group H = hnn(V, t) { s -> s }; count t^x = t
        group F = free(u); order V; order F; check u = u";
    let all = answers(&[], script);
    let flagged = Vec::from_iter(all.iter().map(|answer| answer["unchecked"] == true));
    assert_eq!(flagged, [true, true, true, true, true, true, false, false]);
    assert!(
        all.iter()
            .all(|answer| answer["warnings"].is_array() == (answer["unchecked"] == true))
    );
    assert_eq!(
        run(&[], script)
            .err
            .matches("warning: this answer rests on")
            .count(),
        6
    );
}

#[test]
fn a_missing_long_relation_is_named_as_the_cause() {
    // In Mihailova's subgroup, `r^p` commutes with `r^-1 p^20 q^20`, and the map breaks that.
    let script =
        "group H = subgroup(direct(free(a, b), free(c, d))) { p = a c, q = b d, r = a^20 b^20 }
        group G = extension(H, s) { s^2, p^s = p, q^s = q, r^s = r^-1 }
        solve s [r^p, r^-1 p^20 q^20]^x s = 1 where x >= 1";
    let output = run(&[], script);
    assert!(
        output.err.contains("contradict its subgroup") && !output.err.contains("internal"),
        "{}{}",
        output.out,
        output.err
    );
}
