//! The cover of a Coxeter group by its walls, after Haglund and Wise. `docs/paper.md` has the
//! proof.
//!
//! A sheet is a matrix of the reflection representation modulo a number. A move's label is the root
//! of the wall that it crosses, modulo that number, and the opposite root is the inverse letter.
//! Two letters commute if their `B` is one that crossing walls have.
//!
//! Invariant: the label of a geodesic is reduced, so its length is the Coxeter length.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexSet;

use super::reflections::Reflections;
use super::roots::SmallRoots;
use super::system::{CoxeterSystem, LARGE_PRIMES};
use super::types::CoxeterType;
use crate::budget::{Budget, Halting};
use crate::groups::covers::labels::{Address, Commutation, Labels};
use crate::groups::covers::sheet::{Move, Moves, Sheet};
use crate::integers::Residues;
use crate::limits;
use crate::words::{Letter, ScanState, ScanStep, Word};

/// Which walls get the same letter. The diagram is connected.
#[derive(Clone, Copy, PartialEq)]
enum Geometry {
    /// The sheets are the elements, and no letters are needed.
    Finite,
    /// The sheets are the linear parts. Parallel walls share a letter, and all letters commute.
    Affine,
    Other,
}

/// The letters' roots, and the rule by which they commute.
struct WallLetters {
    reflections: Reflections,
    /// The values of `B` at which letters commute; `None` if they all do.
    crossing: Option<HashSet<u64>>,
    /// For each letter its root, and the root's `B` against the simple ones.
    roots: RefCell<Vec<[Box<[u64]>; 2]>>,
}

/// The moves of one such cover.
pub struct Walls {
    system: Rc<CoxeterSystem>,
    geometry: Geometry,
    letters: Rc<WallLetters>,
    address: Address,
    sheets: IndexSet<Residues, DefaultHashBuilder>,
    /// The label for each root that has been met.
    labels: HashMap<Box<[u64]>, Word>,
    matrices: HashMap<Word, [Residues; 2]>,
}

impl Commutation for WallLetters {
    fn commute(&self, a: usize, b: usize) -> bool {
        let roots = self.roots.borrow();
        self.crossing.as_ref().is_none_or(|values| {
            values.contains(&self.reflections.ring.dot(&roots[a][0], &roots[b][1]))
        })
    }
}

/// The values of `B` between crossing walls, if no walls that lie apart in the table have one of
/// them or -2.
fn crossing_values(
    roots: &SmallRoots,
    reflections: &Reflections,
    rank: usize,
    budget: &Budget,
) -> Halting<Option<HashSet<u64>>> {
    let mut crossing = HashSet::new();
    let mut apart: HashSet<u64> = HashSet::from([2]);
    let mut open: VecDeque<Vec<u64>> = (0..rank)
        .map(|s| reflections.ring.column(&reflections.gram, s).to_vec())
        .collect();
    let mut made = rank;
    for root in 0..roots.count() {
        let products = open
            .pop_front()
            .expect("each root is made from an earlier one");
        budget.spend(6 * rank)?;
        for (s, &product) in products.iter().enumerate() {
            let opposite = reflections.ring.negated(product);
            let clashes = match roots.reflect(ScanState(root as u32), s) {
                ScanStep::Hit => false,
                ScanStep::Clear => {
                    apart.insert(opposite);
                    product == 2 || crossing.contains(&opposite)
                }
                ScanStep::On(image) => {
                    if image.0 as usize == made {
                        let mut reflected = products.clone();
                        reflections.ring.subtract(
                            &mut reflected,
                            product,
                            reflections.ring.column(&reflections.gram, s),
                        );
                        open.push_back(reflected);
                        made += 1;
                    }
                    crossing.extend([product, opposite]);
                    apart.contains(&product) || apart.contains(&opposite)
                }
            };
            if clashes {
                return Ok(None);
            }
        }
    }
    Ok((reflections.ring.negated(2) != 2).then_some(crossing))
}

