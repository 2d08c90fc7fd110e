//! Reads users' files into layers.
//!
//! `input` opens the bytes, a reader in `formats` hands what it finds to the `collect`or, which
//! keeps what the role asks for, and `locate` brings that into WGS 84.

mod account;
mod attributes;
mod banks;
mod collect;
mod cost_curve;
mod crs;
mod digest;
mod fault;
mod folder;
mod formats;
mod input;
mod layer;
mod limits;
mod locate;
mod names;
mod number;
mod quantity;
mod raster;
mod shapes;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod window;

use collect::Collector;
pub(crate) use digest::digest_of_files;
use fault::Outcome;
pub(crate) use formats::nmea;
use input::Input;
pub(crate) use layer::{Layer, Points};
#[cfg(feature = "python")]
pub(crate) use locate::to_wgs84_from;
pub(crate) use window::Window;

pub(crate) use crate::settings::Source;
pub(crate) use raster::{Terrain, TerrainInput, read_terrain};

use crate::error::{Error, Result};
use crate::settings::lent::Lent;
use crate::settings::{COVER, EXCLUDE, HEIGHT_UNIT, TARGETS};

/// What an input is for. It decides which geometries and attributes are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    River,
    Targets,
    Sites,
    /// Radars with a `range`: existing ones, or a layout to verify.
    Radars,
    Cover,
    Obstacles,
    Exclude,
}

impl Role {
    fn takes_points(self) -> bool {
        matches!(self, Self::Targets | Self::Sites | Self::Radars)
    }

    fn takes_lines(self) -> bool {
        matches!(self, Self::River | Self::Cover | Self::Obstacles)
    }

    fn takes_polygons(self) -> bool {
        !self.takes_points()
    }

    /// The name of a layer that is meant for this role.
    fn layer_name(self) -> &'static str {
        match self {
            Self::River => "river",
            Self::Targets => "targets",
            Self::Sites => "sites",
            Self::Radars => "radars",
            Self::Cover => "cover",
            Self::Obstacles => "obstacles",
            Self::Exclude => "exclude",
        }
    }

    fn needs(self) -> String {
        match self {
            Self::River => "a river needs lines or polygons".into(),
            Self::Targets => format!("targets must be points ({COVER} watches lines and polygons)"),
            Self::Sites => "sites must be points".into(),
            Self::Radars => "radars must be points".into(),
            Self::Cover => format!("{COVER} needs lines or polygons ({TARGETS} watches points)"),
            Self::Obstacles => "obstacles must be lines or polygons".into(),
            Self::Exclude => format!("{EXCLUDE} needs polygons"),
        }
    }
}

/// What the rest of the problem means for an input.
#[derive(Clone, Copy, Default)]
pub(crate) struct Reading<'a> {
    pub planar: bool,
    /// Whether the source's CRS was given for it alone, and not for every input.
    pub is_own_crs: bool,
    /// Whether heights count.
    pub heights: bool,
    /// Points outside it may be dropped.
    pub window: Option<&'a Window>,
}

/// The arguments of [`read`], which every stage consults.
#[derive(Clone, Copy)]
struct Request<'a> {
    source: &'a Source,
    role: Role,
    reading: Reading<'a>,
    /// The source's layer, until a folder or an archive has used it to pick a file.
    layer: Option<&'a str>,
    given: Option<&'a crs::Crs>,
}

impl<'a> Request<'a> {
    fn new(source: &'a Source, role: Role, reading: Reading<'a>) -> Self {
        Self { source, role, reading, layer: source.layer.as_deref(), given: None }
    }
}

/// Reads one input. It holds at least one geometry of a kind that suits its role.
pub(crate) fn read(source: &Source, role: Role, reading: Reading) -> Result<Layer> {
    refuse_height_unit(source)?;
    let given = source.crs.as_deref().map(crs::Crs::from_option);
    let given = given.transpose().map_err(Error::setting)?;
    let request = Request { given: given.as_ref(), ..Request::new(source, role, reading) };
    let layer =
        request.check_choices().map_err(Into::into).and_then(|()| match source.path.is_dir() {
            true => folder::read(request),
            false => read_file(&source.path, request),
        });
    let name = source.name();
    Ok(Layer { name: name.clone(), ..layer.map_err(|fault| fault.in_file(&name))? })
}

fn read_file(path: &std::path::Path, request: Request) -> Outcome<Layer> {
    let mut collector = Collector::new(request);
    match &request.source.lent {
        Some(Lent::Table(table)) => formats::lent::read(&**table, &mut collector)?,
        _ => formats::read(Input::open(path)?, &mut collector)?,
    }
    if collector.holds_no_radars() {
        collector.warn("it holds no radars");
        return collector.finish();
    }
    collector.check_found()?;
    locate::locate(&mut collector)?;
    collector.close_window();
    collector.finish()
}

/// Reads a table `range,cost`, checked to rise in range and never to fall in cost.
pub(crate) fn read_cost_curve(source: &Source) -> Result<Vec<[f64; 2]>> {
    refuse_height_unit(source)?;
    cost_curve::read(source).map_err(|fault| fault.in_file(&source.name()))
}

fn refuse_height_unit(source: &Source) -> Result<()> {
    let refusal =
        || Error::input(&source.name(), None, format!("{HEIGHT_UNIT} applies only to a raster"));
    source.height_unit.as_ref().map_or(Ok(()), |_| Err(refusal()))
}
