//! Input past a limit is an ordinary refusal, and input just within one works.

use crate::program::run;

const FREE: &str = "group F = free(a, b)\n";

fn refused(script: &str, code: i32, limit: &str) {
    let output = run(&[], format!("{FREE}{script}"));
    let said = output.out + &output.err;
    assert!(
        output.code == code && said.contains(&format!("the `{limit}` limit")) && said.len() < 3_000,
        "{}",
        &said[..said.len().min(900)]
    );
}

fn answered(script: &str, expected: &str) {
    let output = run(&[], format!("{FREE}{script}"));
    assert_eq!((output.out.trim_end(), output.err.as_str()), (expected, ""));
}

#[test]
fn nesting() {
    for (open, close) in [("(", ")"), ("[b, ", "]"), ("a^(", ")"), ("Comm(b, ", ")")] {
        refused(
            &format!("reduce {}a{}", open.repeat(200_000), close.repeat(200_000)),
            1,
            "nesting",
        );
        assert_eq!(
            run(
                &[],
                format!("{FREE}let w = {}a{}", open.repeat(1000), close.repeat(1000))
            )
            .code,
            0
        );
        assert_eq!(
            run(
                &[],
                format!(
                    "{FREE}let w = {}a ^{}",
                    open.repeat(1000),
                    close.repeat(1000)
                )
            )
            .code,
            1
        );
    }
    let tower = |height: usize| {
        (0..height)
            .map(|i| format!("group F = hnn(F, t{i}) {{}}\n"))
            .collect::<String>()
    };
    answered(&(tower(990) + "solve a^x t0 = a t0"), "x = 1");
    refused(&tower(1000), 1, "nesting");
}

#[test]
fn deep_programs() {
    let rules: String = (0..100_000)
        .map(|i| format!("W{i} -> W{} a b\n", i + 1))
        .collect();
    answered(
        &format!("slp W0 {{\n{rules}W100000 -> 1 }}\nsolve (a b)^x = W0"),
        "x = 100000",
    );
    answered(
        "slp W { W[0] -> 1, W[n] -> a W[n-1] b }\nlength W[100000]",
        "200000",
    );
    refused("slp W { W[n] -> W[n+1] a }\nlength W[0]", 1, "rules");
    refused("slp W { W[n] -> W[2n] a }\nlength W[1]", 1, "rules");
}

#[test]
fn a_long_chain_of_families_is_used_and_dropped() {
    let chain: String = (1..=30_000)
        .map(|i| format!("slp W{i} {{ W{i}[n] -> W{}[n] b }}\n", i - 1))
        .collect();
    let mut session = knap::Session::new();
    let answers = session
        .run(&format!(
            "{FREE}slp W0 {{ W0[n] -> a^n }}\n{chain}reduce W30000[7]"
        ))
        .unwrap();
    assert_eq!(answers[0].to_string(), "a^7 b^30000");
}

#[test]
fn integers() {
    refused("int n = 2^1000001", 1, "integer size");
    refused("int n = 2^900000\nint m = n n", 1, "integer size");
    refused(
        &format!("reduce a^{}", "9".repeat(400_000)),
        1,
        "integer size",
    );
    refused(
        "int n = 2^900000\nlength ((a^n b)^n a)^n",
        3,
        "integer size",
    );
    answered("int n = 10^20000\ncheck (a b)^n a = a (b a)^n", "true");
}

#[test]
fn sizes_of_problems_and_answers() {
    refused(
        &format!(
            "solve {} = 1",
            (0..2001).map(|i| format!("a^x{i} ")).collect::<String>()
        ),
        1,
        "unknowns",
    );
    refused(
        &format!(
            "group G = free({})",
            (0..20_001).map(|i| format!("g{i},")).collect::<String>()
        ),
        1,
        "generators",
    );
    refused(
        "group S = extension(perm(r = (1,2,3,4,5,6,7,8,9,10,11), s = (1,2)), t) { t }",
        1,
        "sheets",
    );
    let points: Vec<String> = (1..=50_000).map(|point| point.to_string()).collect();
    refused(
        &format!("group S = perm(r = ({}))", points.join(",")),
        1,
        "stabilisers",
    );
    refused("semilinear a^x a^y = a^(10^30)", 3, "output size");
    refused("semilinear a^x a^y = a^z a^(10^30)", 3, "output size");
    refused("semilinear a^x a^y = a^(10^30 z)", 3, "large periods");
    refused(&" ".repeat(64_000_000), 1, "file size");
}

/// A dense matrix with a row and a column for each generator would take two gigabytes.
#[test]
fn many_generators_stay_within_the_memory() {
    let named = |value: &dyn Fn(usize) -> String| {
        Vec::from_iter((1..=9_000).map(|i| format!("g{i} = {}", value(i)))).join(", ")
    };
    for group in [
        format!(
            "matrices({})",
            named(&|i| format!("[1, {i}, 0; 0, 1, 1; {}, 0, 1]", i % 7 + 1))
        ),
        format!(
            "subgroup(braid(5)) {{ {} }}",
            named(&|i| format!("s1^{} s2 s4", i % 9))
        ),
    ] {
        let script = format!("group G = {group}; solve g1^x g2^y = g1 g2^4");
        assert_eq!(run(&["--memory=150M"], script).out, "x = 1, y = 4\n");
    }
}
