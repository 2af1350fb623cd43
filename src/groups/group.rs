//! A declared group, and what each construction has to supply for it.

use std::cell::OnceCell;
use std::rc::Rc;

use super::character::{Character, Sums};
use super::covers::labels::{Address, Labels};
use super::covers::sheet::Moves;
use super::coxeter::system::CoxeterSystem;
use super::fault::Fault;
use super::kind::Kind;
use super::normaliser::Normaliser;
use super::permutations::images::Permutations;
use super::permutations::points::OnPoints;
use super::representation::Representation;
use super::vertices::GraphGroup;
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;
use crate::words::{Alphabet, Generator, Rewriting, Syllable, Word};

/// A declared group. Copies share all their data.
#[derive(Clone)]
pub struct Group(Rc<Declared>);

struct Declared {
    generators: Vec<Generator>,
    alphabet: Alphabet,
    construction: Rc<dyn Construction>,
    sheets: Int,
    depth: usize,
    is_unchecked: bool,
    has_counted_sheets: bool,
    has_cover: bool,
    has_meaningful_letters: bool,
    characters: OnceCell<Rc<[Character]>>,
    representation: OnceCell<Representation>,
    surroundings: OnceCell<Group>,
    points: OnceCell<OnPoints>,
}

/// What a way of making groups has to supply.
pub trait Construction {
    /// What to call it.
    fn kind(&self) -> Kind;

    /// The groups that it is built from.
    fn parts(&self) -> &[Group] {
        &[]
    }

    /// The number of its elements; `None` is infinity.
    fn size(&self, budget: &Budget) -> Halting<Option<Int>>;

    /// A bound on the numbers of its cover's sheets.
    fn sheets(&self) -> Int;

    /// Whether every number below that bound is a sheet, as far as its own part of the cover goes.
    /// If not, sheets get their numbers as they are met.
    fn has_counted_sheets(&self) -> bool {
        true
    }

    /// Whether a cover is known, as far as its own part goes. If not, it has a rewriting.
    fn has_cover(&self) -> bool {
        true
    }

    /// Its part of a new cover, with letters at this address.
    fn moves(self: Rc<Self>, address: &Address, labels: &mut Labels) -> Halting<Box<dyn Moves>>;

    /// A word that depends only on the element, and is empty for the identity. It uses no cover.
    fn normal_form(&self, word: &[Syllable], normaliser: &mut Normaliser)
    -> Halting<Vec<Syllable>>;

    /// The relators that it adds to those of its parts.
    fn relators(&self, budget: &Budget) -> Halting<Vec<Word>>;

    /// Exponent sums that span those of its own relators.
    fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        self.relators(budget)?
            .iter()
            .map(|relator| relator.exponent_sums(budget))
            .collect()
    }

    /// Whether its relators, with those of the parts that it contains, are known to present it.
    fn has_all_relators(&self, _: &Budget) -> Halting<bool> {
        Ok(true)
    }

    /// Whether its own declaration rests on the user's word.
    fn is_unchecked(&self) -> bool {
        false
    }

    /// Whether its parts' generators and relators are its own too.
    fn contains_parts(&self) -> bool {
        true
    }

    /// Whether each letter of its own labels [means](Labels::meaning) an element of the group.
    fn has_meaningful_letters(&self) -> bool {
        true
    }

    /// True only if the group is abelian, so that its abelianisation decides every equation.
    fn is_abelian(&self) -> bool {
        false
    }

    /// Its graph, if it is a graph group as declared.
    fn as_graph_group(&self) -> Option<&GraphGroup> {
        None
    }

    /// Its Coxeter system, if it is a Coxeter group as declared.
    fn as_coxeter(&self, _: &Budget) -> Halting<Option<Rc<CoxeterSystem>>> {
        Ok(None)
    }

    /// Its own rewriting, if it has one.
    fn rewriting(&self, budget: &Budget) -> Halting<Option<Rc<dyn Rewriting>>> {
        Ok(self
            .as_coxeter(budget)?
            .map(|system| system as Rc<dyn Rewriting>))
    }

    /// Its generators' permutations, if its elements are too many to list.
    fn as_permutations(&self) -> Option<&Permutations> {
        None
    }

    /// A group that it embeds in as declared, and a word's image there.
    fn embedded(&self, _: &Word, _: &Budget) -> Halting<Option<(&Group, Word)>> {
        Ok(None)
    }
}

