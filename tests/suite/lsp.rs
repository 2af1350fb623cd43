//! The language server, over its protocol.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use lsp_server::{Message, Notification, Request};
use serde_json::{Value, json};

use crate::command_line::endless;
use crate::program::KNAP;

struct Client {
    server: Child,
    output: BufReader<ChildStdout>,
    folder: tempfile::TempDir,
    uri: String,
}

impl Client {
    fn start() -> Client {
        let folder = tempfile::tempdir().unwrap();
        let mut server = Command::new(KNAP)
            .args(["lsp", "--stdio", "--clientProcessId=1"])
            .current_dir(&folder)
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .unwrap();
        let uri = url::Url::from_file_path(folder.path().join("my script.kn"))
            .unwrap()
            .into();
        let mut client = Client {
            output: BufReader::new(server.stdout.take().unwrap()),
            server,
            folder,
            uri,
        };
        assert_eq!(
            client.ask("initialize", json!({"capabilities": {}}))["result"]["capabilities"]["hoverProvider"],
            true
        );
        client.tell("initialized", json!({}));
        client
    }

    fn tell(&mut self, method: &str, params: Value) {
        Message::from(Notification::new(method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
    }

    fn next(&mut self) -> Value {
        let mut header = String::new();
        while !header.ends_with("\r\n\r\n") {
            assert!(self.output.read_line(&mut header).unwrap() > 0);
        }
        let mut body = vec![
            0;
            header
                .trim()
                .strip_prefix("Content-Length: ")
                .unwrap()
                .parse()
                .unwrap()
        ];
        self.output.read_exact(&mut body).unwrap();
        serde_json::from_slice(&body).unwrap()
    }

    fn ask(&mut self, method: &str, params: Value) -> Value {
        Message::from(Request::new(1.into(), method.into(), params))
            .write(self.server.stdin.as_mut().unwrap())
            .unwrap();
        self.next()
    }

    fn at(&mut self, method: &str, line: usize, character: usize) -> Value {
        self.ask(
            &format!("textDocument/{method}"),
            json!({"textDocument": {"uri": self.uri}, "position": {"line": line, "character": character}}),
        )["result"]
            .take()
    }

    /// The diagnostics for this text, each as its line, column and headline.
    fn types(&mut self, method: &str, text: &str) -> Vec<String> {
        let params = match method {
            "didOpen" => {
                json!({"textDocument": {"uri": self.uri, "languageId": "knap", "version": 1, "text": text}})
            }
            _ => {
                json!({"textDocument": {"uri": self.uri, "version": 2}, "contentChanges": [{"text": text}]})
            }
        };
        self.tell(&format!("textDocument/{method}"), params);
        let shown = |d: &Value| {
            format!(
                "{}:{} {}",
                d["range"]["start"]["line"],
                d["range"]["start"]["character"],
                d["message"].as_str().unwrap().lines().next().unwrap()
            )
        };
        self.next()["params"]["diagnostics"]
            .as_array()
            .unwrap()
            .iter()
            .map(shown)
            .collect()
    }

    fn stop(mut self) {
        self.ask("shutdown", Value::Null);
        assert_eq!(
            self.ask("textDocument/hover", json!({}))["error"]["code"],
            -32600
        );
        self.tell("exit", Value::Null);
        assert!(self.server.wait().unwrap().success());
    }
}

#[test]
fn diagnostics_follow_the_text() {
    let mut client = Client::start();
    let faulty = "group F = free(𝔞, b)\r\nreduce (b\r\nreduce 𝔞 c\r\ngroup H = hnn(F, t) { b -> 1 }\r\nreduce t\r\n";
    assert_eq!(
        client.types("didOpen", faulty),
        [
            "1:7 unclosed `(`",
            "2:10 no generator named c",
            "3:22 this matching is not an isomorphism"
        ]
    );
    assert_eq!(
        client.types("didChange", "group F = free(a, b)\nreduce a"),
        [""; 0]
    );
    assert_eq!(
        client.ask("workspace/symbol", json!({}))["error"]["code"],
        -32601
    );
    assert_eq!(client.at("hover", 0, 8), Value::Null);
    assert_eq!(
        client.at("hover", 99, 99)["contents"]["value"],
        "a: generator of F"
    );
    client.stop();
}

#[test]
fn no_query_is_run() {
    let mut client = Client::start();
    assert_eq!(
        client.types("didOpen", &(endless() + "draw a to \"a.svg\"")),
        [""; 0]
    );
    assert!(!client.folder.path().join("a.svg").exists());
    client.stop();
}

#[test]
fn hover_definition_and_completion() {
    let mut client = Client::start();
    std::fs::write(
        client.folder.path().join("lib.kn"),
        "group G = amalgam(cyclic(s, 4), cyclic(r, 6)) { s^2 = r^3 }",
    )
    .unwrap();
    let text = "load \"lib.kn\"\ngroup F = free(a, b)\nlet G = (a b)^(10^20)\nlet G = G a\nuse G\nreduce s\nlet later = s";
    assert_eq!(client.types("didOpen", text), [""; 0]);
    let mut hover = |line, character| {
        client.at("hover", line, character)["contents"]["value"]
            .as_str()
            .unwrap()
            .to_string()
    };
    assert_eq!(
        hover(3, 8),
        "G: word of length 200000000000000000000, in a, b"
    );
    assert_eq!(
        hover(3, 4),
        "G: word of length 200000000000000000001, in a, b"
    );
    assert!(hover(4, 4).starts_with("G: amalgamated product over a subgroup of order 2"));

    assert_eq!(
        client.at("definition", 3, 10)["range"]["start"],
        json!({"line": 1, "character": 15})
    );
    let loaded = client.at("definition", 5, 7);
    assert!(
        loaded["uri"].as_str().unwrap().ends_with("/lib.kn")
            && loaded["range"]["start"]["character"] == 25
    );
    let offered = client.at("completion", 5, 7);
    let has = |label: &str| {
        offered
            .as_array()
            .unwrap()
            .iter()
            .any(|item| item["label"] == label)
    };
    assert_eq!(
        ["solve", "F", "r", "later"].map(has),
        [true, true, true, false]
    );
    client.stop();
}

#[test]
fn malformed_messages_are_answered_and_survived() {
    let mut client = Client::start();
    let framed = |body: &str| format!("Content-Length: {}\r\n\r\n{body}", body.len());
    let faulty = [
        (framed("{\"id\": 1,"), -32700),
        (framed("[1, 2]"), -32600),
        (framed(r#"{"id": 1, "method": 7}"#), -32600),
        (framed(r#"{"id": 1, "method": "initialize"}"#), -32600),
        (
            framed(r#"{"id": 1, "method": "textDocument/hover", "params": 3}"#),
            -32602,
        ),
        ("Content-Length: many\r\n\r\n{}".into(), -32700),
        ("Content-Length: 99999999999999\r\n\r\n".into(), -32700),
    ];
    for (message, code) in faulty {
        client
            .server
            .stdin
            .as_mut()
            .unwrap()
            .write_all(message.as_bytes())
            .unwrap();
        assert_eq!(client.next()["error"]["code"], code, "{message}");
    }
    client.stop();
}

#[test]
fn names_are_looked_up_in_the_current_group() {
    let mut client = Client::start();
    let lines = [
        "group F = free(a, b)",
        "let w = [a, b]",
        "group A = abelian(a, b, x)",
        "length w",
        "use F",
        "solve a^x = w",
        "group D = direct(F, free(c))",
        "reduce b",
        "let x = a",
        "use A",
        "reduce x",
    ];
    assert_eq!(client.types("didOpen", &lines.join("\n")), [""; 0]);
    let hovers = [(3, 7), (5, 12), (5, 6), (5, 8), (10, 7)]
        .map(|(line, character)| client.at("hover", line, character)["contents"]["value"].take());
    let expected = json!([
        "w: word of length 0, in a, b",
        "w: word of length 4, in a, b",
        "a: generator of F",
        null,
        "x: generator of A"
    ]);
    assert_eq!(json!(hovers), expected);
    let declared = [(5, 6), (7, 7), (10, 7)].map(|(line, character)| {
        client.at("definition", line, character)["range"]["start"]["line"].take()
    });
    assert_eq!(declared, [0, 0, 2]);
    client.stop();
}

#[test]
fn strings_marks_and_typeset_names() {
    let mut client = Client::start();
    let text = "\u{feff}group F = free(a, \\sigma_{1}); reduce c\n\
        draw a to \"#a.svg\"; reduce a\\sigma_1 # a";
    assert_eq!(client.types("didOpen", text), ["0:39 no generator named c"]);
    let hovers = [(0, 16), (0, 15), (1, 12), (1, 27), (1, 31), (1, 39)]
        .map(|(line, character)| client.at("hover", line, character)["contents"]["value"].take());
    let expected = json!([
        "a: generator of F",
        "free(a, b)",
        null,
        "a: generator of F",
        "σ_1: generator of F",
        null
    ]);
    assert_eq!(json!(hovers), expected);
    let declared = client.at("definition", 1, 31)["range"].take();
    assert_eq!(
        [
            &declared["start"]["character"],
            &declared["end"]["character"]
        ],
        [19, 29]
    );
    client.stop();
}

#[test]
fn half_a_surrogate_pair_loses_no_document() {
    let mut client = Client::start();
    let params = json!({"textDocument": {"uri": client.uri, "text": "# HALF\nuse G"}});
    let body = json!({"method": "textDocument/didOpen", "params": params});
    let body = body.to_string().replace("HALF", r"\ud83d \\ud800");
    let input = client.server.stdin.as_mut().unwrap();
    write!(input, "Content-Length: {}\r\n\r\n{body}", body.len()).unwrap();
    assert_eq!(
        client.next()["params"]["diagnostics"][0]["range"]["start"]["line"],
        1
    );
    client.stop();
}

#[test]
fn saving_reads_a_triangulation_again() {
    let mut client = Client::start();
    assert_eq!(
        client.types("didOpen", "group M = manifold(\"m.tri\")"),
        ["0:19 cannot read m.tri"]
    );
    std::fs::write(client.folder.path().join("m.tri"), "no triangulation").unwrap();
    client.tell(
        "textDocument/didSave",
        json!({"textDocument": {"uri": client.uri}}),
    );
    let message = client.next()["params"]["diagnostics"][0]["message"].to_string();
    assert!(
        message.contains("triangulation") && !message.contains("cannot read"),
        "{message}"
    );
    client.stop();
}
