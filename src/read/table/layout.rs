//! Works out a table's separator, header and decimal mark from its first rows.

use super::columns::{self, Pair, Positions};
use super::split::{self, Row, SEPARATORS};
use crate::read::Request;
use crate::read::fault::{Fault, Outcome, listed};
use crate::read::formats::wkt;
use crate::read::names::numbered;
use crate::read::number::{self, Mark};
use crate::settings::COLUMNS;

const SAMPLE_ROWS: usize = 300;
const TITLE_ROWS: usize = 100;

pub(super) struct Layout {
    pub separator: u8,
    pub names: Vec<String>,
    pub positions: Positions,
    /// The rows above the data.
    pub rows_above: u32,
    /// The offset of the data.
    pub start: usize,
    /// With no header, what was taken for a title may have been data.
    pub doubtful_title: bool,
}

impl Layout {
    pub fn detect(text: &str, request: Request) -> Outcome<Self> {
        let samples =
            SEPARATORS.map(|separator| (separator, split::sample(text, separator, SAMPLE_ROWS)));
        let mut unfit = Vec::new();
        for (separator, rows) in &samples {
            match with_header(rows, *separator, request) {
                Some(Ok(layout)) if layout.fits(text) => return Ok(layout),
                other => unfit.extend(other),
            }
        }
        // The header with the most columns gives the truest error.
        let width =
            |layout: &Outcome<Self>| layout.as_ref().map_or(usize::MAX, |it| it.names.len());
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

    /// The decimal mark of the position columns and some others.
    pub fn mark(&self, text: &str, others: impl Iterator<Item = usize>) -> Mark {
        let pairs = match &self.positions {
            Positions::Pair(pair) => std::slice::from_ref(pair),
            Positions::Banks(pairs) => pairs,
            Positions::Wkt(_) => &[],
        };
        let columns: Vec<_> = pairs
            .iter()
            .flat_map(|pair| &pair.axes)
            .map(|axis| axis.column)
            .chain(others)
            .collect();
        let rows = split::sample(&text[self.start..], self.separator, SAMPLE_ROWS);
        mark_of(&rows, &columns, self.separator)
    }
}

pub(in crate::read) fn mark_of(rows: &[Row], columns: &[usize], separator: u8) -> Mark {
    let cells = || rows.iter().flat_map(|row| columns.iter().map(|&column| row.cell(column)));
    let shown = |mark| cells().any(|cell| Mark::shown_by(cell) == Some(mark));
    match (shown(Mark::Point), shown(Mark::Comma)) {
        (true, false) => Mark::Point,
        (false, true) => Mark::Comma,
        // Spreadsheets turn to semicolons where the comma is the decimal mark.
        (false, false) if separator == b';' && cells().any(|cell| cell.contains(',')) => {
            Mark::Comma
        }
        _ => Mark::Unknown,
    }
}

fn unsplittable(text: &str) -> Fault {
    match split::Rows::new(text.trim_start(), b',').read(&mut Vec::new()) {
        Err(cause) => Fault::at("row", 1, cause),
        Ok(_) => "it is empty".into(),
    }
}

fn is_number(cell: &str) -> bool {
    (0..2).any(|axis| number::coordinate(cell, axis, Mark::Point, false).is_ok())
}

fn has_data(row: &Row) -> bool {
    row.cells.iter().any(|cell| is_number(cell) || wkt::starts_geometry(cell))
}

/// A row of units, as data servers put below the header.
fn is_units(row: &Row, positions: &Positions) -> bool {
    let is_unit = |cell: &str| {
        let unit = cell.trim_matches(['(', ')', '[', ']']).to_lowercase();
        unit.starts_with("deg") || unit.starts_with('°') || number::metres_in(&unit).is_some()
    };
    matches!(positions, Positions::Pair(pair) if pair.axes.iter().all(|axis| is_unit(row.cell(axis.column))))
}

/// The row without the `#` that marks a header as a comment.
fn as_header<'a>(row: &Row<'a>, separator: u8) -> Row<'a> {
    let marked = separator == b' ' && matches!(row.cell(0), "#" | "%");
    Row { cells: row.cells[usize::from(marked)..].to_vec(), ..*row }
}

fn with_header(rows: &[Row], separator: u8, request: Request) -> Option<Outcome<Layout>> {
    let recognise = |index: usize| {
        let header = as_header(rows.get(index)?, separator);
        Some((columns::recognise(&header, &rows[index + 1..], request)?, header))
    };
    // A title may mention the columns too, but then the header follows before any data does.
    let first = (0..rows.len().min(TITLE_ROWS)).find(|&index| recognise(index).is_some())?;
    let wordy = (first + 1..rows.len()).take_while(|&index| !has_data(&rows[index]));
    let is_header = |&index: &usize| matches!(recognise(index), Some((Ok(positions), row)) if !is_units(&row, &positions));
    let index = wordy.filter(is_header).last().unwrap_or(first);
    let (positions, header) = recognise(index)?;
    let layout = positions.map(|positions| {
        let last = rows.get(index + 1).filter(|row| is_units(row, &positions)).unwrap_or(&header);
        let (names, rows_above, start) = (names(&header), last.number, last.end);
        Layout { separator, names, positions, rows_above, start, doubtful_title: false }
    });
    Some(layout.map_err(|cause| Fault::at("row", header.number, cause)))
}

fn names(header: &Row) -> Vec<String> {
    header.cells.iter().map(ToString::to_string).collect()
}

/// A table whose columns go by number: it has no header, or none that names a position.
fn without_header(rows: &[Row], separator: u8, request: Request) -> Option<Outcome<Layout>> {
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
    Some(Ok(Layout {
        separator,
        names: names(header.unwrap_or(&unnamed)),
        positions: Positions::Pair(pair),
        rows_above: rows[first].number - 1,
        start: rows[first].start,
        doubtful_title: header.is_none() && above.is_some(),
    }))
}
