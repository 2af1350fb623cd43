//! Declaring an automaton.

use indexmap::IndexSet;

use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::names::NamedAutomaton;
use crate::eval::{Evaluated, clipped};
use crate::groups::with_free_labels;
use crate::syntax::tree::{AutomatonItem, Name};
use crate::syntax::{self, Mistake, Span};
use crate::words::{Transition, WordAutomaton};

/// Why an automaton must be a knapsack automaton.
pub const ANY_LOOPS: &str = "this group is not known to be finite or virtually free, and with any loops \
    membership is undecidable already in F2 x F2; so each strongly connected component must be a single \
    state or one cycle without chords";

impl Elaborator<'_> {
    /// `text` is the statement's.
    pub fn automaton(
        &mut self,
        name: &Name,
        items: &[AutomatonItem],
        text: &str,
    ) -> Evaluated<NamedAutomaton> {
        let mut states = IndexSet::new();
        let mut state = |name: &Name| states.insert_full(name.text.clone()).0;
        let mut start = None;
        let mut finals = Vec::new();
        let mut transitions = Vec::new();
        let mut spans = Vec::new();
        for item in items {
            match item {
                AutomatonItem::Start(start_state) => {
                    if let Some((_, earlier)) =
                        start.replace((state(start_state), start_state.span))
                    {
                        return Mistake::new(
                            "an automaton has one start state",
                            start_state.span,
                            "the second",
                        )
                        .also(earlier, "the first")
                        .help(
                            "add a new start state, with a transition labelled `1` \
                                to each of them",
                        )
                        .fail();
                    }
                }
                AutomatonItem::Final(states) => finals.extend(states.iter().map(&mut state)),
                AutomatonItem::Transition { from, to, label } => {
                    transitions.push(Transition {
                        from: state(from),
                        to: state(to),
                        label: self.word(label)?,
                    });
                    spans.push((from.span, label.span));
                }
            }
        }
        let lacks = |item: &str| {
            Mistake::new(
                format!("the automaton has no {item} state"),
                name.span,
                "declared here",
            )
            .help(format!("add an item like `{item} p`"))
        };
        let (start, _) = start.ok_or_else(|| lacks("start"))?;
        finals.first().ok_or_else(|| lacks("final"))?;
        let automaton = WordAutomaton::new(states.len(), start, finals, transitions);
        if let (Some(cycles), Some(group)) = (&automaton.meeting_cycles, self.group)
            && with_free_labels(group, self.context.budget)?.is_none()
        {
            let ends = |t: usize| {
                [automaton.transitions[t].from, automaton.transitions[t].to]
                    .map(|state| &states[state])
            };
            let [meeting, _] = ends(cycles[0][0]);
            let [first, second] = cycles.each_ref().map(|cycle| {
                let path = std::iter::once(meeting).chain(cycle.iter().map(|&t| ends(t)[1]));
                let (from, label) = spans[cycle[0]];
                let path = clipped(&path.cloned().collect::<Vec<_>>().join(" -> "));
                (from.to(label), format!("this starts the cycle {path}"))
            });
            let message =
                format!("this is not a knapsack automaton: two cycles meet in `{meeting}`");
            return Mistake::new(message, second.0, second.1)
                .also(first.0, first.1)
                .help(ANY_LOOPS)
                .fail();
        }
        let written = |span: Span| {
            text[span.range()]
                .lines()
                .flat_map(|line| {
                    line[syntax::prompt_length(line)..]
                        .split('#')
                        .next()
                        .unwrap_or_default()
                        .split_whitespace()
                })
                .collect::<Vec<_>>()
                .join(" ")
        };
        let labels = spans.into_iter().map(|(_, label)| written(label)).collect();
        Ok(NamedAutomaton {
            automaton,
            states: states.into_iter().collect(),
            labels,
            mentioned: std::mem::take(&mut self.mentioned),
        })
    }
}
