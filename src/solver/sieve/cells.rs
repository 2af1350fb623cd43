//! Listing points: those of a class in a box, and one in each cell that solves an image.
//!
//! A **class** is a canonical lattice of full rank. A **cell** is a class on which each power is
//! constant in the image.

use std::ops::ControlFlow;

use hashbrown::HashMap;

use super::image::Image;
use super::question::Question;
use crate::budget::{Budget, Halting};
use crate::integers::{Form, Int, Lattice, Range, Vector, add_multiple};

/// With no more cells than this, meeting in the middle is not worth planning.
const FEW_CELLS: usize = 300;

/// Hears of a point, and says whether to go on.
pub type Visit<'v> = dyn FnMut(&Vector) -> Halting<ControlFlow<()>> + 'v;

/// Adds multiples of each row in turn. `steps` gives the first and the last for a row.
fn walk(
    point: &Vector,
    rows: &[Vector],
    steps: &dyn Fn(&Vector, usize) -> [Int; 2],
    visit: &mut Visit,
) -> Halting<ControlFlow<()>> {
    let Some((row, rest)) = rows.split_first() else {
        return visit(point);
    };
    let [mut k, last] = steps(point, point.len() - rows.len());
    let mut next = point.clone();
    add_multiple(&mut next, &k, row);
    while k <= last {
        if walk(&next, rest, steps, visit)?.is_break() {
            return Ok(ControlFlow::Break(()));
        }
        add_multiple(&mut next, &Int::ONE, row);
        k += Int::ONE;
    }
    Ok(ControlFlow::Continue(()))
}

/// A bound on how many points a class has in a box; `None` if that is not finite.
pub fn volume(class: &Lattice, bounds: &[Range]) -> Option<Int> {
    let mut sides = class.rows().into_iter().zip(bounds).enumerate();
    sides.try_fold(Int::ONE, |product, (j, (row, range))| {
        Some(product * (range.width()?.div_floor(&row[j]) + Int::ONE))
    })
}

/// Visits the points of a class in a finite box.
pub fn each_in_box(
    class: &Lattice,
    bounds: &[Range],
    visit: &mut Visit,
) -> Halting<ControlFlow<()>> {
    let rows = class.rows();
    let steps = |point: &Vector, j: usize| {
        let (low, high) = bounds[j].ends().expect("the box is finite");
        [
            (low - &point[j]).div_ceil(&rows[j][j]),
            (high - &point[j]).div_floor(&rows[j][j]),
        ]
    };
    walk(&class.base, &rows, &steps, visit)
}

/// The cosets of one lattice of full rank in another.
struct Cosets {
    rows: Vec<Vector>,
    sides: Vector,
}

impl Cosets {
    /// Both are canonical.
    fn new(large: &Lattice, small: &Lattice) -> Cosets {
        let rows = large.rows();
        let sides = small.rows().into_iter().zip(&rows).enumerate();
        Cosets {
            sides: sides
                .map(|(j, (cell_row, row))| cell_row[j].div_floor(&row[j]))
                .collect(),
            rows,
        }
    }

    fn count(&self) -> Int {
        self.sides
            .iter()
            .fold(Int::ONE, |product, side| product * side)
    }

    fn each(&self, base: &Vector, visit: &mut Visit) -> Halting<ControlFlow<()>> {
        walk(
            base,
            &self.rows,
            &|_, j| [Int::ZERO, &self.sides[j] - Int::ONE],
            visit,
        )
    }
}

/// A way to list the cells of a class that solve an image. The first equation is cut in two. Some
/// steps change only its left part and some only its right, and those two meet in the middle.
pub struct Cells {
    /// The directions of each cell.
    pub cell: Lattice,
    cut: usize,
    outer: Cosets,
    sides: [Cosets; 2],
}

/// The directions along which some powers are constant in the image.
fn keeping(
    lattice: &Lattice,
    powers: impl Iterator<Item = usize>,
    question: &Question,
    image: &Image,
    budget: &Budget,
) -> Halting<Lattice> {
    let mut part = Lattice::new(vec![Int::ZERO; question.rank()], lattice.rows());
    for i in powers.filter(|&i| !image.periods[i].is_zero()) {
        let form = &question.powers[i].exponent;
        let linear: Form = form.plus(&-&form.constant);
        part = part
            .restrict(&linear, &image.periods[i], budget)?
            .expect("zero is there");
    }
    part.canonical(budget)
}

impl Cells {
    /// The way that looks at the fewest points. The image must have its periods.
    pub fn plan(
        class: &Lattice,
        question: &Question,
        image: &Image,
        budget: &Budget,
    ) -> Halting<Cells> {
        let all = question.powers.len();
        let first = question.equations[0].end;
        let cell = keeping(class, 0..all, question, image, budget)?;
        let mut best = Cells {
            cut: 0,
            outer: Cosets::new(class, &cell),
            sides: [(); 2].map(|()| Cosets::new(&cell, &cell)),
            cell: cell.clone(),
        };
        for cut in (1..first).filter(|&i| !image.periods[i].is_zero()) {
            if best.cost() <= FEW_CELLS {
                break;
            }
            let left = keeping(class, cut..first, question, image, budget)?;
            let right = keeping(class, (0..cut).chain(first..all), question, image, budget)?;
            let left = keeping(&left, first..all, question, image, budget)?;
            let other = Cells {
                cut,
                outer: Cosets::new(class, &left.hull(&right, budget)?),
                sides: [Cosets::new(&left, &cell), Cosets::new(&right, &cell)],
                cell: cell.clone(),
            };
            if other.cost() < best.cost() {
                best = other;
            }
        }
        Ok(best)
    }

    /// How many points it looks at.
    pub fn cost(&self) -> usize {
        (self.outer.count() * (self.sides[0].count() + self.sides[1].count() - Int::ONE)).to_size()
    }

    /// Visits a point of each cell that solves the image.
    pub fn each(
        &self,
        class: &Lattice,
        question: &Question,
        image: &Image,
        budget: &Budget,
        visit: &mut Visit,
    ) -> Halting<ControlFlow<()>> {
        let mut if_solved = |point: &Vector| match image.holds_at(question, point, budget)? {
            true => visit(point),
            false => Ok(ControlFlow::Continue(())),
        };
        if self.cut == 0 {
            return self.outer.each(&class.base, &mut if_solved);
        }
        self.outer.each(&class.base, &mut |base| {
            let mut table: HashMap<Vec<u64>, Vec<Vector>> = HashMap::new();
            let _ = self.sides[0].each(base, &mut |point| {
                budget.spend(30)?;
                let row = image.row(question, 0..self.cut, (point, 1), budget)?;
                table.entry(row).or_default().push(point.clone());
                Ok(ControlFlow::Continue(()))
            })?;
            self.sides[1].each(base, &mut |point| {
                let row = image.row(
                    question,
                    (self.cut..question.equations[0].end).rev(),
                    (point, -1),
                    budget,
                )?;
                for other in table.get(&row).into_iter().flatten() {
                    let sum = point
                        .iter()
                        .zip(other)
                        .zip(base)
                        .map(|((a, b), start)| a + b - start);
                    if if_solved(&sum.collect())?.is_break() {
                        return Ok(ControlFlow::Break(()));
                    }
                }
                Ok(ControlFlow::Continue(()))
            })
        })
    }
}
