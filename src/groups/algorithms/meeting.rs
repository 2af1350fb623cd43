//! Two searches for a word, which start from the two ends and take the smallest points first.

use std::collections::BTreeMap;
use std::hash::Hash;

use hashbrown::HashMap;

use crate::budget::Halting;
use crate::words::Word;

/// The most points that a search by hashes meets: some hundreds of megabytes.
const MOST_MET: usize = 1_000_000;

/// How some words, the steps, move points.
pub trait Action {
    /// What is moved.
    type Point: Clone;
    /// What tells points apart.
    type Key: Eq + Hash;
    /// Whether keys are equal exactly if points are. Then an orbit that ends shows that there is no word.
    const HAS_EXACT_KEYS: bool;

    /// The number of steps.
    fn steps(&self) -> usize;

    /// The word of a step.
    fn word(&self, step: usize) -> Word;

    /// The image of a point.
    fn moved(&mut self, point: &Self::Point, step: usize) -> Halting<Self::Point>;

    /// The key and the size of a point.
    fn measure(&mut self, point: &Self::Point) -> Halting<(Self::Key, u64)>;
}

/// It can pause at any time.
pub struct BidirectionalSearch<A: Action> {
    action: A,
    /// For each point that was met, the one before it and the step between them.
    ways: Vec<Option<[usize; 2]>>,
    sides: [Side<A>; 2],
    /// Pairs of points that have met, and are yet to be checked.
    meetings: Vec<[usize; 2]>,
}

struct Side<A: Action> {
    met: HashMap<A::Key, usize>,
    /// By size and number.
    open: BTreeMap<(u64, usize), A::Point>,
}

impl<A: Action> BidirectionalSearch<A> {
    /// The search for a product of steps that carries the first point to the second.
    pub fn new(action: A, ends: [A::Point; 2]) -> Halting<Self> {
        let mut search = BidirectionalSearch {
            action,
            ways: Vec::new(),
            sides: [(); 2].map(|()| Side {
                met: HashMap::new(),
                open: BTreeMap::new(),
            }),
            meetings: Vec::new(),
        };
        for (side, end) in ends.into_iter().enumerate() {
            search.meet(side, end, None)?;
        }
        Ok(search)
    }

    /// The first word that passes the check, unless there is no more to try.
    pub fn find(&mut self, mut check: impl FnMut(&Word) -> Halting<bool>) -> Halting<Option<Word>> {
        while A::HAS_EXACT_KEYS || self.ways.len() < MOST_MET {
            if let Some(&[first, second]) = self.meetings.last() {
                let word = self.way(first).times(&self.way(second).inverse());
                if check(&word)? {
                    return Ok(Some(word));
                }
                self.meetings.pop();
                continue;
            }
            let busy = (0..2).filter(|&side| !self.sides[side].open.is_empty());
            let is_refuted = A::HAS_EXACT_KEYS && busy.clone().count() < 2;
            let side = busy.min_by_key(|&side| self.sides[side].met.len());
            let Some(side) = side.filter(|_| !is_refuted) else {
                break;
            };
            let (&place, point) = self.sides[side]
                .open
                .first_key_value()
                .expect("it is not empty");
            let point = point.clone();
            for step in 0..self.action.steps() {
                let next = self.action.moved(&point, step)?;
                self.meet(side, next, Some([place.1, step]))?;
            }
            self.sides[side].open.remove(&place);
        }
        Ok(None)
    }

    fn meet(&mut self, side: usize, point: A::Point, way: Option<[usize; 2]>) -> Halting<()> {
        let ((key, size), number) = (self.action.measure(&point)?, self.ways.len());
        let partner = self.sides[1 - side].met.get(&key).copied();
        if self.sides[side].met.try_insert(key, number).is_ok() {
            self.ways.push(way);
            self.sides[side].open.insert((size, number), point);
            self.meetings.extend(partner.map(|partner| {
                if side == 0 {
                    [number, partner]
                } else {
                    [partner, number]
                }
            }));
        }
        Ok(())
    }

    /// The product of the steps on the way to a point.
    fn way(&self, number: usize) -> Word {
        let back = std::iter::successors(self.ways[number], |&[before, _]| self.ways[before]);
        let words = Vec::from_iter(back.map(|[_, step]| self.action.word(step)));
        Word::product(words.into_iter().rev())
    }
}
