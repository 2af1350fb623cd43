//! Statements: from the grammar's pairs to the tree.

use super::diagnostic::Mistake;
use super::expression::{Built, Pair, expression, name, refuse_digit_groups, span, sums, two_sums};
use super::formula::{constraint, domain, domain_in, formula};
use super::grammar::Rule;
use super::keywords;
use super::source::Span;
use super::tree::Define;
use super::tree::Loops;
use super::tree::{
    self, AutomatonItem, BondForm, Construction, CoxeterForm, Domain, Equations, Expr, GraphForm,
    GroupForm, Kind, Listed, Name, Objective, Paths, Problem, Query,
};

/// The children of a pair, to be taken by their rule.
struct Parts<'a> {
    keyword: &'a str,
    pairs: Vec<Pair<'a>>,
}

impl<'a> Parts<'a> {
    fn of(pair: Pair<'a>) -> Parts<'a> {
        let pairs: Vec<Pair> = pair.into_inner().collect();
        Parts {
            keyword: pairs.first().map_or("", Pair::as_str),
            pairs,
        }
    }

    fn maybe(&mut self, rules: &[Rule]) -> Option<Pair<'a>> {
        self.pairs
            .iter()
            .position(|pair| rules.contains(&pair.as_rule()))
            .map(|i| self.pairs.remove(i))
    }

    fn take(&mut self, rule: Rule) -> Pair<'a> {
        self.maybe(&[rule]).expect("the grammar requires it")
    }

    fn all(&mut self, rules: &[Rule]) -> Vec<Pair<'a>> {
        self.pairs
            .extract_if(.., |pair| rules.contains(&pair.as_rule()))
            .collect()
    }

    fn each<T>(&mut self, rule: Rule, build: impl FnMut(Pair<'a>) -> Built<T>) -> Built<Vec<T>> {
        self.all(&[rule]).into_iter().map(build).collect()
    }

    fn keyword(&self) -> &'static str {
        keywords::find(self.keyword)
            .expect("the grammar gives its role")
            .text
    }

    fn name(&mut self) -> Name {
        name(&self.take(Rule::name))
    }

    fn names(&mut self) -> Vec<Name> {
        self.maybe(&[Rule::names]).map_or_else(Vec::new, |list| {
            Parts::of(list)
                .all(&[Rule::name])
                .iter()
                .map(name)
                .collect()
        })
    }

    fn sum(&mut self) -> Built<Expr> {
        expression(self.take(Rule::sum))
    }

    fn group(&mut self) -> Built<GroupForm> {
        group_form(self.take(Rule::group_form))
    }

    fn graph(&mut self) -> GraphForm {
        self.maybe(&[Rule::paths]).map_or_else(
            || GraphForm::Named(self.name()),
            |pair| GraphForm::Paths(paths(pair)),
        )
    }

    fn relations(&mut self) -> Built<Vec<Vec<Expr>>> {
        Parts::of(self.take(Rule::relations)).each(Rule::relation, sums)
    }
}

