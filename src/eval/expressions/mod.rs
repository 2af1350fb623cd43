//! From an expression to its value.
//!
//! An `elaborator` knows what each name means, and reads `words` and `forms`. `instances` are the
//! members of indexed programs, and `undefined` has the messages for names that mean nothing.

pub mod elaborator;
pub mod forms;
pub mod instances;
pub mod undefined;
pub mod words;
