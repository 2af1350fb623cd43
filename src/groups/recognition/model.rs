//! A model of a presentation is a group on the same generators that it presents.

use hashbrown::HashMap;

use crate::budget::{Budget, Halting, Stop};
use crate::groups::families::cyclic::finite_cyclic_group;
use crate::groups::families::graph_group::right_angled_artin_group;
use crate::groups::families::subgroup::recognised_subgroup;
use crate::groups::presentations::tietze::Simplified;
use crate::groups::{Fault, Group, Presentation, Role};
use crate::integers::Int;
use crate::words::{Generator, Graph, Word, word_of};

/// A model, if one was found.
pub type Modelled = Halting<Option<Group>>;

/// What a construction makes. One that is faulty or too large is no model, and the search goes on.
pub fn model_from(built: Result<Group, Fault>) -> Modelled {
    match built {
        Ok(group) => Ok(Some(group)),
        Err(Fault::Stopped(stop)) if !matches!(stop, Stop::Limit(_)) => Err(stop),
        Err(_) => Ok(None),
    }
}

impl Presentation {
    /// The model that lies in another group, by an image for each generator.
    pub(super) fn inside(
        &self,
        parent: Group,
        role: Role,
        image: impl FnMut(Generator) -> Word,
        budget: &Budget,
    ) -> Modelled {
        budget.spend(self.length() + 100 * self.generators.len())?;
        let generators = self.generators.iter().copied();
        let named = generators.clone().zip(generators.map(image)).collect();
        model_from(recognised_subgroup(
            parent,
            named,
            role,
            Some(self.words()),
            budget,
        ))
    }

    /// The model that a group on the same generators, and perhaps more, makes.
    pub(super) fn being(&self, built: Result<Group, Fault>, budget: &Budget) -> Modelled {
        let Some(group) = model_from(built)? else {
            return Ok(None);
        };
        self.inside(group, Role::Whole, Word::generator, budget)
    }

    /// The model from that of a simplified presentation.
    pub(super) fn through(
        &self,
        simplified: &Simplified,
        model: Group,
        budget: &Budget,
    ) -> Modelled {
        if simplified
            .images
            .iter()
            .all(|(g, image)| *image == [g.letter()])
        {
            return Ok(Some(model));
        }
        let images: HashMap<Generator, Word> = simplified
            .images
            .iter()
            .map(|(g, image)| (*g, word_of(image)))
            .collect();
        self.inside(model, Role::Whole, |g| images[&g].clone(), budget)
    }
}

/// The cyclic group of an order, which is infinite for zero.
pub fn cyclic_group(generator: Generator, order: &Int) -> Result<Group, Fault> {
    if order.is_zero() {
        right_angled_artin_group(vec![generator], Graph::new(1, []))
    } else {
        finite_cyclic_group(generator, order)
    }
}
