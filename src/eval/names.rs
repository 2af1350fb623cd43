//! What a session has declared.

use std::rc::Rc;

use hashbrown::DefaultHashBuilder;
use indexmap::{IndexMap, IndexSet};

use super::automata::NamedAutomaton;
use super::programs::Program;
use crate::groups::Group;
use crate::integers::Int;
use crate::syntax::{Source, Span};
use crate::words::{Alphabet, Generator, Graph, Phrase, Piece, Spelling, Word};

pub struct Definition {
    pub name: String,
    pub thing: Thing,
    pub source: Rc<Source>,
    /// Where the name stands in the source.
    pub span: Span,
    /// The group that was current, for a word.
    pub(super) group: Option<Group>,
}

/// Words, families and automata come with the generators that they mention.
pub enum Thing {
    Graph(NamedGraph),
    Group(Group),
    Generator,
    Integer(Int),
    Word(Word, Alphabet),
    Family(Rc<Program>),
    Automaton(NamedAutomaton),
}

#[derive(Clone)]
pub struct NamedGraph {
    pub vertices: Vec<String>,
    pub graph: Graph,
}

pub type Space = IndexMap<String, Rc<Definition>, DefaultHashBuilder>;

#[derive(Clone, Default)]
pub struct Names {
    pub graphs: Space,
    pub groups: Space,
    /// Integers, words, families and automata.
    pub values: Space,
    pub current: Option<(String, Group)>,
}

/// A generator is its name, in whatever group. That is why a word is valid wherever its names are.
#[derive(Default)]
pub struct Generators(IndexSet<String, DefaultHashBuilder>);

impl Thing {
    pub fn kind(&self) -> &'static str {
        match self {
            Thing::Graph(_) => "graph",
            Thing::Group(_) => "group",
            Thing::Generator => "generator",
            Thing::Integer(_) => "integer",
            Thing::Word(..) => "word",
            Thing::Family(_) => "family",
            Thing::Automaton(_) => "automaton",
        }
    }

    /// The kind, with its article.
    pub(super) fn a_kind(&self) -> String {
        format!("{} {}", if self.kind().starts_with(['a', 'i']) { "an" } else { "a" }, self.kind())
    }
}

impl Generators {
    pub fn intern(&mut self, name: &str) -> Generator {
        Generator(self.0.insert_full(name.into()).0 as u32)
    }

    pub fn find(&self, name: &str) -> Option<Generator> {
        self.0.get_index_of(name).map(|i| Generator(i as u32))
    }

    pub fn name(&self, g: Generator) -> &str {
        &self.0[g.index()]
    }

    /// The first few names, for a message.
    pub fn list(&self, generators: impl IntoIterator<Item = Generator>) -> String {
        some_of(generators.into_iter().map(|g| self.name(g)))
    }

    /// Text that parses back to the same element, unless the spelling is abridged.
    pub fn spell(&self, spelling: &Spelling) -> String {
        match spelling {
            Spelling::Full(phrase) => self.phrase(phrase),
            Spelling::Abridged(head, tail) => format!("{} ... {}", self.phrase(head), self.phrase(tail)),
        }
    }

    pub fn phrase(&self, phrase: &Phrase) -> String {
        let piece = |piece: &Piece| {
            let (base, n) = match piece {
                Piece::Run(g, n) => (self.name(*g).to_string(), n),
                Piece::Period(body, n) => (format!("({})", self.phrase(body)), n),
            };
            if n.is_one() { base } else { format!("{base}^{n}") }
        };
        if phrase.0.is_empty() {
            "1".into()
        } else {
            phrase.0.iter().map(piece).collect::<Vec<_>>().join(" ")
        }
    }
}

pub fn some_of<'a>(names: impl Iterator<Item = &'a str>) -> String {
    const SHOWN: usize = 12;
    let mut names: Vec<&str> = names.take(SHOWN + 1).collect();
    if names.len() > SHOWN {
        names[SHOWN] = "...";
    }
    names.join(", ")
}

/// The start and the end of a text that is too long for a message.
pub fn clipped(text: &str) -> String {
    let characters: Vec<char> = text.chars().collect();
    match characters.len() {
        0..=120 => text.into(),
        n => format!(
            "{} ... {}",
            String::from_iter(&characters[..70]),
            String::from_iter(&characters[n - 30..])
        ),
    }
}
