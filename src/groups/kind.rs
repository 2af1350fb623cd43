//! What kind of group a construction makes, as data, with the name that it goes by.

use std::fmt;

use crate::integers::Int;

/// The outermost construction of a group, in the paper's terms.
#[derive(Clone)]
pub enum Kind {
    Free {
        rank: usize,
    },
    FreeAbelian {
        rank: usize,
    },
    GraphGroup {
        rank: usize,
        edges: usize,
    },
    RightAngledCoxeter {
        rank: usize,
        edges: usize,
    },
    /// The types of the direct factors are listed if all have one.
    Coxeter {
        rank: usize,
        small_roots: usize,
        types: Vec<String>,
    },
    Cyclic {
        order: usize,
    },
    Finite {
        order: usize,
    },
    Extension {
        index: usize,
    },
    /// The order is that of the associated subgroups.
    Hnn {
        order: usize,
    },
    /// The order is that of the common subgroup.
    Amalgam {
        order: usize,
    },
    DirectProduct {
        factors: usize,
    },
    GraphProduct {
        factors: usize,
        edges: usize,
    },
    Subgroup {
        generators: usize,
    },
    /// It was found inside its one part.
    Recognised(Role),
    Permutations {
        order: Int,
    },
    CentraliserExtension {
        rank: usize,
    },
    OneRelatorWithTorsion,
    SmallCancellation,
    /// It is the whole fundamental group, or the subgroup that some loops generate.
    Manifold {
        cusps: usize,
        is_whole: bool,
    },
    /// The degree is that of the field.
    Linear {
        size: usize,
        degree: usize,
        modulus: Option<u64>,
    },
    Braids {
        strands: usize,
    },
    BaumslagSolitar([Int; 2]),
    /// It is completed if it has a finite confluent rewriting system.
    Unrecognised {
        is_completed: bool,
    },
    /// The rank is that of the free group at the bottom.
    Tower {
        rank: usize,
        height: usize,
    },
}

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
            Role::Matrices => write!(f, "matrix group"),
            Role::Modular(name) => write!(f, "{name}(2, Z)"),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let commuting = |edges| format!("with {edges} of their pairs commuting");
        match self {
            Kind::Free { rank: 0 } => write!(f, "trivial group"),
            Kind::Free { rank } => write!(f, "free group of rank {rank}"),
            Kind::FreeAbelian { rank } => write!(f, "free abelian group of rank {rank}"),
            Kind::GraphGroup { rank, edges } => {
                write!(f, "graph group on {rank} generators, {}", commuting(edges))
            }
            Kind::RightAngledCoxeter { rank, edges } => {
                write!(
                    f,
                    "right-angled Coxeter group on {rank} generators, {}",
                    commuting(edges)
                )
            }
            Kind::Coxeter {
                rank,
                small_roots,
                types,
            } => {
                let named = if types.is_empty() {
                    format!("rank {rank}")
                } else {
                    format!("type {}", types.join(" x "))
                };
                write!(
                    f,
                    "Coxeter group of {named}, with {small_roots} small roots"
                )
            }
            Kind::Cyclic { order } => write!(f, "cyclic group of order {order}"),
            Kind::Finite { order } => write!(f, "finite group of order {order}"),
            Kind::Extension { index } => write!(f, "finite extension of index {index}"),
            Kind::Hnn { order } => write!(
                f,
                "HNN extension over associated subgroups of order {order}"
            ),
            Kind::Amalgam { order: 1 } => write!(f, "free product"),
            Kind::Amalgam { order } => {
                write!(f, "amalgamated product over a subgroup of order {order}")
            }
            Kind::DirectProduct { factors } => write!(f, "direct product of {factors} groups"),
            Kind::GraphProduct { factors, edges } => {
                write!(f, "graph product of {factors} groups, {}", commuting(edges))
            }
            Kind::Subgroup { generators } => write!(f, "{generators}-generator subgroup"),
            Kind::Recognised(role) => write!(f, "{role}"),
            Kind::Permutations { order } => write!(f, "permutation group of order {order}"),
            Kind::CentraliserExtension { rank } => {
                write!(f, "centraliser extension of the free group of rank {rank}")
            }
            Kind::OneRelatorWithTorsion => write!(f, "one-relator group with torsion"),
            Kind::SmallCancellation => write!(f, "C'(1/6) small cancellation group"),
            Kind::Manifold { cusps, is_whole } => {
                let group = if *is_whole {
                    "fundamental group of"
                } else {
                    "group of loops in"
                };
                match cusps {
                    0 => write!(f, "{group} a closed hyperbolic 3-manifold"),
                    1 => write!(f, "{group} a hyperbolic 3-manifold with 1 cusp"),
                    _ => write!(f, "{group} a hyperbolic 3-manifold with {cusps} cusps"),
                }
            }
            Kind::Braids { strands } => write!(f, "braid group on {strands} strands"),
            Kind::BaumslagSolitar([m, n]) => write!(f, "Baumslag-Solitar group BS({m}, {n})"),
            Kind::Unrecognised { is_completed: true } => {
                write!(f, "presented group with a confluent rewriting system")
            }
            Kind::Unrecognised { .. } => write!(f, "presented group of no known kind"),
            Kind::Tower { rank, height } => {
                write!(
                    f,
                    "tower of {height} centraliser extensions over the free group of rank {rank}"
                )
            }
            Kind::Linear {
                size,
                modulus: Some(n),
                ..
            } => write!(f, "group of {size} x {size} matrices modulo {n}"),
            Kind::Linear {
                size, degree: 1, ..
            } => {
                write!(f, "group of {size} x {size} matrices over Q")
            }
            Kind::Linear { size, degree, .. } => {
                write!(
                    f,
                    "group of {size} x {size} matrices over a field of degree {degree}"
                )
            }
        }
    }
}
