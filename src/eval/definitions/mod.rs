//! Declaring `graphs`, groups (`constructions` and `diagrams`, with a `builder`), `programs` and
//! `automata`.

pub mod automata;
pub mod builder;
pub mod constructions;
pub mod diagrams;
pub mod gluings;
pub mod graphs;
pub mod manifolds;
pub mod matrix_groups;
pub mod presentations;
pub mod programs;
