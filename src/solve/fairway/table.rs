//! Which stands see which rows of the sample. It guides the search, and no bound rests on it.

use rayon::prelude::*;

use super::{sample::Sample, supply::Supply};
use crate::{
    geometry::Point,
    solve::instance::{Control, Placement, Visibility},
};

/// A point's viewers are sought until so many sites in a row do not see it, or so many stands do.
const HIDDEN_IN_A_ROW: usize = 100;
const MOST_VIEWERS: usize = 1000;

/// Radars that cost this many times the dearest of the first cover are left out.
const DEAREST: f64 = 1.5;

/// A stand that sees a point, and the cost of reaching it.
#[derive(Clone, Copy)]
pub(super) struct Viewer {
    pub stand: usize,
    pub cost: f64,
}

pub(super) struct ViewerTable<'a> {
    pub supply: &'a Supply<'a>,
    sight: &'a dyn Visibility,
    /// For each row, by rising stand. Empty if it asks nothing.
    pub viewers: Vec<Vec<Viewer>>,
    /// Viewers that cost more are left out.
    dearest: f64,
}

impl<'a> ViewerTable<'a> {
    pub fn new(supply: &'a Supply<'a>, sight: &'a dyn Visibility) -> Self {
        Self { supply, sight, viewers: Vec::new(), dearest: 0.0 }
    }

    /// Takes in the sample's new rows, unless told to stop.
    pub fn extend(&mut self, sample: &Sample, cover: &[Placement], control: Control) {
        let first = self.viewers.len();
        if first == 0 {
            self.dearest =
                DEAREST * cover.iter().map(|it| self.supply.cost(it)).fold(0.0, f64::max);
        }
        let instance = sample.instance();
        let trace = |row: usize| {
            control.check().ok()?;
            Some(self.trace(instance.targets[row], instance.condition(row), instance.demands[row]))
        };
        let new: Option<Vec<_>> =
            (first..instance.demands.len()).into_par_iter().map(trace).collect();
        self.viewers.extend(new.into_iter().flatten());
    }

    pub fn trace(&self, point: Point, condition: u32, demand: u32) -> Vec<Viewer> {
        let (mut viewers, mut hidden, mut pass) = (Vec::new(), 0, (0..0, 0));
        for offer in self.supply.offers(point).take_while(|_| demand > 0) {
            let (Some(stand), cost) = (offer.stand, self.supply.cost(&offer)) else { break };
            if hidden > HIDDEN_IN_A_ROW && viewers.len() > demand as usize
                || viewers.len() == MOST_VIEWERS
            {
                break;
            } else if cost > self.dearest && viewers.len() > demand as usize {
                hidden += 1;
                continue;
            } else if !pass.0.contains(&stand) {
                (pass, hidden) = (self.sight.seen_from(stand, point, condition), hidden + 1);
            }
            if pass.1 >> (stand - pass.0.start) & 1 == 1 {
                viewers.push(Viewer { stand, cost });
                hidden = 0;
            }
        }
        viewers.sort_unstable_by_key(|viewer| viewer.stand);
        viewers
    }
}
