//! Tells heights from pictures of them, by a sample of the numbers.

use super::grid::{Grid, HIGHEST_GROUND, SQUARE};
use super::refusal::Refusal;
use crate::read::fault::{Fault, Outcome};
use crate::settings::HEIGHT_UNIT;
use crate::text::number;

/// Blocks are tried at these shares of the way across and down, until one has enough data.
const PLACES: [[f64; 2]; 5] = [[0.5, 0.5], [0.25, 0.25], [0.75, 0.75], [0.25, 0.75], [0.75, 0.25]];
const FEWEST_VALUES: usize = 400;
/// A hillshade gives flat ground 180 or so, under the usual sun at 45 degrees.
const FLAT_SHADE: std::ops::RangeInclusive<f32> = 150.0..=215.0;
const UNDER_USUAL_SUN: std::ops::RangeInclusive<f32> = 174.0..=186.0;
/// That sun is in the north-west, so a shade changes this much faster towards it than across it.
const LEAST_GRAIN: f32 = 1.25;
/// A shade forgets its value within a few cells, and ground does not. This bounds the mean step
/// between neighbours, as a share of the mean distance from the median.
const ROUGHEST_GROUND: f32 = 0.27;
/// Below this mean distance from the median, flat ground with noise is as rough as a shade.
const LEAST_SHADE_SPREAD: f32 = 8.0;

pub(super) fn check(grid: &Grid, name: &str, planar: bool) -> Result<(), Refusal> {
    let Some((heights, width)) = sample(grid)? else { return Ok(()) };
    let mut sorted: Vec<f32> = heights.iter().copied().filter(|height| !height.is_nan()).collect();
    sorted.sort_unstable_by(f32::total_cmp);
    let [least, median, high, most] =
        [0, 2, 3, 4].map(|quarter| sorted[(sorted.len() - 1) * quarter / 4]);
    if high > HIGHEST_GROUND && !planar {
        return Err(Fault::from(format!(
            "its values, such as {}, cannot be heights in metres; {HEIGHT_UNIT} says what they are",
            number(high.into())
        ))
        .into());
    }
    let says_heights =
        grid.facts.unit.is_some() || grid.facts.scale.is_some_and(|scale| scale != 1.0);
    if says_heights || least < 0.0 || most > 255.0 {
        return Ok(());
    }
    let step = |offset: usize| {
        mean_size(heights.iter().zip(heights.iter().skip(offset)).map(|(here, there)| here - there))
    };
    let spread = mean_size(sorted.iter().map(|height| height - median));
    let roughness = step(1).midpoint(step(width)) / spread;
    let is_rough = spread >= LEAST_SHADE_SPREAD && roughness > ROUGHEST_GROUND;
    let is_sunlit = UNDER_USUAL_SUN.contains(&median)
        && roughness > ROUGHEST_GROUND / 2.0
        && step(2 * width + 2) > LEAST_GRAIN * step(2 * width - 2);
    let is_whole = sorted.iter().all(|height| height.fract() == 0.0);
    let is_shade = name.to_lowercase().contains("shade")
        || match grid.has_eight_bits {
            true => FLAT_SHADE.contains(&median) || is_rough || most >= 254.0,
            false => is_whole && (is_sunlit || FLAT_SHADE.contains(&median) && is_rough),
        };
    if is_shade { Err(Refusal::Shade) } else { Ok(()) }
}

fn mean_size(values: impl Iterator<Item = f32>) -> f32 {
    let known = values.filter(|value| !value.is_nan());
    let (sum, count) =
        known.fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value.abs()), count + 1.0));
    (sum / count) as f32
}

/// Heights, and how many of them make a row.
fn sample(grid: &Grid) -> Outcome<Option<(Vec<f32>, usize)>> {
    for place in PLACES {
        let block =
            [0, 1].map(|axis| (place[axis] * grid.size[axis] as f64) as usize / grid.block[axis]);
        let mut window = grid.window(block);
        window.size = window.size.map(|side| side.min(2 * SQUARE));
        let heights = grid.heights(window)?;
        if heights.iter().filter(|height| !height.is_nan()).count() >= FEWEST_VALUES {
            return Ok(Some((heights, window.size[0])));
        }
    }
    Ok(None)
}
