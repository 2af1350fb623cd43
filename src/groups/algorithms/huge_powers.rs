//! Cancelling huge powers against each other, by a word problem for short words.

use super::freely::spell_freely;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::core::abilities::{Decider, Elements};
use crate::groups::core::group::Construction;
use crate::groups::core::normaliser::Normaliser;
use crate::integers::Int;
use crate::words::push_block;
use crate::words::{Factor, Spelling, Word};

/// Two powers are joined only by a relation `g^a h^b = 1` with exponents up to this.
const LARGEST_STEP: i64 = 200;

/// A thorough search tries all such exponents up to this.
const SMALL_STEP: i64 = 6;

/// Huge powers inside the bases of others are cancelled down to this depth.
const DEEPEST: usize = 3;

/// Powers of commuting elements.
type CommutingPowers = Vec<(Word, Int)>;

struct Canceller<'a> {
    /// It may miss a trivial word.
    is_trivial: &'a dyn Fn(&Word) -> Halting<bool>,
    /// What knows the possible orders, if that is quick.
    elements: Option<&'a dyn Elements>,
    /// The word's generators, in a thorough search. That looks for central powers and more relations.
    generators: Vec<Word>,
    budget: &'a Budget,
}

/// The word problem, by one that costs by the letters. A word with more than so many has its huge
/// powers cancelled first, and is then reduced freely.
pub fn is_trivial_if_short(
    word: &Word,
    long: u64,
    by_letters: &dyn Fn(&Word) -> Halting<bool>,
    elements: Option<&dyn Elements>,
    budget: &Budget,
) -> Halting<bool> {
    let mut word = word.clone();
    let mut canceller = Canceller {
        is_trivial: &|word| Ok(word.size() <= 10 * long && by_letters(word)?),
        elements,
        generators: Vec::new(),
        budget,
    };
    if word.size() > long {
        word = canceller.joined(&word, 0)?;
    }
    if word.size() > 10 * long && elements.is_some() {
        canceller.generators = word.alphabet(budget)?.iter().map(Word::generator).collect();
        let thorough =
            budget.look_for(effort::LONG, || canceller.joined(&word, DEEPEST).map(Some))?;
        word = thorough
            .filter(|shorter| shorter.size() < word.size())
            .unwrap_or(word);
    }
    if word.size() > 10 * long
        && let Some(Spelling::Full(phrase)) =
            budget.look_for(effort::LAST, || spell_freely(&word, budget).map(Some))?
    {
        word = phrase.word();
    }
    by_letters(&word)
}

/// The word problem of a construction, by its normal form.
pub fn by_normal_form<'a>(
    group: &'a (impl Construction + Elements),
    budget: &'a Budget,
) -> Decider<'a> {
    let by_letters = |word: &Word| {
        Ok(group
            .normal_form(&word.spell(budget)?, &mut Normaliser::new(budget))?
            .is_empty())
    };
    Box::new(move |word| {
        is_trivial_if_short(
            word,
            effort::NORMALISED_LETTERS,
            &by_letters,
            Some(group),
            budget,
        )
        .map(Some)
    })
}

