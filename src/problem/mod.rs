//! A problem, read, checked and put into ground coordinates.

pub(crate) mod admit;
pub(crate) mod assemble;
mod builder;
mod demand;
pub(crate) mod input;
pub(crate) mod load;
pub(crate) mod model;
mod near;
pub(crate) mod place;
pub(crate) mod plausible;
mod recheck;
mod save;
mod search;
pub(crate) mod service;
pub(crate) mod shortfall;
pub(crate) mod sites;
mod solve;
mod strip;
mod targets;

use std::path::PathBuf;

pub use builder::Builder;
pub use input::Input;
pub use model::Bank;
pub(crate) use model::Model;
pub use place::Place;
pub use search::{Method, Progress, Search};
pub(crate) use targets::Targets;

use crate::{
    geometry::{Coord, Frame, Point},
    read::Layer,
    scene::{
        Stands,
        cost::CostLaw,
        river::{Area, River},
        sight::{Mast, Sight},
    },
    solve::fairway::Fairway,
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
    /// For each site, whether its cost is its own and not the model's.
    pub(crate) site_has_cost: Vec<bool>,
    /// For each site, the range limit that it has whatever the model's; infinite for none.
    pub(crate) site_limits: Vec<f64>,
    /// Empty unless `--exclude` has cut the banks.
    pub(crate) banks_before_exclusion: Vec<Vec<Point>>,
    /// The sites that `--exclude` removed.
    pub(crate) excluded_sites: Vec<sites::NamedSite>,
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
    /// The settings, with their defaults filled in.
    pub(crate) model: Model,
    pub(crate) inputs: Vec<load::InputRecord>,
    /// The files that were read, which no output may replace.
    pub(crate) input_paths: Vec<PathBuf>,
}

impl Problem {
    /// Starts a problem with no inputs and the default settings.
    pub fn builder() -> Builder {
        Builder::default()
    }

    /// What the user should know about the inputs. Each plan repeats these.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// Whether a river, a strip or sites were given. A layout may be judged without them.
    pub(crate) fn has_stands(&self) -> bool {
        self.river.is_some() || self.has_sites()
    }

    pub(crate) fn has_sites(&self) -> bool {
        matches!(self.stands, Stands::Sites { .. })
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
