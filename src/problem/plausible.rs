//! Refuses inputs that cannot belong together, or whose numbers would overflow.

use rayon::prelude::*;

use super::{
    Problem, Targets,
    load::{Layers, place_of, positions},
    near::Near,
};
use crate::{
    error::{Error, Result},
    geometry::{Coord, Frame, Point},
    read::Layer,
    scene::{Stands, cost::CostLaw, river::edges::bounds},
    text::{count, length, number, position, thousands},
};

/// Beyond this a planar coordinate cannot tell one unit from the next.
pub(super) const LARGEST_COORDINATE: f64 = 1e15;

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
    for (role, layer) in layers.each().filter(|&(role, _)| role != "targets") {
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
                 check the file's CRS, or pick one region with --where",
                position(at, false)
            ),
            (None, Some(home)) if apart > FARTHEST && role != "river" => format!(
                "all of it lies more than {} from {home}; is it the right file, in the right CRS, \
                 with longitude before latitude?",
                length(apart, false)
            ),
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
    pub fn of(problem: &Problem) -> Option<Self> {
        if problem.frame.is_planar() || !problem.has_stands() {
            return None;
        }
        let banks = problem.river.iter().flat_map(|river| river.banks.iter().flatten());
        let masts =
            problem.masts.iter().chain(problem.excluded_sites.iter().map(|site| &site.mast));
        let mut landmarks: Vec<Point> = Vec::new();
        for &point in banks.chain(masts.map(|mast| &mast.position)) {
            if landmarks.last().is_none_or(|last| last.distance(point) > FARTHEST / 100.0) {
                landmarks.push(point);
            }
        }
        let stated = problem.law.longest_range(problem.model.range_limit());
        Some(Self {
            landmarks: Near::points(landmarks),
            radius: stated.filter(|range| range.is_finite()).unwrap_or(0.0).max(FARTHEST),
            frame: problem.frame,
            name: if problem.river.is_some() { "the river" } else { "the sites" },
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
                ". --within leaves out such targets ({} of {})",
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

    fn holds(&self, at: Coord) -> bool {
        at[1].abs() <= 90.0 && self.landmarks.distance(self.frame.lift(at)) <= self.radius
    }

    fn explain(&self, [x, y]: Coord) -> String {
        let cause = match () {
            () if [x, y] == [0.0, 0.0] => "0, 0 often stands for a missing position",
            () if self.holds([y, x]) => {
                "longitude and latitude look swapped (in a table, --columns picks them)"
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

impl Problem {
    /// The longest distance between anything that radars stand on and anything that they watch.
    pub(crate) fn span(&self) -> f64 {
        let stands = match &self.stands {
            Stands::Banks { lines, .. } => bounds(lines.iter().flatten().copied()),
            Stands::Sites { stands: sites, .. } => bounds(sites.iter().map(|site| site.position)),
        };
        let chunks = self.targets.points.par_chunks(1 << 16);
        let mut boxes: Vec<_> = chunks.map(|chunk| bounds(chunk.iter().copied())).collect();
        boxes.push(stands);
        if let Some(fairway) = &self.fairway {
            let rings = fairway.area.polygons.iter().flatten().flatten();
            let vertices = rings.map(|&[x, y]| Point::planar(x, y));
            boxes.push(bounds(vertices.chain(fairway.lines.iter().flatten().copied())));
        }
        boxes.retain(|[low, high]| low.x <= high.x);
        let [low, high] = bounds(boxes.into_iter().flatten());
        if low.x <= high.x { (high.x - low.x).hypot(high.y - low.y) } else { 0.0 }
    }

    /// Checks that every range that a plan could use has a cost that can be computed with.
    pub(crate) fn check_costs(&self) -> Result<()> {
        let longest = self.span().min(self.model.range_limit());
        match &self.law {
            CostLaw::Power { alpha, reference_range } if longest > 0.0 => {
                let fault = match self.law.of(longest, f64::INFINITY) {
                    LARGEST_COST.. => "overflow",
                    cost if cost < LARGEST_COST.recip() => "round to 0",
                    _ => return Ok(()),
                };
                Err(Error::setting(format!(
                    "with --alpha {} and --reference-range {} the cost of a range of {} would \
                     {fault}; lower alpha, or bring the reference range nearer to the ranges in use",
                    number(*alpha),
                    number(*reference_range),
                    length(longest, self.frame.is_planar())
                )))
            }
            CostLaw::Function(function) => check_function(&**function, longest),
            _ => Ok(()),
        }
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
