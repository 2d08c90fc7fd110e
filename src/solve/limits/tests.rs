//! Small seeded problems, beside a search of every plan.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::{
    geometry::Point,
    scene::{Stand, Stands, cost::CostLaw},
    settings::units::RadarType,
    solve::{
        cover::Start,
        goal::{Goal, MaxLoss, Objective, Quota, Share},
        instance::{Control, Ending, Instance, NoPlan, Placement, Solution},
        optimise::optimise,
    },
};

/// The weight missed, the cost and the number of radars.
type Totals = [f64; 3];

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

    fn solve(&self, goal: &Goal, start: Start) -> Result<Solution, NoPlan> {
        let instance = Instance::new(&self.stands, &self.law, &self.targets, &self.demands);
        optimise(instance, goal, start, Control::until_gap(0.0))
    }

    /// The value of some radars, or infinity unless they meet the goal.
    fn value(&self, goal: &Goal, radars: &[Placement]) -> f64 {
        let count = self.targets.len();
        let seen = Vec::from_iter(
            (0..count).map(|at| radars.iter().filter(|radar| self.holds(radar, at)).count() as u32),
        );
        let is_missed = |&at: &usize| seen[at] < self.demands[at];
        let missed = |share: &Share| {
            share.targets.clone().filter(is_missed).map(|at| self.weights[at]).sum::<f64>()
        };
        let cost: f64 = radars.iter().map(|radar| self.cost(radar)).sum();
        let on = |sites: &[usize]| {
            radars.iter().filter(|it| it.stand.is_some_and(|at| sites.contains(&at))).count()
        };
        let lost = |rows: &mut dyn Iterator<Item = usize>| {
            rows.filter(|&at| seen[at] == self.demands[at]).map(|at| self.weights[at]).sum::<f64>()
        };
        let holds_loss = |loss: MaxLoss| {
            let new = radars
                .iter()
                .map(|radar| lost(&mut (0..count).filter(|&at| self.holds(radar, at))));
            new.chain(loss.existing.iter().map(|rows| lost(&mut rows.iter().copied())))
                .all(|it| it <= loss.weight)
        };
        let is_one_each = matches!(self.stands, Stands::Sites { one_per_site: true, .. });
        let is_met = (0..count)
            .filter(is_missed)
            .all(|at| goal.shares.iter().any(|it| it.targets.contains(&at)))
            && goal.shares.iter().all(|share| missed(share) <= share.spare + 1e-12)
            && goal.budget.is_none_or(|budget| cost <= budget * (1.0 + 1e-9))
            && goal.max_radars.is_none_or(|most| radars.len() <= most as usize)
            && goal
                .runs
                .iter()
                .all(|run| run.clone().any(|at| self.demands[at] > 0 && !is_missed(&at)))
            && goal.required.iter().all(|&site| on(&[site]) > 0)
            && goal.quotas.iter().all(|quota| on(&quota.sites) <= quota.most as usize)
            && goal.max_loss.is_none_or(holds_loss)
            && (!is_one_each || (0..self.stands.list().len()).all(|site| on(&[site]) <= 1));
        match goal.objective {
            _ if !is_met => f64::INFINITY,
            Objective::LeastCost => cost,
            Objective::MostWeight => goal.shares.iter().map(missed).sum(),
        }
    }

    fn judge(&self, solution: &Solution, goal: &Goal, plans: &[Totals]) {
        let (spare, value) = (goal.shares[0].spare, self.value(goal, &solution.radars));
        let most = [goal.budget.unwrap_or(f64::MAX), goal.max_radars.map_or(f64::MAX, f64::from)];
        let least = |total: usize, spare: f64| {
            let fits = |plan: &&Totals| {
                plan[0] <= spare + 1e-12 && plan[1] <= most[0] * (1.0 + 1e-12) && plan[2] <= most[1]
            };
            plans.iter().filter(fits).map(|plan| plan[total]).fold(f64::MAX, f64::min)
        };
        let best = least(usize::from(goal.objective == Objective::LeastCost), spare);
        assert!(
            (value - best).abs() < NEAR && solution.ending == Ending::Proven,
            "{value} beside {best}"
        );
        let cost: f64 = solution.radars.iter().map(|radar| self.cost(radar)).sum();
        assert!(cost < least(1, solution.missed) + NEAR, "{cost} is not the cheapest");
        assert!(solution.bound.is_none_or(|bound| (bound - cost).abs() < NEAR));
        assert!(solution.least_missed.is_none_or(|bound| (bound - best).abs() < NEAR));

        let Some([_, per_cost, per_radar]) = solution.prices else { return };
        let excess = |radar: &Placement| {
            let held = solution.weights.iter().filter(|(target, _)| self.holds(radar, *target));
            held.map(|(_, y)| y).sum::<f64>() - per_cost * self.cost(radar) - per_radar
        };
        let excesses: f64 =
            self.choices().iter().map(|all| all.iter().map(excess).fold(0.0, f64::max)).sum();
        assert!(excesses < NEAR || matches!(self.stands, Stands::Sites { one_per_site: true, .. }));
    }
}

