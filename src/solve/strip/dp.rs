//! `strip-dp`: the cheapest single cover from one line or two parallel ones.

use super::{
    layout::Layout,
    rounds::{self, Effort, Halt},
    scope::Method,
    trim,
    two_banks::MEMORY_LIMIT,
};
use crate::{
    error::Result,
    scene::Stands,
    solve::instance::{Control, Ending, Instance, Solution},
};

const METHOD: Method = Method("strip-dp");

/// Up to this many targets, stopping at the gap would save no time worth having.
const ALWAYS_EXACT: usize = 1_000;

/// A cost this near the bound differs from it only by rounding.
const ROUNDING_GAP: f64 = 1e-9;

/// The cheapest single cover from one line or two parallel ones. `width` is that of `--strip`.
pub(crate) fn dp(instance: Instance, width: Option<f64>, control: Control) -> Result<Solution> {
    let targets = METHOD.single_cover(instance)?;
    if targets.is_empty() {
        let (radars, weights) = (Vec::new(), Vec::new());
        return Ok(Solution { radars, bound: Some(0.0), weights, ending: Ending::Proven });
    }
    METHOD.check_inside(&targets, width)?;
    let layout = Layout::find(instance.stands).ok_or_else(|| match instance.stands {
        Stands::Banks { .. } => METHOD.refusal(
            "needs straight, parallel banks, as --strip gives",
            "exact, or --method piecewise for two bank lines",
        ),
        Stands::Sites { .. } => METHOD
            .refusal("needs the sites on one line or two parallel lines, with --planar", "exact"),
    })?;
    let spots = layout.spots(&targets);
    let gap = if spots.len() <= ALWAYS_EXACT { 0.0 } else { control.gap };
    let outcome = rounds::solve(
        &layout.strip(instance, &spots),
        &spots,
        Effort::Full,
        Control { gap, ..control },
    )
    .ok_or_else(|| METHOD.undecided())?;
    let shortfall = match outcome.halt {
        Some(Halt::Memory(bytes)) => {
            let (needed, limit) = (bytes / 1e9, MEMORY_LIMIT / 1e9);
            let reason = format!(
                "would need about {needed:.1} GB of memory for these {} targets, over its limit of \
                 {limit} GB",
                spots.len()
            );
            return Err(METHOD.refusal(reason, "exact"));
        }
        Some(Halt::Stopped(ending)) => ending,
        Some(Halt::Rounding) | None => Ending::Exhausted,
    };

    let radars = outcome.disks.iter().map(|disk| layout.place(instance.stands, disk)).collect();
    let radars = trim::trimmed(instance, targets, radars);
    let cost = trim::cost(instance, &radars);
    if !cost.is_finite() {
        return Err(METHOD.undecided());
    }
    let bound = outcome.bound.min(cost);
    let proven = cost - bound <= control.gap.max(ROUNDING_GAP) * cost;
    let ending = if proven { Ending::Proven } else { shortfall };
    Ok(Solution { radars, bound: Some(bound), weights: Vec::new(), ending })
}
