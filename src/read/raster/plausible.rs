//! Tells heights from pictures of them, by a sample of the numbers.

use super::Refusal;
use super::grid::Grid;
use crate::read::fault::{Fault, Outcome};
use crate::text::number;

/// Blocks are tried at these shares of the way across and down, until one has enough data.
const PLACES: [[f64; 2]; 5] = [[0.5, 0.5], [0.25, 0.25], [0.75, 0.75], [0.25, 0.75], [0.75, 0.25]];
const FEWEST_VALUES: usize = 100;
const HIGHEST_GROUND: f32 = 9000.0;
/// A hillshade gives flat ground 180 or so, under the usual sun at 45 degrees.
const FLAT_SHADE: std::ops::RangeInclusive<f32> = 150.0..=215.0;
/// A shade forgets its value within a few cells, and ground does not. This bounds the mean step
/// between neighbours, as a share of the mean distance from the median.
const ROUGHEST_GROUND: f32 = 0.3;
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
            "its values, such as {}, cannot be heights in metres; `gdal_edit.py -units ft FILE` or \
             `gdal_edit.py -scale 0.01 FILE` says what they are",
            number(high.into())
        ))
        .into());
    }
    let says_heights =
        grid.facts.unit.is_some() || grid.facts.scale.is_some_and(|scale| scale != 1.0);
    if says_heights || least < 0.0 || most > 255.0 {
        return Ok(());
    }
    let pairs = heights.chunks(width).flat_map(|row| row.windows(2).map(|pair| pair[0] - pair[1]));
    let down = heights.iter().zip(&heights[width..]).map(|(above, below)| above - below);
    let spread = mean_size(sorted.iter().map(|height| height - median));
    let is_rough =
        spread >= LEAST_SHADE_SPREAD && mean_size(pairs.chain(down)) > ROUGHEST_GROUND * spread;
    let is_whole = sorted.iter().all(|height| height.fract() == 0.0);
    let is_shade = name.to_lowercase().contains("shade")
        || match grid.has_eight_bits {
            true => FLAT_SHADE.contains(&median) || is_rough || most >= 254.0,
            false => FLAT_SHADE.contains(&median) && is_rough && is_whole,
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
        window.size = window.size.map(|side| side.min(2 * super::grid::SQUARE));
        let heights = grid.heights(window)?;
        if heights.iter().filter(|height| !height.is_nan()).count() >= FEWEST_VALUES {
            return Ok(Some((heights, window.size[0])));
        }
    }
    Ok(None)
}
