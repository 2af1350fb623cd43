//! Which method decides conjugacy in which group.

use super::classes::{are_apart, meet};
use super::labels::conjugator_by_labels;
use crate::budget::{Budget, Halting, Stop};
use crate::effort;
use crate::groups::core::abilities::NO_COVER;
use crate::groups::core::enclosing::named_generators;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::covers::covering::Covering;
use crate::groups::presentations::abelianisation::characters_of;
use crate::groups::presentations::schreier::Loops;
use crate::groups::recognition::search::without_walls;
use crate::groups::{Group, Sheet};
use crate::integers::Int;
use crate::words::{Shape, Spelling, Word};

/// A word `g` with `g^-1 u g = v`, in a graph group, a braid group or a virtually free group.
/// Any other group is undecided.
pub(in crate::groups) fn decide_conjugacy(
    group: &Group,
    u: &Word,
    v: &Word,
    budget: &Budget,
) -> Halting<Option<Word>> {
    let found = if let Some(conjugacy) = group.abilities().conjugacy.as_deref() {
        conjugacy.conjugator(u, v, budget)?
    } else if group.graph().is_some() {
        conjugator_in_graph_group(group, u, v, budget)?
    } else if group.cover().is_none() {
        return Err(NO_COVER);
    } else if group.size(budget)?.is_some() {
        if differ_plainly(group, u, v, budget)? {
            None
        } else {
            meet(&mut Covering::new(group, budget), [u, v])?
        }
    } else {
        let loops = Loops::new(group, &named_generators(group), budget)?;
        match loops.filter(|loops| loops.abelian_rank().is_none_or(|rank| rank <= 1)) {
            Some(_) if differ_plainly(group, u, v, budget)? => None,
            Some(mut loops) => virtually_free(&mut loops, u, v)?,
            None => {
                let other =
                    without_walls(group, budget)?.filter(|model| model.counted_sheets().is_some());
                return decide_conjugacy(&other.ok_or(NO_COVER)?, u, v, budget);
            }
        }
    };
    Ok(found)
}

fn conjugator_in_graph_group(
    group: &Group,
    u: &Word,
    v: &Word,
    budget: &Budget,
) -> Halting<Option<Word>> {
    // Roots are unique in a graph group, so a common exponent can go.
    if let (Shape::Power(u, m), Shape::Power(v, n)) = (u.shape(), v.shape())
        && let common = m.gcd(n)
        && !common.is_one()
    {
        let [u, v] =
            [(u, m), (v, n)].map(|(base, exponent)| base.pow(&exponent.div_floor(&common)));
        return conjugator_of_labels(group, &u, &v, budget);
    }
    conjugator_of_labels(group, u, v, budget)
}

fn conjugator_of_labels(
    group: &Group,
    u: &Word,
    v: &Word,
    budget: &Budget,
) -> Halting<Option<Word>> {
    let mut covering = Covering::new(group, budget);
    let labels = [
        covering.read(&Sheet::FIRST, u)?.label,
        covering.read(&Sheet::FIRST, v)?.label,
    ];
    let shared = covering.traces(labels[0].size().saturating_add(labels[1].size()))?;
    let traces = &mut *shared.borrow_mut();
    let [u, v] = [traces.evaluate(&labels[0])?, traces.evaluate(&labels[1])?];
    let Some(conjugator) = traces.conjugator(&u, &v)? else {
        return Ok(None);
    };
    let label = match traces.spelling(&conjugator)? {
        Spelling::Full(phrase) => phrase.word(),
        Spelling::Abridged(..) => Word::from_syllables(traces.spell(&conjugator)?),
    };
    covering.meant_by(&label).map(Some)
}

/// Whether the words differ in the abelianisation, or in their orders.
fn differ_plainly(group: &Group, u: &Word, v: &Word, budget: &Budget) -> Halting<bool> {
    let sums = u.times(&v.inverse()).exponent_sums(budget)?;
    let mut word_problem = WordProblem::new(group, budget);
    Ok(characters_of(group, budget)?
        .iter()
        .any(|character| !character.modulus.divides(&character.value(&sums)))
        || word_problem.order(u)? != word_problem.order(v)?)
}

fn virtually_free(loops: &mut Loops, u: &Word, v: &Word) -> Halting<Option<Word>> {
    let budget = loops.covering.budget();
    let order = WordProblem::new(loops.covering.group, budget).order(v)?;
    if order.is_none() && loops.abelian_rank().is_none() {
        return conjugator_by_labels(loops, u, v);
    }
    // In a virtually cyclic group, an element of infinite order has a finite class.
    let Some(order) = order else {
        return meet(&mut loops.covering, [u, v]);
    };
    let sheets = loops.paths().into_iter().map(|(sheet, _)| sheet).collect();
    let covering = &mut loops.covering;
    if let Some(verdict) = budget.attempt(effort::SHORT, || meet(covering, [u, v]))? {
        return Ok(verdict);
    }
    for modulus in [Int::ONE, order.clone(), &order * &order] {
        if budget.attempt(effort::LAST, || {
            are_apart(covering, &sheets, [u, v], &modulus)
        })? == Some(true)
        {
            return Ok(None);
        }
    }
    budget
        .attempt(effort::LAST, || meet(covering, [u, v]))?
        .ok_or(Stop::Undecided(
            "no conjugator was found, and no finite quotient tells the two apart",
        ))
}
