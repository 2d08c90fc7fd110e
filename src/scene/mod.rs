//! A problem on the ground: its sites, targets, river and sight lines.

pub(crate) mod cost;
mod demand;
pub(crate) mod detection;
pub(crate) mod fairway;
pub(crate) mod footprint;
mod measure;
mod record;
mod requirement;
pub(crate) mod river;
pub(crate) mod sight;
mod site;
mod stands;
mod strays;
pub(crate) mod targets;
pub(crate) mod terrain;
pub(crate) mod traffic;
pub(crate) mod viewshed;
pub(crate) mod weighed;

use rayon::prelude::*;

use self::{
    cost::CostLaw,
    river::{Area, River, edges::bounds},
    sight::{Mast, Sight},
    terrain::Terrain,
};
pub(crate) use self::{
    fairway::Fairway,
    measure::Measure,
    record::{Heritage, InputRecord, Label},
    requirement::{Part, Requirement},
    site::{ExistingRadar, Site},
    stands::{Stand, Stands},
    strays::Strays,
    targets::Targets,
};
use crate::{
    error::{Notes, Result},
    geometry::{Frame, MapGrid, Point, Shapes},
    settings::{Model, Setting, catalogue::Datasheet},
};

/// Where radars may stand, what they cost and what they must watch, in ground coordinates.
#[derive(Clone, Debug)]
pub(crate) struct Scene {
    pub frame: Frame,
    /// The settings, with their defaults filled in.
    pub model: Model,
    pub law: CostLaw,
    /// On a strip, as much of it as the problem can use.
    pub river: Option<River>,
    /// Those that no exclusion bars. Empty where radars stand anywhere on the banks.
    pub sites: Vec<Site>,
    /// The banks or the sites, as a method takes them.
    pub stands: Stands,
    pub exclusion: Option<Exclusion>,
    /// The sites whose ground bars them, each with the option that does.
    pub unfit: Vec<(Site, Setting)>,
    pub existing: Vec<ExistingRadar>,
    pub targets: Targets,
    pub strays: Strays,
    pub fairway: Option<Fairway>,
    pub obstacles: Vec<Shapes>,
    /// The obstacles that block every line, having no height.
    pub walls: Vec<Shapes>,
    /// Its masts are those of the stands. None if nothing limits sight.
    pub sight: Option<Sight>,
    /// With any, the study itself watches nothing, and its sight is that of the top level.
    pub requirements: Vec<Requirement>,
    pub inputs: Vec<InputRecord>,
    pub warnings: Notes,
    pub heritage: Heritage,
    pub label: Label,
    /// In which the report also gives positions.
    pub grid: Option<MapGrid>,
}

/// Where no radar may stand, and what that takes away.
#[derive(Clone, Debug)]
pub(crate) struct Exclusion {
    pub area: Area,
    /// The banks before they were cut. Empty with sites.
    pub whole_banks: Vec<Vec<Point>>,
    pub sites: Vec<Site>,
}

impl Scene {
    /// Whether a river, a strip or sites were given. A layout may be judged without them.
    pub fn has_stands(&self) -> bool {
        self.river.is_some() || self.has_sites()
    }

    pub fn has_sites(&self) -> bool {
        matches!(self.stands, Stands::Sites { .. })
    }

    pub fn site_of(&self, stand: usize) -> &Site {
        &self.sites[self.stands.list()[stand].site]
    }

    /// The sites, by rising index, that must get a new radar.
    pub fn required_sites(&self) -> Vec<usize> {
        (0..self.sites.len()).filter(|&site| self.sites[site].status.is_in_use()).collect()
    }

    pub fn mast_of(&self, stand: usize) -> Mast {
        let Stand { height, radar_type, .. } = self.stands.list()[stand];
        Mast { height, ..self.site_of(stand).mast }.carrying(radar_type, &self.model)
    }

    /// None unless each stand has a type of its own, and costs that too.
    pub fn type_of(&self, stand: usize) -> Option<&Datasheet> {
        Some(&self.model.catalogue[self.stands.list()[stand].radar_type?])
    }

    /// The part of a range within which a mast's type may watch anything.
    pub fn useful_range(&self, mast: &Mast, range: f64) -> f64 {
        let sheet = mast.radar_type.map(|index| &self.model.catalogue[index]);
        let resolved = sheet.map_or(Some(range), |it| it.resolves_within(self.model.separation));
        let range = range.min(resolved.unwrap_or(0.0));
        self.sight.as_ref().map_or(range, |sight| sight.useful_range(mast, range))
    }

    /// The radars that each target needs, and then each part of the fairway.
    pub fn each_k(&self) -> impl Iterator<Item = u32> {
        self.targets.k.iter().copied().chain(self.fairways().into_iter().map(|zone| zone.0))
    }

    /// Each part of the fairway, with the radars that its points need.
    pub fn fairways(&self) -> Vec<(u32, &Fairway)> {
        match &self.fairway {
            Some(whole) if whole.by_k.is_empty() => vec![(self.model.k(), whole)],
            Some(whole) => whole.by_k.iter().map(|zone| (zone.k, &zone.fairway)).collect(),
            None => Vec::new(),
        }
    }

    /// None with heights off.
    pub fn terrain(&self) -> Option<&Terrain> {
        self.sight.as_ref()?.terrain()
    }

    /// Rasters are read as sight needs them, so damage to one overrules any outcome.
    pub fn unless_damaged<T>(&self, outcome: Result<T>) -> Result<T> {
        self.terrain().map_or(Ok(()), Terrain::check).and(outcome)
    }

    pub fn excluded_sites(&self) -> &[Site] {
        self.exclusion.as_ref().map_or(&[], |exclusion| &exclusion.sites)
    }

    /// The stands, were this the cost of every site that has none of its own.
    pub fn stands_at(&self, site_cost: f64) -> Stands {
        let model = Model { site_cost: Some(site_cost), ..self.model.clone() };
        match &self.stands {
            Stands::Banks { lines, .. } => Stands::on_banks(lines.clone(), &model),
            Stands::Sites { .. } => Stands::at_sites(&self.sites, &model),
        }
    }

    /// The longest distance between anything that radars stand on and anything that they watch.
    pub fn span(&self) -> f64 {
        let stands = match &self.stands {
            Stands::Banks { lines, .. } => bounds(lines.iter().flatten().copied()),
            Stands::Sites { stands, .. } => bounds(stands.iter().map(|stand| stand.position)),
        };
        let chunks = self.targets.points.par_chunks(1 << 16);
        let mut boxes: Vec<_> = chunks.map(|chunk| bounds(chunk.iter().copied())).collect();
        boxes.push(stands);
        if let Some(fairway) = &self.fairway {
            let rings = fairway.area.polygons.iter().flatten().flatten();
            let vertices = rings.map(|&[x, y]| Point::planar(x, y));
            boxes.push(bounds(vertices.chain(fairway.lines.iter().flatten().copied())));
        }
        boxes.retain(|[low, high]| low.x <= high.x);
        let [low, high] = bounds(boxes.into_iter().flatten());
        if low.x <= high.x { (high.x - low.x).hypot(high.y - low.y) } else { 0.0 }
    }
}
