//! The holonomy of a proved hyperbolic structure, which is faithful and discrete.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;

use super::cusps::Cusp;
use super::shapes::{Shapes, Sum};
use super::triangulation::{FaceCrossing, Triangulation};
use crate::budget::{Budget, Halting};
use crate::integers::{Ball, Disc, Int};
use crate::words::{Generator, Geometry, IMPRECISE, Judge, Moebius, Motion, Space, Word};

/// What the way from the shapes to the generators is expected to lose.
const GUARD_BITS: usize = 64;

/// The matrices of some loops.
pub struct Holonomy {
    triangulation: Triangulation,
    shapes: Shapes,
    /// Each generator, as a word in the faces.
    loops: Vec<(Generator, Word)>,
    gap: i64,
    spaces: RefCell<HashMap<usize, Rc<Space>>>,
}

/// The map that carries infinity, 0 and 1 to three vertices of a tetrahedron of this shape.
fn to_vertices(vertices: [usize; 3], shape: &Ball, bits: usize) -> Moebius {
    let [zero, one] = [0, 1].map(|n| Ball::exact(&Int::from(n)).blurred(bits));
    let [p, q, r] =
        vertices.map(|v| [[&one, &zero], [&zero, &one], [&one, &one], [shape, &one]][v]);
    let determinant = |[a, c]: [&Ball; 2], [b, d]: [&Ball; 2]| &(a * d) - &(b * c);
    let [first, second] = [determinant(r, q), determinant(p, r)];
    Moebius::new([p[0] * &first, q[0] * &second, p[1] * &first, q[1] * &second])
}

/// The map that lays the tetrahedron behind a face against that face.
fn across(
    triangulation: &Triangulation,
    (t, face): FaceCrossing,
    shapes: &[Ball],
    bits: usize,
    budget: &Budget,
) -> Halting<Moebius> {
    let tetrahedron = &triangulation.tetrahedra[t];
    let vertices = [1, 2, 3].map(|k| (face + k) % 4);
    let behind = to_vertices(
        vertices.map(|v| tetrahedron.gluings[face][v]),
        &shapes[tetrahedron.neighbours[face]],
        bits,
    );
    budget.spend(16 * behind.cost())?;
    to_vertices(vertices, &shapes[t], bits).times(&behind.inverse(), budget)
}

/// The gap of [`Judge::Gap`], by Jørgensen's inequality. `docs/algorithm/ping-pong.md` derives it.
fn gap(
    triangulation: &Triangulation,
    cusps: &[Cusp],
    shapes: &Shapes,
    budget: &Budget,
) -> Halting<i64> {
    let balls = shapes.refined(GUARD_BITS, budget)?;
    let mut depths = vec![0; balls.len()];
    for &crossing in &triangulation.tree {
        depths[triangulation.behind(crossing).0] = depths[crossing.0] + 1;
    }
    let depth = cusps
        .iter()
        .map(|cusp| 2 * cusp.radius)
        .chain(depths)
        .max()
        .unwrap_or(0);
    let mut largest = 2.0f64;
    for &crossing in triangulation.tree.iter().chain(&triangulation.generators) {
        let map = across(triangulation, crossing, &balls, GUARD_BITS, budget)?;
        let squares: f64 = map
            .0
            .iter()
            .map(|entry| entry.scaled(0).upper().powi(2))
            .sum();
        largest = largest.max(squares / map.determinant().scaled(0).lower());
    }
    let bits = |x: f64| Some(Disc::real(x).log()?.upper() * std::f64::consts::LOG2_E);
    let mut gap = (2 * depth + 1) as f64 * bits(largest).ok_or(IMPRECISE)?;
    for Cusp {
        curves,
        filling: [p, q],
        ..
    } in cusps.iter().filter(|cusp| cusp.filling != [0, 0])
    {
        // The meridian and the longitude run `|q|` and `|p|` times along the core.
        let (curve, times) = if p.abs() > q.abs() {
            ([0, 1], p)
        } else {
            ([1, 0], q)
        };
        let Disc { centre, radius } = shapes.value(&Sum::along(curves, curve));
        let core = Disc::rounded(centre.re.into(), radius).lower() / times.abs() as f64;
        gap = gap.max(2.0 * bits(core.min(0.5)).ok_or(IMPRECISE)?);
    }
    Ok(gap as i64 + 7)
}

impl Holonomy {
    /// The holonomy along loops, which are words in the triangulation's generators.
    pub fn new(
        triangulation: Triangulation,
        cusps: &[Cusp],
        shapes: Shapes,
        loops: Vec<(Generator, Word)>,
        budget: &Budget,
    ) -> Halting<Holonomy> {
        Ok(Holonomy {
            gap: gap(&triangulation, cusps, &shapes, budget)?,
            triangulation,
            shapes,
            loops,
            spaces: RefCell::default(),
        })
    }

    /// Lays the tetrahedra out along the tree, and reads each loop off the other faces.
    fn develop(&self, bits: usize, budget: &Budget) -> Halting<Space> {
        let more = bits + GUARD_BITS;
        let shapes = self.shapes.refined(more, budget)?;
        let triangulation = &self.triangulation;
        let mut places = vec![Moebius::one(more); shapes.len()];
        let beyond = |places: &[Moebius], crossing: FaceCrossing| {
            places[crossing.0].times(
                &across(triangulation, crossing, &shapes, more, budget)?,
                budget,
            )
        };
        for &crossing in &triangulation.tree {
            places[triangulation.behind(crossing).0] = beyond(&places, crossing)?;
        }
        let motion = |map| Motion { map, exact: None };
        let mut space = Space {
            bits,
            one: motion(Moebius::one(more)),
            generators: HashMap::new(),
            judge: Judge::Gap(self.gap),
        };
        for (&crossing, g) in triangulation.generators.iter().zip(0..) {
            let back = places[triangulation.behind(crossing).0].inverse();
            space.generators.insert(
                Generator(g),
                motion(beyond(&places, crossing)?.times(&back, budget)?),
            );
        }
        let each = self
            .loops
            .iter()
            .map(|(g, word)| Ok((*g, space.evaluate(word, budget)?)));
        space.generators = each.collect::<Halting<_>>()?;
        Ok(space)
    }
}

impl Geometry for Holonomy {
    fn embeddings(&self) -> usize {
        1
    }

    fn least_bits(&self) -> usize {
        self.gap as usize + 128
    }

    /// A space is kept, and its work is not counted, so that no answer depends on earlier queries.
    fn space(&self, _: usize, bits: usize, budget: &Budget) -> Halting<Rc<Space>> {
        if let Some(known) = self.spaces.borrow().get(&bits) {
            return Ok(known.clone());
        }
        let space = Rc::new(self.develop(bits, &budget.for_helpers()())?);
        self.spaces.borrow_mut().insert(bits, space.clone());
        Ok(space)
    }
}
