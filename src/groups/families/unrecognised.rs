//! A presentation that was not recognised, whose word problem may have no solution.
//!
//! A completion proves words equal. A finite action proves them different, and so does a completion
//! that has ended. The two take turns, for as long as a statement lasts.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::finite::group_of_table;
use crate::budget::{Budget, Halting};
use crate::groups::algorithms::huge_powers::is_trivial_if_short;
use crate::groups::core::abilities::{Abilities, Decider, Elements, Presented};
use crate::groups::presentations::completion::Completion;
use crate::groups::quotients::{actions::by_actions, supply::Supply, wreath::Wreath};
use crate::groups::{Construction, Fault, Group, Normaliser, Presentation, Table};
use crate::integers::Int;
use crate::words::{
    Letter, Syllable, Word, inverse_of, letter_count, letters_of, rotated, word_of,
};
use crate::{effort, limits};

/// A word is reduced from so many places around its cycle.
const ROTATIONS: usize = 32;
/// A group of at most this order is listed, if its completion ends.
const LISTED: usize = 100_000;

const UNCOMPARED: &str = "completion found no derivation, and no finite action tells the words \
    apart; `--timeout SECONDS` searches for that long";
const NO_ORDER: &str = "completion did not settle the order, and no finite action shows it to be \
    infinite; `--timeout SECONDS` searches for that long";

struct Unrecognised {
    presentation: Presentation,
    completion: Completion,
}

/// The two searches of one statement.
struct Semidecision<'a> {
    completion: RefCell<Cow<'a, Completion>>,
    supply: RefCell<Supply<'a>>,
    budget: &'a Budget,
}

/// The group of any presentation.
pub(in crate::groups) fn unrecognised_group(
    presentation: Presentation,
    budget: &Budget,
) -> Result<Group, Fault> {
    let completion = Completion::in_best_order(&presentation, budget)?;
    let generators = presentation.generators.clone();
    let list = || {
        if !completion.is_finished() || completion.reduced_words(budget)?.is_none() {
            return Ok(None);
        }
        let step = |word: &Vec<Letter>, i: usize| {
            completion.reduced(&[&word[..], &[generators[i].letter()]].concat(), budget)
        };
        let limit = limits::SHEETS.at(LISTED);
        Ok(Some(
            Table::of_orbit(generators.clone(), Vec::new(), limit, step, budget)?.0,
        ))
    };
    match budget.look_for(effort::MEDIUM, list)? {
        Some(table) => group_of_table(table, Some(presentation.words())),
        None => Group::new(
            generators,
            Unrecognised {
                presentation,
                completion,
            },
        ),
    }
}

impl Unrecognised {
    fn semidecision<'a>(&'a self, budget: &'a Budget) -> Semidecision<'a> {
        Semidecision {
            completion: RefCell::new(Cow::Borrowed(&self.completion)),
            supply: RefCell::new(Supply::new(&self.presentation, budget)),
            budget,
        }
    }
}

impl Semidecision<'_> {
    /// Whether the rules so far reduce a word, or some conjugate of it or of its inverse, to nothing.
    fn rewrites(&self, word: &Word) -> Halting<bool> {
        let (completion, budget) = (self.completion.borrow(), self.budget);
        let by_letters = |word: &Word| {
            let mut letters = completion.reduced(&letters_of(&word.spell(budget)?), budget)?;
            let mut failures = 0;
            while !completion.is_finished() && failures < 2 * letters.len().min(ROTATIONS) {
                let turned = rotated(
                    &letters,
                    failures / 2 * letters.len().div_ceil(ROTATIONS) % letters.len(),
                );
                let other = if failures % 2 == 1 {
                    inverse_of(&turned)
                } else {
                    turned
                };
                let reduced = completion.reduced(&other, budget)?;
                failures += 1;
                if reduced.len() < letters.len() {
                    (letters, failures) = (reduced, 0);
                }
            }
            Ok(letters.is_empty())
        };
        is_trivial_if_short(word, effort::NORMALISED_LETTERS, &by_letters, None, budget)
    }

    /// Goes on with the completion until a test has a result. That is asked now and then, and at the end.
    fn complete<T>(&self, test: impl Fn(bool) -> Halting<Option<T>>) -> Halting<Option<T>> {
        let mut stint = effort::GLANCE;
        loop {
            let is_finished = self.completion.borrow().is_finished();
            if let found @ Some(_) = test(is_finished)? {
                return Ok(found);
            } else if is_finished {
                return Ok(None);
            }
            let mut completion = self.completion.borrow_mut();
            self.budget
                .attempt(stint, || completion.to_mut().finish(self.budget))?;
            stint = stint.saturating_mul(2);
        }
    }

    fn is_trivial(&self, word: &Word) -> Halting<bool> {
        let verdict = |is_finished: bool| {
            Ok(Some(self.rewrites(word)?).filter(|&is_empty| is_empty || is_finished))
        };
        let moves = |quotient: &Wreath| {
            Ok((quotient.order(word, self.budget)? != Some(Int::ONE)).then_some(false))
        };
        let mut tested = 0;
        self.budget.persevere(
            UNCOMPARED,
            &mut [&mut || self.complete(verdict), &mut || {
                self.supply.borrow_mut().find(&mut tested, moves)
            }],
        )
    }
}

