//! The checker's own sight over heights, by the rules in docs/terrain.md.
//!
//! It shares the posts with the methods, and nothing else. It draws a line's whole profile, from
//! the mast at share 0 to the target at 1, and holds the line against every piece of it.

use std::{
    ops::ControlFlow,
    sync::{PoisonError, RwLock},
};

use rustc_hash::FxHashMap;

use super::{
    boxes::Boxes,
    shapes::{Edges, key},
};
use crate::{
    geometry::{Coord, Point},
    scene::terrain::{
        ASIDE, BANK, EARTH_RADIUS, GRAZE, Hindrance, Obstruction, Patch, Structure, TRIM, Terrain,
    },
};

/// No mast this many metres tall is worth naming.
const TALLEST: f64 = 1e5;

pub(super) struct Heights<'a> {
    terrain: &'a Terrain,
    shoreline: Edges,
    outlines: Vec<Edges>,
    boxes: Boxes,
    /// For each mast so far, its foot and how often the shoreline winds round it.
    masts: RwLock<FxHashMap<[u64; 2], (Option<f64>, i32)>>,
}

/// How much of a profile is wanted.
#[derive(Clone, Copy, PartialEq)]
enum Drawn {
    ToFirstHit,
    Whole,
}

/// A piece of a profile: a parabola, by its heights at its start, middle and end.
struct Piece {
    span: [f64; 2],
    heights: [f64; 3],
    kind: Hindrance,
}

/// A bridge, by the heights of its underside and its top at either side.
struct Deck {
    span: [f64; 2],
    under: [f64; 2],
    top: [f64; 2],
}

/// What lies in the way of a line, and of any higher one, raised by the Earth's curve.
struct Profile {
    pieces: Vec<Piece>,
    decks: Vec<Deck>,
    hole: Option<f64>,
    /// The height of the ground under the mast, of the line's start, and of the target.
    foot: f64,
    start: f64,
    target: f64,
    /// The highest antenna that can look down to the target.
    steepest: f64,
}

impl<'a> Heights<'a> {
    pub fn new(terrain: &'a Terrain) -> Self {
        let edges = |lines: &[Vec<Point>]| {
            let flat = |line: &Vec<Point>| line.iter().map(|at| [at.x, at.y]).collect();
            Edges::new(&lines.iter().map(flat).collect::<Vec<Vec<Coord>>>())
        };
        let outlines: Vec<_> =
            terrain.structures().iter().map(|each| edges(&each.outline)).collect();
        let boxes = Boxes::new(outlines.iter().map(Edges::bounds).enumerate().collect());
        Self {
            terrain,
            shoreline: edges(terrain.shoreline()),
            outlines,
            boxes,
            masts: RwLock::default(),
        }
    }

    /// The height that a mast stands on.
    pub fn foot(&self, mast: Point) -> Option<f64> {
        let place = self.terrain.frame.flatten(mast);
        if self.shoreline.distance(place) > BANK {
            return self.surface(place);
        }
        let land = self.height(place, false)?;
        Some(self.height(place, true).map_or(land, |water| water.max(land)))
    }

    fn footing(&self, mast: Point) -> (Option<f64>, i32) {
        let place = self.terrain.frame.flatten(mast);
        let known =
            self.masts.read().unwrap_or_else(PoisonError::into_inner).get(&key(place)).copied();
        known.unwrap_or_else(|| {
            let found = (self.foot(mast), self.shoreline.winding(place));
            self.masts.write().unwrap_or_else(PoisonError::into_inner).insert(key(place), found);
            found
        })
    }

    pub fn sees(&self, mast: Point, height: f64, target: Point) -> bool {
        let sides = if self.outlines.is_empty() { &[0.0][..] } else { &[ASIDE, -ASIDE] };
        sides.iter().any(|&aside| {
            self.profile((mast, height), target, aside, Drawn::ToFirstHit)
                .is_ok_and(|all| all.admits(all.foot + height))
        })
    }

