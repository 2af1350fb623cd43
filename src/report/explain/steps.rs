//! The steps of `explain`: the chain of reductions, and how the answer came about.

use super::{derivation, formulas};
use crate::eval::{Answer, Body, Explanation, Method, clipped};
use crate::groups::{Decomposition, Group};
use crate::integers::Int;
use crate::proof::Derivation;
use crate::report::describe::{counted, outline, promise};
use crate::solver::{Share, Sifted, Statistics};
use crate::switches::Switch;
use crate::transfer::{LiftReport, PowerReport};

/// How many powers get a step of their own, before the explanation outgrows a screen.
const SHOWN: usize = 12;

/// An explanation with a derivation has at most so many lines.
const MOST_LINES: usize = 38;

const CONTRADICTION: &str = "The constraints contradict each other, whatever the equations say.";

/// The steps of an answer; none unless its query began with `explain`.
pub fn steps(answer: &Answer) -> Vec<String> {
    let Some(Explanation {
        group_name,
        group,
        lift,
        method,
        formula,
        equation_steps,
        derivation,
        ..
    }) = &answer.explanation
    else {
        return Vec::new();
    };
    if let Some(report) = formula {
        return formulas::steps(report, &answer.body);
    }
    let method = method
        .as_ref()
        .filter(|_| !matches!(answer.body, Body::Unknown(_)));
    let explainer = Explainer {
        answer,
        group_name,
        group,
        report: lift.as_ref(),
        method,
    };
    let mut steps = explainer.steps();
    let general = steps.split_off(1);
    steps.extend_from_slice(equation_steps);
    match derivation
        .as_ref()
        .filter(|derivation| !derivation.nodes.is_empty())
    {
        Some(derivation) => {
            steps.push(theorem(group, derivation));
            steps.extend(derivation::steps(derivation, MOST_LINES - steps.len() - 1));
            steps.push(explainer.checks().into());
        }
        None => steps.extend(general),
    }
    if let Some(first) = steps
        .iter_mut()
        .skip(1)
        .find(|step| step.contains(" sheet") && !step.starts_with(' '))
    {
        *first +=
            " (Sheets are the cosets of a subgroup of finite index that embeds in a graph group.)";
    }
    steps
}

/// The paper's reduction that a derivation follows.
fn theorem(group: &Group, derivation: &Derivation) -> String {
    let pumping = "A new letter is settled by looking back along a reduced word, and only the empty reduced word is trivial.";
    let transfer = match group.decomposition() {
        _ if derivation.table.coxeter.is_some() => {
            return format!("The words lie in a Coxeter group (Theorem 18). {pumping}");
        }
        _ if derivation.table.dehn.is_some() => {
            return format!("The group has Dehn's algorithm (Theorem 18). {pumping}");
        }
        _ if derivation.table.sheets == 1 => "",
        Some(Decomposition::Splitting(splitting)) if splitting.vertices.len() == 1 => {
            "The HNN extension (Theorem 22) has a subgroup of finite index in a graph group. "
        }
        Some(Decomposition::Splitting(_)) => {
            "The amalgam (Theorem 24) has a subgroup of finite index in a graph group. "
        }
        _ => {
            "The equation passes to a subgroup of finite index that lies in a graph group (Theorem 17). "
        }
    };
    format!("{transfer}In a graph group, powers of periods cancel only in a few ways (Theorem 14).")
}

struct Explainer<'a> {
    answer: &'a Answer,
    group_name: &'a str,
    group: &'a Group,
    report: Option<&'a LiftReport>,
    method: Option<&'a Method>,
}

/// What was done to the equations before the search, if anything. The later steps speak of the
/// result.
fn preparation(statistics: &Statistics) -> Option<String> {
    let done = if statistics.used.has(Switch::Atoms) {
        "The long words are short products of a few, which have no relations but that some commute. \
            Generators take their places"
    } else if statistics.used.has(Switch::Gathering) {
        "Direct factors are taken apart, and powers in one finite cyclic group are joined"
    } else {
        return None;
    };
    Some(format!("{done}. What follows is about the new equations."))
}

