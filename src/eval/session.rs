//! Running statements one after another.
//!
//! Invariant: a statement that fails leaves the session as it was.

use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::atomic::Ordering;

use super::brevity::clipped;
use super::declarations::{Declarations, Occasion};
use super::expressions::elaborator::{Context, Findings};
use super::failure::{Evaluated, Failure};
use super::names::{Definition, Generators, Thing};
use super::options::{Ending, Host, Loaded, Mode, Options};
use super::queries::asked::Asked;
use super::rereading::Rereading;
use crate::budget::{Garbage, Stop};
use crate::limits;
use crate::syntax::tree::{Kind, Name, Statement};
use crate::syntax::{self, Mistake, Script, Severity, Source, Span};

/// All that has been declared, and the options that statements run with.
#[derive(Default)]
pub struct Session {
    pub options: Options,
    declared: Declarations,
    /// It is there once a commutator has been read.
    rereading: Option<Rereading>,
    /// The statements that rebuild the session.
    log: Vec<(Rc<Source>, Span)>,
    /// The files that are being run, outermost first.
    loading: Vec<(PathBuf, String)>,
    garbage: Garbage,
    deepest_brackets: usize,
}

impl Drop for Session {
    fn drop(&mut self) {
        self.declared = Declarations::default();
        self.free_garbage();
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
        self.declared
            .names
            .current
            .as_ref()
            .map(|(name, _)| name.as_str())
    }

    /// The definition of the current group.
    pub fn current(&self) -> Option<&Rc<Definition>> {
        self.declared.names.groups.get(self.current_name()?)
    }

    /// The names of the current group's generators.
    pub fn current_generators(&self) -> impl Iterator<Item = &str> {
        self.declared
            .names
            .current
            .iter()
            .flat_map(|(_, group)| group.generators())
            .map(|&g| self.declared.generators.name(g))
    }

    /// The definitions that still have their names.
    pub fn definitions(&self) -> impl Iterator<Item = &Rc<Definition>> {
        [
            &self.declared.names.graphs,
            &self.declared.names.groups,
            &self.declared.names.values,
        ]
        .into_iter()
        .flat_map(|space| space.values())
    }

    /// Whether the name is defined, or is a generator of the current group.
    pub fn defines(&self, name: &str) -> bool {
        let spaces = [
            &self.declared.names.graphs,
            &self.declared.names.groups,
            &self.declared.names.values,
        ];
        spaces.iter().any(|space| space.contains_key(name))
            || self.current_generators().any(|generator| generator == name)
    }

    /// Whether the name is defined, but only as something other than a word.
    pub fn names_no_word(&self, name: &str) -> bool {
        let is_word = self
            .declared
            .names
            .values
            .get(name)
            .is_some_and(|definition| matches!(definition.thing, Thing::Word(..)));
        self.defines(name)
            && !is_word
            && !self.current_generators().any(|generator| generator == name)
    }

    /// The names of all generators so far.
    pub fn generators(&self) -> &Generators {
        &self.declared.generators
    }

