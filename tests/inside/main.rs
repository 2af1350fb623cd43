//! Tests of single layers, through the library's feature `inside`.

mod balls;
mod braids;
mod claim;
mod commands;
mod coxeter;
mod groups;
mod integers;
mod invariants;
mod presentations;
mod quotients;
mod saturation;
mod words;
