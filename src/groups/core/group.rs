//! A declared group, and what each construction has to supply for it.

use std::cell::Cell;
use std::cell::OnceCell;
use std::rc::Rc;

use super::abilities::{Abilities, Blueprint, Elements};
use super::character::Character;
use super::decomposition::{Decomposition, GraphOfGroups, SolverIn, SplittingOf};
use super::fault::Fault;
use super::normaliser::Normaliser;
use super::representation::Representation;
use super::vertices::GraphGroup;
use crate::budget::{Budget, Halting, Stop};
use crate::groups::families::coxeter::system::CoxeterSystem;
use crate::groups::families::permutations::points::OnPoints;
use crate::integers::Int;
use crate::limits;
use crate::words::{
    Alphabet, Generator, Geometry, LampValues, Lamps, Quotients, Syllable, Word, WordDifferences,
};

/// A declared group. Copies share all their data.
#[derive(Clone)]
pub struct Group(Rc<Declared>);

/// A graph of groups with one edge.
pub type Splitting = SplittingOf<Group>;
/// Solves an equation in any group. The layer above supplies it.
pub type Solver = SolverIn<Group>;

struct Declared {
    generators: Vec<Generator>,
    alphabet: Alphabet,
    construction: Rc<dyn Construction>,
    abilities: Abilities,
    decomposition: Option<Decomposition<Group>>,
    /// Whether the decomposition answers every equation.
    inherits_completeness: bool,
    depth: usize,
    annotations: Annotations,
}

/// What is attached to a group after its construction has made it.
#[derive(Default)]
pub struct Annotations {
    /// They are kept once they are known.
    pub characters: OnceCell<Rc<[Character]>>,
    pub representation: OnceCell<Representation>,
    pub surroundings: OnceCell<Group>,
    pub points: OnceCell<OnPoints>,
    /// That of an `hnn` or an `amalgam`, as the user wrote it.
    pub graph_of_groups: OnceCell<GraphOfGroups>,
    /// The relators of a presentation, as the user wrote them.
    pub written: OnceCell<Vec<Word>>,
    /// Whether some of those are the relators that knap has worked out for a part.
    pub rests_on_derived_relators: Cell<bool>,
}

/// What a way of making groups has to supply: a name and a word problem.
pub trait Construction {
    /// What to call it, without its parts.
    fn description(&self) -> String;

    /// A word that is empty exactly for the identity. If the group has a cover, it depends only on the
    /// element, but does not use that cover.
    fn normal_form(&self, word: &[Syllable], normaliser: &mut Normaliser)
    -> Halting<Vec<Syllable>>;

    /// A short word for the same element, which is most often the same for equal elements. It may
    /// guide a search.
    fn short_form(&self, word: &[Syllable], normaliser: &mut Normaliser) -> Halting<Vec<Syllable>> {
        self.normal_form(word, normaliser)
    }

    /// The groups that it is built from.
    fn parts(&self) -> &[Group] {
        &[]
    }

    /// The number of its elements; `None` is infinity.
    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Err(Stop::Undecided("the size of this group is not known"))
    }

    /// How [`Construction::size`] comes about, for `explain`.
    fn size_reason(&self) -> String {
        "its order follows from those of its parts".into()
    }

    /// How its equations pass to smaller groups.
    fn decomposition(&self) -> Option<Decomposition<Group>> {
        None
    }

    /// What else it has.
    fn abilities(self: Rc<Self>) -> Abilities {
        Abilities::default()
    }
}

impl Group {
    /// The group that a construction makes, on these generators.
    pub(in crate::groups) fn new(
        generators: Vec<Generator>,
        construction: impl Construction + 'static,
    ) -> Result<Group, Fault> {
        Group::of_construction(generators, Rc::new(construction))
    }

    fn of_construction(
        generators: Vec<Generator>,
        construction: Rc<dyn Construction>,
    ) -> Result<Group, Fault> {
        let alphabet = distinct(&generators)?;
        let parts = construction.parts();
        let decomposition = construction.decomposition();
        let smaller = decomposition
            .as_ref()
            .map_or(&[][..], Decomposition::groups);
        let depths = parts.iter().chain(smaller).map(|part| part.0.depth);
        let depth = 1 + depths.max().unwrap_or(0);
        let inherits_completeness = smaller.iter().all(Group::is_complete)
            && decomposition
                .as_ref()
                .is_some_and(Decomposition::keeps_completeness);
        limits::NESTING.check(depth)?;

        let is_counted = parts.iter().all(|part| part.counted_sheets().is_some());
        let has_meaningful_letters = parts.iter().all(|part| {
            part.cover()
                .is_some_and(|cover| cover.has_meaningful_letters)
        });
        let is_unchecked = parts.iter().any(|part| part.abilities().is_unchecked);
        let lacks_word_problem = !parts.iter().all(Group::has_word_problem);
        let mut abilities = construction
            .clone()
            .abilities()
            .only_if(is_counted, has_meaningful_letters);
        abilities.is_unchecked |= is_unchecked;
        abilities.lacks_word_problem |= lacks_word_problem;
        Ok(Group(Rc::new(Declared {
            generators,
            alphabet,
            construction,
            abilities,
            decomposition,
            inherits_completeness,
            depth,
            annotations: Annotations::default(),
        })))
    }

    /// What it has.
    pub fn abilities(&self) -> &Abilities {
        &self.0.abilities
    }

    /// What has been attached to it.
    pub(in crate::groups) fn annotations(&self) -> &Annotations {
        &self.0.annotations
    }

