//! Tells from a header which columns hold the positions.

use super::split::Row;
use crate::read::Request;
use crate::read::fault::{listed, quoted};
use crate::read::formats::wkt;
use crate::read::names::{self, is_among, key, words};
use crate::read::number::{self, Mark};
use crate::settings::COLUMNS;

/// Usual names, as keys, for east and for north.
const DEGREE_NAMES: [&str; 2] = [
    "lon lng long longitude longitud longitudine lengtegraad längengrad laengengrad долгота 经度 経度",
    "lat latitude latitud latitudine breedtegraad breitengrad широта 纬度 緯度",
];
const GRID_NAMES: [&str; 2] = [
    "x easting eastings east rechtswert ostwert xcoord xcoordinate coordx pointx",
    "y northing northings north hochwert nordwert ycoord ycoordinate coordy pointy",
];
const WKT_NAMES: &str = "wkt geometry geom thegeom wktgeom";

/// How one coordinate is read from a row.
#[derive(Clone, Debug)]
pub(super) struct Axis {
    pub column: usize,
    /// Further columns with its minutes, seconds or hemisphere.
    parts: Vec<usize>,
    /// A hemisphere that the header states, as in `Longitude (W)`.
    hemisphere: &'static str,
}

#[derive(Clone, Debug)]
pub(super) struct Pair {
    pub axes: [Axis; 2],
    pub in_degrees: bool,
}

impl Pair {
    pub fn new(columns: [usize; 2], in_degrees: bool) -> Self {
        Self {
            axes: columns.map(|column| Axis { column, parts: Vec::new(), hemisphere: "" }),
            in_degrees,
        }
    }

    /// The position in a row, or the column at fault and what is wrong with its cell.
    #[inline]
    pub fn parse<'a>(
        &self,
        cell: &impl Fn(usize) -> &'a str,
        mark: Mark,
    ) -> Result<[f64; 2], (usize, &'static str)> {
        let coordinate = |index: usize| {
            let Axis { column, parts, hemisphere } = &self.axes[index];
            let text = cell(*column);
            if (parts.is_empty() && hemisphere.is_empty()) || text.is_empty() {
                number::coordinate(text, index, mark, self.in_degrees)
            } else {
                let joined =
                    parts.iter().fold(text.to_owned(), |all, &part| all + " " + cell(part));
                number::coordinate(format!("{joined} {hemisphere}").trim(), index, mark, true)
            }
            .map_err(|why| (*column, why))
        };
        Ok([coordinate(0)?, coordinate(1)?])
    }

    /// Takes in the columns and the notes in the header that complete an angle.
    fn completed(mut self, header: &Row, below: &[Row]) -> Self {
        if !self.in_degrees {
            return self;
        }
        for (axis, [positive, negative]) in self.axes.iter_mut().zip([["E", "W"], ["N", "S"]]) {
            let has_word = |column: usize, names: &str| {
                words(header.cell(column)).any(|word| is_among(&word, names))
            };
            let says_degrees = has_word(axis.column, "d deg degree degrees");
            let mut next = axis.column + 1;
            for names in ["m min mins minute minutes", "s sec secs second seconds"] {
                if has_word(next, names)
                    && (says_degrees
                        || !below.iter().any(|row| row.cell(axis.column).contains(['.', ','])))
                {
                    axis.parts.push(next);
                    next += 1;
                }
            }
            let is_hemisphere = |row: &&Row| {
                [positive, negative]
                    .iter()
                    .any(|letter| row.cell(next).eq_ignore_ascii_case(letter))
            };
            if 2 * below.iter().filter(is_hemisphere).count() > below.len() {
                axis.parts.push(next);
            } else if !has_word(axis.column, "e n east north")
                && has_word(axis.column, if negative == "W" { "w west" } else { "s south" })
            {
                axis.hemisphere = negative;
            }
        }
        self
    }
}

#[derive(Clone, Debug)]
pub(super) enum Positions {
    Pair(Pair),
    /// The left and the right bank side by side, the shorter one padded.
    Banks([Pair; 2]),
    Wkt(usize),
}

fn names_degrees(name: &str, axis: usize) -> bool {
    words(name).any(|word| {
        let bare = ["dd", "deg", "wgs"].iter().find_map(|suffix| word.strip_suffix(suffix));
        is_among(&word, DEGREE_NAMES[axis])
            || bare.is_some_and(|bare| is_among(bare, DEGREE_NAMES[axis]))
    })
}

