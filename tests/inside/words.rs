//! Every compressed operation against explicit traces, and those against plain cancellation.

use fastrand::Rng;
use knap::inside::Budget;
use knap::inside::integers::Int;
use knap::inside::words::{
    Alphabet, CyclicForm, Generator, Graph, Letter, Spelling, Syllable, Traces, Word,
};

fn random_graph(rng: &mut Rng) -> Graph {
    let rank = rng.usize(1..=6);
    let density = rng.u8(0..=3);
    let pairs = (0..rank).flat_map(|a| (0..a).map(move |b| (a, b)));
    Graph::new(
        rank,
        pairs.filter(|_| rng.u8(0..4) < density).collect::<Vec<_>>(),
    )
}

/// A program whose rules often cancel against each other.
fn random_words(rng: &mut Rng, rank: usize) -> Vec<Word> {
    let mut words: Vec<Word> = (0..rank as u32)
        .map(|g| Word::generator(Generator(g)))
        .collect();
    while words.len() < rank + 14 {
        let [u, v] = [0; 2].map(|_| words[rng.usize(..words.len())].clone());
        let word = match rng.u8(0..6) {
            0 => u.pow(&rng.i32(-9..=9).into()),
            1 => u.conjugate(&v),
            2 => u.inverse().times(&v),
            _ => u.times(&v),
        };
        words.extend(Some(word).filter(|word| word.size() < 1500));
    }
    words
}

/// Reduces by the definition: delete a letter and its inverse if all between them commutes with it.
fn reduced_length(graph: &Graph, word: &[Syllable]) -> usize {
    let mut out: Vec<Letter> = Vec::new();
    for x in word.iter().flat_map(|s| s.letters()) {
        match out
            .iter()
            .rposition(|y| !graph.neighbours(x.generator()).contains(y.generator()))
        {
            Some(i) if out[i] == x.inverse() => drop(out.remove(i)),
            _ => out.push(x),
        }
    }
    out.len()
}

#[test]
fn compressed_operations_match_explicit_ones() {
    let budget = &Budget::default();
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let graph = random_graph(rng);
        let words = random_words(rng, graph.rank());
        let threshold = if seed % 4 == 0 { 6 } else { 0 };
        let mut short = Traces::new(graph.clone(), 1 << 20, budget);
        let mut long = Traces::new(graph.clone(), threshold, budget);
        for _ in 0..8 {
            let [u, v] = [0; 2].map(|_| &words[rng.usize(graph.rank()..words.len())]);
            let free: Alphabet = graph
                .vertices()
                .iter()
                .filter(|_| rng.u8(0..5) > 0)
                .collect();
            let n = Int::from(rng.i32(-20..=20));
            let [expected, actual] = [&mut short, &mut long].map(|traces| {
                let s = traces.evaluate(u).unwrap();
                let t = traces.evaluate(v).unwrap();
                let back = traces.inverse(&s).unwrap();
                let CyclicForm { conjugator, core } = traces.cyclic_form(&t).unwrap();
                let mut results = vec![
                    traces.product(&s, &t).unwrap(),
                    traces.power(&t, &n).unwrap(),
                    conjugator,
                ];
                results.extend([&s, &back].map(|left| traces.overlap(left, &t, &free).unwrap()));
                for period in traces.components(&core).unwrap() {
                    results.push(traces.overlap_before_power(&back, &period, &free).unwrap());
                    results.push(traces.overlap_after_power(&period, &back, &free).unwrap());
                    let [p, q] = [6, -4].map(|k| traces.core_power(&period, &k.into()).unwrap());
                    results.push(traces.common_root(&p, &q).unwrap().unwrap().root);
                }
                results.extend([s, back, core]);
                results
            });
            assert_eq!(expected.len(), actual.len());
            for (expected, actual) in expected.iter().zip(&actual) {
                let spelled = Word::from_syllables(long.spell(actual).unwrap());
                assert!(short.evaluate(&spelled).unwrap() == *expected, "{seed}");
                assert!(
                    long.evaluate(&spelled).unwrap() == *actual,
                    "equal traces must be equal as data: {seed}"
                );
                assert_eq!(
                    (expected.length(), expected.alphabet()),
                    (actual.length(), actual.alphabet())
                );
                assert_eq!(
                    short.letter_counts(expected).unwrap(),
                    long.letter_counts(actual).unwrap()
                );
            }
            let product = u.times(v).spell(budget).unwrap();
            assert_eq!(
                *expected[0].length(),
                reduced_length(&graph, &product).into(),
                "{seed}"
            );
        }
    }
}

