//! The vessels and hulls of each moment, for the map's time slider.

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::{extras::Context, marks::shorten};
use crate::{
    geometry::Point,
    plan::tracking::Gap,
    scene::{terrain::Hull, traffic::Traffic},
    text::{
        significant,
        time::{iso, span},
    },
    verify,
};

/// The vessels and hulls that a page holds, over all its moments. Each takes about 35 bytes.
const MOST_PLACED: usize = 70_000;

pub(super) fn replay(context: &Context) -> Option<Value> {
    let Context { scene, coverage, backdrop, .. } = context;
    let (traffic, terrain) = (scene.targets.traffic.as_ref()?, scene.terrain());
    let tracking = verify::tracking(scene, coverage)?;
    let mut by_time: Vec<_> =
        traffic.steps.iter().map(|it| it.moment).zip(traffic.first..).collect();
    by_time.par_sort_unstable();
    let mut frames: Vec<Frame> = by_time.chunk_by(|a, b| a.0 == b.0).collect();
    let hulls = |frame: Frame| match terrain.and_then(|terrain| terrain.hulls.as_ref()) {
        Some(hulls) => hulls.beside(scene.targets.points[frame[0].1]),
        None => &[],
    };
    let moments = frames.len();
    let room = MOST_PLACED / context.views;
    keep_nearest(&mut frames, traffic, &tracking.gaps, room, |it| it.len() + hulls(it).len());

    let (mut numbers, mut vessels) = (FxHashMap::default(), Vec::new());
    let mut number = |vessel: u32| {
        *numbers.entry(vessel).or_insert_with(|| {
            vessels.push(shorten(traffic.vessels[vessel as usize].in_words()));
            vessels.len() - 1
        })
    };
    let projection = &backdrop.projection;
    let outline = |&Hull { centre: [x, y], ahead, half: [long, wide], height, .. }: &Hull| {
        let centre = projection.place_flat([x, y]);
        let bow = projection.place_flat([x + ahead[0] * long, y + ahead[1] * long]);
        let water = terrain.and_then(|it| it.surface(Point::planar(x, y))).unwrap_or(0.0);
        let [beam, water, height] = [wide / long, water, height].map(|it| significant(it, 4));
        json!([centre[0], centre[1], bow[0] - centre[0], bow[1] - centre[1], beam, water, height])
    };
    let frame = |frame: Frame| {
        let placed = frame.iter().map(|&(_, target)| {
            let [x, y] = projection.place(scene.targets.coords[target]);
            let vessel = number(traffic.steps[target - traffic.first].vessel);
            json!([vessel, x, y, coverage.radars_seeing(scene.targets.points[target])])
        });
        let hulls: Vec<_> = hulls(frame).iter().map(outline).collect();
        json!([traffic.time(frame[0].0), placed.collect::<Vec<_>>(), hulls])
    };
    let frames: Vec<_> = frames.into_iter().map(frame).collect();
    let gap = |gap: &Gap| {
        let (vessel, spot) = (shorten(gap.vessel_in_words()), projection.place(gap.from));
        json!({"vessel": vessel, "start": gap.start, "span": span(gap.seconds), "spot": spot, "reason": shorten(gap.reason.clone())})
    };
    let lines = [vec![tracking.in_words()], traffic.tally.lines()].concat();
    Some(json!({
        "frames": frames,
        "moments": moments,
        "vessels": vessels,
        "k": scene.model.k(),
        "targetHeight": scene.model.target_height(),
        "lines": lines,
        "gaps": tracking.gaps.iter().map(gap).collect::<Vec<_>>(),
    }))
}

/// The targets of one moment, each with that moment.
type Frame<'a> = &'a [(i64, usize)];

/// Keeps as many frames as there is `room` for, the nearest in time to where a gap starts.
fn keep_nearest(
    frames: &mut Vec<Frame>,
    traffic: &Traffic,
    gaps: &[Gap],
    room: usize,
    size: impl Fn(Frame) -> usize,
) {
    let start = |gap: &Gap| frames.partition_point(|it| iso(traffic.time(it[0].0)) < gap.start);
    let starts: Vec<_> = gaps.iter().map(start).collect();
    let remoteness = |at: usize| starts.iter().map(|start| start.abs_diff(at)).min().unwrap_or(at);
    let mut order: Vec<usize> = (0..frames.len()).collect();
    order.sort_by_cached_key(|&at| remoteness(at));
    let mut taken = 0;
    order.retain(|&at| {
        let fits = taken < room;
        taken += if fits { size(frames[at]) } else { 0 };
        fits
    });
    order.sort_unstable();
    *frames = order.into_iter().map(|at| frames[at]).collect();
}
