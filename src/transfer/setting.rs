//! What every step of a query needs at hand.

use std::cell::RefCell;
use std::rc::Rc;

use crate::budget::Budget;
use crate::groups::{Covering, Group};
use crate::integers::Lattice;
use crate::switches::{Switch, Switches};

/// Where and how a query runs.
#[derive(Clone)]
pub struct Setting<'a> {
    pub group: &'a Group,
    pub covering: Rc<RefCell<Covering<'a>>>,
    /// The lattices of solutions that a search had, when it was cut short.
    pub found: Rc<RefCell<Vec<Lattice>>>,
    pub switches: Switches,
    pub budget: &'a Budget,
}

impl<'a> Setting<'a> {
    /// A setting with a fresh cover.
    pub fn new(group: &'a Group, switches: Switches, budget: &'a Budget) -> Setting<'a> {
        let covering = Covering::new(group, switches.has(Switch::Arrays), budget);
        Setting {
            group,
            covering: Rc::new(RefCell::new(covering)),
            found: Rc::default(),
            switches,
            budget,
        }
    }
}
