//! The query `member`, for an automaton.

use super::inquiry::Inquiry;
use crate::budget::Stop;
use crate::eval::definitions::automata::ANY_LOOPS;
use crate::eval::expressions::undefined::undefined_in;
use crate::eval::names::{NamedAutomaton, Thing};
use crate::eval::{Body, Evaluated, Leg, Passed};
use crate::groups::with_free_labels;
use crate::syntax::Mistake;
use crate::syntax::tree::Query;
use crate::transfer::{Membership, member, rational_member};
use crate::verify::accepts;
use crate::words::{AcceptingRun, RunStep};

const SATURATION: [&str; 3] = [
    "The automaton has cycles that meet. It is read from each sheet, with labels in a free group.",
    "Benois' saturation adds a shortcut wherever a path reads a word equal to 1. The word is then \
    accepted exactly if its reduced label is.",
    "A run, if there is one, was followed through the automaton, and its label was checked.",
];

impl Inquiry<'_> {
    /// Whether the automaton with this name accepts a word equal to the given one.
    pub fn member(&mut self, query: &Query) -> Evaluated<Option<Body>> {
        let (word, name) = (&query.words[0], &query.names[0]);
        let values = self.reader.values;
        let is_automaton = values
            .get(&name.text)
            .is_some_and(|definition| matches!(definition.thing, Thing::Automaton(_)));
        if !is_automaton && self.reader.context.names.groups.contains_key(&name.text) {
            return self.member_of_subgroup(word, name);
        }
        let word = self.reader.word(word)?;
        let Some(Thing::Automaton(named)) =
            values.get(&name.text).map(|definition| &definition.thing)
        else {
            return Err(undefined_in(
                values,
                "automaton",
                name,
                "{ start p, final p, p -> p : a }",
            )
            .into());
        };
        self.reader
            .mention(&name.text, &named.mentioned, name.span)?;
        let (automaton, group, budget) =
            (&named.automaton, self.setting.group, self.setting.budget);
        let mut model = None;
        if automaton.meeting_cycles.is_some() {
            let mistake = || {
                Mistake::new(
                    "this is not a knapsack automaton",
                    name.span,
                    "two of its cycles meet",
                )
                .help(ANY_LOOPS)
            };
            model = Some(with_free_labels(group, budget)?.ok_or_else(mistake)?);
        }
        if !self.runs {
            return Ok(None);
        }
        let run = match model {
            Some(model) => {
                let found = rational_member(automaton, &word, &model, budget)?;
                self.explain(true, &SATURATION);
                found
                    .map(|run| Ok::<_, Stop>((AcceptingRun::of_word(&run, budget)?, run)))
                    .transpose()?
            }
            None => {
                let Membership {
                    run,
                    statistics,
                    report,
                } = member(automaton, &word, &self.setting)?;
                self.statistics = Some(statistics);
                self.report = report;
                run.map(|run| (run.word(), run))
                    .map(|(word, run)| (Some(run), word))
            }
        };
        let start = named.states[automaton.start].clone();
        Ok(Some(match run {
            None => Body::Run { start, legs: None },
            Some((_, run)) if !accepts(automaton, &run, &word, group, budget)? => {
                return Err(self.internal_error());
            }
            Some((Some(steps), _)) => Body::Run {
                start,
                legs: Some(legs(named, &steps)),
            },
            Some((None, run)) => {
                Body::LongRun(run.exponent_sums(budget)?.into_iter().map(|(_, n)| n).sum())
            }
        }))
    }
}

/// The run in the user's names.
fn legs(named: &NamedAutomaton, run: &AcceptingRun) -> Vec<Leg> {
    let name = |&t: &usize| {
        let transition = &named.automaton.transitions[t];
        Passed {
            from: named.states[transition.from].clone(),
            label: named.labels[t].clone(),
            to: named.states[transition.to].clone(),
        }
    };
    let leg = |step: &RunStep| match step {
        RunStep::Once(transition) => Leg {
            transitions: vec![name(transition)],
            rounds: None,
        },
        RunStep::Cycle(cycle, rounds) => Leg {
            transitions: cycle.iter().map(name).collect(),
            rounds: Some(rounds.clone()),
        },
    };
    run.0.iter().map(leg).collect()
}
