//! Serving another program. `docs/clients.md` has the protocol.
//!
//! A request is a whole script, so no text in it can be a command or leave a statement open for the
//! next.

use std::io::{BufRead, Write};
use std::path::Path;
use std::process::ExitCode;
use std::rc::Rc;
use std::sync::atomic::Ordering;
use std::sync::mpsc;

use serde_json::{Value, json};
use signal_hook::consts::SIGINT;

use super::arguments::{Arguments, Format};
use crate::budget::Gauge;
use crate::eval::{Answer, Ending, Host, Loaded, Mode, Picture, Session};
use crate::host::files;
use crate::report::{diagnostic, gap, json, latex, svg, text};
use crate::syntax::{self, Diagnostic, Source};

/// Writes the replies, as JSON or as GAP's records.
struct Replies {
    format: Format,
    /// The picture that the next answer is about.
    picture: Option<String>,
}

/// Answers requests until the input ends.
pub fn serve(arguments: &Arguments, gauge: Gauge) -> ExitCode {
    let mut session = Session::new(arguments.options(gauge));
    let mut replies = Replies {
        format: arguments.format,
        picture: None,
    };
    let _ = signal_hook::flag::register(SIGINT, session.options.interrupt.clone());
    let (sender, requests) = mpsc::channel();
    // The input is read during a query too, so that the program does not outlive its client.
    std::thread::spawn(move || {
        for line in std::io::stdin().lock().split(b'\n').map_while(Result::ok) {
            let _ = sender.send(line);
        }
        std::process::exit(0);
    });
    replies.line("");
    for request in requests {
        session.options.interrupt.store(false, Ordering::Relaxed);
        match script_of(&request) {
            Ok(script) => replies.run(&script, &mut session),
            Err([message, detail]) => {
                replies.send(json!({"error": message, "line": 1, "column": 1, "detail": detail, "text": message}));
            }
        }
        replies.line("");
        session.free_garbage();
    }
    ExitCode::SUCCESS
}

/// The script of a request, after a move to any folder that it names. An error has a message and a
/// detail.
fn script_of(request: &[u8]) -> Result<String, [String; 2]> {
    let malformed = |detail: String| {
        [
            "the request is not one string of Unicode text in JSON".into(),
            detail,
        ]
    };
    let request: Value =
        serde_json::from_slice(request).map_err(|error| malformed(error.to_string()))?;
    if let Some(folder) = request["directory"].as_str() {
        std::env::set_current_dir(folder)
            .map_err(|error| [format!("cannot work in {folder}"), files::reason(error)])?;
    }
    let script = request.as_str().or(request["script"].as_str());
    Ok(script
        .ok_or_else(|| malformed("it has no script".into()))?
        .into())
}

impl Replies {
    fn run(&mut self, script: &str, session: &mut Session) {
        let script = syntax::parse(Rc::new(Source::new("input", None, script)));
        if let Ending::Failed(errors) = session.run(&script, Mode::Run, self) {
            for error in errors {
                let mut object = json::error(&error);
                object["text"] = diagnostic::render(&error, false).into();
                self.send(object);
            }
        }
    }

    fn send(&self, reply: Value) -> bool {
        self.line(&if self.format == Format::Gap {
            gap::literal(&reply)
        } else {
            reply.to_string()
        })
    }

    /// Says whether the client is still there.
    fn line(&self, line: &str) -> bool {
        writeln!(std::io::stdout(), "{line}").is_ok()
    }
}

impl Host for Replies {
    fn read(&mut self, path: &Path) -> Result<Loaded, String> {
        files::read(path)
    }

    fn save(&mut self, path: &Path, picture: &Picture) -> Result<(), String> {
        files::save(path, picture).map(|()| self.picture = Some(svg::render(picture)))
    }

    fn save_proof(&mut self, path: &Path, text: &str) -> Result<(), String> {
        files::save_proof(path, text)
    }

    fn answer(&mut self, answer: Answer) -> bool {
        let mut object = json::answer(&answer);
        object.insert("text".into(), text::answer(&answer).into());
        object.insert("latex".into(), latex::answer(&answer).into());
        object.extend(
            answer
                .maximizes
                .map(|is_maximum| ("maximize".into(), is_maximum.into())),
        );
        object.extend(
            self.picture
                .take()
                .map(|picture| ("svg".into(), picture.into())),
        );
        self.send(object.into())
    }

    fn remark(&mut self, diagnostic: Diagnostic) {
        self.send(json!({"remark": diagnostic::render(&diagnostic, false)}));
    }
}
