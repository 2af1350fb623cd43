//! Graph products, and with them direct products and right-angled Coxeter groups.
//!
//! A sheet is one sheet of each factor, as the digits of a number. A factor's move is wrapped in
//! free letters that mark the sheets it leaves and enters, so that moves of factors that do not
//! commute cannot pass each other. A factor that commutes with all the others needs no marks.

use crate::groups::core::sheets::on_parts;
use std::cell::OnceCell;
use std::rc::Rc;

use hashbrown::HashMap;
use petgraph::unionfind::UnionFind;

use super::coxeter::system::CoxeterSystem;
use super::graph_group::right_angled_artin_group;
use crate::budget::{Budget, Halting, kept};
use crate::groups::algorithms::commutation;
use crate::groups::algorithms::huge_powers::by_normal_form;
use crate::groups::core::abilities::Product;
use crate::groups::core::abilities::{Decider, Elements};
use crate::groups::core::character::Sums;
use crate::groups::core::decomposition::Decomposition;
use crate::groups::core::group::Splitting;
use crate::groups::core::sheets::sheet_bound;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::quotients::parts;
use crate::groups::splittings::edge::{only_identity, over_finite};
use crate::groups::{
    Abilities, Address, Construction, Cover, Diagram, Fault, Group, Labels, Move, Moves,
    Normaliser, Presented, Sheet, generators_of,
};
use crate::integers::Int;
use crate::limits;
use crate::words::{Alphabet, Generator, Graph, Letter, Syllable, Word};

/// A product of more factors is not decomposed. Its graph may nest as deeply, and is copied at each level.
const MOST_DECOMPOSED: usize = 200;

struct GraphProduct {
    factors: Vec<Group>,
    graph: Rc<Graph>,
    owners: HashMap<Generator, Generator>,
    /// The vertices of each direct factor.
    components: Vec<Alphabet>,
    /// The value of each factor's digit, and then the number of sheets.
    radices: Vec<Int>,
    /// If it is right-angled, its Coxeter system, which is made when first needed.
    system: OnceCell<Rc<CoxeterSystem>>,
    /// Without a cover, the products on the components of the graph's complement if there are several.
    direct_factors: Option<Vec<Group>>,
    /// Without a cover, its splitting as a free product if the graph is not connected.
    splitting: Option<Rc<Splitting>>,
}

/// The factors at the two ends of an edge commute. A product of graph groups is a graph group.
pub fn graph_product(mut factors: Vec<Group>, graph: Graph) -> Result<Group, Fault> {
    let generators = generators_of(&factors, &[])?;
    if factors.len() == 1 {
        return Ok(factors.remove(0));
    }
    if let Some(inner) = factors.iter().map(Group::graph).collect::<Option<Vec<_>>>() {
        let starts = inner.iter().scan(0, |next, factor| {
            Some(std::mem::replace(next, *next + factor.graph.rank()))
        });
        let spans: Vec<_> = starts
            .zip(&inner)
            .map(|(start, factor)| start..start + factor.graph.rank())
            .collect();
        let within = inner.iter().zip(&spans).flat_map(|(factor, span)| {
            factor
                .graph
                .edges()
                .map(|(a, b)| (span.start + a, span.start + b))
        });
        let between = graph.edges().flat_map(|(i, j)| {
            let other = &spans[j];
            spans[i]
                .clone()
                .flat_map(move |a| other.clone().map(move |b| (a, b)))
        });
        return right_angled_artin_group(
            generators.clone(),
            Graph::new(generators.len(), within.chain(between)),
        );
    }
    let owned = factors
        .iter()
        .zip(0..)
        .flat_map(|(factor, v)| factor.generators().iter().map(move |&g| (g, Generator(v))));
    let owners = owned.collect();
    let mut radices = vec![Int::ONE];
    for (i, factor) in factors.iter().enumerate() {
        radices.push(&radices[i] * sheet_bound(factor));
    }
    let components = graph.components(graph.vertices());
    let (mut direct_factors, mut splitting) = (None, None);
    if factors.iter().any(|factor| factor.cover().is_none()) && factors.len() <= MOST_DECOMPOSED {
        let on = |vertices: &Alphabet| product_on(&factors, &graph, vertices);
        if components.len() > 1 {
            direct_factors = Some(components.iter().map(on).collect::<Result<_, _>>()?);
        } else if let Some([first, second]) = free_factors(&graph) {
            splitting = Some(over_finite(
                &[on(&first)?, on(&second)?],
                None,
                only_identity(),
            ));
        }
    }
    Group::new(
        generators,
        GraphProduct {
            direct_factors,
            splitting,
            factors,
            graph: Rc::new(graph),
            owners,
            components,
            radices,
            system: OnceCell::new(),
        },
    )
}

