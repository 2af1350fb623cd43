//! Trying the branches of a search on several cores, with the result that one core would give.

use std::sync::atomic::{AtomicUsize, Ordering};

use crate::budget::{Budget, Halting};

/// Says whether an earlier branch has a result, so that this one may give up.
pub type Overtaken<'a> = &'a dyn Fn() -> bool;

/// The result of the first branch that has one. The budget is charged for the branches up to that
/// one, so the work counted does not depend on the number of cores either.
pub fn first_result<T: Send>(
    branches: usize,
    budget: &Budget,
    work: impl Fn(usize, &Budget, Overtaken) -> Halting<Option<T>> + Sync,
) -> Halting<Option<T>> {
    let next = AtomicUsize::new(0);
    let winner = AtomicUsize::new(branches);
    let helper = budget.for_helpers();
    let run = || {
        let taken = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        let try_branch = |branch: usize| {
            let helper_budget = helper();
            let result = work(branch, &helper_budget, &|| {
                winner.load(Ordering::Relaxed) < branch
            });
            if !matches!(result, Ok(None)) {
                winner.fetch_min(branch, Ordering::Relaxed);
            }
            (branch, helper_budget.work(), result)
        };
        taken
            .take_while(|&branch| branch < winner.load(Ordering::Relaxed))
            .map(try_branch)
            .collect::<Vec<_>>()
    };
    let mut tried = std::thread::scope(|scope| {
        // A thread that cannot be had leaves its share to the others.
        let helpers: Vec<_> = (1..budget.threads())
            .filter_map(|_| std::thread::Builder::new().spawn_scoped(scope, run).ok())
            .collect();
        let mut tried = run();
        for helper in helpers {
            tried.extend(
                helper
                    .join()
                    .unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
            );
        }
        tried
    });
    tried.sort_by_key(|(branch, ..)| *branch);
    for (_, work, result) in tried {
        budget.spend(work as usize)?;
        if let Some(found) = result? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}
