//! Warns of points that lie oddly far from the river, with the likely cause.

use super::layers::{Layers, place_of};
use crate::{
    error::{Reason, ReasonKind},
    geometry::{Coord, Frame, Near, Point},
    read::Layer,
    scene::river::River,
    settings::{EXISTING, Model, SITES, TARGETS},
    text::{count, length},
};

/// In metres: a point nearer than this to the river is never odd.
const NEAR: f64 = 1_000.0;

/// In metres: a file whose every point is further off is odd, though no cause can be found.
const FAR: f64 = 5_000.0;

/// A point is astray if it is this many times further off than most of its file, and than `NEAR`.
const ASTRAY: f64 = 20.0;

/// Another way to read a file is the likely one if it brings the points this many times nearer.
const NEARER: f64 = 10.0;

/// The points of a file that are measured: more find a rarer stray, and take longer.
const SAMPLE: usize = 2_000;

/// Sites are measured against the river, and the rest against the river or else the sites.
pub(super) fn doubts(
    frame: &Frame,
    model: &Model,
    layers: &Layers,
    river: Option<&River>,
) -> Vec<Reason> {
    if frame.is_planar() || (river.is_none() && !layers.has(SITES)) {
        return Vec::new();
    }
    let sites = layers.of(SITES).iter().flat_map(|layer| &layer.points.coords);
    let (home, name) = match river {
        Some(river) => (Near::lines(&thinned(river)), "the river"),
        None => (Near::points(sites.map(|&at| frame.lift(at))), "the sites"),
    };
    let water = river.and_then(|river| river.water.as_ref());
    let is_afloat = |point: Point| water.is_some_and(|water| water.contains(frame.flatten(point)));
    let distance = |&at: &Coord| {
        let point = frame.lift(at);
        let to_bank = home.distance(point);
        // The far side of the globe lies over the water too, on the flat map.
        if to_bank > NEAR && point.z > -1e6 && is_afloat(point) { 0.0 } else { to_bank }
    };
    let judged = layers.each().filter(|&(option, _)| match option {
        _ if option == SITES => river.is_some(),
        _ if option == TARGETS => model.within.is_none(),
        _ => option == EXISTING,
    });
    let doubt = |(_, layer): (_, &Layer)| {
        let text = judge(layer, &distance, name, river.is_some())?;
        Some(ReasonKind::Doubtful.because(text).about(&layer.name))
    };
    judged.filter_map(doubt).collect()
}

/// The river's edges with few vertices, which are far quicker to index.
fn thinned(river: &River) -> Vec<Vec<Point>> {
    let thin = |line: &Vec<Point>| {
        let mut kept = line.clone();
        kept.dedup_by(|next, last| next.distance(*last) < NEAR / 4.0);
        kept.extend(line.last());
        kept
    };
    river.banks.iter().chain(&river.cuts).map(thin).collect()
}

/// With no river, distance alone proves little: radars at a few sites may reach far.
fn judge(
    layer: &Layer,
    distance: &impl Fn(&Coord) -> f64,
    home: &str,
    has_river: bool,
) -> Option<String> {
    let step = layer.points.coords.len() / SAMPLE + 1;
    let distances: Vec<_> = layer.points.coords.iter().step_by(step).map(distance).collect();
    let usual = median(distances.clone())?;
    let off = |metres| format!("{} from {home}", length(metres, false));
    if usual > NEAR {
        let mended = layer.misreadings.iter().filter_map(|(coords, cause)| {
            Some((median(coords.iter().map(distance).collect())?, cause))
        });
        let best = mended.min_by(|a, b| a.0.total_cmp(&b.0));
        if let Some((_, cause)) = best.filter(|best| NEARER * best.0 < usual) {
            return Some(format!("its points lie about {}: {cause}", off(usual)));
        }
    }
    let nearest = distances.iter().copied().fold(f64::INFINITY, f64::min);
    let is_astray = |metres: &&f64| **metres > ASTRAY * usual.max(NEAR);
    match distances.iter().position(|metres| is_astray(&metres)) {
        _ if !has_river => None,
        _ if nearest > FAR => Some(format!(
            "its points lie about {}, and hardly any near it; it may be for another stretch of \
             the river, or in another CRS",
            off(usual)
        )),
        Some(first) => {
            let strays = count(step * distances.iter().filter(is_astray).count(), "point");
            Some(format!(
                "{} lies {}, far beyond the rest ({}{strays} in all); a digit may be wrong",
                place_of(layer, first * step)?,
                off(distances[first]),
                if step > 1 { "about " } else { "" }
            ))
        }
        None => None,
    }
}

fn median(mut values: Vec<f64>) -> Option<f64> {
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}
