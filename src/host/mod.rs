//! What the front ends share: `files` in any encoding, and the pages of `help`.

pub mod files;
pub mod help;
