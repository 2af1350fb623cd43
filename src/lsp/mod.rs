//! The language server: diagnostics, hover, completion and go-to-definition. It never runs a query.
//!
//! The `server` keeps a `document` for each open script. `positions` converts offsets.

mod document;
mod positions;
mod server;

pub use server::serve;
