//! Fewer and plainer pieces for the same union.
//!
//! As in the minimisation of Boolean functions, a piece grows for as long as it stays inside the
//! union, and pieces that the others cover are dropped. It grows by taking in another piece, or by
//! losing a literal.

use super::difference::uncovered;
use super::literal::Literal;
use super::piece::Extents;
use super::piece::Piece;
use super::union::{Union, maximal_pieces};
use crate::budget::{Budget, Halting};
use crate::integers::form::{Form, Unknown};
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::polyhedron::Band;
use crate::integers::range::Range;
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The same union, in which no piece lies inside another. It is made smaller for so much work.
pub fn coalesced(pieces: Vec<Piece>, effort: u64, budget: &Budget) -> Halting<Vec<Piece>> {
    let simplified = pieces.iter().map(|piece| piece.simplified(budget));
    let mut pieces = maximal_pieces(simplified.collect::<Halting<_>>()?, budget)?;
    match budget.attempt(effort, || grow_all(&mut pieces, budget))? {
        Some(()) => Ok(pieces),
        None => maximal_pieces(pieces, budget),
    }
}

/// The pieces have the same union whenever this is cut short.
fn grow_all(pieces: &mut Vec<Piece>, budget: &Budget) -> Halting<()> {
    let mut i = 0;
    while i < pieces.len() {
        let union = Union::from_iter(pieces.iter().cloned());
        budget.spend(50 * pieces.len())?;
        let mut grown = pieces[i].clone();
        let mut taken = BTreeSet::new();
        for (j, other) in pieces.iter().enumerate().filter(|(j, _)| *j != i) {
            if grown.contains(other, budget)? {
                taken.insert(j);
            } else if j > i
                && let Some(hull) = hull_inside(&grown, other, pieces, &union, budget)?
            {
                grown = hull.simplified(budget)?;
                taken.insert(j);
            }
        }
        grown = expanded(grown, &union, budget)?;
        for (j, other) in pieces.iter().enumerate() {
            if j != i && !taken.contains(&j) && grown.contains(other, budget)? {
                taken.insert(j);
            }
        }
        pieces[i] = grown;
        for &j in taken.iter().rev() {
            pieces.remove(j);
        }
        i = i + 1 - taken.range(..i).count();
    }
    pieces.sort_by_cached_key(|piece| Reverse(piece.size()));
    for i in (0..pieces.len()).rev() {
        let others = pieces[..i].iter().chain(&pieces[i + 1..]);
        if uncovered(&pieces[i], others.collect(), budget)?.is_none() {
            pieces.remove(i);
        }
    }
    Ok(())
}

/// The piece without each literal that it can lose inside the union.
fn expanded(piece: Piece, union: &Union, budget: &Budget) -> Halting<Piece> {
    let mut literals = Vec::from_iter(piece.literals.iter().flat_map(one_sided));
    // The plainest bounds are tried last, so that they are the ones to stay.
    literals.sort_by_key(|literal| literal.form().terms().len());
    for i in (0..literals.len()).rev() {
        let lost = literals.remove(i);
        let mut is_inside = true;
        for negation in lost.negations() {
            let gained = Piece::new(
                piece.lattice.clone(),
                literals.iter().chain([&negation]),
                None,
                budget,
            )?;
            is_inside =
                is_inside && gained.map_or(Ok(true), |gained| union.covers(&gained, budget))?;
        }
        if !is_inside {
            literals.insert(i, lost);
        }
    }
    Ok(
        Piece::new(piece.lattice.clone(), &literals, Some(&piece.point), budget)?
            .expect("it has a point"),
    )
}

/// The literal, with its two bounds apart.
fn one_sided(literal: &Literal) -> Vec<Literal> {
    match literal.clone() {
        Literal::Within(form, range) => {
            let band = Band { form, range };
            band.slacks()
                .map(|slack| Literal::Within(slack, Range::NATURAL))
                .collect()
        }
        other => vec![other],
    }
}

/// A piece that holds both and lies in the union, if their hull is one. The hull is bounded in the
/// directions of their literals and of the unknowns.
fn hull_inside(
    a: &Piece,
    b: &Piece,
    pieces: &[Piece],
    union: &Union,
    budget: &Budget,
) -> Halting<Option<Piece>> {
    let lattice = a.lattice.hull(&b.lattice, budget)?;
    let unknowns = (0..a.unknowns()).map(|x| Form::unknown(Unknown(x)));
    let mut forms = BTreeSet::from_iter(unknowns);
    let mut literals = Vec::new();
    for (piece, other) in [(a, b), (b, a)] {
        let equations = piece
            .congruences(budget)?
            .iter()
            .filter(|congruence| congruence.modulus.is_zero());
        forms.extend(equations.map(|equation| equation.form.primitive().1));
        for literal in &piece.literals {
            match literal {
                Literal::Within(form, _) => _ = forms.insert(form.primitive().1),
                _ if other.implies(literal, budget)? => literals.push(literal.clone()),
                _ => {}
            }
        }
    }
    let (first, second) = (Extents::new(a, budget)?, Extents::new(b, budget)?);
    for form in forms {
        let range = first.of(&form, budget)?.hull(&second.of(&form, budget)?);
        literals.push(Literal::Within(form, range));
    }
    if has_gap(&lattice, &literals, [a, b], pieces, budget)? {
        return Ok(None);
    }
    let hull = Piece::new(lattice, &literals, Some(&a.point), budget)?.expect("it has a point");
    Ok(union.covers(&hull, budget)?.then_some(hull))
}

/// A quick necessary test: whether a neighbour of a piece's point lies in the hull, and in no piece.
fn has_gap(
    lattice: &Lattice,
    literals: &[Literal],
    ends: [&Piece; 2],
    pieces: &[Piece],
    budget: &Budget,
) -> Halting<bool> {
    for (end, direction) in ends.iter().flat_map(|end| {
        lattice
            .directions
            .iter()
            .map(move |direction| (end, direction))
    }) {
        for sign in [1, -1].map(Int::from) {
            budget.spend(5 * (pieces.len() + literals.len()))?;
            let neighbour = Vec::from_iter(
                end.point
                    .iter()
                    .zip(direction.iter())
                    .map(|(x, d)| x + &sign * d),
            );
            if literals.iter().all(|literal| literal.holds_at(&neighbour))
                && !pieces.iter().any(|piece| piece.contains_point(&neighbour))
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
