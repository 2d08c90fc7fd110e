//! The line down the middle of a river, and distances along it.

use std::{cmp::Reverse, collections::BinaryHeap};

use rustc_hash::FxHashMap;

use crate::{
    geometry::{Near, Point},
    scene::{
        Fairway, Scene,
        fairway::cells::Grid,
        river::{Area, edges::length},
    },
};

/// So many cells span the river's mean width. More follow its middle more closely, and later.
const CELLS_ACROSS: f64 = 6.0;
/// Waters so many cells apart are one river, as where a bridge or a lock breaks the outline.
const WIDEST_GAP: i64 = 8;
/// The line is averaged over so many cells each way, since steps from cell to cell are too long.
const SMOOTHING: usize = 4;
/// In mean widths: a cut this near an end of the line is where the river ends, and water that
/// takes more than this to reach from the line is a branch.
const VICINITY: f64 = 2.0;

pub(super) struct Course {
    line: Vec<Point>,
    /// To each vertex.
    distances: Vec<f64>,
    near: Near,
    water: Option<Water>,
}

/// The cells of the water, each with its way back to the line.
struct Water {
    width: f64,
    centres: Vec<Point>,
    near: Near,
    ways: Vec<Way>,
    is_on_line: Vec<bool>,
}

#[derive(Clone, Copy)]
struct Way {
    /// Infinite if there is none.
    cost: f64,
    from: usize,
}

impl Course {
    /// Runs through the water or, failing that, along the longest line that there is.
    pub fn new(scene: &Scene) -> Option<Self> {
        // Along a strip, x says it all.
        if scene.model.strip.is_some() {
            return None;
        }
        let fairway = scene.parts().into_iter().find_map(|part| part.scene.fairway.as_ref());
        let water = scene.river.as_ref().and_then(|river| river.water.as_ref());
        let area = fairway.map(|it| &it.area).filter(|area| !area.polygons.is_empty());
        let (line, water) = match water.or(area) {
            Some(area) => through(scene, area).map(|(line, water)| (line, Some(water)))?,
            None => {
                let banks = scene.river.as_ref().map(|river| &river.banks);
                let lines = fairway.map(|fairway| &fairway.lines).or(banks)?;
                let mut line = lines.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?.clone();
                if is_backwards(*line.first()?, *line.last()?) {
                    line.reverse();
                }
                (line, None)
            }
        };
        let steps = line.windows(2).scan(0.0, |sum, edge| {
            *sum += edge[0].distance(edge[1]);
            Some(*sum)
        });
        let distances = std::iter::once(0.0).chain(steps).collect();
        (line.len() > 1).then(|| Self { near: Near::lines([&line]), line, distances, water })
    }

    /// How far along the river a ground point lies. None beside water that does not join it.
    pub fn along(&self, point: Point) -> Option<f64> {
        let Some(water) = &self.water else { return self.abreast(point) };
        let mut cell = water.near.foot(point)?.1;
        if water.ways[cell].cost.is_infinite() {
            return None;
        }
        let mut branch = vec![water.centres[cell]];
        while !water.is_on_line[cell] {
            cell = water.ways[cell].from;
            branch.push(water.centres[cell]);
        }
        let detour = length(&smoothed(&branch));
        let aside = self.near.distance(branch[0]);
        match aside > VICINITY * water.width && detour > VICINITY * water.width {
            true => Some(self.abreast(water.centres[cell])? + detour),
            false => self.abreast(point),
        }
    }

    fn abreast(&self, point: Point) -> Option<f64> {
        let (foot, edge) = self.near.foot(point)?;
        Some(self.distances[edge] + self.line[edge].distance(foot))
    }

    /// `from its south end, down the middle of the water`.
    pub fn in_words(&self) -> String {
        let way = self.line[self.line.len() - 1] - self.line[0];
        let end = if way.x.abs() >= way.y.abs() { "west" } else { "south" };
        let line = match self.water {
            Some(_) => "down the middle of the water, and up any branch",
            None => "along its longest line",
        };
        format!("from its {end} end, {line}")
    }
}

/// A course starts in the west or the south.
fn is_backwards(start: Point, end: Point) -> bool {
    let way = end - start;
    (if way.x.abs() >= way.y.abs() { way.x } else { way.y }) < 0.0
}

