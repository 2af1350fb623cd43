//! The conjugacy problem.
//!
//! `decide` picks the method: by heaps in graph groups (`heaps`), by labels in virtually free
//! groups (`labels`), and by following conjugacy `classes` where elements have finite order.

pub mod classes;
pub mod decide;
pub mod heaps;
pub mod labels;
