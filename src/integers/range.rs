//! Intervals of integers, which may be infinite at either end.

use super::form::{Form, Unknown};
use super::int::Int;

/// The integers between two ends, both included. A missing end is infinite.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Range {
    pub lower: Option<Int>,
    pub upper: Option<Int>,
}

impl Range {
    /// The integers.
    pub const ALL: Range = Range {
        lower: None,
        upper: None,
    };
    /// The integers from 0 on.
    pub const NATURAL: Range = Range {
        lower: Some(Int::ZERO),
        upper: None,
    };

    /// The integers from `n` on.
    pub fn at_least(n: Int) -> Range {
        Range {
            lower: Some(n),
            upper: None,
        }
    }

    /// The integers up to `n`.
    pub fn at_most(n: Int) -> Range {
        Range {
            lower: None,
            upper: Some(n),
        }
    }

    /// It is empty if the ends are the wrong way round.
    pub fn between(lower: Int, upper: Int) -> Range {
        Range {
            lower: Some(lower),
            upper: Some(upper),
        }
    }

    /// One integer.
    pub fn exactly(n: Int) -> Range {
        Range::between(n.clone(), n)
    }

    /// The least range that holds the form's values, as each unknown runs through its range.
    pub fn of_form(form: &Form, range_of: impl Fn(Unknown) -> Range) -> Range {
        form.terms()
            .iter()
            .fold(Range::exactly(form.constant.clone()), |sum, (x, a)| {
                let term = range_of(*x).image(a, &Int::ZERO);
                let end = |sign: i32| sum.end(sign).zip(term.end(sign)).map(|(a, b)| a + b);
                Range {
                    lower: end(-1),
                    upper: end(1),
                }
            })
    }

    /// The upper end for a positive sign, and the lower end otherwise.
    pub fn end(&self, sign: i32) -> Option<&Int> {
        if sign > 0 {
            self.upper.as_ref()
        } else {
            self.lower.as_ref()
        }
    }

    /// Both ends, if both are finite.
    pub fn ends(&self) -> Option<(&Int, &Int)> {
        self.lower.as_ref().zip(self.upper.as_ref())
    }

    /// Both ends, if neither is further than `reach` from zero.
    pub fn ends_within(&self, reach: i64) -> Option<(i64, i64)> {
        let near = |end: &Int| end.to_i64().filter(|end| (-reach..=reach).contains(end));
        self.ends()
            .and_then(|(lower, upper)| near(lower).zip(near(upper)))
    }

    /// The least range that holds those of its integers that are `offset` modulo a non-zero `step`.
    pub fn on_steps(&self, step: &Int, offset: &Int) -> Range {
        self.preimage(step, offset).image(step, offset)
    }

    /// The upper end minus the lower, if both are finite.
    pub fn width(&self) -> Option<Int> {
        self.ends().map(|(lower, upper)| upper - lower)
    }

    /// Whether it holds no integer.
    pub fn is_empty(&self) -> bool {
        self.ends().is_some_and(|(lower, upper)| lower > upper)
    }

    /// Its integer, if it holds exactly one.
    pub fn single(&self) -> Option<&Int> {
        self.ends()
            .and_then(|(lower, upper)| (lower == upper).then_some(lower))
    }

    /// Whether it holds `n`.
    pub fn contains(&self, n: &Int) -> bool {
        self.lower.as_ref().is_none_or(|lower| lower <= n)
            && self.upper.as_ref().is_none_or(|upper| n <= upper)
    }

    /// The range must not be empty.
    pub fn nearest(&self, n: &Int) -> Int {
        let n = self.lower.as_ref().map_or(n, |lower| lower.max(n));
        self.upper.as_ref().map_or(n, |upper| upper.min(n)).clone()
    }

    /// The least range that holds both.
    pub fn hull(&self, other: &Range) -> Range {
        let ends = |sign| self.end(sign).cloned().zip(other.end(sign).cloned());
        Range {
            lower: ends(-1).map(|(a, b)| a.min(b)),
            upper: ends(1).map(|(a, b)| a.max(b)),
        }
    }

    /// The range without its upper end for a positive sign, and without its lower end otherwise.
    pub fn without_end(self, sign: i32) -> Range {
        if sign > 0 {
            Range {
                upper: None,
                ..self
            }
        } else {
            Range {
                lower: None,
                ..self
            }
        }
    }

    /// The steps that never lead out of it.
    pub fn recession(&self) -> Range {
        let zero = |end: &Option<Int>| end.as_ref().map(|_| Int::ZERO);
        Range {
            lower: zero(&self.lower),
            upper: zero(&self.upper),
        }
    }

    /// The integers in both.
    pub fn intersection(&self, other: &Range) -> Range {
        let lower = self.lower.iter().chain(&other.lower).max().cloned();
        Range {
            lower,
            upper: self.upper.iter().chain(&other.upper).min().cloned(),
        }
    }

    /// The integers `t` with `k t + offset` in this range. `k` must not be zero.
    pub fn preimage(&self, k: &Int, offset: &Int) -> Range {
        let lower = self.end(-k.signum()).map(|end| (end - offset).div_ceil(k));
        Range {
            lower,
            upper: self.end(k.signum()).map(|end| (end - offset).div_floor(k)),
        }
    }

    /// The least range that holds `k t + offset` for each `t` of this one. `k` must not be zero.
    pub fn image(&self, k: &Int, offset: &Int) -> Range {
        let end = |sign: i32| self.end(sign * k.signum()).map(|end| k * end + offset);
        Range {
            lower: end(-1),
            upper: end(1),
        }
    }
}
