//! The set that a formula defines.
//!
//! Each part is evaluated within a piece that holds what is known so far. An atom that is not decided
//! has a lower and an upper bound, and a negation exchanges them.

use super::difference::{difference, uncovered};
use super::formula::Formula;
use super::piece::Piece;
use super::projection::project;
use super::union::{Union, least_point, maximal_pieces};
use crate::budget::{Budget, Halting, kept};
use crate::integers::form::Form;
use crate::integers::int::Int;
use crate::integers::points::optimize::Optimum;
use crate::limits;
use std::cell::{Cell, OnceCell};
use std::sync::LazyLock;

/// An objective under which any point will do.
pub static ANY_POINT: LazyLock<Form> = LazyLock::new(|| Form::constant(Int::ZERO));

/// A conjunct is evaluated in so many pieces by themselves. For further pieces it is cheaper to
/// evaluate it once in what surrounds them.
const SEPARATE_PIECES: usize = 2;

/// Which way a set may be wrong, where an atom is not decided.
#[derive(Clone, Copy, PartialEq)]
pub enum Bound {
    Lower,
    Upper,
}

/// What is wanted of a formula.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub within: &'a Piece,
    pub bound: Bound,
    /// If there is one, any subset will do on which it has the same infimum.
    pub objective: Option<&'a Form>,
}

impl Request<'_> {
    /// Whether any point will do.
    pub fn wants_one(&self) -> bool {
        self.objective
            .is_some_and(|form| form.as_constant().is_some())
    }
}

/// Decides atoms.
pub trait Theory<A> {
    /// Where all of the atoms hold.
    fn solve(&self, atoms: &[&A], request: Request) -> Halting<Vec<Piece>>;

    /// Whether the atom is sure to be decided, whatever it is within.
    fn is_complete(&self, atom: &A) -> bool;
}

/// Evaluates formulas.
pub struct Evaluation<'a, A> {
    pub theory: &'a dyn Theory<A>,
    pub budget: &'a Budget,
}

/// One step of a conjunction.
struct Conjunct<'f, A> {
    /// One formula, or atoms that are solved together.
    parts: Vec<&'f Formula<A>>,
    is_complete: bool,
    is_arithmetic: bool,
    visits: Cell<usize>,
    /// Its set, or for a negation the set that it removes, within the conjunction's literals.
    set: OnceCell<Union>,
}

