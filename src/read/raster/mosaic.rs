//! Tiles on one lattice as one raster, read block by block through a cache.

use std::ops::Range;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use lru::LruCache;

use super::grid::Grid;
use super::member::within;
use super::placement::{Affine, System};
use crate::error::Result;
use crate::geometry::{Coord, Raster};

/// More spares decoding a block again, at the cost of memory.
const CACHE_BYTES: usize = 128 << 20;
/// How far, in cells, a tile's posts may lie from the lattice. Headers round their numbers.
const LATTICE_TOLERANCE: f64 = 0.01;
/// Between that of latitude and that of longitude, in middle latitudes.
const METRES_IN_DEGREE: f64 = 1e5;

/// A tile's serial number, and the column and row of a block.
type Key = (usize, [usize; 2]);

/// The blocks that were last used, of all rasters.
pub(super) struct Cache {
    blocks: LruCache<Key, Arc<Vec<f32>>>,
    bytes: usize,
}

impl Cache {
    pub fn shared() -> Arc<Mutex<Self>> {
        Arc::new(Mutex::new(Self { blocks: LruCache::unbounded(), bytes: 0 }))
    }

    fn keep(&mut self, key: Key, block: Arc<Vec<f32>>) {
        self.bytes += size_of_val(&block[..]);
        let mut dropped = self.blocks.put(key, block);
        loop {
            self.bytes -= dropped.map_or(0, |block| size_of_val(&block[..]));
            if self.bytes <= CACHE_BYTES || self.blocks.len() == 1 {
                return;
            }
            dropped = self.blocks.pop_lru().map(|(_, block)| block);
        }
    }
}

pub(super) struct Tile {
    pub serial: usize,
    /// The number of the source that holds it.
    pub source: usize,
    /// What the user named, and the way from there.
    pub file: Arc<str>,
    pub place: String,
    pub grid: Grid,
    /// A height that has been found to stand for no data.
    pub fill: OnceLock<f32>,
}

impl Tile {
    pub fn name(&self) -> String {
        match self.place.as_str() {
            "" => self.file.to_string(),
            place => format!("{}/{place}", self.file.trim_end_matches('/')),
        }
    }
}

pub(super) struct Mosaic {
    name: String,
    system: Arc<System>,
    /// That of the first tile, whose first post is the lattice's origin.
    affine: Affine,
    /// The first post and the one past the last, on the lattice.
    bounds: [[i64; 2]; 2],
    /// Each with its first post on the lattice. The first that has data at a post counts.
    tiles: Vec<([i64; 2], Tile)>,
    cache: Arc<Mutex<Cache>>,
}

impl Mosaic {
    pub fn new(system: Arc<System>, affine: Affine, tile: Tile, cache: Arc<Mutex<Cache>>) -> Self {
        let (name, bounds) =
            (tile.file.to_string(), [[0, 0], tile.grid.size.map(|side| side as i64)]);
        Self { name, system, affine, bounds, tiles: vec![([0, 0], tile)], cache }
    }

    /// Where a tile's first post lies on the lattice, if all of its posts lie on it.
    pub fn corner_for(
        &self,
        system: &Arc<System>,
        affine: Affine,
        size: [usize; 2],
    ) -> Option<[i64; 2]> {
        let on_lattice = |post: Coord| self.affine.post(affine.position(post));
        let corner = on_lattice([0.0, 0.0]).map(f64::round);
        let fits = |post: Coord| {
            let found = on_lattice(post);
            (0..2).all(|axis| (found[axis] - corner[axis] - post[axis]).abs() <= LATTICE_TOLERANCE)
        };
        let is_aligned =
            [[0.0, 0.0], [size[0] as f64, 0.0], [0.0, size[1] as f64]].into_iter().all(fits);
        let is_near = corner.iter().all(|&offset| offset.abs() <= super::limits::SIDE as f64);
        (Arc::ptr_eq(system, &self.system) && is_aligned && is_near)
            .then(|| corner.map(|at| at as i64))
    }

