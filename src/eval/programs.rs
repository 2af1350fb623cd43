//! Straight-line programs as users declare them, plain and indexed.
//!
//! An instance is a variable with an index. A rule is read with blanks for the instances that are
//! missing, those are worked out from an explicit stack, and the rule is read again.

use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::HashMap;
use indexmap::IndexMap;

use super::elaborate::{Context, Elaborator, Meaning, needs_index};
use super::names::{Definition, Space, Thing, clipped};
use super::{Evaluated, Failure};
use crate::integers::Int;
use crate::limits;
use crate::syntax::tree::{Name, Rule, Term};
use crate::syntax::{Mistake, Source, Span};
use crate::words::{Alphabet, Word};

/// A program keeps the definitions that it uses, so that it outlives their names.
#[derive(Clone)]
pub struct Program {
    rules: Rc<[Rule]>,
    variables: Rc<IndexMap<String, Variable>>,
    start: usize,
    values: Space,
    scope: Alphabet,
    pub mentioned: Alphabet,
    /// Its source, and where its statement starts there.
    home: (Rc<Source>, usize),
}

/// The numbers of a variable's rules.
#[derive(Default)]
struct Variable {
    /// By index, or by `None` for a variable that has none.
    fixed: HashMap<Option<Int>, usize>,
    general: Option<usize>,
    /// The general rule applies from here on: zero, or the least index that has a rule of its own.
    floor: Int,
}

#[derive(Clone)]
struct Call {
    program: Rc<Program>,
    variable: usize,
    index: Option<Int>,
    span: Span,
}

type Key = (*const Program, usize, Option<Int>);

/// The instances that one statement has met. One without a word is being worked out.
#[derive(Default)]
pub struct Instances(RefCell<HashMap<Key, Option<Word>>>);

/// The reading of one rule.
pub struct Inside<'a> {
    program: &'a Rc<Program>,
    parameter: Option<(&'a str, Int)>,
    /// A rehearsal only checks the names. It has no calls.
    missing: Option<Vec<Call>>,
    pub used: Vec<Rc<Definition>>,
}

impl Inside<'_> {
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        match &self.parameter {
            Some((parameter, value)) if *parameter == name => Some(Meaning::Integer(value.clone())),
            _ => self.program.variables.get_index_of(name).map(Meaning::Variable),
        }
    }

    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.program.variables.keys().map(String::as_str)
    }

    pub fn is_rehearsal(&self) -> bool {
        self.missing.is_none()
    }
}

fn parameter(rule: &Rule) -> Option<&str> {
    rule.index
        .as_ref()
        .and_then(|index| if let Term::Name(name) = &index.kind { Some(name.as_str()) } else { None })
}

impl Variable {
    fn is_indexed(&self) -> bool {
        !self.fixed.contains_key(&None)
    }
}

impl Program {
    pub fn rule_count(&self) -> usize {
        self.rules.len()
    }

    fn reader<'a>(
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
        let name = self.program.variables.get_index(self.variable).map_or("", |(name, _)| name);
        self.index
            .as_ref()
            .map_or_else(|| name.into(), |index| format!("{name}[{}]", clipped(&index.to_string())))
    }

    fn rule(&self) -> Result<&Rule, Mistake> {
        let variable = &self.program.variables[self.variable];
        let general = variable.general.filter(|_| self.index.as_ref() >= Some(&variable.floor));
        let rule = variable.fixed.get(&self.index).copied().or(general).map(|rule| &self.program.rules[rule]);
        rule.ok_or_else(|| match variable.general {
            Some(_) => Mistake::new(
                format!("no base case stops the family before {}", self.name()),
                self.span,
                format!("the lower limit of an index is {}", variable.floor),
            )
            .help("give the first indices rules of their own, as in `F[0] -> a`"),
            None => Mistake::new(format!("no rule for {}", self.name()), self.span, "it is needed here")
                .help("a rule like `F[n] -> ...` covers every index"),
        })
    }
}

