//! `index`, and `member` and `conjugate` where they are searched for. `bindings/gap/against.g` holds all
//! three against GAP.

use expect_test::expect;
use fastrand::Rng;

use crate::common::raag::{Raag, Word, generator, inverse, spell};
use crate::program::{answers, check};

fn shuffled(rng: &mut Rng, degree: usize) -> Vec<usize> {
    let mut points = Vec::from_iter(0..degree);
    rng.shuffle(&mut points);
    points
}

/// The size of the orbit of 0, and Schreier's generators of its stabiliser.
fn stabiliser(images: &[Vec<usize>]) -> (usize, Vec<Word>) {
    let (mut orbit, mut loops): (Vec<(usize, Word)>, Vec<Word>) =
        (vec![(0, Vec::new())], Vec::new());
    let mut done = 0;
    while let Some((point, way)) = orbit.get(done).cloned() {
        for (image, x) in images.iter().zip(1..) {
            let (to, way) = (image[point], [&way[..], &[x]].concat());
            match orbit.iter().find(|visited| visited.0 == to) {
                Some((_, other)) => loops.push([way, inverse(other)].concat()),
                None => orbit.push((to, way)),
            }
        }
        done += 1;
    }
    (orbit.len(), loops)
}

/// The script that asks for the index in `G` of the conjugate of a subgroup.
fn index_of(words: &[Word], by: &str) -> String {
    let named = words
        .iter()
        .zip(1..)
        .map(|(word, i)| format!("p{i} = ({})^({by})", spell(word)));
    format!(
        "group H = subgroup(G) {{ {} }}\nindex H\n",
        Vec::from_iter(named).join(", ")
    )
}

/// The stabiliser of a point has the index of the orbit. Without one of its free generators it has
/// infinite index.
#[test]
fn the_stabilisers_of_a_free_group_have_the_index_of_their_orbit() {
    for seed in 0..20 {
        let rng = &mut Rng::with_seed(seed);
        let degree = rng.usize(2..12);
        let (orbit, loops) = stabiliser(&[(); 2].map(|()| shuffled(rng, degree)));
        let by = spell(&Raag::free().word(rng, 1..=4));
        let found = answers(
            &[],
            &format!(
                "group G = free(a, b)\n{}{}",
                index_of(&loops, &by),
                index_of(&loops[1..], &by)
            ),
        );
        assert_eq!(
            [&found[0]["value"], &found[1]["value"]],
            [&orbit.to_string(), "infinite"]
        );
    }
}

/// Involutions have one column in a table of cosets, and other generators have two. The relators
/// here hold in a random action, so a stabiliser still has the index of its orbit.
#[test]
fn involutions_may_stand_anywhere_among_the_generators() {
    for seed in 0..8 {
        let rng = &mut Rng::with_seed(seed);
        let degree = rng.usize(5..10);
        let mut images = [(); 3].map(|()| shuffled(rng, degree));
        let mut relators = Vec::new();
        for x in (1..=3).filter(|x| seed >> (x - 1) & 1 == 1) {
            let image = &mut images[generator(x)];
            for pair in image.clone().chunks(2) {
                let (one, other) = (pair[0], pair[pair.len() - 1]);
                (image[one], image[other]) = (other, one);
            }
            relators.push(spell(&[if rng.bool() { x } else { -x }; 2]));
        }
        for word in [&[1, 2][..], &[2, 3], &[1, 3, 3, 2], &[1, 2, 3]] {
            let moved = |point, times| {
                let letters = word.repeat(times).into_iter();
                letters.fold(point, |at: usize, x| images[generator(x)][at])
            };
            let order = (1..).find(|&n| (0..degree).all(|point| moved(point, n) == point));
            relators.push(format!("({})^{}", spell(word), order.unwrap()));
        }
        let (orbit, loops) = stabiliser(&images);
        let script = format!(
            "group G = <a, b, c | {}>\n{}",
            relators.join(", "),
            index_of(&loops, "a b^-1 c^-1")
        );
        assert_eq!(
            answers(&[], &script)[0]["value"],
            orbit.to_string(),
            "{script}"
        );
    }
}

