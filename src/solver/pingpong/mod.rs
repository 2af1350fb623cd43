//! Ping-pong: following one point of the sphere through the product, in a group with a geometry.
//!
//! The `search` walks a plan, and multiplies what it reads onto a stack of vertices by its `rules`.
//! Each vertex below the top has its exponents outside their `windows`, so the product is trivial
//! only once the stack is empty. A case is dropped if the point is out of the `reach` of the rest.
//! A `beam` runs beside it.

pub mod beam;
pub mod reach;
pub mod rules;
pub mod search;
pub mod windows;
