//! Small roots against their known numbers, and the walls and power words against the small roots.

use fastrand::Rng;
use knap::inside::groups::finite_group;
use knap::inside::groups::group_on_walls;
use knap::inside::groups::relators_of;
use knap::inside::groups::{CoxeterSystem, CoxeterType, Diagram, WordProblem, sheet_bound};
use knap::inside::integers::Int;
use knap::inside::words::{Generator, PowerWord, Rewriting, Syllable, Word};
use knap::inside::{Budget, limits};

fn system(diagram: Diagram) -> CoxeterSystem {
    CoxeterSystem::new(
        (0..diagram.rank() as u32).map(Generator).collect(),
        diagram,
        &Budget::default(),
    )
    .unwrap()
}

fn named(name: &str) -> CoxeterSystem {
    system(CoxeterType::parse(name).unwrap().diagram().unwrap())
}

fn random_system(rng: &mut Rng) -> CoxeterSystem {
    let mut diagram = Diagram::new(rng.usize(2..=6)).unwrap();
    for (s, t) in diagram.pairs() {
        let orders: &[u32] = if s + 1 == t {
            &[3, 3, 3, 4, 5, 6, 7, 0]
        } else {
            &[2, 2, 2, 2, 2, 3, 4, 0]
        };
        diagram.join(
            s,
            t,
            Some(orders[rng.usize(..orders.len())]).filter(|&order| order > 0),
        );
    }
    system(diagram)
}

fn random_word(rng: &mut Rng, system: &CoxeterSystem, length: usize) -> Word {
    Word::from_syllables(
        (0..length).map(|_| system.generators[rng.usize(..system.generators.len())].pow(1)),
    )
}

fn shortlex(system: &CoxeterSystem, word: &Word) -> Vec<Syllable> {
    let budget = &Budget::default();
    system
        .shortlex(&word.spell(budget).unwrap(), budget)
        .unwrap()
}

/// In a finite group they are the reflections, and in an affine one twice those of its linear part.
#[test]
fn small_roots_have_their_known_numbers() {
    let known = [
        ("A30", 465),
        ("B7", 49),
        ("D9", 72),
        ("E6", 36),
        ("E7", 63),
        ("E8", 120),
        ("F4", 24),
        ("G2", 6),
        ("H3", 15),
        ("H4", 60),
        ("I2(9973)", 9973),
        ("I2(10000)", 10_000),
        ("~A1", 2),
        ("~A5", 30),
        ("~B2", 8),
        ("~B4", 32),
        ("~C3", 18),
        ("~D4", 24),
        ("~D6", 60),
        ("~E6", 72),
        ("~E7", 126),
        ("~E8", 240),
        ("~F4", 48),
        ("~G2", 12),
        ("E10", 496),
    ];
    assert_eq!(
        known.map(|(name, _)| (name, named(name).roots.count())),
        known
    );
}

#[test]
fn types_are_recognised_in_any_order_and_have_their_sizes() {
    let rng = &mut Rng::with_seed(0);
    for name in [
        "A5", "B4", "D5", "E6", "F4", "G2", "H3", "H4", "I2(7)", "~A1", "~A4", "~B5", "~C4", "~D4",
        "~D7", "~E7", "~F4", "~G2",
    ] {
        let system = named(name);
        let mut nodes: Vec<usize> = (0..system.diagram.rank()).collect();
        rng.shuffle(&mut nodes);
        assert_eq!(
            CoxeterType::of(&system.diagram.restricted(&nodes))
                .unwrap()
                .to_string(),
            name
        );
        let budget = &Budget::default();
        if let Some(size) = system.size() {
            let group = group_on_walls(system);
            let enumerated = finite_group(
                group.generators().to_vec(),
                relators_of(&group, budget).unwrap(),
                limits::COSETS,
                budget,
            );
            assert!(
                enumerated.is_ok_and(|finite| *sheet_bound(&finite) == size),
                "{name}"
            );
        }
    }
    assert!(CoxeterType::of(&named("E10").diagram).is_none());
}

#[test]
fn a_label_has_the_coxeter_length() {
    let budget = &Budget::default();
    let mut tested = 0;
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let system = if seed % 10 == 0 {
            named(["~A3", "~C2", "~G2", "~B3", "E10"][rng.usize(..5)])
        } else {
            random_system(rng)
        };
        let words = [6, 30, 120].map(|length| random_word(rng, &system, length));
        let lengths = words
            .each_ref()
            .map(|word| Int::from(shortlex(&system, word).len()));
        if system.size().is_none() {
            let group = group_on_walls(system);
            assert_eq!(
                words.map(|word| WordProblem::new(&group, budget)
                    .label_length(&word)
                    .unwrap()),
                lengths,
                "{seed}"
            );
            tested += 1;
        }
    }
    assert!(tested > 200, "{tested}");
}

#[test]
fn power_words_and_orders_agree_with_words_written_out() {
    let budget = &Budget::default();
    let mut tally = [0; 2];
    for seed in 0..300 {
        let rng = &mut Rng::with_seed(seed);
        let system = random_system(rng);
        let [u, v, g] = [rng.usize(2..8), 3, 2].map(|length| random_word(rng, &system, length));
        let [m, n] = [0; 2].map(|_| Int::from(rng.i32(150..250)));
        let back = Word::from_syllables(shortlex(&system, &u.conjugate(&g))).pow(&-n);
        let word = Word::product([
            v.clone(),
            u.pow(&m),
            g,
            back,
            if rng.bool() { v.pow(&m) } else { v },
        ]);
        if let Some(reduced) = PowerWord::of(&word, &system as &dyn Rewriting, budget).unwrap() {
            let expected = shortlex(&system, &word);
            assert_eq!(reduced.length(), expected.len().into(), "{seed}");
            assert_eq!(
                shortlex(&system, &reduced.phrase(&system).word()),
                expected,
                "{seed}"
            );
            tally[0] += 1;
        }
        let order = (1..=84)
            .map(Int::from)
            .find(|n| shortlex(&system, &u.pow(n)).is_empty());
        assert_eq!(system.order_modulo(&u, budget).unwrap(), order, "{seed}");
        tally[1] += usize::from(order.is_none());
    }
    assert!(tally[0] > 280 && (50..250).contains(&tally[1]), "{tally:?}");
}
