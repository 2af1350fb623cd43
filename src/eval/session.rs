//! Running statements one after another.
//!
//! Invariant: a statement that fails leaves the session as it was.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::brevity::clipped;
use super::definitions::builder::Builder;
use super::definitions::graphs::graph_of_paths;
use super::expressions::elaborator::{Context, Elaborator, Instances};
use super::failure::{Evaluated, Failure};
use super::names::{Definition, Generators, NamedGroup, Names, Space, Thing};
use super::options::{Ending, Host, Loaded, Mode, Options};
use super::queries::asked::Asked;
use crate::budget::{Budget, Litter, Stop};
use crate::groups::Group;
use crate::limits;
use crate::syntax::tree::{Kind, Name, Statement};
use crate::syntax::{self, Mistake, Script, Severity, Source, Span};
use crate::words::Alphabet;

/// All that has been declared, and the options that statements run with.
#[derive(Default)]
pub struct Session {
    pub options: Options,
    generators: Generators,
    names: Names,
    /// Every definition made, the replaced ones too.
    history: Vec<Rc<Definition>>,
    /// The statements that rebuild the session.
    log: Vec<(Rc<Source>, Span)>,
    /// The files that are being run, outermost first.
    loading: Vec<(PathBuf, String)>,
    litter: Litter,
    /// The deepest brackets and the deepest group so far.
    deepest_brackets: usize,
    deepest_group: usize,
}

impl Drop for Session {
    fn drop(&mut self) {
        self.names = Names::default();
        self.forget_from(0);
        self.free_litter();
    }
}

impl Session {
    /// A session with no definitions.
    pub fn new(options: Options) -> Session {
        let mut session = Session::default();
        session.options = options;
        session
    }

    /// The name of the current group.
    pub fn current_name(&self) -> Option<&str> {
        self.names.current.as_ref().map(|(name, _)| name.as_str())
    }

    /// The definition of the current group.
    pub fn current(&self) -> Option<&Rc<Definition>> {
        self.names.groups.get(self.current_name()?)
    }

    /// The names of the current group's generators.
    pub fn current_generators(&self) -> impl Iterator<Item = &str> {
        self.names
            .current
            .iter()
            .flat_map(|(_, group)| group.generators())
            .map(|&g| self.generators.name(g))
    }

    /// The definitions that still have their names.
    pub fn definitions(&self) -> impl Iterator<Item = &Rc<Definition>> {
        [&self.names.graphs, &self.names.groups, &self.names.values]
            .into_iter()
            .flat_map(|space| space.values())
    }

    /// Whether the name is defined, or is a generator of the current group.
    pub fn defines(&self, name: &str) -> bool {
        let spaces = [&self.names.graphs, &self.names.groups, &self.names.values];
        spaces.iter().any(|space| space.contains_key(name))
            || self.current_generators().any(|own| own == name)
    }

    /// Whether the name is defined, but only as something other than a word.
    pub fn names_no_word(&self, name: &str) -> bool {
        let is_word = self
            .names
            .values
            .get(name)
            .is_some_and(|own| matches!(own.thing, Thing::Word(..)));
        self.defines(name) && !is_word && !self.current_generators().any(|own| own == name)
    }

    /// The names of all generators so far.
    pub fn generators(&self) -> &Generators {
        &self.generators
    }

    /// Every definition made, the replaced ones too.
    pub fn history(&self) -> &[Rc<Definition>] {
        &self.history
    }

    /// The text of each definition so far, with loaded files written in.
    pub fn statements(&self) -> impl Iterator<Item = &str> {
        self.log
            .iter()
            .map(|(source, span)| &source.text[span.range()])
    }

    /// A script with syntax errors runs nothing. Any other error stops it at that statement.
    pub fn run(&mut self, script: &Script, mode: Mode, host: &mut dyn Host) -> Ending {
        if !script.errors.is_empty() {
            return Ending::Failed(script.errors.clone());
        }
        self.within(&script.source, |session| {
            let mut endings = script
                .statements
                .iter()
                .map(|statement| session.step(&script.source, statement, mode, host));
            endings
                .find(|ending| !matches!(ending, Ending::Finished))
                .unwrap_or(Ending::Finished)
        })
    }

