//! Finds the cheapest disk that holds a given set of targets.

use super::{covering::Covering, disk::Disk, space::Piece};
use crate::geometry::Point;

/// Targets beyond this share of the greatest squared distance are tried as anchors first.
const OUTER: f64 = 0.8;

/// These place a centre to 10⁻¹² of its piece.
const BISECTIONS: usize = 40;

/// Few sets need more of their targets than this to fix their disk.
const MOST_ANCHORS: usize = 12;

/// A disk on a `free` piece that holds `targets` for less than `limit`, if one is found.
pub fn cheaper_disk(
    covering: &Covering,
    targets: &[usize],
    from: Point,
    limit: f64,
    free: impl Fn(u32) -> bool,
) -> Option<Disk> {
    let points: Vec<Point> = targets.iter().map(|&target| covering.targets.point(target)).collect();
    let (first, reach) = farthest(&points, from);
    // Anchors are nearly always among the outermost targets, so those are tried first.
    let is_outer = |point: &Point| point.distance_squared(from) >= OUTER * reach;
    let outer: Vec<Point> = points.iter().copied().filter(is_outer).collect();
    let mut anchors = vec![first, farthest(&outer, first).0];
    let sees_all =
        |piece| !covering.has_sight() || targets.iter().all(|&target| covering.sees(piece, target));
    while anchors.len() <= MOST_ANCHORS {
        let disk_on = |index: u32| {
            let centre = best_centre(covering.piece(index), &anchors);
            covering.tight_disk(index, centre, farthest(&anchors, centre).1)
        };
        let piece = covering.stands.cheapest(
            |region| {
                let distance =
                    (farthest(&anchors, region.centre).1.sqrt() - region.radius).max(0.0);
                Some(covering.least_cost(region, distance)).filter(|&cost| cost < limit)
            },
            |index| {
                Some(
                    disk_on(index)
                        .filter(|disk| disk.cost < limit && free(index) && sees_all(index))?
                        .cost,
                )
            },
        )?;
        let disk = disk_on(piece)?;
        let mut outliers = [&outer, &points].into_iter().map(|among| farthest(among, disk.centre));
        match outliers.find(|&(_, squared)| squared > disk.radius * disk.radius) {
            Some((outlier, _)) => anchors.push(outlier),
            None => return Some(disk),
        }
    }
    None
}

/// The farthest of `points`, and its squared distance.
fn farthest(points: &[Point], from: Point) -> (Point, f64) {
    let measured = points.iter().map(|&point| (point, point.distance_squared(from)));
    measured.fold((from, 0.0), |best, other| if other.1 > best.1 { other } else { best })
}

/// The point of a piece whose farthest anchor is nearest, by bisection on that convex distance.
fn best_centre(piece: &Piece, anchors: &[Point]) -> Point {
    let along = piece.end - piece.start;
    let falls = |share: f64| {
        let centre = piece.start.toward(piece.end, share);
        (farthest(anchors, centre).0 - centre).dot(along) > 0.0
    };
    if !falls(0.0) {
        return piece.start;
    } else if falls(1.0) {
        return piece.end;
    }
    let (mut low, mut high) = (0.0, 1.0);
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(low, high);
        (low, high) = if falls(middle) { (middle, high) } else { (low, middle) };
    }
    piece.start.toward(piece.end, low)
}
