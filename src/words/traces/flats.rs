//! Coordinates for traces that commute with each other.
//!
//! By Servatius's centraliser theorem, one conjugation makes them all products of powers of some
//! connected periods, whose letters commute with those of the others.

use super::arithmetic::Traces;
use super::trace::Trace;
use crate::budget::Halting;
use crate::integers::{Int, Vector};

/// A free abelian subgroup of a graph group.
pub struct Flat {
    way: Trace,
    /// For each coordinate, a connected trace that points in its positive direction.
    directions: Vec<Trace>,
}

impl Flat {
    /// One that holds all these traces, if they commute.
    pub fn around(all: &[Trace], traces: &mut Traces) -> Halting<Option<Flat>> {
        let mut way = traces.one();
        for trace in all {
            let moved = traces.conjugate(trace, &way)?;
            let further = traces.cyclic_form(&moved)?.conjugator;
            way = traces.product(&way, &further)?;
        }
        let mut flat = Flat {
            way,
            directions: Vec::new(),
        };
        for trace in all {
            let moved = traces.conjugate(trace, &flat.way)?;
            for part in traces.components(&moved)? {
                traces.budget.spend(flat.directions.len())?;
                let is_new = flat.directions.iter().all(|direction| {
                    traces
                        .graph
                        .independent(direction.alphabet(), part.alphabet())
                });
                if is_new && traces.cyclic_form(&part)?.conjugator.is_empty() {
                    flat.directions.push(part);
                }
            }
            if flat.coordinates(trace, traces)?.is_none() {
                return Ok(None);
            }
        }
        Ok(Some(flat))
    }

    /// The signed length of a trace along each direction, if it lies in the flat. This is an
    /// injective homomorphism.
    pub fn coordinates(&self, trace: &Trace, traces: &mut Traces) -> Halting<Option<Vector>> {
        let mut coordinates = vec![Int::ZERO; self.directions.len()];
        let moved = traces.conjugate(trace, &self.way)?;
        for part in traces.components(&moved)? {
            traces.budget.spend(self.directions.len())?;
            let Some(i) = self
                .directions
                .iter()
                .position(|direction| direction.alphabet() == part.alphabet())
            else {
                return Ok(None);
            };
            let direction = &self.directions[i];
            let product = traces.product(&part, direction)?;
            let opposite = traces.product(direction, &part)?;
            let back = traces.inverse(&opposite)?;
            if !traces.product(&product, &back)?.is_empty() {
                return Ok(None);
            }
            coordinates[i] = if *product.length() == part.length() + direction.length() {
                part.length().clone()
            } else {
                -part.length()
            };
        }
        Ok(Some(coordinates))
    }
}
