//! Presenting a finitely generated subgroup, through the cover.
//!
//! The elements that return to the first sheet have finite index, and are Schreier's loops. Their
//! labels embed them in a graph group. Where those labels lie in a free or a free abelian group,
//! folding or Hermite's form finds all relations among the loops, and these present the whole
//! subgroup.

use indexmap::IndexMap;

use super::folding::Folded;
use crate::budget::{Budget, Halting};
use crate::groups::covers::covering::Covering;
use crate::groups::covers::sheet::{Move, Sheet};
use crate::groups::group::Group;
use crate::groups::normaliser::Normaliser;
use crate::integers::{Int, Vector};
use crate::limits;
use crate::words::{Alphabet, Generator, Letter, Syllable, Trace, Traces, Word};

/// How many elements are compared in the search for short relations. More find longer relations,
/// and slow every extension of a subgroup that cannot be presented.
const BALL: usize = 400;

/// A word, with its label from the first sheet.
#[derive(Clone)]
struct Labelled {
    word: Word,
    label: Word,
}

impl Labelled {
    fn times(&self, other: &Labelled) -> Labelled {
        Labelled {
            word: self.word.times(&other.word),
            label: self.label.times(&other.label),
        }
    }

    fn inverse(&self) -> Labelled {
        Labelled {
            word: self.word.inverse(),
            label: self.label.inverse(),
        }
    }
}

/// Visits one loop for each edge of the action on the sheets that is not in a spanning tree, while
/// the visitor asks for more. Gives the number of sheets reached, if it did so to the end.
fn each_loop(
    covering: &mut Covering,
    named: &[(Generator, Word)],
    visit: &mut dyn FnMut(&mut Covering, Labelled) -> Halting<bool>,
) -> Halting<Option<usize>> {
    let mut paths = IndexMap::from([(
        Sheet::FIRST,
        Labelled {
            word: Word::empty(),
            label: Word::empty(),
        },
    )]);
    let mut done = 0;
    while let Some((from, path)) = paths
        .get_index(done)
        .map(|(sheet, path)| (sheet.clone(), path.clone()))
    {
        for (g, image) in named {
            covering.budget().spend(100)?;
            let Move { to, label } = covering.read(&from, image)?;
            let longer = path.times(&Labelled {
                word: Word::generator(*g),
                label,
            });
            match paths.get(&to) {
                Some(known) => {
                    if !visit(covering, longer.times(&known.inverse()))? {
                        return Ok(None);
                    }
                }
                None => _ = paths.insert(to, longer),
            }
        }
        done += 1;
        limits::SHEETS.check(paths.len())?;
    }
    Ok(Some(paths.len()))
}

/// The number of elements of the subgroup on the named words; `None` is infinity. It is finite
/// exactly if every loop is trivial, and then it acts freely on the sheets.
pub fn size(parent: &Group, named: &[(Generator, Word)], budget: &Budget) -> Halting<Option<Int>> {
    let mut covering = parent.covering(budget);
    // Most infinite subgroups show it in a short word, long before their loops close.
    for (i, (_, u)) in named.iter().enumerate() {
        for word in named[..i]
            .iter()
            .map(|(_, v)| u.times(v))
            .chain([u.clone()])
        {
            if covering.order(&word)?.is_none() {
                return Ok(None);
            }
        }
    }
    let sheets = each_loop(&mut covering, named, &mut |covering, own| {
        Ok(covering.evaluate(&own.label)?.is_empty())
    })?;
    Ok(sheets.map(Int::from))
}

