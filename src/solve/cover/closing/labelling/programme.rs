//! A covering problem with whole costs, as bits: each row has one for each radar that it needs.

use rayon::prelude::*;

use super::dominance::Label;
use crate::{
    geometry::Point,
    solve::{
        bits::{Bits, rising},
        cover::{
            order,
            presolve::Matrix,
            rows::{Column, reordered},
        },
    },
};

/// In ranking labels every bit weighs this share of the mean more, so that a label ranks above those
/// that it outdoes.
const TRACE: f64 = 1e-3;

/// The weights are scaled so often, with shares of this power, and each time this many times as far
/// as is safe. Sharper ones rank no better.
const SCALINGS: usize = 60;
const SHARPNESS: i32 = 16;
const STRIDE: f64 = 1.8;

/// In units. It gives free columns a share.
const LEAST_COST: f64 = 1e-3;

pub struct LabelSpace {
    /// For each column.
    pub costs: Vec<u64>,
    pub masks: Vec<Bits>,
    /// The rows are in the order of a forest, children first. For each, the size of its subtree.
    pub sizes: Vec<u32>,
    /// For each row its first bit, and then the number of bits.
    pub starts: Vec<usize>,
    /// The same as a set of bits.
    openings: Vec<u64>,
    /// For each bit its row, and the weight of all the bits before it. Weights only rank the labels.
    rows: Vec<u32>,
    weight_before: Vec<f64>,
    /// For each row.
    choices: Vec<Vec<u32>>,
}

impl LabelSpace {
    /// The matrix has whole costs, and rows that are some of these `points`. A good cover of it costs
    /// about `usual`.
    pub fn new(points: &[Point], matrix: &Matrix, usual: f64) -> Self {
        let held = matrix.columns.iter().map(|column| &column.rows[..]);
        let (order, sizes) = order::inwards(&reordered(points, &matrix.origins), held);
        let (places, demands) = (order::places(&order), reordered(&matrix.demands, &order));
        let in_order =
            |column: &Column| rising(column.rows.iter().map(|&row| places[row as usize]));
        let columns: &Vec<_> = &matrix.columns.par_iter().map(in_order).collect();
        let costs = Vec::from_iter(matrix.columns.iter().map(|column| column.disk.cost as u64));
        let weights = dual_weights(&demands, columns, &costs);
        let (mut rows, mut starts, mut weight_before) = (Vec::new(), vec![0], vec![0.0]);
        let trace = TRACE * weights.iter().sum::<f64>() / weights.len() as f64 + f64::MIN_POSITIVE;
        for (row, (&demand, weight)) in (0..).zip(demands.iter().zip(weights)) {
            for _ in 0..demand {
                weight_before.push(weight_before[rows.len()] + weight + trace);
                rows.push(row);
            }
            starts.push(rows.len());
        }
        let sum = weight_before[rows.len()];
        weight_before.iter_mut().for_each(|weight| *weight = *weight / sum * usual);
        let mut openings = vec![0; rows.len() / 64 + 1];
        starts.iter().for_each(|bit| openings[bit / 64] |= 1 << (bit % 64));
        let masks = columns.par_iter().map(|held| mask(held, &starts)).collect();
        let mut choices = vec![Vec::new(); demands.len()];
        let mut cheapest_first = Vec::from_iter(0..columns.len() as u32);
        cheapest_first.sort_by_key(|&column| costs[column as usize]);
        for column in cheapest_first {
            columns[column as usize].iter().for_each(|&row| choices[row as usize].push(column));
        }
        Self { costs, masks, sizes, starts, openings, rows, weight_before, choices }
    }

    pub fn bits(&self) -> usize {
        self.rows.len()
    }

    /// Gives one more radar to each row of a mask that needs it.
    #[inline]
    pub fn add(&self, label: &mut Label, mask: &Bits) {
        let (own, from) = (label.first / 64, mask.first_word.max(label.first / 64));
        let Some(held) = mask.words.get(from - mask.first_word..) else { return };
        label.words.resize(label.words.len().max(from - own + held.len()), 0);
        let terms = held.iter().zip(&self.openings[from..]);
        let mut carry = 1;
        for (word, (held, opening)) in label.words[from - own..].iter_mut().zip(terms) {
            (*word, carry) = (*word | held & (opening | *word << 1 | carry), *word >> 63);
        }
        label.settle();
    }

    /// Masks that together give the rows from a bit on what a label gives them.
    pub fn layers(&self, label: &Label, from: usize) -> Vec<Bits> {
        let mut layers: Vec<Vec<u32>> = Vec::new();
        for bit in label.bits().filter(|&bit| bit >= from) {
            let layer = bit - self.starts[self.rows[bit] as usize];
            layers.resize(layers.len().max(layer + 1), Vec::new());
            layers[layer].push(self.rows[bit]);
        }
        layers.iter().map(|rows| mask(rows, &self.starts)).collect()
    }

    /// What a label costs beyond the weight of the bits that it has met.
    pub fn waste(&self, label: &Label) -> f64 {
        let (before, mut weight) = (&self.weight_before, self.weight_before[label.first / 64 * 64]);
        for (&(mut word), index) in label.words.iter().zip(label.first / 64..) {
            while word != 0 {
                let start = word.trailing_zeros() as usize;
                let end = start + (word >> start).trailing_ones() as usize;
                weight += before[index * 64 + end] - before[index * 64 + start];
                word &= u64::MAX.unbounded_shl(end as u32);
            }
        }
        label.cost as f64 - weight
    }

    /// The holders of a bit, by rising cost.
    pub fn choices(&self, bit: usize) -> &[u32] {
        self.rows.get(bit).map_or(&[], |&row| &self.choices[row as usize])
    }
}

/// All the bits of some rows.
fn mask(rows: &[u32], starts: &[usize]) -> Bits {
    Bits::new(rows.iter().flat_map(|&row| starts[row as usize]..starts[row as usize + 1]))
}

/// Roughly the duals of the relaxation, by iterative scaling: a column's share is a high power of the
/// weight that it holds for its cost, and a row gains weight while the shares leave it short.
fn dual_weights(demands: &[u32], columns: &[Vec<u32>], costs: &[u64]) -> Vec<f64> {
    let columns = || columns.iter().zip(costs.iter().map(|&cost| cost as f64 + LEAST_COST));
    let mut weights = vec![f64::MAX; demands.len()];
    for (rows, cost) in columns() {
        let even = cost / rows.len() as f64;
        rows.iter().for_each(|&row| weights[row as usize] = even.min(weights[row as usize]));
    }
    for _ in 0..SCALINGS {
        let mut covers = vec![f64::MIN_POSITIVE; demands.len()];
        for (rows, cost) in columns() {
            let held: f64 = rows.iter().map(|&row| weights[row as usize]).sum();
            let share = (held / cost).powi(SHARPNESS);
            rows.iter().for_each(|&row| covers[row as usize] += share);
        }
        for ((weight, cover), &demand) in weights.iter_mut().zip(covers).zip(demands) {
            *weight *= (f64::from(demand) / cover).powf(STRIDE / f64::from(SHARPNESS)).min(2.0);
        }
    }
    weights
}
