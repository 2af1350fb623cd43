//! Graph groups on letters: generator `g` is `g + 1`, and its inverse is the negative of that.

use fastrand::Rng;

pub type Word = Vec<i8>;

#[derive(Clone)]
pub struct Raag {
    /// Bit `h` of entry `g` says that the two commute.
    pub links: Vec<u32>,
}

pub fn inverse(word: &[i8]) -> Word {
    word.iter().rev().map(|x| -x).collect()
}

pub fn power(word: &[i8], n: i64) -> Word {
    if n < 0 { inverse(word) } else { word.to_vec() }.repeat(n.unsigned_abs() as usize)
}

pub fn generator(letter: i8) -> usize {
    letter.unsigned_abs() as usize - 1
}

pub fn name(g: usize) -> String {
    char::from(b'a' + g as u8).into()
}

/// The word with each generator written as `names` says.
pub fn spell_as(word: &[i8], names: &dyn Fn(usize) -> String) -> String {
    let letters: Vec<String> = word
        .iter()
        .map(|&x| names(generator(x)) + if x < 0 { "^-1" } else { "" })
        .collect();
    if letters.is_empty() {
        "1".into()
    } else {
        letters.join(" ")
    }
}

pub fn spell(word: &[i8]) -> String {
    spell_as(word, &name)
}

impl Raag {
    /// `edges` is like `"ab bc"`.
    pub fn new(rank: usize, edges: &str) -> Raag {
        let mut links = vec![0; rank];
        for edge in edges.split_whitespace().map(str::as_bytes) {
            let g = usize::from(edge[0] - b'a');
            let h = usize::from(edge[1] - b'a');
            links[g] |= 1 << h;
            links[h] |= 1 << g;
        }
        Raag { links }
    }

    pub fn free() -> Raag {
        Raag::new(2, "")
    }

    pub fn path() -> Raag {
        Raag::new(4, "ab bc cd")
    }

    pub fn random(rng: &mut Rng) -> Raag {
        let rank = rng.usize(1..=5);
        let density = rng.u8(0..=3);
        let pairs = (0..rank).flat_map(|g| (0..g).map(move |h| name(g) + &name(h) + " "));
        Raag::new(
            rank,
            &pairs.filter(|_| rng.u8(0..4) < density).collect::<String>(),
        )
    }

    pub fn rank(&self) -> usize {
        self.links.len()
    }

    pub fn commute(&self, g: usize, h: usize) -> bool {
        self.links[g] >> h & 1 == 1
    }

    pub fn graph(&self) -> String {
        let edges = (0..self.rank()).flat_map(|g| {
            (0..g)
                .filter(move |&h| self.commute(g, h))
                .map(move |h| format!("{} - {}", name(g), name(h)))
        });
        format!(
            "{{ {} }}",
            (0..self.rank())
                .map(name)
                .chain(edges)
                .collect::<Vec<_>>()
                .join(", ")
        )
    }

    pub fn declaration(&self) -> String {
        format!("group G = raag {}\n", self.graph())
    }

    /// Multiplies a word in lexicographic normal form by more letters.
    pub fn multiply(&self, word: &mut Word, more: &[i8]) {
        for &x in more {
            let link = self.links[generator(x)];
            let mut i = word.len();
            while i > 0 && link >> generator(word[i - 1]) & 1 == 1 {
                i -= 1;
            }
            if i > 0 && word[i - 1] == -x {
                word.remove(i - 1);
            } else {
                let later = word[i..].iter().position(|y| y.abs() > x.abs());
                word.insert(later.map_or(word.len(), |offset| i + offset), x);
            }
        }
    }

    pub fn reduce(&self, word: &[i8]) -> Word {
        let mut reduced = Word::new();
        self.multiply(&mut reduced, word);
        reduced
    }

    /// A freely reduced word.
    pub fn word(&self, rng: &mut Rng, lengths: std::ops::RangeInclusive<usize>) -> Word {
        let mut word = Word::new();
        let length = rng.usize(lengths);
        while word.len() < length {
            let x = rng.i8(1..=self.rank() as i8) * if rng.bool() { 1 } else { -1 };
            word.extend((word.last() != Some(&-x)).then_some(x));
        }
        word
    }
}

/// A printed word, in `a`, `b`, ... or in `s1`, `s2`, ...
pub fn parse(text: &str) -> Word {
    let spaced = text.replace('(', "( ").replace(')', " )");
    let mut stack = vec![Word::new()];
    for token in spaced.split(' ').filter(|token| *token != "1") {
        let (base, n) = token
            .split_once('^')
            .map_or((token, 1), |(base, n)| (base, n.parse().unwrap()));
        let word = match base {
            "(" => {
                stack.push(Word::new());
                continue;
            }
            ")" => stack.pop().unwrap(),
            _ => vec![
                base[1..]
                    .parse()
                    .unwrap_or((base.as_bytes()[0] - b'a' + 1) as i8),
            ],
        };
        stack.last_mut().unwrap().extend(power(&word, n));
    }
    stack.remove(0)
}