impl Group {
    /// The group that a construction makes, on these generators.
    pub(super) fn new(
        generators: Vec<Generator>,
        construction: impl Construction + 'static,
    ) -> Result<Group, Fault> {
        let alphabet = distinct(&generators)?;
        let parts = construction.parts();
        let depth = 1 + parts.iter().map(|part| part.0.depth).max().unwrap_or(0);
        limits::NESTING.check(depth)?;

        let has_meaningful_letters = construction.has_meaningful_letters()
            && parts.iter().all(Group::has_meaningful_letters);
        let is_unchecked = construction.is_unchecked() || parts.iter().any(Group::is_unchecked);
        let has_counted_sheets =
            construction.has_counted_sheets() && parts.iter().all(Group::has_counted_sheets);
        let has_cover = construction.has_cover() && parts.iter().all(Group::has_cover);
        let sheets = construction.sheets();
        let construction = Rc::new(construction);
        Ok(Group(Rc::new(Declared {
            generators,
            alphabet,
            construction,
            sheets,
            depth,
            is_unchecked,
            has_counted_sheets,
            has_meaningful_letters,
            has_cover,
            characters: OnceCell::new(),
            representation: OnceCell::new(),
            surroundings: OnceCell::new(),
            points: OnceCell::new(),
        })))
    }

    /// What the outermost construction supplies.
    pub(super) fn construction(&self) -> &Rc<dyn Construction> {
        &self.0.construction
    }

    /// Where the characters are kept once they are known.
    pub(super) fn known_characters(&self) -> &OnceCell<Rc<[Character]>> {
        &self.0.characters
    }

