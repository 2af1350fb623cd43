//! An automaton that reads a case's word and its unread factors, with each exponent on its own.
//!
//! It accepts the label at each point of the case, and more. Deleting letters until none commute is a
//! homomorphism to a free group. There Benois's saturation finds whether any accepted word is trivial.

use std::collections::BTreeMap;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::case::{Case, Item, Reading};
use super::cover::{Cover, Move};
use super::forms::Form;
use super::meter::{Checked, Meter, require};
use super::statement::Statement;
use super::traces::{inverse, power};

/// An exponent with at most so many values after its least is followed value by value.
pub const FEW_VALUES: usize = 8;
/// The most states, with letters and without.
const MOST_STATES: [usize; 2] = [30_000, 5_000_000];

/// The move of a base, to some power, from a sheet.
type Base<'b> = &'b dyn Fn(usize, &BigInt) -> Checked<Move>;

/// State 0 is the start. No edge leads to an earlier layer.
pub struct Automaton<'a> {
    /// For each state, its edges: a letter, or 0 for none, and a target.
    edges: Vec<Vec<(i32, usize)>>,
    /// The first state of each layer.
    layers: Vec<usize>,
    /// The state for each sheet that has been reached after the last layer.
    ends: BTreeMap<usize, usize>,
    /// Whether each letter is kept.
    is_kept: Vec<bool>,
    meter: &'a Meter<'a>,
}

impl<'a> Automaton<'a> {
    /// Refuses unless no accepted word returns to the first sheet with a label that is trivial in these letters.
    pub fn refute(
        (case, reading): (&Case, Reading),
        kept: &[i32],
        (statement, cover): (&Statement, &Cover),
        meter: &'a Meter<'a>,
    ) -> Checked<()> {
        let mut automaton = Automaton {
            edges: vec![Vec::new()],
            layers: vec![0],
            ends: BTreeMap::from([(reading.sheet, 0)]),
            is_kept: vec![false; cover.graph.letters + 1],
            meter,
        };
        meter.spend(cover.graph.letters / 8 + kept.len().saturating_pow(2) / 4)?;
        for (i, &x) in kept.iter().enumerate() {
            require(
                x > 0 && x as usize <= cover.graph.letters,
                "a letter is unknown",
            )?;
            require(
                !kept[..i].iter().any(|&y| cover.graph.are_joined(x, y)),
                "two letters commute",
            )?;
            automaton.is_kept[x as usize] = true;
        }
        for run in case
            .word
            .chunk_by(|a, b| matches!((a, b), (Item::Letter(_), Item::Letter(_))))
        {
            let letters = run.iter().flat_map(Item::letters).copied();
            let word =
                Vec::from_iter(letters.filter(|x| automaton.is_kept[x.unsigned_abs() as usize]));
            let base =
                |sheet, n: &BigInt| Ok((sheet, power(&word, n.to_i64().unwrap_or(i64::MAX))?));
            match &run[0] {
                _ if word.is_empty() => {}
                Item::Letter(_) => automaton.step(&base, &1.into(), false)?,
                Item::Power(power) => automaton.power(&base, case, &power.1)?,
            }
        }
        for factor in &statement.equations[reading.equation][reading.factors..] {
            let base = |sheet, n: &BigInt| cover.read_power(sheet, &factor.word, n, meter);
            automaton.power(&base, case, &case.exponent(statement, factor, meter)?)?;
        }
        let accepts = match automaton.ends.get(&reading.first_sheet) {
            Some(&end) => kept.is_empty() || automaton.cancels_to(end)?,
            None => false,
        };
        require(!accepts, "the automaton accepts a trivial word")
    }

    fn state(&mut self) -> Checked<usize> {
        self.meter.spend(10)?;
        require(
            self.edges.len() < MOST_STATES[1],
            "the automaton is too large",
        )?;
        self.edges.push(Vec::new());
        Ok(self.edges.len() - 1)
    }

    /// A path that reads the kept letters of a label, to the end state of a sheet. Says if that is new.
    fn path(&mut self, mut from: usize, (sheet, mut label): Move) -> Checked<bool> {
        self.meter.spend(5 + label.len())?;
        label.retain(|x| self.is_kept[x.unsigned_abs() as usize]);
        let last = label.pop().unwrap_or(0);
        for x in label {
            let next = self.state()?;
            self.edges[std::mem::replace(&mut from, next)].push((x, next));
        }
        let is_new = !self.ends.contains_key(&sheet);
        if is_new {
            let end = self.state()?;
            self.ends.insert(sheet, end);
        }
        self.edges[from].push((last, self.ends[&sheet]));
        Ok(is_new)
    }

