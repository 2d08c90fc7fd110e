//! Keeps the columns of [`Points`] in step.

use super::layer::Points;
use super::quantity::QUANTITIES;
use crate::text::Texts;

impl Points {
    pub(super) fn texts(&mut self) -> [&mut Texts; 5] {
        [&mut self.ids, &mut self.names, &mut self.sites, &mut self.types, &mut self.statuses]
    }

    /// Brings each attribute that some point has to the full length.
    pub(super) fn pad(&mut self) {
        let count = self.coords.len();
        for texts in self.texts().into_iter().filter(|texts| !texts.is_empty()) {
            texts.pad(count);
        }
        for quantity in &QUANTITIES {
            let numbers = (quantity.values)(self);
            if !numbers.is_empty() {
                numbers.resize(count, f64::NAN);
            }
        }
    }

    /// Adds points whose rows were counted from the one after `rows_before`.
    pub(super) fn append(&mut self, mut other: Self, rows_before: u32) {
        let count = self.coords.len();
        self.coords.append(&mut other.coords);
        self.reports.append(&mut other.reports);
        self.rows.extend(other.rows.iter().map(|row| row + rows_before));
        for (texts, more) in self.texts().into_iter().zip(other.texts()) {
            if !more.is_empty() {
                texts.pad(count);
                texts.append(more);
            }
        }
        for quantity in &QUANTITIES {
            let (numbers, more) = ((quantity.values)(self), (quantity.values)(&mut other));
            if !more.is_empty() {
                numbers.resize(count, f64::NAN);
                numbers.append(more);
            }
        }
    }

    /// Keeps the points that are marked in `kept`, with their attributes.
    pub(super) fn retain(&mut self, kept: &[bool]) {
        fn sift<T>(column: &mut Vec<T>, kept: &[bool]) {
            let mut kept = kept.iter();
            column.retain(|_| kept.next() == Some(&true));
        }
        sift(&mut self.coords, kept);
        sift(&mut self.rows, kept);
        sift(&mut self.reports, kept);
        QUANTITIES.iter().for_each(|quantity| sift((quantity.values)(self), kept));
        self.texts().into_iter().for_each(|texts| texts.retain(kept));
    }
}
