//! `--format`, the generated pages, and the library's interrupt handle. GAP reads its format in
//! `bindings/gap/test.g`.

use std::sync::atomic::{AtomicBool, Ordering};

use expect_test::expect;

use crate::program::{answers, run};

const SCRIPT: &str = r#"group F = free(a, x_1, b', mod, long_na_me, α)
    reduce (a x_1^-2)^50 b' mod α; reduce a/a; reduce long_na_me
    solve a^x mod^y_1 = a^2; solve a^x = mod; solve a^x = a^(2y + 1) minimize x
    solutions a^x = a^(2y) over Z where y != 1; solutions a^x a^y = a^90; semilinear a^x = a^(2y + 1)
    order a; check a = a
    automaton A { start p_1, final q, p_1 -> q : a^{2} \cdot a }; member a^3 in A
    group M = matrices(t = [[1, 1/2], [0, 1]]); matrix t"#;

#[test]
fn every_kind_of_answer_in_gap_and_latex() {
    expect![[r#"
        (a*x_1^-2)^50*ValueGlobal("b'")*ValueGlobal("mod")*ValueGlobal("\316\261")
        One(a)
        long_na_me
        rec(x := 2, y_1 := 0)
        fail
        rec(solution := rec(x := 1, y := 0), objective := 1)
        rec(unknowns := ["x", "y"], families := [rec(base := [0, 0], directions := [[2, 1]])], conditions := [rec(form := rec(y := 1), ("not") := 1)])
        rec(unknowns := ["x", "y"], families := [rec(base := [0, 90], directions := [[1, -1]])], conditions := [rec(form := rec(x := 1), min := 0), rec(form := rec(y := 1), min := 0)])
        rec(unknowns := ["x", "y"], sets := [rec(base := [1, 0], periods := [[2, 1]])])
        infinity
        true
        [rec(from := "p_1", to := "q", label := "a^{2} \\cdot a")]
        [[1, 1/2], [0, 1]]
    "#]].assert_eq(&run(&["--format=gap", "-"], SCRIPT).out);
    expect![[r#"
        (a \cdot x_{1}^{-2})^{50} \cdot \mathit{b'} \cdot \mathit{mod} \cdot \alpha
        1
        \mathit{long\_na\_me}
        x = 2, y_{1} = 0
        \text{no solution}
        x = 1, y = 0 \quad \text{with objective } 1
        x = 2k, y = k \quad \text{for } k \in \mathbb{Z} \text{ and } k \ne 1
        x = k, y = 90 - k \quad \text{for } 0 \le k \le 90
        (x, y) \in (1, 0) + \mathbb{N}(2, 1)
        \infty
        \text{true}
        \begin{array}{l} \text{accepted, by the run} \\
        \text{  p}\_\text{1 --[a}\hat{\;}\text{}\{\text{2}\}\text{ }\backslash\text{cdot a]--}{>}\text{ q} \end{array}
        \begin{pmatrix} 1 & 1/2 \\ 0 & 1 \end{pmatrix}
    "#]].assert_eq(&run(&["--format=latex", "-"], SCRIPT).out);
    let cut_short = run(
        &["--format=gap", "--timeout=0", "-"],
        "group F = free(a); solve a^x = a",
    );
    assert_eq!(cut_short.out, "Error(\"knap: unknown: timeout\")\n");
}

#[test]
fn words_and_solutions_read_back() {
    let group = "group F = free(a, ab, x_1, x_12, x'_1, α, é, v_αb, αb, long_na_me)\n";
    let word = "(a x_1^-2)^(10^20) ab^12 x_12^-1 (x_1 ab)^-300";
    let word = &format!("{word} x'_1^2 α a é^2 v_αb^2 αb^3 long_na_me");
    let plain = word.split(" x'").next().unwrap();
    let problem = "a^μ' ab^z1 = a^12 ab^-10 over Z";
    for (format, word) in [("--format=gap", plain), ("--format=latex", word)] {
        let printed = run(&[format, "-"], format!("{group}reduce {word}")).out;
        assert_eq!(
            answers(&[], &format!("{group}check {word} = {printed}"))[0]["value"],
            true
        );
    }
    let printed = run(&["--format=latex", "-"], format!("{group}solve {problem}")).out;
    assert_eq!(
        answers(&[], &format!("{group}count {problem} where {printed}"))[0]["count"],
        "1"
    );
}

#[test]
fn every_greek_letter_reads_back() {
    let letters = "α β γ δ ε ζ η θ ϑ ι κ λ μ ν ξ π ϖ ρ ϱ σ ς τ υ φ χ ψ ω Γ Δ Θ Λ Ξ Π Σ Υ Φ Ψ Ω";
    let group = format!("group F = free({})\n", letters.replace(' ', ", "));
    let printed = run(&["--format=latex", "-"], format!("{group}reduce {letters}")).out;
    assert!(printed.is_ascii() && !printed.contains("U+"), "{printed}");
    assert_eq!(
        answers(&[], &format!("{group}reduce {printed}"))[0]["word"],
        letters
    );
}

#[test]
fn completions_and_the_manual_page_have_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(run(&["--completions", shell], "").out.contains("timeout"));
    }
    let page = run(&["--man"], "").out;
    assert!(page.contains(".TH knap 1") && page.contains(r"\-\-timeout"));
}

#[test]
fn a_handle_interrupts_the_library_and_the_definitions_stay() {
    let mut session = knap::Session::new();
    let handle = session.interrupt_handle();
    handle.interrupt();
    session
        .run("group F = free(a, b); slp W { W[0] -> b, W[1] -> a, W[n] -> W[n-1] W[n-2] }")
        .unwrap();
    let is_done = AtomicBool::new(false);
    let stopped = std::thread::scope(|scope| {
        scope.spawn(|| {
            while !is_done.load(Ordering::Relaxed) {
                handle.interrupt();
                std::thread::yield_now();
            }
        });
        let stopped = session.run("length W[100000]; reduce a");
        is_done.store(true, Ordering::Relaxed);
        stopped.unwrap()
    });
    assert_eq!(
        Vec::from_iter(stopped.iter().map(ToString::to_string)),
        ["unknown: interrupted"]
    );
    assert_eq!(session.run("length W[10]").unwrap()[0].to_string(), "89");
}
