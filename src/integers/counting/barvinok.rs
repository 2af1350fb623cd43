//! Barvinok's count of the integer points of a polytope, in time polynomial for each dimension.
//!
//! Loosening each inequality by less than 1 keeps the integer points. For almost all amounts it
//! makes the polytope simple, so that each vertex has a simplicial cone. Each cone's dual is
//! written as a signed sum of unimodular cones, and by Brion's theorem their generating functions
//! add up to the polytope's. Its value at 1 is a sum of Todd polynomials.

use num_rational::BigRational;
use num_traits::{One, Zero};

use crate::budget::{Budget, Halting};
use crate::integers::matrix::{Vector, add_multiple, dot, negated, scaled_inverse};
use crate::integers::{Form, Int, Polyhedron, ReducedBasis};

/// The integer points `apex + N rays`, counted with a sign.
struct Cone {
    sign: i32,
    apex: Vector,
    rays: Vec<Vector>,
}

/// The point `numerators / denominator`, and the normals of the facets that meet there.
struct Vertex {
    numerators: Vector,
    denominator: Int,
    normals: Vec<Vector>,
}

/// The polyhedron must be bounded.
pub fn count(polyhedron: &Polyhedron, budget: &Budget) -> Halting<Int> {
    let slacks = polyhedron.slacks();
    let d = polyhedron.dimension;
    let mut base = Int::from(1009);
    let vertices = loop {
        match simple_vertices(&slacks, d, &base, budget)? {
            Some(vertices) => break vertices,
            None => base = &base * &base + Int::ONE,
        }
    };
    let mut cones = Vec::new();
    for vertex in &vertices {
        decompose(vertex, &mut cones, budget)?;
    }
    // On the moment curve, only finitely many points are orthogonal to a ray.
    let mut t = Int::from(7);
    let direction = loop {
        budget.spend(cones.len() * d * d)?;
        let direction: Vector = (0..d).map(|i| t.pow(i as u32)).collect();
        if cones
            .iter()
            .flat_map(|cone| &cone.rays)
            .all(|ray| !dot(ray, &direction).is_zero())
        {
            break direction;
        }
        t = Int::from(3) * t + Int::ONE;
    };
    let todd = todd_series(d);
    let mut total = BigRational::zero();
    for cone in &cones {
        budget.spend(200 * d * d * d + 50 * Int::from(total.denom().clone()).cost())?;
        total += constant_term(cone, &direction, &todd);
    }
    debug_assert!(total.is_integer());
    Ok(total.to_integer().into())
}

/// The vertices once slack `i` is loosened by `base^-(i + 1)`, or `None` if one is degenerate.
fn simple_vertices(
    slacks: &[Form],
    d: usize,
    base: &Int,
    budget: &Budget,
) -> Halting<Option<Vec<Vertex>>> {
    let m = slacks.len();
    let scale = base.pow(m as u32);
    let loosened: Vector = (0..m)
        .map(|i| &slacks[i].constant * &scale + base.pow((m - 1 - i) as u32))
        .collect();
    let mut chosen: Vec<usize> = (0..d).collect();
    let mut vertices = Vec::new();
    loop {
        let normals: Vec<Vector> = chosen.iter().map(|&i| slacks[i].coefficients(d)).collect();
        if let Some((determinant, inverse)) = scaled_inverse(&normals, budget)? {
            budget.spend(m * d * scale.cost())?;
            let targets: Vector = chosen.iter().map(|&i| -&loosened[i]).collect();
            let numerators: Vector = inverse.iter().map(|row| dot(row, &targets)).collect();
            let others = (0..m).filter(|i| !chosen.contains(i));
            match others
                .map(|i| (slacks[i].slope(&numerators) + &loosened[i] * &determinant).signum())
                .min()
            {
                Some(-1) => {}
                Some(0) => return Ok(None),
                _ => vertices.push(Vertex {
                    numerators,
                    denominator: determinant * &scale,
                    normals,
                }),
            }
        }
        let Some(i) = (0..d).rev().find(|&i| chosen[i] < m - d + i) else {
            return Ok(Some(vertices));
        };
        let first = chosen[i] + 1;
        for (slot, next) in chosen[i..].iter_mut().zip(first..) {
            *slot = next;
        }
    }
}

