//! The query `member`, for an automaton.

use super::inquiry::Inquiry;
use crate::eval::expressions::undefined::undefined_in;
use crate::eval::names::{NamedAutomaton, Thing};
use crate::eval::{Body, Evaluated, Leg, Passed};
use crate::syntax::tree::Query;
use crate::transfer::{Membership, member};
use crate::verify::accepts;
use crate::words::{AcceptingRun, RunStep, Word};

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
        if !self.runs {
            return Ok(None);
        }
        let Membership {
            run,
            statistics,
            report,
        } = member(&named.automaton, &word, &self.setting)?;
        self.statistics = Some(statistics);
        self.report = report;
        let legs = run.map(|run| self.legs(named, &word, &run)).transpose()?;
        Ok(Some(Body::Run {
            start: named.states[named.automaton.start].clone(),
            legs,
        }))
    }

    /// The run in the user's names, once it has passed its check.
    fn legs(&self, named: &NamedAutomaton, word: &Word, run: &AcceptingRun) -> Evaluated<Vec<Leg>> {
        if !accepts(
            &named.automaton,
            run,
            word,
            self.setting.group,
            self.setting.budget,
        )? {
            return Err(self.internal_error());
        }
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
        Ok(run.0.iter().map(leg).collect())
    }
}