    /// What hides a target from a mast, if anything does.
    pub fn obstruction(&self, mast: Point, height: f64, target: Point) -> Option<Obstruction> {
        if self.sees(mast, height, target) {
            return None;
        }
        let (hindrance, share, mast_needed) =
            match self.profile((mast, height), target, ASIDE, Drawn::Whole) {
                Ok(profile) => profile.explain(height),
                Err(share) => (Hindrance::NoGround, share, None),
            };
        let frame = &self.terrain.frame;
        let place = frame.raise(between([mast, target].map(|end| frame.flatten(end)), share));
        Some(Obstruction { hindrance, place, surface: self.foot(place), mast_needed })
    }

    fn surface(&self, place: Coord) -> Option<f64> {
        self.height(place, self.shoreline.winding(place) > 0)
    }

    fn height(&self, place: Coord, is_water: bool) -> Option<f64> {
        let layers = self.terrain.layers(self.terrain.index(planar(place))?, is_water);
        layers.iter().find_map(|patch| bilinear(patch, place, [place])).map(|[height]| height)
    }

    /// With the structures that a copy of the line `aside` meets. Fails with the end that has no ground.
    fn profile(
        &self,
        (mast, height): (Point, f64),
        target: Point,
        aside: f64,
        drawn: Drawn,
    ) -> Result<Profile, f64> {
        let Terrain { frame, rules, origin, side, .. } = self.terrain;
        let (line, length) = ([mast, target].map(|end| frame.flatten(end)), mast.distance(target));
        let drop = length * length / (2.0 * rules.refraction * EARTH_RADIUS);
        let bulge = |share: f64| drop * share * (1.0 - share);
        let shores = self.shoreline.crossings(line);
        let (foot, winding) = self.footing(mast);
        let is_water = |share: f64| {
            let passed = shores.iter().filter(|shore| shore.0 <= share);
            winding + passed.map(|shore| shore.1).sum::<i32>() > 0
        };
        let foot = foot.ok_or(0.0)?;
        let target = self.height(line[1], is_water(1.0)).ok_or(1.0)? + rules.target_height;
        let slope = rules.look_down.map(|degrees| degrees.to_radians().tan());
        let steepest = slope.map_or(f64::INFINITY, |slope| target - drop + length * slope);
        let start = steepest.min(foot + height);
        let mut profile = Profile {
            pieces: Vec::new(),
            decks: Vec::new(),
            hole: None,
            foot,
            start,
            target,
            steepest,
        };

        let mut solids = Vec::new();
        for (span, structure) in self.structures_along(line, aside) {
            let [Some(first), Some(last)] = span.map(|share| self.surface(between(line, share)))
            else {
                profile.hole = Some(span[0]);
                continue;
            };
            let above = |height| [first + bulge(span[0]) + height, last + bulge(span[1]) + height];
            let top = above(structure.height);
            match structure.clearance {
                Some(clearance) => profile.decks.push(Deck { span, under: above(clearance), top }),
                None if span[0] < span[1] => solids.push((span, structure.height)),
                None => profile.pieces.push(Piece {
                    span,
                    heights: [top[0]; 3],
                    kind: Hindrance::Structure,
                }),
            }
        }

        let open = rules.allowance / length;
        let mut cuts = Vec::with_capacity(32);
        cuts.extend(shores.iter().map(|shore| shore.0));
        cuts.extend(solids.iter().flat_map(|solid| solid.0).chain([open, 1.0 - open]));
        let squares = line.map(|[x, y]| [(x - origin.x) / side, (y - origin.y) / side]);
        cuts.extend(grid_lines(squares, [0.0, 1.0]));
        for span in spans(cuts, [0.0, 1.0]) {
            let middle = span[0].midpoint(span[1]);
            let is_water = is_water(middle);
            let over = solids.iter().filter(|([from, to], _)| *from < middle && middle < *to);
            let built = over.map(|solid| solid.1).fold(0.0, f64::max);
            let is_covered = !is_water && open < middle && middle < 1.0 - open;
            let land = if is_covered { rules.land_height } else { 0.0 };
            let kind = match () {
                () if built > land => Hindrance::Structure,
                () if land > 0.0 => Hindrance::Cover,
                () if self.terrain.is_smooth(is_water) => Hindrance::Horizon,
                () => Hindrance::Ground,
            };
            let square = self.terrain.index(planar(between(line, middle))).ok_or(middle)?;
            let layers = self.terrain.layers(square, is_water);
            let lift = |share| built.max(land) + bulge(share);
            // Smooth water has few posts, and a line is mostly well above them all.
            let lowest = profile.line(start, span[0]).min(profile.line(start, span[1]));
            let room = lowest - lift(0.5_f64.clamp(span[0], span[1]));
            let is_above = |&post: &f32| room > f64::from(post);
            if !(self.terrain.is_smooth(is_water) && layers[0].posts.iter().all(is_above)) {
                profile.add(&layers, line, span, kind, lift);
            }
            if drawn == Drawn::ToFirstHit && !profile.clears_ground(start) {
                break;
            }
        }
        Ok(profile)
    }

