//! What cancels in a product `u v`: the **ladder** along which `u^-1` and `v` stay close.
//!
//! The two words need not share a letter there. So both are read at once, and the state is their
//! difference. Each is parsed by its neighbourhoods alone, and the one decides the other but for
//! finitely many choices. Their symbols therefore meet in few ways.

use hashbrown::DefaultHashBuilder;
use indexmap::IndexSet;

use super::reading::Reader;
use crate::budget::Halting;
use crate::integers::Int;
use crate::words::Letter;
use crate::words::strings::grammar::Text;
use crate::words::strings::scan::{Machine, Scan, Scanned, Scans, scan};

/// The stretches of ladders that have been read.
pub struct Ladders {
    /// A ladder ends at a longer difference.
    widest: usize,
    differences: IndexSet<Vec<Letter>, DefaultHashBuilder>,
    known: Scans<RailSegment, usize, Int>,
}

/// So many letters of two rails. The first is read backwards.
#[derive(Clone, PartialEq, Eq, Hash)]
struct RailSegment {
    rails: [Rail; 2],
    length: Int,
}

/// Copies of a symbol, from some letters into the first of them.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Rail {
    symbol: Text,
    skipped: Int,
}

/// Its state numbers a difference, and its output counts the letters of each rail.
struct Climber<'r, 'a> {
    reader: &'r mut Reader<'a>,
    differences: &'r mut IndexSet<Vec<Letter>, DefaultHashBuilder>,
    widest: usize,
}

impl Ladders {
    /// For ladders up to this width.
    pub fn new(widest: usize) -> Ladders {
        Ladders {
            widest,
            differences: IndexSet::from_iter([Vec::new()]),
            known: Scans::new(),
        }
    }

    /// The length of the ladder between two words that are not empty, and a short word for the
    /// product of so many letters from each.
    pub fn climb(&mut self, words: [Text; 2], reader: &mut Reader) -> Halting<(Int, Vec<Letter>)> {
        let [u, v] = words.map(|text| reader.strings.length(text));
        let whole = RailSegment {
            rails: words.map(|symbol| Rail {
                symbol,
                skipped: Int::ZERO,
            }),
            length: u.min(v).clone(),
        };
        let mut climber = Climber {
            reader,
            differences: &mut self.differences,
            widest: self.widest,
        };
        let Scan { state, output, .. } = scan(&mut climber, (whole, 0), &mut self.known)?;
        Ok((output, self.differences[state].clone()))
    }
}

impl Machine for Climber<'_, '_> {
    type Piece = RailSegment;
    type State = usize;
    type Output = Int;

    /// The rail with the longer symbol is cut: between its copies, or by its rule.
    fn parts(&mut self, RailSegment { rails, length }: &RailSegment) -> Halting<Vec<RailSegment>> {
        let strings = &self.reader.strings;
        let sizes = rails.each_ref().map(|rail| strings.length(rail.symbol));
        let side = usize::from(sizes[1] > sizes[0]);
        let (Rail { symbol, skipped }, other) = (&rails[side], &rails[1 - side]);
        self.reader.budget.spend(8 * strings.step_cost(*symbol))?;
        let end = skipped + length;
        let mut cuts = Vec::new();
        if end > *sizes[side] {
            let half = end.div_ceil(sizes[side]).div_floor(&2.into()) * sizes[side];
            cuts.extend([(*symbol, half), (*symbol, end.clone())]);
        } else if side == 0 {
            cuts.extend(strings.rule(*symbol).rev());
        } else {
            cuts.extend(strings.rule(*symbol));
        }
        let mut parts = Vec::new();
        let mut start = Int::ZERO;
        for (part, letters) in cuts {
            let next = &start + letters;
            let (from, to) = ((&start).max(skipped), (&next).min(&end));
            if from < to {
                let moved = &other.skipped + from - skipped;
                let mut rails = [
                    Rail {
                        symbol: part,
                        skipped: (from - &start).modulo(strings.length(part)),
                    },
                    Rail {
                        symbol: other.symbol,
                        skipped: moved.modulo(sizes[1 - side]),
                    },
                ];
                rails.swap(0, side);
                parts.push(RailSegment {
                    rails,
                    length: to - from,
                });
            }
            start = next;
        }
        Ok(parts)
    }

    fn letter(&mut self, stretch: &RailSegment, state: usize) -> Halting<Scanned<Self>> {
        let [x, y] = stretch
            .rails
            .each_ref()
            .map(|rail| self.reader.strings.first(rail.symbol));
        let word = [x.as_slice(), &self.differences[state], y.as_slice()].concat();
        let difference = self.reader.acceptor.least(&word)?;
        Ok(Scan {
            has_stopped: difference.len() > self.widest,
            state: self.differences.insert_full(difference).0,
            output: Int::ONE,
        })
    }

    fn write(&mut self, length: &mut Int, more: &Int) -> Halting<()> {
        *length += more;
        self.reader.budget.spend(10 + more.cost())
    }
}
