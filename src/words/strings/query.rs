//! Reading strings: common prefixes, letter counts, and positions of letters.

use hashbrown::HashMap;

use super::copies::Copies;
use super::grammar::{Counts, Run, Side, Strings, Text};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::alphabet::{Generator, Letter};

/// `total += times more`.
fn add_counts(total: &mut Counts, times: &Int, more: &[(Letter, Int)]) {
    let known = total.len();
    let mut i = 0;
    for (letter, count) in more {
        i += total[i..known].partition_point(|(other, _)| other < letter);
        match total[..known]
            .get_mut(i)
            .filter(|(other, _)| other == letter)
        {
            Some((_, sum)) if times.is_one() => *sum += count,
            Some((_, sum)) => *sum += times * count,
            None => total.push((
                *letter,
                if times.is_one() {
                    count.clone()
                } else {
                    times * count
                },
            )),
        }
    }
    if known > 0 && total.len() > known {
        total.sort_by_key(|(letter, _)| *letter);
    }
}

impl Strings {
    /// The length of the longest common prefix.
    pub fn common_prefix(&mut self, a: Text, b: Text, budget: &Budget) -> Halting<Int> {
        let mut length = Int::ZERO;
        let mut stacks = [a, b].map(|symbol| vec![symbol.once()]);
        while let [Some(x), Some(y)] = stacks.each_ref().map(|stack| stack.last().copied()) {
            if self.first(x.symbol) != self.first(y.symbol) {
                break;
            }
            budget.spend(self.step_cost(x.symbol) / 4)?;
            if x.symbol == y.symbol {
                let shared = Run {
                    symbol: x.symbol,
                    copies: self.numbers.least(x.copies, y.copies),
                };
                length += &*self.run_length(shared);
                for stack in &mut stacks {
                    self.consume(stack, shared.copies);
                }
            } else {
                let higher = usize::from(self.symbol(y.symbol).level > self.symbol(x.symbol).level);
                self.consume(&mut stacks[higher], Copies::ONE);
                stacks[higher].extend(self.runs([x, y][higher].symbol).iter().rev());
            }
        }
        Ok(length)
    }

    fn consume(&mut self, stack: &mut Vec<Run>, copies: Copies) {
        let rest = stack.pop().and_then(|top| {
            Some(Run {
                copies: self.numbers.difference(top.copies, copies)?,
                ..top
            })
        });
        stack.extend(rest);
    }

    /// The string must be short.
    pub fn letters(&mut self, text: Text) -> Vec<Letter> {
        self.end(text, usize::MAX, Side::Left)
    }

    /// The first (`Left`) or last (`Right`) letters, up to so many.
    pub fn end(&mut self, text: Text, most: usize, side: Side) -> Vec<Letter> {
        let mut out = Vec::new();
        let mut stack = vec![text.once()];
        while let Some(symbol) = stack
            .last()
            .map(|run| run.symbol)
            .filter(|_| out.len() < most)
        {
            self.consume(&mut stack, Copies::ONE);
            match (self.runs(symbol), side) {
                ([], _) => out.extend(self.first(symbol)),
                (runs, Side::Left) => stack.extend(runs.iter().rev()),
                (runs, Side::Right) => stack.extend(runs),
            }
        }
        if side == Side::Right {
            out.reverse();
        }
        out
    }

    /// The letter counts of the first `length` letters.
    pub fn prefix_counts(&mut self, text: Text, length: &Int, budget: &Budget) -> Halting<Counts> {
        if length.is_zero() {
            return Ok(Counts::new());
        }
        self.count_letters(text, budget)?;
        if length == self.length(text) {
            return Ok(self.counts(text).to_vec());
        }
        let mut total = Counts::new();
        let mut left = length.clone();
        let mut at = text;
        while !left.is_zero() {
            budget.spend(self.step_cost(at) * (1 + total.len()))?;
            for &run in self.runs(at) {
                let whole = self.run_length(run);
                let unit = self.length(run.symbol);
                if *whole <= left {
                    left -= &*whole;
                    add_counts(
                        &mut total,
                        &self.numbers.value(run.copies),
                        self.counts(run.symbol),
                    );
                    continue;
                }
                if *unit <= left {
                    let copies = left.div_floor(unit);
                    left -= unit * &copies;
                    add_counts(&mut total, &copies, self.counts(run.symbol));
                }
                at = run.symbol;
                break;
            }
        }
        Ok(total)
    }

