//! Conjugacy in a graph group.
//!
//! Cyclically reduced traces are conjugate exactly if their connected parts are, and those exactly
//! if they repeat to the same endless heap. The occurrences of one generator cut that heap into
//! slices, which leaves a comparison of cyclic sequences.

use crate::budget::{Budget, Halting};
use crate::groups::algorithms::commutation;
use crate::limits;
use crate::words::{
    Alphabet, Generator, Graph, Letter, Trace, Traces, Word, letters_of, rotation_to, word_of,
};

/// A connected, cyclically reduced trace as a cycle of slices.
struct Sliced {
    /// It conjugates the trace to the product of the slices.
    way: Vec<Letter>,
    /// Each holds what lies below one occurrence of the generator and not below the one before, in
    /// normal form.
    slices: Vec<Vec<(Generator, i64)>>,
}

fn sliced(core: &[Letter], marker: Generator, graph: &Graph, budget: &Budget) -> Halting<Sliced> {
    let used: Alphabet = core.iter().map(|x| x.generator()).collect();
    let marks = core.iter().filter(|x| x.generator() == marker).count();
    // A letter lies below the marker within one copy for each generator, since the trace is
    // connected.
    let copies = used.count() + 2;
    limits::SPELLING.check(core.len() * copies / 4)?;
    let word = core.repeat(copies);
    let mut levels = vec![usize::MAX; word.len()];
    let mut next_level = vec![usize::MAX; graph.rank()];
    let mut marks_before = marks * copies;
    for (i, g) in word.iter().map(|x| x.generator()).enumerate().rev() {
        budget.spend(2 + used.count())?;
        marks_before -= usize::from(g == marker);
        let above = used
            .iter()
            .filter(|&h| !graph.neighbours(g).contains(h))
            .map(|h| next_level[h.index()])
            .min();
        levels[i] = if g == marker {
            marks_before
        } else {
            above.unwrap_or(usize::MAX)
        };
        next_level[g.index()] = levels[i];
    }
    let first = marks * (copies - 1);
    let mut way = Vec::new();
    let mut slices = vec![Vec::new(); marks];
    for (&letter, level) in word.iter().zip(levels) {
        match level.checked_sub(first) {
            None => way.push(letter),
            Some(slice) if slice < marks => {
                slices[slice].push((letter.generator(), i64::from(letter.syllable().power)))
            }
            Some(_) => {}
        }
    }
    let add = |_, power: &mut i64, more: i64| {
        *power += more;
        Ok(*power != 0)
    };
    let slices = slices
        .into_iter()
        .map(|slice| commutation::normal_form(graph, slice, add, budget));
    Ok(Sliced {
        way,
        slices: slices.collect::<Halting<_>>()?,
    })
}

/// A trace `g` with `g^-1 u g = v`, for two connected and cyclically reduced traces with the same
/// letters.
fn between_parts(parts: [&Trace; 2], traces: &mut Traces) -> Halting<Option<Trace>> {
    let inverse = traces.inverse(parts[0])?;
    if traces.product(&inverse, parts[1])?.is_empty() {
        return Ok(Some(traces.one()));
    }
    let marker = parts[0]
        .alphabet()
        .iter()
        .next()
        .expect("a part is not empty");
    let budget = traces.budget;
    let mut slice = |part: &Trace| {
        sliced(
            &letters_of(&traces.spell(part)?),
            marker,
            &traces.graph,
            budget,
        )
    };
    let [first, theirs] = [slice(parts[0])?, slice(parts[1])?];
    let Some(turn) = rotation_to(&first.slices, &theirs.slices) else {
        return Ok(None);
    };
    let passed = first.slices[..turn]
        .iter()
        .flatten()
        .map(|&(g, n)| Word::generator(g).pow(&n.into()));
    let mut conjugator = traces.evaluate(&Word::product([
        word_of(&first.way),
        Word::product(passed),
        word_of(&theirs.way).inverse(),
    ]))?;
    // Powers of `u` change nothing, and taking them off keeps the word short.
    for step in [parts[0].clone(), inverse] {
        while let Some(shorter) = Some(traces.product(&step, &conjugator)?)
            .filter(|shorter| shorter.length() < conjugator.length())
        {
            conjugator = shorter;
        }
    }
    Ok(Some(conjugator))
}

impl Traces<'_> {
    /// A trace `g` with `g^-1 u g = v`, if there is one. Cores that differ are written out.
    pub(in crate::groups) fn conjugator(&mut self, u: &Trace, v: &Trace) -> Halting<Option<Trace>> {
        let [first, theirs] = [self.cyclic_form(u)?, self.cyclic_form(v)?];
        if self.letter_counts(&first.core)? != self.letter_counts(&theirs.core)? {
            return Ok(None);
        }
        let mut conjugator = first.conjugator;
        for part in self.components(&first.core)? {
            let other = self.factor(&theirs.core, part.alphabet())?;
            let Some(step) = between_parts([&part, &other], self)? else {
                return Ok(None);
            };
            conjugator = self.product(&conjugator, &step)?;
        }
        let back = self.inverse(&theirs.conjugator)?;
        self.product(&conjugator, &back).map(Some)
    }
}
