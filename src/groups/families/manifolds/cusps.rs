//! The cusps: tori made of the tetrahedra's corners, with a meridian and a longitude on each.
//!
//! The file's curves are not trusted. Each is followed as a simple closed curve, and the two must
//! cross once.

use hashbrown::HashSet;
use indexmap::IndexMap;

use super::file::no_manifold;
use super::triangulation::{FaceCrossing, Triangulation, others};
use crate::budget::Budget;
use crate::groups::core::fault::Fault;
use crate::limits;

/// A tetrahedron, and one of its vertices.
type Corner = (usize, usize);

/// A simple closed curve on a cusp.
#[derive(Default)]
pub struct Curve {
    pub path: Vec<FaceCrossing>,
    /// For each crossing, the edge that it has turned around, and 1 if that lay on its left or -1.
    pub turns: Vec<([usize; 2], i64)>,
}

/// A torus, with its filling.
pub struct Cusp {
    /// The meridian and the longitude. Both start in one corner, after the way there.
    pub curves: [Curve; 2],
    pub ways: [Vec<FaceCrossing>; 2],
    pub filling: [i64; 2],
    /// No corner is more faces away from the first.
    pub radius: usize,
}

impl Triangulation {
    fn corner_behind(&self, (t, v): Corner, face: usize) -> Corner {
        let tetrahedron = &self.tetrahedra[t];
        (tetrahedron.neighbours[face], tetrahedron.gluings[face][v])
    }

    /// The cusps, one for each filling.
    pub fn cusps(&self, fillings: &[[i64; 2]], budget: &Budget) -> Result<Vec<Cusp>, Fault> {
        let each = fillings.iter().enumerate();
        each.map(|(number, &filling)| self.cusp(number, filling, budget))
            .collect()
    }

    fn cusp(&self, number: usize, filling: [i64; 2], budget: &Budget) -> Result<Cusp, Fault> {
        let faulty = |what: &str| no_manifold(format!("cusp {number} {what}"));
        let all = (0..self.tetrahedra.len()).flat_map(|t| (0..4).map(move |v| (t, v)));
        let named = Vec::from_iter(all.filter(|&(t, v)| self.tetrahedra[t].cusps[v] == number));
        // Each corner, with the way to it from the first.
        let mut ways = IndexMap::from([(
            *named.first().ok_or_else(|| faulty("has no vertex"))?,
            Vec::new(),
        )]);
        let mut next = 0;
        while let Some((&corner, way)) = ways.get_index(next) {
            let way: Vec<FaceCrossing> = way.clone();
            budget.spend(20 + way.len())?;
            for face in (0..4).filter(|&face| face != corner.1) {
                ways.entry(self.corner_behind(corner, face))
                    .or_insert_with(|| [&way[..], &[(corner.0, face)]].concat());
            }
            next += 1;
        }
        if ways.len() != named.len() || named.iter().any(|corner| !ways.contains_key(corner)) {
            return Err(faulty("is not one vertex of the gluing"));
        }
        let ends = self
            .edges
            .iter()
            .flat_map(|edge| edge.ends[0].map(|v| (edge.around[0].0, v)));
        if 2 * ends.filter(|corner| ways.contains_key(corner)).count() != named.len() {
            return Err(faulty("is not a torus"));
        }
        let mut crossings = 0;
        for (&(t, v), curve) in named.iter().flat_map(|corner| [(corner, 0), (corner, 1)]) {
            let flows = self.tetrahedra[t].curves[curve][v];
            let goes_on = |face: usize| {
                let (other, w) = self.corner_behind((t, v), face);
                flows[face] == -self.tetrahedra[other].curves[curve][w][self.behind((t, face)).1]
            };
            if flows[v] != 0
                || flows.iter().sum::<i64>() != 0
                || !(0..4).all(|face| face == v || goes_on(face))
            {
                return Err(faulty("has a peripheral curve that does not close"));
            }
            crossings += flows.iter().map(|flow| flow.max(&0)).sum::<i64>() as usize;
        }
        limits::FILLING.check(crossings)?;
        let found = [0, 1].map(|curve| self.essential(&named, curve));
        let [Some((first, meridian)), Some((second, longitude))] = found else {
            return Err(faulty(
                "has a meridian and a longitude that do not cross once",
            ));
        };
        Ok(Cusp {
            curves: [meridian, longitude],
            ways: [ways[&first].clone(), ways[&second].clone()],
            filling,
            radius: ways.values().map(Vec::len).max().unwrap_or(0),
        })
    }

    /// Twice the share of a corner in the intersection number of two curves with these flows.
    fn meeting(v: usize, first: [i64; 4], other: [i64; 4]) -> i64 {
        let [b, c] = others(v, (v + 1) % 4);
        first[b] * other[c] - first[c] * other[b]
    }

    /// A component of one curve that crosses the other once, as the whole curve does, and the corner
    /// where it starts. The other components add up to nothing.
    fn essential(&self, corners: &[Corner], curve: usize) -> Option<(Corner, Curve)> {
        let flows = |(t, v): Corner, curve: usize| self.tetrahedra[t].curves[curve][v];
        let meetings = corners
            .iter()
            .map(|&corner| Self::meeting(corner.1, flows(corner, curve), flows(corner, 1 - curve)));
        let whole = Some(meetings.sum::<i64>()).filter(|twice| twice.abs() == 2)?;
        // A strand enters a corner by a face, at a position that is counted from its left.
        let mut seen = HashSet::new();
        let entries = corners
            .iter()
            .flat_map(|&corner| (0..4).map(move |face| (corner, face)));
        for start in entries.flat_map(|(corner, face)| {
            (0..flows(corner, curve)[face]).map(move |k| (corner, face, k))
        }) {
            let (mut strand, mut curve_so_far, mut twice) = (start, Curve::default(), 0);
            while seen.insert(strand) {
                let (corner @ (t, v), entry, k) = strand;
                let all = flows(corner, curve);
                // It leaves by the face that lies opposite the edge on its other side.
                let [left, right] = others(v, entry);
                let (around, exit, side, k) = match k < -all[right] {
                    true => (left, right, 1, k),
                    false => (right, left, -1, k - all[entry] - all[left]),
                };
                curve_so_far.path.push((t, exit));
                curve_so_far.turns.push(([v, around], side));
                let single =
                    std::array::from_fn(|face| i64::from(face == entry) - i64::from(face == exit));
                twice += Self::meeting(v, single, flows(corner, 1 - curve));
                strand = (
                    self.corner_behind(corner, exit),
                    self.behind((t, exit)).1,
                    k,
                );
            }
            if twice == whole {
                return Some((start.0, curve_so_far));
            }
        }
        None
    }
}
