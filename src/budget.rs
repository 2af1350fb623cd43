//! The one budget that every long loop polls: deadline, memory and Ctrl-C.
//!
//! Loops report their work in rough units of ten nanoseconds. The count is the same on every run,
//! so it may steer heuristics (see [`Budget::attempt`]). The clock may only stop a statement.

use std::any::Any;
use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use crate::effort;
use crate::limits::Limit;
use crate::switches::{Switch, Switches};

/// Why a computation ended without its result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    Timeout,
    Memory,
    Interrupted,
    Limit(Limit),
    /// No complete procedure applies, for this reason.
    Undecided(&'static str),
    /// The effort granted by [`Budget::attempt`] ran out. It never leaves that call.
    Effort,
}

/// A result that the budget may cut short.
pub type Halting<T> = Result<T, Stop>;

/// A search that is cut short at the end of each turn, and goes on or starts again in the next.
pub type Search<'s, T> = &'s mut dyn FnMut() -> Halting<Option<T>>;

/// A search with a state, which is made in the first turn that is long enough.
pub fn resumed<S, T>(
    mut begin: impl FnMut() -> Halting<S>,
    mut go_on: impl FnMut(&mut S) -> Halting<T>,
) -> impl FnMut() -> Halting<T> {
    let mut state = None;
    move || match &mut state {
        Some(state) => go_on(state),
        None => go_on(state.insert(begin()?)),
    }
}

/// The cell's value, which is worked out by the first call that is not cut short.
pub fn kept<T>(cell: &OnceCell<T>, work: impl FnOnce() -> Halting<T>) -> Halting<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => work().map(|value| cell.get_or_init(|| value)),
    }
}

/// Reads the number of bytes that the process has allocated.
pub type Gauge = fn() -> usize;

/// The most bytes that the process may allocate, and how to read how many it has.
#[derive(Clone, Copy)]
pub struct MemoryLimit {
    pub gauge: Gauge,
    pub most: usize,
}

/// The work between two looks at the clock: about 20 microseconds, so that looking costs little and
/// a timeout is still prompt.
const POLL_EVERY: u64 = 2_000;

/// What one statement may still spend, and the count of what it has.
#[derive(Default)]
pub struct Budget {
    deadline: Option<Instant>,
    memory: Option<MemoryLimit>,
    interrupt: Arc<AtomicBool>,
    /// `None` is one for each core.
    threads: Option<usize>,
    work: Cell<u64>,
    next_poll: Cell<u64>,
    effort_ends: Cell<Option<u64>>,
    /// The parts of the solver that have had an effect.
    used: Cell<Switches>,
    /// The searches that have had a turn.
    tried: Cell<Switches>,
    /// Set once the time is up.
    garbage: RefCell<Option<Garbage>>,
}

/// What a statement that ran out of time has left to be freed.
pub type Garbage = Vec<Box<dyn Any>>;

impl Budget {
    /// A budget whose time starts now.
    pub fn new(
        timeout: Option<Duration>,
        memory: Option<MemoryLimit>,
        interrupt: Arc<AtomicBool>,
        threads: Option<usize>,
    ) -> Budget {
        let deadline = timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        Budget {
            deadline,
            memory,
            interrupt,
            threads,
            ..Budget::default()
        }
    }