fn seeds(count: u64) -> std::ops::Range<u64> {
    0..count * std::env::var("RIPARIAN_SEEDS").map_or(1, |times| times.parse().unwrap())
}

#[test]
fn plans_and_bounds_agree_with_a_search_of_every_plan() {
    let mut judged = 0;
    for seed in seeds(60) {
        let random = &mut Rng::with_seed(seed);
        let case = Case::new(random);
        let plans = case.every_plan();
        let full = plans.iter().filter(|plan| plan[0] == 0.0).map(|plan| plan[1]).reduce(f64::min);
        let Some(full) = full else { continue };
        let goal = |objective, spare, budget, max_radars| {
            let shares = vec![Share { targets: 0..case.targets.len(), spare }];
            Goal {
                objective,
                budget,
                max_radars,
                weights: &case.weights,
                shares,
                ..Goal::default()
            }
        };
        let most = |budget, radars| goal(Objective::MostWeight, f64::INFINITY, budget, radars);
        let mut last = Solution::default();
        for goal in [
            most(Some(full * random.f64()), None),
            most(None, Some(random.u32(..4))),
            most(Some(full * 1.5 * random.f64()), Some(random.u32(1..5))),
            most(Some(full), None),
            goal(Objective::LeastCost, case.weights.iter().sum::<f64>() * random.f64(), None, None),
            goal(Objective::LeastCost, 0.0, None, None),
        ] {
            println!("seed {seed}: {goal:?}");
            let start = if seed % 2 == 0 { Start::from(&last) } else { Start::default() };
            last = case.solve(&goal, start).unwrap();
            case.judge(&last, &goal, &plans);
            judged += 1;
        }
    }
    assert!(judged > 200);
}

/// Four sites, and every plan with one radar to a site or, if that is allowed and they are few, two.
fn few_sites(random: &mut Rng) -> (Case, Vec<Vec<Placement>>) {
    let mut case = Case::new(random);
    let ranges = match &case.law {
        CostLaw::Types(types) => Some(Vec::from_iter(types.iter().map(|kind| kind.range))),
        CostLaw::Power { alpha: 0.0, .. } => Some(vec![4.0]),
        _ => None,
    };
    let stand = |site: usize| Stand {
        height: None,
        radar_type: None,
        site,
        position: Point::planar(0.8 + 1.5 * site as f64, (site % 2) as f64),
        cost: f64::from(random.u8(1..4)),
        max_range: 4.0,
    };
    let (stands, one_per_site) =
        (Vec::from_iter((0..4).map(stand)), ranges.is_none() || random.bool());
    let mut plans = vec![Vec::new()];
    for Stand { site, position, .. } in stands.iter().copied() {
        let any =
            || case.targets.iter().map(|target| target.distance(position)).chain([0.0]).collect();
        let radar = |reach| Placement { position, reach, stand: Some(site) };
        let radars = Vec::from_iter(
            ranges.clone().unwrap_or_else(any).into_iter().filter(|&it| it <= 4.0).map(radar),
        );
        let mut choices = vec![Vec::new()];
        for _ in 0..if one_per_site { 1 } else { 3 } {
            let more = choices.iter().flat_map(|some: &Vec<Placement>| {
                let rising = radars
                    .iter()
                    .filter(|it| some.last().is_none_or(|last| last.reach <= it.reach));
                rising.map(|&radar| [&some[..], &[radar]].concat())
            });
            choices = [Vec::new()].into_iter().chain(more).collect();
        }
        plans = plans
            .iter()
            .flat_map(|plan| choices.iter().map(move |more| [&plan[..], more].concat()))
            .collect();
    }
    case.stands = Stands::Sites { stands, one_per_site };
    (case, plans)
}

