//! How far each type serves over open water, and what limits it.

use serde::Serialize;

use super::{Antenna, Detection, Limit, Shortcoming, swerling::bisect};
use crate::{
    geometry::{Frame, Point},
    scene::terrain::{Hindrance, Rules, Terrain},
    settings::{Model, WaterLevel},
};

/// Distances are tried at this ratio to each other, and each change is then found exactly.
const STEP: f64 = 1.01;
/// The nearest distance that is tried, as a share of the range.
const NEAREST: f64 = 1e-7;

/// The longest stretch that one type serves from one mast.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Reach {
    #[serde(rename = "type")]
    pub name: String,
    pub cost: f64,
    pub mast_height: Option<f64>,
    /// None if it serves nowhere.
    pub from: Option<f64>,
    pub to: Option<f64>,
    /// What keeps it from serving nearer, and farther.
    pub near_limit: Option<Limit>,
    pub limit: Limit,
}

impl Reach {
    /// For each type, on each mast on offer.
    pub fn all(model: &Model) -> Vec<Self> {
        let rules = Rules {
            target_height: model.target_height(),
            refraction: model.refraction(),
            level: WaterLevel::Terrain,
            water_rise: 0.0,
            land_height: 0.0,
            allowance: 0.0,
            look_down: model.look_down,
        };
        let origin = Point::default();
        let water = Terrain::new(&Frame::Planar, origin, Vec::new(), None, Vec::new(), rules);
        let detection = Detection::new(model);
        let mut heights: Vec<_> = model.masts.iter().map(|mast| Some(mast.height)).collect();
        heights.extend(heights.is_empty().then_some(None));
        let mut all = Vec::new();
        for (radar_type, sheet) in model.catalogue.iter().enumerate() {
            for &mast_height in &heights {
                let obstacle = |distance: f64| {
                    let target = Point::planar(distance, 0.0);
                    let hidden = mast_height.and_then(|it| water.obstruction(origin, it, target));
                    let antenna = Antenna { radar_type, height: mast_height.unwrap_or(0.0) };
                    match hidden.map(|it| it.hindrance) {
                        _ if distance < sheet.blind_range.unwrap_or(0.0) => Some(Limit::BlindRange),
                        Some(Hindrance::TooSteep) => Some(Limit::LookDown),
                        Some(_) => Some(Limit::Horizon),
                        None => detection
                            .shortcoming(Some(&water), origin, antenna, target)
                            .map(|found| over_water(&found)),
                    }
                };
                let (name, cost) = (sheet.name.clone(), sheet.cost);
                let (ends, near_limit, limit) = longest_stretch(sheet.range, obstacle);
                let [from, to] = [0, 1].map(|end| ends.map(|ends| ends[end]));
                all.push(Self { name, cost, mast_height, from, to, near_limit, limit });
            }
        }
        all
    }
}

/// Over open water only the Earth's curve diffracts.
fn over_water(shortcoming: &Shortcoming) -> Limit {
    match shortcoming.limit() {
        Limit::Diffraction => Limit::Horizon,
        limit => limit,
    }
}

/// The ends of the longest stretch with no obstacle, and the obstacles at those ends.
fn longest_stretch(
    range: f64,
    obstacle: impl Fn(f64) -> Option<Limit>,
) -> (Option<[f64; 2]>, Option<Limit>, Limit) {
    let steps = (-NEAREST.ln() / STEP.ln()) as i32;
    let tried = (0..=steps).rev().map(|step| range * STEP.powi(-step));
    let tried: Vec<_> = tried.map(|distance| (distance, obstacle(distance))).collect();
    let runs = tried.chunk_by(|a, b| a.1.is_none() == b.1.is_none());
    let open = runs.filter(|run| run[0].1.is_none()).map(|run| [run[0].0, run[run.len() - 1].0]);
    let Some([first, last]) = open.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))) else {
        // What is in the way where the radar comes nearest to serving: just past its near limits.
        let is_near =
            |it: &Limit| matches!(it, Limit::BlindRange | Limit::LookDown | Limit::VerticalBeam);
        let mut limits = tried.iter().filter_map(|it| it.1);
        let limit = limits.clone().find(|it| !is_near(it)).or(limits.next_back());
        return (None, None, limit.unwrap_or(Limit::Range));
    };
    let (from, near_limit) = match first > tried[0].0 {
        true => {
            (bisect([first / STEP, first], |at| obstacle(at).is_none()), obstacle(first / STEP))
        }
        false => (0.0, None),
    };
    if last == range {
        return (Some([from, range]), near_limit, Limit::Range);
    }
    let to = bisect([last, last * STEP], |at| obstacle(at).is_some());
    (Some([from, to]), near_limit, obstacle(to).unwrap_or(Limit::Range))
}
