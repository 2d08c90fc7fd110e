//! Tells from a header which columns hold the positions.

use super::pair::{DEGREE_NAMES, PARTS, Pair, angle_words, halves, has_word};
use super::split::Row;
use crate::read::fault::{listed, quoted};
use crate::read::names::{self, is_among, key, words};
use crate::read::number::Mark;
use crate::read::request::Request;
use crate::read::wkt;
use crate::settings::COLUMNS;

/// Usual names, as keys, for east and for north.
const GRID_NAMES: [&str; 2] = [
    "x easting eastings east rechtswert ostwert xcoord xcoordinate coordx pointx",
    "y northing northings north hochwert nordwert ycoord ycoordinate coordy pointy",
];
/// Parts of the names of a column that holds both angles.
const JOINED_NAMES: &str = "point coord koord location position gps geoloc lat";
const WKT_NAMES: &str = "wkt geometry geom thegeom wktgeom";

#[derive(Clone, Debug)]
pub(super) enum Positions {
    Pair(Pair),
    /// The left and the right bank side by side, the shorter one padded.
    Banks([Pair; 2]),
    Wkt(usize),
}

impl Positions {
    /// Each column that is read, and what it holds.
    pub fn columns(&self) -> Vec<(&'static str, usize)> {
        let pairs = match self {
            Self::Pair(pair) => std::slice::from_ref(pair),
            Self::Banks(pairs) => &pairs[..],
            Self::Wkt(column) => return vec![("geometry", *column)],
        };
        let axes = pairs.iter().flat_map(|pair| pair.axes.iter().zip(["x", "y"]));
        let columns = axes.flat_map(|(axis, role)| {
            [&axis.column].into_iter().chain(&axis.parts).map(move |&column| (role, column))
        });
        columns.collect()
    }
}

fn names_degrees(name: &str, axis: usize) -> bool {
    has_word(name, DEGREE_NAMES[axis])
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
    let joined = || joined_pair(header, below).map(|pair| Ok(Positions::Pair(pair)));
    match (request.role.takes_points(), banks(header)) {
        (true, Some(_)) => Some(Err(format!(
            "its columns hold two banks, not points; {COLUMNS} X,Y picks one pair"
        ))),
        (true, None) => pair().or_else(wkt).or_else(joined),
        (false, Some(banks)) => Some(Ok(Positions::Banks(banks))),
        (false, None) => wkt().or_else(pair).or_else(joined),
    }
}

/// The columns that the user chose, which may put right a header that has its names swapped.
pub(super) fn chosen_pair(columns: [usize; 2], header: &Row, below: &[Row]) -> Pair {
    if columns[0] == columns[1]
        && let Some(pair) = in_one_column(columns[0], header, below)
    {
        return pair;
    }
    let is_angle = |name: &str| {
        let bankless = name.strip_prefix(['l', 'r', 'L', 'R']).unwrap_or(name);
        (0..2).any(|axis| names_degrees(name, axis) || names_degrees(bankless, axis))
    };
    Pair::new(columns, columns.iter().all(|&column| is_angle(header.cell(column))))
        .completed(header, below)
}

fn named_pair(header: &Row, below: &[Row]) -> Option<Result<Pair, String>> {
    type Test = fn(&str, usize) -> bool;
    // `Latitude (S)` holds no seconds, and `lat (m)` no minutes, unless degrees stand beside them.
    let has_degrees = header.cells.iter().any(|name| has_word(name, PARTS[0]));
    let is_angle_part = |name: &str| {
        let is_part = |word: &String| PARTS[1..].iter().any(|names| is_among(word, names));
        let words = angle_words(name);
        let is_angle = has_degrees && (0..2).any(|axis| names_degrees(name, axis));
        let is_whole = words.iter().any(|word| is_among(word, PARTS[0]));
        !is_whole && words.iter().any(|word| is_part(word) && (word.len() > 1 || is_angle))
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

/// The one column whose name and cells say that it holds both angles.
fn joined_pair(header: &Row, below: &[Row]) -> Option<Pair> {
    // A header that is one cell under this separator may be several under another.
    if header.cells.len() == 1 && header.cell(0).contains([',', ';', '|', ' ', '\t']) {
        return None;
    }
    let is_named = |&column: &usize| {
        let name = key(header.cell(column));
        JOINED_NAMES.split(' ').any(|part| name.contains(part))
            && halves_of(column, header).is_none()
    };
    let named = (0..header.cells.len()).filter(is_named);
    let mut pairs = named.filter_map(|column| in_one_column(column, header, below));
    pairs.next().filter(|_| pairs.next().is_none())
}

fn halves_of<'a>(column: usize, row: &'a Row) -> Option<[&'a str; 2]> {
    halves(row.cell(column)).filter(|it| it.iter().all(|half| half.contains(char::is_numeric)))
}

fn in_one_column(column: usize, header: &Row, below: &[Row]) -> Option<Pair> {
    let fitting = |east| {
        let pair = Pair::in_one(column, east);
        let position = |row: &Row| pair.parse(&|column| row.cell(column), Mark::Point).ok();
        below.iter().filter_map(position).filter(|[_, north]| north.abs() <= 90.0).count()
    };
    let (name, fits) = (key(header.cell(column)), [0, 1].map(fitting));
    let stated = name.find("lon").or(name.find("lng")).zip(name.find("lat"));
    let first = below.iter().find(|row| halves_of(column, row).is_some())?.cell(column);
    // Maps on the web put the latitude first, and JSON lists the longitude.
    let east = match stated {
        _ if 2 * fits[0].max(fits[1]) <= below.len() => return None,
        Some((east, north)) => return Some(Pair::in_one(column, usize::from(east > north))),
        None if fits[0] != fits[1] => {
            return Some(Pair::in_one(column, usize::from(fits[1] > fits[0])));
        }
        None => usize::from(!first.starts_with('[')),
    };
    let doubt = format!(
        "{} in {} was read with the {} first; a column named lon_lat or lat_lon states the order",
        quoted(first),
        quoted(header.cell(column)),
        ["longitude", "latitude"][east]
    );
    Some(Pair { doubt: Some(doubt), ..Pair::in_one(column, east) })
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
