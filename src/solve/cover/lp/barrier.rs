//! Mehrotra's predictor-corrector method for a cover.
//!
//! Its weights lie in the middle of the optimal ones, where a simplex method's lie at a corner.
//! Such weights leave few disks tight, so pricing ends in fewer rounds and the search sees fewer ties.
//!
//! The weights can also be tethered: they then pay for the square of their distance from earlier
//! ones. That keeps them from straying where columns are missing, so most columns can be dropped.

use std::ops::Range;

use super::{
    fractional::{Fractional, WarmStart, cost_unit, neighbourhood_mean},
    runs::Runs,
    skyline::Skyline,
};
use crate::solve::cover::{
    covering::{Covering, Stoppable},
    rows::Column,
};

/// The starting point keeps this far inside each limit. Nearer saves iterations until it jams: the
/// weight as a share of an even one, the shares as a multiple of the demand, the excess as a multiple
/// of what is owed and a share of the cost, and the least vacancy, reduced cost and cost.
const EVEN_SHARE: f64 = 0.7;
const OVERCOVER: f64 = 1.2;
const EXCESS: [f64; 2] = [1.1, 0.05];
const LEAST_VACANCY: f64 = 0.3;
const LEAST_REDUCED: f64 = 1e-4;
const LEAST_SITE_COST: f64 = 0.01;

/// Neighbours count as weighing at least this, or a tether among idle rows would be rigid.
const LEAST_USUAL: f64 = 1e-4;

/// After a shorter step the method has jammed.
const LEAST_STEP: f64 = 1e-6;

const MOST_ITERATIONS: usize = 100;

/// A free disk is given this share of the mean cost, since the method needs room below each cost.
const LEAST_COST: f64 = 1e-11;

/// What a site may hold. The method needs room here too, even where every site is needed.
const CAPACITY: f64 = 1.0 + 1e-5;

/// The share of the earlier weights in the starting ones.
const TRUST: f64 = 0.9;

/// A tethered weight that rises by its neighbours' mean lowers its row's demand by this share.
const STIFFNESS: f64 = 0.08;

/// The share of the way to the boundary that a step may go.
const STRIDE: f64 = 0.97;

/// Values for each column, then each row, then each site that takes one radar. The primal side holds shares,
/// surpluses and vacancies, and the dual side reduced costs, weights and excesses. At the optimum
/// one of each pair is 0.
struct Pairs {
    primal: Vec<f64>,
    dual: Vec<f64>,
}

struct Barrier {
    demands: Vec<f64>,
    costs: Vec<f64>,
    /// The columns of each site that takes one radar.
    sites: Vec<Range<usize>>,
    matrix: Runs,
    normal: Skyline,
    at: Pairs,
    /// How much of the starting point's overuse of sites is left.
    overuse: f64,
    /// For each row, the weight that it is drawn to, and how strongly.
    tethers: Vec<(f64, f64)>,
}

pub fn solve(
    covering: &Covering,
    demands: &[u32],
    columns: &[Column],
    start: WarmStart,
    tolerance: f64,
) -> Stoppable<Fractional> {
    let unit = cost_unit(columns);
    let mut order = Vec::from_iter(0..columns.len());
    if covering.one_per_site {
        order.sort_by_key(|&index| columns[index].disk.site);
    }
    let sorted: Vec<&Column> = order.iter().map(|&index| &columns[index]).collect();
    let mut barrier = Barrier::new(covering, demands, &sorted, unit);
    let earlier: Vec<f64> = start.weights.iter().map(|weight| weight / unit).collect();
    barrier.start_near(&sorted, &earlier);
    if start.is_tethered {
        barrier.tether_to(&earlier);
    }
    for _ in 0..MOST_ITERATIONS {
        let gap = inner(&barrier.at.primal, &barrier.at.dual);
        if (gap <= tolerance * barrier.value() && barrier.overuse <= tolerance)
            || !barrier.step(covering)?
        {
            break;
        }
    }
    let mut shares = vec![0.0; columns.len()];
    order.iter().zip(&barrier.at.primal).for_each(|(&index, &share)| shares[index] = share);
    let weights = barrier.parts(&barrier.at.dual)[1].iter().map(|weight| weight * unit).collect();
    let relieved: f64 = barrier.reliefs().map(|(weight, relief)| weight * relief).sum();
    Ok(Fractional { shares, weights, value: (barrier.value() + relieved) * unit })
}

