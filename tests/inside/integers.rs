//! The integer side against exhaustive search in a box.

use std::collections::BTreeSet;

use fastrand::Rng;
use knap::inside::Budget;
use knap::inside::integers::{
    Form, Int, Lattice, LinearSets, Optimum, Polyhedron, Range, Unknown, Vector, barvinok,
    count_union, dot, find_point, linear_sets, minimize, simplify_union, small_point, smith_form,
    staircase,
};

fn vector(values: &[i64]) -> Vector {
    values.iter().map(|&a| a.into()).collect()
}

fn grid(n: usize, low: i64, high: i64) -> Vec<Vector> {
    (0..n).fold(vec![Vec::new()], |points, _| {
        points
            .iter()
            .flat_map(|p| (low..=high).map(move |a| [p.clone(), vec![a.into()]].concat()))
            .collect()
    })
}

fn random_form(rng: &mut Rng, n: usize, size: i64) -> Form {
    let coefficients: Vec<i64> = (0..n).map(|_| rng.i64(-size..=size)).collect();
    Form::from_coefficients(&vector(&coefficients), rng.i64(-2 * size..=3 * size).into())
}

fn cube(n: usize, range: &Range) -> Vec<(Form, Range)> {
    (0..n)
        .map(|i| (Form::unknown(Unknown(i)), range.clone()))
        .collect()
}

/// A lattice, and the equations and congruences that define it.
fn random_lattice(rng: &mut Rng, n: usize) -> Option<(Lattice, Vec<(Form, Int)>)> {
    let mut lattice = Lattice::whole(n);
    let mut rules = Vec::new();
    for _ in 0..rng.usize(0..3) {
        let form = random_form(rng, n, 4);
        let modulus = Int::from([0, 0, 2, 3, 6][rng.usize(..5)]);
        lattice = lattice
            .restrict(&form, &modulus, &Budget::default())
            .unwrap()?;
        rules.push((form, modulus));
    }
    Some((lattice.canonical(&Budget::default()).unwrap(), rules))
}

fn obeys(rules: &[(Form, Int)], point: &[Int]) -> bool {
    rules
        .iter()
        .all(|(form, modulus)| modulus.divides(&form.at(point)))
}

#[test]
fn arithmetic_agrees_with_big_integers_around_the_inline_limits() {
    use num_bigint::BigInt;
    use num_integer::Integer;
    let edges = [0u32, 1, 31, 63, 64, 126, 127, 128, 200].map(|bits| BigInt::from(1) << bits);
    let values: Vec<BigInt> = edges
        .iter()
        .flat_map(|e| (-1..=1).flat_map(move |d: i32| [e + d, -(e + d)]))
        .collect();
    for (a, b) in values
        .iter()
        .flat_map(|a| values.iter().map(move |b| (a, b)))
    {
        let x = Int::from(a.clone());
        let y = Int::from(b.clone());
        assert_eq!(
            [&x + &y, &x - &y, &x * &y, x.gcd(&y)],
            [a + b, a - b, a * b, a.gcd(b)].map(Int::from)
        );
        assert_eq!(x.cmp(&y), a.cmp(b));
        if !y.is_zero() {
            assert_eq!(
                [x.div_floor(&y), x.modulo(&y)],
                [a.div_floor(b), a.mod_floor(b)].map(Int::from)
            );
        }
    }
}

#[test]
fn long_greatest_common_divisors() {
    use num_integer::Integer;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let [a, b, c] = [0; 3].map(|_| {
            (0..rng.usize(1..20)).fold(Int::ONE, |n, _| n * Int::from(rng.u64(1..)) + Int::ONE)
        });
        let a = a * &c;
        let b = b * c;
        assert_eq!(a.gcd(&b), a.big().gcd(&b.big()).into());
    }
}

