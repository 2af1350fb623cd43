//! Working out the words that the variables of a program derive.
//!
//! An instance is a variable with an index. A rule is read with blanks for the instances that are
//! missing, those are worked out from an explicit stack, and the rule is read again.

use std::rc::Rc;

use super::elaborator::{Call, Context, Elaborator, Inside, Key};
use super::words::needs_index;
use crate::eval::{Evaluated, Failure, Program, clipped};
use crate::integers::Int;
use crate::limits;
use crate::syntax::tree::{Rule, Term};
use crate::syntax::{Mistake, Span};
use crate::words::Word;

/// The name that stands for the index, in a rule such as `F[n] -> ...`.
pub fn parameter(rule: &Rule) -> Option<&str> {
    rule.index.as_ref().and_then(|index| {
        if let Term::Name(name) = &index.kind {
            Some(name.as_str())
        } else {
            None
        }
    })
}

impl Program {
    /// An elaborator for the body of one rule, at one index.
    pub fn reader<'a>(
        self: &'a Rc<Program>,
        context: Context<'a>,
        owner: &'a str,
        rule: &'a Rule,
        index: Option<Int>,
    ) -> Elaborator<'a> {
        let inside = Inside {
            program: self,
            parameter: parameter(rule).zip(index),
            missing: Some(Vec::new()),
            used: Vec::new(),
        };
        Elaborator {
            values: &self.values,
            inside: Some(inside),
            group: self.group.as_ref(),
            ..Elaborator::new(context, &self.scope, owner)
        }
    }

    fn locate(&self, failure: Failure) -> Failure {
        match failure {
            Failure::Mistake(mistake) => {
                Failure::Elsewhere(vec![mistake.shifted(self.home.1).in_source(&self.home.0)])
            }
            other => other,
        }
    }
}

impl Call {
    fn key(&self) -> Key {
        (Rc::as_ptr(&self.program), self.variable, self.index.clone())
    }

    fn name(&self) -> String {
        let name = self
            .program
            .variables
            .get_index(self.variable)
            .map_or("", |(name, _)| name);
        self.index.as_ref().map_or_else(
            || name.into(),
            |index| format!("{name}[{}]", clipped(&index.to_string())),
        )
    }

    fn rule(&self) -> Result<&Rule, Mistake> {
        let variable = &self.program.variables[self.variable];
        let general = variable
            .general
            .filter(|_| self.index.as_ref() >= Some(&variable.floor));
        let rule = variable
            .fixed
            .get(&self.index)
            .copied()
            .or(general)
            .map(|rule| &self.program.rules[rule]);
        rule.ok_or_else(|| match variable.general {
            Some(_) => Mistake::new(
                format!("no base case stops the program before {}", self.name()),
                self.span,
                format!("the lower limit of an index is {}", variable.floor),
            )
            .help("give the first indices rules of their own, as in `F[0] -> a`"),
            None => Mistake::new(
                format!("no rule for {}", self.name()),
                self.span,
                "it is needed here",
            )
            .help("a rule like `F[n] -> ...` covers every index"),
        })
    }
}

impl Elaborator<'_> {
    /// The word that an indexed program derives at an index.
    pub fn call(&mut self, program: &Rc<Program>, index: Int, span: Span) -> Evaluated<Word> {
        self.instance(Call {
            program: program.clone(),
            variable: program.start,
            index: Some(index),
            span,
        })
    }

    /// The word of a variable of the program that is being read.
    pub fn call_variable(
        &mut self,
        variable: usize,
        index: Option<Int>,
        span: Span,
    ) -> Evaluated<Word> {
        let program = self
            .inside
            .as_ref()
            .expect("only a rule sees variables")
            .program
            .clone();
        let (name, rules) = program
            .variables
            .get_index(variable)
            .expect("it was looked up");
        match (rules.is_indexed(), &index) {
            (true, None) => Err(needs_index(name, span).into()),
            (false, Some(_)) => Mistake::new(
                format!("`{name}` is not an indexed program"),
                span,
                "its rule has no index",
            )
            .fail(),
            _ => self.instance(Call {
                program,
                variable,
                index,
                span,
            }),
        }
    }

    fn instance(&mut self, call: Call) -> Evaluated<Word> {
        if self.inside.as_ref().is_some_and(Inside::is_rehearsal) {
            return Ok(Word::empty());
        }
        call.rule()?;
        let Some(missing) = self
            .inside
            .as_mut()
            .and_then(|inside| inside.missing.as_mut())
        else {
            return self.work_out(call);
        };
        let known = self
            .context
            .findings
            .instances
            .borrow()
            .get(&call.key())
            .cloned()
            .flatten();
        missing.extend(known.is_none().then_some(call));
        Ok(known.unwrap_or_else(Word::empty))
    }

    /// The word of an instance, after all those that it depends on.
    pub fn work_out(&self, wanted: Call) -> Evaluated<Word> {
        let instances = &self.context.findings.instances;
        // Each call, with whether its rule has been read once: those are the path from `wanted`.
        let mut open = vec![(wanted.clone(), false)];
        while let Some((call, _)) = open.pop() {
            self.context
                .budget
                .spend(50 + call.index.as_ref().map_or(0, Int::cost))?;
            if matches!(instances.borrow().get(&call.key()), Some(Some(_))) {
                continue;
            }
            let rule = call.rule()?;
            let mut reader =
                call.program
                    .reader(self.context, self.owner, rule, call.index.clone());
            let word = reader
                .word(&rule.body)
                .map_err(|failure| call.program.locate(failure))?;
            let missing = reader
                .inside
                .and_then(|inside| inside.missing)
                .unwrap_or_default();
            instances
                .borrow_mut()
                .insert(call.key(), missing.is_empty().then_some(word));
            // A huge index counts as several instances, or an indexed program that doubles it would
            // fill the memory.
            let weight = 1 + call.index.as_ref().map_or(0, Int::bits) / 1024;
            let help = "does every chain of rules reach a base case?";
            limits::RULES
                .check(instances.borrow().len() * weight)
                .map_err(|limit| Mistake::past(limit, wanted.span).help(help))?;
            if !missing.is_empty() {
                open.push((call.clone(), true));
            }
            if let Some(again) = missing
                .iter()
                .find(|next| instances.borrow().contains_key(&next.key()))
            {
                let path = open
                    .iter()
                    .filter(|(_, read)| *read)
                    .map(|(call, _)| call)
                    .skip_while(|call| call.key() != again.key());
                let cycle = clipped(
                    &path
                        .chain([again])
                        .map(Call::name)
                        .collect::<Vec<_>>()
                        .join(" -> "),
                );
                let mistake = Mistake::new(
                    format!("the rules go round in a cycle: {cycle}"),
                    again.span,
                    "this closes it",
                );
                return Err(call.program.locate(
                    mistake
                        .help("no variable of a straight-line program may depend on itself")
                        .into(),
                ));
            }
            open.extend(missing.into_iter().rev().map(|next| (next, false)));
        }
        Ok(instances.borrow()[&wanted.key()]
            .clone()
            .expect("it was worked out"))
    }
}
