//! A tree of balls over the places where radars may stand.

use rustc_hash::FxHashMap;

use super::point_tree::{bounds, halve};
use crate::{geometry::Point, scene::Stands, solve::cover::order::transposed};

/// A segment of bank, or a stand.
#[derive(Clone, Copy)]
pub struct Piece {
    pub start: Point,
    pub end: Point,
    /// The vertex before `start`, unless the bank begins there.
    pub previous: Option<Point>,
    /// Whether the bank ends at `end`.
    pub is_last: bool,
    /// Its index among the instance's stands. None on a bank.
    pub stand: Option<u32>,
    /// The first of the pieces that share its site. A segment of bank shares with none.
    pub site: u32,
    pub stand_cost: f64,
    pub max_range: f64,
}

/// A ball round some pieces, or round part of one, with the best terms on offer in it.
#[derive(Clone, Copy, Default)]
pub struct StandRegion {
    pub centre: Point,
    pub radius: f64,
    pub stand_cost: f64,
    pub max_range: f64,
    /// The part of a single piece that it holds, as shares of the piece's length.
    pub part: [f64; 2],
    node: u32,
    first: u32,
    count: u32,
}

impl StandRegion {
    pub fn pieces(&self) -> std::ops::Range<u32> {
        self.first..self.first + self.count
    }
}

pub struct StandTree {
    pieces: Vec<Piece>,
    /// In depth-first order.
    regions: Vec<StandRegion>,
    /// The pieces, site by site.
    by_site: Vec<u32>,
    /// For each piece, where the site that it leads starts in `by_site`.
    site_starts: Vec<usize>,
}

impl StandTree {
    pub fn new(stands: &Stands) -> Self {
        let mut pieces = match stands {
            Stands::Banks { lines, site_cost, max_range } => {
                lines.iter().flat_map(|line| segments(line, *site_cost, *max_range)).collect()
            }
            Stands::Sites { stands, .. } => (0..)
                .zip(stands)
                .map(|(index, stand)| Piece {
                    start: stand.position,
                    end: stand.position,
                    previous: None,
                    is_last: true,
                    stand: Some(index),
                    site: 0,
                    stand_cost: stand.cost,
                    max_range: stand.max_range,
                })
                .collect::<Vec<_>>(),
        };
        let mut regions = vec![StandRegion::default(); (2 * pieces.len()).saturating_sub(1)];
        if !pieces.is_empty() {
            build(&mut pieces, &mut regions, 0, 0);
        }
        let mut leaders = FxHashMap::default();
        for (index, piece) in (0..).zip(&mut pieces) {
            piece.site = match (stands, piece.stand) {
                (Stands::Sites { stands, .. }, Some(stand)) => {
                    *leaders.entry(stands[stand as usize].site).or_insert(index)
                }
                _ => index,
            };
        }
        let sites = pieces.iter().map(|piece| std::slice::from_ref(&piece.site));
        let (site_starts, by_site) = transposed(pieces.len(), sites);
        Self { pieces, regions, by_site, site_starts }
    }

    /// The pieces that share a [`site`](Piece::site).
    pub fn of_site(&self, site: u32) -> &[u32] {
        &self.by_site[self.site_starts[site as usize]..self.site_starts[site as usize + 1]]
    }

    pub fn root(&self) -> Option<StandRegion> {
        self.regions.first().copied()
    }

    pub fn pieces(&self) -> &[Piece] {
        &self.pieces
    }

    /// The only piece in a region, with its index.
    #[inline]
    pub fn piece(&self, region: &StandRegion) -> Option<(u32, &Piece)> {
        (region.count == 1).then(|| (region.first, &self.pieces[region.first as usize]))
    }

    /// A region's children or, if it is a single piece, its two halves.
    #[inline]
    pub fn halves(&self, region: &StandRegion) -> [StandRegion; 2] {
        let Some((_, piece)) = self.piece(region) else {
            let (node, left_count) = (region.node as usize, region.count as usize / 2);
            return [self.regions[node + 1], self.regions[node + 2 * left_count]];
        };
        let [from, to] = region.part;
        let middle = f64::midpoint(from, to);
        [[from, middle], [middle, to]].map(|part| StandRegion {
            centre: piece.start.toward(piece.end, f64::midpoint(part[0], part[1])),
            radius: region.radius / 2.0,
            part,
            ..*region
        })
    }

    pub fn nearest(&self, point: Point) -> Option<u32> {
        self.cheapest(
            |region| Some(region.centre.distance(point) - region.radius),
            |index| {
                let Piece { start, end, .. } = self.pieces[index as usize];
                Some(point.onto_segment(start, end).distance(point))
            },
        )
    }

    /// The piece of least `price`, where `floor` is the least price possible in a region.
    pub fn cheapest<P: PartialOrd + Copy>(
        &self,
        floor: impl Fn(&StandRegion) -> Option<P>,
        price: impl Fn(u32) -> Option<P>,
    ) -> Option<u32> {
        let mut best: Option<(u32, P)> = None;
        let mut pending = Vec::from_iter(self.root().map(|root| (root, floor(&root))));
        while let Some((region, least)) = pending.pop() {
            let improves = |offer: &P| best.is_none_or(|(_, paid)| *offer < paid);
            if !least.as_ref().is_some_and(improves) {
                continue;
            }
            if let Some((index, _)) = self.piece(&region) {
                best = price(index).filter(improves).map(|offer| (index, offer)).or(best);
            } else {
                let [left, right] = self.halves(&region).map(|half| (half, floor(&half)));
                pending.extend(if left.1 < right.1 { [right, left] } else { [left, right] });
            }
        }
        best.map(|(index, _)| index)
    }
}

fn segments(line: &[Point], stand_cost: f64, max_range: f64) -> Vec<Piece> {
    let mut vertices = line.to_vec();
    vertices.dedup();
    if let [only] = vertices[..] {
        vertices.push(only);
    }
    // A ring is treated as open at its first vertex, which only adds candidates.
    (1..vertices.len())
        .map(|index| Piece {
            start: vertices[index - 1],
            end: vertices[index],
            previous: index.checked_sub(2).map(|before| vertices[before]),
            is_last: index + 1 == vertices.len(),
            stand: None,
            site: 0,
            stand_cost,
            max_range,
        })
        .collect()
}

fn build(pieces: &mut [Piece], regions: &mut [StandRegion], node: usize, first: usize) {
    let ends = || pieces.iter().flat_map(|piece| [piece.start, piece.end]);
    let [low, high] = bounds(ends());
    let centre = low.toward(high, 0.5);
    regions[0] = StandRegion {
        centre,
        radius: ends().map(|end| end.distance_squared(centre)).fold(0.0, f64::max).sqrt(),
        stand_cost: pieces.iter().map(|piece| piece.stand_cost).fold(f64::INFINITY, f64::min),
        max_range: pieces.iter().map(|piece| piece.max_range).fold(0.0, f64::max),
        part: [0.0, 1.0],
        node: node as u32,
        first: first as u32,
        count: pieces.len() as u32,
    };
    if pieces.len() == 1 {
        return;
    }
    halve(pieces, |piece| piece.start + piece.end);
    let half = pieces.len() / 2;
    let (left, right) = pieces.split_at_mut(half);
    let (left_regions, right_regions) = regions[1..].split_at_mut(2 * half - 1);
    let mut build_left = || build(left, left_regions, node + 1, first);
    let mut build_right = || build(right, right_regions, node + 2 * half, first + half);
    if half >= 2048 {
        rayon::join(build_left, build_right);
    } else {
        build_left();
        build_right();
    }
}
