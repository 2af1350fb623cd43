//! The command line and the REPL.
//!
//! `scripts` runs what the `arguments` name, and prints through the `console`, which also shows
//! `progress`. The `repl` reads through the line `editor`, cuts its input into `entries`, and has
//! `commands` of its own.

mod arguments;
mod commands;
mod console;
mod editor;
mod entries;
mod progress;
mod repl;
mod scripts;

pub use arguments::Arguments;
pub use scripts::run;
