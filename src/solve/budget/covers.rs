//! Plans that watch everything, from the exact method.

use super::{
    incumbent::BestPlan,
    limits::{COST, RADARS},
    supply::Supply,
    table::Column,
};
use crate::{
    scene::{Stand, Stands, cost::CostLaw},
    solve::{
        exact::{
            self, Start,
            disk::{Disk, total_cost},
            repair,
            views::Views,
        },
        instance::{Control, Ending, Instance, Placement, Solution},
        trace::{Part, Trace},
    },
};

pub const FULL_COVERS: Part = Part("full covers");

/// A first cover is asked for this gap, which is mostly enough to tell whether it meets a limit.
const ROUGH_GAP: f64 = 0.03;

/// The search for the price of a radar ends after so many covers.
const MOST_PRICES: usize = 16;

/// A cover's certificate, when each radar costs `price` more.
pub struct Priced {
    pub price: f64,
    pub weights: Vec<(usize, f64)>,
    pub ending: Ending,
}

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
            let cover = if total == COST { self.cheapest(0.0, gap, &[]) } else { self.fewest(gap) };
            incumbent.offer(
                FULL_COVERS,
                supply,
                &exact::hinted_disks(&supply.covering, &cover.radars),
            );
            if cover.bound.is_some_and(|bound| bound > limits[total] * (1.0 + 1e-9)) {
                incumbent.raise_bound(FULL_COVERS, supply.demand.lightest());
            }
        }
    }

    /// Looks for the cheapest cover within the incumbent's count of radars, by a search for the
    /// price of a radar. That proves it unless no price gives just that count. `met` takes the
    /// disks of each cover.
    pub fn within_count(
        &mut self,
        supply: &Supply,
        incumbent: &mut BestPlan,
        mut met: impl FnMut(&[Disk]),
    ) -> Priced {
        let most = incumbent.limits.most[RADARS];
        // The count, the cost and the price of the latest covers on either side of the limit.
        let mut few = [incumbent.totals[RADARS].min(most), incumbent.value, f64::INFINITY];
        let mut many =
            [self.first.len() as f64, self.first.iter().map(|at| at.disk.cost).sum(), 0.0];
        let mut best = (
            f64::NEG_INFINITY,
            Priced { price: 0.0, weights: Vec::new(), ending: Ending::Exhausted },
        );
        let (mut price, mut is_right, mut radars) = (0.0, most.is_infinite(), Vec::new());
        for _ in 0..MOST_PRICES {
            let mut is_tie = false;
            if !is_right && many[0] > most {
                let tie = ((few[1] - many[1]) / (many[0] - few[0])).max(0.0);
                // Along a river the count falls about as the root of the price.
                let guess = price * (radars.len() as f64 / most).powi(2);
                let is_far = many[0] > few[0] + 4.0 && many[2] < guess && guess < few[2];
                (price, is_tie) = if is_far && tie > 0.0 { (guess, false) } else { (tie, true) };
            }
            let rough = (0.1 * (1.0 - incumbent.bound() / incumbent.value)).min(ROUGH_GAP);
            let gap = if is_right { self.control.gap } else { self.control.gap.max(rough) };
            let charged = if price > 0.0 { price * most } else { 0.0 };
            let cover = self.cheapest(price, gap / (1.0 + charged / few[1].max(1e-300)), &radars);
            let Some(bound) = cover.bound.map(|bound| bound - charged) else { break };
            let disks = exact::hinted_disks(&supply.covering, &cover.radars);
            incumbent.offer(FULL_COVERS, supply, &disks);
            incumbent.raise_bound(FULL_COVERS, bound);
            met(&disks);
            if bound > best.0 {
                best = (bound, Priced { price, weights: cover.weights, ending: cover.ending });
            }
            let count = disks.len() as f64;
            let was_right =
                std::mem::replace(&mut is_right, count == most || count < most && price == 0.0);
            let is_known = is_tie && price > 0.0 && (count == few[0] || count == many[0]);
            if cover.ending != Ending::Proven {
                best.1.ending = cover.ending;
                break;
            } else if incumbent.is_proven() || if is_right { was_right } else { is_known } {
                break;
            }
            *(if count > most { &mut many } else { &mut few }) = [count, total_cost(&disks), price];
            radars = cover.radars;
        }
        best.1
    }

    /// The cheapest cover to within `gap`, if each radar costs `price` more.
    fn cheapest(&mut self, price: f64, gap: f64, hints: &[Placement]) -> Solution {
        if price > 0.0 {
            let stands = changed(self.instance.stands, |cost, limit| (cost + price, limit));
            return self.solve(Instance { stands: &stands, ..self.instance }, gap, hints);
        }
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
        let stands = changed(self.instance.stands, |_, limit| (0.0, longest(limit)));
        let law = CostLaw::Power { alpha: 0.0, reference_range: 1.0 };
        self.solve(Instance { stands: &stands, law: &law, ..self.instance }, gap, &[])
    }

    fn solve(&self, instance: Instance, gap: f64, radars: &[Placement]) -> Solution {
        let solve = || {
            exact::solve(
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

/// The stands on other `terms`, which take and give a site cost and a range limit.
fn changed(stands: &Stands, terms: impl Fn(f64, f64) -> (f64, f64)) -> Stands {
    let mut stands = stands.clone();
    match &mut stands {
        Stands::Banks { site_cost, max_range, .. } => {
            (*site_cost, *max_range) = terms(*site_cost, *max_range)
        }
        Stands::Sites { stands, .. } => {
            for Stand { cost, max_range, .. } in stands {
                (*cost, *max_range) = terms(*cost, *max_range);
            }
        }
    }
    stands
}
