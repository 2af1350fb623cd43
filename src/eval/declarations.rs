//! All that has been declared, and how a definition adds to it.

use std::rc::Rc;

use super::brevity::clipped;
use super::definitions::builder::{Builder, Reader};
use super::definitions::graphs::graph_of_paths;
use super::expressions::elaborator::{Context, Elaborator, Findings};
use super::expressions::formulas::FormulaReader;
use super::failure::Evaluated;
use super::names::{Definition, Generators, NamedGroup, Names, Space, Thing};
use crate::budget::Budget;
use crate::groups::Group;
use crate::limits::Limit;
use crate::syntax::keywords;
use crate::syntax::tree::Alternatives;
use crate::syntax::tree::Define;
use crate::syntax::tree::{GroupForm, Kind, Name};
use crate::syntax::{Mistake, Source, Span};
use crate::words::Alphabet;

/// The names, and every definition made.
#[derive(Default)]
pub struct Declarations {
    pub generators: Generators,
    pub names: Names,
    /// The replaced definitions are here too.
    pub history: Vec<Rc<Definition>>,
    /// The most constructions that lie one inside another.
    pub deepest_group: usize,
    /// The same for the levels of a defined formula.
    pub deepest_formula: usize,
}

/// One statement under way.
pub struct Occasion<'a> {
    pub source: &'a Rc<Source>,
    pub span: Span,
    pub budget: &'a Budget,
    pub cosets: Limit,
    pub findings: Findings,
}

impl Drop for Declarations {
    fn drop(&mut self) {
        self.names = Names::default();
        self.forget_from(0);
    }
}

impl Declarations {
    /// Definitions go newest first, so that none takes a long chain of older ones with it.
    pub fn forget_from(&mut self, length: usize) {
        self.history.drain(length..).rev().for_each(drop);
    }

