//! The command line and the REPL.
//!
//! `scripts` runs what the `arguments` name, and prints through the `console`, which also shows
//! `progress`. The `repl` reads through the line `editor`, cuts its input into `entries`, and has
//! `commands` of its own. As a `coprocess`, the program serves the clients in other languages.

mod arguments;
mod commands;
mod console;
mod coprocess;
mod editor;
mod entries;
mod progress;
mod repl;
mod scripts;

pub use arguments::Arguments;
pub use scripts::run;

#[cfg(feature = "inside")]
pub mod inside {
    pub use super::commands::NAMES;
}
