//! What the name under the cursor means there: hover, go-to-definition and completion.

use std::rc::Rc;

use indexmap::IndexMap;
use serde_json::{Value, json};
use url::Url;

use super::document::Document;
use super::positions::range;
use crate::eval::{Definition, Space, Thing};
use crate::report::describe::describe;
use crate::syntax::keywords;
use crate::syntax::{self, Span};

/// The definitions that matter at one point of a script.
struct Scope<'d> {
    earlier: &'d [Rc<Definition>],
    /// Those of the statement itself.
    made_here: &'d [Rc<Definition>],
    current: Option<&'d Rc<Definition>>,
}

fn generators_of(group: &Definition) -> Option<&Space> {
    match &group.thing {
        Thing::Group(named) => Some(&named.generators),
        _ => None,
    }
}

impl<'d> Scope<'d> {
    /// The group whose generators are meant: the one that is being declared, or else the current
    /// one.
    fn group(&self) -> Option<&'d Rc<Definition>> {
        self.made_here
            .last()
            .filter(|definition| generators_of(definition).is_some())
            .or(self.current)
    }

    fn generator(&self, name: &str) -> Option<&'d Rc<Definition>> {
        generators_of(self.group()?)?.get(name)
    }

    /// The latest definition of the name that has one of these kinds.
    fn latest(&self, name: &str, kinds: &[&str]) -> Option<&'d Rc<Definition>> {
        let mut all = self.earlier.iter().rev().chain(self.made_here);
        all.find(|definition| definition.name == name && kinds.contains(&definition.thing.kind()))
    }
}

impl Document {
    fn name_at(&self, offset: usize) -> Option<(String, Span)> {
        let line = self.source.line_span(self.source.line(offset));
        let span = syntax::name_around(&self.source.text[line.range()], offset - line.start)?;
        let span = span.shifted(line.start);
        syntax::is_code(&self.source.text[line.start..span.start])
            .then(|| (syntax::plain_name(&self.source.text[span.range()]), span))
    }

    fn scope(&self, offset: usize) -> Scope<'_> {
        let history = self.session.history();
        let i = self
            .statements
            .partition_point(|statement| statement.span.end < offset);
        let count = |i: usize| {
            self.statements
                .get(i)
                .map_or(history.len(), |statement| statement.earlier)
        };
        let next = self.statements.get(i);
        let is_inside = next.is_some_and(|statement| statement.span.start <= offset);
        Scope {
            earlier: &history[..count(i)],
            made_here: &history[count(i)..count(i + usize::from(is_inside))],
            current: next.map_or(self.session.current(), |statement| {
                statement.current.as_ref()
            }),
        }
    }

    /// Graphs, groups and words have separate name spaces, and what comes before a name says which
    /// is meant.
    fn resolve(&self, name: &str, span: Span) -> Option<&Rc<Definition>> {
        let scope = self.scope(span.start);
        let is_here = |definition: &&Rc<Definition>| {
            definition.name == name
                && Rc::ptr_eq(&definition.source, &self.source)
                && definition.span == span
        };
        let line = self.source.line_span(self.source.line(span.start));
        let before = self.source.text[line.start..span.start].trim_end_matches([' ', '(']);
        let keyword = before.trim_start().split(' ').next().unwrap_or_default();
        let expected = if ["raag", "racg", "draw"]
            .iter()
            .any(|word| before.ends_with(word))
        {
            scope.latest(name, &["graph"])
        } else if ["use", "group"].contains(&keyword)
            && (!before.contains('{') || before.contains("graph_product"))
        {
            scope.latest(name, &["group"])
        } else {
            None
        };
        let declares_group = scope
            .made_here
            .last()
            .is_some_and(|definition| generators_of(definition).is_some());
        scope
            .made_here
            .iter()
            .find(is_here)
            .or(expected)
            .or_else(|| scope.generator(name))
            // The words that declare a subgroup are in its parent's generators.
            .or_else(|| {
                scope
                    .latest(name, &["generator"])
                    .filter(|_| declares_group)
            })
            .or_else(|| {
                scope.latest(
                    name,
                    &["word", "integer", "program", "automaton", "formula"],
                )
            })
            .or_else(|| scope.latest(name, &["group", "graph"]))
    }

    /// What the name at this offset is.
    pub fn hover(&self, offset: usize) -> Option<Value> {
        let (name, span) = self.name_at(offset)?;
        let name = name.as_str();
        let scope = self.scope(span.start);
        let text = match self.resolve(name, span) {
            Some(found)
                if scope
                    .generator(name)
                    .is_some_and(|generator| Rc::ptr_eq(generator, found)) =>
            {
                format!("{name}: generator of {}", scope.group()?.name)
            }
            Some(found) => {
                let work = || {
                    describe(
                        found,
                        scope.current.map(Rc::as_ref),
                        self.session.generators(),
                    )
                };
                format!(
                    "{name}: {}",
                    syntax::with_stack_for(self.session.levels(), work)?
                )
            }
            None => keywords::find(name)?.usage.into(),
        };
        let contents = json!({"kind": "plaintext", "value": text});
        Some(json!({"contents": contents, "range": range(&self.source, span)}))
    }

    /// Where the name at this offset was declared.
    pub fn definition(&self, offset: usize) -> Option<Value> {
        let (name, span) = self.name_at(offset)?;
        let name = name.as_str();
        let Definition { source, span, .. } = &**self.resolve(name, span)?;
        let uri = if Rc::ptr_eq(source, &self.source) {
            self.uri.clone()
        } else {
            Url::from_file_path(source.path.as_ref()?).ok()?.into()
        };
        Some(json!({"uri": uri, "range": range(source, *span)}))
    }

    /// The keywords, the current group's generators, and the other names declared above this
    /// offset.
    pub fn completion(&self, offset: usize) -> Option<Value> {
        // The protocol's numbers for a variable, a class, a keyword and a constant.
        let item = |definition: &Definition| match definition.thing {
            Thing::Generator => 21,
            Thing::Graph(_) | Thing::Group(_) => 7,
            _ => 6,
        };
        let mut items: IndexMap<&str, (u8, &str)> = keywords::all()
            .map(|keyword| (keyword, (14, "keyword")))
            .collect();
        let scope = self.scope(offset);
        let named = scope
            .earlier
            .iter()
            .filter(|definition| !matches!(definition.thing, Thing::Generator));
        let generators = scope
            .group()
            .and_then(|group| generators_of(group))
            .into_iter()
            .flat_map(Space::values);
        items.extend(named.chain(generators).map(|definition| {
            (
                definition.name.as_str(),
                (item(definition), definition.thing.kind()),
            )
        }));
        Some(
            items
                .iter()
                .map(|(label, (kind, detail))| json!({"label": label, "kind": kind, "detail": detail}))
                .collect(),
        )
    }
}
