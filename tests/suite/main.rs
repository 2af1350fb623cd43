//! Tests of the `knap` program from outside. The oracles here share no code with it.

mod any_presentation;
mod command_line;
#[path = "../common/mod.rs"]
mod common;
mod coxeter;
mod deep;
mod diagnostics;
mod documents;
mod exhaustive;
mod extensions;
mod forgeries;
mod formats;
mod formulas;
mod geometry;
mod inputs;
mod layers;
mod limits;
mod lsp;
mod mangled;
mod matrices;
mod membership;
mod oracle;
mod parts;
mod pasting;
mod pictures;
mod presentations;
mod program;
mod proofs;
mod queries;
mod reading;
mod reasons;
#[cfg(unix)]
mod repl;
mod rewriting_proofs;
mod saving;
mod short_cuts;
mod sieve;
mod solvable;
mod subgroups;
mod switches;
mod torsion;
mod trees;
mod unequal;
mod witnesses;
