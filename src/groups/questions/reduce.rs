//! A reduced word for an element, to be read by people.
//!
//! A short word gets its construction's normal form. A long one is read through the cover, where it
//! is reduced as a trace, and each letter of the trace is then replaced by what it means.

use hashbrown::HashMap;

use super::short_cuts::{collected, respelled, with_short_cuts};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::algorithms::freely::{spell_freely, spell_in_full};
use crate::groups::core::enclosing::is_modular;
use crate::groups::core::group::Group;
use crate::groups::core::normaliser::Normaliser;
use crate::groups::core::sheets::has_meaningful_letters;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::core::word_problem::shortened_program;
use crate::groups::covers::sheet::{Move, Sheet};
use crate::integers::Int;
use crate::words::{Generator, Phrase, Piece, PowerWord, Shape, Shortlex, Spelling, Word};

/// A word for the same element, as short as the construction can make it.
pub fn reduced_word(group: &Group, word: &Word, budget: &Budget) -> Halting<Spelling> {
    let mut builder = PhraseBuilder {
        group,
        normaliser: Normaliser::for_people(budget),
    };
    if !group.has_word_problem() {
        let short = || {
            group
                .short_form(&word.spell(budget)?, &mut builder.normaliser)
                .map(Some)
        };
        return match budget.look_for(effort::MEDIUM, short)? {
            Some(syllables) => Ok(Spelling::of(&syllables)),
            None => spell_freely(word, budget),
        };
    }
    if let Some(normal) = collected(group, word, budget)? {
        return spell_in_full(&normal, budget);
    }
    let word = &match respelled(group, word, budget)? {
        Some(normal) if is_modular(group) => {
            return spell_in_full(&normal, budget);
        }
        Some(other) if other.size() < word.size() => other,
        _ => word.clone(),
    };
    if let Some(normal) = builder.normaliser.try_normal_form(group, word)? {
        return Ok(Spelling::of(&with_short_cuts(group, normal, budget)?));
    }
    if !has_meaningful_letters(group)
        && group.outermost().is_same(group)
        && let Some(system) = group.rewriting(budget)?
    {
        if word.is_deep(budget)? {
            let spell = || Shortlex::new(&*system, budget).spelling(word);
            let effort = if group.cover().is_some() {
                effort::UTMOST
            } else {
                u64::MAX
            };
            if let Some(spelling) = budget.attempt(effort, spell)? {
                return Ok(spelling);
            }
        } else if let Some(reduced) = PowerWord::within_effort(word, &*system, budget)? {
            let phrase = reduced.phrase(&*system);
            let geodesic = phrase.word();
            return match builder.normaliser.try_normal_form(group, &geodesic)? {
                Some(normal) => Ok(Spelling::of(&normal)),
                None if phrase.runs() <= Spelling::IN_FULL => Ok(Spelling::Full(phrase)),
                None => spell_freely(&geodesic, budget),
            };
        }
    }
    let mut word_problem = WordProblem::new(group, budget);
    if !has_meaningful_letters(group) {
        let short = if word_problem.is_trivial(word)? {
            Word::empty()
        } else {
            shortened_program(group, word, &mut HashMap::new(), budget)?
        };
        return spell_freely(&short, budget);
    }
    let Move { to: sheet, label } = word_problem.covering.read(&Sheet::FIRST, word)?;
    let trace = word_problem.covering.evaluate(&label)?;
    let anchor = word_problem.covering.anchor(&sheet)?;
    let spelling = word_problem
        .covering
        .traces(0)?
        .borrow_mut()
        .spelling(&trace)?;
    Ok(match spelling {
        Spelling::Full(phrase) => {
            let meant = word_problem.covering.meant_by(&phrase.word())?;
            match builder
                .normaliser
                .try_normal_form(group, &meant.times(&anchor))?
            {
                Some(normal) => Spelling::of(&normal),
                None => Spelling::Full(builder.translate(&phrase, &word_problem, anchor)?),
            }
        }
        Spelling::Abridged(head, tail) => Spelling::Abridged(
            builder.translate(&head, &word_problem, Word::empty())?,
            builder.translate(&tail, &word_problem, anchor)?,
        ),
    })
}

struct PhraseBuilder<'a> {
    group: &'a Group,
    normaliser: Normaliser<'a>,
}