/// The tree of a statement.
pub fn build(pair: Pair) -> Built<Kind> {
    if pair.as_rule() == Rule::prove {
        let mut parts = Parts::of(pair);
        let file = parts.maybe(&[Rule::string]).map(string);
        let inner = parts.pairs.remove(1);
        let inner_query = query(inner.clone(), Parts::of(inner.clone()), false)?;
        if !["solve", "knapsack", "subsetsum", "solutions", "check"].contains(&inner_query.keyword)
        {
            let message = format!("`{}` has no proof files", inner_query.keyword);
            let start = span(&inner).start;
            return Err(Mistake::new(
                message,
                Span::new(start, start + inner_query.keyword.len()),
                "this cannot follow `prove`",
            )
            .help("`prove` takes `solve`, `knapsack`, `subsetsum`, `solutions` and `check`"));
        }
        return Ok(Kind::Query(Box::new(Query {
            prove: true,
            file,
            ..inner_query
        })));
    }
    let explain = pair.as_rule() == Rule::explain;
    let pair = if explain {
        pair.into_inner().next_back().expect("a query follows")
    } else {
        pair
    };
    let rule = pair.as_rule();
    let mut parts = Parts::of(pair.clone());
    Ok(match rule {
        Rule::graph => Kind::Graph(parts.name(), paths(parts.take(Rule::paths))),
        Rule::group => Kind::Group(parts.name(), parts.group()?),
        Rule::use_group => Kind::Use(parts.name()),
        Rule::forget => Kind::Forget(parts.name()),
        Rule::let_word => Kind::Let(parts.name(), parts.sum()?),
        Rule::let_int => Kind::Int(parts.name(), parts.sum()?),
        Rule::slp => Kind::Slp(parts.name(), parts.each(Rule::slp_rule, slp_rule)?.into()),
        Rule::automaton => {
            let items = parts.all(&[Rule::start_state, Rule::final_states, Rule::transition]);
            Kind::Automaton(
                parts.name(),
                items
                    .into_iter()
                    .map(automaton_item)
                    .collect::<Built<_>>()?,
            )
        }
        Rule::define => Kind::Define(Box::new(Define {
            name: parts.name(),
            parameters: parts.names(),
            body: formula(parts.take(Rule::formula))?,
            domain: domain_in(&pair),
        })),
        Rule::load => Kind::Load(string(parts.take(Rule::string))),
        _ => Kind::Query(Box::new(query(pair, parts, explain)?)),
    })
}

fn paths(pair: Pair) -> Paths {
    Parts::of(pair)
        .all(&[Rule::path])
        .into_iter()
        .map(|path| {
            Parts::of(path)
                .all(&[Rule::name])
                .iter()
                .map(name)
                .collect()
        })
        .collect()
}

fn slp_rule(pair: Pair) -> Built<tree::Rule> {
    let mut parts = Parts::of(pair);
    let index = parts
        .maybe(&[Rule::index])
        .map(|index| Parts::of(index).sum())
        .transpose()?;
    Ok(tree::Rule {
        variable: parts.name(),
        index,
        body: parts.sum()?,
    })
}

fn automaton_item(pair: Pair) -> Built<AutomatonItem> {
    let rule = pair.as_rule();
    let mut parts = Parts::of(pair);
    let mut states: Vec<Name> = parts.all(&[Rule::state]).iter().map(name).collect();
    Ok(match rule {
        Rule::start_state => AutomatonItem::Start(states.remove(0)),
        Rule::final_states => AutomatonItem::Final(states),
        _ => AutomatonItem::Transition {
            from: states.remove(0),
            to: states.remove(0),
            label: parts.sum()?,
        },
    })
}

/// A construction, and any quotients of it. Several in a row are one.
fn group_form(pair: Pair) -> Built<GroupForm> {
    let span = span(&pair);
    let mut parts = Parts::of(pair);
    let form = construction(parts.pairs.remove(0))?;
    let lists = parts.each(Rule::relator_list, |list| {
        Parts::of(list).each(Rule::relation, sums)
    })?;
    if lists.is_empty() {
        return Ok(form);
    }
    Ok(GroupForm {
        kind: Construction::Quotient(Box::new(form), lists.into_iter().flatten().collect()),
        span,
    })
}

fn naming(pair: Pair) -> Built<(Name, Expr)> {
    let mut parts = Parts::of(pair);
    Ok((parts.name(), parts.sum()?))
}

fn modular(mut parts: Parts) -> Built<Construction> {
    let name = parts.keyword();
    let degree = parts.sum()?;
    let ring = parts
        .maybe(&[Rule::domain, Rule::sum])
        .expect("the grammar requires it");
    let is_integers =
        ring.as_rule() == Rule::domain && matches!(domain(ring.clone()), Domain::Integers);
    Ok(Construction::Modular {
        name,
        degree,
        other_ring: match ring.as_rule() {
            _ if is_integers => None,
            Rule::sum => Some(expression(ring)?),
            _ => Some(Expr {
                kind: super::tree::Term::Name(ring.as_str().into()),
                span: span(&ring),
            }),
        },
    })
}

