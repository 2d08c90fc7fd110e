//! A search shows only figures while it runs. So that its plan is seen too, it runs in rounds of
//! growing length, each of which goes on from the last.

use std::time::{Duration, Instant};

use crate::{
    plan::{Plan, Status},
    scene::Scene,
    settings::{Method, STAGE_BUDGETS, STAGES},
    study::search::Search,
};

/// Shorter rounds show a plan sooner, and more often throw a tree away.
const GLIMPSES: [Duration; 3] =
    [Duration::from_millis(300), Duration::from_secs(2), Duration::from_secs(8)];

/// A glimpse takes at most one part in so many of the time limit.
const SMALLEST_PART: u32 = 5;

pub(super) struct Round {
    pub search: Search,
    pub is_last: bool,
    start: Instant,
    /// Whether a proven plan is all that is asked for.
    is_plain: bool,
}

/// Each begins as it is taken, and together they keep the search's time limit.
pub(super) fn rounds(scene: &Scene, search: &Search) -> impl Iterator<Item = Round> + use<> {
    let (search, first) = (search.suited_to(scene), Instant::now());
    let (limit, is_exact) =
        (search.settings.time_limit(), search.settings.method() == Method::Exact);
    let is_plain =
        !search.settings.prove && !scene.model.has(STAGES) && !scene.model.has(STAGE_BUDGETS);
    let glimpses =
        GLIMPSES.into_iter().filter(move |&time| is_exact && time <= limit / SMALLEST_PART);
    glimpses.map(Some).chain([None]).map(move |glimpse| {
        let search = match glimpse {
            Some(time) => search.clone().time_limit(time).prove(false),
            None => {
                let spent = Duration::from_secs(first.elapsed().as_secs());
                search.clone().time_limit(limit.saturating_sub(spent))
            }
        };
        Round { search, is_last: glimpse.is_none(), start: Instant::now(), is_plain }
    })
}

impl Round {
    pub fn had_time(&self) -> bool {
        self.start.elapsed() < self.search.settings.time_limit()
    }

    pub fn settles(&self, plan: &Plan) -> bool {
        self.is_plain && plan.status == Some(Status::Optimal)
    }
}

/// Whether an earlier plan should stay, since a round that was cut short has not caught up with it.
pub(super) fn is_better(earlier: &Plan, later: &Plan) -> bool {
    let missed = |plan: &Plan| plan.watched().map_or(0.0, |it| it.total - it.weight);
    let value = |plan: &Plan| if earlier.bound.is_some() { plan.cost } else { missed(plan) };
    later.status != Some(Status::Optimal)
        && value(earlier) <= value(later)
        && earlier.gap() < later.gap()
}
