//! The protocol: messages in, and answers and diagnostics out.

use std::collections::{BTreeMap, BTreeSet};
use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use serde_json::{Value, json};

use super::document::Document;
use super::{framing, positions};
use crate::eval::Options;

/// A definition that takes longer is left unchecked, so that the editor is not kept waiting.
const PATIENCE: Duration = Duration::from_secs(3);

/// The error codes of JSON-RPC and of the protocol.
#[derive(Clone, Copy)]
enum Refusal {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    ServerNotInitialized = -32002,
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Starting,
    Running,
    ShutDown,
}

struct Server {
    stage: Stage,
    options: Options,
    /// The text of each open document, by its URI.
    texts: BTreeMap<String, String>,
    analysed: BTreeMap<String, Document>,
    /// The documents whose diagnostics are out of date.
    stale: BTreeSet<String>,
}

/// Speaks the protocol on standard input and output, until the client is done.
pub fn serve(options: Options) -> ExitCode {
    let (sender, receiver) = std::sync::mpsc::channel();
    let is_closing = Arc::new(AtomicBool::new(false));
    let closing = is_closing.clone();
    std::thread::spawn(move || {
        let mut input = std::io::stdin().lock();
        while let Some(message) = framing::read(&mut input) {
            if message
                .as_ref()
                .is_ok_and(|message| message["method"] == "shutdown" || message["method"] == "exit")
            {
                closing.store(true, Ordering::Relaxed);
            }
            if sender.send(message).is_err() {
                break;
            }
        }
    });
    let mut server = Server {
        stage: Stage::Starting,
        options: Options {
            patience: Some(PATIENCE),
            ..options
        },
        texts: BTreeMap::new(),
        analysed: BTreeMap::new(),
        stale: BTreeSet::new(),
    };
    loop {
        // Changes that are already waiting make an analysis now useless.
        let message = receiver.try_recv().or_else(|_| {
            server.publish(&is_closing);
            receiver.recv()
        });
        match message {
            Ok(Ok(message)) if message["method"] == "exit" => break,
            Ok(Ok(message)) => {
                if message["method"] == "shutdown" {
                    is_closing.store(false, Ordering::Relaxed);
                }
                server.take(&message);
            }
            Ok(Err(why)) => {
                log(&why);
                refuse(&Value::Null, Refusal::ParseError, &why);
            }
            Err(_) => {
                log("the input ended without `exit`");
                break;
            }
        }
    }
    if server.stage == Stage::ShutDown {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

fn log(text: &str) {
    let _ = writeln!(std::io::stderr(), "knap lsp: {text}");
}

fn refuse(id: &Value, refusal: Refusal, why: &str) {
    framing::send(json!({"id": id, "error": {"code": refusal as i32, "message": why}}));
}

fn send_diagnostics(uri: &str, diagnostics: &[Value]) {
    let params = json!({"uri": uri, "diagnostics": diagnostics});
    framing::send(json!({"method": "textDocument/publishDiagnostics", "params": params}));
}

fn capabilities() -> Value {
    json!({
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "completionProvider": {},
    })
}

impl Server {
    /// Deals with a request, a notification or a response.
    fn take(&mut self, message: &Value) {
        let id = message
            .get("id")
            .filter(|id| id.is_string() || id.is_number());
        let is_response = message.get("result").or(message.get("error")).is_some();
        match (message["method"].as_str(), id) {
            (Some(method), Some(id)) => match self.respond(method, &message["params"]) {
                Ok(result) => framing::send(json!({"id": id, "result": result})),
                Err((refusal, why)) => refuse(id, refusal, why),
            },
            (Some(method), None) if message.get("id").is_none() => {
                if self.stage == Stage::Running {
                    self.note(method, &message["params"]);
                }
            }
            _ if is_response => {}
            _ => refuse(
                id.unwrap_or(&Value::Null),
                Refusal::InvalidRequest,
                "this is neither a request nor a notification",
            ),
        }
    }

    fn note(&mut self, method: &str, params: &Value) {
        let Some(uri) = params["textDocument"]["uri"].as_str() else {
            return;
        };
        let changed = params["contentChanges"]
            .as_array()
            .and_then(|changes| changes.last());
        match (
            method,
            changed.unwrap_or(&params["textDocument"])["text"].as_str(),
        ) {
            ("textDocument/didOpen" | "textDocument/didChange", Some(text)) => {
                self.texts.insert(uri.into(), text.into());
                self.stale.insert(uri.into());
            }
            ("textDocument/didClose", _) => {
                self.texts.remove(uri);
                self.analysed.remove(uri);
                self.stale.remove(uri);
                send_diagnostics(uri, &[]);
            }
            ("textDocument/didSave", _) => {}
            _ => return,
        }
        self.stale.extend(
            self.analysed
                .iter()
                .filter(|(_, document)| document.loads_files)
                .map(|(uri, _)| uri.clone()),
        );
    }

    /// Analyses what is out of date, unless it is interrupted.
    fn publish(&mut self, interrupt: &Arc<AtomicBool>) {
        while let Some(uri) = self.stale.pop_first() {
            let options = Options {
                interrupt: interrupt.clone(),
                ..self.options.clone()
            };
            let document = Document::analyse(&uri, &self.texts, options);
            if interrupt.load(Ordering::Relaxed) {
                self.stale.insert(uri);
                return;
            }
            send_diagnostics(&uri, &document.diagnostics);
            self.analysed.insert(uri, document);
        }
    }

    fn respond(&mut self, method: &str, params: &Value) -> Result<Value, (Refusal, &'static str)> {
        let answer: fn(&Document, usize) -> Option<Value> = match (self.stage, method) {
            (Stage::Starting, "initialize") => {
                self.stage = Stage::Running;
                return Ok(json!({"capabilities": capabilities()}));
            }
            (Stage::Starting, _) => {
                return Err((Refusal::ServerNotInitialized, "`initialize` comes first"));
            }
            (Stage::ShutDown, _) => {
                return Err((Refusal::InvalidRequest, "the server is shut down"));
            }
            (_, "initialize") => {
                return Err((Refusal::InvalidRequest, "the server is running already"));
            }
            (_, "shutdown") => {
                self.stage = Stage::ShutDown;
                self.stale.clear();
                return Ok(Value::Null);
            }
            (_, "textDocument/hover") => Document::hover,
            (_, "textDocument/definition") => Document::definition,
            (_, "textDocument/completion") => Document::completion,
            _ => return Err((Refusal::MethodNotFound, "there is no such method")),
        };
        self.publish(&Arc::default());
        let invalid = (
            Refusal::InvalidParams,
            "a document and a position are needed",
        );
        let Some(document) = self
            .analysed
            .get(params["textDocument"]["uri"].as_str().ok_or(invalid)?)
        else {
            return Ok(Value::Null);
        };
        let offset = positions::offset(&document.source, &params["position"]).ok_or(invalid)?;
        Ok(answer(document, offset).unwrap_or_default())
    }
}
