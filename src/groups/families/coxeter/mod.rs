//! The mathematics of Coxeter groups.
//!
//! A `diagram` may be one of the named `types`. Its small `roots`, found with exact `cosines`,
//! solve the word problem of its `system`. Its `reflections` modulo a number give the cover by
//! `walls`.
//!
//! `B` is twice the usual bilinear form, so that `B(α, α) = 2`. Two walls cross exactly if `|B| <
//! 2`.

pub mod cartan;
pub mod cosines;
pub mod diagram;
pub mod group;
pub mod reflections;
pub mod roots;
pub mod system;
pub mod types;
pub mod walls;
