//! Presentations without a cover: those that are recognised, and those that are not.

use expect_test::expect;
use fastrand::Rng;
use serde_json::Value;

use crate::common::raag::{Raag, Word, generator, inverse, power, spell};
use crate::program::{answers, check, run};

/// The same presentation with its generators and relators shuffled, and each relator turned around.
fn shuffled(rng: &mut Rng, rank: usize, relators: &[Word]) -> String {
    let mut names = Vec::from_iter((1..=rank as i8).map(|g| spell(&[g])));
    let turned = |relator: &Word| {
        let mut copy = if rng.bool() {
            inverse(relator)
        } else {
            relator.clone()
        };
        let start = rng.usize(..copy.len());
        copy.rotate_left(start);
        spell(&copy)
    };
    let mut relators = Vec::from_iter(relators.iter().map(turned));
    rng.shuffle(&mut names);
    rng.shuffle(&mut relators);
    format!(
        "group G = <{} | {}>\n",
        names.join(", "),
        relators.join(", ")
    )
}

fn commutator(u: &[i8], v: &[i8]) -> Word {
    [&inverse(u), &inverse(v), u, v].concat()
}

/// The group must be of this kind, and agree with the oracle on words of which many are trivial.
fn agrees(
    rng: &mut Rng,
    (rank, relators): (usize, &[Word]),
    kind: &str,
    is_trivial: &dyn Fn(&[i8]) -> bool,
) {
    let free = Raag::new(rank, "");
    let mut script = shuffled(rng, rank, relators) + "explain check a = a\n";
    let mut words = Vec::new();
    for case in 0..30 {
        let [u, v] = [(); 2].map(|()| free.word(rng, 1..=3));
        let relator = &relators[rng.usize(..relators.len())];
        words.push(match case % 3 {
            0 => [
                &u[..],
                relator,
                &v,
                &inverse(relator),
                &inverse(&v),
                &inverse(&u),
            ]
            .concat(),
            1 => commutator(&u, &v),
            _ => commutator(&[1], &[&inverse(&u), &[1][..], &u].concat()),
        });
        script += &format!("check {} = 1\n", spell(&words[case]));
    }
    let found = answers(&[], &script);
    assert!(
        found[0]["steps"].to_string().contains(kind),
        "{script}{}",
        found[0]
    );
    for (word, answer) in words.iter().zip(&found[1..]) {
        assert_eq!(answer["value"], is_trivial(word), "{script}{word:?}");
    }
}

#[test]
fn baumslag_solitar_groups_follow_brittons_lemma() {
    let rng = &mut Rng::with_seed(0);
    for [m, n] in [[1, 2], [-3, 1], [2, 3], [2, -4], [6, 4]] {
        // The exponents of `a`, with the stable letters between them.
        let is_trivial = |word: &[i8]| {
            let mut stack = vec![(0i8, 0i64)];
            for &x in word {
                let (stable, exponent) = *stack.last().unwrap();
                let [from, to] = if x > 0 { [m, n] } else { [n, m] };
                if generator(x) == 0 {
                    stack.last_mut().unwrap().1 += i64::from(x);
                } else if stable == -x && exponent % from == 0 {
                    stack.pop();
                    stack.last_mut().unwrap().1 += exponent / from * to;
                } else {
                    stack.push((x, 0));
                }
            }
            stack == [(0, 0)]
        };
        let relator = [vec![-2], power(&[1], m), vec![2], power(&[1], -n)].concat();
        agrees(rng, (2, &[relator]), "Baumslag-Solitar", &is_trivial);
    }
}

