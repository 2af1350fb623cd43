//! Membership for automata with any loops, in a finite or virtually free group.
//!
//! The automaton is read through a cover whose labels lie in a free group. A word is accepted exactly
//! if a path ends on the word's sheet, with the word's label.

use crate::budget::{Budget, Halting, Stop};
use crate::groups::{Covering, Group, Move, Orbit, Sheet, in_ambient, spell_in_full};
use crate::limits;
use crate::solver::{Link, run_in_free_group};
use crate::words::{Generator, Phrase, Spelling, Word, WordAutomaton, letters_of};

/// An accepting run whose label equals the word, as a word in the numbers of its transitions. The
/// group must be a model from `with_free_labels`.
pub fn rational_member(
    automaton: &WordAutomaton,
    word: &Word,
    group: &Group,
    budget: &Budget,
) -> Halting<Option<Word>> {
    if let Some(quotients) = group
        .quotients()
        .filter(|quotients| quotients.is_finite_and_faithful())
    {
        // The elements of a group of matrices modulo a number are its sheets.
        let quotient = quotients.generic_quotient();
        let value = |word: &Word| {
            quotient
                .value(&in_ambient(group, word, budget)?.1, budget)
                .map(|[matrix, _]| matrix)
        };
        let labels = automaton
            .transitions
            .iter()
            .map(|transition| value(&transition.label));
        let labels = labels.collect::<Halting<Vec<_>>>()?;
        let step = |at: &_, i: usize| {
            Ok((
                quotient.ring.product(at, &labels[i], budget)?,
                Word::empty(),
            ))
        };
        return accepted(
            automaton,
            [quotient.ring.one(), value(word)?],
            &Phrase::default(),
            step,
            budget,
        );
    }
    let mut covering = Covering::new(group, budget);
    let Move { to: end, label } = covering.read(&Sheet::FIRST, word)?;
    let reduced = match spell_in_full(&label, budget)? {
        Spelling::Full(phrase) => phrase,
        Spelling::Abridged(..) => {
            let trace = covering.evaluate(&label)?;
            Phrase::of(&covering.traces(0)?.borrow_mut().spell(&trace)?)
        }
    };
    let step = |sheet: &Sheet, i: usize| {
        let Move { to, label } = covering.read(sheet, &automaton.transitions[i].label)?;
        Ok((to, label))
    };
    let run = accepted(automaton, [Sheet::FIRST, end], &reduced, step, budget)?;
    if run.is_none() && !covering.traces(0)?.borrow().graph.is_edgeless() {
        return Err(Stop::Undecided(
            "the labels of the cover do not lie in a free group",
        ));
    }
    Ok(run)
}

/// Lifts the automaton from the first of two sheets, and looks for a path to the second with a reduced label.
fn accepted<Point: Clone + Eq + std::hash::Hash>(
    automaton: &WordAutomaton,
    [first, last]: [Point; 2],
    label: &Phrase,
    mut step: impl FnMut(&Point, usize) -> Halting<(Point, Word)>,
    budget: &Budget,
) -> Halting<Option<Word>> {
    let mut leaving = vec![Vec::new(); automaton.states()];
    for (i, transition) in automaton.transitions.iter().enumerate() {
        leaving[transition.from].push((i, Word::generator(Generator(i as u32))));
    }
    let mut nodes = Orbit::new([(automaton.start, first)], 1, Some(limits::SHEETS));
    let mut lifted = Vec::new();
    while let Some((from, _)) = nodes.next_step() {
        let (state, sheet) = nodes.points[from].clone();
        for (i, run) in &leaving[state] {
            budget.spend(30)?;
            let (sheet, label) = step(&sheet, *i)?;
            let (to, _) = nodes.reach((automaton.transitions[*i].to, sheet))?;
            budget.grow(&mut lifted, 1)?;
            lifted.push((from, label, to, run));
        }
    }
    let ends = automaton.finals.iter().map(|&state| (state, last.clone()));
    let finals = Vec::from_iter(ends.filter_map(|end| nodes.points.get_index_of(&end)));
    if finals.is_empty() {
        return Ok(None);
    }
    let (mut states, mut links) = (nodes.points.len(), Vec::new());
    for (mut from, label, to, run) in lifted {
        let letters = letters_of(&label.spell(budget)?);
        for &letter in &letters[..letters.len().saturating_sub(1)] {
            let (letter, run) = (Some(letter), Word::empty());
            links.push(Link {
                from,
                letter,
                to: states,
                run,
            });
            (from, states) = (states, states + 1);
            limits::SATURATED.check(states)?;
        }
        let (letter, run) = (letters.last().copied(), run.clone());
        links.push(Link {
            from,
            letter,
            to,
            run,
        });
    }
    run_in_free_group(states, &links, &finals, label, budget)
}
