//! Wreath products `A wr B`, of an abelian group by a free abelian one, and free metabelian groups,
//! which lie in `Z^r wr Z^r` by Magnus's embedding. Neither is finitely presented.

use std::collections::BTreeMap;
use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::groups::core::abilities::{Abilities, Decider, Elements, Presented};
use crate::groups::core::character::{Character, Sums};
use crate::groups::core::relators::is_presented;
use crate::groups::core::word_problem::WordProblem;
use crate::groups::presentations::abelianisation::characters_of;
use crate::groups::quotients::recipe::{Recipe, seeded};
use crate::groups::{Construction, Fault, Group, Normaliser, generators_of};
use crate::integers::{Int, Matrix, Vector, unit};
use crate::limits;
use crate::words::{
    Generator, LampElement, LampValues, Lamps, Letter, QuotientName, Quotients, Reduction,
    Syllable, Word, inverted, letter_count, letters_of, shifted,
};

struct WreathProduct {
    generators: Vec<Generator>,
    lamps: Rc<Lamps>,
    /// `A` and `B`, or none for a free metabelian group.
    parts: Vec<Group>,
}

/// The restricted wreath product. The generators of the first group are the lamps at the origin.
pub fn wreath_product(parts: [Group; 2], budget: &Budget) -> Result<Group, Fault> {
    let generators = generators_of(&parts, &[])?;
    let mut characters = Vec::new();
    for (side, part) in parts.iter().enumerate() {
        let found = abelian_characters(part, budget)?
            .filter(|all| side == 0 || all.iter().all(|character| character.modulus.is_zero()));
        characters.push(found.ok_or(Fault::NotAbelian { side })?);
    }
    limits::LAMP_RANK.check(characters[0].len().max(characters[1].len()))?;
    let element = |&g: &Generator| {
        let [values, shift] = [0, 1].map(|side| {
            Vec::from_iter(
                characters[side]
                    .iter()
                    .map(|character| character.value(&[(g, Int::ONE)])),
            )
        });
        let reduced = values
            .iter()
            .zip(characters[0].iter())
            .map(|(value, character)| match character.modulus.is_zero() {
                true => value.clone(),
                false => value.modulo(&character.modulus),
            });
        (g, at_origin(reduced, &shift))
    };
    let orders = characters[0]
        .iter()
        .map(|character| character.modulus.clone())
        .collect();
    on_lamps(
        generators.clone(),
        generators.iter().map(element).collect(),
        orders,
        parts.into(),
    )
}

/// The free metabelian group. A word lights the edges that it passes in Z^r.
pub fn free_metabelian_group(generators: Vec<Generator>) -> Result<Group, Fault> {
    let rank = generators.len();
    limits::LAMP_RANK.check(rank)?;
    let elements = generators
        .iter()
        .zip(0..)
        .map(|(&g, i)| (g, at_origin(unit(rank, i), &unit(rank, i))));
    on_lamps(
        generators.clone(),
        elements.collect(),
        vec![Int::ZERO; rank],
        Vec::new(),
    )
}

/// The characters of a group, if it is seen to be abelian and they tell its elements apart.
fn abelian_characters(group: &Group, budget: &Budget) -> Halting<Option<Rc<[Character]>>> {
    let words = group.generator_words();
    let commutators = words
        .iter()
        .enumerate()
        .flat_map(|(i, u)| words[..i].iter().map(|v| u.commutator(v)));
    let is_abelian = group.is_abelian()
        || (WordProblem::new(group, budget).are_trivial(commutators)?
            && is_presented(group, budget)?);
    is_abelian.then(|| characters_of(group, budget)).transpose()
}

/// An element with a value for each kind of lamp at the origin. Unless there is just one coordinate, positions
/// start with a height that few of them share, since the search orders them by their first.
fn at_origin(values: impl IntoIterator<Item = Int>, shift: &[Int]) -> LampElement {
    let height = shift
        .iter()
        .zip(0..)
        .map(|(step, i)| step * Int::from(1 + 3 * i * (i + 1) / 2))
        .sum();
    let shift = Vec::from_iter(
        (shift.len() != 1)
            .then_some(height)
            .into_iter()
            .chain(shift.iter().cloned()),
    );
    let lamp = |(value, kind): (Int, usize)| {
        (
            [vec![Int::ZERO; shift.len()], vec![kind.into()]].concat(),
            value,
        )
    };
    LampElement::new(Vec::from_iter(values.into_iter().zip(0..).map(lamp)), shift)
}

fn on_lamps(
    generators: Vec<Generator>,
    elements: hashbrown::HashMap<Generator, LampElement>,
    orders: Vec<Int>,
    parts: Vec<Group>,
) -> Result<Group, Fault> {
    let lamps = Rc::new(Lamps {
        rank: generators.first().map_or(1, |g| elements[g].shift.len()),
        generators: elements,
        values: LampValues::Orders(orders),
    });
    Group::new(
        generators.clone(),
        WreathProduct {
            generators,
            lamps,
            parts,
        },
    )
}

