//! Cancelling huge powers against each other, by a word problem for short words.

use super::abilities::WordProblem;
use super::freely::spell_freely;
use super::group::Construction;
use super::normaliser::Normaliser;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::Int;
use crate::words::{Factor, Spelling, Word};

/// Two powers are joined only by a relation `g^a h^b = 1` with exponents up to this.
const LARGEST_STEP: i64 = 200;

/// A normal form is worked out for so many letters before any power is cancelled.
const LONG: u64 = 5_000;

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

/// The word problem of a construction, by its normal form.
pub fn by_normal_form<'a>(own: &'a dyn Construction, budget: &'a Budget) -> WordProblem<'a> {
    let by_letters = |word: &Word| {
        Ok(own
            .normal_form(&word.spell(budget)?, &mut Normaliser::new(budget))?
            .is_empty())
    };
    Box::new(move |word| is_trivial_if_short(word, LONG, &by_letters, budget).map(Some))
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
        let mut new = (word.conjugate(&constant.inverse()), exponent.constant);
        // Two roots of one element need not commute.
        if let Some([old]) = blocks.last_mut().map(Vec::as_mut_slice)
            && join(old, &mut new, is_trivial)?
        {
            let rest = old.0.pow(&old.1);
            blocks.pop();
            new.0 = new.0.conjugate(&rest.inverse());
            constant = rest.times(&constant);
        }
        let mut block = vec![new];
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

/// Moves nearly all of the first of two neighbours into the second, if `g^a h^b` is seen to be 1.
fn join(
    (g, l): &mut (Word, Int),
    (h, m): &mut (Word, Int),
    is_trivial: &dyn Fn(&Word) -> Halting<bool>,
) -> Halting<bool> {
    for [a, b] in ratios(l, m) {
        if is_trivial(&g.pow(&a).times(&h.pow(&b)))? {
            let times = l.div_floor(&a);
            *l -= &times * a;
            *m -= times * b;
            return Ok(true);
        }
    }
    Ok(false)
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
        let count = block.len();
        for (i, j) in (0..count)
            .flat_map(|i| (0..count).map(move |j| (i, j)))
            .filter(|(i, j)| i != j)
        {
            let [first, second] = block.get_disjoint_mut([i, j]).expect("they differ");
            if join(first, second, is_trivial)? {
                continue 'again;
            }
        }
        return Ok(left);
    }
}
