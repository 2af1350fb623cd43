//! The groups of the language. Each construction has its checks, its cover and its normal form.

mod abelianisation;
mod amalgam;
mod bridge;
mod commutation;
mod cosets;
mod cover;
mod covering;
mod cyclic;
mod element;
mod extension;
mod finite;
mod graph_group;
mod graph_product;
mod hnn;
mod matching;
mod reduce;
mod subgroup;
mod table;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;
use std::rc::Rc;

pub use abelianisation::Character;
pub use cover::Sheet;
pub use covering::Covering;
pub use finite::Permutation;
pub use graph_group::GraphGroup;

use cover::{Cover, Labels};
use element::Normaliser;

use crate::budget::{Budget, Halting, Stop};
use crate::integers::Int;
use crate::limits::{self, Limit};
use crate::words::{Alphabet, Generator, Syllable, Word};

#[derive(Clone)]
pub struct Group(Rc<Declared>);

struct Declared {
    generators: Vec<Generator>,
    alphabet: Alphabet,
    construction: Rc<dyn Construction>,
    sheets: Int,
    depth: usize,
    has_subgroup: bool,
    characters: OnceCell<Rc<[Character]>>,
}

/// What is wrong with a declaration, with the evidence.
pub enum Fault {
    /// Two parts of the group have this generator.
    Clash(Generator),
    /// The words on this side (0 or 1) of a matching generate this element of infinite order.
    Infinite {
        side: usize,
        element: Word,
    },
    /// The matching carries `trivial`, on this side, to `image`, which is not trivial.
    NoIsomorphism {
        side: usize,
        trivial: Word,
        image: Word,
    },
    /// The relations of an extension kill this element of the base.
    Collapse(Word),
    Stopped(Stop),
}

/// The exponent sums of a word, sorted by generator.
type Sums = Vec<(Generator, Int)>;

trait Construction {
    /// One line for people, in the paper's terms.
    fn summary(&self) -> String;

    /// The groups that it is built from.
    fn parts(&self) -> &[Group] {
        &[]
    }

    /// How many sheets its cover has.
    fn sheets(&self) -> Int;

    fn moves(self: Rc<Self>, place: &cover::Place, labels: &mut Labels) -> Halting<Box<dyn cover::Moves>>;

    /// A word that depends only on the element, and is empty for the identity. It uses no cover.
    fn normal_form(&self, word: &[Syllable], normaliser: &mut Normaliser) -> Halting<Vec<Syllable>>;

    /// The relators that it adds to those of its parts.
    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>>;

    /// Exponent sums that span those of its own relators.
    fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        self.relators(budget)?.iter().map(|relator| relator.exponent_sums(budget)).collect()
    }

    /// A subgroup has neither the generators nor the relators of its part.
    fn is_subgroup(&self) -> bool {
        false
    }

    /// True only if the group is abelian, so that its abelianisation decides every equation.
    fn is_abelian(&self) -> bool {
        false
    }

    fn as_graph_group(&self) -> Option<&GraphGroup> {
        None
    }
}

impl Group {
    fn new(generators: Vec<Generator>, construction: impl Construction + 'static) -> Result<Group, Fault> {
        let alphabet = distinct(&generators)?;
        let parts = construction.parts();
        let depth = 1 + parts.iter().map(|part| part.0.depth).max().unwrap_or(0);
        limits::NESTING.check(depth)?;
        let has_subgroup = construction.is_subgroup() || parts.iter().any(Group::has_subgroup);
        let (sheets, construction) = (construction.sheets(), Rc::new(construction));
        Ok(Group(Rc::new(Declared {
            generators,
            alphabet,
            construction,
            sheets,
            depth,
            has_subgroup,
            characters: OnceCell::new(),
        })))
    }

    pub fn generators(&self) -> &[Generator] {
        &self.0.generators
    }

    pub fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    pub fn sheets(&self) -> &Int {
        &self.0.sheets
    }

    pub fn summary(&self) -> String {
        self.0.construction.summary()
    }

    pub fn parts(&self) -> &[Group] {
        self.0.construction.parts()
    }

    pub fn is_abelian(&self) -> bool {
        self.0.construction.is_abelian()
    }

    pub fn as_graph_group(&self) -> Option<&GraphGroup> {
        self.0.construction.as_graph_group()
    }

    /// Whether it is built over a subgroup, for which no presentation is known.
    pub fn has_subgroup(&self) -> bool {
        self.0.has_subgroup
    }

    /// The constructions whose relators present the group, as far as a presentation is known.
    fn presenters(&self) -> Vec<&dyn Construction> {
        let (mut all, mut next) = (vec![&*self.0.construction], 0);
        while let Some(&construction) = all.get(next) {
            if !construction.is_subgroup() {
                all.extend(construction.parts().iter().map(|part| &*part.0.construction));
            }
            next += 1;
        }
        all
    }

    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let each = self.presenters().into_iter().map(|construction| construction.relators(budget));
        Ok(each.collect::<Halting<Vec<_>>>()?.concat())
    }
}

/// The generators as a set, unless one is repeated.
fn distinct(generators: &[Generator]) -> Result<Alphabet, Fault> {
    limits::GENERATORS.check(generators.len())?;
    let mut alphabet = Alphabet::default();
    for &g in generators {
        if alphabet.contains(g) {
            return Err(Fault::Clash(g));
        }
        alphabet.insert(g);
    }
    Ok(alphabet)
}

fn generators_of(parts: &[Group], more: &[Generator]) -> Result<Vec<Generator>, Fault> {
    let generators: Vec<Generator> = parts.iter().flat_map(Group::generators).chain(more).copied().collect();
    distinct(&generators).map(|_| generators)
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Fault {
        Fault::Stopped(stop)
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::Stopped(limit.into())
    }
}
