//! Towers of centraliser extensions of a free group. Each floor adds a letter that commutes with
//! some commuting words in the letters below. If those always generate their whole centraliser, the
//! subgroups of towers are the fully residually free groups.
//!
//! A floor is a splitting like any other. A tower adds matrices of two rows, and big powers for deep programs.

use std::rc::Rc;

use super::graph_group::right_angled_artin_group;
use super::over_abelian::OverAbelian;
use crate::budget::{Budget, Halting};
use crate::effort;
use crate::groups::algorithms::big_powers::BigPowers;
use crate::groups::core::abilities::{Decider, Elements};
use crate::groups::core::group::{Solver, Splitting};
use crate::groups::quotients::parts::{centralising, generic_matrices};
use crate::groups::quotients::recipe::Recipe;
use crate::groups::{Fault, Group};
use crate::integers::Int;
use crate::words::{Generator, Graph, Letter, Quotients, Word, word_of};

/// A stable letter, and the words that it commutes with.
pub struct Floor {
    pub stable: Generator,
    pub words: Vec<Vec<Letter>>,
}

/// The word problem of a tower.
struct Tower {
    free: Vec<Generator>,
    /// From the bottom up, each stable letter with one of its words.
    floors: Vec<(Generator, Word)>,
    top: Rc<Splitting>,
    quotients: Rc<Recipe>,
    /// Whether each floor's words are known to generate their whole centraliser.
    is_full: bool,
}

/// The tower with these floors from the bottom up. Each floor's words must be a basis of a free
/// abelian group.
pub(in crate::groups) fn tower_group(
    generators: &[Generator],
    floors: &[Floor],
    solver: Option<Solver>,
    budget: &Budget,
) -> Result<Group, Fault> {
    let below = |height: usize| {
        let is_below = |g: &&Generator| floors[height..].iter().all(|floor| floor.stable != **g);
        Vec::from_iter(generators.iter().filter(is_below).copied())
    };
    let free = below(0);
    let mut group = right_angled_artin_group(free.clone(), Graph::new(free.len(), []))?;
    let (mut centralised, mut relators) = (Vec::new(), Vec::new());
    for (height, Floor { stable, words }) in (1..).zip(floors) {
        budget.spend(generators.len() * floors.len())?;
        let pairs = Vec::from_iter(words.iter().map(|word| [word_of(word), word_of(word)]));
        let floor = OverAbelian::new(
            std::slice::from_ref(&group),
            Some(*stable),
            &pairs,
            solver,
            budget,
        )?;
        centralised.push((*stable, word_of(&words[0])));
        relators.extend(floor.relators.iter().cloned());
        let quotients = Rc::new(matrices(&below(height), free.clone(), centralised.clone()));
        let tower = Tower {
            free: free.clone(),
            floors: centralised.clone(),
            top: floor.splitting.clone(),
            quotients: quotients.clone(),
            is_full: group.is_complete() && floor.splitting.edge.is_acylindrical,
        };
        let rank = free.len();
        let floor = OverAbelian {
            description: format!(
                "tower of {height} centraliser extensions over the free group of rank {rank}"
            ),
            parts: Vec::new(),
            relators: relators.clone(),
            quotients,
            elements: Rc::new(tower),
            ..floor
        };
        group = Group::new(below(height), floor)?;
    }
    Ok(group)
}

fn matrices(
    generators: &[Generator],
    free: Vec<Generator>,
    floors: Vec<(Generator, Word)>,
) -> Recipe {
    Recipe::new(generators, 1, move |name, budget| {
        let mut reduction = generic_matrices(&free, name);
        for (stable, word) in &floors {
            let Some(below) = reduction else { break };
            reduction = centralising(below, *stable, word, name, budget)?;
        }
        Ok(reduction)
    })
}

impl Elements for Tower {
    fn word_problem<'a>(&'a self, budget: &'a Budget) -> Decider<'a> {
        let mut big_powers = BigPowers::new(&self.free, self.floors.clone(), budget);
        let mut in_tree = self.top.word_problem(budget);
        Box::new(move |word| {
            if !self.quotients.generic_quotient().kills(word, budget)? {
                Ok(Some(false))
            } else if self.is_full && word.size() > effort::NORMALISED_LETTERS {
                big_powers.kills(word).map(Some)
            } else {
                in_tree(word)
            }
        })
    }

    fn possible_order(&self, _: &Word, _: &Budget) -> Halting<Option<Int>> {
        Ok(Some(Int::ONE))
    }

    fn precedes_normal_form(&self) -> bool {
        true
    }

    fn manner(&self) -> &'static str {
        "A word is reduced by Britton's lemma, from the top of the tower down. In a long one, \
        each stable letter becomes a huge power of its word. The group has no torsion."
    }
}
