//! The questions about a group that are no equations.
//!
//! For a `member` and a `conjugator`, a search for the word takes turns with a search for a finite
//! action that shows there is none, unless `conjugacy` is decided. An `index` is enumerated, or seen to
//! be infinite. A `guess` is a quick look for a conjugator. `reduce` and `short_cuts` give a word for
//! people, and `length` is the geodesic one.

pub mod conjugacy;
pub mod conjugator;
pub mod evidence;
pub mod free_labels;
pub mod guess;
pub mod index;
pub mod length;
pub mod member;
pub mod reduce;
pub mod short_cuts;
