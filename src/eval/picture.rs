//! What `draw` shows, as data. `report::svg` lays it out.

use super::answer::Body;
use super::names::{Thing, clipped};
use super::problem::Problem;
use super::query::Inquiry;
use super::{Evaluated, Failure};
use crate::budget::Stop;
use crate::groups::GraphGroup;
use crate::integers::Int;
use crate::limits;
use crate::syntax::Mistake;
use crate::syntax::tree::{Expr, GraphForm, Name, Subject, Term};
use crate::words::{Graph, Letter, Spelling, Word};

/// A letter is its generator's name, and whether it is inverted.
pub enum Picture {
    Graph {
        vertices: Vec<String>,
        edges: Vec<(usize, usize)>,
    },
    /// The letters of a reduced word, and the covering relation of their order.
    Dependence {
        letters: Vec<(String, bool)>,
        arrows: Vec<(usize, usize)>,
    },
    /// A trivial word, with the pairs of letters that cancel.
    Cancellation {
        letters: Vec<(String, bool)>,
        pairs: Vec<(usize, usize)>,
        brackets: Vec<Bracket>,
        caption: String,
    },
}

/// The letters that one power spells.
pub struct Bracket {
    pub letters: std::ops::Range<usize>,
    pub label: String,
}

impl Inquiry<'_> {
    pub fn draw(&mut self, subject: &Subject, file: &Name) -> Evaluated<Option<Body>> {
        if !file.text.to_lowercase().ends_with(".svg") {
            return Err(Mistake::new(
                "a picture is an SVG file",
                file.span,
                "this name does not end in `.svg`",
            )
            .help("`draw` overwrites no other kind of file")
            .into());
        }
        let drawn = match subject {
            Subject::Graph(form) => self.draw_graph_form(form).map(Some),
            Subject::Word(expr) => self.draw_word(expr),
            Subject::Solve(problem) => {
                self.require_graph_group(
                    "a cancellation diagram needs a graph group",
                    "only there do letters cancel in pairs",
                )?;
                self.on_problem(problem, Self::draw_solution)
            }
        };
        self.picture = drawn.map_err(|failure| match failure {
            Failure::Stopped(Stop::Limit(limits::PICTURE)) => {
                Mistake::new("this is too large to draw", self.span, limits::PICTURE.to_string()).into()
            }
            other => other,
        })?;
        Ok(self.runs.then(|| Body::File(file.text.clone())))
    }

    fn draw_graph_form(&self, form: &GraphForm) -> Evaluated<Picture> {
        let (graph, vertices) = self.reader.context.names.graph(form)?;
        draw_graph(&graph, vertices.into_iter().map(|vertex| vertex.text).collect())
    }

    /// A lone name is a graph if there is one of that name, and else a word or a graph group.
    fn draw_word(&mut self, expr: &Expr) -> Evaluated<Option<Picture>> {
        let context = self.reader.context;
        if let Term::Name(text) = &expr.kind {
            if context.names.graphs.contains_key(text) {
                return self
                    .draw_graph_form(&GraphForm::Named(Name { text: text.clone(), span: expr.span }))
                    .map(Some);
            }
            let is_word = self.reader.generator(text).is_some() || context.names.values.contains_key(text);
            if let Some(Thing::Group(group)) =
                context.names.groups.get(text).filter(|_| !is_word).map(|definition| &definition.thing)
            {
                let no_graph = || {
                    Mistake::new(
                        format!("{text} is not declared as a graph group"),
                        expr.span,
                        "it has no graph to draw",
                    )
                };
                let group = group.as_graph_group().ok_or_else(no_graph)?;
                return draw_graph(
                    &group.graph,
                    group.generators.iter().map(|&g| context.generators.name(g).into()).collect(),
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
        let (group, budget) = (self.setting.group, self.setting.budget);
        limits::PICTURE.check(group.covering(budget).length(&word)?.to_usize().unwrap_or(usize::MAX))?;
        let Spelling::Full(reduced) = group.reduce(&word, budget)? else {
            return Err(limits::PICTURE.into());
        };
        let letters = self.letters_of(&reduced.word())?;
        // An arrow joins two dependent letters unless a longer chain does.
        let (mut below, mut arrows) = (Vec::<fixedbitset::FixedBitSet>::new(), Vec::new());
        for j in 0..letters.len() {
            let mut own = fixedbitset::FixedBitSet::with_capacity(letters.len());
            for i in (0..j).rev() {
                if !own.contains(i)
                    && !self.graph_group().commute(letters[i].generator(), letters[j].generator())
                {
                    arrows.push((i, j));
                    own.insert(i);
                    own.union_with(&below[i]);
                }
            }
            below.push(own);
        }
        Ok(Some(Picture::Dependence { letters: self.named(&letters), arrows }))
    }

    /// The left side is followed by the inverse of the right side.
    fn draw_solution(&mut self, problem: &Problem) -> Evaluated<Picture> {
        let [[left, right]] = problem.sides.as_slice() else {
            return Err(Mistake::new(
                "a cancellation diagram shows one equation",
                self.span,
                "this is a system",
            )
            .help("draw each equation on its own, with `where` to fix the unknowns")
            .into());
        };
        let Body::Solution { point: Some(point), .. } = self.solve(problem)? else {
            return Err(Mistake::new("there is nothing to draw", self.span, "this equation has no solution")
                .help("`explain solve ...` says why")
                .into());
        };
        let (mut letters, mut brackets) = (Vec::<Letter>::new(), Vec::new());
        for (factor, inverted) in
            left.iter().map(|factor| (factor, false)).chain(right.iter().rev().map(|factor| (factor, true)))
        {
            let (start, value) =
                (letters.len(), factor.exponent.as_ref().map_or(Int::ONE, |form| form.at(&point)));
            if value.is_zero() {
                continue;
            }
            let once = self.letters_of(&factor.word.pow(&Int::from(if inverted {
                -value.signum()
            } else {
                value.signum()
            })))?;
            let copies = value.abs().to_usize().unwrap_or(usize::MAX);
            limits::PICTURE.check(copies.saturating_mul(once.len()).saturating_add(start))?;
            letters.extend(once.iter().cycle().take(copies * once.len()));
            let label =
                factor.exponent.as_ref().map(|form| format!("{} = {value}", form.show(&problem.unknowns)));
            let label = label.or_else(|| inverted.then(|| "right side, inverted".into()));
            brackets.extend(
                label
                    .filter(|_| start < letters.len())
                    .map(|label| Bracket { letters: start..letters.len(), label }),
            );
        }
        let (mut open, mut pairs) = (Vec::<usize>::new(), Vec::new());
        for (j, letter) in letters.iter().enumerate() {
            let blocker = open
                .iter()
                .rposition(|&i| !self.graph_group().commute(letters[i].generator(), letter.generator()));
            match blocker.filter(|&position| letters[open[position]] == letter.inverse()) {
                Some(position) => pairs.push((open.remove(position), j)),
                None => open.push(j),
            }
        }
        let values = problem.unknowns.iter().zip(&point).map(|(name, value)| format!("{name} = {value}"));
        Ok(Picture::Cancellation {
            letters: self.named(&letters),
            pairs,
            brackets,
            caption: clipped(&values.collect::<Vec<_>>().join(", ")),
        })
    }

    fn graph_group(&self) -> &GraphGroup {
        self.setting.group.as_graph_group().expect("it was required")
    }

    fn letters_of(&self, word: &Word) -> Evaluated<Vec<Letter>> {
        limits::PICTURE.check(word.size().try_into().unwrap_or(usize::MAX))?;
        Ok(word.spell(self.setting.budget)?.into_iter().flat_map(|s| s.letters()).collect())
    }

    fn named(&self, letters: &[Letter]) -> Vec<(String, bool)> {
        letters
            .iter()
            .map(|letter| {
                (self.reader.context.generators.name(letter.generator()).into(), letter.is_inverse())
            })
            .collect()
    }
}

fn draw_graph(graph: &Graph, vertices: Vec<String>) -> Evaluated<Picture> {
    limits::PICTURE.check(vertices.len())?;
    Ok(Picture::Graph { vertices, edges: graph.edges().collect() })
}
