//! Running knap and its peers, and showing what they took.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Command, Stdio};
use std::time::Instant;

use fastrand::Rng;
use serde_json::Value;

/// The seconds that any program gets for one instance.
pub const TIMEOUT: f64 = 10.0;

/// A name, a size, and the script for any size.
pub type Scalable<'a> = (&'a str, usize, &'a dyn Fn(usize) -> String);

pub struct Run {
    /// The last query's answer, and its time as `--stats` reports it.
    pub answer: Value,
    pub query: f64,
    /// From the start of the process to that answer.
    pub process: f64,
    /// The peak resident memory, where the system tells it.
    pub megabytes: f64,
}

/// The program that is measured.
pub fn program() -> String {
    std::env::var("KNAP_PROGRAM").unwrap_or_else(|_| env!("CARGO_BIN_EXE_knap").into())
}

pub fn rng(case: usize) -> Rng {
    let seed: u64 =
        std::env::var("KNAP_SEED").map_or(0, |seed| seed.parse().expect("KNAP_SEED is a number"));
    Rng::with_seed((seed << 32) + case as u64)
}

/// Runs a script that ends in its only query.
pub fn knap(label: &str, script: &str) -> Run {
    knap_with(label, script, &[&format!("--timeout={TIMEOUT}")])
}

pub fn knap_with(label: &str, script: &str, flags: &[&str]) -> Run {
    let scratch = tempfile::tempdir().unwrap();
    let folder = std::env::var_os("KNAP_KEEP")
        .map_or_else(|| scratch.path().into(), std::path::PathBuf::from);
    let file = folder.join(format!("{}.kn", label.replace([' ', ','], "-")));
    std::fs::write(&file, script).unwrap();
    // With `-i` the process waits after its answer, so that its memory can be read.
    let mut command = Command::new(program());
    command
        .args(["--json", "--stats", "-i"])
        .args(flags)
        .arg(&file);
    let started = Instant::now();
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let line = BufReader::new(child.stdout.as_mut().unwrap())
        .lines()
        .next()
        .unwrap()
        .unwrap();
    let process = started.elapsed().as_secs_f64();
    let status =
        std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
    let number_after = |text: &str, key: &str| {
        text.split(key)
            .nth(1)
            .and_then(|rest| rest.split_whitespace().next()?.parse().ok())
    };
    drop(child.stdin.take());
    let mut stats = String::new();
    child
        .stderr
        .take()
        .unwrap()
        .read_to_string(&mut stats)
        .unwrap();
    child.wait().unwrap();
    let answer: Value = serde_json::from_str(&line).unwrap();
    assert!(answer["error"].is_null(), "{label}: {answer}");
    let query = number_after(stats.lines().last().unwrap_or_default(), ": ").unwrap();
    Run {
        answer,
        query,
        process,
        megabytes: number_after(&status, "VmHWM:").unwrap_or(f64::NAN) / 1000.0,
    }
}

/// A program's output and its time from start to exit, or `None` if it is missing or fails.
pub fn timed(program: &str, arguments: &[&str], input: &str) -> Option<(String, f64)> {
    let started = Instant::now();
    let mut child = Command::new(program)
        .args(arguments)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::null())
        .spawn()
        .ok()?;
    child.stdin.take()?.write_all(input.as_bytes()).ok()?;
    let output = child.wait_with_output().ok()?;
    output.status.success().then(|| {
        (
            String::from_utf8_lossy(&output.stdout).into(),
            started.elapsed().as_secs_f64(),
        )
    })
}

pub fn whole_process(script: &str) -> f64 {
    timed(&program(), &["--json", "-"], script)
        .expect("knap answers")
        .1
}

impl Run {
    pub fn is_decided(&self) -> bool {
        self.answer["status"] != "unknown"
    }
}

pub fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

pub fn largest(values: impl IntoIterator<Item = f64>) -> f64 {
    values.into_iter().fold(0.0, f64::max)
}

pub fn time(seconds: f64) -> String {
    match seconds {
        ..0.01 => format!("{:.2} ms", 1000.0 * seconds),
        ..1.0 => format!("{:.0} ms", 1000.0 * seconds),
        _ => format!("{seconds:.1} s"),
    }
}

pub fn summary(runs: &[Run]) -> String {
    let decided = runs.iter().filter(|run| run.is_decided()).count();
    let times = || runs.iter().map(|run| run.query);
    let memory = largest(runs.iter().map(|run| run.megabytes));
    format!(
        "{decided}/{} decided, median {}, worst {}, {memory:.0} MB",
        runs.len(),
        time(median(times())),
        time(largest(times()))
    )
}

/// Compares the total times. A peer that was cut off makes the ratio a lower bound.
pub fn versus(peer: &str, theirs: Option<Vec<f64>>, ours: &[f64]) -> String {
    let Some(theirs) = theirs else {
        return format!("{peer} is not installed");
    };
    let bound = if theirs.iter().any(|&t| t >= TIMEOUT) {
        "over "
    } else {
        ""
    };
    let n = ours.len() as f64;
    let theirs: f64 = theirs.iter().sum();
    let ours: f64 = ours.iter().sum();
    format!(
        "knap {}, {peer} {bound}{}, ratio {bound}{:.1}",
        time(ours / n),
        time(theirs / n),
        theirs / ours
    )
}

/// GAP's time for the statements after its start-up, which must set `answer` to true.
fn gap(statements: &str) -> Option<f64> {
    let folder = tempfile::tempdir().unwrap();
    let work = folder.path().join("work.g");
    let driver = folder.path().join("driver.g");
    std::fs::write(&work, statements).unwrap();
    let script = format!(
        "LoadPackage(\"fga\");; F := FreeGroup(\"a\", \"b\");; a := F.1;; b := F.2;; t := NanosecondsSinceEpoch();;\nRead({work:?});\n\
         Print(\"\\n\", answer, \" \", NanosecondsSinceEpoch() - t, \"\\n\");\nQUIT;\n"
    );
    std::fs::write(&driver, script).unwrap();
    let (output, _) = timed(
        "timeout",
        &["120", "gap", "-q", "-A", "-o", "12g", driver.to_str()?],
        "",
    )?;
    Some(
        output
            .lines()
            .last()?
            .strip_prefix("true ")
            .expect("GAP agrees")
            .parse::<f64>()
            .ok()?
            / 1e9,
    )
}

/// Times a script whose answer has this field, and GAP's statements for the same question.
pub fn beside_gap(label: &str, ours: &str, (field, value): (&str, Value), theirs: &str) {
    let runs: Vec<_> = (0..5).map(|_| knap(label, ours)).collect();
    assert_eq!(runs[0].answer[field], value);
    let query = median(runs.iter().map(|run| run.query));
    let process = median(runs.iter().map(|run| run.process));
    let verdict = gap(theirs).map_or_else(
        || "GAP is not installed, or took over 120 s".into(),
        |theirs| {
            format!(
                "GAP without start-up {}, ratios {:.1} and {:.1}",
                time(theirs),
                theirs / query,
                theirs / process
            )
        },
    );
    println!(
        "{label}: knap's query {}, its whole process {}, {verdict}",
        time(query),
        time(process)
    );
}
