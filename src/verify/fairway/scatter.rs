//! Measures how much of a fairway is seen, by random points that no method can foresee.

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

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finding {
    Seen,
    /// Unseen, in a stretch that the plan rightly leaves out.
    LeftOut,
    Hidden,
    OutOfRange,
}

/// What was found at the points drawn on the area, or on the lines.
pub(super) struct Tally {
    is_area: bool,
    /// The whole area or length.
    size: f64,
    findings: Vec<Finding>,
}

impl Tally {
    fn count(&self, finding: Finding) -> usize {
        self.findings.iter().filter(|&&found| found == finding).count()
    }

    /// A sentence on how much may be hidden.
    pub fn bound(&self, planar: bool) -> String {
        let (hidden, drawn) = (self.count(Finding::Hidden), self.findings.len());
        // Chernoff's bound on the lower tail, solved for the mean.
        let most = hidden as f64 + SURPRISE + (SURPRISE * (SURPRISE + 2.0 * hidden as f64)).sqrt();
        let share = (most / drawn as f64).min(1.0);
        let (of, amount) = match self.is_area {
            true => ("area", text::area(text::significant(share * self.size, 2), planar)),
            false => ("lines", text::length(share * self.size, planar)),
        };
        format!(
            "of {} on the fairway's {of}, sight lines leave {hidden} unwatched, so with 99.9% confidence at most {amount} ({}) is missed",
            text::count(drawn, "random point"),
            text::percent(share),
        )
    }
}

/// The share of the fairway with some finding. Area and length add up, as they do in its weight.
pub(super) fn share(tallies: &[Tally], finding: Finding) -> f64 {
    // A fairway that is a single point has no size.
    let size = |tally: &Tally| tally.size.max(f64::MIN_POSITIVE);
    let part = |it: &Tally| size(it) * (it.count(finding) as f64 / it.findings.len() as f64);
    let whole: f64 = tallies.iter().map(size).sum();
    if whole > 0.0 { tallies.iter().map(part).sum::<f64>() / whole } else { 0.0 }
}

/// The least share that the draws tell from none.
pub(in crate::verify) const LEAST_SHARE: f64 = 1.0 / DRAWS as f64;

/// The points drawn on the area, or on the lines.
pub(in crate::verify) struct Draws {
    pub is_area: bool,
    /// The whole area or length.
    pub size: f64,
    pub points: Vec<Point>,
}

pub(super) fn tallies(
    grid: &Grid,
    fairway: &Fairway,
    radars: &Network,
    judge: impl Fn(Point) -> Finding + Sync,
) -> Vec<Tally> {
    let tally = |Draws { is_area, size, points }| Tally {
        is_area,
        size,
        findings: points.into_par_iter().map(&judge).collect(),
    };
    draws(grid, fairway, radars).into_iter().map(tally).collect()
}

pub(super) fn draws(grid: &Grid, fairway: &Fairway, radars: &Network) -> Vec<Draws> {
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
        let part = parts.partition_point(|part| part.0 <= random(draw, 3) * length);
        let &(_, from, to) = parts.get(part).or(parts.last())?;
        Some(from.toward(to, random(draw, 4)))
    });

    let area = Draws { is_area: true, size: fairway.area.measures().0, points: in_area.collect() };
    let lines = Draws { is_area: false, size: length, points: on_lines.collect() };
    [area, lines].into_iter().filter(|draws| !draws.points.is_empty()).collect()
}
