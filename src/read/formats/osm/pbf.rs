//! OpenStreetMap PBF. A whole country would not fit in memory, so it is gone through three times:
//! for the elements that the role may want, for their ways, and for the nodes of those.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::blocks::{self, Stored};
use super::element::{Element, Kind};
use super::select;
use crate::read::attributes::FEATURE_ID;
use crate::read::collect::Collector;
use crate::read::fault::Outcome;
use crate::read::limits;
use crate::read::names::is_among;
use crate::read::role::Role;
use crate::settings::Comparison;

/// Blocks that are unpacked side by side.
const BATCH: usize = 64;

pub(in crate::read) fn read(file: &[u8], collector: &mut Collector) -> Outcome<()> {
    let (source, role) = (collector.request.source, collector.request.role);
    // A tag that an element must have.
    let needed = source.filters.iter().filter(|it| it.comparison != Comparison::NotEqual);
    let filter = needed.map(|it| &it.attribute).find(|key| *key != FEATURE_ID);
    let has_streets = AtomicBool::new(false);
    let is_telling = |key: &str| match role {
        _ if !source.filters.is_empty() => filter.is_none_or(|it| it.eq_ignore_ascii_case(key)),
        Role::River | Role::Cover => is_among(key, "natural waterway landuse"),
        Role::Obstacles => key == "building",
        _ => false,
    };
    let mut elements = gather(file, |stored| {
        if stored.kind() == Kind::Way && stored.has_key(|key| key == "highway") {
            has_streets.store(true, Relaxed);
        }
        let element = stored.has_key(is_telling).then(|| stored.element())?;
        let is_dry =
            source.filters.is_empty() && role != Role::Obstacles && !select::is_water(&element);
        (select::passes(&element, source) && !is_dry).then_some(element)
    })?;
    // A file with no streets has been filtered already, and is read whole.
    let has_streets = has_streets.into_inner();
    if !has_streets && source.filters.is_empty() {
        elements = gather(file, |stored| stored.has_key(|_| true).then(|| stored.element()))?;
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
                (stored.kind() == kind && wanted.contains(&stored.id)).then(|| stored.untagged())
            })?);
        }
    }
    select::read(&elements, has_streets, collector)
}

fn gather(file: &[u8], pick: impl Fn(&Stored) -> Option<Element> + Sync) -> Outcome<Vec<Element>> {
    let seen = AtomicU64::new(0);
    let search = |packed: &&[u8]| -> Outcome<Vec<Element>> {
        let spend = |bytes: u64| {
            limits::check_expansion(file.len() as u64, seen.fetch_add(bytes, Relaxed) + bytes)
        };
        let unpacked = blocks::unpack(packed)?;
        spend(unpacked.len() as u64)?;
        let (mut picked, mut count) = (Vec::new(), 0_u64);
        blocks::walk(unpacked, |stored| {
            count += 1;
            picked.extend(pick(stored));
        })?;
        // A real element takes several bytes.
        spend(16 * count)?;
        Ok(picked)
    };
    let mut elements = Vec::new();
    for batch in blocks::split(file)?.chunks(BATCH) {
        let picked = batch.par_iter().map(&search).collect::<Outcome<Vec<_>>>()?;
        elements.extend(picked.into_iter().flatten());
        limits::check_positions(elements.len())?;
    }
    Ok(elements)
}
