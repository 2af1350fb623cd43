//! Straight-line programs as users declare them, plain and indexed (the paper's Section 2).

use std::rc::Rc;

use indexmap::IndexMap;

use crate::eval::expressions::elaborator::{Call, Elaborator};
use crate::eval::expressions::instances::parameter;
use crate::eval::failure::{Evaluated, Failure};
use crate::eval::names::{Program, Space, Thing, Variable};
use crate::integers::Int;
use crate::syntax::tree::{Name, Rule};
use crate::syntax::{Mistake, Source};
use crate::words::Alphabet;

impl Elaborator<'_> {
    /// A word if the start variable has no index, and an indexed program otherwise.
    pub fn program(
        &mut self,
        name: &Name,
        rules: &Rc<[Rule]>,
        home: (Rc<Source>, usize),
    ) -> Evaluated<Thing> {
        let variables = Rc::new(self.variables(rules)?);
        let start = variables.get_index_of(&name.text).ok_or_else(|| {
            Mistake::new(
                format!("no rule for the start variable `{}`", name.text),
                name.span,
                "the program's name is its start variable",
            )
            .help(format!("add a rule `{} -> ...`", name.text))
        })?;
        let values = Space::default();
        let mentioned = Alphabet::default();
        let mut program = Program {
            rules: rules.clone(),
            variables,
            start,
            values,
            scope: self.alphabet.clone(),
            group: self.group.cloned(),
            mentioned,
            home,
        };
        let draft = Rc::new(program.clone());
        for rule in rules.iter() {
            let mut reader = Elaborator {
                values: self.values,
                ..draft.reader(self.context, self.owner, rule, Some(Int::ONE))
            };
            if let Some(inside) = &mut reader.inside {
                inside.missing = None;
            }
            reader.word(&rule.body)?;
            program.mentioned.add(&reader.mentioned);
            program.values.extend(
                reader
                    .inside
                    .into_iter()
                    .flat_map(|inside| inside.used)
                    .map(|used| (used.name.clone(), used)),
            );
        }
        let program = Rc::new(program);
        // Every rule that can be read now is, so that a cycle shows even where the start does not
        // reach it.
        let call = |variable: usize, index| Call {
            program: program.clone(),
            variable,
            index,
            span: name.span,
        };
        let word = (!program.variables[start].is_indexed())
            .then(|| self.work_out(call(start, None)))
            .transpose()?;
        for variable in (0..program.variables.len())
            .filter(|&variable| !program.variables[variable].is_indexed())
        {
            self.work_out(call(variable, None))?;
        }
        Ok(word.map_or_else(
            || Thing::Program(program.clone()),
            |word| Thing::Word(word, program.mentioned.clone()),
        ))
    }

    fn variables(&mut self, rules: &[Rule]) -> Evaluated<IndexMap<String, Variable>> {
        let mut variables: IndexMap<String, Variable> = IndexMap::new();
        for (number, rule) in rules.iter().enumerate() {
            let Name { text, span } = &rule.variable;
            self.refuse_generator(&rule.variable)?;
            let index = rule
                .index
                .as_ref()
                .filter(|_| parameter(rule).is_none())
                .map(|index| self.integer(index))
                .transpose();
            let index = index.map_err(|failure| match failure {
                Failure::Mistake(mistake) => mistake
                    .help(
                        "an index on the left is an integer or a lone name, as in `F[n] \
                        -> F[n-1] a`",
                    )
                    .into(),
                other => other,
            })?;
            let variable = variables.entry(text.clone()).or_default();
            let earlier = variable
                .general
                .or(variable.fixed.get(&None).copied())
                .or_else(|| {
                    rule.index
                        .is_none()
                        .then(|| variable.fixed.values().min().copied())
                        .flatten()
                });
            if let Some(earlier) =
                earlier.filter(|&earlier| rules[earlier].index.is_some() != rule.index.is_some())
            {
                return Mistake::new(
                    format!("`{text}` has rules with and without an index"),
                    *span,
                    "here one way",
                )
                .also(rules[earlier].variable.span, "and here the other")
                .fail();
            }
            variable.floor = index.iter().fold(variable.floor.clone(), |floor, index| {
                floor.min(index.clone())
            });
            let replaced = if parameter(rule).is_some() {
                variable.general.replace(number)
            } else {
                variable.fixed.insert(index, number)
            };
            if let Some(earlier) = replaced {
                return Mistake::new(format!("two rules for `{text}`"), *span, "the second")
                    .also(rules[earlier].variable.span, "the first")
                    .help("a straight-line program has one rule for each variable")
                    .fail();
            }
        }
        Ok(variables)
    }

    /// Fails if a name that is being defined is a generator.
    pub fn refuse_generator(&self, name: &Name) -> Evaluated<()> {
        let taken = || {
            Mistake::new(
                format!("`{}` is a generator of {}", name.text, self.owner),
                name.span,
                "it cannot be defined as well",
            )
            .help("choose another name")
        };
        self.generator(&name.text)
            .map_or(Ok(()), |_| Err(taken().into()))
    }
}
