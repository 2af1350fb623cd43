//! Graph groups, which are their own cover: one sheet, and a letter for each generator.

use std::rc::Rc;

use hashbrown::HashMap;

use crate::budget::{Budget, Halting};
use crate::groups::algorithms::commutation;
use crate::groups::core::character::Sums;
use crate::groups::{
    Abilities, Address, Construction, Fault, GraphGroup, Group, Labels, Move, Moves, Normaliser,
    Presented, Sheet,
};
use crate::integers::Int;
use crate::limits;
use crate::words::{Generator, Graph, Letter, Syllable, Word};

/// A group of at most this rank numbers all its letters at once, in the order of its declaration.
/// That fixes the order in which long words print, and would make a large group pay for letters
/// that a query never uses.
const SMALL_RANK: usize = 12;

/// The group without generators.
pub fn trivial_group() -> Group {
    right_angled_artin_group(Vec::new(), Graph::new(0, []))
        .unwrap_or_else(|_| unreachable!("nothing can clash"))
}

/// The graph group in which vertex `i` is `generators[i]`.
pub fn right_angled_artin_group(generators: Vec<Generator>, graph: Graph) -> Result<Group, Fault> {
    Group::new(generators.clone(), GraphGroup::new(generators, graph))
}

impl Construction for GraphGroup {
    fn description(&self) -> String {
        match self.graph.rank() {
            0 => "trivial group".into(),
            rank if self.graph.is_edgeless() => format!("free group of rank {rank}"),
            rank if self.graph.is_complete() => format!("free abelian group of rank {rank}"),
            rank => format!(
                "graph group on {rank} generators, with {} of their pairs commuting",
                self.graph.edges().count()
            ),
        }
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(self.generators.is_empty().then_some(Int::ONE))
    }

    fn size_reason(&self) -> String {
        "it is trivial if it has no generator, and else maps onto Z".into()
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let syllables = word.iter().map(|s| (self.vertex(s.generator), s.power));
        let add = |_, power: &mut i32, more: i32| {
            *power += more;
            limits::SPELLING.check(power.unsigned_abs() as usize)?;
            Ok(*power != 0)
        };
        let reduced = commutation::normal_form(&self.graph, syllables, add, normaliser.budget)?;
        Ok(reduced
            .into_iter()
            .map(|(v, power)| self.generators[v.index()].pow(power))
            .collect())
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        Abilities {
            is_abelian: self.graph.is_complete(),
            graph: Some(self.clone()),
            ..Abilities::covered(self, Int::ONE, VertexLetters::new)
        }
    }
}

impl Presented for GraphGroup {
    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let word = |v: usize| Word::generator(self.generators[v]);
        self.graph
            .edges()
            .map(|(a, b)| budget.spend(50).map(|()| word(a).commutator(&word(b))))
            .collect()
    }

    fn relator_sums(&self, _: &Budget) -> Halting<Vec<Sums>> {
        Ok(Vec::new())
    }
}

struct VertexLetters {
    group: Rc<GraphGroup>,
    address_of: Box<dyn Fn(usize) -> Address>,
    known: HashMap<Generator, Word>,
}

impl VertexLetters {
    fn new(
        group: &Rc<GraphGroup>,
        address: &Address,
        labels: &mut Labels,
    ) -> Halting<VertexLetters> {
        let address_of = Box::new(labels.product(address, &group.graph));
        let mut letters = VertexLetters {
            group: group.clone(),
            address_of,
            known: HashMap::new(),
        };
        if group.generators.len() <= SMALL_RANK {
            for g in &group.generators {
                letters.step(&Sheet::FIRST, g.letter(), labels).map(drop)?;
            }
        }
        Ok(letters)
    }
}

impl Moves for VertexLetters {
    fn step(&mut self, _: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        let g = letter.generator();
        if !self.known.contains_key(&g) {
            self.known.insert(
                g,
                labels.fresh(
                    &(self.address_of)(self.group.vertex(g).index()),
                    Word::generator(g),
                )?,
            );
        }
        Ok(Move {
            to: Sheet::FIRST,
            label: self.known[&g].pow(&letter.syllable().power.into()),
        })
    }

    fn anchor(&mut self, _: &Sheet) -> Word {
        Word::empty()
    }
}
