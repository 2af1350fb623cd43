//! The normal form of a set of integers: exceptions, and residue classes in ranges.
//!
//! The set is periodic from some least threshold on, and likewise up to some greatest one. Between
//! them its runs of consecutive numbers are the exceptions, unless many in a row repeat. Every choice
//! here depends on the set alone, so equal sets get equal forms.

use super::difference::difference;
use super::literal::Literal;
use super::piece::Piece;
use super::union::{Union, least_point};
use crate::budget::{Budget, Halting};
use crate::integers::form::{Form, Unknown};
use crate::integers::int::Int;
use crate::integers::lattice::Lattice;
use crate::integers::points::optimize::Optimum;
use crate::integers::range::Range;
use crate::limits;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap, VecDeque};

/// So many runs in a row are written as classes if they repeat at least four times.
const REPEATING_RUNS: usize = 48;

/// Consecutive integers, with both ends.
#[derive(Clone)]
pub struct Run {
    pub first: Int,
    pub last: Int,
}

/// A set of integers in normal form.
pub struct Line {
    pub exceptions: Vec<Run>,
    /// Each is a class in a range, perhaps without some smaller classes.
    pub classes: Vec<Piece>,
}

fn x() -> Form {
    Form::unknown(Unknown(0))
}

impl Line {
    /// The normal form of a union of pieces in one unknown. It fails at the limit on pieces if the set
    /// has too many runs in a period, or as exceptions.
    pub fn new(pieces: &[Piece], budget: &Budget) -> Halting<Line> {
        let set = Set::new(pieces, budget)?;
        let mut line = Line {
            exceptions: Vec::new(),
            classes: Vec::new(),
        };
        let (near, period) = set.extent(budget)?;
        let right = set.classes_from(&near, &period, budget)?;
        let last = match set.extreme_difference(&right, Range::ALL, 1, budget)? {
            Some(last) => last,
            None => {
                line.classes = right;
                return Ok(line);
            }
        };
        let left = set.classes_from(&(-near - &period), &period, budget)?;
        let first = set.extreme_difference(&left, Range::at_most(last.clone()), -1, budget)?;
        let first = first.unwrap_or_else(|| &last + Int::ONE);
        line.add(&left, Range::at_most(&first - Int::ONE), budget)?;
        line.add_between(&set, first, &last, budget)?;
        line.add(&right, Range::at_least(last + Int::ONE), budget)?;
        Ok(line)
    }

    fn add(&mut self, classes: &[Piece], range: Range, budget: &Budget) -> Halting<()> {
        let start = self.classes.len();
        let within = Literal::Within(x(), range);
        for class in classes {
            self.classes.extend(class.and([&within], budget)?);
        }
        let lower_end = |piece: &Piece| {
            piece
                .system
                .region
                .polyhedron
                .bands
                .first()?
                .range
                .lower
                .clone()
                .map(|end| piece.lattice.point(&[end]))
        };
        self.classes[start..].sort_by_cached_key(lower_end);
        Ok(())
    }

    fn add_between(&mut self, set: &Set, first: Int, last: &Int, budget: &Budget) -> Halting<()> {
        let mut runs = set.runs(first, last.clone());
        let mut ahead: VecDeque<Run> = VecDeque::new();
        loop {
            while ahead.len() < REPEATING_RUNS
                && let Some(run) = runs.next(budget)?
            {
                ahead.push_back(run);
            }
            let Some(period) = repetition(&ahead) else {
                let Some(run) = ahead.pop_front() else {
                    return Ok(());
                };
                self.exceptions.push(run);
                limits::PIECES.check(self.exceptions.len())?;
                continue;
            };
            let start = &ahead[0].first;
            let once = ahead.iter().take_while(|run| run.first < start + &period);
            let classes = classes(&Vec::from_iter(once.cloned()), &period, budget)?;
            let rest = Range::between(start.clone(), last.clone());
            let end = set
                .extreme_difference(&classes, rest, -1, budget)?
                .unwrap_or_else(|| last + Int::ONE);
            self.add(
                &classes,
                Range::between(start.clone(), &end - Int::ONE),
                budget,
            )?;
            runs.from = end;
            ahead.clear();
        }
    }
}

/// The least period with which the runs repeat, if there are enough of them.
fn repetition(runs: &VecDeque<Run>) -> Option<Int> {
    (1..=REPEATING_RUNS / 4)
        .filter(|_| runs.len() == REPEATING_RUNS)
        .find_map(|count| {
            let period = &runs[count].first - &runs[0].first;
            let is_shifted = |(run, later): (&Run, &Run)| {
                &run.first + &period == later.first && &run.last + &period == later.last
            };
            runs.iter()
                .zip(runs.range(count..))
                .all(is_shifted)
                .then_some(period)
        })
}

