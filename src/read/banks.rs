//! Finds lines that would become banks, and are none.

use geo::indexed::IntervalTreeMultiPolygon;
use geo::{Contains, LineString, MultiPolygon};

use super::layer::Layer;
use super::names::is_among;
use super::shapes::bounds;
use crate::geometry::Coord;

/// The edges of a line that vote on whether it lies in the water.
const VOTES: usize = 16;

/// A line is in the water if there is water this far to each side, as a share of the water's size.
const MARGIN: f64 = 1e-6;

/// Lines in the water are centre lines, not piers, if together they span this share of its size.
const LEAST_SPAN: f64 = 0.5;

fn distance(a: Coord, b: Coord) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

fn span(line: &[Coord]) -> f64 {
    let [low, high] = bounds(line);
    distance(low, high)
}

/// Removes the centre lines that come with water areas, and returns how many there were.
pub(super) fn drop_centre_lines(layer: &mut Layer) -> usize {
    if layer.polygons.is_empty() || layer.lines.is_empty() {
        return 0;
    }
    let size = layer.polygons.iter().map(|rings| span(&rings[0])).fold(0.0, f64::max);
    let ring = |ring: &Vec<Coord>| LineString::from(ring.clone());
    let polygons = layer
        .polygons
        .iter()
        .map(|rings| geo::Polygon::new(ring(&rings[0]), rings[1..].iter().map(ring).collect()));
    let water = IntervalTreeMultiPolygon::new(&polygons.collect::<MultiPolygon>());
    let is_wet = |edge: &&[Coord]| {
        let ([ax, ay], [bx, by]) = (edge[0], edge[1]);
        let step = MARGIN * size / distance(edge[0], edge[1]);
        step.is_finite()
            && [step, -step].into_iter().all(|step| {
                let (x, y) =
                    ((ax + bx) / 2.0 + step * (ay - by), (ay + by) / 2.0 + step * (bx - ax));
                water.contains(&geo::Coord { x, y })
            })
    };
    // A closed line is an island.
    let is_afloat = |line: &Vec<Coord>| {
        let voters = line.windows(2).step_by(line.len() / VOTES + 1);
        line.first() != line.last()
            && 4 * voters.clone().filter(is_wet).count() >= 3 * voters.count()
    };
    let afloat: Vec<_> = layer.lines.iter().map(is_afloat).collect();
    let spans = layer.lines.iter().zip(&afloat).filter(|it| *it.1).map(|(line, _)| span(line));
    let are_long = spans.sum::<f64>() >= LEAST_SPAN * size;
    let is_tagged = |index| {
        let waterway = layer.of_lines.types.get(index).unwrap_or_default();
        is_among(waterway, "river canal stream fairway tidal_channel ditch drain")
    };
    let kept: Vec<_> =
        (0..afloat.len()).map(|it| !(is_tagged(it) || (are_long && afloat[it]))).collect();
    let mut keeps = kept.iter();
    layer.lines.retain(|_| keeps.next() == Some(&true));
    layer.of_lines.retain(&kept);
    kept.len() - layer.lines.len()
}

/// The vertex after a step so long that the rows before and after it may be two lines.
pub(super) fn jump(line: &[Coord]) -> Option<usize> {
    let mut steps: Vec<_> = line.windows(2).map(|it| distance(it[0], it[1])).zip(1..).collect();
    steps.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (&(longest, vertex), usual) = (steps.last()?, steps[steps.len() / 2].0);
    let is_inner = (2..line.len() - 1).contains(&vertex) && line.first() != line.last();
    (is_inner && steps.len() >= 8 && longest > 5.0 * usual && 2.0 * longest > span(line))
        .then_some(vertex)
}
