//! What every step of a query needs at hand.

use std::cell::RefCell;
use std::rc::Rc;

use crate::budget::Budget;
use crate::groups::Covering;
use crate::groups::{Group, WordProblem};
use crate::integers::Lattice;
use crate::switches::{Switch, Switches};

/// Where and how a query runs.
#[derive(Clone)]
pub struct Setting<'a> {
    pub group: &'a Group,
    pub word_problem: Rc<RefCell<WordProblem<'a>>>,
    /// The lattices of solutions that a search had, when it was cut short.
    pub found: Rc<RefCell<Vec<Lattice>>>,
    pub switches: Switches,
    pub budget: &'a Budget,
}

impl<'a> Setting<'a> {
    /// A setting with a fresh cover.
    pub fn new(group: &'a Group, switches: Switches, budget: &'a Budget) -> Setting<'a> {
        let covering = Covering::with_arrays(group, switches.has(Switch::Arrays), budget);
        Setting {
            group,
            word_problem: Rc::new(RefCell::new(WordProblem::on(covering))),
            found: Rc::default(),
            switches,
            budget,
        }
    }
}