    /// The construction's normal form of a word.
    pub(super) fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        normaliser.budget.spend(10 + word.len())?;
        if word.is_empty() {
            Ok(Vec::new())
        } else {
            self.0.construction.normal_form(word, normaliser)
        }
    }

    /// In the order of their declaration.
    pub fn generators(&self) -> &[Generator] {
        &self.0.generators
    }

    /// The generators, as a set.
    pub fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    /// A bound on the numbers of its cover's sheets, which is their count if they are counted.
    pub fn sheets(&self) -> &Int {
        &self.0.sheets
    }

    /// See [`Construction::has_counted_sheets`].
    pub fn has_counted_sheets(&self) -> bool {
        self.0.has_counted_sheets
    }

    /// The number of its elements; `None` is infinity.
    pub fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        self.0.construction.size(budget)
    }

    /// Its Coxeter system, if it is a Coxeter group as declared.
    pub fn as_coxeter(&self, budget: &Budget) -> Halting<Option<Rc<CoxeterSystem>>> {
        self.0.construction.as_coxeter(budget)
    }

    /// The outermost group that it embeds in as declared, which may be itself, and a word's image
    /// there.
    pub fn ambient(&self, word: &Word, budget: &Budget) -> Halting<(&Group, Word)> {
        let mut ambient = (self, word.clone());
        while let Some(further) = ambient.0.0.construction.embedded(&ambient.1, budget)? {
            ambient = further;
        }
        Ok(ambient)
    }

    /// The rewriting of its ambient group, if that has one.
    pub fn rewriting(&self, budget: &Budget) -> Halting<Option<Rc<dyn Rewriting>>> {
        let (ambient, _) = self.ambient(&Word::empty(), budget)?;
        ambient.0.construction.rewriting(budget)
    }

    /// See [`Construction::has_cover`].
    pub fn has_cover(&self) -> bool {
        self.0.has_cover
    }

    /// Makes a new group a matrix group.
    pub(super) fn represented(
        self,
        representation: Representation,
        surroundings: Option<Group>,
    ) -> Group {
        self.0.representation.get_or_init(|| representation);
        if let Some(surroundings) = surroundings {
            self.0.surroundings.get_or_init(|| surroundings);
        }
        self
    }

    /// Makes a new group a permutation group.
    pub(super) fn permuting(self, points: OnPoints) -> Group {
        self.0.points.get_or_init(|| points);
        self
    }

    /// Its permutations, if it or a group that it lies in was declared by them.
    pub fn on_points(&self, budget: &Budget) -> Halting<Option<OnPoints>> {
        let (ambient, _) = self.ambient(&Word::empty(), budget)?;
        let Some(points) = ambient.0.points.get() else {
            return Ok(None);
        };
        let image = |&g| Ok((g, self.ambient(&Word::generator(g), budget)?.1));
        let named: Vec<_> = self
            .generators()
            .iter()
            .map(image)
            .collect::<Halting<_>>()?;
        points.subgroup(&named, budget).map(Some)
    }

    /// Its matrices, if it was declared by them.
    pub fn representation(&self) -> Option<&Representation> {
        self.0.representation.get()
    }

    /// The group in which its equations are solved. For a subgroup of GL2(Z) that is all of GL2(Z),
    /// on its own generators and some more. Otherwise it is the group itself.
    pub fn surroundings(&self) -> &Group {
        self.0.surroundings.get().unwrap_or(self)
    }

    /// Whether both come from one declaration.
    pub fn is_same(&self, other: &Group) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// What its outermost construction is called.
    pub fn kind(&self) -> Kind {
        self.0.construction.kind()
    }

    /// The groups that it is built from.
    pub fn parts(&self) -> &[Group] {
        self.0.construction.parts()
    }

    /// True only if it is abelian. An abelian group need not know that it is.
    pub fn is_abelian(&self) -> bool {
        self.0.construction.is_abelian()
    }

    /// Its graph, if it is a graph group as declared.
    pub fn as_graph_group(&self) -> Option<&GraphGroup> {
        self.0.construction.as_graph_group()
    }

    /// Whether a presentation of it is known.
    pub fn is_presented(&self, budget: &Budget) -> Halting<bool> {
        for construction in self.presenters() {
            if !construction.has_all_relators(budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether it is built on an extension whose relations could not be checked, and may contradict
    /// each other.
    pub fn is_unchecked(&self) -> bool {
        self.0.is_unchecked
    }

    /// How many constructions lie one inside another.
    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// Whether a label can be read back into the group's generators, letter by letter.
    pub(super) fn has_meaningful_letters(&self) -> bool {
        self.0.has_meaningful_letters
    }

    /// The constructions whose relators present the group, as far as a presentation is known.
    pub(super) fn presenters(&self) -> Vec<&dyn Construction> {
        let mut all = vec![&*self.0.construction];
        let mut next = 0;
        while let Some(&construction) = all.get(next) {
            if construction.contains_parts() {
                all.extend(
                    construction
                        .parts()
                        .iter()
                        .map(|part| &*part.0.construction),
                );
            }
            next += 1;
        }
        all
    }

    /// All the relators that are known. See [`Group::is_presented`].
    pub fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let each = self
            .presenters()
            .into_iter()
            .map(|construction| construction.relators(budget));
        Ok(each.collect::<Halting<Vec<_>>>()?.concat())
    }
}

/// The generators as a set, unless one is repeated.
pub fn distinct(generators: &[Generator]) -> Result<Alphabet, Fault> {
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

/// The generators of the parts and then the others, unless one is repeated or a part has no cover
/// to build on.
pub fn generators_of(parts: &[Group], more: &[Generator]) -> Result<Vec<Generator>, Fault> {
    if !parts.iter().all(Group::has_cover) {
        return Err(Fault::NoCover);
    }
    let generators: Vec<Generator> = parts
        .iter()
        .flat_map(Group::generators)
        .chain(more)
        .copied()
        .collect();
    distinct(&generators).map(|_| generators)
}
