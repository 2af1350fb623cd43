//! Long elements of a group as their shortlex words, in the store of strings. Equal elements then
//! have equal ids. After Holt, Lohrey and Schleimer, *Compressed decision problems in hyperbolic
//! groups*.
//!
//! `differences` recognise the shortlex words and improve the others, and `reading` does that on long
//! strings. A product first has its `ladder` cut out, and then its `seam` mended. `programs` are
//! evaluated by such products. `straight` words are the periods of powers.

pub mod differences;
mod ladder;
pub mod programs;
mod reading;
mod seam;
mod straight;
