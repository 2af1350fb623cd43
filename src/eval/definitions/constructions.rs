//! Declaring groups: each construction, from its syntax.

use super::builder::Builder;
use crate::eval::{Evaluated, Thing};
use crate::groups::braid_group;
use crate::groups::coxeter_group;
use crate::groups::finite_cyclic_group;
use crate::groups::finite_extension;
use crate::groups::finite_group;
use crate::groups::free_product;
use crate::groups::generated_subgroup;
use crate::groups::graph_product;
use crate::groups::inheriting_matrices;
use crate::groups::is_presented;
use crate::groups::permutation_group;
use crate::groups::right_angled_artin_group;
use crate::groups::{Fault, Group, free_metabelian_group, wreath_product};
use crate::integers::Int;
use crate::limits;
use crate::syntax::tree::{Construction, Expr, GroupForm, Name};
use crate::syntax::{Mistake, Span};
use crate::words::{Alphabet, Generator, Graph, Word};

impl Builder<'_> {
    /// Builds the group that a form describes.
    pub fn group(&mut self, form: &GroupForm) -> Evaluated<Group> {
        let budget = self.budget;
        let head = form.span;
        let built = match &form.kind {
            Construction::Named(name) => return self.named(name),
            Construction::Free(names) => {
                right_angled_artin_group(self.introduce(names)?, Graph::new(names.len(), []))
            }
            Construction::Abelian(names) => {
                right_angled_artin_group(self.introduce(names)?, Graph::complete(names.len()))
            }
            Construction::Raag(graph) => {
                let (graph, vertices) = self.names.graph(graph)?;
                right_angled_artin_group(self.introduce(&vertices)?, graph)
            }
            Construction::Racg(graph) => {
                let (graph, vertices) = self.names.graph(graph)?;
                let involutions = self
                    .introduce(&vertices)?
                    .into_iter()
                    .map(|g| finite_cyclic_group(g, &2.into()))
                    .collect::<Result<_, _>>();
                involutions.and_then(|factors| graph_product(factors, graph))
            }
            Construction::GraphProduct(graph) => {
                let (graph, vertices) = self.names.graph(graph)?;
                graph_product(
                    vertices
                        .iter()
                        .map(|vertex| self.named(vertex))
                        .collect::<Evaluated<_>>()?,
                    graph,
                )
            }
            Construction::Coxeter(form) => {
                let (names, diagram) = self.diagram(form)?;
                coxeter_group(self.introduce(&names)?, diagram, budget)
            }
            Construction::Presented(names, relations) => {
                let generators = self.introduce(names)?;
                let relators = self.relators(&generators.iter().copied().collect(), relations)?;
                return self.presented(generators, relators, head);
            }
            Construction::Quotient(base, relations) => return self.quotient(base, relations, head),
            Construction::Manifold(file, loops) => return self.manifold(file, loops.as_ref()),
            Construction::Matrices(named, modulus) => {
                return self.matrices(named, modulus.as_ref(), head);
            }
            Construction::Braid(strands) => braid_group(self.crossings(strands, head)?, budget),
            Construction::Wreath(forms) => return self.wreath(forms, head),
            Construction::Metabelian(names) => free_metabelian_group(self.introduce(names)?),
            Construction::Modular {
                name,
                degree,
                other_ring,
            } => return self.modular(name, degree, other_ring.as_ref(), head),
            Construction::Direct(forms) => {
                graph_product(self.groups(forms)?, Graph::complete(forms.len()))
            }
            Construction::FreeProduct(forms) => free_product(&self.groups(forms)?, budget),
            Construction::Cyclic(name, order) => {
                let order = self.order(name, order)?;
                finite_cyclic_group(self.introduce(std::slice::from_ref(name))?[0], &order)
            }
            Construction::Perm(named) => {
                let generators = self.introduce_named(named)?;
                let permutations = named
                    .iter()
                    .map(|(_, cycles)| {
                        self.elaborate(&Alphabet::default(), "", |reader| {
                            reader.permutation(cycles)
                        })
                    })
                    .collect::<Evaluated<Vec<_>>>()?;
                permutation_group(generators.into_iter().zip(permutations).collect(), budget)
            }
            Construction::Finite(names, relations) => {
                let generators = self.introduce(names)?;
                let relators = self.relators(&generators.iter().copied().collect(), relations)?;
                finite_group(generators, relators, self.cosets, budget)
            }
            Construction::Extension(base, names, relations) => {
                return self.extension(base, names, relations, head);
            }
            Construction::Hnn(base, stable, pairs) => return self.hnn(base, stable, pairs, head),
            Construction::Amalgam(forms, pairs) => return self.amalgam(forms, pairs, head),
            Construction::Subgroup(parent, named) => {
                let inherited = self.inherited.len();
                let parent = self.group(parent)?;
                self.inherited.truncate(inherited);
                let words: Vec<Word> = named
                    .iter()
                    .map(|(_, word)| self.word_in(&parent, "the parent group", word))
                    .collect::<Evaluated<_>>()?;
                let generators = self.introduce_named(named)?;
                generated_subgroup(parent, generators.into_iter().zip(words).collect())
                    .and_then(|subgroup| Ok(inheriting_matrices(subgroup, budget)?))
            }
        };
        built.map_err(|fault| self.plain_fault(fault, head))
    }

    fn wreath(&mut self, forms: &[GroupForm; 2], head: Span) -> Evaluated<Group> {
        match wreath_product(
            [self.group(&forms[0])?, self.group(&forms[1])?],
            self.budget,
        ) {
            Err(Fault::NotAbelian { side }) => {
                let label = [
                    "this is not known to be abelian",
                    "this is not known to be free abelian",
                ][side];
                Mistake::new("this wreath product is not covered", forms[side].span, label)
                    .help("`wreath(A, B)` takes a finitely generated abelian group `A`, and a free abelian group `B`")
                    .fail()
            }
            built => built.map_err(|fault| self.plain_fault(fault, head)),
        }
    }

    /// The generators of a braid group.
    fn crossings(&mut self, strands: &Expr, span: Span) -> Evaluated<Vec<Generator>> {
        let n = self.integer(strands)?;
        if n < 2.into() {
            return Mistake::new(
                "a braid group has at least 2 strands",
                strands.span,
                "this is fewer",
            )
            .fail();
        }
        Mistake::unless_within(limits::STRANDS, n.to_size(), strands.span)?;
        self.introduce(&Vec::from_iter((1..n.to_size()).map(|i| Name {
            text: format!("s{i}"),
            span,
        })))
    }

    fn order(&self, name: &Name, order: &Expr) -> Evaluated<Int> {
        let n = self.integer(order)?;
        if !n.is_positive() {
            return Mistake::new(
                "the order of a cyclic group is at least 1",
                order.span,
                "this is not",
            )
            .help(format!(
                "the infinite cyclic group is `free({})`",
                name.text
            ))
            .fail();
        }
        Ok(n)
    }

    fn named(&mut self, name: &Name) -> Evaluated<Group> {
        let group = self.names.group(name)?;
        if let Thing::Group(named) = &self.names.groups[&name.text].thing {
            self.inherited.extend(named.generators.values().cloned());
        }
        self.named.push(group.clone());
        Ok(group)
    }

    fn groups(&mut self, forms: &[GroupForm]) -> Evaluated<Vec<Group>> {
        limits::GENERATORS.check(forms.len())?;
        forms.iter().map(|form| self.group(form)).collect()
    }

    /// The relators that some relations amount to.
    pub fn relators(&self, alphabet: &Alphabet, relations: &[Vec<Expr>]) -> Evaluated<Vec<Word>> {
        self.elaborate(alphabet, "this presentation", |reader| {
            let mut relators = Vec::new();
            for relation in relations {
                let mut words = relation
                    .iter()
                    .map(|side| {
                        if relation.len() > 1 {
                            reader.side(side)
                        } else {
                            reader.word(side)
                        }
                    })
                    .collect::<Evaluated<Vec<_>>>()?;
                let last = if words.len() == 1 { None } else { words.pop() }
                    .unwrap_or_else(Word::empty)
                    .inverse();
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

    fn extension(
        &mut self,
        base: &GroupForm,
        names: &[Name],
        relations: &[Vec<Expr>],
        head: Span,
    ) -> Evaluated<Group> {
        let inner = self.group(base)?;
        let more = self.introduce(names)?;
        let relators = self.relators(
            &inner
                .alphabet()
                .iter()
                .chain(more.iter().copied())
                .collect(),
            relations,
        )?;
        if !is_presented(&inner, self.budget)? {
            let note = Mistake::new(
                "the relations must include a presentation of the subgroup",
                base.span,
                "no presentation of this group could be computed",
            );
            self.notes.push(note.help(
                "only the orders and relations that a search found are checked; if \
                    another is missing, the answers may contradict each other",
            ));
        }
        match finite_extension(inner.clone(), &more, relators, self.cosets, self.budget) {
            Err(Fault::Collapse(killed)) => {
                let all = relations
                    .iter()
                    .flatten()
                    .map(|side| side.span)
                    .reduce(Span::to)
                    .unwrap_or(head);
                let mistake = Mistake::new(
                    "the relations collapse the base group",
                    all,
                    format!("these imply `{} = 1`", self.reduced(&inner, &killed)?),
                );
                mistake
                    .also(base.span, "which does not hold here")
                    .help("the base must embed in its extension")
                    .fail()
            }
            built => built.map_err(|fault| self.plain_fault(fault, head)),
        }
    }
}