fn construction(pair: Pair) -> Built<GroupForm> {
    let span = span(&pair);
    if pair.as_rule() == Rule::name {
        return Ok(GroupForm {
            kind: Construction::Named(name(&pair)),
            span,
        });
    }
    let mut parts = Parts::of(pair);
    let groups = |parts: &mut Parts| parts.each(Rule::group_form, group_form);
    let kind = match parts.keyword {
        "raag" => Construction::Raag(parts.graph()),
        "racg" => Construction::Racg(parts.graph()),
        "graph_product" => Construction::GraphProduct(parts.graph()),
        "free" => Construction::Free(parts.names()),
        "abelian" => Construction::Abelian(parts.names()),
        "cyclic" => Construction::Cyclic(parts.name(), parts.sum()?),
        "perm" => Construction::Perm(parts.each(Rule::permutation, |pair| {
            let mut parts = Parts::of(pair);
            Ok((parts.name(), parts.each(Rule::cycle, cycle)?))
        })?),
        "finite" => Construction::Finite(parts.names(), parts.relations()?),
        "extension" => {
            Construction::Extension(Box::new(parts.group()?), parts.names(), parts.relations()?)
        }
        "hnn" => Construction::Hnn(
            Box::new(parts.group()?),
            parts.name(),
            parts.each(Rule::mapping, two_sums)?,
        ),
        "amalgam" => Construction::Amalgam(
            Box::new([parts.group()?, parts.group()?]),
            parts.each(Rule::equation, two_sums)?,
        ),
        "coxeter" => Construction::Coxeter(coxeter(parts)?),
        "<" => Construction::Presented(parts.names(), parts.each(Rule::relation, sums)?),
        "manifold" => {
            let file = string(parts.take(Rule::string));

            let loops = parts.maybe(&[Rule::loops]).map(loops);
            Construction::Manifold(file, loops.transpose()?)
        }
        "matrices" => Construction::Matrices(
            parts.each(Rule::naming, naming)?,
            parts.maybe(&[Rule::sum]).map(expression).transpose()?,
        ),
        "wreath" => Construction::Wreath(Box::new([parts.group()?, parts.group()?])),
        "metabelian" => Construction::Metabelian(parts.names()),
        "braid" => Construction::Braid(parts.sum()?),
        "SL" | "GL" | "PSL" | "PGL" => modular(parts)?,
        "direct" => Construction::Direct(groups(&mut parts)?),
        "free_product" => Construction::FreeProduct(groups(&mut parts)?),
        _ => Construction::Subgroup(Box::new(parts.group()?), parts.each(Rule::naming, naming)?),
    };
    Ok(GroupForm { kind, span })
}

fn coxeter(mut parts: Parts) -> Built<CoxeterForm> {
    if let Some(rows) = parts.maybe(&[Rule::bond_rows]) {
        let rows = Listed {
            span: span(&rows),
            items: Parts::of(rows).each(Rule::bonds, bonds)?,
        };
        return Ok(CoxeterForm::Matrix(parts.names(), rows));
    }
    Ok(match parts.maybe(&[Rule::bonds]) {
        Some(chain) => CoxeterForm::Chain(parts.names(), bonds(chain)?),
        None => CoxeterForm::Type(string(parts.take(Rule::string))),
    })
}

fn bonds(pair: Pair) -> Built<Listed<BondForm>> {
    let bond = |pair: Pair| {
        let span = span(&pair);
        let mut parts = Parts::of(pair);
        Ok(BondForm {
            is_negated: parts.maybe(&[Rule::minus]).is_some(),
            value: parts.maybe(&[Rule::power]).map(expression).transpose()?,
            span,
        })
    };
    Ok(Listed {
        span: span(&pair),
        items: Parts::of(pair).each(Rule::bond, bond)?,
    })
}

