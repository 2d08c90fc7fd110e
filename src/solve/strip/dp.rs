//! `strip-dp`: the cheapest single cover from one line or two parallel ones.

use super::{
    halt::{Halt, MEMORY_LIMIT},
    parallels::Parallels,
    rounds::{self, Thoroughness},
    scope::Method,
    trim,
};
use crate::{
    error::Result,
    scene::Stands,
    settings::{METHOD, PLANAR, STRIP},
    solve::{
        incumbent::within_rounding,
        instance::{Control, Ending, Instance, Solution},
    },
};

const STRIP_DP: Method = Method("strip-dp");

/// Up to this many targets, stopping at the gap would save no time worth having.
const ALWAYS_EXACT: usize = 1_000;

/// A cost this near the bound differs from it only by rounding.
const ROUNDING_GAP: f64 = 1e-9;

/// The cheapest single cover from one line or two parallel ones. `width` is that of the strip, if one was given.
pub(crate) fn dp(instance: Instance, width: Option<f64>, control: Control) -> Result<Solution> {
    let targets = STRIP_DP.single_cover(instance)?;
    if targets.is_empty() {
        return Ok(Solution { bound: Some(0.0), ending: Ending::Proven, ..Solution::default() });
    }
    STRIP_DP.check_inside(&targets, width)?;
    let parallels = Parallels::find(instance.stands).ok_or_else(|| match instance.stands {
        Stands::Banks { .. } => STRIP_DP.refusal(
            format!("needs straight, parallel banks, as {STRIP} gives"),
            &format!("exact, or {METHOD} piecewise for two bank lines"),
        ),
        Stands::Sites { .. } => STRIP_DP.refusal(
            format!("needs the sites on one line or two parallel lines, with {PLANAR}"),
            "exact",
        ),
    })?;
    let spots = parallels.spots(&targets);
    let gap = if spots.len() <= ALWAYS_EXACT { 0.0 } else { control.gap };
    let outcome = rounds::solve(
        &parallels.strip(instance, &spots),
        &spots,
        Thoroughness::Full,
        Control { gap, ..control },
    )
    .ok_or_else(|| STRIP_DP.undecided())?;
    let shortfall = match outcome.halt {
        Some(Halt::Memory(bytes)) => {
            let (needed, limit) = (bytes / 1e9, MEMORY_LIMIT / 1e9);
            let reason = format!(
                "would need about {needed:.1} GB of memory for these {} targets, over its limit of \
                 {limit} GB",
                spots.len()
            );
            return Err(STRIP_DP.refusal(reason, "exact"));
        }
        Some(Halt::Stopped(ending)) => ending,
        Some(Halt::Rounding) | None => Ending::Exhausted,
    };

    let radars = outcome.disks.iter().map(|disk| parallels.place(instance.stands, disk)).collect();
    let radars = trim::trimmed(instance, targets, radars);
    let cost = instance.cost(&radars);
    if !cost.is_finite() {
        return Err(STRIP_DP.undecided());
    }
    let bound = within_rounding(outcome.bound, cost, cost);
    let proven = cost - bound <= control.gap.max(ROUNDING_GAP) * cost;
    let ending = if proven { Ending::Proven } else { shortfall };
    Ok(Solution { radars, bound: Some(bound), ending, ..Solution::default() })
}
