//! One open script, with its definitions run and the names in its queries checked.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use indexmap::IndexMap;
use serde_json::{Value, json};
use url::Url;

use super::positions::range;
use crate::eval::{
    Answer, Definition, Ending, Host, Loaded, Mode, Options, Picture, Session, Thing,
};
use crate::host::files;
use crate::report::describe::describe;
use crate::syntax::keywords::{self, is_name_char};
use crate::syntax::tree::Kind;
use crate::syntax::{self, Diagnostic, Severity, Source, Span};

/// More than a reader will look at, and few enough to send at each keystroke.
const MOST_DIAGNOSTICS: usize = 200;

/// A script as it was last analysed.
pub struct Document {
    uri: String,
    pub source: Rc<Source>,
    session: Session,
    /// Each statement, with how many definitions came before it.
    statements: Vec<(Span, usize)>,
    pub diagnostics: Vec<Value>,
    pub loads_files: bool,
}

/// Reads open documents in place of their files, and writes nothing.
struct Editor<'a> {
    texts: &'a BTreeMap<String, String>,
    remarks: Vec<Diagnostic>,
}

fn path_of(uri: &str) -> Option<PathBuf> {
    Url::parse(uri)
        .ok()?
        .to_file_path()
        .ok()
        .map(|path| path.canonicalize().unwrap_or(path))
}

impl Host for Editor<'_> {
    fn read(&mut self, path: &Path) -> Result<Loaded, String> {
        let identity = path.canonicalize().unwrap_or_else(|_| path.into());
        match self
            .texts
            .iter()
            .find(|(uri, _)| path_of(uri).as_ref() == Some(&identity))
        {
            Some((_, text)) => Ok(Loaded {
                text: text.clone(),
                identity,
            }),
            // Reading a pipe or a device could wait for ever, or take the protocol's own input.
            None if path.exists() && !path.is_file() => Err("it is not a regular file".into()),
            None => files::read(path),
        }
    }

    fn save(&mut self, _: &Path, _: &Picture) -> Result<(), String> {
        Err("the language server writes no files".into())
    }

    fn answer(&mut self, _: Answer) -> bool {
        true
    }

    fn remark(&mut self, diagnostic: Diagnostic) {
        self.remarks.push(diagnostic);
    }
}

impl Document {
    /// Unlike a run, this goes on after an error.
    pub fn analyse(uri: &str, texts: &BTreeMap<String, String>, options: Options) -> Document {
        let path = path_of(uri);
        let name = path
            .as_ref()
            .and_then(|path| path.file_name())
            .map_or_else(|| uri.into(), |name| name.to_string_lossy());
        let source = Rc::new(Source::new(&name, path.clone(), &texts[uri]));
        let script = syntax::parse(source.clone());
        let mut diagnostics: Vec<Value> = script
            .errors
            .iter()
            .map(|error| published(error, &source, error.mistake.span()))
            .collect();
        let mut session = Session::new(options);
        let mut statements = Vec::new();
        let mut editor = Editor {
            texts,
            remarks: Vec::new(),
        };
        session.within(&source, |session| {
            // After a group has failed, every name of it would be one more error.
            let mut lacks_group = false;
            let mut broken = script
                .errors
                .iter()
                .map(|error| error.mistake.span().start)
                .peekable();
            for statement in &script.statements {
                while let Some(at) = broken.next_if(|&at| at < statement.span.start) {
                    lacks_group |= source.text[source.line_span(source.line(at)).range()]
                        .trim_start()
                        .starts_with("group");
                }
                statements.push((statement.span, session.history().len()));
                let sets_group = matches!(
                    statement.kind,
                    Kind::Group(..) | Kind::Use(_) | Kind::Load(_)
                );
                let errors = match session.step(&source, statement, Mode::Check, &mut editor) {
                    Ending::Failed(errors) => errors,
                    _ => Vec::new(),
                };
                lacks_group &= !sets_group;
                let shown = editor
                    .remarks
                    .drain(..)
                    .chain(errors.iter().take(1).cloned())
                    .filter(|_| !lacks_group);
                diagnostics.extend(
                    shown
                        .take(MOST_DIAGNOSTICS.saturating_sub(diagnostics.len()))
                        .map(|own| published(&own, &source, statement.span)),
                );
                lacks_group |= sets_group && !errors.is_empty();
            }
        });
        let loads_files = script
            .statements
            .iter()
            .any(|statement| matches!(statement.kind, Kind::Load(_)));
        Document {
            uri: uri.into(),
            source,
            session,
            statements,
            diagnostics,
            loads_files,
        }
    }

