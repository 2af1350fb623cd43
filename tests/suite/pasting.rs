//! Words as LaTeX, GAP, Magma and MATLAB write them.

use crate::program::{answers, run};

const FREE: &str = "group F = free(a, b)\n";
const MODULAR: &str = "group G = SL(2, Z)\n";
const ROTATIONS: &str = "group G = matrices(R = [0, 1, 0; 0, 0, 1; 1, 0, 0])\n";
const EVEN: &str = "group G = perm(r = (1,2,3), s = (2,3,4))\n";

fn printed(script: &str) -> String {
    let output = run(&[], script);
    assert_eq!((output.code, output.err.as_str()), (0, ""), "{script}");
    output.out.lines().collect::<Vec<_>>().join("; ")
}

#[test]
fn these_have_their_values() {
    let cases = [
        (
            "",
            r"group \Gamma = free(\sigma_1, \sigma_{2}, x_\alpha); reduce \sigma_{1}\sigma_2^2 σ_2 x_{\alpha}",
            "σ_1 σ_2^3 x_α",
        ),
        (
            "",
            r"group G = free(\alpha, \beta, a); reduce a^\alpha\beta a\alpha",
            "α^-1 a α β a α",
        ),
        (
            FREE,
            r"solve a^\mu b^{2\varphi} = a b^4 where \mu \in \mathbb{Z}",
            "μ = 1, φ = 2",
        ),
        (
            MODULAR,
            "solve T^x = \\begin{pmatrix}\n 1 & 5 \\\\\n 0 & 1 \\\\\n\\end{pmatrix}",
            "x = 5",
        ),
        (
            MODULAR,
            r"matrix \left(\begin{array}{rr}1&2\\0&1\end{array}\right)^2 [1, 0; 1, 1]",
            "[[5, 4], [1, 1]]",
        ),
        (
            MODULAR,
            r"reduce \left[\begin{matrix}1 & 2\\0 & 1\end{matrix}\right]",
            "T^2",
        ),
        (
            "",
            r"group G = matrices(t = -\begin{bmatrix} 1 & \frac{1}{2} \\ 0 & -1 \end{bmatrix}); matrix t",
            "[[-1, -1/2], [0, 1]]",
        ),
        (
            MODULAR,
            "check S^2 = -1; solve -T^x = [-1, -3; 0, -1]; order -T^0; matrix (-T)^2",
            "true; x = 3; 2; [[1, 2], [0, 1]]",
        ),
        ("", "group G = PSL(2, Z); check -T = T", "true"),
        (
            ROTATIONS,
            "reduce -[0, -1, 0; 0, 0, -1; -1, 0, 0]; member -R in G",
            "R; not a member",
        ),
        (
            EVEN,
            "solve r^x = (1,3,2); solve r^x = (2,3); solve r^x = (7,8); order ()",
            "x = 2; no solution; no solution; 1",
        ),
        (
            EVEN,
            "check r s = (1,3)(2,4); check r^(1,2)(3,4) = (2,1,4); order (1,2)(5,6,7) r",
            "true; true; 6",
        ),
        (
            EVEN,
            "solutions (1,2)^x r^y = (1,3) where x < 2, y < 3; check (1,2)(3,4)^2 = 1",
            "x = 1, y = 1; true",
        ),
        (
            EVEN,
            "let w = (1,2)*(1,3); reduce w; member (1,2) in G; member ( 2, 4, 3) in G",
            "r; not a member; s^-1",
        ),
        (
            EVEN,
            "slp W { W[0] -> r, W[n] -> (1,2) W[n-1] (1,2) }; reduce W[3]",
            "r^-1",
        ),
        (
            EVEN,
            "group H = subgroup(G) { p = (1,2)(3,4) }; member (3,4)(1,2) in H; member r in H; solve p^x = (1,2)",
            "p; not a member; no solution",
        ),
        (
            "",
            "group G = perm(r = (1,2,3,4,5,6,7,8,9,10,11), s = (1,2)); solve r^x s = (2,3,4,5,6,7,8,9,10,11); reduce (1,2)",
            "x = 1; s",
        ),
        (
            FREE,
            "group G = F/[F.1^2, F.2^3, (F.1*F.2)^4]; order G; order G.1*G.2",
            "24; 4",
        ),
        (
            FREE,
            "slp W { W[0] -> F.2, W[n] -> W[n-1]^F.1 }; group F = free(b, a); reduce W[1]",
            "a^-1 b a",
        ),
        (
            FREE,
            "group H = subgroup(F) { p = F.2^2 }; member F.2^4 in H; reduce H.1",
            "p^2; p",
        ),
        (
            FREE,
            "reduce (a, b); check (a, b, a) = [[a, b], a]; solve (a^x, b) = 1",
            "a^-1 b^-1 a b; true; x = 0",
        ),
        (
            FREE,
            "gap> group G = F/[a^2,\n> b^3, (a*\n> b)\n> ^5];\ngap> order a*\n> b\n> *a*b;",
            "5",
        ),
        (
            "",
            "gap> group G = <a, b | a^2,\n> b^3,\n> (a*b)^2\n> ;\n> order G",
            "6",
        ),
        (FREE, "sage: reduce (a*\n....: b)", "a b"),
        (FREE, "reduce a \\\\\n b", "a b"),
    ];
    for (group, script, expected) in cases {
        assert_eq!(printed(&format!("{group}{script}")), expected, "{script}");
    }
}