    /// How many threads a search may use.
    pub fn threads(&self) -> usize {
        self.threads
            .unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// Makes budgets for other threads, with the same ends and a count of their own.
    pub fn for_helpers(&self) -> impl Fn() -> Budget + Sync + use<> {
        let deadline = self.deadline;
        let memory = self.memory;
        let interrupt = self.interrupt.clone();
        move || Budget {
            deadline,
            memory,
            interrupt: interrupt.clone(),
            ..Budget::default()
        }
    }

    /// Whether the work in hand is inside an [`Budget::attempt`].
    pub fn is_attempt(&self) -> bool {
        self.effort_ends.get().is_some()
    }

    /// The work that is left of the innermost [`Budget::attempt`].
    pub fn left(&self) -> u64 {
        self.effort_ends
            .get()
            .map_or(u64::MAX, |ends| ends.saturating_sub(self.work()))
    }

    /// Ends the innermost [`Budget::attempt`] at once, unless so much work is left of it. A search
    /// waits for longer turns with this.
    pub fn require_left(&self, effort: u64) -> Halting<()> {
        if self.left() < effort {
            Err(Stop::Effort)
        } else {
            Ok(())
        }
    }

    /// Counts work, and stops if the budget has ended.
    #[inline]
    pub fn spend(&self, units: usize) -> Halting<()> {
        let work = self.work.get().saturating_add(units as u64);
        self.work.set(work);
        if work >= self.next_poll.get() {
            self.poll()
        } else {
            Ok(())
        }
    }

    /// Notes that a part of the solver has had an effect, if so, and passes that on.
    pub fn note(&self, switch: Switch, has_effect: bool) -> bool {
        if has_effect {
            self.used.update(|used| used.with(switch));
        }
        has_effect
    }

    /// The parts that have been noted.
    pub fn used(&self) -> Switches {
        self.used.get()
    }

    /// Notes that a search has had a turn.
    pub fn note_turn(&self, search: Switch) {
        self.tried.update(|tried| tried.with(search));
    }

    /// The searches that have had one.
    pub fn tried(&self) -> Switches {
        self.tried.get()
    }

    /// The work counted so far.
    pub fn work(&self) -> u64 {
        self.work.get()
    }

    /// Stops now if `bytes` more would pass the memory limit.
    pub fn reserve(&self, bytes: usize) -> Halting<()> {
        match self.memory {
            Some(MemoryLimit { gauge, most }) if gauge().saturating_add(bytes) > most => {
                Err(Stop::Memory)
            }
            _ => Ok(()),
        }
    }

    /// Makes room for more items. A vector that doubles holds both its copies for a moment, which
    /// no later look at the memory would prevent.
    pub fn grow<T>(&self, items: &mut Vec<T>, more: usize) -> Halting<()> {
        if items.len() + more > items.capacity() {
            self.reserve((2 * items.capacity()).max(items.len() + more) * size_of::<T>())?;
            items.reserve(more);
        }
        Ok(())
    }

    /// Drops a large value, unless the time is up. Freeing a gigabyte would then hold up the
    /// answer.
    pub fn discard(&self, value: impl Any) {
        if let Some(garbage) = self.garbage.borrow_mut().as_mut() {
            garbage.push(Box::new(value));
        }
    }

    /// Hands over what [`Budget::discard`] has put aside.
    pub fn take_garbage(&self) -> Garbage {
        self.garbage.take().unwrap_or_default()
    }

    /// Runs optional work, and gives `None` if it takes more than `effort` units.
    pub fn attempt<T>(&self, effort: u64, work: impl FnOnce() -> Halting<T>) -> Halting<Option<T>> {
        let outer = self.effort_ends.get();
        let ends = self.work().saturating_add(effort);
        self.effort_ends
            .set(Some(outer.map_or(ends, |outer| outer.min(ends))));
        let result = work();
        self.effort_ends.set(outer);
        match result {
            Err(Stop::Effort) => self.poll().map(|()| None),
            other => other.map(Some),
        }
    }

    /// Runs an optional search. If it takes more than `effort` units, meets a limit or gives up, it
    /// has found nothing.
    pub fn look_for<T>(
        &self,
        effort: u64,
        search: impl FnOnce() -> Halting<Option<T>>,
    ) -> Halting<Option<T>> {
        match self.attempt(effort, search) {
            Err(Stop::Limit(_) | Stop::Undecided(_)) => Ok(None),
            other => other.map(Option::flatten),
        }
    }

    /// Whether a search that may never end goes on after so much work: for a few seconds, or else
    /// until the timeout.
    pub fn may_persevere(&self, spent: u64) -> bool {
        self.deadline.is_some() || spent < effort::UTMOST
    }

    /// Lets searches that may never end take turns of doubling length, until one has the result. One
    /// that returns without it is over. Unless there is a timeout, all stop after a few seconds' work,
    /// for this reason.
    pub fn persevere<T>(&self, reason: &'static str, searches: &mut [Search<T>]) -> Halting<T> {
        let mut searches = Vec::from_iter(
            searches
                .iter_mut()
                .map(|search| (&mut **search as Search<T>, 1)),
        );
        if let Ok(found) = self.alternate(&mut searches, [effort::GLANCE, 2], false)? {
            return Ok(found);
        }
        // Once all searches are over, more time is no advice.
        let without_advice = reason
            .split_once("; `--timeout")
            .filter(|_| searches.is_empty());
        Err(Stop::Undecided(
            without_advice.map_or(reason, |(fact, _)| fact),
        ))
    }

    /// Lets two methods take turns of doubling length, until one has the result. Each must remember
    /// what it has done. The second gets a quarter of the work, and all of it if the first gives up.
    pub fn race<T>(
        &self,
        mut first: impl FnMut() -> Halting<Option<T>>,
        mut second: impl FnMut() -> Halting<T>,
    ) -> Halting<T> {
        let mut second = || second().map(Some);
        self.alternate(
            &mut vec![(&mut first, 1), (&mut second, 4)],
            [effort::SHORT, 2],
            true,
        )?
    }

    /// Lets searches take turns, from a first length that grows by a factor. Each has its turns divided by its number.
    /// One that returns without the result, or gives up, is removed. If they are sure to end, the last one
    /// has no turns. If not, all stop when they may not persevere.
    ///
    /// The inner error is why the last search that gave up did so.
    pub fn alternate<T>(
        &self,
        searches: &mut Vec<(Search<T>, u64)>,
        [mut turn, growth]: [u64; 2],
        are_sure_to_end: bool,
    ) -> Halting<Halting<T>> {
        let start = self.work();
        let mut obstacle = Stop::Undecided("no method applies");
        while !searches.is_empty() && (are_sure_to_end || self.may_persevere(self.work() - start)) {
            self.spend(10 * searches.len())?;
            let mut next = 0;
            while next < searches.len() {
                let is_last = are_sure_to_end && searches.len() == 1;
                let (search, divisor) = &mut searches[next];
                let result = if is_last {
                    search().map(Some)
                } else {
                    self.attempt(turn / *divisor, search)
                };
                match result {
                    Ok(Some(Some(found))) => return Ok(Ok(found)),
                    Ok(None) => next += 1,
                    Ok(Some(None)) => _ = searches.remove(next),
                    Err(stop @ (Stop::Limit(_) | Stop::Undecided(_))) => {
                        obstacle = stop;
                        _ = searches.remove(next);
                    }
                    Err(stop) => return Err(stop),
                }
            }
            turn = turn.saturating_mul(growth);
        }
        Ok(Err(obstacle))
    }

    #[cold]
    fn poll(&self) -> Halting<()> {
        if self.interrupt.load(Ordering::Relaxed) {
            return Err(Stop::Interrupted);
        }
        if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            self.garbage.borrow_mut().get_or_insert_default();
            return Err(Stop::Timeout);
        }
        self.reserve(0)?;
        if self
            .effort_ends
            .get()
            .is_some_and(|ends| self.work() > ends)
        {
            return Err(Stop::Effort);
        }
        self.next_poll.set(self.work().saturating_add(POLL_EVERY));
        Ok(())
    }
}

impl Stop {
    /// The `reason` of an `unknown` answer.
    pub fn reason(self) -> &'static str {
        match self {
            Stop::Timeout => "timeout",
            Stop::Memory => "memory",
            Stop::Interrupted => "interrupted",
            Stop::Limit(limit) => limit.name,
            Stop::Effort => "effort",
            Stop::Undecided(reason) => reason,
        }
    }
}

impl From<Limit> for Stop {
    fn from(limit: Limit) -> Stop {
        Stop::Limit(limit)
    }
}
