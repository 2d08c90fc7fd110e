//! Checks the ground under new radars: its slope, its height above the water, and floods.

use super::{Check, Verdict, heights::Heights};
use crate::{
    geometry::Point,
    plan::Radar,
    scene::Scene,
    settings::{FREEBOARD, OF_GROUND},
    text::{count, length, significant},
};

/// In metres and in degrees. The checker and the methods round apart.
const ROUNDING: f64 = 1e-6;
/// A note names so many radars.
const NAMED: usize = 5;

pub(super) struct Ground<'a> {
    scene: &'a Scene,
    heights: Heights<'a>,
}

impl<'a> Ground<'a> {
    /// None unless the model asks something of the ground.
    pub fn of(scene: &'a Scene) -> Option<Self> {
        let is_asked = OF_GROUND.iter().any(|&option| scene.model.has(option));
        Some(Self { scene, heights: Heights::bare(scene.terrain().filter(|_| is_asked)?) })
    }

    pub fn climb_cost(&self, position: Point) -> f64 {
        let climb = self.heights.above_water(position).unwrap_or(0.0).max(0.0);
        climb * self.scene.model.climb_cost.unwrap_or(0.0)
    }

    /// Whether a radar may stand at a position. If not, the verdict says why.
    pub fn admits(&self, id: &str, position: Point, verdict: &mut Verdict) -> bool {
        let model = &self.scene.model;
        let steep = model.max_slope.and_then(|limit| match self.heights.slope(position) {
            None => Some("has no known slope".to_owned()),
            Some(slope) => (slope > limit + ROUNDING)
                .then(|| format!("slopes by {}°, more than {limit}°", significant(slope, 4))),
        });
        let low = model.freeboard.and_then(|least| match self.heights.above_water(position) {
            None => Some("has no known height above the water".to_owned()),
            Some(height) => (height - model.highest_rise() < least - ROUNDING).then(|| {
                let room = length(height - model.highest_rise(), false);
                format!("has a freeboard of {room}, less than {least} m")
            }),
        });
        let Some(cause) = steep.or(low) else { return true };
        verdict.fault(Check::Positions, format!("{id} stands on ground that {cause}"));
        false
    }
}

/// Names the radars whose ground lies below the highest water, once that has risen.
pub(super) fn flooded(scene: &Scene, radars: &[Radar]) -> Option<String> {
    let rise = scene.model.highest_rise();
    let terrain = scene.terrain().filter(|it| rise > 0.0 && !it.rasters().is_empty())?;
    let heights = Heights::bare(terrain);
    let depth = |radar: &Radar| {
        let depth = rise - heights.above_water(scene.frame.lift(radar.position))?;
        (depth > ROUNDING).then_some(depth)
    };
    let mut under: Vec<_> = radars.iter().filter_map(|it| Some((it, depth(it)?))).collect();
    under.sort_by(|a, b| b.1.total_cmp(&a.1));
    let named = under
        .iter()
        .take(NAMED)
        .map(|(radar, depth)| format!("{} by {}", radar.id, length(significant(*depth, 2), false)));
    let named = named.reduce(|all, next| format!("{all}, {next}"))?;
    let highest = scene.parts().into_iter().find(|it| it.scene.model.water_rise == Some(rise));
    let water = match highest.and_then(|part| part.name) {
        Some(name) => format!("the water of the requirement \"{name}\""),
        None => "the risen water".to_owned(),
    };
    let such = if under.len() > NAMED { ", such as" } else { ":" };
    Some(scene.warnings.spelling.apply(&format!(
        "{water} floods the ground of {}{such} {named}; {} keeps new radars above it",
        count(under.len(), "radar"),
        FREEBOARD
    )))
}
