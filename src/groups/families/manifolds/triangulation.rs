//! An oriented ideal triangulation: its edges, and loops through its faces as words.
//!
//! A tree of faces joins the tetrahedra. Each other face is a generator of the fundamental group,
//! and the loop around each edge is a relator.

use super::file::{Tetrahedron, no_manifold, not_oriented};
use crate::groups::core::fault::Fault;
use crate::words::{Generator, Letter, freely_reduced};

/// A tetrahedron, and the face by which a path leaves it.
pub type FaceCrossing = (usize, usize);

/// The tetrahedra around an edge, in order.
#[derive(Clone)]
pub struct Edge {
    pub around: Vec<FaceCrossing>,
    /// In each, the vertices at the edge's ends.
    pub ends: Vec<[usize; 2]>,
}

/// Tetrahedra whose gluings fit together and keep the orientation.
#[derive(Clone)]
pub struct Triangulation {
    pub tetrahedra: Vec<Tetrahedron>,
    pub edges: Vec<Edge>,
    /// The faces of the tree, each after those on the way to it from tetrahedron 0.
    pub tree: Vec<FaceCrossing>,
    /// The face of each generator.
    pub generators: Vec<FaceCrossing>,
    letters: Vec<[Option<Letter>; 4]>,
}

/// Whether a permutation is even.
pub fn is_even(images: [usize; 4]) -> bool {
    let inversions = (0..4).flat_map(|j| (0..j).filter(move |&i| images[i] > images[j]));
    inversions.count() % 2 == 0
}

/// The other two vertices, so that all four are an even permutation.
pub fn others(a: usize, b: usize) -> [usize; 2] {
    let c = (0..4).find(|&c| c != a && c != b).expect("there are four");
    let d = 6 - a - b - c;
    if is_even([a, b, c, d]) {
        [c, d]
    } else {
        [d, c]
    }
}

impl Triangulation {
    /// Checks the gluings.
    pub fn new(tetrahedra: Vec<Tetrahedron>) -> Result<Triangulation, Fault> {
        let mut triangulation = Triangulation {
            letters: vec![[None; 4]; tetrahedra.len()],
            tetrahedra,
            edges: Vec::new(),
            tree: Vec::new(),
            generators: Vec::new(),
        };
        let faces = Vec::from_iter(
            (0..triangulation.tetrahedra.len()).flat_map(|t| (0..4).map(move |face| (t, face))),
        );
        for &(t, face) in &faces {
            let (other, entry) = triangulation.behind((t, face));
            let [there, back] = [
                triangulation.tetrahedra[t].gluings[face],
                triangulation.tetrahedra[other].gluings[entry],
            ];
            if triangulation.behind((other, entry)) != (t, face)
                || (other, entry) == (t, face)
                || there.map(|v| back[v]) != [0, 1, 2, 3]
            {
                return Err(no_manifold(format!(
                    "face {face} of tetrahedron {t} is not glued to one that is glued back"
                )));
            }
            if is_even(there) {
                return Err(not_oriented("a gluing reverses the orientation"));
            }
        }
        triangulation.grow_tree()?;
        let mut is_tree = vec![[false; 4]; triangulation.tetrahedra.len()];
        for (t, face) in triangulation
            .tree
            .iter()
            .flat_map(|&crossing| [crossing, triangulation.behind(crossing)])
        {
            is_tree[t][face] = true;
        }
        for (t, face) in faces {
            let (other, entry) = triangulation.behind((t, face));
            if !is_tree[t][face] && (t, face) < (other, entry) {
                let letter = Generator(triangulation.generators.len() as u32).letter();
                triangulation.letters[t][face] = Some(letter);
                triangulation.letters[other][entry] = Some(letter.inverse());
                triangulation.generators.push((t, face));
            }
        }
        triangulation.find_edges();
        Ok(triangulation)
    }

    /// The same face, from the other side.
    pub fn behind(&self, (t, face): FaceCrossing) -> FaceCrossing {
        let tetrahedron = &self.tetrahedra[t];
        (
            tetrahedron.neighbours[face],
            tetrahedron.gluings[face][face],
        )
    }

    fn grow_tree(&mut self) -> Result<(), Fault> {
        let mut reached = indexmap::IndexSet::from([0]);
        for next in 0..self.tetrahedra.len() {
            let &t = reached
                .get_index(next)
                .ok_or_else(|| no_manifold("its tetrahedra are not connected".into()))?;
            let new = (0..4).filter(|&face| reached.insert(self.tetrahedra[t].neighbours[face]));
            self.tree.extend(new.map(|face| (t, face)));
        }
        Ok(())
    }

    fn find_edges(&mut self) {
        let mut seen = vec![[[false; 4]; 4]; self.tetrahedra.len()];
        for first in 0..self.tetrahedra.len() {
            for ends in [[0, 1], [0, 2], [0, 3], [1, 2], [1, 3], [2, 3]] {
                let mut edge = Edge {
                    around: Vec::new(),
                    ends: Vec::new(),
                };
                let (mut t, [mut a, mut b]) = (first, ends);
                while !seen[t][a][b] {
                    (seen[t][a][b], seen[t][b][a]) = (true, true);
                    let [face, _] = others(a, b);
                    edge.around.push((t, face));
                    edge.ends.push([a, b]);
                    let gluing = self.tetrahedra[t].gluings[face];
                    (t, a, b) = (self.tetrahedra[t].neighbours[face], gluing[a], gluing[b]);
                }
                self.edges.extend((!edge.around.is_empty()).then_some(edge));
            }
        }
    }

    /// The word of a closed path, joined to tetrahedron 0 along the tree.
    pub fn word(&self, path: &[FaceCrossing]) -> Vec<Letter> {
        freely_reduced(path.iter().filter_map(|&(t, face)| self.letters[t][face]))
    }

    /// The word of the path from tetrahedron 0 through these faces, or else where it ends.
    pub fn word_of_loop(&self, faces: &[usize]) -> Result<Vec<Letter>, usize> {
        let mut path = Vec::new();
        let mut t = 0;
        for &face in faces {
            path.push((t, face));
            t = self.tetrahedra[t].neighbours[face];
        }
        if t == 0 { Ok(self.word(&path)) } else { Err(t) }
    }
}