    /// Runs work on a source's statements, which may not load that source again.
    pub fn within<T>(&mut self, source: &Source, work: impl FnOnce(&mut Session) -> T) -> T {
        let depth = self.loading.len();
        self.loading
            .extend(source.path.clone().map(|path| (path, source.name.clone())));
        let result = work(self);
        self.loading.truncate(depth);
        result
    }

    /// Frees what the last query left behind, if it ran out of time. The next statement does so
    /// too.
    pub fn free_litter(&mut self) {
        if !self.litter.is_empty() {
            syntax::with_stack_for(self.levels(), || self.litter.clear());
        }
    }

    /// How deep a statement can recurse: through its brackets, and then through a rule's or a
    /// group's.
    pub fn levels(&self) -> usize {
        2 * self.deepest_brackets + self.deepest_group
    }

    /// Definitions go newest first, so that none takes a long chain of older ones with it.
    fn forget_from(&mut self, length: usize) {
        self.history.drain(length..).rev().for_each(drop);
    }

    /// Runs one statement of a source.
    pub fn step(
        &mut self,
        source: &Rc<Source>,
        statement: &Statement,
        mode: Mode,
        host: &mut dyn Host,
    ) -> Ending {
        self.free_litter();
        host.starting(source, statement.span);
        let whole = Span::new(0, statement.span.range().len());
        self.deepest_brackets = self.deepest_brackets.max(statement.depth);
        let generators = self.generators.count();
        let executed = syntax::with_stack_for(self.levels(), || {
            self.execute(source, statement, mode, host)
        });
        if !matches!(executed, Some(Ok(Ending::Finished))) {
            self.generators.truncate(generators);
        }
        let mistake = match executed.unwrap_or(Err(Stop::Memory.into())) {
            Ok(ending) => return ending,
            Err(Failure::Elsewhere(errors)) => return Ending::Failed(errors),
            Err(Failure::Mistake(mistake)) => *mistake,
            Err(Failure::Stopped(Stop::Limit(limit))) => Mistake::past(limit, whole),
            Err(Failure::Stopped(Stop::Memory)) => Mistake::new(
                "this is past the `memory` limit",
                whole,
                "nothing was defined",
            )
            .help("`--memory` raises the limit"),
            Err(Failure::Stopped(stop)) => Mistake::new(
                format!("the statement was cut short: {}", stop.reason()),
                whole,
                "nothing was defined",
            ),
        };
        Ending::Failed(vec![
            mistake.shifted(statement.span.start).in_source(source),
        ])
    }

