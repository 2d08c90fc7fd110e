//! Finds a value that stands for no data though the file does not say so, by a heuristic: ground
//! joins up with its neighbours, and fill ends in a cliff.

/// A value that fewer cells have is a pit or a spike.
const FEWEST_CELLS: usize = 16;
/// Real ground has at least so many heights. A model of a few blocks on a plain has not.
const FEWEST_HEIGHTS: usize = 16;
/// Sea level, or less, is fill if all other ground is so many metres higher. No coast is.
const GAP_ABOVE_SEA: f32 = 25.0;
/// The lowest or the highest value is fill if all others are so many metres from it.
const WIDE_GAP: f32 = 95.0;
/// A cliff is so many metres high, and so many times the mean step between neighbours.
const LOWEST_CLIFF: f32 = 5.0;
const STEPS_PER_CLIFF: f32 = 4.0;
/// A value is in doubt if one in so many of the steps from it is a cliff.
const EDGES_PER_CLIFF: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Fill {
    /// With the metres to the nearest other height.
    Sure { height: f32, gap: f32 },
    /// Zero, which may also be the sea.
    Doubtful,
}

/// Each window is its heights, and how many make a row.
pub(super) fn find(windows: &[(&[f32], usize)]) -> Option<Fill> {
    let all = || windows.iter().flat_map(|window| window.0).copied().filter(|at| !at.is_nan());
    let (lowest, highest) = (all().reduce(f32::min)?, all().reduce(f32::max)?);
    let mut distinct = Vec::new();
    let is_varied = all().any(|height| {
        distinct.extend((!distinct.contains(&height)).then_some(height));
        distinct.len() > FEWEST_HEIGHTS
    });
    let is_common = |height: f32| all().filter(|&at| at == height).nth(FEWEST_CELLS - 1).is_some();
    let apart = |height: f32, least: f32| {
        let gap = all().map(|at| (at - height).abs()).filter(|&gap| gap > 0.0).reduce(f32::min)?;
        (gap >= least && is_common(height)).then_some(Fill::Sure { height, gap })
    };
    let low = match () {
        () if is_varied && lowest <= 0.0 => apart(lowest, GAP_ABOVE_SEA),
        () if lowest <= -WIDE_GAP => apart(lowest, WIDE_GAP),
        () => None,
    };
    low.or_else(|| is_varied.then(|| apart(highest, WIDE_GAP))?).or_else(|| {
        (is_varied && is_common(0.0) && ends_in_cliffs(windows)).then_some(Fill::Doubtful)
    })
}

/// Whether the ground often rises from 0 far more steeply than it does elsewhere.
fn ends_in_cliffs(windows: &[(&[f32], usize)]) -> bool {
    let (mut edges, mut sum, mut count) = (Vec::new(), 0.0, 0.0);
    for &(heights, width) in windows {
        let across = heights.chunks(width).flat_map(|row| row.iter().zip(&row[1..]));
        for (&here, &there) in across.chain(heights.iter().zip(heights.iter().skip(width))) {
            match (here == 0.0, there == 0.0, (here - there).abs()) {
                (_, _, step) if step.is_nan() => {}
                (true, true, _) => {}
                (false, false, step) => (sum, count) = (sum + f64::from(step), count + 1.0),
                (_, _, step) => edges.push(step),
            }
        }
    }
    let cliff = LOWEST_CLIFF.max(STEPS_PER_CLIFF * (sum / count) as f32);
    let cliffs = edges.iter().filter(|&&step| step >= cliff).count();
    cliffs >= FEWEST_CELLS && cliffs * EDGES_PER_CLIFF >= edges.len()
}
