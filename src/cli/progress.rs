//! A line on the terminal for a statement that has run for over a second.
//!
//! It is kept shorter than the terminal is wide, so that the echo of Ctrl-C stays on it and is
//! erased with it.

use std::io::Write;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use unicode_width::UnicodeWidthChar;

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

impl Running {
    /// The time and as much of the statement as fits, with room for the echo of Ctrl-C.
    fn line(&self) -> String {
        let columns = terminal_size::terminal_size_of(std::io::stderr())
            .map_or(80, |(width, _)| usize::from(width.0));
        let room = columns.saturating_sub("^C ".len());
        let time = format!("{:.1} s", self.since.elapsed().as_secs_f64());
        let advice = "(Ctrl-C stops it)";
        let statement = within(
            &printable(&self.statement),
            room.saturating_sub(time.len() + advice.len() + 4),
        );
        within(&format!("{time}  {statement}  {advice}"), room)
    }
}

/// As much of the text as fits so many columns.
fn within(text: &str, columns: usize) -> String {
    let mut used = 0;
    text.chars()
        .take_while(|c| {
            used += c.width().unwrap_or(1);
            used <= columns
        })
        .collect()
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
                    let _ = std::io::stderr()
                        .write_all(format!("{ERASE}{}", running.line()).as_bytes());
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
