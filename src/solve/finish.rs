//! Turns a method's solution into a plan in the user's terms.

use rustc_hash::FxHashSet;

use super::{
    instance::{Ending, Placement, Solution},
    search::Search,
    strays,
};
use crate::{
    error::{Error, Result},
    geometry::{Coord, Frame, Point},
    plan::{Cut, Plan, Radar, Status},
    scene::{Scene, Stands, cost::CostLaw, river::edges, terrain::Terrain},
    settings::ONE_PER_SITE,
    text,
};

/// The ellipsoid is nowhere more curved than a sphere of this radius.
const TIGHTEST_RADIUS: f64 = 6.3e6;

pub(crate) fn plan(
    scene: &Scene,
    stands: &Stands,
    solution: &Solution,
    search: &Search,
) -> Result<Plan> {
    let mut placements = solution.radars.clone();
    super::numbering::sort(scene, &mut placements);
    let taken: FxHashSet<&str> = scene.existing.iter().map(|radar| &*radar.id).collect();
    let ids = (1..).map(|number| format!("R{number}")).filter(|id| !taken.contains(&**id));
    let mut radars: Vec<Radar> = (placements.iter().zip(ids))
        .map(|(placement, id)| radar(scene, stands, placement, id))
        .collect::<Result<_>>()?;
    radars.extend(scene.existing.iter().map(Radar::standing));
    let cost = radars.iter().fold(0.0, |sum, radar| sum + radar.cost);
    let mut plan = Plan {
        radars,
        cost,
        mast_cost: placements.iter().fold(0.0, |sum, radar| sum + mast_cost(scene, stands, radar)),
        bound: solution.bound.map(|bound| bound.max(0.0).min(cost)),
        planar: scene.frame.is_planar(),
        warnings: scene.warnings.texts().to_vec(),
        model: Some(scene.model.clone()),
        method: search.settings.method(),
        gap_allowed: search.gap_allowed(),
        inputs: scene.inputs.clone(),
        targets: scene.targets.points.len(),
        cuts: cuts(scene),
        ..Plan::default()
    };
    let proven = plan.gap().is_some_and(|gap| gap <= plan.gap_allowed);
    plan.status = Some(if proven { Status::Optimal } else { Status::Feasible });
    plan.stopped = (!proven).then(|| reason(solution.ending, search));
    let notes = [shared_positions(&plan.radars), strays::note(scene, &plan)];
    plan.warnings.extend(notes.iter().flatten().map(|text| scene.warnings.spelling.apply(text)));
    plan.warnings.extend(scene.terrain().and_then(Terrain::hole).map(|hole| {
        format!(
            "the terrain has no data at {}, and perhaps elsewhere; sight lines over such ground count as blocked, in the bound too",
            text::position(scene.frame.lower(hole), plan.planar)
        )
    }));
    Ok(plan)
}

/// A stand's cost without that of its type.
fn mast_cost(scene: &Scene, stands: &Stands, radar: &Placement) -> f64 {
    let sheet = radar.stand.and_then(|stand| scene.type_of(stand));
    stands.terms(radar.stand).0 - sheet.map_or(0.0, |sheet| sheet.cost)
}

fn shared_positions(radars: &[Radar]) -> Option<String> {
    let new: Vec<_> = radars.iter().filter(|radar| !radar.existing).collect();
    let groups = new.chunk_by(|a, b| a.position == b.position).filter(|group| group.len() > 1);
    let groups: Vec<_> = groups.collect();
    let first: Vec<_> = groups.first()?.iter().take(2).map(|radar| &*radar.id).collect();
    Some(format!(
        "{} share {}, such as {}, and would be lost together; with sites, {ONE_PER_SITE} keeps \
         radars apart",
        text::count(groups.iter().map(|group| group.len()).sum(), "radar"),
        text::count(groups.len(), "position"),
        first.join(" and "),
    ))
}

pub(crate) fn radar(
    scene: &Scene,
    stands: &Stands,
    placement: &Placement,
    id: String,
) -> Result<Radar> {
    let (site_cost, limit) = stands.terms(placement.stand);
    let (position, mut reach) = match placement.stand {
        Some(stand) => (scene.site_of(stand).coord, placement.reach),
        None => onto_surface(&scene.frame, placement),
    };
    // The move is within the slack of a limit, and must not call for a dearer type.
    if matches!(scene.law, CostLaw::Types(_)) || scene.law.setting(reach, limit).is_none() {
        reach = placement.reach;
    }
    let setting = scene.law.setting(reach, limit).ok_or_else(|| {
        Error::internal(format!("the method gave a radar the range {reach}, which is not allowed"))
    })?;
    let mast = placement.stand.map(|stand| scene.mast_of(stand)).unwrap_or_default();
    let model = &scene.model;
    let listed = mast.radar_type.or_else(|| model.type_named(&setting.radar_type?.name));
    // A type of the catalogue is stated with its full range, however little of that serves.
    let sheet = listed.map(|index| &model.catalogue[index]);
    let name = sheet.map(|it| &it.name).or(setting.radar_type.map(|it| &it.name));
    Ok(Radar {
        cost: site_cost + setting.cost,
        site: placement.stand.map(|stand| scene.site_of(stand).id.clone()),
        radar_type: name.cloned(),
        ..Radar::new(id, position, sheet.map_or(setting.range, |it| it.range)).on(mast)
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

fn cuts(scene: &Scene) -> Vec<Cut> {
    let cut = |line: &Vec<Point>| {
        Some(Cut {
            from: scene.frame.lower(*line.first()?),
            to: scene.frame.lower(*line.last()?),
            length: edges::length(line),
        })
    };
    let uses_banks = scene.model.site_spacing.is_some() || !scene.has_sites();
    let river = scene.river.iter().filter(|_| uses_banks);
    let mut cuts: Vec<Cut> = river.flat_map(|river| &river.cuts).filter_map(cut).collect();
    cuts.sort_by(|a, b| b.length.total_cmp(&a.length));
    cuts
}

pub(crate) fn reason(ending: Ending, search: &Search) -> String {
    match ending {
        Ending::TimeLimit => {
            format!(
                "the time limit of {} s was reached",
                text::number(search.settings.time_limit().as_secs_f64())
            )
        }
        Ending::Interrupted => "the search was interrupted".to_owned(),
        Ending::Heuristic => "the method is a heuristic".to_owned(),
        Ending::Proven | Ending::Exhausted => {
            "the search can go no further within its memory or its arithmetic".to_owned()
        }
    }
}
