//! The heights under a map, in square tiles of the sheet, and their shading.

use std::collections::BTreeMap;

use rayon::prelude::*;
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

use super::{
    path::Path,
    png,
    projection::{Bounds, Projection, Spot},
    symbols,
};
use crate::{
    geometry::Point,
    scene::{
        Scene,
        terrain::{EARTH_RADIUS, Terrain},
    },
    settings::{TERRAIN, WaterLevel},
};

/// The heights that a page holds, at about two bytes each.
const POSTS: usize = 1_200_000;
/// The cells along a tile's side: where a radar reaches, and elsewhere.
const CELLS: [usize; 2] = [64, 32];
/// Ground that no radar reaches is shaded only if that reads at most so many posts of the rasters,
const MOST_READ_POSTS: f64 = 5e7;
/// and lies in a box at most so many metres wide.
const WIDEST_VIEW: f64 = 200e3;
const OBSTACLE_VERTICES: usize = 50_000;
/// Heights are sent in whole steps of this many metres.
const HEIGHT_STEP: f64 = 0.1;
/// Gentler ground is exaggerated towards this typical slope, at most by the factor.
const TYPICAL_SLOPE: f32 = 0.25;
const MOST_EXAGGERATION: f32 = 8.0;

type Key = [i64; 2];

/// Posts from edge to edge, row by row. NaN where there is no data.
struct Tile {
    cells: usize,
    heights: Vec<f32>,
}

pub(super) struct Relief<'a> {
    terrain: &'a Terrain,
    projection: Projection,
    /// In units of the sheet.
    side: f64,
    tiles: BTreeMap<Key, Tile>,
    /// The lowest and highest ground.
    extremes: [f32; 2],
    exaggeration: f32,
}

impl<'a> Relief<'a> {
    /// `core` holds the radars and what they watch; `reaches` are their places and ranges.
    pub fn new(
        terrain: &'a Terrain,
        projection: Projection,
        core: Bounds,
        reaches: &[(Spot, f64)],
    ) -> Self {
        let mut relief = Self {
            terrain,
            projection,
            side: 1.0,
            tiles: BTreeMap::new(),
            extremes: [0.0; 2],
            exaggeration: 1.0,
        };
        let Some(spacing) = terrain.spacing() else { return relief };
        let metres = projection.unit_length(core.0[1].midpoint(core.1[1]) as f64);
        let around = |&([x, y], range): &(Spot, f64)| {
            let radius = range.min(WIDEST_VIEW / 2.0) / projection.unit_length(y as f64);
            [[x as f64 - radius, y as f64 - radius], [x as f64 + radius, y as f64 + radius]]
        };
        let mut areas: Vec<(Area, usize)> =
            reaches.iter().map(|reach| (around(reach), CELLS[0])).collect();
        let view = view_of(core, &areas);
        let [across, down] = [0, 1].map(|axis| (view[1][axis] - view[0][axis]) * metres);
        if across * down <= MOST_READ_POSTS * spacing * spacing && across <= WIDEST_VIEW {
            areas.push((view, CELLS[1]));
        }
        let plan = relief.choose_tiles(&areas, CELLS[0] as f64 * spacing / 2.0 / metres);
        relief.tiles = plan
            .into_par_iter()
            .filter_map(|(key, cells)| Some((key, relief.sample(key, cells)?)))
            .collect();
        relief.measure();
        relief
    }

    /// Sets the side, from `least` up, at which tiles over the areas fit the page. Gives their cells.
    fn choose_tiles(&mut self, areas: &[(Area, usize)], least: f64) -> BTreeMap<Key, usize> {
        let widest = areas
            .iter()
            .map(|([low, high], _)| (high[0] - low[0]).max(high[1] - low[1]))
            .fold(0.0, f64::max);
        self.side = least.max(widest / 64.0);
        loop {
            let mut tiles = BTreeMap::new();
            for &(area, cells) in areas {
                let [low, high] = area.map(|corner| self.key(corner));
                for key in (low[0]..=high[0]).flat_map(|x| (low[1]..=high[1]).map(move |y| [x, y]))
                {
                    tiles.entry(key).or_insert(cells);
                }
            }
            if tiles.values().map(|cells| (cells + 1).pow(2)).sum::<usize>() <= POSTS {
                return tiles;
            }
            self.side *= 1.15;
        }
    }