/// The product on some of the vertices.
fn product_on(factors: &[Group], graph: &Graph, vertices: &Alphabet) -> Result<Group, Fault> {
    let kept = Vec::from_iter(vertices.iter().map(Generator::index));
    let position = |vertex| kept.binary_search(&vertex).ok();
    let edges = graph
        .edges()
        .filter_map(|(i, j)| position(i).zip(position(j)));
    let inner = Graph::new(kept.len(), edges);
    graph_product(kept.iter().map(|&i| factors[i].clone()).collect(), inner)
}

/// Two halves of the connected components, if there are several.
fn free_factors(graph: &Graph) -> Option<[Alphabet; 2]> {
    let mut classes = UnionFind::new(graph.rank());
    graph.edges().for_each(|(i, j)| _ = classes.union(i, j));
    let labels = classes.into_labeling();
    let roots = Vec::from_iter((0..graph.rank()).filter(|&i| labels[i] == i));
    let half = |is_first: bool| {
        let is_in = |v: &Generator| (labels[v.index()] < roots[roots.len() / 2]) == is_first;
        graph.vertices().iter().filter(is_in).collect()
    };
    (roots.len() > 1).then(|| [half(true), half(false)])
}

impl GraphProduct {
    fn system(&self, budget: &Budget) -> Halting<Rc<CoxeterSystem>> {
        kept(&self.system, || self.new_system(budget).map(Rc::new)).cloned()
    }

    fn new_system(&self, budget: &Budget) -> Halting<CoxeterSystem> {
        let mut diagram = Diagram::new(self.factors.len())?;
        for (s, t) in diagram.pairs() {
            if !self
                .graph
                .neighbours(Generator(s as u32))
                .contains(Generator(t as u32))
            {
                diagram.join(s, t, None);
            }
        }
        let generators = self
            .factors
            .iter()
            .map(|factor| factor.generators()[0])
            .collect();
        CoxeterSystem::new(generators, diagram, budget)
    }

    fn is_central(&self, vertex: usize) -> bool {
        self.graph.neighbours(Generator(vertex as u32)).count() + 1 == self.factors.len()
    }

    fn digit(&self, sheet: &Sheet, vertex: usize) -> Sheet {
        Sheet(
            sheet
                .0
                .div_floor(&self.radices[vertex])
                .modulo(sheet_bound(&self.factors[vertex])),
        )
    }
}

impl GraphProduct {
    fn is_right_angled_coxeter(&self) -> bool {
        self.factors.iter().all(|factor| {
            factor.is_abelian()
                && factor.parts().is_empty()
                && factor.counted_sheets() == Some(&2.into())
                && factor.generators().len() == 1
        })
    }
}

impl Construction for GraphProduct {
    fn description(&self) -> String {
        let count = self.factors.len();
        let commuting = format!(
            "with {} of their pairs commuting",
            self.graph.edges().count()
        );
        if self.is_right_angled_coxeter() {
            format!("right-angled Coxeter group on {count} generators, {commuting}")
        } else if self.graph.is_complete() {
            format!("direct product of {count} groups")
        } else {
            format!("graph product of {count} groups, {commuting}")
        }
    }

