//! Joins the lines and polygons to be watched, and sets apart those with a k or a weight of their own.

use std::collections::BTreeMap;

use super::{admit::Gate, layers::Layers, place::cell};
use crate::{
    error::{Error, ReasonKind, Result},
    geometry::{Frame, Shapes},
    read::Points,
    scene::{Fairway, Scene, fairway::Zone, river::Area},
    settings::{COVER, COVER_WATER, RIVER},
};

/// A k, and the bits of a weight.
type Class = (u32, u64);

pub(super) fn fairway(scene: &Scene, layers: &Layers, gate: &Gate) -> Result<Option<Fairway>> {
    if let Some(region) = &gate.region {
        layers.of(COVER).iter().try_for_each(|layer| region.check_layer(layer))?;
    }
    let Scene { frame, model, .. } = scene;
    let water = scene.river.as_ref().and_then(|river| river.water.as_ref());
    if model.cover_water && water.is_none() {
        return Err(Error::refusal(ReasonKind::Missing.because(format!(
            "{COVER_WATER} needs to know the water, and the lines of {RIVER} do not enclose it; \
             give the river as polygons, or the fairway as {COVER}"
        ))));
    }
    if !model.cover_water && !layers.has(COVER) {
        return Ok(None);
    }
    let water = water.filter(|_| model.cover_water);
    let usual = (model.k(), 1_f64.to_bits());
    let zones = |weighs| {
        let mut classes = classes(layers, usual, weighs);
        if water.is_some() {
            classes.entry(usual).or_default();
        }
        let is_plain = classes.keys().all(|&class| class == usual);
        let zone = |(class, shapes): (Class, Shapes)| Zone {
            k: class.0,
            weight: f64::from_bits(class.1),
            fairway: joined(frame, vec![shapes], water.filter(|_| class == usual)),
        };
        classes.into_iter().rev().filter(|_| !is_plain).map(zone).collect()
    };
    let whole = joined(frame, layers.shapes(COVER), water);
    Ok(Some(Fairway { by_k: zones(false), by_weight: zones(true), ..whole }))
}

/// The shapes by their k and, if it `weighs`, by their weight.
fn classes(layers: &Layers, usual: Class, weighs: bool) -> BTreeMap<Class, Shapes> {
    let class = |own: &Points, index| {
        let weight = cell(&own.weight, index).filter(|_| weighs).map(f64::to_bits);
        (cell(&own.k, index).map_or(usual.0, |k| k as u32), weight.unwrap_or(usual.1))
    };
    let mut classes = BTreeMap::<_, Shapes>::new();
    for layer in layers.of(COVER) {
        for (index, line) in layer.lines.iter().enumerate() {
            classes.entry(class(&layer.of_lines, index)).or_default().lines.push(line.clone());
        }
        for (index, rings) in layer.polygons.iter().enumerate() {
            let shapes = classes.entry(class(&layer.of_polygons, index)).or_default();
            shapes.polygons.push(rings.clone());
        }
    }
    classes
}

fn joined(frame: &Frame, mut shapes: Vec<Shapes>, water: Option<&Area>) -> Fairway {
    // Merging drops a polygon with no area, yet its points are to be watched.
    let polygons = shapes.iter().flat_map(|shapes| &shapes.polygons);
    let flat = polygons.filter(|&rings| Area::merge(frame, [rings]).polygons.is_empty());
    let lines = flat.filter_map(|rings| rings.first().cloned()).collect();
    shapes.push(Shapes { lines, polygons: Vec::new() });
    Fairway::new(frame, &shapes, water)
}
