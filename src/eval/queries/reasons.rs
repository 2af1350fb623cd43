//! The steps of `explain` that speak of the words and the numbers of the query itself.

use indexmap::IndexSet;

use super::inquiry::Inquiry;
use super::problems::problem::Problem;
use crate::budget::Halting;
use crate::effort;
use crate::eval::clipped;
use crate::groups::evidence::{self, Cancellation, Evidence};
use crate::groups::{Group, Role, Sheet, has_few_sheets, role_of, spell_freely};
use crate::integers::{Congruence, Form, Int};
use crate::words::{EdgeKind, Factor, Letter, Word};

/// So many cancellations, equations or parts get a step each.
const SHOWN: usize = 16;

impl Inquiry<'_> {
    /// A word for a message or a picture.
    pub fn spelled(&self, word: &Word) -> Halting<String> {
        let (generators, budget) = (self.reader.context.generators, self.setting.budget);
        let spell = || {
            let is_named = word
                .alphabet(budget)?
                .iter()
                .all(|g| g.index() < generators.count());
            is_named.then(|| spell_freely(word, budget)).transpose()
        };
        Ok(budget
            .look_for(effort::SHORT, spell)?
            .map_or("(a word)".into(), |spelling| {
                clipped(&generators.spell(&spelling))
            }))
    }

    fn letters(&self, letters: &[Letter]) -> String {
        let run = |run: &[Letter]| {
            let name = self.reader.context.generators.name(run[0].generator());
            match run.len() as i32 * run[0].syllable().power {
                1 => name.to_string(),
                n => format!("{name}^{n}"),
            }
        };
        let runs = Vec::from_iter(letters.chunk_by(|a, b| a == b).map(run));
        if runs.is_empty() {
            "1".into()
        } else {
            clipped(&runs.join(" "))
        }
    }

    /// Some factors, for a message or a picture.
    pub fn product(&self, factors: &[Factor], problem: &Problem) -> Halting<String> {
        let bracketed =
            |text: String, is_plain: bool| if is_plain { text } else { format!("({text})") };
        let factor = |Factor { word, exponent }: &Factor| {
            let is_inverse = exponent.is_some()
                && matches!(evidence::as_written(word).as_deref(), Some([x]) if x.is_inverse());
            let (base, exponent) = match is_inverse {
                true => (
                    self.spelled(&word.inverse())?,
                    exponent.as_ref().map(Form::negated),
                ),
                false => (self.spelled(word)?, exponent.clone()),
            };
            let Some(exponent) = exponent.as_ref().map(|form| form.show(&problem.unknowns)) else {
                return Ok(base);
            };
            let is_plain = [
                !base.contains([' ', '^']),
                problem
                    .unknowns
                    .iter()
                    .any(|x| x == exponent.trim_start_matches('-')),
            ];
            Ok(format!(
                "{}^{}",
                bracketed(base, is_plain[0]),
                bracketed(exponent, is_plain[1])
            ))
        };
        let mut written = factors
            .iter()
            .take(SHOWN)
            .map(factor)
            .collect::<Halting<Vec<_>>>()?;
        written.extend((factors.len() > SHOWN).then(|| "...".into()));
        Ok(if written.is_empty() {
            "1".into()
        } else {
            written.join(" ")
        })
    }

    /// The first equations with one side, and in the abelianisation.
    pub fn equation_steps(&self, problem: &Problem, with_counts: bool) -> Halting<Vec<String>> {
        let (budget, mut steps) = (self.setting.budget, Vec::new());
        for equation in problem.equations.iter().take(3) {
            steps.push(format!(
                "The equation says that {} = 1.",
                self.product(&equation.0, problem)?
            ));
            let counts = || equation.abelianised(self.setting.group, budget).map(Some);
            let counts = if with_counts {
                budget.look_for(effort::SHORT, counts)?
            } else {
                None
            };
            let relation = |Congruence { form, modulus }: &Congruence| {
                let least = |n: &Int| {
                    if modulus.is_zero() {
                        n.clone()
                    } else {
                        n.modulo(modulus)
                    }
                };
                let is_reversed = form.terms().first().is_some_and(|(_, k)| k.is_negative());
                let form = if is_reversed {
                    form.negated()
                } else {
                    form.clone()
                };
                let (left, right) = (
                    form.linear_part().with_coefficients(least),
                    least(&-&form.constant),
                );
                let modulo = if modulus.is_zero() {
                    String::new()
                } else {
                    format!(" mod {modulus}")
                };
                (!left.terms().is_empty() || !right.is_zero())
                    .then(|| format!("{} = {right}{modulo}", left.show(&problem.unknowns)))
            };
            let relations = Vec::from_iter(IndexSet::<String>::from_iter(
                counts.iter().flatten().filter_map(relation),
            ));
            steps.extend((!relations.is_empty()).then(|| {
                format!(
                    "In the abelianisation that needs {}.",
                    clipped(&relations.join(" and "))
                )
            }));
        }
        Ok(steps)
    }

    /// What cancels or pinches in a short word.
    pub fn cancellation_steps(&self, word: &Word) -> Halting<Vec<String>> {
        let group = self.group;
        let is_inside = |letters: &Vec<Letter>| {
            letters
                .iter()
                .all(|x| group.alphabet().contains(x.generator()))
        };
        let Some(letters) = evidence::as_written(word).filter(is_inside) else {
            return Ok(Vec::new());
        };
        let all = evidence::cancellations(group, &letters, self.setting.budget)?;
        let is_stable = |x: Letter| {
            group.splitting().is_some_and(
                |splitting| matches!(splitting.edge.kind, EdgeKind::Hnn(t) if t == x.generator()),
            )
        };
        let step = |Cancellation {
                        factor,
                        replacement,
                        result,
                    }: &Cancellation| {
            let verb = match () {
                _ if replacement.is_empty() => "cancels".into(),
                _ if is_stable(factor[0]) && group.outermost().is_same(group) => {
                    format!("pinches to {}", self.letters(replacement))
                }
                _ => format!("is {}", self.letters(replacement)),
            };
            format!(
                " {} {verb}, which leaves {}",
                self.letters(factor),
                self.letters(result)
            )
        };
        let mut steps = vec![format!(
            "With neighbouring inverses cancelled, the word is {}.",
            self.letters(&letters)
        )];
        steps.extend(all.iter().take(SHOWN).map(step));
        steps.extend(
            (all.len() > SHOWN).then(|| format!(" ... and {} more such steps.", all.len() - SHOWN)),
        );
        Ok(steps)
    }

    /// What shows the order of a group. `None` is infinity.
    pub fn size_steps(&self, group: &Group, size: &Option<Int>) -> Halting<Vec<String>> {
        let mut steps = Vec::new();
        if size.is_none() {
            steps.extend(match evidence::of_infinity(group, self.setting.budget)? {
                Some(Evidence::Abelianisation) => Some("Its abelianisation is infinite, by the Smith form of its relations.".into()),
                Some(Evidence::Action { degree, rank }) => Some(format!(
                    "It acts on {degree} points, and the stabiliser of a point maps onto Z^{rank}, by Reidemeister and Schreier's rewriting. So it is infinite."
                )),
                Some(Evidence::Element(word)) => Some(format!("The element {0} has infinite order; `explain order {0}` says why.", self.spelled(&word)?)),
                None => None,
            });
        }
        let mut open = Vec::from_iter(steps.is_empty().then_some(group));
        while let Some(part) = open.pop().filter(|_| steps.len() < SHOWN) {
            let step = || format!("The {}: {}.", part.description(), part.size_reason());
            steps.extend((role_of(part) != Some(Role::Whole)).then(step));
            open.extend(
                part.parts()
                    .iter()
                    .rev()
                    .filter(|_| part.abilities().coxeter.is_none()),
            );
        }
        Ok(steps)
    }

    /// What shows the order of an element, besides the group's method.
    pub fn order_steps(&self, word: &Word, order: &Option<Int>) -> Halting<Vec<String>> {
        let (group, budget) = (self.setting.group, self.setting.budget);
        if group.graph().is_none() && has_few_sheets(group) {
            let length = self
                .word_problem()
                .covering
                .orbit(&Sheet::FIRST, word)?
                .len();
            let label = if order.is_some() {
                "trivial"
            } else {
                "not trivial"
            };
            return Ok(vec![format!(
                "Here that is the power {length}, and its label is {label}."
            )]);
        }
        let has = order.as_ref().map_or("infinite order".into(), |n| {
            format!("order {}", clipped(&n.to_string()))
        });
        let mut steps = Vec::from_iter(
            order
                .as_ref()
                .map(|n| format!("Its power {} is trivial.", clipped(&n.to_string()))),
        );
        steps.extend(match evidence::of_order(group, word, order, budget)? {
            Some(Evidence::Abelianisation) => Some(format!("Its image in the abelianisation has {has}.")),
            Some(Evidence::Action { degree, .. }) => Some(format!(
                "The group acts on {degree} points. With the abelianisation of a point's stabiliser, that gives a quotient in which it has {has}."
            )),
            _ => None,
        });
        Ok(steps)
    }
}
