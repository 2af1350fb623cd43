//! The source keeps the layers of `docs/code.md`, and no files import each other in a circle.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use crate::program::root;

/// Each layer, with all those that it may use besides the budget and the three tables.
const LAYERS: [(&str, &str); 15] = [
    ("cli", "host report eval syntax"),
    ("lsp", "host report eval syntax"),
    ("api", "host report eval syntax"),
    ("host", "report eval syntax"),
    (
        "report",
        "eval syntax proof checker transfer solver groups words integers",
    ),
    (
        "eval",
        "syntax proof verify transfer solver groups words integers",
    ),
    ("syntax", ""),
    ("proof", "checker transfer groups words integers"),
    ("checker", ""),
    ("verify", "groups words integers"),
    ("transfer", "solver groups words integers"),
    ("solver", "words integers"),
    ("groups", "words integers"),
    ("words", "integers"),
    ("integers", ""),
];
const FOR_ALL: [&str; 4] = ["budget", "effort", "limits", "switches"];

/// A path from the crate's root, such as `["words", "trace", "Trace"]`.
type Segments = Vec<String>;

/// The code of each module below a folder, without comments and without what it opens to `tests/inside/`.
fn modules(folder: &Path, name: &[String], found: &mut BTreeMap<Segments, String>) {
    for entry in std::fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let stem = path.file_stem().unwrap().to_str().unwrap().to_string();
        let mut module = name.to_vec();
        module.extend((stem != "mod").then(|| stem.clone()));
        if path.is_dir() {
            modules(&path, &module, found);
        } else if path.extension().unwrap() == "rs" {
            let text = std::fs::read_to_string(&path).unwrap();
            // Cargo does not build the library's own tests, so one written there would never run.
            assert!(!text.contains("#[test]"), "{path:?} has a test");
            if ["lib", "main"].contains(&&*stem) {
                continue;
            }
            let code = text.split("pub mod inside {").next().unwrap().lines();
            let code: Vec<&str> = code.filter(|line| !line.trim().starts_with("//")).collect();
            found.insert(module, code.join("\n"));
        }
    }
}

fn source() -> BTreeMap<Segments, String> {
    let mut found = BTreeMap::new();
    modules(&root().join("src"), &[], &mut found);
    assert!(found.contains_key(["words", "strings", "splice"].map(String::from).as_slice()));
    found
}

/// Every path that the code names from `crate` or `super`, or that it re-exports.
fn imports(module: &[String], code: &str) -> Vec<Segments> {
    let code = code
        .replace("pub use ", " self::")
        .replace("(in crate::", "(");
    let starts = ["crate::", "super::", "self::"]
        .iter()
        .flat_map(|root| code.match_indices(root));
    let mut paths = Vec::new();
    for (start, _) in starts {
        let rest = &code[start..];
        let end = rest
            .find(|c: char| !c.is_alphanumeric() && !"_:".contains(c))
            .unwrap();
        let list = rest[end..]
            .strip_prefix('{')
            .map_or("", |list| list.split('}').next().unwrap());
        assert!(!list.contains('{'), "{module:?} nests its imports");
        for leaf in list.trim().trim_end_matches(',').split(',') {
            let mut path = module.to_vec();
            let leaf = leaf.split_whitespace().next().unwrap_or_default();
            for segment in format!("{}{leaf}", &rest[..end]).split("::") {
                match segment {
                    "crate" => path.clear(),
                    "super" => _ = path.pop(),
                    "self" => {}
                    name => path.push(name.into()),
                }
            }
            paths.push(path);
        }
    }
    paths
}

/// The file that defines what a path names, through any re-exports.
fn home(source: &BTreeMap<Segments, String>, path: &[String]) -> Segments {
    let depth = (1..=path.len())
        .rfind(|&n| source.contains_key(&path[..n]))
        .unwrap();
    let module = &path[..depth];
    let is_passed_on =
        |other: &Segments| other.starts_with(module) && other.last() == path.get(depth);
    match imports(module, &source[module])
        .into_iter()
        .find(is_passed_on)
    {
        Some(further) => home(source, &further),
        None => module.to_vec(),
    }
}

#[test]
fn each_layer_uses_only_those_below_it() {
    for (module, code) in source() {
        let layer = module[0].as_str();
        let row = LAYERS.iter().find(|(name, _)| *name == layer);
        assert!(
            row.is_some() || FOR_ALL.contains(&layer),
            "{layer} is no known layer"
        );
        let below = row.map_or("", |(_, below)| below).split(' ');
        let allowed: Vec<&str> = below.chain(FOR_ALL).chain([layer]).collect();
        for path in imports(&module, &code) {
            assert!(
                allowed.contains(&path[0].as_str()),
                "{module:?} uses {path:?}"
            );
        }
    }
}

#[test]
fn the_checker_is_small_and_stands_alone() {
    let files = crate::program::files("src/checker", "rs");
    let text = String::from_iter(
        files
            .iter()
            .map(|file| std::fs::read_to_string(file).unwrap()),
    );
    assert!(text.lines().count() <= 3_200);
    assert!(!text.contains("knap::") && !text.contains("../") && !text.contains("include"));
    for (module, code) in source().iter().filter(|(module, _)| module[0] == "checker") {
        assert!(
            imports(module, code)
                .iter()
                .all(|path| path[0] == "checker"),
            "{module:?}"
        );
    }
}

#[test]
fn no_files_import_each_other_in_a_circle() {
    let source = source();
    let mut uses: BTreeMap<Segments, BTreeSet<Segments>> = BTreeMap::new();
    for (module, code) in &source {
        let homes = imports(module, code)
            .into_iter()
            .map(|path| home(&source, &path));
        uses.insert(
            module.clone(),
            homes.filter(|other| other != module).collect(),
        );
    }
    assert!(uses.values().map(BTreeSet::len).sum::<usize>() > 3 * uses.len());
    // Files with nothing left to import, or that nothing left imports, are on no circle.
    loop {
        let before = uses.clone();
        uses.retain(|module, used| {
            used.iter().any(|other| before.contains_key(other))
                && before.values().any(|all| all.contains(module))
        });
        if uses.len() == before.len() {
            break;
        }
    }
    assert!(uses.is_empty(), "{:#?}", uses.keys());
}

/// A method could be called without an import, and so hide a circle.
#[test]
fn a_group_has_its_methods_in_one_file() {
    let with_methods = source()
        .into_iter()
        .filter(|(_, code)| code.contains("impl Group {"));
    assert_eq!(
        Vec::from_iter(with_methods.map(|(module, _)| module.join("/"))),
        ["groups/core/group"]
    );
}

#[test]
fn only_the_list_of_families_has_more_than_fifteen_files() {
    let source = source();
    let mut files = BTreeMap::<&[String], usize>::new();
    for module in source.keys().filter(|module| !module.is_empty()) {
        let is_folder = source
            .keys()
            .any(|other| other.len() > module.len() && other.starts_with(module));
        *files
            .entry(&module[..module.len() - usize::from(!is_folder)])
            .or_default() += 1;
    }
    files.retain(|_, count| *count > 15);
    assert_eq!(Vec::from_iter(files.into_keys()), [["groups", "families"]]);
}
