//! Excel workbooks. A sheet is written out as text, and read like any other table.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};
use rustc_hash::FxHashMap;

use super::choice::choose_layer;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::input::Input;
use crate::read::request::Request;
use crate::read::{limits, table};

/// The rows of a sheet, by the format's own rules.
const SHEET_ROWS: u32 = 1 << 20;

/// Stands in a cell that no spreadsheet has yet worked out, so that it does not pass for empty.
const UNSAVED: &str = "formula with no value; open and save the workbook";

fn corrupt(error: impl std::fmt::Display) -> Fault {
    Fault::corrupt("workbook", error)
}

pub(super) fn read(bytes: &[u8], collector: &mut Collector) -> Outcome<()> {
    let request = collector.request;
    let (name, text) = sheet(bytes, request, |text| table::has_positions(text, request))?;
    // The byte-order mark keeps an encoding that is meant for other files away from this text.
    let input = Input::from_bytes(["\u{feff}", &text].concat().into_bytes())?;
    table::read(input, collector).map_err(|fault| fault.within(&format!("sheet {}", quoted(&name))))
}

/// The name and the text of the sheet that the user names, or of the only one that suits.
pub(super) fn sheet(
    bytes: &[u8],
    request: Request,
    suits: impl Fn(&str) -> bool,
) -> Outcome<(String, String)> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(corrupt)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
    let (mut layers, mut texts, mut size) = (Vec::new(), Vec::new(), 0);
    for name in names {
        let text = sheet_text(&mut workbook, &name, |length| {
            limits::check_expansion(bytes.len() as u64, size + length as u64)
        })?;
        size += text.len() as u64;
        if !text.is_empty() {
            layers.push((name, suits(&text)));
            texts.push(text);
        }
    }
    if layers.is_empty() {
        return Err("it is empty".into());
    }
    let index = choose_layer(&layers, request)?;
    Ok((layers.swap_remove(index).0, texts.swap_remove(index)))
}

/// Goes cell by cell, since one stray cell far out would make a full grid of billions.
fn sheet_text(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    check_size: impl Fn(usize) -> Result<(), String>,
) -> Outcome<String> {
    let merged = workbook.merge_cells_by_sheet_name(name).map_err(corrupt)?;
    let bottoms: FxHashMap<_, _> = merged.iter().map(|range| (range.start, range.end.0)).collect();
    let mut cells = workbook.worksheet_cells_reader(name).map_err(corrupt)?;
    let (mut text, mut at) = (String::new(), None);
    // For each column, the value of a cell that is merged downwards, and its last row.
    let mut carried = BTreeMap::<u32, (String, u32)>::new();
    let mut row = BTreeMap::new();
    loop {
        let cell = cells.next_cell_with_formula_metadata().map_err(corrupt)?;
        let unsaved =
            cell.as_ref().and_then(|cell| cell.formula.as_ref()).map(|_| UNSAVED.to_owned());
        let next = cell.as_ref().map(|cell| cell.pos);
        let value = cell.and_then(|cell| cell_text(&cell.value)).or(unsaved);
        if next.is_some() && value.is_none() {
            continue;
        }
        let is_astray = |(row, column)| row >= SHEET_ROWS || column as usize >= limits::COLUMNS;
        if next.is_some_and(|next| Some(next) <= at || is_astray(next)) {
            return Err(corrupt("a cell is out of place"));
        }
        let last_row = at.map_or(0, |(row, _)| row);
        if next.is_none_or(|(row, _)| row > last_row) {
            carried.retain(|_, (_, bottom)| *bottom >= last_row);
            row.extend(carried.iter().map(|(column, (value, _))| (*column, value.clone())));
            let mut last_column = 0;
            for (column, value) in std::mem::take(&mut row) {
                text.extend((std::mem::replace(&mut last_column, column)..column).map(|_| '\t'));
                text.push_str(&value);
                check_size(text.len())?;
            }
        }
        let Some((next, value)) = next.zip(value) else { return Ok(text) };
        text.extend((last_row..next.0).map(|_| '\n'));
        if let Some(&bottom) = bottoms.get(&next) {
            carried.insert(next.1, (value.clone(), bottom));
        }
        row.insert(next.1, value);
        at = Some(next);
    }
}

fn cell_text(value: &DataRef) -> Option<String> {
    let in_quotes = |text: &str| format!("\"{}\"", text.replace('"', "\"\""));
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => {
            // A fourth decimal keeps `1.234` from being taken for thousands beside decimal commas.
            let text = number.to_string();
            if text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3) {
                text + "0"
            } else {
                text
            }
        }
        DataRef::Bool(value) => value.to_string(),
        DataRef::SharedString(text) => in_quotes(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            in_quotes(text)
        }
        // A number that a spreadsheet has turned into a date must not pass for a coordinate.
        DataRef::DateTime(date) => format!("date {}", date.as_f64()),
        DataRef::Error(error) => error.to_string(),
    })
}
