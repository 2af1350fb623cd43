//! The checker of proof files, which `docs/proofs.md` describes. It uses no other part of knap, and never
//! chooses a step.
//!
//! A file has a `statement`, a `cover` and `steps`. The cover is a homomorphism, with labels that are
//! `traces`, or lie in a group with a `rewriting`. Each step replaces the current `case` by some that hold all its solutions: by arithmetic on
//! `forms`, by identities on its `word`, by `saturation`, or by `concrete` products.
//! The `meter` keeps the limits, and
//! `names` and `objects` refuse what could be read in two ways. `main.rs` is the
//! program `knap-check`, and `wording` prints the statement for it.

pub mod case;
pub mod concrete;
pub mod cover;
pub mod forms;
pub mod meter;
pub mod names;
pub mod objects;
pub mod rewriting;
pub mod saturation;
pub mod statement;
pub mod steps;
pub mod traces;
pub mod word;

use case::Case;
use cover::{Cover, Table};
use meter::{Meter, require};
use objects::Object;
use statement::Statement;
use steps::{Context, Step};

/// The most bytes in a file.
pub const LARGEST_FILE: usize = 200_000_000;
/// The most that the open cases may weigh together.
const HEAVIEST_OPEN: usize = 30_000_000;

fn read<'a, T: serde::Deserialize<'a>>(
    line: Option<(&'a [u8], usize)>,
    what: &str,
) -> Result<T, String> {
    let (text, number) = line.ok_or_else(|| format!("the file ends before its {what}"))?;
    serde_json::from_slice(text).map_err(|error| format!("line {number} is no {what}: {error}"))
}

/// The statement of a file, if the file proves it. `watch` hears of all work, and may stop it.
pub fn check(file: &[u8], watch: &dyn Fn(usize) -> bool) -> Result<Statement, String> {
    require(
        file.len() <= LARGEST_FILE,
        "the file has more than 200,000,000 bytes",
    )?;
    let meter = Meter::for_file(file.len(), watch);
    let file = file.strip_prefix("\u{feff}".as_bytes()).unwrap_or(file);
    let lines = file.split(|&byte| byte == b'\n').zip(1..);
    let mut lines = lines.filter(|(text, _)| !text.trim_ascii().is_empty());

    let Object::<Statement>(statement) = read(lines.next(), "statement")?;
    statement
        .validate()
        .map_err(|why| format!("in the statement, {why}"))?;
    let Object::<Table>(table) = read(lines.next(), "cover")?;
    let cover =
        Cover::new(&table, &statement, &meter).map_err(|why| format!("in the cover, {why}"))?;
    let context = Context {
        statement: &statement,
        cover: &cover,
        meter: &meter,
    };

    // Each open case comes with the weight of it and of those below it.
    let mut open = Vec::from_iter(Case::whole(&statement, &meter)?.map(|case| (case, 0)));
    while let Some((case, _)) = open.pop() {
        let line = lines.next();
        let step: Step = read(line, "step")?;
        let (text, number) = line.unwrap_or_default();
        let is_bare = matches!(step, Step::Read | Step::Counts | Step::Reduced);
        require(
            is_bare == text.trim_ascii().starts_with(b"\""),
            "a step without arguments is a string",
        )?;
        let cases = context
            .apply(&step, case)
            .map_err(|why| format!("on line {number}, {why}"))?;
        for case in cases.into_iter().rev() {
            let weight = case.weight() + open.last().map_or(0, |(_, below)| *below);
            require(weight <= HEAVIEST_OPEN, "too many cases are open at once")?;
            open.push((case, weight));
        }
    }
    match lines.next() {
        Some((_, number)) => Err(format!("line {number} follows the end of the proof")),
        None => Ok(statement),
    }
}