    /// Its Coxeter system, if it is a Coxeter group as declared.
    pub fn coxeter_system(&self, budget: &Budget) -> Halting<Option<Rc<CoxeterSystem>>> {
        self.0
            .abilities
            .coxeter
            .as_ref()
            .map(|make| make(budget))
            .transpose()
    }

    /// Whether every equation in it is answered, given time.
    pub fn is_complete(&self) -> bool {
        let ambient = &self.outermost().0;
        self.cover().is_some()
            || ambient.inherits_completeness
            || self
                .lamps()
                .is_some_and(|lamps| matches!(lamps.values, LampValues::Orders(_)))
            || ambient.abilities.manifold.is_some()
            || ambient.abilities.rewriting.is_some()
            || self
                .quotients()
                .is_some_and(|quotients| quotients.is_finite_and_faithful())
    }

    /// The construction's normal form of a word.
    pub fn normal_form(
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

    /// See [`Construction::short_form`].
    pub(in crate::groups) fn short_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        normaliser.budget.spend(10 + word.len())?;
        self.0.construction.short_form(word, normaliser)
    }

    /// In the order of their declaration.
    pub fn generators(&self) -> &[Generator] {
        &self.0.generators
    }

    /// Its generators, as words.
    pub fn generator_words(&self) -> Vec<Word> {
        self.generators()
            .iter()
            .copied()
            .map(Word::generator)
            .collect()
    }

    /// The generators, as a set.
    pub fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    /// How to make its cover, if it has one.
    pub fn cover(&self) -> Option<&Blueprint> {
        self.0.abilities.cover.as_ref()
    }

    /// Whether equal elements get equal normal forms from one normaliser. If not, only the identity is sure to.
    pub fn has_unique_normal_forms(&self) -> bool {
        self.cover().is_some() || self.0.abilities.has_unique_normal_forms
    }

    /// How many sheets it has, if it has a cover and they are counted.
    pub fn counted_sheets(&self) -> Option<&Int> {
        self.cover()
            .filter(|cover| cover.is_counted)
            .map(|cover| &cover.sheets)
    }

    /// The number of its elements; `None` is infinity.
    pub fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        self.0.construction.size(budget)
    }

    /// How that number comes about.
    pub fn size_reason(&self) -> String {
        self.0.construction.size_reason()
    }

    /// The outermost group that it embeds in, which may be itself.
    pub fn outermost(&self) -> &Group {
        let mut group = self;
        while group.0.abilities.embedding.is_some() {
            group = &group.parts()[0];
        }
        group
    }

    /// The rewriting of its ambient group, if that has one.
    pub fn rewriting(&self, budget: &Budget) -> Halting<Option<Rc<dyn WordDifferences>>> {
        let ambient = self.outermost();
        let system = ambient
            .coxeter_system(budget)?
            .map(|system| system as Rc<dyn WordDifferences>);
        Ok(system.or_else(|| ambient.0.abilities.rewriting.clone()))
    }

    /// The geometry of its ambient group, if that has one.
    pub fn geometry(&self) -> Option<&dyn Geometry> {
        self.outermost().0.abilities.geometry.as_deref()
    }

    /// The quotients of its ambient group, if that has any.
    pub fn quotients(&self) -> Option<&dyn Quotients> {
        self.outermost().0.abilities.quotients.as_deref()
    }

    /// The lamps of its ambient group, if that has any.
    pub fn lamps(&self) -> Option<&Lamps> {
        self.outermost().0.abilities.lamps.as_deref()
    }

    /// The decomposition of its ambient group, if that has one.
    pub fn decomposition(&self) -> Option<&Decomposition<Group>> {
        self.outermost().0.decomposition.as_ref()
    }

    /// The same, if it is a splitting.
    pub fn splitting(&self) -> Option<&Rc<Splitting>> {
        self.decomposition()?.splitting()
    }

    /// Whether any two of its words are compared, given time.
    pub fn has_word_problem(&self) -> bool {
        !self.0.abilities.lacks_word_problem
    }

    /// What its ambient group can say of long words without a cover, if anything.
    pub fn elements(&self) -> Option<&dyn Elements> {
        self.outermost().0.abilities.elements.as_deref()
    }

    /// Its matrices, if it was declared by them.
    pub fn representation(&self) -> Option<&Representation> {
        self.0.annotations.representation.get()
    }

    /// The group in which its equations are solved. For a subgroup of GL2(Z) that is all of GL2(Z),
    /// on its own generators and some more. Otherwise it is the group itself.
    pub fn surroundings(&self) -> &Group {
        self.0.annotations.surroundings.get().unwrap_or(self)
    }

    /// Whether both come from one declaration.
    pub fn is_same(&self, other: &Group) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }

    /// What its outermost construction is called.
    pub fn description(&self) -> String {
        self.0.construction.description()
    }

    /// The groups that it is built from.
    pub fn parts(&self) -> &[Group] {
        self.0.construction.parts()
    }

    /// True only if it is abelian. An abelian group need not know that it is.
    pub fn is_abelian(&self) -> bool {
        self.0.abilities.is_abelian
    }

    /// Its graph, if it is a graph group as declared.
    pub fn graph(&self) -> Option<&GraphGroup> {
        self.0.abilities.graph.as_deref()
    }

    /// How many constructions lie one inside another.
    pub fn depth(&self) -> usize {
        self.0.depth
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

/// The generators of the parts and then the others, unless one is repeated.
pub fn generators_of(parts: &[Group], more: &[Generator]) -> Result<Vec<Generator>, Fault> {
    let generators: Vec<Generator> = parts
        .iter()
        .flat_map(Group::generators)
        .chain(more)
        .copied()
        .collect();
    distinct(&generators).map(|_| generators)
}
