//! Conjugacy of elements of infinite order, where the labels are free.
//!
//! A conjugator leads from some sheet to the first, and so is a known path followed by a loop. If
//! `v^k` is a loop, the label of that loop conjugates one label to another in a free group. Up to
//! powers of `v^k` finitely many words do, and folding says which are labels of loops.

use crate::budget::Halting;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::presentations::schreier::Loops;
use crate::groups::{Covering, Move, Sheet};
use crate::integers::Int;
use crate::words::{
    Letter, Word, cyclic_parts, inverse_of, letters_of, root_of, rotation_to, word_of,
};

/// A word `g` with `g^-1 u g = v`, if there is one. The loops are those of the whole group, and `v`
/// has infinite order.
pub fn conjugator_by_labels(loops: &mut Loops, u: &Word, v: &Word) -> Halting<Option<Word>> {
    let mut word_problem = WordProblem::new(loops.covering.group, loops.covering.budget());
    let rounds = Int::from(loops.covering.orbit(&Sheet::FIRST, v)?.len());
    let Some(target) = loop_label(&mut loops.covering, &v.pow(&rounds))? else {
        return Ok(None);
    };
    let [target_way, target_core] = cyclic_parts(&target);
    for (_, path) in loops.paths() {
        let moved = u.conjugate(&path.inverse());
        let Some(label) = loop_label(&mut loops.covering, &moved.pow(&rounds))? else {
            continue;
        };
        let [way, core] = cyclic_parts(&label);
        let Some(first) = rotation_to(core, target_core) else {
            continue;
        };
        let root = root_of(core);
        let [before, period, after] = [
            way,
            root,
            &[&core[..first], &inverse_of(target_way)].concat(),
        ]
        .map(word_of);
        for turns in 0..core.len() / root.len() {
            let label = Word::product([before.clone(), period.pow(&turns.into()), after.clone()]);
            if let Some(closed) = loops.loop_with(&label)?
                && word_problem.is_trivial(&moved.conjugate(&closed).times(&v.inverse()))?
            {
                return Ok(Some(path.inverse().times(&closed)));
            }
        }
    }
    Ok(None)
}

/// The reduced label of a word, if it returns to the first sheet.
fn loop_label(covering: &mut Covering, word: &Word) -> Halting<Option<Vec<Letter>>> {
    let (sheet, label) = element_key(covering, word)?;
    Ok((sheet == Sheet::FIRST).then_some(label))
}

/// Where a word leads, and its reduced label. If the labels are free, equal elements have equal
/// keys.
pub fn element_key(covering: &mut Covering, word: &Word) -> Halting<(Sheet, Vec<Letter>)> {
    let Move { to, label } = covering.read(&Sheet::FIRST, word)?;
    let trace = covering.evaluate(&label)?;
    let letters = letters_of(&covering.traces(0)?.borrow_mut().spell(&trace)?);
    covering.budget().spend(20 + letters.len())?;
    Ok((to, letters))
}