#[test]
fn overlap_with_a_power_is_overlap_with_enough_periods() {
    let budget = &Budget::default();
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let mut traces = Traces::new(random_graph(rng), 1 << 20, budget);
        let words = random_words(rng, traces.graph.rank());
        let all = traces.graph.vertices().clone();
        let t = traces.evaluate(&words[words.len() - 2]).unwrap();
        let core = traces.cyclic_form(&t).unwrap().core;
        for period in traces.components(&core).unwrap() {
            let noise = traces.evaluate(&words[words.len() - 1]).unwrap();
            let run = traces.core_power(&period, &rng.i32(-40..0).into()).unwrap();
            let s = traces.product(&noise, &run).unwrap();
            let enough = traces
                .core_power(
                    &period,
                    &(s.length().div_floor(period.length()) + Int::from(8)),
                )
                .unwrap();
            assert!(
                traces.overlap_before_power(&s, &period, &all).unwrap()
                    == traces.overlap(&s, &enough, &all).unwrap()
            );
        }
    }
}

#[test]
fn huge_powers_add_up_and_are_spelled_back() {
    let budget = &Budget::default();
    for seed in 0..120 {
        let rng = &mut Rng::with_seed(seed);
        let mut traces = Traces::new(
            random_graph(rng),
            if seed % 2 == 0 { 0 } else { 200 },
            budget,
        );
        let u = random_words(rng, traces.graph.rank()).swap_remove(traces.graph.rank() + 5);
        let [m, n] = [0; 2].map(|_| Int::from(10).pow(rng.u32(1..60)) + Int::from(rng.u32(0..9)));
        let apart = u.pow(&m).times(&u.pow(&-&n));
        let together = u.pow(&(m - n));
        let value = traces.evaluate(&together).unwrap();
        assert!(traces.evaluate(&apart).unwrap() == value, "{seed}");
        match traces.spelling(&value).unwrap() {
            Spelling::Full(phrase) => {
                assert!(traces.evaluate(&phrase.word()).unwrap() == value, "{seed}")
            }
            Spelling::Abridged(..) => assert!(u.size() > 40, "{seed}"),
        }
    }
}

/// Random substitutions, so that seams recur. The halves of a cut are joined once by remembered
/// seams, and once by a cancelling product, which uses none.
#[test]
fn remembered_seams_give_the_one_parse() {
    let budget = &Budget::default();
    for seed in 0..30 {
        let rng = &mut Rng::with_seed(seed);
        let mut traces = Traces::new(Graph::new(4, []), 0, budget);
        let letter = |traces: &mut Traces, g| traces.letter(Generator(g).letter()).unwrap();
        let mut words = [0, 1, 2].map(|g| letter(&mut traces, g));
        let spacer = letter(&mut traces, 3);
        let spacer_back = traces.inverse(&spacer).unwrap();
        let rules = [0; 3].map(|_| Vec::from_iter((0..rng.usize(2..5)).map(|_| rng.usize(..3))));
        for _ in 0..150 {
            words = rules.each_ref().map(|rule| {
                let mut joined = words[rule[0]].clone();
                for &i in &rule[1..] {
                    let left = traces.product(&joined, &spacer).unwrap();
                    let right = traces.product(&spacer_back, &words[i]).unwrap();
                    joined = traces.product(&joined, &words[i]).unwrap();
                    assert!(joined == traces.product(&left, &right).unwrap(), "{seed}");
                }
                joined
            });
        }
        assert!(words[0].length().bits() >= 150);
    }
}

#[test]
fn a_recurring_seam_is_parsed_once() {
    let work_for = |rules| {
        let budget = &Budget::default();
        let mut words = [0, 1].map(|g| Word::generator(Generator(g)));
        for _ in 0..rules {
            words = [words[0].times(&words[1]), words[0].clone()];
        }
        let mut traces = Traces::new(Graph::new(2, []), 0, budget);
        traces.evaluate(&words[0]).unwrap();
        budget.work()
    };
    // Parsing each seam from its letters up would take over four times the work.
    assert!(work_for(1_200) < 3 * work_for(600));
}

#[test]
fn a_deep_program_is_evaluated_and_dropped_without_recursion() {
    let [a, b] = [0, 1].map(|g| Word::generator(Generator(g)));
    let deep = (0..200_000).fold(Word::empty(), |word, _| {
        Word::product([a.clone(), word, b.clone(), a.clone()])
    });
    let budget = &Budget::default();
    assert_eq!(
        *Traces::new(Graph::new(2, []), 200, budget)
            .evaluate(&deep)
            .unwrap()
            .length(),
        600_000.into()
    );
    assert_eq!(
        deep.exponent_sums(budget).unwrap(),
        [
            (Generator(0), 400_000.into()),
            (Generator(1), 200_000.into())
        ]
    );
}

#[test]
fn cancelling_rules_keeps_the_free_word() {
    let budget = &Budget::default();
    let mut shortened = 0;
    for seed in 0..500 {
        let rng = &mut Rng::with_seed(seed);
        let words = random_words(rng, 3);
        let word = Word::product(
            (0..4).map(|_| words[rng.usize(10..words.len())].pow(&rng.i32(-2..=2).into())),
        );
        if let Some(short) = word
            .cancelled_to(word.size().saturating_sub(1), budget)
            .unwrap()
        {
            assert_eq!(short.spell(budget), word.spell(budget), "{seed}");
            shortened += usize::from(short.size() < word.size());
        }
    }
    assert!(shortened > 30, "{shortened}");
}
