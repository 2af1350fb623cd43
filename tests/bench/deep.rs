//! Deep programs in the groups whose covers are too large for them, or that have none.

use crate::common::presented::words;
use crate::common::programs::Program;
use crate::common::raag::{generator, name, spell};
use crate::measure::{knap_with, largest, median, rng, time};

/// Each presentation is by its relators, in which a capital is an inverse.
const GROUPS: [(&str, &str); 7] = [
    ("[3, 7]", "aa bb cc acac ababab bcbcbcbcbcbcbc"),
    (
        "[5, 3, 5]",
        "aa bb cc dd acac adad bdbd ababababab bcbcbc cdcdcdcdcd",
    ),
    ("one relator with torsion", "BabAABabAA"),
    ("C'(1/6)", "ABABCBBcABaab bCAcACBcBccbb"),
    ("a centraliser extension", "CBBBAAcaabbb"),
    ("a tower of two", "CBAbacABab DBCAdacb"),
    ("a free product", "ABabABab ccc"),
];
const QUERIES: [(&str, &str); 2] = [
    ("check", "check U = V"),
    ("solve", "solve U_1^x U_2^y = V_1^3 V_2^2"),
];

/// Two programs with the same rules, whose leaves are equal only by the relators.
pub fn growth() {
    for ((label, relators), (kind, query)) in GROUPS
        .into_iter()
        .flat_map(|group| QUERIES.map(|query| (group, query)))
    {
        let relators = words(relators);
        let rank = 1 + relators
            .iter()
            .flatten()
            .map(|&x| generator(x))
            .max()
            .unwrap();
        let declaration = format!(
            "group G = <{} | {}>",
            Vec::from_iter((0..rank).map(name)).join(", "),
            Vec::from_iter(relators.iter().map(|relator| spell(relator))).join(", ")
        );
        let [small, large] = [100, 1_000].map(|rules| {
            let runs = Vec::from_iter((0..3).map(|case| {
                let rng = &mut rng(case);
                let program = Program::new(rng, rank, rules);
                let twin = program.twin(rng, &relators);
                let script = format!(
                    "{declaration}\n{}{}{query}\n",
                    program.definitions("U"),
                    twin.definitions("V")
                );
                knap_with(
                    &format!("deep {kind} {} {rules} {case}", label.replace('/', "")),
                    &script,
                    &["--timeout=30"],
                )
            }));
            assert!(
                runs.iter()
                    .all(|run| run.answer["value"] != false && run.answer["status"] != "unsat")
            );
            let decided = runs.iter().filter(|run| run.is_decided()).count();
            (
                decided,
                median(runs.iter().map(|run| run.query)),
                largest(runs.iter().map(|run| run.megabytes)),
            )
        });
        let show = |(decided, seconds, memory)| {
            format!(
                "{decided}/3 decided, median {}, {memory:.0} MB",
                time(seconds)
            )
        };
        println!(
            "{kind} in {label}: 100 rules {}; 1,000 rules {}; exponents of growth {:.1} in time, {:.1} in memory",
            show(small),
            show(large),
            (large.1 / small.1).log10(),
            (large.2 / small.2).log10()
        );
    }
}
