//! Which stands see which points of the sample. It guides the search, and no bound rests on it.

use rayon::prelude::*;

use super::{sample::Sample, supply::Supply};
use crate::{
    scene::fairway::cells::Ball,
    solve::{
        exact::views::Views,
        instance::{Control, Instance},
    },
};

/// A point's viewers are sought until so many stands in a row do not see it, or so many do.
const HIDDEN_IN_A_ROW: usize = 100;
const MOST_VIEWERS: usize = 1000;

/// A stand that sees a point, and the cost of reaching it.
#[derive(Clone, Copy)]
pub(super) struct Viewer {
    pub stand: usize,
    pub cost: f64,
}

pub(super) struct Table<'a> {
    supply: &'a Supply<'a>,
    views: &'a Views,
    /// For each point, by rising stand. Empty if another point implies it.
    viewers: Vec<Vec<Viewer>>,
    /// Viewers that cost more are left out.
    dearest: f64,
    /// A point implies another if every radar that holds it would hold that too, for this share more.
    slack: f64,
}

impl<'a> Table<'a> {
    pub fn new(supply: &'a Supply<'a>, views: &'a Views, dearest: f64, slack: f64) -> Self {
        Self { supply, views, viewers: Vec::new(), dearest, slack }
    }

    /// The points that no other implies, with their viewers.
    pub fn rows(&self) -> impl Iterator<Item = (usize, &[Viewer])> {
        self.viewers.iter().map(Vec::as_slice).enumerate().filter(|row| !row.1.is_empty())
    }

    pub fn viewers(&self, row: usize) -> &[Viewer] {
        &self.viewers[row]
    }

    /// The sample's demands, with 0 for the points that others imply.
    pub fn demands(&self, sample: &Sample) -> Vec<u32> {
        let mut demands = sample.instance().demands.to_vec();
        let implied = demands.iter_mut().zip(&self.viewers).filter(|row| row.1.is_empty());
        implied.for_each(|(demand, _)| *demand = 0);
        demands
    }

    /// Takes in the sample's new points, unless told to stop. False if they tell nothing new.
    pub fn extend(&mut self, sample: &Sample, control: Control) -> bool {
        let (instance, first) = (sample.instance(), self.viewers.len());
        let trace = |row| (control.must_stop)().is_none().then(|| self.trace(&instance, row));
        let new: Option<Vec<_>> = (first..sample.len()).into_par_iter().map(trace).collect();
        let Some(new) = new.filter(|new| !new.is_empty()) else { return false };
        self.viewers.extend(new);
        let mut seen_by = vec![Vec::new(); instance.stands.list().len()];
        let mut rows = Vec::new();
        for (row, viewers) in self.rows() {
            viewers.iter().for_each(|viewer| seen_by[viewer.stand].push(row));
            rows.push(row);
        }
        rows.sort_by_key(|&row| self.viewers[row].len());
        // The table is not exact, so it may drop only points that the fairway's own test stands for.
        let point_targets = self.supply.task.instance.targets.len();
        for row in rows {
            let lists = self.viewers[row].iter().map(|viewer| &seen_by[viewer.stand]);
            for &other in lists.min_by_key(|rows| rows.len()).into_iter().flatten() {
                if other != row
                    && other >= point_targets
                    && row.max(other) >= first
                    && instance.demands[other] <= instance.demands[row]
                    && self.implies(row, other)
                {
                    self.viewers[other] = Vec::new();
                }
            }
        }
        self.viewers[first..].iter().any(|viewers| !viewers.is_empty())
    }

    fn implies(&self, row: usize, other: usize) -> bool {
        let mut others = self.viewers[other].iter();
        self.viewers[row].len() <= others.len()
            && self.viewers[row].iter().all(|own| {
                others.find(|other| other.stand >= own.stand).is_some_and(|other| {
                    other.stand == own.stand && other.cost <= own.cost * (1.0 + self.slack)
                })
            })
    }

    fn trace(&self, instance: &Instance, row: usize) -> Vec<Viewer> {
        let centre = instance.targets[row];
        let (supply, mut viewers, mut hidden) = (self.supply, Vec::new(), 0);
        for offer in supply.offers(Ball { centre, radius: 0.0 }) {
            let cost = supply.cost(&offer);
            let is_far = hidden > HIDDEN_IN_A_ROW || cost > self.dearest;
            if is_far && viewers.len() > supply.task.k as usize || viewers.len() == MOST_VIEWERS {
                break;
            }
            hidden += 1;
            if let Some(stand) =
                offer.stand.filter(|&stand| self.views.stand_sees(instance, stand, row))
            {
                viewers.push(Viewer { stand, cost });
                hidden = 0;
            }
        }
        viewers.sort_unstable_by_key(|viewer| viewer.stand);
        viewers
    }
}
