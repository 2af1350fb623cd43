//! The splitting of an HNN extension or an amalgam, from the pairs of words that it matches.

use std::rc::Rc;

use hashbrown::HashMap;

use super::malnormal::is_acylindrical;
use super::vertices::VertexOfTree;
use crate::budget::Budget;
use crate::groups::core::fault::Fault;
use crate::groups::core::group::{Group, Solver, Splitting};
use crate::groups::families::graph_group::right_angled_artin_group;
use crate::words::{EdgeGroup, EdgeKind, Generator, Graph, VertexGroup, Word, product_of_powers};

/// The splitting over a finite group, all of whose elements are given. An HNN extension has one
/// vertex and a stable letter, and an amalgam has two vertices.
pub fn over_finite(
    vertices: &[Group],
    stable: Option<Generator>,
    elements: Vec<[Word; 2]>,
) -> Rc<Splitting> {
    let edge = EdgeGroup {
        finite: elements,
        free: Vec::new(),
        kind: kind(vertices, stable),
        is_acylindrical: true,
    };
    Rc::new(Splitting {
        vertices: vertices.to_vec(),
        edge,
        solver: None,
    })
}

/// The trivial group, as the elements of an edge group.
pub fn only_identity() -> Vec<[Word; 2]> {
    vec![[Word::empty(), Word::empty()]]
}

fn kind(vertices: &[Group], stable: Option<Generator>) -> EdgeKind {
    let amalgam = || EdgeKind::Amalgam {
        first: vertices[0].alphabet().clone(),
        auxiliary: HashMap::new(),
    };
    stable.map_or_else(amalgam, EdgeKind::Hnn)
}

/// The splitting over the free abelian groups that the pairs are bases of. That is checked.
pub fn over_free_abelian(
    vertices: &[Group],
    stable: Option<Generator>,
    pairs: &[[Word; 2]],
    solver: Option<Solver>,
    budget: &Budget,
) -> Result<Rc<Splitting>, Fault> {
    let groups = [&vertices[0], &vertices[vertices.len() - 1]];
    let mut sides = groups.map(|group| VertexOfTree::new(group, solver, budget));
    check_bases(&mut sides, pairs)?;
    let mut is_centralising = stable.is_some();
    for [u, v] in pairs {
        is_centralising = is_centralising && sides[0].is_trivial(&u.times(&v.inverse()))?;
    }
    let mut splitting = Splitting {
        vertices: vertices.to_vec(),
        edge: EdgeGroup {
            finite: only_identity(),
            free: pairs.to_vec(),
            kind: kind(vertices, stable),
            is_acylindrical: false,
        },
        solver,
    };
    if let Some(stable) = stable.filter(|_| is_centralising) {
        as_amalgam(&mut splitting, stable)?;
    }
    splitting.edge.is_acylindrical = is_acylindrical(&splitting, budget)?;
    Ok(Rc::new(splitting))
}

/// A stable letter that centralises `C` gives `G *_C (C x Z)`. In the tree of the HNN extension,
/// `C` would fix that letter's whole axis.
fn as_amalgam(splitting: &mut Splitting, stable: Generator) -> Result<(), Fault> {
    let unused = (0..).map(Generator).filter(|&g| g != stable);
    let mut auxiliary = HashMap::new();
    let mut generators = vec![stable];
    for ([word, copy], g) in splitting.edge.free.iter_mut().zip(unused) {
        auxiliary.insert(g, word.clone());
        generators.push(g);
        *copy = Word::generator(g);
    }
    splitting.edge.kind = EdgeKind::Amalgam {
        first: splitting.vertices[0].alphabet().clone(),
        auxiliary,
    };
    let graph = Graph::complete(generators.len());
    splitting
        .vertices
        .push(right_angled_artin_group(generators, graph)?);
    Ok(())
}

/// The words on each side must commute, and have no other relation.
fn check_bases(sides: &mut [VertexOfTree; 2], pairs: &[[Word; 2]]) -> Result<(), Fault> {
    let bases = [0, 1].map(|side| Vec::from_iter(pairs.iter().map(|pair| pair[side].clone())));
    for (side, basis) in bases.iter().enumerate() {
        for (j, later) in basis.iter().enumerate() {
            for (i, earlier) in basis[..j].iter().enumerate() {
                if !sides[side].is_trivial(&earlier.commutator(later))? {
                    return Err(Fault::NotCommuting {
                        side,
                        pairs: [i, j],
                    });
                }
            }
        }
    }
    for (side, basis) in bases.iter().enumerate() {
        let relation = match &basis[..] {
            [only] => sides[side].order(only)?.map(|order| vec![order]),
            _ => {
                let relations = sides[side].exponents(basis, &Word::empty())?;
                relations.and_then(|all| all.rows().into_iter().next())
            }
        };
        let Some(exponents) = relation else { continue };
        let [trivial, image] =
            [side, 1 - side].map(|side| product_of_powers(&bases[side], &exponents));
        return Err(match sides[1 - side].is_trivial(&image)? {
            true => Fault::Dependent { exponents },
            false => Fault::NoIsomorphism {
                side,
                trivial,
                image,
            },
        });
    }
    Ok(())
}