    /// Every definition made, the replaced ones too.
    pub fn history(&self) -> &[Rc<Definition>] {
        &self.declared.history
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
    pub fn free_garbage(&mut self) {
        if !self.garbage.is_empty() {
            syntax::with_stack_for(self.levels(), || self.garbage.clear());
        }
    }

    /// How deep a statement can recurse: through its brackets, and then through a rule's or a
    /// group's, and through defined formulas.
    pub fn levels(&self) -> usize {
        2 * self.deepest_brackets + self.declared.deepest_group + self.declared.deepest_formula
    }

    /// Runs one statement of a source.
    pub fn step(
        &mut self,
        source: &Rc<Source>,
        statement: &Statement,
        mode: Mode,
        host: &mut dyn Host,
    ) -> Ending {
        self.free_garbage();
        host.starting(source, statement.span);
        let whole = Span::new(0, statement.span.range().len());
        self.deepest_brackets = self.deepest_brackets.max(statement.depth);
        let generators = self.declared.generators.count();
        let executed = syntax::with_stack_for(self.levels(), || {
            self.execute(source, statement, mode, host)
        });
        if !matches!(executed, Some(Ok(Ending::Finished))) {
            self.declared.generators.truncate(generators);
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

    fn execute(
        &mut self,
        source: &Rc<Source>,
        statement: &Statement,
        mode: Mode,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let findings = Findings::default();
        let kind = self.declared.reading(&statement.kind, &findings)?;
        let is_run = mode == Mode::Run && matches!(kind, Kind::Query(_));
        let occasion = Occasion {
            source,
            span: statement.span,
            budget: &self.options.budget(is_run),
            cosets: self.options.cosets,
            findings,
        };
        match kind {
            Kind::Query(query) => {
                let asked = Asked {
                    query,
                    mode,
                    switches: self.options.switches,
                    cosets: self.options.cosets,
                    source,
                    span: statement.span,
                };
                self.ask(&asked, &occasion, host)
            }
            Kind::Load(file) => self.load(source, file, mode, host),
            definition => self.define(definition, &occasion, host),
        }
    }

    fn ask(
        &mut self,
        asked: &Asked,
        occasion: &Occasion,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let Occasion {
            budget, findings, ..
        } = occasion;
        let mut holds_otherwise = || {
            if findings.has_commutator.get() {
                self.rereading.get_or_insert_default();
            }
            let test = |context: Context| asked.is_true(context);
            self.rereading
                .as_mut()
                .is_some_and(|other| other.confirms(&self.log, budget, &test) == Ok(true))
        };
        let ending = asked.answer(
            self.declared.context(budget, findings),
            &mut holds_otherwise,
            host,
        );
        self.garbage = budget.take_garbage();
        ending
    }

    fn define(
        &mut self,
        kind: &Kind,
        occasion: &Occasion,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let Occasion { source, span, .. } = *occasion;
        let notes = self
            .declared
            .declare(kind, occasion, &mut |file| {
                Ok(read_beside(source, file, host)?.1.text)
            })?
            .into_iter()
            .map(|note| (note, Severity::Note));
        let warning = occasion
            .findings
            .warning()
            .map(|warning| (warning, Severity::Warning));
        for (remark, severity) in notes.chain(warning) {
            host.remark(
                remark
                    .shifted(span.start)
                    .in_source(source)
                    .with_severity(severity),
            );
        }
        if occasion.findings.has_commutator.get() {
            self.rereading.get_or_insert_default();
        }
        // The log has each triangulation in full, so that a saved session needs no other file.
        let files = occasion.findings.files.take();
        self.log.push(if files.is_empty() {
            (source.clone(), span)
        } else {
            let mut text = source.text[span.range()].to_string();
            for (place, contents) in files.iter().rev() {
                text.replace_range(place.range(), &format!("\"{contents}\""));
            }
            (
                Rc::new(Source::new("", None, &text)),
                Span::new(0, text.len()),
            )
        });
        Ok(Ending::Finished)
    }

    fn load(
        &mut self,
        source: &Source,
        file: &Name,
        mode: Mode,
        host: &mut dyn Host,
    ) -> Evaluated<Ending> {
        let (shown, Loaded { text, identity }) = read_beside(source, file, host)?;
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
            return Mistake::new(
                format!("a file loads itself: {}", clipped(&cycle.join(" -> "))),
                file.span,
                "this closes the cycle",
            )
            .fail();
        }
        limits::NESTING.check(self.loading.len() + 1)?;
        if self.options.interrupt.load(Ordering::Relaxed) {
            return Err(Stop::Interrupted.into());
        }
        // Only the outermost load needs to be undone: it fails whenever one inside it does.
        let before = (source.path.is_none() || self.loading.len() <= 1).then(|| {
            (
                self.declared.names.clone(),
                self.declared.history.len(),
                self.log.len(),
            )
        });
        let ending = self.run(
            &syntax::parse(Rc::new(Source::new(&shown, Some(identity), &text))),
            mode,
            host,
        );
        if let Some((names, history, log)) = before.filter(|_| !matches!(ending, Ending::Finished))
        {
            self.declared.names = names;
            self.declared.forget_from(history);
            self.log.truncate(log);
            self.rereading = self.rereading.take().map(|_| Rereading::default());
        }
        Ok(ending)
    }
}

/// Reads a file that a source names, and says what to call it.
fn read_beside(source: &Source, file: &Name, host: &mut dyn Host) -> Evaluated<(String, Loaded)> {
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
    let loaded = host.read(&path).map_err(unreadable)?;
    Ok((shown, loaded))
}
