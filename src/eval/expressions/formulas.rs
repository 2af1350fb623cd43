//! From the tree of a formula to one on equations and literals, with its definitions written out.

use std::collections::BTreeSet;

use indexmap::IndexSet;

use super::elaborator::{Elaborator, Meaning};
use super::sorts::Sort;
use super::undefined::undefined_in;
use super::words::inverse;
use crate::eval::brevity::clipped;
use crate::eval::failure::Evaluated;
use crate::eval::names::{NamedFormula, Thing};
use crate::groups::Group;
use crate::integers::{Form, Formula, Int, Literal, Range, Unknown};
use crate::limits;
use crate::syntax::tree::{self, Binder, Comparison, Domain, Expr, Logic, Name, Relation, Values};
use crate::syntax::{Mistake, Span};
use crate::transfer::{Atom, Equation};
use crate::words::Factor;

/// Reads one formula. Its free unknowns must be the elaborator's.
pub struct FormulaReader<'r, 'a> {
    pub reader: &'r mut Elaborator<'a>,
    /// The group in which its equations are solved.
    group: Option<&'r Group>,
    /// The statement.
    text: &'r str,
    /// The range of a quantifier that names none.
    domain: Domain,
    /// The name that is being defined.
    defined: Option<&'r str>,
    depth: usize,
    deepest: usize,
    size: usize,
}

/// The integers of N or Z.
pub fn range_of(domain: Domain) -> Range {
    match domain {
        Domain::Naturals => Range::NATURAL,
        Domain::Integers => Range::ALL,
    }
}

impl<'r, 'a> FormulaReader<'r, 'a> {
    /// A reader for a statement with this text and domain.
    pub fn new(
        reader: &'r mut Elaborator<'a>,
        group: Option<&'r Group>,
        text: &'r str,
        domain: Option<Domain>,
    ) -> Self {
        let domain = domain.unwrap_or(Domain::Naturals);
        FormulaReader {
            reader,
            group,
            text,
            domain,
            defined: None,
            depth: 0,
            deepest: 0,
            size: 0,
        }
    }

    /// Reads the body of `define`.
    pub fn definition(
        mut self,
        name: &'r Name,
        parameters: &[Name],
        body: &tree::Formula,
    ) -> Evaluated<NamedFormula> {
        self.reader.refuse_generator(name)?;
        self.defined = Some(&name.text);
        let help = "make it a parameter, or bind it with `exists` or `forall`";
        self.refuse_free_unknown(body, parameters, help)?;
        self.bind(parameters, 0)?;
        let formula = self.formula(body)?;
        let parameters = parameters.iter().map(|name| name.text.clone()).collect();
        Ok(NamedFormula {
            parameters,
            formula,
            depth: self.deepest,
            size: self.size,
        })
    }

    /// Reads a formula that must have no free unknown.
    pub fn sentence(mut self, sentence: &tree::Formula) -> Evaluated<Formula<Atom>> {
        let help = "bind it with `exists` or `forall`, or ask `solve` for a value";
        self.refuse_free_unknown(sentence, &[], help)?;
        self.formula(sentence)
    }

    fn refuse_free_unknown(
        &mut self,
        formula: &tree::Formula,
        bound: &[Name],
        help: &str,
    ) -> Evaluated<()> {
        match self.reader.free_unknowns(formula, bound)?.first() {
            Some((name, span)) => Mistake::new(
                format!("`{}` is not bound", clipped(name)),
                *span,
                "this is a free unknown",
            )
            .help(help)
            .fail(),
            None => Ok(()),
        }
    }

    /// Reads a formula.
    pub fn formula(&mut self, formula: &tree::Formula) -> Evaluated<Formula<Atom>> {
        self.grow(1, 0, formula.span)?;
        let mut each = |parts: &[tree::Formula]| {
            parts
                .iter()
                .map(|part| self.formula(part))
                .collect::<Evaluated<Vec<_>>>()
        };
        match &formula.kind {
            Logic::And(parts) => each(parts).map(Formula::all),
            Logic::Or(parts) => each(parts).map(Formula::any),
            Logic::Not(inner) => Ok(self.formula(inner)?.negated()),
            Logic::Brackets(inner) => self.deeper(inner),
            Logic::Relation(relation) => self.relation(relation),
            Logic::Call(name, arguments) => self.call(name, arguments, formula.span),
            Logic::Quantified {
                is_universal,
                binders,
                body,
            } => {
                let outer = self.reader.unknowns.clone();
                let mut parts = self.ranges(binders)?;
                let body = self.deeper(body)?;
                parts.push(if *is_universal { body.negated() } else { body });
                let count = self.reader.unknowns.len() - outer.len();
                self.reader.occurrences.truncate(outer.len());
                self.reader.unknowns = outer;
                let exists = Formula::exists(count, Formula::all(parts));
                Ok(if *is_universal {
                    exists.negated()
                } else {
                    exists
                })
            }
        }
    }

    fn deeper(&mut self, formula: &tree::Formula) -> Evaluated<Formula<Atom>> {
        self.depth += 1;
        let read = self.formula(formula);
        self.depth -= 1;
        read
    }