/// The periodic set with these runs in one period: as classes, or as one class without some, whichever
/// names fewer.
fn classes(runs: &[Run], period: &Int, budget: &Budget) -> Halting<Vec<Piece>> {
    let Some(Run { first: start, .. }) = runs.first() else {
        return Ok(Vec::new());
    };
    let ends = runs.iter().map(|run| {
        if run.first == run.last {
            &run.first - start
        } else {
            Int::ONE
        }
    });
    let step = ends.fold(period.clone(), |step, gap| step.gcd(&gap));
    let nexts = runs[1..]
        .iter()
        .map(|run| run.first.clone())
        .chain([start + period]);
    let gaps = runs.iter().zip(nexts).map(|(run, next)| Run {
        first: &run.last + &step,
        last: next - &step,
    });
    let gaps = Vec::from_iter(gaps.filter(|gap| gap.first <= gap.last));
    let class = |residue: &Int, modulus: &Int, literals: &[Literal]| {
        let lattice = Lattice::new(vec![residue.modulo(modulus)], [vec![modulus.clone()]]);
        Ok(Piece::new(lattice, literals, None, budget)?.expect("the set is not empty"))
    };
    match (
        largest_classes(runs, &step, period, budget)?,
        largest_classes(&gaps, &step, period, budget)?,
    ) {
        (inside, Some(outside))
            if inside
                .as_ref()
                .is_none_or(|inside| outside.len() < inside.len()) =>
        {
            let avoided = outside
                .into_iter()
                .map(|(modulus, residue)| Literal::Indivisible(x().plus(&-residue), modulus));
            Ok(vec![class(start, &step, &Vec::from_iter(avoided))?])
        }
        (inside, _) => inside
            .ok_or(limits::PIECES)?
            .iter()
            .map(|(modulus, residue)| class(residue, modulus, &[]))
            .collect(),
    }
}

/// The moduli and residues of classes that cover the runs' numbers at some step, modulo the period.
/// Larger classes are taken first. `None` if the numbers are too many to list.
fn largest_classes(
    runs: &[Run],
    step: &Int,
    period: &Int,
    budget: &Budget,
) -> Halting<Option<BTreeSet<(Int, Int)>>> {
    let count = |run: &Run| (&run.last - &run.first).div_floor(step) + Int::ONE;
    if runs.iter().map(count).sum::<Int>().to_size() > limits::OUTPUT.value {
        return Ok(None);
    }
    let numbers = runs.iter().flat_map(|run| {
        (0..count(run).to_size()).map(|i| (&run.first + step * Int::from(i)).modulo(period))
    });
    let mut is_covered = BTreeMap::from_iter(numbers.map(|residue| (residue, false)));
    let mut classes = BTreeSet::new();
    for size in (1..=is_covered.len())
        .rev()
        .filter(|&size| Int::from(size).divides(period))
    {
        let modulus = period.div_floor(&size.into());
        for residue in Vec::from_iter(
            is_covered
                .range(..&modulus)
                .map(|(residue, _)| residue.clone()),
        ) {
            let members = || (0..size).map(|i| &residue + &modulus * Int::from(i));
            let inside = members()
                .take_while(|member| is_covered.contains_key(member))
                .count();
            budget.spend(20 * (1 + inside))?;
            if inside == size && members().any(|member| !is_covered[&member]) {
                is_covered.extend(members().map(|member| (member, true)));
                classes.insert((modulus.clone(), residue));
            }
        }
    }
    Ok(Some(classes))
}

/// A set of integers, and its complement.
struct Set<'a> {
    inside: &'a [Piece],
    outside: Vec<Piece>,
}