impl PhraseBuilder<'_> {
    /// A phrase in the labels' letters, followed by `after`, in the group's generators.
    fn translate(
        &mut self,
        phrase: &Phrase,
        word_problem: &WordProblem,
        after: Word,
    ) -> Halting<Phrase> {
        if self.group.graph().is_some() {
            return Ok(renamed(phrase, word_problem));
        }
        let mut pieces = Vec::new();
        let mut stretch = Word::empty();
        for piece in &phrase.0 {
            let (body, n) = match piece {
                Piece::Run(g, n) => (Phrase(vec![Piece::Run(*g, n.signum().into())]), n.abs()),
                Piece::Repeat(body, n) => (body.clone(), n.clone()),
            };
            let meant = word_problem.covering.meant_by(&body.word())?;
            if meant.pow(&n).size() <= 100 || n.is_one() {
                stretch = stretch.times(&meant.pow(&n));
            } else if meant.size() > Spelling::IN_FULL as u64 && matches!(piece, Piece::Repeat(..))
            {
                pieces.extend(
                    self.phrase(&std::mem::replace(&mut stretch, Word::empty()))?
                        .0,
                );
                pieces.push(Piece::Repeat(
                    self.translate(&body, word_problem, Word::empty())?,
                    n,
                ));
            } else {
                // The power is conjugated to one in which little cancels, as near the stretch's
                // start as can be.
                let (conjugator, core) = self.cyclic_core(&meant)?;
                let (before, n) = self.fit(stretch.times(&conjugator), &core, n)?;
                pieces.extend(self.phrase(&before)?.0);
                pieces.push(match self.phrase(&core)?.0.as_slice() {
                    [Piece::Run(g, k)] => Piece::Run(*g, k * n),
                    [Piece::Repeat(root, k)] => Piece::Repeat(root.clone(), k * n),
                    all => Piece::Repeat(Phrase(all.to_vec()), n),
                });
                stretch = conjugator.inverse();
            }
        }
        pieces.extend(self.phrase(&stretch.times(&after))?.0);
        Ok(Phrase(pieces))
    }

    fn normal(&mut self, word: &Word) -> Halting<Word> {
        Ok(self
            .normaliser
            .try_normal_form(self.group, word)?
            .map_or_else(|| word.clone(), Word::from_syllables))
    }

    fn phrase(&mut self, word: &Word) -> Halting<Phrase> {
        Ok(Phrase::of(
            &self.normal(word)?.spell(self.normaliser.budget)?,
        ))
    }

    /// `(c, w)` with `word = c w c^-1`, where no rotation by one syllable shortens `w`.
    fn cyclic_core(&mut self, word: &Word) -> Halting<(Word, Word)> {
        let mut conjugator = Word::empty();
        let mut core = self.normal(word)?;
        loop {
            let syllables = core.spell(self.normaliser.budget)?;
            let mut shorter = None;
            for by in syllables
                .first()
                .copied()
                .into_iter()
                .chain(syllables.last().map(|s| s.inverse()))
            {
                let by = Word::from_syllables([by]);
                shorter = shorter.or(Some((self.normal(&core.conjugate(&by))?, by))
                    .filter(|(rotated, _)| rotated.size() < core.size()));
            }
            let Some((rotated, by)) = shorter else {
                return Ok((conjugator, core));
            };
            conjugator = conjugator.times(&by);
            core = rotated;
        }
    }

    /// Moves periods between the power and the word before it, while that shortens the word.
    fn fit(&mut self, before: Word, period: &Word, mut n: Int) -> Halting<(Word, Int)> {
        let mut before = self.normal(&before)?;
        for step in [Int::ONE, -Int::ONE] {
            while let Some(shorter) = Some(self.normal(&before.times(&period.pow(&step)))?)
                .filter(|w| w.size() < before.size())
            {
                before = shorter;
                n -= &step;
            }
        }
        Ok((before, n))
    }
}

/// In a graph group each letter means one generator.
fn renamed(phrase: &Phrase, word_problem: &WordProblem) -> Phrase {
    let name = |letter: Generator| match word_problem.covering.meaning(letter).shape() {
        Shape::Syllables(syllables) => syllables[0].generator,
        _ => unreachable!("a generator is one syllable"),
    };
    let rename = |piece: &Piece| match piece {
        Piece::Run(letter, n) => Piece::Run(name(*letter), n.clone()),
        Piece::Repeat(body, n) => Piece::Repeat(renamed(body, word_problem), n.clone()),
    };
    Phrase(phrase.0.iter().map(rename).collect())
}
