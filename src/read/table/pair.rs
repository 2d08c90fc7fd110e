//! How a position is read from a row: from two cells, from one, or from the parts of two angles.

use super::split::Row;
use crate::read::names::{is_among, words};
use crate::read::number::{self, Mark};

/// Usual names, as keys, for east and for north.
pub(super) const DEGREE_NAMES: [&str; 2] = [
    "lon lng long longitude longitud longitudine lengtegraad längengrad laengengrad долгота 经度 経度",
    "lat latitude latitud latitudine breedtegraad breitengrad широта 纬度 緯度",
];

/// Words for degrees, minutes, seconds and the hemisphere.
pub(super) const PARTS: [&str; 4] = [
    "d dd deg degs degree degrees grad grados degrés",
    "m mm min mins minute minutes minuten minutos",
    "s ss sec secs second seconds sek sekunden secondes seg segundos",
    "dir direction hem hemi hemisphere ref ns ew",
];

/// The words of a name, with `latmin` parted into two and `'` spelt out.
pub(super) fn angle_words(name: &str) -> Vec<String> {
    let spelt =
        name.replace("''", " sec ").replace(['"', '″'], " sec ").replace(['\'', '′'], " min ");
    let part = |word: String| {
        let is_part = |rest: &str| rest == "wgs" || PARTS.iter().any(|names| is_among(rest, names));
        let mut axes = DEGREE_NAMES.iter().flat_map(|names| names.split(' '));
        let glued = axes.find_map(|axis| {
            let rest = word.strip_prefix(axis).filter(|rest| is_part(rest));
            let first = || word.strip_suffix(axis).filter(|rest| *rest == "deg");
            Some(vec![axis.to_owned(), rest.or_else(first)?.to_owned()])
        });
        glued.unwrap_or_else(|| vec![word])
    };
    words(&spelt).flat_map(part).collect()
}

pub(super) fn has_word(name: &str, names: &str) -> bool {
    angle_words(name).iter().any(|word| is_among(word, names))
}

/// The words that are no part of an angle: `start` and `lat` in `start_lat_min`.
fn subject(name: &str) -> Vec<String> {
    let mut words = angle_words(name);
    words.retain(|word| word != "dec" && !PARTS.iter().any(|names| is_among(word, names)));
    words
}

/// How one coordinate is read from a row.
#[derive(Clone, Debug, Default)]
pub(super) struct Axis {
    pub column: usize,
    /// Further columns with its minutes, seconds or hemisphere.
    pub parts: Vec<usize>,
    /// A hemisphere that the header states, as in `Longitude (W)`.
    hemisphere: &'static str,
    /// Which half it is, of a cell that holds both coordinates.
    half: Option<usize>,
    /// The digits of minutes and seconds that are run together with the degrees, as in `5152.34`.
    packed: usize,
}

impl Axis {
    #[inline]
    pub fn is_plain(&self) -> bool {
        self.parts.is_empty()
            && self.hemisphere.is_empty()
            && self.half.is_none()
            && self.packed == 0
    }

    fn text<'a>(&self, cell: &impl Fn(usize) -> &'a str) -> String {
        let text = cell(self.column);
        let text = self.half.map_or(text, |half| halves(text).map_or("", |halves| halves[half]));
        let parts = self.parts.iter().map(|&part| match cell(part) {
            word if word.starts_with(char::is_alphabetic) => &word[..word.ceil_char_boundary(1)],
            number => number,
        });
        let joined = parts.fold(unpacked(text, self.packed), |all, part| all + " " + part);
        format!("{joined} {}", self.hemisphere).trim().to_owned()
    }

    /// Takes in the columns and the notes in the header that complete an angle.
    fn complete(&mut self, sides: [&'static str; 2], header: &Row, below: &[Row]) {
        let name = header.cell(self.column);
        let own = subject(name);
        let kin = (0..header.cells.len()).filter(|&it| it != self.column);
        let kin: Vec<_> = kin.filter(|&it| subject(header.cell(it)) == own).collect();
        let mut next = self.column + 1;
        for names in PARTS[1..3].iter().filter(|_| is_whole(self.column, below)) {
            let beside = subject(header.cell(next)).is_empty().then_some(next);
            let mut columns = beside.into_iter().chain(kin.iter().copied());
            let is_free = |column: &usize| !self.parts.contains(column);
            let found = columns.find(|it| is_free(it) && has_word(header.cell(*it), names));
            let Some(column) = found else { break };
            self.parts.push(column);
            next = column + 1;
        }
        let is_side = |column: &usize| {
            let says = |row: &&Row| {
                sides.iter().any(|side| is_among(&row.cell(*column).to_lowercase(), side))
            };
            *column < header.cells.len() && 2 * below.iter().filter(says).count() > below.len()
        };
        // A column of courses holds such letters too, so the one before must be named for this.
        let is_named = |it: &usize| subject(header.cell(*it)).iter().all(|word| word.len() == 1);
        let before = self.column.checked_sub(1).filter(is_named);
        let near = kin.into_iter().chain([next]).chain(before).find(is_side);
        if let Some(column) = near.or_else(|| hemisphere_column(sides, header, below)) {
            self.parts.push(column);
        } else if !has_word(name, "e n east north") && has_word(name, sides[1]) {
            self.hemisphere = &sides[1][..1];
        }
    }
}

