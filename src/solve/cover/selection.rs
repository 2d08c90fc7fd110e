//! Chooses which rows and columns enter the relaxation, and which stay. These are heuristics: they
//! decide how many rounds it takes, and no bound rests on them.

use rustc_hash::FxHashSet;

use super::{
    covering::Covering,
    disk::Disk,
    lp::Fractional,
    rows::{Column, Rows},
    separation,
};

/// The first rows lie outside the first cover once its radii are cut to this share.
const SHRINKING: f64 = 0.8;

/// How many radii apart new rows lie, for slight misses and for complete ones, and the first rows.
/// Closer ones save rounds, but slow each.
const SPACING: [f64; 2] = [0.3, 0.75];
const FIRST_SPACING: f64 = 0.5;

/// Disks with a smaller share are ignored.
const LEAST_SHARE: f64 = 1e-3;

/// A round adds so many rows for each radar, this share of the rows, or this many in all.
const ROWS_TO_A_RADAR: f64 = 3.0;
const ROW_GROWTH: f64 = 0.25;
const LEAST_BUDGET: usize = 500;

/// Once the weights have settled, a column stays if it holds this share of its cost. One with more than
/// `FEW_ROWS` must always hold the second.
const SETTLED_RATIO: f64 = 0.999;
const LONG_RATIO: f64 = 0.9;

/// With no more targets than this, all are rows from the start.
const FEW_TARGETS: usize = 512;

const FEW_ROWS: usize = 48;

/// Tethered weights leave the cover of the rows themselves nearly this far out.
const SHORTFALL: f64 = 0.1;

/// The hinted targets, and those that would fall out of a cover if its disks were smaller.
pub fn first_rows(covering: &Covering, cover: &[Disk], mut hinted: Vec<usize>) -> Vec<usize> {
    if covering.targets.len() <= FEW_TARGETS {
        return (0..covering.targets.len()).collect();
    }
    let shrunk = |disk: &Disk| (Disk { radius: SHRINKING * disk.radius, ..*disk }, 1.0);
    let shares: Vec<_> = cover.iter().map(shrunk).collect();
    hinted.extend(
        separation::worst(covering, &shares, 0.5, [FIRST_SPACING; 2])
            .into_iter()
            .take(row_budget(&shares)),
    );
    hinted.push(0);
    hinted
}

/// The next rows: targets that the fractional cover misses.
pub fn short_of_cover(
    covering: &Covering,
    rows: &Rows,
    columns: &[Column],
    solution: &Fractional,
) -> Vec<usize> {
    if rows.len() == covering.targets.len() {
        return Vec::new();
    }
    let shares = columns.iter().map(|column| column.disk).zip(solution.shares.iter().copied());
    let shares: Vec<(Disk, f64)> = shares.filter(|&(_, share)| share > LEAST_SHARE).collect();
    let mut fresh = separation::worst(covering, &shares, SHORTFALL, SPACING);
    // Without the smallest shares, a row itself can look short.
    let known: FxHashSet<usize> = rows.targets.iter().copied().collect();
    fresh.retain(|target| !known.contains(target));
    fresh.truncate(row_budget(&shares).max((ROW_GROWTH * rows.len() as f64) as usize));
    fresh
}

/// A few rows for each radar of typical cost. Slight misses wait until the grave ones are repaired,
/// by which time most are gone.
fn row_budget(shares: &[(Disk, f64)]) -> usize {
    let moment =
        |power| shares.iter().map(|(disk, share)| share * disk.cost.powi(power)).sum::<f64>();
    ((ROWS_TO_A_RADAR * moment(1).powi(2) / moment(2)) as usize).max(LEAST_BUDGET)
}

/// The disks that nearly pay for themselves: the more nearly, the less `unsettled` the weights are.
pub fn worth_keeping(
    columns: &[Column],
    weights: &[f64],
    unsettled: f64,
) -> impl Iterator<Item = Disk> {
    let nearly_pays = move |column: &&Column| {
        let least = SETTLED_RATIO - unsettled;
        // A column with many rows slows the programme down, however rough the weights.
        let least = if column.rows.len() > FEW_ROWS { least.max(LONG_RATIO) } else { least };
        column.weight(weights) >= least * column.disk.cost
    };
    columns.iter().filter(nearly_pays).map(|column| column.disk)
}
