//! Words as shared straight-line programs. Nothing here expands a word unasked, or recurses over
//! one.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};

use super::alphabet::{Alphabet, Generator, Syllable, inverted, letter_count, push_reduced};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::limits;

/// A word with at most this many syllables is copied into the words that use it. Copies cancel
/// freely and keep programs flat, while sharing saves memory.
const INLINE: usize = 24;
/// How many short runs keep their values. More would save products, and each may be large.
const REMEMBERED_RUNS: usize = 1_000;

/// Words compare and hash by identity, which is what a memo needs.
#[derive(Clone)]
pub struct Word(Rc<Node>);

struct Node {
    shape: Shape,
    size: u64,
}

/// The rule that derives a word.
pub enum Shape {
    Syllables(Box<[Syllable]>),
    Product(Box<[Word]>),
    Power(Word, Int),
}

thread_local! {
    static EMPTY: Word = Word(Rc::new(Node { shape: Shape::Syllables(Box::new([])), size: 0 }));
}

impl Word {
    /// The word without letters.
    pub fn empty() -> Word {
        EMPTY.with(Word::clone)
    }

    /// The word of one letter.
    pub fn generator(g: Generator) -> Word {
        Word::from_syllables([g.pow(1)])
    }

    /// The word with these syllables, freely reduced.
    pub fn from_syllables(syllables: impl IntoIterator<Item = Syllable>) -> Word {
        let mut reduced = Vec::new();
        for s in syllables {
            push_reduced(&mut reduced, s);
        }
        Word::from_reduced(reduced)
    }

    fn from_reduced(syllables: Vec<Syllable>) -> Word {
        match letter_count(&syllables) as u64 {
            0 => Word::empty(),
            size => Word(Rc::new(Node {
                shape: Shape::Syllables(syllables.into()),
                size,
            })),
        }
    }

    /// The factors one after another. Only short ones cancel.
    pub fn product(factors: impl IntoIterator<Item = Word>) -> Word {
        let mut parts: Vec<Word> = Vec::new();
        let mut run = Vec::new();
        for factor in factors {
            if let Some(syllables) = factor.inline() {
                for &s in syllables {
                    push_reduced(&mut run, s);
                }
                continue;
            }
            if !run.is_empty() {
                parts.push(Word::from_reduced(std::mem::take(&mut run)));
            }
            parts.push(factor);
        }
        if !run.is_empty() || parts.is_empty() {
            parts.push(Word::from_reduced(run));
        }
        Word::of_parts(parts)
    }

    /// The product of at least one word, as they stand.
    fn of_parts(parts: Vec<Word>) -> Word {
        if parts.iter().all(|part| *part == parts[0]) {
            return parts[0].pow(&parts.len().into());
        }
        let size = parts
            .iter()
            .fold(0, |size: u64, part| size.saturating_add(part.size()));
        Word(Rc::new(Node {
            shape: Shape::Product(parts.into()),
            size,
        }))
    }

    /// `self other`.
    pub fn times(&self, other: &Word) -> Word {
        Word::product([self.clone(), other.clone()])
    }

    /// `self^-1`.
    pub fn inverse(&self) -> Word {
        self.pow(&-Int::ONE)
    }

    /// `by^-1 self by`.
    pub fn conjugate(&self, by: &Word) -> Word {
        Word::product([by.inverse(), self.clone(), by.clone()])
    }

    /// `self^-1 other^-1 self other`, as in GAP.
    pub fn commutator(&self, other: &Word) -> Word {
        Word::product([self.inverse(), other.inverse(), self.clone(), other.clone()])
    }

    /// A power, which is not written out.
    pub fn pow(&self, exponent: &Int) -> Word {
        if exponent.is_one() {
            return self.clone();
        }
        if exponent.is_zero() || self.is_empty() {
            return Word::empty();
        }
        let small = exponent
            .to_i64()
            .filter(|n| n.unsigned_abs() <= Syllable::LARGEST as u64);
        match (self.shape(), self.inline(), small) {
            (_, Some([s]), Some(n))
                if (n * i64::from(s.power)).abs() <= Syllable::LARGEST.into() =>
            {
                Word::from_syllables([s.generator.pow(s.power * n as i32)])
            }
            (_, Some(syllables), Some(-1)) => Word::from_syllables(inverted(syllables)),
            (Shape::Power(base, inner), ..) if inner.bits() + exponent.bits() <= 120 => {
                base.pow(&(inner * exponent))
            }
            _ => {
                let size = self
                    .size()
                    .saturating_mul(exponent.abs().to_i64().map_or(u64::MAX, |n| n as u64));
                Word(Rc::new(Node {
                    shape: Shape::Power(self.clone(), exponent.clone()),
                    size,
                }))
            }
        }
    }

    /// Its rule.
    pub fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// The number of letters when written out, or `u64::MAX` if it is at least that.
    pub fn size(&self) -> u64 {
        self.0.size
    }