#[test]
fn mapping_tori_follow_their_automorphism() {
    let rng = &mut Rng::with_seed(1);
    for n in [2, 2, 3, 3, 4] {
        // A product of positive shears, and its inverse.
        let shears = Vec::from_iter((0..rng.usize(1..5)).map(|_| rng.usize(..n)));
        let moved = |vector: &mut [i64], sign: i64| {
            for k in 0..shears.len() {
                let i = shears[if sign > 0 { k } else { shears.len() - 1 - k }];
                vector[(i + 1) % n] += sign * vector[i];
            }
        };
        let t = n as i8 + 1;
        let mut relators = Vec::new();
        for g in 1..t {
            let mut image = Vec::from_iter((1..t).map(|h| i64::from(g == h)));
            moved(&mut image, 1);
            let word = (1..t).zip(image).flat_map(|(h, k)| power(&[h], k));
            relators.push([vec![-t, -g, t], word.collect()].concat());
            relators.extend((1..g).map(|h| commutator(&[g], &[h])));
        }
        let is_trivial = |word: &[i8]| {
            let (mut vector, mut height) = (vec![0; n], 0);
            for (x, sign) in word.iter().map(|&x| (generator(x), i64::from(x.signum()))) {
                match vector.get_mut(x) {
                    Some(entry) => *entry += sign,
                    None => height += (moved(&mut vector, sign), sign).1,
                }
            }
            height == 0 && vector == vec![0; n]
        };
        agrees(rng, (n + 1, &relators), "mapping torus", &is_trivial);
    }
}

#[test]
fn braid_groups_act_on_the_free_group() {
    let rng = &mut Rng::with_seed(2);
    for strands in 4..7 {
        let signs = Vec::from_iter((1..strands).map(|_| if rng.bool() { 1 } else { -1 }));
        let crossing = |i: i8| i * signs[generator(i)];
        let relator = |i: i8, j: i8| match [crossing(i), crossing(j)] {
            [x, y] if i == j + 1 => vec![x, y, x, -y, -x, -y],
            [x, y] => commutator(&[x], &[y]),
        };
        let pairs = (1..strands).flat_map(|i| (1..i).map(move |j| (i, j)));
        let relators = Vec::from_iter(pairs.map(|(i, j)| relator(i, j)));
        let is_trivial = |word: &[i8]| {
            let free = Raag::new(strands as usize, "");
            let mut images = Vec::from_iter((1..=strands).map(|g| vec![g]));
            for x in word.iter().map(|&x| crossing(x)) {
                let [i, j] = [x < 0, x > 0].map(|is_second| generator(x) + usize::from(is_second));
                let by = power(&images[i], x.signum().into());
                images[j] = free.reduce(&[by.clone(), images[j].clone(), inverse(&by)].concat());
                images.swap(i, j);
            }
            images.into_iter().eq((1..=strands).map(|g| vec![g]))
        };
        agrees(
            rng,
            (strands as usize - 1, &relators),
            "braid group",
            &is_trivial,
        );
    }
}

