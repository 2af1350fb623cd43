//! The relations among the generators of a subgroup.
//!
//! A subgroup of a graph group need not be finitely presented, so no method finds them all. Those
//! that give a whole presentation are tried first, and a search comes last.

use hashbrown::HashSet;

use super::abelianisation::presentation_of;
use super::presentation::Presentation;
use super::{cosets, schreier};
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::algorithms::seen::Seen;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::{Group, Normaliser};
use crate::words::{
    Alphabet, Generator, Letter, Syllable, Word, inverse_of, inverted, letter_count, word_of,
};

/// How many elements the search compares. More find longer relations.
const MOST_COMPARED: usize = 30_000;

/// Words that are trivial in a subgroup.
pub struct Relators {
    pub words: Vec<Word>,
    /// Whether they are known to present it.
    pub are_all: bool,
}

/// A basis of the free group on a subgroup's generators. Its element `i` is `Generator(i)`.
struct Basis<'a> {
    parent: &'a Group,
    /// Each element in the subgroup's generators.
    words: Vec<Word>,
    /// Each element in the parent's.
    images: Vec<Vec<Syllable>>,
    budget: &'a Budget,
}

/// A presentation of the subgroup on the named words if one is found, and else some relators.
pub fn of_subgroup(
    parent: &Group,
    named: &[(Generator, Word)],
    budget: &Budget,
) -> Halting<Relators> {
    let relators = |words, are_all| Ok(Relators { words, are_all });
    if let Some(words) = budget.look_for(effort::LONG, || {
        schreier::presentation(parent, named, budget)
    })? {
        return relators(words, true);
    }
    let Some(mut basis) =
        budget.look_for(effort::LONG, || Basis::new(parent, named, budget).map(Some))?
    else {
        return relators(Vec::new(), false);
    };
    budget.look_for(effort::LONG, || basis.shorten().map(Some))?;
    if let Some(words) = budget.look_for(effort::LONG, || basis.presentation())? {
        return relators(words, true);
    }
    let mut found = Vec::new();
    budget.look_for(effort::LONG, || basis.search(&mut found).map(Some))?;
    let different = Presentation::new(basis.generators(), found, budget)?;
    relators(basis.in_subgroup(&different)?, false)
}

impl<'a> Basis<'a> {
    fn new(parent: &'a Group, named: &[(Generator, Word)], budget: &'a Budget) -> Halting<Self> {
        let mut normaliser = Normaliser::new(budget);
        let images = named
            .iter()
            .map(|(_, word)| parent.normal_form(&word.spell(budget)?, &mut normaliser));
        Ok(Basis {
            parent,
            words: named.iter().map(|(g, _)| Word::generator(*g)).collect(),
            images: images.collect::<Halting<_>>()?,
            budget,
        })
    }

    fn generators(&self) -> Vec<Generator> {
        (0..self.words.len() as u32).map(Generator).collect()
    }

    fn image(&self, letter: Letter) -> Vec<Syllable> {
        let image = &self.images[letter.generator().index()];
        if letter.is_inverse() {
            inverted(image).collect()
        } else {
            image.clone()
        }
    }

    fn letters(&self) -> Vec<Letter> {
        (0..2 * self.words.len() as u32).map(Letter).collect()
    }

    fn in_subgroup(&self, presentation: &Presentation) -> Halting<Vec<Word>> {
        let in_parent =
            |word: &Word| word.substitute(&|g| self.words[g.index()].clone(), self.budget);
        presentation.words().iter().map(in_parent).collect()
    }