    /// The reading of a statement that the names so far call for.
    fn reading<'k>(&self, kind: &'k Kind) -> Evaluated<&'k Kind> {
        let Kind::Either(alternatives) = kind else {
            return Ok(kind);
        };
        let context = Context {
            generators: &self.generators,
            names: &self.names,
            budget: &Budget::default(),
            instances: &Instances::default(),
        };
        let name = &alternatives.name;
        let spells_word = |(owner, group): &(String, Group)| {
            Elaborator::new(context, group.alphabet(), owner).spells_word(name)
        };
        if self.names.values.contains_key(name)
            || self.names.current.as_ref().is_some_and(spells_word)
        {
            return self.reading(&alternatives.if_word);
        }
        self.reading(alternatives.otherwise.as_ref().map_err(Mistake::clone)?)
    }

    fn execute(
        &mut self,
        source: &Rc<Source>,
        statement: &Statement,
        mode: Mode,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let Options {
            timeout,
            patience,
            memory,
            interrupt,
            threads,
            ..
        } = &self.options;
        let kind = self.reading(&statement.kind)?;
        let is_run = mode == Mode::Run && matches!(kind, Kind::Query { .. });
        let budget = &Budget::new(
            if is_run { *timeout } else { *patience },
            *memory,
            interrupt.clone(),
            *threads,
        );
        let start = statement.span.start;
        let whole = Span::new(0, statement.span.range().len());
        let instances = Instances::default();
        let nothing = Alphabet::default();
        let context = Context {
            generators: &self.generators,
            names: &self.names,
            budget,
            instances: &instances,
        };
        let reader = |name: &Name| {
            let (owner, group) = context.names.current_group(whole)?;
            let reader = Elaborator::in_group(context, group, owner);
            reader.refuse_generator(name).map(|()| reader)
        };
        let (name, thing) = match kind {
            Kind::Either(_) => unreachable!("one reading was chosen"),
            Kind::Query {
                keyword,
                query,
                explain,
            } => {
                let asked = Asked {
                    keyword,
                    query,
                    explain: *explain,
                    mode,
                    source,
                    span: statement.span,
                };
                let ending = asked.answer(context, self.options.switches, host);
                self.litter = budget.take_litter();
                return ending;
            }
            Kind::Load(file) => return self.load(source, file, mode, host),
            Kind::Use(name) => {
                self.names.current = Some((name.text.clone(), self.names.group(name)?));
                self.log.push((source.clone(), statement.span));
                return Ok(Ending::Finished);
            }
            Kind::Graph(name, paths) => (name, Thing::Graph(graph_of_paths(paths)?)),
            Kind::Int(name, value) => {
                let mut reader = if self.names.current.is_some() {
                    reader(name)?
                } else {
                    Elaborator::new(context, &nothing, "")
                };
                (name, Thing::Integer(reader.integer(value)?))
            }
            Kind::Let(name, word) => {
                let mut reader = reader(name)?;
                (name, Thing::Word(reader.word(word)?, reader.mentioned))
            }
            Kind::Slp(name, rules) => (
                name,
                reader(name)?.program(name, rules, (source.clone(), start))?,
            ),
            Kind::Automaton(name, items) => (
                name,
                Thing::Automaton(reader(name)?.automaton(
                    name,
                    items,
                    &source.text[statement.span.range()],
                )?),
            ),
            Kind::Group(name, form) => {
                let generators = &mut self.generators;
                let names = &self.names;
                let cosets = self.options.cosets;
                let mut builder = Builder {
                    generators,
                    names,
                    budget,
                    cosets,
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
                for note in notes {
                    host.remark(
                        note.shifted(start)
                            .in_source(source)
                            .with_severity(Severity::Note),
                    );
                }
                let own = introduced
                    .iter()
                    .map(|generator| self.define(generator, Thing::Generator, source, start));
                let declared = own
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
                (name, Thing::Group(NamedGroup { group, generators }))
            }
        };
        self.define(name, thing, source, start);
        self.log.push((source.clone(), statement.span));
        Ok(Ending::Finished)
    }

    fn define(
        &mut self,
        name: &Name,
        thing: Thing,
        source: &Rc<Source>,
        start: usize,
    ) -> Rc<Definition> {
        let definition = Rc::new(Definition {
            name: name.text.clone(),
            thing,
            source: source.clone(),
            span: name.span.shifted(start),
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

    fn load(
        &mut self,
        source: &Source,
        file: &Name,
        mode: Mode,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let beside = |loader: &Path| loader.parent().unwrap_or(Path::new("")).join(&file.text);
        let (path, shown) = match &source.path {
            Some(path) => (beside(path), beside(Path::new(&source.name))),
            None => (PathBuf::from(&file.text), PathBuf::from(&file.text)),
        };
        let shown = shown.display().to_string();
        let unreadable = |why| {
            Mistake::new(format!("cannot read {shown}"), file.span, why)
                .help("a path is relative to the file that loads it")
        };
        let Loaded { text, identity } = host.read(&path).map_err(unreadable)?;
        if let Some(first) = self
            .loading
            .iter()
            .position(|(loading, _)| *loading == identity)
        {
            let cycle: Vec<&str> = self.loading[first..]
                .iter()
                .map(|(_, name)| name.as_str())
                .chain([shown.as_str()])
                .collect();
            return Err(Mistake::new(
                format!("a file loads itself: {}", clipped(&cycle.join(" -> "))),
                file.span,
                "this closes the cycle",
            )
            .into());
        }
        limits::NESTING.check(self.loading.len() + 1)?;
        if self.options.interrupt.load(Ordering::Relaxed) {
            return Err(Stop::Interrupted.into());
        }
        // Only the outermost load needs to be undone: it fails whenever one inside it does.
        let before = (source.path.is_none() || self.loading.len() <= 1)
            .then(|| (self.names.clone(), self.history.len(), self.log.len()));
        let ending = self.run(
            &syntax::parse(Rc::new(Source::new(&shown, Some(identity), &text))),
            mode,
            host,
        );
        if let Some((names, history, log)) = before.filter(|_| !matches!(ending, Ending::Finished))
        {
            self.names = names;
            self.forget_from(history);
            self.log.truncate(log);
        }
        Ok(ending)
    }
}
