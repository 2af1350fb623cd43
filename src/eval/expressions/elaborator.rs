//! The state in which expressions are read, and what a name means there.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use hashbrown::HashMap;
use indexmap::IndexSet;

use crate::budget::Budget;
use crate::eval::names::{Definition, Generators, Names, Program, Space, Thing};
use crate::groups::{Group, Permutation};
use crate::integers::{FieldMatrix, Int};
use crate::syntax::{Mistake, Span};
use crate::words::{Alphabet, Generator, Word};

/// What all the words of one statement share.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub generators: &'a Generators,
    pub names: &'a Names,
    pub budget: &'a Budget,
    pub findings: &'a Findings,
}

/// Reads the expressions of one statement, and keeps what it learns from them.
pub struct Elaborator<'a> {
    pub context: Context<'a>,
    /// The generators in scope, and what to call their group.
    pub alphabet: &'a Alphabet,
    pub owner: &'a str,
    /// The group, unless it is still being declared.
    pub group: Option<&'a Group>,
    /// The groups that such a declaration has named.
    pub named: &'a [Group],
    /// Whether a word may be a permutation outside the group.
    pub admits_strangers: bool,
    pub values: &'a Space,
    /// Set while the rule of a program is read.
    pub inside: Option<Inside<'a>>,
    pub unknowns: IndexSet<String>,
    /// Whether an undefined name in an exponent is a new unknown.
    pub open: bool,
    pub mentioned: Alphabet,
    /// The exponents that were read as conjugation.
    pub conjugations: Vec<Span>,
    /// Those of them that were one name for several generators, and so might have been an unknown.
    pub doubtful: Vec<Span>,
    /// For each unknown, its occurrences.
    pub occurrences: Vec<Vec<Occurrence>>,
}

/// One occurrence of an unknown.
pub struct Occurrence {
    pub span: Span,
    /// The number that it follows directly, if the two look like `1e3` or `1e+3`.
    pub mantissa: Option<Span>,
    /// Whether it is a whole exponent, without brackets.
    pub is_bare: bool,
}

/// What a name stands for.
pub enum Meaning {
    Generator(Generator),
    /// A variable of the program that is being read, by its number.
    Variable(usize),
    Integer(Int),
    Defined(Rc<Definition>),
    /// Generators written without spaces.
    Letters(Vec<Generator>),
    Undefined,
}

/// A use of a program's variable.
#[derive(Clone)]
pub struct Call {
    pub program: Rc<Program>,
    pub variable: usize,
    pub index: Option<Int>,
    pub span: Span,
}

/// Names an instance by its program, variable and index.
pub type Key = (*const Program, usize, Option<Int>);

/// What has turned up in the words of one statement.
#[derive(Default)]
pub struct Findings {
    /// An instance without a word is being worked out.
    pub instances: RefCell<HashMap<Key, Option<Word>>>,
    /// The permutations that do not lie in the group.
    pub strangers: RefCell<IndexSet<Permutation>>,
    /// The same for matrices that have no word.
    pub matrices: RefCell<IndexSet<FieldMatrix>>,
    /// Where a file was named, and a string that holds its contents.
    pub files: RefCell<Vec<(Span, String)>>,
    /// A commutator that looks like a list of letters.
    pub listed: Cell<Option<Span>>,
    pub has_commutator: Cell<bool>,
    /// A keyword that was read as a word, since its letters are words.
    pub spelled: Cell<Option<Span>>,
}

impl Findings {
    /// The warning that they give cause for.
    pub fn warning(&self) -> Option<Mistake> {
        if let Some(span) = self.spelled.get() {
            let warning = Mistake::new(
                "this was read as a word, and not as a keyword",
                span,
                "its letters are words here",
            );
            return Some(warning.help("for the word, put spaces between the letters; the keywords are also `¬`, `∨`, `⇒` and `\\bmod`"));
        }
        let label = "its entries are words, and `1` is the identity";
        let warning = Mistake::new("this was read as a commutator", self.listed.get()?, label);
        Some(
            warning.help("a list of numbers is no word here: write the generators, as in `a b^-1`"),
        )
    }
}

