//! Flags, files and exit codes.

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use fastrand::Rng;

use crate::common::equations::Equation;
use crate::common::raag::Raag;
use crate::program::{KNAP, answers, run, run_in};

const FREE: &str = "group F = free(a, b)\n";

/// Two statements: a group, and a query that runs for minutes in little memory.
pub fn endless() -> String {
    let rng = &mut Rng::with_seed(1);
    let row = |rng: &mut Rng| {
        let weights: Vec<i64> = (0..90).map(|_| rng.i64(1..1000)).collect();
        let terms: Vec<String> = weights
            .iter()
            .zip(0..)
            .map(|(weight, i)| format!("{weight}x{i}"))
            .collect();
        format!(
            "a^({}) = a^{}",
            terms.join("+"),
            weights.iter().sum::<i64>() / 2
        )
    };
    let rows: Vec<String> = (0..8).map(|_| row(rng)).collect();
    let ranges: Vec<String> = (0..90).map(|i| format!("x{i} <= 1")).collect();
    format!(
        "group Z = free(a)\nsolve {} where {}\n",
        rows.join(" and "),
        ranges.join(", ")
    )
}

#[test]
fn files_texts_and_standard_input_run_in_order() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("w.kn"), "let w = a b; length w").unwrap();
    let output = run_in(
        folder.path(),
        &["-e", FREE, "w.kn", "-", "-e", "length w^3"],
        "length w^2",
    );
    assert_eq!(
        (output.code, output.out.as_str(), output.err.as_str()),
        (0, "2\n4\n6\n", "")
    );
}

#[test]
fn a_syntax_error_runs_nothing_and_any_other_stops_there() {
    let early = run(
        &[
            "-e",
            FREE,
            "-e",
            "length a",
            "-e",
            "length (a",
            "-e",
            "length a^",
        ],
        "",
    );
    assert_eq!(
        (
            early.code,
            early.out.as_str(),
            early.err.matches("error:").count()
        ),
        (1, "", 2)
    );
    let late = run(
        &[
            "-e",
            FREE,
            "-e",
            "length a; length c; length b",
            "-e",
            "length b",
        ],
        "",
    );
    assert_eq!((late.code, late.out.as_str()), (1, "1\n"));
}

#[test]
fn unreadable_files_and_wrong_usage() {
    for path in ["missing.kn", "."] {
        let output = run(&[path], "");
        assert!(
            output.code == 1
                && output
                    .err
                    .starts_with(&format!("error: cannot read {path}: "))
        );
    }
    for flag in [
        "--nonsense",
        "--timeout=-1",
        "--timeout=NaN",
        "--memory=lots",
        "--color=blue",
        "--without=nothing",
        "--cosets=0",
    ] {
        assert_eq!(run(&[flag], "").code, 2, "{flag}");
    }
}

#[test]
fn a_timeout_is_unknown_and_the_script_goes_on() {
    let output = run(&["--json", "--timeout", "0.2"], endless() + "length a");
    let expected =
        "{\"query\":\"solve\",\"line\":2,\"status\":\"unknown\",\"reason\":\"timeout\",\"tried\":[";
    assert!(
        output.code == 3 && output.out.starts_with(expected),
        "{}",
        output.out
    );
    assert!(output.out.contains("`--timeout`"));
    assert!(
        output
            .out
            .ends_with("}\n{\"query\":\"length\",\"line\":3,\"value\":\"1\"}\n")
    );
}

#[test]
fn running_out_of_memory_is_unknown() {
    let script = format!(
        "{FREE}slp W {{ W[0] -> b, W[1] -> a, W[n] -> W[n-1] W[n-2] }}\nlength W[20000]\nlength a"
    );
    let output = run(&["--memory", "30M"], script);
    assert_eq!(
        (output.code, output.out.as_str()),
        (
            3,
            "unknown: memory\n  next: allow more memory, with `--memory`\n1\n"
        )
    );
}

#[test]
fn the_coset_limit_is_adjustable() {
    let script = "group G = finite(r, s) { r^50, s^2, (r s)^2 }; order r";
    assert_eq!(run(&[], script).out, "50\n");
    assert!(
        run(&["--cosets", "60"], script)
            .err
            .contains("the `cosets` limit is 60 cosets")
    );
}

#[test]
fn check_runs_no_query_but_reads_its_names() {
    let output = run(&["--check"], endless());
    assert_eq!((output.code, output.out.as_str()), (0, ""));
    assert_eq!(run(&["--check"], format!("{FREE}length c")).code, 1);
}

#[test]
fn colour_only_when_asked_for() {
    let coloured = |flag: &str| run(&[flag], "length a").err.contains('\x1b');
    assert_eq!(
        ["--color=always", "--color=auto", "--color=never"].map(coloured),
        [true, false, false]
    );
}

#[test]
fn statistics_go_to_standard_error() {
    let output = run(&["--stats"], format!("{FREE}solve a^x b = a b"));
    assert!(
        output.out == "x = 1\n"
            && output.err.starts_with("line 2: ")
            && output.err.contains("cases")
    );
}

