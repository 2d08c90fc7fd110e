//! A ring of the water's outline, measured along its length.

use rayon::prelude::*;

use crate::{
    geometry::Point,
    scene::river::edges::{cross, left, unit},
};

/// The least turn that makes a corner, in degrees.
const CORNER: f64 = 25.0;
/// A run reaches past at most so many corners.
const MOST_CORNERS: usize = 48;
/// A run is at most this many times as long as its chord.
const LONGEST_DETOUR: f64 = 2.0;

/// A closed line with the water on its left.
pub(super) struct Ring {
    pub points: Vec<Point>,
    /// The distance along the ring to each point.
    pub stations: Vec<f64>,
    /// The stations at which it turns sharply towards the water.
    pub corners: Vec<f64>,
}

/// A part of a ring, between two stations. They may lie outside the first lap.
#[derive(Clone, Copy, Debug)]
pub(super) struct Span {
    pub ring: usize,
    pub from: f64,
    pub to: f64,
}

impl Span {
    pub fn length(self) -> f64 {
        self.to - self.from
    }

    /// The length that two spans share.
    pub fn overlap(self, other: Self, rings: &[Ring]) -> f64 {
        if self.ring != other.ring {
            return 0.0;
        }
        let lap = rings[self.ring].length();
        let start = (other.from - self.from).rem_euclid(lap);
        let shared =
            |start: f64| ((start + other.length()).min(self.length()) - start.max(0.0)).max(0.0);
        shared(start) + shared(start - lap)
    }
}

/// A span from corner to corner, beyond which the outline turns away on both sides.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub span: Span,
    pub start: Point,
    pub end: Point,
    /// The farthest that it strays from its chord, as a share of the chord.
    pub bow: f64,
}

impl Run {
    pub fn chord(&self) -> f64 {
        self.start.distance(self.end)
    }

    /// Square to the chord, towards the water.
    pub fn inward(&self) -> Point {
        left(unit(self.end - self.start))
    }
}

/// Every run of the rings, the straightest first.
pub(super) fn runs(rings: &[Ring]) -> Vec<Run> {
    let from_corner = |number: usize, first: usize| {
        let ring = &rings[number];
        let next_lap = ring.corners[..first].iter().map(|corner| corner + ring.length());
        let ends = ring.corners[first + 1..].iter().copied().chain(next_lap).take(MOST_CORNERS);
        ends.filter_map(move |to| {
            ring.run(Span { ring: number, from: ring.corners[first], to }, 0.3, 0.08)
        })
    };
    let corners: Vec<_> = (0..rings.len())
        .flat_map(|ring| (0..rings[ring].corners.len()).map(move |corner| (ring, corner)))
        .collect();
    let mut runs: Vec<Run> =
        corners.into_par_iter().flat_map_iter(|(ring, corner)| from_corner(ring, corner)).collect();
    runs.sort_by(|a, b| a.bow.total_cmp(&b.bow));
    runs
}

/// The angle by which a path through three points turns left, in degrees.
pub(super) fn turn(before: Point, at: Point, after: Point) -> f64 {
    cross(at - before, after - at).atan2((at - before).dot(after - at)).to_degrees()
}

impl Ring {
    pub fn new(points: Vec<Point>) -> Self {
        let mut stations = vec![0.0];
        for edge in points.windows(2) {
            stations.push(stations[stations.len() - 1] + edge[0].distance(edge[1]));
        }
        let count = points.len() - 1;
        let corners = (0..count)
            .filter(|&at| {
                turn(points[(at + count - 1) % count], points[at], points[at + 1]) >= CORNER
            })
            .map(|at| stations[at])
            .collect();
        Self { points, stations, corners }
    }

    pub fn length(&self) -> f64 {
        self.stations[self.stations.len() - 1]
    }

    /// The corners that lie within `reach` of a station, either way round the ring.
    pub fn corners_within(&self, station: f64, reach: f64) -> impl Iterator<Item = &f64> {
        [-1.0, 0.0, 1.0].into_iter().flat_map(move |laps| {
            let middle = station + laps * self.length();
            let from = self.corners.partition_point(|&at| at < middle - reach);
            self.corners[from..].iter().take_while(move |&&at| at <= middle + reach)
        })
    }

