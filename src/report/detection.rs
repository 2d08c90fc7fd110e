//! The margin and the resolution cell over the water, and the link budget at each place.

use rayon::prelude::*;
use serde_json::{Value, json};

use super::{
    extras::Context,
    path::Path,
    projection::{Bounds, Spot},
    symbols,
};
use crate::{geometry::Point, plan::Radar, verify::Levels};

/// The squares of water that a page holds, and the targets, at about 35 bytes each.
const SQUARES: usize = 24_000;
const TARGETS: usize = 12_000;
/// However many plans share the page, each has so many of both.
const FEWEST: usize = 1500;
/// In metres. Water is shaded no farther than this from the radars.
const FARTHEST: f64 = 1e5;

/// `rows` has a row for each square and then each target, less the row before it.
pub(super) fn detection(context: &Context) -> Option<Value> {
    let Context { scene, backdrop, coverage, views, .. } = context;
    let asked = scene.model.describe_detection()?;
    let share = |all: usize| (all / views).max(FEWEST);
    let rings = |name| backdrop.scenery.iter().find(|layer| layer.symbol.name == name);
    let water = rings(symbols::WATER.name).or(rings(symbols::FAIRWAY.name));
    let corners = |radar: &Radar| {
        let [x, y] = backdrop.projection.place(radar.position);
        let radius = radar.range.min(FARTHEST) / backdrop.projection.unit_length(y as f64);
        let radius = radius.min(1e15) as i64;
        [[x - radius, y - radius], [x + radius, y + radius]]
    };
    let core = Bounds::of(context.subject.plan.radars.iter().flat_map(corners));
    let (side, squares) = squares(water.map_or(&[], |layer| &layer.paths), core, share(SQUARES));
    let ground = |spot: &Spot| backdrop.projection.ground(spot.map(|value| value as f64));
    let mut places: Vec<_> = squares.iter().map(|spot| (*spot, ground(spot))).collect();
    let targets = &scene.targets;
    let step = targets.points.len().div_ceil(share(TARGETS)).max(1);
    let spots = targets.coords.iter().map(|&at| backdrop.projection.place(at));
    places.extend(spots.zip(targets.points.iter().copied()).step_by(step));

    let row = |&(spot, point): &(Spot, Point)| {
        let (best, cell) = (coverage.best_levels(point), coverage.finest_cell(point));
        // Each is rounded so that what falls short never looks enough.
        let mut row = vec![spot[0], spot[1], cell.map_or(-1, |cell| (10.0 * cell).ceil() as i64)];
        if scene.model.has_rcs() {
            let (radar, levels) = best.unzip();
            let away = radar.map_or(0.0, |radar| coverage.mast(radar).position.distance(point));
            let levels = levels.unwrap_or_default();
            row.extend([radar.map_or(-1, |radar| radar as i64), away.round() as i64]);
            row.push((10.0 * levels.margin()).floor() as i64);
            row.extend(levels.lines().map(|line| (10.0 * line.1).round() as i64));
        }
        row
    };
    let rows: Vec<_> = places.par_iter().map(row).collect();
    let (width, flat) = (rows.first()?.len(), rows.concat());
    let before = std::iter::repeat_n(&0, width).chain(&flat);
    Some(json!({
        "asked": asked,
        "margin": scene.model.rcs.map(|_| scene.model.margin()),
        "separation": scene.model.separation,
        "lines": Levels::default().lines().map(|line| line.0),
        "side": side,
        "squares": squares.len(),
        "width": width,
        "rows": flat.iter().zip(before).map(|(now, before)| now - before).collect::<Vec<_>>(),
    }))
}

/// The side and the middles of at most `most` squares that tile what some rings enclose in `core`.
fn squares(rings: &[Path], core: Bounds, most: usize) -> (i64, Vec<Spot>) {
    let whole = Bounds::of(rings.iter().flat_map(|ring| &ring.0).copied());
    let [low, high] = [whole.0, whole.1].map(|corner| core.confine(corner, 0));
    let area = (high[0] - low[0]) as f64 * (high[1] - low[1]) as f64;
    // A river fills little of its box, and a first tiling tells how little.
    let coarse =
        ((area / most as f64).sqrt().ceil() as i64).max(1 + Bounds(low, high).span() / most as i64);
    let filled = middles(rings, [low, high], coarse).len().max(most / 100);
    let mut side = coarse as f64 * (filled as f64 / most as f64).sqrt();
    loop {
        let found = middles(rings, [low, high], side.ceil() as i64);
        if found.len() <= most {
            return (side.ceil() as i64, found);
        }
        side = side.ceil() * (found.len() as f64 / most as f64).sqrt();
    }
}

/// Those of the squares in a box that lie inside by the even-odd rule, row by row.
fn middles(rings: &[Path], [low, high]: [Spot; 2], side: i64) -> Vec<Spot> {
    // The middles from one value up to, but not at, another.
    let between = |axis: usize, from: i64, to: i64| {
        let first = (from.max(low[axis]) - side / 2 + side - 1).div_euclid(side) * side + side / 2;
        (first..to.min(high[axis])).step_by(side as usize)
    };
    let mut crossings = Vec::new();
    for Path(ring) in rings {
        for (&[x0, y0], &[x1, y1]) in ring.iter().zip(ring.iter().cycle().skip(1)) {
            let x = |y: i64| x0 + ((x1 - x0) as f64 * (y - y0) as f64 / (y1 - y0) as f64) as i64;
            crossings.extend(between(1, y0.min(y1), y0.max(y1)).map(|y| [y, x(y)]));
        }
    }
    crossings.sort_unstable();
    let run = |&[[y, from], [_, to]]: &[Spot; 2]| between(0, from, to).map(move |x| [x, y]);
    crossings.as_chunks().0.iter().flat_map(run).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn squares_tile_the_water_and_leave_an_island_out() {
        let square =
            |half: i64| Path(vec![[-half, -half], [half, -half], [half, half], [-half, half]]);
        let (side, middles) =
            squares(&[square(1000), square(500)], Bounds([-9000; 2], [9000; 2]), 5000);
        assert!((4000..=5000).contains(&middles.len()), "{}", middles.len());
        assert!((middles.len() as f64 * (side * side) as f64 / 3e6 - 1.0).abs() < 0.05);
        assert!(middles.iter().all(|[x, y]| (500..=1000).contains(&x.abs().max(y.abs()))));
    }
}
