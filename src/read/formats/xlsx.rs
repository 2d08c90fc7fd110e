//! Excel workbooks. A sheet is written out as text, and read like any other table.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};

use super::choose_layer;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::input::Input;
use crate::read::{Request, limits, table};

/// The rows of a sheet, by the format's own rules.
const SHEET_ROWS: u32 = 1 << 20;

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
    let mut cells = workbook.worksheet_cells_reader(name).map_err(corrupt)?;
    let (mut text, mut at) = (String::new(), None);
    while let Some(cell) = cells.next_cell().map_err(corrupt)? {
        let Some(value) = cell_text(cell.get_value()) else { continue };
        let (row, column) = cell.get_position();
        if Some((row, column)) <= at || row >= SHEET_ROWS || column as usize >= limits::COLUMNS {
            return Err(corrupt("a cell is out of place"));
        }
        let (last_row, last_column) = at.replace((row, column)).unwrap_or_default();
        text.extend((last_row..row).map(|_| '\n'));
        text.extend((if row == last_row { last_column } else { 0 }..column).map(|_| '\t'));
        text.push_str(&value);
        check_size(text.len())?;
    }
    Ok(text)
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
