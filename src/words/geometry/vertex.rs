//! Products of powers that fix one axis or one cusp, and Euclid's algorithm on them.

use super::moebius::Moebius;
use super::space::{Class, IMPRECISE, INDISCRETE, Motion, Space};
use crate::budget::{Budget, Halting};
use crate::integers::{Ball, Form, Int};

/// In a discrete group, a remainder has at most so many times the bits of what it came from, and so
/// many more. Past that, Euclid's algorithm is taken not to end.
const GROWTH: [usize; 2] = [8, 256];
/// A power that moves the centre of its axis no further than this, over the bits, is short.
const SHORT: f64 = 1.0 / 8.0;

/// A power at a vertex.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Turn {
    pub base: Motion,
    pub exponent: Form,
    /// In the vertex's frame the base is `z -> z + step` at a cusp, and `z -> step z` on an axis.
    pub step: Ball,
}

/// Invariant: there is at most one turn on an axis. At a cusp there are at most two, the shorter
/// first, and they are a reduced basis.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Vertex {
    pub is_cusp: bool,
    /// It carries infinity to a fixed point, and on an axis 0 to the other.
    pub frame: Moebius,
    pub turns: Vec<Turn>,
}

/// A power that Euclid's algorithm has left, whose base has this finite order.
pub struct Torsion {
    pub base: Motion,
    pub exponent: Form,
    pub order: usize,
}

impl Vertex {
    /// The vertex of one power, whose base is of this class and has infinite order.
    pub fn of(
        base: &Motion,
        class: Class,
        exponent: Form,
        space: &Space,
        budget: &Budget,
    ) -> Halting<Vertex> {
        let is_cusp = class == Class::Parabolic;
        let [h, b, c] = base.map.traceless();
        // Of the two ways to write an eigenvector, the larger is the one that is not zero.
        let fixed = |root: &Ball| {
            let both = [[b.clone(), root - &h], [root + &h, c.clone()]];
            both.into_iter()
                .max_by_key(|[x, y]| x.magnitude().max(y.magnitude()))
                .expect("there are two")
        };
        let ([x, y], [u, v]) = if is_cusp {
            let [x, y] = fixed(&Ball::default());
            let other = match x.magnitude() >= y.magnitude() {
                true => [Ball::default(), x.clone()],
                false => [y.clone(), Ball::default()],
            };
            ([x, y], other)
        } else {
            let root = base
                .map
                .discriminant()
                .square_root(budget)?
                .ok_or(IMPRECISE)?;
            (fixed(&root), fixed(&-&root))
        };
        let mut vertex = Vertex {
            is_cusp,
            frame: Moebius::new([x, u, y, v]),
            turns: Vec::new(),
        };
        match vertex.admit(base.clone(), exponent, space, budget)? {
            None => Ok(vertex),
            Some(_) => unreachable!("the base has infinite order"),
        }
    }

    /// How far a turn translates: across the cusp, or along the axis.
    pub fn translation(&self, turn: &Turn) -> Halting<Ball> {
        if self.is_cusp {
            return Ok(turn.step.clone());
        }
        Ok(Ball::around(turn.step.log().ok_or(IMPRECISE)?).real())
    }

    /// Whether the turns at these exponents have a matrix that the precision can bear.
    pub fn is_short_at(&self, exponents: &[Int], space: &Space) -> Halting<bool> {
        if self.is_cusp || self.turns.is_empty() {
            return Ok(true);
        }
        let distance = &self.translation(&self.turns[0])? * &Ball::exact(&exponents[0]);
        Ok(distance.scaled(0).upper() < SHORT * space.bits as f64)
    }

    /// The product of the turns at these exponents.
    pub fn at(&self, exponents: &[Int], space: &Space, budget: &Budget) -> Halting<Motion> {
        let each = self
            .turns
            .iter()
            .zip(exponents)
            .map(|(turn, n)| space.pow(&turn.base, n, budget));
        space.product(&Vec::from_iter(&each.collect::<Halting<Vec<_>>>()?), budget)
    }