    /// What a statement's words are read in.
    pub fn context<'a>(&'a self, budget: &'a Budget, findings: &'a Findings) -> Context<'a> {
        Context {
            generators: &self.generators,
            names: &self.names,
            budget,
            findings,
        }
    }

    /// The reading of a statement that the names so far call for.
    pub fn reading<'k>(&self, mut kind: &'k Kind, findings: &Findings) -> Evaluated<&'k Kind> {
        while let Kind::Either(alternatives) = kind {
            let Alternatives {
                name,
                if_word,
                otherwise,
            } = &**alternatives;
            let budget = Budget::default();
            let mut reader = self.names.current.as_ref().map(|(owner, group)| {
                Elaborator::new(self.context(&budget, findings), group.alphabet(), owner)
            });
            let is_name = self.names.values.contains_key(&name.text)
                || reader
                    .as_ref()
                    .is_some_and(|reader| reader.generator(&name.text).is_some());
            let is_spelled = !is_name
                && reader
                    .as_mut()
                    .is_some_and(|reader| reader.spells_word(&name.text));
            if is_spelled
                && otherwise.is_ok()
                && keywords::CONNECTIVES.contains(&name.text.as_str())
            {
                findings.spelled.set(Some(name.span));
            }
            kind = if is_name || is_spelled {
                if_word
            } else {
                otherwise.as_ref().map_err(Mistake::clone)?
            };
        }
        Ok(kind)
    }

    /// Carries out a definition other than `load`, and gives the notes on it.
    pub fn declare(
        &mut self,
        kind: &Kind,
        occasion: &Occasion,
        read: &mut Reader,
    ) -> Evaluated<Vec<Mistake>> {
        match kind {
            Kind::Use(name) => {
                self.names.current = Some((name.text.clone(), self.names.group(name)?))
            }
            Kind::Forget(name) => self.forget(name)?,
            Kind::Group(name, form) => return self.declare_group(name, form, occasion, read),
            _ => {
                let (name, thing) = self.value(kind, occasion)?;
                if let Thing::Formula(named) = &thing {
                    self.deepest_formula = self.deepest_formula.max(named.depth);
                }
                self.define(name, thing, occasion);
                for matrix in occasion.findings.matrices.take() {
                    self.generators.keep_stranger(matrix);
                }
            }
        }
        Ok(Vec::new())
    }

    /// Frees a name in all three name spaces. If its group was the current one, none is.
    fn forget(&mut self, name: &Name) -> Evaluated<()> {
        let Names {
            graphs,
            groups,
            values,
            current,
            ..
        } = &mut self.names;
        let removed = [graphs, groups, values].map(|space| space.shift_remove(&name.text));
        if removed.iter().all(Option::is_none) {
            let label = match self.generators.find(&name.text) {
                Some(_) => "a generator goes only with its group",
                None => "there is nothing to forget",
            };
            return Mistake::new(
                format!("no definition named {}", clipped(&name.text)),
                name.span,
                label,
            )
            .fail();
        }
        current.take_if(|(current, _)| *current == name.text);
        Ok(())
    }

    fn value<'k>(&self, kind: &'k Kind, occasion: &Occasion) -> Evaluated<(&'k Name, Thing)> {
        let Occasion { source, span, .. } = *occasion;
        let context = self.context(occasion.budget, &occasion.findings);
        let reader = |name: &Name| {
            let (owner, group) = context
                .names
                .current_group(Span::new(0, span.range().len()))?;
            let reader = Elaborator::in_group(context, group, owner);
            reader.refuse_generator(name).map(|()| reader)
        };
        Ok(match kind {
            Kind::Graph(name, paths) => (name, Thing::Graph(graph_of_paths(paths)?)),
            Kind::Int(name, value) if self.names.current.is_none() => {
                let value = Elaborator::new(context, &Alphabet::default(), "").integer(value)?;
                (name, Thing::Integer(value))
            }
            Kind::Int(name, value) => (name, Thing::Integer(reader(name)?.integer(value)?)),
            Kind::Let(name, word) => {
                let mut reader = reader(name)?;
                (name, Thing::Word(reader.word(word)?, reader.mentioned))
            }
            Kind::Slp(name, rules) => {
                let home = (source.clone(), span.start);
                (name, reader(name)?.program(name, rules, home)?)
            }
            Kind::Automaton(name, items) => {
                let automaton = reader(name)?.automaton(name, items, &source.text[span.range()])?;
                (name, Thing::Automaton(automaton))
            }
            Kind::Define(define) => {
                let Define {
                    name,
                    parameters,
                    body,
                    domain,
                } = &**define;
                let no_generators = Alphabet::default();
                let mut reader = match &self.names.current {
                    Some((owner, group)) => Elaborator::in_group(context, group, owner),
                    None => Elaborator::new(context, &no_generators, ""),
                };
                let group = reader.group.map(Group::surroundings);
                let reader =
                    FormulaReader::new(&mut reader, group, &source.text[span.range()], *domain);
                (
                    name,
                    Thing::Formula(reader.definition(name, parameters, body)?),
                )
            }
            _ => unreachable!("the other statements define no value"),
        })
    }

    fn declare_group(
        &mut self,
        name: &Name,
        form: &GroupForm,
        occasion: &Occasion,
        read: &mut Reader,
    ) -> Evaluated<Vec<Mistake>> {
        let mut builder = Builder {
            generators: &mut self.generators,
            names: &self.names,
            budget: occasion.budget,
            findings: &occasion.findings,
            cosets: occasion.cosets,
            read: &mut |file| read(file),
            named: Vec::new(),
            introduced: Vec::new(),
            inherited: Vec::new(),
            notes: Vec::new(),
        };
        let group = builder.group(form)?;
        let Builder {
            introduced,
            inherited,
            notes,
            ..
        } = builder;
        let new_generators = introduced
            .iter()
            .map(|name| self.define(name, Thing::Generator, occasion));
        let declared = new_generators
            .chain(inherited)
            .map(|definition| (definition.name.clone(), definition));
        let mut generators: Space = declared.collect();
        generators.retain(|name, _| {
            self.generators
                .find(name)
                .is_some_and(|g| group.alphabet().contains(g))
        });
        self.deepest_group = self.deepest_group.max(group.depth());
        self.names.current = Some((name.text.clone(), group.clone()));
        self.define(
            name,
            Thing::Group(NamedGroup { group, generators }),
            occasion,
        );
        Ok(notes)
    }

    fn define(&mut self, name: &Name, thing: Thing, occasion: &Occasion) -> Rc<Definition> {
        let definition = Rc::new(Definition {
            name: name.text.clone(),
            thing,
            source: occasion.source.clone(),
            span: name.span.shifted(occasion.span.start),
        });
        self.history.push(definition.clone());
        let space = match definition.thing {
            Thing::Generator => return definition,
            Thing::Graph(_) => &mut self.names.graphs,
            Thing::Group(_) => &mut self.names.groups,
            _ => &mut self.names.values,
        };
        space.insert(name.text.clone(), definition.clone());
        definition
    }
}
