//! Running the program.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use expect_test::Expect;
use serde_json::Value;

pub const KNAP: &str = env!("CARGO_BIN_EXE_knap");

pub struct Output {
    pub code: i32,
    pub out: String,
    pub err: String,
}

pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

pub fn read(path: &str) -> String {
    std::fs::read_to_string(root().join(path)).unwrap()
}

/// The files of a folder of the project with this ending, in order.
pub fn files(folder: &str, extension: &str) -> Vec<PathBuf> {
    let all = std::fs::read_dir(root().join(folder))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let mut files: Vec<PathBuf> = all
        .filter(|path| path.extension().is_some_and(|found| found == extension))
        .collect();
    files.sort();
    assert!(!files.is_empty());
    files
}

/// A crash fails the test.
pub fn run_in(folder: &Path, arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut command = Command::new(KNAP);
    command
        .args(arguments)
        .current_dir(folder)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let input = input.as_ref();
    let output = std::thread::scope(|scope| {
        // The program may rightly stop reading.
        scope.spawn(move || stdin.write_all(input).ok());
        child.wait_with_output().unwrap()
    });
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    let code = output.status.code().filter(|code| (0..=3).contains(code));
    Output {
        code: code.unwrap_or_else(|| {
            panic!(
                "{}: {}",
                output.status,
                &err[err.floor_char_boundary(err.len().saturating_sub(500))..]
            )
        }),
        out,
        err,
    }
}

pub fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    run_in(tempfile::tempdir().unwrap().path(), arguments, input)
}

/// The JSON answers of a script that must run to its end.
pub fn answers(flags: &[&str], script: &str) -> Vec<Value> {
    let output = run(&[&["--json"], flags].concat(), script);
    assert_eq!(output.code, 0, "{}", output.err);
    output
        .out
        .lines()
        .map(|line| serde_json::from_str(line).unwrap())
        .collect()
}

/// Holds a script's output against a snapshot.
pub fn check(script: &str, expected: Expect) {
    let output = run(&[], script);
    assert_eq!((output.code, output.err.as_str()), (0, ""));
    expected.assert_eq(&output.out);
}

/// The parts of the solver, as `--help` lists them.
pub fn switches() -> Vec<(String, String)> {
    let help = run(&["--help"], "").out;
    let listed = help
        .split("--without")
        .nth(1)
        .unwrap()
        .lines()
        .filter_map(|line| line.trim().strip_prefix("- ")?.split_once(':'));
    let all: Vec<_> = listed
        .map(|(name, about)| (name.to_string(), about.trim().to_string()))
        .collect();
    assert!(all.len() > 8);
    all
}
