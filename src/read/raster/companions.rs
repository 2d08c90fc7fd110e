//! Tells the layers that come with an elevation model, such as its errors or slopes, by their names.

use super::grid::Grid;
use crate::geometry::Coord;
use crate::read::names::{is_among, words};

/// What Copernicus, TanDEM-X, NASADEM, ALOS, ArcticDEM, GDAL and lidar surveys call them.
const WORDS: &str = "hem flm edm wbm wam acm src amp cov lsm num swb stk msk mask matchtag mad \
    count density intensity ortho err error errors uncertainty rmse stddev stdev quality \
    aspect slope slopes curvature roughness ruggedness tri tpi twi svf hillshade flowacc flowdir \
    accumulation direction ndsm ndom chm canopy landcover neigung hangneigung exposition pente";

/// The words in a path that name such a layer.
pub(super) fn words_in(place: &str) -> Vec<String> {
    place.split(['/', '\\']).flat_map(words).filter(|word| is_among(word, WORDS)).collect()
}

/// The word that a file's name ends with, if it is one of them.
pub(super) fn last_word(file_name: &str) -> Option<String> {
    let stem = file_name.split_once('.').map_or(file_name, |parts| parts.0);
    words(stem).next_back().filter(|word| is_among(word, WORDS))
}

/// For each grid, whether it is such a layer of another. A place may well be called North Slope,
/// so the other must lie on the same ground, and have fewer of those words.
pub(super) fn among(grids: &[(String, Grid)]) -> Vec<bool> {
    let named: Vec<_> = grids.iter().map(|(place, grid)| (words_in(place), grid)).collect();
    let is_companion = |(own, grid): &(Vec<String>, &Grid)| {
        let is_model = |(words, other): &(Vec<String>, &Grid)| {
            words.len() < own.len()
                && words.iter().all(|word| own.contains(word))
                && (holds_middle(grid, other) || holds_middle(other, grid))
        };
        !own.is_empty() && named.iter().any(is_model)
    };
    named.iter().map(is_companion).collect()
}

/// A layer that says nothing of its place lies where its model does.
fn holds_middle(one: &Grid, other: &Grid) -> bool {
    let (Some(own), Some(its)) = (one.facts.affine, other.facts.affine) else { return true };
    let middle: Coord = its.position(other.size.map(|side| (side - 1) as f64 / 2.0));
    let post = own.post(middle);
    (0..2).all(|axis| (-0.5..one.size[axis] as f64 - 0.5).contains(&post[axis]))
}