#[test]
fn dense_subset_sums_in_many_dimensions_are_found() {
    let budget = &Budget::default();
    for (n, top) in [(40, 100), (90, 100_000)] {
        let rng = &mut Rng::with_seed(n as u64);
        let weights: Vec<i64> = (0..n).map(|_| rng.i64(1..top)).collect();
        let form = Form::from_coefficients(
            &vector(&weights),
            (-weights.iter().filter(|_| rng.bool()).sum::<i64>()).into(),
        );
        let lattice = Lattice::whole(n)
            .restrict(&form, &Int::ZERO, budget)
            .unwrap()
            .unwrap();
        let region = Polyhedron::new(n, cube(n, &Range::between(Int::ZERO, Int::ONE))).unwrap();
        let point = find_point(&lattice, &region, budget).unwrap().unwrap();
        assert!(form.at(&point).is_zero() && point.iter().all(|x| x.is_zero() || x.is_one()));
    }
}

#[test]
fn points_optima_and_counts_match_exhaustive_search() {
    let budget = &Budget::default();
    for seed in 0..1500 {
        let rng = &mut Rng::with_seed(seed);
        let n = rng.usize(1..=4);
        let families: Vec<_> = (0..rng.usize(1..4))
            .filter_map(|_| random_lattice(rng, n))
            .collect();
        let mut conditions = cube(n, &Range::between((-2).into(), 4.into()));
        conditions.extend((0..rng.usize(0..3)).map(|_| (random_form(rng, n, 5), Range::NATURAL)));
        let inside = |p: &Vector| {
            conditions
                .iter()
                .all(|(form, range)| range.contains(&form.at(p)))
        };
        let points: Vec<Vector> = grid(n, -2, 4).into_iter().filter(inside).collect();
        let Some(region) = Polyhedron::new(n, conditions) else {
            assert!(points.is_empty());
            continue;
        };
        let objective = random_form(rng, n, 5);
        for (lattice, rules) in &families {
            let inside: Vec<&Vector> = points.iter().filter(|p| obeys(rules, p)).collect();
            let small = small_point(lattice, &region, budget).unwrap();
            assert_eq!(
                small.as_ref().map(|p| inside.contains(&p)),
                (!inside.is_empty()).then_some(true),
                "{seed}"
            );
            let least = match minimize(lattice, &region, &objective, budget).unwrap() {
                Optimum::At(point) => Some(objective.at(&point)),
                _ => None,
            };
            assert_eq!(
                least,
                inside.iter().map(|p| objective.at(p)).min(),
                "{seed}"
            );
            if let Some(inner) = region
                .pull_back(lattice)
                .filter(|inner| inner.dimension > 0 && seed % 8 == 0)
            {
                assert_eq!(
                    barvinok::count(&inner, budget).unwrap(),
                    inside.len().into(),
                    "{seed}"
                );
            }
        }
        let lattices: Vec<Lattice> = families
            .iter()
            .map(|(lattice, _)| lattice.clone())
            .collect();
        let in_union = |p: &Vector| families.iter().any(|(_, rules)| obeys(rules, p));
        let expected = points.iter().filter(|p| in_union(p)).count();
        assert_eq!(
            count_union(&lattices, &region, budget).unwrap(),
            Some(expected.into()),
            "{seed}"
        );
        let simple = simplify_union(lattices, budget).unwrap();
        assert!(
            points
                .iter()
                .all(|p| in_union(p) == simple.iter().any(|l| l.contains_point(p))),
            "{seed}"
        );
    }
}

