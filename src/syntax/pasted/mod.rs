//! What comes with text from elsewhere: `latex`, `prompts`, and `lists` as other programs print them.

pub mod latex;
pub mod lists;
pub mod prompts;
