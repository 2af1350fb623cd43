//! Declaring graphs, and looking graphs and groups up by name.

use indexmap::IndexSet;

use crate::eval::expressions::undefined::undefined_in;
use crate::eval::failure::Evaluated;
use crate::eval::names::{NamedGraph, NamedGroup, Names, Thing};
use crate::groups::Group;
use crate::limits;
use crate::syntax::Mistake;
use crate::syntax::tree::{GraphForm, Name, Paths};
use crate::words::Graph;

/// The graph with these paths. Its vertices are in the order that they first appear.
pub fn graph_of_paths(paths: &Paths) -> Evaluated<NamedGraph> {
    let mut vertices = IndexSet::new();
    let mut edges = Vec::new();
    for path in paths {
        let numbers: Vec<usize> = path
            .iter()
            .map(|vertex| vertices.insert_full(vertex.text.as_str()).0)
            .collect();
        Mistake::unless_within(limits::GENERATORS, vertices.len(), path[0].span)?;
        if let Some(pair) = path.windows(2).find(|pair| pair[0].text == pair[1].text) {
            return Mistake::new(
                "a graph has no loops",
                pair[0].span.to(pair[1].span),
                "this joins a vertex to itself",
            )
            .help("a lone vertex is written on its own, as in `{ a - b, c }`")
            .fail();
        }
        edges.extend(numbers.windows(2).map(|pair| (pair[0], pair[1])));
    }
    Ok(NamedGraph {
        graph: Graph::new(vertices.len(), edges),
        vertices: vertices.into_iter().map(String::from).collect(),
    })
}

impl Names {
    /// The group with this name.
    pub fn group(&self, name: &Name) -> Evaluated<Group> {
        match self
            .groups
            .get(&name.text)
            .map(|definition| &definition.thing)
        {
            Some(Thing::Group(NamedGroup { group, .. })) => Ok(group.clone()),
            _ => Err(undefined_in(&self.groups, "group", name, "= free(a, b)").into()),
        }
    }

    /// The graph, and the text that names each vertex.
    pub fn graph(&self, form: &GraphForm) -> Evaluated<(Graph, Vec<Name>)> {
        match form {
            GraphForm::Paths(paths) => {
                let mut seen = IndexSet::new();
                Ok((
                    graph_of_paths(paths)?.graph,
                    paths
                        .iter()
                        .flatten()
                        .filter(|vertex| seen.insert(&vertex.text))
                        .cloned()
                        .collect(),
                ))
            }
            GraphForm::Named(name) => match self
                .graphs
                .get(&name.text)
                .map(|definition| &definition.thing)
            {
                Some(Thing::Graph(named)) => Ok((
                    named.graph.clone(),
                    named
                        .vertices
                        .iter()
                        .map(|text| Name {
                            text: text.clone(),
                            span: name.span,
                        })
                        .collect(),
                )),
                _ => Err(undefined_in(&self.graphs, "graph", name, "{ a - b - c }").into()),
            },
        }
    }
}
