//! Looks for an overloaded disk anywhere on the banks, by branch and bound.
//!
//! A node is a cluster of bank and a band of ranges. Moving every point as near as the cluster allows
//! overstates what any of its disks holds; only the ranges that then look overloaded go on to the
//! halves of the cluster. A point that all those disks hold, or none, is never looked at again.

use super::{
    both,
    clusters::{Cluster, Clusters},
    load::{GREATEST_LOAD, Load, Step, Tariff, Weighted, accumulate, load_at, staircase},
};
use crate::geometry::Point;

type Segment = [Point; 2];

/// With this few undecided points, trying every candidate centre beats halving the segment.
const FEW_POINTS: usize = 6;

/// The disks whose range lies between two limits.
struct Band {
    least: f64,
    most: f64,
    /// The weight that every one of them holds.
    held: f64,
    undecided: Vec<Weighted>,
}

pub(super) fn load(lines: &[Vec<Point>], points: Vec<Weighted>, tariff: &Tariff) -> Load {
    let segments = lines.iter().flat_map(|line| crate::verify::shapes::segments(line)).collect();
    let clusters = Clusters::new(segments, |&segment| segment);
    let band = Band { least: 0.0, most: f64::INFINITY, held: 0.0, undecided: points };
    clusters.whole().map_or(Ok(0.0), |cluster| search_cluster(&cluster, &band, tariff))
}

fn search_cluster(cluster: &Cluster<Segment>, band: &Band, tariff: &Tariff) -> Load {
    if let &[segment] = cluster.items {
        return search_segment(segment, band, tariff);
    }
    let ball = cluster.ball();
    let span = |point: Point| {
        let distance = point.distance(ball.centre);
        [distance - ball.radius, distance + ball.radius]
    };
    let [first, second] = cluster.halves();
    narrow(band, 2.0 * ball.radius, span, tariff, |band| {
        let (first, second) = both(
            cluster.is_large(band.undecided.len()),
            || search_cluster(&first, band, tariff),
            || search_cluster(&second, band, tariff),
        );
        Ok(first?.max(second?))
    })
}

fn search_segment([start, end]: Segment, band: &Band, tariff: &Tariff) -> Load {
    let (middle, length) = (start.toward(end, 0.5), start.distance(end));
    if length <= tariff.rounding.max(band.least * 1e-13) {
        return load_of_centres([middle], band, tariff);
    }
    let span = |point: Point| {
        let farthest = point.distance_squared(start).max(point.distance_squared(end));
        [point.distance(point.onto_segment(start, end)), farthest.sqrt()]
    };
    narrow(band, length, span, tariff, |band| {
        if band.undecided.len() <= FEW_POINTS {
            return load_of_centres(candidates([start, end], &band.undecided), band, tariff);
        }
        let (first, second) = both(
            band.undecided.len() > 500,
            || search_segment([start, middle], band, tariff),
            || search_segment([middle, end], band, tariff),
        );
        Ok(first?.max(second?))
    })
}

/// Clears what it can of a band on a cluster `width` across, and hands the rest to `descend`.
/// `span` bounds the distance from the cluster to a point, below and above.
fn narrow(
    band: &Band,
    width: f64,
    span: impl Fn(Point) -> [f64; 2],
    tariff: &Tariff,
    descend: impl Fn(&Band) -> Load,
) -> Load {
    let spans = band.undecided.iter().map(|weighted| span(weighted.point));
    let (nearest, farthest): (Vec<f64>, Vec<f64>) =
        spans.map(|[nearest, farthest]| (nearest.max(band.least), farthest)).unzip();
    let steps = staircase(&band.undecided, &nearest, band.most, band.held);
    let (mut load, runs) = suspect_runs(&steps, width, tariff);
    for [first, last] in runs {
        let next = steps.get(last + 1).map(|step| step.range.next_down());
        let (least, most) = (steps[first].range, next.unwrap_or(band.most));
        let mut part = Band { least, most, held: band.held, undecided: Vec::new() };
        for ((weighted, &nearest), &farthest) in band.undecided.iter().zip(&nearest).zip(&farthest)
        {
            // A disk that matters has a point on its rim, and that point must stay undecided.
            if farthest < least * (1.0 - 1e-12) {
                part.held += weighted.weight;
            } else if nearest <= most {
                part.undecided.push(*weighted);
            }
        }
        load = load.max(descend(&part)?);
    }
    Ok(load)
}

/// The load of the steps that are clear, and the first and last index of each run of the others.
/// Runs are kept short, so that bands narrow as fast as clusters do, and few.
fn suspect_runs(steps: &[Step], width: f64, tariff: &Tariff) -> (f64, Vec<[usize; 2]>) {
    let extent = steps.last().map_or(0.0, |last| last.range - steps[0].range);
    let (longest_run, widest_gap) = ((8.0 * width).max(extent / 4.0), width.max(extent / 8.0));
    let (mut load, mut runs) = (0.0_f64, Vec::<[usize; 2]>::new());
    for (index, step) in steps.iter().enumerate() {
        let cost = tariff.cost(step.range);
        if step.weight <= cost * GREATEST_LOAD {
            load = load.max(step.weight / cost);
            continue;
        }
        match runs.last_mut() {
            Some([first, last])
                if step.range - steps[*first].range <= longest_run
                    && step.range - steps[*last].range <= widest_gap =>
            {
                *last = index;
            }
            _ => runs.push([index, index]),
        }
    }
    (load, runs)
}

/// The smallest disk round any of the points, centred on the segment, is centred at one of these.
fn candidates([start, end]: Segment, points: &[Weighted]) -> Vec<Point> {
    let mut centres = Vec::new();
    for (index, &Weighted { point, .. }) in points.iter().enumerate() {
        centres.push(point.onto_segment(start, end));
        for other in &points[..index] {
            let (apart, midway) = (other.point - point, point.toward(other.point, 0.5));
            let share = (midway - start).dot(apart) / (end - start).dot(apart);
            if (0.0..=1.0).contains(&share) {
                centres.push(start.toward(end, share));
            }
        }
    }
    centres
}

fn load_of_centres(centres: impl IntoIterator<Item = Point>, band: &Band, tariff: &Tariff) -> Load {
    let mut steps = Vec::new();
    centres.into_iter().try_fold(0.0, |load: f64, centre| {
        steps.clear();
        steps.extend(band.undecided.iter().map(|&Weighted { point, weight, .. }| Step {
            range: point.distance(centre).max(band.least),
            weight,
        }));
        accumulate(&mut steps, band.held);
        Ok(load.max(load_at(centre, &steps, tariff)?))
    })
}
