//! Seeded instances and a plain word problem, for the tests and the benchmark. Nothing here uses
//! knap.

#![allow(dead_code, reason = "each of the two programs uses a part")]

pub mod equations;
pub mod linear;
pub mod maps;
pub mod presented;
pub mod programs;
pub mod raag;
pub mod reflections;
