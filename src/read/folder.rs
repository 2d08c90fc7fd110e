//! A folder of files as one input.

use std::path::{Path, PathBuf};

use super::fault::{Fault, Outcome, listed};
use super::file::read_file;
use super::formats::{foreign, members};
use super::layer::Layer;
use super::limits;
use super::number::Mark;
use super::request::Request;
use super::role::Role;
use super::{filter, names};
use crate::error::ReasonKind;
use crate::settings::WHERE;
use crate::text::inert;

/// What Hive and Spark call the folder of the rows that lack a key.
const NULL_PARTITION: &str = "__HIVE_DEFAULT_PARTITION__";

pub(super) fn read(request: Request) -> Outcome<Layer> {
    let folder = &request.source.path;
    let mut paths = Vec::new();
    gather(folder, 0, &mut paths)?;
    let inside = |path: &PathBuf| path.strip_prefix(folder).unwrap_or(path).display().to_string();
    let names: Vec<_> = paths.iter().map(inside).collect();
    let named = request.layer.and_then(|wanted| members::named(&names, wanted));
    let request = Request { layer: request.layer.filter(|_| named.is_none()), ..request };
    let mut chosen = named.map_or_else(|| members::in_folder(&names), |index| vec![index]);
    if named.is_none() && !members::has_data(&names) {
        foreign::refuse_members(&names, &format!("{}/", folder.display()), request)?;
    }
    if chosen.is_empty() {
        return Err(format!(
            "the folder holds no file that can be read; it has: {}",
            listed(&names)
        )
        .into());
    }
    let (mut whole, mut first_fault) = (Layer::default(), None);
    let mut unread: Vec<_> = (0..names.len())
        .filter(|it| {
            named.is_none() && chosen.binary_search(it).is_err() && !members::is_aside(&names[*it])
        })
        .collect();
    let mut is_filtered = false;
    for index in chosen.drain(..) {
        let partition = &partition(&names[index]);
        if !may_pass(partition, request) {
            is_filtered = true;
            continue;
        }
        match read_file(&paths[index], Request { partition, ..request })
            .map_err(|fault| fault.within(&names[index]))
        {
            Ok(layer) => add(&mut whole, layer, &names[index], request.role)?,
            Err(fault) if fault.is_barren => {
                unread.push(index);
                first_fault.get_or_insert(fault);
            }
            Err(fault) => return Err(fault),
        }
    }
    if let Some(fault) = first_fault.filter(|_| whole.files.is_empty()) {
        return Err(fault);
    }
    if is_filtered && whole.files.is_empty() {
        return Err(
            format!("none of its folders matches {WHERE}; it has: {}", listed(&names)).into()
        );
    }
    if !unread.is_empty() {
        let text =
            format!("nothing was taken from {}", listed(unread.iter().map(|&it| &names[it])));
        whole.warnings.push(ReasonKind::LeftOut.because(inert(&text)));
    }
    whole.points.pad();
    whole.of_lines.pad();
    whole.of_polygons.pad();
    Ok(whole)
}

/// The keys and values in a path such as `year=2024/port=Den%20Helder/part-0.parquet`.
fn partition(name: &str) -> Vec<(String, String)> {
    let folders = name.rsplit(['/', '\\']).skip(1).filter_map(|folder| folder.split_once('='));
    let value = |text| if text == NULL_PARTITION { String::new() } else { percent_decoded(text) };
    folders.map(|(key, text)| (percent_decoded(key), value(text))).collect()
}

/// Text from a path, in which `%20` stands for a space.
pub(crate) fn percent_decoded(text: &str) -> String {
    let mut parts = text.split('%');
    let mut bytes = parts.next().unwrap_or_default().as_bytes().to_vec();
    for part in parts {
        let digits = part.get(..2).filter(|it| it.bytes().all(|byte| byte.is_ascii_hexdigit()));
        let byte = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(byte.unwrap_or(b'%'));
        bytes.extend(&part.as_bytes()[if byte.is_some() { 2 } else { 0 }..]);
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// Whether the files of a partition need to be opened.
fn may_pass(partition: &[(String, String)], request: Request) -> bool {
    partition.iter().all(|(key, value)| {
        let filters = request.source.filters.iter();
        let own = filters.filter(|it| names::find(&[key], &it.attribute).is_some());
        filter::passes(value, own, Mark::Point) != Some(false)
    })
}

/// In the order of their names. Spark and others hide their own files behind `.` and `_`.
fn gather(folder: &Path, depth: usize, paths: &mut Vec<PathBuf>) -> Outcome<()> {
    let mut entries = folder.read_dir()?.collect::<Result<Vec<_>, _>>()?;
    entries.retain(|entry| !entry.file_name().to_string_lossy().starts_with(['.', '_']));
    entries.sort_by_key(|entry| entry.file_name());
    limits::check_depth(depth)?;
    for entry in entries {
        // A link to a folder is not followed, since it may lead back here.
        match entry.file_type()?.is_dir() {
            true => gather(&entry.path(), depth + 1, paths)?,
            false => paths.push(entry.path()),
        }
    }
    Ok(())
}

fn add(whole: &mut Layer, mut layer: Layer, name: &str, role: Role) -> Result<(), Fault> {
    if whole.files.is_empty() {
        whole.points.row_word = layer.points.row_word;
        (whole.crs, whole.grid, whole.misreadings) = (layer.crs, layer.grid, layer.misreadings);
    } else if !whole.crs.contains(&layer.crs) {
        whole.crs = format!("{}; {}", whole.crs, layer.crs);
    }
    // Row numbers would not tell the sites of two files apart.
    if !role.repeats_ids() {
        let (ids, rows) = (std::mem::take(&mut layer.points.ids), &layer.points.rows);
        for (index, row) in rows.iter().enumerate() {
            layer.points.ids.push(ids.get(index).unwrap_or(&format!("{name}/{row}")));
        }
    }
    whole.files.push((name.to_owned(), whole.points.coords.len()));
    whole.took_given_crs |= layer.took_given_crs;
    whole.columns.merge(layer.columns);
    whole.points.append(layer.points, 0);
    whole.of_lines.append(layer.of_lines, 0);
    whole.of_polygons.append(layer.of_polygons, 0);
    whole.lines.append(&mut layer.lines);
    whole.polygons.append(&mut layer.polygons);
    whole.skipped += layer.skipped;
    whole.outside += layer.outside;
    layer.warnings.retain(|warning| !whole.warnings.contains(warning));
    whole.warnings.append(&mut layer.warnings);
    Ok(limits::check_positions(whole.points.coords.len())?)
}