    fn parts(&self) -> &[Group] {
        &self.factors
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        let mut size = Int::ONE;
        let mut non_trivial = Alphabet::default();
        for (factor, v) in self.factors.iter().zip((0..).map(Generator)) {
            let Some(factor_size) = factor.size(budget)? else {
                return Ok(None);
            };
            if !factor_size.is_one() {
                if !non_trivial.is_subset(self.graph.neighbours(v)) {
                    return Ok(None);
                }
                non_trivial.insert(v);
            }
            size = size * factor_size;
        }
        Ok(Some(size))
    }

    /// Green's normal form, one direct factor after another.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let budget = normaliser.budget;
        let mut normal = Vec::new();
        for component in &self.components {
            budget.spend(1 + word.len())?;
            let part: Vec<Syllable> = word
                .iter()
                .copied()
                .filter(|s| component.contains(self.owners[&s.generator]))
                .collect();
            let mut syllables = Vec::new();
            for run in part.chunk_by(|a, b| self.owners[&a.generator] == self.owners[&b.generator])
            {
                let v = self.owners[&run[0].generator];
                syllables.push((v, self.factors[v.index()].normal_form(run, normaliser)?));
            }
            syllables.retain(|(_, value)| !value.is_empty());
            let merge = |v: Generator, value: &mut Vec<Syllable>, more: Vec<Syllable>| {
                value.extend(more);
                *value = self.factors[v.index()].normal_form(value, normaliser)?;
                Ok(!value.is_empty())
            };
            normal.extend(
                commutation::normal_form(&self.graph, syllables, merge, budget)?
                    .into_iter()
                    .flat_map(|(_, value)| value),
            );
        }
        Ok(normal)
    }

    fn decomposition(&self) -> Option<Decomposition<Group>> {
        let direct = self.direct_factors.clone().map(Decomposition::Direct);
        direct.or_else(|| self.splitting.clone().map(Decomposition::Splitting))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let product = self.clone();
        let has_system = self.is_right_angled_coxeter()
            && limits::SMALL_ROOTS.check(self.factors.len().pow(2)).is_ok();
        let sheets = self.radices[self.factors.len()].clone();

        let quotients = parts::of_product(&self.factors, self.graph.is_edgeless());
        Abilities {
            // A right-angled Coxeter group has better methods than those for its factors.
            product: match self.graph.is_complete() {
                _ if self.is_right_angled_coxeter() => None,
                true => Some(Product::Direct),
                false => Some(Product::OnGraph),
            },
            is_abelian: self.graph.is_complete() && self.factors.iter().all(Group::is_abelian),
            coxeter: has_system
                .then(|| Box::new(move |budget: &Budget| product.system(budget)) as Box<_>),
            ..on_parts(
                Abilities::covered(self.clone(), sheets, Marked::new),
                &self.factors,
                self.clone(),
                quotients,
            )
        }
    }
}

impl Elements for GraphProduct {
    /// A trivial word is so in each factor. In a direct product that is enough.
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let mut factors = Vec::from_iter(
            (self.direct_factors.as_ref().unwrap_or(&self.factors))
                .iter()
                .map(|factor| (WordProblem::new(factor, budget), HashMap::new())),
        );
        let mut whole = match &self.splitting {
            Some(splitting) => splitting.word_problem(budget),
            None => by_normal_form(self, budget),
        };
        Box::new(move |word| {
            for (factor, parts) in &mut factors {
                let part = word.projection_with(factor.group.alphabet(), parts, budget)?;
                if !factor.is_trivial(&part)? {
                    return Ok(Some(false));
                }
            }
            if self.graph.is_complete() || self.direct_factors.is_some() {
                Ok(Some(true))
            } else {
                whole(word)
            }
        })
    }

    /// A finite subgroup is conjugate into commuting factors, so it embeds in the direct product.
    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let mut order = Int::ONE;
        for factor in &self.factors {
            match WordProblem::new(factor, budget)
                .order(&word.projection(factor.alphabet(), budget)?)?
            {
                Some(factor_order) => order = order.lcm(&factor_order),
                None => return Ok(None),
            }
        }
        Ok(Some(order))
    }

    fn manner(&self) -> &'static str {
        "Each factor reduces its own part of a word, with huge powers cancelled first. A finite order \
        is the least common multiple of the orders of those parts."
    }
}

