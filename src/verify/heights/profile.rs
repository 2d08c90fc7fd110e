//! The ground along one line, and whether a line from some antenna clears it.

use crate::{
    geometry::{Coord, Point},
    scene::terrain::{GRAZE, Hindrance, Patch},
};

/// No mast this many metres tall is worth naming.
const TALLEST: f64 = 1e5;

/// A part of a profile, by its heights at its start, middle and end.
pub(in crate::verify) struct Parabola {
    pub span: [f64; 2],
    pub heights: [f64; 3],
    pub kind: Hindrance,
}

/// A bridge, by the heights of its underside and its top at either side.
pub(in crate::verify) struct Deck {
    pub span: [f64; 2],
    pub under: [f64; 2],
    pub top: [f64; 2],
}

/// What lies in the way of a line, and of any higher one, raised by the Earth's curve.
pub(in crate::verify) struct Profile {
    pub pieces: Vec<Parabola>,
    pub decks: Vec<Deck>,
    pub hole: Option<f64>,
    /// The height of the ground under the mast, of the line's start, and of the target.
    pub foot: f64,
    pub start: f64,
    pub target: f64,
    /// The highest antenna that can look down to the target.
    pub steepest: f64,
    /// Whether it also holds what the line stays above.
    pub is_whole: bool,
}

impl Profile {
    /// Adds a piece for each cell of a span that the line dips into.
    pub fn add(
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
                    let piece = Parabola { span, heights, kind };
                    if self.is_whole || self.least_room(self.start, &piece).0 < -GRAZE {
                        self.pieces.push(piece);
                    }
                }
                None if to - from > 1e-9 => self.hole = self.hole.or(Some(shares[1])),
                None => {}
            }
        }
    }

    pub fn line(&self, antenna: f64, share: f64) -> f64 {
        antenna + (self.target - antenna) * share
    }

    /// How far the line is above a piece where it is least so, and the share there.
    fn least_room(
        &self,
        antenna: f64,
        &Parabola { span: [from, to], heights, .. }: &Parabola,
    ) -> (f64, f64) {
        let shares = [from, from.midpoint(to), to];
        let [first, middle, last] =
            [0, 1, 2].map(|at| self.line(antenna, shares[at]) - heights[at]);
        // The room is middle + slope u + bend u², for u from -1 to 1.
        let (slope, bend) = ((last - first) / 2.0, (first + last) / 2.0 - middle);
        let u = if 2.0 * bend > slope.abs() { -slope / (2.0 * bend) } else { -slope.signum() };
        (middle + slope * u + bend * u * u, shares[1] + u * (to - from) / 2.0)
    }

    pub fn clears_ground(&self, antenna: f64) -> bool {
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

    pub fn admits(&self, antenna: f64) -> bool {
        self.hole.is_none()
            && antenna <= self.steepest
            && self.clears_ground(antenna)
            && self.deck_hit(antenna).is_none()
    }

    /// For a mast that it does not admit: why, where, and the mast that it would.
    pub fn explain(&self, height: f64) -> (Hindrance, f64, Option<f64>) {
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
pub(super) fn bilinear<const N: usize>(
    patch: &Patch,
    within: Coord,
    places: [Coord; N],
) -> Option<[f64; N]> {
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
pub(super) fn grid_lines(
    line @ [from, to]: [Coord; 2],
    span: [f64; 2],
) -> impl Iterator<Item = f64> {
    (0..2).flat_map(move |axis| {
        let [a, b] = span.map(|share| between(line, share)[axis]);
        let wholes = a.min(b).ceil() as i64..=a.max(b).floor() as i64;
        wholes.map(move |whole| (whole as f64 - from[axis]) / (to[axis] - from[axis]))
    })
}

/// The parts into which some shares cut a span.
pub(super) fn spans(mut cuts: Vec<f64>, [from, to]: [f64; 2]) -> impl Iterator<Item = [f64; 2]> {
    cuts.retain(|&cut| from < cut && cut < to);
    cuts.extend([from, to]);
    cuts.sort_unstable_by(f64::total_cmp);
    cuts.dedup();
    (1..cuts.len()).map(move |at| [cuts[at - 1], cuts[at]])
}

pub(super) fn between([from, to]: [Coord; 2], share: f64) -> Coord {
    [from[0] + (to[0] - from[0]) * share, from[1] + (to[1] - from[1]) * share]
}

pub(super) fn planar([x, y]: Coord) -> Point {
    Point::planar(x, y)
}

#[cfg(test)]
impl Profile {
    /// From the span and the three heights of each piece.
    pub fn of_ground(
        pieces: impl Iterator<Item = ([f64; 2], [f64; 3])>,
        foot: f64,
        target: f64,
    ) -> Self {
        let pieces =
            pieces.map(|(span, heights)| Parabola { span, heights, kind: Hindrance::Ground });
        let (decks, steepest) = (Vec::new(), f64::INFINITY);
        Self {
            pieces: pieces.collect(),
            decks,
            hole: None,
            foot,
            start: foot,
            target,
            steepest,
            is_whole: true,
        }
    }
}
