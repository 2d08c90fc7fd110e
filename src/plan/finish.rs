//! Turns a method's solution into a plan in the user's terms.

use rustc_hash::FxHashSet;

use super::{Cut, Plan, Radar, Status};
use crate::text;
use crate::{
    error::{Error, Result},
    geometry::{Coord, Frame, Point},
    problem::{Problem, Search},
    scene::{Stands, cost::CostLaw, river::edges},
    solve::instance::{Ending, Placement, Solution},
};

/// The ellipsoid is nowhere more curved than a sphere of this radius.
const TIGHTEST_RADIUS: f64 = 6.3e6;

pub(crate) fn plan(
    problem: &Problem,
    stands: &Stands,
    solution: &Solution,
    search: &Search,
) -> Result<Plan> {
    let mut placements = solution.radars.clone();
    sort(&mut placements);
    let taken: FxHashSet<&str> = problem.existing.iter().map(|radar| &*radar.id).collect();
    let ids = (1..).map(|number| format!("R{number}")).filter(|id| !taken.contains(&**id));
    let mut radars: Vec<Radar> = (placements.iter().zip(ids))
        .map(|(placement, id)| radar(problem, stands, placement, id))
        .collect::<Result<_>>()?;
    radars.extend(existing_radars(problem));
    let cost = radars.iter().fold(0.0, |sum, radar| sum + radar.cost);
    let mut plan = Plan {
        radars,
        cost,
        mast_cost: placements.iter().fold(0.0, |sum, radar| sum + terms(stands, radar.stand).0),
        bound: solution.bound.map(|bound| bound.max(0.0).min(cost)),
        planar: problem.frame.is_planar(),
        warnings: problem.warnings.clone(),
        model: Some(problem.model.clone()),
        method: search.method,
        gap_allowed: search.gap_allowed(),
        inputs: problem.inputs.clone(),
        targets: problem.targets.points.len(),
        cuts: cuts(problem),
        ..Plan::default()
    };
    let proven = plan.gap().is_some_and(|gap| gap <= plan.gap_allowed);
    plan.status = Some(if proven { Status::Optimal } else { Status::Feasible });
    plan.stopped = (!proven).then(|| reason(solution.ending, search));
    plan.warnings.extend(shared_positions(&plan.radars));
    Ok(plan)
}

fn shared_positions(radars: &[Radar]) -> Option<String> {
    let new: Vec<_> = radars.iter().filter(|radar| !radar.existing).collect();
    let groups = new.chunk_by(|a, b| a.position == b.position).filter(|group| group.len() > 1);
    let groups: Vec<_> = groups.collect();
    let first: Vec<_> = groups.first()?.iter().take(2).map(|radar| &*radar.id).collect();
    Some(format!(
        "{} share {}, such as {}, and would be lost together; with sites, --one-per-site keeps \
         radars apart",
        text::count(groups.iter().map(|group| group.len()).sum(), "radar"),
        text::count(groups.len(), "position"),
        first.join(" and "),
    ))
}

fn existing_radars(problem: &Problem) -> impl Iterator<Item = Radar> {
    problem.existing.iter().map(|radar| Radar {
        id: radar.id.clone(),
        position: radar.coord,
        range: radar.range,
        cost: 0.0,
        site: None,
        radar_type: None,
        existing: true,
        sole_targets: 0,
    })
}

/// The site cost and the range limit at a site, or on the banks.
pub(crate) fn terms(stands: &Stands, site: Option<usize>) -> (f64, f64) {
    match stands {
        Stands::Banks { site_cost, max_range, .. } => (*site_cost, *max_range),
        Stands::Sites { stands: sites, .. } => {
            site.map_or((0.0, f64::INFINITY), |site| (sites[site].cost, sites[site].max_range))
        }
    }
}

