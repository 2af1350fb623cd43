//! Generators, letters, syllables, and sets of generators.

use smallvec::SmallVec;

/// A generator, by its number in the session or in a cover.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Generator(pub u32);

/// A generator or its inverse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Letter(pub u32);

/// A non-zero power of a generator, no larger than [`Syllable::LARGEST`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Syllable {
    pub generator: Generator,
    pub power: i32,
}

/// A set of generators. Invariant: the last block is not zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Alphabet(SmallVec<[u64; 2]>);

impl Generator {
    /// Its number, for indexing.
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The generator itself, as a letter.
    pub fn letter(self) -> Letter {
        Letter(2 * self.0)
    }

    /// A power of it, which must not be zero.
    pub fn pow(self, power: i32) -> Syllable {
        Syllable {
            generator: self,
            power,
        }
    }
}

impl Letter {
    /// The generator that it is, or is the inverse of.
    pub fn generator(self) -> Generator {
        Generator(self.0 / 2)
    }

    /// Whether it is a generator's inverse.
    pub fn is_inverse(self) -> bool {
        self.0 % 2 == 1
    }

    /// The letter that cancels it.
    pub fn inverse(self) -> Letter {
        Letter(self.0 ^ 1)
    }

    /// The letter as a first or minus first power.
    pub fn syllable(self) -> Syllable {
        self.generator().pow(if self.is_inverse() { -1 } else { 1 })
    }
}

impl Syllable {
    /// The sum of two powers never overflows.
    pub const LARGEST: i32 = (1 << 30) - 1;

    /// The letter that it repeats.
    pub fn letter(self) -> Letter {
        Letter(2 * self.generator.0 + u32::from(self.power < 0))
    }

    /// How many letters it has.
    pub fn length(self) -> usize {
        self.power.unsigned_abs() as usize
    }

    /// Its letters, one by one.
    pub fn letters(self) -> impl DoubleEndedIterator<Item = Letter> {
        std::iter::repeat_n(self.letter(), self.length())
    }

    /// The opposite power.
    pub fn inverse(self) -> Syllable {
        self.generator.pow(-self.power)
    }
}

/// The syllables of the inverse word.
pub fn inverted(word: &[Syllable]) -> impl DoubleEndedIterator<Item = Syllable> + '_ {
    word.iter().rev().map(|s| s.inverse())
}

/// How many letters a word has.
pub fn letter_count(word: &[Syllable]) -> usize {
    word.iter().map(|s| s.length()).sum()
}

/// Appends a syllable with free reduction, which is valid in every group.
#[inline]
pub fn push_reduced(word: &mut Vec<Syllable>, next: Syllable) {
    match word.last_mut() {
        Some(last)
            if last.generator == next.generator
                && (last.power + next.power).abs() <= Syllable::LARGEST =>
        {
            last.power += next.power;
            if last.power == 0 {
                word.pop();
            }
        }
        _ => word.push(next),
    }
}

impl Alphabet {
    /// Whether it has no generator.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// How many generators it has.
    pub fn count(&self) -> usize {
        self.0.iter().map(|block| block.count_ones() as usize).sum()
    }

    /// Whether it has this generator.
    #[inline]
    pub fn contains(&self, g: Generator) -> bool {
        self.0
            .get(g.index() / 64)
            .is_some_and(|block| block >> (g.0 % 64) & 1 == 1)
    }

    /// Adds one generator.
    #[inline]
    pub fn insert(&mut self, g: Generator) {
        if self.0.len() <= g.index() / 64 {
            self.0.resize(g.index() / 64 + 1, 0);
        }
        self.0[g.index() / 64] |= 1 << (g.0 % 64);
    }

    /// Becomes the union with another.
    pub fn add(&mut self, other: &Alphabet) {
        self.0.resize(self.0.len().max(other.0.len()), 0);
        for (a, b) in self.0.iter_mut().zip(&other.0) {
            *a |= b;
        }
    }

    /// Becomes the intersection with another.
    pub fn keep(&mut self, other: &Alphabet) {
        self.0.truncate(other.0.len());
        for (a, b) in self.0.iter_mut().zip(&other.0) {
            *a &= b;
        }
        self.trim();
    }

    /// Loses the generators of another.
    pub fn remove(&mut self, other: &Alphabet) {
        for (a, b) in self.0.iter_mut().zip(&other.0) {
            *a &= !b;
        }
        self.trim();
    }

    /// Whether the other has all its generators.
    pub fn is_subset(&self, other: &Alphabet) -> bool {
        self.0.len() <= other.0.len() && self.0.iter().zip(&other.0).all(|(a, b)| a & !b == 0)
    }

    /// Whether the two share a generator.
    pub fn meets(&self, other: &Alphabet) -> bool {
        self.0.iter().zip(&other.0).any(|(a, b)| a & b != 0)
    }

    /// Its generators, in order.
    pub fn iter(&self) -> impl Iterator<Item = Generator> + '_ {
        self.0.iter().zip(0..).flat_map(|(&block, i): (&u64, u32)| {
            let rests =
                std::iter::successors(Some(block), |rest| Some(rest & rest.wrapping_sub(1)));
            rests
                .take_while(|&rest| rest != 0)
                .map(move |rest| Generator(64 * i + rest.trailing_zeros()))
        })
    }

    fn trim(&mut self) {
        while self.0.last() == Some(&0) {
            self.0.pop();
        }
    }
}

impl FromIterator<Generator> for Alphabet {
    fn from_iter<I: IntoIterator<Item = Generator>>(generators: I) -> Alphabet {
        let mut set = Alphabet::default();
        for g in generators {
            set.insert(g);
        }
        set
    }
}
