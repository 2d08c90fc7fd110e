//! The rasters: where they lie, windows of them, and the memory that those take.

use std::{
    ops::Deref,
    sync::{
        Arc, Mutex, OnceLock, PoisonError,
        atomic::{AtomicUsize, Ordering},
    },
};

use super::{
    lattice::Index,
    patch::{Affine, Patch},
};
use crate::{
    error::{Error, Result},
    geometry::{Coord, Frame, Point, Raster},
    scene::river::edges::{bounds, coord, point},
};

/// Windows are kept for good until they take this much. More spares rereading a fine raster.
const KEPT_BYTES: usize = 320 << 20;
/// Later windows take turns in so many slots each way, which hold about 100 MB.
const SLOTS: usize = 32;
/// A wider window means that the raster's projection tears there, as at a pole.
const WIDEST_WINDOW: f64 = 2048.0;

type Slot = Mutex<Option<(Index, Arc<[Patch]>)>>;

pub(super) struct Ground {
    frame: Frame,
    pub rasters: Vec<Arc<dyn Raster>>,
    /// What is left of [`KEPT_BYTES`].
    pub room: AtomicUsize,
    slots: Vec<Slot>,
    /// The first failure to read.
    fault: OnceLock<Error>,
}

/// What is remembered of the ground under a square.
pub(super) struct Stored {
    /// Infinite if any of it may be missing.
    pub highest: f64,
    kept: Option<Vec<Patch>>,
}

/// The surfaces under a square. The first that has data at a place counts.
pub(crate) enum Layers<'a> {
    Kept(&'a [Patch]),
    Passing(Arc<[Patch]>),
}

impl Deref for Layers<'_> {
    type Target = [Patch];

    #[inline]
    fn deref(&self) -> &[Patch] {
        match self {
            Self::Kept(patches) => patches,
            Self::Passing(patches) => patches,
        }
    }
}

impl Ground {
    pub fn new(frame: &Frame, rasters: Vec<Arc<dyn Raster>>) -> Self {
        let slots = (0..SLOTS * SLOTS).map(|_| Slot::default()).collect();
        Self { frame: *frame, rasters, room: KEPT_BYTES.into(), slots, fault: OnceLock::new() }
    }

