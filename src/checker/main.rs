//! `knap-check FILE` prints what a proof file states, and exits with 0 only if the file proves it.

#[path = "mod.rs"]
mod checker;
mod wording;

use std::io::{Read, Write};
use std::process::ExitCode;

const USAGE: &str = "usage: knap-check FILE

Checks a proof that knap's `prove` has written, and prints what it proves.
The exit code is 0 if the proof holds, and 1 otherwise. `-` is standard input.";

fn contents(path: &std::ffi::OsStr) -> std::io::Result<Vec<u8>> {
    let source: Box<dyn Read> = match path == "-" {
        true => Box::new(std::io::stdin()),
        false => Box::new(std::fs::File::open(path)?),
    };
    let mut bytes = Vec::new();
    source
        .take(checker::LARGEST_FILE as u64 + 1)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn run() -> Result<String, String> {
    match &Vec::from_iter(std::env::args_os().skip(1))[..] {
        [flag] if flag == "--help" || flag == "-h" => Ok(USAGE.into()),
        [flag] if flag == "--version" => Ok(format!("knap-check {}", env!("CARGO_PKG_VERSION"))),
        [path] => {
            let file = contents(path).map_err(|error| format!("cannot read the file: {error}"))?;
            let statement =
                checker::check(&file, &|_| true).map_err(|why| format!("not proved: {why}"))?;
            Ok(wording::in_words(&statement) + "The proof holds.")
        }
        _ => Err(USAGE.into()),
    }
}

fn main() -> ExitCode {
    match run() {
        Ok(text) if writeln!(std::io::stdout(), "{text}").is_ok() => ExitCode::SUCCESS,
        Ok(_) => ExitCode::FAILURE,
        Err(why) => {
            // A reason may quote the file, which must not steer the terminal.
            let plain = |c: char| {
                if c == '\n' || c == ' ' || c.is_ascii_graphic() {
                    c
                } else {
                    '?'
                }
            };
            let lines = if why == USAGE {
                why
            } else {
                why.replace('\n', " ")
            };
            let _ = writeln!(
                std::io::stderr(),
                "{}",
                String::from_iter(lines.chars().take(400).map(plain))
            );
            ExitCode::FAILURE
        }
    }
}