impl Set<'_> {
    fn new<'a>(inside: &'a [Piece], budget: &Budget) -> Halting<Set<'a>> {
        let outside = difference(&Piece::whole(1, budget)?, inside.iter().collect(), budget)?;
        Ok(Set { inside, outside })
    }

    /// A distance from zero beyond which the set is periodic on both sides, and a period.
    fn extent(&self, budget: &Budget) -> Halting<(Int, Int)> {
        let (mut near, mut period) = (Int::ZERO, Int::ONE);
        for piece in self.inside {
            let mut ends = vec![piece.point[0].clone()];
            let mut moduli =
                Vec::from_iter(piece.lattice.directions.iter().map(|step| step[0].clone()));
            for literal in &piece.literals {
                match literal {
                    Literal::Within(_, range) => {
                        ends.extend(range.lower.iter().chain(&range.upper).cloned())
                    }
                    Literal::Indivisible(_, modulus) if !modulus.is_zero() => {
                        moduli.push(modulus.clone())
                    }
                    inequation => ends.push(inequation.form().constant.clone()),
                }
            }
            near = ends
                .iter()
                .fold(near, |near, end| near.max(end.abs() + Int::ONE));
            if piece
                .system
                .region
                .polyhedron
                .bands
                .iter()
                .all(|band| band.range.width().is_none())
            {
                period = moduli
                    .iter()
                    .fold(period, |period, modulus| period.lcm(modulus));
            }
            budget.spend(10 * period.cost())?;
        }
        Ok((near, period))
    }

    fn runs(&self, from: Int, to: Int) -> Runs<'_> {
        Runs {
            inside: Members::new(self.inside, &from),
            outside: Members::new(&self.outside, &from),
            from,
            to,
        }
    }

    /// The periodic set that agrees with this one for a period from some number on.
    fn classes_from(&self, start: &Int, period: &Int, budget: &Budget) -> Halting<Vec<Piece>> {
        let mut all = self.runs(start.clone(), start + period - Int::ONE);
        let mut runs = Vec::new();
        while let Some(run) = all.next(budget)? {
            runs.push(run);
            limits::PIECES.check(runs.len())?;
        }
        classes(&runs, period, budget)
    }

    /// The greatest (`sign` 1) or least number in a range at which the set differs from some classes.
    /// The two must agree far enough that way.
    fn extreme_difference(
        &self,
        classes: &[Piece],
        range: Range,
        sign: i32,
        budget: &Budget,
    ) -> Halting<Option<Int>> {
        let within = Literal::Within(x(), range);
        let union = Union::from_iter(classes.iter().cloned());
        let mut differing = Vec::new();
        for (pieces, is_inside) in [(self.inside, true), (&self.outside[..], false)] {
            for piece in pieces {
                let Some(piece) = piece.and([&within], budget)? else {
                    continue;
                };
                let near = union.near(&piece, budget)?;
                if is_inside {
                    differing.extend(difference(&piece, near, budget)?);
                } else {
                    for class in near {
                        differing.extend(piece.intersection(class, budget)?);
                    }
                }
            }
        }
        Ok(
            match least_point(&differing, &x().times(&(-sign).into()), budget)? {
                Optimum::Empty => None,
                Optimum::At(mut point) => point.pop(),
                Optimum::Unbounded(_) => unreachable!("the sets agree far out"),
            },
        )
    }
}

/// The runs of a set within a range, in order.
struct Runs<'a> {
    inside: Members<'a>,
    outside: Members<'a>,
    from: Int,
    to: Int,
}

impl Runs<'_> {
    fn next(&mut self, budget: &Budget) -> Halting<Option<Run>> {
        let Some(first) = self
            .inside
            .least_from(&self.from, budget)?
            .filter(|first| *first <= self.to)
        else {
            return Ok(None);
        };
        let beyond = &self.to + Int::ONE;
        self.from = self
            .outside
            .least_from(&first, budget)?
            .map_or(beyond.clone(), |next| next.min(beyond));
        Ok(Some(Run {
            first,
            last: &self.from - Int::ONE,
        }))
    }
}

/// The members of a union, in order.
struct Members<'a> {
    pieces: &'a [Piece],
    /// For each piece that is not used up, a number up to which it has been read.
    next: BinaryHeap<Reverse<(Int, usize)>>,
}

impl Members<'_> {
    fn new<'a>(pieces: &'a [Piece], from: &Int) -> Members<'a> {
        Members {
            pieces,
            next: (0..pieces.len())
                .map(|i| Reverse((from - Int::ONE, i)))
                .collect(),
        }
    }

    /// The least member from a number on, which is no less than in earlier calls.
    fn least_from(&mut self, from: &Int, budget: &Budget) -> Halting<Option<Int>> {
        while let Some(Reverse((_, i))) = self
            .next
            .peek()
            .filter(|Reverse((next, _))| next < from)
            .cloned()
        {
            self.next.pop();
            let member = least_member(&self.pieces[i], from, budget)?;
            self.next.extend(member.map(|member| Reverse((member, i))));
        }
        Ok(self.next.peek().map(|Reverse((next, _))| next.clone()))
    }
}

fn least_member(piece: &Piece, from: &Int, budget: &Budget) -> Halting<Option<Int>> {
    let base = &piece.lattice.base[0];
    let Some(step) = piece
        .lattice
        .directions
        .first()
        .map(|direction| &direction[0])
    else {
        return Ok(Some(base.clone()).filter(|only| only >= from));
    };
    let range = piece
        .system
        .region
        .polyhedron
        .bands
        .first()
        .map_or(&Range::ALL, |band| &band.range);
    let mut t = (from - base).div_ceil(step);
    if let Some(lower) = &range.lower {
        t = t.max(lower.clone());
    }
    while range.contains(&t) {
        budget.spend(10 + piece.literals.len())?;
        let member = [base + &t * step];
        if piece
            .literals
            .iter()
            .all(|literal| literal.holds_at(&member))
        {
            return Ok(member.into_iter().next());
        }
        t += Int::ONE;
    }
    Ok(None)
}
