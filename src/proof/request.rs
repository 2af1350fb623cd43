//! From an answer to its proof: a finite quotient is looked for first, and then the group's cover is taken.

use super::arithmetic::MISSING;
use super::quotient::Quotient;
use super::statement::{Claimed, Given};
use super::tables::{Action, of_characters, of_cover};
use super::writer::write;
use crate::budget::{Budget, Halting, Stop, resumed};
use crate::checker::cover::Table;
use crate::checker::statement::Statement;
use crate::groups::characters_of;
use crate::groups::has_derived_relators;
use crate::groups::in_declared_group;
use crate::groups::is_modular;
use crate::groups::is_presented;
use crate::groups::points_of;
use crate::groups::written_relators;
use crate::groups::{Group, Representation, Supply};
use crate::integers::{Condition, Int, Lattice, Matrix, Polyhedron, Region, prime_of};
use crate::transfer::Equation;
use crate::words::{Factor, Generator, Word};
use crate::{effort, limits};

/// A quotient on more points than this is not printed. No larger modulus is tried either.
const MOST_POINTS: usize = 1_000;

/// So many factors fill nearly any permutation group that is not very small.
const MANY_FACTORS: usize = 24;

const NO_QUOTIENT: &str = "no finite quotient without a solution was found, and the group has no \
    cover that a file can hold; `--timeout SECONDS` searches for that long";
const NO_COVER: &str =
    "no finite quotient can show this, and the group has no cover that a file can hold";
const UNSTATED: &str = "the group has no presentation, matrices or permutations to be stated by";

/// The claim that some families hold all solutions.
pub struct Request<'a> {
    pub group: &'a Group,
    /// The matrices of its generators, if it does not have them itself.
    pub representation: Option<&'a Representation>,
    pub name: &'a dyn Fn(Generator) -> Option<&'a str>,
    pub unknowns: &'a [String],
    pub equations: &'a [Equation],
    pub conditions: &'a [Condition],
    pub families: &'a [Lattice],
    /// Whether a finite quotient could have no solution.
    pub may_have_quotient: bool,
}

/// A file that the checker has accepted.
pub struct Proof {
    pub text: String,
    pub statement: Statement,
    pub quotient: Option<Quotient>,
    /// Whether its presentation is one that knap has worked out, for a group that was given otherwise.
    pub is_restated: bool,
}

struct Prover<'a> {
    group: &'a Group,
    claimed: Claimed<'a>,
    polyhedron: Option<Polyhedron>,
    /// The group's permutations or matrices, if it has any.
    concrete: Option<Given>,
    budget: &'a Budget,
}

impl Request<'_> {
    /// The proof, or why there is none. An equation in a subgroup is stated in its parent.
    pub fn prove(&self, budget: &Budget) -> Halting<Proof> {
        let (group, _) = in_declared_group(self.group, &[], budget)?;
        let mut equations = Vec::new();
        for equation in self.equations {
            let words = Vec::from_iter(equation.0.iter().map(|factor| factor.word.clone()));
            let (_, words) = in_declared_group(self.group, &words, budget)?;
            let factors = words
                .into_iter()
                .zip(&equation.0)
                .map(|(word, factor)| Factor {
                    word,
                    ..factor.clone()
                });
            equations.push(Equation(
                factors
                    .flat_map(|factor| factor.unfolded().unwrap_or(vec![factor]))
                    .collect(),
            ));
        }
        let region = Region::new(self.unknowns.len(), self.conditions.iter().cloned());
        let prover = Prover {
            group,
            claimed: Claimed {
                generators: group.generators(),
                names: group.generators().iter().map(|&g| (self.name)(g)).collect(),
                unknowns: self.unknowns,
                equations,
                conditions: self.conditions,
                families: self.families,
            },
            polyhedron: region
                .map(|region| region.polyhedron)
                .filter(|_| self.may_have_quotient),
            concrete: concrete(
                group,
                group.representation().or(self.representation),
                budget,
            )?,
            budget,
        };
        // A statement that the checker refuses would look like a search that has found nothing.
        let stated = |given: &Given| {
            prover
                .claimed
                .statement(given, budget)?
                .validate()
                .map_err(Stop::Undecided)
        };
        stated(&Given::Relators(Vec::new()))?;
        if let Some(Err(refusal)) = prover.concrete.as_ref().map(stated) {
            prover.relators().map_err(|_| refusal)?;
        }
        let first = match self.equations.iter().map(|equation| equation.0.len()).min() {
            _ if group.cover().is_none() => effort::MEDIUM,
            Some(MANY_FACTORS..) => effort::BRIEF,
            _ => 3 * effort::SHORT,
        };
        if let Some(proof) = budget.look_for(first, || prover.by_quotient().map(Some))? {
            return Ok(proof);
        }
        match prover.by_cover() {
            Err(stop @ (Stop::Limit(_) | Stop::Undecided(_)))
                if stop != MISSING && prover.polyhedron.is_some() =>
            {
                prover.by_quotient().map_err(|failure| {
                    if stop == Stop::Undecided(UNSTATED) && prover.concrete.is_none() {
                        stop
                    } else {
                        failure
                    }
                })
            }
            other => other,
        }
    }
}

