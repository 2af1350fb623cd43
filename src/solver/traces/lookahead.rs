//! Can the rest of the automaton still undo the stack?
//!
//! Deleting generators down to a set with no commuting pair maps the graph group onto a free group,
//! where saturation answers the question. A "no" there is a "no" here.

use super::automaton::{Automaton, OutlineEdge};
use super::saturation::{Nfa, Saturated, States};
use super::stack::{Block, PeriodPower, Stack};
use super::undo::{self, Factor};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::{Int, Range};
use crate::solver::case::Case;
use crate::words::{Alphabet, Letter, Syllable, Trace, Traces};

/// Retracts are taken until their matrices hold this many bits, about 110 MB. More memory would
/// saturate longer equations.
const MATRIX_BITS: usize = 900_000_000;
/// Each further retract rules out more cases, and is one more test of every case.
const MOST_RETRACTS: usize = 24;
/// The subset automata are dropped when they take this many bytes together, and are then built
/// again on demand.
const SUBSET_BYTES: usize = 100_000_000;

/// An automaton's outline, saturated in some free retracts.
#[derive(Default)]
pub struct Lookahead {
    retracts: Vec<Retract>,
    end: usize,
    buffer: Vec<Letter>,
}

/// The automaton reads inverses of the outline's words, from the end back to the nodes.
struct Retract {
    /// The number of each generator that is kept, among those that are.
    numbers: Vec<Option<u32>>,
    automaton: Saturated,
    start: States,
    bottom: Option<Bottom>,
}

/// A constant that many tested words start with.
struct Bottom {
    trace: Trace,
    image: Vec<Letter>,
    /// The states that each prefix of the image leads to.
    prefixes: Vec<States>,
}

impl Retract {
    /// Drops the subset automaton, if it has more than so many bytes.
    fn shrink_to(&mut self, capacity: usize, end: usize) {
        if self.automaton.bytes() > capacity {
            self.automaton.forget();
            self.start = self.automaton.around(end);
            self.bottom = None;
        }
    }

    /// The states that `bottom top` leads to, where `top` is an image already. The bottom must be
    /// short enough to be written out.
    fn read(&mut self, bottom: &Trace, top: &[Letter], budget: &Budget) -> Halting<States> {
        let known = match self.bottom.take() {
            Some(known) if known.trace == *bottom => known,
            _ => {
                let mut image = Vec::new();
                project(
                    &self.numbers,
                    bottom.syllables().unwrap_or_default(),
                    &mut image,
                );
                budget.spend(image.len())?;
                Bottom {
                    trace: bottom.clone(),
                    prefixes: undo::prefixes(&mut self.automaton, self.start, &image, budget)?,
                    image,
                }
            }
        };
        let Bottom {
            image, prefixes, ..
        } = self.bottom.insert(known);
        let pairs = image.iter().rev().zip(top);
        let cancelled = pairs.take_while(|(x, y)| x.inverse() == **y).count();
        let below = prefixes[image.len() - cancelled];
        undo::read(&mut self.automaton, below, &top[cancelled..], &[], budget)
    }
}

/// Appends the image of a word, with free reduction.
fn project(numbers: &[Option<u32>], word: &[Syllable], out: &mut Vec<Letter>) {
    for s in word {
        let Some(number) = numbers[s.generator.index()] else {
            continue;
        };
        let letter = Letter(2 * number + u32::from(s.power < 0));
        for _ in 0..s.length() {
            if out.pop_if(|last| *last == letter.inverse()).is_none() {
                out.push(letter);
            }
        }
    }
}

