//! Running statements one after another.
//!
//! Invariant: a statement that fails leaves the session as it was.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::answer::{Answer, Body, Explanation};
use super::brevity::clipped;
use super::definitions::builder::Builder;
use super::definitions::graphs::graph_of_paths;
use super::expressions::elaborator::{Context, Elaborator, Instances};
use super::failure::{Evaluated, Failure};
use super::names::{Definition, Generators, Names, Thing};
use super::options::{Host, Loaded, Mode, Options};
use super::queries::inquiry::Inquiry;
use crate::budget::{Budget, Litter, Stop};
use crate::groups::{Covering, Group};
use crate::limits;
use crate::switches::Accelerator;
use crate::syntax::tree::{Kind, Name, Query, Statement, Subject};
use crate::syntax::{self, Diagnostic, Mistake, Script, Severity, Source, Span};
use crate::transfer::Setting;
use crate::words::{Alphabet, Graph};

/// How a statement or a script ended.
pub enum Ending {
    Finished,
    /// By Ctrl-C in a query, or because the host asked.
    Abandoned,
    Failed(Vec<Diagnostic>),
}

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

    /// Runs work on a source's statements, with the stack that they need.
    pub fn within<T>(&mut self, source: &Source, work: impl FnOnce(&mut Session) -> T) -> T {
        let depth = self.loading.len();
        self.loading
            .extend(source.path.clone().map(|path| (path, source.name.clone())));
        let result = syntax::with_deep_stack(|| work(self));
        self.loading.truncate(depth);
        result
    }

    /// Frees what the last query left behind, if it ran out of time. The next statement does so
    /// too.
    pub fn free_litter(&mut self) {
        if !self.litter.is_empty() {
            syntax::with_deep_stack(|| self.litter.clear());
        }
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
        let mistake = match self.execute(source, statement, mode, host) {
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
        let is_run = mode == Mode::Run && matches!(statement.kind, Kind::Query { .. });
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
            let reader = Elaborator::new(context, group.alphabet(), owner);
            reader.refuse_generator(name).map(|()| reader)
        };
        let (name, thing) = match &statement.kind {
            Kind::Query { .. } => {
                let ending = self.query(source, statement, mode, budget, host);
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
                    notes: Vec::new(),
                };
                let group = builder.group(form)?;
                let Builder {
                    introduced, notes, ..
                } = builder;
                remark_all(notes, Severity::Note, source, start, host);
                for generator in &introduced {
                    self.define(generator, Thing::Generator, source, start);
                }
                self.names.current = Some((name.text.clone(), group.clone()));
                (name, Thing::Group(group))
            }
        };
        self.define(name, thing, source, start);
        self.log.push((source.clone(), statement.span));
        Ok(Ending::Finished)
    }

    fn define(&mut self, name: &Name, thing: Thing, source: &Rc<Source>, start: usize) {
        let group = self.names.current.as_ref().map(|(_, group)| group.clone());
        let definition = Rc::new(Definition {
            name: name.text.clone(),
            thing,
            source: source.clone(),
            span: name.span.shifted(start),
            group,
        });
        self.history.push(definition.clone());
        let space = match definition.thing {
            Thing::Generator => return,
            Thing::Graph(_) => &mut self.names.graphs,
            Thing::Group(_) => &mut self.names.groups,
            _ => &mut self.names.values,
        };
        space.insert(name.text.clone(), definition);
    }

    fn query(
        &self,
        source: &Rc<Source>,
        statement: &Statement,
        mode: Mode,
        budget: &Budget,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let Kind::Query {
            keyword,
            query,
            explain,
        } = &statement.kind
        else {
            unreachable!("the caller has looked")
        };
        let span = Span::new(0, statement.span.range().len());
        // A graph can be drawn before there is any group.
        let trivial = Group::graph_group(Vec::new(), Graph::new(0, []))
            .ok()
            .filter(|_| matches!(query, Query::Draw(Subject::Graph(_) | Subject::Word(_), _)));
        let (owner, group) = self.names.current_group(span).or_else(|no_group| {
            trivial
                .as_ref()
                .map(|group| ("No group", group))
                .ok_or(no_group)
        })?;
        let context = Context {
            generators: &self.generators,
            names: &self.names,
            budget,
            instances: &Instances::default(),
        };
        let covering = Rc::new(RefCell::new(Covering::new(
            group,
            self.options.switches.has(Accelerator::Arrays),
            budget,
        )));
        let mut inquiry = Inquiry {
            reader: Elaborator::new(context, group.alphabet(), owner),
            setting: Setting {
                group,
                covering,
                switches: self.options.switches,
                budget,
            },
            runs: mode == Mode::Run,
            span,
            warnings: Vec::new(),
            unknowns: None,
            statistics: None,
            report: None,
            picture: None,
        };
        let asked = inquiry.ask(query);
        remark_all(
            std::mem::take(&mut inquiry.warnings),
            Severity::Warning,
            source,
            statement.span.start,
            host,
        );
        let body = match asked {
            Ok(Some(body)) => body,
            Ok(None) => return Ok(Ending::Finished),
            Err(Failure::Stopped(stop)) if inquiry.runs => Body::Unknown(stop),
            Err(failure) => return Err(failure),
        };
        if let (Some(picture), Query::Draw(_, file)) = (&inquiry.picture, query) {
            host.save(Path::new(&file.text), picture)
                .map_err(|why| Mistake::new("cannot write the picture", file.span, why))?;
        }
        let explanation = explain.then(|| Explanation {
            group_name: owner.into(),
            group: group.clone(),
            lift: inquiry.report.take(),
        });
        let interrupted = matches!(body, Body::Unknown(Stop::Interrupted));
        let Inquiry {
            unknowns,
            statistics,
            ..
        } = inquiry;
        let heard = host.answer(Answer {
            query: keyword,
            line: source.line(statement.span.start),
            unknowns,
            body,
            explanation,
            statistics,
        });
        Ok(if heard && !interrupted {
            Ending::Finished
        } else {
            Ending::Abandoned
        })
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

fn remark_all(
    remarks: Vec<Mistake>,
    severity: Severity,
    source: &Rc<Source>,
    start: usize,
    host: &mut dyn Host,
) {
    for remark in remarks {
        host.remark(Diagnostic {
            severity,
            ..remark.shifted(start).in_source(source)
        });
    }
}
