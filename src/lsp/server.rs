//! The protocol: messages in, and answers and diagnostics out.

use std::collections::{BTreeMap, BTreeSet};
use std::process::ExitCode;
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};

use super::document::Document;
use super::positions;
use crate::eval::Options;

/// A definition that takes longer is left unchecked, so that the editor is not kept waiting.
const PATIENCE: Duration = Duration::from_secs(3);

struct Server {
    connection: Connection,
    options: Options,
    /// The text of each open document, by its URI.
    texts: BTreeMap<String, String>,
    analysed: BTreeMap<String, Document>,
    /// The documents whose diagnostics are out of date.
    stale: BTreeSet<String>,
}

/// Speaks the protocol on standard input and output, until the client is done.
pub fn serve(options: Options) -> ExitCode {
    let (connection, threads) = Connection::stdio();
    let capabilities = json!({
        "textDocumentSync": {"openClose": true, "change": 1, "save": true},
        "hoverProvider": true,
        "definitionProvider": true,
        "completionProvider": {},
    });
    if connection.initialize(capabilities).is_err() {
        return ExitCode::FAILURE;
    }
    let options = Options {
        patience: Some(PATIENCE),
        ..options
    };
    let was_shut_down = Server {
        connection,
        options,
        texts: BTreeMap::new(),
        analysed: BTreeMap::new(),
        stale: BTreeSet::new(),
    }
    .run();
    if was_shut_down && threads.join().is_ok() {
        ExitCode::SUCCESS
    } else {
        ExitCode::FAILURE
    }
}

impl Server {
    /// Says whether the client asked for the end in the proper way.
    fn run(mut self) -> bool {
        loop {
            // Changes that are already waiting make an analysis now useless.
            let message = self.connection.receiver.try_recv().or_else(|_| {
                self.publish();
                self.connection.receiver.recv()
            });
            match message {
                Ok(Message::Request(request)) => match self.connection.handle_shutdown(&request) {
                    Ok(false) => self.respond(request),
                    ended => return ended.is_ok(),
                },
                Ok(Message::Notification(notification)) if notification.method != "exit" => {
                    self.note(&notification);
                }
                Ok(Message::Response(_)) => {}
                _ => return false,
            }
        }
    }

    /// A client that has gone shows at the next read.
    fn send(&self, message: impl Into<Message>) {
        let _ = self.connection.sender.send(message.into());
    }

    fn send_diagnostics(&self, uri: &str, diagnostics: &[Value]) {
        self.send(Notification::new(
            "textDocument/publishDiagnostics".into(),
            json!({"uri": uri, "diagnostics": diagnostics}),
        ));
    }

    fn note(&mut self, Notification { method, params }: &Notification) {
        let Some(uri) = params["textDocument"]["uri"].as_str() else {
            return;
        };
        let changed = params["contentChanges"]
            .as_array()
            .and_then(|changes| changes.last());
        match (
            method.as_str(),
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
                self.send_diagnostics(uri, &[]);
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

    fn publish(&mut self) {
        while let Some(uri) = self.stale.pop_first() {
            let document = Document::analyse(&uri, &self.texts, self.options.clone());
            self.send_diagnostics(&uri, &document.diagnostics);
            self.analysed.insert(uri, document);
        }
    }

    fn respond(&mut self, Request { id, method, params }: Request) {
        self.publish();
        let answer: fn(&Document, usize) -> Option<Value> = match method.as_str() {
            "textDocument/hover" => Document::hover,
            "textDocument/definition" => Document::definition,
            "textDocument/completion" => Document::completion,
            _ => {
                return self.send(Response::new_err(
                    id,
                    ErrorCode::MethodNotFound as i32,
                    format!("no method {method}"),
                ));
            }
        };
        let document = params["textDocument"]["uri"]
            .as_str()
            .and_then(|uri| self.analysed.get(uri));
        let result = document.and_then(|document| {
            answer(
                document,
                positions::offset(&document.source, &params["position"])?,
            )
        });
        self.send(Response::new_ok(id, result));
    }
}
