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

/// The share of the gap asked for that may be lost by dropping rows.
const SLACK: f64 = 0.5;

/// A stand that sees a point, and the cost of reaching it.
#[derive(Clone, Copy)]
pub(super) struct Viewer {
    pub stand: usize,
    pub cost: f64,
}

pub(super) struct Table<'a> {
    pub supply: &'a Supply<'a>,
    sight: &'a dyn Visibility,
    /// For each row, by rising stand. Empty if it is dominated, or asks nothing.
    pub viewers: Vec<Vec<Viewer>>,
    /// Viewers that cost more are left out.
    dearest: f64,
    /// A row dominates another if every radar that holds it would hold that too, for this share more.
    slack: f64,
}

impl<'a> Table<'a> {
    pub fn new(supply: &'a Supply<'a>, sight: &'a dyn Visibility, gap: f64) -> Self {
        Self { supply, sight, viewers: Vec::new(), dearest: 0.0, slack: SLACK * gap }
    }

    /// Takes in the sample's new rows, unless told to stop.
    pub fn extend(&mut self, sample: &mut Sample, cover: &[Placement], control: Control) {
        let first = self.viewers.len();
        if first == 0 {
            self.dearest =
                DEAREST * cover.iter().map(|it| self.supply.cost(it)).fold(0.0, f64::max);
        }
        let (instance, demands) = (sample.instance(), sample.open_demands());
        let trace = |row: usize| {
            control.check().ok()?;
            Some(self.trace(instance.targets[row], instance.condition(row), demands[row]))
        };
        let new: Option<Vec<_>> = (first..demands.len()).into_par_iter().map(trace).collect();
        if let Some(new) = new {
            self.viewers.extend(new);
            self.drop_dominated(sample, first, true);
        }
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

    /// Compares the rows from `first` on with all others, and marks the spots that are dominated.
    /// Holes in a cover of the older rows show where the table errs, and so outlast those.
    pub fn drop_dominated(&mut self, sample: &mut Sample, first: usize, are_holes: bool) {
        let demands = sample.open_demands();
        let mut rows =
            Vec::from_iter((0..demands.len()).filter(|&at| !self.viewers[at].is_empty()));
        rows.sort_by_key(|&row| self.viewers[row].len());
        let mut seen_by = vec![Vec::new(); self.supply.stands.list().len()];
        for &row in rows.iter().filter(|&&row| row >= sample.first_spot()) {
            self.viewers[row].iter().for_each(|viewer| seen_by[viewer.stand].push(row));
        }
        for row in rows {
            let lists = self.viewers[row].iter().map(|viewer| &seen_by[viewer.stand]);
            for &other in lists.min_by_key(|rows| rows.len()).into_iter().flatten() {
                if other != row
                    && (row >= first || other >= first && !are_holes)
                    && demands[other] <= demands[row]
                    && self.dominates(row, other, if other < first { 0.0 } else { self.slack })
                {
                    self.viewers[other] = Vec::new();
                    sample.mark_dominated(other);
                }
            }
        }
    }

    fn dominates(&self, row: usize, other: usize, slack: f64) -> bool {
        let mut others = self.viewers[other].iter();
        self.viewers[row].len() <= others.len()
            && self.viewers[row].iter().all(|own| {
                others.find(|other| other.stand >= own.stand).is_some_and(|other| {
                    other.stand == own.stand && other.cost <= own.cost * (1.0 + slack)
                })
            })
    }
}
