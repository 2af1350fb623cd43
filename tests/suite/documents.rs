//! The manual, the help pages and the editors' files say what the program does.

use std::collections::BTreeSet;

use crate::program::{files, read, root, run, switches};

fn pages() -> Vec<std::path::PathBuf> {
    [
        files("docs", "md"),
        files("docs/algorithm", "md"),
        vec![root().join("README.md")],
    ]
    .concat()
}

/// Types the inputs at the prompt, and compares all that comes back.
fn replay(inputs: &[&str], outputs: &[&str]) {
    let output = run(&["-i"], inputs.join("\n"));
    let (errors, answers): (Vec<&str>, Vec<&str>) = outputs
        .iter()
        .partition(|line| line.starts_with("error") || line.contains(['│', '╭', '╯']));
    assert_eq!(
        (output.out.lines().collect(), output.err.lines().collect()),
        (answers, errors),
        "{inputs:#?}"
    );
}

/// All `console` blocks of one page are one session. An input follows a prompt, or is indented by
/// four spaces or closes a brace, directly after another.
#[test]
fn every_transcript_in_the_manual() {
    let pages = pages()
        .into_iter()
        .map(|path| std::fs::read_to_string(path).unwrap());
    let mut typed = 0;
    for page in pages {
        let mut inputs = Vec::new();
        let mut outputs = Vec::new();
        let mut typing = false;
        for line in page
            .split("```console\n")
            .skip(1)
            .flat_map(|block| block.split("```").next().unwrap().lines())
        {
            let input = line
                .split_once("> ")
                .filter(|(prompt, _)| {
                    !prompt.is_empty() && prompt.chars().all(char::is_alphanumeric)
                })
                .map(|(_, input)| input);
            let input =
                input.or((typing && (line.starts_with("    ") || line == "}")).then_some(line));
            typing = input.is_some();
            if typing { &mut inputs } else { &mut outputs }.push(input.unwrap_or(line));
        }
        replay(&inputs, &outputs);
        typed += inputs.len();
    }
    assert!(typed > 30);
}

#[test]
fn every_example_in_the_help() {
    let index = run(&["-i"], ":help").out;
    let topics: Vec<&str> = index
        .split("Topics: ")
        .nth(1)
        .unwrap()
        .trim_end_matches(['.', '\n'])
        .split(", ")
        .collect();
    assert!(topics.len() > 10);
    for topic in topics
        .into_iter()
        .filter(|topic| *topic != "limits")
        .chain([""])
    {
        let page = run(&["-i"], format!(":help {topic}")).out;
        let (inputs, outputs): (Vec<&str>, Vec<&str>) = page
            .lines()
            .filter_map(|line| line.strip_prefix("    "))
            .partition(|line| line.starts_with("> "));
        assert!(!outputs.is_empty(), "{topic}");
        replay(
            &inputs.iter().map(|line| &line[2..]).collect::<Vec<_>>(),
            &outputs,
        );
    }
}

#[test]
fn the_tables_of_limits_and_switches() {
    let limits = read("docs/limits.md");
    let help = run(&["-i"], ":help limits").out;
    let rows: Vec<String> = help
        .lines()
        .filter(|line| line.starts_with("  "))
        .map(|line| {
            format!(
                "| {} | {} | {} |",
                line[..16].trim(),
                line[16..39].trim(),
                line[39..].trim()
            )
        })
        .collect();
    assert!(
        rows.len() > 10 && limits.contains(&rows.join("\n")),
        "{}",
        rows.join("\n")
    );
    let rows: Vec<String> = switches()
        .iter()
        .map(|(name, about)| {
            let (about, role) = about.trim_end_matches(')').split_once(" (").unwrap();
            format!("| `{name}` | {role} | {about} |")
        })
        .collect();
    assert!(
        read("docs/algorithm.md").contains(&rows.join("\n")),
        "{}",
        rows.join("\n")
    );
}

#[test]
fn every_keyword_of_the_grammar_is_in_every_editor() {
    let grammar = read("grammar/kn.pest");
    let keywords: Vec<&str> = grammar
        .lines()
        .filter(|line| line.starts_with(char::is_uppercase) && line.contains("@{"))
        .map(|line| line.split('"').nth(1).unwrap())
        .map(|text| match text.strip_prefix("\\u{06}") {
            // A mark stands for the first letter.
            Some(rest) => *["not", "or", "implies", "mod"]
                .iter()
                .find(|word| word[1..] == *rest)
                .unwrap(),
            None => text,
        })
        .collect();
    assert!(keywords.len() > 40);
    for path in [
        "editors/vscode/syntaxes/knap.tmLanguage.json",
        "editors/vim/syntax/knap.vim",
        "editors/emacs/knap-mode.el",
        "docs/language.md",
    ] {
        let text = read(path);
        let words: BTreeSet<&str> = text
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .collect();
        assert_eq!(
            keywords
                .iter()
                .filter(|keyword| !words.contains(*keyword))
                .collect::<Vec<_>>(),
            [&""; 0],
            "{path}"
        );
    }
}

/// A path in backquotes, or a link, is relative to the page, the project or a folder of the source.
#[test]
fn every_path_that_the_manual_names_exists() {
    let mut folders = vec![
        root().to_path_buf(),
        root().join("docs"),
        root().join("src"),
    ];
    let mut done = 2;
    while let Some(folder) = folders.get(done) {
        let inside = std::fs::read_dir(folder)
            .unwrap()
            .map(|entry| entry.unwrap().path());
        folders.extend(inside.filter(|path| path.is_dir()));
        done += 1;
    }
    let mut named = 0;
    for page in pages() {
        let text = std::fs::read_to_string(&page).unwrap();
        let is_path = |text: &&str| {
            !text.contains([' ', '*', '$', '~', '\n'])
                && text.contains(char::is_alphabetic)
                && (text.ends_with('/')
                    || text.starts_with(".ci/")
                    || [".rs", ".py", ".pest", ".txt", ".g", ".md"]
                        .iter()
                        .any(|end| text.ends_with(end)))
        };
        for path in text.split('`').skip(1).step_by(2).filter(is_path) {
            assert!(
                folders.iter().any(|folder| folder.join(path).exists()),
                "{page:?}: {path}"
            );
            named += 1;
        }
        for link in text
            .split("](")
            .skip(1)
            .filter(|link| !link.starts_with("http"))
        {
            let path = link.split([')', '#']).next().unwrap();
            assert!(
                page.parent().unwrap().join(path).exists(),
                "{page:?}: {path}"
            );
        }
    }
    assert!(named > 50, "{named}");
}