/// The position columns, if the row is a header that names them.
pub(super) fn recognise(
    header: &Row,
    below: &[Row],
    request: Request,
) -> Option<Result<Positions, String>> {
    if let Some(chosen) = &request.source.columns {
        // Numbers count columns, and must not make a header of a row that happens to hold them.
        if chosen.iter().all(|name| names::numbered(name, usize::MAX).is_some()) {
            return None;
        }
        let [x, y] = [0, 1].map(|axis| names::find(&header.cells, &chosen[axis]));
        return Some(Ok(Positions::Pair(chosen_pair([x?, y?], header, below))));
    }
    let wkt = || wkt_column(header, below);
    let pair = || named_pair(header, below).map(|pair| pair.map(Positions::Pair));
    match (request.role.takes_points(), banks(header)) {
        (true, Some(_)) => Some(Err(format!(
            "its columns hold two banks, not points; {COLUMNS} X,Y picks one pair"
        ))),
        (true, None) => pair().or_else(wkt),
        (false, Some(banks)) => Some(Ok(Positions::Banks(banks))),
        (false, None) => wkt().or_else(pair),
    }
}

/// The columns that the user chose, which may put right a header that has its names swapped.
pub(super) fn chosen_pair(columns: [usize; 2], header: &Row, below: &[Row]) -> Pair {
    let is_angle = |name: &str| {
        let bankless = name.strip_prefix(['l', 'r', 'L', 'R']).unwrap_or(name);
        (0..2).any(|axis| names_degrees(name, axis) || names_degrees(bankless, axis))
    };
    Pair::new(columns, columns.iter().all(|&column| is_angle(header.cell(column))))
        .completed(header, below)
}

fn named_pair(header: &Row, below: &[Row]) -> Option<Result<Pair, String>> {
    type Test = fn(&str, usize) -> bool;
    let is_angle_part = |name: &str| {
        words(name).any(|word| {
            is_among(
                &word,
                "min mins minute minutes sec secs second seconds dir hem hemisphere ref ns ew",
            )
        })
    };
    // From the most telling names to the least.
    let tests: [(Test, bool); 5] = [
        (|name, axis| is_among(&key(name), DEGREE_NAMES[axis]), true),
        (names_degrees, true),
        (|name, axis| is_among(&key(name), GRID_NAMES[axis]), false),
        (|name, axis| words(name).any(|word| is_among(&word, GRID_NAMES[axis])), false),
        (|name, axis| name.eq_ignore_ascii_case(["e", "n"][axis]), false),
    ];
    tests.into_iter().find_map(|(test, in_degrees)| {
        let [x, y] = [0, 1].map(|axis| {
            let fits =
                |name: &str| test(name, axis) && !test(name, 1 - axis) && !is_angle_part(name);
            (0..header.cells.len()).filter(|&column| fits(header.cell(column))).collect::<Vec<_>>()
        });
        match (&x[..], &y[..]) {
            ([], _) | (_, []) => None,
            (&[x], &[y]) => Some(Ok(Pair::new([x, y], in_degrees).completed(header, below))),
            _ => Some(Err(format!(
                "several columns may hold the position: {}; choose with {COLUMNS} X,Y",
                listed(x.iter().chain(&y).map(|&column| header.cell(column)))
            ))),
        }
    })
}

fn banks(header: &Row) -> Option<[Pair; 2]> {
    let keys: Vec<_> = header.cells.iter().map(|name| key(name)).collect();
    let column = |sides: &str, names: &str| {
        keys.iter().position(|key| {
            let rests =
                sides.split(' ').flat_map(|side| [key.strip_prefix(side), key.strip_suffix(side)]);
            rests.flatten().any(|rest| is_among(rest, names))
        })
    };
    [(DEGREE_NAMES, true), (GRID_NAMES, false)].into_iter().find_map(|([x, y], in_degrees)| {
        let pair = |sides| Some(Pair::new([column(sides, x)?, column(sides, y)?], in_degrees));
        Some([pair("l left leftbank")?, pair("r right rightbank")?])
    })
}

fn wkt_column(header: &Row, below: &[Row]) -> Option<Result<Positions, String>> {
    // A title is told from the header by the geometry that follows at once.
    let holds_wkt = |column: usize, rows: usize| {
        below.iter().take(rows).any(|row| wkt::starts_geometry(row.cell(column)))
    };
    let is_named = |column: usize| is_among(&key(header.cell(column)), WKT_NAMES);
    let columns = 0..header.cells.len();
    if header.cells.iter().any(|cell| wkt::starts_geometry(cell)) {
        return None;
    }
    let named = columns.clone().find(|&column| is_named(column) && holds_wkt(column, usize::MAX));
    let mut filled = columns.filter(|&column| holds_wkt(column, 1));
    let column = named.or_else(|| filled.next())?;
    Some(match filled.next().filter(|_| named.is_none()) {
        Some(_) => Err("several columns hold geometries; name the one to read WKT".into()),
        None => Ok(Positions::Wkt(column)),
    })
}

pub(super) fn not_found(header: &Row, request: Request) -> String {
    let present = listed(&header.cells);
    match &request.source.columns {
        Some([x, y]) => format!(
            "it lacks the columns {} and {} for {COLUMNS}; it has: {present}",
            quoted(x),
            quoted(y)
        ),
        None => format!(
            "no columns are named for a position (such as lon and lat, or x and y); it has: {present}; \
             choose two with {COLUMNS} X,Y"
        ),
    }
}