    /// Adds a power of an element that fixes the vertex, or gives it back if it has finite order.
    fn admit(
        &mut self,
        base: Motion,
        exponent: Form,
        space: &Space,
        budget: &Budget,
    ) -> Halting<Option<Torsion>> {
        let Moebius([a, b, _, d]) = self
            .frame
            .inverse()
            .times(&base.map, budget)?
            .times(&self.frame, budget)?;
        let step = &(if self.is_cusp { b } else { a }) * &d.inverse().ok_or(IMPRECISE)?;
        let turn = Turn {
            base,
            exponent,
            step,
        };
        let translation = self.translation(&turn)?;
        if translation.is_nonzero() {
            self.turns.push(turn);
            return Ok(None);
        }
        let Turn { base, exponent, .. } = turn;
        match space.class(&base, budget)? {
            Class::Finite(order) => Ok(Some(Torsion {
                base,
                exponent,
                order,
            })),
            // It is a rotation of infinite order, or so near to one that it is of no use.
            Class::Axial if base.exact.is_some() && translation.magnitude() < -30 => {
                Err(INDISCRETE)
            }
            _ => Err(IMPRECISE),
        }
    }

    /// Joins a power of an element that commutes with the turns, by steps `g^L h^M = (g h^-q)^L
    /// h^(M + qL)`. The powers that are left over commute with the turns too.
    pub fn merge(
        &mut self,
        base: Motion,
        exponent: Form,
        space: &Space,
        budget: &Budget,
    ) -> Halting<Vec<Torsion>> {
        let bits = |motion: &Motion| motion.exact.as_ref().map_or(0, |exact| exact.blocks.bits());
        let bases = self.turns.iter().map(|turn| &turn.base).chain([&base]);
        let largest = GROWTH[0] * bases.map(bits).sum::<usize>() + GROWTH[1];
        let mut left = Vec::from_iter(self.admit(base, exponent, space, budget)?);
        while let Some(quotients) = self.quotients()? {
            let Turn {
                mut base, exponent, ..
            } = self.turns.remove(quotients.len());
            for (turn, q) in self.turns.iter_mut().zip(&quotients) {
                base = space.times(&base, &space.pow(&turn.base, &-q, budget)?, budget)?;
                turn.exponent = turn.exponent.add_multiple(q, &exponent);
            }
            if bits(&base) > largest {
                return Err(INDISCRETE);
            }
            left.extend(self.admit(base, exponent, space, budget)?);
        }
        Ok(left)
    }

    /// Sorts the turns, and gives the multiples of the first few that shorten the next one. Any
    /// quotients would be right, so these need no proof.
    fn quotients(&mut self) -> Halting<Option<Vec<Int>>> {
        let mut sorted = Vec::new();
        for turn in std::mem::take(&mut self.turns) {
            let translation = self.translation(&turn)?;
            sorted.push((
                translation.log().ok_or(IMPRECISE)?.centre.re,
                translation,
                turn,
            ));
        }
        sorted.sort_by(|a, b| a.0.total_cmp(&b.0));
        let (steps, turns): (Vec<_>, _) = sorted
            .into_iter()
            .map(|(_, step, turn)| (step, turn))
            .unzip();
        self.turns = turns;
        let [first, second, rest @ ..] = &steps[..] else {
            return Ok(None);
        };
        let unit = first.inverse().ok_or(IMPRECISE)?;
        let second = second * &unit;
        let sharp = |ratio: Ball| {
            let q = ratio.nearest();
            ((&ratio - &Ball::exact(&q)).scaled(0).radius < 0.01)
                .then_some(q)
                .ok_or(IMPRECISE)
        };
        let along = second.real().scaled(0);
        if along.centre.re.abs() > 0.52 {
            return Ok(Some(vec![sharp(second)?]));
        }
        let Some(third) = rest.first().map(|entry| entry * &unit) else {
            return (along.radius < 0.01).then_some(None).ok_or(IMPRECISE);
        };
        let across = sharp(&third.imaginary() * &second.imaginary().inverse().ok_or(IMPRECISE)?)?;
        Ok(Some(vec![
            sharp(&third - &(&second * &Ball::exact(&across)))?,
            across,
        ]))
    }
}
