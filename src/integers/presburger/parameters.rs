//! A piece parametrised for people to read.

use super::literal::{Literal, System};
use super::piece::{Extents, Piece, pulled_back};
use crate::budget::{Budget, Halting};
use crate::integers::family::Family;
use crate::integers::form::{Congruence, Form, Unknown};
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::matrix::{Vector, scaled_inverse};
use crate::integers::region::{Condition, Region};

/// The piece as a family.
pub fn parametrised(piece: &Piece, budget: &Budget) -> Halting<Family> {
    let mut conditions = Vec::from_iter(piece.literals.iter().filter_map(Literal::condition));
    let cone = on_slacks(piece, budget)?;
    if cone.is_none() && piece.lattice.dimension() > 1 {
        // A parameter that is said to start at zero reads better than one in Z.
        let extents = Extents::new(piece, budget)?;
        for x in (0..piece.unknowns()).map(Unknown).map(Form::unknown) {
            let range = extents.of(&x, budget)?.without_end(1);
            conditions.push(Condition::Within(x, range));
        }
    }
    let region = Region::new(piece.unknowns(), conditions).expect("it has a point");
    let mut family = match cone {
        Some(lattice) => Family::with_parameters(lattice, &region, budget)?,
        None => Family::new(&piece.lattice, &region, budget)?.expect("it has a point"),
    };
    let incongruences = piece
        .literals
        .iter()
        .filter(|literal| literal.is_incongruence());
    let system = System::new(
        family.lattice.dimension(),
        pulled_back(&family.lattice, incongruences),
    );
    for ((linear, modulus), residues) in system.expect("it has a point").avoided {
        let class = |residue: Int| Congruence {
            form: linear.plus(&-residue),
            modulus: modulus.clone(),
        };
        family.avoided.extend(residues.into_iter().map(class));
    }
    if let Some(points) = &mut family.few_points {
        points.retain(|point| piece.contains_point(point));
    }
    Ok(family)
}

/// The piece's lattice with the distances from its bounds as the coordinates, if they can serve.
fn on_slacks(piece: &Piece, budget: &Budget) -> Halting<Option<Lattice>> {
    let (dimension, bands) = (
        piece.lattice.dimension(),
        &piece.system.region.polyhedron.bands,
    );
    if dimension < 2 || bands.len() != dimension {
        return Ok(None);
    }
    let mut slacks = Vec::from_iter(bands.iter().filter_map(|band| band.slacks().next()));
    slacks.sort_by_key(|slack| (slack.unknowns().last(), slack.terms().len()));
    let matrix = Vec::from_iter(slacks.iter().map(|slack| slack.coefficients(dimension)));
    let Some((_, inverse)) =
        scaled_inverse(&matrix, budget)?.filter(|(determinant, _)| determinant.is_one())
    else {
        return Ok(None);
    };
    let columns =
        (0..dimension).map(|j| Vector::from_iter(inverse.iter().map(|row| row[j].clone())));
    let mut inner = Lattice::new(Lattice::whole(dimension).base, columns);
    inner.base = inner.direction(&Vec::from_iter(slacks.iter().map(|slack| -&slack.constant)));
    Ok(Some(piece.lattice.compose(&inner)))
}
