//! Exact integer mathematics, which knows nothing of groups.
//!
//! The files here are arithmetic, lattices and polyhedra. `points` finds integer points, `counting`
//! counts them, and `hilbert` writes them as linear sets. `fields` are number fields, and `balls`
//! enclose complex numbers. `presburger` closes such sets under the operations of logic. `quadrics` have degree 2,
//! and `modular` works modulo a number.

mod balls;
mod counting;
mod exponential;
mod family;
mod fields;
mod form;
mod hilbert;
mod int;
mod lattice;
mod lll;
mod matrix;
mod modular;
mod points;
mod polyhedron;
mod presburger;
mod quadrics;
mod range;
mod rational;
mod region;
mod simplex;
mod union;

pub use balls::ball::Ball;
pub use balls::disc::{Complex, Disc, modulus};
pub use exponential::{
    Monomial, Polynomial, as_affine, degree_of, echelon_equations, entry_equations,
};
pub use family::Family;
pub use fields::field::Field;
pub use fields::matrix::FieldMatrix;
pub use fields::number::{Notation, Number};
pub use form::{Congruence, Form, Unknown};
pub use hilbert::semilinear::linear_sets;
pub use hilbert::sets::LinearSets;
pub use int::Int;
pub use lattice::Lattice;
pub use lll::ReducedBasis;
pub use matrix::{
    Vector, add_multiple, charge_for_matrix, hermite, leading_column, reduce, scaled_inverse,
    smith_form, unit,
};
pub use modular::factoring::{prime_factors, quadratic_roots};
pub use modular::matrices::{MatrixRing, Residues, inverse_modulo, prime_of, times};
pub use points::find::find_point;
pub use points::optimize::{Optimum, norm};
pub use polyhedron::{Band, Polyhedron};
pub use presburger::coalescing::coalesced;
pub use presburger::evaluation::{ANY_POINT, Bound, Evaluation, Request, Theory};
pub use presburger::formula::{Formula, Substitution};
pub use presburger::line::{Line, Run};
pub use presburger::literal::Literal;
pub use presburger::parameters::parametrised;
pub use presburger::piece::{Extents, Piece};
pub use presburger::union::{Union, as_linear_sets, count_pieces, least_point, maximal_pieces};
pub use quadrics::conics::{ConicPoints, Surd, conic_points, surd_product};
pub use quadrics::local::{is_anisotropic, may_vanish_locally};
pub use quadrics::quadratic::{Quadratic, Squares};
pub use quadrics::signs::Generators;
pub use range::Range;
pub use rational::Matrix;
pub use region::{Condition, Region};
pub use simplex::{Simplex, Variable};
pub use union::{maximal, simplify_union};

#[cfg(feature = "inside")]
pub mod inside {
    pub use super::counting::{barvinok, count::count_union};
    pub use super::hilbert::staircase;
    pub use super::matrix::dot;
    pub use super::points::optimize::{minimize, small_point};
    pub use super::*;
}
