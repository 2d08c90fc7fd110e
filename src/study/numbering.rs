//! The order in which a plan names its radars.

use crate::{
    geometry::{Near, Point},
    scene::{Scene, river::edges},
    solve::{cover::order::along_river, instance::Placement},
};

/// Banks are followed in steps of the river's width, but in no more steps than this.
const MOST_STEPS: f64 = 20_000.0;
/// Each place is linked to so many of the nearest, which takes in the far bank.
const NEIGHBOURS: usize = 9;

/// With heights, along the river. Plans without them keep the order that scripts rely on.
pub(super) fn sort(scene: &Scene, placements: &mut [Placement]) {
    by_compass(placements);
    if scene.terrain().is_some() && placements.len() > 2 {
        by_river(scene, placements);
    }
}

/// West to east or south to north, whichever way the radars spread farther.
fn by_compass(placements: &mut [Placement]) {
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

/// Starts at the end that came first. At a fork, the shorter arm comes before the longer.
fn by_river(scene: &Scene, placements: &mut [Placement]) {
    let places: Vec<&[Placement]> = placements.chunk_by(|a, b| a.position == b.position).collect();
    let water = scene.river.as_ref().and_then(|river| river.water.as_ref());
    let mut points: Vec<Point> = places.iter().map(|place| place[0].position).collect();
    let mut links = Vec::new();
    if let Some(river) = &scene.river {
        let length: f64 = river.banks.iter().map(|bank| edges::length(bank)).sum();
        let step = water.map_or(0.0, |water| water.mean_width()).max(length / MOST_STEPS);
        for bank in &river.banks {
            let first = points.len() as u32;
            points.extend(steps_along(
                bank,
                if water.is_some() { step } else { length / points.len() as f64 },
            ));
            links.extend((first + 1..points.len() as u32).map(|at| [at - 1, at]));
        }
    } else {
        points.extend(scene.sites.iter().map(|site| site.mast.position));
    }
    let (near, mut over_land) = (Near::points(points.iter().copied()), Vec::new());
    let beside = Near::points(points[places.len()..].iter().copied());
    for (from, &point) in points.iter().enumerate() {
        if from < places.len() {
            links.extend(
                beside
                    .by_distance(point)
                    .take(2)
                    .map(|(to, _)| [from as u32, (places.len() + to) as u32]),
            );
        }
        for (to, _) in near.by_distance(point).take(NEIGHBOURS).filter(|&(to, _)| to != from) {
            let is_wet = |share: &f64| {
                water.is_none_or(|water| {
                    water.contains(scene.frame.flatten(point.toward(points[to], *share)))
                })
            };
            if [0.25, 0.5, 0.75].iter().all(is_wet) {
                links.push([from as u32, to as u32]);
            } else {
                over_land.push(vec![from as u32, to as u32]);
            }
        }
    }
    let mut order = along_river(&points, links.iter().map(|link| &link[..]), &over_land);
    order.retain(|&at| (at as usize) < places.len());
    if order.first() > order.last() {
        order.reverse();
    }
    let sorted: Vec<Placement> =
        order.iter().flat_map(|&at| places[at as usize]).cloned().collect();
    placements.clone_from_slice(&sorted);
}

/// Points at even steps along a line, with both its ends.
fn steps_along(line: &[Point], step: f64) -> Vec<Point> {
    let (mut points, mut ahead) = (Vec::new(), 0.0);
    for edge in line.windows(2) {
        let length = edge[0].distance(edge[1]);
        while ahead < length {
            points.push(edge[0].toward(edge[1], ahead / length));
            ahead += step;
        }
        ahead -= length;
    }
    points.extend(line.last());
    points
}
