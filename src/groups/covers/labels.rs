//! The letters of a cover's labels, and which of them commute.

use std::rc::Rc;

use crate::budget::{Budget, Halting};
use crate::limits;
use crate::words::{Generator, Graph, Word};

/// The graph products above a part of a cover, outermost first, each with the vertex that leads to
/// it.
#[derive(Clone, Default)]
pub struct Address(Rc<[(usize, usize)]>);

/// Says which of the letters that one construction has made at one address commute.
pub trait Commutation {
    /// Whether the letters with these two different numbers do.
    fn commute(&self, a: usize, b: usize) -> bool;
}

/// The letters that a cover has used so far.
pub struct Labels<'a> {
    pub budget: &'a Budget,
    /// Which of its possible covers each construction is to make; 0 is the first.
    pub choice: usize,
    addresses: Vec<Address>,
    /// For each letter that commutes by a rule, the rule and the letter's number there.
    rules: Vec<Option<(Rc<dyn Commutation>, usize)>>,
    meanings: Vec<Word>,
    products: Vec<Rc<Graph>>,
}

impl<'a> Labels<'a> {
    /// No letters yet.
    pub fn new(budget: &'a Budget) -> Labels<'a> {
        Labels {
            budget,
            choice: 0,
            rules: Vec::new(),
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
        self.rules.push(None);
        Ok(Word::generator(Generator(self.addresses.len() as u32 - 1)))
    }

    /// A new letter without a meaning, which commutes with the others of its rule as that says.
    pub fn fresh_by_rule(
        &mut self,
        address: &Address,
        rule: Rc<dyn Commutation>,
        number: usize,
    ) -> Halting<Word> {
        let letter = self.fresh(address, Word::empty())?;
        self.rules[self.addresses.len() - 1] = Some((rule, number));
        Ok(letter)
    }

    /// How many letters there are.
    pub fn count(&self) -> usize {
        self.addresses.len()
    }

    /// The element of the group that a letter stands for. See [`Moves::anchor`].
    pub fn meaning(&self, letter: Generator) -> &Word {
        &self.meanings[letter.index()]
    }

    /// Two letters commute by their rule, or if their addresses part in one graph product, at the
    /// two ends of an edge.
    pub fn graph(&self) -> Halting<Graph> {
        let commute = |a: usize, b: usize| {
            if let (Some((rule, i)), Some((other, j))) = (&self.rules[a], &self.rules[b])
                && Rc::ptr_eq(rule, other)
            {
                return rule.commute(*i, *j);
            }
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
            .filter(|&a| self.rules[a].is_some() || self.addresses[a].0.iter().any(linked))
            .collect();
        let mut stopped = Ok(());
        let rows = candidates.iter().enumerate().take_while(|(i, _)| {
            stopped = self.budget.spend(
                *i * if self.rules[candidates[*i]].is_some() {
                    3
                } else {
                    1
                },
            );
            stopped.is_ok()
        });
        let pairs = rows.flat_map(|(i, &a)| candidates[..i].iter().map(move |&b| (a, b)));
        let graph = Graph::new(self.addresses.len(), pairs.filter(|&(a, b)| commute(a, b)));
        stopped.map(|()| graph)
    }
}
