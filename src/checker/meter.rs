//! Reasons for a refusal, and the count of work that keeps any file from running for long.

use std::cell::Cell;

/// A result, or why the proof is refused.
pub type Checked<T> = Result<T, &'static str>;

/// The work that any file may take, which is a few seconds, and what each of its bytes adds.
const ALLOWANCE: [usize; 2] = [400_000_000, 5_000];

/// Refuses, unless something holds.
pub fn require(holds: bool, otherwise: &'static str) -> Checked<()> {
    if holds { Ok(()) } else { Err(otherwise) }
}

/// Counts work, in units of about ten nanoseconds.
pub struct Meter<'a> {
    left: Cell<usize>,
    watch: &'a dyn Fn(usize) -> bool,
}

impl<'a> Meter<'a> {
    /// For a file of so many bytes.
    pub fn for_file(bytes: usize, watch: &'a dyn Fn(usize) -> bool) -> Meter<'a> {
        let left = Cell::new(
            bytes
                .saturating_mul(ALLOWANCE[1])
                .saturating_add(ALLOWANCE[0]),
        );
        Meter { left, watch }
    }

    /// Refuses if the work is more than is left.
    pub fn spend(&self, work: usize) -> Checked<()> {
        let left = self
            .left
            .get()
            .checked_sub(work)
            .filter(|_| (self.watch)(work));
        self.left
            .set(left.ok_or("the proof takes too much work for its size")?);
        Ok(())
    }
}