impl Lookahead {
    /// It rules out nothing if the outline has a word that is too long to spell.
    pub fn new(automaton: &Automaton, traces: &Traces) -> Halting<Lookahead> {
        let mut lookahead = Lookahead {
            end: automaton.end(),
            ..Lookahead::default()
        };
        let budget = traces.budget;
        let Some(outline) = &automaton.outline else {
            return Ok(lookahead);
        };
        let words: Option<Vec<&[Syllable]>> = outline
            .edges
            .iter()
            .map(|edge| edge.label.syllables())
            .collect();
        let Some(words) = words.filter(|_| outline.states.pow(2) <= MATRIX_BITS) else {
            return Ok(lookahead);
        };
        let mut used = Alphabet::default();
        let steps = automaton.nodes[0].steps.iter();
        let opening = steps.flat_map(|step| {
            step.periods
                .iter()
                .chain([&step.before])
                .chain(step.exits.iter().map(|exit| &exit.after))
        });
        for trace in opening.chain(outline.edges.iter().map(|edge| &edge.label)) {
            used.add(trace.alphabet());
        }
        let mut bits = 0;
        for kept in traces
            .graph
            .dependence_cliques(&used, MOST_RETRACTS, budget)?
            .iter()
        {
            let mut numbers = vec![None; traces.graph.rank()];
            for (g, number) in kept.iter().zip(0..) {
                numbers[g.index()] = Some(number);
            }
            let mut nfa = Nfa {
                states: outline.states,
                edges: Vec::new(),
            };
            for (OutlineEdge { from, to, .. }, word) in outline.edges.iter().zip(&words) {
                let mut image = Vec::new();
                project(&numbers, word, &mut image);
                budget.spend(10 + image.len())?;
                nfa.path(
                    *to,
                    &image
                        .iter()
                        .rev()
                        .map(|letter| letter.inverse())
                        .collect::<Vec<_>>(),
                    *from,
                );
            }
            bits += nfa.states.saturating_pow(2);
            if bits > MATRIX_BITS {
                break;
            }
            let mut automaton = Saturated::new(&nfa, 2 * kept.count(), budget)?;
            lookahead.retracts.push(Retract {
                start: automaton.around(lookahead.end),
                numbers,
                automaton,
                bottom: None,
            });
        }
        Ok(lookahead)
    }

    /// `false` proves that no path from the node undoes the stack. The node must not be the start.
    pub fn allows(
        &mut self,
        node: usize,
        stack: &Stack,
        case: &Case,
        budget: &Budget,
    ) -> Halting<bool> {
        if self.retracts.is_empty() {
            return Ok(true);
        }
        let range_of = |power: &PeriodPower| {
            case.evident_range(&power.exponent.numerator)
                .preimage(&power.exponent.denominator, &Int::ZERO)
        };
        let signed = stack.blocks.iter().map(|block| match block {
            Block::Constant(trace) => (trace, Range::exactly(Int::ONE)),
            Block::Power(power) => (
                &power.period,
                range_of(power).intersection(&Range::at_least(Int::ONE)),
            ),
        });
        let factors: Vec<_> = signed
            .chain(
                stack
                    .pending
                    .iter()
                    .map(|power| (&power.period, range_of(power))),
            )
            .collect();
        if factors.iter().any(|(_, range)| range.is_empty()) {
            return Ok(false);
        }
        Ok(budget.attempt(effort::SHORT, || self.test(node, &factors, budget))? != Some(false))
    }

    /// The same for a stack that is the product of two constants. It is quick if the first is the
    /// same as last time.
    pub fn allows_constant(
        &mut self,
        node: usize,
        bottom: &Trace,
        top: &Trace,
        budget: &Budget,
    ) -> Halting<bool> {
        let (Some(_), Some(word)) = (bottom.syllables(), top.syllables()) else {
            return Ok(true);
        };
        self.in_each_retract(node, |retract, image| {
            budget.spend(2 + word.len() / 3)?;
            project(&retract.numbers, word, image);
            retract.read(bottom, image, budget)
        })
    }

    fn test(&mut self, node: usize, factors: &[(&Trace, Range)], budget: &Budget) -> Halting<bool> {
        if factors.iter().any(|(trace, _)| trace.syllables().is_none()) {
            return Ok(true);
        }
        self.in_each_retract(node, |retract, bottom| {
            let numbers = &retract.numbers;
            let mut rest: Vec<Factor> = Vec::new();
            for (trace, range) in factors {
                let word = trace.syllables().unwrap_or_default();
                budget.spend(2 + word.len() / 3)?;
                if rest.is_empty() && range.single().is_some_and(Int::is_one) {
                    project(numbers, word, bottom);
                } else {
                    let mut image = Vec::new();
                    project(numbers, word, &mut image);
                    rest.extend((!image.is_empty()).then(|| Factor {
                        word: image,
                        range: range.clone(),
                    }));
                }
            }
            undo::read(&mut retract.automaton, retract.start, bottom, &rest, budget)
        })
    }

    /// Whether each retract reaches the node. `read` is given an empty buffer to work in.
    fn in_each_retract(
        &mut self,
        node: usize,
        mut read: impl FnMut(&mut Retract, &mut Vec<Letter>) -> Halting<States>,
    ) -> Halting<bool> {
        let capacity = SUBSET_BYTES / self.retracts.len().max(1);
        for i in 0..self.retracts.len() {
            let retract = &mut self.retracts[i];
            retract.shrink_to(capacity, self.end);
            self.buffer.clear();
            let reached = read(retract, &mut self.buffer)?;
            if !retract.automaton.contains(reached, node) {
                // The retract that objects is likely to object next time too.
                self.retracts[..=i].rotate_right(1);
                return Ok(false);
            }
        }
        Ok(true)
    }
}