    pub fn add(&mut self, corner: [i64; 2], tile: Tile) {
        let [low, high] = self.bounds;
        self.bounds = [
            [0, 1].map(|axis| low[axis].min(corner[axis])),
            [0, 1].map(|axis| high[axis].max(corner[axis] + tile.grid.size[axis] as i64)),
        ];
        if self.tiles.last().is_some_and(|(_, last)| last.file != tile.file) {
            self.name = format!("{} to {}", self.tiles[0].1.file, tile.file);
        }
        self.tiles.push((corner, tile));
    }

    /// Tiles on both sides of 180 degrees become neighbours, if the widest gap lies elsewhere.
    pub fn join_across_antimeridian(&mut self) {
        let turn = 360.0 / self.affine.across[0].abs();
        let is_periodic = self.system.is_in_degrees()
            && self.affine.across[1] == 0.0
            && (turn - turn.round()).abs() <= LATTICE_TOLERANCE;
        if !is_periodic {
            return;
        }
        let mut spans: Vec<[i64; 2]> =
            self.extents().map(|[low, high]| [low[0], high[0]]).collect();
        spans.sort_unstable();
        let (turn, mut end) = (turn.round() as i64, spans[0][1]);
        let (mut widest, mut cut) = (turn - self.size()[0] as i64, None);
        for [first, last] in spans {
            if first - end > widest.max(0) {
                (widest, cut) = (first - end, Some(first));
            }
            end = end.max(last);
        }
        let Some(cut) = cut else { return };
        self.tiles.iter_mut().filter(|it| it.0[0] < cut).for_each(|it| it.0[0] += turn);
        let end = self.extents().map(|[_, high]| high[0]).max().unwrap_or(cut);
        (self.bounds[0][0], self.bounds[1][0]) = (cut, end);
    }

    pub fn tiles(&self) -> impl Iterator<Item = &Tile> {
        self.tiles.iter().map(|(_, tile)| tile)
    }

    /// Of each tile, the first post and the one past the last, on the lattice.
    fn extents(&self) -> impl Iterator<Item = [[i64; 2]; 2]> {
        self.tiles.iter().map(|(first, tile)| {
            [*first, [0, 1].map(|axis| first[axis] + tile.grid.size[axis] as i64)]
        })
    }

    /// The same for the tiles that meet a window, by the posts of the whole raster.
    pub fn extents_meeting(&self, corner: [i64; 2], size: [usize; 2]) -> Vec<[[i64; 2]; 2]> {
        let own = |post: [i64; 2]| [0, 1].map(|axis| post[axis] - self.bounds[0][axis]);
        let meets = |[low, high]: &[[i64; 2]; 2]| {
            (0..2).all(|at| corner[at] < high[at] && low[at] - (size[at] as i64) < corner[at])
        };
        self.extents().map(|extent| extent.map(own)).filter(meets).collect()
    }

    /// The tiles at a position, each with its nearest post.
    pub fn tiles_under(&self, position: Coord) -> Vec<(&Tile, [usize; 2])> {
        let Some(post) = self.post_at(position) else { return Vec::new() };
        let post = [0, 1].map(|axis| post[axis].round() + self.bounds[0][axis] as f64);
        let within = self.tiles.iter().filter_map(|(first, tile)| {
            let own = [0, 1].map(|axis| post[axis] - first[axis] as f64);
            let is_within = (0..2).all(|at| (0.0..tile.grid.size[at] as f64).contains(&own[at]));
            is_within.then(|| (tile, own.map(|at| at as usize)))
        });
        within.collect()
    }

    /// None where the tile has no data, or is damaged.
    pub fn height_in(&self, tile: &Tile, post: [usize; 2]) -> Option<f32> {
        let mut height = [f32::NAN];
        self.fill(tile, post.map(|at| at as i64), [1, 1], &mut height).ok()?;
        Some(height[0]).filter(|height| !height.is_nan())
    }

