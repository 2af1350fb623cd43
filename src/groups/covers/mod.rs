//! Covers, which reduce every group to a graph group. They do the work of the paper's Section 9.
//!
//! `sheet` and `labels` are their two ingredients, and `cover` reads words through one. `bridge` is
//! the move that HNN extensions and amalgams add. `covering` is a cover in use by one statement.

pub mod bridge;
pub mod cover;
pub mod covering;
pub mod labels;
pub mod sheet;
