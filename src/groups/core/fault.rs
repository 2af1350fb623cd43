//! The ways in which a declaration can fail.

use crate::budget::Stop;
use crate::integers::Vector;
use crate::limits::Limit;
use crate::words::{Generator, Word};

/// What is wrong with a declaration, with the evidence.
pub enum Fault {
    /// Two parts of the group have this generator.
    Clash(Generator),
    /// The words on this side (0 or 1) of a matching generate this element of infinite order.
    Infinite {
        side: usize,
        element: Word,
    },
    /// The matching carries `trivial`, on this side, to `image`, which is not trivial.
    NoIsomorphism {
        side: usize,
        trivial: Word,
        image: Word,
    },
    /// The words of these two pairs do not commute on this side.
    NotCommuting {
        side: usize,
        pairs: [usize; 2],
    },
    /// The matched words commute, and their product to these exponents is trivial on both sides.
    Dependent {
        exponents: Vector,
    },
    /// This group of a wreath product is not seen to be abelian, or the second to be free abelian.
    NotAbelian {
        side: usize,
    },
    /// The relations of an extension kill this element of the base.
    Collapse(Word),
    /// The matrices lie in none of the classes that have a cover.
    OtherMatrices,
    /// A triangulation cannot be used.
    Flawed(Box<Flaw>),
    Stopped(Stop),
}

/// What is wrong with a triangulation, the evidence, and the way out.
pub struct Flaw {
    pub message: &'static str,
    pub evidence: String,
    pub help: &'static str,
}

impl Fault {
    /// A flaw.
    pub(in crate::groups) fn flaw(
        message: &'static str,
        evidence: impl Into<String>,
        help: &'static str,
    ) -> Fault {
        Fault::Flawed(Box::new(Flaw {
            message,
            evidence: evidence.into(),
            help,
        }))
    }
}

impl From<Stop> for Fault {
    fn from(stop: Stop) -> Fault {
        Fault::Stopped(stop)
    }
}

impl From<Limit> for Fault {
    fn from(limit: Limit) -> Fault {
        Fault::Stopped(limit.into())
    }
}
