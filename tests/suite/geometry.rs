//! Manifolds and discrete groups of 2 x 2 matrices, against matrices modulo a prime.

use expect_test::expect;
use fastrand::Rng;

use crate::common::equations::Equation;
use crate::common::linear::{Linear, cosine, number, over};
use crate::common::raag::{Raag, inverse, spell};
use crate::common::reflections::{root_of_unity, times};
use crate::matrices::equations_agree;
use crate::program::{answers, check, read, run, run_in};

/// The figure-eight knot complement with a filling, as a declaration.
pub fn figure_eight(p: i64, q: i64) -> String {
    inline(
        &read("examples/figure-eight.tri")
            .replace("0.000000000000   0.000000000000", &format!("{p} {q}")),
    )
}

fn inline(file: &str) -> String {
    format!("manifold(\"{}\")", file.replace('\n', ";"))
}

/// Riley's matrices for two meridians, which are `b^2 a^-1 b^-1` and `a^-1` in the triangulation.
fn riley() -> (String, Linear) {
    let group = format!(
        "group G = subgroup({}) {{ a = b^2 a^-1 b^-1, b = a^-1 }}",
        figure_eight(0, 0)
    );
    (
        group,
        Linear::new(&[
            &[1, 1, 0, 1],
            &[1, 0, times(number(-1), root_of_unity(3)), 1],
        ]),
    )
}

#[test]
fn a_knot_group_by_its_triangulation() {
    let (group, matrices) = riley();
    equations_agree(&group, 2, &|word| matrices.is_trivial(word));
}

#[test]
fn discrete_groups_with_torsion_and_scalars() {
    let s: &[u64] = &[0, number(-1), 1, 0];
    let third = |n| over(n, 3);
    let groups = [
        (
            "a = [0, -1; 1, 0], b = [1, 1; 0, 1], c = [1, i; 0, 1]",
            Linear::new(&[s, &[1, 1, 0, 1], &[1, root_of_unity(4), 0, 1]]),
        ),
        // Only the other embedding of this field is discrete.
        (
            "a = [0, -1; 1, 0], b = [1, (1 - sqrt(5))/2; 0, 1]",
            Linear::new(&[s, &[1, cosine(5), 0, 1]]),
        ),
        (
            "a = [3, 0; 0, 1/3], b = [5/3, 4/3; 4/3, 5/3]",
            Linear::new(&[
                &[3, 0, 0, third(1)],
                &[third(5), third(4), third(4), third(5)],
            ]),
        ),
    ];
    for (matrices, oracle) in groups {
        equations_agree(
            &format!("group G = matrices({matrices})"),
            oracle.rank(),
            &|word| oracle.is_trivial(word),
        );
    }
}

/// The look-ahead rounds in floating point, and drops most cases here.
#[test]
fn the_look_ahead_loses_no_solution() {
    let (group, matrices) = riley();
    let rng = &mut Rng::with_seed(3);
    let mut dropped = 0;
    for over in ["N", "Z"].repeat(6) {
        let bases = (0..5).map(|_| Raag::free().word(rng, 2..=5)).collect();
        let equation = Equation::knapsack(rng, bases);
        let script = format!("{group}\nsolutions {} over {over}", equation.text());
        let [on, off] = ["--without=turns", "--without=reach"]
            .map(|flag| answers(&["--stats", flag], &script).remove(0));
        assert_eq!(
            (&on["families"], &on["status"]),
            (&off["families"], &"sat".into()),
            "{script}"
        );
        let base = crate::oracle::vector(&on, &on["families"][0]["base"]);
        assert!(matrices.is_trivial(&equation.word_at(&base)));
        dropped += on["stats"]["by_reach"].as_u64().unwrap();
    }
    assert!(dropped > 50, "{dropped}");
}

