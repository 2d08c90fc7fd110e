//! Turns a method's solution into a plan in the user's terms.

use rustc_hash::FxHashSet;

use super::{
    method,
    rows::{Block, Rows},
    search::Search,
    shortfall::{Shortfall, subjects, tally},
    strays,
};
use crate::{
    error::{Error, Result, Uncovered},
    geometry::{Coord, Frame, Point},
    plan::{
        Cut, Extent, Plan, Radar, Status,
        watched::{IDLE_WEIGHTS, Prices, Watched, ceilings_in_words},
    },
    scene::{Part, Scene, Stands, cost::CostLaw, river::edges, terrain::Terrain},
    settings::{
        BUDGET, MAX_LOSS, MAX_RADARS, Model, ONE_PER_SITE, SHARE, STAGE_BUDGETS, STAGES,
        TrackWeight,
    },
    solve::{
        fairway::{Unserved, Waters},
        goal::{Goal, Objective},
        instance::{Ending, Instance, Placement, Solution},
        limits,
    },
    text::{self, number},
};

/// A bound may pass the cost by this share, which the rounding of ranges and of sums explains.
const ROUNDING: f64 = 1e-6;

/// The ellipsoid is nowhere more curved than a sphere of this radius.
const TIGHTEST_RADIUS: f64 = 6.3e6;

/// The radars, their cost and the bound. The planner adds the rest.
pub(super) fn plan(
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
        bound: bound(solution, cost)?,
        planar: scene.frame.is_planar(),
        warnings: scene.warnings.texts().to_vec(),
        model: Some(scene.model.clone()),
        method: search.settings.method(),
        gap_allowed: search.gap_allowed(),
        inputs: scene.inputs.clone(),
        cuts: cuts(scene),
        ..Plan::default()
    };
    let strays = |part: &Part| Some(part.tell(&strays::note(part.scene, &plan)?));
    let mut notes = Vec::from_iter(shared_positions(&plan.radars));
    notes.extend(scene.asked().iter().filter_map(strays));
    let weighs = [MAX_LOSS, STAGES, STAGE_BUDGETS].into_iter().any(|it| scene.model.has(it));
    let has_own_weights = !scene.targets.weights.is_empty()
        && (scene.targets.traffic.is_none()
            || scene.model.track_weight.is_some_and(|it| it != TrackWeight::Time));
    if !weighs && !scene.model.is_partial() && has_own_weights {
        notes.push(format!("{IDLE_WEIGHTS} only with {BUDGET}, {MAX_RADARS} or {SHARE}"));
    }
    plan.warnings.extend(notes.iter().map(|text| scene.warnings.spelling.apply(text)));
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

/// The solution's bound, unless that is above the cost of its own plan and so is false.
pub(crate) fn bound(solution: &Solution, cost: f64) -> Result<Option<f64>> {
    match solution.bound {
        Some(bound) if bound.is_nan() || bound > cost * (1.0 + ROUNDING) + f64::EPSILON => {
            Err(Error::internal(format!(
                "the search gave the bound {bound} for a plan that costs {cost}"
            )))
        }
        bound => Ok(bound.map(|bound| bound.clamp(0.0, cost))),
    }
}

pub(super) fn set_status(plan: &mut Plan, ending: Ending, search: &Search) {
    let proven = plan.gap().is_some_and(|gap| gap <= plan.gap_allowed);
    plan.status = Some(if proven { Status::Optimal } else { Status::Feasible });
    plan.stopped = (!proven).then(|| reason(ending, search));
}

/// `row` gives a row's position, and the index of its requirement.
pub(super) fn add_certificate(
    plan: &mut Plan,
    solution: &Solution,
    row: impl Fn(usize) -> (Coord, usize),
) {
    let place = |&(index, weight): &(usize, f64)| {
        let (position, owner) = row(index);
        ((position, weight), owner)
    };
    (plan.weights, plan.weight_owners) = solution.weights.iter().map(place).unzip();
    if plan.weight_owners.iter().all(|&owner| owner == 0) {
        plan.weight_owners.clear();
    }
    let prices = solution.prices.filter(|_| !plan.weights.is_empty());
    plan.prices = prices.map(|[weight, cost, radar]| Prices { weight, cost, radar });
}

/// What the search says is watched. The checker then weighs it for itself.
pub(super) fn watched(
    rows: &Rows,
    instance: Instance,
    goal: &Goal,
    solution: &Solution,
) -> Watched {
    let first_cost = || {
        let wanted = rows.demands.iter().zip(&rows.weights);
        let demands = Vec::from_iter(wanted.map(|(&k, &weight)| if weight > 0.0 { k } else { 0 }));
        limits::first_cost(Instance { demands: &demands, ..instance })
    };
    let buys_nothing = solution.radars.is_empty()
        && goal.objective == Objective::MostWeight
        && solution.bound.is_none();
    let budget = goal.budget.filter(|_| buys_nothing);
    Watched {
        weight: rows.servable() - solution.missed,
        total: rows.blocks.iter().map(|block| block.total).sum(),
        bound: rows.servable() - solution.least_missed.unwrap_or(0.0),
        targets: 0,
        first_cost: budget.and_then(|budget| first_cost().filter(|&cost| cost > budget)),
    }
}