    /// Counts more parts, which reach so many levels down.
    fn grow(&mut self, parts: usize, levels: usize, span: Span) -> Evaluated<()> {
        self.size += parts;
        self.deepest = self.deepest.max(self.depth + levels);
        Mistake::unless_within(limits::FORMULA, self.size, span)?;
        Mistake::unless_within(limits::DEPTH, self.deepest, span)?;
        Ok(self.reader.context.budget.spend(20 * parts)?)
    }

    /// Binds a quantifier's names, and gives their ranges.
    fn ranges(&mut self, binders: &[Binder]) -> Evaluated<Vec<Formula<Atom>>> {
        let outer = self.reader.unknowns.len();
        let mut literals = Vec::new();
        for Binder { names, values } in binders {
            let ends = match values {
                Some(Values::Between([lower, upper])) => {
                    Some([self.reader.form(lower)?, self.reader.form(upper)?])
                }
                _ => None,
            };
            let first = self.reader.unknowns.len();
            self.bind(names, outer)?;
            for x in (first..first + names.len()).map(Unknown).map(Form::unknown) {
                match (&ends, values) {
                    (Some([lower, upper]), _) => literals.extend(
                        [x.minus(lower), upper.minus(&x)]
                            .map(|slack| Literal::Within(slack, Range::NATURAL)),
                    ),
                    (_, Some(Values::Domain(domain))) => {
                        literals.push(Literal::Within(x, range_of(*domain)))
                    }
                    _ => literals.push(Literal::Within(x, range_of(self.domain))),
                }
            }
        }
        Ok(literals.into_iter().map(Formula::Literal).collect())
    }

    /// Makes the names the next unknowns. They hide integers, and the first so many unknowns.
    fn bind(&mut self, names: &[Name], outer: usize) -> Evaluated<()> {
        for Name { text, span } in names {
            let taken = match self.reader.meaning(text) {
                Meaning::Generator(_) => Some("a generator".into()),
                Meaning::Defined(definition) => Some(definition.thing.a_kind()),
                _ => self.reader.spells_word(text).then(|| "a word".into()),
            };
            if let Some(kind) = taken {
                return Mistake::new(
                    format!("`{}` is {kind}", clipped(text)),
                    *span,
                    "it cannot be an unknown as well",
                )
                .help("choose another name")
                .fail();
            }
            let unknowns = &mut self.reader.unknowns;
            match unknowns.get_index_of(text) {
                Some(i) if i >= outer => {
                    return Mistake::new(
                        format!("`{}` is bound twice", clipped(text)),
                        *span,
                        "it is already in this list",
                    )
                    .fail();
                }
                // No name has a blank in it.
                Some(i) => _ = unknowns.replace_index(i, format!("{text} {i}")),
                None => {}
            }
            unknowns.insert(text.clone());
            Mistake::unless_within(limits::UNKNOWNS, unknowns.len(), *span)?;
        }
        Ok(())
    }

    fn call(&mut self, name: &Name, arguments: &[Expr], span: Span) -> Evaluated<Formula<Atom>> {
        let (values, shown) = (self.reader.values, clipped(&name.text));
        if self.defined == Some(&name.text) {
            return Mistake::new(
                format!("`{shown}` is defined by itself"),
                name.span,
                "this is the formula that is being defined",
            )
            .help("a definition can use only other, earlier ones")
            .fail();
        }
        let Some(Thing::Formula(named)) =
            values.get(&name.text).map(|definition| &definition.thing)
        else {
            if self.reader.spells_word(&name.text) {
                return Mistake::new("a word is not a formula", span, "this says nothing")
                    .help("write an equation, as in `u = 1`")
                    .fail();
            }
            let mistake = undefined_in(values, "formula", name, "");
            let help = format!("define it first, as in `define {shown}(x) = ...`");
            return if mistake
                .help
                .as_ref()
                .is_some_and(|help| help.starts_with("declare it"))
            {
                mistake.help(help)
            } else {
                mistake
            }
            .fail();
        };
        if arguments.len() != named.parameters.len() {
            let wanted = named.parameters.len();
            let message = format!(
                "`{shown}` takes {wanted} argument{}",
                if wanted == 1 { "" } else { "s" }
            );
            return Mistake::new(message, span, format!("this has {}", arguments.len()))
                .help(format!(
                    "it is defined as `{shown}({})`",
                    clipped(&named.parameters.join(", "))
                ))
                .fail();
        }
        self.grow(named.size, named.depth + 1, span)?;
        let forms = arguments
            .iter()
            .map(|argument| self.reader.form(argument))
            .collect::<Evaluated<Vec<_>>>()?;
        let unknowns = self.reader.unknowns.len();
        Mistake::unless_within(
            limits::UNKNOWNS,
            unknowns + named.formula.most_bound(),
            span,
        )?;
        Ok(named.formula.at(
            &forms,
            unknowns,
            &Atom::substituted,
            self.reader.context.budget,
        )?)
    }