    /// A layer that reads a power of the base, or may do so.
    fn step(&mut self, base: Base, n: &BigInt, is_optional: bool) -> Checked<()> {
        self.layers.push(self.edges.len());
        for (sheet, state) in std::mem::take(&mut self.ends) {
            self.path(state, base(sheet, n)?)?;
            if is_optional {
                self.path(state, (sheet, Vec::new()))?;
            }
        }
        Ok(())
    }

    /// The layers for all values of an exponent: one value, and then steps of its content.
    fn power(&mut self, base: Base, case: &Case, exponent: &Form) -> Checked<()> {
        self.meter.spend(20 * exponent.weight())?;
        let (least, greatest, gap) = (
            case.least(exponent),
            case.greatest(exponent),
            exponent.content(),
        );
        let is_two_way = least.is_none() && greatest.is_none();
        let (first, gap) = match (least, greatest) {
            (Some(least), Some(greatest)) if &greatest - &least <= &gap * FEW_VALUES => {
                self.step(base, &least, false)?;
                let steps = if gap.is_zero() {
                    None
                } else {
                    ((greatest - least) / &gap).to_usize()
                };
                return (0..steps.unwrap_or(0)).try_for_each(|_| self.step(base, &gap, true));
            }
            (Some(least), _) => (least, gap),
            (None, Some(greatest)) => (greatest, -gap),
            (None, None) => (exponent.constant.mod_floor(&gap), gap),
        };
        self.step(base, &first, false)?;
        let mut open = Vec::from_iter(self.ends.keys().copied());
        while let Some(sheet) = open.pop() {
            let (to, label) = base(sheet, &gap)?;
            let back = (sheet, inverse(&label));
            if self.path(self.ends[&sheet], (to, label))? {
                open.push(to);
            }
            if is_two_way {
                self.path(self.ends[&to], back)?;
            }
        }
        Ok(())
    }

    /// Whether a trivial word leads from the start to this state. A trivial word is empty, or it is
    /// `x u x^-1 v` with trivial `u` and `v`.
    fn cancels_to(&self, end: usize) -> Checked<bool> {
        let count = self.edges.len();
        require(count <= MOST_STATES[0], "the automaton is too large")?;
        self.meter.spend(count * count / 256)?;
        let mut by_letter = BTreeMap::<i32, Vec<(usize, usize)>>::new();
        for (from, edges) in self.edges.iter().enumerate() {
            for &(x, to) in edges {
                by_letter.entry(x).or_default().push((from, to));
            }
        }
        // For each state, the states that trivial words lead to, as bits.
        let mut reach = vec![vec![0u64; count.div_ceil(64)]; count];
        let has = |set: &[u64], state: usize| set[state / 64] >> (state % 64) & 1 == 1;
        for (i, &start) in self.layers.iter().enumerate().rev() {
            let mut has_grown = true;
            while std::mem::take(&mut has_grown) {
                for state in (start..self.layers.get(i + 1).copied().unwrap_or(count)).rev() {
                    let mut onwards = Vec::new();
                    for &(x, next) in &self.edges[state] {
                        let back = by_letter
                            .get(&-x)
                            .filter(|_| x != 0)
                            .map_or(&[][..], Vec::as_slice);
                        let back = &back[back.partition_point(|&(from, _)| from < start)..];
                        self.meter.spend(5 + back.len() / 8)?;
                        onwards.extend(
                            back.iter()
                                .filter(|(from, _)| has(&reach[next], *from))
                                .map(|(_, to)| *to),
                        );
                        onwards.extend((x == 0).then_some(next));
                    }
                    self.meter.spend((2 + onwards.len()) * (1 + count / 1024))?;
                    let mut set = reach[state].clone();
                    set[state / 64] |= 1 << (state % 64);
                    for other in onwards {
                        set.iter_mut()
                            .zip(&reach[other])
                            .for_each(|(bits, more)| *bits |= more);
                    }
                    has_grown |= set != reach[state];
                    reach[state] = set;
                }
            }
        }
        Ok(has(&reach[0], end))
    }
}
