//! The word problem of a program in a tower whose floors extend whole centralisers, after
//! Macdonald, *Compressed words and automorphisms in fully residually free groups*.
//!
//! Each stable letter goes to a power of its word. That is a homomorphism to the free group, and with
//! large enough exponents it kills no word up to a given length. `docs/algorithm/deep-programs.md` derives them.

use hashbrown::HashMap;

use super::freely::free_traces;
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;
use crate::words::{Generator, Traces, Word};

/// A retraction serves words with so many bits more in their length than the one that it was made
/// for. More would make a new one rarer, and all numbers longer.
const SPARE_LENGTH_BITS: u32 = 48;

/// The word problem, with the retraction that is in use.
pub struct BigPowers<'a> {
    free: &'a [Generator],
    /// From the bottom up, each stable letter with a word that it centralises.
    floors: Vec<(Generator, Word)>,
    current: Option<BigPowersRetraction<'a>>,
    budget: &'a Budget,
}

struct BigPowersRetraction<'a> {
    /// It kills no element that is not trivial and has at most this length.
    faithful_to: Int,
    letters: HashMap<Generator, Word>,
    images: HashMap<Word, Word>,
    traces: Traces<'a>,
}

impl<'a> BigPowers<'a> {
    /// For the tower over these free generators.
    pub fn new(
        free: &'a [Generator],
        floors: Vec<(Generator, Word)>,
        budget: &'a Budget,
    ) -> BigPowers<'a> {
        BigPowers {
            free,
            floors,
            current: None,
            budget,
        }
    }

    /// Whether a word is trivial.
    pub fn kills(&mut self, word: &Word) -> Halting<bool> {
        let budget = self.budget;
        let checked = |n: Int| {
            budget.spend(5 + n.cost())?;
            Ok(limits::INTEGER.check(n.bits()).map(|()| n)?)
        };
        let one = Int::ONE;
        let length = word.value(
            &Int::ZERO,
            &|_| &one,
            &|a, b| checked(a + b),
            &|a, n| checked(a * n.abs()),
            budget,
        )?;
        self.current
            .take_if(|retraction| retraction.faithful_to < length);
        let retraction = match &mut self.current {
            Some(retraction) => retraction,
            None => self
                .current
                .insert(self.retraction(length * Int::from(2).pow(SPARE_LENGTH_BITS))?),
        };
        let image = word.substitute_with(
            &|g| retraction.letters[&g].clone(),
            &mut retraction.images,
            budget,
        )?;
        Ok(retraction.traces.evaluate(&image)?.is_empty())
    }

    fn retraction(&self, faithful_to: Int) -> Halting<BigPowersRetraction<'a>> {
        // The floors below must not kill the commutator of this one's word with a factor.
        let mut lengths = vec![faithful_to.clone()];
        for (_, word) in self.floors.iter().rev() {
            let above = &lengths[lengths.len() - 1];
            lengths.push(Int::from(2) * (above + Int::from(word.size())));
        }
        let mut letters = HashMap::from_iter(self.free.iter().map(|&g| (g, Word::generator(g))));
        // No letter so far has a longer image than this.
        let mut stretch = Int::ONE;
        for ((stable, word), below) in self.floors.iter().zip(lengths.iter().rev()) {
            let exponent = &stretch * below + Int::from(5);
            limits::INTEGER.check(exponent.bits())?;
            let image = word.substitute(&|g| Word::clone(&letters[&g]), self.budget)?;
            letters.insert(*stable, image.pow(&exponent));
            stretch = stretch * exponent * Int::from(word.size());
        }
        let all = Word::product(self.free.iter().map(|&g| Word::generator(g))).pow(&faithful_to);
        Ok(BigPowersRetraction {
            traces: free_traces(&all, self.budget)?,
            faithful_to,
            letters,
            images: HashMap::new(),
        })
    }
}