impl WreathProduct {
    /// Visits the lamps that are lit, in order, and goes on to the cursor.
    fn tour(
        &self,
        [lit, moving]: [&Group; 2],
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let (mut cursor, mut way) = (vec![Int::ZERO; self.lamps.rank], Vec::new());
        let mut lamps = BTreeMap::<Vector, [Vec<Syllable>; 2]>::new();
        for &syllable in word {
            normaliser.budget.spend(20 + way.len())?;
            if moving.alphabet().contains(syllable.generator) {
                let step = self.lamps.generators[&syllable.generator]
                    .shift
                    .iter()
                    .map(|x| x * Int::from(syllable.power));
                cursor = shifted(&cursor, &Vec::from_iter(step));
                way = moving.normal_form(&[way, vec![syllable]].concat(), normaliser)?;
            } else {
                lamps
                    .entry(cursor.clone())
                    .or_insert_with(|| [way.clone(), Vec::new()])[1]
                    .push(syllable);
            }
        }
        let (mut tour, mut at) = (Vec::new(), Vec::new());
        let mut stops = Vec::new();
        for [way, lamp] in lamps.into_values() {
            let lamp = lit.normal_form(&lamp, normaliser)?;
            stops.extend((!lamp.is_empty()).then_some([way, lamp]));
        }
        for [way, lamp] in stops.into_iter().chain([[way, Vec::new()]]) {
            tour.extend(moving.normal_form(
                &Vec::from_iter(inverted(&at).chain(way.iter().copied())),
                normaliser,
            )?);
            tour.extend(lamp);
            at = way;
        }
        Ok(tour)
    }

    /// A word with the same flow on the edges of Z^r: a path to its end, and then loops from their least points.
    fn along_flow(&self, word: &[Syllable], budget: &Budget) -> Halting<Vec<Syllable>> {
        let moved = |point: &[i64], x: Letter| {
            let step = |(at, g): (&i64, &Generator)| {
                at + i64::from(x.syllable().power) * i64::from(*g == x.generator())
            };
            Vec::from_iter(point.iter().zip(&self.generators).map(step))
        };
        let origin = vec![0; self.generators.len()];
        limits::LAMPS.check(letter_count(word))?;
        // How often each edge is left to pass, in the direction in which that is positive.
        let (mut flow, mut end) = (BTreeMap::<(Vec<i64>, Letter), usize>::new(), origin.clone());
        let take = |flow: &mut BTreeMap<_, usize>, edge: (Vec<i64>, Letter)| {
            let left = flow.remove(&edge)?;
            flow.extend((left > 1).then_some((edge, left - 1)));
            Some(())
        };
        for x in letters_of(word) {
            budget.spend(60)?;
            let next = moved(&end, x);
            if take(&mut flow, (next.clone(), x.inverse())).is_none() {
                *flow.entry((end, x)).or_default() += 1;
            }
            end = next;
        }
        let (mut letters, mut at) = (Vec::new(), origin);
        loop {
            while let Some(edge) = flow
                .range((at.clone(), Letter(0))..)
                .next()
                .map(|(edge, _)| edge.clone())
                .filter(|edge| edge.0 == at)
            {
                budget.spend(60)?;
                letters.push(edge.1.syllable());
                at = moved(&at, edge.1);
                take(&mut flow, edge);
            }
            let Some((start, _)) = flow.keys().next().cloned() else {
                letters.extend(inverted(&self.straight(&end, &at)));
                return Word::from_syllables(letters).spell(budget);
            };
            letters.extend(inverted(&self.straight(&end, &at)).chain(self.straight(&end, &start)));
            at = start;
        }
    }

    /// The way between two points of Z^r, one coordinate after another.
    fn straight(&self, from: &[i64], to: &[i64]) -> Vec<Syllable> {
        let steps = self.generators.iter().zip(from.iter().zip(to));
        steps
            .filter(|(_, (from, to))| from != to)
            .map(|(g, (from, to))| g.pow((to - from) as i32))
            .collect()
    }

