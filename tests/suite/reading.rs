//! What people really type gets its right value, a warning or an error, and never another meaning.

use serde_json::{Value, json};

use crate::program::{answers, run};

const FREE: &str = "group F = free(a, b)\n";

fn answer(query: &str) -> Value {
    answers(&[], &format!("{FREE}{query}")).pop().unwrap()
}

#[test]
fn these_are_errors() {
    let faulty = [
        ("solve a^x = a^5 where x <= 1 000", "these digits"),
        (
            "solve a^x = a^5 where x in 0..12\u{202f}345",
            "these digits",
        ),
        ("check a^{1\\,000} = 1", "these digits"),
        ("int n = 1 00 000", "these digits"),
        ("int n = 2^1 024", "these digits"),
        ("group H = cyclic(s, 1 024)", "these digits"),
        ("group H = perm(s = (1, 1 000))", "these digits"),
        ("solve a^x = a^(1e3)", "scientific"),
        ("solve a^x = a^{2E+10}", "scientific"),
        ("solve a^x = a^5 where x < 1e6", "10^6"),
        (
            "group G = free(a, s); solutions a^x \\cdots a^y = a^2",
            "cdots",
        ),
        ("group G = free(arrow, a); reduce a \\leftarrow a", "LaTeX"),
        ("group G = free(x, x1, y, x1y); reduce xx1y", "two ways"),
        ("let A = a b; reduce a/Ab", "ambiguous"),
        ("count a^x a^y a^z = 1 where x != y != z", "two ways"),
        ("group G = DirectProduct(F, F)", "`direct("),
    ];
    for (script, message) in faulty {
        let output = run(&[], format!("{FREE}{script}"));
        assert!(
            output.code == 1 && output.err.contains(message),
            "{script}: {}",
            output.err
        );
    }
}

#[test]
fn these_have_their_values() {
    let cases = [
        ("solve a^x = a^(1_000)", "solution", json!({"x": "1000"})),
        ("length a^(2 3) b^2 1", "value", json!("8")),
        (
            "count a^(2e1 + e2) = a^4 where e1 >= 1",
            "count",
            json!("2"),
        ),
        (
            "group G = free(x_1, x_2); length x_1x_2x_{1}^{-1}",
            "value",
            json!("3"),
        ),
        ("let A = a b; let B = b^-1; reduce AB", "word", json!("a")),
        (
            "let B = b^-1; reduce aBa aB^2",
            "word",
            json!("a b^-1 a^2 b^-2"),
        ),
        (
            "let B = b^-1; slp W { W -> VBV, V -> aB }; reduce W",
            "word",
            json!("a b^-2 a b^-1"),
        ),
        (
            "group G = free(f1, f2, f3)\nlength f1*f2^1\\\n2*f\\\n3^-1",
            "value",
            json!("14"),
        ),
        (
            "count a^x = a^y where x, y in -2..2, x != 0",
            "count",
            json!("4"),
        ),
        (
            "solve (a b)^(2x) = (b^-1 a^-1)^(3y) over ZZ where x != 0",
            "status",
            json!("sat"),
        ),
        (
            "count a^x = a^-1 where x \\in \\mathbb{Z}, x \\neq 0",
            "count",
            json!("1"),
        ),
        (
            "solve a^(x + y) = a^7 minimise 2x - y",
            "objective",
            json!("-7"),
        ),
        (
            "solve a^x = a^x where x <= 9 maximise x",
            "objective",
            json!("9"),
        ),
        (
            "let minimise = a; solve a^x = a minimise a",
            "solution",
            json!({"x": "3"}),
        ),
        (
            "solve a^minimise = a^2",
            "solution",
            json!({"minimise": "2"}),
        ),
        ("F> let w = a b\nknap> length w", "value", json!("2")),
    ];
    for (query, field, value) in cases {
        assert_eq!(answer(query)[field], value, "{query}");
    }
}

#[test]
fn these_keep_their_meaning_and_warn() {
    let cases = [
        ("solve a^xb = a^2b", "`^x b`"),
        ("int n = 2; solve a^nb = a^x b", "`^n b`"),
        ("int n = 2; count a^(nx) = a^3", "`(n*x)`"),
        ("let A = a b; solve b^(Aa) = a", "`^(A a)`"),
        ("solve (a b)^g = b a", "conjugating by `a`"),
        ("solutions b^-2 a b^2 = a^h", "conjugating by `b^2`"),
        ("solve a^x = a^-3", "x = -3"),
        ("count a^x b^y = a^2 b^-1", "y = -1"),
        ("solve a^x = a^-4 where x >= -10", "negative bound"),
        ("count a^x = a^x where -5 <= x <= 5", "negative bound"),
        ("count a^x = a^y where 1 <= x, y <= 5", "two constraints"),
        ("knapsack a b from [a, b]", "commutator"),
    ];
    for (query, text) in cases {
        let warnings = answer(query)["warnings"].take();
        assert!(
            warnings[0]
                .as_str()
                .is_some_and(|warning| warning.contains(text)),
            "{query}: {warnings}"
        );
    }
    assert_eq!(answer("solve a^xb = a^2b")["unknowns"], json!(["xb"]));
    assert_eq!(answer("solve a^x = a^-3")["status"], "unsat");
}

