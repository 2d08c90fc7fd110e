//! Recognises a strip in ground coordinates, and converts to and from it.

use rayon::prelude::*;

use super::model::{self, Bank, BankDisk, Centre, Strip, StripSpot, Terms};
use crate::{
    geometry::Point,
    scene::Stands,
    solve::instance::{Instance, Placement},
};

/// What rounding may move a point, as a share of its distance from the origin.
const ROUNDING: f64 = 16.0 * f64::EPSILON;

/// One line, or two parallel ones.
#[derive(Clone, Debug)]
pub(super) struct Parallels {
    direction: Point,
    /// On each line, the point nearest the origin.
    feet: Vec<Point>,
    /// How far from its line a stand may be.
    tolerance: f64,
}

impl Parallels {
    /// The lines on which all the stands lie, unless they need more than two parallel ones.
    pub fn find(stands: &Stands) -> Option<Self> {
        let points: Vec<Point> = match stands {
            Stands::Banks { lines, .. } => lines.iter().flatten().copied().collect(),
            Stands::Sites { stands, .. } => stands.iter().map(|stand| stand.position).collect(),
        };
        let tolerance = ROUNDING * points.iter().map(|point| point.length()).fold(0.0, f64::max);
        let found = directions(&points)?.into_iter().filter_map(|direction| {
            let mut parallels = Self { direction, feet: Vec::new(), tolerance };
            for &point in &points {
                if parallels.bank_of(point).is_none() {
                    parallels.feet.push(point - direction * point.dot(direction));
                }
                if parallels.feet.len() > 2 {
                    return None;
                }
            }
            parallels.keeps_edges_on_banks(stands).then_some(parallels)
        });
        found.min_by_key(|parallels| parallels.feet.len())
    }

    fn keeps_edges_on_banks(&self, stands: &Stands) -> bool {
        let Stands::Banks { lines, .. } = stands else { return true };
        let mut edges = lines.iter().flat_map(|line| line.windows(2));
        edges.all(|edge| self.bank_of(edge[0]) == self.bank_of(edge[1]))
    }

    fn bank_of(&self, point: Point) -> Option<usize> {
        (0..self.feet.len()).find(|&bank| self.off(point, bank) <= self.tolerance)
    }

    fn off(&self, point: Point, bank: usize) -> f64 {
        self.feet.get(bank).map_or(f64::INFINITY, |&foot| {
            point.distance(foot + self.direction * point.dot(self.direction))
        })
    }

    /// A bank that is not there is infinitely far.
    pub fn spot(&self, target: Point) -> StripSpot {
        let off = [self.off(target, 0), self.off(target, 1)];
        StripSpot { along: target.dot(self.direction), off, weight: 0.0 }
    }

    /// The targets as sorted spots.
    pub fn spots(&self, targets: &[Point]) -> Vec<StripSpot> {
        let mut spots: Vec<StripSpot> =
            targets.par_iter().map(|&target| self.spot(target)).collect();
        model::sort(&mut spots);
        spots
    }

