//! Questions about a finite union of pieces.

use super::difference::{difference, uncovered};
use super::piece::Piece;
use crate::budget::{Budget, Halting};
use crate::integers::form::Form;
use crate::integers::hilbert::semilinear::linear_sets;
use crate::integers::hilbert::sets::LinearSets;
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::matrix::{Vector, reduce};
use crate::integers::points::optimize::{Optimum, norm};
use crate::limits;
use std::collections::BTreeMap;
use std::ops::ControlFlow;
use std::rc::Rc;

/// Pieces, filed by their lattices so that parallel ones need not be compared.
#[derive(Default)]
pub struct Union {
    pieces: Vec<Piece>,
    /// The pieces' positions, by the directions and then the base of their lattices.
    cosets: BTreeMap<Vec<Rc<Vector>>, BTreeMap<Vector, Vec<usize>>>,
}

impl FromIterator<Piece> for Union {
    fn from_iter<I: IntoIterator<Item = Piece>>(pieces: I) -> Union {
        let mut union = Union::default();
        pieces.into_iter().for_each(|piece| union.push(piece));
        union
    }
}

impl Union {
    fn push(&mut self, piece: Piece) {
        let parallel = self
            .cosets
            .entry(piece.lattice.directions.clone())
            .or_default();
        parallel
            .entry(piece.lattice.base.clone())
            .or_default()
            .push(self.pieces.len());
        self.pieces.push(piece);
    }

    /// The positions of some pieces, among them all that meet the lattice.
    fn positions_near(&self, lattice: &Lattice, budget: &Budget) -> Halting<Vec<usize>> {
        let mut near = Vec::new();
        for (directions, parallel) in &self.cosets {
            budget.spend(10 * lattice.base.len())?;
            let mut coset = Lattice {
                base: lattice.base.clone(),
                directions: directions.clone(),
            };
            if coset.contains(lattice) {
                reduce(&mut coset.base, directions);
                near.extend(parallel.get(&coset.base).into_iter().flatten());
            } else {
                near.extend(parallel.values().flatten());
            }
        }
        budget.spend(near.len())?;
        near.sort();
        Ok(near)
    }

    /// Some of the pieces, among them all that meet this one.
    pub fn near(&self, piece: &Piece, budget: &Budget) -> Halting<Vec<&Piece>> {
        Ok(self
            .positions_near(&piece.lattice, budget)?
            .into_iter()
            .map(|i| &self.pieces[i])
            .collect())
    }

    /// Whether the piece lies in the union.
    pub fn covers(&self, piece: &Piece, budget: &Budget) -> Halting<bool> {
        Ok(uncovered(piece, self.near(piece, budget)?, budget)?.is_none())
    }
}

/// The same union, with no piece inside another.
pub fn maximal_pieces(mut pieces: Vec<Piece>, budget: &Budget) -> Halting<Vec<Piece>> {
    limits::PIECES.check(pieces.len())?;
    if pieces.len() < 2 {
        return Ok(pieces);
    }
    pieces.sort_by_cached_key(|piece| std::cmp::Reverse(piece.size()));
    let union = Union::from_iter(pieces);
    let mut is_kept = vec![true; union.pieces.len()];
    for (i, piece) in union.pieces.iter().enumerate().rev() {
        for j in union.positions_near(&Lattice::new(piece.point.clone(), []), budget)? {
            if j != i && is_kept[j] && union.pieces[j].contains(piece, budget)? {
                is_kept[i] = false;
                break;
            }
        }
    }
    Ok(union
        .pieces
        .into_iter()
        .zip(is_kept)
        .filter_map(|(piece, is_kept)| is_kept.then_some(piece))
        .collect())
}

/// The number of points. `None` is infinity.
pub fn count_pieces(pieces: &[Piece], budget: &Budget) -> Halting<Option<Int>> {
    let mut total = Int::ZERO;
    let mut earlier = Union::default();
    for piece in pieces {
        let Some(all) = piece.count(budget)? else {
            return Ok(None);
        };
        let near = earlier.near(piece, budget)?;
        if near.is_empty() {
            total += all;
        } else {
            for part in difference(piece, near, budget)? {
                total += part.count(budget)?.expect("the piece is finite");
            }
        }
        earlier.push(piece.clone());
    }
    Ok(Some(total))
}

/// Where a form is least. For a constant form the point is a small one.
pub fn least_point(pieces: &[Piece], objective: &Form, budget: &Budget) -> Halting<Optimum> {
    let mut best: Option<Vector> = None;
    for piece in pieces {
        match piece.minimize(objective, budget)? {
            Optimum::At(point) => {
                let rank = |point: &Vector| (objective.at(point), norm(point));
                best = best.into_iter().chain([point]).min_by_key(rank);
            }
            unbounded => return Ok(unbounded),
        }
    }
    Ok(best.map_or(Optimum::Empty, Optimum::At))
}

/// The union as linear sets.
pub fn as_linear_sets(pieces: &[Piece], budget: &Budget) -> Halting<Vec<LinearSets>> {
    let mut all = Vec::new();
    let mut listed = 0;
    for piece in pieces {
        let (lattice, region) = piece.lifted();
        region.each_piece(std::slice::from_ref(&lattice), budget, &mut |polyhedron| {
            let mut sets = linear_sets(&lattice, polyhedron, budget)?;
            for vector in sets.bases.iter_mut().chain(&mut sets.period_vectors) {
                vector.truncate(piece.unknowns());
            }
            listed += sets.printed_size();
            limits::OUTPUT.check(listed)?;
            all.extend(Some(sets).filter(|sets| !sets.bases.is_empty()));
            Ok(ControlFlow::Continue(()))
        })?;
    }
    Ok(all)
}
