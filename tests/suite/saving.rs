//! A saved session loads again, and is the same session.

use fastrand::Rng;

use crate::program::{run, run_in};

/// Names that are also keywords or commands are the ones that can go wrong.
const NAMES: [&str; 14] = [
    "a", "b", "free", "raag", "direct", "use", "let", "group", "to", "start", "final", "minimise",
    "quit", "é",
];

fn statement(rng: &mut Rng) -> String {
    let forms = [
        "group @ = free(@, @)",
        "group @ = @",
        "group @ = raag @",
        "group @ = direct(@, cyclic(@, 3))",
        "graph @ { @ - @ # why\n @ }",
        "use @",
        "forget @",
        "let @ = @",
        "let @ = @ *\n @^-2",
        "let @ = @\\\n^2 <identity ...>",
        "int @ = 1_000",
        "slp @ { @ -> @ }",
        "F> let @ = $@$",
        "automaton @ { start p, final p, p -> p : @ }",
    ];
    let form = forms[rng.usize(..forms.len())];
    let text: String = form
        .split('@')
        .enumerate()
        .map(|(i, piece)| {
            [
                if i > 0 {
                    NAMES[rng.usize(..NAMES.len())]
                } else {
                    ""
                },
                piece,
            ]
            .concat()
        })
        .collect();
    text + ";\n"
}

#[test]
fn random_sessions_come_back_whole() {
    let mut saved = 0;
    for seed in 0..40 {
        let rng = &mut Rng::with_seed(seed);
        let folder = tempfile::tempdir().unwrap();
        let typed: String = (0..150).map(|_| statement(rng)).collect();
        let look: String = NAMES
            .iter()
            .map(|name| format!(":info {name}\nreduce {name};\n"))
            .collect();
        let first = run_in(
            folder.path(),
            &["-i"],
            format!("{typed}:list\n{look}:save one.kn\n"),
        );
        let second = run_in(
            folder.path(),
            &["-i"],
            format!(":load one.kn\n:list\n{look}:save two.kn\n"),
        );
        let [one, two] = ["one.kn", "two.kn"]
            .map(|name| std::fs::read_to_string(folder.path().join(name)).unwrap());
        assert_eq!(one, two, "{seed}");
        assert_eq!(first.out.replace("one.kn", "two.kn"), second.out, "{seed}");
        saved += one.lines().count();
    }
    assert!(saved > 1_000, "{saved}");
}

/// The first release wrote no `;` after a group that is named like a construction.
#[test]
fn a_session_in_format_1_loads() {
    let saved = "# The definitions of a knap session.\ngroup free = free(c, d)\ngroup K = free\nlet z = c\n";
    assert_eq!(run(&["-", "-e", "length z d"], saved).out, "2\n");
}

#[test]
fn a_forgotten_name_is_free_again() {
    let typed =
        "group F = free(a)\nint x = 3\nlet w = a^x\n:forget x\nsolve a^x = w^2\n:forget F\n:list\n";
    let output = run_in(tempfile::tempdir().unwrap().path(), &["-i"], typed);
    assert_eq!(
        output.out,
        "x is forgotten\nx = 6\nF is forgotten\nw: word\n"
    );
}
