//! The multiplication table of a finite subgroup, or an element that shows it to be infinite.
//!
//! A finite subgroup acts freely on the sheets. So words generate one exactly when a walk along
//! them never reaches one sheet with two labels, and the sheets reached are then its elements.
//! Without a cover, its elements are listed.

use super::orbit::Orbit;
use super::seen::Seen;
use crate::budget::{Budget, Halting};
use crate::groups::core::group::Group;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::covers::sheet::{Move, Sheet};
use crate::integers::Int;
use crate::limits;
use crate::words::Word;

/// For each element, its products with the generators. Or else an element of infinite order.
pub type Multiplication = Result<Vec<Vec<usize>>, Word>;

/// That of the subgroup on these words.
pub fn multiplication(group: &Group, words: &[Word], budget: &Budget) -> Halting<Multiplication> {
    let mut word_problem = WordProblem::new(group, budget);
    let mut exponent = Int::ONE;
    for word in words {
        let Some(order) = word_problem.order(word)? else {
            return Ok(Err(word.clone()));
        };
        exponent = exponent.lcm(&order);
    }
    if group.cover().is_some() {
        return on_sheets(&mut word_problem, words);
    }
    limits::MATCHED.check(exponent.to_size())?;
    if let [_] = words {
        let order = exponent.to_size();
        return Ok(Ok((1..=order).map(|next| vec![next % order]).collect()));
    }
    by_listing(&mut word_problem, words)
}

fn by_listing(word_problem: &mut WordProblem, words: &[Word]) -> Halting<Multiplication> {
    let budget = word_problem.budget();
    let generators = words
        .iter()
        .map(|word| word.spell(budget))
        .collect::<Halting<Vec<_>>>()?;
    let mut seen = Seen::new(word_problem.group, budget)?;
    let mut table = Vec::new();
    while let Some(word) = seen.words.get(table.len()).cloned() {
        let element = Word::from_syllables(word.clone());
        if word_problem.order(&element)?.is_none() {
            return Ok(Err(element));
        }
        let products = generators
            .iter()
            .map(|more| Ok(seen.number(&[&word[..], more].concat())?.0));
        table.push(products.collect::<Halting<_>>()?);
        limits::MATCHED.check(seen.words.len())?;
    }
    Ok(Ok(table))
}

fn on_sheets(word_problem: &mut WordProblem, words: &[Word]) -> Halting<Multiplication> {
    let mut sheets = Orbit::new([Sheet::FIRST], words.len(), Some(limits::SHEETS));
    // For each sheet a word that leads there, and its label; for each other edge, the loop it
    // closes.
    let mut paths = vec![[Word::empty(), Word::empty()]];
    let mut loops = Vec::new();
    let mut table = vec![Vec::new()];
    while let Some((from, i)) = sheets.next_step() {
        let Move { to, label } = word_problem
            .covering
            .read(&sheets.points[from], &words[i])?;
        let path = [
            paths[from][0].times(&words[i]),
            paths[from][1].times(&label),
        ];
        let (to, is_new) = sheets.reach(to)?;
        if is_new {
            paths.push(path);
            table.push(Vec::new());
        } else {
            loops.push([0, 1].map(|k| path[k].times(&paths[to][k].inverse())));
        }
        table[from].push(to);
        // The loops are checked as the walk grows: an infinite subgroup may reach too many sheets.
        if i + 1 == words.len() && (from + 1 == table.len() || (from + 1).is_power_of_two()) {
            for [element, label] in loops.drain(..) {
                if !word_problem.covering.evaluate(&label)?.is_empty() {
                    return Ok(Err(element));
                }
            }
        }
    }
    Ok(Ok(table))
}
