//! The generators of a graph group, as the vertices of its graph.

use std::rc::Rc;

use hashbrown::HashMap;

use crate::words::{Generator, Graph};

pub struct GraphGroup {
    /// Vertex `i` is `generators[i]`.
    pub graph: Rc<Graph>,
    pub generators: Vec<Generator>,
    vertices: HashMap<Generator, Generator>,
}

impl GraphGroup {
    /// The graph must have one vertex for each generator.
    pub fn new(generators: Vec<Generator>, graph: Graph) -> GraphGroup {
        let vertices = generators.iter().copied().zip((0..).map(Generator)).collect();
        GraphGroup { graph: Rc::new(graph), generators, vertices }
    }

    pub fn vertex(&self, g: Generator) -> Generator {
        self.vertices[&g]
    }

    pub fn commute(&self, a: Generator, b: Generator) -> bool {
        self.graph.neighbours(self.vertex(a)).contains(self.vertex(b))
    }
}
