//! Each cover against its construction's normal form, over randomly nested constructions.

use fastrand::Rng;
use knap::inside::groups::amalgamated_product;
use knap::inside::groups::coxeter_group;
use knap::inside::groups::finite_cyclic_group;
use knap::inside::groups::finite_extension;
use knap::inside::groups::finite_group;
use knap::inside::groups::generated_subgroup;
use knap::inside::groups::graph_product;
use knap::inside::groups::hnn_extension;
use knap::inside::groups::is_presented;
use knap::inside::groups::permutation_group;
use knap::inside::groups::reduced_word;
use knap::inside::groups::relators_of;
use knap::inside::groups::right_angled_artin_group;
use knap::inside::groups::sheet_bound;
use knap::inside::groups::{Diagram, Group, Normaliser, WordProblem, characters_of};
use knap::inside::integers::Int;
use knap::inside::words::{Generator, Graph, Spelling, Word};
use knap::inside::{Budget, limits};

struct Builder<'a> {
    rng: Rng,
    names: u32,
    budget: &'a Budget,
}

impl Builder<'_> {
    fn name(&mut self) -> Generator {
        self.names += 1;
        Generator(self.names)
    }

    fn graph(&mut self, rank: usize) -> Graph {
        Graph::new(
            rank,
            (0..rank)
                .flat_map(|a| (0..a).map(move |b| (a, b)))
                .filter(|_| self.rng.bool())
                .collect::<Vec<_>>(),
        )
    }

    fn word(&mut self, group: &Group, length: usize) -> Word {
        let letter = |_| {
            group.generators()[self.rng.usize(..group.generators().len())]
                .pow([1, -1, 1, 2][self.rng.usize(..4)])
        };
        Word::from_syllables((0..length).map(letter))
    }

    /// Two elements of the same finite order, which is above 1 if a few tries find that.
    fn torsion_pair(&mut self, groups: [&Group; 2]) -> Vec<[Word; 2]> {
        for _ in 0..40 {
            let pair = groups.map(|group| {
                let length = self.rng.usize(1..3);
                self.word(group, length).conjugate(&self.word(group, 1))
            });
            let orders = [0, 1].map(|side| {
                WordProblem::new(groups[side], self.budget)
                    .order(&pair[side])
                    .unwrap()
            });
            if let [Some(m), Some(n)] = orders
                && !m.gcd(&n).is_one()
            {
                return vec![[
                    pair[0].pow(&m.div_floor(&m.gcd(&n))),
                    pair[1].pow(&n.div_floor(&m.gcd(&n))),
                ]];
            }
        }
        Vec::new()
    }

    fn group(&mut self, depth: usize) -> Group {
        let budget = self.budget;
        let built = match if depth == 0 {
            self.rng.u8(0..5)
        } else {
            self.rng.u8(5..11)
        } {
            0 => {
                let rank = self.rng.usize(1..=3);
                right_angled_artin_group((0..rank).map(|_| self.name()).collect(), self.graph(rank))
            }
            1 | 2 => finite_cyclic_group(self.name(), &self.rng.i32(2..=4).into()),
            3 => {
                let cycle = |points: &[i32]| {
                    (0..points.len())
                        .map(|i| (points[i].into(), points[(i + 1) % points.len()].into()))
                        .collect()
                };
                permutation_group(
                    vec![
                        (self.name(), cycle(&[1, 2, 3])),
                        (self.name(), cycle(&[1, 2])),
                    ],
                    budget,
                )
            }
            4 => {
                let bonds = [[3, 7], [4, 4], [3, 5], [3, 0]][self.rng.usize(..4)];
                let mut diagram = Diagram::new(3).unwrap();
                for (s, order) in bonds.into_iter().enumerate() {
                    diagram.join(s, s + 1, (order > 0).then_some(order));
                }
                coxeter_group((0..3).map(|_| self.name()).collect(), diagram, budget)
            }
            5 => {
                let rank = self.rng.usize(2..=3);
                graph_product(
                    (0..rank)
                        .map(|i| self.group(if i == 0 { depth - 1 } else { 0 }))
                        .collect(),
                    self.graph(rank),
                )
            }
            6 => {
                let base = self.group(depth - 1);
                let pairs = self.torsion_pair([&base, &base]);
                hnn_extension(base, self.name(), pairs, budget)
            }
            7 | 8 => {
                let groups = [self.group(depth - 1), self.group(depth / 2)];
                let pairs = self.torsion_pair(groups.each_ref());
                amalgamated_product(groups, pairs, budget)
            }
            9 => return self.extension(depth),
            _ => {
                let parent = self.group(depth - 1);
                let named = (0..2)
                    .map(|_| (self.name(), self.word(&parent, 2)))
                    .collect();
                generated_subgroup(parent, named)
            }
        };
        built.unwrap_or_else(|_| panic!("a sound declaration was refused"))
    }

    /// The base times a cyclic group, in which the new generator is the central one times a word.
    fn extension(&mut self, depth: usize) -> Group {
        let base = self.group(depth - 1);
        if !is_presented(&base, self.budget).unwrap() {
            return base;
        }
        let s = self.name();
        let central = Word::generator(s).times(&self.word(&base, 2));
        let mut relators = vec![central.pow(&self.rng.i32(2..=3).into())];
        relators.extend(
            base.generators()
                .iter()
                .map(|&g| central.commutator(&Word::generator(g))),
        );
        finite_extension(base, &[s], relators, limits::COSETS, self.budget)
            .unwrap_or_else(|_| panic!("the base embeds"))
    }
}