#[test]
fn these_are_left_alone() {
    let queries = [
        "solve a^x = b",
        "solve a^x b^y = b a",
        "solve (a b)^g = a b^-1",
        "solve a^x = a^-3 over N",
        "solve a^x = a^-3 where x in 0..9",
        "solve a^alpha b^x_b = a b",
        "solve a^(xb) = a",
        "knapsack [a, b] from Comm(a, b)",
        "subsetsum a^-1 from a",
    ];
    for query in queries {
        assert_eq!(answer(query)["warnings"], Value::Null, "{query}");
    }
}

/// GAP breaks a line wherever it is full.
#[test]
fn a_backslash_joins_lines_anywhere() {
    let word = "f1^-12*f22**3*Comm(f1,f22^100)*<identity ...>";
    let mut script = "group G = free(f1, f22) # \\\n".to_string();
    for cut in 1..word.len() {
        script += &format!("check {word} = {}\\\r\n{}\n", &word[..cut], &word[cut..]);
    }
    for flags in [&[][..], &["-i"]] {
        let replies = answers(flags, &script);
        assert!(
            replies.len() == word.len() - 1 && replies.iter().all(|reply| reply["value"] == true)
        );
    }
    assert_eq!(answers(&[], &script)[2]["line"], 6);
    assert!(
        run(&[], format!("{FREE}reduce a*\\\nb*c"))
            .err
            .contains("stdin:3:3")
    );
}

#[test]
fn the_prompt_reduces_a_bare_word() {
    let output = run(
        &["-i"],
        "group F = free(q, quit)\nq\nquit q/q\n(q)^2 q\nF\nF> :timeout\nslove q\n",
    );
    assert_eq!(
        output.out,
        "q\nquit\nq^3\nF: free group of rank 2, generated by q, quit\n  promise: complete (given time, every equation is answered)\nqueries have no time limit\n"
    );
    assert!(output.err.contains("did you mean `solve`"));
    assert_eq!(run(&["-i"], format!("{FREE}q\nlength a")).out, "1\n");
}

#[test]
fn json_has_conditions_and_commands() {
    let expected = json!([
        {"form": {"y": "1"}, "min": "0"},
        {"form": {"x": "1"}, "min": "-2", "max": "2"},
        {"form": {"x": "2", "y": "-1"}, "not": "1"},
    ]);
    assert_eq!(
        answer("solutions a^x = a^y where x in -2..2, 2x != y + 1")["conditions"],
        expected
    );
    assert_eq!(
        answers(&["-i"], ":list"),
        [json!({"command": "list", "text": "nothing is defined"})]
    );
}

#[test]
fn help_is_a_command() {
    assert!(run(&["help"], "").out.contains("Usage: knap"));
    assert!(run(&["help", "hnn"], "").out.starts_with("`hnn(G, t)"));
}

#[test]
fn a_label_cannot_steer_the_terminal() {
    let script = format!(
        "{FREE}automaton A {{ start p, final q, p -> q : a \x1b[31mb\x1a a }}\nmember a b a in A"
    );
    let output = run(&[], script);
    assert!(output.out.contains("--[a b a]-->"), "{:?}", output.out);
}

#[cfg(target_os = "linux")]
#[test]
fn little_address_space_is_enough() {
    let limited = |kilobytes: u32, script: String| {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, script).unwrap();
        let line = format!("ulimit -v {kilobytes}; exec $0 --json $1");
        let output = std::process::Command::new("sh")
            .args(["-c", &line, crate::program::KNAP])
            .arg(file.path())
            .output()
            .unwrap();
        String::from_utf8(output.stdout).unwrap()
    };
    for kilobytes in [400_000, 1_200_000] {
        let nested = format!("{FREE}length {}a{}", "(".repeat(999), ")".repeat(999));
        assert!(limited(kilobytes, format!("{FREE}length a")).contains(r#""value":"1""#));
        assert!(limited(kilobytes, nested).contains(r#""value":"1""#));
    }
    assert!(limited(2_000_000, "\n".repeat(20_000_000) + "use G").contains(r#""line":20000001"#));
}
