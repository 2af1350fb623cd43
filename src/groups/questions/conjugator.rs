//! Conjugacy in any group.

use super::member::express_in;
use crate::budget::{Budget, Halting, Stop, resumed};
use crate::effort;
use crate::groups::algorithms::word_search::search_for_conjugator;
use crate::groups::core::enclosing::in_ambient;
use crate::groups::core::enclosing::in_declared_group;
use crate::groups::core::enclosing::in_parent;
use crate::groups::core::enclosing::role_of;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::questions::conjugacy::decide::decide_conjugacy;
use crate::groups::quotients::supply::Supply;
use crate::groups::{Group, Role};
use crate::words::Word;

const CONJUGACY_UNDECIDED: &str = "no conjugator was found, and no trace or finite action tells the two \
    apart; `--timeout SECONDS` searches for that long";

/// A word `g` with `g^-1 u g = v`, if there is one.
pub fn find_conjugator(
    group: &Group,
    u: &Word,
    v: &Word,
    budget: &Budget,
) -> Halting<Option<Word>> {
    if group.is_abelian() {
        let are_equal = WordProblem::new(group, budget).is_trivial(&u.times(&v.inverse()))?;
        return Ok(are_equal.then(Word::empty));
    }
    // A braid group that was recognised has the same generators, or their inverses.
    if let (Some(Role::Whole), [whole]) = (role_of(group), group.parts())
        && whole.abilities().conjugacy.is_some()
    {
        let found = find_conjugator(
            whole,
            &in_parent(group, u, budget)?,
            &in_parent(group, v, budget)?,
            budget,
        )?;
        return found.map_or(Ok(None), |word| express_in(group, &word, budget));
    }
    let search = || search_conjugator(group, &[u.clone(), v.clone()], budget);
    if group.abilities().conjugacy.is_none()
        && group.counted_sheets().is_none()
        && let Some(found) = budget.look_for(effort::MEDIUM, || search().map(Some))?
    {
        return Ok(found);
    }
    match decide_conjugacy(group, u, v, budget) {
        Err(Stop::Undecided(_)) => search(),
        decided => decided,
    }
}

fn search_conjugator(
    group: &Group,
    pair @ [u, v]: &[Word; 2],
    budget: &Budget,
) -> Halting<Option<Word>> {
    let mut word_problem = WordProblem::new(group, budget);
    let mut by_meeting = resumed(
        || search_for_conjugator(group, [&pair[..1], &pair[1..]], budget),
        |meeting| {
            let check = |g: &Word| word_problem.is_trivial(&u.conjugate(g).times(&v.inverse()));
            Ok(meeting.find(check)?.map(Some))
        },
    );
    let (declared, images_of_generators) =
        in_declared_group(group, &group.generator_words(), budget)?;
    let (_, images) = in_declared_group(group, pair, budget)?;
    let images = [images[0].clone(), images[1].clone()];
    let mut tested = 0;
    let mut by_actions = resumed(
        || Supply::of(declared, budget),
        |supply| {
            supply.find(&mut tested, |action| {
                Ok(action
                    .tells_apart(&images_of_generators, &images, budget)?
                    .then_some(None))
            })
        },
    );
    let mut by_traces = || Ok(matrix_traces_differ(group, pair, budget)?.then_some(None));
    let mut by_orders = || {
        let mut word_problem = WordProblem::new(group, budget);
        let (first, second) = (word_problem.order(u)?, word_problem.order(v)?);
        Ok((first != second).then_some(None))
    };
    let mut by_centre = || {
        let mut word_problem = WordProblem::new(group, budget);
        for central in pair {
            let commutators = group
                .generator_words()
                .into_iter()
                .map(|g| g.commutator(central));
            if word_problem.are_trivial(commutators)? {
                return Ok(Some(
                    word_problem
                        .is_trivial(&u.times(&v.inverse()))?
                        .then(Word::empty),
                ));
            }
        }
        Ok(None)
    };
    budget.persevere(
        CONJUGACY_UNDECIDED,
        &mut [
            &mut by_traces,
            &mut by_centre,
            &mut by_meeting,
            &mut by_actions,
            &mut by_orders,
        ],
    )
}

/// True only if two words differ in their traces, modulo a large number or in hyperbolic space.
fn matrix_traces_differ(group: &Group, [u, v]: &[Word; 2], budget: &Budget) -> Halting<bool> {
    let ((ambient, u), (_, v)) = (in_ambient(group, u, budget)?, in_ambient(group, v, budget)?);
    if let Some(quotients) = ambient.quotients() {
        return quotients
            .generic_quotient()
            .matrix_traces_differ([&u, &v], budget);
    }
    let Some(geometry) = ambient.geometry() else {
        return Ok(false);
    };
    let space = geometry.space(0, 4 * geometry.least_bits(), budget)?;
    let (u, v) = (
        space.evaluate(&u, budget)?.map,
        space.evaluate(&v, budget)?.map,
    );
    let [first, second] = [(&u, &v), (&v, &u)].map(|(a, b)| &a.discriminant() * &b.determinant());
    Ok((&first - &second).is_nonzero())
}
