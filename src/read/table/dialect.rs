//! Works out a table's separator, header and decimal mark from its first rows.

use std::borrow::Cow;

use super::columns::{self, Positions};
use super::pair::{DEGREE_NAMES, PARTS, Pair, has_word};
use super::split::{self, Row, SEPARATORS};
use crate::read::attributes::Schema;
use crate::read::fault::{Fault, Outcome, listed};
use crate::read::names::{is_among, key, numbered};
use crate::read::number::{self, Mark};
use crate::read::request::Request;
use crate::read::{unit, wkt};
use crate::settings::COLUMNS;

const SAMPLE_ROWS: usize = 300;
const MARK_ROWS: usize = 20_000;
const TITLE_ROWS: usize = 100;

pub(super) struct Dialect {
    pub separator: u8,
    pub names: Vec<String>,
    /// The row of units below the header, if there is one.
    pub units: Vec<String>,
    pub positions: Positions,
    /// The rows above the data.
    pub rows_above: u32,
    /// The offset of the data.
    pub start: usize,
    /// With no header, what was taken for a title may have been data.
    pub doubtful_title: bool,
}

impl Dialect {
    pub fn detect(text: &str, request: Request) -> Outcome<Self> {
        let samples =
            SEPARATORS.map(|separator| (separator, split::sample(text, separator, SAMPLE_ROWS)));
        let mut unfit = Vec::new();
        for (separator, rows) in &samples {
            match with_header(rows, *separator, request) {
                Some(Ok(dialect)) if dialect.fits(text) => return Ok(dialect),
                other => unfit.extend(other),
            }
        }
        // The header with the most columns gives the truest error.
        let width =
            |dialect: &Outcome<Self>| dialect.as_ref().map_or(usize::MAX, |it| it.names.len());
        let headed = unfit.into_iter().rev().max_by_key(width);
        // Spaces go before commas here, since `1,5 2,5` is two numbers and not three.
        let mut bare = [0, 1, 2, 4, 3].map(|index| &samples[index]).into_iter();
        let bare = || bare.find_map(|(separator, rows)| without_header(rows, *separator, request));
        headed.or_else(bare).unwrap_or_else(|| {
            let firsts = samples[..4].iter().filter_map(|(_, rows)| rows.first());
            Err(match firsts.max_by_key(|row| row.cells.len()) {
                Some(row) => Fault::at("row", row.number, columns::not_found(row, request)),
                None => unsplittable(text),
            })
        })
    }

    /// Whether one of the first rows has a position.
    fn fits(&self, text: &str) -> bool {
        split::sample(&text[self.start..], self.separator, 20).iter().any(|row| {
            match &self.positions {
                Positions::Pair(pair) | Positions::Banks([pair, _]) => {
                    pair.parse(&|column| row.cell(column), Mark::Point).is_ok()
                }
                Positions::Wkt(column) => wkt::is_one_geometry(row.cell(*column)),
            }
        })
    }

    /// Settles the decimal mark of the table, and of each column of numbers.
    pub fn settle_marks(&self, text: &str, schema: &mut Schema) {
        let positions = self.positions.columns().into_iter().map(|(_, column)| column);
        let columns: Vec<_> = positions.chain(schema.number_indices()).collect();
        // The one price that runs into millions may be far down.
        let count = if schema.number_indices().count() > 0 { MARK_ROWS } else { SAMPLE_ROWS };
        let rows = split::sample(&text[self.start..], self.separator, count);
        let mark = mark_of(&rows, &columns, self.separator);
        schema.set_mark(mark);
        schema.settle_columns(|column| mark.in_column(rows.iter().map(|row| row.cell(column))));
        schema.doubts_dots = self.separator == b';' && mark == Mark::Unknown;
    }
}

pub(in crate::read) fn mark_of(rows: &[Row], columns: &[usize], separator: u8) -> Mark {
    let cells = || rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    match Mark::shown_among(cells()) {
        Some(mark) => mark,
        // Spreadsheets turn to semicolons where the comma is the decimal mark.
        None if separator == b';' && cells().any(|cell| cell.contains(',')) => Mark::Comma,
        None => Mark::Unknown,
    }
}

fn unsplittable(text: &str) -> Fault {
    match split::Rows::new(text.trim_start(), b',').read(&mut Vec::new()) {
        Err(cause) => Fault::at("row", 1, cause),
        Ok(_) => Fault::barren("it is empty"),
    }
}

fn is_number(cell: &str) -> bool {
    (0..2).any(|axis| number::coordinate(cell, axis, Mark::Point, false).is_ok())
}

fn has_data(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_number(cell) || wkt::starts_geometry(cell))
}

/// A row that describes the columns, as data servers put below the header: with their units, or
/// with their widths (`16s`, in USGS files), or a mere rule.
fn is_units(row: &Row, positions: &Positions) -> bool {
    let is_unit = |cell: &str| {
        let unit = key(cell);
        cell.contains('°') && unit.len() <= 1
            || ["deg", "decimal", "wgs"].iter().any(|start| unit.starts_with(start))
            || is_among(&unit, "dd dms grad")
            || unit::of_length(&unit).is_some()
            || unit::is_above_sea(cell)
    };
    let is_width =
        |cell: &str| cell.strip_suffix(['s', 'd', 'n']).is_some_and(|it| it.parse::<u16>().is_ok());
    let is_blank = |cell: &str| key(cell).is_empty();
    let cells = || row.cells.iter().map(AsRef::<str>::as_ref);
    let placed = || positions.columns().into_iter().map(|(_, column)| row.cell(column));
    placed().all(is_unit)
        || cells().all(is_blank)
        || (cells().all(is_width) && row.cells.len() > 2)
        || (placed().all(|cell| is_blank(cell) || is_unit(cell))
            && cells().any(is_unit)
            && !has_data(row))
}

