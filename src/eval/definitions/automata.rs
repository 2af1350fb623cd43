//! Declaring a knapsack automaton.

use indexmap::IndexSet;

use crate::eval::expressions::elaborator::Elaborator;
use crate::eval::names::NamedAutomaton;
use crate::eval::{Evaluated, clipped};
use crate::syntax::tree::{AutomatonItem, Name};
use crate::syntax::{self, Mistake, Span};
use crate::words::{KnapsackAutomaton, Misshapen, Transition};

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
        let ends: Vec<(usize, usize)> = transitions.iter().map(|t| (t.from, t.to)).collect();
        let automaton = KnapsackAutomaton::new(states.len(), start, finals, transitions).map_err(
            |Misshapen(cycles)| {
                let meeting = &states[ends[cycles[0][0]].0];
                let [first, second] = cycles.map(|cycle| {
                    let path =
                        std::iter::once(meeting).chain(cycle.iter().map(|&t| &states[ends[t].1]));
                    let (from, label) = spans[cycle[0]];
                    (
                        from.to(label),
                        format!(
                            "this starts the cycle {}",
                            clipped(&path.cloned().collect::<Vec<_>>().join(" -> "))
                        ),
                    )
                });
                Mistake::new(
                    format!("this is not a knapsack automaton: two cycles meet in `{meeting}`"),
                    second.0,
                    second.1,
                )
                .also(first.0, first.1)
                .help(
                    "each strongly connected component must be a single state or one \
                    cycle without chords",
                )
            },
        )?;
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
