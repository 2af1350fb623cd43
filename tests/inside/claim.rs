//! The checks of an answer can fail.

use knap::inside::groups::right_angled_artin_group;
use knap::inside::integers::{
    Condition, Family, Form, Int, Lattice, LinearSets, Range, Unknown, Vector,
};
use knap::inside::words::{Generator, Graph, Word};
use knap::inside::{Budget, Claim, Halting};

fn point(x: i64, y: i64) -> Vector {
    vec![x.into(), y.into()]
}

fn family(base: Vector, directions: Vec<Vector>, few_points: Option<Vec<Vector>>) -> Family {
    Family {
        lattice: Lattice::new(base, directions),
        conditions: Vec::new(),
        excluded: Vec::new(),
        avoided: Vec::new(),
        few_points,
    }
}

/// Puts a question to the claim that `[a^x, b^y] = 1` with `x >= 0`, in the free group.
fn holds(question: impl FnOnce(&mut Claim) -> Halting<bool>) -> bool {
    let Ok(group) = right_angled_artin_group(vec![Generator(0), Generator(1)], Graph::new(2, []))
    else {
        panic!()
    };
    let [a, b] = [0, 1].map(|g| Word::generator(Generator(g)));
    let words = |point: &[Int]| vec![a.pow(&point[0]).commutator(&b.pow(&point[1]))];
    let conditions = [Condition::Within(Form::unknown(Unknown(0)), Range::NATURAL)];
    question(&mut Claim::new(
        &group,
        &words,
        &conditions,
        &Budget::default(),
    ))
    .unwrap()
}

#[test]
fn false_points_are_refused() {
    let points = [
        point(3, 0),
        point(-3, 0),
        point(1, 1),
        point(1 << 60, 1 << 60),
        point(1 << 60, 0),
    ];
    assert_eq!(
        points.map(|p| holds(|claim| claim.holds_at(&p))),
        [true, false, false, false, true]
    );
}

#[test]
fn false_families_are_refused() {
    let families = [
        family(point(1, 0), vec![point(-5, 0)], None),
        family(point(1, 0), vec![point(0, 1)], None),
        // The whole plane is right at its base and along each axis.
        family(point(0, 0), vec![point(1, 0), point(0, 1)], None),
        family(
            point(1, 0),
            vec![point(1, 0)],
            Some(vec![point(1, 0), point(-1, 0)]),
        ),
    ];
    assert_eq!(
        families.map(|f| holds(|claim| claim.holds_on_family(&f))),
        [true, false, false, false]
    );
}

#[test]
fn false_linear_sets_are_refused() {
    let verdict = |period_vectors| {
        let sets = LinearSets {
            bases: vec![point(0, 0)],
            period_vectors,
        };
        holds(|claim| claim.holds_on_sets(&sets))
    };
    assert!(verdict(vec![point(5, 0)]));
    assert!(!verdict(vec![point(-5, 0)]));
    assert!(!verdict(vec![point(1, 0), point(0, 1)]));
}
