//! Brink and Howlett's small roots: those that simple roots reach by reflections in walls that they
//! cross.
//!
//! There are finitely many, and their table is the exchange condition. Carry a new letter's root
//! back along a reduced word: it meets the letter that it cancels, or it stops being small.

use std::collections::{BTreeMap, VecDeque};

use super::cosines::{Cosines, Interval, TWO, WallPosition};
use super::diagram::Diagram;
use crate::budget::{Budget, Halting};
use crate::limits;
use crate::words::{ScanState, ScanStep};

/// What each generator does to each small root. The first roots are the simple ones.
pub struct SmallRoots {
    count: usize,
    /// The table, generator by generator. A walk knows its letters before its roots, so each step
    /// then waits for one load and for no multiplication.
    columns: Vec<Box<[u32]>>,
}

const NEGATIVE: u32 = u32::MAX;
const LARGE: u32 = u32::MAX - 1;
const UNSET: u32 = u32::MAX - 2;

struct Builder<'a> {
    diagram: &'a Diagram,
    cosines: Cosines,
    /// `B` of each two simple roots.
    gram: Vec<i128>,
    rank: usize,
    /// For each root and generator, a root's number or one of the three marks.
    table: Vec<u32>,
    /// The roots whose higher neighbours are still to be made, each with its `B` against the simple
    /// roots.
    open: VecDeque<(usize, Vec<Interval>)>,
    budget: &'a Budget,
}

impl SmallRoots {
    /// Finds them in the order of their depth.
    pub fn new(diagram: &Diagram, budget: &Budget) -> Halting<SmallRoots> {
        let rank = diagram.rank();
        let cosines = Cosines::new(&diagram.orders(), budget)?;
        let of_order: BTreeMap<u32, i128> = diagram
            .orders()
            .into_iter()
            .map(|m| (m, -cosines.twice_cosine(1, m)))
            .collect();
        let entry = |i: usize| {
            diagram
                .bond(i / rank, i % rank)
                .map_or(-TWO, |m| of_order[&m])
        };
        let gram = (0..rank * rank).map(entry).collect();
        let mut builder = Builder {
            diagram,
            cosines,
            gram,
            rank,
            table: Vec::new(),
            open: VecDeque::new(),
            budget,
        };
        for s in 0..rank {
            let products = builder.gram[s * rank..][..rank]
                .iter()
                .map(|&centre| Interval { centre, error: 1 });
            builder.add(products.collect(), s)?;
        }
        while let Some((root, products)) = builder.open.pop_front() {
            builder.raise(root, &products)?;
        }
        debug_assert!(!builder.table.contains(&UNSET));
        let column = |s| builder.table.chunks(rank).map(|row| row[s]).collect();
        Ok(SmallRoots {
            count: builder.count(),
            columns: (0..rank).map(column).collect(),
        })
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.count
    }

    /// The image of a root under a generator.
    #[inline]
    pub fn reflect(&self, root: ScanState, s: usize) -> ScanStep {
        match self.columns[s][root.0 as usize] {
            NEGATIVE => ScanStep::Hit,
            LARGE => ScanStep::Clear,
            image => ScanStep::On(ScanState(image)),
        }
    }
}
impl Builder<'_> {
    fn count(&self) -> usize {
        self.table.len() / self.rank.max(1)
    }

    fn link(&mut self, root: usize, s: usize, image: usize) {
        self.table[root * self.rank + s] = image as u32;
        self.table[image * self.rank + s] = root as u32;
    }

    /// Enters a new root, which `s` lowers or is the reflection of. Gives the other generators that
    /// lower it.
    fn add(&mut self, mut products: Vec<Interval>, s: usize) -> Halting<Vec<usize>> {
        let root = self.count();
        self.budget.spend(20 + 3 * products.len())?;
        limits::SMALL_ROOTS.check(self.table.len() + products.len())?;
        let mut lowering = Vec::new();
        for (t, product) in products.iter_mut().enumerate() {
            let entry = if root == t {
                NEGATIVE
            } else if let WallPosition::Crossing(centre) =
                self.cosines.meeting(*product).ok_or(limits::SMALL_ROOTS)?
            {
                *product = Interval { centre, error: 1 };
                lowering.extend((centre > 0 && t != s).then_some(t));
                if centre == 0 { root as u32 } else { UNSET }
            } else {
                LARGE
            };
            self.table.push(entry);
        }
        self.open.push_back((root, products));
        Ok(lowering)
    }

    /// Makes each neighbour above a root that is not there yet.
    fn raise(&mut self, root: usize, products: &[Interval]) -> Halting<()> {
        let rank = self.rank;
        for s in 0..rank {
            if self.table[root * rank + s] != UNSET {
                continue;
            }
            let reflected = products
                .iter()
                .zip(&self.gram[s * rank..])
                .map(|(with_root, &bond)| with_root.minus_product(products[s].centre, bond));
            let new = self.count();
            let lowering = self.add(reflected.collect(), s)?;
            self.link(root, s, new);
            for t in lowering {
                let other = self.other_way_down(root, [t, s])?;
                self.link(other, t, new);
            }
        }
        Ok(())
    }

    /// `t s α`, where both `s` and `t` lower `s α`. It lies across the orbit of their dihedral
    /// group, all of which is lower and so is known. That tells equal roots without comparing any
    /// numbers.
    fn other_way_down(&self, mut root: usize, [t, s]: [usize; 2]) -> Halting<usize> {
        let order = self
            .diagram
            .bond(s, t)
            .expect("only a finite group lowers a root in two ways") as usize;
        self.budget.spend(order)?;
        let mut letters = [t, s].into_iter().cycle();
        for steps in 0..2 * order - 2 {
            let letter = letters.next().expect("they go on");
            root = match self.table[root * self.rank + letter] {
                // These are the dihedral group's own roots. The other side starts at the other
                // simple one.
                NEGATIVE => {
                    let other = s + t - letter;
                    let climb =
                        |root: usize, letter: usize| self.table[root * self.rank + letter] as usize;
                    return Ok([letter, other]
                        .into_iter()
                        .cycle()
                        .take(steps)
                        .fold(other, climb));
                }
                image => image as usize,
            };
        }
        Ok(root)
    }
}
