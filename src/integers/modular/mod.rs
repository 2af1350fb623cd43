//! Arithmetic modulo a number: `factoring`, square `matrices`, and their `orders`.

pub mod factoring;
pub mod matrices;
pub mod orders;
