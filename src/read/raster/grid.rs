//! What every format comes down to: numbers in rows, and facts about them.

use std::sync::OnceLock;

use super::bytes::Bytes;
use super::placement::{Affine, Definition};
use super::vertical::height_unit;
use crate::read::fault::{Fault, Outcome};

/// The side of the squares in which a file is read, where its own layout does not decide.
pub(super) const SQUARE: usize = 256;

/// In metres, on Earth.
pub(super) const HIGHEST_GROUND: f32 = 9000.0;

/// One band of one file.
pub(super) struct Grid {
    /// Columns and rows.
    pub size: [usize; 2],
    /// The columns and rows that are worth reading at once.
    pub block: [usize; 2],
    pub has_eight_bits: bool,
    pub bands: usize,
    pub facts: Facts,
    pub cells: Box<dyn Cells>,
}

/// What a file, or one beside it, says about the numbers.
#[derive(Default)]
pub(super) struct Facts {
    /// With where it was found.
    pub crs: Option<(Definition, &'static str)>,
    pub affine: Option<Affine>,
    pub no_data: Option<f64>,
    /// The user's mark besides, or NaN if the user says that there is none.
    pub given_no_data: Option<f64>,
    pub scale: Option<f64>,
    pub offset: Option<f64>,
    /// The metres in a unit of height.
    pub unit: Option<f64>,
    /// The same by the vertical part of the CRS, and below 0 for depths.
    pub unit_of_crs: Option<f64>,
    pub is_depth: bool,
    /// The name of a unit that is none of height, as a map of slopes has.
    pub other_unit: Option<String>,
}

impl Facts {
    pub fn or(self, other: Self) -> Self {
        Self {
            crs: self.crs.or(other.crs),
            affine: self.affine.or(other.affine),
            no_data: self.no_data.or(other.no_data),
            scale: self.scale.or(other.scale),
            offset: self.offset.or(other.offset),
            given_no_data: self.given_no_data.or(other.given_no_data),
            unit: self.unit.or(other.unit),
            unit_of_crs: self.unit_of_crs.or(other.unit_of_crs),
            is_depth: self.is_depth || other.is_depth,
            other_unit: self.other_unit.or(other.other_unit.filter(|_| self.unit.is_none())),
        }
    }

    pub fn take_unit(&mut self, name: &str) {
        self.unit = height_unit(name);
        let is_blank =
            ["", "none", "unknown", "unspecified"].contains(&name.to_lowercase().as_str());
        self.other_unit = (self.unit.is_none() && !is_blank).then(|| name.to_owned());
    }
}

/// Some columns and rows of a grid, all within it.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub corner: [usize; 2],
    pub size: [usize; 2],
}

pub(super) trait Cells: Send + Sync {
    /// The numbers as they are stored, row by row. NaN where nothing is.
    fn read(&self, window: Window) -> Outcome<Vec<f64>>;
}

impl Grid {
    /// The block in this column and row of blocks.
    pub fn window(&self, block: [usize; 2]) -> Window {
        let corner = [0, 1].map(|axis| block[axis] * self.block[axis]);
        Window {
            corner,
            size: [0, 1].map(|axis| self.block[axis].min(self.size[axis] - corner[axis])),
        }
    }

    /// Heights in metres, and NaN where there is no data.
    pub fn heights(&self, window: Window) -> Outcome<Vec<f32>> {
        let Facts { no_data, given_no_data, scale, offset, unit, is_depth, .. } = self.facts;
        // The mark is written in decimals, which need not give a float's very bits.
        let no_data = [no_data, given_no_data].map(|mark| mark.unwrap_or(f64::NAN) as f32);
        let unit = unit.unwrap_or(1.0) * if is_depth { -1.0 } else { 1.0 };
        let metres = |stored: f64| {
            let height = stored * scale.unwrap_or(1.0) + offset.unwrap_or(0.0);
            let metres = height * unit;
            // Files often use one of the usual marks without saying so.
            let is_mark =
                [stored, height].iter().any(|it| [-9999.0, -32767.0, -32768.0].contains(it))
                    || ([32767.0, 65535.0].contains(&height) && metres > f64::from(HIGHEST_GROUND))
                    || !(-9999.0..1e6).contains(&metres);
            if is_mark || no_data.contains(&(stored as f32)) { f32::NAN } else { metres as f32 }
        };
        Ok(self.cells.read(window)?.into_iter().map(metres).collect())
    }
}

/// How one number is stored.
#[derive(Clone, Copy)]
pub(super) struct Sample {
    pub kind: Kind,
    pub bytes: usize,
    pub is_big_endian: bool,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    Unsigned,
    Signed,
    Float,
}

impl Sample {
    pub fn decode(self, bytes: &[u8]) -> Option<Vec<f64>> {
        macro_rules! all {
            ($type:ty) => {{
                let number = |&bytes| match self.is_big_endian {
                    true => <$type>::from_be_bytes(bytes) as f64,
                    false => <$type>::from_le_bytes(bytes) as f64,
                };
                Some(bytes.as_chunks().0.iter().map(number).collect())
            }};
        }
        match (self.kind, self.bytes) {
            (Kind::Unsigned, 1) => all!(u8),
            (Kind::Unsigned, 2) => all!(u16),
            (Kind::Unsigned, 4) => all!(u32),
            (Kind::Unsigned, 8) => all!(u64),
            (Kind::Signed, 1) => all!(i8),
            (Kind::Signed, 2) => all!(i16),
            (Kind::Signed, 4) => all!(i32),
            (Kind::Signed, 8) => all!(i64),
            (Kind::Float, 4) => all!(f32),
            (Kind::Float, 8) => all!(f64),
            _ => None,
        }
    }
}

type Prepare = Box<dyn Fn() -> Outcome<Bytes> + Send + Sync>;

/// Rows that follow one another uncompressed, in bytes that are prepared when first needed.
pub(super) struct Rows {
    prepare: Prepare,
    bytes: OnceLock<Outcome<Bytes>>,
    start: u64,
    columns: usize,
    sample: Sample,
}

impl Rows {
    pub fn new(start: u64, columns: usize, sample: Sample, prepare: Prepare) -> Self {
        Self { prepare, bytes: OnceLock::new(), start, columns, sample }
    }
}

impl Cells for Rows {
    fn read(
        &self,
        Window { corner: [left, top], size: [across, down] }: Window,
    ) -> Outcome<Vec<f64>> {
        let again = |fault: &Fault| Fault {
            place: fault.place.clone(),
            cause: fault.cause.clone(),
            is_barren: false,
        };
        let bytes = self.bytes.get_or_init(&self.prepare).as_ref().map_err(again)?;
        let width = self.sample.bytes;
        let mut buffer = vec![0; across * down * width];
        let offsets = (top..).map(|row| self.start + ((row * self.columns + left) * width) as u64);
        let parts = offsets.zip(buffer.chunks_mut(across * width));
        bytes.gather(parts).map_err(|error| Fault::corrupt("file", error))?;
        Ok(self.sample.decode(&buffer).unwrap_or_default())
    }
}