    /// The length of the longest prefix in which the generator occurs at most `allowed` times. It
    /// must occur more often in the whole string.
    pub fn prefix_within(
        &mut self,
        text: Text,
        g: Generator,
        allowed: &Int,
        budget: &Budget,
    ) -> Halting<Int> {
        self.count_letters(text, budget)?;
        let mut length = Int::ZERO;
        let mut left = allowed.clone();
        let mut at = text;
        while self.symbol(at).level > 0 {
            budget.spend(2 * self.step_cost(at))?;
            for &run in self.runs(at) {
                let of_generator = self
                    .counts(run.symbol)
                    .iter()
                    .filter(|(letter, _)| letter.generator() == g);
                let each: Int = of_generator.map(|(_, count)| count).sum();
                let all = &each * self.numbers.value(run.copies);
                if all <= left {
                    left -= all;
                    length += &*self.run_length(run);
                    continue;
                }
                if each <= left {
                    let copies = left.div_floor(&each);
                    left -= each * &copies;
                    length += self.length(run.symbol) * copies;
                }
                at = run.symbol;
                break;
            }
        }
        Ok(length)
    }

    /// The string's value under a homomorphism, which `known` remembers for each symbol. `append`
    /// multiplies by some copies of a value. The empty string's value must be known.
    pub fn fold<'k, T: Copy>(
        &self,
        text: Text,
        known: &'k mut HashMap<Text, T>,
        letter: impl Fn(Letter) -> T,
        append: impl Fn(T, &T, &Int) -> T,
        budget: &Budget,
    ) -> Halting<&'k T> {
        let mut open = vec![text];
        while let Some(&at) = open.last() {
            budget.spend(10)?;
            let waiting = open.len();
            open.extend(
                self.runs(at)
                    .iter()
                    .map(|run| run.symbol)
                    .filter(|symbol| !known.contains_key(symbol)),
            );
            if open.len() == waiting {
                let start = self
                    .first(at)
                    .filter(|_| self.runs(at).is_empty())
                    .map_or(known[&Text::EMPTY], &letter);
                let value = self.runs(at).iter().fold(start, |value, run| {
                    append(value, &known[&run.symbol], &self.numbers.value(run.copies))
                });
                known.insert(at, value);
                open.pop();
            }
        }
        Ok(&known[&text])
    }

    fn counts(&self, text: Text) -> &[(Letter, Int)] {
        self.counts[text.0 as usize]
            .as_deref()
            .expect("the letters were counted")
    }

    /// Counts are worked out only when asked for, and then kept for each symbol below.
    fn count_letters(&mut self, text: Text, budget: &Budget) -> Halting<()> {
        self.counts.resize(self.symbols.len(), None);
        let mut open = vec![text];
        while let Some(&at) = open.last() {
            let waiting = open.len();
            open.extend(
                self.runs(at)
                    .iter()
                    .map(|run| run.symbol)
                    .filter(|s| self.counts[s.0 as usize].is_none()),
            );
            if open.len() > waiting {
                continue;
            }
            open.pop();
            if self.counts[at.0 as usize].is_none() {
                let mut total = Counts::new();
                match self.runs(at) {
                    [] => total.extend(self.first(at).map(|letter| (letter, Int::ONE))),
                    runs => {
                        for run in runs {
                            add_counts(
                                &mut total,
                                &self.numbers.value(run.copies),
                                self.counts(run.symbol),
                            );
                        }
                    }
                }
                budget.spend(self.step_cost(at) * (1 + total.len()))?;
                total.shrink_to_fit();
                self.counts[at.0 as usize] = Some(total);
            }
        }
        Ok(())
    }
}
