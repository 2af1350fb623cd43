//! Britton's reduction (the paper's Lemma 20), for HNN extensions and amalgams over any subgroups.
//!
//! A word is a path in the Bass-Serre tree. Each family says how an element of a vertex group splits
//! along an edge group. In an amalgam, the path crosses the edge wherever the word changes sides.

use crate::integers::Int;
use crate::words::Letter;

/// An element of a vertex group, as it is held between two stable letters.
pub trait VertexElement: Default {
    /// Whether it is written as the identity.
    fn is_identity(&self) -> bool;

    /// The product.
    fn followed_by(self, later: Self) -> Self;
}

/// `r_1 t_1 ... r_n t_n last`, in which no `t r t^-1` has a trivial `r`.
#[derive(Clone, Default)]
pub struct BrittonForm<E> {
    pub steps: Vec<(E, Letter)>,
    pub last: E,
}

impl<E: VertexElement> BrittonForm<E> {
    /// Whether the stable letter leads back along the last edge.
    pub fn would_turn_back(&self, t: Letter) -> bool {
        self.steps
            .last()
            .is_some_and(|(_, before)| *before == t.inverse())
    }

    /// Multiplies by a stable letter, given that `last t = representative t carried`. Where that
    /// letter turns back, the representative must be the identity if it can be.
    pub fn cross(&mut self, t: Letter, [representative, carried]: [E; 2]) {
        let is_pinch = representative.is_identity() && self.would_turn_back(t);
        self.last = match self.steps.pop_if(|_| is_pinch) {
            Some((earlier, _)) => earlier.followed_by(carried),
            None => {
                self.steps.push((representative, t));
                carried
            }
        };
    }
}

impl<T> VertexElement for Vec<T> {
    fn is_identity(&self) -> bool {
        self.is_empty()
    }

    fn followed_by(mut self, later: Self) -> Self {
        self.extend(later);
        self
    }
}

/// The exponent of a power of the generator.
impl VertexElement for Int {
    fn is_identity(&self) -> bool {
        self.is_zero()
    }

    fn followed_by(self, later: Self) -> Self {
        self + later
    }
}
