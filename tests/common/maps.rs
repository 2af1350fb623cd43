//! Chains of injective endomorphisms, which make words long and keep the solutions of equations.

use fastrand::Rng;

use super::raag::{Raag, Word, generator, name, spell_as};

pub struct Chain {
    /// The `let` statements.
    pub definitions: String,
    /// The name of each generator's image.
    pub images: Vec<String>,
}

impl Chain {
    /// Transvections, partial conjugations, and where neither applies the squaring of a generator.
    pub fn new(rng: &mut Rng, group: &Raag, steps: usize) -> Chain {
        let mut chain = Chain {
            definitions: String::new(),
            images: (0..group.rank()).map(name).collect(),
        };
        let star = |g: usize| group.links[g] | 1 << g;
        for step in 0..steps {
            let v = rng.usize(..group.rank());
            let by = group.word(rng, 1..=1)[0];
            let letter = v as i8 + 1;
            let w = generator(by);
            let moved: Vec<(usize, Word)> = if v != w && group.links[v] & !star(w) == 0 {
                vec![(
                    v,
                    if rng.bool() {
                        vec![letter, by]
                    } else {
                        vec![by, letter]
                    },
                )]
            } else if star(w) >> v & 1 == 0 {
                let grow = |part: u32, _| {
                    (0..group.rank())
                        .filter(|g| part >> g & 1 == 1)
                        .fold(part, |part, g| part | star(g) & !star(w))
                };
                let part = (0..group.rank()).fold(1 << v, grow);
                (0..group.rank())
                    .filter(|g| part >> g & 1 == 1)
                    .map(|g| (g, vec![-by, g as i8 + 1, by]))
                    .collect()
            } else {
                vec![(v, vec![letter; 2])]
            };
            chain.definitions.extend(moved.iter().map(|(g, word)| {
                format!(
                    "let {}_{step} = {}\n",
                    name(*g),
                    spell_as(word, &|g| chain.images[g].clone())
                )
            }));
            for (g, _) in &moved {
                chain.images[*g] = format!("{}_{step}", name(*g));
            }
        }
        chain
    }

    pub fn spell(&self, word: &[i8]) -> String {
        spell_as(word, &|g| self.images[g].clone())
    }
}
