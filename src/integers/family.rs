//! A lattice inside a region, parametrised for people to read.

use super::counting::count::{count, is_bounded, list};
use super::form::Congruence;
use super::form::{Form, Unknown};
use super::int::Int;
use super::lattice::Lattice;
use super::lll::ReducedBasis;
use super::matrix::{Vector, add_multiple, eliminate, leading_column, negated};
use super::points::find::integer_point;
use super::polyhedron::{Band, Polyhedron};
use super::range::Range;
use super::region::Region;
use crate::budget::{Budget, Halting};
use crate::effort;

/// A family of several parameters is listed if it has at most this many points, which is about
/// where a list stops being plainer than conditions.
const FEW: usize = 12;

/// The points of a lattice whose parameters meet some conditions.
pub struct Family {
    /// [`Family::new`] puts its base in the region.
    pub lattice: Lattice,
    /// What the region asks of the parameters, which are the coefficients of the directions.
    pub conditions: Vec<Band>,
    /// The forms in the parameters that must not be zero.
    pub excluded: Vec<Form>,
    /// The congruences in the parameters that must fail. The base may meet one.
    pub avoided: Vec<Congruence>,
    /// Its points in the region, if they are so few that a list is plainer than conditions.
    pub few_points: Option<Vec<Vector>>,
}

impl Family {
    /// `None` if the lattice misses the region.
    pub fn new(lattice: &Lattice, region: &Region, budget: &Budget) -> Halting<Option<Family>> {
        let Some(base) = region.small_point(lattice, budget)? else {
            return Ok(None);
        };
        let rows = match unknowns_as_parameters(lattice, budget)? {
            Some(rows) => rows,
            None => {
                let reduced = budget.attempt(effort::SHORT, || {
                    ReducedBasis::new(lattice.rows(), base.len(), budget)
                })?;
                reduced.map_or_else(|| lattice.rows(), |basis| basis.rows)
            }
        };
        let forwards = |row: Vector| match leading_column(&row) {
            Some(column) if row[column].is_negative() && !row.iter().any(Int::is_positive) => {
                negated(&row)
            }
            _ => row,
        };
        let mut lattice = Lattice::new(base, rows.into_iter().map(forwards));
        start_at_bounds(&mut lattice, region);
        Family::with_parameters(lattice, region, budget).map(Some)
    }

    /// The family whose parameters are the lattice's coordinates. The lattice must meet the region.
    pub fn with_parameters(lattice: Lattice, region: &Region, budget: &Budget) -> Halting<Family> {
        let mut inner = region
            .pull_back(&lattice)
            .expect("the lattice meets the region");
        budget.attempt(effort::SHORT, || {
            drop_redundant(&mut inner.polyhedron, budget)
        })?;
        budget.attempt(effort::SHORT, || drop_missed(&mut inner, budget))?;
        inner
            .polyhedron
            .bands
            .sort_by_key(|band| (band.form.terms().len(), band.form.clone()));
        let few_points = budget
            .attempt(effort::SHORT, || few_points(&lattice, &inner, budget))?
            .flatten();
        Ok(Family {
            lattice,
            conditions: inner.polyhedron.bands,
            excluded: inner.excluded,
            avoided: Vec::new(),
            few_points,
        })
    }
}

fn few_points(lattice: &Lattice, inner: &Region, budget: &Budget) -> Halting<Option<Vec<Vector>>> {
    let polyhedron = &inner.polyhedron;
    let most = if polyhedron.dimension > 1 || !inner.excluded.is_empty() {
        FEW
    } else {
        1
    };
    if !is_bounded(polyhedron, budget)? || count(polyhedron, budget)? > most.into() {
        return Ok(None);
    }
    let allowed = list(polyhedron, budget)?
        .into_iter()
        .filter(|t| inner.contains(t));
    let mut points: Vec<Vector> = allowed.map(|t| lattice.point(&t)).collect();
    points.sort();
    Ok(Some(points))
}

