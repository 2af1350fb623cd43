//! What every step of a query needs at hand.

use std::cell::{OnceCell, RefCell};
use std::rc::Rc;

use crate::budget::Budget;
use crate::groups::Covering;
use crate::groups::{Cover, Group, WordProblem};
use crate::integers::Lattice;
use crate::solver::Vertices;
use crate::switches::{Switch, Switches};
use crate::words::Tree;

/// Where and how a query runs.
#[derive(Clone)]
pub struct Setting<'a> {
    pub group: &'a Group,
    pub word_problem: Rc<RefCell<WordProblem<'a>>>,
    /// The lattices of solutions that a search had, when it was cut short.
    pub found: Rc<RefCell<Vec<Lattice>>>,
    /// They are made when a search first needs them.
    pub(super) parts: Rc<OnceCell<Parts<'a>>>,
    pub switches: Switches,
    pub budget: &'a Budget,
}

/// What has been learnt of the smaller groups of a decomposition.
pub struct Parts<'a> {
    pub vertices: RefCell<Vertices<'a>>,
    /// Only a splitting has one.
    pub tree: Option<RefCell<Tree<'a>>>,
    /// Only a finite extension has them.
    pub cosets: Option<RefCell<Cover>>,
}

impl<'a> Setting<'a> {
    /// A setting with a fresh cover.
    pub fn new(group: &'a Group, switches: Switches, budget: &'a Budget) -> Setting<'a> {
        let covering = Covering::with_arrays(group, switches.has(Switch::Arrays), budget);
        Setting {
            group,
            word_problem: Rc::new(RefCell::new(WordProblem::on(covering))),
            found: Rc::default(),
            parts: Rc::default(),
            switches,
            budget,
        }
    }
}
