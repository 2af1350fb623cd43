//! Numbers that bring their field with them. Two of them meet in the field that holds both.

use std::rc::Rc;

use super::field::Field;
use crate::budget::{Budget, Halting};
use crate::integers::int::Int;
use crate::integers::matrix::{Vector, cost, dot, negated, scaled_inverse, unit};
use crate::limits;

/// Invariant: the denominator is positive, and has no factor in common with all the coordinates.
#[derive(Clone)]
pub struct Number {
    pub(super) field: Rc<Field>,
    pub(super) coordinates: Vector,
    pub(super) denominator: Int,
}

/// How a system writes the imaginary unit, a square root and a product.
pub struct Notation {
    pub i: &'static str,
    pub root: [&'static str; 2],
    pub power: [&'static str; 2],
    pub times: &'static str,
}

impl Number {
    pub(super) fn new(field: &Rc<Field>, coordinates: Vector, denominator: Int) -> Number {
        let common = Int::gcd_of([&denominator].into_iter().chain(&coordinates));
        Number {
            field: field.clone(),
            coordinates: coordinates
                .iter()
                .map(|coordinate| coordinate.div_floor(&common))
                .collect(),
            denominator: denominator.div_floor(&common),
        }
    }

    fn of_integer(field: &Rc<Field>, n: Int) -> Number {
        let mut coordinates = vec![Int::ZERO; field.degree()];
        coordinates[0] = n;
        Number::new(field, coordinates, Int::ONE)
    }

    /// An integer.
    pub fn integer(n: Int) -> Number {
        Number::of_integer(&Rc::new(Field::rationals()), n)
    }

    /// `E(n)`, for a positive `n`.
    pub fn root_of_unity(n: usize) -> Halting<Number> {
        let field = Rc::new(Field::cyclotomic(n)?);
        // For an odd `m`, `E(2m)` is `-E(m)^((m + 1) / 2)`.
        let coordinates = match field.order {
            m if m == n => field.power_of_unity(1),
            m => negated(&field.power_of_unity(m.div_ceil(2))),
        };
        Ok(Number::new(&field, coordinates, Int::ONE))
    }

    /// The square root of a rational number; `None` for any other.
    pub fn square_root(&self) -> Halting<Option<Number>> {
        if !self.is_rational() || self.is_zero() {
            return Ok(self.is_zero().then(|| self.clone()));
        }
        let d = &self.coordinates[0] * &self.denominator;
        let field = Rc::new(Field::rationals().with_root(&d)?);
        let Number {
            coordinates,
            denominator,
            ..
        } = Number::root_in(&field, &d);
        Ok(Some(Number::new(
            &field,
            coordinates,
            denominator * &self.denominator,
        )))
    }

    /// `sqrt(d)`, in a field that has it.
    fn root_in(field: &Rc<Field>, d: &Int) -> Number {
        let (squares, root) = field.completing(d).expect("the field has the root");
        // Each negative radicand turns the product by a right angle.
        let turns = squares.iter().filter(|square| square.is_negative()).count();
        let mut product = Number::of_integer(field, if turns % 4 < 2 { root } else { -root });
        for square in &squares {
            let coordinates =
                field.product(&product.coordinates, &Number::known_root(field, square));
            product = Number::new(field, coordinates, product.denominator * square.abs());
        }
        product
    }

    /// The root of one of the field's squares. In Q(E(m)) that is a Gauss sum, with Gauss's sign.
    fn known_root(field: &Field, d: &Int) -> Vector {
        if let Some(j) = field.radicands.iter().position(|radicand| radicand == d) {
            return unit(field.degree(), field.position_of_root(j));
        }
        let (n, powers) = match d.abs().to_size() {
            1 => (4, vec![1]),
            2 => (8, vec![1, 7]),
            p => (p, (0..p).map(|k| k * k).collect()),
        };
        let terms = Vec::from_iter(
            powers
                .iter()
                .map(|k| field.power_of_unity(k * (field.order / n))),
        );
        (0..field.degree())
            .map(|i| terms.iter().map(|term| &term[i]).sum())
            .collect()
    }

    /// The numerator and the denominator, if it is rational.
    pub fn as_fraction(&self) -> Option<[Int; 2]> {
        self.is_rational()
            .then(|| [self.coordinates[0].clone(), self.denominator.clone()])
    }

    /// Whether it is 0.
    pub fn is_zero(&self) -> bool {
        self.coordinates.iter().all(Int::is_zero)
    }

    /// Whether it lies in Q.
    pub fn is_rational(&self) -> bool {
        self.coordinates[1..].iter().all(Int::is_zero)
    }

    /// The same number, in a larger field, or in any if it is rational.
    pub(super) fn lifted(&self, field: &Rc<Field>) -> Number {
        if self.field == *field {
            return self.clone();
        }
        let mut sum = Number::of_integer(field, Int::ZERO);
        for (index, c) in self
            .coordinates
            .iter()
            .enumerate()
            .filter(|(_, c)| !c.is_zero())
        {
            let (power, radicands) = self.field.factors(index);
            let unity = field.power_of_unity(power * (field.order / self.field.order));
            let term = Number::new(
                field,
                unity.iter().map(|coordinate| coordinate * c).collect(),
                self.denominator.clone(),
            );
            sum =
                sum.sum(&radicands.fold(term, |term, d| term.product(&Number::root_in(field, d))));
        }
        sum
    }

    /// The same number in any field, if it lies there.
    pub(super) fn in_field(&self, field: &Rc<Field>, budget: &Budget) -> Halting<Option<Number>> {
        if self.is_rational() || self.field == *field || field.degree() == 1 {
            return Ok((self.is_rational() || self.field == *field).then(|| self.lifted(field)));
        }
        // Its orthogonal projection on that field, inside one that holds both.
        let both = Rc::new(field.join(&self.field)?);
        let in_both = self.lifted(&both);
        let element = |i| Number::new(field, unit(field.degree(), i), Int::ONE).lifted(&both);
        let basis = Vec::from_iter((0..field.degree()).map(element));
        let products =
            |v: &Number| Vec::from_iter(basis.iter().map(|b| dot(&b.coordinates, &v.coordinates)));
        let gram = Vec::from_iter(basis.iter().map(products));
        let (scale, inverse) = scaled_inverse(&gram, budget)?.expect("a basis is independent");
        let coordinates = inverse
            .iter()
            .zip(&basis)
            .map(|(row, b)| dot(row, &products(&in_both)) * &b.denominator);
        let projection = Number::new(field, coordinates.collect(), scale * &in_both.denominator);
        Ok(projection
            .lifted(&both)
            .sum(&in_both.negated())
            .is_zero()
            .then_some(projection))
    }

    fn sum(&self, other: &Number) -> Number {
        let pairs = self.coordinates.iter().zip(&other.coordinates);
        let sums = pairs.map(|(a, b)| a * &other.denominator + b * &self.denominator);
        Number::new(
            &self.field,
            sums.collect(),
            &self.denominator * &other.denominator,
        )
    }

    fn product(&self, other: &Number) -> Number {
        let coordinates = self.field.product(&self.coordinates, &other.coordinates);
        Number::new(
            &self.field,
            coordinates,
            &self.denominator * &other.denominator,
        )
    }

    fn combined(
        &self,
        other: &Number,
        how: fn(&Number, &Number) -> Number,
        budget: &Budget,
    ) -> Halting<Number> {
        let field = match self.field == other.field {
            true => self.field.clone(),
            false => Rc::new(self.field.join(&other.field)?),
        };
        let result = how(&self.lifted(&field), &other.lifted(&field));
        budget.spend(field.degree() * (cost(&result.coordinates) + result.denominator.cost()))?;
        let parts = result.coordinates.iter().chain([&result.denominator]);
        limits::INTEGER.check(parts.map(Int::bits).max().unwrap_or(0))?;
        Ok(result)
    }

    /// `self + other`.
    pub fn plus(&self, other: &Number, budget: &Budget) -> Halting<Number> {
        self.combined(other, Number::sum, budget)
    }

    /// `self other`.
    pub fn times(&self, other: &Number, budget: &Budget) -> Halting<Number> {
        self.combined(other, Number::product, budget)
    }

    /// `-self`.
    pub fn negated(&self) -> Number {
        Number {
            coordinates: negated(&self.coordinates),
            ..self.clone()
        }
    }

    /// The products of its numerator with each element of the basis.
    pub(super) fn multiples(&self) -> Vec<Vector> {
        let degree = self.field.degree();
        (0..degree)
            .map(|i| self.field.product(&unit(degree, i), &self.coordinates))
            .collect()
    }

    /// `None` for a negative power of zero.
    pub fn pow(&self, n: &Int, budget: &Budget) -> Halting<Option<Number>> {
        let mut base = self.clone();
        if n.is_negative() {
            let Some((scale, rows)) = scaled_inverse(&self.multiples(), budget)? else {
                return Ok(None);
            };
            base = Number::new(
                &self.field,
                rows[0]
                    .iter()
                    .map(|coordinate| coordinate * &self.denominator)
                    .collect(),
                scale,
            );
        }
        let power = n.raise(&base, |a, b| a.times(b, budget))?;
        Ok(power.or_else(|| Some(Number::integer(Int::ONE))))
    }

    /// Such as `-3`, `1/4` or `1/2 + 1/2*sqrt(5)`.
    pub fn written(&self, notation: &Notation) -> String {
        let Notation {
            i,
            root,
            power,
            times,
        } = notation;
        let mut text = String::new();
        for (index, c) in self
            .coordinates
            .iter()
            .enumerate()
            .filter(|(_, c)| !c.is_zero())
        {
            let common = c.gcd(&self.denominator);
            let mut factors =
                match [c.abs(), self.denominator.clone()].map(|n| n.div_floor(&common)) {
                    [above, below] if !below.is_one() => vec![format!("{above}/{below}")],
                    [above, _] if above.is_one() && index > 0 => Vec::new(),
                    [above, _] => vec![above.to_string()],
                };
            let (k, radicands) = self.field.factors(index);
            factors.extend(match (self.field.order, k) {
                (_, 0) => None,
                (4, _) => Some(i.to_string()),
                (m, 1) => Some(format!("E({m})")),
                (m, k) => Some(format!("E({m}){}{k}{}", power[0], power[1])),
            });
            factors.extend(radicands.map(|d| format!("{}{d}{}", root[0], root[1])));
            let signs = if text.is_empty() {
                ["", "-"]
            } else {
                [" + ", " - "]
            };
            text += signs[usize::from(c.is_negative())];
            text += &factors.join(times);
        }
        if text.is_empty() { "0".into() } else { text }
    }
}

impl Notation {
    /// As scripts write it.
    pub const PLAIN: Notation = Notation {
        i: "i",
        root: ["sqrt(", ")"],
        power: ["^", ""],
        times: "*",
    };
}
