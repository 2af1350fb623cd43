//! Where the vertices of a graph go in a picture.

use std::cmp::Reverse;
use std::f64::consts::{PI, TAU};

/// Points on a circle, far enough apart for discs of radius 1.
pub fn on_circle(vertices: usize) -> Vec<(f64, f64)> {
    let n = vertices as f64;
    let radius = if vertices > 1 {
        (n / 2.0).max(3.0) + 1.0
    } else {
        0.0
    };
    let angle = |v: usize| TAU * (v as f64 + 0.5) / n + PI;
    (0..vertices)
        .map(|v| (radius * angle(v).sin(), -radius * angle(v).cos()))
        .collect()
}

/// A forest as Dynkin diagrams are drawn: each tree along its longest path, with its branches
/// above. `None` if the graph has a cycle.
pub fn as_forest(vertices: usize, edges: &[(usize, usize)]) -> Option<Vec<(f64, f64)>> {
    let mut neighbours = vec![Vec::new(); vertices];
    for &(a, b) in edges {
        neighbours[a].push(b);
        neighbours[b].push(a);
    }
    let mut classes = petgraph::unionfind::UnionFind::new(vertices);
    if !edges.iter().all(|&(a, b)| classes.union(a, b)) {
        return None;
    }
    let mut forest = Forest {
        neighbours,
        cells: vec![None; vertices],
        rows: 0,
    };
    let mut column = 0;
    for vertex in 0..vertices {
        if forest.cells[vertex].is_none() {
            let (_, end) = forest.furthest(vertex, vertex);
            let (length, other_end) = forest.furthest(end, end);
            forest.rows = 0;
            forest.put(end.min(other_end), usize::MAX, (column, 0));
            column += length + 1;
        }
    }
    Some(
        forest
            .cells
            .into_iter()
            .flatten()
            .map(|(column, row)| (4.0 * column as f64, -4.0 * row as f64))
            .collect(),
    )
}

/// Its depth is within the limit on pictures, so it may be walked recursively.
struct Forest {
    neighbours: Vec<Vec<usize>>,
    /// The column and the row of each vertex that has been put.
    cells: Vec<Option<(usize, usize)>>,
    /// The highest row in use.
    rows: usize,
}

impl Forest {
    /// The distance to the furthest vertex that is not reached through `parent`, and that vertex.
    fn furthest(&self, vertex: usize, parent: usize) -> (usize, usize) {
        let children = self.neighbours[vertex]
            .iter()
            .filter(|&&child| child != parent);
        let ends = children
            .map(|&child| self.furthest(child, vertex))
            .map(|(distance, end)| (distance + 1, end));
        ends.max().unwrap_or((0, vertex))
    }

    /// The deepest branch goes on in the same row. Each other one gets a new row, straight above if
    /// it is the only one.
    fn put(&mut self, vertex: usize, parent: usize, (column, row): (usize, usize)) {
        self.cells[vertex] = Some((column, row));
        let mut children: Vec<usize> = self.neighbours[vertex]
            .iter()
            .copied()
            .filter(|&child| child != parent)
            .collect();
        children.sort_by_cached_key(|&child| Reverse(self.furthest(child, vertex).0));
        for (i, &child) in children.iter().enumerate() {
            self.rows += usize::from(i > 0);
            let cell = if i == 0 {
                (column + 1, row)
            } else {
                (column + usize::from(children.len() > 2), self.rows)
            };
            self.put(child, vertex, cell);
        }
    }
}
