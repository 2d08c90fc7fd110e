//! A problem, read, checked and put into ground coordinates.

use crate::{
    cost::CostLaw,
    cover::Fairway,
    frame::Frame,
    geometry::{Coord, Point},
    instance::Stands,
    read::{Layer, Texts},
    river::{Area, River},
    sight::{Mast, Sight},
};

/// Where radars may stand, what they cost and what they must watch.
#[derive(Clone, Debug)]
pub struct Problem {
    pub(crate) frame: Frame,
    pub(crate) law: CostLaw,
    /// The radars needed by a point that has no `k` of its own.
    pub(crate) k: u32,
    /// After `--bank`, `--site-spacing` and `--exclude`.
    pub(crate) stands: Stands,
    /// For each site: its id, and its position as the user gave it.
    pub(crate) site_ids: Vec<String>,
    pub(crate) site_coords: Vec<Coord>,
    /// For each site.
    pub(crate) masts: Vec<Mast>,
    /// The width, if the river is a strip. `river` then holds a stretch of it.
    pub(crate) strip: Option<f64>,
    pub(crate) river: Option<River>,
    pub(crate) targets: Targets,
    pub(crate) fairway: Option<Fairway>,
    pub(crate) sight: Option<Sight>,
    pub(crate) obstacles: Vec<Layer>,
    pub(crate) excluded: Option<Area>,
    pub(crate) existing: Vec<ExistingRadar>,
    pub(crate) warnings: Vec<String>,
}

/// The points to watch, a column for each attribute.
#[derive(Clone, Debug, Default)]
pub(crate) struct Targets {
    pub points: Vec<Point>,
    pub coords: Vec<Coord>,
    /// The radars that each needs, existing ones included.
    pub k: Vec<u32>,
    pub ids: Texts,
}

impl Targets {
    /// The user's id for a target or, failing that, its row.
    pub fn id(&self, index: usize) -> String {
        self.ids.get(index).map_or_else(|| format!("{}", index + 1), str::to_owned)
    }
}

/// A radar that already stands.
#[derive(Clone, Debug)]
pub(crate) struct ExistingRadar {
    pub id: String,
    pub coord: Coord,
    pub mast: Mast,
    pub range: f64,
}
