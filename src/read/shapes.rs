//! The geometry of one feature, and ways to build it from loose rings and rows.

use rustc_hash::FxHashMap;

use super::fault::quoted;
use super::layer::Points;
use crate::geometry::{Coord, Polygon};
use crate::settings::ID_COLUMN;

#[derive(Debug, Default)]
pub(super) struct Shapes {
    pub points: Vec<Coord>,
    pub lines: Vec<Vec<Coord>>,
    pub polygons: Vec<Polygon>,
}

impl Shapes {
    pub fn point(coord: Coord) -> Self {
        Self { points: vec![coord], ..Self::default() }
    }

    pub fn line(line: Vec<Coord>) -> Self {
        Self { lines: vec![line], ..Self::default() }
    }

    pub fn polygons(polygons: Vec<Polygon>) -> Self {
        Self { polygons, ..Self::default() }
    }

    pub fn vertex_count(&self) -> usize {
        let lines = self.lines.iter().chain(self.polygons.iter().flatten());
        self.points.len() + lines.map(Vec::len).sum::<usize>()
    }
}

/// Closes the rings, and drops those too short to enclose anything. None if the outer one is.
pub(super) fn closed(mut polygon: Polygon) -> Option<Polygon> {
    for ring in &mut polygon {
        if ring.first() != ring.last() {
            ring.push(ring[0]);
        }
    }
    polygon.first().filter(|outer| outer.len() >= 4)?;
    polygon.retain(|ring| ring.len() >= 4);
    Some(polygon)
}

/// Positive for a ring that runs anticlockwise.
pub(super) fn signed_area(ring: &[Coord]) -> f64 {
    let Some(&[x, y]) = ring.first() else { return 0.0 };
    let cross =
        |edge: &[Coord]| (edge[0][0] - x) * (edge[1][1] - y) - (edge[1][0] - x) * (edge[0][1] - y);
    ring.windows(2).map(cross).sum::<f64>() / 2.0
}

/// Puts each hole in the smallest outer ring around it. Returns the holes that lie in none, too.
pub(super) fn nest(
    outers: Vec<Vec<Coord>>,
    holes: Vec<Vec<Coord>>,
) -> (Vec<Polygon>, Vec<Vec<Coord>>) {
    let extents: Vec<_> =
        outers.iter().map(|ring| (bounds(ring), signed_area(ring).abs())).collect();
    let mut polygons: Vec<Polygon> = outers.into_iter().map(|ring| vec![ring]).collect();
    let mut strays = Vec::new();
    for hole in holes {
        let extent = bounds(&hole);
        let mut around: Vec<_> =
            (0..extents.len()).filter(|&index| spans(extents[index].0, extent)).collect();
        if around.len() > 1 {
            around.retain(|&index| surrounds(&polygons[index][0], &hole));
        }
        match around.into_iter().min_by(|&a, &b| extents[a].1.total_cmp(&extents[b].1)) {
            Some(index) => polygons[index].push(hole),
            None => strays.push(hole),
        }
    }
    (polygons, strays)
}

/// Makes polygons of rings as Esri writes them, outer ones clockwise, or as others get that wrong.
pub(super) fn from_wound_rings(rings: Vec<Vec<Coord>>) -> Vec<Polygon> {
    let (holes, outers) = rings.into_iter().partition(|ring| signed_area(ring) > 0.0);
    let (mut polygons, strays) = nest(outers, holes);
    polygons.extend(strays.into_iter().map(|ring| vec![ring]));
    find_islands(polygons)
}

/// Makes a hole of each polygon that lies inside another of the same feature.
pub(super) fn find_islands(mut waiting: Vec<Polygon>) -> Vec<Polygon> {
    let size = |ring: &[Coord]| signed_area(ring).abs();
    let mut order: Vec<_> = (0..waiting.len()).collect();
    order.sort_by_cached_key(|&index| std::cmp::Reverse(size(&waiting[index][0]).to_bits()));
    let mut outers: Vec<(usize, [Coord; 2], f64)> = Vec::new();
    for index in order {
        let ring = &waiting[index][0];
        let (extent, area) = (bounds(ring), size(ring));
        let holder = outers.iter().find(|&&(other, around, larger)| {
            let is_in = |hole: &Vec<Coord>| spans(bounds(hole), extent) && surrounds(hole, ring);
            spans(around, extent)
                && larger > area
                && surrounds(&waiting[other][0], ring)
                && !waiting[other][1..].iter().any(is_in)
        });
        match holder {
            Some(&(other, ..)) => {
                let mut rings = std::mem::take(&mut waiting[index]).into_iter();
                waiting[other].extend(rings.next());
                waiting.extend(rings.map(|pond| vec![pond]));
            }
            None => outers.push((index, extent, area)),
        }
    }
    waiting.retain(|rings| !rings.is_empty());
    waiting
}

fn spans(outer: [Coord; 2], inner: [Coord; 2]) -> bool {
    (0..2).all(|axis| outer[0][axis] <= inner[0][axis] && inner[1][axis] <= outer[1][axis])
}

pub(super) fn bounds(ring: &[Coord]) -> [Coord; 2] {
    ring.iter().fold([[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]], |[low, high], &[x, y]| {
        [[low[0].min(x), low[1].min(y)], [high[0].max(x), high[1].max(y)]]
    })
}

/// Decided by a vote of several vertices, since a hole may touch the ring at some.
fn surrounds(ring: &[Coord], hole: &[Coord]) -> bool {
    let inside = |&&[x, y]: &&Coord| {
        let crosses = |edge: &&[Coord]| {
            let ([x0, y0], [x1, y1]) = (edge[0], edge[1]);
            (y0 > y) != (y1 > y) && x < x0 + (y - y0) / (y1 - y0) * (x1 - x0)
        };
        ring.windows(2).filter(crosses).count() % 2 == 1
    };
    let voters = hole.iter().skip(1).step_by(hole.len() / 7 + 1);
    2 * voters.clone().filter(inside).count() >= voters.count()
}

/// Joins the rows of a table into a line for each id, or into one if the ids name the vertices.
/// Also returns the first row of each.
pub(super) fn join_rows(mut points: Points) -> Result<(Vec<Vec<Coord>>, Points), String> {
    let mut index_of = FxHashMap::default();
    let mut lines: Vec<(&str, Vec<Coord>)> = Vec::new();
    let mut starts = Vec::new();
    for (row, &coord) in points.coords.iter().enumerate() {
        let id = points.ids.get(row).unwrap_or_default();
        let index = *index_of.entry(id).or_insert(lines.len());
        starts.push(index == lines.len());
        if index == lines.len() {
            lines.push((id, Vec::new()));
        }
        lines[index].1.push(coord);
    }
    if points.coords.len() < 2 {
        return Err("it has one position, and a line needs at least two".into());
    }
    if 2 * lines.len() > points.coords.len() {
        lines = vec![("", points.coords.clone())];
        starts[1..].fill(false);
    }
    match lines.iter().find(|(_, line)| line.len() < 2) {
        Some((id, _)) => Err(format!(
            "the line {} has one vertex; {ID_COLUMN} names the column that tells lines apart",
            quoted(id)
        )),
        None => {
            let lines = lines.into_iter().map(|(_, line)| line).collect();
            points.retain(&starts);
            Ok((lines, points))
        }
    }
}