/// Drops each excluded hyperplane that the polyhedron has no point on.
fn drop_missed(region: &mut Region, budget: &Budget) -> Halting<()> {
    for i in (0..region.excluded.len()).rev() {
        let on_it = region
            .polyhedron
            .with(&region.excluded[i], Range::exactly(Int::ZERO));
        if on_it
            .map_or(Ok(None), |on_it| integer_point(&on_it, budget))?
            .is_none()
        {
            region.excluded.remove(i);
        }
    }
    Ok(())
}

/// A basis in which each parameter is, up to a multiple, one of the unknowns. Of the bases tried,
/// it is the one with the fewest negative entries, since those lead to further conditions.
fn unknowns_as_parameters(lattice: &Lattice, budget: &Budget) -> Halting<Option<Vec<Vector>>> {
    let mut bases = Vec::new();
    for backwards in [false, true] {
        let mut columns: Vec<usize> = (0..lattice.base.len()).collect();
        if backwards {
            columns.reverse();
        }
        bases.extend(diagonal_basis(lattice.rows(), &columns, budget)?);
    }
    Ok(bases
        .into_iter()
        .min_by_key(|rows| rows.iter().flatten().filter(|a| a.is_negative()).count()))
}

fn diagonal_basis(
    mut rest: Vec<Vector>,
    columns: &[usize],
    budget: &Budget,
) -> Halting<Option<Vec<Vector>>> {
    let mut done: Vec<(usize, Vector)> = Vec::new();
    while !rest.is_empty() {
        budget.spend(columns.len() * (rest.len() + done.len()))?;
        let steps = columns
            .iter()
            .map(|&c| (Int::gcd_of(rest.iter().map(|row| &row[c])), c));
        let clean = steps.filter(|(step, c)| {
            !step.is_zero() && done.iter().all(|(_, row)| step.divides(&row[*c]))
        });
        let Some((_, column)) = clean.min_by_key(|(step, _)| step.clone()) else {
            return Ok(None);
        };
        let pivot = eliminate(&mut rest, column, budget)?.expect("the column is not zero");
        for (_, row) in &mut done {
            let k = -row[column].div_floor(&pivot[column]);
            add_multiple(row, &k, &pivot);
        }
        done.push((column, pivot));
    }
    done.sort();
    Ok(Some(done.into_iter().map(|(_, row)| row).collect()))
}

/// Turns and shifts each parameter that has a bound of its own so that it starts at zero.
fn start_at_bounds(lattice: &mut Lattice, region: &Region) {
    let inner = region
        .pull_back(lattice)
        .expect("the base is in the region");
    for i in 0..lattice.dimension() {
        let mut range = inner.polyhedron.evident_range(&Form::unknown(Unknown(i)));
        if range.lower.is_none() && range.upper.is_some() {
            lattice.directions[i] = negated(&lattice.directions[i]).into();
            range = range.image(&-Int::ONE, &Int::ZERO);
        }
        let mut base = lattice.base.clone();
        add_multiple(
            &mut base,
            &range.lower.unwrap_or_default(),
            &lattice.directions[i],
        );
        if region.contains(&base) {
            lattice.base = base;
        }
    }
}

/// Drops each bound that the others imply, the most involved first. A plain `k >= 0` is kept.
fn drop_redundant(polyhedron: &mut Polyhedron, budget: &Budget) -> Halting<()> {
    polyhedron.bands.sort_by_key(|band| band.form.terms().len());
    for i in (0..polyhedron.bands.len()).rev() {
        for sign in [1, -1] {
            let Some(end) = polyhedron.bands[i].range.end(sign) else {
                continue;
            };
            if sign < 0 && end.is_zero() && polyhedron.bands[i].form.terms().len() == 1 {
                continue;
            }
            let mut beyond = polyhedron.clone();
            beyond.bands[i].range = if sign > 0 {
                Range::at_least(end + Int::ONE)
            } else {
                Range::at_most(end - Int::ONE)
            };
            budget.spend(10 * beyond.bands.len())?;
            if integer_point(&beyond, budget)?.is_none() {
                let range = &mut polyhedron.bands[i].range;
                *range = range.clone().without_end(sign);
                if *range == Range::ALL {
                    polyhedron.bands.remove(i);
                    break;
                }
            }
        }
    }
    Ok(())
}
