//! A line on the terminal for a statement that has run for over a second.
//!
//! It is kept shorter than the terminal is wide, so that the echo of Ctrl-C stays on it and is
//! erased with it.

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use crate::report::text::printable;

/// How long a statement runs unannounced. A line that came sooner would only flicker.
const QUIET: Duration = Duration::from_secs(1);
/// The time between redrawings, which is the precision shown.
const TICK: Duration = Duration::from_millis(100);
const ERASE: &str = "\r\x1b[K";

struct Running {
    since: Instant,
    statement: String,
    shown: bool,
}

/// The line, and the thread that draws it.
pub struct Progress(Arc<Mutex<Option<Running>>>);

impl Progress {
    /// Starts the thread, with nothing to show.
    pub fn new() -> Progress {
        let state = Arc::new(Mutex::new(None::<Running>));
        let watched = Arc::downgrade(&state);
        // Without the thread, or without the terminal, there is no progress and nothing else is
        // lost.
        let _ = std::thread::Builder::new().spawn(move || {
            while let Some(state) = watched.upgrade() {
                let mut guard = state.lock().unwrap_or_else(PoisonError::into_inner);
                if let Some(running) = guard
                    .as_mut()
                    .filter(|running| running.since.elapsed() > QUIET)
                {
                    let seconds = running.since.elapsed().as_secs_f64();
                    let statement = printable(&running.statement);
                    let _ = std::io::stderr().write_all(
                        format!("{ERASE}{seconds:.1} s  {statement}  (Ctrl-C stops it)").as_bytes(),
                    );
                    running.shown = true;
                }
                drop(guard);
                std::thread::sleep(TICK);
            }
        });
        Progress(state)
    }

    /// Notes that this statement starts now.
    pub fn start(&self, statement: String) {
        self.replace(Some(Running {
            since: Instant::now(),
            statement,
            shown: false,
        }));
    }

    /// Erases the line, if it is shown.
    pub fn stop(&self) {
        self.replace(None);
    }

    fn replace(&self, next: Option<Running>) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if std::mem::replace(&mut *state, next).is_some_and(|running| running.shown) {
            let _ = std::io::stderr().write_all(ERASE.as_bytes());
        }
    }
}
