//! Remembering failures by all that their future depends on.
//!
//! An unknown is *live* if it is on the stack or ahead in the automaton, or if an assumption ties
//! it to one that is. The assumptions then fall into two independent halves. If a case has no
//! solution although its dead half has a point, then the live half has none, in whatever case it
//! turns up.
//!
//! A case that had solutions is remembered too. Below it, lattices were thinned only by conditions on live
//! unknowns. So they hold all solutions of any case with the same live half, whose lattice lies in that of the first.

use hashbrown::HashMap;
use petgraph::unionfind::UnionFind;

use super::case::Case;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::{Form, Int, Lattice, Polyhedron, Range, Unknown, find_point};

/// When the remembered failures take about this many bytes, they are forgotten. More memory would
/// save repeating older failures.
const FAILURE_BYTES: usize = 120_000_000;

/// The first lattices of a situation are the generic ones, and later ones seldom hold another.
const MOST_LATTICES: usize = 16;

#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
enum Condition {
    Within(Range),
    Multiple(Int),
}

/// Where a search stands: at a node of one equation's automaton.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Position {
    pub equation: usize,
    pub node: usize,
}

#[derive(PartialEq, Eq, Hash)]
struct Future<S> {
    position: Position,
    stack: S,
    live: Vec<(Form, Condition)>,
}

/// A case's assumptions, in their live and dead halves.
pub struct Situation<S> {
    future: Future<S>,
    layer: usize,
    /// Without the ranges of the unknowns that no other assumption mentions: those are not empty.
    /// It is empty too if it plainly has a point.
    dead: Vec<(Form, Condition)>,
}

/// The live halves that have been searched through.
pub struct Failures<S> {
    /// With the lattices of the cases in which one has had solutions. If there are none, it has failed.
    known: HashMap<Future<S>, Vec<Lattice>>,
    bytes: usize,
}

/// What the memory needs to know of a search's stack.
pub trait Remembered: Clone + Eq + std::hash::Hash {
    /// The unknowns in its exponents.
    fn unknowns(&self) -> impl Iterator<Item = Unknown>;

    /// Roughly how many bytes it takes.
    fn bytes(&self) -> usize;
}

impl<S> Default for Failures<S> {
    fn default() -> Self {
        Failures {
            known: HashMap::new(),
            bytes: 0,
        }
    }
}

impl<S: Remembered> Situation<S> {
    /// At a node, which lies in a layer. `root` is the case that the search began with, and
    /// `last_read` has the last automaton and layer that reads each unknown.
    pub fn new(
        (position, layer): (Position, usize),
        stack: &S,
        case: &Case,
        root: &Case,
        last_read: &[Option<(usize, usize)>],
    ) -> Self {
        let is_ahead = |x: Unknown| last_read[x.0] >= Some((position.equation, layer));
        let unknowns = || (0..case.unknowns()).map(Unknown);
        let open = |form: &Form| form.substitute(|x| case.range_of(x).single());
        let ties = case
            .ties()
            .map(|(form, range)| (open(form), Condition::Within(range.clone())));
        let congruences = case.congruences.iter().map(|congruence| {
            (
                open(&congruence.form),
                Condition::Multiple(congruence.modulus.clone()),
            )
        });
        let facts: Vec<(Form, Condition)> = ties
            .chain(congruences)
            .filter(|fact| !is_plainly_true(fact))
            .collect();

        let anchor = case.unknowns();
        let mut classes = UnionFind::new(anchor + 1);

        for x in unknowns().filter(|&x| is_ahead(x)).chain(stack.unknowns()) {
            classes.union(anchor, x.0);
        }
        for pair in facts.iter().flat_map(|(form, _)| form.terms().windows(2)) {
            classes.union(pair[0].0.0, pair[1].0.0);
        }
        let is_live = |x: Unknown| classes.equiv(x.0, anchor);
        let stated_range = |x: Unknown| {
            (
                Form::unknown(x),
                Condition::Within(case.range_of(x).clone()),
            )
        };
        let (mut live, mut dead): (Vec<_>, Vec<_>) = facts
            .into_iter()
            .partition(|(form, _)| form.unknowns().any(is_live));
        live.extend(
            unknowns()
                .filter(|&x| is_live(x) && case.range_of(x) != root.range_of(x))
                .map(stated_range),
        );
        live.sort();
        live.dedup();
        let mentioned: std::collections::BTreeSet<Unknown> =
            dead.iter().flat_map(|(form, _)| form.unknowns()).collect();
        dead.extend(mentioned.into_iter().map(stated_range));
        if have_point_near(&dead, &case.lattice.base) {
            dead.clear();
        }
        Situation {
            future: Future {
                position,
                stack: stack.clone(),
                live,
            },
            layer,
            dead,
        }
    }