impl Barrier {
    fn new(covering: &Covering, demands: &[u32], columns: &[&Column], unit: f64) -> Self {
        let mut sites: Vec<Range<usize>> = Vec::new();
        if covering.one_per_site {
            for site in columns.chunk_by(|a, b| a.disk.site == b.disk.site) {
                let start = sites.last().map_or(0, |before| before.end);
                sites.push(start..start + site.len());
            }
        }
        let matrix = Runs::new(demands.len(), columns);
        Self {
            demands: demands.iter().map(|&demand| f64::from(demand)).collect(),
            costs: columns.iter().map(|column| (column.disk.cost / unit).max(LEAST_COST)).collect(),
            normal: Skyline::new(&matrix, &sites),
            matrix,
            at: Pairs { primal: Vec::new(), dual: Vec::new() },
            overuse: if sites.is_empty() { 0.0 } else { 1.0 },
            tethers: vec![(0.0, 0.0); demands.len()],
            sites,
        }
    }

    fn tether_to(&mut self, earlier: &[f64]) {
        for (row, tether) in self.tethers.iter_mut().enumerate() {
            let usual = neighbourhood_mean(earlier, row);
            if usual > 0.0 {
                *tether = (earlier[row], STIFFNESS * self.demands[row] / usual.max(LEAST_USUAL));
            }
        }
    }

    /// For each row, its weight and how much its tether takes off its demand.
    fn reliefs(&self) -> impl Iterator<Item = (f64, f64)> {
        let weights = self.parts(&self.at.dual)[1].iter().zip(&self.tethers);
        weights.map(|(&weight, (earlier, stiffness))| (weight, stiffness * (weight - earlier)))
    }

    /// Picks a point that meets every constraint with room to spare, the sites' limits apart.
    fn start_near(&mut self, columns: &[&Column], earlier: &[f64]) {
        // With one radar to a site, a free disk does not limit its rows' weights.
        let least = if self.sites.is_empty() { 0.0 } else { LEAST_SITE_COST };
        let mut weights = vec![f64::INFINITY; self.demands.len()];
        for (column, cost) in columns.iter().zip(&self.costs) {
            let even = cost.max(least) / column.rows.len() as f64;
            column
                .rows
                .iter()
                .for_each(|&row| weights[row as usize] = even.min(weights[row as usize]));
        }
        for (weight, earlier) in weights.iter_mut().zip(earlier) {
            *weight = TRUST * earlier + (1.0 - TRUST) * EVEN_SHARE * *weight;
        }
        let held = self.matrix.by_column(&weights);
        let mut reduced: Vec<f64> =
            self.costs.iter().zip(held).map(|(cost, held)| cost - held).collect();
        let excess_of = |site: &Range<usize>| {
            let owed = reduced[site.clone()].iter().fold(0.0, |owed: f64, cost| owed.max(-cost));
            let excess = EXCESS[0] * owed + EXCESS[1] * self.costs[site.start].max(least);
            reduced[site.clone()].iter_mut().for_each(|cost| *cost += excess);
            excess
        };
        let excesses: Vec<f64> = self.sites.iter().map(excess_of).collect();
        reduced
            .iter_mut()
            .zip(&self.costs)
            .for_each(|(reduced, cost)| *reduced = reduced.max(LEAST_REDUCED * cost));

        let mut shares: Vec<f64> = reduced.iter().map(|cost| cost.recip()).collect();
        let lacks: Vec<f64> =
            self.demands.iter().zip(self.matrix.by_row(&shares)).map(|(k, met)| k / met).collect();
        for (share, column) in shares.iter_mut().zip(columns) {
            *share *=
                OVERCOVER * column.rows.iter().map(|&row| lacks[row as usize]).fold(0.0, f64::max);
        }
        let surpluses =
            self.matrix.by_row(&shares).iter().zip(&self.demands).map(|(met, k)| met - k).collect();
        let vacancy = |site: &Range<usize>| {
            (CAPACITY - shares[site.clone()].iter().sum::<f64>()).max(LEAST_VACANCY)
        };
        let vacancies = self.sites.iter().map(vacancy).collect();
        self.at = Pairs {
            primal: [shares, surpluses, vacancies].concat(),
            dual: [reduced, weights, excesses].concat(),
        };
    }

