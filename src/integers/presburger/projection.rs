//! Eliminating existential quantifiers from a piece, by Pugh's Omega test.
//!
//! In Hermite's form a lattice's first coordinates parametrise its projection, and the others the
//! fibre. So equations and congruences are eliminated at once. Each step then removes a coordinate
//! of the fibre, or splits into cases that have one more equation or one inequation less.

use super::literal::{Literal, System};
use super::piece::Piece;
use super::semigroup;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::integers::form::{Form, Unknown};
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::lll::ReducedBasis;
use crate::integers::matrix::{Vector, hermite};
use crate::integers::polyhedron::{Band, Polyhedron};
use crate::integers::range::Range;
use crate::limits;
use std::collections::BTreeSet;

/// From so many splinters on, a projection to a line is first tried as a numerical semigroup.
const MANY_SPLINTERS: usize = 3;

/// Conjunctions of literals, of which one holds.
type Cases = Vec<Vec<Literal>>;

/// The projection to the first so many unknowns.
pub fn project(piece: Piece, kept: usize, budget: &Budget) -> Halting<Vec<Piece>> {
    let mut projected = Vec::new();
    let mut open = vec![piece];
    while let Some(piece) = open.pop() {
        let piece = piece.simplified(budget)?;
        if piece.unknowns() == kept {
            projected.push(piece);
            continue;
        }
        let rows = piece
            .lattice
            .directions
            .iter()
            .map(|row| row[..kept].to_vec());
        let image = Lattice::new(
            piece.lattice.base[..kept].to_vec(),
            rows.filter(|row| !row.iter().all(Int::is_zero)),
        );
        let outer = image.dimension();
        for literals in Fibration::new(outer, piece.system.literals().collect()).cases(budget)? {
            let case = Fibration::new(outer, literals);
            let likely = Some(&piece.point[..kept]).filter(|_| case.fibre == 0);
            open.extend(Piece::from_coordinates(
                image.cylinder(case.fibre),
                case.literals,
                likely,
                budget,
            )?);
        }
        limits::PIECES.check(projected.len() + open.len())?;
    }
    Ok(projected)
}

/// Literals without equations, in so many outer coordinates and then those of the fibre.
struct Fibration {
    outer: usize,
    fibre: usize,
    literals: Vec<Literal>,
}

/// What the literals say of one coordinate.
struct Bounds {
    x: Unknown,
    /// Forms that must not be negative, each with the absolute value of the coordinate's coefficient.
    /// The first grow with the coordinate, and the second fall.
    sides: [Vec<(Int, Form)>; 2],
    has_inequation: bool,
    has_incongruence: bool,
}

impl Fibration {
    /// Leaves out the coordinates of the fibre that do not occur.
    fn new(outer: usize, literals: Vec<Literal>) -> Fibration {
        let all = literals
            .iter()
            .flat_map(|literal| literal.form().unknowns());
        let used = Vec::from_iter(BTreeSet::from_iter(all.filter(|x| x.0 >= outer)));
        let renamed = |x: Unknown| used.binary_search(&x).map_or(x, |i| Unknown(outer + i));
        let literals = literals
            .iter()
            .map(|literal| literal.about(literal.form().renamed(renamed)));
        Fibration {
            outer,
            fibre: used.len(),
            literals: literals.collect(),
        }
    }

    fn coordinates(&self) -> impl Iterator<Item = Unknown> + use<> {
        (self.outer..self.outer + self.fibre).map(Unknown)
    }

    fn varies(&self, literal: &Literal) -> bool {
        literal.form().unknowns().any(|x| x.0 >= self.outer)
    }

    fn without(&self, is_dropped: impl Fn(&Literal) -> bool) -> Vec<Literal> {
        self.literals
            .iter()
            .filter(|literal| !is_dropped(literal))
            .cloned()
            .collect()
    }

    fn with(&self, literal: Literal) -> Vec<Literal> {
        [&self.literals[..], &[literal]].concat()
    }

