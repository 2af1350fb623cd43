//! Cancelling huge powers against each other, by a word problem for short words.

use super::freely::spell_freely;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::Int;
use crate::words::{Factor, Spelling, Word};

/// Two powers are joined only by a relation `g^a h^b = 1` with exponents up to this.
const LARGEST_STEP: i64 = 200;

/// Powers of commuting elements.
type Block = Vec<(Word, Int)>;

/// The word problem, by one that costs by the letters. A word with more than so many has its huge
/// powers cancelled first, and is then reduced freely.
pub fn is_trivial_if_short(
    word: &Word,
    long: u64,
    by_letters: &dyn Fn(&Word) -> Halting<bool>,
    budget: &Budget,
) -> Halting<bool> {
    let mut word = word.clone();
    if word.size() > long {
        word = joined(
            &word,
            &|own| Ok(own.size() <= 10 * long && by_letters(own)?),
            budget,
        )?;
    }
    if word.size() > 10 * long
        && let Some(Spelling::Full(phrase)) =
            budget.look_for(effort::LAST, || spell_freely(&word, budget).map(Some))?
    {
        word = phrase.word();
    }
    by_letters(&word)
}

/// A word for the same element, with as few huge powers as this finds. `is_trivial` may miss.
fn joined(
    word: &Word,
    is_trivial: &dyn Fn(&Word) -> Halting<bool>,
    budget: &Budget,
) -> Halting<Word> {
    // The product so far is the blocks, and then the constant.
    let mut blocks: Vec<Block> = Vec::new();
    let mut constant = Word::empty();
    for Factor { word, exponent } in Factor::constant(word.clone()).with_powers_apart(budget)? {
        let Some(exponent) = exponent else {
            constant = constant.times(&word);
            continue;
        };
        let mut block = vec![(word.conjugate(&constant.inverse()), exponent.constant)];
        loop {
            constant = cancel(&mut block, is_trivial)?.times(&constant);
            let mut pairs = blocks
                .last()
                .into_iter()
                .flatten()
                .flat_map(|(g, _)| block.iter().map(move |(h, _)| g.commutator(h)));
            if block.is_empty()
                || blocks.is_empty()
                || !pairs.try_fold(true, |all, own| Halting::Ok(all && is_trivial(&own)?))?
            {
                break;
            }
            block.splice(..0, blocks.pop().expect("there is one"));
        }
        blocks.extend((!block.is_empty()).then_some(block));
    }
    let powers = blocks.iter().flatten().map(|(base, n)| base.pow(n));
    Ok(Word::product(powers.chain([constant])))
}

/// Small `[a, b]` with `a` positive and `l / m` near `a / b`: the convergents, after the two signs.
fn ratios(l: &Int, m: &Int) -> Vec<[Int; 2]> {
    let mut all = vec![[Int::ONE, Int::ONE], [Int::ONE, -Int::ONE]];
    let (mut x, mut y) = (m.clone(), l.clone());
    let [mut before, mut last] = [[Int::ONE, Int::ZERO], [Int::ZERO, Int::ONE]];
    while !y.is_zero() {
        let q = x.div_floor(&y);
        let next = [0, 1].map(|i| &before[i] + &q * &last[i]);
        if next.iter().any(|own| own.abs() > LARGEST_STEP.into()) {
            break;
        }
        (x, y, before, last) = (y.clone(), x.modulo(&y), last, next.clone());
        all.push(next);
    }
    all
}

/// Joins the powers of a block where it can, and gives the small ones that are left over.
fn cancel(block: &mut Block, is_trivial: &dyn Fn(&Word) -> Halting<bool>) -> Halting<Word> {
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
        for (i, j) in (0..block.len())
            .flat_map(|i| (0..block.len()).map(move |j| (i, j)))
            .filter(|(i, j)| i != j)
        {
            for [a, b] in ratios(&block[i].1, &block[j].1) {
                if is_trivial(&block[i].0.pow(&a).times(&block[j].0.pow(&b)))? {
                    let times = block[i].1.div_floor(&a);
                    block[i].1 -= &times * a;
                    block[j].1 -= times * b;
                    continue 'again;
                }
            }
        }
        return Ok(left);
    }
}
