//! Files as editors save them, and words as other programs print them.

use crate::program::{answers, run};

const CLEAN: &str = "# Größe\ngraph P {\n  a - é\n  b\n}\ngroup G = raag(P)\nsolve (a·b)^x é² =\n  a b a b é é\nreduce b a é\n";

#[test]
fn encodings_and_line_ends_give_the_same_answers() {
    let wide = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<u8>>()
    };
    let marked = format!("\u{feff}{CLEAN}");
    let windows = CLEAN.replace('\n', "\r\n");
    let variants = [
        marked.clone().into_bytes(),
        wide(&marked, u16::to_le_bytes),
        wide(&marked, u16::to_be_bytes),
        wide(&windows, u16::to_le_bytes),
        wide(CLEAN, u16::to_be_bytes),
        windows
            .replace(' ', "\u{a0}")
            .chars()
            .map(|c| c as u8)
            .collect(),
        windows.into_bytes(),
        CLEAN.replace('\n', "\r").into_bytes(),
        CLEAN.replace(' ', "\t").into_bytes(),
        CLEAN
            .replace(' ', "\u{a0}")
            .replace('\n', " \u{200b}\n")
            .into_bytes(),
        CLEAN
            .replace("solve", "\x1b[1;35msolve\x1b[0m")
            .into_bytes(),
        CLEAN.trim_end().into(),
    ];
    let expected = run(&["--json"], CLEAN).out;
    assert!(expected.contains("\"x\":\"2\"") && expected.contains("b a é"));
    for (i, variant) in variants.iter().enumerate() {
        assert_eq!(run(&["--json"], variant).out, expected, "variant {i}");
    }
}

#[test]
fn a_binary_file_is_refused() {
    let output = run(&[], b"\x7fELF\x02\x01\x01\0\0\0\0\0\0\0\0\0\x03\0\x3e\0");
    assert!(output.code == 1 && output.err.contains("it is not text"));
}

#[test]
fn pasted_words_mean_what_they_meant() {
    let pairs = [
        ("a*b^-1*a^2;;", "a b^-1 a a"),
        ("a/b*Comm(a,b)", "a b^-1 a^-1 b^-1 a b"),
        ("<identity ...>", "1"),
        ("<identity> of ...", "1"),
        ("(a*b)^2*\\\na", "a b a b a"),
        ("a**2*b**-1", "a a b^-1"),
        ("(ab)^{2} a^{-1}", "a b a b a^-1"),
        ("$a \\cdot b^{-2}\\,\\left(ba\\right)^{2}$", "a b^-1 a b a"),
        ("{ab}^2 x_{1}", "a b a b x_1"),
        ("a·b^−1 a⁻¹ (ab)² b⁻¹²", "a b^-1 b a b^-11"),
        ("a′ a’", "a' a'"),
        (
            "a*b*a^-1*b^2*x_1*a*b*a*b^0*ab*a^12345678901*b*a*b^-1*a/b",
            "a b a^-1 b b x_1 a b a a b a^(12345678901) b a b^-1 a b^-1",
        ),
    ];
    let checks: String = pairs
        .iter()
        .map(|(pasted, plain)| format!("check {plain} = {pasted}\n"))
        .collect();
    let replies = answers(&[], &format!("group F = free(a, b, x_1, a')\n{checks}"));
    assert_eq!(
        replies
            .iter()
            .map(|reply| &reply["value"])
            .collect::<Vec<_>>(),
        [true; 12]
    );
    let raised = run(
        &[],
        "group F = free(a, b); solve (ab)^{x} a^{-1} = a b and bʸ = b⁷ where x ≥ 0; solve (ab)ˣ = (ab)³",
    );
    assert_eq!(raised.out, "no solution\nx = 3\n");
}

/// Long products take a faster way through the parser, which a tab between factors rules out.
#[test]
fn long_products_read_like_short_ones() {
    let pieces = [
        "a",
        "b",
        "a^-1",
        "b^2",
        "a^0",
        "ab",
        "ba^3",
        "w",
        "w^-2",
        "order",
        "to",
        "a^n",
        "a/b",
        "(a)",
        "a'",
        "b^a",
        "a^99999999999",
    ];
    let rng = &mut fastrand::Rng::with_seed(0);
    let mut product = |_| {
        let simple = if rng.bool() { 11 } else { pieces.len() };
        (0..rng.usize(8..40))
            .map(|_| {
                pieces[rng.usize(..simple)].to_string() + [" ", "*", " * ", "  "][rng.usize(..4)]
            })
            .collect::<String>()
            + "b"
    };
    let queries: String = (0..200)
        .map(&mut product)
        .map(|word| format!("explain solve {word} = a^x b and a^x = a^x\nreduce {word}\n"))
        .collect();
    let preamble = "group F = free(a, b, a', order, to); let w = a b; int n = 3\n";
    let slow = queries.replace(' ', "\t").replace('*', "\t*");
    assert_eq!(
        answers(&[], &format!("{preamble}{queries}")),
        answers(&[], &format!("{preamble}{slow}"))
    );
    let late = run(
        &["--json"],
        format!("{preamble}reduce a b a b a b a c^-2 a b a b"),
    );
    assert!(
        late.out
            .starts_with("{\"error\":\"no generator named c\",\"line\":2,\"column\":22")
    );
}

#[test]
fn a_diagnostic_counts_characters_and_keeps_control_characters_out() {
    let output = run(
        &["--json"],
        "group F = free(α, β)\r\nreduce α β γ # \x1b[31m\u{9b}\r\n",
    );
    assert!(
        output
            .out
            .starts_with("{\"error\":\"no generator named γ\",\"line\":2,\"column\":12")
    );
    assert!(output.err.contains("stdin:2:12") && !output.err.contains(['\x1b', '\u{9b}']));
}