    fn cases(self, budget: &Budget) -> Halting<Cases> {
        budget.spend(20 * self.literals.len() * (1 + self.fibre))?;
        if self.fibre == 0 {
            return Ok(vec![self.literals]);
        } else if let Some(eliminated) = self.exact_elimination(budget)? {
            return Ok(vec![eliminated]);
        } else if let Some(lifted) = self.with_quotients() {
            return Ok(vec![lifted]);
        } else if self.fibre == 1 {
            return self.split(budget);
        }
        let echelon = self.in_basis(hermite(self.columns(), self.literals.len(), budget)?.0);
        if let Some(eliminated) = echelon.exact_elimination(budget)? {
            return Ok(vec![eliminated]);
        }
        let reduced =
            self.in_basis(ReducedBasis::new(echelon.columns(), self.literals.len(), budget)?.rows);
        if let Some(eliminated) = reduced.exact_elimination(budget)? {
            return Ok(vec![eliminated]);
        }
        match reduced.without_receding(budget)? {
            Some(rest) => Ok(vec![rest]),
            None => reduced.split(budget),
        }
    }

    /// For each coordinate of the fibre, its coefficient in each literal.
    fn columns(&self) -> Vec<Vector> {
        let column = |x| {
            self.literals
                .iter()
                .map(|literal| literal.form().coefficient(x))
                .collect()
        };
        self.coordinates().map(column).collect()
    }

    /// The same projection, from other columns that have the same span.
    fn in_basis(&self, columns: Vec<Vector>) -> Fibration {
        let literals = self.literals.iter().enumerate().map(|(i, literal)| {
            let mut coefficients = literal.form().coefficients(self.outer + self.fibre);
            coefficients.truncate(self.outer);
            coefficients.extend(columns.iter().map(|column| column[i].clone()));
            literal.about(Form::from_coefficients(
                &coefficients,
                literal.form().constant.clone(),
            ))
        });
        Fibration {
            outer: self.outer,
            fibre: columns.len(),
            literals: literals.collect(),
        }
    }

    fn bounds(&self, x: Unknown) -> Bounds {
        let mut bounds = Bounds {
            x,
            sides: Default::default(),
            has_inequation: false,
            has_incongruence: false,
        };
        for literal in self.literals.iter().filter(|literal| mentions(literal, x)) {
            match literal.clone() {
                Literal::Within(form, range) => {
                    for slack in (Band { form, range }).slacks() {
                        let a = slack.coefficient(x);
                        bounds.sides[usize::from(a.is_negative())].push((a.abs(), slack));
                    }
                }
                _ if literal.is_incongruence() => bounds.has_incongruence = true,
                _ => bounds.has_inequation = true,
            }
        }
        bounds
    }

    /// The dark shadow of a coordinate, with the literals that do not mention it.
    fn dark_shadow(&self, bounds: &Bounds) -> Vec<Literal> {
        let mut literals = self.without(|literal| mentions(literal, bounds.x));
        let [lower, upper] = &bounds.sides;
        let pairs = lower
            .iter()
            .flat_map(|lower| upper.iter().map(move |upper| room(lower, upper)));
        literals.extend(pairs.map(|form| Literal::Within(form, Range::NATURAL)));
        literals
    }

    /// Removes a coordinate that has no splinters, so that Fourier-Motzkin elimination is exact.
    fn exact_elimination(&self, budget: &Budget) -> Halting<Option<Vec<Literal>>> {
        let all = Vec::from_iter(self.coordinates().map(|x| self.bounds(x)));
        budget.spend(all.iter().map(|bounds| 20 * bounds.pairs()).sum())?;
        let is_exact = |bounds: &&Bounds| {
            !bounds.has_incongruence
                && (bounds.pairs() == 0 || !bounds.has_inequation)
                && bounds.splinters(0).all(|(_, count)| count.is_zero())
        };
        let best = all
            .iter()
            .filter(is_exact)
            .min_by_key(|bounds| bounds.pairs());
        Ok(best.map(|bounds| self.dark_shadow(bounds)))
    }

