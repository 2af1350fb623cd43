//! The trace of a straight-line program, at one product for each rule that is shared.

use hashbrown::HashMap;

use super::arithmetic::Traces;
use super::trace::Trace;
use crate::budget::Halting;
use crate::words::{Shape, Syllable, Word, push_reduced};

/// A subword of at most this many letters is written out. Longer stretches are cut into pieces of
/// this many syllables, since sorting commuting letters is quadratic.
const LONGEST_PIECE: usize = 512;

impl Traces<'_> {
    /// The reduced trace of a word. This solves the compressed word problem, which the paper's
    /// Theorem 15 calls on.
    pub fn evaluate(&mut self, word: &Word) -> Halting<Trace> {
        let is_leaf = |word: &Word| word.size() <= LONGEST_PIECE as u64;
        let subwords = word.subwords(
            |word| is_leaf(word) || self.values.contains_key(word),
            self.budget,
        )?;
        // A product that only one other product uses is merged into it, so a deep chain costs no
        // more than a flat list.
        let mut uses: HashMap<&Word, usize> = HashMap::new();
        for parent in &subwords {
            let weight = if matches!(parent.shape(), Shape::Power(..)) {
                2
            } else {
                1
            };
            for child in parent.children() {
                *uses.entry(child).or_default() += weight;
            }
        }
        for subword in subwords
            .into_iter()
            .filter(|subword| uses.get(subword) != Some(&1))
        {
            let value = self.flatten(subword)?;
            self.values.insert(subword.clone(), value);
        }
        self.flatten(word)
    }

    /// Every long subword that is shared, or is the base of a power, must have its value.
    fn flatten(&mut self, word: &Word) -> Halting<Trace> {
        let mut factors = Vec::new();
        let mut run = Vec::new();
        let mut open = vec![word];
        while let Some(word) = open.pop() {
            let factor = match (self.values.get(word), word.shape()) {
                (Some(known), _) => known.clone(),
                (None, Shape::Syllables(syllables)) => {
                    for &s in syllables {
                        push_reduced(&mut run, s);
                    }
                    continue;
                }
                _ if word.size() <= LONGEST_PIECE as u64 => {
                    for s in word.spell(self.budget)? {
                        push_reduced(&mut run, s);
                    }
                    continue;
                }
                (None, Shape::Product(parts)) => {
                    open.extend(parts.iter().rev());
                    continue;
                }
                (None, Shape::Power(base, n)) => {
                    let base = self.flatten(base)?;
                    self.power(&base, n)?
                }
            };
            self.flush(&mut run, &mut factors)?;
            factors.push(factor);
        }
        self.flush(&mut run, &mut factors)?;
        while factors.len() > 1 {
            let joined = factors.chunks(2).map(|pair| {
                if let [s, t] = pair {
                    self.product(s, t)
                } else {
                    Ok(pair[0].clone())
                }
            });
            factors = joined.collect::<Halting<_>>()?;
        }
        Ok(factors.pop().unwrap_or_else(|| self.one()))
    }

    fn flush(&mut self, run: &mut Vec<Syllable>, factors: &mut Vec<Trace>) -> Halting<()> {
        let most = if run.len() > LONGEST_PIECE && self.graph.is_edgeless() {
            usize::MAX
        } else {
            LONGEST_PIECE
        };
        let mut start = 0;
        let mut letters = 0;
        for (i, s) in run.iter().enumerate() {
            letters += s.length();
            if i - start == most || letters > Syllable::LARGEST as usize {
                factors.push(self.normalise(run[start..i].iter().copied())?);
                start = i;
                letters = s.length();
            }
        }
        if start < run.len() {
            factors.push(self.normalise(run[start..].iter().copied())?);
        }
        run.clear();
        Ok(())
    }
}
