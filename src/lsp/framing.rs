//! The base protocol: JSON messages behind `Content-Length` headers.

use std::io::{BufRead, Read, Write};

use serde_json::Value;

use crate::limits;

/// JSON takes up to six bytes for a character of a script.
const LONGEST_MESSAGE: u64 = 6 * limits::FILE_SIZE.value as u64;
/// No header that the protocol knows comes near this many bytes.
const LONGEST_HEADER: u64 = 10_000;
const LENGTH: &str = "content-length:";

/// The next message, or what is wrong with it. `None` at the end of the input.
pub fn read(input: &mut impl BufRead) -> Option<Result<Value, String>> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        input
            .take(LONGEST_HEADER)
            .read_until(b'\n', &mut line)
            .ok()
            .filter(|&read| read > 0)?;
        let line = String::from_utf8_lossy(&line).to_lowercase();
        if line.trim().is_empty() {
            break;
        }
        // What is left of a message with a bad header runs into the next header, and is skipped
        // here.
        if let Some((_, number)) = line.rsplit_once(LENGTH) {
            length = number.trim().parse::<u64>().ok();
        }
    }
    let Some(length) = length.filter(|&length| length <= LONGEST_MESSAGE) else {
        return Some(Err("a message has no usable Content-Length".into()));
    };
    let mut body = Vec::new();
    input.take(length).read_to_end(&mut body).ok()?;
    replace_lone_surrogates(&mut body);
    Some(
        serde_json::from_str(&String::from_utf8_lossy(&body))
            .map_err(|error| format!("a message is not JSON: {error}")),
    )
}

/// Editors keep text as UTF-16, and may send half of a pair. U+FFFD is as long, so positions hold.
fn replace_lone_surrogates(json: &mut [u8]) {
    let unit = |json: &[u8], at: usize| {
        let digits = json.get(at..at + 6)?.strip_prefix(b"\\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        at += match (unit(json, at), unit(json, at + 6)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => 12,
            (Some(0xd800..0xe000), _) => {
                json[at + 2..at + 6].copy_from_slice(b"fffd");
                6
            }
            _ => 1 + usize::from(json[at] == b'\\'),
        };
    }
}

/// Sends a message. A client that has gone shows at the next read.
pub fn send(mut message: Value) {
    message["jsonrpc"] = "2.0".into();
    let text = message.to_string();
    let mut out = std::io::stdout().lock();
    let _ = write!(out, "Content-Length: {}\r\n\r\n{text}", text.len()).and_then(|()| out.flush());
}
