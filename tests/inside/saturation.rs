//! The work of saturation, as the budget counts it.

use knap::inside::Budget;
use knap::inside::solver::{Nfa, Saturated};
use knap::inside::words::Letter;

/// The work for a loop of so many different letters, followed by a path that undoes it.
fn work(length: u32) -> u64 {
    let word: Vec<Letter> = (0..length).map(|g| Letter(2 * g)).collect();
    let inverse: Vec<Letter> = word.iter().rev().map(|letter| letter.inverse()).collect();
    let mut nfa = Nfa::default();
    let [start, end] = [nfa.state(), nfa.state()];
    nfa.path(start, &word, start);
    nfa.path(start, &inverse, end);
    let budget = &Budget::default();
    let mut saturated = Saturated::new(&nfa, 2 * word.len(), budget).unwrap();
    let around = saturated.around(start);
    assert!(saturated.contains(around, end));
    budget.work()
}

#[test]
fn a_longer_loop_takes_no_more_passes() {
    // A pass is quadratic in the length. With a pass for each letter this would be about 64.
    assert!(work(1000) < 20 * work(250));
}