    /// Reads a relation of any sort.
    pub fn relation(&mut self, relation: &Relation) -> Evaluated<Formula<Atom>> {
        let sort = self.reader.sort(relation);
        if sort == Sort::Integers {
            return Ok(Formula::all(
                self.reader
                    .literals(relation)?
                    .into_iter()
                    .map(Formula::Literal),
            ));
        }
        let mut parts = Vec::new();
        for (sides, sign) in relation.sides.windows(2).zip(&relation.comparisons) {
            let span = sides[0].span.to(sides[1].span);
            let atom = |group, name: &str, equation: Equation, names: &IndexSet<String>| {
                let text = &self.text[if relation.sides.len() == 2 {
                    relation.span
                } else {
                    span
                }
                .range()];
                let text = Vec::from_iter(text.split_whitespace().take(100)).join(" ");
                let unknowns = equation
                    .0
                    .iter()
                    .flat_map(|factor| &factor.exponent)
                    .flat_map(Form::unknowns);
                let written =
                    |x: Unknown| Some((names.get_index(x.0)?.as_str().into(), Form::unknown(x)));
                Formula::Atom(Atom {
                    written: BTreeSet::from_iter(unknowns)
                        .into_iter()
                        .filter_map(written)
                        .collect(),
                    group,
                    equation,
                    group_name: name.into(),
                    text: clipped(&text).into(),
                })
            };
            let equal = match &relation.modulus {
                Some(modulus) => {
                    let n = self.reader.modulus(modulus)?;
                    match self.reader.unit_equation(sides, &n, modulus.span)? {
                        Some((group, equation)) => atom(
                            group,
                            &format!("The units modulo {n}"),
                            equation,
                            &self.reader.unknowns,
                        ),
                        None => Formula::all([]),
                    }
                }
                None => {
                    let (name, _) = self.reader.context.names.current_group(relation.span)?;
                    let group = self.group.expect("there is a current group");
                    let [left, right] = self.reader.sides_in(group, sides)?;
                    atom(
                        group.clone(),
                        name,
                        Equation::new(left.into_iter().chain(inverse(&right))),
                        &self.reader.unknowns,
                    )
                }
            };
            parts.push(if *sign == Comparison::Equal {
                equal
            } else {
                equal.negated()
            });
        }
        Ok(Formula::all(parts))
    }
}

impl Elaborator<'_> {
    /// The two sides of an equation with unknowns.
    pub fn sides(&mut self, sides: &[Expr]) -> Evaluated<[Vec<Factor>; 2]> {
        let mut side = |side: &Expr| {
            if self.is_letter_for_identity(side) {
                Ok(Vec::new())
            } else {
                self.factors(side)
            }
        };
        Ok([side(&sides[0])?, side(&sides[1])?])
    }

    /// The same for an equation that is kept with a group. Only a query can make that group larger.
    fn sides_in(&mut self, group: &Group, sides: &[Expr]) -> Evaluated<[Vec<Factor>; 2]> {
        let mut both = self.sides(sides)?;
        if self.admits_strangers {
            return Ok(both);
        }
        for (factors, side) in both.iter_mut().zip(sides) {
            for factor in factors {
                factor.word = self.without_strangers(factor.word.clone(), side.span)?;
                if !factor
                    .word
                    .alphabet(self.context.budget)?
                    .is_subset(group.alphabet())
                {
                    return Mistake::new(format!("this has a matrix without a word in {}", self.owner), side.span, "a definition stays in its group")
                        .help("write the equation in the query itself, or declare a group with that matrix")
                        .fail();
                }
            }
        }
        Ok(both)
    }

    /// The literals of a relation between integers.
    pub fn literals(&mut self, relation: &Relation) -> Evaluated<Vec<Literal>> {
        let forms = relation
            .sides
            .iter()
            .map(|side| self.form(side))
            .collect::<Evaluated<Vec<_>>>()?;
        let modulus = relation
            .modulus
            .as_ref()
            .map(|modulus| self.modulus(modulus))
            .transpose()?;
        let literal = |(pair, sign): (&[Form], &Comparison)| {
            let difference = pair[0].minus(&pair[1]);
            let range = match (sign, modulus.clone()) {
                (Comparison::Unequal, modulus) => {
                    return Literal::Indivisible(difference, modulus.unwrap_or_default());
                }
                (_, Some(modulus)) => return Literal::Divisible(difference, modulus),
                (Comparison::Less, _) => Range::at_most(-Int::ONE),
                (Comparison::AtMost, _) => Range::at_most(Int::ZERO),
                (Comparison::Equal, _) => Range::exactly(Int::ZERO),
                (Comparison::AtLeast, _) => Range::NATURAL,
                (Comparison::Greater, _) => Range::at_least(Int::ONE),
            };
            Literal::Within(difference, range)
        };
        Ok(forms
            .windows(2)
            .zip(&relation.comparisons)
            .map(literal)
            .collect())
    }

    fn modulus(&mut self, expr: &Expr) -> Evaluated<Int> {
        let n = self.integer(expr)?;
        if !n.is_positive() {
            return Mistake::new(
                "a modulus is positive",
                expr.span,
                format!("this is {}", clipped(&n.to_string())),
            )
            .fail();
        }
        Ok(n)
    }
}
