//! The caps on optional work, in letters or in the budget's units of about ten nanoseconds.
//!
//! Work that runs out is given up, and another method goes on or a nicety is left out. So a cap
//! trades what that work could still find against the delay where it finds nothing. Uses share a
//! cap wherever the benchmark cannot tell them apart.

/// Under a millisecond, for work in every case or every query: testing that a case or the dead half
/// of a failure has a point, slicing in fixed coordinates (times the squared dimension), and making
/// a solution smaller.
pub const GLANCE: u64 = 40_000;

/// The first turn of each search; later ones double. Most small problems end within it, and so never
/// pay for lifting a second variant.
pub const FIRST_TURN: u64 = 400_000;

/// For a try that seldom succeeds where it has not at once: a quotient against many factors, a short
/// cut in a proof, and checking a far point that may be beyond the word problem.
pub const BRIEF: u64 = 2_000_000;

/// For a short cut that a query may try several times: plain branching, a test by saturation,
/// joining one power, choosing stand-ins, tidying a family, listing a group for a shortest word, and
/// a first look for a conjugator.
pub const SHORT: u64 = 3_000_000;

/// A few tenths of a second, for a method that has a slower one behind it: normal forms, counting
/// by residues, and completion. Also for shorter words, low indices, and a second reading.
pub const MEDIUM: u64 = 30_000_000;

/// For each of several methods in a row: a core of a polyhedron, Dehn's two classes, and the
/// relators of a subgroup.
pub const LONG: u64 = 60_000_000;

/// About a second, for the last try before a refusal or an `unknown`: a class of matrix groups, the
/// last enumeration of cosets, and finite quotients. Also for joining residue classes.
pub const LAST: u64 = 120_000_000;

/// A few seconds, where the only other way is far slower or a refusal: a word with huge powers in
/// a rewriting, and completion once the method for large numbers has failed. Searches that may never
/// end begin no more turns after this, unless there is a timeout.
pub const UTMOST: u64 = 300_000_000;

/// A power with a known exponent is written out up to this many letters. Letters cause no splits,
/// but cost by their number.
pub const UNROLLED_LETTERS: usize = 600;

/// For saturation, a range of exponents is written out if it reaches no further than this from
/// zero. That is more precise than a loop, and costs a copy for each value.
pub const UNROLLED_COPIES: i64 = 4;

/// A word of up to this many letters is made shorter for the reader, which takes up to cubic time.
pub const TIDIED_LETTERS: usize = 400;

/// A longer word was not typed by hand. Nobody had a conjugator of it in mind, and it seldom has finite order.
pub const TYPED_LETTERS: u64 = 200;

/// A normal form is worked out for so many letters before any huge power is cancelled.
pub const NORMALISED_LETTERS: u64 = 5_000;

/// A word is written out up to so many letters, where each costs about one product. A longer one is read
/// faster by its rules.
pub const SPELLED_LETTERS: u64 = 20_000;

/// Up to so many unknowns, all cases are soon searched. So a smaller solution is looked for, and the sieve
/// takes turns beside a cover. With more, a few narrow beams go first.
pub const FEW_UNKNOWNS: usize = 8;

/// How many short products have their order worked out. Most infinite groups show there.
pub const TESTED_ORDERS: usize = 300;
