//! A snapshot of each diagnostic. Each line of `faulty.txt` is a script, with `⏎` for a line end
//! and `@` for a line that declares a free group.

use expect_test::expect_file;

use crate::program::{read, run};

#[test]
fn every_diagnostic() {
    let mut shown = String::new();
    for line in read("tests/suite/faulty.txt")
        .lines()
        .filter(|line| !line.is_empty())
    {
        let script = line
            .replace("@ ", "group F = free(a, b)\n")
            .replace('⏎', "\n");
        let output = run(&[], script);
        let is_remark = output.err.starts_with("warning") || output.err.starts_with("note");
        assert_eq!(output.code, i32::from(!is_remark), "{line}");
        shown += &format!("{}{}\n", output.out, output.err);
    }
    expect_file!["../snapshots/diagnostics.txt"].assert_eq(&shown);
}
