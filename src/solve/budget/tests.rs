//! Small seeded problems, beside a search of every plan.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::{
    goal::{RADARS, Totals},
    solver::Watch,
    *,
};
use crate::{
    geometry::Point,
    scene::{Stand, Stands, cost::CostLaw},
    settings::units::RadarType,
    solve::instance::{Control, Ending, Instance, Placement},
};

const NEAR: f64 = 1e-7;

struct Case {
    stands: Stands,
    law: CostLaw,
    targets: Vec<Point>,
    demands: Vec<u32>,
    weights: Vec<f64>,
}

impl Case {
    fn new(random: &mut Rng) -> Self {
        let count = random.usize(3..8);
        let mut targets: Vec<Point> =
            (0..count).map(|_| Point::planar(6.0 * random.f64(), random.f64())).collect();
        if random.bool() {
            targets[1] = targets[0];
        }
        let kind = |range, cost| RadarType { name: String::new(), range, cost };
        let law = match random.u8(..4) {
            0 => CostLaw::Types(vec![kind(1.2, 1.0), kind(2.5, 2.7)]),
            1 => CostLaw::Curve(vec![[0.5, 0.2], [1.5, 2.0], [4.0, 2.5]]),
            _ => CostLaw::Power { alpha: f64::from(random.u8(..4)), reference_range: 1.0 },
        };
        let (site_cost, max_range) = (f64::from(random.u8(..3)) / 2.0, 2.0 + 3.0 * random.f64());
        let stands = if random.bool() {
            let bank = |y| vec![Point::planar(0.0, y), Point::planar(6.0, y)];
            Stands::Banks { lines: vec![bank(0.0), bank(1.0)], site_cost, max_range }
        } else {
            let stand = |site: usize| Stand {
                height: None,
                radar_type: None,
                site,
                position: Point::planar(site as f64 * 0.75, (site % 2) as f64),
                cost: site_cost * f64::from(random.u8(1..3)),
                max_range,
            };
            Stands::Sites { stands: (0..9).map(stand).collect(), one_per_site: random.bool() }
        };
        let (most, is_whole) = (random.u32(1..3), random.bool());
        let demands = (0..count).map(|_| most - u32::from(random.u8(..5) == 0)).collect();
        let weight = |_| if is_whole { f64::from(random.u8(..9)) } else { random.f64() };
        let weights = (0..count).map(weight).collect();
        Self { stands, law, targets, demands, weights }
    }

    fn cost(&self, radar: &Placement) -> f64 {
        match &self.stands {
            Stands::Banks { site_cost, max_range, .. } => {
                site_cost + self.law.of(radar.reach, *max_range)
            }
            Stands::Sites { stands, .. } => {
                let stand = stands[radar.stand.unwrap()];
                stand.cost + self.law.of(radar.reach, stand.max_range)
            }
        }
    }

    fn holds(&self, radar: &Placement, target: usize) -> bool {
        self.targets[target].distance(radar.position) <= radar.reach * (1.0 + 1e-12)
    }

    /// Every radar that a best plan may need, in sets of which a plan takes at most one.
    fn choices(&self) -> Vec<Vec<Placement>> {
        let at = |position: Point, stand| {
            let radar =
                |target: &Point| Placement { position, reach: target.distance(position), stand };
            self.targets
                .iter()
                .map(radar)
                .filter(|at| self.cost(at).is_finite())
                .collect::<Vec<_>>()
        };
        let any: Vec<Placement> = match &self.stands {
            Stands::Sites { stands, one_per_site } => {
                let by_site = stands.iter().map(|stand| at(stand.position, Some(stand.site)));
                if *one_per_site {
                    return by_site.collect();
                }
                by_site.flatten().collect()
            }
            Stands::Banks { .. } => {
                let pairs =
                    self.targets.iter().flat_map(|a| self.targets.iter().map(move |b| (a, b)));
                let centre = |(a, b): (&Point, &Point), y: f64| {
                    let lift = |p: &Point| p.x * p.x + (p.y - y).powi(2);
                    Point::planar(
                        if a == b { a.x } else { (lift(a) - lift(b)) / (2.0 * (a.x - b.x)) },
                        y,
                    )
                };
                let centres = pairs.flat_map(|pair| [centre(pair, 0.0), centre(pair, 1.0)]);
                centres
                    .filter(|at| (0.0..=6.0).contains(&at.x))
                    .flat_map(|centre| at(centre, None))
                    .collect()
            }
        };
        let mut cheapest = BTreeMap::<Vec<bool>, Placement>::new();
        for radar in any {
            let held = (0..self.targets.len()).map(|target| self.holds(&radar, target)).collect();
            let kept = cheapest.entry(held).or_insert(radar);
            *kept = if self.cost(&radar) < self.cost(kept) { radar } else { *kept };
        }
        cheapest.into_values().flat_map(|radar| [vec![radar], vec![radar]]).collect()
    }