#[test]
fn these_are_errors() {
    let cases = [
        ("", "group G = <a, b | a b a' b'>", "write `a^-1`"),
        ("", "group G = <a, b | aba'b'>", "write `a b a^-1 b^-1`"),
        (FREE, r"solve a^\phi = b^\varphi", "one letter"),
        (
            FREE,
            r"reduce \begin{pmatrix} a & b \\ b & a \end{pmatrix}",
            "only in a matrix group",
        ),
        (FREE, "reduce [1, 1; 1, 1]", "only in a matrix group"),
        (FREE, "reduce -a", "subtracted"),
        (FREE, "reduce (1,2)", "only in a permutation group"),
        (FREE, "reduce F.0", "counted from 1"),
        (FREE, "reduce F.3", "counted from 1"),
        (FREE, "group G = F/[a^2, b]; order F.1", "not of G"),
        (FREE, "group F = <a, b | F.1^2>", "not of this presentation"),
        (
            MODULAR,
            r"order \begin{vmatrix} 1 & 5 \\ 0 & 1 \end{vmatrix}",
            "not understood",
        ),
        (
            MODULAR,
            r"order \begin{pmatrix} 1 & 1 \end{pmatrix}",
            "not square",
        ),
        (
            MODULAR,
            r"order \begin{pmatrix} 1 & 5 \\ 0 & 1",
            "unclosed `\\begin`",
        ),
        (MODULAR, "order [1 5; 0 1]", "commas"),
        (MODULAR, "order T^{-S}", "cannot have a sign"),
        (MODULAR, "order T - S", "subtracted"),
        (ROTATIONS, "order -R", "negative of the identity"),
        (EVEN, "let w = (1,2)", "does not lie in G"),
        (EVEN, "reduce r (1,2)", "does not lie in G"),
        (EVEN, "order (1,2)(2,3)", "occurs twice"),
        (EVEN, "order (1 2 3)", "commas"),
    ];
    for (group, script, message) in cases {
        let output = run(&[], format!("{group}{script}"));
        assert!(
            output.code == 1 && output.err.contains(message),
            "{script}: {}",
            output.err
        );
    }
}

#[test]
fn likely_other_readings_draw_a_warning() {
    let surface = "group G = <a, b, c, d | [a, b] [c, d]>\n";
    let cases = [
        (
            surface,
            "check a b a^-1 b^-1 c d c^-1 d^-1 = 1",
            Some("other convention"),
        ),
        (surface, "check a b = b a", None),
        (
            FREE,
            "check [a, b] = a b a^-1 b^-1",
            Some("other convention"),
        ),
        (
            FREE,
            "let w = (a, b); check a = b; let v = w b; check v = a b a^-1",
            Some("other convention"),
        ),
        (FREE, "check [a, b] = a^-1 b^-1 a b", None),
        (FREE, "check [1, 1] = a^2", Some("read as a commutator")),
        (FREE, "solve a^x = [1, 1]", Some("read as a commutator")),
        (FREE, "check [a, 1] = 1", None),
        (FREE, "knapsack a b from (a, b)", Some("one base")),
    ];
    for (group, script, message) in cases {
        let warnings = answers(&[], &format!("{group}{script}")).pop().unwrap()["warnings"].take();
        let is_right = message.map_or(warnings.is_null(), |text| {
            warnings.to_string().contains(text)
        });
        assert!(is_right, "{script}: {warnings}");
    }
    assert!(
        run(&[], format!("{FREE}let w = [1, 1]"))
            .err
            .contains("read as a commutator")
    );
}

