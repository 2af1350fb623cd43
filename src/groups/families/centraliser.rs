//! Centraliser extensions of a free group: `<F, t, ... | [t, u], ...>`. Their subgroups are fully
//! residually free.
//!
//! The circle that spells `u` is completed to an action of `F` on its positions. A sheet is a
//! permutation of the positions, and each edge between sheets is a letter. A stable letter stays on
//! its sheet. It has one letter for each circle `u u u ...`, which commutes with that circle's
//! edges. `docs/paper.md` has the proof.

use crate::groups::algorithms::britton::BrittonForm;
use crate::words::{letters_of, push_reduced};
use std::cell::RefCell;
use std::rc::Rc;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use indexmap::IndexSet;

use super::permutations::images::Images;
use super::tower::{Floor, tower_group};
use crate::budget::{Budget, Halting, Stop};
use crate::effort;
use crate::groups::core::abilities::{Decider, Elements};
use crate::groups::core::decomposition::Decomposition;
use crate::groups::core::group::Solver;
use crate::groups::covers::labels::{Address, Commutation, Labels};
use crate::groups::{
    Abilities, Construction, Fault, Group, Move, Moves, Normaliser, Presented, Sheet,
};
use crate::integers::Int;
use crate::limits;
use crate::words::{Generator, Letter, Syllable, Word, freely_reduced, inverse_of, word_of};

/// Sheets are numbered as they are met, and the limit on sheets keeps the numbers below this.
const NUMBERS: u64 = 1 << 32;

/// Stable letters that commute with each other, and with one cyclically reduced word.
pub struct Centralised {
    pub word: Vec<Letter>,
    pub stable: Vec<Generator>,
}

struct Centraliser {
    rank: usize,
    parts: Vec<Centralised>,
    /// For each stable letter, the number of its part.
    owners: HashMap<Generator, usize>,
    /// How each letter of the free group moves the positions.
    actions: HashMap<Letter, Images>,
    /// The same group, which reads deep programs without sheets, and has a splitting.
    tower: Option<Group>,
}

/// The generators are the free group's, and the stable letters.
pub(in crate::groups) fn centraliser_extension(
    generators: Vec<Generator>,
    parts: Vec<Centralised>,
    solver: Option<Solver>,
    budget: &Budget,
) -> Result<Group, Fault> {
    let floors = parts.iter().flat_map(|Centralised { word, stable }| {
        stable.iter().enumerate().map(|(i, &t)| {
            let earlier = stable[..i].iter().map(|s| vec![s.letter()]);
            Floor {
                stable: t,
                words: [word.clone()].into_iter().chain(earlier).collect(),
            }
        })
    });
    let tower = budget.look_for(effort::SHORT, || {
        match tower_group(&generators, &Vec::from_iter(floors), solver, budget) {
            Err(Fault::Stopped(stop)) => Err(stop),
            built => Ok(built.ok()),
        }
    })?;
    let owned = parts
        .iter()
        .enumerate()
        .flat_map(|(i, part)| part.stable.iter().map(move |&t| (t, i)));
    let owners: HashMap<Generator, usize> = owned.collect();
    let mut actions = HashMap::new();
    for &g in generators.iter().filter(|g| !owners.contains_key(*g)) {
        let action = completed_action(&parts, g);
        actions.insert(g.letter().inverse(), action.inverse());
        actions.insert(g.letter(), action);
    }
    Group::new(
        generators,
        Centraliser {
            rank: actions.len() / 2,
            parts,
            owners,
            actions,
            tower,
        },
    )
}

/// The generator's edges on the circles, with each path among them closed up.
fn completed_action(parts: &[Centralised], g: Generator) -> Images {
    let mut next: Vec<Option<usize>> = Vec::new();
    for Centralised { word, .. } in parts {
        let start = next.len();
        next.resize(start + word.len(), None);
        for (i, letter) in word.iter().enumerate().filter(|(_, x)| x.generator() == g) {
            let ends = [start + i, start + (i + 1) % word.len()];
            let from = usize::from(letter.is_inverse());
            next[ends[from]] = Some(ends[1 - from]);
        }
    }
    let reached: HashSet<usize> = next.iter().flatten().copied().collect();
    for first in (0..next.len()).filter(|position| !reached.contains(position)) {
        let last = std::iter::successors(Some(first), |&at| next[at])
            .last()
            .unwrap_or(first);
        next[last] = Some(first);
    }
    Images(next.into_iter().flatten().map(|to| to as u32).collect())
}

