//! What a group may have, besides its word problem. Each method asks for the part that it needs.

use std::rc::Rc;

use super::character::Sums;
use super::embedding::Embedding;
use super::vertices::GraphGroup;
use crate::budget::{Budget, Halting, Stop};
use crate::groups::covers::labels::{Address, Labels};
use crate::groups::covers::sheet::Moves;
use crate::groups::families::coxeter::system::CoxeterSystem;
use crate::groups::families::permutations::images::Permutations;
use crate::integers::Int;
use crate::words::{Geometry, Lamps, Quotients, Word, WordDifferences};

/// Why a query that needs a cover has no answer.
pub const NO_COVER: Stop = Stop::Undecided("this needs a cover, and the group has none");

/// All of it is optional.
#[derive(Default)]
pub struct Abilities {
    pub cover: Option<Blueprint>,
    pub presentation: Option<Rc<dyn Presented>>,
    pub rewriting: Option<Rc<dyn WordDifferences>>,
    pub geometry: Option<Rc<dyn Geometry>>,
    pub quotients: Option<Rc<dyn Quotients>>,
    /// Its embedding in a wreath product of abelian groups, or in BS(1, q).
    pub lamps: Option<Rc<Lamps>>,
    /// Whether its normal form depends only on the element, though it has no cover.
    pub has_unique_normal_forms: bool,
    pub conjugacy: Option<Rc<dyn Conjugacy>>,
    pub manifold: Option<Rc<ManifoldData>>,
    pub elements: Option<Rc<dyn Elements>>,
    /// It lies in its one part, whose generators and relators it does not share.
    pub embedding: Option<Embedding>,
    /// How it is made of its parts, if each of them is a retract.
    pub product: Option<Product>,
    /// Whether a list of signed numbers is a word in it, as for braids.
    pub has_numbered_generators: bool,
    /// Whether it is known only by its presentation.
    pub is_unrecognised: bool,
    /// Its graph, if it is a graph group as declared.
    pub graph: Option<Rc<GraphGroup>>,
    /// Its Coxeter system, which is made when first needed, and is a rewriting too.
    pub coxeter: Option<Box<Lazy<Rc<CoxeterSystem>>>>,
    /// Its generators' permutations, if its elements are too many to list.
    pub permutations: Option<Permutations>,
    /// True only if it is abelian, so that its abelianisation decides every equation.
    pub is_abelian: bool,
    /// Whether it, or a part of it, rests on relations that could not be checked.
    pub is_unchecked: bool,
    /// Whether two words of it, or of a part of it, may never be compared.
    pub lacks_word_problem: bool,
}

/// A product maps onto each of its factors.
#[derive(Clone, Copy, PartialEq)]
pub enum Product {
    /// An element is determined by those images.
    Direct,
    /// Some of the factors do not commute.
    OnGraph,
}
/// Says whether a word is trivial, if it can tell. It may remember the rules that it has read.
pub type Decider<'a> = Box<dyn FnMut(&Word) -> Halting<Option<bool>> + 'a>;
/// Works something out.
pub type Lazy<T> = dyn Fn(&Budget) -> Halting<T>;
/// Makes a group's part of a new cover, with letters at an address.
pub type MakeMoves = dyn Fn(&Address, &mut Labels) -> Halting<Box<dyn Moves>>;

/// How to make a cover. A group's flags hold only if its parts' do too.
pub struct Blueprint {
    /// A bound on the numbers of its sheets.
    pub sheets: Int,
    /// Whether every number below that is a sheet. If not, sheets get their numbers as they are met.
    pub is_counted: bool,
    /// Whether each letter of the labels [means](Labels::meaning) an element of the group.
    pub has_meaningful_letters: bool,
    pub moves: Box<MakeMoves>,
}

/// What a topologist wants to know of a declared manifold.
pub struct ManifoldData {
    pub tetrahedra: usize,
    /// It is not proved.
    pub volume: f64,
    /// For each cusp; `[0, 0]` leaves it open.
    pub fillings: Vec<[i64; 2]>,
    /// The meridian and longitude of each cusp. There are none if the user chose the generators.
    pub peripheral: Vec<[Word; 2]>,
    /// The same for the relators.
    pub relators: Vec<Word>,
}

/// The relators that a group adds to those of the parts that it contains.
pub trait Presented {
    /// Those that are known.
    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>>;

    /// Exponent sums that span those of all its relators.
    fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        let relators = self.relators(budget)?;
        relators
            .iter()
            .map(|relator| relator.exponent_sums(budget))
            .collect()
    }

    /// Whether the known ones are enough to present it.
    fn has_all_relators(&self, _: &Budget) -> Halting<bool> {
        Ok(true)
    }
}

/// Answers about words of any length, which are asked for before a cover's.
pub trait Elements {
    /// Its word problem, for the length of one statement.
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a>;

    /// The only number that can be a word's order; `None` is infinity.
    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>>;

    /// Whether it is the better way for short words too.
    fn precedes_normal_form(&self) -> bool {
        false
    }

    /// How it finds an order, for `explain`.
    fn manner(&self) -> &'static str;
}

/// A solution of the conjugacy problem that needs no cover.
pub trait Conjugacy {
    /// A word `g` with `g^-1 u g = v`, if there is one.
    fn conjugator(&self, u: &Word, v: &Word, budget: &Budget) -> Halting<Option<Word>>;

    /// How it works, for `explain`.
    fn manner(&self) -> &'static str;
}

impl Abilities {
    /// A presentation, and a cover with counted sheets and meaningful letters.
    pub fn covered<T: Presented + 'static, M: Moves + 'static>(
        construction: Rc<T>,
        sheets: Int,
        moves: impl Fn(&Rc<T>, &Address, &mut Labels) -> Halting<M> + 'static,
    ) -> Abilities {
        Abilities {
            presentation: Some(construction.clone()),
            cover: Some(Blueprint {
                sheets,
                is_counted: true,
                has_meaningful_letters: true,
                moves: Box::new(move |address, labels| {
                    Ok(Box::new(moves(&construction, address, labels)?))
                }),
            }),
            ..Abilities::default()
        }
    }

    /// The same, where the cover is counted and its letters are meaningful only if these say so.
    pub fn only_if(mut self, is_counted: bool, has_meaningful_letters: bool) -> Abilities {
        if let Some(cover) = &mut self.cover {
            cover.is_counted &= is_counted;
            cover.has_meaningful_letters &= has_meaningful_letters;
        }
        self
    }
}