impl Presented for GraphProduct {
    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let mut relators = Vec::new();
        for (i, j) in self.graph.edges() {
            for &a in self.factors[i].generators() {
                budget.spend(50 * self.factors[j].generators().len())?;
                relators.extend(
                    self.factors[j]
                        .generators()
                        .iter()
                        .map(|&b| Word::generator(a).commutator(&Word::generator(b))),
                );
            }
        }
        Ok(relators)
    }

    fn relator_sums(&self, _: &Budget) -> Halting<Vec<Sums>> {
        Ok(Vec::new())
    }
}

struct Marked {
    product: Rc<GraphProduct>,
    covers: Vec<Cover>,
    addresses: Vec<Address>,
    marks: HashMap<(usize, Sheet), Word>,
    /// The part of a word in each factor.
    projections: HashMap<Word, Vec<Word>>,
}

impl Marked {
    fn new(product: &Rc<GraphProduct>, address: &Address, labels: &mut Labels) -> Halting<Marked> {
        let addresses =
            Vec::from_iter((0..product.factors.len()).map(labels.product(address, &product.graph)));
        let covers = product.factors.iter().zip(&addresses);
        let covers = covers.map(|(factor, address)| Cover::at(factor, address, labels));
        Ok(Marked {
            covers: covers.collect::<Halting<_>>()?,
            addresses,
            marks: HashMap::new(),
            projections: HashMap::new(),
            product: product.clone(),
        })
    }

    fn mark(&mut self, vertex: usize, sheet: &Sheet, labels: &mut Labels) -> Halting<Word> {
        if *sheet == Sheet::FIRST || self.product.is_central(vertex) {
            return Ok(Word::empty());
        }
        let key = (vertex, sheet.clone());
        if !self.marks.contains_key(&key) {
            self.marks.insert(
                key.clone(),
                labels.fresh(&self.addresses[vertex], self.covers[vertex].anchor(sheet))?,
            );
        }
        Ok(self.marks[&key].clone())
    }
}

impl Moves for Marked {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        let vertex = self.product.owners[&letter.generator()].index();
        let from = self.product.digit(sheet, vertex);
        let Move { to, label } = self.covers[vertex].step(&from, letter, labels)?;
        let label = Word::product([
            self.mark(vertex, &from, labels)?.inverse(),
            label,
            self.mark(vertex, &to, labels)?,
        ]);
        Ok(Move {
            to: Sheet(&sheet.0 + (to.0 - from.0) * &self.product.radices[vertex]),
            label,
        })
    }

    fn leap(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Option<Sheet>> {
        let product = &self.product;
        if !self.projections.contains_key(word) {
            let part = |factor: &Group| word.projection(factor.alphabet(), labels.budget);
            self.projections.insert(
                word.clone(),
                product.factors.iter().map(part).collect::<Halting<_>>()?,
            );
        }
        let mut number = Int::ZERO;
        for (vertex, part) in self.projections[word].iter().enumerate() {
            number += self.covers[vertex]
                .target(&product.digit(sheet, vertex), part, labels)?
                .0
                * &product.radices[vertex];
        }
        Ok(Some(Sheet(number)))
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        let central = (0..self.covers.len()).filter(|&v| self.product.is_central(v));
        Word::product(central.map(|v| self.covers[v].anchor(&self.product.digit(sheet, v))))
    }
}
