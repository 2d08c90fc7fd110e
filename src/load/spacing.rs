//! Sites that no file gives: how far apart they stand by default, and those set back inland.

use rayon::prelude::*;
use rstar::RTree;

use crate::{
    error::{Error, Notes, ReasonKind, Result},
    geometry::{Coord, Frame, Point},
    scene::{
        Site,
        cost::CostLaw,
        detection::Detection,
        river::{
            Area, River,
            edges::{self, Edge, Edges, coord, flat, flat_line, left, point, unit},
        },
    },
    settings::{Model, RIVER, SETBACK, SITE_SPACING, SITES, Setting},
    text::{length, number, significant},
};

/// By default sites stand so many to a width of the river, and to the longest range. Closer
/// ones give a slightly cheaper plan, and take longer.
const PER_WIDTH: f64 = 2.0;
const PER_RANGE: f64 = 4.0;
/// By default there are about so many at most, and so many where the width is unknown.
const MOST_SITES: f64 = 10_000.0;
const USUAL_SITES: f64 = 1000.0;
/// For a strip of no width.
const USUAL_SPACING: f64 = 100.0;
/// An edge of the banks lies in an inlet if none of so many nearest sites sees it.
const NEIGHBOURS: usize = 48;
/// This share of a length is taken for rounding.
const SHY: f64 = 1e-6;

/// Chooses the spacing for a river, or else for the strip.
pub(super) fn choose(model: &mut Model, law: &CostLaw, river: Option<&River>, notes: &mut Notes) {
    let banks: f64 =
        river.iter().flat_map(|river| &river.banks).map(|bank| edges::length(bank)).sum();
    let width = model.strip.or(river.and_then(|river| river.water.as_ref()).map(Area::mean_width));
    let longest = law.longest_range(model.range_limit()).unwrap_or(f64::INFINITY);
    let longest = longest.min(longest_reach(model).max(PER_RANGE * banks / MOST_SITES));
    let close = width.map_or(banks / USUAL_SITES, |width| width / PER_WIDTH);
    let spacing = close.max(banks / MOST_SITES).min(longest / PER_RANGE);
    let spacing = if spacing > 0.0 { significant(spacing, 1) } else { USUAL_SPACING };
    (model.site_spacing, model.inlet_sites) = (Some(spacing), river.is_some());
    let inlets = if model.inlet_sites { " and put in inlets" } else { "" };
    notes.add(
        ReasonKind::Assumed,
        format!(
            "sight needs sites, so they are spaced every {} along the banks{inlets}, and the bound is \
             for those sites; {SITE_SPACING} or {SITES} gives others",
            length(spacing, model.planar)
        ),
    );
}

/// How far the best type serves in the hardest requirement, unless that is next to nowhere.
fn longest_reach(model: &Model) -> f64 {
    let of_part = |part: &Model| {
        let detection = Detection::new(part);
        (0..part.catalogue.len()).map(|it| detection.reach(it)).fold(USUAL_SPACING, f64::max)
    };
    model
        .parts()
        .iter()
        .filter(|part| part.asks_detection())
        .map(of_part)
        .fold(f64::INFINITY, f64::min)
}

/// Adds a site on each edge of the banks that no site near it sees whole across the water.
pub(super) fn fill_inlets(frame: &Frame, river: &River, sites: &mut Vec<Site>) {
    let Some(water) = &river.water else { return };
    let banks = Edges::new(river.banks.iter().map(|bank| flat_line(frame, bank)));
    let mut places =
        RTree::bulk_load(sites.iter().map(|site| frame.flatten(site.mast.position)).collect());
    let sees = |site: Point, end: Point| {
        let [from, middle, to] = [SHY, 0.5, 1.0 - SHY].map(|share| end.toward(site, share));
        water.contains(coord(middle)) && banks.crossings(from, to).next().is_none()
    };
    let is_seen = |places: &RTree<Coord>, edge: &Edge| {
        let near = places.nearest_neighbor_iter(coord(edge.start.toward(edge.end, 0.5)));
        near.take(NEIGHBOURS).map(|&place| point(place)).any(|site| {
            edge.distance(site) <= SHY * edge.start.distance(edge.end)
                || sees(site, edge.start) && sees(site, edge.end)
        })
    };
    let edges = banks.iter().filter(|edge| edge.start != edge.end).collect::<Vec<_>>();
    let mut hidden: Vec<_> = edges.into_par_iter().filter(|edge| !is_seen(&places, edge)).collect();
    hidden.sort_unstable_by_key(|edge| (edge.line, edge.index));
    for edge in hidden {
        if !is_seen(&places, edge) {
            let (id, middle) =
                (format!("S{}", sites.len() + 1), coord(edge.start.toward(edge.end, 0.5)));
            places.insert(middle);
            sites.push(Site::at(frame, id, frame.lower(frame.raise(middle))));
        }
    }
}

/// The water, for an option that puts sites on land.
pub(super) fn water_for(option: Setting, frame: &Frame, river: &River) -> Result<Area> {
    river.unbroken(frame).ok_or_else(|| {
        Error::refusal(ReasonKind::Missing.because(format!(
            "{option} needs to know which side is land: give {RIVER} as polygons, or as lines that enclose the water"
        )))
    })
}

/// Each site on a bank, followed by those that stand behind it on land.
pub(super) fn set_back(
    frame: &Frame,
    river: &River,
    sites: Vec<Site>,
    setbacks: &[f64],
) -> Result<Vec<Site>> {
    if setbacks.is_empty() {
        return Ok(sites);
    }
    let water = water_for(SETBACK, frame, river)?;
    let banks = Edges::new(river.banks.iter().map(|bank| flat_line(frame, bank)));
    let behind = |site: &Site, setback: f64| {
        let (here, step) = (flat(frame, site.mast.position), setback / 1000.0);
        let edges = banks.near(here, here, step).filter(|edge| edge.start != edge.end);
        let edge = edges.min_by(|a, b| a.distance(here).total_cmp(&b.distance(here)))?;
        let across = left(unit(edge.end - edge.start));
        // At a corner, a step straight from the edge's end would run along the next.
        let middle = edge.start.toward(edge.end, 0.5);
        let inland = [across, across * -1.0]
            .into_iter()
            .find(|&way| !water.contains(coord(middle + way * step)))?;
        let scale = frame.raise(coord(here + inland)).distance(site.mast.position);
        let there = here + inland * (setback / scale);
        let is_clear =
            banks.near(there, there, setback).all(|edge| edge.distance(there) >= setback / 2.0);
        let id = format!("{}+{}", site.id, number(setback));
        (is_clear && !water.contains(coord(there)))
            .then(|| Site::at(frame, id, frame.lower(frame.raise(coord(there)))))
    };
    let with_inland = |site: Site| {
        let inland: Vec<_> =
            setbacks.iter().filter_map(|&setback| behind(&site, setback)).collect();
        [site].into_iter().chain(inland)
    };
    Ok(sites.into_iter().flat_map(with_inland).collect())
}
