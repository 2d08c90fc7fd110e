//! How a problem is solved, and when to stop.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use super::instance::{Control, Ending};
use crate::{
    error::{Error, ReasonKind, Result},
    scene::Scene,
    settings::{
        COVER, COVER_WATER, METHOD, Method, PROVE, SearchSettings, nowhere_to_stand,
        search_settings, setters,
    },
    text::{number, percent},
};

/// What a gap of 0 means: sums of floating-point costs agree no better.
const ROUNDING_GAP: f64 = 1e-9;

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best full cover so far.
    pub cost: f64,
    /// No plan costs less.
    pub bound: f64,
    /// The time since the search began.
    pub elapsed: Duration,
}

/// `cost 9.5  bound 9.31  gap 2%`.
impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if self.cost > 0.0 { 1.0 - self.bound / self.cost } else { 0.0 };
        write!(
            out,
            "cost {}  bound {}  gap {}",
            number(self.cost),
            number(self.bound),
            percent(gap)
        )
    }
}

/// How to solve a problem. By default: the exact method, to a gap of 1e-4, for at most a minute.
/// A time limit of [`Duration::MAX`] is none.
///
/// The work runs on the current [rayon](https://docs.rs/rayon) thread pool. The plan does not
/// depend on the number of threads, unless the search is cut short.
#[derive(Clone, Default)]
#[must_use]
pub struct Search {
    pub(crate) settings: SearchSettings,
    interrupt: Option<Arc<AtomicBool>>,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl fmt::Debug for Search {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Search").field("settings", &self.settings).finish_non_exhaustive()
    }
}

impl Search {
    search_settings!(setters[settings]);

    pub(crate) fn new(settings: SearchSettings) -> Self {
        Self { settings, ..Self::default() }
    }

    /// Returns the best plan so far once `flag` is set, as by a Ctrl-C handler.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `report`, from any thread, as the cost or the bound improves.
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    /// Refuses what this search cannot do on a scene.
    pub(crate) fn check(&self, scene: &Scene) -> Result<()> {
        if !scene.has_stands() {
            return Err(Error::refusal(nowhere_to_stand()));
        } else if scene.fairway.is_some() && self.settings.method() != Method::Exact {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "only {METHOD} exact can watch whole lines and areas ({COVER}, {COVER_WATER})"
            ))));
        } else if self.settings.prove && self.settings.method() != Method::Exact {
            return Err(Error::refusal(
                ReasonKind::Conflict.because(format!("only {METHOD} exact can {PROVE} its bound")),
            ));
        }
        self.settings.check_values()
    }

    pub(crate) fn gap_allowed(&self) -> f64 {
        self.settings.gap().max(ROUNDING_GAP)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Runs a method under this search's limits, counted from `start`. If a proof is to follow, it
    /// is left a third of the time.
    pub(crate) fn run<T>(&self, start: Instant, method: impl FnOnce(Control) -> T) -> T {
        let limit = self.settings.time_limit();
        self.run_until(if self.settings.prove { limit - limit / 3 } else { limit }, start, method)
    }

    pub(crate) fn run_until<T>(
        &self,
        time_limit: Duration,
        start: Instant,
        method: impl FnOnce(Control) -> T,
    ) -> T {
        let must_stop = || match self.is_interrupted() {
            true => Some(Ending::Interrupted),
            false => (start.elapsed() >= time_limit).then_some(Ending::TimeLimit),
        };
        let progress = |cost, bound| {
            if let Some(report) = &self.progress {
                report(Progress { cost, bound, elapsed: start.elapsed() });
            }
        };
        // Writing positions as degrees may add a trace of cost, for which this leaves room.
        let gap = self.gap_allowed() - ROUNDING_GAP / 2.0;
        method(Control { gap, must_stop: &must_stop, progress: &progress })
    }
}
