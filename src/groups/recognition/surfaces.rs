//! Closed surfaces, from any relator in which each generator occurs twice.
//!
//! The surface group of rank `k` has index 4 in the reflection group of the right-angled polygon
//! with `k + 2` sides. Nielsen moves bring both its relators to the usual form, which gives the
//! isomorphism.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::model::{Modelled, model_from};
use crate::budget::{Budget, Halting};
use crate::groups::Role;
use crate::groups::core::word_problem::shortened_program;
use crate::groups::families::cyclic::finite_cyclic_group;
use crate::groups::families::graph_product::graph_product;
use crate::groups::presentations::presentation::{Presentation, substituted};
use crate::groups::presentations::tietze::Simplified;
use crate::words::{Generator, Graph, Letter, inverse_of, letters_of, word_of};

/// A relator under Nielsen moves. Its first letters are squares, or else commutators.
struct Quadratic<'a> {
    word: Vec<Letter>,
    finished: usize,
    /// The first generators in the current ones.
    there: BTreeMap<Generator, Vec<Letter>>,
    /// The current generators in the first ones.
    back: BTreeMap<Generator, Vec<Letter>>,
    budget: &'a Budget,
}

impl<'a> Quadratic<'a> {
    /// The usual form, if the presentation has one relator that glues a polygon with one vertex.
    fn standard(presentation: &Presentation, budget: &'a Budget) -> Halting<Option<Quadratic<'a>>> {
        let [relator] = &presentation.relators[..] else {
            return Ok(None);
        };
        let identity: BTreeMap<_, _> = presentation
            .generators
            .iter()
            .map(|&g| (g, vec![g.letter()]))
            .collect();
        let mut quadratic = Quadratic {
            word: relator.clone(),
            finished: 0,
            there: identity.clone(),
            back: identity,
            budget,
        };
        while quadratic.finished < relator.len() {
            budget.spend(relator.len().pow(2) / 4)?;
            let occurs_twice = |g: &Generator| {
                quadratic
                    .word
                    .iter()
                    .filter(|x| x.generator() == *g)
                    .count()
                    == 2
            };
            if quadratic.word.len() != 2 * presentation.generators.len()
                || !presentation.generators.iter().all(occurs_twice)
                || !quadratic.advance()?
            {
                return Ok(None);
            }
        }
        Ok((quadratic.word.len() == relator.len()).then_some(quadratic))
    }

    /// Puts `before x after` for `x`.
    fn replace(&mut self, before: &[Letter], x: Letter, after: &[Letter]) -> Halting<()> {
        let upright = |word: Vec<Letter>| {
            if x.is_inverse() {
                inverse_of(&word)
            } else {
                word
            }
        };
        let image = BTreeMap::from([(x.generator(), upright([before, &[x], after].concat()))]);
        for word in self.there.values_mut().chain([&mut self.word]) {
            *word = substituted(word, &image, self.budget)?;
        }
        let undone = upright([inverse_of(before), vec![x], inverse_of(after)].concat());
        self.back.insert(
            x.generator(),
            substituted(&undone, &self.back, self.budget)?,
        );
        Ok(())
    }

    fn position(&self, x: Letter) -> usize {
        self.word
            .iter()
            .position(|&y| y == x)
            .unwrap_or(self.word.len())
    }

    /// The letters between the first `x` and the last `y`, which are none if those are out of
    /// order.
    fn between(&self, x: Letter, y: Letter) -> Vec<Letter> {
        let end = self.word.iter().rposition(|&z| z == y).unwrap_or(0);
        self.word
            .get(self.position(x) + 1..end)
            .unwrap_or_default()
            .to_vec()
    }

    /// Conjugates the letters of a block past all that is unfinished before it.
    fn finish(&mut self, block: &[Letter]) -> Halting<bool> {
        let before = self
            .word
            .get(self.finished..self.position(block[0]))
            .unwrap_or_default()
            .to_vec();
        for &x in &block[..block.len() / 2] {
            self.replace(&inverse_of(&before), x, &before)?;
        }
        self.finished += block.len();
        Ok(self.word.get(self.finished - block.len()..self.finished) == Some(block))
    }

    fn cross_cap(&mut self, x: Letter) -> Halting<bool> {
        self.replace(&[], x, &inverse_of(&self.between(x, x)))?;
        self.finish(&[x, x])
    }

    /// Finishes one more block. It fails only if the polygon has several vertices.
    fn advance(&mut self) -> Halting<bool> {
        let rest = &self.word[self.finished..];
        if let Some(&x) = rest
            .iter()
            .find(|&x| rest.iter().filter(|&y| y == x).count() == 2)
        {
            return self.cross_cap(x);
        }
        let x = rest[0];
        let inside = self.between(x, x.inverse());
        let Some(&y) = inside.iter().find(|y| !inside.contains(&y.inverse())) else {
            return Ok(false);
        };
        if self.finished > 0 && !self.is_orientable() {
            // A handle beside a cross-cap is three cross-caps.
            self.finished -= 2;
            self.replace(&[], self.word[self.finished], &[x.inverse()])?;
            return self.cross_cap(x.inverse());
        }
        self.replace(&[], x, &inverse_of(&self.between(x, y)))?;
        self.replace(&[], y, &inverse_of(&self.between(y, x.inverse())))?;
        self.replace(&self.between(x.inverse(), y.inverse()), x, &[])?;
        self.finish(&[x, y, x.inverse(), y.inverse()])
    }

    fn is_orientable(&self) -> bool {
        self.word[0] != self.word[1]
    }
}

impl Presentation {
    /// If it is the group of a closed hyperbolic surface, by one relator.
    pub(super) fn as_surface(&self, budget: &Budget) -> Modelled {
        let rank = self.generators.len();
        if rank < 3 || self.length() != 2 * rank {
            return Ok(None);
        }
        let Some(standard) = Quadratic::standard(self, budget)? else {
            return Ok(None);
        };
        let is_orientable = standard.is_orientable();
        let sides = rank + 2;
        let generators: Vec<Generator> = (0..sides as u32).map(Generator).collect();
        let corners = || (0..sides).map(|i| (i, (i + 1) % sides));
        let squares = generators.iter().map(|g| vec![g.letter(); 2]);
        let relators = squares.chain(
            corners().map(|(s, t)| [generators[s].letter(), generators[t].letter()].repeat(2)),
        );
        let polygon = Presentation::new(generators.clone(), relators, budget)?;

        // Neighbouring sides get different elements of the four-group. With only two of them, the
        // kernel keeps orientation.
        let colour = |side: usize| {
            if !is_orientable && side == sides - 1 {
                3
            } else {
                1 + side % 2
            }
        };
        let maps = [0, 1].map(|bit| ((0..sides).map(|side| colour(side) >> bit & 1).collect(), 2));
        let Some(table) = polygon.kernel(&maps, budget)? else {
            return Ok(None);
        };
        let mut kernel = Simplified::new(polygon.of_subgroup(&table, budget)?);
        while kernel.eliminate(usize::MAX, budget)? {}
        let theirs = Quadratic::standard(&kernel.presentation, budget)?;
        let Some(theirs) = theirs.filter(|theirs| {
            theirs.word.len() == standard.word.len() && theirs.is_orientable() == is_orientable
        }) else {
            return Ok(None);
        };

        let involutions = generators
            .iter()
            .map(|&g| finite_cyclic_group(g, &2.into()))
            .collect::<Result<_, _>>();
        let Some(parent) = model_from(
            involutions.and_then(|all| graph_product(all, Graph::new(sides, corners()))),
        )?
        else {
            return Ok(None);
        };
        let matched = |(x, &y): (&Letter, &Letter)| {
            (
                x.generator(),
                vec![if x.is_inverse() { y.inverse() } else { y }],
            )
        };
        let renaming = standard
            .word
            .iter()
            .zip(&theirs.word)
            .map(matched)
            .collect();
        let chords = table.chords().zip(0..).map(|(chord, i)| {
            Ok((
                Generator(i),
                letters_of(&table.around(chord).spell(budget)?),
            ))
        });
        let chords = chords.collect::<Halting<_>>()?;
        let mut images = HashMap::new();
        for (&g, word) in &standard.there {
            let image = [&renaming, &theirs.back, &chords]
                .into_iter()
                .try_fold(word.clone(), |word, map| substituted(&word, map, budget))?;
            images.insert(
                g,
                shortened_program(&parent, &word_of(&image), &mut HashMap::new(), budget)?,
            );
        }
        self.inside(
            parent,
            Role::Surface {
                rank,
                is_orientable,
            },
            |g| images[&g].clone(),
            budget,
        )
    }
}
