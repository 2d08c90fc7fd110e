//! Joins layers of points into the targets.

use std::path::Path;

use rayon::prelude::*;

use super::{layers::place_of, place::cell};
use crate::{
    error::{Error, Result},
    geometry::Frame,
    read::Layer,
    scene::targets::{File, Targets},
    settings::units::LARGEST_K,
    text::Texts,
};

/// Joins the layers, moving rather than copying the columns of the first.
pub(crate) fn targets(frame: &Frame, layers: Vec<Layer>, k: u32) -> Result<Targets> {
    let mut targets = Targets::default();
    let any_labels = layers
        .iter()
        .any(|layer| has_text(&layer.points.ids, layer) || has_text(&layer.points.names, layer));
    let any_weights = layers.iter().any(|layer| !layer.points.weight.is_empty());
    for layer in layers {
        add_demands(&mut targets.k, &layer, k)?;
        let count = layer.points.coords.len();
        if any_weights {
            let weight = |index| cell(&layer.points.weight, index).unwrap_or(1.0);
            targets.weights.extend((0..count).map(weight));
        }
        let labels =
            if has_text(&layer.points.ids, &layer) { layer.points.ids } else { layer.points.names };
        // A column that ends in a label is known to be of full length.
        if targets.files.is_empty() && labels.get(count.saturating_sub(1)).is_some() {
            targets.ids = labels;
        } else if any_labels {
            (0..count).for_each(|index| targets.ids.push(labels.get(index).unwrap_or("")));
        }
        append(&mut targets.coords, layer.points.coords);
        append(&mut targets.rows, layer.points.rows);
        let (row_word, end) = (layer.points.row_word, targets.coords.len());
        let ends = layer.files.iter().skip(1).map(|(_, first)| end - count + first).chain([end]);
        let inside =
            |(name, _): &(String, _)| Path::new(&layer.name).join(name).display().to_string();
        let names = layer.files.iter().map(inside).chain([layer.name.clone()]);
        targets.files.extend(names.zip(ends).map(|(name, end)| File { name, row_word, end }));
    }
    targets.points = targets.coords.par_iter().map(|&at| frame.lift(at)).collect();
    Ok(targets)
}

fn add_demands(demands: &mut Vec<u32>, layer: &Layer, k: u32) -> Result<()> {
    let own = &layer.points.k;
    if let Some(index) = own.iter().position(|&k| k > f64::from(LARGEST_K)) {
        let cause = format!("k is {}, but may be at most {LARGEST_K}", own[index]);
        return Err(Error::input(&layer.name, place_of(layer, index), cause));
    }
    let indices = 0..layer.points.coords.len();
    demands.extend(indices.map(|index| cell(own, index).map_or(k, |own| own as u32)));
    Ok(())
}

fn has_text(column: &Texts, layer: &Layer) -> bool {
    (0..layer.points.coords.len()).any(|index| column.get(index).is_some())
}

fn append<T>(column: &mut Vec<T>, mut more: Vec<T>) {
    if column.is_empty() {
        *column = more;
    } else {
        column.append(&mut more);
    }
}
