//! A Coxeter group with its generators: the word problem, the shortlex normal form and orders.

use hashbrown::HashMap;

use super::diagram::Diagram;
use super::reflections::Reflections;
use super::roots::SmallRoots;
use super::types::CoxeterType;
use crate::budget::{Budget, Halting, Stop};
use crate::integers::{Int, Residues};
use crate::words::{
    Fingerprints, Generator, Letter, Rewriting, Rival, ScanState, ScanStep, Stride, Syllable, Word,
    WordDifferences,
};

/// Primes from here on serve wherever any prime would. A smaller one would mistake more elements of
/// infinite order for torsion, which costs time, and a larger one is slower to calculate with.
pub const LARGE_PRIMES: u64 = 1 << 26;
/// How many primes have to agree on an order before it is tried on the word itself.
const WITNESS_PRIMES: usize = 2;
/// Every prime power that divides the order of an element of E6, E7, E8, F4, H3 or H4 divides this.
const EXCEPTIONAL_EXPONENT: u32 = 8 * 9 * 5 * 7;

/// A diagram whose nodes are generators of the session.
pub struct CoxeterSystem {
    pub generators: Vec<Generator>,
    pub diagram: Diagram,
    pub roots: SmallRoots,
    nodes: HashMap<Generator, usize>,
}

/// Its letters are the nodes, and none is inverted.
impl Rewriting for CoxeterSystem {
    fn spell(&self, syllable: Syllable, word: &mut Vec<Letter>) {
        if syllable.power % 2 != 0 {
            word.push(Letter(self.node(syllable.generator) as u32));
        }
    }

    fn syllable(&self, letter: Letter) -> Syllable {
        self.generators[letter.0 as usize].pow(1)
    }

    fn inverse(&self, letter: Letter) -> Letter {
        letter
    }

    fn look(&self, letter: Letter) -> ScanState {
        ScanState(letter.0)
    }

    fn back(&self, state: ScanState, letter: Letter) -> ScanStep {
        self.roots.reflect(state, letter.0 as usize)
    }

    /// The reflection representation, modulo a large prime.
    fn fingerprints(&self, words: &[&[Letter]], budget: &Budget) -> Halting<Option<Fingerprints>> {
        if !(1..=Fingerprints::LARGEST_RANK).contains(&self.diagram.rank()) {
            return Ok(None);
        }
        let Some(reflections) = self.at_prime_from(Fingerprints::LEAST_PRIME, budget)? else {
            return Ok(None);
        };
        let ring = reflections.ring;
        let mut matrices = Vec::new();
        for word in words {
            let [mut forwards, mut backwards] = [ring.one(), ring.one()];
            for (first, last) in word.iter().zip(word.iter().rev()) {
                reflections.reflect(&mut forwards, first.0 as usize, budget)?;
                reflections.reflect(&mut backwards, last.0 as usize, budget)?;
            }
            matrices.push([forwards, backwards]);
        }
        Ok(Some(Fingerprints { ring, matrices }))
    }
}

/// A rival has left out a letter, or has put in an earlier one. It differs from the word by the
/// reflection in a small root, and wins when the word crosses that wall.
impl WordDifferences for CoxeterSystem {
    fn strides(
        &self,
        rival: Option<Rival>,
        letter: Letter,
        budget: &Budget,
    ) -> Halting<Vec<Stride>> {
        let stride = |root: u32, has_won: bool, written: Vec<Letter>| Stride {
            rival: Rival {
                difference: root as usize,
                ..Rival::default()
            },
            has_won,
            written,
        };
        let beside = |root: u32, written: Vec<Letter>| match self.back(ScanState(root), letter) {
            ScanStep::On(image) => Some(stride(image.0, false, written)),
            ScanStep::Hit => Some(stride(root, true, Vec::new())),
            ScanStep::Clear => None,
        };
        if let Some(rival) = rival {
            return Ok(Vec::from_iter(beside(
                rival.difference as u32,
                vec![letter],
            )));
        }
        budget.spend(5 * letter.0 as usize)?;
        let earlier = (0..letter.0).filter_map(|t| beside(t, vec![Letter(t), letter]));
        Ok(earlier
            .chain([stride(letter.0, false, Vec::new())])
            .collect())
    }

    fn letter_bound(&self) -> usize {
        self.diagram.rank()
    }

    fn longest_relator(&self) -> usize {
        2 * self.diagram.orders().into_iter().max().unwrap_or(1) as usize
    }
}

impl CoxeterSystem {
    /// The diagram must have a node for each generator.
    pub fn new(
        generators: Vec<Generator>,
        diagram: Diagram,
        budget: &Budget,
    ) -> Halting<CoxeterSystem> {
        let nodes = generators.iter().copied().zip(0..).collect();
        Ok(CoxeterSystem {
            roots: SmallRoots::new(&diagram, budget)?,
            generators,
            diagram,
            nodes,
        })
    }

    /// The standard parabolic subgroup on some nodes.
    pub fn parabolic(&self, kept: &[usize], budget: &Budget) -> Halting<CoxeterSystem> {
        CoxeterSystem::new(
            kept.iter().map(|&s| self.generators[s]).collect(),
            self.diagram.restricted(kept),
            budget,
        )
    }

    /// The node of a generator.
    pub fn node(&self, g: Generator) -> usize {
        self.nodes[&g]
    }

    /// The type of each direct factor, where it has one.
    pub fn types(&self) -> Vec<Option<CoxeterType>> {
        self.diagram
            .factors(Some(2))
            .iter()
            .map(|part| CoxeterType::of(&self.diagram.restricted(part)))
            .collect()
    }

