//! The order in which the moves are tried, in rounds of growing effort.

use std::rc::Rc;

use hashbrown::HashMap;

use super::model::{Modelled, cyclic_group, model_from};
use super::splittings::{Factors, Proposal};
use super::study::Study;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::core::relators::written_as;
use crate::groups::core::sheets::has_uncounted_sheets;
use crate::groups::families::amalgam::amalgamated_product;
use crate::groups::families::amalgam::free_product;
use crate::groups::families::dehn_group::dehn_group;
use crate::groups::families::finite::group_of_table;
use crate::groups::families::graph_product::graph_product;
use crate::groups::families::hnn::hnn_extension;
use crate::groups::families::induced::CosetAction;
use crate::groups::families::induced::group_on_cosets;
use crate::groups::families::over_abelian::glued_over_abelian;
use crate::groups::families::unrecognised::unrecognised_group;
use crate::groups::presentations::abelianisation::presentation_of;
use crate::groups::{Fault, Group, Presentation, Role, Solver, Table, distinct};
use crate::words::root_of;

use crate::groups::presentations::tietze::Simplified;
use crate::integers::Int;
use crate::limits::{self, Limit};
use crate::words::{Generator, Graph, Letter, Word};

/// Each round: how many times in a row it may pass to a subgroup, the cosets of its enumerations,
/// and its work. Together they take about a second.
const ROUNDS: [Round; 5] = [
    Round {
        descents: 0,
        cosets: 0,
        effort: 40_000_000,
    },
    Round {
        descents: 1,
        cosets: 30_000,
        effort: 30_000_000,
    },
    Round {
        descents: 2,
        cosets: 200_000,
        effort: 40_000_000,
    },
    Round {
        descents: 3,
        cosets: 0,
        effort: 40_000_000,
    },
    Round {
        descents: 4,
        cosets: 0,
        effort: 40_000_000,
    },
];
/// A group of at most this order is likely to be enumerated in its study.
const SMALL: usize = 1_000;
/// The most entries of a coset table, unless the user has raised the limit: about 100 MB.
const MOST_TABLE_ENTRIES: usize = 12_000_000;

/// Reads a presentation as it stands.
type Pattern<'p> = &'p dyn Fn(&Presentation, &Budget) -> Modelled;

#[derive(Clone, Copy)]
struct Round {
    descents: usize,
    cosets: usize,
    effort: u64,
}

struct Recogniser<'a> {
    budget: &'a Budget,
    studies: HashMap<Presentation, Rc<Study>>,
    subgroups: HashMap<Presentation, Vec<Table>>,
    /// What has been tried, or is being tried, and with what means.
    tried: HashMap<(Presentation, [usize; 2]), Option<Group>>,
    /// Whether a model may have sheets that are not counted, as walls give.
    uses_walls: bool,
    scope: Scope,
    solver: Option<Solver>,
}

/// Which groups may be models. Each scope holds those before it.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Scope {
    /// Those that are built from finite groups and Z by free constructions, and products of them.
    VirtuallyFree,
    Covered,
    /// Braid groups, mapping tori, groups of class 2 and the groups of Baumslag and Solitar.
    Coverless,
    /// Splittings over free abelian groups, with towers and Dehn groups as their parts.
    Splittings,
}

/// The group that the relators present.
pub fn presented_group(
    generators: Vec<Generator>,
    relators: &[Word],
    limit: Limit,
    solver: Option<Solver>,
    budget: &Budget,
) -> Result<Group, Fault> {
    distinct(&generators)?;
    let given = Presentation::of_words(generators, relators, budget)?;
    let mut recogniser = Recogniser::new(true, solver, budget);
    let mut simplified = Simplified::new(given.clone());
    let group = match recogniser.recognise(&given, &mut simplified, None)? {
        Some(group) => group,
        None => recogniser.by_enumeration(&given, &simplified, limit)?,
    };
    Ok(written_as(group, relators))
}

