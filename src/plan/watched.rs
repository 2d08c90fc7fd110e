//! What a plan watches under a budget, a count or a share.

use std::fmt::{self, Formatter};

use serde::{Deserialize, Serialize};

use crate::{
    scene::Measure,
    settings::Model,
    text::{count, length, number, percent, share, thousands, time::span},
};

/// How the note begins that a plan has no use for the targets' weights.
pub(crate) const IDLE_WEIGHTS: &str = "every target is to be watched, so weights matter";

/// How much a plan watches, under a budget, a count of radars or a share.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Watched {
    /// The weight of the targets, and of the fairway, that enough radars see.
    pub weight: f64,
    /// All the weight, with what no plan can serve.
    pub total: f64,
    /// No plan within the budget and the count watches more.
    pub bound: f64,
    /// How many of the targets are watched. The fairway is not counted.
    #[serde(default)]
    pub targets: usize,
    /// If the budget buys no radar that watches anything, the least budget that would.
    #[serde(default)]
    pub first_cost: Option<f64>,
}

/// What a certificate asks for a unit of weight that is missed, a unit of cost, and one radar.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Prices {
    pub weight: f64,
    pub cost: f64,
    pub radar: f64,
}

impl Watched {
    /// The weight watched, as a share of the total.
    pub fn share(&self) -> f64 {
        if self.total > 0.0 { self.weight / self.total } else { 1.0 }
    }

    /// (bound - weight) / bound.
    pub(crate) fn gap(&self) -> f64 {
        if self.bound > 0.0 { (self.bound - self.weight) / self.bound } else { 0.0 }
    }

    /// `95.2% of the weight (476 of 500) and 80% of the targets (40 of 50)`.
    pub(crate) fn in_words(&self, targets: usize, measure: Measure, planar: bool) -> String {
        let [weight, total] = [self.weight, self.total].map(|it| measure.figure(it, planar));
        let by_weight = format!("{} of the weight ({weight} of {total})", share(self.share()));
        if targets == 0 {
            return by_weight;
        }
        let by_count = share(self.targets as f64 / targets as f64);
        let (watched, all) = (thousands(self.targets), thousands(targets));
        format!("{by_weight} and {by_count} of the targets ({watched} of {all})")
    }

    /// The lines of a plan's summary that follow its cost.
    pub(super) fn write(&self, out: &mut Formatter<'_>, plan: &super::Plan) -> fmt::Result {
        writeln!(
            out,
            "\n  watched {}",
            self.in_words(plan.targets, plan.label.measure, plan.planar)
        )?;
        if let Some(cost) = self.first_cost {
            writeln!(out, "          the least budget that would watch more is {}", number(cost))?;
        }
        if let Some(resolution) = plan.resolution {
            let resolution = length(resolution, plan.planar);
            writeln!(out, "  fairway weighed to a resolution of {resolution}")?;
        }
        let (bound, claim) = match plan.bound {
            Some(bound)
                if plan
                    .model
                    .as_ref()
                    .is_some_and(|it| !it.is_limited() && it.max_unseen.is_some()) =>
            {
                (bound, "no plan that does as asked costs less")
            }
            Some(bound) if plan.model.as_ref().is_some_and(|model| !model.is_limited()) => {
                (bound, "no plan that watches the share costs less")
            }
            Some(bound) => (bound, "no plan within the limits watches as much for less"),
            None => (self.bound, "no plan within the limits watches more weight"),
        };
        let gap = percent(plan.gap().unwrap_or(0.0));
        let measure = if plan.bound.is_some() { Measure::Weight } else { plan.label.measure };
        writeln!(out, "  bound   {}: {claim} (gap {gap})", measure.figure(bound, plan.planar))
    }
}

/// `to watch 95% of the weight` or the limits, unless everything is to be watched.
pub(crate) fn limits_in_words(model: &Model) -> Option<String> {
    let share = model.share.filter(|_| model.requirements.is_empty());
    let wanted = share.map(|share| format!("to watch {}% of the weight", number(100.0 * share)));
    let most = model.max_unseen.filter(|_| model.requirements.is_empty());
    let gaps = most.map(|most| format!("with no gap over {}", span(most)));
    wanted.or_else(|| ceilings_in_words(model)).into_iter().chain(gaps).reduce(|a, b| a + ", " + &b)
}

/// `within a budget of 300 and a limit of 5 radars`.
pub(crate) fn ceilings_in_words(model: &Model) -> Option<String> {
    let budget = model.budget.map(|budget| format!("a budget of {}", number(budget)));
    let radars =
        model.max_radars.map(|most| format!("a limit of {}", count(most as usize, "radar")));
    let limits = budget.into_iter().chain(radars).collect::<Vec<_>>().join(" and ");
    (!limits.is_empty()).then(|| format!("within {limits}"))
}
