//! The atomic statements of arithmetic and their negations, and the normal form of a list of them.

use crate::integers::form::{Congruence, Form, Unknown};
use crate::integers::int::Int;
use crate::integers::lattice::{Lattice, solve_congruence};
use crate::integers::range::Range;
use crate::integers::region::{Condition, Region};
use std::collections::{BTreeMap, BTreeSet};

/// A statement about one form. A modulus is never negative, and zero divides only zero.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Literal {
    Within(Form, Range),
    Divisible(Form, Int),
    Indivisible(Form, Int),
}

impl From<Condition> for Literal {
    fn from(condition: Condition) -> Literal {
        match condition {
            Condition::Within(form, range) => Literal::Within(form, range),
            Condition::NonZero(form) => Literal::Indivisible(form, Int::ZERO),
        }
    }
}

impl From<Congruence> for Literal {
    fn from(congruence: Congruence) -> Literal {
        Literal::Divisible(congruence.form, congruence.modulus)
    }
}

impl Literal {
    /// The form that it speaks of.
    pub fn form(&self) -> &Form {
        match self {
            Literal::Within(form, _)
            | Literal::Divisible(form, _)
            | Literal::Indivisible(form, _) => form,
        }
    }

    /// The same statement about another form.
    pub fn about(&self, form: Form) -> Literal {
        match self {
            Literal::Within(_, range) => Literal::Within(form, range.clone()),
            Literal::Divisible(_, modulus) => Literal::Divisible(form, modulus.clone()),
            Literal::Indivisible(_, modulus) => Literal::Indivisible(form, modulus.clone()),
        }
    }

    /// For a statement about a canonical lattice's coordinates, an equivalent one about its points.
    pub fn pushed_forward(&self, lattice: &Lattice) -> Literal {
        let (form, scale) = lattice.push_forward(self.form());
        match self {
            Literal::Within(_, range) => {
                let range = range.image(&scale, &-&form.constant);
                Literal::Within(form.linear_part(), range)
            }
            Literal::Divisible(_, modulus) => Literal::Divisible(form, modulus * scale),
            Literal::Indivisible(_, modulus) => Literal::Indivisible(form, modulus * scale),
        }
    }

    /// Whether it is true at a point.
    pub fn holds_at(&self, point: &[Int]) -> bool {
        let value = self.form().at(point);
        match self {
            Literal::Within(_, range) => range.contains(&value),
            Literal::Divisible(_, modulus) => modulus.divides(&value),
            Literal::Indivisible(_, modulus) => !modulus.divides(&value),
        }
    }

    /// At most two literals that exclude each other, of which one holds exactly if this one fails.
    pub fn negations(&self) -> Vec<Literal> {
        match self.clone() {
            Literal::Within(form, ref range) if let Some(value) = range.single() => {
                vec![Literal::Indivisible(form.plus(&-value), Int::ZERO)]
            }
            Literal::Within(form, range) => {
                let below = range.lower.map(|lower| Range::at_most(lower - Int::ONE));
                let above = range.upper.map(|upper| Range::at_least(upper + Int::ONE));
                let outside = below.into_iter().chain(above);
                outside
                    .map(|range| Literal::Within(form.clone(), range))
                    .collect()
            }
            Literal::Divisible(form, modulus) => vec![Literal::Indivisible(form, modulus)],
            Literal::Indivisible(form, modulus) => vec![Literal::Divisible(form, modulus)],
        }
    }

    /// The literal as a condition of a region, unless it has a proper modulus.
    pub fn condition(&self) -> Option<Condition> {
        match self.clone() {
            Literal::Within(form, range) => Some(Condition::Within(form, range)),
            Literal::Divisible(form, modulus) if modulus.is_zero() => {
                Some(Condition::Within(form, Range::exactly(modulus)))
            }
            Literal::Indivisible(form, modulus) if modulus.is_zero() => {
                Some(Condition::NonZero(form))
            }
            _ => None,
        }
    }

    /// Whether it says that a form misses a residue class.
    pub fn is_incongruence(&self) -> bool {
        matches!(self, Literal::Indivisible(_, modulus) if !modulus.is_zero())
    }
}

/// A conjunction of literals in normal form. Its forms are primitive.
pub struct System {
    pub region: Region,
    /// For each linear form and modulus, the residues that it must not have. At least two are left.
    pub avoided: BTreeMap<(Form, Int), BTreeSet<Int>>,
    /// The equations and congruences, of which none is trivial.
    pub congruences: Vec<Literal>,
}

/// Where a positive modulus divides a form.
enum Multiples {
    Nowhere,
    Everywhere,
    /// Where a primitive form, modulo a number, has a residue.
    Class((Form, Int), Int),
}