    /// Makes Nielsen moves while they shorten the images, which shortens the relations too.
    fn shorten(&mut self) -> Halting<()> {
        let mut normaliser = Normaliser::new(self.budget);
        let letters = self.letters();
        let mut has_changed = true;
        while std::mem::take(&mut has_changed) {
            for &x in &letters {
                for &y in letters.iter().filter(|y| y.generator() != x.generator()) {
                    let i = x.generator().index();
                    let product = [self.image(x), self.image(y)].concat();
                    let image = self.parent.normal_form(&product, &mut normaliser)?;
                    if letter_count(&image) < letter_count(&self.images[i]) {
                        let current_word = |g: Generator| self.words[g.index()].clone();
                        self.words[i] = word_of(&[x, y]).substitute(&current_word, self.budget)?;
                        self.images[i] = image;
                        has_changed = true;
                    }
                }
            }
        }
        Ok(())
    }

    /// All relators, by Baudisch's theorem or by coset enumeration.
    fn presentation(&self) -> Halting<Option<Vec<Word>>> {
        let Basis { parent, budget, .. } = *self;
        let images = Vec::from_iter(self.images.iter().cloned().map(Word::from_syllables));
        // Two elements of a graph group that do not commute generate a free group.
        if let (Some(_), [u, v]) = (parent.graph(), &images[..])
            && !WordProblem::new(parent, budget).is_trivial(&u.commutator(v))?
        {
            return Ok(Some(Vec::new()));
        }
        let Some(mut around) = presentation_of(parent, budget)? else {
            return Ok(None);
        };
        // In these groups, any set of generators is presented by the relators among them.
        if parent.graph().is_some() || parent.coxeter_system(budget)?.is_some() {
            let used: Alphabet = self.images.iter().flatten().map(|s| s.generator).collect();
            around = around.restricted(&used);
        }
        let presentation = self.by_cosets(&around, &images)?;
        self.in_subgroup(&presentation).map(Some)
    }

    /// The labels that the relators pick up from each coset. Once they are trivial, the whole group
    /// acts on the pairs of an element and a coset, so there are no other relations.
    fn by_cosets(&self, around: &Presentation, images: &[Word]) -> Halting<Presentation> {
        let budget = self.budget;
        let (cosets::Enumerated { table, labels }, relators) =
            cosets::of_subgroup(&around.generators, [&around.words(), images], budget)?;
        let mut picked_up = Vec::new();
        for relator in &relators {
            let relator = relator.spell(budget)?;
            for coset in 0..table.cosets() {
                let (_, passed) = table.trace(&labels, coset, &relator, budget)?;
                picked_up.push(Word::product(passed.into_iter().cloned()));
            }
        }
        Presentation::of_words(self.generators(), &picked_up, budget)
    }

    /// Lists the elements by their first words in shortlex order. Each shortest word that is not
    /// the first gives a relator, and so does each finite order.
    fn search(&self, found: &mut Vec<Vec<Letter>>) -> Halting<()> {
        let mut word_problem = WordProblem::new(self.parent, self.budget);
        let mut elements = Seen::new(self.parent, self.budget)?;
        let mut ball = vec![Vec::new()];
        let mut first_words = HashSet::<_>::from([Vec::new()]);
        let mut done = 0;
        while let Some(word) = ball
            .get(done)
            .filter(|_| ball.len() < MOST_COMPARED)
            .cloned()
        {
            for x in self.letters() {
                self.budget.spend(50)?;
                let longer = [&word[..], &[x]].concat();
                if !first_words.contains(&longer[1..]) {
                    continue;
                }
                let (number, is_new) =
                    elements.number(&[elements.words[done].clone(), self.image(x)].concat())?;
                if !is_new {
                    found.push([longer, inverse_of(&ball[number])].concat());
                    continue;
                }
                if ball.len() < effort::TESTED_ORDERS
                    && let Some(order) =
                        word_problem.order(&Word::from_syllables(elements.words[number].clone()))?
                {
                    let order = order.to_size();
                    self.budget.spend(order.saturating_mul(50 * longer.len()))?;
                    found.push(longer.repeat(order));
                }
                first_words.insert(longer.clone());
                ball.push(longer);
            }
            done += 1;
        }
        Ok(())
    }
}
