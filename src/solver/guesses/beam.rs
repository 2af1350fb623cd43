//! A beam search on concrete exponents. It follows the partial products that leave least to cancel.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int, Unknown, Vector};
use crate::solver::collector::{Collector, Solution, Tag};
use crate::solver::searcher::{Searcher, Standing, Turn};
use crate::switches::Switch;

/// The widest of the [`Beams`]. A wider one would take hundreds of megabytes.
const WIDEST: usize = 20_000;

/// An acyclic automaton, with a way to multiply along it and to measure the products.
pub trait Measure {
    type Product: Clone;

    /// The exponents with their layers, in the order of the layers.
    fn exponents(&self) -> Vec<(usize, &Form)>;

    /// The step with this number from a node, if there is one.
    fn edge(&self, node: usize, step: usize, width: usize) -> Option<Edge>;

    /// The product with a step, at a value of its exponent that has an exit. `near` may give the
    /// product at another value, and how far that is from this one.
    fn multiply(
        &mut self,
        from: &Candidate<Self::Product>,
        step: usize,
        exponent: &Int,
        near: Option<(&Self::Product, &Int)>,
    ) -> Halting<Option<Candidate<Self::Product>>>;

    /// Hears of a new layer, the best first. It may rewrite its products and the later ones.
    fn begin(
        &mut self,
        _: &mut [Candidate<Self::Product>],
        _: &mut Layers<Self::Product>,
    ) -> Halting<()> {
        Ok(())
    }

    /// Whether a candidate is worth keeping beside those of its layer that have been kept.
    fn admits(&mut self, new: &Candidate<Self::Product>, kept: &[&Self::Product]) -> Halting<bool>;

    /// Whether a product is 1, if its node is the end.
    fn verdict(&mut self, candidate: &Candidate<Self::Product>) -> Halting<Option<bool>>;
}

/// What the beam needs to know of a step.
pub struct Edge {
    pub exponent: Rc<Form>,
    pub tag: Option<Tag>,
    /// How many values are tried past the last that shortened the product.
    pub patience: usize,
    /// Whether the exponent matters beyond its residue.
    pub grows: bool,
}

/// A product that has reached a node. The least score is the best.
pub struct Candidate<P> {
    pub score: Int,
    pub layer: usize,
    pub node: usize,
    pub product: P,
    history: Option<Rc<Choice>>,
}

/// The last choice on the way to a candidate.
struct Choice {
    value: Option<(Unknown, Int)>,
    tag: Option<Tag>,
    before: Option<Rc<Choice>>,
}

/// The candidates that are waiting, by their layers.
pub type Layers<P> = BTreeMap<usize, Vec<Candidate<P>>>;

/// One sweep through the layers, which can be paused between them.
pub struct Beam<P> {
    /// How many candidates it keeps in each layer.
    pub width: usize,
    /// Whether a layer has had as many as that.
    pub was_full: bool,
    layers: Layers<P>,
    /// The value that each unknown is tried with first.
    defaults: Vector,
    /// For each unknown, the first layer that reads it.
    first_read: Vec<usize>,
}

/// Ever wider beams, as a search that takes turns.
pub struct Beams<M: Measure> {
    measure: M,
    one: M::Product,
    beam: Option<Beam<M::Product>>,
}

impl<P> Candidate<P> {
    /// One without a history.
    pub fn new(product: P, score: Int, layer: usize, node: usize) -> Candidate<P> {
        Candidate {
            score,
            layer,
            node,
            product,
            history: None,
        }
    }

    fn choices(&self) -> impl Iterator<Item = &Choice> {
        std::iter::successors(self.history.as_deref(), |choice| choice.before.as_deref())
    }
}

impl<P: Clone> Beam<P> {
    /// A beam at the start, where the product is `one`.
    pub fn new(measure: &impl Measure, one: P, width: usize, turn: &Turn) -> Beam<P> {
        let unknowns = (0..turn.root.unknowns()).map(Unknown);
        let mut first_read = vec![0; unknowns.len()];
        for (layer, form) in measure.exponents().into_iter().rev() {
            form.unknowns().for_each(|x| first_read[x.0] = layer);
        }
        Beam {
            width,
            was_full: false,
            layers: BTreeMap::from([(0, vec![Candidate::new(one, Int::ZERO, 0, 0)])]),
            defaults: unknowns.map(|x| turn.root.default_value(x)).collect(),
            first_read,
        }
    }

    /// Whether no layer is left.
    pub fn is_over(&self) -> bool {
        self.layers.is_empty()
    }

