//! Answers as text, JSON and SVG, and diagnostics against the source text. Nothing here prints.

pub mod diagnostic;
pub mod json;
pub mod svg;
pub mod text;