    /// The spans that lie in a polygon whose outline is crossed, and those of no length on a line.
    fn structures_along(&self, line: [Coord; 2], aside: f64) -> Vec<([f64; 2], &'a Structure)> {
        let ([from, to], mut found) = (line, Vec::new());
        let length = (to[0] - from[0]).hypot(to[1] - from[1]);
        let trim = TRIM / length;
        if self.outlines.is_empty() || trim >= 0.5 {
            return found;
        }
        let shift = [(from[1] - to[1]) / length * aside, (to[0] - from[0]) / length * aside];
        let copy = [trim, 1.0 - trim].map(|share| between(line, share));
        let copy @ [start, end] = copy.map(|[x, y]| [x + shift[0], y + shift[1]]);
        let bounds =
            [f64::min, f64::max].map(|pick| [pick(start[0], end[0]), pick(start[1], end[1])]);
        self.boxes.search(bounds, |index| {
            let (outline, structure) = (&self.outlines[index], &self.terrain.structures()[index]);
            let crossings = outline.crossings(copy).into_iter();
            let shares: Vec<f64> =
                crossings.map(|(share, _)| trim + share * (1.0 - 2.0 * trim)).collect();
            if !structure.is_polygon {
                found.extend(shares.iter().map(|&share| ([share; 2], structure)));
            } else if !shares.is_empty() {
                let is_inside = |span: &[f64; 2]| {
                    outline.enclose(between(
                        copy,
                        (span[0].midpoint(span[1]) - trim) / (1.0 - 2.0 * trim),
                    ))
                };
                found.extend(
                    spans(shares, [0.0, 1.0]).filter(is_inside).map(|span| (span, structure)),
                );
            }
            ControlFlow::Continue(())
        });
        found
    }
}

impl Profile {
    /// Adds a piece for each cell of a span that the line dips into.
    fn add(
        &mut self,
        layers: &[Patch],
        line: [Coord; 2],
        span: [f64; 2],
        kind: Hindrance,
        lift: impl Fn(f64) -> f64,
    ) {
        let mut cuts = Vec::with_capacity(64);
        for patch in layers {
            let ends @ [from, to] = line.map(|end| patch.to_grid.apply(planar(end)));
            cuts.extend(grid_lines(ends, span));
            for corner in patch.limits.iter().flatten() {
                cuts.extend(
                    [0, 1].map(|axis| (corner[axis] - from[axis]) / (to[axis] - from[axis])),
                );
            }
        }
        for span @ [from, to] in spans(cuts, span) {
            let shares = [from, from.midpoint(to), to];
            let places = shares.map(|share| between(line, share));
            match layers.iter().find_map(|patch| bilinear(patch, places[1], places)) {
                Some(ground) => {
                    let heights = [0, 1, 2].map(|at| ground[at] + lift(shares[at]));
                    let piece = Piece { span, heights, kind };
                    if self.least_room(self.start, &piece).0 < -GRAZE {
                        self.pieces.push(piece);
                    }
                }
                None if to - from > 1e-9 => self.hole = self.hole.or(Some(shares[1])),
                None => {}
            }
        }
    }

