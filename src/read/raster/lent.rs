//! A band that is open in the caller's program.

use std::sync::Arc;

use super::grid::{Cells, Facts, Grid, SQUARE, Window};
use super::placement::{Affine, Definition};
use crate::read::fault::Outcome;
use crate::settings::lent::Band;

pub(super) fn open(band: &Arc<Band>) -> Grid {
    let affine = |[a, b, c, d, e, f]: [f64; 6]| {
        Affine { first: [c, f], across: [a, d], down: [b, e] }.centred()
    };
    let mut facts = Facts {
        crs: band.crs.as_deref().map(|text| (Definition::text(text), "the dataset")),
        affine: band.transform.map(affine),
        no_data: None,
        scale: Some(band.scale).filter(|&scale| scale != 1.0),
        offset: Some(band.offset),
        ..Facts::default()
    };
    facts.take_unit(band.unit.as_deref().unwrap_or_default());
    let Band { size, bands, has_eight_bits, .. } = **band;
    let cells = Box::new(Arc::clone(band));
    Grid { size, block: [SQUARE; 2], has_eight_bits, bands, facts, cells }
}

impl Cells for Arc<Band> {
    fn read(&self, window: Window) -> Outcome<Vec<f64>> {
        Ok(self.cells.read(window.corner, window.size)?)
    }
}