#[test]
fn covers_agree_with_normal_forms() {
    let budget = &Budget::default();
    let mut verdicts = [0, 0];
    for seed in 0..400 {
        let mut builder = Builder {
            rng: Rng::with_seed(seed),
            names: 0,
            budget,
        };
        let group = builder.group(1 + seed as usize % 3);
        let relators = relators_of(&group, budget).unwrap();
        let mut normaliser = Normaliser::new(budget);
        let mut normal = |word: &Word| {
            group
                .normal_form(&word.spell(budget).unwrap(), &mut normaliser)
                .unwrap()
        };
        for _ in 0..12 {
            let [u, v] = [4, 2].map(|length| builder.word(&group, length));
            let relator = builder
                .rng
                .choice(&relators)
                .cloned()
                .unwrap_or_else(Word::empty);
            assert_eq!(
                normal(&u.times(&v)),
                normal(&Word::product([u.clone(), relator.clone(), v.clone()])),
                "{seed}"
            );
            let rewritten = Word::from_syllables(normal(&u)).times(&u.inverse());
            for word in [
                rewritten,
                relator.conjugate(&u),
                u.commutator(&v),
                v.pow(&12.into()),
                v,
            ] {
                let trivial = normal(&word).is_empty();
                assert_eq!(
                    WordProblem::new(&group, budget)
                        .is_trivial_in_cover(&word)
                        .unwrap(),
                    trivial,
                    "{seed}"
                );
                let sums = word.exponent_sums(budget).unwrap();
                assert!(
                    !trivial
                        || characters_of(&group, budget)
                            .unwrap()
                            .iter()
                            .all(|c| c.modulus.divides(&c.value(&sums))),
                    "{seed}"
                );
                verdicts[usize::from(trivial)] += 1;
            }
        }
    }
    assert!(verdicts.iter().all(|&count| count > 5_000));
}

#[test]
fn a_long_word_reduces_to_the_same_element() {
    let budget = &Budget::default();
    let mut in_full = 0;
    for seed in 0..150 {
        let mut builder = Builder {
            rng: Rng::with_seed(seed),
            names: 0,
            budget,
        };
        let group = builder.group(seed as usize % 3);
        let [u, v, w] = [2, 3, 2].map(|length| builder.word(&group, length));
        let word = Word::product([u, v.pow(&Int::from(10).pow(20)), w]);
        if let Spelling::Full(phrase) = reduced_word(&group, &word, budget).unwrap() {
            assert!(
                WordProblem::new(&group, budget)
                    .is_trivial(&phrase.word().times(&word.inverse()))
                    .unwrap(),
                "{seed}"
            );
            in_full += 1;
        }
    }
    assert!(in_full > 130, "{in_full}");
}

/// The relators hold, and in a finite quotient they imply each short relation.
#[test]
fn subgroups_of_free_and_abelian_labels_are_presented() {
    let budget = &Budget::default();
    let mut implied = 0;
    for seed in 0..300 {
        let mut builder = Builder {
            rng: Rng::with_seed(seed),
            names: 0,
            budget,
        };
        let parent = builder.group(seed as usize % 2);
        let named: Vec<(Generator, Word)> = (0..3)
            .map(|i| (builder.name(), builder.word(&parent, 1 + i)))
            .collect();
        let Ok(group) = generated_subgroup(parent.clone(), named.clone()) else {
            panic!()
        };
        let relators = relators_of(&group, budget).unwrap();
        assert!(
            relators
                .iter()
                .all(|relator| WordProblem::new(&group, budget)
                    .is_trivial(relator)
                    .unwrap()),
            "{seed}"
        );
        // In a finite quotient of what the relators present, every true relation must hold.
        let more: Vec<Word> = (0..3)
            .map(|i| builder.word(&group, 1 + i / 2).pow(&(2 + i).into()))
            .collect();
        let quotient = finite_group(
            group.generators().to_vec(),
            [relators, more].concat(),
            limits::COSETS.at(3_000),
            budget,
        );
        if let Ok(quotient) = quotient
            && is_presented(&group, budget).unwrap()
        {
            for relator in short_relators(&parent, &named, budget) {
                assert!(
                    WordProblem::new(&quotient, budget)
                        .is_trivial(&relator)
                        .unwrap(),
                    "{seed}"
                );
            }
            implied += usize::from(!sheet_bound(&quotient).is_one());
        }
    }
    assert!(implied > 50, "{implied}");
}

/// The relators between the shortest products of the named words.
fn short_relators(parent: &Group, named: &[(Generator, Word)], budget: &Budget) -> Vec<Word> {
    let mut normaliser = Normaliser::new(budget);
    let mut ball = indexmap::IndexMap::from([(Vec::new(), Word::empty())]);
    let mut relators = Vec::new();
    let mut done = 0;
    while ball.len() < 400
        && let Some((element, word)) = ball.get_index(done).map(|(a, b)| (a.clone(), b.clone()))
    {
        for ((g, image), sign) in named
            .iter()
            .flat_map(|generator| [(generator, 1), (generator, -1)])
        {
            let longer = [
                element.clone(),
                image.pow(&sign.into()).spell(budget).unwrap(),
            ]
            .concat();
            let word = word.times(&Word::from_syllables([g.pow(sign)]));
            let normal = parent.normal_form(&longer, &mut normaliser).unwrap();
            relators.push(word.times(&ball.entry(normal).or_insert(word.clone()).inverse()));
        }
        done += 1;
    }
    relators
}
