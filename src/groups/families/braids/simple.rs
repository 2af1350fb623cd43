//! Simple braids: the positive ones in which two strands cross at most once. They are the prefixes of
//! the half twist Δ, and each is known by its permutation.

use smallvec::SmallVec;

/// Where the strand from each position ends. It starts with the atom `i` exactly if `i` is a descent.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Simple(pub SmallVec<[u8; 32]>);

/// Exchanges neighbours in both lists while some pair of them passes the test.
#[inline]
fn exchange_while(a: &mut [u8], b: &mut [u8], test: impl Fn(bool, bool) -> bool) -> bool {
    let mut has_moved = false;
    for start in 1..a.len().min(b.len()) {
        let mut i = start;
        while i > 0 && test(a[i - 1] > a[i], b[i - 1] > b[i]) {
            a.swap(i - 1, i);
            b.swap(i - 1, i);
            (i, has_moved) = (i - 1, true);
        }
    }
    has_moved
}

impl Simple {
    /// The trivial braid.
    pub fn one(strands: usize) -> Simple {
        Simple((0..strands as u8).collect())
    }

    /// The crossing of the strands at `i` and `i + 1`.
    pub fn atom(strands: usize, i: usize) -> Simple {
        let mut atom = Simple::one(strands);
        atom.0.swap(i, i + 1);
        atom
    }

    /// Whether it is trivial.
    pub fn is_one(&self) -> bool {
        self.0.is_sorted()
    }

    /// Whether it is Δ.
    pub fn is_twist(&self) -> bool {
        self.0.is_sorted_by(|a, b| a > b)
    }

    /// Whether it starts with an atom.
    pub fn starts_with(&self, i: usize) -> bool {
        self.0[i] > self.0[i + 1]
    }

    /// Its word read backwards, which has the inverse permutation.
    pub fn reversed(&self) -> Simple {
        let mut inverse = self.clone();
        for (from, &to) in self.0.iter().enumerate() {
            inverse.0[usize::from(to)] = from as u8;
        }
        inverse
    }

    /// The product of the permutations. It is the braids' if that is simple.
    pub fn times(&self, other: &Simple) -> Simple {
        Simple(self.0.iter().map(|&to| other.0[usize::from(to)]).collect())
    }

    /// Its conjugate by a power of Δ.
    pub fn turned(&self, power: i64) -> Simple {
        let last = self.0.len() as u8 - 1;
        if power % 2 == 0 {
            self.clone()
        } else {
            Simple(self.0.iter().rev().map(|to| last - to).collect())
        }
    }

    /// `self^-1 Δ`.
    pub fn complement(&self) -> Simple {
        let last = self.0.len() as u8 - 1;
        let mut turned = self.reversed();
        turned.0.iter_mut().for_each(|to| *to = last - *to);
        turned
    }

    /// What follows the longest common prefix, in each of the two.
    pub fn without_common(&self, other: &Simple) -> [Simple; 2] {
        let [mut a, mut b] = [self.clone(), other.clone()];
        while exchange_while(&mut a.0, &mut b.0, |is_crossed, theirs| {
            is_crossed && theirs
        }) {}
        [a, b]
    }

    /// The longest common prefix.
    pub fn meet(&self, other: &Simple) -> Simple {
        self.times(&self.without_common(other)[0].reversed())
    }

    /// The least `r` for which `self r` has the other as a prefix.
    pub fn under(&self, other: &Simple) -> Simple {
        // The complement of the least common multiple is the longest common suffix of the complements.
        let [first, theirs] = [self, other].map(|element| element.complement().reversed());
        first.without_common(&theirs)[0].reversed()
    }

    /// Moves all that it can take from the start of the next one, and says whether that was anything.
    pub fn absorb(&mut self, next: &mut Simple) -> bool {
        let mut back = self.reversed();
        let mut has_moved = false;
        while exchange_while(&mut back.0, &mut next.0, |ends, starts| starts && !ends) {
            has_moved = true;
        }
        if has_moved {
            *self = back.reversed();
        }
        has_moved
    }

    /// A word for it.
    pub fn atoms(&self) -> Vec<usize> {
        let mut rest = self.clone();
        let next = || {
            let i = (0..rest.0.len() - 1).find(|&i| rest.starts_with(i))?;
            rest.0.swap(i, i + 1);
            Some(i)
        };
        std::iter::from_fn(next).collect()
    }
}
