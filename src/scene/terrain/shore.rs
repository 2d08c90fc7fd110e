//! Where a line on the flat map passes between water and land.

use crate::{
    geometry::Point,
    scene::river::{
        Area,
        edges::{Edges, bounds, coord, cross, left, point, unit},
    },
};

/// The shoreline is moved so many metres inland, so that what lies on it is on the water.
const MARGIN: f64 = 1e-3;
/// So many neighbouring edges are passed over by one test.
const RUN: usize = 6;

pub(super) struct Shoreline {
    area: Area,
    /// Closed, with the water on their left. They may overlap by the margin.
    pub rings: Vec<Vec<Point>>,
    pub edges: Edges,
}

impl Shoreline {
    pub fn new(area: Area) -> Self {
        let rings: Vec<_> = area.rings().map(widened).collect();
        Self { area, edges: Edges::new(&rings), rings }
    }

    pub fn mean_width(&self) -> f64 {
        self.area.mean_width()
    }

    pub fn is_near(&self, place: Point, distance: f64) -> bool {
        self.edges.near(place, place, distance).any(|edge| edge.distance(place) <= distance)
    }

    /// Whether a place is on the water, or within `distance` of it.
    pub fn is_beside(&self, place: Point, distance: f64) -> bool {
        self.area.contains(coord(place)) || self.is_near(place, distance)
    }

    /// The part that lies in a square.
    pub fn within(&self, centre: Point, side: f64) -> Shore {
        let mut edges: Vec<_> = self.edges.near(centre, centre, side / 2.0 + MARGIN).collect();
        edges.sort_unstable_by_key(|edge| (edge.line, edge.index));
        let chains = edges.chunk_by(|a, b| a.line == b.line && a.index + 1 == b.index);
        let runs = chains.flat_map(|chain| chain.chunks(RUN)).map(|run| {
            let vertices = std::array::from_fn(|at| match run.get(at) {
                Some(edge) => edge.start,
                None => run[run.len() - 1].end,
            });
            let [low, high] = bounds(vertices);
            let centre = low.toward(high, 0.5);
            Run { centre, radius: centre.distance(high) + MARGIN, vertices }
        });
        // The area and the rings agree about any place that is not close to the shore.
        let places = (0..16).map(|step| centre + point([0.03, 0.01]) * (side * f64::from(step)));
        let mut clear = places.filter(|&place| !self.is_near(place, 10.0 * MARGIN));
        let anchor = clear.next().unwrap_or(centre);
        Shore { runs: runs.collect(), anchor, winding: self.area.contains(coord(anchor)).into() }
    }
}

fn widened(mut ring: Vec<Point>) -> Vec<Point> {
    ring.dedup();
    ring.pop();
    let count = ring.len();
    let moved = |at: usize| {
        let [before, here, after] = [count - 1, 0, 1].map(|step| ring[(at + step) % count]);
        let [first, second] = [here - before, after - here].map(|edge| left(unit(edge)));
        here - (first + second) * (MARGIN / (1.0 + first.dot(second)).max(0.1))
    };
    if count < 3 { Vec::new() } else { (0..=count).map(moved).collect() }
}

/// The shoreline in one square.
#[derive(Default)]
pub(super) struct Shore {
    runs: Vec<Run>,
    anchor: Point,
    /// How often the rings wind round `anchor`: above 0 on the water.
    winding: i32,
}

struct Run {
    centre: Point,
    radius: f64,
    vertices: [Point; RUN + 1],
}

impl Shore {
    /// Whether its square may have water, or else land.
    pub fn may_have(&self, is_water: bool) -> bool {
        !self.runs.is_empty() || (self.winding > 0) == is_water
    }

    #[inline]
    pub fn winding_at(&self, place: Point) -> i32 {
        let (mut winding, along) = (self.winding, place - self.anchor);
        self.each_crossing(self.anchor, along, |share, change| {
            winding += if 0.0 < share && share <= 1.0 { change } else { 0 };
        });
        winding
    }

    /// The first crossing after the share `from` and up to `to`, with its change of winding.
    /// With none it is `to` and no change.
    #[inline]
    pub fn next_crossing(&self, start: Point, along: Point, [from, to]: [f64; 2]) -> (f64, i32) {
        let mut next = (to, 0);
        self.each_crossing(start, along, |share, change| {
            if from < share && share <= next.0 {
                next = (share, change + if share == next.0 { next.1 } else { 0 });
            }
        });
        next
    }

    /// Of the endless line. A vertex on it counts as lying to its right.
    #[inline]
    fn each_crossing(&self, start: Point, along: Point, mut visit: impl FnMut(f64, i32)) {
        let squared = along.dot(along);
        for run in &self.runs {
            if cross(along, run.centre - start).powi(2) > run.radius.powi(2) * squared {
                continue;
            }
            let mut lefts = 0_u32;
            for (at, &vertex) in run.vertices.iter().enumerate() {
                lefts |= u32::from(cross(along, vertex - start) > 0.0) << at;
            }
            let mut crossed = (lefts ^ (lefts >> 1)) % (1 << RUN);
            while crossed != 0 {
                let at = crossed.trailing_zeros() as usize;
                let (first, edge) = (run.vertices[at], run.vertices[at + 1] - run.vertices[at]);
                let change = if lefts >> at & 1 == 1 { 1 } else { -1 };
                visit(cross(first - start, edge) / cross(along, edge), change);
                crossed &= crossed - 1;
            }
        }
    }
}
