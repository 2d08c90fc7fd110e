//! Mehrotra's predictor-corrector method for a cover.
//!
//! Its weights lie in the middle of the optimal ones, where a simplex method's lie at a corner.
//! Such weights leave few disks tight, so pricing ends in fewer rounds and the search sees fewer ties.

use rayon::prelude::*;

use super::{Fractional, normal::Normal};
use crate::exact::{
    rows::Column,
    scene::{Scene, Stoppable},
};

const MOST_ITERATIONS: usize = 100;

/// A free disk is given this share of the mean cost, since the method needs room below each cost.
const LEAST_COST: f64 = 1e-11;

/// Values for each column, then for each row. The primal side holds shares and surpluses, and the
/// dual side reduced costs and weights; at the optimum one of each pair is 0.
struct Pairs {
    primal: Vec<f64>,
    dual: Vec<f64>,
}

struct Barrier {
    demands: Vec<f64>,
    costs: Vec<f64>,
    matrix: Normal,
    /// Always feasible on both sides.
    at: Pairs,
}

pub fn solve(
    scene: &Scene,
    demands: &[u32],
    columns: &[Column],
    start: &[f64],
    tolerance: f64,
) -> Stoppable<Fractional> {
    let mean = columns.iter().map(|column| column.disk.cost).sum::<f64>() / columns.len() as f64;
    let unit = if mean > 0.0 { mean } else { 1.0 };
    let mut barrier = Barrier::new(demands, columns, start, unit);
    let mut its = 0;
    for _ in 0..MOST_ITERATIONS {
        if inner(&barrier.at.primal, &barrier.at.dual) <= tolerance * barrier.value()
            || !barrier.step(scene)?
        {
            break;
        }
        its += 1;
    }
    crate::exact::trace(format_args!("    its {its}"));
    let value = barrier.value() * unit;
    let Pairs { primal: mut shares, dual } = barrier.at;
    shares.truncate(columns.len());
    let weights = dual[columns.len()..].iter().map(|weight| weight * unit).collect();
    Ok(Fractional { shares, weights, value })
}

impl Barrier {
    /// Starts near the weights `start`, which no column may exceed its cost under.
    fn new(demands: &[u32], columns: &[Column], start: &[f64], unit: f64) -> Self {
        let costs: Vec<f64> =
            columns.iter().map(|at| (at.disk.cost / unit).max(LEAST_COST)).collect();
        let demands: Vec<f64> = demands.iter().map(|&k| f64::from(k)).collect();
        let matrix = Normal::new(demands.len(), columns);
        let mut weights = vec![f64::INFINITY; demands.len()];
        for (column, cost) in columns.iter().zip(&costs) {
            let even_share = cost / column.rows.len() as f64;
            column
                .rows
                .iter()
                .for_each(|&row| weights[row as usize] = even_share.min(weights[row as usize]));
        }
        let trust = crate::exact::knob("TRUST", 0.9);
        for (weight, start) in weights.iter_mut().zip(start) {
            *weight = trust * start / unit + (1.0 - trust) * 0.7 * *weight;
        }
        let held = matrix.by_column(&weights);
        let mut dual: Vec<f64> = costs
            .iter()
            .zip(held)
            .map(|(cost, held)| (cost - held).max(1e-3 * (1.0 - trust) * cost))
            .collect();
        // Shares in inverse proportion to reduced costs, raised until every demand is met.
        let mut primal: Vec<f64> = dual.iter().map(|reduced| reduced.recip()).collect();
        let lacks: Vec<f64> =
            demands.iter().zip(matrix.by_row(&primal)).map(|(k, met)| k / met).collect();
        primal.par_iter_mut().zip(columns).with_min_len(4096).for_each(|(share, column)| {
            *share *= 1.2 * column.rows.iter().map(|&row| lacks[row as usize]).fold(0.0, f64::max);
        });
        let covered = matrix.by_row(&primal);
        primal.extend(covered.iter().zip(&demands).map(|(cover, demand)| cover - demand));
        dual.extend(weights);
        Self { matrix, demands, costs, at: Pairs { primal, dual } }
    }

    fn value(&self) -> f64 {
        inner(&self.costs, &self.at.primal)
    }

    /// False if rounding leaves no step to take.
    fn step(&mut self, scene: &Scene) -> Stoppable<bool> {
        let Pairs { primal, dual } = &self.at;
        let scales: Vec<f64> = primal.iter().zip(dual).map(|(x, z)| x / z).collect();
        let (of_columns, of_rows) = scales.split_at(self.costs.len());
        self.matrix.factor(scene, of_columns, of_rows)?;

        let predictor = self.direction(&scales, vec![0.0; scales.len()]);
        let along = [room(primal, &predictor.primal), room(dual, &predictor.dual)]
            .map(|room| room.min(1.0));
        let pair = |at: usize| {
            (primal[at] + along[0] * predictor.primal[at])
                * (dual[at] + along[1] * predictor.dual[at])
        };
        let (gap, predicted) = (inner(primal, dual), (0..scales.len()).map(pair).sum::<f64>());
        let goal = (predicted / gap).powi(3) * gap / scales.len() as f64;
        let aim = |at: usize| (goal - predictor.primal[at] * predictor.dual[at]) / dual[at];
        let corrector = self.direction(&scales, (0..scales.len()).map(aim).collect());

        if !inner(&corrector.primal, &corrector.dual).is_finite() {
            return Ok(false);
        }
        let damp = 0.97;
        let mut longest = 0.0_f64;
        for (values, change) in
            [(&mut self.at.primal, corrector.primal), (&mut self.at.dual, corrector.dual)]
        {
            let length = (damp * room(values, &change)).min(1.0);
            values.iter_mut().zip(change).for_each(|(value, change)| *value += length * change);
            longest = longest.max(length);
        }
        Ok(longest > 1e-6)
    }

    /// Newton's step, where `aims` are the primal values wanted if the dual ones were to stay.
    fn direction(&self, scales: &[f64], mut aims: Vec<f64>) -> Pairs {
        let (for_columns, for_rows) = aims.split_at(self.costs.len());
        let mut weights: Vec<f64> =
            self.demands.iter().zip(for_rows).map(|(k, aim)| k + aim).collect();
        if for_columns.iter().any(|&aim| aim != 0.0) {
            weights
                .iter_mut()
                .zip(self.matrix.by_row(for_columns))
                .for_each(|(weight, met)| *weight -= met);
        }
        let weights = self.matrix.solve(weights);
        let mut dual = self.matrix.by_column(&weights);
        dual.iter_mut().for_each(|change| *change = -*change);
        dual.extend(weights);
        for (at, aim) in aims.iter_mut().enumerate() {
            *aim -= self.at.primal[at] + scales[at] * dual[at];
        }
        Pairs { primal: aims, dual }
    }
}

/// How far positive values can move along `change` before one reaches 0.
fn room(values: &[f64], change: &[f64]) -> f64 {
    let mut fastest = 0.0;
    for (value, change) in values.iter().zip(change) {
        if -change > fastest * value {
            fastest = -change / value;
        }
    }
    fastest.recip()
}

fn inner(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(a, b)| a * b).sum()
}
