//! Gathering what `draw` shows.

use std::collections::BTreeMap;

use super::inquiry::Inquiry;
use super::problems::problem::Problem;
use crate::budget::Stop;
use crate::eval::names::NamedAutomaton;
use crate::eval::{
    Arc, Body, Bracket, Drawn, Evaluated, Failure, NamedGroup, Picture, Thing, clipped,
};
use crate::groups::reduced_word;
use crate::groups::{GraphGroup, GraphOfGroups, graph_of_groups};
use crate::groups::{WordProblem, geodesic_length};
use crate::integers::Int;
use crate::limits;
use crate::syntax::Mistake;
use crate::syntax::tree::{Expr, GraphForm, Name, Query, Term};
use crate::words::{Graph, Letter, Spelling, Word};

impl Inquiry<'_> {
    /// Makes the picture, which the session then hands to its host.
    pub fn draw(&mut self, query: &Query) -> Evaluated<Option<Body>> {
        let file = query.file.as_ref().expect("its rule has a file");
        if !file.text.to_lowercase().ends_with(".svg") {
            return Mistake::new(
                "a picture is an SVG file",
                file.span,
                "this name does not end in `.svg`",
            )
            .help("`draw` overwrites no other kind of file")
            .fail();
        }
        let drawn = match (&query.paths, query.names.first(), query.words.first()) {
            (Some(paths), ..) => self
                .draw_graph_form(&GraphForm::Paths(paths.clone()))
                .map(Some),
            (_, Some(name), _) => self
                .draw_graph_form(&GraphForm::Named(name.clone()))
                .map(Some),
            (.., Some(expr)) => self.draw_word(expr),
            _ => {
                self.require_graph_group(
                    "a cancellation diagram needs a graph group",
                    "only there do letters cancel in pairs",
                )?;
                self.on_problem(query, Self::draw_solution)
            }
        };
        self.picture = drawn.map_err(|failure| match failure {
            Failure::Stopped(Stop::Limit(limits::PICTURE)) => Mistake::new(
                "this is too large to draw",
                self.span,
                limits::PICTURE.to_string(),
            )
            .into(),
            other => other,
        })?;
        self.explain(true, &["The picture follows from the declarations."]);
        Ok(self.runs.then(|| Body::File(file.text.clone())))
    }

    fn draw_graph_form(&self, form: &GraphForm) -> Evaluated<Picture> {
        let (graph, vertices) = self.reader.context.names.graph(form)?;
        draw_graph(
            &graph,
            vertices.into_iter().map(|vertex| vertex.text).collect(),
        )
    }

    /// A lone name is a graph if there is one of that name, and else an automaton, a word or a group.
    fn draw_word(&mut self, expr: &Expr) -> Evaluated<Option<Picture>> {
        let context = self.reader.context;
        if let Term::Name(text) = &expr.kind {
            if context.names.graphs.contains_key(text) {
                return self
                    .draw_graph_form(&GraphForm::Named(Name {
                        text: text.clone(),
                        span: expr.span,
                    }))
                    .map(Some);
            }
            if let Some(Thing::Automaton(named)) = context
                .names
                .values
                .get(text)
                .map(|definition| &definition.thing)
            {
                return draw_automaton(named).map(Some);
            }
            let is_word =
                self.reader.generator(text).is_some() || context.names.values.contains_key(text);
            if let Some(Thing::Group(NamedGroup { group, .. })) = context
                .names
                .groups
                .get(text)
                .filter(|_| !is_word)
                .map(|definition| &definition.thing)
            {
                if let Some(system) = group.coxeter_system(context.budget)? {
                    limits::PICTURE.check(system.generators.len())?;
                    let edges: Vec<_> = system.diagram.edges().collect();
                    return Ok(Some(Picture::Diagram {
                        vertices: system
                            .generators
                            .iter()
                            .map(|&g| context.generators.name(g).into())
                            .collect(),
                        bonds: edges
                            .iter()
                            .map(|&(s, t)| system.diagram.bond(s, t))
                            .collect(),
                        edges,
                    }));
                }
                if group.graph().is_none()
                    && let Some(graph) = graph_of_groups(group, context.budget)?
                {
                    return self.draw_graph_of_groups(&graph).map(Some);
                }
                let no_graph = || {
                    Mistake::new(
                        format!(
                            "{text} is not declared as a graph group, a Coxeter group or a splitting"
                        ),
                        expr.span,
                        "it has no graph to draw",
                    )
                };
                let group = group.graph().ok_or_else(no_graph)?;
                return draw_graph(
                    &group.graph,
                    group
                        .generators
                        .iter()
                        .map(|&g| context.generators.name(g).into())
                        .collect(),
                )
                .map(Some);
            }
        }
        self.reader.context.names.current_group(self.span)?;
        let word = self.reader.word(expr)?;
        self.require_graph_group(
            "a dependence graph needs a graph group",
            "only there is an element a partial order of letters",
        )?;
        if !self.runs {
            return Ok(None);
        }
        let group = self.setting.group;
        let budget = self.setting.budget;
        limits::PICTURE
            .check(geodesic_length(&mut WordProblem::new(group, budget), &word)?.to_size())?;
        let Spelling::Full(reduced) = reduced_word(group, &word, budget)? else {
            return Err(limits::PICTURE.into());
        };
        let letters = self.letters_of(&reduced.word())?;
        let arrows = self.graph_group().dependences(&letters);
        Ok(Some(Picture::Dependence {
            letters: self.named(&letters),
            arrows,
        }))
    }

    fn draw_graph_of_groups(&self, graph: &GraphOfGroups) -> Evaluated<Picture> {
        /// So many of an edge's pairs are written beside it.
        const PAIRS: usize = 3;
        limits::PICTURE.check(graph.vertices.len() + graph.edges.len())?;
        let generators = self.reader.context.generators;
        let mut edges = Vec::new();
        for edge in &graph.edges {
            let sign = if edge.stable.is_some() { "→" } else { "=" };
            let pair = |[u, v]: &[Word; 2]| {
                Ok(format!("{} {sign} {}", self.spelled(u)?, self.spelled(v)?))
            };
            let mut pairs = edge
                .pairs
                .iter()
                .take(PAIRS)
                .map(pair)
                .collect::<Evaluated<Vec<_>>>()?;
            pairs.extend((edge.pairs.len() > PAIRS).then(|| "...".into()));
            let pairs = if pairs.is_empty() {
                "1".into()
            } else {
                pairs.join(", ")
            };
            let label = edge.stable.map_or(pairs.clone(), |t| {
                format!("{}: {pairs}", generators.name(t))
            });
            edges.push(Arc {
                ends: edge.ends,
                label: clipped(&label),
                is_directed: edge.stable.is_some(),
            });
        }
        let vertices = graph
            .vertices
            .iter()
            .map(|all| format!("⟨{}⟩", clipped(&generators.list(all.iter().copied()))));
        Ok(Picture::GraphOfGroups {
            vertices: vertices.collect(),
            edges,
        })
    }

    /// The left side is followed by the inverse of the right side.
    fn draw_solution(&mut self, problem: &Problem) -> Evaluated<Picture> {
        if problem.formula.is_some() {
            return Mistake::new(
                "a cancellation diagram shows one equation",
                self.span,
                "this is a formula",
            )
            .help("`solve` it, and draw one of its equations with `where` to fix the unknowns")
            .fail();
        }
        let [[left, right]] = problem.sides.as_slice() else {
            return Mistake::new(
                "a cancellation diagram shows one equation",
                self.span,
                "this is a system",
            )
            .help("draw each equation on its own, with `where` to fix the unknowns")
            .fail();
        };
        let Body::Solution {
            point: Some(point), ..
        } = self.solve(problem)?
        else {
            return Mistake::new(
                "there is nothing to draw",
                self.span,
                "this equation has no solution",
            )
            .help("`explain solve ...` says why")
            .fail();
        };
        let mut letters = Vec::<Letter>::new();
        let mut brackets = Vec::new();
        for (factor, inverted) in left
            .iter()
            .map(|factor| (factor, false))
            .chain(right.iter().rev().map(|factor| (factor, true)))
        {
            let start = letters.len();
            let value = factor
                .exponent
                .as_ref()
                .map_or(Int::ONE, |form| form.at(&point));
            if value.is_zero() {
                continue;
            }
            let once = self.letters_of(&factor.word.pow(&Int::from(if inverted {
                -value.signum()
            } else {
                value.signum()
            })))?;
            let copies = value.abs().to_size();
            limits::PICTURE.check(copies.saturating_mul(once.len()).saturating_add(start))?;
            letters.extend(once.iter().cycle().take(copies * once.len()));
            let label = factor
                .exponent
                .as_ref()
                .map(|form| format!("{} = {value}", form.show(&problem.unknowns)));
            let label = label.or_else(|| inverted.then(|| "right side, inverted".into()));
            brackets.extend(
                label
                    .filter(|_| start < letters.len())
                    .map(|label| Bracket {
                        letters: start..letters.len(),
                        label,
                    }),
            );
        }
        let pairs = self.graph_group().cancelling_pairs(&letters);
        let values = problem
            .unknowns
            .iter()
            .zip(&point)
            .map(|(name, value)| format!("{name} = {value}"));
        Ok(Picture::Cancellation {
            letters: self.named(&letters),
            pairs,
            brackets,
            caption: [
                format!(
                    "{} = {}",
                    self.product(left, problem)?,
                    self.product(right, problem)?
                ),
                values.collect::<Vec<_>>().join(", "),
            ]
            .map(|line| clipped(&line)),
        })
    }

    fn graph_group(&self) -> &GraphGroup {
        self.setting.group.graph().expect("it was required")
    }

    fn letters_of(&self, word: &Word) -> Evaluated<Vec<Letter>> {
        limits::PICTURE.check(word.size().try_into().unwrap_or(usize::MAX))?;
        Ok(word
            .spell(self.setting.budget)?
            .into_iter()
            .flat_map(|s| s.letters())
            .collect())
    }

    fn named(&self, letters: &[Letter]) -> Vec<Drawn> {
        letters
            .iter()
            .map(|letter| Drawn {
                name: self
                    .reader
                    .context
                    .generators
                    .name(letter.generator())
                    .into(),
                inverted: letter.is_inverse(),
            })
            .collect()
    }
}

/// Transitions between the same two states share an arrow.
fn draw_automaton(named: &NamedAutomaton) -> Evaluated<Picture> {
    limits::PICTURE.check(named.states.len().max(named.labels.len()))?;
    let mut labels = BTreeMap::<[usize; 2], Vec<&str>>::new();
    for (transition, label) in named.automaton.transitions.iter().zip(&named.labels) {
        labels
            .entry([transition.from, transition.to])
            .or_default()
            .push(label);
    }
    let arc = |(ends, all): ([usize; 2], Vec<&str>)| Arc {
        ends,
        label: clipped(&all.join(", ")),
        is_directed: true,
    };
    Ok(Picture::Automaton {
        states: named.states.clone(),
        start: named.automaton.start,
        finals: named.automaton.finals.clone(),
        transitions: labels.into_iter().map(arc).collect(),
    })
}

fn draw_graph(graph: &Graph, vertices: Vec<String>) -> Evaluated<Picture> {
    limits::PICTURE.check(vertices.len())?;
    Ok(Picture::Graph {
        vertices,
        edges: graph.edges().collect(),
    })
}