    fn name_at(&self, offset: usize) -> Option<(&str, Span)> {
        let text = &self.source.text;
        // A name does not start with a digit: `2x` is a product.
        let start = text[..offset].trim_end_matches(is_name_char).len();
        let start = text.len()
            - text[start..]
                .trim_start_matches(|c: char| c.is_ascii_digit())
                .len();
        let span = Span::new(
            start,
            text.len() - text[start..].trim_start_matches(is_name_char).len(),
        );
        let in_comment =
            text[self.source.line_span(self.source.line(start)).start..start].contains('#');
        (span.start <= offset && span.start < span.end && !in_comment)
            .then(|| (&text[span.range()], span))
    }

    /// The definitions made before the statement at this offset, and those that it makes itself.
    fn visible(&self, offset: usize) -> (&[Rc<Definition>], &[Rc<Definition>]) {
        let history = self.session.history();
        let i = self
            .statements
            .partition_point(|(span, _)| span.end < offset);
        let count = |i: usize| {
            self.statements
                .get(i)
                .map_or(history.len(), |(_, count)| *count)
        };
        let is_inside = self
            .statements
            .get(i)
            .is_some_and(|(span, _)| span.start <= offset);
        (
            &history[..count(i)],
            &history[count(i)..count(i + usize::from(is_inside))],
        )
    }

    /// Graphs, groups and words have separate name spaces, and what comes before a name says which
    /// is meant.
    fn resolve(&self, name: &str, span: Span) -> Option<&Rc<Definition>> {
        let (earlier, own) = self.visible(span.start);
        let before = self.source.text
            [self.source.line_span(self.source.line(span.start)).start..span.start]
            .trim_end_matches([' ', '(']);
        let wanted = match before.trim_start().split(' ').next() {
            _ if ["raag", "racg", "draw"]
                .iter()
                .any(|keyword| before.ends_with(keyword)) =>
            {
                "graph"
            }
            Some("use" | "group") if !before.contains('{') || before.contains("graph_product") => {
                "group"
            }
            _ => "",
        };
        let is_here = |d: &&Rc<Definition>| {
            d.name == name && Rc::ptr_eq(&d.source, &self.source) && d.span == span
        };
        let named = || {
            own.iter()
                .filter(|d| matches!(d.thing, Thing::Generator))
                .rev()
                .chain(earlier.iter().rev())
                .chain(own)
                .filter(|d| d.name == name)
        };
        let fits = |d: &&Rc<Definition>| {
            if wanted.is_empty() {
                !matches!(d.thing, Thing::Graph(_) | Thing::Group(_))
            } else {
                d.thing.kind() == wanted
            }
        };
        own.iter()
            .find(is_here)
            .or_else(|| named().find(fits))
            .or_else(|| named().next())
    }

    /// What the name at this offset is.
    pub fn hover(&self, offset: usize) -> Option<Value> {
        let (name, span) = self.name_at(offset)?;
        let defined = self.resolve(name, span).map(|definition| {
            format!(
                "{name}: {}",
                syntax::with_deep_stack(|| describe(definition, self.session.generators()))
            )
        });
        let text = defined.or_else(|| {
            syntax::usage(name)
                .or(syntax::construction_usage(name))
                .map(String::from)
        })?;
        Some(
            json!({"contents": {"kind": "plaintext", "value": text}, "range": range(&self.source, span)}),
        )
    }

    /// Where the name at this offset was declared.
    pub fn definition(&self, offset: usize) -> Option<Value> {
        let (name, span) = self.name_at(offset)?;
        let Definition { source, span, .. } = &**self.resolve(name, span)?;
        let uri = if Rc::ptr_eq(source, &self.source) {
            self.uri.clone()
        } else {
            Url::from_file_path(source.path.as_ref()?).ok()?.into()
        };
        Some(json!({"uri": uri, "range": range(source, *span)}))
    }

    /// The keywords, and the names declared above this offset.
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
        items.extend(self.visible(offset).0.iter().map(|definition| {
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

/// A diagnostic from another file is shown at the statement that led there.
fn published(diagnostic: &Diagnostic, source: &Rc<Source>, statement: Span) -> Value {
    let mistake = &diagnostic.mistake;
    let is_own = Rc::ptr_eq(&diagnostic.source, source);
    let origin = if is_own {
        String::new()
    } else {
        format!(
            "{}:{}: ",
            diagnostic.source.name,
            diagnostic.source.line(mistake.span().start)
        )
    };
    let details = mistake
        .labels
        .iter()
        .map(|label| &label.text)
        .filter(|label| *label != "here")
        .chain(&mistake.help);
    let message = details.fold(origin + &mistake.message, |text, detail| {
        text + "\n" + detail
    });
    let severity = match diagnostic.severity {
        Severity::Error => 1,
        Severity::Warning => 2,
        Severity::Note => 3,
    };
    json!({"range": range(source, if is_own { mistake.span() } else { statement }), "severity": severity, "source": "knap", "message": message})
}