#[test]
fn output_is_the_same_on_every_run() {
    let group = Raag::path();
    let rng = &mut Rng::with_seed(5);
    let mut queries = |_| {
        format!(
            "solutions {}\nsolve {}\n",
            Equation::tangled(rng, &group, 6, 7).text(),
            Equation::planted(rng, &group, 80).text()
        )
    };
    let script = group.declaration() + &(0..6).map(&mut queries).collect::<String>();
    assert_eq!(
        answers(&["--stats"], &script),
        answers(&["--stats"], &script)
    );
}

/// These searches are long enough to be shared. Half of them have a planted solution.
#[test]
fn output_is_the_same_on_any_number_of_threads() {
    let instance = |seed: u64| {
        let rng = &mut Rng::with_seed(seed);
        let chosen: Vec<i64> = (0..42).map(|_| rng.i64(0..=1)).collect();
        let mut row = |_| {
            let weights: Vec<i64> = chosen.iter().map(|_| rng.i64(1..100)).collect();
            let terms: Vec<String> = weights
                .iter()
                .zip(0..)
                .map(|(weight, i)| format!("{weight}x{i}"))
                .collect();
            format!(
                "a^({}) = a^{}",
                terms.join("+"),
                weights.iter().zip(&chosen).map(|(w, x)| w * x).sum::<i64>() + seed as i64 % 2
            )
        };
        let ranges: Vec<String> = (0..chosen.len()).map(|i| format!("x{i} <= 1")).collect();
        format!(
            "solve {} where {}\n",
            (0..6).map(&mut row).collect::<Vec<_>>().join(" and "),
            ranges.join(", ")
        )
    };
    let script = "group Z = free(a)\n".to_string() + &(0..6).map(instance).collect::<String>();
    let [one, three] =
        ["--threads=1", "--threads=3"].map(|flag| answers(&["--stats", flag], &script));
    assert!(
        one == three
            && one
                .iter()
                .step_by(2)
                .all(|answer| answer["status"] == "sat")
    );
}

#[test]
fn a_closed_pipe_ends_it_quietly() {
    let mut child = Command::new(KNAP)
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let script = FREE.to_string() + &"reduce a^(10^900)\n".repeat(2_000) + &endless();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(script.as_bytes())
        .unwrap();
    assert!(
        BufReader::new(child.stdout.take().unwrap())
            .lines()
            .next()
            .unwrap()
            .unwrap()
            .starts_with("a^1000")
    );
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0));
}

#[test]
fn load_is_relative_to_the_loader_and_refuses_cycles() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::create_dir(folder.path().join("lib")).unwrap();
    let files = [
        (
            "main.kn",
            "load \"lib/words.kn\"\nload \"lib/words.kn\"\nlength w",
        ),
        ("lib/words.kn", "load \"group.kn\"\nlet w = a b"),
        ("lib/group.kn", FREE),
        ("lib/one.kn", "load \"two.kn\""),
        ("lib/two.kn", "load \"../lib/one.kn\""),
        ("half.kn", "group H = free(c)\nlet w = c\nlet v = d"),
    ];
    for (name, text) in &files {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    assert_eq!(run_in(folder.path(), &["main.kn"], "").out, "2\n");
    let cycle = run_in(folder.path(), &["lib/one.kn"], "");
    assert!(
        cycle.code == 1
            && cycle.err.starts_with(
                "error: a file loads itself: lib/one.kn -> lib/two.kn -> lib/../lib/one.kn"
            )
    );
    // A load that fails halfway changes nothing.
    let undone = run_in(
        folder.path(),
        &["-i", "main.kn"],
        "load \"half.kn\"\nreduce w\n:info H",
    );
    assert!(
        undone.out == "2\na b\n"
            && undone.err.contains("half.kn:3:9")
            && undone.err.contains("nothing is named H")
    );
}

#[test]
fn a_saved_session_is_rebuilt_and_nothing_is_overwritten_unasked() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("group.kn"), FREE).unwrap();
    let session = "load \"group.kn\"\nlet w = a\nlet v = (w\n b)^2\nlet w = c\nlet w = b\ngroup H = free(c)\nuse F\nlength v\n:list\n:save my session.kn\n";
    let first = run_in(folder.path(), &["-i"], format!("{session}:save group.kn\n"));
    assert!(
        first.err.contains("group.kn exists already")
            && std::fs::read_to_string(folder.path().join("group.kn")).unwrap() == FREE
    );
    assert_eq!(
        run_in(folder.path(), &["-i"], ":save! group.kn").out,
        "saved to group.kn\n"
    );
    let second = run_in(
        folder.path(),
        &["my session.kn", "-i"],
        "length v\n:list\nreduce v w\n",
    );
    assert_eq!(
        (second.code, second.out),
        (0, first.out.replace("saved to my session.kn", "a b a b^2"))
    );
}