    fn line(&self, antenna: f64, share: f64) -> f64 {
        antenna + (self.target - antenna) * share
    }

    /// How far the line is above a piece where it is least so, and the share there.
    fn least_room(
        &self,
        antenna: f64,
        &Piece { span: [from, to], heights, .. }: &Piece,
    ) -> (f64, f64) {
        let shares = [from, from.midpoint(to), to];
        let [first, middle, last] =
            [0, 1, 2].map(|at| self.line(antenna, shares[at]) - heights[at]);
        // The room is middle + slope u + bend u², for u from -1 to 1.
        let (slope, bend) = ((last - first) / 2.0, (first + last) / 2.0 - middle);
        let u = if 2.0 * bend > slope.abs() { -slope / (2.0 * bend) } else { -slope.signum() };
        (middle + slope * u + bend * u * u, shares[1] + u * (to - from) / 2.0)
    }

    fn clears_ground(&self, antenna: f64) -> bool {
        self.pieces.iter().all(|piece| self.least_room(antenna, piece).0 >= -GRAZE)
    }

    fn is_over(&self, antenna: f64, deck: &Deck) -> bool {
        (0..2).all(|side| self.line(antenna, deck.span[side]) >= deck.top[side] - GRAZE)
    }

    fn deck_hit(&self, antenna: f64) -> Option<&Deck> {
        self.decks.iter().find(|deck| {
            let is_under =
                |side: usize| self.line(antenna, deck.span[side]) <= deck.under[side] + GRAZE;
            !(self.is_over(antenna, deck) || is_under(0) && is_under(1))
        })
    }

    fn admits(&self, antenna: f64) -> bool {
        self.hole.is_none()
            && antenna <= self.steepest
            && self.clears_ground(antenna)
            && self.deck_hit(antenna).is_none()
    }

    /// For a mast that it does not admit: why, where, and the mast that it would.
    fn explain(&self, height: f64) -> (Hindrance, f64, Option<f64>) {
        let antenna = self.foot + height;
        let [too_low, enough] = bisect(self.start, |at| self.clears_ground(at));
        let mut needed = enough;
        for _ in &self.decks {
            if let Some(deck) = self.deck_hit(needed) {
                needed = bisect(needed, |at| self.is_over(at, deck))[1];
            }
        }
        let needed = (self.admits(needed) && needed >= self.foot).then_some(needed - self.foot);
        let rooms = self.pieces.iter().map(|piece| (self.least_room(too_low, piece), piece.kind));
        let crest = rooms.min_by(|a, b| a.0.0.total_cmp(&b.0.0));
        match (crest.filter(|_| !self.clears_ground(antenna)), self.deck_hit(antenna)) {
            (Some(((_, share), kind)), _) => (kind, share, needed),
            (None, Some(deck)) => {
                (Hindrance::Structure, deck.span[0].midpoint(deck.span[1]), needed)
            }
            _ if antenna > self.steepest => (Hindrance::TooSteep, 1.0, needed),
            _ => (Hindrance::NoGround, self.hole.unwrap_or(1.0), None),
        }
    }
}

/// Two heights, from `low` up, that enclose the least one that is enough.
fn bisect(mut low: f64, is_enough: impl Fn(f64) -> bool) -> [f64; 2] {
    let mut high = if is_enough(low) { low } else { low + TALLEST };
    while high - low > 1e-5 {
        let middle = low.midpoint(high);
        *(if is_enough(middle) { &mut high } else { &mut low }) = middle;
    }
    [low, high]
}