/// Writes a reduced word as `r u^n`, with `r` the least word in its coset. Gives `r` and `u^n`.
fn coset_split(mut word: Vec<Letter>, u: &[Letter]) -> [Vec<Letter>; 2] {
    let inverse = inverse_of(u);
    let mut carried = Vec::new();
    for step in [u, &inverse] {
        while word.ends_with(step) {
            word.truncate(word.len() - step.len());
            carried.extend(step);
        }
    }
    let shifted = |step: &[Letter]| {
        let representative = freely_reduced(word.iter().chain(step).copied());
        (representative.len(), representative, inverse_of(step))
    };
    let (_, representative, more) = shifted(&[]).min(shifted(u)).min(shifted(&inverse));
    [
        representative,
        freely_reduced(more.into_iter().chain(carried)),
    ]
}

impl Construction for Centraliser {
    fn description(&self) -> String {
        format!(
            "centraliser extension of the free group of rank {}",
            self.rank
        )
    }

    fn size(&self, _: &Budget) -> Halting<Option<Int>> {
        Ok(None)
    }

    /// The normal form of an amalgam over the cyclic groups, whose powers are carried to the right.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let mut form = BrittonForm::<Vec<Syllable>>::default();
        for &syllable in word {
            let Some(&part) = self.owners.get(&syllable.generator) else {
                normaliser.budget.spend(syllable.length())?;
                form.last.push(syllable);
                continue;
            };
            // A stable letter is a visit to the abelian vertex group of its part.
            let Centralised { word, stable } = &self.parts[part];
            let letters = freely_reduced(letters_of(&form.last));
            normaliser.budget.spend(20 + 2 * letters.len())?;
            let [before, carried] = coset_split(letters, word)
                .map(|letters| letters.into_iter().map(Letter::syllable).collect());
            form.cross(stable[0].letter(), [before, Vec::new()]);
            form.last.push(syllable);
            form.last.sort_by_key(|power| power.generator);
            let mut powers = Vec::new();
            form.last
                .iter()
                .for_each(|&power| push_reduced(&mut powers, power));
            form.cross(stable[0].letter().inverse(), [powers, carried]);
        }
        let factors = form.steps.into_iter().flat_map(|(factor, _)| factor);
        Word::from_syllables(factors.chain(form.last)).spell(normaliser.budget)
    }

    fn decomposition(&self) -> Option<Decomposition<Group>> {
        self.tower
            .as_ref()?
            .splitting()
            .cloned()
            .map(Decomposition::Splitting)
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        let elements = self.tower.is_some().then(|| self.clone() as _);
        let quotients = self
            .tower
            .as_ref()
            .and_then(|tower| tower.abilities().quotients.clone());
        let covered = Abilities::covered(self, NUMBERS.into(), |extension, address, _| {
            let positions = extension.parts.iter().map(|part| part.word.len()).sum();
            Ok(Circles {
                group: extension.clone(),
                address: address.clone(),
                sheets: IndexSet::from_iter([Images::identity(positions)]),
                meanings: Rc::default(),
                labels: HashMap::new(),
            })
        });
        Abilities {
            elements,
            quotients,
            ..covered.only_if(false, false)
        }
    }
}

impl Elements for Centraliser {
    /// Huge powers alone are quicker through the cover.
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let mut by_tower =
            (self.tower.as_ref().and_then(Group::elements)).map(|tower| tower.word_problem(budget));
        Box::new(move |word| match by_tower.as_mut() {
            Some(decide) if word.is_deep(budget)? => match decide(word) {
                Err(Stop::Limit(_)) => Ok(None),
                verdict => verdict,
            },
            _ => Ok(None),
        })
    }

    fn possible_order(&self, _: &Word, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(Int::ONE))
    }

    fn manner(&self) -> &'static str {
        "The group has no torsion, so only the identity has a finite order."
    }
}

