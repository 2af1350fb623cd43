//! Exact answers to exponent equations in graph groups, their finite extensions, and HNN extensions
//! and amalgams over finite subgroups.
//!
//! The library's interface is the `.kn` language. A [`Session`] runs text and gives back an
//! [`Answer`] for each query, which can be shown to people or read as JSON.
//!
//! ```
//! let mut session = knap::Session::new();
//! session.run("group F = free(a, b)")?;
//! let answers = session.run("solutions (a b)^x a ((b a)^-2)^y = a b a")?;
//! assert_eq!(answers[0].to_string(), "x = 1 + 2k, y = k    for k >= 0");
//! assert!(answers[0].to_json().contains(r#""directions":[["2","1"]]"#));
//!
//! let error = session.run("reduce c").unwrap_err();
//! assert!(error.to_string().contains("no generator named c"));
//! # Ok::<(), knap::Error>(())
//! ```

#![warn(clippy::print_stdout, clippy::print_stderr)]
#![cfg_attr(not(feature = "inside"), warn(missing_docs))]

mod api;
mod budget;
mod checker;
mod cli;
mod effort;
mod eval;
mod groups;
mod host;
mod integers;
mod limits;
mod lsp;
mod proof;
mod report;
mod solver;
mod switches;
mod syntax;
mod transfer;
mod verify;
mod words;

pub use api::{Answer, Error, InterruptHandle, Session};

/// The binary's entry point, with a reading of the bytes that it has allocated. It is no part of
/// the library's interface.
#[doc(hidden)]
pub fn main(gauge: budget::Gauge) -> std::process::ExitCode {
    let arguments = cli::Arguments::from_command_line();
    if arguments.is_lsp() {
        lsp::serve(arguments.options(gauge))
    } else {
        cli::run(&arguments, gauge)
    }
}

/// The layers themselves, for `tests/inside/`. They are no part of the library's interface.
#[cfg(feature = "inside")]
#[doc(hidden)]
pub mod inside {
    pub use crate::budget::{Budget, Halting};
    pub use crate::cli::inside::NAMES as COMMANDS;
    pub use crate::groups::inside as groups;
    pub use crate::host::help;
    pub use crate::integers::inside as integers;
    pub use crate::solver::inside as solver;
    pub use crate::syntax::keywords;
    pub use crate::verify::Claim;
    pub mod limits {
        pub use crate::limits::*;
    }
    pub mod words {
        pub use crate::words::*;
    }
}