    /// Gives each incongruence that varies in the fibre its quotient, if there is one.
    fn with_quotients(&self) -> Option<Vec<Literal>> {
        let is_lifted = |literal: &Literal| literal.is_incongruence() && self.varies(literal);
        let lifted = Vec::from_iter(
            self.literals
                .iter()
                .filter(|literal| is_lifted(literal))
                .cloned(),
        );
        if lifted.is_empty() {
            return None;
        }
        let system = System::new(self.outer + self.fibre, lifted).expect("the piece has a point");
        let quotients = system.with_quotients(system.avoided.keys()).conditions();
        Some(
            self.without(is_lifted)
                .into_iter()
                .chain(quotients.into_iter().map(Literal::from))
                .collect(),
        )
    }

    /// Drops what comes true far enough along a direction in the fibre that breaks no bound.
    fn without_receding(&self, budget: &Budget) -> Halting<Option<Vec<Literal>>> {
        let in_fibre = |form: &Form| {
            Form::from_coefficients(
                &form.coefficients(self.outer + self.fibre)[self.outer..],
                Int::ZERO,
            )
        };
        let cone = self.literals.iter().filter_map(|literal| match literal {
            Literal::Within(form, range) => Some((in_fibre(form), range.recession())),
            _ => None,
        });
        let direction = Polyhedron::new(self.fibre, cone)
            .expect("it holds the origin")
            .recession(budget)?;
        let rest = self.without(|literal| !in_fibre(literal.form()).slope(&direction).is_zero());
        Ok((rest.len() < self.literals.len()).then_some(rest))
    }

    /// Splits at an inequation, or else into the splinters of a coordinate or the values of a form,
    /// whichever are fewest.
    fn split(&self, budget: &Budget) -> Halting<Cases> {
        let is_inequation =
            |literal: &&Literal| !matches!(literal, Literal::Within(..)) && self.varies(literal);
        if let Some(inequation) = self.literals.iter().find(is_inequation) {
            let side = |range| {
                [
                    self.without(|literal| literal == inequation),
                    vec![Literal::Within(inequation.form().clone(), range)],
                ]
                .concat()
            };
            return Ok(vec![
                side(Range::at_most(-Int::ONE)),
                side(Range::at_least(Int::ONE)),
            ]);
        }
        let all = Vec::from_iter(self.coordinates().map(|x| self.bounds(x)));
        let sides = all
            .iter()
            .flat_map(|bounds| [0, 1].map(|side| (bounds, side)));
        let counted = sides.map(|(bounds, side)| {
            (
                bounds.splinters(side).map(|(_, count)| count).sum::<Int>(),
                bounds,
                side,
            )
        });
        let (splinters, bounds, side) = counted
            .min_by_key(|(count, ..)| count.clone())
            .expect("the fibre has a coordinate");
        let bands = self.literals.iter().filter_map(|literal| match literal {
            Literal::Within(form, range) if self.varies(literal) => {
                Some((range.width()? + Int::ONE, form.plus(&-range.lower.clone()?)))
            }
            _ => None,
        });
        let narrowest = bands
            .min_by_key(|(values, _)| values.clone())
            .filter(|(values, _)| *values <= &splinters + Int::ONE);
        let count = narrowest
            .as_ref()
            .map_or(&splinters, |(values, _)| values)
            .to_size();
        if let Some(literals) = self.as_incongruences(&all, count) {
            return Ok(vec![literals]);
        }
        if count >= MANY_SPLINTERS
            && let Some(cases) = self.as_semigroup(count, budget)?
        {
            return Ok(cases);
        }
        limits::PIECES.check(count)?;
        budget.spend(count * self.literals.len() * 10)?;
        let values = |slack: &Form, count: &Int| {
            Vec::from_iter(
                (0..count.to_size())
                    .map(|i| self.with(Literal::Within(slack.clone(), Range::exactly(i.into())))),
            )
        };
        Ok(match narrowest {
            Some((count, slack)) => values(&slack, &count),
            None => {
                let splinters = bounds
                    .splinters(side)
                    .flat_map(|(slack, count)| values(slack, &count));
                splinters.chain([self.dark_shadow(bounds)]).collect()
            }
        })
    }

