//! The query `index`.

use super::inquiry::{Inquiry, Reply};
use crate::eval::{Body, Evaluated};
use crate::groups::declared_parent;
use crate::groups::in_parent;
use crate::groups::membership_of_matrix;
use crate::groups::points_of;
use crate::groups::subgroup_index;
use crate::groups::{Group, Membership};
use crate::syntax::Mistake;
use crate::syntax::tree::{Name, Query};
use crate::words::Word;

/// `index H`, or `index H in G`.
pub fn index(inquiry: &mut Inquiry, query: &Query) -> Reply {
    let (name, names) = (&query.names[0], inquiry.reader.context.names);
    let subgroup = names.group(name)?;
    let (owner, group) = match query.names.get(1) {
        Some(other) => (other.text.clone(), names.group(other)?),
        None if declared_parent(&subgroup).is_some() => (
            format!("the parent of {}", name.text),
            subgroup.parts()[0].clone(),
        ),
        None => {
            let message = format!("`{}` is not declared as a subgroup", name.text);
            return Mistake::new(message, name.span, "an index needs a larger group")
                .help(format!(
                    "write `index {} in G`, or declare it as `subgroup(G) {{ ... }}`",
                    name.text
                ))
                .fail();
        }
    };
    inquiry.subject = Some((owner.clone(), group.clone()));
    let Some(words) = inquiry.generators_in([&subgroup, &group], (name, &owner))? else {
        return Ok(None);
    };
    let (index, reason) = subgroup_index(&group, &words, inquiry.cosets, inquiry.setting.budget)?;
    inquiry.explain_further(|_| Ok(vec![reason]))?;
    Ok(Some(Body::Number(index)))
}

/// The groups that one was declared to lie in, from itself outwards.
fn line(group: &Group) -> Vec<&Group> {
    std::iter::successors(Some(group), |subgroup| declared_parent(subgroup)).collect()
}

/// Whether a group was built on another, whose generators it keeps.
fn is_built_on(group: &Group, part: &Group) -> bool {
    let keeps = group.abilities().embedding.is_none();
    group.is_same(part) || (keeps && group.parts().iter().any(|inner| is_built_on(inner, part)))
}

impl Inquiry<'_> {
    /// The generators of one group as words of another. `None` if the query is only checked.
    fn generators_in(
        &self,
        [small, large]: [&Group; 2],
        (name, owner): (&Name, &str),
    ) -> Evaluated<Option<Vec<Word>>> {
        let budget = self.setting.budget;
        let lifted = |group: &Group, steps: usize| {
            let lift = |word| {
                line(group)[..steps]
                    .iter()
                    .try_fold(word, |word, subgroup| in_parent(subgroup, &word, budget))
            };
            group
                .generator_words()
                .into_iter()
                .map(lift)
                .collect::<Result<Vec<_>, _>>()
        };
        let (from, to) = (line(small), line(large));
        let mut pairs = (0..to.len()).flat_map(|j| (0..from.len()).map(move |i| (i, j)));
        let common = pairs.find(|&(i, j)| is_built_on(to[j], from[i]));
        let matrices = small.representation().zip(large.representation());
        let matrices =
            matrices.filter(|(a, b)| (a.is_projective, a.modulus) == (b.is_projective, b.modulus));
        let points = points_of(small, budget)?.zip(points_of(large, budget)?);
        if common.is_none() && matrices.is_none() && points.is_none() {
            let message = format!(
                "`{}` and `{owner}` are not declared in one group",
                name.text
            );
            return Mistake::new(message, name.span, "its elements have no meaning there")
                .help(format!("declare it as `subgroup({owner}) {{ ... }}`, or both by matrices or permutations of one kind"))
                .fail();
        }
        if !self.runs {
            return Ok(None);
        }
        let mut words = Vec::new();
        let generator_words =
            common.map_or(Ok(small.generator_words()), |(i, _)| lifted(small, i))?;
        for (word, &g) in generator_words.into_iter().zip(small.generators()) {
            let found = match (common, matrices, &points) {
                (Some((_, 0)), ..) => Some(word),
                (Some((_, j)), ..) => {
                    let named = large
                        .generators()
                        .iter()
                        .copied()
                        .zip(lifted(large, j)?)
                        .collect();
                    self.expressed(Some(Membership {
                        group: to[j].clone(),
                        named,
                        word,
                    }))?
                }
                (_, Some((representation, _)), _) => self.expressed(membership_of_matrix(
                    large,
                    &representation.matrix(&word, &[], budget)?,
                    budget,
                )?)?,
                (.., points) => {
                    let (small_points, other) =
                        points.as_ref().expect("they have something in common");
                    other.short_word(&small_points.permutation(&word, budget)?, budget)?
                }
            };
            let outside = || {
                let label = format!(
                    "its generator `{}` is not a member",
                    self.reader.context.generators.name(g)
                );
                Mistake::new(
                    format!("`{}` does not lie in `{owner}`", name.text),
                    name.span,
                    label,
                )
            };
            words.push(found.ok_or_else(outside)?);
        }
        Ok(Some(words))
    }
}
