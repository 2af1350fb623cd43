//! Presentations that are read off: abelian groups and centraliser extensions.

use indexmap::IndexMap;

use super::model::{Modelled, cyclic_group, model_from};
use crate::budget::Budget;
use crate::groups::families::centraliser::Centralised;
use crate::groups::families::centraliser::centraliser_extension;
use crate::groups::families::graph_product::graph_product;
use crate::groups::presentations::presentation::{Presentation, commuting_pair};
use crate::groups::presentations::tietze::Simplified;
use crate::groups::{Role, Solver};
use crate::integers::Int;
use crate::words::{
    Alphabet, Generator, Graph, Letter, Word, cyclic_parts, inverse_of, rotated, rotation_to,
};

/// A stable letter `t` with `t^-1 from t = to`.
pub struct Conjugation {
    pub from: Vec<Letter>,
    pub to: Vec<Letter>,
}

/// The relator as a conjugation by this generator, if that occurs just once each way.
pub fn as_conjugation(relator: &[Letter], stable: Generator) -> Option<Conjugation> {
    let position = |word: &[Letter], letter: Letter| word.iter().position(|&x| x == letter);
    let word = rotated(relator, position(relator, stable.letter().inverse())?);
    let middle = position(&word, stable.letter())?;
    (word.iter().filter(|x| x.generator() == stable).count() == 2).then(|| Conjugation {
        from: word[1..middle].to_vec(),
        to: inverse_of(&word[middle + 1..]),
    })
}

impl Presentation {
    /// If each two generators have their commutator as a relator, the product of cyclic groups.
    pub(super) fn as_abelian(&self, budget: &Budget) -> Modelled {
        let rank = self.generators.len();
        if self
            .relators
            .iter()
            .filter_map(|relator| commuting_pair(relator))
            .count()
            < rank * rank.saturating_sub(1) / 2
        {
            return Ok(None);
        }
        let factors = self.abelianisation(budget)?;
        if let [g] = self.generators[..] {
            return model_from(cyclic_group(
                g,
                factors.first().map_or(&Int::ONE, |(_, order)| order),
            ));
        }
        let cyclic = factors
            .iter()
            .zip(0..)
            .map(|((_, order), i)| cyclic_group(Generator(i), order));
        let product = cyclic
            .collect::<Result<_, _>>()
            .and_then(|all| graph_product(all, Graph::complete(factors.len())));
        let Some(product) = model_from(product)? else {
            return Ok(None);
        };
        let positions = self.positions();
        let power = |i: u32, value: &Int, order: &Int| {
            Word::generator(Generator(i)).pow(&if order.is_zero() {
                value.clone()
            } else {
                value.modulo(order)
            })
        };
        let image = |g| {
            Word::product(
                factors
                    .iter()
                    .zip(0..)
                    .map(|((values, order), i)| power(i, &values[positions[&g]], order)),
            )
        };
        self.inside(product, Role::Whole, image, budget)
    }

    /// If each relator makes a stable letter commute with a word of a free group, or with another
    /// that has the same word.
    pub(super) fn as_centraliser_extension(
        &self,
        solver: Option<Solver>,
        budget: &Budget,
    ) -> Modelled {
        budget.spend(4 * self.length() * self.generators.len())?;
        let Some((stable, classes)) = self.stable_letters() else {
            return Ok(None);
        };
        let part = |class: &Alphabet| {
            Some(Centralised {
                word: stable.get(&class.iter().next()?)?[0].clone(),
                stable: class.iter().collect(),
            })
        };
        let built = centraliser_extension(
            self.generators.clone(),
            classes.iter().filter_map(part).collect(),
            solver,
            budget,
        );
        let Some(group) = model_from(built)? else {
            return Ok(None);
        };
        let image = |g: Generator| {
            (
                g,
                std::iter::once(g.letter())
                    .chain(
                        stable
                            .get(&g)
                            .into_iter()
                            .flat_map(|[_, shift]| shift.clone()),
                    )
                    .collect(),
            )
        };
        self.through(
            &Simplified {
                presentation: self.clone(),
                images: self.generators.iter().copied().map(image).collect(),
            },
            group,
            budget,
        )
    }

    /// The stable letters of a centraliser extension, and the classes of those that commute.
    fn stable_letters(&self) -> Option<(Stable, Vec<Alphabet>)> {
        let pairs = Vec::from_iter(
            self.relators
                .iter()
                .filter_map(|relator| commuting_pair(relator)),
        );
        let long = Vec::from_iter(
            self.relators
                .iter()
                .filter(|relator| commuting_pair(relator).is_none()),
        );
        let uses = |g: Generator| {
            let letters = long.iter().copied().flatten();
            letters.filter(|x| x.generator() == g).count()
        };
        let entry = |relator: &&Vec<Letter>| {
            let mut candidates = self.generators.iter().rev().filter(|&&t| uses(t) == 2);
            candidates.find_map(|&t| Some((t, centralised(relator, t)?)))
        };
        let mut stable: Stable = long.iter().map(entry).collect::<Option<_>>()?;
        let is_spare = |g| uses(g) == 0 && pairs.iter().flatten().filter(|&&h| h == g).count() == 1;
        let mut joined = Vec::new();
        for &[a, b] in &pairs {
            match [a, b].map(|g| stable.get(&g)) {
                [Some(first), Some(second)] if first == second && first[1].is_empty() => {
                    joined.push(vec![a.letter(), b.letter()])
                }
                [None, None] if is_spare(b) => _ = stable.insert(b, [vec![a.letter()], Vec::new()]),
                [None, None] if is_spare(a) => _ = stable.insert(a, [vec![b.letter()], Vec::new()]),
                _ => return None,
            }
        }
        let classes = self.classes(&joined, &[]);
        let edges = classes
            .iter()
            .map(|class| class.count() * (class.count() - 1) / 2);
        let are_cliques = edges.sum::<usize>() == joined.len();
        let mut centralised = stable.values().flat_map(|[word, _]| word);
        let is_over_free = centralised.all(|x| !stable.contains_key(&x.generator()));
        // Over one generator the centre is infinite, and that gives a smaller cover.
        let is_large = !long.is_empty() && self.generators.len() >= stable.len() + 2;
        (are_cliques && is_over_free && is_large).then_some((stable, classes))
    }
}

/// Each stable letter `t`, with its word `u` and a word `p` such that `t p^-1` commutes with `u`.
type Stable = IndexMap<Generator, [Vec<Letter>; 2]>;

/// Those two words, if the relator makes `t` conjugate a cyclically reduced word to a rotation of it.
fn centralised(relator: &[Letter], t: Generator) -> Option<[Vec<Letter>; 2]> {
    let Conjugation { from, to } = as_conjugation(relator, t)?;
    let turn = rotation_to(&from, &to).filter(|_| cyclic_parts(&from)[0].is_empty())?;
    Some([from.clone().min(inverse_of(&from)), from[..turn].to_vec()])
}
