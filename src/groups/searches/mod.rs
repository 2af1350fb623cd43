//! Questions that no one method decides in every group.
//!
//! For a `member` and a `conjugator`, a `meeting` of two searches for the word takes turns with a
//! search for a finite action that shows there is none. An `index` is enumerated, or seen to be
//! infinite. A `guess` is a quick look for a conjugator.

mod conjugator;
mod guess;
mod index;
pub mod meeting;
pub mod member;