impl Canceller<'_> {
    fn is_thorough(&self) -> bool {
        !self.generators.is_empty()
    }

    /// A periodic braid has a central power below this, and so has its image in a small extension.
    fn largest_period(&self) -> i64 {
        2 * SMALL_STEP + 2 * self.generators.len() as i64
    }

    /// A word for the same element, with as few huge powers as this finds.
    fn joined(&self, word: &Word, depth: usize) -> Halting<Word> {
        // The product so far is the blocks, and then the constant, and the central powers.
        let mut blocks: Vec<CommutingPowers> = Vec::new();
        let mut central = CommutingPowers::new();
        let mut constant = Word::empty();
        for Factor { word, exponent } in
            Factor::constant(word.clone()).with_powers_apart(self.budget)?
        {
            let Some(exponent) = exponent else {
                constant = constant.times(&word);
                continue;
            };
            let base = if depth > 0 && word.size() > effort::NORMALISED_LETTERS {
                self.joined(&word, depth - 1)?
            } else {
                word
            };
            let n = match self.order(&base)? {
                Some(order) => exponent.constant.modulo(&order),
                None => exponent.constant,
            };
            if let Some(period) = self.central_period(&base)? {
                constant = constant.times(&base.pow(&n.modulo(&period)));
                central.push((base.pow(&period), n.div_floor(&period)));
                continue;
            }
            let mut new = (base.conjugate(&constant.inverse()), n);
            // Two roots of one element need not commute.
            if let Some([old]) = blocks.last_mut().map(Vec::as_mut_slice)
                && self.join(old, &mut new)?
            {
                let rest = old.0.pow(&old.1);
                blocks.pop();
                new.0 = new.0.conjugate(&rest.inverse());
                constant = rest.times(&constant);
            }
            let reduce = |block: &mut CommutingPowers| {
                constant = self.cancel(block)?.times(&constant);
                Ok(!block.is_empty())
            };
            push_block(&mut blocks, vec![new], reduce, |first, second| {
                Ok(self
                    .commute(first, second)?
                    .then(|| [&first[..], second].concat()))
            })?;
        }
        // What is left of the central powers may cancel against the last block.
        let mut last = blocks.pop().unwrap_or_default();
        if !central.is_empty() {
            last.extend(central);
            constant = self.cancel(&mut last)?.times(&constant);
        }
        let powers = blocks
            .iter()
            .flatten()
            .chain(&last)
            .map(|(base, n)| base.pow(n));
        Ok(Word::product(powers.chain([constant])))
    }

    fn commute(&self, first: &CommutingPowers, second: &CommutingPowers) -> Halting<bool> {
        for ((g, _), (h, _)) in first
            .iter()
            .flat_map(|g| second.iter().map(move |h| (g, h)))
        {
            if !(self.is_trivial)(&g.commutator(h))? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The order of a short word, if it is quickly seen to be finite.
    fn order(&self, word: &Word) -> Halting<Option<Int>> {
        let Some(elements) = self
            .elements
            .filter(|_| word.size() <= effort::NORMALISED_LETTERS)
        else {
            return Ok(None);
        };
        self.budget.look_for(effort::SHORT, || {
            match elements.possible_order(word, self.budget)? {
                Some(order) => Ok((self.is_trivial)(&word.pow(&order))?.then_some(order)),
                None => Ok(None),
            }
        })
    }

    /// The least power that commutes with all the generators, if it is small.
    fn central_period(&self, word: &Word) -> Halting<Option<Int>> {
        let generators = Vec::from_iter(self.generators.iter().map(|g| (g.clone(), Int::ONE)));
        for period in (1..=self.largest_period())
            .map(Int::from)
            .filter(|_| self.is_thorough())
        {
            if self.commute(&vec![(word.pow(&period), Int::ONE)], &generators)? {
                return Ok(Some(period));
            }
        }
        Ok(None)
    }

    /// Small `[a, b]` with `a` positive and `l / m` near `a / b`: the convergents, after the two
    /// signs. A thorough search goes on with multiples of the signs, and all small pairs.
    fn ratios(&self, l: &Int, m: &Int) -> Vec<[Int; 2]> {
        let mut all = vec![[Int::ONE, Int::ONE], [Int::ONE, -Int::ONE]];
        let (mut x, mut y) = (m.clone(), l.clone());
        let [mut before, mut last] = [[Int::ONE, Int::ZERO], [Int::ZERO, Int::ONE]];
        while !y.is_zero() {
            let q = x.div_floor(&y);
            let next = [0, 1].map(|i| &before[i] + &q * &last[i]);
            if next.iter().any(|n| n.abs() > LARGEST_STEP.into()) {
                break;
            }
            (x, y, before, last) = (y.clone(), x.modulo(&y), last, next.clone());
            all.push(next);
        }
        if self.is_thorough() {
            let small = (1..=SMALL_STEP).flat_map(|a| (1..=SMALL_STEP).map(move |b| [a, b]));
            let equal = (SMALL_STEP + 1..=self.largest_period()).map(|a| [a, a]);
            all.extend(
                small
                    .chain(equal)
                    .flat_map(|[a, b]| [[a, b], [a, -b]])
                    .map(|pair| pair.map(Int::from)),
            );
        }
        all
    }

    /// Moves nearly all of the first of two neighbours into the second, if `g^a h^b` is seen to be 1.
    fn join(&self, (g, l): &mut (Word, Int), (h, m): &mut (Word, Int)) -> Halting<bool> {
        for [a, b] in self.ratios(l, m) {
            if (self.is_trivial)(&g.pow(&a).times(&h.pow(&b)))? {
                let times = l.div_floor(&a);
                *l -= &times * a;
                *m -= times * b;
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Removes a power from a block whose exponents are near small multiples of one number, if
    /// those multiples are seen to be a relation. So `(g h)^n` cancels against `g^n h^n`.
    fn join_all(&self, block: &mut CommutingPowers) -> Halting<bool> {
        let least = block.iter().map(|(_, n)| n.abs()).min().unwrap_or(Int::ONE);
        for parts in (1..=SMALL_STEP).filter(|_| self.is_thorough() && block.len() > 2) {
            let unit = least.div_floor(&parts.into());
            let multiples = Vec::from_iter(block.iter().map(|(_, n)| n.div_round(&unit)));
            let relation = block
                .iter()
                .zip(&multiples)
                .map(|((base, _), k)| base.pow(k));
            if (self.is_trivial)(&Word::product(relation))? {
                block
                    .iter_mut()
                    .zip(multiples)
                    .for_each(|((_, n), k)| *n -= k * &unit);
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Joins the powers of a block where it can, and gives the small ones that are left over.
    fn cancel(&self, block: &mut CommutingPowers) -> Halting<Word> {
        let mut left = Word::empty();
        'again: loop {
            if let Some(i) = block
                .iter()
                .position(|(_, n)| n.abs() <= (10 * LARGEST_STEP).into())
            {
                let (base, n) = block.remove(i);
                left = left.times(&base.pow(&n));
                continue;
            }
            let count = block.len();
            for (i, j) in (0..count)
                .flat_map(|i| (0..count).map(move |j| (i, j)))
                .filter(|(i, j)| i != j)
            {
                let [first, second] = block.get_disjoint_mut([i, j]).expect("they differ");
                if self.join(first, second)? {
                    continue 'again;
                }
            }
            if !self.join_all(block)? {
                return Ok(left);
            }
        }
    }
}
