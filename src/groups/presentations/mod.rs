//! Computing with relators.
//!
//! From relators come `cosets` in a `table`, by `todd_coxeter`, the `abelianisation`, a `completion`, and
//! the actions of `low_index`. A `presentation` is simplified by `tietze` and `whitehead` moves, and has `subgroups`
//! of finite index. The members of a subgroup come from `schreier`, by `folding` or an `echelon` form,
//! and so may its `relations`.

pub mod abelianisation;
pub mod completion;
pub mod cosets;
pub mod echelon;
pub mod folding;
pub mod low_index;
pub mod presentation;
pub mod relations;
pub mod schreier;
pub mod subgroups;
pub mod table;
pub mod tietze;
mod todd_coxeter;
pub mod whitehead;
