//! Shows progress on a terminal, and turns Ctrl-C into a request to stop.

use std::{
    env, process,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
    thread,
    time::{Duration, Instant},
};

use crate::{Progress, Search};

use super::{INTERRUPTED, terminal};

/// A run shorter than this shows no progress.
const QUIET_START: Duration = Duration::from_millis(500);

#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Reading,
    Solving,
    Checking,
    Writing,
    Done,
}

struct State {
    phase: Phase,
    progress: Option<Progress>,
    is_drawn: bool,
}

/// Clears its line when dropped.
pub struct Monitor {
    state: Arc<Mutex<State>>,
    interrupted: Arc<AtomicBool>,
}

fn lock(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Monitor {
    pub fn start() -> Self {
        let state = State { phase: Phase::Reading, progress: None, is_drawn: false };
        let monitor = Self { state: Arc::new(Mutex::new(state)), interrupted: Arc::default() };
        monitor.catch_interrupts();
        if terminal::is_live() || is_followed() {
            let state = Arc::clone(&monitor.state);
            // Without the thread there is no progress line, and nothing else is lost.
            let _ = thread::Builder::new().spawn(move || keep_drawing(&state));
        }
        monitor
    }

    fn catch_interrupts(&self) {
        let (state, interrupted) = (Arc::clone(&self.state), Arc::clone(&self.interrupted));
        // If no handler can be set, Ctrl-C ends the process as usual.
        let _ = ctrlc::set_handler(move || {
            let mut state = lock(&state);
            let is_second = interrupted.swap(true, Ordering::Relaxed);
            if is_second || matches!(state.phase, Phase::Reading | Phase::Checking) {
                state.clear();
                process::exit(INTERRUPTED.into());
            }
        });
    }

    pub fn enter(&self, phase: Phase) {
        lock(&self.state).phase = phase;
    }

    /// Enters the solving phase, with a search that reports here and heeds Ctrl-C.
    pub fn watch(&self, search: Search) -> Search {
        self.enter(Phase::Solving);
        let state = Arc::clone(&self.state);
        let report = move |progress| lock(&state).progress = Some(progress);
        search.interrupt(Arc::clone(&self.interrupted)).on_progress(report)
    }
}

impl Drop for Monitor {
    fn drop(&mut self) {
        let mut state = lock(&self.state);
        state.phase = Phase::Done;
        state.clear();
    }
}

/// Whether a program, such as the QGIS plug-in, has asked for the progress as plain lines.
fn is_followed() -> bool {
    env::var_os("RIPARIAN_PROGRESS").is_some_and(|value| !value.is_empty())
}

fn keep_drawing(state: &Mutex<State>) {
    let start = Instant::now();
    thread::sleep(QUIET_START);
    while lock(state).draw(start.elapsed()) {
        thread::sleep(Duration::from_millis(200));
    }
}

impl State {
    fn draw(&mut self, elapsed: Duration) -> bool {
        let doing = match (self.phase, self.progress) {
            (Phase::Reading, _) => "reading".to_owned(),
            (Phase::Solving, None) => "solving".to_owned(),
            (Phase::Solving, Some(progress @ Progress { step: Some(_), .. })) => {
                format!("{progress}  (Ctrl-C keeps what is found)")
            }
            (Phase::Solving, Some(progress)) => format!("{progress}  (Ctrl-C keeps this plan)"),
            (Phase::Checking, _) => "checking".to_owned(),
            (Phase::Writing, _) => "writing".to_owned(),
            (Phase::Done, _) => return false,
        };
        let line = format!("{:>4} s  {doing}", elapsed.as_secs());
        self.is_drawn = !is_followed();
        if self.is_drawn {
            terminal::redraw(&line);
        } else {
            terminal::tell("progress", line.trim_start());
        }
        true
    }

    fn clear(&mut self) {
        if std::mem::take(&mut self.is_drawn) {
            terminal::redraw("");
        }
    }
}
