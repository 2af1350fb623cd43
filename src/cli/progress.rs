//! A spinner on the terminal for a statement that has run for over a second.

use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use indicatif::ProgressBar;

use crate::report::text::printable;

const QUIET: Duration = Duration::from_secs(1);
const TICK: Duration = Duration::from_millis(100);

struct Running {
    since: Instant,
    statement: String,
    spinner: Option<ProgressBar>,
}

pub struct Progress(Arc<Mutex<Option<Running>>>);

impl Progress {
    pub fn new() -> Progress {
        let state = Arc::new(Mutex::new(None::<Running>));
        let watched = Arc::downgrade(&state);
        // Without the thread there is no spinner, and nothing else is lost.
        let _ = std::thread::Builder::new().spawn(move || {
            while let Some(state) = watched.upgrade() {
                let mut guard = state.lock().unwrap_or_else(PoisonError::into_inner);
                if let Some(running) = guard.as_mut().filter(|running| running.since.elapsed() > QUIET) {
                    let spinner = running.spinner.get_or_insert_with(ProgressBar::new_spinner);
                    spinner.set_message(format!(
                        "{} s  {}  (Ctrl-C stops it)",
                        running.since.elapsed().as_secs(),
                        printable(&running.statement)
                    ));
                    spinner.tick();
                }
                drop(guard);
                std::thread::sleep(TICK);
            }
        });
        Progress(state)
    }

    pub fn start(&self, statement: String) {
        self.replace(Some(Running { since: Instant::now(), statement, spinner: None }));
    }

    pub fn stop(&self) {
        self.replace(None);
    }

    fn replace(&self, next: Option<Running>) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(spinner) = std::mem::replace(&mut *state, next).and_then(|running| running.spinner) {
            spinner.finish_and_clear();
        }
    }
}
