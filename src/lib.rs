pub mod budget;
pub mod integers;
pub mod limits;
pub mod words;
pub mod groups;