impl Construction for Unrecognised {
    fn description(&self) -> String {
        match self.completion.is_finished() {
            true => "presented group with a confluent rewriting system".into(),
            false => "presented group of no known kind".into(),
        }
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        let semidecision = self.semidecision(budget);
        let count = |is_finished: bool| {
            is_finished
                .then(|| semidecision.completion.borrow().reduced_words(budget))
                .transpose()
        };
        let is_infinite = |quotient: &Wreath| Ok((quotient.rank() > 0).then_some(None));
        let mut tested = 0;
        budget.persevere(
            NO_ORDER,
            &mut [&mut || semidecision.complete(count), &mut || {
                semidecision
                    .supply
                    .borrow_mut()
                    .find(&mut tested, is_infinite)
            }],
        )
    }

    fn size_reason(&self) -> String {
        "Knuth and Bendix's completion has ended, and its reduced words were counted".into()
    }

    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let budget = normaliser.budget;
        let reduced = self.short_form(word, normaliser)?;
        if self.completion.is_finished() || reduced.is_empty() {
            return Ok(reduced);
        }
        let is_trivial = self
            .semidecision(budget)
            .is_trivial(&Word::from_syllables(reduced.clone()))?;
        Ok(if is_trivial { Vec::new() } else { reduced })
    }

    fn short_form(&self, word: &[Syllable], normaliser: &mut Normaliser) -> Halting<Vec<Syllable>> {
        let budget = normaliser.budget;
        limits::SPELLING.check(letter_count(word))?;
        word_of(&self.completion.reduced(&letters_of(word), budget)?).spell(budget)
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let written = self.presentation.clone();
        let quotients = by_actions(&self.presentation.generators, move |_| {
            Ok(Some(written.clone()))
        });
        Abilities {
            is_unrecognised: true,
            lacks_word_problem: !self.completion.is_finished(),
            quotients: Some(Rc::new(quotients)),
            elements: Some(self.clone()),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for Unrecognised {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.presentation.words())
    }
}

impl Elements for Unrecognised {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let semidecision = self.semidecision(budget);
        Box::new(move |word| semidecision.is_trivial(word).map(Some))
    }

    /// The orders of its images divide it, so it is their least common multiple once that power is 1.
    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let (semidecision, least) = (self.semidecision(budget), Cell::new(1));
        let is_enough = |_| {
            let order = Int::from(least.get());
            Ok(semidecision
                .rewrites(&word.pow(&order))?
                .then_some(Some(order)))
        };
        let raise = |quotient: &Wreath| {
            let Some(order) = quotient.order(word, budget)? else {
                return Ok(Some(None));
            };
            let multiple = order.lcm(&least.get().into()).to_size();
            if multiple > LISTED || least.replace(multiple) == multiple {
                return Ok(None);
            }
            is_enough(false)
        };
        let mut tested = 0;
        budget.persevere(
            NO_ORDER,
            &mut [&mut || semidecision.complete(is_enough), &mut || {
                semidecision.supply.borrow_mut().find(&mut tested, raise)
            }],
        )
    }

    fn precedes_normal_form(&self) -> bool {
        true
    }

    fn manner(&self) -> &'static str {
        "A word is trivial if the rules of a Knuth-Bendix completion reduce it to nothing. It is not \
        if the completion ends without that, or if it acts on some cosets or on their homology."
    }
}
