//! A declared group, and what each construction has to supply for it.

use std::cell::Cell;
use std::cell::OnceCell;
use std::rc::Rc;

use super::abilities::{Abilities, Blueprint, Conjugacy, Elements, Presented, Survey};
use super::character::{Character, Sums, killing_all};
use super::coxeter::system::CoxeterSystem;
use super::fault::Fault;
use super::kind::Kind;
use super::kind::Role;
use super::normaliser::Normaliser;
use super::permutations::points::OnPoints;
use super::representation::Representation;
use super::vertices::GraphGroup;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::Int;
use crate::limits;
use crate::words::{Alphabet, Generator, Geometry, Quotients, Rivals, Syllable, Word};

/// With more sheets than this, a deep program costs far more than its free reduction or its matrices.
const FEW_SHEETS: usize = 100;

/// A declared group. Copies share all their data.
#[derive(Clone)]
pub struct Group(Rc<Declared>);

struct Declared {
    generators: Vec<Generator>,
    alphabet: Alphabet,
    construction: Rc<dyn Construction>,
    abilities: Abilities,
    depth: usize,
    characters: OnceCell<Rc<[Character]>>,
    representation: OnceCell<Representation>,
    surroundings: OnceCell<Group>,
    points: OnceCell<OnPoints>,
    /// The relators of a presentation, as the user wrote them.
    written: OnceCell<Vec<Word>>,
    /// Whether some of those are the relators that knap has worked out for a part.
    rests_on_derived_relators: Cell<bool>,
}

/// What a way of making groups has to supply: a name and a word problem.
pub trait Construction {
    /// What to call it.
    fn kind(&self) -> Kind;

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

    /// What else it has.
    fn abilities(self: Rc<Self>) -> Abilities {
        Abilities::default()
    }
}

