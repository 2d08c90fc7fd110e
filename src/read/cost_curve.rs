//! The table `range,cost`.

use super::bare_table::{self, check_splits};
use super::fault::{Fault, Outcome, quoted};
use super::names;
use super::number::Mark;
use super::quantity::QUANTITIES;
use super::request::Request;
use super::role::Role;
use super::table;
use super::table::split::{self, Row};
use crate::settings::Source;
use crate::settings::{COLUMN, COLUMNS, ID_COLUMN, WEIGHT_COLUMN, WHERE};

/// The index and the unit of the range and of the cost, which come first in [`QUANTITIES`].
type Columns = [(usize, f64); 2];

pub(super) fn read(source: &Source) -> Outcome<Vec<[f64; 2]>> {
    let request = Request::new(source, Role::Radars, Default::default());
    if request.choices().next().is_some() || !source.filters.is_empty() {
        return Err(format!(
            "{ID_COLUMN}, {COLUMN}, {WEIGHT_COLUMN} and {WHERE} do not apply to a cost curve"
        )
        .into());
    }
    let text = bare_table::read(source, |_| true)?.text;
    let tables =
        split::SEPARATORS.map(|separator| (separator, split::sample(&text, separator, usize::MAX)));
    let headed = tables.iter().find_map(|(separator, rows)| {
        let (index, columns) =
            rows.iter().enumerate().find_map(|(index, row)| Some((index, named(row, source)?)))?;
        Some((*separator, &rows[index + 1..], columns, rows[index].cells.len()))
    });
    let bare = || {
        source.columns.is_none().then_some(())?;
        let is_pair = |row: &Row| {
            row.cells.len() == 2 && QUANTITIES[0].parse(row.cell(0), Mark::Point, 1.0).is_ok()
        };
        let (separator, rows) =
            tables.iter().find(|(_, rows)| rows.first().is_some_and(is_pair))?;
        Some((*separator, &rows[..], [(0, 1.0), (1, 1.0)], 2))
    };
    let (separator, rows, columns, width) = headed.or_else(bare).ok_or(format!(
        "a cost curve needs columns named range and cost, or {COLUMNS} with their names"
    ))?;
    check_splits(&text, separator)?;
    let mark = table::mark_of(rows, &columns.map(|(index, _)| index), separator);
    let marks = columns.map(|(index, _)| mark.in_column(rows.iter().map(|row| row.cell(index))));
    let mut curve: Vec<[f64; 2]> = Vec::new();
    for row in rows.iter().filter(|row| !row.cell(0).starts_with('#')) {
        let point = parse(row, columns, width, marks).and_then(|point| rising(curve.last(), point));
        curve.push(point.map_err(|cause| Fault::at("row", row.number, cause))?);
    }
    if curve.is_empty() { Err("it has a header and no rows below it".into()) } else { Ok(curve) }
}

fn named(header: &Row, source: &Source) -> Option<Columns> {
    let column = |which: usize| {
        let scale = |index: usize| QUANTITIES[which].scale_in(header.cell(index));
        match &source.columns {
            Some(chosen) => names::find(&header.cells, &chosen[which]).and_then(|index| {
                Some((index, QUANTITIES[which].scale_in_chosen(header.cell(index)).ok()?))
            }),
            None => (0..header.cells.len()).find_map(|index| Some((index, scale(index)?))),
        }
    };
    Some([column(0)?, column(1)?])
}

fn parse(row: &Row, columns: Columns, width: usize, marks: [Mark; 2]) -> Result<[f64; 2], String> {
    if row.cells.iter().skip(width).any(|cell| !cell.is_empty()) {
        return Err(format!(
            "it has {} cells where the table has {width} columns",
            row.cells.len()
        ));
    }
    let value = |which: usize| {
        let (quantity, (index, scale)) = (&QUANTITIES[which], columns[which]);
        let cell = row.cell(index);
        quantity
            .parse(cell, marks[which], scale)
            .map_err(|why| format!("{} {} {why}", quantity.name, quoted(cell)))
    };
    Ok([value(0)?, value(1)?])
}

fn rising(before: Option<&[f64; 2]>, [range, cost]: [f64; 2]) -> Result<[f64; 2], String> {
    match before {
        Some([last, _]) if range <= *last => {
            Err(format!("range {range} follows {last}; ranges must rise from row to row"))
        }
        Some([_, last]) if cost < *last => {
            Err(format!("cost {cost} follows {last}; a longer range may not cost less"))
        }
        _ => Ok([range, cost]),
    }
}
