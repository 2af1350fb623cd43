//! Taking torsion out of a system before it is lifted, where each power would multiply the
//! residues.
//!
//! Direct factors get an equation each. Powers that lie in one finite cyclic group become one
//! power.

use crate::budget::Halting;
use crate::effort;
use crate::groups::Product;
use crate::groups::{Sheet, WordProblem};
use crate::integers::Int;
use crate::switches::Switch;
use crate::transfer::{Equation, Setting};
use crate::words::{Factor, Word};

/// How many earlier factors a power may pass on its way to one that it joins. Each costs a word
/// problem.
const FURTHEST: usize = 12;
/// The largest order of a cyclic group that is looked for.
const LARGEST_ORDER: usize = 20_000;

/// A longer equation keeps its powers apart. Only a probe can answer it, and that does better with
/// one unknown in each power.
const MOST_FACTORS: usize = 100;

/// Another system with the same solutions, if there is anything to gather. It may leave abelian
/// factors to the letter counts, if those are on.
pub fn gathered(setting: &Setting, equations: &[Equation]) -> Halting<Option<Vec<Equation>>> {
    let Setting {
        group,
        budget,
        switches,
        ..
    } = *setting;
    if group.graph().is_some() || group.cover().is_none() {
        return Ok(None);
    }
    let mut factors = Vec::new();
    let mut open = vec![group];
    while let Some(next) = open.pop() {
        match next.abilities().product {
            Some(Product::Direct) => open.extend(next.parts().iter().rev()),
            _ => factors.push(next),
        }
    }
    let is_whole = factors.len() == 1;
    // Pumping may do without the letter counts, so it must see every factor.
    if !is_whole && switches.has(Switch::Counts) && group.rewriting(budget)?.is_none() {
        factors.retain(|factor| !factor.is_abelian());
    }
    // A separate cover leaves the search free to choose one that suits the bases.
    let mut word_problem = WordProblem::new(group, budget);
    let mut system = Vec::new();
    for equation in equations {
        for factor in &factors {
            let projected = match is_whole {
                true => Equation::new(equation.0.clone()),
                false => equation.projection(factor.alphabet(), budget)?,
            };
            system.push(with_powers_joined(projected, &mut word_problem)?);
        }
    }
    let factor_count = |system: &[Equation]| {
        system
            .iter()
            .map(|equation| equation.0.len())
            .sum::<usize>()
    };
    let is_same = is_whole && factor_count(&system) == factor_count(equations);
    system.retain(|equation| !equation.0.is_empty());
    Ok((!is_same).then_some(system))
}

fn with_powers_joined(equation: Equation, word_problem: &mut WordProblem) -> Halting<Equation> {
    if equation.0.len() > MOST_FACTORS {
        return Ok(equation);
    }
    let budget = word_problem.budget();
    // Each factor, with whether it is a power of finite order.
    let mut done: Vec<(Factor, bool)> = Vec::new();
    for factor in equation.0 {
        let mut is_torsion = false;
        let mut joined = None;
        if factor.exponent.is_some() && factor.word.size() <= effort::TYPED_LETTERS {
            joined = budget.look_for(effort::SHORT, || {
                is_torsion = word_problem.order(&factor.word)?.is_some();
                if is_torsion {
                    partner(&done, &factor, word_problem)
                } else {
                    Ok(None)
                }
            })?;
        }
        match joined {
            Some((i, power)) => done[i].0 = power,
            None => done.push((factor, is_torsion)),
        }
    }
    Ok(Equation::new(done.into_iter().map(|(factor, _)| factor)))
}

/// An earlier power that can take this one in, and what it becomes. The way there leads through
/// constants, which conjugate, and past powers that commute.
fn partner(
    earlier: &[(Factor, bool)],
    power: &Factor,
    word_problem: &mut WordProblem,
) -> Halting<Option<(usize, Factor)>> {
    let mut base = power.word.clone();
    for (i, (other, is_torsion)) in earlier.iter().enumerate().rev().take(FURTHEST) {
        let (Some(exponent), Some(theirs)) = (&power.exponent, &other.exponent) else {
            base = base.conjugate(&other.word.inverse());
            if base.size() > effort::TYPED_LETTERS {
                break;
            }
            continue;
        };
        if !word_problem.is_trivial(&base.commutator(&other.word))? {
            break;
        }
        let [u, v] = [&other.word, &base];
        let candidates = [u.clone(), v.clone(), u.times(v), u.times(&v.inverse())];
        for word in candidates.into_iter().filter(|_| *is_torsion) {
            if let Some(j) = logarithm(u, &word, word_problem)?
                && let Some(k) = logarithm(v, &word, word_problem)?
            {
                return Ok(Some((
                    i,
                    Factor {
                        word,
                        exponent: Some(theirs.times(&j).add_multiple(&k, exponent)),
                    },
                )));
            }
        }
    }
    Ok(None)
}

/// The exponent of least size to which an element of finite order must be raised, to give the word.
fn logarithm(word: &Word, base: &Word, word_problem: &mut WordProblem) -> Halting<Option<Int>> {
    let Some(sheets) = word_problem
        .covering
        .circle(&Sheet::FIRST, base, LARGEST_ORDER)?
    else {
        return Ok(None);
    };
    let target = word_problem.covering.target(&Sheet::FIRST, word)?;
    let Some(steps) = sheets.iter().position(|sheet| *sheet == target) else {
        return Ok(None);
    };
    let exponent = Int::from(steps)
        - Int::from(if 2 * steps > sheets.len() {
            sheets.len()
        } else {
            0
        });
    Ok(word_problem
        .is_trivial(&base.pow(&exponent).times(&word.inverse()))?
        .then_some(exponent))
}