/// The reading of one rule.
pub struct Inside<'a> {
    pub program: &'a Rc<Program>,
    pub parameter: Option<(&'a str, Int)>,
    /// A rehearsal only checks the names. It has no calls.
    pub missing: Option<Vec<Call>>,
    pub used: Vec<Rc<Definition>>,
}

impl Inside<'_> {
    /// What the name means, if it is the rule's parameter or one of the program's variables.
    pub fn meaning(&self, name: &str) -> Option<Meaning> {
        match &self.parameter {
            Some((parameter, value)) if *parameter == name => Some(Meaning::Integer(value.clone())),
            _ => self
                .program
                .variables
                .get_index_of(name)
                .map(Meaning::Variable),
        }
    }

    /// The names of the program's variables.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.program.variables.keys().map(String::as_str)
    }

    /// Whether only the names are being checked.
    pub fn is_rehearsal(&self) -> bool {
        self.missing.is_none()
    }

    /// Whether some instance has been left out of the word.
    pub fn has_blanks(&self) -> bool {
        self.missing
            .as_ref()
            .is_none_or(|missing| !missing.is_empty())
    }
}

impl<'a> Elaborator<'a> {
    /// An elaborator for words in this alphabet, with no unknowns yet.
    pub fn new(context: Context<'a>, alphabet: &'a Alphabet, owner: &'a str) -> Elaborator<'a> {
        Elaborator {
            context,
            alphabet,
            owner,
            values: &context.names.values,
            group: None,
            named: &[],
            admits_strangers: false,
            inside: None,
            unknowns: IndexSet::new(),
            open: false,
            mentioned: Alphabet::default(),
            conjugations: Vec::new(),
            doubtful: Vec::new(),
            occurrences: Vec::new(),
        }
    }

    /// An elaborator for words in a group.
    pub fn in_group(context: Context<'a>, group: &'a Group, owner: &'a str) -> Elaborator<'a> {
        Elaborator {
            group: Some(group),
            ..Elaborator::new(context, group.alphabet(), owner)
        }
    }

    /// The group, if it has matrices. Words may then use the letters of its surroundings.
    pub fn matrices(&self) -> Option<&'a Group> {
        self.group.filter(|group| group.representation().is_some())
    }

    /// The group, if it is a braid group.
    pub fn braids(&self) -> Option<&'a Group> {
        self.group
            .filter(|group| group.abilities().has_numbered_generators)
    }

    /// The generator in scope that has this name. A braid group's `s1` is also `σ1`, `σ_1` and `σ₁`.
    pub fn generator(&self, name: &str) -> Option<Generator> {
        if let Some(index) = name.strip_prefix('σ').filter(|_| self.braids().is_some()) {
            let digit = |c: char| match c {
                '₀'..='₉' => char::from(b'0' + (c as u32 - '₀' as u32) as u8),
                other => other,
            };
            let index = index.strip_prefix('_').unwrap_or(index);
            return self.generator(&String::from_iter(
                "s".chars().chain(index.chars().map(digit)),
            ));
        }
        self.context
            .generators
            .find(name)
            .filter(|&g| self.alphabet.contains(g))
    }

    /// A program's own names come first, then the generators, and then the session's definitions.
    pub fn meaning(&mut self, name: &str) -> Meaning {
        if let Some(meaning) = self.inside.as_ref().and_then(|inside| inside.meaning(name)) {
            return meaning;
        }
        if let Some(g) = self.generator(name) {
            return Meaning::Generator(g);
        }
        if let Some(definition) = self.values.get(name) {
            if let Some(inside) = &mut self.inside {
                inside.used.push(definition.clone());
            }
            return if let Thing::Integer(n) = &definition.thing {
                Meaning::Integer(n.clone())
            } else {
                Meaning::Defined(definition.clone())
            };
        }
        name.chars()
            .map(|c| self.generator(c.encode_utf8(&mut [0; 4])))
            .collect::<Option<_>>()
            .map_or(Meaning::Undefined, Meaning::Letters)
    }
}
