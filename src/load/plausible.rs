//! Refuses inputs that cannot belong together, or whose numbers would overflow.

use super::layers::{Layers, place_of, positions};
use crate::{
    error::{Error, Result},
    geometry::{Coord, Frame, Near, Point},
    read::Layer,
    scene::{Scene, Targets, cost::CostLaw, river::edges::bounds},
    settings::{
        ALPHA, COLUMNS, REFERENCE_RANGE, RIVER, TARGETS, TRACKS, WHERE, WITHIN,
        units::LARGEST_COORDINATE,
    },
    text::{count, length, number, position, thousands},
};

/// In metres: no radar on a bank sees this far, so an input out there is a mistake.
const FARTHEST: f64 = 300e3;

/// The flat map holds what lies no deeper than this below its centre: 70° of arc.
const DEEPEST: f64 = -4.2e6;

/// Costs between this and its inverse can be summed and compared.
const LARGEST_COST: f64 = 1e280;

/// Checks what must hold before any geometry is built on the flat map.
pub(super) fn check_layers(frame: &Frame, layers: &Layers) -> Result<()> {
    if frame.is_planar() {
        return layers.each().try_for_each(|(_, layer)| check_magnitude(layer));
    }
    let reference = layers.first_kind();
    let (home, home_name) =
        (flat_bounds(frame, reference), reference.first().map(|layer| &layer.name));
    for (role, layer) in layers.each().filter(|&(role, _)| role != TARGETS && role != TRACKS) {
        let alone = std::slice::from_ref(layer);
        let [low, high] = flat_bounds(frame, alone);
        let apart = (low.x - home[1].x)
            .max(home[0].x - high.x)
            .max(low.y - home[1].y)
            .max(home[0].y - high.y);
        let behind = positions(alone).find(|&at| frame.lift(at).z < DEEPEST);
        let cause = match (behind, home_name) {
            (Some(at), _) => format!(
                "the position {} is on another side of the globe than the rest of the inputs; \
                 check the file's CRS, or pick one region with {WHERE}",
                position(at, false)
            ),
            (None, Some(home)) if apart > FARTHEST && apart.is_finite() && role != RIVER => {
                format!(
                    "all of it lies more than {} from {home}; is it the right file, in the right CRS, \
                 with longitude before latitude?",
                    length(apart, false)
                )
            }
            _ => continue,
        };
        return Err(Error::input(&layer.name, None, cause));
    }
    Ok(())
}

fn flat_bounds(frame: &Frame, layers: &[Layer]) -> [Point; 2] {
    bounds(positions(layers).map(|at| frame.lift(at)))
}

pub(crate) fn check_magnitude(layer: &Layer) -> Result<()> {
    let is_huge = |at: &Coord| at[0].abs().max(at[1].abs()) > LARGEST_COORDINATE;
    let Some((index, [x, y])) =
        positions(std::slice::from_ref(layer)).enumerate().find(|(_, at)| is_huge(at))
    else {
        return Ok(());
    };
    let cause = format!(
        "the position ({}, {}) is too large to measure distances from; coordinates may be at most \
         {LARGEST_COORDINATE:e}",
        number(x),
        number(y)
    );
    Err(Error::input(&layer.name, place_of(layer, index), cause))
}

/// A few points along the river and among the sites, to tell what is nowhere near them.
#[derive(Clone, Debug)]
pub(crate) struct Region {
    landmarks: Near,
    radius: f64,
    frame: Frame,
    name: &'static str,
}

impl Region {
    /// None in a planar problem, whose units are unknown, and where there is nothing to be near.
    pub fn of(scene: &Scene) -> Option<Self> {
        if scene.frame.is_planar() || !scene.has_stands() {
            return None;
        }
        let banks = scene.river.iter().flat_map(|river| river.banks.iter().flatten());
        let masts = scene.sites.iter().chain(scene.excluded_sites()).map(|site| &site.mast);
        let mut landmarks: Vec<Point> = Vec::new();
        for &point in banks.chain(masts.map(|mast| &mast.position)) {
            if landmarks.last().is_none_or(|last| last.distance(point) > FARTHEST / 100.0) {
                landmarks.push(point);
            }
        }
        let stated = scene.law.longest_range(scene.model.range_limit());
        Some(Self {
            landmarks: Near::points(landmarks),
            radius: stated.filter(|range| range.is_finite()).unwrap_or(0.0).max(FARTHEST),
            frame: scene.frame,
            name: if scene.river.is_some() { "the river" } else { "the sites" },
        })
    }

