//! A derivation as a solved exercise: the bases, and then the tree of cases.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed};

use crate::checker::case::{Case, Item, Reading};
use crate::checker::forms::Form;
use crate::checker::statement::Factor;
use crate::checker::steps::Step;
use crate::checker::traces::inverse;
use crate::eval::clipped;
use crate::integers::{self, Int};
use crate::proof::{Base, Derivation, Node};
use crate::report::describe::{counted, parameter_names};

/// So many bases, and so many moves of a cover, are shown.
const SHOWN: usize = 6;

struct Printer<'a> {
    derivation: &'a Derivation,
    /// The names of the labels' letters.
    letters: Vec<String>,
    parameters: Vec<String>,
}

/// What has happened on the way to a case since the last line.
#[derive(Clone, Default)]
struct Way {
    depth: usize,
    /// Whether the next line starts a new branch.
    is_branch: bool,
    condition: Option<String>,
    rules: Vec<&'static str>,
    /// The values of the unknowns, as the last line had them.
    values: Vec<String>,
}

/// The steps, and then the lines of the tree, which start with a space. There are at most so many in all.
pub fn steps(derivation: &Derivation, most: usize) -> Vec<String> {
    let printer = Printer::new(derivation);
    let mut steps = printer.labels();
    let bases = &derivation.bases;
    steps.extend(bases.iter().take(SHOWN).map(|base| printer.base(base)));
    steps.extend((bases.len() > SHOWN).then(|| {
        format!(
            "The same is done for {}.",
            counted(&(bases.len() - SHOWN), "more base")
        )
    }));
    let tree = printer.tree();
    if tree.is_empty() {
        return steps;
    }
    steps.push("Each line below is a case: its condition, the rules that are applied, and the product that must be 1.".into());
    let room = most.saturating_sub(steps.len());
    let is_whole = derivation.is_finished && derivation.further_splits == 0 && tree.len() <= room;
    let shown = if is_whole {
        room
    } else {
        room.saturating_sub(1)
    };
    let left_out = tree.len().saturating_sub(shown) + 2 * derivation.further_splits;
    steps.extend(tree.into_iter().take(shown).map(|line| format!(" {line}")));
    steps.extend((!is_whole).then(|| {
        match (
            derivation.is_finished && derivation.further_splits == 0,
            left_out,
        ) {
            (true, _) => format!(" ... and {}.", counted(&left_out, "more line")),
            (false, 0) => " ... and more, which was not followed.".into(),
            (false, _) => format!(" ... and at least {}.", counted(&left_out, "more line")),
        }
    }));
    steps
}

fn product(factors: impl IntoIterator<Item = String>) -> String {
    let factors = Vec::from_iter(factors.into_iter().filter(|factor| factor != "1"));
    if factors.is_empty() {
        "1".into()
    } else {
        clipped(&factors.join(" "))
    }
}

fn raised(base: String, exponent: &str) -> String {
    let bracketed = |text: &str, is_plain: bool| {
        if is_plain {
            text.to_string()
        } else {
            format!("({text})")
        }
    };
    let unsigned = exponent.trim_start_matches('-');
    let is_plain = !unsigned.contains(' ')
        && (unsigned.parse::<BigInt>().is_ok()
            || !unsigned.starts_with(|c: char| c.is_ascii_digit()));
    match exponent {
        _ if base == "1" => base,
        "1" => base,
        _ => format!(
            "{}^{}",
            bracketed(&base, !base.contains([' ', '^'])),
            bracketed(exponent, is_plain)
        ),
    }
}

fn spelled(word: &[i32], names: &[String]) -> String {
    let run = |run: &[i32]| {
        let name = names
            .get(run[0].unsigned_abs() as usize - 1)
            .map_or("(a long word)", String::as_str);
        raised(
            name.into(),
            &(run.len() as i64 * i64::from(run[0].signum())).to_string(),
        )
    };
    product(word.chunk_by(|a, b| a == b).map(run))
}

/// `form relation 0`, with the constant on the right and a positive first coefficient.
fn comparison(form: &Form, [relation, reversed]: [&str; 2], names: &[String]) -> String {
    let is_reversed = form.terms.first().is_some_and(|(_, k)| k.is_negative());
    let common =
        form.content().gcd(&form.constant).max(BigInt::one()) * if is_reversed { -1 } else { 1 };
    let form = Form {
        terms: form.terms_over(&common),
        constant: &form.constant / &common,
    };
    let left = shown(&form.affine(1, -&form.constant), names);
    format!(
        "{left} {} {}",
        if is_reversed { reversed } else { relation },
        -&form.constant
    )
}