/// Exchanging a normal for a short vector divides the determinant. Cones of lower dimension are
/// dropped: their duals hold lines, and have generating function zero.
fn decompose(vertex: &Vertex, cones: &mut Vec<Cone>, budget: &Budget) -> Halting<()> {
    let d = vertex.normals.len();
    let mut open = vec![(1, vertex.normals.clone())];
    while let Some((sign, normals)) = open.pop() {
        let (determinant, inverse) =
            scaled_inverse(&normals, budget)?.expect("the normals are independent");
        if determinant.is_one() {
            let corner: Vector = normals
                .iter()
                .map(|u| dot(u, &vertex.numerators).div_ceil(&vertex.denominator))
                .collect();
            let rays = (0..d)
                .map(|j| inverse.iter().map(|row| row[j].clone()).collect())
                .collect();
            cones.push(Cone {
                sign,
                apex: inverse.iter().map(|row| dot(row, &corner)).collect(),
                rays,
            });
            continue;
        }
        // The inverse's rows span the coefficients, times the determinant, of all integer vectors.
        let centred = |row: &Vector| {
            row.iter()
                .map(|a| a - a.div_round(&determinant) * &determinant)
                .collect::<Vector>()
        };
        let candidates = ReducedBasis::new(inverse, d, budget)?.rows;
        let proper = candidates
            .iter()
            .map(centred)
            .filter(|row| !row.iter().all(Int::is_zero));
        let mut short = proper
            .min_by_key(|row| row.iter().map(Int::abs).max())
            .expect("the index is above 1");
        if !short.iter().any(Int::is_positive) {
            short = negated(&short);
        }
        let mut sum = vec![Int::ZERO; d];
        for (k, u) in short.iter().zip(&normals) {
            add_multiple(&mut sum, k, u);
        }
        let exchanged: Vector = sum.iter().map(|a| a.div_floor(&determinant)).collect();
        for (i, k) in short.iter().enumerate().filter(|(_, k)| !k.is_zero()) {
            let mut next = normals.clone();
            next[i] = exchanged.clone();
            open.push((sign * k.signum(), next));
        }
    }
    Ok(())
}

fn rational(n: &Int) -> BigRational {
    BigRational::from_integer(n.big().into_owned())
}

/// The coefficients of `t / (e^t - 1)` up to `t^d`.
fn todd_series(d: usize) -> Vec<BigRational> {
    let mut series = vec![BigRational::one()];
    for n in 1..=d {
        let mut sum = BigRational::zero();
        let mut factorial = Int::ONE;
        for k in 1..=n {
            factorial = factorial * Int::from(k + 1);
            sum -= &series[n - k] / rational(&factorial);
        }
        series.push(sum);
    }
    series
}

/// The constant term of the cone's generating function at `exp(t direction)`.
fn constant_term(cone: &Cone, direction: &[Int], todd: &[BigRational]) -> BigRational {
    let d = cone.rays.len();
    let apex = rational(&dot(&cone.apex, direction));
    let mut series = vec![rational(&cone.sign.into())];
    for k in 1..=d {
        series.push(&series[k - 1] * &apex / rational(&k.into()));
    }
    let mut denominator = Int::ONE;
    for slope in cone.rays.iter().map(|ray| dot(ray, direction)) {
        let factor: Vec<_> = (0..=d)
            .map(|k| &todd[k] * rational(&slope.pow(k as u32)))
            .collect();
        series = (0..=d)
            .map(|n| (0..=n).map(|k| &series[n - k] * &factor[k]).sum())
            .collect();
        denominator = denominator * -slope;
    }
    &series[d] / rational(&denominator)
}
