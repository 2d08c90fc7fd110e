//! Bounds how much of a fairway is hidden, by random points that no method can foresee.

use std::hash::{DefaultHasher, Hash, Hasher};

use rayon::prelude::*;

use super::views::point;
use crate::{
    geometry::Point,
    scene::{Fairway, fairway::cells::Grid},
    text,
    verify::{network::Network, shapes::segments},
};

/// So many points are drawn for the area, and so many again for the lines.
const DRAWS: usize = 100_000;

/// The natural logarithm of 1,000: a bound is too low once in a thousand draws.
const SURPRISE: f64 = 6.908;

/// For the area and for the lines, a sentence on how much of it may be hidden.
pub(super) fn bounds(
    grid: &Grid,
    fairway: &Fairway,
    radars: &Network,
    is_hidden: impl Fn(Point) -> bool + Sync,
) -> Vec<String> {
    // The draws follow from the radars, so moving one to suit the points moves the points.
    let mut seed = DefaultHasher::new();
    for radar in &radars.disks {
        [radar.mast.position.x, radar.mast.position.y, radar.reach]
            .map(f64::to_bits)
            .hash(&mut seed);
    }
    let random = |draw: usize, axis: u8| {
        let mut hasher = seed.clone();
        (draw, axis).hash(&mut hasher);
        (hasher.finish() >> 11) as f64 / (1_u64 << 53) as f64
    };

    let cells = grid.cells(grid.finest);
    let cells: Vec<_> = cells.iter().filter(|cell| cell.has_area).collect();
    let in_area = (0..DRAWS).into_par_iter().filter_map(|draw| {
        let cell = cells.get((random(draw, 0) * cells.len() as f64) as usize)?;
        let at = cell.centre + point([random(draw, 1) - 0.5, random(draw, 2) - 0.5]) * cell.side;
        fairway.area.contains([at.x, at.y]).then(|| grid.raise(at))
    });
    let mut length = 0.0;
    let parts = fairway.lines.iter().flat_map(|line| segments(line)).map(|[from, to]| {
        length += from.distance(to);
        (length, from, to)
    });
    let parts: Vec<_> = parts.collect();
    let on_lines = (0..DRAWS).into_par_iter().filter_map(|draw| {
        let &(_, from, to) =
            parts.get(parts.partition_point(|part| part.0 <= random(draw, 3) * length))?;
        Some(from.toward(to, random(draw, 4)))
    });

    let planar = grid.frame.is_planar();
    let surface = |share: f64| {
        let unit = if planar { "square units" } else { "m²" };
        format!("{} {unit}", text::number(text::significant(share * fairway.area.measures().0, 2)))
    };
    let sentence = |points: Vec<Point>, of: &str, amount: &dyn Fn(f64) -> String| {
        let hidden = points.par_iter().filter(|&&at| is_hidden(at)).count();
        // Chernoff's bound on the lower tail, solved for the mean.
        let most = hidden as f64 + SURPRISE + (SURPRISE * (SURPRISE + 2.0 * hidden as f64)).sqrt();
        let share = (most / points.len() as f64).min(1.0);
        (!points.is_empty()).then(|| format!(
            "of {} on the fairway's {of}, sight lines leave {hidden} unwatched, so with 99.9% confidence at most {} ({}) is missed",
            text::count(points.len(), "random point"),
            amount(share),
            text::percent(share),
        ))
    };
    let lines =
        sentence(on_lines.collect(), "lines", &|share| text::length(share * length, planar));
    sentence(in_area.collect(), "area", &surface).into_iter().chain(lines).collect()
}