    /// Affine maps of the line: each coordinate stretches by a seeded unit, and each kind of lamp of infinite order translates.
    fn quotients(&self) -> Option<Recipe> {
        let lamps = self.lamps.clone();
        let is_infinite = |lamp: &Vector| lamps.order_of(lamp).is_zero();
        lamps
            .generators
            .values()
            .any(|element| element.numerator.keys().any(is_infinite))
            .then_some(())?;
        let generators = self.generators.clone();
        Some(Recipe::new(
            &self.generators,
            1,
            move |name: QuotientName, budget| {
                let draw = |keys| {
                    Int::from(seeded(
                        QuotientName {
                            modulus: 1 << 20,
                            ..name
                        },
                        keys,
                    ))
                };
                let stretch = |i: usize| {
                    (0..)
                        .map(|attempt| draw([attempt, i as u32]))
                        .find(|n| !Int::from(name.prime).divides(n))
                };
                let mut pairs = Vec::new();
                for &g in &generators {
                    let LampElement {
                        numerator, shift, ..
                    } = &lamps.generators[&g];
                    let infinite = numerator
                        .iter()
                        .filter(|(lamp, _)| lamps.order_of(lamp).is_zero());
                    let translation = infinite
                        .map(|(lamp, value)| {
                            value * draw([u32::MAX, lamp[lamps.rank].to_size() as u32])
                        })
                        .sum();
                    let affine = |stretch, translation| {
                        Matrix::new(
                            vec![vec![stretch, translation], vec![Int::ZERO, Int::ONE]],
                            Int::ONE,
                        )
                    };
                    let mut matrix = affine(Int::ONE, translation);
                    for (i, step) in shift.iter().enumerate().skip(usize::from(shift.len() > 1)) {
                        matrix = matrix.times(
                            &affine(stretch(i).expect("most are units"), Int::ZERO)
                                .pow(step, budget)?,
                            budget,
                        )?;
                    }
                    pairs.push((g, [matrix.clone(), matrix.pow(&-Int::ONE, budget)?]));
                }
                Ok(Reduction::new(&pairs, name.modulus))
            },
        ))
    }
}

impl Construction for WreathProduct {
    fn description(&self) -> String {
        match self.parts.is_empty() {
            true => format!("free metabelian group of rank {}", self.generators.len()),
            false => "wreath product".into(),
        }
    }

    fn parts(&self) -> &[Group] {
        &self.parts
    }

    fn size(&self, budget: &Budget) -> Halting<Option<Int>> {
        match self.parts.first() {
            _ if self.lamps.generators.values().any(LampElement::moves) => Ok(None),
            Some(lit) => lit.size(budget),
            None => Ok(Some(Int::ONE)),
        }
    }

    /// It depends only on the element. People keep their word if that is shorter.
    fn normal_form(
        &self,
        word: &[Syllable],
        normaliser: &mut Normaliser,
    ) -> Halting<Vec<Syllable>> {
        let normal = match &self.parts[..] {
            [lit, moving] => self.tour([lit, moving], word, normaliser)?,
            _ => self.along_flow(word, normaliser.budget)?,
        };
        let is_longer = normaliser.for_people && letter_count(&normal) > letter_count(word);
        Ok(if is_longer { word.to_vec() } else { normal })
    }

    fn abilities(self: Rc<Self>) -> Abilities {
        Abilities {
            lamps: Some(self.lamps.clone()),
            has_unique_normal_forms: self.parts.iter().all(Group::has_unique_normal_forms),
            quotients: self
                .quotients()
                .map(|recipe| Rc::new(recipe) as Rc<dyn Quotients>),
            elements: Some(self.clone()),
            presentation: Some(self),
            ..Abilities::default()
        }
    }
}

impl Presented for WreathProduct {
    /// The first few: lamps commute with their neighbours.
    fn relators(&self, _: &Budget) -> Halting<Vec<Word>> {
        let words = Vec::from_iter(self.generators.iter().map(|&g| Word::generator(g)));
        let (lamps, steps) = match &self.parts[..] {
            [lit, moving] => (lit.generator_words(), moving.generator_words()),
            _ => (
                words
                    .windows(2)
                    .map(|pair| pair[0].commutator(&pair[1]))
                    .collect(),
                words,
            ),
        };
        let pairs = lamps
            .iter()
            .flat_map(|lamp| steps.iter().map(move |step| (lamp, step)));
        Ok(pairs
            .map(|(lamp, step)| lamp.commutator(&lamp.conjugate(step)))
            .collect())
    }

    fn relator_sums(&self, _: &Budget) -> Halting<Vec<Sums>> {
        Ok(Vec::new())
    }

    fn has_all_relators(&self, _: &Budget) -> Halting<bool> {
        Ok(false)
    }
}

impl Elements for WreathProduct {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        Box::new(move |word| {
            let element = self.lamps.element(word, budget)?;
            Ok(Some(!element.moves() && element.numerator.is_empty()))
        })
    }

    /// The denominators are no zero divisors, so the numerator has the order of the lamps.
    fn possible_order(&self, word: &Word, budget: &Budget) -> Halting<Option<Int>> {
        let element = self.lamps.element(word, budget)?;
        let order = element
            .numerator
            .iter()
            .fold(Int::ONE, |all, (lamp, value)| {
                let order = self.lamps.order_of(lamp);
                all.lcm(&order.div_floor(&order.gcd(value)))
            });
        Ok(Some(order).filter(|order| !order.is_zero() && !element.moves()))
    }

    fn manner(&self) -> &'static str {
        "A word lights some lamps and moves a cursor. A huge power is a geometric series, and is kept as a \
        fraction. Only an element that leaves the cursor where it was can have finite order."
    }
}
