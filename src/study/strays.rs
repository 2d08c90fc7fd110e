//! Names the stray targets that drive a plan's cost.

use crate::{
    plan::Plan,
    scene::Scene,
    settings::WITHIN,
    text::{count, length, number, thousands},
};

/// Strays are named if reaching them takes this share of the cost. Less would cry wolf.
const NOTABLE_SHARE: f64 = 0.1;
const MOST_NAMED: usize = 3;
/// Only the farthest so many are held against each radar.
const MOST_WEIGHED: usize = 1000;

/// A note, if strays take much of the cost.
pub(super) fn note(scene: &Scene, plan: &Plan) -> Option<String> {
    let (strays, frame) = (&scene.strays, &scene.frame);
    let cost_of = |range: f64| scene.law.of(range, f64::INFINITY);
    let (mut costly, mut extra) = (Vec::new(), 0.0);
    for radar in plan.radars.iter().filter(|radar| !radar.existing && radar.range > strays.limit) {
        let mast = frame.lift(radar.position);
        let reach = radar.range * (1.0 + 1e-9);
        let is_held = |stray: &&(usize, f64)| mast.distance(scene.targets.points[stray.0]) <= reach;
        if let Some(&(target, distance)) = strays.targets.iter().take(MOST_WEIGHED).find(is_held) {
            // No radar could reach it for less, though this one may also serve others.
            extra += cost_of(distance.min(radar.range)) - cost_of(strays.limit);
            costly.push((target, distance));
        }
    }
    if costly.is_empty() || extra <= NOTABLE_SHARE * plan.cost {
        return None;
    }
    costly.sort_by(|a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
    costly.dedup();
    let (planar, limit) = (frame.is_planar(), strays.limit);
    let named = costly.iter().take(MOST_NAMED).map(|&(target, distance)| {
        format!("{} at {}", scene.targets.id(target), length(distance, planar))
    });
    let more = costly.len().saturating_sub(MOST_NAMED);
    let named: Vec<_> =
        named.chain((more > 0).then(|| format!("{} more", thousands(more)))).collect();
    Some(format!(
        "about {} of the cost goes on reaching far from {}: {}. If such positions are wrong, \
         {WITHIN} {limit}{} leaves out {}",
        number(extra),
        if scene.river.is_some() { "the river" } else { "the sites" },
        named.join(", "),
        if planar { "" } else { "m" },
        count(strays.targets.len(), "target"),
    ))
}
