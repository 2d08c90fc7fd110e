//! Excel workbooks. A sheet is written out as text, and read like any other table.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, Xlsx};
use rustc_hash::FxHashMap;

use super::choice::choose_layer;
use super::number_format::Label;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::input::Input;
use crate::read::request::Request;
use crate::read::{limits, table};

/// The rows of a sheet, by the format's own rules.
const SHEET_ROWS: u32 = 1 << 20;

/// The days from 1900 to the year 10000.
const LAST_DAY: f64 = 2_958_466.0;

/// Stands in a cell that no spreadsheet has yet worked out, so that it does not pass for empty.
const UNSAVED: &str = "formula with no value; open and save the workbook";

fn corrupt(error: impl std::fmt::Display) -> Fault {
    Fault::corrupt("workbook", error)
}

pub(super) fn read(bytes: &[u8], collector: &mut Collector) -> Outcome<()> {
    let request = collector.request;
    let (name, text) = sheet(
        bytes,
        request,
        |text| table::has_positions(text, request),
        |text| table::measured_columns(text, request).unwrap_or_default(),
    )?;
    // The byte-order mark keeps an encoding that is meant for other files away from this text.
    let input = Input::from_bytes(["\u{feff}", &text].concat().into_bytes())?;
    table::read(input, collector).map_err(|fault| fault.within(&format!("sheet {}", quoted(&name))))
}

/// The name and the text of the sheet that the user names, or of the only one that suits.
/// `measured` finds the columns of positions and of lengths, whose number formats count.
pub(super) fn sheet(
    bytes: &[u8],
    request: Request,
    suits: impl Fn(&str) -> bool,
    measured: impl Fn(&str) -> [Vec<usize>; 2],
) -> Outcome<(String, String)> {
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(corrupt)?;
    let sheets =
        workbook.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
    let names: Vec<_> = sheets.map(|sheet| sheet.name.clone()).collect();
    let (mut layers, mut texts, mut size) = (Vec::new(), Vec::new(), 0);
    for name in names {
        let text = sheet_text(
            &mut workbook,
            &name,
            |_, _| None,
            |length| limits::check_expansion(bytes.len() as u64, size + length as u64),
        )?;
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
    let (name, text) = (layers.swap_remove(index).0, texts.swap_remove(index));
    let [positions, lengths] = measured(&text);
    let mut cells = workbook.worksheet_cells_reader(&name).map_err(corrupt)?;
    let formats = cells.styles().iter().map(|style| style.number_format.as_ref());
    let labels: Vec<_> = formats.map(|format| Label::of(&format?.format_code)).collect();
    let (mut labelled, has_labels) = (FxHashMap::default(), labels.iter().any(Option::is_some));
    while has_labels && let Some((row, column, style)) = cells.next_style_id().map_err(corrupt)? {
        labelled.extend(labels[style].as_ref().map(|label| ((row, column), label)));
    }
    drop(cells);
    if labelled.is_empty() {
        return Ok((name, text));
    }
    let shown = |at: (u32, u32), value| {
        let (label, column) = (labelled.get(&at)?, at.1 as usize);
        let length = label.length(value).filter(|_| lengths.contains(&column));
        let angle = label.angle(value).filter(|_| positions.contains(&column));
        length.or(angle).map(|(value, words)| in_quotes(&format!("{} {words}", number_text(value))))
    };
    let check_size = |length| limits::check_expansion(bytes.len() as u64, length as u64);
    let text = sheet_text(&mut workbook, &name, shown, check_size)?;
    Ok((name, text))
}

/// Goes cell by cell, since one stray cell far out would make a full grid of billions.
fn sheet_text(
    workbook: &mut Xlsx<Cursor<&[u8]>>,
    name: &str,
    shown: impl Fn((u32, u32), f64) -> Option<String>,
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
        let value = cell.and_then(|cell| {
            let labelled = match cell.value {
                DataRef::Int(number) => shown(cell.pos, number as f64),
                DataRef::Float(number) => shown(cell.pos, number),
                _ => None,
            };
            labelled.or_else(|| cell_text(&cell.value))
        });
        let value = value.or(unsaved);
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

fn in_quotes(text: &str) -> String {
    format!("\"{}\"", text.replace('"', "\"\""))
}

/// A fourth decimal keeps `1.234` from being taken for thousands beside decimal commas.
fn number_text(number: f64) -> String {
    let text = number.to_string();
    let is_doubtful = text.split_once('.').is_some_and(|(_, decimals)| decimals.len() == 3);
    if is_doubtful { text + "0" } else { text }
}

fn cell_text(value: &DataRef) -> Option<String> {
    Some(match value {
        DataRef::Empty => return None,
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) => number_text(*number),
        DataRef::Bool(value) => value.to_string(),
        DataRef::SharedString(text) => in_quotes(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            in_quotes(text)
        }
        DataRef::DateTime(date)
            if date.is_datetime() && (1.0..LAST_DAY).contains(&date.as_f64()) =>
        {
            let (year, month, day, hour, minute, second, milli) = date.to_ymd_hms_milli();
            format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}.{milli:03}")
        }
        // A number that a spreadsheet has turned into a time must not pass for a coordinate.
        DataRef::DateTime(date) => format!("date {}", date.as_f64()),
        DataRef::Error(error) => error.to_string(),
    })
}