    pub fn check_targets(&self, targets: &Targets) -> Result<()> {
        let near = self.landmarks.within(&targets.points, self.radius, |_| false);
        let Some(first) = near.iter().position(|&near| !near) else { return Ok(()) };
        let (far, all) = (near.iter().filter(|&&near| !near).count(), near.len());
        let others = match far {
            _ if all == 1 => String::new(),
            _ if far == all => format!(". All {} are that far off", count(all, "target")),
            _ => format!(
                ". {WITHIN} leaves out such targets ({} of {})",
                thousands(far),
                thousands(all)
            ),
        };
        let (file, place) = targets.origin(first).unwrap_or_default();
        Err(Error::input(file, Some(place), self.explain(targets.coords[first]) + &others))
    }

    pub fn check_layer(&self, layer: &Layer) -> Result<()> {
        match positions(std::slice::from_ref(layer)).find(|&at| !self.holds(at)) {
            Some(at) => Err(Error::input(&layer.name, None, self.explain(at))),
            None => Ok(()),
        }
    }

    pub fn holds(&self, at: Coord) -> bool {
        at[1].abs() <= 90.0 && self.landmarks.distance(self.frame.lift(at)) <= self.radius
    }

    fn explain(&self, [x, y]: Coord) -> String {
        let cause = match () {
            () if [x, y] == [0.0, 0.0] => "0, 0 often stands for a missing position",
            () if self.holds([y, x]) => {
                &format!("longitude and latitude look swapped (in a table, {COLUMNS} picks them)")
            }
            () if self.holds([-x, y]) => "the longitude seems to have the wrong sign",
            () if self.holds([x, -y]) => "the latitude seems to have the wrong sign",
            () => "it may belong to another river, or be in another CRS",
        };
        let kilometres = self.landmarks.distance(self.frame.lift([x, y])) / 1e3;
        let distance = thousands(kilometres.round() as usize);
        format!("longitude {x}, latitude {y} is about {distance} km from {}: {cause}", self.name)
    }
}

/// Checks that every range that a plan could use has a cost that can be computed with.
pub(crate) fn check_costs(scene: &Scene) -> Result<()> {
    let longest = scene.span().min(scene.model.range_limit());
    match &scene.law {
        CostLaw::Power { alpha, reference_range } if longest > 0.0 => {
            let fault = match scene.law.of(longest, f64::INFINITY) {
                LARGEST_COST.. => "overflow",
                cost if cost < LARGEST_COST.recip() => "round to 0",
                _ => return Ok(()),
            };
            Err(Error::setting(format!(
                "with {ALPHA} {} and {REFERENCE_RANGE} {} the cost of a range of {} would \
                     {fault}; lower alpha, or bring the reference range nearer to the ranges in use",
                number(*alpha),
                number(*reference_range),
                length(longest, scene.frame.is_planar())
            )))
        }
        CostLaw::Function(function) => check_function(&**function, longest),
        _ => Ok(()),
    }
}

fn check_function(function: &dyn Fn(f64) -> f64, longest: f64) -> Result<()> {
    let mut least = 0.0;
    for step in 0..=1024 {
        // Cubed, so that short ranges, which plans use most, are sampled most.
        let range = longest * (f64::from(step) / 1024.0).powi(3);
        let cost = function(range);
        if !(least..LARGEST_COST).contains(&cost) {
            return Err(Error::setting(format!(
                "the cost function gives {cost} at range {range}, but must be finite, never \
                 negative, and never fall as the range grows (here, below {least})"
            )));
        }
        least = cost;
    }
    Ok(())
}