impl Elaborator<'_> {
    /// A word if the start variable has no index, and a family otherwise.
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
        let (values, mentioned) = (Space::default(), Alphabet::default());
        let mut program = Program {
            rules: rules.clone(),
            variables,
            start,
            values,
            scope: self.alphabet.clone(),
            mentioned,
            home,
        };
        let draft = Rc::new(program.clone());
        for rule in rules.iter() {
            let mut reader = Elaborator {
                values: self.values,
                ..draft.reader(self.context, self.owner, rule, Some(Int::ONE))
            };
            reader.inside.iter_mut().for_each(|inside| inside.missing = None);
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
        // Every rule that can be read now is, so that a cycle shows even where the start does not reach it.
        let call =
            |variable: usize, index| Call { program: program.clone(), variable, index, span: name.span };
        let word =
            (!program.variables[start].is_indexed()).then(|| self.work_out(call(start, None))).transpose()?;
        for variable in
            (0..program.variables.len()).filter(|&variable| !program.variables[variable].is_indexed())
        {
            self.work_out(call(variable, None))?;
        }
        Ok(word.map_or_else(
            || Thing::Family(program.clone()),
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
                    .help("an index on the left is an integer or a lone name, as in `F[n] -> F[n-1] a`")
                    .into(),
                other => other,
            })?;
            let variable = variables.entry(text.clone()).or_default();
            let earlier = variable
                .general
                .or(variable.fixed.get(&None).copied())
                .or_else(|| rule.index.is_none().then(|| variable.fixed.values().min().copied()).flatten());
            if let Some(earlier) =
                earlier.filter(|&earlier| rules[earlier].index.is_some() != rule.index.is_some())
            {
                let mistake = Mistake::new(
                    format!("`{text}` has rules with and without an index"),
                    *span,
                    "here one way",
                );
                return Err(mistake.also(rules[earlier].variable.span, "and here the other").into());
            }
            variable.floor =
                index.iter().fold(variable.floor.clone(), |floor, index| floor.min(index.clone()));
            let replaced = if parameter(rule).is_some() {
                variable.general.replace(number)
            } else {
                variable.fixed.insert(index, number)
            };
            if let Some(earlier) = replaced {
                let mistake = Mistake::new(format!("two rules for `{text}`"), *span, "the second")
                    .also(rules[earlier].variable.span, "the first");
                return Err(mistake.help("a straight-line program has one rule for each variable").into());
            }
        }
        Ok(variables)
    }

    pub fn refuse_generator(&self, name: &Name) -> Evaluated<()> {
        let taken = || {
            Mistake::new(
                format!("`{}` is a generator of {}", name.text, self.owner),
                name.span,
                "it cannot be defined as well",
            )
            .help("choose another name")
        };
        self.generator(&name.text).map_or(Ok(()), |_| Err(taken().into()))
    }

    pub fn call(&mut self, program: &Rc<Program>, index: Int, span: Span) -> Evaluated<Word> {
        self.instance(Call { program: program.clone(), variable: program.start, index: Some(index), span })
    }

    pub fn call_own(&mut self, variable: usize, index: Option<Int>, span: Span) -> Evaluated<Word> {
        let program = self.inside.as_ref().expect("only a rule sees variables").program.clone();
        let (name, own) = program.variables.get_index(variable).expect("it was looked up");
        match (own.is_indexed(), &index) {
            (true, None) => Err(needs_index(name, span).into()),
            (false, Some(_)) => {
                Err(Mistake::new(format!("`{name}` is not an indexed family"), span, "its rule has no index")
                    .into())
            }
            _ => self.instance(Call { program, variable, index, span }),
        }
    }

    fn instance(&mut self, call: Call) -> Evaluated<Word> {
        if self.inside.as_ref().is_some_and(Inside::is_rehearsal) {
            return Ok(Word::empty());
        }
        call.rule()?;
        let Some(missing) = self.inside.as_mut().and_then(|inside| inside.missing.as_mut()) else {
            return self.work_out(call);
        };
        let known = self.context.instances.0.borrow().get(&call.key()).cloned().flatten();
        missing.extend(known.is_none().then_some(call));
        Ok(known.unwrap_or_else(Word::empty))
    }

    fn work_out(&self, wanted: Call) -> Evaluated<Word> {
        let instances = &self.context.instances.0;
        // Each call, with whether its rule has been read once: those are the path from `wanted`.
        let mut open = vec![(wanted.clone(), false)];
        while let Some((call, _)) = open.pop() {
            self.context.budget.spend(50 + call.index.as_ref().map_or(0, Int::cost))?;
            if matches!(instances.borrow().get(&call.key()), Some(Some(_))) {
                continue;
            }
            let rule = call.rule()?;
            let mut reader = call.program.reader(self.context, self.owner, rule, call.index.clone());
            let word = reader.word(&rule.body).map_err(|failure| call.program.locate(failure))?;
            let missing = reader.inside.and_then(|inside| inside.missing).unwrap_or_default();
            instances.borrow_mut().insert(call.key(), missing.is_empty().then_some(word));
            // A huge index counts as several instances, or a family that doubles it would fill the memory.
            let weight = 1 + call.index.as_ref().map_or(0, Int::bits) / 1024;
            let help = "does every chain of rules reach a base case?";
            limits::RULES
                .check(instances.borrow().len() * weight)
                .map_err(|limit| Mistake::past(limit, wanted.span).help(help))?;
            if !missing.is_empty() {
                open.push((call.clone(), true));
            }
            if let Some(again) = missing.iter().find(|next| instances.borrow().contains_key(&next.key())) {
                let path = open
                    .iter()
                    .filter(|(_, read)| *read)
                    .map(|(call, _)| call)
                    .skip_while(|call| call.key() != again.key());
                let cycle = clipped(&path.chain([again]).map(Call::name).collect::<Vec<_>>().join(" -> "));
                let mistake = Mistake::new(
                    format!("the rules go round in a cycle: {cycle}"),
                    again.span,
                    "this closes it",
                );
                return Err(call.program.locate(
                    mistake.help("no variable of a straight-line program may depend on itself").into(),
                ));
            }
            open.extend(missing.into_iter().rev().map(|next| (next, false)));
        }
        Ok(instances.borrow()[&wanted.key()].clone().expect("it was worked out"))
    }
}
