//! Declaring graphs and groups, and showing the evidence when a declaration is faulty.

use indexmap::IndexSet;

use super::elaborate::{Context, Elaborator};
use super::names::{Generators, NamedGraph, Names, Thing, clipped};
use super::programs::Instances;
use super::undefined::undefined_in;
use super::{Evaluated, Failure};
use crate::budget::{Budget, Stop};
use crate::groups::{Fault, Group, Permutation};
use crate::integers::Int;
use crate::limits::{self, Limit};
use crate::syntax::tree::{Construction, Expr, GraphForm, GroupForm, Name, Paths};
use crate::syntax::{Mistake, Span};
use crate::words::{Alphabet, Generator, Graph, Word};

pub struct Builder<'a> {
    pub generators: &'a mut Generators,
    pub names: &'a Names,
    pub budget: &'a Budget,
    pub cosets: Limit,
    /// Where each new generator was named.
    pub introduced: Vec<Name>,
    /// What could not be checked.
    pub notes: Vec<Mistake>,
}

pub fn graph_of_paths(paths: &Paths) -> Evaluated<NamedGraph> {
    let (mut vertices, mut edges) = (IndexSet::new(), Vec::new());
    for path in paths {
        let numbers: Vec<usize> =
            path.iter().map(|vertex| vertices.insert_full(vertex.text.as_str()).0).collect();
        limits::GENERATORS.check(vertices.len()).map_err(|limit| Mistake::past(limit, path[0].span))?;
        if let Some(pair) = path.windows(2).find(|pair| pair[0].text == pair[1].text) {
            let mistake = Mistake::new(
                "a graph has no loops",
                pair[0].span.to(pair[1].span),
                "this joins a vertex to itself",
            );
            return Err(mistake.help("a lone vertex is written on its own, as in `{ a - b, c }`").into());
        }
        edges.extend(numbers.windows(2).map(|pair| (pair[0], pair[1])));
    }
    Ok(NamedGraph {
        graph: Graph::new(vertices.len(), edges),
        vertices: vertices.into_iter().map(String::from).collect(),
    })
}

impl Names {
    pub(super) fn group(&self, name: &Name) -> Evaluated<Group> {
        match self.groups.get(&name.text).map(|definition| &definition.thing) {
            Some(Thing::Group(group)) => Ok(group.clone()),
            _ => Err(undefined_in(&self.groups, "group", name, "= free(a, b)").into()),
        }
    }

    /// The graph, and the place that names each vertex.
    pub(super) fn graph(&self, form: &GraphForm) -> Evaluated<(Graph, Vec<Name>)> {
        match form {
            GraphForm::Paths(paths) => {
                let mut seen = IndexSet::new();
                Ok((
                    graph_of_paths(paths)?.graph,
                    paths.iter().flatten().filter(|vertex| seen.insert(&vertex.text)).cloned().collect(),
                ))
            }
            GraphForm::Named(name) => match self.graphs.get(&name.text).map(|definition| &definition.thing) {
                Some(Thing::Graph(named)) => Ok((
                    named.graph.clone(),
                    named.vertices.iter().map(|text| Name { text: text.clone(), span: name.span }).collect(),
                )),
                _ => Err(undefined_in(&self.graphs, "graph", name, "{ a - b - c }").into()),
            },
        }
    }
}