    /// The values for the columns, the rows and the sites.
    fn parts<'a>(&self, values: &'a [f64]) -> [&'a [f64]; 3] {
        let (columns, rest) = values.split_at(self.costs.len());
        let (rows, sites) = rest.split_at(self.demands.len());
        [columns, rows, sites]
    }

    fn value(&self) -> f64 {
        inner(&self.costs, &self.at.primal)
    }

    /// False if rounding leaves no step to take.
    fn step(&mut self, covering: &Covering) -> Stoppable<bool> {
        let Pairs { primal, dual } = &self.at;
        let scales: Vec<f64> = primal.iter().zip(dual).map(|(x, z)| x / z).collect();
        let [of_columns, of_rows, of_sites] = self.parts(&scales);
        let total = |(site, own): (&Range<usize>, &f64)| {
            (site.clone(), own + of_columns[site.clone()].iter().sum::<f64>())
        };
        let sites: Vec<_> = self.sites.iter().zip(of_sites).map(total).collect();
        let diagonal: Vec<f64> = of_rows
            .iter()
            .zip(&self.tethers)
            .map(|(own, (_, stiffness))| own + stiffness)
            .collect();
        self.normal.factor(covering, &self.matrix, of_columns, &sites, &diagonal)?;

        let predictor = self.direction(&scales, &sites, vec![0.0; scales.len()]);
        let [forth, back] = [room(primal, &predictor.primal), room(dual, &predictor.dual)]
            .map(|room| room.min(1.0));
        let gap = inner(primal, dual);
        let predicted = gap
            + forth * inner(&predictor.primal, dual)
            + back * inner(primal, &predictor.dual)
            + forth * back * inner(&predictor.primal, &predictor.dual);
        let goal = (predicted / gap).powi(3) * gap / scales.len() as f64;
        let changes = predictor.primal.iter().zip(&predictor.dual);
        let aims = changes.zip(dual).map(|((dx, dz), z)| (goal - dx * dz) / z).collect();
        let corrector = self.direction(&scales, &sites, aims);
        if !inner(&corrector.primal, &corrector.dual).is_finite() {
            return Ok(false);
        }
        let forth = advance(&mut self.at.primal, &corrector.primal);
        let back = advance(&mut self.at.dual, &corrector.dual);
        self.overuse *= 1.0 - forth;
        Ok(forth.max(back) > LEAST_STEP)
    }

    /// Newton's step, where `aims` are the primal values wanted if the dual ones were to stay.
    fn direction(
        &self,
        scales: &[f64],
        sites: &[(Range<usize>, f64)],
        mut aims: Vec<f64>,
    ) -> Pairs {
        let [for_columns, for_rows, for_sites] = self.parts(&aims);
        // Each site's own equation gives the change of its excess, once that of the weights is known.
        let (mut shares, mut excesses) = (for_columns.to_vec(), Vec::with_capacity(sites.len()));
        for ((site, total), vacancy) in sites.iter().zip(for_sites) {
            let excess =
                (for_columns[site.clone()].iter().sum::<f64>() + vacancy - CAPACITY) / total;
            site.clone().for_each(|column| shares[column] -= scales[column] * excess);
            excesses.push(excess);
        }
        let mut lacking: Vec<f64> = (self.demands.iter().zip(for_rows).zip(self.reliefs()))
            .map(|((k, surplus), (_, relief))| k + surplus - relief)
            .collect();
        if shares.iter().any(|&share| share != 0.0) {
            lacking
                .iter_mut()
                .zip(self.matrix.by_row(&shares))
                .for_each(|(lack, met)| *lack -= met);
        }
        let weights = self.normal.solve(lacking);
        let mut dual = self.matrix.by_column(&weights);
        dual.iter_mut().for_each(|change| *change = -*change);
        for ((site, total), excess) in sites.iter().zip(&mut excesses) {
            *excess -= inner(&scales[site.clone()], &dual[site.clone()]) / total;
            dual[site.clone()].iter_mut().for_each(|change| *change += *excess);
        }
        dual.extend(weights.into_iter().chain(excesses));
        for (((aim, value), scale), change) in
            aims.iter_mut().zip(&self.at.primal).zip(scales).zip(&dual)
        {
            *aim -= value + scale * change;
        }
        Pairs { primal: aims, dual }
    }
}

/// Moves as far along `change` as keeps the values well above 0, and says how far that was.
fn advance(values: &mut [f64], change: &[f64]) -> f64 {
    let length = (STRIDE * room(values, change)).min(1.0);
    values.iter_mut().zip(change).for_each(|(value, change)| *value += length * change);
    length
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

/// A dot product over four running sums, which the compiler keeps in vector registers.
fn inner(left: &[f64], right: &[f64]) -> f64 {
    let (left_blocks, left_rest) = left.as_chunks::<4>();
    let mut sums = [0.0; 4];
    for (a, b) in left_blocks.iter().zip(right.as_chunks::<4>().0) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    let rest = left_rest.iter().zip(&right[4 * left_blocks.len()..]).map(|(a, b)| a * b);
    sums.into_iter().chain(rest).sum()
}
