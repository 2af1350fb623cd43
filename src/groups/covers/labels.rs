//! The letters of a cover's labels, and which of them commute.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::limits;
use crate::words::{Generator, Graph, Word};

/// The graph products above a part of a cover, outermost first, each with the vertex that leads to
/// it.
#[derive(Clone, Default)]
pub struct Address(Rc<[(usize, usize)]>);

/// The letters that a cover has used so far.
pub struct Labels<'a> {
    pub budget: &'a Budget,
    addresses: Vec<Address>,
    meanings: Vec<Word>,
    products: Vec<Rc<Graph>>,
}

impl<'a> Labels<'a> {
    /// No letters yet.
    pub fn new(budget: &'a Budget) -> Labels<'a> {
        Labels {
            budget,
            addresses: Vec::new(),
            meanings: Vec::new(),
            products: Vec::new(),
        }
    }

    /// Starts a graph product at an address, and gives the address of each of its vertices.
    pub fn product(
        &mut self,
        address: &Address,
        graph: &Rc<Graph>,
    ) -> impl Fn(usize) -> Address + use<> {
        let address = address.clone();
        let product = self.products.len();
        self.products.push(graph.clone());
        move |vertex| {
            Address(
                address
                    .0
                    .iter()
                    .copied()
                    .chain([(product, vertex)])
                    .collect(),
            )
        }
    }

    /// A new letter. It commutes with no other letter of its address.
    pub fn fresh(&mut self, address: &Address, meaning: Word) -> Halting<Word> {
        limits::GENERATORS.check(self.addresses.len() + 1)?;
        self.addresses.push(address.clone());
        self.meanings.push(meaning);
        Ok(Word::generator(Generator(self.addresses.len() as u32 - 1)))
    }

    /// How many letters there are.
    pub fn count(&self) -> usize {
        self.addresses.len()
    }

    /// The element of the group that a letter stands for. See [`Moves::anchor`].
    pub fn meaning(&self, letter: Generator) -> &Word {
        &self.meanings[letter.index()]
    }

    /// Two letters commute if their addresses part in one graph product, at the two ends of an
    /// edge.
    pub fn graph(&self) -> Halting<Graph> {
        let commute = |a: usize, b: usize| {
            let parting = self.addresses[a]
                .0
                .iter()
                .zip(self.addresses[b].0.iter())
                .find(|(x, y)| x != y);
            parting.is_some_and(|(x, y)| {
                x.0 == y.0
                    && self.products[x.0]
                        .neighbours(Generator(x.1 as u32))
                        .contains(Generator(y.1 as u32))
            })
        };
        let linked = |&(product, v): &(usize, usize)| {
            !self.products[product]
                .neighbours(Generator(v as u32))
                .is_empty()
        };
        let candidates: Vec<usize> = (0..self.addresses.len())
            .filter(|&a| self.addresses[a].0.iter().any(linked))
            .collect();
        let mut stopped = Ok(());
        let rows = candidates.iter().enumerate().take_while(|(i, _)| {
            stopped = self.budget.spend(*i);
            stopped.is_ok()
        });
        let pairs = rows.flat_map(|(i, &a)| candidates[..i].iter().map(move |&b| (a, b)));
        let graph = Graph::new(self.addresses.len(), pairs.filter(|&(a, b)| commute(a, b)));
        stopped.map(|()| graph)
    }
}