    fn missed(&self, left: &[u32]) -> f64 {
        left.iter()
            .zip(&self.weights)
            .filter(|&(&left, _)| left > 0)
            .map(|(_, weight)| weight)
            .sum()
    }

    fn after(&self, left: &[u32], radar: &Placement) -> Vec<u32> {
        let less =
            |(target, left): (usize, &u32)| left.saturating_sub(self.holds(radar, target).into());
        left.iter().enumerate().map(less).collect()
    }

    /// The totals of the cheapest plan for each count of radars and each demand that is left.
    fn every_plan(&self) -> Vec<Totals> {
        let mut costs = BTreeMap::from([((self.demands.clone(), 0), 0.0)]);
        for choice in self.choices() {
            for ((left, count), cost) in costs.clone() {
                for radar in &choice {
                    let after = self.after(&left, radar);
                    if after != left {
                        let least = costs.entry((after, count + 1)).or_insert(f64::INFINITY);
                        *least = least.min(cost + self.cost(radar));
                    }
                }
            }
        }
        costs
            .iter()
            .map(|((left, count), &cost)| [self.missed(left), cost, f64::from(*count)])
            .collect()
    }

    fn judge(&self, watch: &Watch, goal: Goal, plans: &[Totals]) {
        let left =
            watch.radars.iter().fold(self.demands.clone(), |left, radar| self.after(&left, radar));
        let cost: f64 = watch.radars.iter().map(|radar| self.cost(radar)).sum();
        let totals = [self.missed(&left), cost, watch.radars.len() as f64];
        assert!(
            (0..3).all(|at| (totals[at] - watch.totals[at]).abs() < NEAR) && goal.admits(&totals)
        );
        if let Stands::Sites { one_per_site: true, .. } = self.stands {
            assert!(
                watch.radars.iter().all(|a| watch
                    .radars
                    .iter()
                    .filter(|b| a.stand == b.stand)
                    .count()
                    == 1)
            );
        }
        let least = |goal: Goal| plans.iter().map(|plan| goal.value(plan)).fold(f64::MAX, f64::min);
        assert!(totals[goal.least] < least(goal) + NEAR, "{totals:?} beside {}", least(goal));
        let cheapest = least(Goal::least_cost(totals[MISSED], goal.limits[RADARS]));
        assert!(cost < cheapest + NEAR, "{cost} beside {cheapest}");
        assert!(
            (watch.bound - least(watch.goal)).abs() < NEAR && watch.ending == Ending::Proven,
            "{watch:?}"
        );

        let Some(prices) = watch.prices else { return };
        let excess = |radar: &Placement| {
            let held = watch.weights.iter().filter(|(target, _)| self.holds(radar, *target));
            held.map(|(_, y)| y).sum::<f64>() - prices[COST] * self.cost(radar) - prices[RADARS]
        };
        let excesses: f64 =
            self.choices().iter().map(|all| all.iter().map(excess).fold(0.0, f64::max)).sum();
        assert!(excesses < NEAR || matches!(self.stands, Stands::Sites { one_per_site: true, .. }));
    }
}

#[test]
fn plans_and_bounds_agree_with_a_search_of_every_plan() {
    let mut judged = 0;
    for seed in 0..60 {
        let random = &mut Rng::with_seed(seed);
        let case = Case::new(random);
        let plans = case.every_plan();
        let full =
            plans.iter().filter(|plan| plan[MISSED] == 0.0).map(|plan| plan[COST]).reduce(f64::min);
        let Some(full) = full else { continue };
        let Case { stands, law, targets, demands, weights } = &case;
        let weighted = Weighted::new(Instance::new(stands, law, targets, demands), weights);
        let mut solver = Solver::new(&weighted, Control::until_gap(0.0), &|_| {});
        let (total, none) = (weights.iter().sum::<f64>(), f64::INFINITY);
        for goal in [
            Goal::most_weight(full * random.f64(), none),
            Goal::most_weight(none, f64::from(random.u8(..4))),
            Goal::most_weight(full * 1.5 * random.f64(), f64::from(random.u8(1..5))),
            Goal::most_weight(full, none),
            Goal::least_cost(total * random.f64(), none),
            Goal::least_cost(0.0, none),
        ] {
            println!("seed {seed}: {goal:?}");
            case.judge(&solver.solve(goal), goal, &plans);
            judged += 1;
        }
    }
    assert!(judged > 200);
}
