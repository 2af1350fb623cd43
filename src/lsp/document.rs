//! One open script, with its definitions run and the names in its queries checked.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use serde_json::{Value, json};
use url::Url;

use super::positions::range;
use crate::eval::{Answer, Definition, Ending, Host, Loaded, Mode, Options, Picture, Session};
use crate::host::files;
use crate::syntax::tree::Kind;
use crate::syntax::{self, Diagnostic, Severity, Source, Span};

/// More than a reader will look at, and few enough to send at each keystroke.
const MOST_DIAGNOSTICS: usize = 200;

/// A script as it was last analysed.
pub struct Document {
    pub uri: String,
    pub source: Rc<Source>,
    pub session: Session,
    pub statements: Vec<Analysed>,
    pub diagnostics: Vec<Value>,
    pub loads_files: bool,
}

/// A statement, and the state that it ran in.
pub struct Analysed {
    pub span: Span,
    /// How many definitions came before it.
    pub earlier: usize,
    /// The group that was current before it.
    pub current: Option<Rc<Definition>>,
}

/// Reads open documents in place of their files, and writes nothing.
struct Editor<'a> {
    texts: &'a BTreeMap<String, String>,
    remarks: Vec<Diagnostic>,
    has_read: bool,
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
        self.has_read = true;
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
            has_read: false,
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
                statements.push(Analysed {
                    span: statement.span,
                    earlier: session.history().len(),
                    current: session.current().cloned(),
                });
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
                        .map(|diagnostic| published(&diagnostic, &source, statement.span)),
                );
                lacks_group |= sets_group && !errors.is_empty();
            }
        });

        Document {
            uri: uri.into(),
            source,
            session,
            statements,
            diagnostics,
            loads_files: editor.has_read,
        }
    }
}

/// A diagnostic from another file is shown at the statement that led there.
fn published(diagnostic: &Diagnostic, source: &Rc<Source>, statement: Span) -> Value {
    let mistake = &diagnostic.mistake;
    let is_here = Rc::ptr_eq(&diagnostic.source, source);
    let origin = if is_here {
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
    let span = if is_here { mistake.span() } else { statement };
    json!({"range": range(source, span), "severity": severity, "source": "knap", "message": message})
}