/// Relators that present the subgroup on the named words, if its loops' labels are free or abelian.
pub fn presentation(
    parent: &Group,
    named: &[(Generator, Word)],
    budget: &Budget,
) -> Halting<Option<Vec<Word>>> {
    let mut covering = parent.covering(budget);
    let mut loops = Vec::new();
    each_loop(&mut covering, named, &mut |_, own| {
        loops.push(own);
        Ok(true)
    })?;
    let shared = covering.traces(0)?;
    let traces = &mut *shared.borrow_mut();
    let labels = loops
        .iter()
        .map(|own| traces.evaluate(&own.label))
        .collect::<Halting<Vec<Trace>>>()?;
    let words: Vec<Word> = loops.into_iter().map(|own| own.word).collect();
    let mut used = Alphabet::default();
    for label in &labels {
        used.add(label.alphabet());
    }
    if traces.graph.components(&used).len() == used.count() {
        let letters: Vec<Generator> = used.iter().collect();
        let rows = labels
            .iter()
            .map(|label| exponents(label, &letters, traces))
            .collect::<Halting<_>>()?;
        return among_vectors(&words, rows, budget).map(Some);
    }
    if used.iter().any(|g| traces.graph.neighbours(g).meets(&used)) {
        return Ok(None);
    }
    let mut folded = Folded::new(budget);
    for (word, label) in words.iter().zip(&labels) {
        let letters: Vec<Letter> = traces
            .spell(label)?
            .into_iter()
            .flat_map(Syllable::letters)
            .collect();
        folded.add_loop(&letters, word)?;
    }
    Ok(Some(folded.relators))
}

fn exponents(label: &Trace, letters: &[Generator], traces: &mut Traces) -> Halting<Vector> {
    let mut row = vec![Int::ZERO; letters.len()];
    for (letter, count) in traces.letter_counts(label)? {
        row[letters.partition_point(|&g| g < letter.generator())] +=
            count * Int::from(letter.syllable().power);
    }
    Ok(row)
}

/// The relations among words that stand for vectors. Euclid's algorithm on each column is a
/// sequence of Nielsen moves, and leaves a basis, which commutes, and words for zero.
fn among_vectors(words: &[Word], rows: Vec<Vector>, budget: &Budget) -> Halting<Vec<Word>> {
    let columns = rows.first().map_or(0, Vec::len);
    let mut rest: Vec<(Vector, Word)> = rows.into_iter().zip(words.iter().cloned()).collect();
    let mut basis: Vec<Word> = Vec::new();
    for column in 0..columns {
        while let Some(least) = (0..rest.len())
            .filter(|&i| !rest[i].0[column].is_zero())
            .min_by_key(|&i| rest[i].0[column].abs())
        {
            let (pivot, word) = rest.remove(least);
            for (row, own) in rest.iter_mut().filter(|(row, _)| !row[column].is_zero()) {
                budget.spend(20 + columns)?;
                let k = -row[column].div_round(&pivot[column]);
                for (a, b) in row.iter_mut().zip(&pivot) {
                    *a += &k * b;
                }
                *own = own.times(&word.pow(&k));
            }
            if rest.iter().all(|(row, _)| row[column].is_zero()) {
                basis.push(word);
            } else {
                rest.push((pivot, word));
            }
        }
    }
    let commutators = basis
        .iter()
        .enumerate()
        .flat_map(|(i, u)| basis[..i].iter().map(|v| u.commutator(v)));
    Ok(rest
        .into_iter()
        .map(|(_, word)| word)
        .chain(commutators)
        .collect())
}

/// Some relators that hold among the named words: those between their shortest products.
pub fn short_relators(
    parent: &Group,
    named: &[(Generator, Word)],
    budget: &Budget,
) -> Halting<Vec<Word>> {
    let mut normaliser = Normaliser::new(budget);
    let mut ball = IndexMap::from([(Vec::new(), Word::empty())]);
    let mut relators = Vec::new();
    let mut done = 0;
    while ball.len() < BALL
        && let Some((element, word)) = ball.get_index(done).map(|(a, b)| (a.clone(), b.clone()))
    {
        for ((g, image), sign) in named.iter().flat_map(|own| [(own, 1), (own, -1)]) {
            let longer = [element.clone(), image.pow(&sign.into()).spell(budget)?].concat();
            let word = word.times(&Word::from_syllables([g.pow(sign)]));
            let first = ball
                .entry(parent.normal_form(&longer, &mut normaliser)?)
                .or_insert(word.clone());
            relators.push(word.times(&first.inverse()));
        }
        done += 1;
    }
    relators.retain(|relator| !relator.is_empty());
    Ok(relators)
}