impl Presented for Centraliser {
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        let mut relators = Vec::new();
        for Centralised { word, stable } in &self.parts {
            let mut commuting = vec![word_of(word)];
            for t in stable.iter().map(|&t| Word::generator(t)) {
                relators.extend(commuting.iter().map(|other| t.commutator(other)));
                commuting.push(t);
            }
        }
        Ok(relators)
    }
}

/// A generator's move from a sheet.
type SheetMove = (usize, Generator);

/// What a letter of the labels stands for.
enum Token {
    Edge(SheetMove),
    /// A stable letter on a circle, which is known by its part and its least sheet.
    Circle {
        name: [usize; 2],
        edges: HashSet<SheetMove>,
    },
}

#[derive(Default)]
struct Tokens(RefCell<Vec<Token>>);

impl Commutation for Tokens {
    fn commute(&self, a: usize, b: usize) -> bool {
        let pieces = self.0.borrow();
        match (&pieces[a], &pieces[b]) {
            (Token::Edge(edge), Token::Circle { edges, .. })
            | (Token::Circle { edges, .. }, Token::Edge(edge)) => edges.contains(edge),
            (Token::Circle { name, .. }, Token::Circle { name: other, .. }) => name == other,
            (Token::Edge(_), Token::Edge(_)) => false,
        }
    }
}

struct Circles {
    group: Rc<Centraliser>,
    address: Address,
    sheets: IndexSet<Images, DefaultHashBuilder>,
    meanings: Rc<Tokens>,
    labels: HashMap<SheetMove, Word>,
}

impl Circles {
    /// Where a letter leads, and the edge that it passes in either sense.
    fn cross(
        &mut self,
        from: usize,
        letter: Letter,
        budget: &Budget,
    ) -> Halting<(usize, SheetMove)> {
        let Some(action) = self.group.actions.get(&letter) else {
            return Ok((from, (from, letter.generator())));
        };
        let (to, _) = self
            .sheets
            .insert_full(self.sheets[from].times(action, budget)?);
        limits::SHEETS.check(to + 1)?;
        Ok((
            to,
            (
                if letter.is_inverse() { to } else { from },
                letter.generator(),
            ),
        ))
    }

    /// Makes the letter of an edge, or of a stable letter on all the sheets where its circle starts
    /// `u`.
    fn add_label(&mut self, (sheet, g): SheetMove, labels: &mut Labels) -> Halting<()> {
        let group = self.group.clone();
        let mut starts = vec![sheet];
        let mut piece = Token::Edge((sheet, g));
        if let Some(&part) = group.owners.get(&g) {
            let mut edges = HashSet::new();
            let mut at = sheet;
            while edges.is_empty() || at != sheet {
                for &letter in &group.parts[part].word {
                    let (to, edge) = self.cross(at, letter, labels.budget)?;
                    edges.insert(edge);
                    at = to;
                }
                starts.push(at);
            }
            piece = Token::Circle {
                name: [part, starts.iter().copied().fold(sheet, usize::min)],
                edges,
            };
        }
        let number = self.meanings.0.borrow().len();
        let letter = labels.fresh_by_rule(&self.address, self.meanings.clone(), number)?;
        self.meanings.0.borrow_mut().push(piece);
        self.labels
            .extend(starts.into_iter().map(|start| ((start, g), letter.clone())));
        Ok(())
    }
}

impl Moves for Circles {
    fn step(&mut self, sheet: &Sheet, letter: Letter, labels: &mut Labels) -> Halting<Move> {
        let (to, edge) = self.cross(sheet.index(), letter, labels.budget)?;
        if !self.labels.contains_key(&edge) {
            self.add_label(edge, labels)?;
        }
        Ok(Move {
            to: Sheet(to.into()),
            label: self.labels[&edge].pow(&letter.syllable().power.into()),
        })
    }

    fn anchor(&mut self, _: &Sheet) -> Word {
        Word::empty()
    }
}