/// The heights at some places by the cell that holds `within`, if that has data.
fn bilinear<const N: usize>(patch: &Patch, within: Coord, places: [Coord; N]) -> Option<[f64; N]> {
    let [column, row] = patch.to_grid.apply(planar(within));
    let is_outside = patch.limits.is_some_and(|[low, high]| {
        column < low[0] || column > high[0] || row < low[1] || row > high[1]
    });
    let cell = patch.cell([column as usize, row as usize]);
    let [a, b, c, d] = cell.posts;
    (!is_outside && !(a + b + c + d).is_nan()).then(|| {
        places.map(|place| {
            let [column, row] = patch.to_grid.apply(planar(place));
            let (x, y) = (column - cell.corner[0], row - cell.corner[1]);
            (a * (1.0 - x) + b * x) * (1.0 - y) + (c * (1.0 - x) + d * x) * y
        })
    })
}

/// The shares within a span at which either coordinate of a line is whole.
fn grid_lines(line @ [from, to]: [Coord; 2], span: [f64; 2]) -> impl Iterator<Item = f64> {
    (0..2).flat_map(move |axis| {
        let [a, b] = span.map(|share| between(line, share)[axis]);
        let wholes = a.min(b).ceil() as i64..=a.max(b).floor() as i64;
        wholes.map(move |whole| (whole as f64 - from[axis]) / (to[axis] - from[axis]))
    })
}

/// The parts into which some shares cut a span.
fn spans(mut cuts: Vec<f64>, [from, to]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    cuts.retain(|&cut| from < cut && cut < to);
    cuts.extend([from, to]);
    cuts.sort_unstable_by(f64::total_cmp);
    cuts.dedup();
    (1..cuts.len()).map(move |at| [cuts[at - 1], cuts[at]])
}

fn between([from, to]: [Coord; 2], share: f64) -> Coord {
    [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share]
}

fn planar([x, y]: Coord) -> Point {
    Point::planar(x, y)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::terrain::tests::{random_place, random_terrain};

    #[test]
    fn it_agrees_with_the_methods_on_every_line_and_on_the_mast_needed() {
        let (mut kinds, mut seen) = (Vec::new(), 0);
        for seed in 0..24 {
            let mut random = fastrand::Rng::with_seed(seed);
            let terrain = random_terrain(&mut random);
            let (own, masts) = (Heights::new(&terrain), [3.0, 15.0, 60.0]);
            for _ in 0..150 {
                let [mast, target] = [(); 2].map(|()| random_place(&terrain, &mut random));
                let foot = terrain.foot(mast);
                assert_eq!(own.foot(mast).map(|at| at as f32), foot.map(|at| at as f32));
                let bits = foot.map_or(0, |foot| terrain.seen(mast, foot, &masts, target));
                for (bit, height) in masts.into_iter().enumerate() {
                    let both = (
                        own.obstruction(mast, height, target),
                        terrain.obstruction(mast, height, target),
                    );
                    assert_eq!(both.0.is_none(), bits >> bit & 1 == 1, "seed {seed}: {both:?}");
                    assert_eq!(both.0.is_none(), both.1.is_none(), "seed {seed}: {both:?}");
                    let (Some(ours), Some(theirs)) = both else {
                        seen += 1;
                        continue;
                    };
                    let [a, b] =
                        [ours, theirs].map(|each| each.mast_needed.unwrap_or(1e4).min(1e4));
                    assert!((a - b).abs() < 1e-3 * a.max(1.0), "seed {seed}: {both:?}");
                    if !kinds.contains(&ours.hindrance) {
                        kinds.push(ours.hindrance);
                    }
                }
            }
        }
        assert!(seen > 1000 && kinds.len() == 6, "{seen} seen, and hidden by {kinds:?}");
    }
}
