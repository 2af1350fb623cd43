//! What a session has declared.

use std::rc::Rc;

use hashbrown::{DefaultHashBuilder, HashMap};
use indexmap::{IndexMap, IndexSet};

use super::brevity::some_of;
use super::failure::Evaluated;
use crate::budget::Budget;
use crate::effort;
use crate::groups::Group;
use crate::groups::{WordProblem, geodesic_length};
use crate::integers::Formula;
use crate::integers::{FieldMatrix, Int, Notation};
use crate::syntax::tree::Rule;
use crate::syntax::{Mistake, Source, Span};
use crate::transfer::Atom;
use crate::words::{Alphabet, Generator, Graph, Phrase, Piece, Spelling, Word, WordAutomaton};

/// A name, what it stands for, and where that was said.
pub struct Definition {
    pub name: String,
    pub thing: Thing,
    pub source: Rc<Source>,
    /// Where the name stands in the source.
    pub span: Span,
}

/// Words, programs and automata come with the generators that they mention.
pub enum Thing {
    Graph(NamedGraph),
    Group(NamedGroup),
    Generator,
    Integer(Int),
    Word(Word, Alphabet),
    Program(Rc<Program>),
    Automaton(NamedAutomaton),
    Formula(NamedFormula),
}

/// A formula, whose first unknowns are its parameters. Its equations keep their groups.
pub struct NamedFormula {
    pub parameters: Vec<String>,
    pub formula: Formula<Atom>,
    /// What it counts as against the limits on formulas.
    pub depth: usize,
    pub size: usize,
}

/// A graph with the name of each vertex.
#[derive(Clone)]
pub struct NamedGraph {
    pub vertices: Vec<String>,
    pub graph: Graph,
}

/// A group, with the declaration of each of its generators.
pub struct NamedGroup {
    pub group: Group,
    pub generators: Space,
}

/// An automaton with the user's names for its parts.
pub struct NamedAutomaton {
    pub automaton: WordAutomaton,
    pub states: Vec<String>,
    /// Each transition's label as the user wrote it.
    pub labels: Vec<String>,
    pub mentioned: Alphabet,
}

/// A program keeps the definitions that it uses, so that it outlives their names.
#[derive(Clone)]
pub struct Program {
    pub rules: Rc<[Rule]>,
    pub variables: Rc<IndexMap<String, Variable>>,
    pub start: usize,
    pub values: Space,
    pub scope: Alphabet,
    /// The group that it was declared in.
    pub group: Option<Group>,
    pub mentioned: Alphabet,
    /// Its source, and where its statement starts there.
    pub home: (Rc<Source>, usize),
}

/// The numbers of a variable's rules.
#[derive(Default)]
pub struct Variable {
    /// By index, or by `None` for a variable that has none.
    pub fixed: HashMap<Option<Int>, usize>,
    pub general: Option<usize>,
    /// The general rule applies from here on: zero, or the least index that has a rule of its own.
    pub floor: Int,
}

impl Variable {
    /// Whether it is written with an index.
    pub fn is_indexed(&self) -> bool {
        !self.fixed.contains_key(&None)
    }
}

/// One name space, in the order of definition.
pub type Space = IndexMap<String, Rc<Definition>, DefaultHashBuilder>;

/// The three name spaces, and the current group with its name.
#[derive(Clone, Default)]
pub struct Names {
    pub graphs: Space,
    pub groups: Space,
    /// Integers, words, programs, automata and formulas.
    pub values: Space,
    pub current: Option<(String, Group)>,
    /// Whether `[u, v]` is `u v u^-1 v^-1`. Only a second reading for a warning sets it.
    pub has_other_commutators: bool,
}

/// A generator is its name, in whatever group. That is why a word is valid wherever its names are.
#[derive(Default)]
pub struct Generators {
    names: IndexSet<String, DefaultHashBuilder>,
    /// The matrices without a word that definitions have in them.
    strangers: HashMap<Generator, FieldMatrix>,
}

impl Definition {
    /// A word's length in the current group, if that is a graph group with its generators, and it
    /// is quickly found.
    pub fn length(&self, current: Option<&Definition>) -> Option<Int> {
        let (Thing::Word(word, alphabet), Thing::Group(NamedGroup { group, .. })) =
            (&self.thing, &current?.thing)
        else {
            return None;
        };
        group
            .graph()
            .filter(|_| alphabet.is_subset(group.alphabet()))?;
        let budget = Budget::default();
        budget
            .attempt(effort::MEDIUM, || {
                geodesic_length(&mut WordProblem::new(group, &budget), word)
            })
            .ok()
            .flatten()
    }
}

