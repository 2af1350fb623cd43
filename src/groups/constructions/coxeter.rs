//! Coxeter groups: the best-known case of the paper's Theorem 18.
//!
//! The normal form comes from the small roots. For the cover, the diagram is split into direct and
//! free factors, since each has a smaller modulus than the whole. What cannot be split is covered
//! by its walls.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::character::Sums;
use crate::groups::covers::labels::{Address, Labels};
use crate::groups::covers::sheet::Moves;
use crate::groups::coxeter::diagram::Diagram;
use crate::groups::coxeter::system::CoxeterSystem;
use crate::groups::coxeter::walls::Walls;
use crate::groups::fault::Fault;
use crate::groups::group::{Construction, Group, distinct};
use crate::groups::kind::Kind;
use crate::groups::normaliser::Normaliser;
use crate::integers::Int;
use crate::words::{Generator, Graph, Syllable, Word};

/// How often a diagram is split in turn. Below that the walls serve, and the recursion stays
/// shallow.
const DEEPEST_SPLIT: usize = 6;

struct Coxeter {
    system: Rc<CoxeterSystem>,
    /// The same group as a product, whose cover it uses.
    split: Option<Group>,
}

impl Group {
    /// The Coxeter group in which node `i` is `generators[i]`.
    pub fn coxeter(
        generators: Vec<Generator>,
        diagram: Diagram,
        budget: &Budget,
    ) -> Result<Group, Fault> {
        distinct(&generators)?;
        Group::split_coxeter(
            CoxeterSystem::new(generators, diagram, budget)?,
            DEEPEST_SPLIT,
            budget,
        )
    }

    fn split_coxeter(system: CoxeterSystem, depth: usize, budget: &Budget) -> Result<Group, Fault> {
        let diagram = &system.diagram;
        let direct = diagram.factors(Some(2));
        // The walls need a connected diagram, so direct factors are split at any depth.
        let factors = if direct.len() > 1 || depth == 0 {
            direct
        } else {
            diagram.factors(None)
        };
        let commute = |&(i, j): &(usize, usize)| diagram.bond(i, j) == Some(2);
        let split = if diagram.edges().all(|(s, t)| diagram.bond(s, t).is_none()) {
            let involutions = system
                .generators
                .iter()
                .map(|&g| Group::cyclic(g, &2.into()));
            let graph = Graph::new(diagram.rank(), diagram.pairs().filter(commute));
            Some(Group::graph_product(
                involutions.collect::<Result<_, _>>()?,
                graph,
            )?)
        } else if factors.len() > 1 {
            let part = |kept: &Vec<usize>| {
                Group::split_coxeter(
                    system.parabolic(kept, budget)?,
                    depth.saturating_sub(1),
                    budget,
                )
            };
            let graph = if commute(&(factors[0][0], factors[1][0])) {
                Graph::complete(factors.len())
            } else {
                Graph::new(factors.len(), [])
            };
            Some(Group::graph_product(
                factors.iter().map(part).collect::<Result<_, _>>()?,
                graph,
            )?)
        } else {
            None
        };
        Group::new(
            system.generators.clone(),
            Coxeter {
                system: Rc::new(system),
                split,
            },
        )
    }

    /// The group of a connected diagram, covered by its walls. If it is infinite, labels have the
    /// Coxeter length.
    pub(in crate::groups) fn by_walls(system: CoxeterSystem) -> Group {
        let built = Group::new(
            system.generators.clone(),
            Coxeter {
                system: Rc::new(system),
                split: None,
            },
        );
        built.unwrap_or_else(|_| unreachable!("its generators were those of a group"))
    }
}

impl Construction for Coxeter {
    fn kind(&self) -> Kind {
        let names: Option<Vec<String>> = self
            .system
            .types()
            .into_iter()
            .map(|own| Some(own?.to_string()))
            .collect();
        Kind::Coxeter {
            rank: self.system.diagram.rank(),
            small_roots: self.system.roots.count(),
            types: names.unwrap_or_default(),
        }
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(self.system.size())
    }

    fn sheets(&self) -> Int {
        self.split
            .as_ref()
            .map_or(Walls::NUMBERS.into(), |split| split.sheets().clone())
    }

    fn has_counted_sheets(&self) -> bool {
        self.split.as_ref().is_some_and(Group::has_counted_sheets)
    }

    fn moves(self: Rc<Self>, address: &Address, labels: &mut Labels) -> Halting<Box<dyn Moves>> {
        match &self.split {
            Some(split) => split.construction().clone().moves(address, labels),
            None => Ok(Box::new(Walls::new(self.system.clone(), address, labels)?)),
        }
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        self.system.shortlex(word, normaliser.budget)
    }

    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let CoxeterSystem {
            generators,
            diagram,
            ..
        } = &*self.system;
        let mut relators: Vec<Word> = generators
            .iter()
            .map(|g| Word::from_syllables([g.pow(2)]))
            .collect();
        for (s, t) in diagram.pairs() {
            budget.spend(20)?;
            let product = Word::from_syllables([generators[s].pow(1), generators[t].pow(1)]);
            relators.extend(diagram.bond(s, t).map(|order| product.pow(&order.into())));
        }
        Ok(relators)
    }

    /// Each generator has order 2, and an odd bond makes two of them conjugate.
    fn relator_sums(&self, _: &Budget) -> Halting<Vec<Sums>> {
        let CoxeterSystem {
            generators,
            diagram,
            ..
        } = &*self.system;
        let mut classes = petgraph::unionfind::UnionFind::new(diagram.rank());
        let joins = diagram.edges().filter(|&(s, t)| {
            diagram.bond(s, t).is_some_and(|m| m % 2 == 1) && classes.union(s, t)
        });
        let joins = joins.map(|(s, t)| vec![(generators[s], Int::ONE), (generators[t], Int::ONE)]);
        Ok(generators
            .iter()
            .map(|&g| vec![(g, 2.into())])
            .chain(joins)
            .collect())
    }

    fn has_meaningful_letters(&self) -> bool {
        self.split
            .as_ref()
            .is_some_and(Group::has_meaningful_letters)
    }

    fn is_abelian(&self) -> bool {
        self.system.diagram.edges().next().is_none()
    }

    fn as_coxeter(&self, _: &Budget) -> Halting<Option<Rc<CoxeterSystem>>> {
        Ok(Some(self.system.clone()))
    }
}