/// How the answer came about, where one step says it.
fn detour(statistics: &Statistics) -> Option<&'static str> {
    match statistics.answered_by? {
        Switch::Freely => {
            Some("The equations already have a solution in the free group on the generators.")
        }
        Switch::Blocks => Some(
            "A power that moves the cursor is a geometric series. Without denominators, the equation says \
            that a few blocks of lamps, at unknown places, add up to nothing. The search branched on \
            the lowest lamp, which must go out. In BS(1, q), an unknown that multiplies a power of q is \
            a coin, and the lowest coin pays for the rest.",
        ),
        Switch::Quadrics => Some(
            "The bases are unipotent, so the entries of the product are polynomials. The linear ones \
            give a lattice. On it, a quadratic one was solved by factoring or by continued fractions, or \
            was refuted by a congruence or by its sign, with faces of the range split off where needed.",
        ),
        Switch::Factors => Some(
            "A solution is one in each factor, so the equations were solved there. In a direct product \
            that is enough. In another product each point that was left was tried.",
        ),
        _ => None,
    }
}

impl Explainer<'_> {
    fn checks(&self) -> &'static str {
        let explanation = self.answer.explanation.as_ref();
        checks(
            &self.answer.body,
            explanation.is_some_and(|explanation| explanation.has_skipped_point),
        )
    }
    pub fn steps(&self) -> Vec<String> {
        let group = self.group;
        let mut steps = vec![format!(
            "{}: {}. Promise: {}.",
            self.group_name,
            outline(group),
            promise(group)
        )];
        steps.extend(self.answer.statistics.as_ref().and_then(preparation));
        if let Some(detour) = self.answer.statistics.as_ref().and_then(detour) {
            steps.extend([detour, self.checks()].map(String::from));
            return steps;
        }
        let statistics = self.answer.statistics.as_ref();
        if let Some(transferred) = statistics.and_then(|statistics| self.by_transfer(statistics)) {
            steps.extend(transferred);
            return steps;
        }
        let pumping = self
            .answer
            .statistics
            .as_ref()
            .and_then(|statistics| statistics.pumping.as_ref());
        if let Some(pumped) = pumping.filter(|pumped| pumped.answered) {
            steps.extend(self.by_pumping(pumped));
            return steps;
        }
        let played = self
            .answer
            .statistics
            .as_ref()
            .and_then(|statistics| statistics.pingpong.as_ref());
        if let Some(played) = played.filter(|played| played.answered) {
            steps.extend(self.by_pingpong(played));
            return steps;
        }
        let sifted = self
            .answer
            .statistics
            .as_ref()
            .and_then(|statistics| statistics.sieve.as_ref());
        if let Some(sifted) = sifted.filter(|sifted| sifted.answered) {
            steps.extend(self.by_sieve(sifted));
            return steps;
        }
        let uses_cover = group.counted_sheets().is_some()
            || (group.cover().is_some() && self.answer.statistics.is_some());
        if group.graph().is_none()
            && uses_cover
            && self.method.is_none_or(|method| method.is_on_sheets)
        {
            let sheets = if let Some(sheets) = group.counted_sheets() {
                counted(sheets, "sheet")
            } else {
                "finitely many sheets, which are made as they are met".into()
            };
            steps.push(format!(
                "It acts on {}, with each move labelled in a graph group. A word is \
                    trivial exactly if it returns to its sheet with a trivial label.",
                sheets
            ));
        }
        if let Some(pumped) = pumping {
            let end = if pumped.gave_up {
                "gave up where powers cancel in part without end, or have no period"
            } else {
                "had not ended"
            };
            steps.push(format!(
                "Pumping took turns, and after {} it {end}.",
                counted(&pumped.tally.cases, "case")
            ));
        }
        if let Some(report) = self.report {
            steps.extend(self.reduction(report));
        }
        steps.extend(match (&self.answer.body, &self.answer.statistics) {
            (Body::Unknown(stop), _) => {
                vec![format!(
                    "The query was cut short ({}), so nothing is claimed.",
                    stop.reason()
                )]
            }
            (_, Some(statistics)) => self.course(statistics),
            (_, None) => match self.method {
                Some(method) => method.steps.clone(),
                None => vec![CONTRADICTION.into()],
            },
        });
        steps
    }

    /// The steps of the search in the tree or through the cosets, if that has answered.
    fn by_transfer(&self, statistics: &Statistics) -> Option<Vec<String>> {
        let share = statistics.tree.as_ref()?;
        let cases = counted(&share.tally.cases, "case");
        let mut steps = match statistics.answered_by? {
            Switch::Tree => vec![
                "A word is a path in the Bass-Serre tree. By Britton's lemma it is trivial only if its \
                edges cancel in pairs, each around an element of the edge group (Theorems 22 and 24)."
                    .into(),
                "Each base fixes a vertex or moves along an axis. The vertex groups solved the equations \
                that say where an element lies in the edge group, and what was left at the end."
                    .into(),
                format!("The search went through {cases}, with {} of two powers along one axis.", counted(&share.merges, "merge")),
            ],
            Switch::Cosets => vec![
                "Each path, and each residue of an exponent modulo its base's orbit on the cosets, leaves \
                an equation in the base if it returns to the first coset (Theorem 17)."
                    .into(),
                format!("The search went through {cases}, and the base solved those equations."),
            ],
            _ => return None,
        };
        steps.extend(lattices_found(statistics));
        steps.push(self.checks().into());
        Some(steps)
    }

    fn by_pumping(&self, pumped: &Share) -> Vec<String> {
        let mut steps = vec![
            "A new letter is settled by looking back along a reduced word, and \
    only the empty reduced word is trivial."
                .to_string(),
            "A power of each base is trivial, or conjugate to a power of a period: \
    a word whose powers are all reduced."
                .into(),
            format!(
                "Pumping went through {}, with {} of two powers along one axis.",
                counted(&pumped.tally.cases, "case"),
                counted(&pumped.merges, "merge")
            ),
        ];
        steps.extend(self.answer.statistics.as_ref().and_then(lattices_found));
        steps.push(self.checks().into());
        steps
    }

    fn by_pingpong(&self, played: &Share) -> Vec<String> {
        let mut steps = vec![
            "The group acts on the sphere. A base of infinite order fixes an axis or a cusp, and \
            neighbours that fix the same one are joined by Euclid's algorithm."
                .to_string(),
            "If each exponent lies outside a finite window, a test point does not come back. So at \
            each solution some exponent lies in its window. The windows were found in balls that \
            round outwards."
                .into(),
            format!(
                "Ping-pong went through {}, with {} of two powers.",
                counted(&played.tally.cases, "case"),
                counted(&played.merges, "merge")
            ),
        ];
        if played.tally.by_reach > 0 {
            steps.push(format!(
                "{} ended because the rest cannot bring the point back.",
                counted(&played.tally.by_reach, "branch")
            ));
        }
        steps.extend(self.answer.statistics.as_ref().and_then(lattices_found));
        steps.push(self.checks().into());
        steps
    }

    fn by_sieve(&self, sifted: &Sifted) -> Vec<String> {
        let mut steps = vec![
            "Letter counts restrict the exponents, and neighbouring powers of one element are joined. \
            In a matrix group, an equation with one varying power, or with linear entries, is then solved outright."
                .to_string(),
        ];
        if self
            .group
            .quotients()
            .is_some_and(|quotients| quotients.is_finite_and_faithful())
        {
            steps.push(
                "The group is finite, so the exponents matter only modulo the orders of the bases."
                    .into(),
            );
        }
        if sifted.quotients > 0 {
            steps.push(format!(
                "The sieve looked at {} modulo prime powers, in which {} solved the equations. Hensel's \
                lemma bounds what those hold, and the word problem proves the families.",
                counted(&sifted.quotients, "quotient"),
                counted(&sifted.cells, "cell")
            ));
        }
        if sifted.listed > 0 {
            steps.push("Where few points were in range, each was tried.".into());
        }
        steps.extend(self.answer.statistics.as_ref().and_then(lattices_found));
        steps.push(self.checks().into());
        steps
    }

    fn reduction(&self, report: &LiftReport) -> Vec<String> {
        let mut steps = Vec::new();
        if self.group.graph().is_none() {
            let reached = match (report.rank, report.commuting_pairs) {
                (0, _) => "the trivial group".into(),
                (rank, 0) => format!("the free group of rank {rank}"),
                (rank, pairs) => {
                    format!(
                        "a graph group on {rank} generators, with {pairs} of their pairs commuting"
                    )
                }
            };
            steps.push(format!(
                "The problem reaches {}, and its labels lie in {reached}.",
                counted(&report.sheets_reached, "sheet")
            ));
        }
        steps.extend(
            report
                .powers
                .iter()
                .take(SHOWN)
                .map(|power| self.power(power)),
        );
        if report.powers.len() > SHOWN {
            steps.push(format!(
                "The same is done for {} more.",
                counted(&(report.powers.len() - SHOWN), "power")
            ));
        }
        if report.closes {
            let kept = if report.compressed {
                " Its long traces stay compressed."
            } else {
                ""
            };
            steps.push(format!(
                "This gives a knapsack automaton with {} over the graph group.{kept}",
                counted(&report.states, "state")
            ));
        }
        steps
    }

    fn power(&self, power: &PowerReport) -> String {
        let name = self.answer.unknowns.as_ref().map_or_else(
            || "A cycle".into(),
            |names| {
                format!(
                    "The power with exponent {}",
                    clipped(&power.exponent.show(names))
                )
            },
        );
        let orbits: Vec<String> = power.orbits.iter().map(usize::to_string).collect();
        let residues = if power.orbits == [1] {
            String::new()
        } else {
            format!(
                " splits into residues modulo {}, and then",
                orbits.join(" or ")
            )
        };
        let at_most = if self.group.counted_sheets().is_some_and(Int::is_one) {
            ""
        } else {
            "at most "
        };
        match power.most_parts {
            0 => format!("{name}{residues} has a trivial label."),
            parts => format!(
                "{name}{residues} has a cyclic core of {at_most}{}, in {}.",
                counted(&power.longest_core, "letter"),
                counted(&parts, "connected part")
            ),
        }
    }

    fn course(&self, statistics: &Statistics) -> Vec<String> {
        let tally = &statistics.tally;
        let cases = &tally.cases;
        let mut steps = Vec::new();
        if statistics.variants == 0 && statistics.probed {
            return vec![
                "A search among small exponents found a solution.".into(),
                self.checks().into(),
            ];
        }
        if statistics.variants == 0 {
            return vec![match &self.report {
                Some(_) => "No choice of residues leads back to the first sheet, so there is no \
                    solution even in a finite quotient."
                    .into(),
                None if tally.by_counts > 0 => {
                    "Letter counts rule it out: there is no solution in range even in \
                    the abelianisation."
                        .into()
                }
                None => CONTRADICTION.into(),
            }];
        }
        if self.report.is_none() {
            steps.push(
                "The problem lies in an abelian group, so letter counts turn it into linear \
                equations and congruences."
                    .into(),
            );
        } else {
            let reasons = [
                (tally.by_counts, "letter counts do not balance"),
                (
                    tally.by_arithmetic,
                    "the conditions on the exponents contradict each other",
                ),
                (
                    tally.by_saturation,
                    "the rest cannot cancel what has been read, even in a free \
                        quotient (saturation)",
                ),
                (tally.by_failures, "the same remainder has failed before"),
                (tally.by_subsumption, "nothing new or better can come of it"),
                (
                    tally.not_cancelled,
                    "a reduced, non-empty trace is left at the end",
                ),
            ];
            steps.push(format!(
                "Symbolic reduction went through {}.",
                counted(cases, "case")
            ));
            steps.extend(
                reasons
                    .iter()
                    .filter(|(count, _)| *count > 0)
                    .map(|(count, why)| {
                        format!("{} ended because {why}.", counted(count, "branch"))
                    }),
            );
        }
        steps.extend(lattices_found(statistics));
        if statistics.probed {
            steps.push("A search among small exponents then found a solution.".into());
        }
        steps.push(self.checks().into());
        steps
    }
}

