//! Checks that the inputs suit the settings, and reads them.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::{Input, Model, assemble::Purpose};
use crate::{
    error::{Error, Result},
    geometry::Coord,
    read::{self, Layer, Role},
    text::count,
};

pub(super) const NOWHERE_TO_STAND: &str =
    "radars have nowhere to stand: give --river, --strip or --sites";

/// Something of each kind of input.
#[derive(Clone, Debug)]
pub(crate) struct ByRole<T> {
    pub river: Vec<T>,
    pub sites: Vec<T>,
    pub targets: Vec<T>,
    pub cover: Vec<T>,
    pub obstacles: Vec<T>,
    pub exclude: Vec<T>,
    pub existing: Vec<T>,
    pub cost_curve: Option<T>,
}

pub(crate) type Inputs = ByRole<Input>;
pub(crate) type Layers = ByRole<Layer>;

impl<T> Default for ByRole<T> {
    fn default() -> Self {
        let [river, sites, targets, cover, obstacles, exclude, existing] = Default::default();
        Self { river, sites, targets, cover, obstacles, exclude, existing, cost_curve: None }
    }
}

impl<T> ByRole<T> {
    /// Each input, with its option's name.
    pub fn each(&self) -> impl Iterator<Item = (&'static str, &T)> {
        let lists = [
            ("river", &self.river[..]),
            ("sites", &self.sites),
            ("targets", &self.targets),
            ("cover", &self.cover),
            ("obstacles", &self.obstacles),
            ("exclude", &self.exclude),
            ("existing", &self.existing),
            ("cost-curve", self.cost_curve.as_slice()),
        ];
        lists.into_iter().flat_map(|(option, list)| list.iter().map(move |item| (option, item)))
    }
}

/// What was read from one input, for people.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct InputRecord {
    /// The option that named it, without dashes.
    pub role: String,
    pub file: String,
    pub crs: String,
    /// Such as `3 polygons`.
    pub holds: String,
}

impl Inputs {
    pub fn paths(&self) -> Vec<PathBuf> {
        self.each().filter_map(|(_, input)| input.path()).map(Path::to_owned).collect()
    }

    /// Moves the cost curve, if one was given, into the model.
    pub fn load_cost_curve(&mut self, model: &mut Model) -> Result<()> {
        let Some(table) = self.cost_curve.take() else { return Ok(()) };
        if table.source.crs.is_some() || table.source.id_column.is_some() {
            return Err(Error::setting(
                "a --cost-curve has no CRS and no ids, so --input-crs and --id-column cannot follow it",
            ));
        }
        model.cost_curve = Some(match table.path() {
            Some(_) => read::read_cost_curve(&table.source)?,
            None => {
                let planar = Model { planar: true, ..Model::default() };
                table.load(Role::Targets, &planar)?.points.coords
            }
        });
        Ok(())
    }

    pub fn load(self, model: &Model) -> Result<Layers> {
        let load = |inputs: Vec<Input>, role| -> Result<Vec<Layer>> {
            inputs.into_iter().map(|input| input.load(role, model)).collect()
        };
        Ok(Layers {
            river: load(self.river, Role::River)?,
            sites: load(self.sites, Role::Sites)?,
            cover: load(self.cover, Role::Cover)?,
            obstacles: load(self.obstacles, Role::Obstacles)?,
            exclude: load(self.exclude, Role::Exclude)?,
            existing: load(self.existing, Role::Radars)?,
            // Last, so that a fault in a small file is found before a large one is read.
            targets: load(self.targets, Role::Targets)?,
            cost_curve: None,
        })
    }

