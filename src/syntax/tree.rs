//! The syntax tree. Spans inside a statement count from the statement's start.

use std::rc::Rc;

use super::diagnostic::Mistake;
use super::source::Span;

/// One definition or query.
pub struct Statement {
    pub kind: Kind,
    /// In the source.
    pub span: Span,
    /// A bound on how deep its brackets are nested.
    pub depth: usize,
}

/// What a statement says.
pub enum Kind {
    Graph(Name, Paths),
    Group(Name, GroupForm),
    Use(Name),
    Let(Name, Expr),
    Int(Name, Expr),
    Slp(Name, Rc<[Rule]>),
    Automaton(Name, Vec<AutomatonItem>),
    Define(Box<Define>),
    Load(Name),
    Forget(Name),
    Query(Box<Query>),
    Either(Box<Alternatives>),
}

/// A statement whose reading depends on whether a name spells a word, which only the session knows.
pub struct Alternatives {
    pub name: Name,
    pub if_word: Kind,
    pub otherwise: Result<Kind, Mistake>,
}

/// A name, or the text of a string.
#[derive(Clone)]
pub struct Name {
    pub text: String,
    pub span: Span,
}

/// A graph, as paths through its vertices.
pub type Paths = Vec<Vec<Name>>;

/// A rule of a straight-line program.
pub struct Rule {
    pub variable: Name,
    pub index: Option<Expr>,
    pub body: Expr,
}

/// One item between an automaton's braces.
pub enum AutomatonItem {
    Start(Name),
    Final(Vec<Name>),
    Transition { from: Name, to: Name, label: Expr },
}

/// A graph, by its name or written out.
pub enum GraphForm {
    Named(Name),
    Paths(Paths),
}

/// A group, by its name or as a construction.
pub struct GroupForm {
    pub kind: Construction,
    pub span: Span,
}

/// A way to make a group, with its arguments.
pub enum Construction {
    Named(Name),
    Raag(GraphForm),
    Racg(GraphForm),
    GraphProduct(GraphForm),
    Free(Vec<Name>),
    Abelian(Vec<Name>),
    Cyclic(Name, Expr),
    /// Each generator with its cycles.
    Perm(Vec<(Name, Vec<Vec<Expr>>)>),
    /// A relation lists words that are all equal, or one that is trivial.
    Finite(Vec<Name>, Vec<Vec<Expr>>),
    Extension(Box<GroupForm>, Vec<Name>, Vec<Vec<Expr>>),
    Hnn(Box<GroupForm>, Name, Vec<[Expr; 2]>),
    Amalgam(Box<[GroupForm; 2]>, Vec<[Expr; 2]>),
    Direct(Vec<GroupForm>),
    FreeProduct(Vec<GroupForm>),
    Subgroup(Box<GroupForm>, Vec<(Name, Expr)>),
    Coxeter(CoxeterForm),
    Presented(Vec<Name>, Vec<Vec<Expr>>),
    /// A group with more relations.
    Quotient(Box<GroupForm>, Vec<Vec<Expr>>),
    /// A file, and any loops.
    Manifold(Name, Option<Loops>),
    /// With the modulus, if there is one.
    Matrices(Vec<(Name, Expr)>, Option<Expr>),
    Braid(Expr),
    Wreath(Box<[GroupForm; 2]>),
    Metabelian(Vec<Name>),
    /// SL, GL, PSL or PGL, with its degree, and its ring unless that is Z.
    Modular {
        name: &'static str,
        degree: Expr,
        other_ring: Option<Expr>,
    },
}

/// Loops in a triangulation, each as a string of faces.
pub struct Loops {
    /// The generators, each with its loop.
    pub named: Vec<(Name, Name)>,
    /// Other loops, each with its word in the generators.
    pub words: Vec<(Name, Expr)>,
}

/// The three ways to give a Coxeter diagram.
pub enum CoxeterForm {
    Type(Name),
    Chain(Vec<Name>, Listed<BondForm>),
    Matrix(Vec<Name>, Listed<Listed<BondForm>>),
}

/// Items in square brackets.
pub struct Listed<T> {
    pub items: Vec<T>,
    pub span: Span,
}

/// An entry of a Coxeter matrix.
pub struct BondForm {
    pub is_negated: bool,
    /// `None` is the sign for infinity.
    pub value: Option<Expr>,
    pub span: Span,
}

/// What is asked. It has the parts that its rule in the grammar has, each kind in its order.
#[derive(Default)]
pub struct Query {
    pub keyword: &'static str,
    pub explain: bool,
    pub prove: bool,
    pub problem: Option<Problem>,
    pub words: Vec<Expr>,
    pub names: Vec<Name>,
    pub paths: Option<Paths>,
    pub file: Option<Name>,
}

/// Equations, with all that follows them.
pub struct Problem {
    pub equations: Equations,
    pub domain: Option<Domain>,
    pub constraints: Vec<Constraint>,
    pub objective: Option<Objective<Expr>>,
    pub span: Span,
}

/// What is to be made least or greatest: an expression at first, and a form once that is read.
pub struct Objective<T> {
    pub form: T,
    pub maximize: bool,
}

/// A formula, or the target and bases of a knapsack.
pub enum Equations {
    Formula(Formula),
    Knapsack {
        target: Expr,
        bases: Vec<Expr>,
        subset: bool,
        /// Whether the only base is in brackets, like a list in GAP or a tuple in Python.
        looks_listed: bool,
    },
}