/// West to east or south to north, whichever way the radars spread farther.
fn sort(placements: &mut [Placement]) {
    let spread = |axis: fn(Point) -> f64| {
        let values = placements.iter().map(|radar| axis(radar.position));
        values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min)
    };
    let eastward = spread(|at| at.x) >= spread(|at| at.y);
    let key = |radar: &Placement| {
        let Point { x, y, .. } = radar.position;
        (if eastward { [x, y] } else { [y, x] }, radar.reach, radar.stand)
    };
    placements.sort_by(|a, b| key(a).partial_cmp(&key(b)).unwrap_or(std::cmp::Ordering::Equal));
}

pub(crate) fn radar(
    problem: &Problem,
    stands: &Stands,
    placement: &Placement,
    id: String,
) -> Result<Radar> {
    let (site_cost, limit) = terms(stands, placement.stand);
    let (position, mut reach) = match placement.stand {
        Some(site) => (problem.site_coords[site], placement.reach),
        None => onto_surface(&problem.frame, placement),
    };
    // The move is within the slack of a limit, and must not call for a dearer type.
    if matches!(problem.law, CostLaw::Types(_)) || problem.law.setting(reach, limit).is_none() {
        reach = placement.reach;
    }
    let setting = problem.law.setting(reach, limit).ok_or_else(|| {
        Error::internal(format!("the method gave a radar the range {reach}, which is not allowed"))
    })?;
    Ok(Radar {
        id,
        position,
        range: setting.range,
        cost: site_cost + setting.cost,
        site: placement.stand.map(|site| problem.site_ids[site].clone()),
        radar_type: setting.radar_type.map(|kind| kind.name.clone()),
        existing: false,
        sole_targets: 0,
    })
}

/// The position to write for a radar, and the reach from there that holds all that it held.
///
/// A bank's chord runs just under the surface. Rising straight up from it changes distances to
/// other surface points only by the Earth's curvature, whereas any sideways move counts in full.
fn onto_surface(frame: &Frame, placement: &Placement) -> (Coord, f64) {
    let Placement { position: chord_point, reach, .. } = *placement;
    let first = frame.lower(chord_point);
    let Frame::Earth { axes, .. } = frame else { return (first, reach) };
    let [(sin_lon, cos_lon), (sin_lat, cos_lat)] = first.map(|angle| angle.to_radians().sin_cos());
    let normal = Point::new(cos_lat * cos_lon, cos_lat * sin_lon, sin_lat);
    let up = Point::new(normal.dot(axes[0]), normal.dot(axes[1]), normal.dot(axes[2]));
    let position = frame.lower(chord_point + up * (frame.lift(first) - chord_point).dot(up));
    let shift = frame.lift(position) - chord_point;
    let rise = shift.dot(up);
    let sideways = (shift - up * rise).length();
    (position, reach * (1.0 + rise.abs() / TIGHTEST_RADIUS) + sideways)
}

fn cuts(problem: &Problem) -> Vec<Cut> {
    let cut = |line: &Vec<Point>| {
        Some(Cut {
            from: problem.frame.lower(*line.first()?),
            to: problem.frame.lower(*line.last()?),
            length: edges::length(line),
        })
    };
    let uses_banks = problem.model.site_spacing.is_some() || !problem.has_sites();
    let river = problem.river.iter().filter(|_| uses_banks);
    let mut cuts: Vec<Cut> = river.flat_map(|river| &river.cuts).filter_map(cut).collect();
    cuts.sort_by(|a, b| b.length.total_cmp(&a.length));
    cuts
}

pub(crate) fn reason(ending: Ending, search: &Search) -> String {
    match ending {
        Ending::TimeLimit => {
            format!(
                "the time limit of {} s was reached",
                text::number(search.time_limit.as_secs_f64())
            )
        }
        Ending::Interrupted => "the search was interrupted".to_owned(),
        Ending::Heuristic => "the method is a heuristic".to_owned(),
        Ending::Proven | Ending::Exhausted => {
            "the search can go no further within its memory or its arithmetic".to_owned()
        }
    }
}
