//! OpenStreetMap PBF. A whole country would not fit in memory, so it is gone through three times:
//! for the elements that the role may want, for their ways, and for the nodes of those.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use osmpbf::{Blob, BlobDecode, BlobReader, Element as Stored, RelMemberType};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::element::{Element, Kind, Position};
use super::select;
use crate::read::attributes::FEATURE_ID;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::formats::guard::guarded;
use crate::read::limits;
use crate::read::names::is_among;
use crate::read::role::Role;

const FORMAT: &str = "OpenStreetMap PBF file";

/// Blocks that are unpacked side by side.
const BATCH: usize = 64;

fn corrupt(error: osmpbf::Error) -> Fault {
    Fault::corrupt(FORMAT, error)
}

pub(in crate::read) fn read(file: &[u8], collector: &mut Collector) -> Outcome<()> {
    let (source, role) = (collector.request.source, collector.request.role);
    let filter = source.filters.iter().map(|(key, _)| key).find(|key| *key != FEATURE_ID);
    let has_streets = AtomicBool::new(false);
    let is_telling = |key: &str| match role {
        _ if !source.filters.is_empty() => filter.is_none_or(|it| it.eq_ignore_ascii_case(key)),
        Role::River | Role::Cover => is_among(key, "natural waterway landuse"),
        Role::Obstacles => key == "building",
        _ => false,
    };
    let mut elements = gather(file, |stored| {
        if let Stored::Way(way) = stored
            && way.tags().any(|(key, _)| key == "highway")
        {
            has_streets.store(true, Relaxed);
        }
        let element = tags(stored).any(|(key, _)| is_telling(key)).then(|| element(stored))?;
        let is_dry =
            source.filters.is_empty() && role != Role::Obstacles && !select::is_water(&element);
        (select::passes(&element, source) && !is_dry).then_some(element)
    })?;
    // A file with no streets has been filtered already, and is read whole.
    let has_streets = has_streets.into_inner();
    if !has_streets && source.filters.is_empty() {
        elements = gather(file, |stored| tags(stored).next().map(|_| element(stored)))?;
    }
    for kind in [Kind::Way, Kind::Node] {
        let members = elements.iter().flat_map(|it| &it.members).filter(|it| it.kind == Kind::Way);
        let mut wanted: FxHashSet<_> = match kind {
            Kind::Way => members.map(|member| member.id).collect(),
            _ => elements.iter().flat_map(|way| &way.nodes).copied().collect(),
        };
        elements.iter().filter(|it| it.kind == kind).for_each(|it| _ = wanted.remove(&it.id));
        limits::check_positions(wanted.len())?;
        if !wanted.is_empty() {
            elements.append(&mut gather(file, |stored| {
                let (found, id) = identity(stored);
                let is_wanted = found == kind && wanted.contains(&id);
                is_wanted.then(|| Element { tags: Default::default(), ..element(stored) })
            })?);
        }
    }
    select::read(&elements, has_streets, collector)
}

fn gather(file: &[u8], pick: impl Fn(&Stored) -> Option<Element> + Sync) -> Outcome<Vec<Element>> {
    let seen = AtomicU64::new(0);
    let unpack = |blob: &Blob| {
        let mut picked = Vec::new();
        match blob.decode().map_err(corrupt)? {
            BlobDecode::OsmHeader(header) => check_features(header.required_features())?,
            BlobDecode::OsmData(block) => {
                let mut count = 0;
                picked.extend(block.elements().inspect(|_| count += 1).filter_map(|it| pick(&it)));
                // A real element takes several bytes.
                limits::check_expansion(
                    file.len() as u64,
                    16 * (seen.fetch_add(count, Relaxed) + count),
                )?;
            }
            BlobDecode::Unknown(_) => {}
        }
        Ok(picked)
    };
    let (mut blobs, mut elements) = (BlobReader::new(file), Vec::new());
    loop {
        let batch = blobs.by_ref().take(BATCH).collect::<Result<Vec<_>, _>>().map_err(corrupt)?;
        if batch.is_empty() {
            return Ok(elements);
        }
        let picked = batch.par_iter().map(|blob| guarded(FORMAT, || unpack(blob)));
        elements.extend(picked.collect::<Outcome<Vec<_>>>()?.into_iter().flatten());
        limits::check_positions(elements.len())?;
    }
}

fn check_features(required: &[String]) -> Result<(), String> {
    match required.iter().find(|it| !is_among(it, "OsmSchema-V0.6 DenseNodes LocationsOnWays")) {
        None => Ok(()),
        Some(feature) if feature == "HistoricalInformation" => Err(
            "it is a history file; take the latest versions with: osmium time-filter FILE -o now.osm.pbf"
                .to_owned(),
        ),
        Some(feature) => Err(format!("it needs the feature {}, which is unknown", quoted(feature))),
    }
}

fn identity(stored: &Stored) -> (Kind, i64) {
    match stored {
        Stored::Node(node) => (Kind::Node, node.id()),
        Stored::DenseNode(node) => (Kind::Node, node.id()),
        Stored::Way(way) => (Kind::Way, way.id()),
        Stored::Relation(relation) => (Kind::Relation, relation.id()),
    }
}

fn tags<'a>(stored: &Stored<'a>) -> impl Iterator<Item = (&'a str, &'a str)> {
    let (plain, dense) = match stored {
        Stored::Node(node) => (Some(node.tags()), None),
        Stored::DenseNode(node) => (None, Some(node.tags())),
        Stored::Way(way) => (Some(way.tags()), None),
        Stored::Relation(relation) => (Some(relation.tags()), None),
    };
    plain.into_iter().flatten().chain(dense.into_iter().flatten())
}

fn element(stored: &Stored) -> Element {
    let ((kind, id), tags) = (identity(stored), tags(stored));
    let tags = tags.map(|(key, value)| (key.to_owned(), value.to_owned())).collect();
    let mut element = Element { kind, id, tags, ..Element::default() };
    // Dividing gives the very numbers that the same map has as XML.
    let place = |lon: i64, lat: i64| Position { lon: lon as f64 / 1e9, lat: lat as f64 / 1e9 };
    match stored {
        Stored::Node(node) => element.center = Some(place(node.nano_lon(), node.nano_lat())),
        Stored::DenseNode(node) => element.center = Some(place(node.nano_lon(), node.nano_lat())),
        Stored::Way(way) => {
            element.nodes = way.refs().collect();
            let places = way.node_locations().map(|at| Some(place(at.nano_lon(), at.nano_lat())));
            element.geometry = places.collect();
        }
        Stored::Relation(relation) => {
            let ways = relation.members().filter(|it| it.member_type == RelMemberType::Way);
            element.members.extend(ways.map(|member| {
                let role = member.role().unwrap_or_default().to_owned();
                Element { kind: Kind::Way, id: member.member_id, role, ..Element::default() }
            }));
        }
    }
    element
}