impl Builder<'_> {
    pub fn group(&mut self, form: &GroupForm) -> Evaluated<Group> {
        let (budget, head) = (self.budget, form.span);
        let built = match &form.kind {
            Construction::Named(name) => return self.names.group(name),
            Construction::Free(names) => {
                Group::graph_group(self.introduce(names)?, Graph::new(names.len(), []))
            }
            Construction::Abelian(names) => {
                Group::graph_group(self.introduce(names)?, Graph::complete(names.len()))
            }
            Construction::Raag(graph) => {
                let (graph, vertices) = self.names.graph(graph)?;
                Group::graph_group(self.introduce(&vertices)?, graph)
            }
            Construction::Racg(graph) => {
                let (graph, vertices) = self.names.graph(graph)?;
                let involutions = self
                    .introduce(&vertices)?
                    .into_iter()
                    .map(|g| Group::cyclic(g, &2.into()))
                    .collect::<Result<_, _>>();
                involutions.and_then(|factors| Group::graph_product(factors, graph))
            }
            Construction::GraphProduct(graph) => {
                let (graph, vertices) = self.names.graph(graph)?;
                Group::graph_product(
                    vertices.iter().map(|vertex| self.names.group(vertex)).collect::<Evaluated<_>>()?,
                    graph,
                )
            }
            Construction::Direct(forms) => {
                Group::graph_product(self.groups(forms)?, Graph::complete(forms.len()))
            }
            Construction::FreeProduct(forms) => Group::free_product(&self.groups(forms)?, budget),
            Construction::Cyclic(name, order) => {
                let n = self.elaborate(&Alphabet::default(), "", |reader| reader.integer(order))?;
                if !n.is_positive() {
                    let mistake =
                        Mistake::new("the order of a cyclic group is at least 1", order.span, "this is not");
                    return Err(mistake
                        .help(format!("the infinite cyclic group is `free({})`", name.text))
                        .into());
                }
                Group::cyclic(self.introduce(std::slice::from_ref(name))?[0], &n)
            }
            Construction::Perm(named) => {
                let generators =
                    self.introduce(&named.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>())?;
                let permutations = named
                    .iter()
                    .map(|(_, cycles)| self.permutation(cycles))
                    .collect::<Evaluated<Vec<_>>>()?;
                Group::permutations(generators.into_iter().zip(permutations).collect(), budget)
            }
            Construction::Finite(names, relations) => {
                let generators = self.introduce(names)?;
                let relators = self.relators(&generators.iter().copied().collect(), relations)?;
                Group::finite(generators, relators, self.cosets, budget)
            }
            Construction::Extension(base, names, relations) => {
                return self.extension(base, names, relations, head);
            }
            Construction::Hnn(base, stable, pairs) => {
                let (base, stable) = (self.group(base)?, self.introduce(std::slice::from_ref(stable))?[0]);
                let words = self.pairs([&base, &base], ["the base group"; 2], pairs)?;
                let built = Group::hnn(base.clone(), stable, words, budget);
                return built.or_else(|fault| {
                    self.matching_fault(fault, [&base, &base], pairs, head, "HNN extensions")
                });
            }
            Construction::Amalgam(forms, pairs) => {
                let groups = [self.group(&forms[0])?, self.group(&forms[1])?];
                let words = self.pairs(groups.each_ref(), ["the first group", "the second group"], pairs)?;
                let built = Group::amalgam(groups.clone(), words, budget);
                return built
                    .or_else(|fault| self.matching_fault(fault, groups.each_ref(), pairs, head, "amalgams"));
            }
            Construction::Subgroup(parent, named) => {
                let parent = self.group(parent)?;
                let words: Vec<Word> = self.elaborate(parent.alphabet(), "the parent group", |reader| {
                    named.iter().map(|(_, word)| reader.word(word)).collect()
                })?;
                let generators =
                    self.introduce(&named.iter().map(|(name, _)| name.clone()).collect::<Vec<_>>())?;
                Group::subgroup(parent, generators.into_iter().zip(words).collect())
            }
        };
        built.map_err(|fault| self.plain_fault(fault, head))
    }

    fn groups(&mut self, forms: &[GroupForm]) -> Evaluated<Vec<Group>> {
        limits::GENERATORS.check(forms.len())?;
        forms.iter().map(|form| self.group(form)).collect()
    }

    fn introduce(&mut self, names: &[Name]) -> Evaluated<Vec<Generator>> {
        limits::GENERATORS.check(names.len())?;
        if let Some(name) = names.iter().find(|name| name.text == "Comm") {
            return Err(Mistake::new(
                "a generator cannot be called `Comm`",
                name.span,
                "that is the commutator",
            )
            .help("choose another name")
            .into());
        }
        self.introduced.extend_from_slice(names);
        Ok(names.iter().map(|name| self.generators.intern(&name.text)).collect())
    }

    fn elaborate<T>(
        &self,
        alphabet: &Alphabet,
        owner: &str,
        read: impl FnOnce(&mut Elaborator) -> Evaluated<T>,
    ) -> Evaluated<T> {
        let context = Context {
            generators: self.generators,
            names: self.names,
            budget: self.budget,
            instances: &Instances::default(),
        };
        read(&mut Elaborator::new(context, alphabet, owner))
    }

    fn relators(&self, alphabet: &Alphabet, relations: &[Vec<Expr>]) -> Evaluated<Vec<Word>> {
        self.elaborate(alphabet, "this presentation", |reader| {
            let mut relators = Vec::new();
            for relation in relations {
                let mut words =
                    relation.iter().map(|side| reader.word(side)).collect::<Evaluated<Vec<_>>>()?;
                let last =
                    if words.len() == 1 { None } else { words.pop() }.unwrap_or_else(Word::empty).inverse();
                for (word, side) in words.iter().zip(relation) {
                    relators.push(word.times(&last));
                    let size = word.times(&last).size().try_into().unwrap_or(usize::MAX);
                    limits::SPELLING.check(size).map_err(|limit| {
                        Mistake::past(limit, side.span.to(relation[relation.len() - 1].span))
                    })?;
                }
            }
            Ok(relators)
        })
    }

    fn pairs(
        &self,
        groups: [&Group; 2],
        owners: [&str; 2],
        pairs: &[[Expr; 2]],
    ) -> Evaluated<Vec<[Word; 2]>> {
        let word = |side: usize, pair: &[Expr; 2]| {
            self.elaborate(groups[side].alphabet(), owners[side], |reader| reader.word(&pair[side]))
        };
        pairs.iter().map(|pair| Ok([word(0, pair)?, word(1, pair)?])).collect()
    }

    fn permutation(&self, cycles: &[Vec<Expr>]) -> Evaluated<Permutation> {
        let mut images = Permutation::new();
        for cycle in cycles {
            let points: Vec<Int> = self.elaborate(&Alphabet::default(), "", |reader| {
                cycle.iter().map(|point| reader.integer(point)).collect()
            })?;
            for (i, point) in points.iter().enumerate() {
                if images.insert(point.clone(), points[(i + 1) % points.len()].clone()).is_some() {
                    let mistake = Mistake::new(
                        "a point occurs twice in this permutation",
                        cycle[i].span,
                        "the second time",
                    );
                    return Err(mistake.help("the cycles of one permutation are disjoint, as in GAP").into());
                }
            }
        }
        Ok(images)
    }

    fn extension(
        &mut self,
        base: &GroupForm,
        names: &[Name],
        relations: &[Vec<Expr>],
        head: Span,
    ) -> Evaluated<Group> {
        let (inner, more) = (self.group(base)?, self.introduce(names)?);
        let relators =
            self.relators(&inner.alphabet().iter().chain(more.iter().copied()).collect(), relations)?;
        if inner.has_subgroup() {
            let note = Mistake::new(
                "the relations must include a presentation of the subgroup",
                base.span,
                "no presentation of this group is known",
            );
            self.notes.push(note.help(
                "this cannot be checked; without one, the answers may be about another group than you mean",
            ));
        }
        match Group::extension(inner.clone(), &more, relators, self.cosets, self.budget) {
            Err(Fault::Collapse(killed)) => {
                let all = relations.iter().flatten().map(|side| side.span).reduce(Span::to).unwrap_or(head);
                let mistake = Mistake::new(
                    "the relations collapse the base group",
                    all,
                    format!("these imply `{} = 1`", self.reduced(&inner, &killed)?),
                );
                Err(mistake
                    .also(base.span, "which does not hold here")
                    .help("the base must embed in its extension")
                    .into())
            }
            built => built.map_err(|fault| self.plain_fault(fault, head)),
        }
    }

    fn reduced(&self, group: &Group, word: &Word) -> Evaluated<String> {
        Ok(clipped(&self.generators.spell(&group.reduce(word, self.budget)?)))
    }

    fn matching_fault(
        &self,
        fault: Fault,
        groups: [&Group; 2],
        pairs: &[[Expr; 2]],
        head: Span,
        kind: &str,
    ) -> Evaluated<Group> {
        let whole = pairs.iter().flatten().map(|side| side.span).reduce(Span::to).unwrap_or(head);
        let (place, subject) = (
            |side: usize| if let [only] = pairs { only[side].span } else { whole },
            |side: usize| ["left", "right"][side],
        );
        let mistake = match fault {
            Fault::Infinite { side, element } => {
                let label = format!(
                    "the words on the {} generate `{}`, which has infinite order",
                    subject(side),
                    self.reduced(groups[side], &element)?
                );
                Mistake::new("the associated subgroup is infinite", place(side), label)
                    .help(format!("knapsack transfers to {kind} over finite subgroups only"))
            }
            Fault::NoIsomorphism { side, trivial, image } => {
                let written = |side: usize, word: &Word| {
                    groups[side]
                        .spell_freely(word, self.budget)
                        .map(|spelling| clipped(&self.generators.spell(&spelling)))
                };
                let (trivial, image) = (written(side, &trivial)?, written(1 - side, &image)?);
                let label = format!(
                    "`{trivial}` is trivial on the {}, but its partner `{image}` is not trivial on the {}",
                    subject(side),
                    subject(1 - side)
                );
                Mistake::new("this matching is not an isomorphism", whole, label)
                    .help("the two sides must satisfy the same relations")
            }
            other => return Err(self.plain_fault(other, head)),
        };
        Err(mistake.into())
    }

    fn plain_fault(&self, fault: Fault, span: Span) -> Failure {
        match fault {
            Fault::Clash(g) => {
                let name = self.generators.name(g);
                let inside = |own: &&Name| {
                    own.text == name && span.start <= own.span.start && own.span.end <= span.end
                };
                let place = self.introduced.iter().rfind(inside).map_or(span, |own| own.span);
                let mistake = Mistake::new(
                    format!("two generators are named `{name}`"),
                    place,
                    format!("`{name}` occurs twice in this group"),
                );
                mistake.help("generators keep their names in every construction, so rename one").into()
            }
            Fault::Stopped(Stop::Limit(limit)) if limit == self.cosets => {
                let help = "the index may be infinite, so check the relations; if it is only large, raise the limit with `--cosets`";
                Mistake::new("the coset enumeration did not finish", span, limit.to_string())
                    .help(help)
                    .into()
            }
            Fault::Stopped(Stop::Limit(limit)) => Mistake::past(limit, span).into(),
            Fault::Stopped(stop) => stop.into(),
            _ => unreachable!("the construction that can have this fault reports it"),
        }
    }
}