fn concrete(
    group: &Group,
    representation: Option<&Representation>,
    budget: &Budget,
) -> Halting<Option<Given>> {
    if let Some(points) = points_of(group, budget)? {
        return Ok(Some(Given::Permutations(points.images_from_zero())));
    }
    let Some(representation) =
        representation.filter(|representation| !representation.is_projective)
    else {
        return Ok(None);
    };
    let matrix = |word: &Word| Ok(representation.matrix(word, &[], budget)?.blocks);
    let matrices = group
        .generator_words()
        .iter()
        .map(matrix)
        .collect::<Halting<_>>()?;
    Ok(Some(Given::Matrices(matrices, representation.modulus)))
}

impl Prover<'_> {
    fn relators(&self) -> Halting<Given> {
        match self
            .budget
            .look_for(u64::MAX, || is_presented(self.group, self.budget).map(Some))?
        {
            Some(true) => written_relators(self.group, self.budget).map(Given::Relators),
            _ => Err(Stop::Undecided(UNSTATED)),
        }
    }

    fn has_usual_presentation(&self) -> bool {
        is_modular(self.group)
    }

    fn written(&self, given: &Given, table: &Table, quotient: Option<Quotient>) -> Halting<Proof> {
        let statement = self.claimed.statement(given, self.budget)?;
        let all = Vec::from_iter(0..self.claimed.equations.len());
        let equations = quotient
            .as_ref()
            .map_or(all, |quotient| vec![quotient.equation]);
        let is_otherwise = has_derived_relators(self.group)
            || (self.concrete.is_some() && !self.has_usual_presentation());
        Ok(Proof {
            text: write(
                (&statement, table),
                &equations,
                self.claimed.families,
                self.budget,
            )?,
            statement,
            quotient: quotient
                .filter(|quotient| quotient.action.permutations.degree <= MOST_POINTS),
            is_restated: is_otherwise && matches!(given, Given::Relators(_)),
        })
    }

    /// The proof by an action, if it has no solution.
    fn by_action(&self, given: &Given, action: Option<Action>) -> Halting<Option<Proof>> {
        let Some((action, polyhedron)) = action.zip(self.polyhedron.as_ref()) else {
            return Ok(None);
        };
        self.budget.look_for(effort::LAST, || {
            let Some(quotient) =
                Quotient::of(action, &self.claimed.equations, polyhedron, self.budget)?
            else {
                return Ok(None);
            };
            let table = quotient.action.table(quotient.point, self.budget)?;
            self.written(given, &table, Some(quotient)).map(Some)
        })
    }

    /// The orbits of a point or a basis vector, or of all of them, modulo a number.
    fn orbits(&self, given: &Given, modulus: u64, start: Option<usize>) -> Halting<Option<Action>> {
        let (generators, budget) = (self.claimed.generators, self.budget);
        let starts = |count: usize| {
            start.map_or_else(|| Vec::from_iter(0..count), |point| vec![point % count])
        };
        match given {
            Given::Permutations(all) => {
                Action::of_points(generators, all, &starts(all[0].len()), budget).map(Some)
            }
            Given::Matrices(all, stated)
                if stated.is_none_or(|stated| stated.is_multiple_of(modulus)) =>
            {
                let pair = |matrix: &Matrix| Ok([matrix.clone(), matrix.pow(&-Int::ONE, budget)?]);
                let pairs = all.iter().map(pair).collect::<Halting<Vec<_>>>()?;
                Action::of_rows(
                    generators,
                    &pairs,
                    (modulus, &starts(all[0].size())),
                    budget,
                )
            }
            _ => Ok(None),
        }
    }

    /// The actions of a presentation take turns with those on points or rows. The ones that state the
    /// group as it was declared get the first turn.
    fn by_quotient(&self) -> Halting<Proof> {
        let (group, budget) = (self.group, self.budget);
        self.polyhedron.as_ref().ok_or(Stop::Undecided(NO_COVER))?;
        let moduli = match &self.concrete {
            Some(Given::Matrices(_, modulus)) => {
                Vec::from_iter((2..=MOST_POINTS as u64).chain(*modulus))
            }
            other => Vec::from_iter(other.as_ref().map(|_| 0)),
        };
        let mut choices = moduli
            .into_iter()
            .flat_map(|modulus| [Some(0), Some(1), None].map(|start| (modulus, start)))
            .peekable();
        let mut by_orbits = || {
            while let Some((given, &(modulus, start))) = self.concrete.as_ref().zip(choices.peek())
            {
                let action =
                    budget.look_for(effort::SHORT, || self.orbits(given, modulus, start))?;
                if let found @ Some(_) = self.by_action(given, action)? {
                    return Ok(found);
                }
                choices.next();
            }
            Ok(None)
        };
        let mut by_cosets = resumed(
            || Ok((self.relators()?, Supply::of(group, budget)?, None)),
            |(given, supply, table)| loop {
                if let found @ Some(_) =
                    self.by_action(given, table.as_ref().map(Action::of_table))?
                {
                    return Ok(found);
                }
                *table = None;
                *table = supply.next_table()?;
                table.as_ref().ok_or(Stop::Undecided(NO_QUOTIENT))?;
            },
        );
        if self.concrete.is_some()
            && !self.has_usual_presentation()
            && let Some(proof) = budget.look_for(effort::SHORT, &mut by_orbits)?
        {
            return Ok(proof);
        } else if let Some(proof) = budget.look_for(effort::SHORT, &mut by_cosets)? {
            return Ok(proof);
        }
        budget.persevere(
            NO_QUOTIENT,
            &mut [&mut by_cosets, &mut by_orbits, &mut || self.by_characters()],
        )
    }

    /// Cyclic quotients, whose degree may be beyond a search for subgroups.
    fn by_characters(&self) -> Halting<Option<Proof>> {
        let (given, budget) = (self.relators()?, self.budget);
        let characters = characters_of(self.group, budget)?;
        for order in (2..MOST_POINTS).filter(|&n| prime_of(n as u64).is_some()) {
            for character in characters
                .iter()
                .filter(|character| Int::from(order).divides(&character.modulus))
            {
                let values = self
                    .claimed
                    .generators
                    .iter()
                    .map(|&g| character.value(&[(g, Int::ONE)]).modulo(&order.into()));
                let action = Action::cyclic(
                    self.claimed.generators,
                    values.map(|value| value.to_size()),
                    order,
                );
                if let found @ Some(_) = self.by_action(&given, Some(action))? {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// A finite group of permutations or matrices is covered by its elements. An abelianisation or the
    /// conditions alone may do for a group without a cover.
    fn by_cover(&self) -> Halting<Proof> {
        let (group, budget) = (self.group, self.budget);
        if let Some(given) = &self.concrete
            && let Some(Some(order)) =
                budget.look_for(effort::MEDIUM, || group.size(budget).map(Some))?
        {
            limits::TABLE.check(order.to_size())?;
            let stated = if let Given::Matrices(_, Some(stated)) = given {
                *stated
            } else {
                0
            };
            for modulus in [stated]
                .into_iter()
                .chain(3..MOST_POINTS as u64)
                .filter(|&n| n > 0 || matches!(given, Given::Permutations(_)))
            {
                if let Some(action) = self.orbits(given, modulus, None)? {
                    return self.written(given, &action.table(None, budget)?, None);
                }
            }
        }
        let given = self.relators()?;
        let obstacle = match group.cover().map(|_| of_cover(group, budget)) {
            Some(Ok(table)) => return self.written(&given, &table, None),
            Some(Err(limit @ Stop::Limit(_))) => limit,
            Some(Err(stop)) => return Err(stop),
            None => Stop::Undecided(NO_COVER),
        };
        let abelian = of_characters(group, budget)?;
        self.written(&given, &abelian, None).map_err(|failure| {
            if failure == MISSING {
                obstacle
            } else {
                failure
            }
        })
    }
}
