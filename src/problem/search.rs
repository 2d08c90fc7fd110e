//! How a problem is solved, and when to stop.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use serde::{Deserialize, Serialize};

use crate::{
    error::{Error, Result},
    solve::instance::{Control, Ending},
    text::{number, percent},
};

/// What a gap of 0 means: sums of floating-point costs agree no better.
const ROUNDING_GAP: f64 = 1e-9;

/// A way to find a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Solves every model, with a proof.
    #[default]
    Exact,
    /// The exact dynamic programme for a strip, or sites on two parallel lines, with k = 1.
    StripDp,
    /// A heuristic that cuts a river of two bank lines into nearly straight strips.
    Piecewise,
    /// A fast heuristic for a strip, within 2√2 of the cheapest when alpha is 1.
    Approx,
}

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
///
/// The work runs on the current [rayon](https://docs.rs/rayon) thread pool. The plan does not
/// depend on the number of threads, unless the search is cut short.
#[derive(Clone)]
#[must_use]
pub struct Search {
    pub(crate) method: Method,
    gap: f64,
    pub(crate) time_limit: Duration,
    interrupt: Option<Arc<AtomicBool>>,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
}

impl Default for Search {
    fn default() -> Self {
        let time_limit = Duration::from_secs(60);
        Self { method: Method::Exact, gap: 1e-4, time_limit, interrupt: None, progress: None }
    }
}

impl fmt::Debug for Search {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        (formatter.debug_struct("Search"))
            .field("method", &self.method)
            .field("gap", &self.gap)
            .field("time_limit", &self.time_limit)
            .finish_non_exhaustive()
    }
}

impl Search {
    /// Picks the method.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Stops once (cost - bound) / cost is at most this. 0 means to rounding error, about 1e-9.
    pub fn gap(self, gap: f64) -> Self {
        Self { gap, ..self }
    }

    /// Returns the best plan so far after this long. [`Duration::MAX`] sets no limit.
    pub fn time_limit(self, time_limit: Duration) -> Self {
        Self { time_limit, ..self }
    }

    /// Returns the best plan so far once `flag` is set, as by a Ctrl-C handler.
    pub fn interrupt(self, flag: Arc<AtomicBool>) -> Self {
        Self { interrupt: Some(flag), ..self }
    }

    /// Calls `report`, from any thread, as the cost or the bound improves.
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { progress: Some(Arc::new(report)), ..self }
    }

    pub(crate) fn check(&self) -> Result<()> {
        if (0.0..=1.0).contains(&self.gap) {
            return Ok(());
        }
        Err(Error::setting(format!(
            "--gap is {}, but must be a share from 0 to 1, such as 0.01 for 1%",
            self.gap
        )))
    }

    pub(crate) fn gap_allowed(&self) -> f64 {
        self.gap.max(ROUNDING_GAP)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Runs a method under this search's limits, counted from `start`.
    pub(crate) fn run<T>(&self, start: Instant, method: impl FnOnce(Control) -> T) -> T {
        let must_stop = || match self.is_interrupted() {
            true => Some(Ending::Interrupted),
            false => (start.elapsed() >= self.time_limit).then_some(Ending::TimeLimit),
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