impl Group {
    /// The group that a construction makes, on these generators.
    pub(super) fn new(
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
        let depth = 1 + parts.iter().map(|part| part.0.depth).max().unwrap_or(0);
        limits::NESTING.check(depth)?;

        let is_counted = parts.iter().all(|part| part.counted_sheets().is_some());
        let has_meaningful_letters = parts.iter().all(Group::has_meaningful_letters);
        let is_unchecked = parts.iter().any(Group::is_unchecked);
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
            depth,
            characters: OnceCell::new(),
            representation: OnceCell::new(),
            surroundings: OnceCell::new(),
            points: OnceCell::new(),
            written: OnceCell::new(),
            rests_on_derived_relators: Cell::new(false),
        })))
    }

    /// What it has.
    pub(super) fn abilities(&self) -> &Abilities {
        &self.0.abilities
    }

    /// Where the characters are kept once they are known.
    pub(super) fn known_characters(&self) -> &OnceCell<Rc<[Character]>> {
        &self.0.characters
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
    pub(super) fn short_form(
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

    /// The generators, as a set.
    pub fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    /// How to make its cover, if it has one.
    pub fn cover(&self) -> Option<&Blueprint> {
        self.0.abilities.cover.as_ref()
    }

    /// The bound on its sheets. Without a cover it is 1, and what is built on the group has none.
    pub fn sheets(&self) -> &Int {
        static ONE: Int = Int::ONE;
        self.cover().map_or(&ONE, |cover| &cover.sheets)
    }

    /// Whether its cover is so small that reading each rule of a program from each sheet is quick.
    pub fn has_few_sheets(&self) -> bool {
        self.counted_sheets()
            .is_some_and(|sheets| *sheets <= FEW_SHEETS.into())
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

    /// Its Coxeter system, if it is a Coxeter group as declared.
    pub fn coxeter_system(&self, budget: &Budget) -> Halting<Option<Rc<CoxeterSystem>>> {
        self.0
            .abilities
            .coxeter
            .as_ref()
            .map(|make| make(budget))
            .transpose()
    }

    /// The outermost group that it embeds in as declared, which may be itself, and a word's image
    /// there.
    pub fn ambient(&self, word: &Word, budget: &Budget) -> Halting<(&Group, Word)> {
        let mut ambient = (self, word.clone());
        while let Some(embedding) = &ambient.0.0.abilities.embedding {
            ambient = (&ambient.0.parts()[0], embedding(&ambient.1, budget)?);
        }
        Ok(ambient)
    }

    /// The same group, without a word.
    pub fn outermost(&self) -> &Group {
        let mut group = self;
        while group.0.abilities.embedding.is_some() {
            group = &group.parts()[0];
        }
        group
    }

    /// The rewriting of its ambient group, if that has one.
    pub fn rewriting(&self, budget: &Budget) -> Halting<Option<Rc<dyn Rivals>>> {
        let ambient = self.outermost();
        let system = ambient
            .coxeter_system(budget)?
            .map(|system| system as Rc<dyn Rivals>);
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

    /// Its own way to decide conjugacy, if it has one.
    pub fn conjugacy(&self) -> Option<&dyn Conjugacy> {
        self.0.abilities.conjugacy.as_deref()
    }

    /// What is known of its manifold, if it was declared by one.
    pub fn survey(&self) -> Option<&Survey> {
        self.0.abilities.survey.as_deref()
    }

    /// Whether every equation in it is answered, given time.
    pub fn is_complete(&self) -> bool {
        self.cover().is_some()
            || self.outermost().survey().is_some()
            || self
                .quotients()
                .is_some_and(|quotients| quotients.is_faithful())
    }

    /// Whether any two of its words are compared, given time.
    pub fn has_word_problem(&self) -> bool {
        !self.0.abilities.lacks_word_problem
    }

    /// What its ambient group can say of long words without a cover, if anything.
    pub fn elements(&self) -> Option<&dyn Elements> {
        self.outermost().0.abilities.elements.as_deref()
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

    /// Keeps the relators that a new group was declared by.
    pub(super) fn written_as(self, relators: &[Word]) -> Group {
        self.0.written.get_or_init(|| relators.to_vec());
        self
    }

    /// Notes that a new group was declared by the relators of these parts, and some more.
    pub fn on_relators_of(self, parts: &[Group]) -> Group {
        self.0
            .rests_on_derived_relators
            .set(parts.iter().any(Group::has_derived_relators));
        self
    }

    /// Whether knap has worked out some of its [`Group::written_relators`], for a group or a part
    /// that was given as a manifold, by matrices or permutations, or as a subgroup.
    pub fn has_derived_relators(&self) -> bool {
        self.presenters(true).into_iter().any(|(group, _)| {
            let declared = &group.0;
            if declared.written.get().is_some() {
                return declared.rests_on_derived_relators.get();
            }
            let is_concrete =
                declared.representation.get().is_some() || declared.points.get().is_some();
            (is_concrete
                || declared.abilities.survey.is_some()
                || declared.abilities.embedding.is_some())
                && !matches!(group.kind(), Kind::Recognised(Role::Modular(_)))
        })
    }

    /// Makes a new group a permutation group.
    pub(super) fn permuting(self, points: OnPoints) -> Group {
        self.0.points.get_or_init(|| points);
        self
    }

    /// Its permutations, if it or a group that it lies in was declared by them.
    pub fn on_points(&self, budget: &Budget) -> Halting<Option<OnPoints>> {
        let Some(points) = self.outermost().0.points.get() else {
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
        self.0.abilities.is_abelian
    }

    /// Its graph, if it is a graph group as declared.
    pub fn graph(&self) -> Option<&GraphGroup> {
        self.0.abilities.graph.as_deref()
    }

    /// Whether a presentation of it is known.
    pub fn is_presented(&self, budget: &Budget) -> Halting<bool> {
        for (_, presented) in self.presenters(false) {
            if !presented.map_or(Ok(false), |presented| presented.has_all_relators(budget))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether it is built on an extension whose relations could not be checked, and may contradict
    /// each other.
    pub fn is_unchecked(&self) -> bool {
        self.0.abilities.is_unchecked
    }

    /// How many constructions lie one inside another.
    pub fn depth(&self) -> usize {
        self.0.depth
    }

    /// Whether a label can be read back into the group's generators, letter by letter.
    pub(super) fn has_meaningful_letters(&self) -> bool {
        self.cover()
            .is_some_and(|cover| cover.has_meaningful_letters)
    }

    /// The groups whose relators present it, each with those if it has any. The parts of a group
    /// count unless it only lies in them, or its own relators as written are wanted.
    fn presenters(&self, is_as_written: bool) -> Vec<(&Group, Option<&dyn Presented>)> {
        let mut all = vec![self];
        let mut next = 0;
        while let Some(&group) = all.get(next) {
            let Abilities {
                embedding,
                presentation,
                ..
            } = &group.0.abilities;
            let is_whole = is_as_written && group.0.written.get().is_some();
            if embedding.is_none() && presentation.is_some() && !is_whole {
                all.extend(group.parts());
            }
            next += 1;
        }
        all.into_iter()
            .map(|group| (group, group.0.abilities.presentation.as_deref()))
            .collect()
    }

    /// Exponent sums that span at least those of its relators.
    pub(super) fn relator_sums(&self, budget: &Budget) -> Halting<Vec<Sums>> {
        let each = self
            .presenters(false)
            .into_iter()
            .map(|(group, presented)| match presented {
                Some(presented) => presented.relator_sums(budget),
                None => Ok(killing_all(group.generators())),
            });
        Ok(each.collect::<Halting<Vec<_>>>()?.concat())
    }

    /// Its relators, with those of each presentation as the user wrote them.
    pub fn written_relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let each = self
            .presenters(true)
            .into_iter()
            .filter_map(|(group, presented)| {
                group
                    .0
                    .written
                    .get()
                    .cloned()
                    .map(Ok)
                    .or_else(|| Some(presented?.relators(budget)))
            });
        Ok(each.collect::<Halting<Vec<_>>>()?.concat())
    }

    /// All the relators that are known. See [`Group::is_presented`].
    pub fn relators(&self, budget: &Budget) -> Halting<Vec<Word>> {
        let each = self
            .presenters(false)
            .into_iter()
            .filter_map(|(_, presented)| Some(presented?.relators(budget)));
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