/// What unknowns range over.
#[derive(Clone, Copy)]
pub enum Domain {
    Naturals,
    Integers,
}

/// One condition after `where`.
pub enum Constraint {
    Member(Vec<Name>, Values),
    Relation(Relation),
}

/// What follows `in`.
pub enum Values {
    Domain(Domain),
    Between([Expr; 2]),
}

/// Words or numbers, with one comparison between each two.
pub struct Relation {
    pub sides: Vec<Expr>,
    pub comparisons: Vec<Comparison>,
    pub modulus: Option<Expr>,
    pub span: Span,
}

/// The parts of `define`.
pub struct Define {
    pub name: Name,
    pub parameters: Vec<Name>,
    pub body: Formula,
    pub domain: Option<Domain>,
}

/// A formula, in which an implication is already a disjunction.
pub struct Formula {
    pub kind: Logic,
    pub span: Span,
}

/// The outermost operation of a formula.
pub enum Logic {
    Relation(Relation),
    Call(Name, Vec<Expr>),
    Brackets(Box<Formula>),
    Not(Box<Formula>),
    And(Vec<Formula>),
    Or(Vec<Formula>),
    Quantified {
        is_universal: bool,
        binders: Vec<Binder>,
        body: Box<Formula>,
    },
}

/// Unknowns that a quantifier binds, and their range if it names one.
pub struct Binder {
    pub names: Vec<Name>,
    pub values: Option<Values>,
}

impl Formula {
    /// Its relations, if it is a conjunction of nothing else.
    pub fn relations(&self) -> Option<Vec<&Relation>> {
        match &self.kind {
            Logic::Relation(relation) => Some(vec![relation]),
            Logic::Brackets(inner) => inner.relations(),
            Logic::And(parts) => Some(
                parts
                    .iter()
                    .map(Formula::relations)
                    .collect::<Option<Vec<_>>>()?
                    .concat(),
            ),
            _ => None,
        }
    }
}

/// The sign between two forms.
#[derive(Clone, Copy, PartialEq)]
pub enum Comparison {
    Less,
    AtMost,
    Equal,
    Unequal,
    AtLeast,
    Greater,
}

/// A word, an integer or an affine form.
pub struct Expr {
    pub kind: Term,
    pub span: Span,
}

impl Expr {
    /// Whether it is nothing but digits, with any sign.
    pub fn is_signed_number(&self) -> bool {
        match &self.kind {
            Term::Sum(terms) => terms.len() == 1 && terms[0].expr.is_signed_number(),
            other => matches!(other, Term::Number(_)),
        }
    }

    /// Whether it is a product with a divisor, with any sign and brackets.
    pub fn is_quotient(&self) -> bool {
        match &self.unbracketed().kind {
            Term::Sum(terms) => terms.len() == 1 && terms[0].expr.is_quotient(),
            Term::Product(parts) => parts.iter().any(|part| part.inverted),
            _ => false,
        }
    }

    /// The expressions directly inside it that may have unknowns.
    pub fn operands(&self) -> Box<dyn Iterator<Item = &Expr> + '_> {
        match &self.kind {
            Term::Brackets(inner) => Box::new(std::iter::once(&**inner)),
            Term::Sum(parts) | Term::Product(parts) => {
                Box::new(parts.iter().map(|part| &part.expr))
            }
            Term::Power(both) => Box::new(both.iter()),
            Term::Commutator(entries) => Box::new(entries.iter()),
            Term::Rows(rows) => Box::new(rows.iter().flat_map(|row| &row.items)),
            _ => Box::new(std::iter::empty()),
        }
    }

    /// What is inside any brackets around it.
    pub fn unbracketed(&self) -> &Expr {
        let mut inner = self;
        while let Term::Brackets(further) = &inner.kind {
            inner = further;
        }
        inner
    }
}

/// The outermost operation of an expression.
pub enum Term {
    Number(String),
    Name(String),
    Indexed(Name, Box<Expr>),
    Identity,
    Brackets(Box<Expr>),
    Sum(Vec<Operand>),
    Product(Vec<Operand>),
    Power(Box<[Expr; 2]>),
    /// Magma's can have more than two entries: `(u, v, w)` is `((u, v), w)`. A list of numbers is one
    /// too, and may have any length. In a braid group it is a word.
    Commutator(Vec<Expr>),
    /// Lists in a list: a matrix, or if its entries are words, a commutator of commutators.
    Rows(Vec<Listed<Expr>>),
    /// Rows that can only be a matrix.
    Matrix(Vec<Listed<Expr>>),
    /// A permutation.
    Cycles(Vec<Vec<Expr>>),
    /// `√2`, which no definition of `sqrt` changes.
    Radical(Box<Expr>),
    /// A group's generator by its position, as in `G.2`.
    Numbered(Name, usize),
    /// A long product of simple factors, as its text. See [`super::plain_factors`].
    Plain(String),
}

/// A term of a sum, or a factor of a product.
pub struct Operand {
    /// Whether it is subtracted, or divides.
    pub inverted: bool,
    pub expr: Expr,
}

impl Operand {
    /// One that is added, or multiplies.
    pub fn upright(expr: Expr) -> Operand {
        Operand {
            inverted: false,
            expr,
        }
    }

    /// One that is subtracted, or divides.
    pub fn inverted(expr: Expr) -> Operand {
        Operand {
            inverted: true,
            expr,
        }
    }
}
