//! A group that lies in another, its parent. All ways to an enclosing group start here.

use std::fmt;

use crate::budget::{Budget, Halting};
use crate::words::Word;

/// How a group lies in its one part.
pub struct Embedding {
    /// What it was found to be there; `None` if the user declared it as a subgroup.
    pub role: Option<Role>,
    pub image: Box<Homomorphism>,
}

/// Gives a word's image.
pub type Homomorphism = dyn Fn(&Word, &Budget) -> Halting<Word>;

/// What a group is to the one in which it was found.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// All of it, on other generators.
    Whole,
    /// The words of even length in a Coxeter group.
    Rotations,
    /// The rank is that of the usual presentation.
    Surface {
        rank: usize,
        is_orientable: bool,
    },
    /// It lies in the product of a central quotient and Z.
    Central,
    Matrices,
    /// Z^n of this rank, with a letter that maps it into itself. It lies in the affine matrices.
    MappingTorus(usize),
    /// Nilpotent with an infinite cyclic commutator subgroup. It lies in the unipotent matrices.
    ClassTwo,
    /// SL, GL, PSL or PGL.
    Modular(&'static str),
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Role::Whole => write!(f, "recognised group"),
            Role::Rotations => write!(f, "rotation subgroup"),
            Role::Surface {
                rank,
                is_orientable: true,
            } => write!(f, "group of the closed surface of genus {}", rank / 2),
            Role::Surface { rank, .. } => {
                write!(f, "group of the closed surface with {rank} cross-caps")
            }
            Role::Central => write!(f, "central extension by Z"),
            Role::MappingTorus(1) => write!(f, "soluble Baumslag-Solitar group"),
            Role::MappingTorus(rank) => write!(f, "mapping torus of Z^{rank}"),
            Role::ClassTwo => write!(f, "nilpotent group of class 2"),
            Role::Matrices => write!(f, "matrix group"),
            Role::Modular(name) => write!(f, "{name}(2, Z)"),
        }
    }
}