    fn key(&self, place: [f64; 2]) -> Key {
        place.map(|at| (at / self.side).floor() as i64)
    }

    /// None if it has no data.
    fn sample(&self, key: Key, cells: usize) -> Option<Tile> {
        let posts = (0..=cells).flat_map(|row| (0..=cells).map(move |column| [column, row]));
        let height = |post: [usize; 2]| {
            let place = [0, 1]
                .map(|axis| (key[axis] as f64 + post[axis] as f64 / cells as f64) * self.side);
            self.terrain
                .surface(self.projection.ground(place))
                .map_or(f32::NAN, |height| height as f32)
        };
        let heights: Vec<f32> = posts.map(height).collect();
        heights.iter().any(|height| !height.is_nan()).then_some(Tile { cells, heights })
    }

    fn measure(&mut self) {
        let heights = self.tiles.values().flat_map(|tile| &tile.heights);
        self.extremes =
            heights.fold([f32::MAX, f32::MIN], |[low, high], &at| [low.min(at), high.max(at)]);
        let (mut squares, mut count) = (0.0, 0.0);
        for (key, tile) in &self.tiles {
            let run = self.side / tile.cells as f64
                * self.projection.unit_length(key[1] as f64 * self.side);
            let rises = tile
                .heights
                .iter()
                .zip(&tile.heights[tile.cells + 1..])
                .map(|(above, below)| above - below);
            for rise in rises.filter(|rise| !rise.is_nan()) {
                (squares, count) = (squares + (f64::from(rise) / run).powi(2), count + 1.0);
            }
        }
        self.exaggeration =
            (TYPICAL_SLOPE / (squares / count).sqrt() as f32).clamp(1.0, MOST_EXAGGERATION);
    }

    pub fn is_empty(&self) -> bool {
        self.tiles.is_empty()
    }

    /// The metres between the heights that profiles are drawn from.
    pub fn spacing(&self) -> f64 {
        self.side / CELLS[0] as f64 * self.projection.unit_length(0.0)
    }

    fn height(&self, place: [f64; 2]) -> Option<f32> {
        let key = self.key(place);
        let Tile { cells, heights } = self.tiles.get(&key)?;
        let [x, y] = [0, 1]
            .map(|axis| ((place[axis] / self.side - key[axis] as f64) * *cells as f64) as f32);
        let [column, row] = [x, y].map(|at| (at as usize).min(cells - 1));
        let along = |row: usize| {
            let [left, right] = [0, 1].map(|next| heights[row * (cells + 1) + column + next]);
            left + (right - left) * (x - column as f32)
        };
        Some(along(row) + (along(row + 1) - along(row)) * (y - row as f32))
            .filter(|height| !height.is_nan())
    }

    /// How dark a place is, from 0 to 1: by its slope under a sun in the north-west, and its height.
    fn tone(&self, [x, y]: [f64; 2], step: f64) -> Option<f32> {
        let (here, cells) = (self.height([x, y])?, self.tiles[&self.key([x, y])].cells);
        let step = step.max(self.side / cells as f64);
        let run = (step * self.projection.unit_length(y)) as f32 / self.exaggeration;
        let slope = |[east, south]: [f64; 2]| {
            let sides = [1.0, -1.0].map(|way| self.height([x + way * east, y + way * south]));
            let steps = sides.iter().flatten().count().max(1) as f32;
            (sides[0].unwrap_or(here) - sides[1].unwrap_or(here)) / (steps * run)
        };
        let [east, south] = [[step, 0.0], [0.0, step]].map(slope);
        let light = (0.707 + 0.5 * (east + south)) / (1.0 + east * east + south * south).sqrt();
        let [low, high] = self.extremes;
        Some((0.85 - light + 0.25 * (here - low) / (high - low).max(10.0)).clamp(0.0, 1.0))
    }

    /// The shading as a data URI. `first` is the middle of its first pixel.
    pub fn shading(&self, first: [f64; 2], step: f64, [columns, rows]: [usize; 2]) -> String {
        let tone = |pixel: usize| {
            let place = [
                first[0] + (pixel % columns) as f64 * step,
                first[1] + (pixel / columns) as f64 * step,
            ];
            self.tone(place, step).unwrap_or(0.0)
        };
        let tones: Vec<f32> = (0..columns * rows).into_par_iter().map(tone).collect();
        png::veil(symbols::RELIEF.fill, symbols::RELIEF.opacity, columns, &tones)
    }
}