#[test]
fn identities_lists_multiples_and_wrapped_cycles() {
    let cases = [
        (
            "",
            "group G = <p, q | p^5 = e, e = q^2 = [p, q]>; order G",
            "10",
        ),
        (
            FREE,
            "check a/a = e; solve e = a^x b^y where x + y > 0",
            "true; no solution",
        ),
        (FREE, "let e = a; check a = e", "true"),
        ("", "group G = <a, e | a^2 = e>; order e", "infinite"),
        (
            FREE,
            "group G = F/[One(F), F.1^3, Id(F) F.2]; order G; reduce a One(G)^2",
            "3; a",
        ),
        (
            "",
            "group B = braid(5); check [1 -3 2] = [-3, 1, 2]; check [1 -2 3] = [1 3 -2]",
            "true; false",
        ),
        (
            "",
            "group B = braid(4); solve [1 2]^x [2 -1]^y = s1 s2 [1 2] [2  -1]",
            "x = 2, y = 1",
        ),
        (
            FREE,
            "slp W { W[0] -> b, W[n] -> a W[n-1] }; length W[5 -1] W [2 3]",
            "12",
        ),
        ("", "group G = matrices(m = [[3 -2]]); order m", "1"),
        (
            "",
            "group G = matrices(m = (1+i)/2 * [[1, 1], [-1, 1]]); order m^2; matrix m^2",
            "2; [[0, i], [-i, 0]]",
        ),
        (
            "",
            "group G = matrices(m = -sqrt(-1) [0, 2; 2, 0] / 2); matrix m^2",
            "[[-1, 0], [0, -1]]",
        ),
        (
            MODULAR,
            r"reduce S \frac{1}{2} \begin{pmatrix} 2 & 4 \\ 0 & 2 \end{pmatrix}",
            "S T^2",
        ),
        (
            MODULAR,
            "solve (-1)^x [[1, 1], [0, 1]] = -T minimize x",
            "x = 1",
        ),
        (
            ROTATIONS,
            "matrix -1/2 * [0, -2, 0; 0, 0, -2; -2, 0, 0] R^2",
            "[[1, 0, 0], [0, 1, 0], [0, 0, 1]]",
        ),
        (
            "",
            "int sqrt = 3; int E = 3; group G = matrices(m = [[√2/2 * (1 + (-1)^(1/2))]]); order m",
            "8",
        ),
        (
            EVEN,
            "check r^(1,2)\n  (3,4) = ( 1, 4, 2) # wrapped\norder (1,2)\n> (3,4)\n(5,6,7)",
            "true; 6",
        ),
        (EVEN, "order ((1,2)\n(2,3))", "3"),
        (
            "",
            "group G = hnn(perm(r = (1,2), s = (3,4)), t) {\n(1,2) -> (1,2)\n(3,4) -> (3,4)\n}; check [t, r s] = 1",
            "true",
        ),
    ];
    for (group, script, expected) in cases {
        assert!(
            printed(&format!("{group}{script}")).starts_with(expected),
            "{script}"
        );
    }
    for script in [
        "group G = free(e); group F = free(a); check a = e",
        "group F = free(a); check a e = a",
        "group G = <a | e>",
        "group F = free(a); reduce One(H)",
        "group B = braid(4); reduce [1 - 2]",
        "group F = free(a, b); reduce [1 2]",
        "group G = matrices(m = 0 * [[1]])",
        "group G = matrices(m = [[2^(1/2)]])",
        "group G = SL(2, Z); reduce 2 * T",
    ] {
        assert_eq!(run(&[], script).code, 1, "{script}");
    }
}