fn shown(form: &Form, names: &[String]) -> String {
    let mut coefficients = vec![Int::ZERO; names.len()];
    form.terms
        .iter()
        .for_each(|(t, k)| coefficients[*t] = k.clone().into());
    clipped(
        &integers::Form::from_coefficients(&coefficients, form.constant.clone().into()).show(names),
    )
}

impl<'a> Printer<'a> {
    /// A letter that is a generator's whole label has that generator's name.
    fn new(derivation: &'a Derivation) -> Printer<'a> {
        let Derivation {
            statement, table, ..
        } = derivation;
        let spare =
            (1..).map(|i| format!("{}{i}", if table.coxeter.is_some() { 'r' } else { 't' }));
        let spare = spare.filter(|name| {
            !statement.generators.contains(name) && !statement.unknowns.contains(name)
        });
        let mut letters = Vec::from_iter(spare.take(table.letters));
        for (name, moves) in statement.generators.iter().zip(&table.moves).rev() {
            if let [(_, label)] = &moves[..]
                && let [x @ (1..)] = label[..]
            {
                letters[x as usize - 1] = name.clone();
            }
        }
        let parameters = parameter_names(
            statement.unknowns.len(),
            &[&statement.unknowns[..], &letters].concat(),
        );
        Printer {
            derivation,
            letters,
            parameters,
        }
    }

    fn label(&self, word: &[i32]) -> String {
        match self.derivation.table.coxeter {
            Some(_) => spelled(&Vec::from_iter(word.iter().map(|x| x.abs())), &self.letters),
            None => spelled(word, &self.letters),
        }
    }

    /// How a word is rewritten, unless it stays as it is.
    fn labels(&self) -> Vec<String> {
        let Derivation {
            statement, table, ..
        } = self.derivation;
        let mut moves = Vec::new();
        for sheet in 0..table.sheets {
            for (name, all) in statement.generators.iter().zip(&table.moves) {
                let (to, label) = (all[sheet].0, self.label(&all[sheet].1));
                moves.extend(match table.sheets {
                    1 => (label != *name).then(|| format!("{name} = {label}")),
                    _ => Some(format!(
                        "{name} leads from {sheet} to {to} with label {label}"
                    )),
                });
            }
        }
        let more = if moves.len() > SHOWN {
            "; and so on"
        } else {
            ""
        };
        let some = moves[..moves.len().min(SHOWN)].join("; ");
        match table.sheets {
            1 if moves.is_empty() => Vec::new(),
            1 => vec![format!("Words are rewritten by {some}{more}.")],
            sheets => vec![
                format!(
                    "The group acts on {sheets} sheets, with labels in a graph group of rank {}. A word is \
                    trivial exactly if it leads from sheet 0 back to sheet 0, and its labels multiply to 1.",
                    table.letters
                ),
                format!("The moves: {some}{more}."),
            ],
        }
    }

    fn base(
        &self,
        Base {
            word,
            orbit,
            label,
            periods,
        }: &Base,
    ) -> String {
        let Derivation {
            statement, table, ..
        } = self.derivation;
        let (base, label_text) = (spelled(word, &statement.generators), self.label(label));
        let conjugate = |by: &[i32], core: Vec<String>| {
            product(
                [self.label(by)]
                    .into_iter()
                    .chain(core)
                    .chain([self.label(&inverse(by))]),
            )
        };
        let power = |period: &[i32], k: i64| {
            raised(
                self.label(period),
                &match k {
                    1 => "n".into(),
                    k => format!("{k}n"),
                },
            )
        };
        let shape = match periods {
            _ if label.is_empty() => None,
            Some(Step::Rebase(_, by, parts)) => Some(format!(
                "has the powers {}, with the {} {}",
                conjugate(by, parts.iter().map(|(part, k)| power(part, *k)).collect()),
                if parts.len() == 1 {
                    "period"
                } else {
                    "commuting periods"
                },
                Vec::from_iter(parts.iter().map(|(part, _)| self.label(part))).join(" and ")
            )),
            Some(Step::Axis(_, order, _, period, _)) if period.is_empty() => {
                Some(format!("has order {order}"))
            }
            Some(Step::Axis(_, order, by, period, copies)) => Some(format!(
                "{}has the powers {}, with the period {}",
                if *order == 1 {
                    String::new()
                } else {
                    format!("to the power {order} ")
                },
                conjugate(by, vec![power(period, *copies)]),
                self.label(period)
            )),
            _ => Some("is a period: all its powers are reduced".into()),
        };
        let shape = |before: &str| {
            shape
                .as_ref()
                .map_or(String::new(), |shape| format!("{before}{shape}"))
        };
        match table.sheets {
            1 if label.is_empty() => format!("The base {base} is trivial."),
            1 if base == label_text => format!("The base {base}{}.", shape(" ")),
            1 => format!("The base {base} = {label_text}{}.", shape(" ")),
            _ => format!(
                "{} returns to sheet 0 with the label {label_text}{}.",
                raised(base, &orbit.to_string()),
                shape(", which ")
            ),
        }
    }

    /// A variable that is some unknown has that unknown's name.
    fn variables(&self, case: &Case) -> Vec<String> {
        let mut names = self.parameters.clone();
        for (unknown, value) in self
            .derivation
            .statement
            .unknowns
            .iter()
            .zip(&case.values)
            .rev()
        {
            if let [(t, k)] = &value.terms[..]
                && k.is_one()
                && value.constant == BigInt::ZERO
            {
                names[*t] = unknown.clone();
            }
        }
        names
    }

    /// For each unknown its value, which is empty if the unknown is a variable.
    fn values(&self, case: &Case) -> Vec<String> {
        let names = self.variables(case);
        let value = |(unknown, value): (&String, &std::rc::Rc<Form>)| match shown(value, &names) {
            text if text == *unknown => String::new(),
            text => format!("{unknown} = {text}"),
        };
        self.derivation
            .statement
            .unknowns
            .iter()
            .zip(&case.values)
            .map(value)
            .collect()
    }

    fn word(&self, case: &Case) -> String {
        let names = self.variables(case);
        let runs = case
            .word
            .chunk_by(|a, b| matches!((a, b), (Item::Letter(_), Item::Letter(_))));
        product(runs.map(|run| match &run[0] {
            Item::Power(power) => match power.0[..] {
                [x] if x < 0 => raised(self.label(&[-x]), &shown(&power.1.affine(-1, 0), &names)),
                _ => raised(self.label(&power.0), &shown(&power.1, &names)),
            },
            Item::Letter(_) => {
                self.label(&Vec::from_iter(run.iter().flat_map(Item::letters).copied()))
            }
        }))
    }

    /// The factors that are still to be read, if there are any.
    fn unread(&self, case: &Case) -> String {
        let statement = &self.derivation.statement;
        let written = |factor: &Factor| {
            let exponent = statement.form(&factor.form, factor.constant.0.clone());
            raised(
                spelled(&factor.word, &statement.generators),
                &shown(&exponent, &statement.unknowns),
            )
        };
        let rest = |reading: Reading| {
            (
                reading.sheet,
                &statement.equations[reading.equation][reading.factors..],
            )
        };
        match case.reading.map(rest) {
            Some((sheet, factors @ [_, ..])) => format!(
                ", then {} from sheet {sheet}",
                product(factors.iter().map(written))
            ),
            _ => String::new(),
        }
    }

    /// The points of a case.
    fn points(&self, case: &Case) -> String {
        let names = self.variables(case);
        let values = Vec::from_iter(
            self.values(case)
                .into_iter()
                .filter(|value| !value.is_empty()),
        );
        let slacks = case
            .bounds
            .iter()
            .map(|(terms, least)| Form::new(terms.iter().cloned(), -least));
        let bounds = slacks.map(|slack| comparison(&slack, [">=", "<="], &names));
        let excluded = case.excluded.iter().filter(|form| !form.terms.is_empty());
        let conditions =
            Vec::from_iter(bounds.chain(excluded.map(|form| comparison(form, ["!="; 2], &names))));
        clipped(&match (values.is_empty(), conditions.is_empty()) {
            (true, true) => "all integers".into(),
            (true, false) => format!("all integers with {}", conditions.join(" and ")),
            (false, true) => values.join(", "),
            (false, false) => format!("{}, for {}", values.join(", "), conditions.join(" and ")),
        })
    }

    /// The way on from a node, to one of the cases of its step.
    fn onwards(&self, node: &Node, branch: usize, mut way: Way) -> Way {
        let is_split = node.cases > 1;
        way.depth += usize::from(is_split);
        way.is_branch |= is_split;
        match &node.step {
            Step::Split(form) if is_split => {
                let relation = [["<", ">"], ["="; 2], [">", "<"]][branch];
                way.condition = Some(comparison(form, relation, &self.variables(&node.case)));
            }
            Step::Read if self.derivation.table.sheets > 1 => way.rules.push("read"),
            Step::Peel(..) => way.rules.push("write out"),
            Step::Rebase(_, by, parts) if by.is_empty() && matches!(parts[..], [(_, -1)]) => {
                way.rules.push("invert")
            }
            Step::Rebase(_, by, _) | Step::Axis(_, 1, by, ..) if !by.is_empty() => {
                way.rules.push("conjugate")
            }
            Step::Rebase(..) | Step::Axis(..) => way.rules.push("take periods"),
            Step::Merge(..) => way.rules.push("merge"),
            _ => {}
        }
        way.rules.dedup();
        way
    }

    /// What a step that closes a case, or that counts letters, says.
    fn verdict(&self, node: &Node) -> Option<String> {
        Some(match &node.step {
            Step::Reduced => "is reduced, so it is not 1".into(),
            Step::Family(..) if node.case.values.is_empty() => "so the equation holds".into(),
            Step::Family(..) if !node.case.word.is_empty() => format!(
                "is 1 by its letter counts; solutions: {}",
                self.points(&node.case)
            ),
            Step::Family(..) => format!("solutions: {}", self.points(&node.case)),
            Step::Counts => {
                let names = self.variables(&node.case);
                let sums = node.counts.iter().filter(|(_, form)| !form.is_zero());
                let sums = Vec::from_iter(sums.map(|(x, form)| {
                    format!(
                        "{} for {}",
                        comparison(form, ["="; 2], &names),
                        self.label(&[*x])
                    )
                }));
                let end = if node.cases == 0 {
                    ", which is impossible here"
                } else {
                    ""
                };
                (!sums.is_empty()).then(|| {
                    format!(
                        "the letter counts need {}{end}",
                        clipped(&sums.join(" and "))
                    )
                })?
            }
            Step::Read | Step::Equation(..) if node.cases == 0 => {
                "that does not end on sheet 0".into()
            }
            Step::Residues(..) if node.cases == 0 => "no residue is possible".into(),
            _ if node.cases == 0 => "no integers meet all the conditions".into(),
            _ => return None,
        })
    }

    fn tree(&self) -> Vec<String> {
        let (nodes, mut lines) = (&self.derivation.nodes, Vec::new());
        let mut ways: Vec<Way> = Vec::new();
        for node in nodes {
            let mut way = match node.origin {
                Some([parent, branch]) => {
                    self.onwards(&nodes[parent], branch, ways[parent].clone())
                }
                None => Way {
                    values: vec![String::new(); node.case.values.len()],
                    ..Way::default()
                },
            };
            let verdict = self.verdict(node);
            if verdict.is_some() || node.cases > 1 {
                let values = self.values(&node.case);
                let changed = values
                    .iter()
                    .zip(&way.values)
                    .filter(|(new, old)| new != old && !new.is_empty());
                let changed = changed
                    .map(|(new, _)| new.clone())
                    .filter(|value| Some(value) != way.condition.as_ref());
                let facts = Vec::from_iter(way.condition.iter().cloned().chain(changed));
                let mut head = Vec::new();
                head.extend((!facts.is_empty()).then(|| {
                    format!(
                        "{} {}",
                        if way.is_branch { "if" } else { "so" },
                        clipped(&facts.join(", "))
                    )
                }));
                head.extend((!way.rules.is_empty()).then(|| clipped(&way.rules.join(", "))));
                let head = if head.is_empty() {
                    String::new()
                } else {
                    head.join("; ") + ": "
                };
                let tail = verdict.map_or(String::new(), |verdict| format!("  -- {verdict}"));
                lines.push(format!(
                    "{}{head}{}{tail}",
                    "  ".repeat(way.depth),
                    self.word(&node.case) + &self.unread(&node.case)
                ));
                way = Way {
                    depth: way.depth,
                    values,
                    ..Way::default()
                };
            }
            ways.push(way);
        }
        lines
    }
}
