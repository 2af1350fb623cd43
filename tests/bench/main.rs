//! `cargo bench [-- SECTION...]` runs knap beside whichever peers are installed, on seeded
//! instances, and prints ratios. `docs/performance.md` explains the sections. `KNAP_SEED` picks
//! other instances, `KNAP_KEEP` names a folder to keep the scripts in, and `KNAP_PROGRAM` names
//! another build of knap to measure.

mod accelerators;
mod braids;
#[path = "../common/mod.rs"]
mod common;
mod compressed;
mod coxeter;
mod deep;
mod formulas;
mod integers;
mod manifolds;
mod measure;
mod middle;
mod powers;
mod presentations;
mod proofs;
mod reach;
mod solvable;
mod splittings;
mod words;

const SECTIONS: &[(&str, fn())] = &[
    ("powers", powers::growth),
    ("middle", middle::compare),
    ("small", powers::small),
    ("warning", powers::warning),
    ("alternating", powers::alternating),
    ("frobenius", integers::frobenius),
    ("market", integers::market_split),
    ("hilbert", integers::hilbert),
    ("formulas", formulas::all),
    ("words", words::word_problem),
    ("slp", compressed::programs),
    ("long-bases", compressed::long_bases),
    ("groups", powers::large_groups),
    ("coxeter", coxeter::all),
    ("deep", deep::growth),
    ("recognition", presentations::recognition),
    ("presented", presentations::beside),
    ("unrecognised", presentations::unrecognised),
    ("index", presentations::index),
    ("reach", reach::many_powers),
    ("images", reach::images),
    ("torsion", reach::torsion),
    ("manifolds", manifolds::all),
    ("braids", braids::words),
    ("sieve", braids::sieve),
    ("splittings", splittings::all),
    ("solvable", solvable::all),
    ("proofs", proofs::costs),
    ("accelerators", accelerators::savings),
    ("start-up", reach::start_up),
    ("input", words::input),
];

fn main() {
    let wanted: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    if let Some(unknown) = wanted
        .iter()
        .find(|wanted| SECTIONS.iter().all(|(name, _)| name != wanted))
    {
        eprintln!(
            "no section {unknown}; there are {}",
            Vec::from_iter(SECTIONS.iter().map(|(name, _)| *name)).join(", ")
        );
        std::process::exit(2);
    }
    for (name, section) in SECTIONS
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name))
    {
        println!("\n== {name}");
        section();
    }
}
