//! A straight line, whose cheapest cover from a parallel bank has a closed form.
//!
//! No radar stands nearer to the line than some distance d, so one that holds a length ℓ of it has
//! a range of at least √(d² + ℓ²/4). Where cost is convex in range it is convex in ℓ, and n radars
//! cost least if they hold equal lengths. No sample of points proves that to the last digit.

use super::{region::Region, task::Waters};
use crate::{
    geometry::Point,
    scene::{
        Stands,
        cost::CostLaw,
        river::edges::{cross, unit},
    },
    solve::instance::Placement,
};

/// A closed form with more radars than this is left to the search.
const MOST_RADARS: usize = 100_000;

/// What rounding may add to a length or a cost, as a share of it.
const ROUNDING: f64 = 1e-12;

/// Evenly spaced radars, which may leave holes, and a cost that no cover goes below.
pub(super) fn even_cover(region: Region) -> Option<(Vec<Placement>, f64)> {
    let (supply, frame) = (region.supply, region.grid.frame);
    let Waters { fairway, k, existing, .. } = region.waters;
    let (Stands::Banks { lines: banks, site_cost, max_range }, [line]) =
        (supply.stands, &fairway.lines[..])
    else {
        return None;
    };
    let is_convex = matches!(supply.law, CostLaw::Power { alpha: 1.0.., .. });
    let (start, end) = (*line.first()?, *line.last()?);
    let (length, along) = (start.distance(end), unit(end - start));
    let aside = |&at: &Point| cross(along, at - start);
    let is_straight = line.iter().all(|at| aside(at).abs() <= ROUNDING * length);
    if !(is_convex && is_straight && frame.is_planar() && existing.is_empty() && length > 0.0) {
        return None;
    }
    let nearest = |edge: &[Point]| match [aside(&edge[0]), aside(&edge[edge.len() - 1])] {
        [a, b] if a * b > 0.0 => a.abs().min(b.abs()),
        _ => 0.0,
    };
    let edges = banks.iter().flat_map(|bank| bank.windows(bank.len().clamp(1, 2)));
    let distance = edges.map(nearest).reduce(f64::min)?;

    // The least cost of holding the line `times` over, and the number of radars that it takes.
    let least = |times: usize| {
        let cost = |count: usize| {
            let half = times as f64 * length / count as f64 / 2.0;
            count as f64
                * (site_cost + supply.law.of(half.hypot(distance) * (1.0 - ROUNDING), *max_range))
        };
        // The cost is convex in the count, so the first count past which it does not fall is best.
        let count = (times..MOST_RADARS)
            .find(|&count| cost(count).is_finite() && cost(count) <= cost(count + 1))?;
        Some((cost(count), count))
    };
    let ((bound, _), (_, count)) = (least(k as usize)?, least(1)?);
    let mut radars = Vec::new();
    for index in 0..count {
        let at = |share: f64| start.toward(end, (index as f64 + share) / count as f64);
        let foot = supply.nearest(at(0.5)).next()?;
        let reach = foot.position.distance(at(0.0)).max(foot.position.distance(at(1.0)));
        radars.extend(std::iter::repeat_n(Placement { reach, ..foot }, k as usize));
    }
    supply.total_cost(&radars).is_finite().then_some((radars, bound))
}
