//! Concatenation, which remembers how two symbols were joined.
//!
//! The first rounds of a concatenation see only the last symbol of the left string and the first of
//! the right one, at some level. The rules of a program that comes from a substitution meet in the
//! same few ways, so each rule then costs a few rounds, and not one for each level.

use super::grammar::{Fringe, Seam, Side, Strings, Text};
use super::rounds::ROOT;
use crate::budget::{Budget, Halting};

/// Seams are remembered at levels this far apart. Closer ones would save rounds where a seam
/// recurs, and cost memory where none does.
const SPACING: u32 = 32;

/// Two symbols that meet at the seam, with the lengths of the fringes outside them.
struct SymbolPair {
    symbols: (Text, Text),
    left: usize,
    right: usize,
}

impl Strings {
    /// One string after the other. Neither may be empty.
    pub(super) fn concat(&mut self, left: Text, right: Text, budget: &Budget) -> Halting<Text> {
        let mut seam = Seam {
            left: vec![(left.once(), ROOT)],
            right: vec![(right.once(), ROOT)],
            ..Seam::default()
        };
        let unknown = self.descend(&mut seam, budget)?;
        let mut sequence = Vec::new();
        for meeting in unknown.into_iter().rev() {
            // While something is left of both symbols, a round looks at nothing outside them.
            while seam.left.len() > meeting.left && seam.right.len() > meeting.right {
                self.next_round(&mut seam, &mut sequence, budget)?;
            }
            let inside = Seam {
                left: seam.left[meeting.left..].to_vec(),
                middle: seam.middle.clone(),
                right: seam.right[meeting.right..].to_vec(),
                round: seam.round,
            };
            self.seams.insert(meeting.symbols, inside);
        }
        self.parse(seam, budget)
    }

    /// Opens both strings towards the seam, down to two symbols that have been joined before, and
    /// takes over the rounds made then. Gives the meetings on the way that are worth remembering.
    fn descend(&mut self, seam: &mut Seam, budget: &Budget) -> Halting<Vec<SymbolPair>> {
        let mut unknown = Vec::new();
        let level = |strings: &Strings, text: Text| strings.symbol(text).level;
        let lower = level(self, nearest(&seam.left)).min(level(self, nearest(&seam.right)));
        for band in (1..=lower / SPACING).rev() {
            budget.spend(SPACING as usize)?;
            let most = band * SPACING;
            let symbols = (
                self.open_to(&mut seam.left, Side::Left, most),
                self.open_to(&mut seam.right, Side::Right, most),
            );
            if let Some(known) = self.seams.get(&symbols) {
                seam.left
                    .splice(seam.left.len() - 1.., known.left.iter().copied());
                seam.right
                    .splice(seam.right.len() - 1.., known.right.iter().copied());
                seam.middle.clone_from(&known.middle);
                seam.round = known.round;
                break;
            }
            // A much lower symbol is used up while most of the other's levels are still open.
            if level(self, symbols.0).min(level(self, symbols.1)) + SPACING > most {
                unknown.push(SymbolPair {
                    symbols,
                    left: seam.left.len() - 1,
                    right: seam.right.len() - 1,
                });
            }
        }
        Ok(unknown)
    }

    /// Opens the fringe until it ends in one copy of a symbol of at most this level.
    fn open_to(&mut self, fringe: &mut Fringe, side: Side, most: u32) -> Text {
        loop {
            let (symbol, parent) = self.take_copy(fringe);
            if self.symbol(symbol).level <= most {
                fringe.push((symbol.once(), parent));
                return symbol;
            }
            self.open(symbol, fringe, side);
        }
    }
}

fn nearest(fringe: &Fringe) -> Text {
    fringe[fringe.len() - 1].0.symbol
}
