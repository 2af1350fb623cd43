//! Elements of a graph group as reduced traces (the paper's Section 4), short or compressed.
//!
//! Invariant: a trace is short exactly if its length is within the store's threshold. Both forms
//! are canonical, so two traces of one store are equal as data exactly if they are the same
//! element.

use std::hash::{Hash, Hasher};
use std::rc::Rc;

use crate::integers::Int;
use crate::words::alphabet::{Alphabet, Generator, Syllable};
use crate::words::strings::grammar::Text;

/// A reduced trace. Copies share their data.
#[derive(Clone)]
pub struct Trace(Rc<Data>);

struct Data {
    body: Body,
    length: Int,
    alphabet: Alphabet,
    /// Speeds up hashing and tells most unequal traces apart. It never decides equality.
    digest: u64,
}

/// A trace's letters, written out or compressed.
#[derive(PartialEq, Eq)]
pub(in crate::words) enum Body {
    Short(Box<[Syllable]>),
    Long(Projections),
}

impl Trace {
    /// The trace of a word that is in normal form.
    pub(in crate::words) fn short(syllables: Vec<Syllable>) -> Trace {
        let mut alphabet = Alphabet::default();
        let mut length = 0;
        let mut digest = 0u64;
        let mut low = 0u64;
        for s in &syllables {
            match s.generator.0 {
                g @ 0..64 => low |= 1 << g,
                _ => alphabet.insert(s.generator),
            }
            length += s.length();
            digest = digest.rotate_left(7).wrapping_add(
                u64::from(s.generator.0 ^ (s.power as u32) << 9)
                    .wrapping_mul(0x9e37_79b9_7f4a_7c15),
            );
        }
        while low != 0 {
            alphabet.insert(Generator(low.trailing_zeros()));
            low &= low - 1;
        }
        Trace(Rc::new(Data {
            body: Body::Short(syllables.into()),
            length: length.into(),
            alphabet,
            digest,
        }))
    }

    /// The trace with these projections, whose length and generators the caller knows.
    pub(in crate::words) fn long(
        projections: Projections,
        length: Int,
        alphabet: Alphabet,
    ) -> Trace {
        let mut hasher = std::hash::DefaultHasher::new();
        projections.hash(&mut hasher);
        Trace(Rc::new(Data {
            body: Body::Long(projections),
            length,
            alphabet,
            digest: hasher.finish(),
        }))
    }

    /// Its letters.
    pub(in crate::words) fn body(&self) -> &Body {
        &self.0.body
    }

    /// How many letters it has, which is the geodesic length.
    pub fn length(&self) -> &Int {
        &self.0.length
    }

    /// Whether it is the identity.
    pub fn is_empty(&self) -> bool {
        self.0.length.is_zero()
    }

    /// The generators that occur in it.
    pub fn alphabet(&self) -> &Alphabet {
        &self.0.alphabet
    }

    /// The trace written out, if it is short.
    pub fn syllables(&self) -> Option<&[Syllable]> {
        match self.body() {
            Body::Short(syllables) => Some(syllables),
            Body::Long(_) => None,
        }
    }
}

impl PartialEq for Trace {
    fn eq(&self, other: &Trace) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || (self.0.digest == other.0.digest && self.0.body == other.0.body)
    }
}

impl Eq for Trace {}

impl Hash for Trace {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.digest);
    }
}

/// For each clique, the projection and its inverse.
pub type Projections = Rc<[[Text; 2]]>;

/// `p = root^first` and `q = root^second`.
#[derive(Clone)]
pub struct CommonRoot {
    pub root: Trace,
    pub first: Int,
    pub second: Int,
}

/// A trace as `conjugator core conjugator^-1`, with a cyclically reduced core.
pub struct CyclicForm {
    pub conjugator: Trace,
    pub core: Trace,
}