    /// Takes the best candidates of one layer further.
    pub fn advance(
        &mut self,
        measure: &mut impl Measure<Product = P>,
        turn: &Turn,
        budget: &Budget,
    ) -> Halting<Option<Solution>> {
        let mut candidates = self
            .layers
            .pop_first()
            .map_or_else(Vec::new, |(_, all)| all);
        budget.spend(20 * candidates.len())?;
        candidates.sort_by(|a, b| a.score.cmp(&b.score));
        measure.begin(&mut candidates, &mut self.layers)?;
        let mut kept = Vec::new();
        for candidate in &candidates {
            if let Some(is_one) = measure.verdict(candidate)? {
                let found = is_one.then(|| self.solution(candidate));
                if let Some(found) =
                    found.filter(|solution| turn.problem.region.contains(&solution.point))
                {
                    return Ok(Some(found));
                }
            } else if kept.len() < self.width && measure.admits(candidate, &kept)? {
                kept.push(&candidate.product);
                let mut step = 0;
                while let Some(edge) = measure.edge(candidate.node, step, self.width) {
                    self.expand(candidate, (step, &edge), measure, turn)?;
                    step += 1;
                }
            }
        }
        self.was_full |= kept.len() == self.width;
        Ok(None)
    }

    fn solution(&self, candidate: &Candidate<P>) -> Solution {
        let mut point = self.defaults.clone();
        let mut route = Vec::new();
        for choice in candidate.choices() {
            if let Some((x, value)) = &choice.value {
                point[x.0] = value.clone();
            }
            route.extend(choice.tag);
        }
        route.reverse();
        Solution { point, route }
    }

    /// Varies the last unknown that the step is the first to read. Any others keep their defaults.
    fn expand(
        &mut self,
        from: &Candidate<P>,
        (step, edge): (usize, &Edge),
        measure: &mut impl Measure<Product = P>,
        turn: &Turn,
    ) -> Halting<()> {
        let terms = edge.exponent.terms();
        let varied = terms
            .iter()
            .rfind(|(x, _)| self.first_read[x.0] == from.layer);
        let mut exponent = edge.exponent.constant.clone();
        for (x, a) in terms {
            let mut earlier = from.choices().filter_map(|choice| choice.value.as_ref());
            let chosen = (self.first_read[x.0] < from.layer).then(|| earlier.find(|(y, _)| y == x));
            exponent += a * chosen
                .flatten()
                .map_or(&self.defaults[x.0], |(_, value)| value);
        }
        let remembered = |mut new: Candidate<P>, value| {
            new.history = Some(Rc::new(Choice {
                value,
                tag: edge.tag,
                before: from.history.clone(),
            }));
            new
        };
        let start = varied.map(|(x, _)| (*x, self.defaults[x.0].clone()));
        let first = measure.multiply(from, step, &exponent, None)?;
        let mut made = Vec::from_iter(first.map(|new| remembered(new, start)));
        let at_start = made.len().checked_sub(1);
        for ((x, a), direction) in varied
            .into_iter()
            .flat_map(|term| [(term, Int::ONE), (term, -Int::ONE)])
        {
            let change = a * &direction;
            let mut value = &self.defaults[x.0] + &direction;
            let mut exponent = exponent.clone();
            let [mut best, mut last] = [at_start; 2];
            let mut idle = 0;
            while idle < edge.patience && turn.root.range_of(*x).contains(&value) {
                exponent += &change;
                idle += 1;
                let near = last.take().map(|i| (&made[i].product, &change));
                if let Some(new) = measure.multiply(from, step, &exponent, near)? {
                    last = Some(made.len());
                    if edge.grows && best.is_none_or(|i| new.score < made[i].score) {
                        (best, idle) = (last, 0);
                    }
                    made.push(remembered(new, Some((*x, value.clone()))));
                }
                value += &direction;
            }
        }
        for new in made {
            self.layers.entry(new.layer).or_default().push(new);
        }
        Ok(())
    }
}

impl<M: Measure> Beams<M> {
    /// None has started. `one` is the empty product.
    pub fn new(measure: M, one: M::Product) -> Beams<M> {
        Beams {
            measure,
            one,
            beam: None,
        }
    }
}

impl<M: Measure> Searcher for Beams<M> {
    fn take_turn(&mut self, turn: &Turn, collector: &mut Collector) -> Halting<Standing> {
        let budget = collector.budget;
        let ends = budget.work().saturating_add(turn.work);
        while budget.work() < ends {
            let Some(beam) = self.beam.as_mut().filter(|beam| !beam.is_over()) else {
                let width = 1 + self.beam.as_ref().map_or(0, |last| 3 * last.width);
                if width > WIDEST {
                    return Ok(Standing::Retired);
                }
                self.beam = Some(Beam::new(&self.measure, self.one.clone(), width, turn));
                continue;
            };
            if collector.take_guess(
                Switch::Probe,
                beam.advance(&mut self.measure, turn, budget)?,
            ) {
                return Ok(Standing::Answered);
            }
        }
        Ok(Standing::Open)
    }
}

/// An exponent grows until it has made the product worse so many times in a row. More would find larger
/// solutions, at the cost of narrower beams.
pub const SETBACKS: usize = 3;
