//! From an answer to its proof: a finite quotient is looked for first, and then the group's cover is taken.

use super::arithmetic::MISSING;
use super::derivation::Derivation;
use super::pumping::Pumper;
use super::quotient::Quotient;
use super::statement::{Claimed, Given, fractions};
use super::tables::{Action, of_characters, of_cover, trivial};
use super::writer::{Rules, derive, write};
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
use crate::groups::{Group, Representation, Supply, has_few_sheets};
use crate::integers::{Condition, Int, Lattice, Matrix, Polyhedron, Region, prime_of};
use crate::transfer::Equation;
use crate::words::{Factor, Generator, Word};
use crate::{effort, limits};

/// A quotient on more points than this is not printed. No larger modulus is tried either.
const MOST_POINTS: usize = 1_000;

/// So many factors fill nearly any permutation group that is not very small.
const MANY_FACTORS: usize = 24;

/// The checker inverts each matrix, at the fourth power of its size. With more work than this in all, a presentation is stated without them.
const LARGEST_REPRESENTATION: usize = 10_000;

/// Rational matrices are reduced modulo the first of these primes that divides no denominator. A finite group embeds there.
const PRIMES: [u64; 3] = [2_147_483_647, 1_000_000_007, 998_244_353];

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
    /// The left and the right side of each equation.
    pub sides: &'a [[Vec<Factor>; 2]],
    pub conditions: &'a [Condition],
    pub families: &'a [Lattice],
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
    /// One side of an equation in the declared group, with its huge exponents in the forms.
    fn side(&self, factors: &[Factor], budget: &Budget) -> Halting<Vec<Factor>> {
        let factors = Equation::new(factors.iter().cloned()).0;
        let words = Vec::from_iter(factors.iter().map(|factor| factor.word.clone()));
        let (_, words) = in_declared_group(self.group, &words, budget)?;
        let declared = words
            .into_iter()
            .zip(factors)
            .map(|(word, factor)| Factor { word, ..factor });
        Ok(declared
            .flat_map(|factor| factor.unfolded().unwrap_or(vec![factor]))
            .collect())
    }

    /// An equation in a subgroup is stated in its parent.
    fn prover<'a>(&'a self, may_have_quotient: bool, budget: &'a Budget) -> Halting<Prover<'a>> {
        let (group, _) = in_declared_group(self.group, &[], budget)?;
        let (mut equations, mut sides) = (Vec::new(), Vec::new());
        for [left, right] in self.sides {
            let mut factors = self.side(left, budget)?;
            sides.push(factors.len());
            // The checker prints this as the factor that it was.
            let inverse = |factor: Factor| match &factor.exponent {
                Some(exponent) => Factor {
                    exponent: Some(exponent.negated()),
                    ..factor
                },
                None => factor.inverse(),
            };
            factors.extend(self.side(right, budget)?.into_iter().rev().map(inverse));
            equations.push(Equation(factors));
        }
        let region = Region::new(self.unknowns.len(), self.conditions.iter().cloned());
        Ok(Prover {
            group,
            claimed: Claimed {
                generators: group.generators(),
                names: group.generators().iter().map(|&g| (self.name)(g)).collect(),
                unknowns: self.unknowns,
                equations,
                sides,
                conditions: self.conditions,
                families: self.families,
            },
            polyhedron: region
                .map(|region| region.polyhedron)
                .filter(|_| may_have_quotient),
            concrete: concrete(
                group,
                group.representation().or(self.representation),
                budget,
            )?,
            budget,
        })
    }

    /// How the solutions follow from the rules, if the group has a rewriting or a small cover.
    pub fn derive(&self, budget: &Budget) -> Halting<Option<Derivation>> {
        let Prover { group, claimed, .. } = self.prover(false, budget)?;
        let statement = claimed.statement(&Given::Relators(Vec::new()), budget)?;
        match group.rewriting(budget)?.filter(|_| group.graph().is_none()) {
            Some(rewriting) => {
                let pumper = Pumper::new(group.outermost(), &*rewriting, budget);
                derive(
                    statement,
                    pumper.table(group)?,
                    Rules::Pumping(pumper),
                    budget,
                )
                .map(Some)
            }
            None if has_few_sheets(group) => {
                derive(statement, of_cover(group, budget)?, Rules::OnTraces, budget).map(Some)
            }
            None => Ok(None),
        }
    }

    /// The proof, or why there is none. A finite quotient is looked for only if one could have no solution.
    pub fn prove(&self, may_have_quotient: bool, budget: &Budget) -> Halting<Proof> {
        let prover = self.prover(may_have_quotient, budget)?;
        let group = prover.group;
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
        let first = match prover
            .claimed
            .equations
            .iter()
            .map(|equation| equation.0.len())
            .min()
        {
            _ if group.cover().is_none() => effort::MEDIUM,
            Some(MANY_FACTORS..) => effort::BRIEF,
            _ => 3 * effort::SHORT,
        };
        if let Some(proof) = budget.look_for(first, || prover.by_quotient().map(Some))? {
            return Ok(proof);
        }
        match prover.by_cases() {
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

    fn written(
        &self,
        given: &Given,
        table: &Table,
        rules: Rules,
        quotient: Option<Quotient>,
    ) -> Halting<Proof> {
        let mut statement = self.claimed.statement(given, self.budget)?;
        // The matrices of rules may be far too large to work out.
        if let (Given::Relators(_), Some(Given::Matrices(all, None))) = (given, &self.concrete)
            && statement.rules.is_empty()
            && all.len() * all[0].size().pow(4) <= LARGEST_REPRESENTATION
        {
            statement.representation = Some(all.iter().map(fractions).collect());
        }
        let all = Vec::from_iter(0..self.claimed.equations.len());
        let equations = quotient
            .as_ref()
            .map_or(all, |quotient| vec![quotient.equation]);
        let is_otherwise = has_derived_relators(self.group)
            || (self.concrete.is_some() && !self.has_usual_presentation());
        Ok(Proof {
            text: write(
                (&statement, table, rules),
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
            self.written(given, &table, Rules::OnTraces, Some(quotient))
                .map(Some)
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
                Action::of_rows(
                    generators,
                    &with_inverses(all, budget)?,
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

    /// The proof by multiplying the stated permutations or matrices, if there is one within so much work.
    fn by_multiplying(&self, rules: Rules, effort: u64) -> Halting<Option<Proof>> {
        let (generators, budget) = (self.claimed.generators, self.budget);
        let Some(given) = &self.concrete else {
            return Ok(None);
        };
        budget.look_for(effort, || {
            let mut inverses = None;
            if let Given::Matrices(all, stated) = given {
                let pairs = with_inverses(all, budget)?;
                for modulus in stated.map_or(PRIMES.to_vec(), |stated| vec![stated]) {
                    if inverses.is_none() {
                        inverses = Action::of_rows(generators, &pairs, (modulus, &[]), budget)?
                            .and_then(|action| action.inverses);
                    }
                }
            }
            self.written(given, &trivial(generators.len(), inverses), rules, None)
                .map(Some)
        })
    }

    /// A finite group of permutations or matrices is covered by its elements, or else has its products followed.
    fn in_finite_group(&self) -> Halting<Option<Proof>> {
        let (group, budget) = (self.group, self.budget);
        let Some(given) = &self.concrete else {
            return Ok(None);
        };
        let order = budget.look_for(effort::MEDIUM, || group.size(budget).map(Some))?;
        let is_finite = !matches!(given, Given::Matrices(_, None));
        match order.flatten() {
            Some(order) if limits::TABLE.check(order.to_size()).is_ok() => {}
            None if !is_finite => return Ok(None),
            None => return self.by_multiplying(Rules::Products, effort::UTMOST),
            Some(_) => {
                return Ok(Some(
                    self.by_multiplying(Rules::Products, effort::UTMOST)?
                        .ok_or(limits::TABLE)?,
                ));
            }
        }
        let moduli = match given {
            Given::Matrices(_, stated) => {
                Vec::from_iter(stated.iter().copied().chain(3..MOST_POINTS as u64))
            }
            _ => vec![0],
        };
        for modulus in moduli {
            if let Some(action) = self.orbits(given, modulus, None)? {
                return self
                    .written(given, &action.table(None, budget)?, Rules::OnTraces, None)
                    .map(Some);
            }
        }
        Ok(None)
    }

    /// By the rewriting, unless a small cover has it all. Pumping may not end in a Coxeter group, which has a cover too.
    fn by_pumping(&self, given: &Given) -> Halting<Option<Proof>> {
        let (group, budget) = (self.group, self.budget);
        let Some(rewriting) = group.rewriting(budget)?.filter(|_| !has_few_sheets(group)) else {
            return Ok(None);
        };
        let pumper = Pumper::new(group.outermost(), &*rewriting, budget);
        let table = pumper.table(group)?;
        let effort = if rewriting.is_hyperbolic() {
            u64::MAX
        } else {
            effort::UTMOST
        };
        match budget.attempt(effort, || {
            self.written(given, &table, Rules::Pumping(pumper), None)
        }) {
            Err(stop @ (Stop::Limit(_) | Stop::Undecided(_))) if stop != MISSING => Ok(None),
            other => other,
        }
    }

    /// By a presentation. An abelianisation or the conditions alone may do for a group without a cover.
    fn by_labels(&self) -> Halting<Proof> {
        let (group, budget) = (self.group, self.budget);
        let given = self.relators()?;
        if let Some(proof) = self.by_pumping(&given)? {
            return Ok(proof);
        }
        let obstacle = match group.cover().map(|_| of_cover(group, budget)) {
            Some(Ok(table)) => return self.written(&given, &table, Rules::OnTraces, None),
            Some(Err(limit @ Stop::Limit(_))) => limit,
            Some(Err(stop)) => return Err(stop),
            None => Stop::Undecided(NO_COVER),
        };
        let abelian = of_characters(group, budget)?;
        let proof = self.written(&given, &abelian, Rules::OnTraces, None);
        proof.map_err(|failure| {
            if failure == MISSING {
                obstacle
            } else {
                failure
            }
        })
    }

    /// By the methods that follow each case.
    fn by_cases(&self) -> Halting<Proof> {
        if let Some(proof) = self.in_finite_group()? {
            return Ok(proof);
        }
        match self.by_labels() {
            Err(stop @ (Stop::Limit(_) | Stop::Undecided(_))) if stop != MISSING => self
                .by_multiplying(Rules::Entries, effort::LONG)?
                .ok_or(stop),
            other => other,
        }
    }
}

fn with_inverses(matrices: &[Matrix], budget: &Budget) -> Halting<Vec<[Matrix; 2]>> {
    let pair = |matrix: &Matrix| Ok([matrix.clone(), matrix.pow(&-Int::ONE, budget)?]);
    matrices.iter().map(pair).collect()
}