/// The way between the two places of the water that lie farthest apart, keeping off the shores.
fn through(scene: &Scene, area: &Area) -> Option<(Vec<Point>, Water)> {
    let (width, whole) = (area.mean_width(), Fairway { area: area.clone(), ..Fairway::default() });
    let grid = Grid::new(&scene.frame, &whole);
    let cells = grid.cells((width / CELLS_ACROSS).max(grid.finest));
    let (origin, side) = cells.first().map(|cell| (cell.centre, cell.side))?;
    let key = |at: Point| [at.x - origin.x, at.y - origin.y].map(|by| (by / side).round() as i64);
    let (links, seed) = links(&cells.iter().map(|cell| key(cell.centre)).collect::<Vec<_>>());
    let centres: Vec<Point> = cells.iter().map(|cell| grid.raise(cell.centre)).collect();
    let apart = |a: usize, b: usize| centres[a].distance(centres[b]);

    let farthest = |from: usize| {
        let ways = ways(&links, &[from], apart);
        let reached = (0..ways.len()).filter(|&cell| ways[cell].cost.is_finite());
        reached.max_by(|&a, &b| ways[a].cost.total_cmp(&ways[b].cost))
    };
    let near = Near::points(centres.iter().copied());
    let cuts = scene.river.iter().flat_map(|river| &river.cuts);
    let mouths: Vec<_> =
        cuts.filter_map(|cut| Some(cut.first()?.toward(*cut.last()?, 0.5))).collect();
    let end_at = |cell: usize| {
        let offset = |mouth: &Point| mouth.distance(centres[cell]);
        let mouth = mouths.iter().min_by(|a, b| offset(a).total_cmp(&offset(b)));
        let mouth = mouth.filter(|mouth| offset(mouth) <= VICINITY * width);
        mouth.and_then(|&at| Some((at, near.foot(at)?.1))).unwrap_or((centres[cell], cell))
    };
    let first = farthest(seed)?;
    let mut ends = [first, farthest(first)?].map(end_at);
    if is_backwards(ends[0].0, ends[1].0) {
        ends.reverse();
    }

    let rings: Vec<Vec<Point>> =
        area.rings().map(|ring| ring.into_iter().map(|at| grid.raise(at)).collect()).collect();
    let banks = scene.river.as_ref().filter(|river| river.water.is_some()).map(|it| &it.banks);
    let shores = Near::lines(banks.unwrap_or(&rings));
    let depth = |cell: usize| match area.contains([cells[cell].centre.x, cells[cell].centre.y]) {
        true => shores.distance(centres[cell]).min(width) + side / 4.0,
        false => side / 4.0,
    };
    let depths: Vec<f64> = (0..cells.len()).map(depth).collect();
    let middle = ways(&links, &[ends[1].1], |a, b| apart(a, b) / (depths[a] + depths[b]));
    let onward = |&cell: &usize| Some(middle[cell].from).filter(|&next| next != cell);
    let path: Vec<usize> = std::iter::successors(Some(ends[0].1), onward).collect();
    let inner = path.iter().take(path.len() - 1).skip(1).map(|&cell| centres[cell]);
    let line: Vec<Point> = [ends[0].0].into_iter().chain(inner).chain([ends[1].0]).collect();
    let mut is_on_line = vec![false; cells.len()];
    path.iter().for_each(|&cell| is_on_line[cell] = true);
    let ways = ways(&links, &path, apart);
    Some((smoothed(&line), Water { width, centres, near, ways, is_on_line }))
}