impl<A> Evaluation<'_, A> {
    /// The points at which the formula holds.
    pub fn set(&self, formula: &Formula<A>, mut request: Request) -> Halting<Vec<Piece>> {
        if request.within.is_point() {
            request.objective = Some(&ANY_POINT);
        }
        match formula {
            Formula::Literal(literal) => {
                Ok(Vec::from_iter(request.within.and([literal], self.budget)?))
            }
            Formula::Atom(atom) => self.theory.solve(&[atom], request),
            Formula::Not(inner) => {
                let removed = self.removed(inner, request)?;
                self.less(removed.iter().collect(), request)
            }
            Formula::All(parts) => self.conjunction(parts, request),
            Formula::Any(parts) => self.disjunction(parts, request),
            Formula::Exists(count, body) => self.exists(*count, body, request),
        }
    }

    /// What the negation of a formula removes.
    fn removed(&self, formula: &Formula<A>, request: Request) -> Halting<Vec<Piece>> {
        let bound = if request.bound == Bound::Lower {
            Bound::Upper
        } else {
            Bound::Lower
        };
        self.set(
            formula,
            Request {
                bound,
                objective: None,
                ..request
            },
        )
    }

    fn less(&self, removed: Vec<&Piece>, request: Request) -> Halting<Vec<Piece>> {
        if removed.is_empty() || !request.wants_one() {
            return difference(request.within, removed, self.budget);
        }
        let part = uncovered(request.within, removed, self.budget)?;
        part.iter()
            .map(|part| Piece::of_point(part.point.clone(), self.budget))
            .collect()
    }

    fn disjunction(&self, parts: &[Formula<A>], request: Request) -> Halting<Vec<Piece>> {
        let mut parts = Vec::from_iter(parts);
        parts.sort_by_cached_key(|part| {
            (
                !part.atoms().all(|atom| self.theory.is_complete(atom)),
                part.has_quantifier(),
            )
        });
        let mut pieces = Vec::new();
        for part in parts {
            let found = self.set(part, request)?;
            let is_all = |piece: &Piece| {
                piece.lattice == request.within.lattice && piece.literals == request.within.literals
            };
            if found
                .iter()
                .any(|piece| request.wants_one() || is_all(piece))
            {
                return maximal_pieces(found, self.budget);
            }
            pieces.extend(found);
            limits::PIECES.check(pieces.len())?;
        }
        maximal_pieces(pieces, self.budget)
    }

    fn exists(&self, count: usize, body: &Formula<A>, request: Request) -> Halting<Vec<Piece>> {
        let kept = request.within.unknowns();
        let within = &request.within.cylinder(count, self.budget)?;
        let pieces = self.set(body, Request { within, ..request })?;
        let point = match request.objective {
            Some(_) if request.within.is_point() => pieces.first().map(|piece| piece.point.clone()),
            Some(objective)
                if let Optimum::At(point) = least_point(&pieces, objective, self.budget)? =>
            {
                Some(point)
            }
            _ => None,
        };
        if let Some(point) = point {
            return Ok(vec![Piece::of_point(point[..kept].to_vec(), self.budget)?]);
        }
        let mut projected = Vec::new();
        for piece in pieces {
            projected.extend(project(piece, kept, self.budget)?);
            limits::PIECES.check(projected.len())?;
        }
        maximal_pieces(projected, self.budget)
    }

    /// The literals come first. Each piece that a conjunct leaves then goes on to the next, depth first.
    fn conjunction(&self, parts: &[Formula<A>], request: Request) -> Halting<Vec<Piece>> {
        let literals = parts.iter().filter_map(|part| match part {
            Formula::Literal(literal) => Some(literal),
            _ => None,
        });
        let Some(start) = request.within.and(literals, self.budget)? else {
            return Ok(Vec::new());
        };
        let conjuncts = self.conjuncts(parts)?;
        let mut pieces = Vec::new();
        let mut open = vec![(start.clone(), 0)];
        while let Some((piece, next)) = open.pop() {
            let Some(conjunct) = conjuncts.get(next) else {
                pieces.push(piece);
                limits::PIECES.check(pieces.len())?;
                if request.wants_one() {
                    break;
                }
                continue;
            };
            let objective = request.objective.filter(|_| next + 1 == conjuncts.len());
            let left = self.step(
                conjunct,
                &start,
                Request {
                    within: &piece,
                    objective,
                    ..request
                },
            )?;
            open.extend(left.into_iter().rev().map(|piece| (piece, next + 1)));
        }
        Ok(pieces)
    }

    /// Equations come first, since they take dimensions away, and negations last. What may stay
    /// undecided comes after all else, where most is known.
    fn conjuncts<'f>(&self, parts: &'f [Formula<A>]) -> Halting<Vec<Conjunct<'f, A>>> {
        let mut conjuncts: Vec<Conjunct<A>> = Vec::new();
        for part in parts
            .iter()
            .filter(|part| !matches!(part, Formula::Literal(_)))
        {
            self.budget.spend(5 * part.subformulas().count())?;
            let is_complete = part.atoms().all(|atom| self.theory.is_complete(atom));
            let is_system = |other: &&mut Conjunct<A>| {
                other.is_complete == is_complete && matches!(other.parts[0], Formula::Atom(_))
            };
            if let Formula::Atom(_) = part
                && let Some(system) = conjuncts.iter_mut().find(is_system)
            {
                system.parts.push(part);
                continue;
            }
            conjuncts.push(Conjunct {
                parts: vec![part],
                is_complete,
                is_arithmetic: !part.has_quantifier() && part.atoms().next().is_none(),
                visits: Cell::new(0),
                set: OnceCell::new(),
            });
        }
        conjuncts.sort_by_key(|conjunct| {
            let first = conjunct.parts[0];
            (
                !conjunct.is_complete,
                !matches!(first, Formula::Atom(_)),
                !conjunct.is_arithmetic,
                matches!(first, Formula::Not(_)),
            )
        });
        Ok(conjuncts)
    }

    /// What a conjunct leaves of a piece, which lies in `start`.
    fn step(&self, conjunct: &Conjunct<A>, start: &Piece, request: Request) -> Halting<Vec<Piece>> {
        let evaluate = |request| match conjunct.parts[..] {
            [only] => self.set(only, request),
            _ => self.theory.solve(
                &Vec::from_iter(conjunct.parts.iter().flat_map(|part| part.atoms())),
                request,
            ),
        };
        let piece = request.within;
        if conjunct.is_arithmetic || !conjunct.is_complete || piece.is_point() {
            return evaluate(request);
        } else if conjunct.visits.get() < SEPARATE_PIECES {
            conjunct.visits.update(|visits| visits + 1);
            return evaluate(request);
        }
        let surrounding = Request {
            within: start,
            objective: None,
            ..request
        };
        if let Formula::Not(inner) = conjunct.parts[0] {
            let removed = kept(&conjunct.set, || {
                Ok(Union::from_iter(self.removed(inner, surrounding)?))
            })?;
            return self.less(removed.near(piece, self.budget)?, request);
        }
        let set = kept(&conjunct.set, || {
            Ok(Union::from_iter(evaluate(surrounding)?))
        })?;
        let common = set
            .near(piece, self.budget)?
            .into_iter()
            .map(|other| piece.intersection(other, self.budget));
        common.filter_map(Result::transpose).collect()
    }
}