    /// The number of elements; `None` is infinity.
    pub fn size(&self) -> Option<Int> {
        self.types()
            .into_iter()
            .try_fold(Int::ONE, |product, coxeter_type| {
                Some(product * coxeter_type?.size()?)
            })
    }

    /// The first of the shortest words for an element. A new letter changes that word by one
    /// letter: it deletes one, or goes in as the simple root that the letter's root becomes, as far left
    /// as that helps.
    pub fn shortlex(&self, syllables: &[Syllable], budget: &Budget) -> Halting<Vec<Syllable>> {
        let rank = self.generators.len() as u32;
        let mut word: Vec<u32> = Vec::new();
        for new in syllables
            .iter()
            .filter(|s| s.power % 2 != 0)
            .map(|s| self.node(s.generator) as u32)
        {
            let mut root = ScanState(new);
            let mut insertion = Some((word.len(), new));
            let mut at = word.len();
            while at > 0 {
                at -= 1;
                match self.roots.reflect(root, word[at] as usize) {
                    ScanStep::On(image) => root = image,
                    ScanStep::Clear => break,
                    ScanStep::Hit => {
                        insertion = None;
                        break;
                    }
                }
                if root.0 < rank.min(word[at]) {
                    insertion = Some((at, root.0));
                }
            }
            budget.spend(2 + (word.len() - at) / 4)?;
            match insertion {
                Some((position, letter)) => word.insert(position, letter),
                None => _ = word.remove(at),
            }
        }
        Ok(word
            .into_iter()
            .map(|node| self.syllable(Letter(node)))
            .collect())
    }

    /// The representation at the first prime from `least` on that has one, if that is within the
    /// limit.
    fn at_prime_from(&self, least: u64, budget: &Budget) -> Halting<Option<Reflections>> {
        match Reflections::at_primes(least, &self.diagram, budget).next() {
            Some(Err(Stop::Limit(_))) => Ok(None),
            found => found.transpose(),
        }
    }

    /// Whether the word's matrix modulo a large prime is the identity. If not, the word is not
    /// trivial.
    pub fn may_be_trivial(&self, word: &Word, budget: &Budget) -> Halting<bool> {
        let Some(reflections) = self.at_prime_from(LARGE_PRIMES, budget)? else {
            return Ok(true);
        };
        Ok(
            *reflections.evaluate(word, &|g| self.node(g), &mut HashMap::new(), budget)?
                == reflections.ring.one(),
        )
    }

    /// The only number that can be the word's order; `None` proves that its order is infinite.
    ///
    /// An element of finite order is conjugate into a finite parabolic subgroup, which bounds the
    /// prime powers in its order. Modulo an odd prime it keeps its order (Minkowski).
    pub fn order_modulo(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let mut agreed = None;
        for reflections in
            Reflections::at_primes(LARGE_PRIMES, &self.diagram, budget).take(WITNESS_PRIMES)
        {
            let reflections = reflections?;
            let matrix = reflections
                .evaluate(word, &|g| self.node(g), &mut HashMap::new(), budget)?
                .clone();
            let order = order_within(&reflections, &matrix, &self.torsion_primes(), budget)?;
            if order.is_none() || agreed.is_some_and(|earlier| Some(earlier) != order) {
                return Ok(None);
            }
            agreed = order;
        }
        Ok(agreed)
    }

    /// Each prime that can divide a finite order, with the highest exponent that it can have there.
    fn torsion_primes(&self) -> Vec<(u32, u32)> {
        let classical = 1..=2 * self.generators.len() as u32 + 2;
        let orders: Vec<u32> = classical
            .chain(self.diagram.orders())
            .chain([EXCEPTIONAL_EXPONENT])
            .collect();
        let largest_prime = self
            .diagram
            .orders()
            .into_iter()
            .chain([7, self.generators.len() as u32 + 1])
            .max();
        let exponent = |p: u32| {
            orders
                .iter()
                .map(|&n| {
                    (1..)
                        .take_while(|&e| u64::from(n).is_multiple_of(u64::from(p).pow(e)))
                        .count() as u32
                })
                .max()
                .unwrap_or(0)
        };
        let primes =
            (2..=largest_prime.unwrap_or(2)).filter(|&p| primal_check::miller_rabin(p.into()));
        primes
            .map(|p| (p, exponent(p)))
            .filter(|&(_, e)| e > 0)
            .collect()
    }
}

/// The order of a matrix, if it divides the product of these prime powers. They are halved to share
/// work.
fn order_within(
    reflections: &Reflections,
    matrix: &Residues,
    primes: &[(u32, u32)],
    budget: &Budget,
) -> Halting<Option<Int>> {
    if *matrix == reflections.ring.one() {
        return Ok(Some(Int::ONE));
    }
    let (first, second) = match *primes {
        [] | [(_, 0)] => return Ok(None),
        [(p, e)] => {
            let rest = order_within(
                reflections,
                &reflections.ring.power(matrix, &p.into(), budget)?,
                &[(p, e - 1)],
                budget,
            )?;
            return Ok(rest.map(|rest| rest * Int::from(p)));
        }
        _ => primes.split_at(primes.len() / 2),
    };
    let product = second
        .iter()
        .fold(Int::ONE, |product, &(p, e)| product * Int::from(p).pow(e));
    let Some(of_power) = order_within(
        reflections,
        &reflections.ring.power(matrix, &product, budget)?,
        first,
        budget,
    )?
    else {
        return Ok(None);
    };
    let rest = order_within(
        reflections,
        &reflections.ring.power(matrix, &of_power, budget)?,
        second,
        budget,
    )?;
    Ok(rest.map(|rest| rest * of_power))
}