    /// Stations this close are the same but for rounding.
    fn rounding(&self) -> f64 {
        self.length() * 1e-14
    }

    /// The edge that holds a station, and how far along it the station lies.
    fn locate(&self, station: f64) -> (usize, f64) {
        let (station, lap) = (station + self.rounding(), self.length());
        // A remainder is slow, and seldom needed.
        let station = if (0.0..lap).contains(&station) { station } else { station.rem_euclid(lap) };
        let edge =
            self.stations.partition_point(|&at| at <= station).clamp(1, self.points.len() - 1) - 1;
        (edge, station - self.rounding() - self.stations[edge])
    }

    pub fn at(&self, station: f64) -> Point {
        let (edge, along) = self.locate(station);
        let (start, end) = (self.points[edge], self.points[edge + 1]);
        if along <= self.rounding() {
            start
        } else {
            start.toward(end, along / start.distance(end))
        }
    }

    /// The line from one station to another, at most a lap later.
    pub fn path(&self, from: f64, to: f64) -> Vec<Point> {
        let count = self.points.len() - 1;
        let (first, along) = self.locate(from);
        let mut path = vec![self.at(from)];
        let next_lap = (0..=first).map(|index| (index, self.length()));
        for (index, lap) in (first + 1..count).map(|index| (index, 0.0)).chain(next_lap) {
            let station = self.stations[index] + lap;
            if station - self.stations[first] - along >= to - from - 2.0 * self.rounding() {
                break;
            }
            path.push(self.points[index]);
        }
        path.push(self.at(to));
        path
    }

    /// The span as a run, if `beyond` chords past each end the outline lies at least `behind`
    /// chords to the water's side.
    pub fn run(&self, span: Span, beyond: f64, behind: f64) -> Option<Run> {
        let mut run = Run { span, start: self.at(span.from), end: self.at(span.to), bow: 0.0 };
        let (chord, inward) = (run.chord(), run.inward());
        let offset = |place: Point| (place - run.start).dot(inward) / chord;
        let turns_away = |station| offset(self.at(station)) >= behind;
        let is_run = span.length() < (LONGEST_DETOUR * chord).min(self.length() / 2.0)
            && turns_away(span.from - beyond * chord)
            && turns_away(span.to + beyond * chord);
        let strays = is_run.then(|| self.path(span.from, span.to))?.into_iter().map(offset);
        run.bow = strays.fold(0.0, |most, stray| stray.abs().max(most));
        Some(run)
    }

    /// The parts outside the spans, and the parts inside them.
    pub fn split(&self, spans: &[Span]) -> [Vec<Vec<Point>>; 2] {
        let cuts = self.merge(spans, 8.0 * self.rounding());
        let Some(first) = cuts.first() else { return [vec![self.points.clone()], Vec::new()] };
        if first.length() >= self.length() - 8.0 * self.rounding() {
            return [Vec::new(), vec![self.points.clone()]];
        }
        let next_starts = cuts[1..].iter().map(|cut| cut.from).chain([first.from + self.length()]);
        let banks = cuts.iter().zip(next_starts).map(|(cut, next)| self.path(cut.to, next));
        [banks.collect(), cuts.iter().map(|cut| self.path(cut.from, cut.to)).collect()]
    }

    /// The spans in order, joined where no more than `gap` lies between them.
    pub fn merge(&self, spans: &[Span], gap: f64) -> Vec<Span> {
        let in_first_lap = |span: &Span| {
            let laps = (span.from / self.length()).floor() * self.length();
            Span { from: span.from - laps, to: span.to - laps, ..*span }
        };
        let mut spans: Vec<Span> = spans.iter().map(in_first_lap).collect();
        spans.sort_by(|a, b| a.from.total_cmp(&b.from));
        spans.dedup_by(|next, last| {
            let joins = next.from <= last.to + gap;
            last.to = if joins { last.to.max(next.to) } else { last.to };
            joins
        });
        while let [first, .., last] = &mut spans[..]
            && first.from + self.length() <= last.to + gap
        {
            last.to = last.to.max(first.to + self.length());
            spans.remove(0);
        }
        if let [only] = &mut spans[..]
            && only.length() + gap >= self.length()
        {
            only.to = only.from + self.length();
        }
        spans
    }
}