pub(super) fn has_too_many_structures(terrain: &Terrain) -> bool {
    terrain.structures().iter().flat_map(|each| &each.outline).map(Vec::len).sum::<usize>()
        > OBSTACLE_VERTICES
}

/// What the page needs to draw a scene's profiles over the heights of the `first`, if it can.
pub(super) fn sight(scene: &Scene, first: &Scene, projection: Projection) -> Option<Value> {
    let (terrain, drawn) = (scene.terrain()?, first.terrain()?.rules);
    let rasters = |scene: &Scene| -> Vec<_> {
        let inputs = scene.inputs.iter().filter(|input| input.role == TERRAIN.key);
        inputs.map(|input| input.digest.clone()).collect()
    };
    let rules = terrain.rules;
    let (level, moved) = match (rules.level, drawn.level) {
        _ if rasters(scene) != rasters(first) => return None,
        (WaterLevel::Fixed(level), WaterLevel::Fixed(drawn)) => (level, level - drawn),
        (level, drawn) if level == drawn => (0.0, 0.0),
        _ => return None,
    };
    let path = |line: &Vec<Point>| line.iter().map(|&at| projection.place_point(at)).collect();
    let structures = if has_too_many_structures(terrain) { &[] } else { terrain.structures() };
    let structures = structures.iter().map(|each| {
        let outline: Vec<Path> = each.outline.iter().map(path).collect();
        (outline, each.is_polygon, each.height, each.clearance)
    });
    Some(json!({
        "waterLevel": level + rules.water_rise,
        "waterRise": rules.water_rise,
        "waterAboveDrawn": moved + rules.water_rise - drawn.water_rise,
        "isSmooth": terrain.rasters().is_empty(),
        "targetHeight": rules.target_height,
        "earthRadius": rules.refraction * EARTH_RADIUS,
        "landHeight": rules.land_height,
        "allowance": rules.allowance,
        "lookDown": rules.look_down,
        "structures": structures.collect::<Vec<_>>(),
    }))
}

/// What the page needs to shade the map and to draw profiles.
impl Serialize for Relief<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let tile = |(&key, tile): (&Key, &Tile)| {
            let step = self.side / tile.cells as f64;
            let shading =
                self.shading(key.map(|at| at as f64 * self.side), step, [tile.cells + 1; 2]);
            (key, tile.cells, encode(tile), shading)
        };
        json!({
            "side": self.side,
            "heightStep": HEIGHT_STEP,
            "tiles": self.tiles.par_iter().map(tile).collect::<Vec<_>>(),
        })
        .serialize(serializer)
    }
}

/// The least and the greatest corner of a box on the sheet.
type Area = [[f64; 2]; 2];

/// What a window of any usual shape shows round the plan.
fn view_of(core: Bounds, reaches: &[(Area, usize)]) -> Area {
    let corners =
        reaches.iter().flat_map(|(area, _)| area.map(|corner| corner.map(|at| at as i64)));
    let all = Bounds::of(
        corners.map(|corner| core.confine(corner, core.span().max(1))).chain([core.0, core.1]),
    );
    let [across, down] = all.size().map(|size| size as f64);
    let half = [0.65 * across.max(2.2 * down), 0.65 * down.max(0.5 * across)];
    [-1.0, 1.0]
        .map(|way| [0, 1].map(|axis| all.0[axis].midpoint(all.1[axis]) as f64 + way * half[axis]))
}

/// Each height as its change from the one before, in digits of base 31. `relief.js` reads it.
fn encode(tile: &Tile) -> String {
    let (mut text, mut last) = (String::new(), 0);
    for &height in &tile.heights {
        if height.is_nan() {
            text.push('!');
            continue;
        }
        let steps = (f64::from(height) / HEIGHT_STEP).round() as i64;
        let change = steps - std::mem::replace(&mut last, steps);
        let mut rest = 2 * change.unsigned_abs() + u64::from(change < 0);
        // Neither run of characters holds one that JSON or a script must escape.
        while rest >= 31 {
            text.push(char::from(b'=' + (rest % 31) as u8));
            rest /= 31;
        }
        text.push(char::from(b'_' + rest as u8));
    }
    text
}