impl Thing {
    /// What messages call it.
    pub fn kind(&self) -> &'static str {
        match self {
            Thing::Graph(_) => "graph",
            Thing::Group(_) => "group",
            Thing::Generator => "generator",
            Thing::Integer(_) => "integer",
            Thing::Word(..) => "word",
            Thing::Program(_) => "program",
            Thing::Automaton(_) => "automaton",
            Thing::Formula(_) => "formula",
        }
    }

    /// The kind, with its article.
    pub(super) fn a_kind(&self) -> String {
        format!(
            "{} {}",
            if self.kind().starts_with(['a', 'i']) {
                "an"
            } else {
                "a"
            },
            self.kind()
        )
    }
}

impl Generators {
    /// The generator with this name, which is made if it is new.
    pub fn intern(&mut self, name: &str) -> Generator {
        Generator(self.names.insert_full(name.into()).0 as u32)
    }

    /// The generator that stands for a matrix in the surroundings of a matrix group. Its name is
    /// the matrix, which no other can have.
    pub fn for_matrix(&mut self, rows: [[i32; 2]; 2]) -> Generator {
        self.intern(&format!("{rows:?}"))
    }

    /// Makes the next generator stand for a matrix.
    pub fn keep_stranger(&mut self, matrix: FieldMatrix) {
        let rows = matrix
            .written(&Notation::PLAIN)
            .into_iter()
            .map(|row| format!("[{}]", row.join(", ")));
        let g = self.intern(&format!(
            "[{}] (matrix {})",
            Vec::from_iter(rows).join(", "),
            self.count()
        ));
        self.strangers.insert(g, matrix);
    }

    /// The matrix, if the generator stands for a stranger.
    pub fn matrix(&self, g: Generator) -> Option<&FieldMatrix> {
        self.strangers.get(&g)
    }

    /// The generator with this name, if any group has had one.
    pub fn find(&self, name: &str) -> Option<Generator> {
        self.names.get_index_of(name).map(|i| Generator(i as u32))
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.names.len()
    }

    /// Forgets all but the first so many. Their order shows in normal forms, so a failed statement
    /// must leave none.
    pub fn truncate(&mut self, count: usize) {
        self.names.truncate(count);
        self.strangers.retain(|g, _| g.index() < count);
    }

    /// What the user calls a generator.
    pub fn name(&self, g: Generator) -> &str {
        &self.names[g.index()]
    }

    /// The first few names, for a message.
    pub fn list(&self, generators: impl IntoIterator<Item = Generator>) -> String {
        some_of(generators.into_iter().map(|g| self.name(g)))
    }

    /// Text that parses back to the same element, unless the spelling is abridged.
    pub fn spell(&self, spelling: &Spelling) -> String {
        match spelling {
            Spelling::Full(phrase) => self.phrase(phrase),
            Spelling::Abridged(head, tail) => {
                format!("{} ... {}", self.phrase(head), self.phrase(tail))
            }
        }
    }

    /// A phrase as text that parses back.
    pub fn phrase(&self, phrase: &Phrase) -> String {
        let piece = |piece: &Piece| {
            let (base, n) = match piece {
                Piece::Run(g, n) => (self.name(*g).to_string(), n),
                Piece::Repeat(body, n) => (format!("({})", self.phrase(body)), n),
            };
            if n.is_one() {
                base
            } else {
                format!("{base}^{n}")
            }
        };
        if phrase.0.is_empty() {
            "1".into()
        } else {
            phrase.0.iter().map(piece).collect::<Vec<_>>().join(" ")
        }
    }
}

impl Names {
    /// The current group and its name, which the statement at this span needs.
    pub fn current_group(&self, span: Span) -> Evaluated<(&str, &Group)> {
        let no_group = || {
            Mistake::new("no group has been declared", span, "this needs one")
                .help("declare one first, as in `group G = free(a, b)`")
                .into()
        };
        self.current
            .as_ref()
            .map(|(name, group)| (name.as_str(), group))
            .ok_or_else(no_group)
    }
}