/// A model of a splitting over a free abelian group that answers more than it does, such as one with a
/// cover. The relators are all of the splitting's.
pub fn recognised_splitting(
    splitting: &Group,
    relators: &[Word],
    solver: Solver,
    budget: &Budget,
) -> Modelled {
    let given = Presentation::of_words(splitting.generators().to_vec(), relators, budget)?;
    let mut recogniser = Recogniser::new(true, Some(solver), budget);
    let model =
        recogniser.recognise(&given, &mut Simplified::new(given.clone()), Some(splitting))?;
    let is_no_worse = |model: &Group| model.is_complete() || !splitting.is_complete();
    Ok(model
        .filter(is_no_worse)
        .map(|model| written_as(model, relators)))
}

/// The same group, with a cover that has no walls. Where the group is virtually free, the
/// labels are then free too.
pub(in crate::groups) fn without_walls(group: &Group, budget: &Budget) -> Modelled {
    if !has_uncounted_sheets(group) {
        return Ok(None);
    }
    recognised_again(group, Scope::Covered, budget)
}

/// The same group, by the moves that give a virtually free group free labels.
pub(in crate::groups) fn as_virtually_free(group: &Group, budget: &Budget) -> Modelled {
    recognised_again(group, Scope::VirtuallyFree, budget)
}

fn recognised_again(group: &Group, scope: Scope, budget: &Budget) -> Modelled {
    let Some(presentation) = presentation_of(group, budget)? else {
        return Ok(None);
    };
    let mut recogniser = Recogniser {
        scope,
        ..Recogniser::new(false, None, budget)
    };
    for round in &ROUNDS[..3] {
        if let Some(model) = recogniser.within(round.effort, |recogniser| {
            recogniser.search(&presentation, *round)
        })? {
            return Ok(Some(model));
        }
    }
    Ok(None)
}

