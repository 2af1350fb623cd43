//! Reading strings: common prefixes, letter counts, and positions of letters.

use super::{Counts, Run, Strings, Text};
use crate::budget::{Budget, Halting};
use crate::integers::Int;
use crate::words::{Generator, Letter};

fn add_counts(total: &mut Counts, times: &Int, more: &[(Letter, Int)]) {
    let scaled = |count: &Int| if times.is_one() { count.clone() } else { times * count };
    let known = total.len();
    for (letter, count) in more {
        match total[..known].binary_search_by_key(letter, |(letter, _)| *letter) {
            Ok(i) => total[i].1 += scaled(count),
            Err(_) => total.push((*letter, scaled(count))),
        }
    }
    total.sort_by_key(|(letter, _)| *letter);
}

impl Strings {
    pub fn common_prefix(&self, a: Text, b: Text, budget: &Budget) -> Halting<Int> {
        let mut length = Int::ZERO;
        let mut stacks = [a, b].map(|symbol| vec![Run { symbol, count: Int::ONE }]);
        while let [Some(x), Some(y)] = stacks.each_ref().map(|stack| stack.last()) {
            if self.first(x.symbol) != self.first(y.symbol) {
                break;
            }
            budget.spend(self.step_cost(x.symbol) / 2)?;
            if x.symbol == y.symbol {
                let shared = Run { symbol: x.symbol, count: (&x.count).min(&y.count).clone() };
                length += self.run_length(&shared);
                stacks.iter_mut().for_each(|stack| consume(stack, &shared.count));
            } else {
                let higher = usize::from(self.symbol(y.symbol).level > self.symbol(x.symbol).level);
                let symbol = [x.symbol, y.symbol][higher];
                consume(&mut stacks[higher], &Int::ONE);
                stacks[higher].extend(self.runs(symbol).iter().rev().cloned());
            }
        }
        Ok(length)
    }

    /// The string must be short.
    pub fn letters(&self, text: Text) -> Vec<Letter> {
        let (mut out, mut stack) = (Vec::new(), vec![Run { symbol: text, count: Int::ONE }]);
        while let Some(symbol) = stack.last().map(|run| run.symbol) {
            consume(&mut stack, &Int::ONE);
            match self.runs(symbol) {
                [] => out.extend(self.first(symbol)),
                runs => stack.extend(runs.iter().rev().cloned()),
            }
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
        let (mut total, mut left, mut at) = (Counts::new(), length.clone(), text);
        while !left.is_zero() {
            budget.spend(self.step_cost(at) * (1 + total.len()))?;
            for run in self.runs(at) {
                let unit = self.length(run.symbol);
                let copies = if left < *unit { Int::ZERO } else if run.count.is_one() { Int::ONE } else { left.div_floor(unit).min(run.count.clone()) };
                if !copies.is_zero() {
                    left -= unit * &copies;
                    add_counts(&mut total, &copies, self.counts(run.symbol));
                }
                if copies != run.count {
                    at = run.symbol;
                    break;
                }
            }
        }
        Ok(total)
    }

    /// The length of the longest prefix in which the generator occurs at most `allowed` times. It
    /// must occur more often in the whole string.
    pub fn prefix_within(&mut self, text: Text, g: Generator, allowed: &Int, budget: &Budget) -> Halting<Int> {
        self.count_letters(text, budget)?;
        let (mut length, mut left, mut at) = (Int::ZERO, allowed.clone(), text);
        while self.symbol(at).level > 0 {
            budget.spend(2 * self.step_cost(at))?;
            for run in self.runs(at) {
                let own = self.counts(run.symbol).iter().filter(|(letter, _)| letter.generator() == g);
                let each: Int = own.map(|(_, count)| count).sum();
                let copies = if &each * &run.count <= left { run.count.clone() } else { left.div_floor(&each) };
                left -= each * &copies;
                length += self.length(run.symbol) * &copies;
                if copies != run.count {
                    at = run.symbol;
                    break;
                }
            }
        }
        Ok(length)
    }

    fn counts(&self, text: Text) -> &[(Letter, Int)] {
        self.counts[text.0 as usize].as_deref().expect("the letters were counted")
    }

    /// Counts are worked out only when asked for, and then kept for each symbol below.
    fn count_letters(&mut self, text: Text, budget: &Budget) -> Halting<()> {
        self.counts.resize(self.symbols.len(), None);
        let mut open = vec![text];
        while let Some(&at) = open.last() {
            let waiting = open.len();
            open.extend(self.runs(at).iter().map(|run| run.symbol).filter(|s| self.counts[s.0 as usize].is_none()));
            if open.len() > waiting {
                continue;
            }
            open.pop();
            if self.counts[at.0 as usize].is_none() {
                let mut total = Counts::new();
                match self.runs(at) {
                    [] => total.extend(self.first(at).map(|letter| (letter, Int::ONE))),
                    runs => runs.iter().for_each(|run| add_counts(&mut total, &run.count, self.counts(run.symbol))),
                }
                budget.spend(self.step_cost(at) * (1 + total.len()))?;
                self.counts[at.0 as usize] = Some(total.into());
            }
        }
        Ok(())
    }
}

fn consume(stack: &mut Vec<Run>, copies: &Int) {
    if stack.pop_if(|top| top.count == *copies).is_none()
        && let Some(top) = stack.last_mut()
    {
        top.count -= copies;
    }
}