    /// Whether it has no letters as written.
    pub fn is_empty(&self) -> bool {
        self.size() == 0
    }

    /// The words that its rule uses.
    pub fn children(&self) -> &[Word] {
        match self.shape() {
            Shape::Syllables(_) => &[],
            Shape::Product(parts) => parts,
            Shape::Power(base, _) => std::slice::from_ref(base),
        }
    }

    /// Its syllables, if they are so few that the words that use it copy them.
    pub fn inline(&self) -> Option<&[Syllable]> {
        match self.shape() {
            Shape::Syllables(syllables) if syllables.len() <= INLINE => Some(syllables),
            _ => None,
        }
    }

    /// Each distinct subword once, children first. Those that are `known` are neither entered nor
    /// listed.
    pub fn subwords(&self, known: impl Fn(&Word) -> bool, budget: &Budget) -> Halting<Vec<&Word>> {
        Word::subwords_of(&[self], &known, budget)
    }

    fn subwords_of<'w>(
        words: &[&'w Word],
        known: &dyn Fn(&Word) -> bool,
        budget: &Budget,
    ) -> Halting<Vec<&'w Word>> {
        let mut seen = HashSet::new();
        let mut order = Vec::new();
        let mut open = Vec::from_iter(words.iter().map(|&word| (word, false)));
        while let Some((word, entered)) = open.pop() {
            budget.spend(3)?;
            if entered {
                order.push(word);
            } else if !known(word) && seen.insert(word) {
                open.push((word, true));
                open.extend(word.children().iter().rev().map(|child| (child, false)));
            }
        }
        Ok(order)
    }

    /// The non-zero exponent sums, sorted by generator.
    pub fn exponent_sums(&self, budget: &Budget) -> Halting<Vec<(Generator, Int)>> {
        let mut multiplicity: HashMap<&Word, Int> = HashMap::from([(self, Int::ONE)]);
        let mut sums = std::collections::BTreeMap::<Generator, Int>::new();
        for word in self.subwords(|_| false, budget)?.into_iter().rev() {
            let times = multiplicity.remove(word).unwrap_or_default();
            budget.spend(4 + times.bits() / 64)?;
            limits::INTEGER.check(times.bits() / 2)?;
            match word.shape() {
                Shape::Syllables(syllables) => {
                    budget.spend(syllables.len())?;
                    for s in syllables {
                        *sums.entry(s.generator).or_default() += &times * Int::from(s.power);
                    }
                }
                Shape::Product(parts) => {
                    for part in parts {
                        *multiplicity.entry(part).or_default() += &times;
                    }
                }
                Shape::Power(base, n) => *multiplicity.entry(base).or_default() += times * n,
            }
        }
        Ok(sums.into_iter().filter(|(_, sum)| !sum.is_zero()).collect())
    }

    /// The image under a map on generators.
    pub fn substitute(&self, image: &dyn Fn(Generator) -> Word, budget: &Budget) -> Halting<Word> {
        self.substitute_with(image, &mut HashMap::new(), budget)
    }

    /// The word without the generators that are not among these.
    pub fn projection(&self, kept: &Alphabet, budget: &Budget) -> Halting<Word> {
        self.projection_with(kept, &mut HashMap::new(), budget)
    }

    /// The same, with a memo as for [`Word::substitute_with`].
    pub fn projection_with(
        &self,
        kept: &Alphabet,
        memo: &mut HashMap<Word, Word>,
        budget: &Budget,
    ) -> Halting<Word> {
        self.substitute_with(
            &|g| {
                if kept.contains(g) {
                    Word::generator(g)
                } else {
                    Word::empty()
                }
            },
            memo,
            budget,
        )
    }

    /// The same as [`Word::substitute`], where the images of some subwords are known, and the others are added to them.
    pub fn substitute_with(
        &self,
        image: &dyn Fn(Generator) -> Word,
        memo: &mut HashMap<Word, Word>,
        budget: &Budget,
    ) -> Halting<Word> {
        for word in self.subwords(|word| memo.contains_key(word), budget)? {
            let mapped = match word.shape() {
                Shape::Syllables(syllables) => {
                    budget.spend(8 * syllables.len())?;
                    Word::product(
                        syllables
                            .iter()
                            .map(|s| image(s.generator).pow(&s.power.into())),
                    )
                }
                Shape::Product(parts) => Word::product(parts.iter().map(|part| memo[part].clone())),
                Shape::Power(base, n) => memo[base].pow(n),
            };
            memo.insert(word.clone(), mapped);
        }
        Ok(memo[self].clone())
    }

    /// Its value in any group, from the identity, the generators' values, products and powers.
    /// Products are balanced, which keeps integers short and errors small.
    pub fn value<'v, T: Clone + 'v>(
        &self,
        one: &T,
        generator: &dyn Fn(Generator) -> &'v T,
        times: &dyn Fn(&T, &T) -> Halting<T>,
        power: &dyn Fn(&T, &Int) -> Halting<T>,
        budget: &Budget,
    ) -> Halting<T> {
        Ok(Word::values(&[self], one, generator, times, power, budget)?.remove(0))
    }

    /// The values of several words, which may share rules.
    pub fn values<'v, T: Clone + 'v>(
        words: &[&Word],
        one: &T,
        generator: &dyn Fn(Generator) -> &'v T,
        times: &dyn Fn(&T, &T) -> Halting<T>,
        power: &dyn Fn(&T, &Int) -> Halting<T>,
        budget: &Budget,
    ) -> Halting<Vec<T>> {
        let mut values: HashMap<&Word, T> = HashMap::new();
        let mut runs = HashMap::new();
        for word in Word::subwords_of(words, &|_| false, budget)? {
            let value = match word.shape() {
                Shape::Syllables(syllables) if syllables.is_empty() => Ok(one.clone()),
                Shape::Syllables(syllables) => {
                    let leaf = |s: &Syllable| power(generator(s.generator), &s.power.into());
                    balanced(syllables, &leaf, times, &mut runs)
                }
                Shape::Product(parts) => balanced(
                    parts,
                    &|part| Ok(values[part].clone()),
                    times,
                    &mut HashMap::new(),
                ),
                Shape::Power(base, n) => power(&values[base], n),
            };
            values.insert(word, value?);
        }
        Ok(words.iter().map(|&word| values[word].clone()).collect())
    }

    /// The generators that occur in it as written.
    pub fn alphabet(&self, budget: &Budget) -> Halting<Alphabet> {
        let counts_of = |word: &Word| match word.shape() {
            Shape::Syllables(syllables) => syllables.iter().map(|s| s.generator).collect(),
            _ => Vec::new(),
        };
        Ok(self
            .subwords(|_| false, budget)?
            .into_iter()
            .flat_map(counts_of)
            .collect())
    }

    /// The word written out and freely reduced.
    pub fn spell(&self, budget: &Budget) -> Halting<Vec<Syllable>> {
        limits::SPELLING.check(self.size().try_into().unwrap_or(usize::MAX))?;
        let mut out = Vec::new();
        let mut open = vec![(self, 1i64)];
        while let Some((word, times)) = open.pop() {
            if times.abs() > 1 {
                open.push((word, times - times.signum()));
            }
            budget.spend(1)?;
            match word.shape() {
                Shape::Syllables(syllables) if times > 0 => {
                    for &s in syllables {
                        push_reduced(&mut out, s);
                    }
                }
                Shape::Syllables(syllables) => {
                    for s in inverted(syllables) {
                        push_reduced(&mut out, s);
                    }
                }
                Shape::Product(parts) if times > 0 => {
                    open.extend(parts.iter().rev().map(|part| (part, 1)))
                }
                Shape::Product(parts) => open.extend(parts.iter().map(|part| (part, -1))),
                Shape::Power(base, n) => {
                    open.push((
                        base,
                        times.signum() * n.to_i64().expect("the word is short"),
                    ));
                }
            }
        }
        Ok(out)
    }
}

