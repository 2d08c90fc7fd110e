//! Reads users' files into layers.
//!
//! `input` opens the bytes, a reader in `formats` hands what it finds to the `collect`or, which
//! keeps what the role asks for, and `locate` brings that into WGS 84.

mod account;
mod attributes;
mod banks;
mod bare_table;
mod catalogue;
mod collect;
mod cost_curve;
mod crs;
mod digest;
mod fault;
mod file;
mod filter;
mod folder;
mod formats;
mod input;
mod layer;
mod limits;
mod locate;
mod names;
mod number;
mod points;
mod quantity;
mod raster;
mod reports;
mod request;
mod role;
mod shapes;
mod sheet_units;
mod stated;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod time;
mod unit;
mod window;
mod wkt;

pub(crate) use digest::digest_of_files;
#[cfg(feature = "serve")]
pub(crate) use folder::percent_decoded;
#[cfg(feature = "cli")]
pub(crate) use formats::guard::is_guarded;
pub(crate) use formats::nmea;
pub(crate) use layer::{Layer, Points};
pub(crate) use locate::grid;
#[cfg(feature = "python")]
pub(crate) use locate::to_wgs84_from;
pub(crate) use request::Reading;
use request::Request;
pub(crate) use role::Role;
pub(crate) use window::Window;

pub(crate) use crate::settings::Source;
pub(crate) use raster::{Terrain, read_terrain};

use crate::error::{Error, Result};
use crate::settings::{HEIGHT_UNIT, NO_DATA};

/// Reads one input. It holds at least one geometry of a kind that suits its role.
pub(crate) fn read(source: &Source, role: Role, reading: Reading) -> Result<Layer> {
    refuse_raster_options(source)?;
    let given = source.crs.as_deref().map(crs::Crs::from_option);
    let given = given.transpose().map_err(Error::setting)?;
    let request = Request { given: given.as_ref(), ..Request::new(source, role, reading) };
    let layer =
        request.check_choices().map_err(Into::into).and_then(|()| match source.path.is_dir() {
            true => folder::read(request),
            false => file::read_file(&source.path, request),
        });
    let name = source.name();
    Ok(Layer { name: name.clone(), ..layer.map_err(|fault| fault.in_file(&name))? })
}

/// Reads a table `range,cost`, checked to rise in range and never to fall in cost.
pub(crate) fn read_cost_curve(source: &Source) -> Result<Vec<[f64; 2]>> {
    refuse_raster_options(source)?;
    cost_curve::read(source).map_err(|fault| fault.in_file(&source.name()))
}

/// Reads a table with a radar type in each row.
pub(crate) fn read_catalogue(source: &Source) -> Result<catalogue::Catalogue> {
    refuse_raster_options(source)?;
    catalogue::read(source).map_err(|fault| fault.in_file(&source.name()))
}

fn refuse_raster_options(source: &Source) -> Result<()> {
    match [HEIGHT_UNIT, NO_DATA].into_iter().find(|&option| source.has(option)) {
        Some(option) => {
            Err(Error::input(&source.name(), None, format!("{option} applies only to a raster")))
        }
        None => Ok(()),
    }
}