/// A header in two rows as one: `Latitude` above `Deg`, `Min` and `Sec`.
fn with_parts<'a>(header: &Row<'a>, below: &Row<'a>) -> Option<Row<'a>> {
    let is_minutes = |cell: &&Cow<str>| key(cell).len() != 1 && has_word(cell, PARTS[1]);
    let is_bare = |cell: &str| !DEGREE_NAMES.iter().any(|names| has_word(cell, names));
    if below.cells.iter().filter(is_minutes).count() < 2
        || has_data(below)
        || !below.cells.iter().all(|cell| is_bare(cell))
    {
        return None;
    }
    let mut above = "";
    let cells = (0..header.cells.len().max(below.cells.len())).map(|column| {
        let (own, part) = (header.cell(column), below.cell(column));
        above = if own.is_empty() { above } else { own };
        let part = if part.starts_with(['°', 'º']) { "deg" } else { part };
        let is_part = PARTS.iter().any(|names| has_word(part, names));
        Cow::from(match own {
            _ if is_part && !is_bare(above) => format!("{above} {part}"),
            "" => part.to_owned(),
            _ => own.to_owned(),
        })
    });
    Some(Row { cells: cells.collect(), ..*below })
}

/// The row without the `#` that marks a header as a comment.
fn as_header<'a>(row: &Row<'a>, separator: u8) -> Row<'a> {
    let marked = separator == b' ' && matches!(row.cell(0), "#" | "%");
    Row { cells: row.cells[usize::from(marked)..].to_vec(), ..*row }
}

fn with_header(rows: &[Row], separator: u8, request: Request) -> Option<Outcome<Dialect>> {
    let recognise = |index: usize| {
        let header = as_header(rows.get(index)?, separator);
        let joined = rows.get(index + 1).and_then(|below| with_parts(&header, below));
        let below = &rows[index + 1 + usize::from(joined.is_some())..];
        let header = joined.unwrap_or(header);
        Some((columns::recognise(&header, below, request)?, header))
    };
    // A title may mention the columns too, but then the header follows before any data does.
    let first = (0..rows.len().min(TITLE_ROWS)).find(|&index| recognise(index).is_some())?;
    let wordy = (first + 1..rows.len()).take_while(|&index| !has_data(&rows[index]));
    let is_header = |&index: &usize| matches!(recognise(index), Some((Ok(positions), row)) if !is_units(&row, &positions));
    let index = wordy.filter(is_header).last().unwrap_or(first);
    let (positions, header) = recognise(index)?;
    let dialect = positions.map(|positions| {
        let next = rows.iter().find(|row| row.number > header.number);
        let units = next.filter(|row| is_units(row, &positions));
        let last = units.unwrap_or(&header);
        let has_units = |row: &&Row| !row.cell(0).starts_with(|c: char| c.is_ascii_digit());
        let units = units.filter(has_units).map(names).unwrap_or_default();
        let (names, rows_above, start) = (names(&header), last.number, last.end);
        Dialect { separator, names, units, positions, rows_above, start, doubtful_title: false }
    });
    Some(dialect.map_err(|cause| Fault::at("row", header.number, cause)))
}

fn names(header: &Row) -> Vec<String> {
    header.cells.iter().map(ToString::to_string).collect()
}

/// A table whose columns go by number: it has no header, or none that names a position.
fn without_header(rows: &[Row], separator: u8, request: Request) -> Option<Outcome<Dialect>> {
    let numbers = |row: &Row| {
        (0..row.cells.len()).filter(|&column| is_number(row.cell(column))).collect::<Vec<_>>()
    };
    let is_comment = |row: &Row| row.cell(0).starts_with(['#', '%']);
    let typical =
        rows.iter().take(TITLE_ROWS).find(|row| !is_comment(row) && numbers(row).len() >= 2)?;
    let width = typical.cells.len();
    let first = rows
        .iter()
        .position(|row| !is_comment(row) && row.cells.len() == width && has_data(row))?;
    let above = rows[..first].iter().rfind(|row| !is_comment(row));
    let header = above.filter(|row| row.cells.len() == width);
    let columns = match (&request.source.columns, header, &numbers(typical)[..]) {
        (Some([x, y]), ..) => numbered(x, width).zip(numbered(y, width)).map(<[_; 2]>::from),
        (None, None, &[x, y]) => Some([x, y]),
        (None, ..) => None,
    };
    let Some(columns) = columns else {
        return Some(Err(match header {
            Some(header) => Fault::at("row", header.number, columns::not_found(header, request)),
            None => Fault::at(
                "row",
                typical.number,
                format!(
                    "there is no header to tell which of {} are the position; choose two of the {width} \
                 columns by number with {COLUMNS} X,Y",
                    listed(&typical.cells)
                ),
            ),
        }));
    };
    // With no header, a leading column of text names the points.
    let has_id =
        request.role.takes_points() && !columns.contains(&0) && !is_number(typical.cell(0));
    let name = |column| {
        if column == 0 && has_id { "id".into() } else { format!("column {}", column + 1).into() }
    };
    let unnamed = Row { cells: (0..width).map(name).collect(), ..*typical };
    let pair = header.map_or(Pair::new(columns, false), |header| {
        columns::chosen_pair(columns, header, &rows[first..])
    });
    Some(Ok(Dialect {
        separator,
        names: names(header.unwrap_or(&unnamed)),
        units: Vec::new(),
        positions: Positions::Pair(pair),
        rows_above: rows[first].number - 1,
        start: rows[first].start,
        doubtful_title: header.is_none() && above.is_some(),
    }))
}