    /// The least and the greatest distance between neighbouring posts, over all the rasters.
    pub fn spacings(&self) -> Option<[f64; 2]> {
        let sides = self.rasters.iter().flat_map(|raster| {
            let [column, row] = raster.size().map(|posts| posts as f64 / 2.0);
            let at = move |post| raster.position_of(post).map(|at| self.frame.lift(at));
            [[column + 1.0, row], [column, row + 1.0]]
                .map(|next| Some(at([column, row])?.distance(at(next)?)))
        });
        let sides = sides.flatten().filter(|side| side.is_normal());
        sides.map(|side| [side; 2]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])])
    }

    fn post_at(&self, raster: &dyn Raster, place: Point) -> Option<Coord> {
        let post = raster.post_at(self.frame.lower(place))?;
        post.iter().all(|value| value.is_finite()).then_some(post)
    }

    fn read(&self, raster: &dyn Raster, corner: Coord, size: [usize; 2]) -> Option<Vec<f32>> {
        let heights = raster.heights(corner.map(|value| value as i64), size);
        heights.map_err(|error| self.fault.set(error)).ok()
    }

    /// Whether all that was asked of the rasters could be read.
    pub fn check(&self) -> Result<()> {
        match self.fault.get() {
            None => Ok(()),
            Some(Error::Input { file, place, cause, .. }) => {
                Err(Error::input(file, place.clone(), cause.clone()))
            }
            Some(other) => Err(Error::input("the terrain", None, other.to_string())),
        }
    }

    /// The height of the post nearest to a place on the flat map.
    pub fn nearest_post(&self, place: Point) -> Option<f64> {
        self.rasters.iter().find_map(|raster| {
            let post = self.post_at(&**raster, place)?.map(f64::round);
            let height = *self.read(&**raster, post, [1, 1])?.first()?;
            (!height.is_nan()).then_some(height.into())
        })
    }

    /// The windows under a square, up to the first that has no hole.
    pub fn windows(&self, centre: Point, side: f64) -> Vec<Patch> {
        if self.rasters.is_empty() {
            return vec![Patch::sampled(centre, side, 1, |_| Some(0.0))];
        }
        let mut patches = Vec::new();
        for raster in &self.rasters {
            patches.extend(self.window(&**raster, centre, side));
            if patches.last().is_some_and(|patch: &Patch| patch.highest.is_finite()) {
                break;
            }
        }
        patches
    }

    fn window(&self, raster: &dyn Raster, centre: Point, side: f64) -> Option<Patch> {
        let axis = |way: Coord| {
            let [from, to] =
                [-0.5, 0.5].map(|half| self.post_at(raster, centre + point(way) * (half * side)));
            Some([(to?[0] - from?[0]) / side, (to?[1] - from?[1]) / side])
        };
        let (post, axes) = (self.post_at(raster, centre)?, [axis([1.0, 0.0])?, axis([0.0, 1.0])?]);
        let whole = Affine { place: centre, post, axes };
        let corners = [[-0.5, -0.5], [0.5, -0.5], [-0.5, 0.5], [0.5, 0.5]];
        let [low, high] =
            bounds(corners.map(|way| point(whole.apply(centre + point(way) * side)))).map(coord);

        // A raster reaches half a cell past its outermost posts.
        let edge = raster.size().map(|posts| posts as f64 - 0.5);
        let either = |holds: &dyn Fn(usize) -> bool| holds(0) || holds(1);
        if either(&|axis| high[axis] < -0.5 || low[axis] > edge[axis])
            || either(&|axis| high[axis] - low[axis] > WIDEST_WINDOW)
        {
            return None;
        }
        let corner = low.map(|value| value.max(-0.5).floor());
        let size = [0, 1].map(|axis| (high[axis].min(edge[axis]) - corner[axis]) as usize + 2);
        let mut posts = self.read(raster, corner, size)?;
        repeat_edges(&mut posts, size, corner, edge);

        let local = |at: Coord| [at[0] - corner[0], at[1] - corner[1]];
        let limits = either(&|axis| low[axis] < -0.5 || high[axis] > edge[axis])
            .then(|| [local([-0.5; 2]), local(edge)]);
        Some(Patch::new(Affine { post: local(post), ..whole }, size, posts, limits))
    }

    /// Keeps a square's patches if there is room.
    pub fn store(&self, index: Index, patches: Vec<Patch>) -> Stored {
        let highest = patches.first().map_or(f64::INFINITY, |patch| patch.highest);
        let bytes: usize = patches.iter().map(Patch::bytes).sum();
        let take = |room: usize| room.checked_sub(bytes);
        if self.room.fetch_update(Ordering::Relaxed, Ordering::Relaxed, take).is_ok() {
            return Stored { highest, kept: Some(patches) };
        }
        self.passing(index, || patches);
        Stored { highest, kept: None }
    }

    #[inline]
    pub fn layers<'a>(
        &self,
        index: Index,
        stored: &'a Stored,
        reread: impl FnOnce() -> Vec<Patch>,
    ) -> Layers<'a> {
        match &stored.kept {
            Some(patches) => Layers::Kept(patches),
            None => Layers::Passing(self.passing(index, reread)),
        }
    }

    fn passing(&self, index: Index, read: impl FnOnce() -> Vec<Patch>) -> Arc<[Patch]> {
        let slot = &self.slots[index[1] % SLOTS * SLOTS + index[0] % SLOTS];
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        slot.take_if(|(held, _)| *held != index);
        slot.get_or_insert_with(|| (index, read().into())).1.clone()
    }
}

/// Gives the posts just beyond a raster the heights of its outermost ones.
fn repeat_edges(posts: &mut [f32], [columns, rows]: [usize; 2], corner: Coord, edge: Coord) {
    let beyond = |axis: usize, count: usize| {
        let first = (corner[axis] < 0.0).then_some([0, 1]);
        let last =
            (corner[axis] + (count - 1) as f64 > edge[axis]).then_some([count - 1, count - 2]);
        first.into_iter().chain(last)
    };
    for [outer, inner] in beyond(0, columns) {
        posts.chunks_mut(columns).for_each(|row| row[outer] = row[inner]);
    }
    for [outer, inner] in beyond(1, rows) {
        posts.copy_within(inner * columns..(inner + 1) * columns, outer * columns);
    }
}