#[test]
fn recognised_groups_answer_equations() {
    check(
        "group H = <a, b, c | [a, b] = c, [a, c], [b, c]>
        solve a^i b^j c^k = (a b)^10 over Z
        group P = <a, t, z | a^t = a^2, z^3>
        order (a t z)^2
        group G = <a, t | t^-1 a^2 t = a^3>
        solve (a^t)^x = a^(3 * 10^30)
        solve (a^t)^x = a^(3 * 10^30 + 1) over Z
        solve (a t)^x = (a t)^-500 over Z
        check (a t)^(10^30) a = a (t a)^(10^30)
        conjugate a^4 to a^9
        group B = <p, q, r | p q p = q p q, q r^-1 q = r^-1 q r^-1, p r = r p>
        conjugate p q to r^-1 p",
        expect![[r#"
            i = 10, j = 10, k = -45
            infinite
            x = 2000000000000000000000000000000
            no solution
            x = -500
            true
            t^2
            not conjugate
        "#]],
    );
}

fn lines(flags: &[&str], script: &str) -> Vec<Value> {
    let output = run(&[&["--json"], flags].concat(), script);
    output
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

#[test]
fn a_trivial_group_is_never_taken_for_another() {
    let groups = [
        "<a, b, c | a^b = a^2, b^c = b^2, c^a = c^2>",
        "<a, b | a^7 = b^8, a b a = b a b>",
        "<a, b | (a^3)^b = a^4, (b^3)^a = b^4>",
        // Neumann's second: the first one's relators, put into themselves.
        "<a, b, c | R^S = R^2, S^T = S^2, T^R = T^2>",
    ];
    for group in groups {
        let named = [
            ("R", "(a^b a^-2)"),
            ("S", "(b^c b^-2)"),
            ("T", "(c^a c^-2)"),
        ];
        let group = named.iter().fold(group.to_string(), |all, (name, value)| {
            all.replace(name, value)
        });
        let script =
            format!("group G = {group}\ncheck a = b^2\norder G\nsolve a^x = b\nconjugate a to b^2");
        let found = lines(&["--timeout=0.3"], &script);
        assert_eq!(found.len(), 4);
        let right = [
            ("value", true.into()),
            ("value", "1".into()),
            ("status", "sat".into()),
            ("status", "sat".into()),
        ];
        for (answer, (field, value)) in found.iter().zip::<[(_, Value); 4]>(right) {
            assert!(
                answer[field] == value || answer["status"] == "unknown",
                "{group}: {answer}"
            );
        }
    }
}

/// Higman's group is infinite, and has no finite quotient.
#[test]
fn without_a_finite_quotient_answers_are_right_or_unknown() {
    let script = "group G = <a, b, c, d | a^b = a^2, b^c = b^2, c^d = c^2, d^a = d^2>
        check a^(b^3) = a^8
        solve a^x = a^(b^2)
        conjugate a to a^4
        group H = subgroup(G) { p = a^2, q = b, r = c, s = d }
        member a in H
        index H
        use G
        check a = 1";
    let output = run(&[], script);
    expect![[r#"
        true
        x = 4
        b^2
        q p q^-1
        1
        unknown: completion found no derivation, and no finite action tells the words apart; `--timeout SECONDS` searches for that long
    "#]].assert_eq(&output.out);
    assert!(output.err.contains("its promise is `none`"));
    let open = "check a c = c a\norder G\norder a\nsolve a^x = b\nconjugate a to b\ncount a^x = c where x < 3";
    let found = lines(
        &["--timeout=0.1"],
        &format!("{}\n{open}", script.lines().next().unwrap()),
    );
    assert_eq!(
        Vec::from_iter(found.iter().map(|answer| &answer["status"])),
        ["unknown"; 6]
    );
}

#[test]
fn a_knot_group_and_a_nilpotent_group_are_taken_as_they_are() {
    let output = run(
        &[],
        "group K = <a, b | a^3 b a^-1 b^-2 a^-1 b>
        check a b = b a
        check b a^3 b = a b^2 a
        order K
        order [a, b]
        solve (a b)^x b^y = a b a b^2 a^-1 b a^3 b a^-1
        conjugate a b^2 to b a b
        conjugate [a, b] to [b, a]
        group U = <a, b | [[[a, b], a], a], [[[a, b], a], b], [[[a, b], b], a], [[[a, b], b], b]>
        check [[a, b], a] = 1
        group N = <a, b, c, d, z | [a, b] = z, [c, d] = z, [a, c], [a, d], [b, c], [b, d], [a, z], [b, z], [c, z], [d, z]>
        reduce (b a d c)^3
        group R = <a, b, c, x, y, z | [a, b] = x, [a, c] = y, [b, c] = z, [a, x], [b, x], [c, x], [a, y], [b, y], [c, y], [a, z], [b, z], [c, z]>
        reduce (c b a)^2",
    );
    expect![[r#"
        false
        true
        infinite
        infinite
        x = 2, y = 3
        b^-1
        not conjugate
        false
        a^3 b^3 c^3 d^3 z^-12
        a^2 b^2 c^2 x^-3 y^-3 z^-3
    "#]]
    .assert_eq(&output.out);
    assert_eq!(output.err.matches("`manifold(").count(), 1);
    assert_eq!(
        output.err.matches("its promise is `word problem`").count(),
        1
    );
}