#[test]
fn linear_sets_generate_exactly_the_points() {
    let budget = &Budget::default();
    for seed in 0..400 {
        let rng = &mut Rng::with_seed(seed);
        let n = rng.usize(1..=3);
        let Some((lattice, rules)) = random_lattice(rng, n) else {
            continue;
        };
        let mut conditions = cube(n, &Range::NATURAL);
        conditions.extend((0..rng.usize(0..2)).map(|_| (random_form(rng, n, 2), Range::NATURAL)));
        let Some(region) = Polyhedron::new(n, conditions) else {
            continue;
        };
        let sets = linear_sets(&lattice, &region, budget).unwrap();
        let fits = |p: &Vector| p.iter().all(|a| *a <= 9.into());
        let mut open: Vec<Vector> = sets.bases.iter().filter(|p| fits(p)).cloned().collect();
        let mut reached: BTreeSet<Vector> = open.iter().cloned().collect();
        while let Some(p) = open.pop() {
            let next = sets
                .period_vectors
                .iter()
                .map(|q| p.iter().zip(q).map(|(a, b)| a + b).collect::<Vector>());
            open.extend(next.filter(|q| fits(q) && reached.insert(q.clone())));
        }
        let expected = grid(n, 0, 9)
            .into_iter()
            .filter(|p| obeys(&rules, p) && region.contains(p));
        assert_eq!(reached, expected.collect(), "{seed}");
        if let Some(inner) = region
            .pull_back(&lattice)
            .filter(|_| !sets.bases.is_empty())
        {
            let LinearSets {
                bases,
                period_vectors,
            } = staircase::generators(&inner.slacks(), inner.dimension, budget).unwrap();
            assert_eq!(
                (bases.len(), period_vectors.len()),
                (sets.bases.len(), sets.period_vectors.len()),
                "{seed}"
            );
        }
    }
}

#[test]
fn the_ball_loses_no_subset_sum() {
    let budget = &Budget::default();
    for seed in 0..60 {
        let rng = &mut Rng::with_seed(seed);
        let n = rng.usize(12..=15);
        let top = [9, 300, 20_000][seed as usize % 3];
        let weights: Vec<i64> = (0..n).map(|_| rng.i64(1..top)).collect();
        let target = weights.iter().sum::<i64>() / 2;
        let sum = |subset: &u32| {
            (0..n)
                .filter(|i| subset >> i & 1 == 1)
                .map(|i| weights[i])
                .sum::<i64>()
        };
        let expected = (0..1 << n).filter(|subset| sum(subset) == target).count();
        let form = Form::from_coefficients(&vector(&weights), (-target).into());
        let lattice = Lattice::whole(n)
            .restrict(&form, &Int::ZERO, budget)
            .unwrap()
            .unwrap();
        let region = Polyhedron::new(n, cube(n, &Range::between(Int::ZERO, Int::ONE))).unwrap();
        assert_eq!(
            find_point(&lattice, &region, budget).unwrap().is_some(),
            expected > 0,
            "{seed}"
        );
        let counted = count_union(&[lattice.canonical(budget).unwrap()], &region, budget).unwrap();
        assert_eq!(counted, Some(expected.into()), "{seed}");
    }
}

#[test]
fn an_endless_thin_prism_without_points_is_refuted() {
    // A triangle between the lattice points of the plane, swept along (1, 1, 1).
    let side = |a: i64, b: i64, c: i64| {
        (
            Form::from_coefficients(&vector(&[a, b, -a - b]), c.into()),
            Range::NATURAL,
        )
    };
    let prism = Polyhedron::new(3, [side(5, -1, -1), side(-1, 5, -1), side(-3, -4, 2)]).unwrap();
    let budget = &Budget::default();
    assert!(prism.feasible_simplex(budget).unwrap().is_some());
    assert_eq!(
        find_point(&Lattice::whole(3), &prism, budget).unwrap(),
        None
    );
}

#[test]
fn characters_cut_out_the_span() {
    let budget = &Budget::default();
    for seed in 0..200 {
        let rng = &mut Rng::with_seed(seed);
        let rows: Vec<Vector> = (0..rng.usize(0..4))
            .map(|_| random_form(rng, 3, 3).coefficients(3))
            .collect();
        let span = Lattice::spanned(vector(&[0, 0, 0]), rows.clone(), budget).unwrap();
        let characters = smith_form(rows, 3, budget).unwrap();
        for p in grid(3, -3, 3) {
            assert_eq!(
                span.contains_point(&p),
                characters.iter().all(|(c, m)| m.divides(&dot(c, &p)))
            );
        }
    }
}
