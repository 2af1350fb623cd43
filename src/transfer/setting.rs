//! What every step of a query needs at hand.

use std::cell::RefCell;
use std::rc::Rc;

use crate::budget::Budget;
use crate::groups::{Covering, Group};
use crate::switches::Switches;

/// Where and how a query runs.
#[derive(Clone)]
pub struct Setting<'a> {
    pub group: &'a Group,
    pub covering: Rc<RefCell<Covering<'a>>>,
    pub switches: Switches,
    pub budget: &'a Budget,
}