#[test]
fn indices_in_every_kind_of_group() {
    check(
        "group A = abelian(a, b, c)
        group H = subgroup(A) { p = a^(10^20) b, q = b^3, r = c^2 a }
        index H
        group K = subgroup(A) { u = a^(2 * 10^20) b^2, v = b^3, w = c^2 a }
        index K in H
        group G = SL(2, Z)
        group Sanov = matrices(A = [[1, 2], [0, 1]], B = [[1, 0], [2, 1]])
        index Sanov in G
        group Thin = matrices(C = [[1, 4], [0, 1]], D = [[1, 0], [4, 1]])
        index Thin in Sanov
        group S = perm(r = (1,2,3,4,5,6,7,8,9,10,11,12), s = (1,2))
        group M = perm(x = (1,2,3,4,5,6,7,8,9,10,11), y = (3,7,11,8)(4,10,5,6))
        index M in S
        group E = coxeter(\"E8\")
        group P = subgroup(E) { p1 = s1, p2 = s2, p3 = s3, p4 = s4, p5 = s5, p6 = s6, p7 = s7 }
        index P
        group W = coxeter(a, b, c) [3, 7]
        group Axis = subgroup(W) { p = a b c }
        index Axis
        group V = extension(A, s) { s^2, a^s = b, c^s = c^-1 }
        index A in V
        group B = braid(4)
        group Mixed = subgroup(B) { p = s1^2, q = s2, r = s3 }
        index Mixed
        group L = GL(3, Z)
        group Even = subgroup(L) { p = e12, q = e21, r = e23, s = e13, t = e32^2, u = e31^2, v = d }
        index Even
        group Picard = matrices(s = [[0, -1], [1, 0]], t = [[1, 1], [0, 1]], u = [[1, i], [0, 1]])
        group Level = subgroup(Picard) { p = t, q = u, r = (t^2)^s, v = (t u)^s }
        index Level
        group Q = GL(3, 101)
        group R = subgroup(Q) { p = e12, q = e21 }
        index R
        order R",
        expect![[r#"
            600000000000000000000
            2
            12
            infinite
            60480
            240
            infinite
            2
            4
            7
            3
            1051009030000
            1030200
        "#]],
    );
}

#[test]
fn members_and_conjugators_without_free_labels() {
    check(
        "group W = coxeter(a, b, c) [3, 7]
        conjugate a b c to c a b
        conjugate b c to (b c)^2
        group C = subgroup(W) { p = a b c }
        member (b c a)^(10^20) in C
        member a (b c a)^(10^20) a in C
        group G = direct(free(a, b), free(c, d))
        group H = subgroup(G) { p = a c, q = b d, r = [a, b] }
        member [a^2, b] in H
        member a in H
        group T = <a, b | [a, b]^2>
        conjugate [a, b] to [b, a]
        conjugate a b to a b^-1
        group P = matrices(s = [[0, -1], [1, 0]], t = [[1, 1], [0, 1]], u = [[1, i], [0, 1]])
        member [[1 + i, i], [1, 1]] in P
        member [[1, 1/2], [0, 1]] in P
        member [[i, 0], [0, 1]] in P
        conjugate t to t^2",
        expect![[r#"
            c
            not conjugate
            not a member
            p^100000000000000000000
            p^-1 r p r
            not a member
            1
            not conjugate
            t u s t
            not a member
            not a member
            not conjugate
        "#]],
    );
}

#[test]
fn a_subgroup_of_a_matrix_group_takes_matrices_as_words() {
    check(
        "group G = SL(2, Z)
        group H = subgroup(G) { A = [[1, 2], [0, 1]], B = [[1, 0], [2, 1]] }
        reduce [[5, 2], [2, 1]]
        solve A^x = [[1, 3], [0, 1]]
        member [[1, 3], [0, 1]] in H
        member -A in H
        group K = subgroup(H) { C = [[1, 4], [0, 1]], D = B }
        conjugate [[1, 4], [0, 1]] to C^D
        group S = SL(3, Z)
        reduce [[2, 1, 1], [1, 1, 0], [1, 1, 1]]
        group P = subgroup(S) { A = [[1, 2, 0], [0, 1, 0], [0, 0, 1]], B = [[0, 0, 1], [1, 0, 0], [0, 1, 0]] }
        member [[1, 0, 4], [0, 1, 0], [0, 0, 1]] in P
        member [[1, 0, 1], [0, 1, 0], [0, 0, 1]] in P
        member [[2, 0, 1], [0, 1, 0], [0, 0, 1]] in P
        solve A^x = [[1, 8, 0], [0, 1, 0], [0, 0, 1]]",
        expect![[r#"
            A B
            no solution
            not a member
            not a member
            D
            e13 e32 e21
            B A B^-1 A^-1 B A^-1 B^-1 A
            not a member
            not a member
            x = 4
        "#]],
    );
}

/// Each word is substituted back, so all that can go wrong is a refusal.
#[test]
fn every_invertible_matrix_has_its_word_in_the_general_linear_group() {
    let rng = &mut Rng::with_seed(0);
    for (ring, modulus) in [("Z", 0), ("101", 101)] {
        let mut script = format!("group G = GL(4, {ring})\n");
        for _ in 0..20 {
            let mut rows =
                Vec::from_iter((0..4).map(|i| Vec::from_iter((0..4).map(|j| i64::from(i == j)))));
            rows[0][0] = if modulus > 0 { rng.i64(1..modulus) } else { -1 };
            for _ in 0..12 {
                let (i, j, times) = (rng.usize(..4), rng.usize(1..4), rng.i64(-3..4));
                rows.swap(i, j);
                rows[i] = (0..4)
                    .map(|k| rows[i][k] + times * rows[(i + j) % 4][k])
                    .collect();
            }
            script += &format!("member {rows:?} in G\n");
        }
        assert!(
            answers(&[], &script)
                .iter()
                .all(|answer| answer["status"] == "sat"),
            "{script}"
        );
    }
}
