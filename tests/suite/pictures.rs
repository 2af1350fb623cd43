//! `draw` writes well-formed SVG that shows what it should.

use crate::program::{read, run_in};

/// The texts of the picture, and how many lines it has.
fn drawn(script: &str) -> (Vec<String>, usize, String) {
    let folder = tempfile::tempdir().unwrap();
    let output = run_in(folder.path(), &[], format!("{script} to \"out.svg\""));
    assert_eq!(output.out, "wrote out.svg\n", "{}", output.err);
    let svg = std::fs::read_to_string(folder.path().join("out.svg")).unwrap();
    assert!(!svg.contains("NaN") && !svg.contains("inf"));
    let document = roxmltree::Document::parse(&svg).unwrap();
    let elements = |name: &'static str| {
        document
            .root_element()
            .children()
            .filter(move |node| node.has_tag_name(name))
    };
    let texts = elements("text")
        .map(|node| {
            node.descendants()
                .filter(|descendant| descendant.is_text())
                .filter_map(|descendant| descendant.text())
                .collect()
        })
        .collect();
    (texts, elements("path").count(), svg.clone())
}

#[test]
fn a_graph_needs_no_group() {
    let (texts, lines, _) = drawn("graph P { a - b' - γ, d }\ndraw P");
    assert_eq!(
        (texts, lines),
        (["a", "b'", "γ", "d"].map(String::from).to_vec(), 2)
    );
    assert_eq!(drawn("group G = abelian(a, b, c)\ndraw G").1, 3);
}

#[test]
fn a_dependence_graph_has_only_covering_arrows() {
    // a comes before c, and c before a^-1. b commutes with all of them.
    let (texts, lines, _) = drawn("group G = raag { a - b - c }\ndraw a c b a^-1 c c^-1");
    assert_eq!(
        (texts, lines),
        (["a", "b", "c", "a−1"].map(String::from).to_vec(), 2)
    );
    assert_eq!(drawn("group G = free(a)\ndraw a/a").0, ["1"]);
}

#[test]
fn a_cancellation_diagram_joins_every_letter() {
    let (texts, lines, _) =
        drawn("group G = raag { a - b, c }\ndraw solve (a b)^x c^y a^z = b^2 a^2 c");
    assert_eq!(
        texts[10..],
        [
            "x = 2",
            "y = 1",
            "right side, inverted",
            "(a b)^x c^y a^z = b^2 a^2 c",
            "x = 2, y = 1, z = 0"
        ]
    );
    // The arrow at the start, five pairs, and three brackets.
    assert_eq!(lines, 1 + 5 + 3);
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let readme = read("README.md");
    let statement = readme
        .lines()
        .find_map(|line| line.strip_suffix(" to \"cancellation.svg\""))
        .unwrap();
    let (.., svg) = drawn(&format!("group G = raag {{ a - b - c - d }}\n{statement}"));
    expect_test::expect_file!["../../docs/cancellation.svg"].assert_eq(&svg);
}

#[test]
fn a_coxeter_diagram_numbers_the_edges_that_are_not_3() {
    let (texts, lines, _) = drawn("group W = coxeter(a, b, c, d) [5, 3, inf]; draw W");
    assert_eq!((texts.join(" ").as_str(), lines), ("5 ∞ a b c d", 3));
    assert_eq!(drawn("group W = coxeter(\"~A4\"); draw W").1, 5);
}
