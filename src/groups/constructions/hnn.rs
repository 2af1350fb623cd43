//! HNN extensions over finite associated subgroups: the paper's Theorem 22.
//!
//! The cover has the base's sheets, and a bridge for the stable letter. `docs/paper.md` proves that
//! it is one.

use std::rc::Rc;

use super::matching::Matching;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::covers::bridge::Bridge;
use crate::groups::{
    Abilities, Construction, Fault, Group, Kind, Labels, Move, Moves, Normaliser, Presented, Sheet,
    generators_of,
};
use crate::integers::Int;
use crate::words::{Generator, Letter, Syllable, Word, push_reduced};

struct Hnn {
    base: Group,
    stable: Generator,
    matching: Matching,
    /// A word of the base that conjugates as the stable letter does, if one was looked for and
    /// found.
    imitated: Option<Word>,
}

impl Group {
    /// `t^-1 u t = v` for each pair `[u, v]`.
    pub fn hnn(
        base: Group,
        stable: Generator,
        pairs: Vec<[Word; 2]>,
        budget: &Budget,
    ) -> Result<Group, Fault> {
        let generators = generators_of(std::slice::from_ref(&base), &[stable])?;
        let matching = Matching::new([&base, &base], pairs, budget)?;
        // With sheets beyond counting, a stable letter that moves them at random would give endless
        // orbits.
        let imitated = if base.counted_sheets().is_some() {
            None
        } else {
            budget
                .attempt(effort::SHORT, || {
                    base.simultaneous_conjugator(&matching.pairs, budget)
                })?
                .flatten()
        };
        Group::new(
            generators,
            Hnn {
                base,
                stable,
                matching,
                imitated,
            },
        )
    }
}

impl Construction for Hnn {
    fn kind(&self) -> Kind {
        Kind::Hnn {
            order: self.matching.order(),
        }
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
        let mut done: Vec<(Vec<Syllable>, Letter)> = Vec::new();
        let mut last: Vec<Syllable> = Vec::new();
        for &syllable in word {
            if syllable.generator != self.stable {
                last.push(syllable);
                continue;
            }
            for t in syllable.letters() {
                let [representative, carried] = self.matching.split(
                    &self.base,
                    usize::from(t.is_inverse()),
                    &last,
                    normaliser,
                )?;
                last = match done
                    .pop_if(|(_, before)| representative.is_empty() && *before == t.inverse())
                {
                    Some((earlier, _)) => [earlier, carried].concat(),
                    None => {
                        done.push((representative, t));
                        carried
                    }
                };
            }
        }
        let mut normal = Vec::new();
        let prefix = done
            .into_iter()
            .flat_map(|(representative, t)| representative.into_iter().chain([t.syllable()]));
        for s in prefix.chain(self.base.normal_form(&last, normaliser)?) {
            push_reduced(&mut normal, s);
        }
        Ok(normal)
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let sheets = self.base.sheets().clone();
        Abilities::covered(self, sheets, |own, address, labels| {
            let (stable, imitated) = (Word::generator(own.stable), own.imitated.clone());
            let bridge = Bridge::new(own.parts(), stable, imitated, address, labels)?;
            Ok(Looped {
                bridge,
                hnn: own.clone(),
            })
        })
    }
}

impl Presented for Hnn {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        let stable = Word::generator(self.stable);
        Ok(self
            .matching
            .pairs
            .iter()
            .map(|[u, v]| u.conjugate(&stable).times(&v.inverse()))
            .collect())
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
