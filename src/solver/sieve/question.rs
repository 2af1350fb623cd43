//! A system of equations as the sieve sees it: after what the word problem settles at once, and in
//! coordinates in which the exponents are small near the origin.

use std::ops::Range as Span;

use crate::budget::{Budget, Halting, Stop};
use crate::effort;
use crate::integers::Congruence;
use crate::integers::{
    Form, Int, Lattice, Optimum, Range, ReducedBasis, Region, Unknown, Vector, hermite,
};
use crate::words::Factor;
use crate::words::{Consequences, Logarithm, Quotients, Word};

/// A power with a known exponent of up to so many bits is a constant.
const CONSTANT_BITS: usize = 7;

/// All that the sieve knows of a group.
#[derive(Clone, Copy)]
pub struct Oracle<'a> {
    pub quotients: &'a dyn Quotients,
    pub is_trivial: &'a dyn Fn(&Word) -> Halting<bool>,
    /// Whether that may be undecided, and so slow, for any word.
    pub may_not_know: bool,
    pub budget: &'a Budget,
}

/// A power. A constant has the exponent 1.
#[derive(Clone)]
pub struct Power {
    pub base: Word,
    pub exponent: Form,
}

/// Each equation says that a product of powers is 1.
pub struct Question {
    pub powers: Vec<Power>,
    pub equations: Vec<Span<usize>>,
    /// It carries coordinates to values of the unknowns.
    pub lattice: Lattice,
    pub region: Region,
    /// A small point of the region, and the range of each coordinate there.
    pub centre: Vector,
    pub bounds: Vec<Range>,
}

/// What an equation leaves of a lattice.
enum Narrowed {
    /// Exactly this part, which may be none.
    Solved(Option<Lattice>),
    /// No more than this part.
    To(Lattice),
    Not,
}

impl Oracle<'_> {
    /// Whether a word is proved trivial. One that is past a limit is not.
    pub fn proves(&self, word: &Word) -> Halting<bool> {
        match (self.is_trivial)(word) {
            Err(Stop::Limit(_) | Stop::Undecided(_)) => Ok(false),
            verdict => verdict,
        }
    }

    /// The same product on the lattice. Neighbours are joined if their bases are equal or inverse,
    /// once the constant between them has moved aside.
    fn joined(&self, powers: &[Power], lattice: &Lattice) -> Halting<Vec<Power>> {
        let small = |form: &Form| lattice.value(form).filter(|n| n.bits() <= CONSTANT_BITS);
        let mut stack: Vec<(Word, Power)> = Vec::new();
        let mut last = Word::empty();
        for new in powers {
            self.budget.spend(50 + lattice.dimension())?;
            if let Some(n) = small(&new.exponent) {
                last = last.times(&new.base.pow(&n));
                continue;
            }
            let moved = new.base.conjugate(&last.inverse());
            let mut sign = None;
            for candidate in [Int::ONE, -Int::ONE] {
                if let Some((_, top)) = stack.last().filter(|_| sign.is_none())
                    && self.proves(&moved.times(&top.base.pow(&-&candidate)))?
                {
                    sign = Some(candidate);
                }
            }
            let Some((sign, (before, mut top))) =
                sign.and_then(|found| Some((found, stack.pop()?)))
            else {
                stack.push((std::mem::replace(&mut last, Word::empty()), new.clone()));
                continue;
            };
            top.exponent = top.exponent.add_multiple(&sign, &new.exponent);
            match small(&top.exponent) {
                Some(n) => last = Word::product([before, top.base.pow(&n), last]),
                None => stack.push((before, top)),
            }
        }
        let all = stack
            .into_iter()
            .flat_map(|(before, power)| [Power::once(before), power]);
        Ok(all
            .chain([Power::once(last)])
            .filter(|power| !power.base.is_empty())
            .collect())
    }

    /// What is known of an equation at once. It is solved if no power varies, or if one does and the
    /// group has logarithms.
    fn outright(&self, powers: &[Power], lattice: &Lattice) -> Halting<Narrowed> {
        let budget = self.budget;
        let known =
            |part: &[Power]| Word::product(part.iter().map(|power| power.at(&lattice.base)));
        let varying = Vec::from_iter(
            (0..powers.len()).filter(|&i| lattice.value(&powers[i].exponent).is_none()),
        );
        if varying.is_empty() {
            return Ok(Narrowed::Solved(
                (self.is_trivial)(&known(powers))?.then(|| lattice.clone()),
            ));
        }
        if let [i] = varying[..] {
            let target = known(&powers[i + 1..])
                .times(&known(&powers[..i]))
                .inverse();
            match self.quotients.logarithm(&powers[i].base, &target, budget) {
                Ok(Logarithm::Is { value, period }) => {
                    return lattice
                        .restrict(&powers[i].exponent.plus(&-value), &period, budget)
                        .map(Narrowed::Solved);
                }
                Ok(Logarithm::Nothing) => return Ok(Narrowed::Solved(None)),
                Ok(Logarithm::Unknown) | Err(Stop::Limit(_)) => return Ok(Narrowed::Not),
                Err(stop) => return Err(stop),
            }
        }
        let pulled = Vec::from_iter(
            powers
                .iter()
                .map(|power| (&power.base, lattice.pull_back(&power.exponent))),
        );
        let find = || self.quotients.consequences(&pulled, budget);
        // In a finite group the other way is to list residues.
        let effort = if self.quotients.is_finite_and_faithful() {
            effort::UTMOST
        } else {
            effort::SHORT
        };
        let Some(Consequences {
            congruences,
            are_enough,
        }) = budget.look_for(effort, find)?
        else {
            return Ok(Narrowed::Not);
        };
        let mut part = Lattice::whole(lattice.dimension());
        for Congruence { form, modulus } in &congruences {
            match part.restrict(form, modulus, budget)? {
                Some(thinner) => part = thinner,
                None => return Ok(Narrowed::Solved(None)),
            }
        }
        Ok(match are_enough {
            true => Narrowed::Solved(Some(lattice.compose(&part))),
            false if part.dimension() < lattice.dimension() => Narrowed::To(lattice.compose(&part)),
            false => Narrowed::Not,
        })
    }
}