impl WallLetters {
    /// The letters at one of the least moduli that serve, by its rank among them.
    fn new(
        system: &CoxeterSystem,
        geometry: Geometry,
        choice: usize,
        budget: &Budget,
    ) -> Halting<WallLetters> {
        let letters = |reflections, crossing| WallLetters {
            reflections,
            crossing,
            roots: RefCell::default(),
        };
        if geometry != Geometry::Other {
            let first = Reflections::at_primes(LARGE_PRIMES, &system.diagram, budget).next();
            return Ok(letters(first.expect("the moduli end in a limit")?, None));
        }
        let mut passed = 0;
        for reflections in Reflections::at_moduli(3, &system.diagram, budget) {
            let reflections = reflections?;
            if let Some(crossing) =
                crossing_values(&system.roots, &reflections, system.diagram.rank(), budget)?
            {
                if passed == choice {
                    return Ok(letters(reflections, Some(crossing)));
                }
                passed += 1;
            }
        }
        unreachable!("the moduli end in a limit")
    }
}

impl Walls {
    /// Sheets are numbered as they are met, and the limit on sheets keeps the numbers below this.
    pub const NUMBERS: u64 = 1 << 32;

    /// The cover of a system with a connected diagram, with no sheet but the first so far.
    pub fn new(
        system: Rc<CoxeterSystem>,
        address: &Address,
        labels: &mut Labels,
    ) -> Halting<Walls> {
        let geometry = match CoxeterType::of(&system.diagram) {
            Some(coxeter_type) if coxeter_type.is_affine => Geometry::Affine,
            Some(_) => Geometry::Finite,
            None => Geometry::Other,
        };
        let letters = Rc::new(WallLetters::new(
            &system,
            geometry,
            labels.choice,
            labels.budget,
        )?);
        // Multiplying by the Gram matrix forgets the translations, and tells roots only by their
        // direction.
        let first = if geometry == Geometry::Affine {
            letters.reflections.gram.clone()
        } else {
            letters.reflections.ring.one()
        };
        Ok(Walls {
            system,
            geometry,
            letters,
            address: address.clone(),
            sheets: IndexSet::from_iter([first]),
            labels: HashMap::new(),
            matrices: HashMap::new(),
        })
    }

    fn sheet(&mut self, matrix: Residues) -> Halting<Sheet> {
        let (number, _) = self.sheets.insert_full(matrix);
        limits::SHEETS.check(number + 1)?;
        Ok(Sheet(number.into()))
    }

    fn label(&mut self, root: Box<[u64]>, labels: &mut Labels) -> Halting<Word> {
        if self.geometry == Geometry::Finite {
            return Ok(Word::empty());
        }
        if let Some(known) = self.labels.get(&root) {
            return Ok(known.clone());
        }
        let reflections = &self.letters.reflections;
        let number = self.letters.roots.borrow().len();
        let letter = labels.fresh_by_rule(&self.address, self.letters.clone(), number)?;
        let products = (0..root.len())
            .map(|s| {
                reflections
                    .ring
                    .dot(&root, reflections.ring.column(&reflections.gram, s))
            })
            .collect();
        self.labels.insert(
            root.iter().map(|&a| reflections.ring.negated(a)).collect(),
            letter.inverse(),
        );
        self.labels.insert(root.clone(), letter.clone());
        self.letters.roots.borrow_mut().push([root, products]);
        Ok(letter)
    }
}

impl Moves for Walls {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        let s = self.system.node(letter.generator());
        let mut matrix = self.sheets[sheet.index()].clone();
        let root = self.letters.reflections.ring.column(&matrix, s).into();
        labels
            .budget
            .spend(30 + self.system.diagram.rank().pow(2) / 4)?;
        self.letters
            .reflections
            .reflect(&mut matrix, s, labels.budget)?;
        Ok(Move {
            label: self.label(root, labels)?,
            to: self.sheet(matrix)?,
        })
    }

    fn leap(&mut self, sheet: &Sheet, word: &Word, labels: &mut Labels) -> Halting<Option<Sheet>> {
        let reflections = &self.letters.reflections;
        let matrix = reflections.evaluate(
            word,
            &|g| self.system.node(g),
            &mut self.matrices,
            labels.budget,
        )?;
        labels.budget.spend(30)?;
        let product =
            reflections
                .ring
                .product(&self.sheets[sheet.index()], matrix, labels.budget)?;
        self.sheet(product).map(Some)
    }

    fn anchor(&mut self, _: &Sheet) -> Word {
        Word::empty()
    }
}
