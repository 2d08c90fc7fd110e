//! Checks that every point of the fairway is seen.

mod corners;
mod lines;
mod scatter;
mod shadows;
mod views;
mod waivers;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

pub(super) use self::scatter::LEAST_SHARE;
use self::scatter::{Finding, Tally};
use super::{
    Check, Coverage, Verdict,
    demand::Demand,
    network::{Network, Sensor},
    shapes::{Edges, Lines},
    tolerance,
    verdict::FairwayShares,
    wording::{roughly, shortfall},
};
use crate::{
    error::{Cause, Error, Result, Uncovered},
    geometry::{Coord, Frame, Point},
    plan::Plan,
    scene::{Fairway, Scene, fairway::cells::Grid},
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
    let mut holes = out_of_range(scene, fairway, (coverage, &waived));
    if scene.sight.is_some() || coverage.network.disks.iter().any(Sensor::is_partly_blind) {
        holes.extend(hidden(scene, fairway, (coverage, &waived), verdict));
    }
    let is_whole = holes.is_empty() && waived.disks.is_empty();
    let mut shares = FairwayShares { seen: 1.0, left_out: 0.0, is_exact: true };
    if !is_whole || scene.terrain().is_some() {
        let tallies = tallies(scene, fairway, (coverage, &waived));
        shares = shares_of(&tallies);
        // What was found counts, though no draw fell on it.
        if !waived.disks.is_empty() {
            shares.left_out = shares.left_out.max(LEAST_SHARE);
        }
        let missed = if holes.is_empty() { 0.0 } else { LEAST_SHARE };
        shares.seen = shares.seen.min(1.0 - shares.left_out - missed).max(0.0);
        if scene.terrain().is_some() {
            let planar = scene.frame.is_planar();
            let bounds: Vec<_> = tallies.iter().map(|tally| tally.bound(planar)).collect();
            verdict.notes.push(format!(
                "Range is checked at every point of the fairway, but sight only to a resolution of {}: {}.",
                text::length(Grid::new(&scene.frame, fairway).resolution(), planar),
                bounds.join("; "),
            ));
        }
    }
    if !holes.is_empty() {
        let places = text::count(holes.len(), "place");
        let share = roughly(1.0 - shares.seen - shares.left_out);
        verdict.fault(Check::Coverage, format!("the fairway is missed in {places}, {share} of it"));
    }
    verdict.fairway = Some(shares);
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

/// For a plan that need not watch it all, gives the share that it does.
pub(super) fn measure(scene: &Scene, coverage: &Coverage, verdict: &mut Verdict) {
    let Some(fairway) = &scene.fairway else { return };
    let drawn = shares_of(&tallies(scene, fairway, (coverage, &Network::new(Vec::new()))));
    // The weighed cells have told what no plan can serve, and whether any is missed.
    let weighed = verdict.fairway.unwrap_or(drawn);
    let most = if weighed.seen < 1.0 { 1.0 - LEAST_SHARE } else { 1.0 };
    let seen = drawn.seen.min(most);
    verdict.fairway =
        Some(FairwayShares { seen, left_out: weighed.left_out.min(1.0 - seen), ..drawn });
}

/// The points at which the shares are measured.
pub(super) fn draws(scene: &Scene, coverage: &Coverage) -> Vec<scatter::Draws> {
    let draw = |it| scatter::draws(&Grid::new(&scene.frame, it), it, &coverage.network);
    scene.fairway.as_ref().map(draw).unwrap_or_default()
}

fn tallies(scene: &Scene, fairway: &Fairway, radars: (&Coverage, &Network)) -> Vec<Tally> {
    let grid = Grid::new(&scene.frame, fairway);
    scatter::tallies(&grid, fairway, &radars.0.network, |point| judge(scene, radars, point))
}

fn shares_of(tallies: &[Tally]) -> FairwayShares {
    let [seen, left_out] = [Finding::Seen, Finding::LeftOut].map(|it| scatter::share(tallies, it));
    FairwayShares { seen, left_out, is_exact: false }
}

fn judge(scene: &Scene, (coverage, waived): (&Coverage, &Network), point: Point) -> Finding {
    let k = scene.model.k();
    match () {
        () if coverage.network.count_seeing(&coverage.sight, point, k) == k => Finding::Seen,
        () if waived.count_holding(point, 1) > 0 => Finding::LeftOut,
        () if coverage.network.count_holding(point, k) == k => Finding::Hidden,
        () => Finding::OutOfRange,
    }
}

/// Hidden points, at most one to a cell. Over terrain only the probes count.
fn hidden(
    scene: &Scene,
    fairway: &Fairway,
    radars: (&Coverage, &Network),
    verdict: &mut Verdict,
) -> Vec<Hole> {
    let (frame, grid) = (&scene.frame, Grid::new(&scene.frame, fairway));
    let resolution = text::length(grid.resolution(), frame.is_planar());
    let is_hidden = |point| judge(scene, radars, point) == Finding::Hidden;
    let mut points: Vec<Point> =
        grid.probes().into_par_iter().filter(|&at| is_hidden(at)).collect();
    if scene.terrain().is_none() {
        let cell = |at: Point| frame.flatten(at).map(|value| (value / grid.finest).floor() as i64);
        let mut listed: FxHashSet<_> = points.iter().map(|&at| cell(at)).collect();
        let shadows = shadows::find(frame, fairway, grid.hairline, radars, is_hidden);
        points.extend(shadows.into_iter().filter(|&at| listed.insert(cell(at))));
        verdict.notes.push(match points.is_empty() {
            true => "Range and sight are checked at every point of the fairway.".into(),
            false => format!("Every shadow on the fairway is found, but listed only to a resolution of {resolution}."),
        });
    }
    points.into_iter().map(|point| Hole { point, part_of: "in range but hidden".into() }).collect()
}

/// Fails if part of the fairway is out of a new plan's range. The search for shadows can take many
/// seconds, and is left out. Says how much it leaves out and, over terrain, how much it may miss.
pub(super) fn confirm(scene: &Scene, plan: &Plan, coverage: &Coverage) -> Result<Vec<String>> {
    let Some(fairway) = &scene.fairway else { return Ok(Vec::new()) };
    let waived = waivers::granted(
        plan,
        fairway,
        &Demand::new(scene, &coverage.sight).beside(plan),
        &mut Verdict::default(),
    );
    if let Some(hole) = out_of_range(scene, fairway, (coverage, &waived)).first() {
        let place = text::position(scene.frame.lower(hole.point), scene.frame.is_planar());
        return Err(Error::internal(format!("the plan misses the fairway at {place}")));
    }
    if scene.terrain().is_none() && waived.disks.is_empty() {
        return Ok(Vec::new());
    }
    let tallies = tallies(scene, fairway, (coverage, &waived));
    let bounds = tallies.iter().filter(|_| scene.terrain().is_some());
    let left_out = (!waived.disks.is_empty())
        .then(|| format!("{} of the fairway is left out", roughly(shares_of(&tallies).left_out)));
    Ok(left_out.into_iter().chain(bounds.map(|it| it.bound(scene.frame.is_planar()))).collect())
}

/// A point in each part of the fairway that lies in too few disks, whatever they can see.
fn out_of_range(
    scene: &Scene,
    fairway: &Fairway,
    (coverage, waived): (&Coverage, &Network),
) -> Vec<Hole> {
    let (frame, k) = (&scene.frame, scene.model.k());
    // A disk that is waived counts as seen often enough.
    let stand_ins = waived.disks.iter().flat_map(|&disk| std::iter::repeat_n(disk, k as usize));
    let network = &Network::new(coverage.network.disks.iter().copied().chain(stand_ins).collect());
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

    /// Each part of a scene's fairway, with its k.
    pub fn all(scene: &'a Scene) -> Vec<(u32, Self)> {
        scene.fairways().into_iter().map(|(k, it)| (k, Self::new(&scene.frame, it))).collect()
    }

    pub fn holds(&self, point: Point) -> bool {
        let (distance, size) = self.lines.nearest(point);
        distance <= tolerance::offset(self.frame, point, size)
            || self.area.enclose(self.frame.flatten(point))
    }
}