    /// The instance's stands and costs, for covering `spots`.
    pub fn strip<'a>(&self, instance: Instance<'a>, spots: &[StripSpot]) -> Strip<'a> {
        let mut banks = vec![Bank::default(); self.feet.len()];
        let mut best_terms = Terms { site_cost: f64::INFINITY, max_range: 0.0 };
        match instance.stands {
            Stands::Banks { lines, site_cost, max_range } => {
                best_terms = Terms { site_cost: *site_cost, max_range: *max_range };
                for line in lines {
                    let Some(bank) = line.first().and_then(|&at| self.bank_of(at)) else {
                        continue;
                    };
                    let places = line.iter().map(|vertex| vertex.dot(self.direction));
                    let start = places.clone().fold(f64::INFINITY, f64::min);
                    banks[bank].spans.push([start, places.fold(start, f64::max)]);
                }
                for (index, bank) in banks.iter_mut().enumerate() {
                    bank.spans = joined(&mut bank.spans);
                    let post = |anchor| post(index, anchor, best_terms, None);
                    bank.posts = useful_ends(&bank.spans, spots).map(post).collect();
                }
            }
            Stands::Sites { stands, .. } => {
                for (index, stand) in stands.iter().enumerate() {
                    let Some(bank) = self.bank_of(stand.position) else { continue };
                    let terms = Terms { site_cost: stand.cost, max_range: stand.max_range };
                    let along = stand.position.dot(self.direction);
                    banks[bank].posts.push(post(bank, along, terms, Some(index)));
                    best_terms.site_cost = best_terms.site_cost.min(stand.cost);
                    best_terms.max_range = best_terms.max_range.max(stand.max_range);
                }
            }
        }
        for bank in &mut banks {
            bank.posts.sort_by(|a, b| a.anchor.total_cmp(&b.anchor));
        }
        Strip { banks, law: instance.law, best_terms }
    }

    /// A radar that stands where the instance allows, as a disk.
    pub fn disk(&self, strip: &Strip, stands: &Stands, radar: &Placement) -> Option<BankDisk> {
        let (spot, terms) = (self.spot(radar.position), Terms::of(stands, radar.stand));
        strip.disk(post(spot.nearer_bank(), spot.along, terms, radar.stand), radar.reach)
    }

    /// The disk on the ground, with a reach that makes up for the rounding on the way there.
    pub fn place(&self, stands: &Stands, disk: &BankDisk) -> Placement {
        let Centre { bank, stand, .. } = disk.centre;
        let position = match (stands, stand) {
            (Stands::Sites { stands, .. }, Some(stand)) => stands[stand].position,
            _ => self.feet[bank] + self.direction * disk.centre.along(),
        };
        let reach = disk.radius + 2.0 * self.tolerance;
        Placement { position, reach, stand }
    }
}

fn post(bank: usize, anchor: f64, terms: Terms, stand: Option<usize>) -> Centre {
    Centre { bank, anchor, shift: 0.0, terms, stand }
}

/// Directions that two parallel lines through these points can have: of any three points, two
/// share a line. Far-flung points give the most exact direction, and an axis is exact outright.
fn directions(points: &[Point]) -> Option<Vec<Point>> {
    let farthest = |distance: &dyn Fn(Point) -> f64| {
        points.iter().copied().max_by(|&a, &b| distance(a).total_cmp(&distance(b)))
    };
    let first = farthest(&|point| point.distance(points[0]))?;
    let second = farthest(&|point| point.distance(first))?;
    let third = farthest(&|point| point.distance(point.onto_segment(first, second)))?;
    let axes = [Point::planar(1.0, 0.0), Point::planar(0.0, 1.0)];
    let sides = [second - first, third - first, third - second];
    let sides = sides.into_iter().filter(|side| side.length() > 0.0);
    Some(axes.into_iter().chain(sides.map(|side| side * side.length().recip())).collect())
}

fn joined(spans: &mut [[f64; 2]]) -> Vec<[f64; 2]> {
    spans.sort_by(|a, b| a[0].total_cmp(&b[0]));
    let mut joined: Vec<[f64; 2]> = Vec::new();
    for &[start, end] in &*spans {
        match joined.last_mut() {
            Some(last) if start <= last[1] => last[1] = last[1].max(end),
            _ => joined.push([start, end]),
        }
    }
    joined
}

/// A smallest disk stands at the end of a span only if some spot lies beyond that end.
fn useful_ends(spans: &[[f64; 2]], spots: &[StripSpot]) -> impl Iterator<Item = f64> {
    spans.iter().flat_map(|&[start, end]| {
        let before = spots.first().is_some_and(|spot| spot.along < start);
        let after = spots.last().is_some_and(|spot| spot.along > end);
        [before.then_some(start), after.then_some(end)].into_iter().flatten()
    })
}
