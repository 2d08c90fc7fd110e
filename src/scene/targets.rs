//! The points to watch.

use super::traffic::Traffic;
use crate::{
    geometry::{Coord, Point},
    text::Texts,
};

/// The points to watch, a column for each attribute.
#[derive(Clone, Debug, Default)]
pub(crate) struct Targets {
    pub points: Vec<Point>,
    pub coords: Vec<Coord>,
    /// The radars that each needs, existing ones included.
    pub k: Vec<u32>,
    /// Empty if each weighs 1.
    pub weights: Vec<f64>,
    pub ids: Texts,
    /// Each target's row in its file.
    pub rows: Vec<u32>,
    pub files: Vec<File>,
    /// None with no tracks.
    pub traffic: Option<Traffic>,
}

#[derive(Clone, Debug)]
pub(crate) struct File {
    pub name: String,
    pub row_word: &'static str,
    /// One past the index of its last target.
    pub end: usize,
}

impl Targets {
    pub fn weight(&self, index: usize) -> f64 {
        self.weights.get(index).copied().unwrap_or(1.0)
    }

    /// The user's id for a target or, failing that, its row.
    pub fn id(&self, index: usize) -> String {
        if let Some(label) = self.traffic.as_ref().and_then(|traffic| traffic.label(index)) {
            return label;
        }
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
        self.ids.retain(keep);
        self.traffic.iter_mut().for_each(|traffic| traffic.retain(keep));
        let (mut start, mut kept) = (0, 0);
        for file in &mut self.files {
            kept += keep[start..file.end].iter().filter(|&&kept| kept).count();
            start = std::mem::replace(&mut file.end, kept);
        }
        retain(&mut self.points, keep);
        retain(&mut self.coords, keep);
        retain(&mut self.k, keep);
        retain(&mut self.weights, keep);
        retain(&mut self.rows, keep);
    }
}

/// Drops the items whose flag is false.
fn retain<T>(column: &mut Vec<T>, keep: &[bool]) {
    let mut flags = keep.iter();
    column.retain(|_| flags.next() == Some(&true));
    column.shrink_to_fit();
}
