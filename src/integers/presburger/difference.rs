//! A piece less some pieces.
//!
//! The piece is cut along the congruences and then the literals of one that it meets, and each part
//! goes on with the others. The complement of a lattice is an inequation or an incongruence, and is
//! never listed.

use super::literal::Literal;
use super::piece::Piece;
use crate::budget::{Budget, Halting};
use crate::integers::form::Congruence;
use crate::integers::int::Int;
use crate::limits;
use std::collections::BTreeMap;

/// A part of the piece, and the pieces that it may still meet.
type Part<'a> = (Piece, Vec<&'a Piece>);

/// Disjoint pieces that make up the difference.
pub fn difference(piece: &Piece, removed: Vec<&Piece>, budget: &Budget) -> Halting<Vec<Piece>> {
    let mut left = Vec::new();
    let mut open = vec![(piece.clone(), largest_last(removed))];
    while let Some((part, mut removed)) = open.pop() {
        let mut met = holding_point(&part, &removed, budget)?;
        while let Some(last) = removed.last().filter(|_| met.is_none()) {
            match part.intersection(last, budget)? {
                Some(_) => met = Some(removed.len() - 1),
                None => _ = removed.pop(),
            }
        }
        match met {
            Some(i) => cut(part, removed, i, &mut open, budget)?,
            None => left.push(part),
        }
        limits::PIECES.check(left.len())?;
    }
    Ok(left)
}

/// A piece whose `point` lies in the difference, unless that is empty.
pub fn uncovered(piece: &Piece, removed: Vec<&Piece>, budget: &Budget) -> Halting<Option<Piece>> {
    let mut open = Vec::new();
    let mut fresh = vec![(piece.clone(), largest_last(removed))];
    loop {
        for (part, removed) in fresh.drain(..) {
            match holding_point(&part, &removed, budget)? {
                Some(i) => open.push((part, removed, i)),
                None => return Ok(Some(part)),
            }
        }
        let Some((part, removed, i)) = open.pop() else {
            return Ok(None);
        };
        cut(part, removed, i, &mut fresh, budget)?;
    }
}

/// A large piece leaves few parts, so it is removed first.
fn largest_last(mut pieces: Vec<&Piece>) -> Vec<&Piece> {
    pieces.sort_by_cached_key(|piece| piece.size());
    pieces
}

fn holding_point(part: &Piece, removed: &[&Piece], budget: &Budget) -> Halting<Option<usize>> {
    budget.spend(5 * removed.len() * (1 + part.unknowns()))?;
    Ok(removed
        .iter()
        .rposition(|other| other.contains_point(&part.point)))
}

/// Cuts a part by the `i`th piece, which it meets.
fn cut<'a>(
    part: Piece,
    mut removed: Vec<&'a Piece>,
    i: usize,
    parts: &mut Vec<Part<'a>>,
    budget: &Budget,
) -> Halting<()> {
    if !removed[i].lattice.contains(&part.lattice) {
        let is_constant = |congruence: &Congruence| {
            congruence
                .modulus
                .divides(&part.lattice.step(&congruence.form))
        };
        let congruences = removed[i].congruences(budget)?;
        let varying = congruences
            .iter()
            .find(|congruence| !is_constant(congruence));
        return cut_into_classes(
            &part,
            removed,
            varying.expect("the lattices meet"),
            parts,
            budget,
        );
    }
    let other = removed.remove(i);
    let mut inside = part;
    let mut pending = None;
    for literal in &other.literals {
        if inside.literals.contains(literal) {
            continue;
        }
        if let Some(earlier) = pending.take() {
            inside = inside.and([earlier], budget)?.expect("the pieces meet");
        }
        for negation in literal.negations() {
            if let Some(outside) = inside.and([&negation], budget)? {
                parts.push((outside, removed.clone()));
                pending = Some(literal);
            }
        }
    }
    Ok(())
}

/// Cuts a part by the residue of one form, for all the pieces at once that fix this residue.
fn cut_into_classes<'a>(
    part: &Piece,
    removed: Vec<&'a Piece>,
    by: &Congruence,
    parts: &mut Vec<Part<'a>>,
    budget: &Budget,
) -> Halting<()> {
    let mut classes: BTreeMap<Int, Vec<&Piece>> = BTreeMap::new();
    let mut others = Vec::new();
    for piece in removed {
        let is_parallel = |congruence: &&Congruence| {
            congruence.modulus == by.modulus && congruence.form.terms() == by.form.terms()
        };
        match piece.congruences(budget)?.iter().find(is_parallel) {
            Some(Congruence { form, modulus }) if modulus.is_zero() => classes
                .entry(form.constant.clone())
                .or_default()
                .push(piece),
            Some(Congruence { form, modulus }) => classes
                .entry(form.constant.modulo(modulus))
                .or_default()
                .push(piece),
            None => others.push(piece),
        }
    }
    let mut avoided = Vec::new();
    for (constant, pieces) in classes {
        let form = by.form.linear_part().plus(&constant);
        if let Some(class) = part.and(
            [&Literal::Divisible(form.clone(), by.modulus.clone())],
            budget,
        )? {
            budget.spend(others.len())?;
            parts.push((class, [&others[..], &pieces].concat()));
            avoided.push(Literal::Indivisible(form, by.modulus.clone()));
        }
    }
    parts.extend(part.and(&avoided, budget)?.map(|rest| (rest, others)));
    Ok(())
}