impl Power {
    fn once(base: Word) -> Power {
        Power {
            base,
            exponent: Form::constant(Int::ONE),
        }
    }

    /// From a term of a plan.
    pub fn of(term: &Factor) -> Power {
        Power {
            base: term.word.clone(),
            exponent: term.exponent.clone().unwrap_or(Form::constant(Int::ONE)),
        }
    }

    /// Its word at a point.
    pub fn at(&self, point: &[Int]) -> Word {
        self.base.pow(&self.exponent.at(point))
    }
}

/// The same lattice, with a base and directions at which the exponents are small.
fn with_small_exponents(lattice: &Lattice, powers: &[Power], budget: &Budget) -> Halting<Lattice> {
    let forms = Vec::from_iter(
        powers
            .iter()
            .map(|power| &power.exponent)
            .filter(|form| lattice.value(form).is_none()),
    );
    let with_slopes =
        |row: Vector| Vec::from_iter(forms.iter().map(|form| form.slope(&row)).chain(row.clone()));
    let (seen, unseen) = hermite(
        lattice.rows().into_iter().map(with_slopes).collect(),
        forms.len(),
        budget,
    )?;
    let basis = ReducedBasis::new(seen, forms.len(), budget)?;
    let mut base = Vec::from_iter(
        forms
            .iter()
            .map(|form| form.at(&lattice.base))
            .chain(lattice.base.clone()),
    );
    basis.shorten(&mut base, budget)?;
    let rows = basis
        .rows
        .into_iter()
        .chain(unseen)
        .map(|mut row| row.split_off(forms.len()));
    Ok(Lattice::new(base.split_off(forms.len()), rows))
}

impl Question {
    /// The system on a lattice, within a region. `None` if it is seen to have no solution there.
    pub fn new(
        mut system: Vec<Vec<Power>>,
        mut lattice: Lattice,
        region: &Region,
        oracle: Oracle,
    ) -> Halting<Option<Question>> {
        let budget = oracle.budget;
        let mut next = 0;
        while let Some(equation) = system.get_mut(next) {
            *equation = oracle.joined(equation, &lattice)?;
            match oracle.outright(equation, &lattice)? {
                Narrowed::Not => next += 1,
                Narrowed::To(thinner) => (lattice, next) = (thinner, 0),
                Narrowed::Solved(None) => return Ok(None),
                Narrowed::Solved(Some(thinner)) => {
                    system.remove(next);
                    (lattice, next) = (thinner, 0);
                }
            }
        }
        let mut powers = system.concat();
        let lattice = with_small_exponents(&lattice, &powers, budget)?;
        let whole = Lattice::whole(lattice.dimension());
        let Some(region) = region.pull_back(&lattice) else {
            return Ok(None);
        };
        let Some(centre) = region.small_point(&whole, budget)? else {
            return Ok(None);
        };
        for power in &mut powers {
            power.exponent = lattice.pull_back(&power.exponent);
        }
        let end = |j: usize, sign: i32| {
            let objective = Form::unknown(Unknown(j)).times(&sign.into());
            Halting::Ok(match region.minimize(&whole, &objective, budget)? {
                Optimum::At(point) => Some(point[j].clone()),
                _ => None,
            })
        };
        let range = |j| {
            Ok(Range {
                lower: end(j, 1)?,
                upper: end(j, -1)?,
            })
        };
        let spans = system.iter().scan(0, |start, equation| {
            *start += equation.len();
            Some(*start - equation.len()..*start)
        });
        Ok(Some(Question {
            bounds: (0..centre.len())
                .filter(|_| !system.is_empty())
                .map(range)
                .collect::<Halting<_>>()?,
            equations: spans.collect(),
            powers,
            lattice,
            region,
            centre,
        }))
    }

    /// The number of coordinates.
    pub fn rank(&self) -> usize {
        self.centre.len()
    }

    /// The word of each equation at a point.
    pub fn words(&self, point: &[Int]) -> impl Iterator<Item = Word> {
        let word = move |span: &Span<usize>| {
            Word::product(
                self.powers[span.clone()]
                    .iter()
                    .map(|power| power.at(point)),
            )
        };
        self.equations.iter().map(word)
    }
}