/// A column anywhere that is named for an axis's two sides, as `NS` and `E/W indicator` are, or for
/// a hemisphere, and that holds such letters.
fn hemisphere_column(sides: [&str; 2], header: &Row, below: &[Row]) -> Option<usize> {
    let [one, other] = sides.map(|side| side.split_once(' ').unwrap_or_default());
    let both = [[one.0, other.0], [other.0, one.0], [one.1, other.1], [other.1, one.1]];
    let both = both.map(|parts| parts.concat());
    (0..header.cells.len()).find(|&column| {
        let mut words: Vec<_> = words(header.cell(column)).collect();
        let is_hemisphere = words.iter().any(|word| word.starts_with("hem"));
        words.retain(|word| !is_among(word, "or ind indicator flag ref dir direction"));
        let says = |row: &Row| {
            let cell = row.cell(column).to_lowercase();
            // `O` is east in German and west in French, and is refused as the rows are read.
            sides.iter().any(|side| is_among(&cell, side)) || (cell == "o" && one.0 == "e")
        };
        (is_hemisphere || both.contains(&words.concat())) && below.iter().any(says)
    })
}

fn is_whole(column: usize, below: &[Row]) -> bool {
    let has_fraction = |cell: &str| {
        number::coordinate(cell, 0, Mark::Point, true).is_ok_and(|value| value.fract() != 0.0)
    };
    !below.iter().any(|row| has_fraction(row.cell(column)))
}

/// The two coordinates in `51.87, 4.31`, `(51,87; 4,31)` or `51°52'N 4°19'E`.
pub(super) fn halves(cell: &str) -> Option<[&str; 2]> {
    let cell = cell.trim_matches(['(', ')', '[', ']']).trim();
    let once = |mark: &str| cell.split_once(mark).filter(|(_, rest)| !rest.contains(mark));
    let after_side = || cell.split_at_checked(cell.find(['N', 'S']).filter(|&at| at > 0)? + 1);
    let (first, second) =
        [";", "/", ", ", ",", " "].into_iter().find_map(once).or_else(after_side)?;
    Some([first.trim(), second.trim()])
}

fn whole_digits(text: &str) -> usize {
    text.trim_start_matches(char::is_alphabetic).bytes().take_while(u8::is_ascii_digit).count()
}

/// `51 52.34` for `5152.34`.
fn unpacked(text: &str, packed: usize) -> String {
    let mut text = text.to_owned();
    if packed > 0 && whole_digits(&text) > 0 {
        let start = text.len() - text.trim_start_matches(char::is_alphabetic).len();
        // A spreadsheet drops the leading zeros.
        text.insert_str(start, &"0".repeat(packed));
        let end = start + whole_digits(&text);
        (2..=packed).step_by(2).for_each(|back| text.insert(end - back, ' '));
    }
    text
}

#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub axes: [Axis; 2],
    pub in_degrees: bool,
    /// What had to be guessed.
    pub doubt: Option<String>,
}

impl Pair {
    pub fn new(columns: [usize; 2], in_degrees: bool) -> Self {
        let axes = columns.map(|column| Axis { column, ..Axis::default() });
        Self { axes, in_degrees, doubt: None }
    }

    /// A column whose cells hold both angles, with the longitude in this half.
    pub fn in_one(column: usize, east: usize) -> Self {
        let mut pair = Self::new([column; 2], true);
        (pair.axes[0].half, pair.axes[1].half) = (Some(east), Some(1 - east));
        pair
    }

    /// The position in a row, or the column at fault and what is wrong with its cell.
    #[inline]
    pub fn parse<'a>(
        &self,
        cell: &impl Fn(usize) -> &'a str,
        mark: Mark,
    ) -> Result<[f64; 2], (usize, &'static str)> {
        let coordinate = |index: usize| {
            let axis = &self.axes[index];
            let text = cell(axis.column);
            if axis.is_plain() || text.is_empty() {
                number::coordinate(text, index, mark, self.in_degrees)
            } else {
                number::coordinate(&axis.text(cell), index, mark, true)
            }
            .map_err(|why| (axis.column, why))
        };
        Ok([coordinate(0)?, coordinate(1)?])
    }

    pub fn completed(mut self, header: &Row, below: &[Row]) -> Self {
        let sides = [["e east", "w west"], ["n north", "s south"]];
        // A grid may have a hemisphere too, but not one for each axis.
        self.in_degrees |= sides.iter().all(|&it| hemisphere_column(it, header, below).is_some());
        if !self.in_degrees {
            return self;
        }
        self.axes
            .iter_mut()
            .zip(sides)
            .for_each(|(axis, sides)| axis.complete(sides, header, below));
        // Receivers run degrees and minutes together, and always give the hemisphere.
        let packing = |row: &Row| {
            let [east, north] = self.axes.each_ref().map(|axis| axis.text(&|it| row.cell(it)));
            match (whole_digits(&east), whole_digits(&north)) {
                _ if !north.contains(['N', 'S']) => 0,
                (..=5, 3..=4) | (4..=5, ..=4) => 2,
                (..=7, 5..=6) => 4,
                _ => 0,
            }
        };
        let packed = [2, 4].into_iter().find(|&digits| {
            2 * below.iter().filter(|row| packing(row) == digits).count() > below.len()
        });
        self.axes.iter_mut().for_each(|axis| axis.packed = packed.unwrap_or(0));
        let columns = self.axes.each_ref().map(|axis| axis.column);
        let may_have_minutes = |axis: &Axis| {
            let is_minutes = |row: &Row| {
                let value = number::coordinate(row.cell(axis.column + 1), 0, Mark::Point, true);
                value.is_ok_and(|value| (0.0..60.0).contains(&value))
            };
            axis.is_plain()
                && !columns.contains(&(axis.column + 1))
                && is_whole(axis.column, below)
                && below.iter().any(is_minutes)
        };
        self.doubt = self.axes.iter().all(may_have_minutes).then(|| {
            "its positions are whole degrees; if the next columns hold minutes and seconds, name \
             them lat_min, lat_sec, lon_min and lon_sec"
                .to_owned()
        });
        self
    }
}
