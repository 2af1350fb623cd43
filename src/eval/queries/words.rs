//! The queries that need only a word's normal form: `check`, `reduce` and `length`.

use super::inquiry::{Inquiry, Reply};
use super::problems::problem::Problem;
use crate::effort;
use crate::eval::answer::Body;
use crate::groups::geodesic_length;
use crate::groups::reduced_word;
use crate::syntax::Mistake;
use crate::syntax::tree::{Expr, Query};
use crate::transfer::Equation;
use crate::words::{Factor, Spelling};

/// `check u = v`.
pub fn check(inquiry: &mut Inquiry, sides: &[Expr], is_to_prove: bool) -> Reply {
    let left = inquiry.reader.side(&sides[0])?;
    let right = inquiry.reader.side(&sides[1])?;
    let quotient = left.times(&right.inverse());
    inquiry.to_prove = is_to_prove.then(|| Problem {
        sides: vec![[left, right].map(|side| vec![Factor::constant(side)])],
        equations: vec![Equation::new([Factor::constant(quotient.clone())])],
        ..Problem::default()
    });
    inquiry.explain_words();
    let answer = inquiry.run(|| {
        inquiry
            .word_problem()
            .is_trivial(&quotient)
            .map(Body::Truth)
    })?;
    if answer.is_some() {
        inquiry.explain_further(|inquiry| inquiry.cancellation_steps(&quotient))?;
    }
    Ok(answer)
}

/// `reduce w`.
pub fn reduce(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let word = inquiry.reader.word_in_generators(&query.words[0])?;
    let group = inquiry.group;
    inquiry.explain_words();
    if !inquiry.runs {
        return Ok(None);
    }
    let budget = inquiry.setting.budget;
    let mut reduced = reduced_word(group, &word, budget)?;
    if !group.has_word_problem() {
        let verdict = budget.look_for(effort::MEDIUM, || {
            inquiry.word_problem().is_trivial(&word).map(Some)
        })?;
        match verdict {
            Some(true) => reduced = Spelling::of(&[]),
            Some(false) => {}
            None => inquiry.warnings.push(
                Mistake::new(
                    "this word may still be trivial",
                    query.words[0].span,
                    "it is reduced as far as the rules found go",
                )
                .help("`check` with `= 1` searches for longer"),
            ),
        }
    }
    inquiry.explain_further(|inquiry| inquiry.cancellation_steps(&word))?;
    Ok(Some(Body::Word(inquiry.written(group, &reduced))))
}

/// `length w`.
pub fn length(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let word = inquiry.reader.word(&query.words[0])?;
    if inquiry
        .group
        .coxeter_system(inquiry.setting.budget)?
        .is_none()
    {
        inquiry.require_graph_group(
            "`length` needs a graph group or a Coxeter group",
            "`reduce` shows a normal form in any group",
        )?;
    }
    inquiry.explain_words();
    inquiry.run(|| {
        Ok(Body::Number(Some(geodesic_length(
            &mut inquiry.word_problem(),
            &word,
        )?)))
    })
}
