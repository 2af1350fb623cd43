//! The language server: diagnostics, hover, completion and go-to-definition. It never runs a query.
//!
//! The `server` keeps a `document` for each open script. `navigation` looks names up in one.
//! `framing` reads and writes messages, and `positions` converts offsets.

mod document;
mod framing;
mod navigation;
mod positions;
mod server;

pub use server::serve;