/// Points may be separated by blanks alone, so only a point such as `000` is taken for a group of
/// digits.
fn cycle(pair: Pair) -> Built<Vec<Expr>> {
    let inner: Vec<Pair> = pair.clone().into_inner().collect();
    for neighbours in inner.windows(2) {
        if neighbours[1].as_str().starts_with('0') {
            refuse_digit_groups(&neighbours[0], &neighbours[1])?;
        }
    }
    Parts::of(pair).each(Rule::number, expression)
}

/// Whatever parts the query's rule has.
fn query(pair: Pair, mut parts: Parts, explain: bool) -> Built<Query> {
    let mut query = Query {
        keyword: parts.keyword(),
        explain,
        ..Query::default()
    };
    if parts.maybe(&[Rule::conditions, Rule::formula]).is_some() {
        query.problem = Some(problem(pair)?);
        return Ok(query);
    }
    query.problem = parts
        .maybe(&[Rule::solve, Rule::knapsack])
        .map(problem)
        .transpose()?;
    query.words = match parts.maybe(&[Rule::mapping]) {
        Some(both) => sums(both)?,
        None => parts.each(Rule::sum, expression)?,
    };
    query.names = parts.all(&[Rule::name]).iter().map(name).collect();
    query.paths = parts.maybe(&[Rule::paths]).map(paths);
    query.file = parts.maybe(&[Rule::string]).map(string);
    Ok(query)
}

fn string(pair: Pair) -> Name {
    let mut text = pair.as_str().chars();
    let _quotes = (text.next(), text.next_back());
    Name {
        text: text.as_str().into(),
        span: span(&pair),
    }
}

fn problem(pair: Pair) -> Built<Problem> {
    let span = span(&pair);
    let mut parts = Parts::of(pair);
    let mut written = parts
        .pairs
        .iter()
        .filter(|pair| pair.as_rule() == Rule::sum)
        .skip(1);
    let looks_listed = written
        .next()
        .is_some_and(|base| base.as_str().starts_with(['[', '(']))
        && written.next().is_none();
    let equations = match parts.maybe(&[Rule::formula]) {
        Some(written) => Equations::Formula(formula(written)?),
        None => Equations::Knapsack {
            target: parts.sum()?,
            bases: parts.each(Rule::sum, expression)?,
            subset: parts.keyword == "subsetsum",
            looks_listed,
        },
    };
    let objective = parts
        .maybe(&[Rule::objective])
        .map(Parts::of)
        .map(|mut objective| {
            Ok(Objective {
                form: objective.sum()?,
                maximize: objective.keyword == "maximize",
            })
        })
        .transpose()?;
    let mut conditions = parts.maybe(&[Rule::conditions]).map_or(parts, Parts::of);
    let constraints = conditions
        .all(&[Rule::membership, Rule::comparisons])
        .into_iter()
        .map(constraint)
        .collect::<Built<_>>()?;
    Ok(Problem {
        equations,
        domain: conditions.maybe(&[Rule::domain]).map(domain),
        constraints,
        objective,
        span,
    })
}

fn loops(block: Pair) -> Built<Loops> {
    let (mut named, mut words) = (Vec::new(), Vec::new());
    for item in block.into_inner() {
        let rule = item.as_rule();
        let mut parts = Parts::of(item);
        match rule {
            Rule::named_loop => named.push((
                name(&parts.take(Rule::name)),
                string(parts.take(Rule::string)),
            )),
            Rule::loop_word => words.push((
                string(parts.take(Rule::string)),
                expression(parts.take(Rule::sum))?,
            )),
            _ => {}
        }
    }
    Ok(Loops { named, words })
}