    /// If a coordinate occurs only in `0 <= f + a x <= w`, for an outer form `f`, that says that `f`
    /// has no residue above `w` modulo `a`. This is used if those residues are fewer than the cases.
    fn as_incongruences(&self, all: &[Bounds], cases: usize) -> Option<Vec<Literal>> {
        all.iter().find_map(|bounds| {
            let ([(a, lower)], [(b, upper)]) = (&bounds.sides[0][..], &bounds.sides[1][..]) else {
                return None;
            };
            let width = lower.add_multiple(&Int::ONE, upper).as_constant()?.clone();
            let missed = (a - &width - Int::ONE).to_size();
            let is_outer = lower.unknowns().all(|y| y == bounds.x || y.0 < self.outer);
            (a == b && is_outer && missed < cases.min(limits::PIECES.value)).then(|| {
                let form = lower
                    .add_multiple(&-a, &Form::unknown(bounds.x))
                    .plus(&-width);
                let classes = (1..=missed)
                    .map(|i| Literal::Indivisible(form.plus(&-Int::from(i)), a.clone()));
                self.without(|literal| mentions(literal, bounds.x))
                    .into_iter()
                    .chain(classes)
                    .collect()
            })
        })
    }

    /// The projection as a semigroup, if that is found in about the work that so many cases for each
    /// coordinate would take.
    fn as_semigroup(&self, cases: usize, budget: &Budget) -> Halting<Option<Cases>> {
        if self.fibre == 1 {
            return Ok(None);
        }
        let bands = self.literals.iter().filter_map(|literal| match literal {
            Literal::Within(form, range) if self.varies(literal) => {
                Some((form.clone(), range.clone()))
            }
            _ => None,
        });
        let polyhedron =
            Polyhedron::new(self.outer + self.fibre, bands).expect("the piece has a point");
        let work = (cases as u64)
            .saturating_pow(self.fibre as u32)
            .saturating_mul(effort::GLANCE / 4);
        let found = budget.look_for(work.min(effort::LAST), || {
            semigroup::projection(&polyhedron, self.outer, budget)
        })?;
        let outer = self.without(|literal| self.varies(literal));
        Ok(found.map(|cases| {
            cases
                .into_iter()
                .map(|case| [&outer[..], &case].concat())
                .collect()
        }))
    }
}

fn mentions(literal: &Literal, x: Unknown) -> bool {
    literal.form().unknowns().any(|y| y == x)
}

/// Where this form is not negative, an integer lies between two opposite bounds on a coordinate.
fn room((a, first): &(Int, Form), (b, second): &(Int, Form)) -> Form {
    first
        .times(b)
        .add_multiple(a, second)
        .plus(&-((a - Int::ONE) * (b - Int::ONE)))
}

impl Bounds {
    fn pairs(&self) -> usize {
        self.sides[0].len() * self.sides[1].len()
    }

    /// Each slack of one side with a count. At a point outside the dark shadow, some slack is below its count.
    fn splinters(&self, side: usize) -> impl Iterator<Item = (&Form, Int)> {
        self.sides[side].iter().map(move |bound @ (a, slack)| {
            let may_lack_room = |other: &&(Int, Form)| {
                !a.is_one()
                    && room(bound, other)
                        .as_constant()
                        .is_none_or(Int::is_negative)
            };
            let largest = self.sides[1 - side]
                .iter()
                .filter(may_lack_room)
                .map(|(b, _)| b)
                .max();
            (
                slack,
                largest.map_or(Int::ZERO, |b| (a * b - a - b).div_floor(b) + Int::ONE),
            )
        })
    }
}