#[test]
fn every_kind_of_limit_agrees_with_a_search_of_every_plan() {
    let (mut proven, mut impossible) = (0, 0);
    for seed in seeds(400) {
        let random = &mut Rng::with_seed(seed);
        let (case, plans) = few_sites(random);
        let (count, weight) = (case.targets.len(), case.weights.iter().sum::<f64>());
        let mut goal = Goal { weights: &case.weights, ..Goal::default() };
        let ends = [0, random.usize(1..count), random.usize(count - 1..=count)];
        for share in ends.windows(2).take(random.usize(..3)) {
            let spare = if random.bool() { 0.4 * weight * random.f64() } else { f64::INFINITY };
            goal.shares.push(Share { targets: share[0]..share[1], spare });
        }
        let shared = goal.shares.first().map_or(0, |share| share.targets.end);
        let runs = Vec::from_iter((2..=shared).map(|end| end - 2..end).filter(|_| seed % 3 == 0));
        let existing = [Vec::from_iter((0..count).filter(|_| random.u8(..4) == 0))];
        goal.runs = &runs;
        if shared > 0 && random.bool() {
            (goal.objective, goal.budget) =
                (Objective::MostWeight, Some(4.0 + 20.0 * random.f64()));
        }
        goal.max_radars = (random.u8(..4) == 0).then(|| random.u32(1..5));
        goal.required.extend((random.u8(..4) == 0).then(|| random.usize(..4)));
        let quota =
            Quota { sites: (0..4).filter(|_| random.bool()).collect(), most: random.u32(..3) };
        goal.quotas.extend((random.u8(..3) == 0).then_some(quota));
        let loss = MaxLoss { weight: weight * random.f64() / 2.0, existing: &existing };
        goal.max_loss = (random.u8(..3) == 0).then_some(loss);

        let best = plans.iter().map(|plan| case.value(&goal, plan)).fold(f64::INFINITY, f64::min);
        // Where rows may be missed, the bound may count a fragile one as missed.
        let may_stay_open = goal.max_loss.is_some() && !goal.shares.is_empty();
        match case.solve(&goal, Start::default()) {
            Err(none) => {
                let is_sure = none.ending == Ending::Proven;
                assert!(
                    if is_sure { best.is_infinite() } else { may_stay_open },
                    "seed {seed}: {none:?}, {best}"
                );
                impossible += usize::from(is_sure);
            }
            Ok(mut solution) => {
                for radar in &mut solution.radars {
                    let is_free =
                        matches!(case.law, CostLaw::Types(_) | CostLaw::Power { alpha: 0.0, .. });
                    let longest = plans
                        .iter()
                        .flatten()
                        .filter(|it| it.stand == radar.stand && case.cost(it) == case.cost(radar));
                    radar.reach =
                        longest.filter(|_| is_free).map(|it| it.reach).fold(radar.reach, f64::max);
                }
                let value = case.value(&goal, &solution.radars);
                let is_about_cost = goal.objective == Objective::LeastCost;
                let bound = if is_about_cost { solution.bound } else { solution.least_missed }
                    .unwrap_or(0.0);
                assert!(
                    value.is_finite() && bound <= best + NEAR,
                    "seed {seed}: {bound} to {value}, not {best}"
                );
                let is_proven = solution.ending == Ending::Proven;
                assert!(
                    if is_proven { value <= best + NEAR } else { may_stay_open },
                    "seed {seed}: {bound} to {value}, not {best}, for {goal:?}"
                );
                proven += usize::from(is_proven);
            }
        }
    }
    assert!(proven > 200 && impossible > 20, "{proven} proven, {impossible} impossible");
}
