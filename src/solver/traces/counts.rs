//! Letter counts: where only one path is left, each generator's exponents must add up to zero.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::automaton::{Automaton, Step};
use super::stack::{Block, Stack};
use crate::budget::Halting;
use crate::integers::Int;
use crate::solver::case::{Case, Origin};
use crate::solver::exponent::Exponent;
use crate::words::{Generator, Trace, Traces};

/// For each node, whether exactly one path leads from it to the end.
pub fn forced_nodes(automaton: &Automaton) -> Vec<bool> {
    let mut forced = vec![true; automaton.nodes.len()];
    for (i, node) in automaton.nodes.iter().enumerate().rev().skip(1) {
        let only_exit =
            |step: &Step| matches!(step.exits.as_slice(), [exit] if forced[exit.target]);
        forced[i] = matches!(node.steps.as_slice(), [step] if only_exit(step));
    }
    forced
}

/// Narrows the case at a forced node. `false` says that nothing is left.
pub fn balance(
    automaton: &Automaton,
    mut node: usize,
    stack: &Stack,
    case: &mut Rc<Case>,
    traces: &mut Traces,
) -> Halting<bool> {
    let budget = traces.budget;
    let once = Exponent::constant(Int::ONE);
    let mut sums = BTreeMap::<Generator, Exponent>::new();
    let mut add = |trace: &Trace, exponent: &Exponent| -> Halting<()> {
        for (letter, count) in traces.letter_counts(trace)? {
            let sum = sums
                .entry(letter.generator())
                .or_insert_with(|| Exponent::constant(Int::ZERO));
            budget.spend(10 + 2 * sum.numerator.terms().len())?;
            *sum = sum.combine(
                &Int::ONE,
                &if letter.is_inverse() { -count } else { count },
                exponent,
            );
        }
        Ok(())
    };
    for block in stack
        .blocks
        .iter()
        .filter(|block| matches!(block, Block::Constant(_)))
    {
        add(block.trace(), &once)?;
    }
    for power in stack.powers() {
        add(&power.period, &power.exponent)?;
    }
    while let Some(step) = automaton.nodes[node].steps.first() {
        let exit = &step.exits[0];
        let rounds = Exponent::new(step.guard(exit), step.modulus.into());
        for constant in [&step.before, &exit.after] {
            add(constant, &once)?;
        }
        for period in &step.periods {
            add(period, &rounds)?;
        }
        node = exit.target;
    }
    for sum in sums.values() {
        if !Case::divide(case, &sum.numerator, &Int::ZERO, Origin::Counts, budget)? {
            return Ok(false);
        }
    }
    Ok(true)
}
