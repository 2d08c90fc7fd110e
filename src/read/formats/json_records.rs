//! JSON that is a table: objects with a longitude and a latitude, as AIS services give them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde_json::value::RawValue;

use super::json;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::limits;
use crate::read::table::Records;

/// The records whose values help to tell the columns.
const SAMPLE: usize = 300;

type Members<'a> = BTreeMap<String, &'a RawValue>;

/// The records: the values themselves, or those of the longest list of objects in the only one.
fn records(values: Vec<&RawValue>) -> Result<Vec<&RawValue>, String> {
    let is_list = |raw: &RawValue| {
        raw.get().strip_prefix('[').is_some_and(|it| it.trim_start().starts_with('{'))
    };
    let [only] = values[..] else { return Ok(values) };
    if only.get().starts_with('[') {
        return json::parse(only);
    }
    let members: Members = json::parse(only)?;
    if let Some(error) = members.get("error").filter(|_| members.len() == 1) {
        return Err(format!(
            "it is a server's error, not GeoJSON or other data: {}",
            quoted(error.get())
        ));
    }
    let list = members.into_values().filter(|raw| is_list(raw)).max_by_key(|raw| raw.get().len());
    list.map_or(Ok(values), json::parse)
}

/// Calls `visit` with each member's name and text. One in an inner object is `position.lon`.
fn flatten(
    raw: &RawValue,
    above: &str,
    visit: &mut impl FnMut(String, String),
) -> Result<(), String> {
    for (name, value) in json::parse::<Members>(raw)? {
        match value.get().starts_with('{') {
            true => flatten(value, &format!("{above}{name}."), visit)?,
            false => visit(format!("{above}{name}"), json::text_of(value)?.trim().to_owned()),
        }
    }
    Ok(())
}

/// The names of all the records' members, and the index of each.
fn columns(records: &[&RawValue]) -> Outcome<(Vec<String>, FxHashMap<String, usize>)> {
    let (mut names, mut index_of) = (Vec::new(), FxHashMap::default());
    for (raw, row) in records.iter().zip(1..) {
        let mut note = |name: String, _| {
            index_of.entry(name).or_insert_with_key(|name| {
                names.push(name.clone());
                names.len() - 1
            });
        };
        flatten(raw, "", &mut note).map_err(|cause| Fault::at("record", row, cause))?;
        limits::check_columns(names.len())?;
    }
    Ok((names, index_of))
}

fn cells(raw: &RawValue, index_of: &FxHashMap<String, usize>) -> Result<Vec<String>, String> {
    let mut cells = vec![String::new(); index_of.len()];
    flatten(raw, "", &mut |name, text| cells[index_of[&name]] = text).map(|()| cells)
}

/// A header and a row for each record, or for the properties of each feature.
pub(super) fn bare(text: &str) -> Outcome<Vec<Vec<String>>> {
    let values = serde_json::Deserializer::from_str(text).into_iter().collect::<Result<_, _>>();
    let mut records = records(values.map_err(|error| format!("the JSON is not valid: {error}"))?)?;
    for raw in &mut records {
        if let Ok(Some(own)) = json::parse::<Members>(raw).map(|mut it| it.remove("properties")) {
            *raw = own;
        }
    }
    let (names, index_of) = columns(&records)?;
    limits::check_expansion(text.len() as u64, (names.len() * records.len()) as u64)?;
    let rows = records.iter().map(|raw| cells(raw, &index_of));
    Ok([Ok(names)].into_iter().chain(rows).collect::<Result<_, _>>()?)
}

pub(super) fn read(values: Vec<&RawValue>, collector: &mut Collector) -> Outcome<()> {
    let records = records(values)?;
    if records.is_empty() {
        return Err(Fault::barren("it holds no positions"));
    }
    let (names, index_of) = columns(&records)?;
    let cells = |raw: &&RawValue| cells(raw, &index_of);
    let first = records.iter().take(SAMPLE).map(cells).collect::<Result<Vec<_>, _>>()?;
    let table = Records::new(names, &first, collector).map_err(|fault| {
        format!("it is JSON, but not GeoJSON or another map, and as a table {}", fault.cause)
    })?;
    collector.layer.points.row_word = "record";
    records.iter().zip(1..).try_for_each(|(raw, row)| {
        let taken =
            cells(raw).and_then(|cells| table.take(row, &|column| &cells[column], collector));
        taken.map_err(|cause| collector.fault_at(row, cause))
    })
}