    /// Roughly how many metres wide a cell is.
    pub fn cell(&self) -> f64 {
        let usual = if self.system.is_in_degrees() { METRES_IN_DEGREE } else { 1.0 };
        self.affine.area().abs().sqrt() * self.system.unit.unwrap_or(usual)
    }

    fn cache(&self) -> MutexGuard<'_, Cache> {
        self.cache.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// With any fill still in it.
    pub fn block(&self, tile: &Tile, block: [usize; 2]) -> Result<Arc<Vec<f32>>> {
        let key = (tile.serial, block);
        if let Some(heights) = self.cache().blocks.get(&key) {
            return Ok(heights.clone());
        }
        let heights = tile.grid.heights(tile.grid.window(block));
        let heights =
            Arc::new(heights.map_err(|fault| within(fault, &tile.place).in_file(&tile.file))?);
        self.cache().keep(key, heights.clone());
        Ok(heights)
    }

    /// Fills the gaps in a window, whose first post is the tile's post `corner`.
    fn fill(
        &self,
        tile: &Tile,
        corner: [i64; 2],
        size: [usize; 2],
        heights: &mut [f32],
    ) -> Result<()> {
        let shared = |axis: usize, start: usize, count: usize| -> Range<usize> {
            let clamp = |post: i64| post.clamp(start as i64, (start + count) as i64) as usize;
            clamp(corner[axis])..clamp(corner[axis].saturating_add(size[axis] as i64))
        };
        let posts = [0, 1].map(|axis| shared(axis, 0, tile.grid.size[axis]));
        if posts.iter().any(Range::is_empty) {
            return Ok(());
        }
        let fill = tile.fill.get().copied().unwrap_or(f32::NAN);
        let [across, down] = [0, 1].map(|axis| {
            posts[axis].start / tile.grid.block[axis]
                ..posts[axis].end.div_ceil(tile.grid.block[axis])
        });
        for block in down.flat_map(|row| across.clone().map(move |column| [column, row])) {
            let (window, values) = (tile.grid.window(block), self.block(tile, block)?);
            let [columns, rows] =
                [0, 1].map(|axis| shared(axis, window.corner[axis], window.size[axis]));
            for row in rows {
                let from =
                    (row - window.corner[1]) * window.size[0] + columns.start - window.corner[0];
                let to =
                    (row as i64 - corner[1]) * size[0] as i64 + columns.start as i64 - corner[0];
                for (height, &value) in
                    heights[to as usize..].iter_mut().zip(&values[from..][..columns.len()])
                {
                    *height = if height.is_nan() && value != fill { value } else { *height };
                }
            }
        }
        Ok(())
    }
}

impl Raster for Mosaic {
    fn name(&self) -> &str {
        &self.name
    }

    fn size(&self) -> [usize; 2] {
        [0, 1].map(|axis| (self.bounds[1][axis] - self.bounds[0][axis]) as usize)
    }

    fn post_at(&self, position: Coord) -> Option<Coord> {
        let [low, high] = self.bounds;
        let middle =
            self.affine.position([0, 1].map(|axis| (low[axis] + high[axis] - 1) as f64 / 2.0));
        let post = self.affine.post(self.system.project(position, middle)?);
        Some([0, 1].map(|axis| post[axis] - low[axis] as f64))
    }

    fn position_of(&self, post: Coord) -> Option<Coord> {
        self.system.unproject(
            self.affine.position([0, 1].map(|axis| post[axis] + self.bounds[0][axis] as f64)),
        )
    }

    fn heights(&self, corner: [i64; 2], size: [usize; 2]) -> Result<Vec<f32>> {
        let mut heights = vec![f32::NAN; size[0] * size[1]];
        for (first, tile) in &self.tiles {
            let corner =
                [0, 1].map(|axis| corner[axis].saturating_add(self.bounds[0][axis] - first[axis]));
            self.fill(tile, corner, size, &mut heights)?;
        }
        Ok(heights)
    }
}
