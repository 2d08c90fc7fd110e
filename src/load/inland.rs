//! Sites on a square grid over the land beside the water.

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::{sites::MOST_SPACED_SITES, spacing::water_for};
use crate::{
    error::{Error, Result},
    geometry::{Frame, Near},
    scene::{
        Site,
        river::{self, River, edges},
    },
    settings::{INLAND, SITE_SPACING},
    text::{count, length},
};

/// Each is named for its steps east and north of the frame's origin, and so keeps its id at any depth.
pub(super) fn sites(frame: &Frame, river: &River, spacing: f64, depth: f64) -> Result<Vec<Site>> {
    let water = water_for(INLAND, frame, river)?;
    let banks: f64 = river.banks.iter().map(|bank| edges::length(bank)).sum();
    if (banks + 4.0 * depth) * depth / (spacing * spacing) > MOST_SPACED_SITES {
        let [depth, spacing] = [depth, spacing].map(|it| length(it, frame.is_planar()));
        return Err(Error::setting(format!(
            "{INLAND} {depth} would hold more than {} that are {spacing} apart; give less, or a \
             wider {SITE_SPACING}",
            count(MOST_SPACED_SITES as usize, "site")
        )));
    }
    // Boxes round places along the banks hold all that is near enough, on a map of any scale.
    let (stride, mut steps) = (depth.max(spacing), FxHashSet::default());
    for place in river::spaced(frame, &river.banks, stride) {
        let [columns, rows] = frame.flatten(place).map(|at| {
            let [low, high] = [-1.0, 1.0].map(|way| (at + way * (depth + stride)) / spacing);
            low.floor() as i64..=high.ceil() as i64
        });
        steps.extend(rows.flat_map(|row| columns.clone().map(move |column| (row, column))));
    }
    let mut steps: Vec<_> = steps.into_iter().collect();
    steps.sort_unstable();

    let (banks, cuts) = (Near::lines(&river.banks), Near::lines(&river.cuts));
    let site = |(row, column): (i64, i64)| {
        let place = [column, row].map(|steps| steps as f64 * spacing);
        let ground = frame.raise(place);
        let apart = banks.distance(ground);
        // The banks have sites of their own, and beyond a cut the water goes on.
        let is_inland = (spacing.min(depth) / 2.0..=depth).contains(&apart)
            && !water.contains(place)
            && cuts.distance(ground) > apart * (1.0 + 1e-9);
        let east = if column < 0 { 'W' } else { 'E' };
        let north = if row < 0 { 'S' } else { 'N' };
        is_inland.then(|| {
            let id = format!("{east}{}{north}{}", column.unsigned_abs(), row.unsigned_abs());
            Site::at(frame, id, frame.lower(ground))
        })
    };
    Ok(steps.into_par_iter().filter_map(site).collect())
}
