//! Membership in a finitely generated subgroup, with the word.

use crate::budget::{Budget, Halting, Stop, resumed};
use crate::effort;
use crate::groups::Group;
use crate::groups::algorithms::word_search::OnTuples;
use crate::groups::core::abilities::NO_COVER;
use crate::groups::core::enclosing::in_declared_group;
use crate::groups::core::enclosing::in_parent;
use crate::groups::core::enclosing::named_generators;
use crate::groups::core::relators::is_presented;
use crate::groups::core::relators::relators_of;
use crate::groups::core::sheets::has_uncounted_sheets;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::families::matrices::acting::Modular;
use crate::groups::presentations::cosets::{self, Enumerated};
use crate::groups::presentations::schreier::Loops;
use crate::groups::presentations::schreier::permutations_of;
use crate::groups::quotients::supply::Supply;
use crate::groups::recognition::search::without_walls;
use crate::words::{Generator, Word};

const MEMBERSHIP_UNDECIDED: &str = "no product of the generators was found, and no finite action keeps the \
    word out; `--timeout SECONDS` searches for that long";

/// Whether a word of a group is a product of some named ones.
#[derive(Clone)]
pub struct Membership {
    pub group: Group,
    pub named: Vec<(Generator, Word)>,
    pub word: Word,
}

/// For a group that lies in its one part, whether a word of that part lies in it.
pub fn membership_in(group: &Group, word: &Word, budget: &Budget) -> Halting<Membership> {
    let image = |(g, generator)| Ok((g, in_parent(group, &generator, budget)?));
    Ok(Membership {
        group: group.parts()[0].clone(),
        named: named_generators(group)
            .into_iter()
            .map(image)
            .collect::<Halting<_>>()?,
        word: word.clone(),
    })
}

/// For such a group, a word of that part in its own generators, if it lies there.
pub fn express_in(group: &Group, word: &Word, budget: &Budget) -> Halting<Option<Word>> {
    membership_in(group, word, budget)?.answer(budget)
}

/// A word of its surroundings in its own generators, if it lies there.
pub fn word_in_generators(group: &Group, word: &Word, budget: &Budget) -> Halting<Option<Word>> {
    if group.surroundings().is_same(group) || word.alphabet(budget)?.is_subset(group.alphabet()) {
        return Ok(Some(word.clone()));
    }
    express_in(
        group,
        &in_parent(group.surroundings(), word, budget)?,
        budget,
    )
}

impl Membership {
    fn words(&self) -> Vec<Word> {
        self.named.iter().map(|(_, word)| word.clone()).collect()
    }

    /// The product, if there is one. A cover with uncounted sheets is slow, and waits for a first search.
    pub fn answer(&self, budget: &Budget) -> Halting<Option<Word>> {
        let group = &self.group;
        if self.named.len() >= group.generators().len()
            && let Some(word) = self.renamed(budget)?
        {
            return Ok(Some(word));
        } else if has_uncounted_sheets(group)
            && let Some(found) =
                budget.look_for(effort::MEDIUM, || self.search(budget).map(Some))?
        {
            return Ok(found);
        }
        match self.decide(budget) {
            Err(Stop::Undecided(_)) => self.search(budget),
            Err(limit @ Stop::Limit(_)) => budget
                .look_for(effort::UTMOST, || self.search(budget).map(Some))?
                .ok_or(limit),
            decided => decided,
        }
    }

    /// The word in the names, if each of its letters has one.
    fn renamed(&self, budget: &Budget) -> Halting<Option<Word>> {
        let name = |g: Generator| {
            self.named
                .iter()
                .find_map(|(name, word)| match word.inline()? {
                    [s] if s.generator == g && s.length() == 1 => {
                        Some(Word::from_syllables([name.pow(s.power)]))
                    }
                    _ => None,
                })
        };
        let is_named = self
            .word
            .alphabet(budget)?
            .iter()
            .all(|g| name(g).is_some());
        is_named
            .then(|| {
                self.word
                    .substitute(&|g| name(g).expect("it has one"), budget)
            })
            .transpose()
    }

    /// By a stabiliser chain, or by the labels of the subgroup's loops. Other groups are undecided.
    pub(in crate::groups) fn decide(&self, budget: &Budget) -> Halting<Option<Word>> {
        let Membership { group, named, word } = self;
        if let Some(permutations) = permutations_of(group, named, budget)? {
            let element = permutations_of(group, &[(Generator(0), word.clone())], budget)?;
            return permutations
                .factorise(&element.expect("it is the same group").named[0], budget);
        }

        if let Some(mut loops) = Loops::new(group, named, budget)? {
            return loops.express(word);
        }
        let model = without_walls(group, budget)?.ok_or(NO_COVER)?;
        Loops::new(&model, named, budget)?
            .ok_or(NO_COVER)?
            .express(word)
    }

    fn search(&self, budget: &Budget) -> Halting<Option<Word>> {
        let Membership { group, named, word } = self;
        let mut word_problem = WordProblem::new(group, budget);
        let names = Vec::from_iter(
            (0..)
                .zip(self.words())
                .map(|(i, word)| [Word::generator(Generator(i)), word]),
        );
        let by_names =
            |word: &Word| word.substitute(&|g| Word::generator(named[g.index()].0), budget);
        let mut by_meeting = resumed(
            || {
                OnTuples::search(
                    group,
                    &names,
                    ([&[Word::empty()], std::slice::from_ref(word)], false),
                    budget,
                )
            },
            |meeting| {
                let found = meeting.find(|product| {
                    let meant = product.substitute(&|g| named[g.index()].1.clone(), budget)?;
                    word_problem.is_trivial(&meant.times(&word.inverse()))
                })?;
                found.map(|word| by_names(&word).map(Some)).transpose()
            },
        );
        let (declared, mut subgroup) =
            in_declared_group(group, &[self.words(), vec![word.clone()]].concat(), budget)?;
        let element = subgroup.pop().expect("it is there");
        let mut tested = 0;
        let mut by_actions = resumed(
            || Supply::of(declared, budget),
            |supply| {
                supply.find(&mut tested, |quotient| {
                    Ok(quotient
                        .excludes(&subgroup, &element, budget)?
                        .then_some(None))
                })
            },
        );
        let mut by_cosets = || {
            // Its words are long, so it waits for the others.
            budget.require_left(effort::SHORT)?;
            let relators = relators_of(declared, budget)?;
            let (Enumerated { table, labels }, _) =
                cosets::of_subgroup(declared.generators(), [&relators, &subgroup], budget)?;
            let syllables = cosets::after(named.len(), &element, budget)?.spell(budget)?;
            match table.trace(&labels, 0, &syllables, budget)? {
                (0, passed) => by_names(&Word::product(passed.into_iter().cloned()))
                    .map(|word| Some(Some(word))),
                _ => Ok(is_presented(declared, budget)?.then_some(None)),
            }
        };
        let mut by_residues = || {
            let Some(modular) = Modular::new(group, &self.words(), budget)? else {
                return Ok(None);
            };
            Ok((!modular.has(word, budget)?).then_some(None))
        };
        budget.persevere(
            MEMBERSHIP_UNDECIDED,
            &mut [
                &mut by_meeting,
                &mut by_actions,
                &mut by_residues,
                &mut by_cosets,
            ],
        )
    }
}
