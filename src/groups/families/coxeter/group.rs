//! Coxeter groups: the best-known case of the paper's Theorem 18.
//!
//! The normal form comes from the small roots. For the cover, the diagram is split into direct and
//! free factors, since each has a smaller modulus than the whole. What cannot be split is covered
//! by its walls.

use std::rc::Rc;

use super::cartan::on_roots;
use super::system::CoxeterSystem;
use super::walls::Walls;
use crate::budget::{Budget, Halting};
use crate::groups::core::abilities::{Abilities, Blueprint, Decider, Elements, Presented};
use crate::groups::core::character::Sums;
use crate::groups::families::cyclic::finite_cyclic_group;
use crate::groups::families::graph_product::graph_product;
use crate::groups::{Construction, Diagram, Fault, Group, Normaliser, distinct};
use crate::integers::Int;
use crate::words::{Generator, Graph, PowerWord, Shortlex, Syllable, Word};

/// How often a diagram is split in turn. Below that the walls serve, and the recursion stays
/// shallow.
const DEEPEST_SPLIT: usize = 6;

struct Coxeter {
    system: Rc<CoxeterSystem>,
    /// The same group as a product, whose cover it uses.
    split: Option<Group>,
}

/// The Coxeter group in which node `i` is `generators[i]`.
pub fn coxeter_group(
    generators: Vec<Generator>,
    diagram: Diagram,
    budget: &Budget,
) -> Result<Group, Fault> {
    distinct(&generators)?;
    split_coxeter_group(
        CoxeterSystem::new(generators, diagram, budget)?,
        DEEPEST_SPLIT,
        budget,
    )
}

fn split_coxeter_group(
    system: CoxeterSystem,
    depth: usize,
    budget: &Budget,
) -> Result<Group, Fault> {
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
            .map(|&g| finite_cyclic_group(g, &2.into()));
        let graph = Graph::new(diagram.rank(), diagram.pairs().filter(commute));
        Some(graph_product(
            involutions.collect::<Result<_, _>>()?,
            graph,
        )?)
    } else if factors.len() > 1 {
        let part = |kept: &Vec<usize>| {
            split_coxeter_group(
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
        Some(graph_product(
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
pub fn group_on_walls(system: CoxeterSystem) -> Group {
    let built = Group::new(
        system.generators.clone(),
        Coxeter {
            system: Rc::new(system),
            split: None,
        },
    );
    built.unwrap_or_else(|_| unreachable!("its generators were those of a group"))
}

impl Construction for Coxeter {
    fn description(&self) -> String {
        let types = self
            .system
            .types()
            .into_iter()
            .map(|known| Some(known?.to_string()));
        let named = match types.collect::<Option<Vec<_>>>() {
            Some(types) if !types.is_empty() => format!("type {}", types.join(" x ")),
            _ => format!("rank {}", self.system.diagram.rank()),
        };
        format!(
            "Coxeter group of {named}, with {} small roots",
            self.system.roots.count()
        )
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(self.system.size())
    }

    fn size_reason(&self) -> String {
        "it is finite exactly if each component of its diagram is of finite type, and the types give its order".into()
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        self.system.shortlex(word, normaliser.budget)
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let system = self.system.clone();
        let is_abelian = system.diagram.edges().next().is_none();
        let split = self.split.as_ref().and_then(Group::cover);
        let cover = Blueprint {
            sheets: split.map_or(Walls::NUMBERS.into(), |cover| cover.sheets.clone()),
            is_counted: split.is_some_and(|cover| cover.is_counted),
            has_meaningful_letters: split.is_some_and(|cover| cover.has_meaningful_letters),
            moves: {
                let group = self.clone();
                Box::new(
                    move |address, labels| match group.split.as_ref().and_then(Group::cover) {
                        Some(split) => (split.moves)(address, labels),
                        None => Ok(Box::new(Walls::new(group.system.clone(), address, labels)?)),
                    },
                )
            },
        };
        Abilities {
            quotients: on_roots(&self.system).map(|recipe| Rc::new(recipe) as _),
            elements: (!cover.is_counted).then(|| system.clone() as Rc<dyn Elements>),
            is_abelian,
            coxeter: Some(Box::new(move |_| Ok(system.clone()))),
            cover: Some(cover),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for Coxeter {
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
}

impl Elements for CoxeterSystem {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let mut shortlex = None;
        Box::new(move |word| {
            if !self.may_be_trivial(word, budget)? {
                return Ok(Some(false));
            }
            // Huge powers that do not cancel as such lie in a flat, which only the cover gets through.
            let length = match word.is_deep(budget)? {
                true => Some(
                    shortlex
                        .get_or_insert_with(|| Shortlex::new(self, budget))
                        .length(word)?,
                ),
                false => {
                    PowerWord::within_effort(word, self, budget)?.map(|reduced| reduced.length())
                }
            };
            Ok(length.map(|length| length.is_zero()))
        })
    }

    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        self.order_modulo(word, budget)
    }

    fn manner(&self) -> &'static str {
        "Modulo an odd prime a finite order stays the same. So the word's action on the sheets \
        leaves at most one power that can be trivial, and that one is tested."
    }
}
