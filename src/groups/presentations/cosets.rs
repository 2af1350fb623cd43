//! What coset enumeration answers: a table, an index, or that a word is trivial.

pub use super::todd_coxeter::Enumerated;

use super::table::Table;
use super::todd_coxeter::Enumeration;
use crate::budget::{Budget, Halting, Stop};
use crate::limits::{self, Limit};
use crate::words::{Generator, Letter, Word, rotated};

/// From how many cosets a word is traced in an unfinished table. Later ones have few edges.
const STARTS: u32 = 24;

/// What an enumeration of the elements had found when it was stopped. Each of its edges is true.
pub struct Explored<'a>(Enumeration<'a>);

impl Explored<'_> {
    /// True only if the word is trivial: it closes at one of the first cosets, which have been
    /// worked on longest.
    pub fn proves_trivial(&self, word: &[Letter]) -> Halting<bool> {
        self.0.closes(word, STARTS)
    }
}

/// True only if the word is trivial. The relators are laid down where its syllables end, which
/// reaches along powers too long for [`explore`].
pub fn pursue(
    generators: &[Generator],
    relators: &[Word],
    word: &Word,
    budget: &Budget,
) -> Halting<bool> {
    let mut enumeration = Enumeration::new(generators, 0, limits::COSETS, budget);
    let columns = enumeration.columns(relators)?;
    let path = enumeration.columns(std::slice::from_ref(word))?.concat();
    let (mut end, mut corners) = (0, vec![0]);
    for run in path.chunk_by(|a, b| a == b) {
        for &column in run {
            end = enumeration.define(end, column)?;
        }
        corners.push(end);
    }
    for relator in &columns {
        for start in (0..relator.len()).filter(|&i| i == 0 || relator[i] != relator[i - 1]) {
            for &corner in &corners {
                let alive = enumeration.survivor(corner);
                enumeration.scan(alive, &rotated(relator, start))?;
            }
        }
    }
    Ok(enumeration.survivor(end) == 0)
}

/// The regular action of a group, or else what is known of it at the limit.
pub fn explore<'a>(
    generators: &[Generator],
    relators: &[Word],
    limit: Limit,
    budget: &'a Budget,
) -> Halting<Result<Table, Explored<'a>>> {
    let mut enumeration = Enumeration::new(generators, 0, limit, budget);
    let columns = enumeration.columns(relators)?;
    match enumeration.run(&columns) {
        Err(Stop::Limit(_)) => Ok(Err(Explored(enumeration))),
        ended => ended.and_then(|()| Ok(Ok(enumeration.finish(generators, 0)?.table))),
    }
}

/// The cosets of the subgroup that the first `inner` generators generate.
pub fn enumerate(
    generators: &[Generator],
    inner: usize,
    relators: &[Word],
    limit: Limit,
    budget: &Budget,
) -> Halting<Enumerated> {
    let mut enumeration = Enumeration::new(generators, inner, limit, budget);
    let columns = enumeration.columns(relators)?;
    enumeration.run(&columns)?;
    enumeration.finish(generators, inner)
}

/// A search for the index of the subgroup that some words generate. It goes on where it was cut short.
pub fn index<'a>(
    generators: &[Generator],
    [relators, subgroup]: [&[Word]; 2],
    limit: Limit,
    budget: &'a Budget,
) -> Halting<impl FnMut() -> Halting<usize> + use<'a>> {
    let mut enumeration = Enumeration::new(generators, 0, limit, budget);
    let mut columns = enumeration.columns(relators)?;
    let mut loops = enumeration.columns(subgroup)?;
    enumeration.share_involutions(&mut columns, &mut loops);
    Ok(move || {
        while let Some(word) = loops.last() {
            enumeration.scan(0, word)?;
            loops.pop();
        }
        enumeration.run(&columns)?;
        Ok(enumeration.alive().count())
    })
}

/// The cosets of the subgroup that some words generate. The labels have `Generator(i)` for word `i`,
/// and the table has those too, before the others. Also gives the relators as the table has them.
pub fn of_subgroup(
    generators: &[Generator],
    [relators, subgroup]: [&[Word]; 2],
    budget: &Budget,
) -> Halting<(Enumerated, Vec<Word>)> {
    let inner = (0..subgroup.len() as u32).map(Generator);
    let mut all = Vec::new();
    for relator in relators {
        all.push(after(subgroup.len(), relator, budget)?);
    }
    for (g, word) in inner.clone().zip(subgroup) {
        all.push(after(subgroup.len(), word, budget)?.times(&Word::generator(g).inverse()));
    }
    let outer = generators
        .iter()
        .map(|g| Generator(g.0 + subgroup.len() as u32));
    let generators = Vec::from_iter(inner.chain(outer));
    Ok((
        enumerate(&generators, subgroup.len(), &all, limits::COSETS, budget)?,
        all,
    ))
}

/// A word as that table has it, after so many generators of the subgroup.
pub fn after(inner: usize, word: &Word, budget: &Budget) -> Halting<Word> {
    word.substitute(&|g| Word::generator(Generator(g.0 + inner as u32)), budget)
}