#[test]
fn long_words_with_relators_in_them() {
    let (group, matrices) = riley();
    let relator = [-1, 2, 1, -2, 1, 2, -1, -2, 1, -2];
    assert!(matrices.is_trivial(&relator));
    let rng = &mut Rng::with_seed(4);
    let word = Raag::free().word(rng, 1500..=1500);
    let disguised = word.chunks(25).flat_map(|chunk| [chunk, &relator].concat());
    let same = Vec::from_iter(disguised.chain(inverse(&word)));
    let other = [&same[..2000], &[1, 2, -1, -2], &same[2000..]].concat();
    assert!(!matrices.is_trivial(&word));
    let riley = "group G = matrices(a = [1, 1; 0, 1], b = [1, 0; -E(3), 1])";
    for group in [&group, riley] {
        let replies = answers(
            &[],
            &format!(
                "{group}\ncheck {} = 1\ncheck {} = 1\ncheck {} = 1",
                spell(&same),
                spell(&other),
                spell(&word)
            ),
        );
        assert_eq!(
            [0, 1, 2].map(|i| &replies[i]["value"]),
            [true, false, false]
        );
    }
}

#[test]
fn fillings_and_huge_exponents() {
    let script = |p, q| {
        format!(
            "group M = {}
            let m = a b a^-1 b^-1 a^-1; let l = a b a^-1 b a b^-1 a^-1 b^-1; int n = 10^30
            solutions m^x l^y = 1 over Z
            solutions m^x l^y = l^n m^(n + 1) over Z where y in 0..1
            solve (a b)^x a (b a)^-n b^y = a b^n
            solve (b^(a^n))^x = a^-n b^7 a^n
            check (a b)^n a = a (b a)^n
            check (a b)^n a = a (b a)^(n - 1) a b
            order m^5 l
            ",
            figure_eight(p, q)
        )
    };
    check(
        &[script(0, 0), script(5, 1), script(-1000, 3)].concat(),
        expect![[r#"
            x = 0, y = 0
            no solution
            x = 1000000000000000000000000000000, y = 1000000000000000000000000000000
            x = 7
            true
            false
            infinite
            x = 5k, y = k    for k in Z
            x = 5k - 3999999999999999999999999999999, y = k    for 0 <= k <= 1
            x = 1000000000000000000000000000000, y = 1000000000000000000000000000000
            x = 7
            true
            false
            1
            x = -1000k, y = 3k    for k in Z
            x = 334333333333333333333333333333001, y = 1
            x = 1000000000000000000000000000000, y = 1000000000000000000000000000000
            x = 7
            true
            false
            infinite
        "#]],
    );
}

#[test]
fn every_query_on_equations() {
    let script = format!(
        "group M = {}
        let c = a b a b^-1 a^-1 b^2 a^-1 b^-1
        knapsack a^3 c b^2 from a, b
        subsetsum a c b a from a, b, b, a
        semilinear (a b)^x = (a c b)^(2y + 1)
        count a^x b a^y = a^2 c b a^z where x, y, z in 0..9
        solve a^x a^y = a^9 c and b^x = b^(2z) maximize x
        automaton A {{ start p, final q, p -> p : a b, p -> q : a, p -> q : b, q -> q : b a }}
        member (a b)^5 c b (b a)^2 in A
        member (a b)^5 c b^2 in A
        reduce a b a b^-1 a^-1 b^2 a^-1
        order M
        explain solve a^x b^y = a b a b^-1 a^-1 b^2 a^-1 over Z",
        figure_eight(5, 1)
    );
    check(
        &script,
        expect![[r#"
            x1 = 3, x2 = 2
            x1 = 1, x2 = 0, x3 = 1, x4 = 1
            (x, y) in (1, 0) + N(2, 1)
            10
            x = 8, y = 1, z = 4    with objective 8
            accepted, by the run
              p --[a b]--> p    5 times
              p --[b]--> q
              q --[b a]--> q    2 times
            not accepted
            b
            infinite
            x = 0, y = 1
              1. M: fundamental group of a closed hyperbolic 3-manifold. Promise: complete (given time, every equation is answered).
              2. The equation says that a^x b^y a b^-2 a b a^-1 b^-1 a^-1 = 1.
              3. In the abelianisation that needs x = 0 mod 5.
              4. The group acts on the sphere. A base of infinite order fixes an axis or a cusp, and neighbours that fix the same one are joined by Euclid's algorithm.
              5. If each exponent lies outside a finite window, a test point does not come back. So at each solution some exponent lies in its window. The windows were found in balls that round outwards.
              6. Ping-pong went through 6 cases, with 0 merges of two powers.
              7. Over the integers that gave 1 lattice of solutions. Integer programming found points in range on 1.
              8. The solution was substituted back and checked, without the search.
        "#]],
    );
}

#[test]
fn numbers_in_matrices() {
    let script = r"group G = matrices(t = [[1, 1], [0, 1]], u = [[1, i], [0, 1]])
        solve t^x u^y = [[1, 7 - 3i], [0, 1]] over Z
        solve t^x u^y = [[1, sqrt(2)], [0, 1]] over Z
        let w = [[1, 1/2], [0, 1]]
        solutions w^x = t^y u^z over Z
        matrix w u [[E(3), 0], [0, \sqrt{2}]]
        check [[sqrt(2), 0], [0, sqrt(-3)]] = [[E(8) - E(8)^3, 0], [0, E(3) - E(3)^2]]
        check [[sqrt(5) sqrt(-1), 0], [0, sqrt(-2) sqrt(-6)]] = [[i (1 + 2 E(5) + 2 E(5)^4), 0], [0, -sqrt(12)]]
        check [[sqrt(21), 0], [0, E(6)]] = [[-sqrt(-7) (E(3) - E(3)^2), 0], [0, 1/2 + sqrt(-3/4)]]
        check [[sqrt(-7), 0], [0, 1]] = [[E(7) + E(7)^2 + E(7)^4 - E(7)^3 - E(7)^5 - E(7)^6, 0], [0, 1]]
        order [[0, -1], [1, E(14) + 1/E(14)]]
        order G
        group Q = matrices(i = [[i, 0], [0, -i]], j = [[0, 1], [-1, 0]])
        order Q
        member [[0, E(8)^2], [i, 0]] in Q
        member [[0, E(8)], [i, 0]] in Q
        solutions i^x = [[E(8), 0], [0, 1/E(8)]]^y over Z
        int E = 3; int sqrt = 5
        group R = matrices(r = [[E(2), 1], [sqrt(1), 1]])
        matrix r";
    check(
        script,
        expect![[r#"
        x = 7, y = -3
        no solution
        x = 2k, y = k, z = 0    for k in Z
        [[-1 + E(12)^2, 1/2*sqrt(2) + E(12)^3*sqrt(2)], [0, sqrt(2)]]
        true
        true
        true
        true
        14
        infinite
        8
        i j
        not a member
        x = k - 3m, y = 2k + 2m    for k, m in Z
        [[6, 1], [5, 1]]
    "#]],
    );
}

#[test]
fn a_saved_session_needs_no_file() {
    let folder = tempfile::tempdir().unwrap();
    let file = format!(
        "\u{feff}{}",
        read("examples/figure-eight.tri").replace('\n', "\r\n")
    );
    std::fs::create_dir(folder.path().join("data")).unwrap();
    std::fs::write(folder.path().join("data/k.tri"), file).unwrap();
    std::fs::write(
        folder.path().join("data/k.kn"),
        "group M = manifold(\"k.tri\") { u = \"10\", v = \"30\" }",
    )
    .unwrap();
    let ask = ":info M\ncheck [u, v] = 1\n";
    let first = run_in(
        folder.path(),
        &["-i"],
        format!("load \"data/k.kn\"\n:save s.kn\n{ask}"),
    );
    std::fs::remove_dir_all(folder.path().join("data")).unwrap();
    let second = run_in(folder.path(), &["-i", "s.kn"], ask);
    assert!(first.out.ends_with(&second.out) && second.err.is_empty());
    expect![[r#"
        M: group of loops in a hyperbolic 3-manifold with 1 cusp, generated by u, v
          promise: complete (given time, every equation is answered)
          volume: about 2.029883213, in 2 tetrahedra
          cusp 0: open
        false
    "#]]
    .assert_eq(&second.out);
}

#[test]
fn faulty_triangulations() {
    let file = read("examples/figure-eight.tri");
    let changed = |old: &str, new: &str| inline(&file.replacen(old, new, 1));
    let faulty = [
        inline(&file[..400]),
        changed("CS_unknown", "CS_\u{1b}[1m"),
        changed("oriented_manifold", "nonorientable_manifold"),
        changed("\n2\n", "\n2000000000\n"),
        changed("0132 1230", "0132 1233"),
        changed("0132 1230", "0132 1023"),
        changed("   0    0    0    0", "  -1   -1   -1   -1"),
        changed("0 -1  1  0", "0 -2  2  0"),
        figure_eight(6, 2),
        figure_eight(1_000_000, 1),
        figure_eight(1, 0),
        figure_eight(4, 1),
        figure_eight(0, 0) + " { a = \"0\" }",
        figure_eight(0, 0) + " { a = \"04\" }",
        "manifold(\"nowhere.tri\")".into(),
    ];
    let mut shown = String::new();
    for group in faulty {
        let output = run(&["--json"], format!("group M = {group}"));
        let error: serde_json::Value = serde_json::from_str(&output.out).unwrap();
        assert_eq!(output.code, 1);
        shown += &format!(
            "{}: {}\n",
            error["error"].as_str().unwrap(),
            error["detail"].as_str().unwrap()
        );
    }
    expect![[r#"
        this triangulation is cut short: it ends where a crossing of a peripheral curve belongs
        this is not a SnapPea triangulation file: it has `CS_\u{1b}[1m` where `CS_known` or `CS_unknown` belongs
        this triangulation is not oriented: the file says that it is not orientable
        this is past the `tetrahedra` limit: the `tetrahedra` limit is 1,000 tetrahedra in a triangulation
        this is not a SnapPea triangulation file: it has `1233` where a permutation of 0123 belongs
        this gluing is no manifold with torus cusps: face 1 of tetrahedron 0 is not glued to one that is glued back
        this triangulation is not ideal: it has a vertex that is no cusp
        this gluing is no manifold with torus cusps: cusp 0 has a peripheral curve that does not close
        orbifolds and cone manifolds are not supported: cusp 0 has the filling (6, 2)
        this is past the `filling` limit: the `filling` limit is 100,000 as a coefficient of a Dehn filling, or crossings of a peripheral curve
        this triangulation is not geometric: no solution was found in which all tetrahedra are positively oriented
        this triangulation is not geometric: no solution was found in which all tetrahedra are positively oriented
        this loop does not close: it ends in tetrahedron 1
        this is not a loop: a face is 0, 1, 2 or 3
        cannot read nowhere.tri: no such file or directory
    "#]].assert_eq(&shown);
}

/// Each file is accepted or refused, and none makes the program crash.
#[test]
fn mangled_triangulations() {
    let file = read("examples/figure-eight.tri");
    let (head, body) = file.split_at(file.find("geometric").unwrap());
    let rng = &mut Rng::with_seed(5);
    let cases = std::env::var("KNAP_FUZZ").map_or(1_500, |text| text.parse().unwrap());
    let others = [
        "0",
        "1",
        "-1",
        "2",
        "5",
        "0132",
        "1023",
        "3201",
        "2103",
        "0123",
        "nan",
        "1e300",
        "-1e-300",
        "99999999999",
        "",
    ];
    let mut script = String::new();
    for _ in 0..cases {
        let mut tokens = Vec::from_iter(body.split_whitespace());
        for _ in 0..rng.usize(1..4) {
            let at = if rng.bool() {
                rng.usize(4..22)
            } else {
                rng.usize(..tokens.len())
            };
            tokens[at] = others[rng.usize(..others.len())];
        }
        script += &format!(
            "group M = {}; order M\n",
            inline(&format!("{head}{}", tokens.join(" ")))
        );
    }
    let output = run(&["-i"], script);
    let accepted = output
        .out
        .lines()
        .filter(|line| *line == "infinite")
        .count();
    assert_eq!(accepted + output.err.matches("error: ").count(), cases);
    assert!(accepted > cases / 100 && accepted < cases / 2, "{accepted}");
}
