//! A walk starts in state 0, reads a letter, and then the letters before it, backwards.
//!
//! Invariant: a hit is an identity that shortens the word. A word in which no walk has a hit is trivial
//! only if it is empty.

use std::collections::{BTreeSet, HashMap};

use crate::checker::meter::{Checked, Meter, require};

/// What a letter does to a walk.
pub enum Scan {
    On(usize),
    /// The first and the last letter of the walk cancel.
    Cancel,
    /// All letters of the walk are replaced by this word.
    Replace(Vec<i32>),
}

/// For a state and a letter. A walk ends without a hit where it has no entry.
#[derive(Default)]
pub struct Rewriting(pub HashMap<(usize, i32), Scan>);

/// The states of some walks.
pub type States = BTreeSet<usize>;

impl Rewriting {
    /// An equal word in which no walk has a hit.
    pub fn reduced(&self, word: &[i32], meter: &Meter) -> Checked<Vec<i32>> {
        let (mut kept, mut unread) = (Vec::new(), Vec::from_iter(word.iter().rev().copied()));
        while let Some(x) = unread.pop() {
            kept.push(x);
            let mut state = 0;
            for at in (0..kept.len()).rev() {
                meter.spend(3)?;
                match self.0.get(&(state, kept[at])) {
                    Some(Scan::On(next)) => {
                        state = *next;
                        continue;
                    }
                    Some(Scan::Cancel) => {
                        kept.pop();
                        kept.remove(at);
                    }
                    Some(Scan::Replace(rest)) => {
                        kept.truncate(at);
                        unread.extend(rest.iter().rev());
                    }
                    None => {}
                }
                break;
            }
        }
        Ok(kept)
    }

    /// Takes some walks back over a word, with a new walk from each letter. Refuses if one has a hit.
    pub fn over(&self, mut states: States, word: &[i32], meter: &Meter) -> Checked<States> {
        for &x in word.iter().rev() {
            meter.spend(8 * (1 + states.len()))?;
            for state in std::mem::take(&mut states).into_iter().chain([0]) {
                match self.0.get(&(state, x)) {
                    Some(Scan::On(next)) => _ = states.insert(*next),
                    scan => require(scan.is_none(), "something in the word cancels")?,
                }
            }
        }
        Ok(states)
    }

    /// The same over all positive powers of a word.
    pub fn over_powers(&self, states: States, word: &[i32], meter: &Meter) -> Checked<States> {
        let mut all = self.over(states, word, meter)?;
        let mut fresh = all.clone();
        while !fresh.is_empty() {
            fresh = self.over(fresh, word, meter)?;
            fresh.retain(|&state| all.insert(state));
        }
        Ok(all)
    }
}
