//! The letters of a cover's labels, and which of them commute.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::limits;
use crate::words::{Generator, Graph, Word};

/// The graph products above a part of a cover, outermost first, each with the vertex that leads to it.
#[derive(Clone, Default)]
pub struct Place(Rc<[(usize, usize)]>);

/// The letters that a cover has used so far.
pub struct Labels<'a> {
    pub budget: &'a Budget,
    places: Vec<Place>,
    meanings: Vec<Word>,
    products: Vec<Rc<Graph>>,
}

impl<'a> Labels<'a> {
    pub fn new(budget: &'a Budget) -> Labels<'a> {
        Labels { budget, places: Vec::new(), meanings: Vec::new(), products: Vec::new() }
    }

    /// Starts a graph product at a place, and gives the place of each of its vertices.
    pub fn product(&mut self, place: &Place, graph: &Rc<Graph>) -> impl Fn(usize) -> Place + use<> {
        let (place, product) = (place.clone(), self.products.len());
        self.products.push(graph.clone());
        move |vertex| Place(place.0.iter().copied().chain([(product, vertex)]).collect())
    }

    /// A new letter. It commutes with no other letter of its place.
    pub fn fresh(&mut self, place: &Place, meaning: Word) -> Halting<Word> {
        limits::GENERATORS.check(self.places.len() + 1)?;
        self.places.push(place.clone());
        self.meanings.push(meaning);
        Ok(Word::generator(Generator(self.places.len() as u32 - 1)))
    }

    pub fn count(&self) -> usize {
        self.places.len()
    }

    /// The element of the group that a letter stands for. See [`Moves::anchor`].
    pub fn meaning(&self, letter: Generator) -> &Word {
        &self.meanings[letter.index()]
    }

    /// Two letters commute if their places part in one graph product, at the two ends of an edge.
    pub fn graph(&self) -> Halting<Graph> {
        let commute = |a: usize, b: usize| {
            let parting = self.places[a].0.iter().zip(self.places[b].0.iter()).find(|(x, y)| x != y);
            parting.is_some_and(|(x, y)| {
                x.0 == y.0
                    && self.products[x.0].neighbours(Generator(x.1 as u32)).contains(Generator(y.1 as u32))
            })
        };
        let linked = |&(product, v): &(usize, usize)| {
            !self.products[product].neighbours(Generator(v as u32)).is_empty()
        };
        let candidates: Vec<usize> =
            (0..self.places.len()).filter(|&a| self.places[a].0.iter().any(linked)).collect();
        let mut stopped = Ok(());
        let rows = candidates.iter().enumerate().take_while(|(i, _)| {
            stopped = self.budget.spend(*i);
            stopped.is_ok()
        });
        let pairs = rows.flat_map(|(i, &a)| candidates[..i].iter().map(move |&b| (a, b)));
        let graph = Graph::new(self.places.len(), pairs.filter(|&(a, b)| commute(a, b)));
        stopped.map(|()| graph)
    }
}