impl<'a> Recogniser<'a> {
    fn new(uses_walls: bool, solver: Option<Solver>, budget: &'a Budget) -> Recogniser<'a> {
        Recogniser {
            budget,
            studies: HashMap::new(),
            subgroups: HashMap::new(),
            tried: HashMap::new(),
            uses_walls,
            scope: Scope::Covered,
            solver,
        }
    }

    /// Work that runs out, or meets a limit, has found nothing.
    fn within<T>(
        &mut self,
        effort: u64,
        work: impl FnOnce(&mut Self) -> Halting<Option<T>>,
    ) -> Halting<Option<T>> {
        self.budget.look_for(effort, || work(self))
    }

    /// The rounds. If the group was declared as a splitting, they end where one would be looked for.
    fn recognise(
        &mut self,
        given: &Presentation,
        simplified: &mut Simplified,
        declared: Option<&Group>,
    ) -> Modelled {
        let budget = self.budget;
        for (i, &round) in ROUNDS.iter().enumerate() {
            if let Some(group) =
                self.within(round.effort, |recogniser| recogniser.search(given, round))?
            {
                return Ok(Some(group));
            }
            // A splitting has no cover either. One that is not complete may get a cover from a late round.
            if let Some(is_strict) = [1, ROUNDS.len() - 1].contains(&i).then_some(i == 1) {
                if let Some(group) = self.by_tower(given, simplified, is_strict)? {
                    return Ok(Some(group));
                }
                let is_wanted =
                    |group: &Group| group.is_complete() || (!is_strict && group.has_word_problem());
                let lacks_cover =
                    |group: &Group| group.parts().iter().any(|part| part.cover().is_none());
                if declared.is_some_and(|group| is_wanted(group) || lacks_cover(group)) {
                    return Ok(None);
                }
                if let Some(group) = self.in_scope(Scope::Splittings, given)?.filter(is_wanted) {
                    return Ok(Some(group));
                }
            }
            if i > 0 {
                continue;
            }
            // What follows gives no cover, so it waits until the cheap ways to one have failed.
            let mut further = simplified.clone();
            if self
                .within(round.effort / 2, |_| further.simplify(budget).map(Some))?
                .is_some()
            {
                *simplified = further;
            }
            if let Some(group) = self.within(effort::LONG, |recogniser| {
                recogniser.by_dehn(given, simplified)
            })? {
                return Ok(Some(group));
            }
            if let Some(group) = self.in_scope(Scope::Coverless, given)? {
                return Ok(Some(group));
            }
        }
        Ok(None)
    }

    /// The first round again, with more groups as models.
    fn in_scope(&self, scope: Scope, given: &Presentation) -> Modelled {
        let mut wider = Recogniser {
            scope,
            studies: self.studies.clone(),
            ..Recogniser::new(true, self.solver, self.budget)
        };
        wider.within(ROUNDS[0].effort / 2, |recogniser| {
            recogniser.search(given, ROUNDS[0])
        })
    }

    fn by_tower(&self, given: &Presentation, simplified: &Simplified, is_strict: bool) -> Modelled {
        let budget = self.budget;
        for start in [&Simplified::new(given.clone()), simplified] {
            let tower = || start.presentation.as_tower(is_strict, self.solver, budget);
            if let Some(model) = budget.look_for(effort::LAST, tower)?
                && let Some(group) = given.through(start, model, budget)?
            {
                return Ok(Some(group));
            }
        }
        Ok(None)
    }

    /// The last try, after which the group is not recognised.
    fn by_enumeration(
        &mut self,
        given: &Presentation,
        simplified: &Simplified,
        limit: Limit,
    ) -> Result<Group, Fault> {
        let budget = self.budget;
        let current = &simplified.presentation;
        let is_raised = limit.value > limits::COSETS.value;
        let most = if is_raised {
            limit.value
        } else {
            limit
                .value
                .min(MOST_TABLE_ENTRIES / (2 * current.generators.len()).max(1))
        };
        let found = self.within(
            if is_raised { u64::MAX } else { effort::LAST },
            |recogniser| current.over_cyclic(most, recogniser.budget),
        )?;
        let found = found
            .map(|model| given.through(simplified, model, budget))
            .transpose()?;
        found
            .flatten()
            .map_or_else(|| unrecognised_group(given.clone(), budget), Ok)
    }

    /// The presentation as given comes first, since it needs no translation.
    fn by_dehn(&self, given: &Presentation, simplified: &Simplified) -> Modelled {
        let budget = self.budget;
        for start in [&Simplified::new(given.clone()), simplified] {
            if let Some(built) = dehn_group(&start.presentation, budget).transpose()
                && let Some(model) = model_from(built)?
            {
                return given.through(start, model, budget);
            }
        }
        Ok(None)
    }

    fn search(&mut self, given: &Presentation, round: Round) -> Modelled {
        self.budget.spend(100 + given.length())?;
        let key = (given.clone(), [round.descents, round.cosets]);
        if let Some(known) = self.tried.get(&key) {
            return Ok(known.clone());
        }
        self.tried.insert(key.clone(), None);
        let model = self.search_anew(given, round);
        match &model {
            Ok(found) => self.tried.insert(key, found.clone()),
            Err(_) => self.tried.remove(&key),
        };
        model
    }

    /// A move can spoil a pattern, so they are matched before and after.
    fn search_anew(&mut self, given: &Presentation, round: Round) -> Modelled {
        let budget = self.budget;
        if let Some(model) = self.matched(given, round)? {
            return Ok(Some(model));
        }
        // A study may spoil the powers, and a Coxeter group solves better than any of its subgroups.
        let mut straight = Simplified::new(given.clone());
        if given
            .relators
            .iter()
            .all(|relator| root_of(relator).len() < relator.len())
            && budget
                .look_for(effort::BRIEF, || straight.shorten_roots(budget).map(Some))?
                .is_some()
            && straight.presentation != *given
            && let Some(model) = self.matched(&straight.presentation, round)?
        {
            return given.through(&straight, model, budget);
        }
        if !self.studies.contains_key(given) {
            self.studies
                .insert(given.clone(), Rc::new(Study::of(given, budget)?));
        }
        let study = self.studies[given].clone();
        let current = &study.simplified.presentation;
        let mut model = if current == given {
            None
        } else {
            self.matched(current, round)?
        };
        if model.is_none() {
            model = self.beyond_patterns(&study, round)?;
        }
        match model {
            Some(model) => given.through(&study.simplified, model, budget),
            None if current != given => self.split(given, round),
            None => Ok(None),
        }
    }

    fn matched(&mut self, presentation: &Presentation, round: Round) -> Modelled {
        let budget = self.budget;
        if presentation.generators.len() <= 1 {
            return presentation.as_abelian(budget);
        }
        // A small group has a better cover by its elements, but as a Coxeter group it has `length`.
        let is_small = |model: &Group| {
            model
                .size(budget)
                .is_ok_and(|size| size.is_some_and(|size| size <= SMALL.into()))
        };
        let is_wanted = |model: &Group| {
            model.counted_sheets().is_some()
                || (self.uses_walls && (model.abilities().coxeter.is_some() || !is_small(model)))
        };
        if self.scope == Scope::VirtuallyFree {
            let Factors { factors, graph } = presentation.factors(budget)?;
            return match factors.len() > 1 && (graph.is_edgeless() || graph.is_complete()) {
                true => self.product(&factors, graph, round),
                false => Ok(None),
            };
        }
        for pattern in [Presentation::as_coxeter, Presentation::as_surface] {
            if let Some(model) = pattern(presentation, budget)?.filter(is_wanted) {
                return Ok(Some(model));
            }
        }
        let Factors { factors, graph } = presentation.factors(budget)?;
        if factors.len() > 1 {
            return self.product(&factors, graph, round);
        }
        let patterns: [Pattern; 3] = [
            &Presentation::as_abelian,
            &Presentation::as_rotations,
            &|presentation, budget| presentation.as_centraliser_extension(self.solver, budget),
        ];
        for pattern in patterns {
            if let Some(model) = pattern(presentation, budget)?.filter(is_wanted) {
                return Ok(Some(model));
            }
        }
        let coverless = [
            Presentation::as_braids,
            Presentation::as_mapping_torus,
            Presentation::as_baumslag_solitar,
            Presentation::as_class_two,
        ];
        for pattern in coverless.iter().filter(|_| self.scope >= Scope::Coverless) {
            if let Some(model) = pattern(presentation, budget)? {
                return Ok(Some(model));
            }
        }
        match self.scope {
            Scope::Splittings => self.split_over_abelian(presentation, round),
            _ => Ok(None),
        }
    }

    /// The first splitting that is complete, or else the first of all.
    fn split_over_abelian(&mut self, presentation: &Presentation, round: Round) -> Modelled {
        let (solver, budget) = (self.solver, self.budget);
        if let Some(built) = dehn_group(presentation, budget).transpose() {
            return model_from(built);
        }
        let mut first = presentation.as_tower(false, solver, budget)?;
        for proposal in presentation.splittings_over_abelian(budget)? {
            if first.as_ref().is_some_and(Group::is_complete) {
                break;
            }
            let (parts, stable, pairs) = match proposal {
                Proposal::Hnn {
                    base,
                    stable,
                    pairs,
                } => (vec![base], Some(stable), pairs),
                Proposal::Amalgam { sides, pairs } => (sides.into(), None, pairs),
            };
            let model = self.within(round.effort / 4, |recogniser| {
                let Some(parts) = recogniser
                    .models(&parts, round)?
                    .filter(|_| !pairs.is_empty())
                else {
                    return Ok(None);
                };
                let built = glued_over_abelian(&parts, stable, &pairs, solver, budget);
                match model_from(built)? {
                    Some(group) if group.generators() != presentation.generators => {
                        presentation.being(Ok(group), budget)
                    }
                    model => Ok(model),
                }
            })?;
            if first.is_none() || model.as_ref().is_some_and(Group::is_complete) {
                first = model;
            }
        }
        Ok(first)
    }

    fn models(
        &mut self,
        presentations: &[Presentation],
        round: Round,
    ) -> Halting<Option<Vec<Group>>> {
        presentations
            .iter()
            .map(|factor| self.search(factor, round).transpose())
            .collect::<Option<_>>()
            .transpose()
    }

    fn product(&mut self, factors: &[Presentation], graph: Graph, round: Round) -> Modelled {
        let Some(models) = self.models(factors, round)? else {
            return Ok(None);
        };
        model_from(if graph.is_edgeless() {
            free_product(&models, self.budget)
        } else {
            graph_product(models, graph)
        })
    }

    fn beyond_patterns(&mut self, study: &Study, round: Round) -> Modelled {
        let current = &study.simplified.presentation;
        if let Some(table) = &study.elements {
            return model_from(group_of_table(table.clone(), Some(current.words())));
        }
        // Its factors have had their turn, and its subgroups would only be harder.
        if self.scope > Scope::VirtuallyFree && current.factors(self.budget)?.factors.len() > 1 {
            return Ok(None);
        }
        if let Some((word, values)) = &study.centre
            && let Some(model) = self.over_centre(current, word, values, round)?
        {
            return Ok(Some(model));
        }
        if let Some(model) = self.split(current, round)? {
            return Ok(Some(model));
        }
        if let Some(model) = current.over_cyclic(round.cosets, self.budget)? {
            return Ok(Some(model));
        }
        self.descend(current, round)
    }

    /// If `z` is central and a homomorphism to Z does not kill it, the group embeds in `G/<z> x Z`.
    fn over_centre(
        &mut self,
        presentation: &Presentation,
        word: &[Letter],
        values: &[Int],
        round: Round,
    ) -> Modelled {
        let Some(quotient) =
            self.search(&presentation.with([word.to_vec()], self.budget)?, round)?
        else {
            return Ok(None);
        };
        let line = Generator(presentation.unused());
        let product = cyclic_group(line, &Int::ZERO)
            .and_then(|integers| graph_product(vec![quotient, integers], Graph::complete(2)));
        let Some(product) = model_from(product)? else {
            return Ok(None);
        };
        let positions = presentation.positions();
        let image =
            |g| Word::generator(g).times(&Word::generator(line).pow(&values[positions[&g]]));
        presentation.inside(product, Role::Central, image, self.budget)
    }

    fn split(&mut self, presentation: &Presentation, round: Round) -> Modelled {
        let budget = self.budget;
        for splitting in presentation.splittings(budget)? {
            let built = match splitting {
                Proposal::Hnn {
                    base,
                    stable,
                    pairs,
                } => self
                    .search(&base, round)?
                    .map(|base| hnn_extension(base, stable, pairs, budget)),
                Proposal::Amalgam { sides, pairs } => self.models(&sides, round)?.map(|sides| {
                    amalgamated_product([sides[0].clone(), sides[1].clone()], pairs, budget)
                }),
            };
            if let Some(model) = built
                .map(|built| presentation.being(built, budget))
                .transpose()?
                .flatten()
            {
                return Ok(Some(model));
            }
        }
        Ok(None)
    }

    /// Passes to subgroups of finite index.
    fn descend(&mut self, presentation: &Presentation, round: Round) -> Modelled {
        let budget = self.budget;
        let Some(descents) = round.descents.checked_sub(1) else {
            return Ok(None);
        };
        if !self.subgroups.contains_key(presentation) {
            self.subgroups
                .insert(presentation.clone(), presentation.small_subgroups(budget)?);
        }
        for table in self.subgroups[presentation].clone() {
            let subgroup = presentation.of_subgroup(&table, budget)?;
            // One hard subgroup must not use up the round.
            let lower = Round {
                descents,
                cosets: 0,
                effort: round.effort / 3,
            };
            if let Some(base) = self.within(lower.effort, |recogniser| {
                recogniser.search(&subgroup, lower)
            })? {
                let labels =
                    table.labelled(subgroup.generators.iter().map(|&g| Word::generator(g)));
                return presentation.being(
                    group_on_cosets(CosetAction {
                        base,
                        table,
                        labels,
                    }),
                    budget,
                );
            }
        }
        Ok(None)
    }
}
