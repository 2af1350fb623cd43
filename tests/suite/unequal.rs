//! Constraints with `!=`, against exhaustive search.

use expect_test::expect;
use fastrand::Rng;

use crate::common::equations::Equation;
use crate::common::raag::Raag;
use crate::oracle::{Point, grid, in_linear_sets, judge_families, solution};
use crate::program::{answers, check};

#[test]
fn every_query_respects_them() {
    let mut mattered = 0;
    let mut script = String::new();
    let mut cases = Vec::new();
    for seed in 0..250 {
        let rng = &mut Rng::with_seed(seed);
        let group = Raag::random(rng);
        let equation = Equation::tangled(rng, &group, 3, 4).plant(&[0; 3].map(|_| rng.i64(0..=1)));
        let holes: Vec<[i64; 4]> = (0..rng.usize(1..4))
            .map(|_| [0; 4].map(|_| rng.i64(-1..=1)))
            .collect();
        let constraints: Vec<String> = holes
            .iter()
            .map(|[a, b, c, d]| format!("{a}x0 {b:+}x1 {c:+}x2 != {d}"))
            .collect();
        let problem = format!("{} where {}", equation.text(), constraints.join(", "));
        let boxed = format!("{problem}, x0, x1, x2 in 0..4");
        script += &group.declaration();
        script += &format!("solutions {problem}\nsemilinear {problem}\nsolve {problem}\n");
        script += &format!("count {boxed}\nsolve {boxed} minimize x0 + x1 - x2\n");
        cases.push((group, equation, holes));
    }
    for ((group, equation, holes), replies) in cases.iter().zip(answers(&[], &script).chunks(5)) {
        let allowed = |p: &[i64]| {
            p.iter().all(|&x| x >= 0)
                && holes
                    .iter()
                    .all(|[a, b, c, d]| a * p[0] + b * p[1] + c * p[2] != *d)
        };
        let holds = |p: &[i64]| group.reduce(&equation.word_at(p)).is_empty();
        let all = grid(3, 0..=4);
        let points: Vec<&Point> = all.iter().filter(|p| allowed(p) && holds(p)).collect();
        assert_eq!(
            judge_families(&replies[0], &all, &allowed, &holds, &equation.text()),
            points.len()
        );
        assert!(
            all.iter()
                .all(|p| in_linear_sets(&replies[1], p) == points.contains(&p))
        );
        assert_eq!(replies[2]["status"], replies[0]["status"]);
        assert!(solution(&replies[2]).is_none_or(|p| allowed(&p) && holds(&p)));
        assert_eq!(replies[3]["count"], points.len().to_string());
        let least = points
            .iter()
            .map(|p| p[0] + p[1] - p[2])
            .min()
            .map(|n| n.to_string());
        assert_eq!(replies[4]["objective"].as_str(), least.as_deref());
        mattered += usize::from(
            !points.is_empty() && points.len() < all.iter().filter(|p| holds(p)).count(),
        );
    }
    assert!(mattered > 40, "{mattered}");
}

#[test]
fn families_show_them() {
    check(
        "group Z = free(a)
         solutions a^x = a^(2y) where x != 0
         solutions a^x = a^(2y) over Z where x ≠ 4, x != 3
         solve a^x = a^y over Z where x != y maximize x
         solve a^(x + y) = a^(y + x) where x != y maximize x
         count a^(x + y + z) = a^1000 where x != y, y != z, x != z",
        expect![[r#"
            x = 2 + 2k, y = 1 + k    for k >= 0
            x = 2k, y = k    for k in Z and k != 2
            no solution
            the objective is unbounded; one solution is x = 1, y = 0
            499998
        "#]],
    );
}
