//! How a problem is solved, and when to stop.

use std::{
    fmt,
    sync::{
        Arc,
        atomic::{AtomicBool, Ordering},
    },
    time::{Duration, Instant},
};

use crate::{
    error::{Error, ReasonKind, Result},
    scene::Scene,
    settings::{
        BUDGET, COVER, COVER_WATER, MAX_RADARS, METHOD, Method, PROVE, SHARE, SearchSettings,
        nowhere_to_stand, search_settings, setters,
    },
    solve::{
        instance::{Control, Ending, Standing},
        trace::Trace,
    },
    text::{number, percent},
};

/// What a gap of 0 means: sums of floating-point costs agree no better.
const ROUNDING_GAP: f64 = 1e-9;

/// The gap for a whole fairway, where each further digit takes ten times as many points.
const FAIRWAY_GAP: f64 = 0.01;

/// A fairway that has not reached that gap by then seldom does within the minute.
const FAIRWAY_TIME_LIMIT: Duration = Duration::from_secs(25);

/// How far a search has come.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Progress {
    /// The cost of the best plan so far.
    pub cost: f64,
    /// The weight that it watches, while the search is for the most weight.
    pub weight: Option<f64>,
    /// No plan costs less or, if there is a `weight`, watches more.
    pub bound: f64,
    /// The time since the search began.
    pub elapsed: Duration,
    /// Where one call makes several searches: which this is, from 1, and of how many.
    pub step: Option<[usize; 2]>,
}

/// `cost 9.5  bound 9.31  gap 2%`.
impl fmt::Display for Progress {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (name, value) = self.weight.map_or(("cost", self.cost), |weight| ("watched", weight));
        let larger = value.max(self.bound);
        let gap = if larger > 0.0 { (value - self.bound).abs() / larger } else { 0.0 };
        if let Some([step, steps]) = self.step {
            write!(out, "search {step} of {steps}  ")?;
        }
        write!(out, "{name} {}  bound {}  gap {}", number(value), number(self.bound), percent(gap))
    }
}

/// How to solve a problem. By default: the exact method, to a gap of 1e-4, for at most a minute.
/// For a whole fairway the gap is 1% and the time 25 s. A time limit of [`Duration::MAX`] is none.
///
/// The work runs on the current [rayon](https://docs.rs/rayon) thread pool. The plan does not
/// depend on the number of threads, unless the search is cut short.
#[derive(Clone, Default)]
#[must_use]
pub struct Search {
    pub(crate) settings: SearchSettings,
    interrupt: Option<Arc<AtomicBool>>,
    progress: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub(crate) trace: Option<Arc<Trace>>,
    step: Option<[usize; 2]>,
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
        let any = |test: fn(&Scene) -> bool| scene.asked().iter().any(|part| test(part.scene));
        if self.settings.method() != Method::Exact && any(|it| it.model.is_partial()) {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "only {METHOD} exact can choose what to leave out ({BUDGET}, {MAX_RADARS}, \
                 {SHARE}); the paper's methods always watch every target"
            ))));
        } else if !scene.has_stands() {
            return Err(Error::refusal(nowhere_to_stand()));
        } else if any(|it| it.fairway.is_some()) && self.settings.method() != Method::Exact {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "only {METHOD} exact can watch whole lines and areas ({COVER}, {COVER_WATER})"
            ))));
        } else if self.settings.prove && self.settings.method() != Method::Exact {
            return Err(Error::refusal(
                ReasonKind::Conflict.because(format!("only {METHOD} exact can {PROVE} its bound")),
            ));
        }
        super::bans::check_search(scene, &self.settings)?;
        self.settings.check_values()
    }

    /// The same search, with the gap and the time limit that suit a scene unless they were given.
    pub(crate) fn suited_to(&self, scene: &Scene) -> Self {
        let mut search = self.clone();
        if scene.asked().iter().any(|part| part.scene.fairway.is_some()) {
            search.settings.gap.get_or_insert(FAIRWAY_GAP);
            search.settings.time_limit.get_or_insert(FAIRWAY_TIME_LIMIT);
        }
        search
    }

    /// The same search, whose progress says which of how many it is.
    pub(crate) fn at_step(&self, step: [usize; 2]) -> Self {
        Self { step: Some(step), ..self.clone() }
    }

    pub(crate) fn gap_allowed(&self) -> f64 {
        self.settings.gap().max(ROUNDING_GAP)
    }

    pub(crate) fn is_interrupted(&self) -> bool {
        self.interrupt.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed))
    }

    /// Writing positions as degrees may add a trace of cost, for which this leaves room.
    pub(crate) fn gap_sought(&self) -> f64 {
        self.gap_allowed() - ROUNDING_GAP / 2.0
    }

    /// Tells why a method that began at some time must return now, if it must.
    fn stopper(&self, time_limit: Duration) -> impl Fn(Instant) -> Option<Ending> + Sync {
        move |start| match self.is_interrupted() {
            true => Some(Ending::Interrupted),
            false => (start.elapsed() >= time_limit).then_some(Ending::TimeLimit),
        }
    }

    fn report(&self, progress: Progress) {
        if let Some(report) = &self.progress {
            report(progress);
        }
    }

    /// The time for a method. If a proof is to follow, that is left a third of the limit.
    pub(crate) fn method_time(&self) -> Duration {
        let limit = self.settings.time_limit();
        if self.settings.prove { limit - limit / 3 } else { limit }
    }

    /// Runs a method under this search's limits, counted from `start`.
    pub(crate) fn run<T>(&self, start: Instant, method: impl FnOnce(Control) -> T) -> T {
        self.run_until(self.method_time(), 0.0, start, method)
    }

    /// `weight` is the most that any plan can watch, from which progress counts what is missed.
    pub(crate) fn run_until<T>(
        &self,
        time_limit: Duration,
        weight: f64,
        start: Instant,
        method: impl FnOnce(Control) -> T,
    ) -> T {
        let must_stop = self.stopper(time_limit);
        let progress = |Standing { cost, missed, bound }| {
            let (weight, bound) =
                missed.map_or((None, bound), |missed| (Some(weight - missed), weight - bound));
            self.report(Progress {
                cost,
                weight,
                bound,
                elapsed: start.elapsed(),
                step: self.step,
            });
        };
        method(Control {
            gap: self.gap_sought(),
            must_stop: &|| must_stop(start),
            progress: &progress,
            trace: self.trace.as_deref().unwrap_or(Trace::NONE),
        })
    }
}
