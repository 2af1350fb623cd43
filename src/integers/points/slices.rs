//! A polytope in coordinates that suit it, cut into slices along them.
//!
//! Following Aardal, Hurkens and Lenstra: scale each band to the same width and reduce the basis in
//! that metric. The last coordinates then take few values, however skew the polytope was.

use std::ops::ControlFlow;

use crate::budget::{Budget, Halting};
use crate::integers::{
    Band, Int, Lattice, Polyhedron, Range, ReducedBasis, Simplex, Variable, Vector,
};

/// A band at most this wide is not worth two linear programmes to narrow it.
const NARROW: i32 = 3;

/// A polytope with a reduced basis.
pub struct Rounded {
    /// From the new coordinates to the old, modulo the polyhedron's lines.
    pub lattice: Lattice,
    /// The bands in the old coordinates, each with both ends, and the weight of each in the metric.
    pub bands: Vec<(Band, Int)>,
    pub basis: ReducedBasis,
}

/// Receives the coordinates after the first, and the range of the first.
pub type LineVisitor<'a> = dyn FnMut(&mut Vector, &Int, &Int) -> Halting<ControlFlow<()>> + 'a;

impl Polyhedron {
    /// Gives each band both its ends and solves the equations that this reveals. The result is the
    /// same points in the coordinates of a lattice. Every band's form must be bounded.
    pub fn boxed(&self, budget: &Budget) -> Halting<Option<(Lattice, Polyhedron)>> {
        let mut lattice = Lattice::whole(self.dimension);
        let mut polytope = self.clone();
        loop {
            let Some((mut simplex, variables)) = polytope.feasible_simplex(budget)? else {
                return Ok(None);
            };
            for (band, v) in polytope.bands.iter_mut().zip(variables) {
                if band.range.width().is_none_or(|width| width > NARROW.into()) {
                    band.range = simplex.span(v, budget)?;
                    if band.range.is_empty() {
                        return Ok(None);
                    }
                }
            }
            let Some(flat) = polytope.equations(budget)? else {
                return Ok(None);
            };
            if flat.dimension() == polytope.dimension {
                return Ok(Some((lattice, polytope)));
            }
            let Some(inner) = polytope.pull_back(&flat) else {
                return Ok(None);
            };
            lattice = lattice.compose(&flat);
            polytope = inner;
        }
    }

    /// The lattice on which every band of width zero holds.
    pub fn equations(&self, budget: &Budget) -> Halting<Option<Lattice>> {
        let mut lattice = Lattice::whole(self.dimension);
        for band in &self.bands {
            if let Some(value) = band.range.single() {
                let Some(next) = lattice.restrict(&band.form.plus(&-value), &Int::ZERO, budget)?
                else {
                    return Ok(None);
                };
                lattice = next;
            }
        }
        Ok(Some(lattice))
    }
}

impl Rounded {
    /// The polytope must be [boxed](Polyhedron::boxed).
    pub fn new(polytope: &Polyhedron, budget: &Budget) -> Halting<Rounded> {
        let width = |band: &Band| band.range.width().expect("a boxed band has both ends");
        let widest = polytope.bands.iter().map(width).max().unwrap_or(Int::ONE);
        let weighted = |band: &Band| (band.clone(), widest.div_round(&width(band)));
        let bands: Vec<(Band, Int)> = polytope.bands.iter().map(weighted).collect();
        let row = |d: Vector| {
            bands
                .iter()
                .map(|(band, w)| w * band.form.slope(&d))
                .chain(d.clone())
                .collect()
        };
        let rows = polytope
            .split_lines(budget)?
            .0
            .into_iter()
            .map(row)
            .collect();
        let basis = ReducedBasis::new(rows, bands.len(), budget)?;
        let mut base: Vector = bands
            .iter()
            .map(|(band, w)| -w * middle(&band.range))
            .collect();
        base.resize(bands.len() + polytope.dimension, Int::ZERO);
        basis.shorten(&mut base, budget)?;
        let directions = basis.rows.iter().map(|row| row[bands.len()..].to_vec());
        Ok(Rounded {
            lattice: Lattice::new(base.split_off(bands.len()), directions),
            bands,
            basis,
        })
    }
}

fn middle(range: &Range) -> Int {
    range.ends().map_or(Int::ZERO, |(lower, upper)| {
        (lower + upper).div_floor(&2.into())
    })
}

/// The integers of a bounded range, from its middle outwards.
pub fn outwards(range: &Range) -> impl Iterator<Item = Int> + '_ {
    let step = |k: &Int| Some(if k.is_positive() { -k } else { Int::ONE - k });
    let middle = middle(range);
    std::iter::successors(Some(Int::ZERO), step)
        .map(move |k| k + &middle)
        .take_while(|n| range.contains(n))
}

/// Visits each line of integer points along the first coordinate of a polytope of dimension at
/// least 1.
pub fn each_line(
    polytope: &Polyhedron,
    budget: &Budget,
    visit: &mut LineVisitor,
) -> Halting<ControlFlow<()>> {
    let Some((simplex, _)) = polytope.feasible_simplex(budget)? else {
        return Ok(ControlFlow::Continue(()));
    };
    descend(
        simplex,
        polytope.dimension - 1,
        &mut vec![Int::ZERO; polytope.dimension],
        budget,
        visit,
    )
}

fn descend(
    mut simplex: Simplex,
    level: usize,
    point: &mut Vector,
    budget: &Budget,
    visit: &mut LineVisitor,
) -> Halting<ControlFlow<()>> {
    let range = simplex.span(Variable(level), budget)?;
    let (lower, upper) = range.ends().expect("a polytope is bounded");
    if level == 0 && lower <= upper {
        return visit(point, lower, upper);
    }
    for value in outwards(&range) {
        budget.spend(simplex.size())?;
        simplex.set_range(Variable(level), Range::exactly(value.clone()));
        point[level] = value;
        if simplex.feasible(budget)?
            && descend(simplex.clone(), level - 1, point, budget, visit)?.is_break()
        {
            return Ok(ControlFlow::Break(()));
        }
    }
    Ok(ControlFlow::Continue(()))
}
