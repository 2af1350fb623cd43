//! HNN extensions over finite associated subgroups: the paper's Theorem 22.
//!
//! The cover has the base's sheets, and a bridge for the stable letter. `docs/paper.md` proves that
//! it is one.

use crate::groups::algorithms::britton::BrittonForm;
use crate::groups::core::sheets::has_uncounted_sheets;
use crate::groups::core::sheets::on_parts;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::algorithms::matching::Matching;
use crate::groups::algorithms::word_search::search_for_conjugator;
use crate::groups::core::decomposition::Decomposition;
use crate::groups::core::group::Splitting;
use crate::groups::core::sheets::sheet_bound;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::covers::bridge::Bridge;
use crate::groups::quotients::parts;
use crate::groups::splittings::edge::over_finite;
use crate::groups::{
    Abilities, Construction, Fault, Group, Labels, Move, Moves, Normaliser, Presented, Sheet,
    generators_of,
};
use crate::integers::Int;
use crate::words::{Generator, Letter, Syllable, Word, push_reduced};

struct Hnn {
    base: Group,
    stable: Generator,
    matching: Matching,
    splitting: Rc<Splitting>,
    /// A word of the base that conjugates as the stable letter does, if one was looked for and
    /// found.
    imitated: Option<Word>,
}

/// `t^-1 u t = v` for each pair `[u, v]`.
pub fn hnn_extension(
    base: Group,
    stable: Generator,
    pairs: Vec<[Word; 2]>,
    budget: &Budget,
) -> Result<Group, Fault> {
    let generators = generators_of(std::slice::from_ref(&base), &[stable])?;
    let matching = Matching::new([&base, &base], pairs, budget)?;
    // With sheets beyond counting, a stable letter that moves them at random would give endless
    // orbits.
    let imitated = if !has_uncounted_sheets(&base) {
        None
    } else {
        budget
            .attempt(effort::SHORT, || {
                let [from, to] = [0, 1].map(|side| {
                    Vec::from_iter(matching.pairs.iter().map(|pair| pair[side].clone()))
                });
                let mut word_problem = WordProblem::new(&base, budget);
                search_for_conjugator(&base, [&from, &to], budget)?.find(|g| {
                    let mut quotients = from
                        .iter()
                        .zip(&to)
                        .map(|(u, v)| u.conjugate(g).times(&v.inverse()));
                    quotients.try_fold(true, |all, quotient| {
                        Ok(all && word_problem.is_trivial(&quotient)?)
                    })
                })
            })?
            .flatten()
    };
    Group::new(
        generators,
        Hnn {
            splitting: over_finite(
                std::slice::from_ref(&base),
                Some(stable),
                matching.elements.clone(),
            ),
            base,
            stable,
            matching,
            imitated,
        },
    )
}

impl Construction for Hnn {
    fn description(&self) -> String {
        format!(
            "HNN extension over associated subgroups of order {}",
            self.matching.order()
        )
    }

    fn parts(&self) -> &[Group] {
        std::slice::from_ref(&self.base)
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(None)
    }

    /// Britton's lemma (the paper's Lemma 20), with the least coset representative before each
    /// stable letter.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let mut form = BrittonForm::<Vec<Syllable>>::default();
        for &syllable in word {
            if syllable.generator != self.stable {
                form.last.push(syllable);
                continue;
            }
            for t in syllable.letters() {
                let side = usize::from(t.is_inverse());
                form.cross(
                    t,
                    self.matching
                        .split(&self.base, side, &form.last, normaliser)?,
                );
            }
        }
        let mut normal = Vec::new();
        let prefix = form
            .steps
            .into_iter()
            .flat_map(|(representative, t)| representative.into_iter().chain([t.syllable()]));
        for s in prefix.chain(self.base.normal_form(&form.last, normaliser)?) {
            push_reduced(&mut normal, s);
        }
        Ok(normal)
    }

    fn decomposition(&self) -> Option<Decomposition<Group>> {
        Some(Decomposition::Splitting(self.splitting.clone()))
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let sheets = sheet_bound(&self.base).clone();
        let elements = self.matching.elements.clone();
        let quotients = parts::of_hnn(&self.base, self.stable, elements, self.stable_relators());
        let covered = Abilities::covered(self.clone(), sheets, |hnn, address, labels| {
            let (stable, imitated) = (Word::generator(hnn.stable), hnn.imitated.clone());
            let bridge = Bridge::new(hnn.parts(), stable, imitated, address, labels)?;
            Ok(Looped {
                bridge,
                hnn: hnn.clone(),
            })
        });
        on_parts(covered, self.parts(), self.splitting.clone(), quotients)
    }
}

impl Hnn {
    fn stable_relators(&self) -> Vec<Word> {
        let stable = Word::generator(self.stable);
        let pairs = self.matching.pairs.iter();
        pairs
            .map(|[u, v]| u.conjugate(&stable).times(&v.inverse()))
            .collect()
    }
}

impl Presented for Hnn {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        Ok(self.stable_relators())
    }
}

struct Looped {
    hnn: Rc<Hnn>,
    bridge: Bridge,
}

impl Moves for Looped {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        if letter.generator() == self.hnn.stable {
            self.bridge.cross(
                usize::from(letter.is_inverse()),
                sheet,
                &self.hnn.matching.pairs,
                labels,
            )
        } else {
            self.bridge.sides[0].step(sheet, letter, labels)
        }
    }

    fn anchor(&mut self, sheet: &Sheet) -> Word {
        self.bridge.sides[0].anchor(sheet)
    }
}