/// Adds a requirement's targets, and those of them and the `stretches` that no plan can serve.
pub(super) fn add_block(
    plan: &mut Plan,
    rows: &Rows,
    block: &Block,
    targets: &[Shortfall],
    stretches: &[Unserved],
    fairways: &[Waters],
) {
    let (scene, name) = (&*block.weighed.scene, block.part.name.map(str::to_owned));
    let service = rows.service(scene);
    plan.targets += block.weighed.own_targets;
    let resolution = block.weighed.resolution.filter(|_| block.is_partial());
    plan.resolution = plan.resolution.into_iter().chain(resolution).reduce(f64::max);
    plan.stretches.extend(stretches.iter().map(|stretch| Extent {
        position: scene.frame.lower(stretch.worst),
        radius: stretch.radius,
        k: Some(fairways[stretch.fairway].k).filter(|&k| k != scene.model.k()),
        requirement: name.clone(),
    }));
    let left_out = [targets, &service.stretch_shortfalls(stretches, fairways)].concat();
    let named = |left| Uncovered { requirement: name.clone(), ..left };
    plan.uncovered.extend(service.describe(&left_out).into_iter().map(named));
    let mut note = |text: &str| plan.warnings.push(block.part.tell(text));
    if !left_out.is_empty() && block.is_partial() {
        let lost = text::share(1.0 - block.servable / block.total);
        note(&format!("{}, which is {lost} of the weight", unserved_in_words(block)));
    } else if !left_out.is_empty() {
        let (subjects, tally) = (subjects(&left_out), tally(&left_out));
        note(&format!("the plan leaves out {subjects} that cannot be served ({tally})"));
    }
    block.open_gaps.iter().for_each(|gaps| note(gaps));
    if block.weighed.own_targets > 0 && block.weighed.resolution.is_some() {
        note("the fairway's area and length are added to the targets' weights as they are");
    }
}

fn unserved_in_words(block: &Block) -> String {
    let subjects = match block.weighed.resolution {
        Some(_) => text::count(block.unserved.len(), "point"),
        None => subjects(&block.unserved),
    };
    format!("no plan can serve {subjects} ({})", tally(&block.unserved))
}

/// The error for a share above the `most` weight that a plan was found to watch. `searched` is the
/// model of the search that found it, if it took one.
pub(super) fn out_of_reach(
    rows: &Rows,
    block: &Block,
    searched: Option<&Model>,
    most: f64,
    is_sure: bool,
) -> Error {
    // Rounded down, so that it can be given as it stands.
    let largest = (1e6 * most / block.total).floor() / 1e4;
    let why = match searched.map(ceilings_in_words) {
        None => format!(", since {}", unserved_in_words(block)),
        Some(Some(limits)) => format!(" {limits}"),
        Some(None) => ", since the masts of a site exclude each other".to_owned(),
    };
    let cause = format!(
        "a {SHARE} of {}% cannot be reached{why}. The largest that {} is {largest}% (a weight of {} \
         of {}).",
        number(100.0 * block.part.scene.model.share.unwrap_or(1.0)),
        if is_sure { "can be watched" } else { "was found" },
        number(most),
        number(block.total),
    );
    let service = rows.service(&block.weighed.scene);
    let cause = cause + &service.bans_at_fault(&block.unserved).unwrap_or_default();
    let beyond = if searched.is_none() { &block.unserved[..] } else { &[] };
    block.part.blamed(Error::no_plan(cause, service.describe(beyond), None))
}

/// The error for requirements that can each be met, but not together.
pub(super) fn at_odds(rows: &Rows, model: &Model, ending: Ending) -> Error {
    let binds = |block: &&Block| {
        let own = &block.part.scene.model;
        !model.is_limited() || own.share.is_some() || own.max_unseen.is_some()
    };
    let names = rows.blocks.iter().filter(binds).filter_map(|block| block.part.name);
    let names = Vec::from_iter(names.map(|name| format!("\"{name}\""))).join(", ");
    let limits = ceilings_in_words(model);
    let how = limits.or(model.one_per_site.then(|| format!("with {ONE_PER_SITE}")));
    let how = how.unwrap_or_else(|| "within the limits".to_owned());
    method::unsolved(ending, &format!("the requirements {names} are not all met at once {how}"))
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
