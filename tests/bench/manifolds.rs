//! Declaring manifolds, their word problem beside SnapPy's holonomy, and knapsacks in them.

use serde_json::Value;

use crate::common::equations::Equation;
use crate::common::raag::Raag;
use crate::measure::{knap, largest, median, rng, summary, time, timed, whole_process};

/// A knapsack on words of 4 to 8 letters in the first two generators.
pub fn knapsack(declaration: &str, query: &str, powers: usize, case: usize) -> String {
    let rng = &mut rng(case);
    let bases = (0..powers).map(|_| Raag::free().word(rng, 4..=8)).collect();
    format!(
        "{declaration}\n{query} {}\n",
        Equation::knapsack(rng, bases).text()
    )
}

pub fn all() {
    let folder = tempfile::tempdir().unwrap();
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/bench/snap.py");
    let arguments = [
        "-B",
        script,
        folder.path().to_str().unwrap(),
        &rng(0).u32(..).to_string(),
    ];
    let Some((output, _)) = timed("python3", &arguments, "") else {
        return println!("SnapPy is not installed");
    };
    let data: Value = serde_json::from_str(&output).unwrap();
    for (name, files) in data["files"].as_object().unwrap() {
        let files = Vec::from_iter(files.as_array().unwrap().iter().filter_map(Value::as_str));
        let times = Vec::from_iter(files.iter().map(|file| whole_process(file)));
        let [median, worst] = [median(times.clone()), largest(times)].map(time);
        println!("declaring, {name}: median {median}, worst {worst}");
        for (query, powers) in [("solutions", 10), ("solve", 20)] {
            let run = |i: usize| {
                knap(
                    &format!("{query} {name} {i}"),
                    &knapsack(files[i], query, powers, i),
                )
            };
            println!(
                "  {query}, {powers} powers: {}",
                summary(&Vec::from_iter((0..5).map(run)))
            );
        }
    }
    for row in data["words"].as_array().unwrap() {
        let [label, declaration, word] = [0, 1, 2].map(|i| row[i].as_str().unwrap());
        let spelled = word.chars().map(|x| {
            format!(
                "{}{} ",
                x.to_lowercase(),
                if x.is_uppercase() { "^-1" } else { "" }
            )
        });
        let script = format!("{declaration}\ncheck {} = 1\n", String::from_iter(spelled));
        let runs = Vec::from_iter((0..5).map(|_| knap(label, &script)));
        assert_eq!(runs[0].answer["value"], label.starts_with("trivial"));
        let (ours, theirs) = (
            median(runs.iter().map(|run| run.query)),
            row[3].as_f64().unwrap(),
        );
        println!(
            "{label}, {} letters: knap {}, SnapPy {}, ratio {:.1}",
            word.len(),
            time(ours),
            time(theirs),
            theirs / ours
        );
    }
}
