//! The points to watch.

use rayon::prelude::*;

use super::{load::place_of, model::LARGEST_K, place::cell};
use crate::{
    error::{Error, Result},
    geometry::{Coord, Frame, Point},
    read::{Layer, Texts},
};

/// The points to watch, a column for each attribute.
#[derive(Clone, Debug, Default)]
pub(crate) struct Targets {
    pub points: Vec<Point>,
    pub coords: Vec<Coord>,
    /// The radars that each needs, existing ones included.
    pub k: Vec<u32>,
    pub ids: Texts,
    /// Each target's row in its file.
    rows: Vec<u32>,
    files: Vec<File>,
}

#[derive(Clone, Debug)]
struct File {
    name: String,
    row_word: &'static str,
    /// One past the index of its last target.
    end: usize,
}

impl Targets {
    /// Joins the layers, moving rather than copying the columns of the first.
    pub fn new(frame: &Frame, layers: Vec<Layer>, k: u32) -> Result<Self> {
        let mut targets = Self::default();
        let any_labels = layers.iter().any(|layer| {
            has_text(&layer.points.ids, layer) || has_text(&layer.points.names, layer)
        });
        for layer in layers {
            targets.add_demands(&layer, k)?;
            let count = layer.points.coords.len();
            let labels = if has_text(&layer.points.ids, &layer) {
                layer.points.ids
            } else {
                layer.points.names
            };
            // A column that ends in a label is known to be of full length.
            if targets.files.is_empty() && labels.get(count.saturating_sub(1)).is_some() {
                targets.ids = labels;
            } else if any_labels {
                (0..count).for_each(|index| targets.ids.push(labels.get(index).unwrap_or("")));
            }
            append(&mut targets.coords, layer.points.coords);
            append(&mut targets.rows, layer.points.rows);
            let (name, row_word) = (layer.name, layer.points.row_word);
            targets.files.push(File { name, row_word, end: targets.coords.len() });
        }
        targets.points = targets.coords.par_iter().map(|&at| frame.lift(at)).collect();
        Ok(targets)
    }

    fn add_demands(&mut self, layer: &Layer, k: u32) -> Result<()> {
        let own = &layer.points.k;
        if let Some(index) = own.iter().position(|&k| k > f64::from(LARGEST_K)) {
            let cause = format!("k is {}, but may be at most {LARGEST_K}", own[index]);
            return Err(Error::input(&layer.name, place_of(layer, index), cause));
        }
        let indices = 0..layer.points.coords.len();
        self.k.extend(indices.map(|index| cell(own, index).map_or(k, |own| own as u32)));
        Ok(())
    }

    /// The user's id for a target or, failing that, its row.
    pub fn id(&self, index: usize) -> String {
        match (self.ids.get(index), self.origin(index)) {
            (Some(id), _) => id.to_owned(),
            (None, Some((file, row))) if self.files.len() > 1 => format!("{file} {row}"),
            (None, Some((_, row))) => row,
            (None, None) => format!("{}", index + 1),
        }
    }

    /// The file that a target came from, and its place there.
    pub fn origin(&self, index: usize) -> Option<(&str, String)> {
        let file = self.files.iter().find(|file| index < file.end)?;
        Some((&file.name, format!("{} {}", file.row_word, self.rows.get(index)?)))
    }

    /// Drops the targets whose flag is false.
    pub fn retain(&mut self, keep: &[bool]) {
        let kept = || (0..keep.len()).filter(|&index| keep[index]);
        let mut ids = Texts::default();
        if kept().any(|index| self.ids.get(index).is_some()) {
            kept().for_each(|index| ids.push(self.ids.get(index).unwrap_or("")));
        }
        self.ids = ids;
        for file in &mut self.files {
            file.end = keep[..file.end].iter().filter(|&&kept| kept).count();
        }
        retain(&mut self.points, keep);
        retain(&mut self.coords, keep);
        retain(&mut self.k, keep);
        retain(&mut self.rows, keep);
    }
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

/// Drops the items whose flag is false.
fn retain<T>(column: &mut Vec<T>, keep: &[bool]) {
    let mut flags = keep.iter();
    column.retain(|_| flags.next() == Some(&true));
    column.shrink_to_fit();
}
