//! Plans that watch everything, from the exact method.

use super::{
    incumbent::BestPlan,
    supply::Supply,
    table::Column,
    totals::{COST, RADARS},
};
use crate::{
    scene::{Stands, cost::CostLaw},
    solve::{
        cover::{self, Start, repair, views::Views},
        instance::{Control, Ending, Instance, Placement, Solution},
        trace::{Part, Trace},
    },
};

pub const FULL_COVERS: Part = Part("full covers");

/// A first cover is asked for this gap, which is mostly enough to tell whether it meets a limit.
const ROUGH_GAP: f64 = 0.03;

pub struct Covers<'a> {
    instance: Instance<'a>,
    control: Control<'a>,
    views: Option<&'a Views>,
    /// A quick one, which may fall short.
    pub first: Vec<Column>,
    /// The cheapest so far, and the gap that was asked of it.
    cheapest: Option<(Solution, f64)>,
}

impl<'a> Covers<'a> {
    pub fn new(instance: Instance<'a>, views: Option<&'a Views>, supply: &Supply<'a>) -> Self {
        let covering = &supply.covering;
        let first =
            covering.control.trace.timed(repair::GREEDY, || repair::greedy(covering, &[]).0);
        let first = first.into_iter().map(|disk| supply.column(covering.widened(disk))).collect();
        Self { instance, views, control: covering.control, first, cheapest: None }
    }

    /// Offers a cover that is within the incumbent's limits, or shows that there is none.
    pub fn decide(&mut self, supply: &Supply, incumbent: &mut BestPlan) {
        let limits = incumbent.limits.most.clone();
        let gaps = [ROUGH_GAP.max(self.control.gap), self.control.gap, 0.0];
        for (total, gap) in [COST, RADARS].into_iter().flat_map(|at| gaps.map(|gap| (at, gap))) {
            if limits[total].is_infinite() || incumbent.bound() > 0.0 || incumbent.value == 0.0 {
                continue;
            }
            let cover = if total == COST { self.cheapest(gap) } else { self.fewest(gap) };
            incumbent.offer(
                FULL_COVERS,
                supply,
                &cover::hinted_disks(&supply.covering, &cover.radars),
            );
            if cover.bound.is_some_and(|bound| bound > limits[total] * (1.0 + 1e-9)) {
                incumbent.raise_bound(FULL_COVERS, supply.demand.lightest());
            }
        }
    }

    /// The cheapest cover, to within `gap`.
    pub fn cheapest(&mut self, gap: f64) -> Solution {
        let best = match self.cheapest.take() {
            Some((cover, asked)) if asked <= gap && cover.ending == Ending::Proven => {
                (cover, asked)
            }
            rough => {
                let radars = rough.map(|(cover, _)| cover.radars).unwrap_or_default();
                (self.solve(self.instance, gap, &radars), gap)
            }
        };
        self.cheapest.insert(best).0.clone()
    }

    /// The cheapest cover if every radar costs 1, and reaches as far as it can.
    fn fewest(&self, gap: f64) -> Solution {
        let longest = |limit| self.instance.law.longest_range(limit).unwrap_or(-1.0);
        let mut stands = self.instance.stands.clone();
        match &mut stands {
            Stands::Banks { site_cost, max_range, .. } => {
                (*site_cost, *max_range) = (0.0, longest(*max_range))
            }
            Stands::Sites { stands, .. } => {
                stands
                    .iter_mut()
                    .for_each(|at| (at.cost, at.max_range) = (0.0, longest(at.max_range)));
            }
        }
        let law = CostLaw::Power { alpha: 0.0, reference_range: 1.0 };
        self.solve(Instance { stands: &stands, law: &law, ..self.instance }, gap, &[])
    }

    fn solve(&self, instance: Instance, gap: f64, radars: &[Placement]) -> Solution {
        let solve = || {
            cover::solve(
                instance,
                Start { radars, views: self.views, ..Start::default() },
                Control { gap, progress: &|_| {}, trace: Trace::NONE, ..self.control },
            )
        };
        self.control
            .trace
            .timed(FULL_COVERS, solve)
            .unwrap_or(Solution { ending: Ending::Exhausted, ..Solution::default() })
    }
}
