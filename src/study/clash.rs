//! A plan for when the masts of a site exclude each other, and no full cover was found. A heuristic.
//!
//! It takes the masts that watch most, and leaves out only what no radar beside them could watch.

use crate::{
    scene::Stands,
    solve::{
        cover::Start,
        fairway::{self, Task, Watch},
        goal::{Goal, Objective, Share},
        instance::{Control, Instance, Placement},
        optimise::optimise,
    },
};

/// The masts are chosen for so many points of each fairway.
const FAIRWAY_POINTS: usize = 1000;

/// The plan, and the point targets that it leaves out. None if the goal's own limits are at fault.
pub(super) fn most_of_it(task: Task, goal: &Goal, control: Control) -> Option<(Watch, Vec<usize>)> {
    let instance = task.instance;
    let mut radars = task.with_spots(&fairway::spread(task, FAIRWAY_POINTS), |instance| {
        let weights = &vec![1.0; instance.targets.len()];
        let shares = vec![Share { targets: 0..weights.len(), spare: f64::INFINITY }];
        let most = Goal { objective: Objective::MostWeight, weights, shares, ..goal.clone() };
        Some(optimise(instance, &most, Start::default(), control).ok()?.radars)
    })?;
    // Each turn that fails has put a mast on another site.
    loop {
        let (stands, before) = (&beside(instance.stands, &radars), radars.len());
        let task = Task { instance: Instance { stands, ..instance }, ..task };
        let (mut watch, is_full) = fairway::completed(task, goal, &radars);
        if is_full {
            let radars = &mut watch.solution.radars;
            let short = (0..instance.targets.len()).filter(|&row| !serve(instance, radars, row));
            let short = short.collect();
            return Some((watch, short));
        }
        radars = Some(watch.solution.radars).filter(|radars| radars.len() > before)?;
    }
}

/// The stands, with no range at all on those whose site holds a radar on another.
fn beside(stands: &Stands, radars: &[Placement]) -> Stands {
    let mut left = stands.clone();
    if let Stands::Sites { stands, .. } = &mut left {
        for chosen in radars.iter().filter_map(|radar| radar.stand) {
            let site = stands[chosen].site;
            let others = (0..).zip(&mut *stands).filter(|it| it.1.site == site && it.0 != chosen);
            others.for_each(|(_, stand)| stand.max_range = -1.0);
        }
    }
    left
}

/// Grows and adds radars for a target, the cheapest first, unless it cannot have all that it needs.
fn serve(instance: Instance, radars: &mut Vec<Placement>, row: usize) -> bool {
    let (stands, point) = (instance.stands.list(), instance.targets[row]);
    let price = |radar: &Placement| {
        let (site_cost, limit) = instance.stands.terms(radar.stand);
        site_cost + instance.law.of(radar.reach, limit)
    };
    // A radar on a stand, at least as wide as it is now, that watches the target.
    let reaching = |stand: usize, reach: f64| {
        let position = stands[stand].position;
        let radar =
            Placement { position, reach: reach.max(position.distance(point)), stand: Some(stand) };
        (price(&radar).is_finite() && instance.sees(stand, row)).then_some(radar)
    };
    let site = |radar: &Placement| radar.stand.map(|stand| stands[stand].site);
    let wider = radars.iter().filter_map(|old| {
        reaching(old.stand?, old.reach).map(|radar| (price(&radar) - price(old), radar))
    });
    let (mut offers, demand) = (Vec::from_iter(wider), instance.demands[row] as usize);
    if offers.len() < demand {
        let new = (0..stands.len()).filter_map(|stand| reaching(stand, 0.0));
        let free = new.filter(|new| radars.iter().all(|old| site(old) != site(new)));
        offers.extend(free.map(|radar| (price(&radar), radar)));
    }
    offers.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut chosen = Vec::<Placement>::new();
    for (_, offer) in offers {
        if chosen.len() < demand && chosen.iter().all(|other| site(other) != site(&offer)) {
            chosen.push(offer);
        }
    }
    let is_served = chosen.len() == demand;
    if is_served {
        radars.retain(|old| chosen.iter().all(|new| new.stand != old.stand));
        radars.extend(chosen);
    }
    is_served
}