    pub fn check_standard_input(&self, also: Option<&Path>) -> Result<()> {
        let paths = self.each().filter_map(|(_, input)| input.path()).chain(also);
        if paths.filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Error::setting(
                "only one input can be -, since standard input can be read only once",
            ));
        }
        Ok(())
    }

    /// Refuses the first setting that the others would leave without effect or meaning.
    pub fn check(&self, model: &Model, purpose: Purpose) -> Result<()> {
        self.check_standard_input(None)?;
        let (river, strip) = (!self.river.is_empty(), model.strip.is_some());
        let (given, spaced) = (!self.sites.is_empty(), model.site_spacing.is_some());
        let (banks, sites) = (river || strip, given || spaced);
        let watched = !self.targets.is_empty() || !self.cover.is_empty() || model.cover_water;
        let planning = !matches!(purpose, Purpose::Verify(_));
        let live = matches!(purpose, Purpose::Activate);
        let sight = !self.obstacles.is_empty() || model.banks_block_sight;
        #[rustfmt::skip]
        let faults = [
            (river && strip, "--strip cannot go with --river: each describes the river"),
            (given && spaced, "--site-spacing cannot go with --sites: each says where the sites are"),
            (model.planar && model.crs.is_some(), "--crs cannot go with --planar or --strip, which use coordinates as they are"),
            (live && !sites, "activate needs sites: give --sites, or --river with --site-spacing"),
            (live && watched, "activate takes its targets from each query, not from --targets, --cover or --cover-water"),
            (live && strip && spaced, "activate cannot space sites along an endless --strip; give --sites"),
            (planning && !banks && !given, NOWHERE_TO_STAND),
            (!live && !watched, "there is nothing to watch: give --targets, --cover or --cover-water"),
            (model.bank.is_some() && !strip, "--bank needs --strip; for a real river, give that bank's line alone as --river"),
            (model.bank.is_some() && given, "--bank cannot go with --sites; leave the other bank's sites out of the file"),
            (spaced && !banks, "--site-spacing needs banks to space the sites along: give --river or --strip"),
            (model.one_per_site && !sites, "--one-per-site needs sites: give --sites or --site-spacing"),
            (planning && sight && !sites, "--obstacles and --banks-block-sight need sites: give --sites or --site-spacing"),
            (model.banks_block_sight && !banks, "--banks-block-sight needs the --river whose banks block it"),
            (model.sight_allowance.is_some() && !model.banks_block_sight, "--sight-allowance needs --banks-block-sight"),
            (model.keep_cuts && !river, "--keep-cuts needs a --river, whose polygons have the cuts"),
            (model.cover_water && strip, "--cover-water cannot watch an endless --strip; give a stretch of it as --cover"),
            (model.cover_water && !river, "--cover-water needs the --river whose water is to be watched"),
            (model.within.is_some() && !banks && !given, "--within needs a --river, a --strip or --sites to measure from"),
            (model.within.is_some() && !live && self.targets.is_empty(), "--within picks among --targets, and none were given"),
        ];
        match faults.into_iter().find(|&(found, _)| found) {
            Some((_, cause)) => Err(Error::setting(cause)),
            None => Ok(()),
        }
    }
}

impl Layers {
    pub fn records(&self) -> Vec<InputRecord> {
        self.each().map(|(role, layer)| record(role, layer)).collect()
    }

    /// The layers of the first kind that has any. The others should lie near them.
    pub fn first_kind(&self) -> &[Layer] {
        let kinds = [&self.river, &self.sites, &self.cover, &self.targets];
        kinds.into_iter().find(|kind| !kind.is_empty()).map_or(&[], Vec::as_slice)
    }

    pub fn warnings(&self) -> Vec<String> {
        self.each().flat_map(|(_, layer)| layer_warnings(layer)).collect()
    }
}

pub(super) fn record(role: &str, layer: &Layer) -> InputRecord {
    let kinds = [
        (layer.points.coords.len(), "point"),
        (layer.lines.len(), "line"),
        (layer.polygons.len(), "polygon"),
    ];
    let holds: Vec<_> =
        kinds.iter().filter(|kind| kind.0 > 0).map(|kind| count(kind.0, kind.1)).collect();
    let (file, crs) = (layer.name.clone(), crate::error::Spelling::Flags.apply(&layer.crs));
    InputRecord { role: role.to_owned(), file, crs, holds: holds.join(", ") }
}

pub(crate) fn layer_warnings(layer: &Layer) -> Vec<String> {
    let skipped = (layer.skipped > 0)
        .then(|| format!("skipped {} with no valid position", count(layer.skipped, "row")));
    let named = |warning: &String| match warning.contains(&layer.name) {
        true => warning.clone(),
        false => format!("{}: {warning}", layer.name),
    };
    layer
        .warnings
        .iter()
        .map(|it| it.spelt(crate::error::Spelling::Flags))
        .chain(skipped)
        .map(|it| named(&it))
        .map(|text| crate::error::Spelling::Flags.apply(&text))
        .collect()
}

/// Every position in some layers.
pub(crate) fn positions(layers: &[Layer]) -> impl Iterator<Item = Coord> + '_ {
    layers.iter().flat_map(|layer| {
        let lines = layer.lines.iter().chain(layer.polygons.iter().flatten());
        layer.points.coords.iter().chain(lines.flatten()).copied()
    })
}

/// Where a point is in its file: `row 12`.
pub(crate) fn place_of(layer: &Layer, index: usize) -> Option<String> {
    layer.points.rows.get(index).map(|row| format!("{} {row}", layer.points.row_word))
}
