//! Checks that every point of the fairway is seen.

mod corners;
mod lines;
mod waivers;

use rayon::prelude::*;

use super::{
    Check, Coverage, Verdict,
    demand::Demand,
    network::{Network, Sensor},
    shapes::{Edges, Lines},
    tolerance,
    wording::shortfall,
};
use crate::{
    error::{Cause, Uncovered},
    geometry::{Coord, Frame, Point},
    plan::Plan,
    scene::{Fairway, Scene},
    text,
};

/// A point of the fairway that too few radars see.
struct Hole {
    point: Point,
    /// What it stands for, for people.
    part_of: String,
}

pub(super) fn check(plan: &Plan, coverage: &Coverage, demand: &Demand, verdict: &mut Verdict) {
    let scene = demand.scene;
    let Some(fairway) = &scene.fairway else { return };
    let waived = waivers::granted(plan, fairway, demand, verdict);
    // A disk that is waived counts as seen often enough.
    let stand_ins =
        waived.disks.iter().flat_map(|&disk| std::iter::repeat_n(disk, scene.model.k() as usize));
    let network = Network::new(coverage.network.disks.iter().copied().chain(stand_ins).collect());
    let mut holes = out_of_range(scene, fairway, &network);
    if scene.sight.is_some() || coverage.network.disks.iter().any(Sensor::is_partly_blind) {
        holes.extend(hidden(scene, fairway, coverage, &waived, verdict));
    }
    if !holes.is_empty() {
        let places = text::count(holes.len(), "place");
        verdict.fault(Check::Coverage, format!("the fairway is missed in {places}"));
    }
    verdict.missed.extend(holes.into_iter().enumerate().map(|(index, Hole { point, part_of })| {
        let seen = coverage.network.count_seeing(&coverage.sight, point, scene.model.k());
        let reason = format!("{part_of}, {}", shortfall(seen, scene.model.k()));
        Uncovered::new(
            format!("fairway {}", index + 1),
            scene.frame.lower(point),
            Cause::Missed,
            reason,
        )
    }));
}

/// The points where sight is tested that lie in enough disks, yet are seen by too few.
fn hidden(
    scene: &Scene,
    fairway: &Fairway,
    coverage: &Coverage,
    waived: &Network,
    verdict: &mut Verdict,
) -> Vec<Hole> {
    let (probes, resolution) = fairway.probes(&scene.frame);
    verdict.notes.push(format!(
        "Range is checked at every point of the fairway, but sight only to a resolution of {}.",
        text::length(resolution, scene.frame.is_planar())
    ));
    let is_hidden = |&probe: &Point| {
        coverage.network.count_seeing(&coverage.sight, probe, scene.model.k()) < scene.model.k()
            && coverage.network.count_holding(probe, scene.model.k()) == scene.model.k()
            && waived.count_holding(probe, 1) == 0
    };
    let hole = |point| Hole { point, part_of: "in range but hidden".into() };
    probes.into_par_iter().filter(is_hidden).map(hole).collect()
}

/// A point in each part of the fairway that lies in too few disks, whatever they can see.
fn out_of_range(scene: &Scene, fairway: &Fairway, network: &Network) -> Vec<Hole> {
    let (frame, k) = (&scene.frame, scene.model.k());
    let edges = outlines(frame, fairway);
    let mut gaps: Vec<_> =
        fairway.lines.iter().chain(&edges).flat_map(|line| lines::gaps(line, network, k)).collect();
    gaps.sort_by(|a, b| b.length.total_cmp(&a.length));
    let hole = |gap: lines::Gap| Hole {
        point: gap.witness.0,
        part_of: format!("in a stretch {} long", text::length(gap.length, frame.is_planar())),
    };
    let mut holes: Vec<Hole> = gaps.into_iter().map(hole).collect();
    if !edges.is_empty() {
        // A corner of wider disks lies clearly outside the two that make it.
        let widen = |&Sensor { mast, reach }: &Sensor| {
            let allowance = tolerance::reach(frame, mast.position, reach) - reach;
            Sensor { mast, reach: reach + 3.0 * allowance }
        };
        let wider = Network::new(network.disks.iter().map(widen).collect());
        let area = Edges::around(&fairway.area);
        let is_bare =
            |point| network.count_holding(point, k) < k && area.enclose(frame.flatten(point));
        let hole = |point| Hole { point, part_of: "at a corner of a hole".into() };
        holes.extend(corners::find(frame, &wider, is_bare).into_iter().map(hole));
    }
    holes
}

/// The rings of the fairway's area, on the ground.
fn outlines(frame: &Frame, fairway: &Fairway) -> Vec<Vec<Point>> {
    let raise = |ring: &Vec<Coord>| {
        frame.drape(&ring.iter().map(|&flat| frame.raise(flat)).collect::<Vec<_>>())
    };
    fairway.area.polygons.iter().flatten().map(raise).collect()
}

/// Tells which points belong to a fairway.
pub(super) struct Extent<'a> {
    frame: &'a Frame,
    lines: Lines,
    area: Edges,
}

impl<'a> Extent<'a> {
    pub fn new(frame: &'a Frame, fairway: &Fairway) -> Self {
        let lines = Lines::new(&[fairway.lines.clone(), outlines(frame, fairway)].concat());
        Self { frame, lines, area: Edges::around(&fairway.area) }
    }

    pub fn holds(&self, point: Point) -> bool {
        let (distance, size) = self.lines.nearest(point);
        distance <= tolerance::offset(self.frame, point, size)
            || self.area.enclose(self.frame.flatten(point))
    }
}