    /// The same, with another stack.
    pub fn with_stack(
        &self,
        stack: &S,
        case: &Case,
        root: &Case,
        last_read: &[Option<(usize, usize)>],
    ) -> Self {
        Situation::new(
            (self.future.position, self.layer),
            stack,
            case,
            root,
            last_read,
        )
    }

    /// Its position and its stack.
    pub fn standpoint(&self) -> (Position, &S) {
        (self.future.position, &self.future.stack)
    }

    fn dead_half_has_point(&self, budget: &Budget) -> Halting<bool> {
        let mut names: Vec<Unknown> = self
            .dead
            .iter()
            .flat_map(|(form, _)| form.unknowns())
            .collect();
        names.sort();
        names.dedup();
        budget.spend(names.len() * names.len())?;
        let mut lattice = Lattice::whole(names.len());
        let mut ranges = Vec::new();
        for (form, condition) in &self.dead {
            let renamed =
                form.terms()
                    .iter()
                    .fold(Form::constant(form.constant.clone()), |sum, (x, a)| {
                        sum.add_multiple(
                            a,
                            &Form::unknown(Unknown(names.partition_point(|y| y < x))),
                        )
                    });
            match condition {
                Condition::Within(range) => ranges.push((renamed, range.clone())),
                Condition::Multiple(modulus) => {
                    match lattice.restrict(&renamed, modulus, budget)? {
                        Some(thinner) => lattice = thinner,
                        None => return Ok(false),
                    }
                }
            }
        }
        let Some(region) = Polyhedron::new(names.len(), ranges) else {
            return Ok(false);
        };
        Ok(find_point(&lattice, &region, budget)?.is_some())
    }
}

/// Whether the conditions hold at the point, once some unknowns have been moved far into their
/// half-lines by multiples of all the moduli.
fn have_point_near(conditions: &[(Form, Condition)], point: &[Int]) -> bool {
    let is_held = |(_, condition): &&(Form, Condition)| match condition {
        Condition::Within(_) => true,
        Condition::Multiple(modulus) => modulus.is_zero(),
    };
    let is_free = |x: Unknown| {
        let held = conditions.iter().filter(is_held);
        held.filter(|(form, _)| form.unknowns().any(|y| y == x))
            .count()
            == 1
    };
    conditions.iter().all(|(form, condition)| match condition {
        Condition::Multiple(modulus) => modulus.divides(&form.at(point)),
        Condition::Within(range) => {
            range.contains(&form.at(point))
                || (range.ends().is_none() && form.unknowns().any(is_free))
        }
    })
}

fn is_plainly_true((form, condition): &(Form, Condition)) -> bool {
    form.as_constant().is_some_and(|value| match condition {
        Condition::Within(range) => range.contains(value),
        Condition::Multiple(modulus) => modulus.divides(value),
    })
}

impl<S: Remembered> Failures<S> {
    /// Whether the situation is known to have no solution.
    pub fn contains(&self, situation: &Situation<S>) -> bool {
        self.known.get(&situation.future).is_some_and(Vec::is_empty)
    }

    /// Whether all solutions of the situation's case have been found in another.
    pub fn repeats(&self, situation: &Situation<S>, case: &Case, budget: &Budget) -> Halting<bool> {
        let earlier = self
            .known
            .get(&situation.future)
            .map_or(&[][..], Vec::as_slice);
        budget.spend(4 * earlier.len() * case.unknowns())?;
        Ok(earlier
            .iter()
            .any(|lattice| lattice.contains(&case.lattice)))
    }

    /// Notes that the situation's case has no solution, or else that all have been found, in this lattice.
    /// The test of the dead half gets no more work than the search took.
    pub fn record(
        &mut self,
        situation: Situation<S>,
        solved: Option<&Lattice>,
        work: u64,
        budget: &Budget,
    ) -> Halting<()> {
        if situation.dead.is_empty()
            || budget.attempt(work.min(effort::GLANCE), || {
                situation.dead_half_has_point(budget)
            })? == Some(true)
        {
            let Future { stack, live, .. } = &situation.future;
            self.bytes += 200 + stack.bytes() + 160 * live.len();
            self.bytes += solved.map_or(0, |lattice| {
                24 * lattice.base.len() * (1 + lattice.dimension())
            });
            if self.bytes > FAILURE_BYTES {
                *self = Failures::default();
            }
            let solved = solved
                .map(|lattice| lattice.canonical(budget))
                .transpose()?;
            let lattices = self.known.entry(situation.future).or_default();
            match solved {
                Some(lattice) if lattices.len() < MOST_LATTICES => lattices.push(lattice),
                Some(_) => {}
                None => lattices.clear(),
            }
        }
        Ok(())
    }
}
