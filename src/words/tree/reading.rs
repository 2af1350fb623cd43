//! From words to reduced paths and their axes, and back.

use std::rc::Rc;

use super::path::{
    Core, Reading, TreeAxis, TreeStep, has_edge, inverse_path, path_length, path_prefix, power_of,
    side_after, syllable_of,
};
use super::reduction::Tree;
use super::splitting::{EdgeKind, Side};
use crate::budget::Halting;
use crate::integers::Int;
use crate::words::alphabet::Syllable;
use crate::words::cyclic::root_of;
use crate::words::depth::MOST_COPIES;
use crate::words::word::{Shape, Word};
use crate::{effort, limits};

impl Tree<'_> {
    /// The reduced path of a word. It starts and ends on side 0.
    pub fn path(&mut self, word: &Word) -> Halting<Rc<[TreeStep]>> {
        if self.readings.contains_key(word) {
            return self.known_path(word);
        }
        let is_known = |rule: &Word| self.readings.contains_key(rule);
        let rules = word.subwords(is_known, self.budget)?;
        // The paths of all rules are kept, so they share the limit. A plain word has the whole limit.
        let limit = match word.is_compressed(self.budget)? {
            true => limits::PATH,
            false => limits::SPELLING,
        };
        let mut steps = 0;
        for rule in rules {
            let reading = self.read(rule)?;
            if let Reading::Path(path) = &reading {
                steps += path.len();
                limit.check(steps)?;
            }
            self.readings.insert(rule.clone(), reading);
        }
        self.known_path(word)
    }

    /// The reading of a rule, from those of the words that it uses.
    fn read(&mut self, rule: &Word) -> Halting<Reading> {
        let side_of = |child: &Word| match self.readings[child] {
            Reading::Within(side) => Some(side),
            Reading::Path(_) => None,
        };
        let mut sides = match rule.shape() {
            Shape::Syllables(syllables) => syllables.iter().map(|&s| self.side_of(s)).collect(),
            _ => Vec::from_iter(rule.children().iter().map(side_of)),
        };
        sides.dedup();
        match sides[..] {
            [] => return Ok(Reading::Within(0)),
            [Some(side)] => return Ok(Reading::Within(side)),
            _ => {}
        }
        let mut path = Vec::new();
        match rule.shape() {
            Shape::Syllables(syllables) => {
                let runs = syllables.chunk_by(|&a, &b| self.side_of(a) == self.side_of(b));
                for run in Vec::from_iter(runs) {
                    let steps = match self.side_of(run[0]) {
                        Some(side) => self.visit(side, &Word::from_syllables(run.to_vec()))?,
                        None => {
                            let stable = self.period(vec![TreeStep::Edge(0)])?;
                            power_of(&stable, &run[0].power.into())
                        }
                    };
                    self.extend(&mut path, &steps)?;
                }
            }
            Shape::Product(parts) => {
                for part in parts {
                    let steps = self.known_path(part)?;
                    self.extend(&mut path, &steps)?;
                    limits::SPELLING.check(path.len())?;
                }
            }
            Shape::Power(base, n) if self.is_written_out(base, n) => {
                let mut steps = self.known_path(base)?;
                if n.is_negative() {
                    steps = inverse_path(&steps).into();
                }
                path = self.product(&vec![&*steps; n.abs().to_size()])?;
            }
            Shape::Power(base, n) => {
                let axis = self.axis(base)?;
                let core = match &axis.core {
                    Core::Elliptic(_, word) => vec![TreeStep::Syllable(word.pow(n))],
                    Core::Hyperbolic(period, copies) => power_of(period, &(copies * n)),
                };
                path = self.product(&[&axis.way, &core, &inverse_path(&axis.way)])?;
            }
        }
        Ok(Reading::Path(path.into()))
    }

    /// Whether a power is read copy by copy. Periods then lie inside others only where the word is huge.
    fn is_written_out(&self, base: &Word, exponent: &Int) -> bool {
        let copies = exponent.abs().to_size();
        let is_short = base.size().saturating_mul(copies as u64) <= effort::SPELLED_LETTERS;
        copies == 1 || (copies <= MOST_COPIES && is_short)
    }

    /// The path of a word that has been read.
    fn known_path(&mut self, word: &Word) -> Halting<Rc<[TreeStep]>> {
        match self.readings[word].clone() {
            Reading::Within(side) => self.visit(side, word).map(Rc::from),
            Reading::Path(path) => Ok(path),
        }
    }

    /// The vertex group of a syllable, unless it is a power of the stable letter.
    fn side_of(&self, syllable: Syllable) -> Option<Side> {
        match &self.edge.kind {
            EdgeKind::Hnn(stable) => (syllable.generator != *stable).then_some(0),
            EdgeKind::Amalgam { first, .. } => {
                Some(usize::from(!first.contains(syllable.generator)))
            }
        }
    }

    /// The reduced path of an element of a vertex group.
    fn visit(&mut self, side: Side, word: &Word) -> Halting<Vec<TreeStep>> {
        let syllable = TreeStep::Syllable(word.clone());
        match side {
            0 => self.product(&[&[syllable]]),
            _ => self.product(&[&[TreeStep::Edge(0), syllable, TreeStep::Edge(1)]]),
        }
    }

    /// The word of a path that starts on this side.
    pub fn word(&self, path: &[TreeStep], mut side: Side) -> Halting<Word> {
        let mut factors = Vec::new();
        for step in path {
            self.budget.spend(10)?;
            factors.push(match (step, &self.edge.kind) {
                (TreeStep::Power(period, count), _) => self.word(&period.steps, side)?.pow(count),
                (TreeStep::Edge(from), EdgeKind::Hnn(stable)) => {
                    Word::from_syllables([stable.pow([1, -1][*from])])
                }
                (TreeStep::Edge(_), _) => Word::empty(),
                (TreeStep::Syllable(word), EdgeKind::Amalgam { auxiliary, .. })
                    if side == 1 && !auxiliary.is_empty() =>
                {
                    let image = |g| {
                        auxiliary
                            .get(&g)
                            .cloned()
                            .unwrap_or_else(|| Word::generator(g))
                    };
                    word.substitute(&image, self.budget)?
                }
                (TreeStep::Syllable(word), _) => word.clone(),
            });
            side = step.last_edge().map_or(side, |from| 1 - from);
        }
        Ok(Word::product(factors))
    }

    /// The word problem.
    pub fn is_trivial(&mut self, word: &Word) -> Halting<bool> {
        let path = self.path(word)?;
        self.is_identity(&path, 0)
    }

    /// A word as a conjugate of a syllable, or of a power of a period.
    pub fn axis(&mut self, word: &Word) -> Halting<Rc<TreeAxis>> {
        if let Some(known) = self.axes.get(word) {
            return Ok(known.clone());
        }
        let path = self.path(word)?;
        let mut way = self.way_to_axis(&path)?;
        let core = self.conjugate(&path, &way)?;
        let core = match core.iter().any(has_edge) {
            true => self.translation(core, &mut way)?,
            false => Core::Elliptic(side_after(&way), syllable_of(&core)),
        };
        let axis = Rc::new(TreeAxis { way, core });
        Ok(self.axes.entry(word.clone()).or_insert(axis).clone())
    }

    /// The start of a reduced closed path, up to the nearest vertex that it moves least.
    ///
    /// If that vertex is at a distance `d` and is moved by `l`, the path has `l + 2 d` edges, and its
    /// square `2 l + 2 d`. If `l` is 0, the square may have fewer.
    pub fn way_to_axis(&mut self, path: &[TreeStep]) -> Halting<Vec<TreeStep>> {
        let length = path_length(path);
        let translation = (path_length(&self.product(&[path, path])?) - &length).max(Int::ZERO);
        let distance = (length - translation).div_floor(&2.into());
        Ok(match distance.is_zero() {
            true => Vec::new(),
            false => path_prefix(path, &distance),
        })
    }

    /// A cyclically reduced path as copies of a period. One that is a power of a period inside it
    /// takes that one, after a longer way.
    fn translation(&mut self, core: Vec<TreeStep>, way: &mut Vec<TreeStep>) -> Halting<Core> {
        let inner = core.iter().enumerate().find_map(|(at, step)| match step {
            TreeStep::Power(period, _) => Some((at, period)),
            _ => None,
        });
        let length = path_length(&core);
        if let Some((at, period)) = inner.filter(|(_, period)| period.length.divides(&length)) {
            let copies = length.div_floor(&period.length);
            let rest = self.product(&[&power_of(period, &-&copies), &core[at..], &core[..at]])?;
            if self.is_identity(&rest, period.first.edge)? {
                *way = self.product(&[way, &core[..at]])?;
                return Ok(Core::Hyperbolic(period.clone(), copies));
            }
        }
        let core = self.interned_path(&core)?;
        let root = root_of(&core).to_vec();
        let copies = core.len() / root.len();
        Ok(Core::Hyperbolic(self.period(root)?, copies.into()))
    }
}
