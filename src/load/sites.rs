//! Sites and existing radars, with their ids.

use rustc_hash::FxHashMap;

use super::{layers::place_of, place::cell};
use crate::{
    error::{Error, Result},
    geometry::{Frame, Point},
    read::{Layer, Points},
    scene::{Site, river, sight::Mast},
    settings::{ID_COLUMN, SITE_SPACING, units::LARGEST_NUMBER},
    text::{count, length},
};

/// More spaced sites than this is a slip of units.
pub(super) const MOST_SPACED_SITES: f64 = 5e6;

pub(super) fn given(frame: &Frame, layers: &[Layer]) -> Result<Vec<Site>> {
    let mut sites = Vec::new();
    for ((layer, index), id) in each_point(layers).zip(ids(layers, "S")?) {
        let points = &layer.points;
        let own_cost = cell(&points.cost, index);
        if let Some(cost) = own_cost.filter(|&cost| cost > LARGEST_NUMBER) {
            let cause = format!("cost is {cost:e}, but must be at most {LARGEST_NUMBER:e}");
            return Err(Error::input(&layer.name, place_of(layer, index), cause));
        }
        let (coord, mast) = (points.coords[index], mast(frame, points, index));
        let own_limit = cell(&points.max_range, index).unwrap_or(f64::INFINITY);
        sites.push(Site { mast, own_cost, own_limit, ..Site::at(frame, id, coord) });
    }
    Ok(sites)
}

pub(super) fn spaced(frame: &Frame, banks: &[Vec<Point>], spacing: f64) -> Result<Vec<Site>> {
    check_spacing(frame, banks.iter().map(|line| river::edges::length(line)).sum(), spacing)?;
    let site = |(point, number)| Site::at(frame, format!("S{number}"), frame.lower(point));
    Ok(river::spaced(frame, banks, spacing).into_iter().zip(1..).map(site).collect())
}

pub(super) fn check_spacing(frame: &Frame, bank_length: f64, spacing: f64) -> Result<()> {
    if bank_length / spacing <= MOST_SPACED_SITES {
        return Ok(());
    }
    Err(Error::setting(format!(
        "{SITE_SPACING} {spacing} would put more than {} on {} of bank; space them wider, or \
         leave the option out to use the whole bank",
        count(MOST_SPACED_SITES as usize, "site"),
        length(bank_length, frame.is_planar()),
    )))
}

pub(crate) fn mast(frame: &Frame, points: &Points, index: usize) -> Mast {
    let sector = cell(&points.blank_from, index).zip(cell(&points.blank_to, index));
    Mast {
        position: frame.lift(points.coords[index]),
        height: cell(&points.mast_height, index),
        blind_range: cell(&points.blind_range, index).unwrap_or(0.0),
        blanked: sector.map(Into::into),
        radar_type: None,
    }
}

pub(super) fn each_point(layers: &[Layer]) -> impl Iterator<Item = (&Layer, usize)> {
    layers.iter().flat_map(|layer| (0..layer.points.coords.len()).map(move |index| (layer, index)))
}

/// Each point's id or, failing that, its name or its number after `prefix`.
pub(crate) fn labels(layers: &[Layer], prefix: &str) -> Vec<String> {
    let label = |((layer, index), number): ((&Layer, usize), usize)| {
        let given = layer.points.ids.get(index).or(layer.points.names.get(index));
        given.map_or_else(|| format!("{prefix}{number}"), str::to_owned)
    };
    each_point(layers).zip(1..).map(label).collect()
}

/// Readers use a point's name where it has no id, and names may well repeat.
pub(super) fn own_id(points: &Points, index: usize) -> Option<&str> {
    points.ids.get(index).filter(|&id| points.names.get(index) != Some(id))
}

/// Labels that tell the points apart. A repeated name is numbered; a repeated id is a fault.
pub(super) fn ids(layers: &[Layer], prefix: &str) -> Result<Vec<String>> {
    let mut taken = FxHashMap::default();
    for (layer, index) in each_point(layers) {
        let Some(id) = own_id(&layer.points, index) else { continue };
        if let Some(Some(first)) = taken.insert(id.to_owned(), place_of(layer, index)) {
            let cause = format!(
                "the site id \"{id}\" is also that of {first}; plans name sites by id, so make \
                 the ids differ or pick another column with {ID_COLUMN}"
            );
            return Err(Error::input(&layer.name, place_of(layer, index), cause));
        }
    }
    let mut labels = labels(layers, prefix);
    for (((layer, index), label), number) in each_point(layers).zip(&mut labels).zip(1..) {
        if own_id(&layer.points, index).is_none() {
            while taken.insert(label.clone(), None).is_some() {
                *label = format!("{label} #{number}");
            }
        }
    }
    Ok(labels)
}
