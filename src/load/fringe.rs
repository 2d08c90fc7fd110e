//! Carries a raster's edge a little way outward, for targets that lie just off it.

use std::sync::Arc;

use rayon::prelude::*;

use crate::{
    error::{ReasonKind, Result},
    geometry::{Coord, Raster},
    scene::Scene,
    settings::TERRAIN,
    text::{count, position},
};

/// The fringe is at most so many metres wide, and this share of the raster's side. A wider one
/// forgives a tighter clip, and assumes more ground.
const WIDEST: f64 = 1000.0;
const WIDEST_SHARE: f64 = 0.05;

/// A raster with `margin` more columns and rows on each side, which repeat its outermost ones.
struct Fringed {
    raster: Arc<dyn Raster>,
    margin: [usize; 2],
}

/// Adds the fringe of each raster that holds a target which no raster does, and says so.
pub(super) fn add(scene: &mut Scene, rasters: &mut Vec<Arc<dyn Raster>>) {
    let is_off = |at: &Coord| !rasters.iter().any(|raster| holds(&**raster, *at));
    let targets = if rasters.is_empty() { &[][..] } else { &scene.targets.coords };
    let off: Vec<Coord> = targets.par_iter().copied().filter(is_off).collect();
    for raster in rasters.clone() {
        let fringed = Fringed { margin: margin(scene, &*raster).unwrap_or_default(), raster };
        let near: Vec<Coord> = off.iter().copied().filter(|&at| holds(&fringed, at)).collect();
        let Some(&first) = near.first() else { continue };
        let text = format!(
            "{}: the terrain has no data past its edge, under {}, such as at {}. The heights of the \
             edge are assumed there, so sight there is a guess; give a wider {TERRAIN}",
            fringed.name(),
            count(near.len(), "target"),
            position(first, scene.frame.is_planar()),
        );
        scene.warnings.add(ReasonKind::Doubtful, text);
        rasters.push(Arc::new(fringed));
    }
}

fn holds(raster: &dyn Raster, position: Coord) -> bool {
    let within = |at: f64, posts: usize| (-0.5..=posts as f64 - 0.5).contains(&at);
    let [columns, rows] = raster.size();
    raster.post_at(position).is_some_and(|at| within(at[0], columns) && within(at[1], rows))
}

fn margin(scene: &Scene, raster: &dyn Raster) -> Option<[usize; 2]> {
    let [column, row] = raster.size().map(|posts| posts as f64 / 2.0);
    let at = |post| raster.position_of(post).map(|at| scene.frame.lift(at));
    let (middle, next) = (at([column, row])?, [at([column + 1.0, row])?, at([column, row + 1.0])?]);
    Some([0, 1].map(|axis| {
        let posts = (WIDEST / middle.distance(next[axis])).ceil();
        posts.min(WIDEST_SHARE * raster.size()[axis] as f64) as usize
    }))
}

impl Raster for Fringed {
    fn name(&self) -> &str {
        self.raster.name()
    }

    fn size(&self) -> [usize; 2] {
        [0, 1].map(|axis| self.raster.size()[axis] + 2 * self.margin[axis])
    }

    fn post_at(&self, position: Coord) -> Option<Coord> {
        let post = self.raster.post_at(position)?;
        Some([0, 1].map(|axis| post[axis] + self.margin[axis] as f64))
    }

    fn position_of(&self, post: Coord) -> Option<Coord> {
        self.raster.position_of([0, 1].map(|axis| post[axis] - self.margin[axis] as f64))
    }

    fn heights(&self, corner: [i64; 2], size: [usize; 2]) -> Result<Vec<f32>> {
        let (whole, inner) = (self.size(), self.raster.size());
        let source = |axis: usize, step: usize| {
            (corner[axis] + step as i64 - self.margin[axis] as i64).clamp(0, inner[axis] as i64 - 1)
        };
        let first = [0, 1].map(|axis| source(axis, 0));
        let offset = |axis: usize, step: usize| (source(axis, step) - first[axis]) as usize;
        let read = [0, 1].map(|axis| offset(axis, size[axis].saturating_sub(1)) + 1);
        let posts = self.raster.heights(first, read)?;
        let is_within = |axis: usize, step: usize| {
            (0..whole[axis] as i64).contains(&(corner[axis] + step as i64))
        };
        let height = |at: usize| match (at % size[0], at / size[0]) {
            (x, y) if is_within(0, x) && is_within(1, y) => {
                posts[offset(1, y) * read[0] + offset(0, x)]
            }
            _ => f32::NAN,
        };
        Ok((0..size[0] * size[1]).map(height).collect())
    }
}
