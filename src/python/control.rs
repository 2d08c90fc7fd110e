//! Follows and stops a search.

use std::sync::{
    Arc, Mutex, PoisonError,
    atomic::{AtomicBool, Ordering},
};

use pyo3::prelude::*;

use crate::{Progress, Search};

/// Lets another thread follow a search, and stop it.
#[pyclass(frozen, module = "riparian._native")]
#[derive(Default)]
pub(super) struct Control {
    stopped: Arc<AtomicBool>,
    progress: Arc<Mutex<Option<Progress>>>,
}

#[pymethods]
impl Control {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn set_stopped(&self, stopped: bool) {
        self.stopped.store(stopped, Ordering::Relaxed);
    }

    /// The latest report, unless it has been taken.
    fn take_progress(&self) -> Option<(f64, Option<f64>, f64, f64, String)> {
        let it = self.progress.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        Some((it.cost, it.weight, it.bound, it.elapsed.as_secs_f64(), it.to_string()))
    }
}

impl Control {
    pub fn watch(&self, search: Search) -> Search {
        let latest = Arc::clone(&self.progress);
        search.interrupt(Arc::clone(&self.stopped)).on_progress(move |progress| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
        })
    }
}
