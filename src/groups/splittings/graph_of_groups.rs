//! The graph of groups that a group was declared or recognised as, for `draw`.

use crate::budget::{Budget, Halting};
use crate::groups::Group;
use crate::groups::core::decomposition::{GraphOfGroups, JoiningEdge};
use crate::words::{Alphabet, EdgeKind, Generator, Word};

/// Notes that a new group is the HNN extension of one part, or the amalgam of two.
pub fn glued_from(
    group: Group,
    parts: &[Group],
    stable: Option<Generator>,
    pairs: &[[Word; 2]],
    budget: &Budget,
) -> Halting<Group> {
    let graph = joined(parts, stable, pairs.to_vec(), budget)?;
    group.annotations().graph_of_groups.get_or_init(|| graph);
    Ok(group)
}

/// `None` if it is no splitting on its generators.
pub fn graph_of_groups(group: &Group, budget: &Budget) -> Halting<Option<GraphOfGroups>> {
    if let Some(declared) = group.annotations().graph_of_groups.get() {
        return Ok(Some(declared.clone()));
    }
    let is_named = |vertex: &Group| vertex.alphabet().is_subset(group.alphabet());
    let is_whole = group.outermost().alphabet() == group.alphabet();
    let Some(splitting) = group
        .splitting()
        .filter(|splitting| is_whole && splitting.vertices.iter().all(is_named))
    else {
        return Ok(None);
    };
    let stable = match splitting.edge.kind {
        EdgeKind::Hnn(stable) => Some(stable),
        EdgeKind::Amalgam { .. } => None,
    };
    let pairs = [&splitting.edge.finite[1..], &splitting.edge.free].concat();
    joined(&splitting.vertices, stable, pairs, budget).map(Some)
}

/// A part that was declared as a graph of groups stays one, if each end of the new edge lies in one of its vertices.
fn joined(
    parts: &[Group],
    stable: Option<Generator>,
    pairs: Vec<[Word; 2]>,
    budget: &Budget,
) -> Halting<GraphOfGroups> {
    let (mut graph, mut ends) = (GraphOfGroups::default(), Vec::new());
    for (i, part) in parts.iter().enumerate() {
        let sides = if parts.len() == 1 {
            vec![0, 1]
        } else {
            vec![i]
        };
        let letters = |&side: &usize| {
            let each = pairs
                .iter()
                .map(|pair| pair[side].alphabet(budget))
                .collect::<Halting<Vec<_>>>()?;
            Ok(each.iter().flat_map(Alphabet::iter).collect::<Alphabet>())
        };
        let letters = sides.iter().map(letters).collect::<Halting<Vec<_>>>()?;
        let inner = part.annotations().graph_of_groups.get().and_then(|inner| {
            let vertex = |letters: &Alphabet| {
                inner
                    .vertices
                    .iter()
                    .position(|all| letters.iter().all(|g| all.contains(&g)))
            };
            Some((
                inner.clone(),
                letters.iter().map(vertex).collect::<Option<Vec<_>>>()?,
            ))
        });
        let whole = || {
            (
                GraphOfGroups {
                    vertices: vec![part.generators().to_vec()],
                    edges: Vec::new(),
                },
                vec![0; sides.len()],
            )
        };
        let ((inner, places), offset) = (inner.unwrap_or_else(whole), graph.vertices.len());
        budget.spend(part.generators().len() + 20 * inner.edges.len())?;
        ends.extend(places.into_iter().map(|place| offset + place));
        graph.vertices.extend(inner.vertices);
        graph
            .edges
            .extend(inner.edges.into_iter().map(|edge| JoiningEdge {
                ends: edge.ends.map(|end| offset + end),
                ..edge
            }));
    }
    graph.edges.push(JoiningEdge {
        ends: [ends[0], ends[1]],
        stable,
        pairs,
    });
    Ok(graph)
}