fn lattices_found(statistics: &Statistics) -> Option<String> {
    let in_range = statistics.lattices - statistics.out_of_range;
    let found = counted(&statistics.lattices, "lattice");
    (statistics.lattices > 0).then(|| {
        format!(
            "Over the integers that gave {found} of solutions. Integer programming \
        found points in range on {in_range}."
        )
    })
}

/// What was checked apart from the search, and what rests on the search alone.
fn checks(body: &Body, has_skipped_point: bool) -> &'static str {
    match body {
        _ if body.status() == Some("unsat") => {
            "Every split was exhaustive and every case is closed, so there is no \
                solution of any size."
        }
        Body::Solution {
            objective: None, ..
        } => "The solution was substituted back and checked, without the search.",
        Body::Solution {
            objective: Some(Some(_)),
            ..
        } => {
            "The solution was substituted back and checked. That none is better \
                rests on the search."
        }
        Body::Solution { .. } => {
            "The solution was substituted back and checked. That the objective is \
                unbounded rests on the search."
        }
        Body::Families { .. } | Body::Sets(_) if has_skipped_point => {
            "Each base and each listed point was substituted back and checked. Some seeded far \
                points were too large for that, and were not checked. The other points, and that \
                none is missing, rest on the search."
        }
        Body::Families { .. } | Body::Sets(_) => {
            "Each base, each listed point and some seeded far points were \
                substituted back and checked. The other points, and that none is \
                missing, rest on the search."
        }
        Body::Count(_) => {
            "Some points of each family were substituted back and checked. The \
                count itself was not checked: it rests on the search and on the \
                counting."
        }
        _ => "The run was followed through the automaton, and its label was checked.",
    }
}
