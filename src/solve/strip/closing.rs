//! Closes the gap of a cover between two straight banks, guided by a certificate.
//!
//! A cover costs the certificate's bound plus what it wastes, so only the disks and the partial
//! covers that waste less than the gap need following. Beams find good covers first.

use super::{
    candidates::{self, Candidate},
    ceilings::Ceilings,
    completion,
    halt::{Halt, MEMORY_LIMIT},
    model::{self, BankDisk, Strip, StripSpot, total_cost},
    parallels::Parallels,
    trim,
    two_banks::{self, Cutoff},
    weights::Weights,
};
use crate::{
    scene::Stands,
    solve::instance::{Control, Ending, Instance, Solution},
};

/// The first pass follows so many covers at each target, and each later one so many times more.
const FIRST_BEAM: usize = 64;
const WIDENING: usize = 32;

/// The certificate rules out most openings, so each takes only about so many bytes.
const BYTES_TO_AN_OPENING: f64 = 4.0;

/// What rounding may add to a sum of weights or costs, as a share of it.
const ROUNDING: f64 = 1e-10;

/// Improves a cover and its bound until they are within the gap, or it must stop.
///
/// None, at once, unless the instance is a single cover without sight from one straight line or two
/// parallel ones, and its tables fit in memory.
pub(crate) fn close(instance: Instance, known: &Solution, control: Control) -> Option<Solution> {
    let sites_may_exceed = matches!(instance.stands, Stands::Sites { one_per_site: true, .. });
    if sites_may_exceed || instance.sight.is_some() || instance.demands.iter().any(|&k| k > 1) {
        return None;
    }
    let parallels = Parallels::find(instance.stands)?;
    let mut weights = vec![0.0; instance.targets.len()];
    known.weights.iter().for_each(|&(target, weight)| weights[target] += weight * (1.0 - ROUNDING));
    let wanted = || (0..weights.len()).filter(|&target| instance.demands[target] > 0);
    let spot = |target: usize| StripSpot {
        weight: weights[target],
        ..parallels.spot(instance.targets[target])
    };
    let mut spots: Vec<StripSpot> = wanted().map(spot).collect();
    model::sort(&mut spots);
    let strip = parallels.strip(instance, &spots);
    let disks = known.radars.iter().map(|radar| parallels.disk(&strip, instance.stands, radar));
    let mut disks: Vec<BankDisk> = disks.collect::<Option<_>>()?;
    completion::sort(&mut disks);
    let mut disks = completion::completed(&strip, &spots, &disks)?;
    let ceilings = Ceilings::new(&strip, &spots, &disks);
    if candidates::openings(&strip, &spots, &ceilings) * BYTES_TO_AN_OPENING > MEMORY_LIMIT {
        return None;
    }

    let mut bound = known.bound.unwrap_or(0.0);
    let ending = match search(&strip, &spots, &ceilings, &mut disks, &mut bound, control) {
        Ok(()) => Ending::Proven,
        Err(Halt::Stopped(ending)) => ending,
        Err(Halt::Memory(_) | Halt::Rounding) => Ending::Exhausted,
    };
    let radars = disks.iter().map(|disk| parallels.place(instance.stands, disk)).collect();
    let radars = trim::trimmed(instance, wanted().map(|at| instance.targets[at]).collect(), radars);
    let cost = instance.cost(&radars);
    cost.is_finite().then(|| Solution { radars, bound: Some(bound), ending, ..Solution::default() })
}

fn search(
    strip: &Strip,
    spots: &[StripSpot],
    ceilings: &Ceilings,
    best: &mut Vec<BankDisk>,
    bound: &mut f64,
    control: Control,
) -> Result<(), Halt> {
    let weights = Weights::new(spots);
    // Once no cover costs less than this, the best one is within the gap.
    let goal =
        |best: &[BankDisk]| total_cost(best) * (1.0 - (control.gap - ROUNDING).max(ROUNDING));
    let pays = |candidate: &Candidate, goal: f64| {
        candidate.disk.cost - weights.of(&candidate.held, 0) + weights.from[0] < goal
    };
    let mut candidates =
        candidates::list(strip, spots, ceilings, |new| pays(new, goal(best)), control)?;
    let mut beam = FIRST_BEAM;
    while *bound < goal(best) {
        let cutoff = Cutoff { cost: goal(best), beam };
        candidates.retain(|candidate| pays(candidate, cutoff.cost));
        let pass = two_banks::solve(&candidates, spots, ceilings, cutoff, control)?;
        *bound = bound.max(pass.bound);
        if let Some(disks) = pass.disks.filter(|disks| total_cost(disks) < total_cost(best)) {
            *best = disks;
        }
        control.report(total_cost(best), *bound);
        beam = beam.saturating_mul(WIDENING);
    }
    Ok(())
}
