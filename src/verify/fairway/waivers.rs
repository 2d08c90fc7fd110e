//! Checks the stretches of the fairway that a plan leaves out.

use super::Extent;
use crate::{
    plan::Plan,
    scene::fairway::cells::Grid,
    scene::{Fairway, sight::Mast},
    text,
    verify::{
        Check, Verdict,
        demand::Demand,
        network::{Network, Sensor},
        tolerance,
    },
};

/// The largest radius, in the fairway's resolution, so that one lost point cannot excuse a river.
const WIDEST: f64 = 32.0;

/// A fairway this near to the limit of range, in its resolution, may need endless radars.
const ROOM: f64 = 1.0 / 256.0;

/// The disks that the plan leaves out, each about a point of the fairway that no plan can serve.
pub(super) fn granted(
    plan: &Plan,
    fairway: &Fairway,
    demand: &Demand,
    verdict: &mut Verdict,
) -> Network {
    let (frame, mut disks) = (&demand.scene.frame, Vec::new());
    if plan.stretches.is_empty() {
        return Network::new(disks);
    }
    let (extent, resolution) =
        (Extent::new(frame, fairway), Grid::new(frame, fairway).resolution());
    for stretch in &plan.stretches {
        let position = frame.lift(stretch.position);
        let cause = if !(position.length().is_finite() && extent.holds(position)) {
            "is not on the fairway"
        } else if demand.can_be_met_with_room(position, demand.scene.model.k(), ROOM * resolution) {
            "can be served"
        } else if stretch.radius > WIDEST * resolution {
            "is too wide for one point to vouch for"
        } else {
            let reach = tolerance::reach(frame, position, stretch.radius);
            disks.push(Sensor { mast: Mast { position, ..Mast::default() }, reach });
            continue;
        };
        let place = text::position(stretch.position, frame.is_planar());
        verdict.fault(
            Check::Coverage,
            format!("the plan leaves out a stretch at {place} that {cause}"),
        );
    }
    if let Some(widest) = disks.iter().map(|disk| disk.reach).reduce(f64::max) {
        verdict.notes.push(format!(
            "The fairway is not checked within up to {} of {} that {} can serve.",
            text::length(widest, frame.is_planar()),
            text::count(disks.len(), "point"),
            demand.none_in_words(),
        ));
    }
    Network::new(disks)
}