/// The neighbours of each cell, also over narrow gaps, and a cell of the largest water.
fn links(keys: &[[i64; 2]]) -> (Vec<Vec<usize>>, usize) {
    let cells: FxHashMap<[i64; 2], usize> = keys.iter().copied().zip(0..).collect();
    let within = |[x, y]: [i64; 2], reach: i64| -> Vec<usize> {
        let square =
            (-reach..=reach).flat_map(|by| (-reach..=reach).map(move |up| [x + by, y + up]));
        square.filter(|&key| key != [x, y]).filter_map(|key| cells.get(&key).copied()).collect()
    };
    let mut links: Vec<_> = keys.iter().map(|&key| within(key, 1)).collect();
    let (mut water, mut largest) = (vec![None; keys.len()], (0, 0));
    for seed in 0..keys.len() {
        let (mut open, mut size) = (vec![seed], 0);
        while let Some(cell) = open.pop() {
            if water[cell].is_none() {
                (water[cell], size) = (Some(seed), size + 1);
                open.extend(&links[cell]);
            }
        }
        largest = largest.max((size, seed));
    }
    for cell in (0..keys.len()).filter(|&cell| water[cell] != Some(largest.1)) {
        for other in
            within(keys[cell], WIDEST_GAP).into_iter().filter(|&it| water[it] != water[cell])
        {
            links[cell].push(other);
            links[other].push(cell);
        }
    }
    (links, largest.1)
}

/// Dijkstra's algorithm.
fn ways(links: &[Vec<usize>], starts: &[usize], step: impl Fn(usize, usize) -> f64) -> Vec<Way> {
    let mut ways: Vec<_> = (0..links.len()).map(|from| Way { cost: f64::INFINITY, from }).collect();
    starts.iter().for_each(|&start| ways[start].cost = 0.0);
    // Numbers that are not negative are in the order of their bits.
    let mut open: BinaryHeap<_> = starts.iter().map(|&start| Reverse((0, start))).collect();
    while let Some(Reverse((bits, from))) = open.pop() {
        if bits != ways[from].cost.to_bits() {
            continue;
        }
        for &next in &links[from] {
            let cost = ways[from].cost + step(from, next);
            if cost < ways[next].cost {
                ways[next] = Way { cost, from };
                open.push(Reverse((cost.to_bits(), next)));
            }
        }
    }
    ways
}

/// The ends stay where they are.
fn smoothed(line: &[Point]) -> Vec<Point> {
    let mean = |at: usize| {
        let reach = SMOOTHING.min(at).min(line.len() - 1 - at);
        let near = &line[at - reach..=at + reach];
        near.iter().fold(Point::default(), |sum, &point| sum + point) * (near.len() as f64).recip()
    };
    (0..line.len()).map(mean).collect()
}

#[cfg(test)]
mod tests {
    use std::f64::consts::PI;

    use super::*;
    use crate::{Input, Problem};

    fn course(polygons: Vec<Vec<Vec<[f64; 2]>>>) -> Course {
        let problem = Problem::builder().planar(true).river(Input::polygons(polygons));
        Course::new(&problem.cover_water(true).build().unwrap().scene).unwrap()
    }

    fn rectangle([left, bottom, right, top]: [f64; 4]) -> Vec<Vec<[f64; 2]>> {
        vec![vec![[left, bottom], [right, bottom], [right, top], [left, top], [left, bottom]]]
    }

    #[test]
    fn distances_follow_a_bend_down_its_middle() {
        let at = |radius: f64, turn: f64| Point::planar(-radius * turn.cos(), radius * turn.sin());
        let arc = |radius| (0..=90).map(move |step| at(radius, PI * f64::from(step) / 90.0));
        let ring = arc(2850.0).chain(arc(3150.0).rev()).chain([at(2850.0, 0.0)]);
        let course = course(vec![vec![ring.map(|point| [point.x, point.y]).collect()]]);
        for (radius, turn) in [(2850.0, 0.4), (3150.0, 1.5), (3400.0, 2.9)] {
            let along = course.along(at(radius, turn)).unwrap();
            assert!((along - 3000.0 * turn).abs() < 70.0, "{along} at {turn}");
        }
    }

    #[test]
    fn distances_cross_a_gap_and_run_up_a_branch_but_not_to_a_lake() {
        let waters = [
            [0.0, 0.0, 7000.0, 300.0],
            [7080.0, 0.0, 12_000.0, 300.0],
            [4850.0, 200.0, 5150.0, 3000.0],
            [9000.0, 4000.0, 9400.0, 4400.0],
        ];
        let course = course(waters.map(rectangle).into());
        let along = |x, y| course.along(Point::planar(x, y));
        assert!((along(10_000.0, 0.0).unwrap() - 10_000.0).abs() < 150.0);
        assert!((along(4850.0, 2150.0).unwrap() - 7000.0).abs() < 200.0);
        assert_eq!(along(9000.0, 4200.0), None);
    }
}