fn multiples(form: &Form, modulus: &Int) -> Multiples {
    let least = form.with_coefficients(|a| a - a.div_round(modulus) * modulus);
    if least.as_constant().is_some() {
        return if modulus.divides(&form.constant) {
            Multiples::Everywhere
        } else {
            Multiples::Nowhere
        };
    }
    let (factor, linear) = least.primitive();
    match solve_congruence(&factor, &form.constant, modulus) {
        Some((residue, modulus)) => Multiples::Class((linear, modulus), residue),
        None => Multiples::Nowhere,
    }
}

impl System {
    /// `None` if the literals plainly contradict each other.
    pub fn new(dimension: usize, literals: impl IntoIterator<Item = Literal>) -> Option<System> {
        let mut conditions = Vec::new();
        let mut avoided: BTreeMap<(Form, Int), BTreeSet<Int>> = BTreeMap::new();
        let mut congruences = Vec::new();
        for literal in literals {
            match literal {
                Literal::Within(_, range) if range.is_empty() => return None,
                Literal::Within(form, range) => conditions.push(Condition::Within(form, range)),
                _ if let Some(condition) = literal.condition() => conditions.push(condition),
                Literal::Divisible(form, modulus) => match multiples(&form, &modulus) {
                    Multiples::Nowhere => return None,
                    Multiples::Everywhere => {}
                    Multiples::Class(..) => congruences.push(Literal::Divisible(form, modulus)),
                },
                Literal::Indivisible(form, modulus) => match multiples(&form, &modulus) {
                    Multiples::Nowhere => {}
                    Multiples::Everywhere => return None,
                    Multiples::Class(key, residue) => {
                        _ = avoided.entry(key).or_default().insert(residue)
                    }
                },
            }
        }
        let is_nearly_all = |key: &(Form, Int), residues: &mut BTreeSet<Int>| {
            key.1 <= Int::from(residues.len() + 1)
        };
        for ((linear, modulus), residues) in avoided.extract_if(.., is_nearly_all) {
            let left = (0..modulus.to_size())
                .map(Int::from)
                .find(|r| !residues.contains(r))?;
            congruences.push(Literal::Divisible(linear.plus(&-left), modulus));
        }
        let mut region = Region::new(dimension, conditions)?;
        for band in region
            .polyhedron
            .bands
            .extract_if(.., |band| band.range.single().is_some())
        {
            let value = band.range.lower.unwrap_or_default();
            congruences.push(Literal::Divisible(band.form.plus(&-value), Int::ZERO));
        }
        Some(System {
            region,
            avoided,
            congruences,
        })
    }

    /// Its literals but for the congruences.
    pub fn literals(&self) -> impl Iterator<Item = Literal> {
        let bands = self
            .region
            .polyhedron
            .conditions()
            .map(|(form, range)| Literal::Within(form, range));
        let hyperplanes = self
            .region
            .excluded
            .iter()
            .map(|form| Literal::Indivisible(form.clone(), Int::ZERO));
        let classes = self
            .avoided
            .iter()
            .flat_map(|((linear, modulus), residues)| {
                residues
                    .iter()
                    .map(|residue| Literal::Indivisible(linear.plus(&-residue), modulus.clone()))
            });
        bands.chain(hyperplanes).chain(classes)
    }

    /// A form and modulus at which the point has a residue that it must not have.
    pub fn avoided_at(&self, point: &[Int]) -> Option<&(Form, Int)> {
        let mut all = self.avoided.iter();
        let found = all.find(|((linear, modulus), residues)| {
            residues.contains(&linear.at(point).modulo(modulus))
        });
        found.map(|(key, _)| key)
    }

    /// The region with one more unknown for each of these forms and moduli, which is the quotient.
    /// Its points correspond one to one to those that avoid their residues.
    pub fn with_quotients<'a>(&self, keys: impl IntoIterator<Item = &'a (Form, Int)>) -> Region {
        let mut dimension = self.region.polyhedron.dimension;
        let mut conditions = self.region.conditions();
        for key @ (linear, modulus) in keys {
            let residues = &self.avoided[key];
            let first = residues.first().expect("some residue is avoided");
            let remainder = linear
                .plus(&-first)
                .add_multiple(&-modulus, &Form::unknown(Unknown(dimension)));
            conditions.extend(
                residues
                    .iter()
                    .map(|residue| Condition::NonZero(remainder.plus(&(first - residue)))),
            );
            conditions.push(Condition::Within(
                remainder,
                Range::between(Int::ZERO, modulus - Int::ONE),
            ));
            dimension += 1;
        }
        Region::new(dimension, conditions).expect("some residue is left")
    }
}