/// The product of at least one factor, by halves. The first short runs are remembered.
fn balanced<'f, F: Eq + Hash, T: Clone>(
    factors: &'f [F],
    leaf: &dyn Fn(&F) -> Halting<T>,
    times: &dyn Fn(&T, &T) -> Halting<T>,
    runs: &mut HashMap<&'f [F], T>,
) -> Halting<T> {
    let is_short = factors.len() <= 4;
    if let Some(known) = is_short.then(|| runs.get(factors)).flatten() {
        return Ok(known.clone());
    }
    let value = match factors.split_at(factors.len().next_power_of_two() / 2) {
        ([], [only]) => leaf(only)?,
        (left, right) => times(
            &balanced(left, leaf, times, runs)?,
            &balanced(right, leaf, times, runs)?,
        )?,
    };
    if is_short && runs.len() < REMEMBERED_RUNS {
        runs.insert(factors, value.clone());
    }
    Ok(value)
}

impl PartialEq for Word {
    fn eq(&self, other: &Word) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for Word {}

impl Hash for Word {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Rc::as_ptr(&self.0).hash(state);
    }
}

/// The derived drop would recurse once for each rule of a deep program.
impl Drop for Node {
    fn drop(&mut self) {
        let mut orphans = Vec::new();
        let mut shape = std::mem::replace(&mut self.shape, Shape::Syllables(Box::new([])));
        loop {
            match shape {
                Shape::Syllables(_) => {}
                Shape::Product(parts) => {
                    orphans.extend(parts.into_iter().filter_map(|part| Rc::into_inner(part.0)));
                }
                Shape::Power(base, _) => orphans.extend(Rc::into_inner(base.0)),
            }
            let Some(mut next): Option<Node> = orphans.pop() else {
                return;
            };
            shape = std::mem::replace(&mut next.shape, Shape::Syllables(Box::new([])));
        }
    }
}
