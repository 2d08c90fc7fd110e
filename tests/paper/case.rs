//! Seeded strips, and checks of their plans that share nothing with the product.

use fastrand::Rng;
use riparian::{Bank, Builder, Input, Method, Place, Plan, Problem, Radar, Search};

use crate::literal::{self, Disk, distance};

#[derive(Clone, Debug)]
pub enum Law {
    Power(f64),
    /// Ranges and costs, in no order.
    Types(Vec<[f64; 2]>),
    Curve(Vec<[f64; 2]>),
}

#[derive(Clone, Copy, Debug)]
pub struct Site {
    pub position: [f64; 2],
    pub cost: f64,
    pub max_range: f64,
}

#[derive(Clone, Debug)]
pub struct Case {
    pub width: f64,
    pub bank: Option<Bank>,
    pub targets: Vec<[f64; 2]>,
    /// Empty where radars may stand anywhere on the banks.
    pub sites: Vec<Site>,
    pub law: Law,
    pub site_cost: f64,
    pub max_range: Option<f64>,
}

pub fn pick<T: Copy>(random: &mut Rng, choices: &[T]) -> T {
    choices[random.usize(..choices.len())]
}

impl Case {
    /// Targets spread evenly over a strip of width 1.
    pub fn uniform(random: &mut Rng, count: usize, length: f64, alpha: f64) -> Self {
        let targets = (0..count).map(|_| [random.f64() * length, random.f64()]).collect();
        let (sites, law) = (Vec::new(), Law::Power(alpha));
        Self { width: 1.0, bank: None, targets, sites, law, site_cost: 0.0, max_range: None }
    }

    /// Any shape of strip. On a grid, targets repeat, share an x and lie on banks and circles.
    pub fn shaped(random: &mut Rng, count: usize) -> Self {
        let length = count as f64 * pick(random, &[0.05, 0.2, 0.5, 1.5]);
        let alpha = pick(random, &[0.0, 0.5, 1.0, 1.0, 1.5, 2.0, 2.0, 3.0, 4.0]);
        let mut case = Self::uniform(random, count, length, alpha);
        if random.bool() {
            case.targets
                .iter_mut()
                .flatten()
                .for_each(|value| *value = (*value * 4.0).round() / 4.0);
        }
        match random.u8(..10) {
            0 => case.bank = Some(Bank::Upper),
            1 => case.bank = Some(Bank::Lower),
            2 => case.width = 0.0,
            3 => {
                case.width = 0.0;
                case.targets.iter_mut().for_each(|target| target[1] = 0.0);
            }
            _ => {}
        }
        case
    }

    /// Any shape of strip with any costs, under which every target can be served.
    pub fn priced(random: &mut Rng, count: usize) -> Self {
        let mut case = Self::shaped(random, count);
        case.site_cost = pick(random, &[0.0, 0.0, 0.1, 1.0, 5.0]);
        let quarters = |random: &mut Rng| f64::from(random.u8(1..8)) / 4.0;
        match random.u8(..6) {
            0 => {
                let mut types = vec![[1.25, 1.0 + quarters(random)]];
                types.extend((0..2).map(|_| [quarters(random), quarters(random)]));
                case.law = Law::Types(types);
            }
            1 => {
                let mut rows = vec![[0.0, pick(random, &[0.0, 0.5])]];
                while let Some(&[range, cost]) = rows.last().filter(|row| row[0] < 2.0) {
                    rows.push([
                        range + quarters(random) / 2.0,
                        cost + pick(random, &[0.0, 0.1, 2.0]),
                    ]);
                }
                case.law = Law::Curve(rows);
            }
            2 => case.max_range = Some(1.0 + quarters(random)),
            _ => {}
        }
        case
    }

    /// Sites with their own terms, some in one place, and more wherever a target needs one.
    pub fn with_sites(mut self, random: &mut Rng, count: usize) -> Self {
        let length = self.targets.iter().map(|target| target[0]).fold(1.0, f64::max);
        let (banks, varied) = (self.banks(), random.bool());
        let site = |random: &mut Rng, x: f64, max_range: f64| Site {
            position: [(x * 4.0).round() / 4.0, pick(random, &banks)],
            cost: if varied { pick(random, &[0.0, 0.3, 2.0]) } else { self.site_cost },
            max_range: max_range.min(self.max_range.unwrap_or(max_range)),
        };
        let mut sites = Vec::new();
        for _ in 0..count {
            let (x, max_range) = (random.f64() * length, pick(random, &[0.5, 1.25, 1e3, 1e3]));
            sites.push(site(random, x, max_range));
        }
        for &target in &self.targets {
            let serves = |site: &Site| self.disk(site, distance(site.position, target)).is_some();
            if !sites.iter().any(serves) {
                sites.push(site(random, target[0], 1e3));
            }
        }
        self.sites = sites;
        self
    }

    pub fn banks(&self) -> Vec<f64> {
        match self.bank {
            Some(Bank::Upper) => vec![self.width],
            None if self.width > 0.0 => vec![0.0, self.width],
            _ => vec![0.0],
        }
    }

    /// The cheapest disk at a site that reaches `reach`.
    fn disk(&self, site: &Site, reach: f64) -> Option<Disk> {
        let needed = reach * (1.0 - 1e-11);
        let [radius, cost] = match &self.law {
            Law::Power(alpha) => [reach, reach.powf(*alpha)],
            Law::Types(types) => {
                let able = types.iter().filter(|kind| (needed..=site.max_range).contains(&kind[0]));
                *able.min_by(|a, b| a[1].total_cmp(&b[1]))?
            }
            Law::Curve(rows) => {
                let row = rows.windows(2).find(|row| needed <= row[1][0])?;
                let share = (reach - row[0][0]) / (row[1][0] - row[0][0]);
                [reach, row[0][1] + share * (row[1][1] - row[0][1])]
            }
        };
        let disk = Disk { centre: site.position, radius, cost: site.cost + cost };
        (needed <= site.max_range).then_some(disk)
    }

    /// The candidate disks on the bank at height `y`.
    pub fn candidates(&self, y: f64) -> Vec<Disk> {
        if self.sites.is_empty() {
            let (cost, max_range) = (self.site_cost, self.max_range.unwrap_or(f64::INFINITY));
            let disk = |(position, reach)| self.disk(&Site { position, cost, max_range }, reach);
            return literal::smallest_disks(&self.targets, y)
                .into_iter()
                .filter_map(disk)
                .collect();
        }
        let sites = self.sites.iter().filter(|site| site.position[1] == y);
        let pairs = sites.flat_map(|site| self.targets.iter().map(move |&target| (site, target)));
        pairs
            .filter_map(|(site, target)| self.disk(site, distance(site.position, target)))
            .collect()
    }

    pub fn literal_cost(&self) -> f64 {
        let banks = self.banks();
        let upper = banks.get(1).map_or_else(Vec::new, |&y| self.candidates(y));
        literal::two_banks(&self.targets, &upper, &self.candidates(banks[0]))
    }

    pub fn builder(&self) -> Builder {
        let mut builder = Problem::builder().targets(Input::points(self.targets.clone()));
        if self.sites.is_empty() {
            builder = builder.strip(self.width).site_cost(self.site_cost);
            builder = self.bank.into_iter().fold(builder, Builder::bank);
        } else {
            let place =
                |site: &Site| Place::new(site.position).cost(site.cost).max_range(site.max_range);
            builder = builder.planar(true).sites(Input::points(self.sites.iter().map(place)));
        }
        builder = self.max_range.into_iter().fold(builder, Builder::max_range);
        match &self.law {
            Law::Power(alpha) => builder.alpha(*alpha),
            Law::Curve(rows) => builder.cost_curve(Input::points(rows.clone())),
            Law::Types(types) => (0..).zip(types).fold(builder, |builder, (number, kind)| {
                builder.radar_type(format!("type{number}"), kind[0], kind[1])
            }),
        }
    }

    /// A plan that covers every target from the banks, with no radar to spare.
    pub fn plan(&self, method: Method) -> Plan {
        self.plan_with(&search(method))
    }

    pub fn plan_with(&self, search: &Search) -> Plan {
        let plan = self.builder().build().and_then(|problem| problem.solve(search));
        let plan = plan.unwrap_or_else(|error| panic!("{search:?}: {error}: {self:?}"));
        let on_bank = |radar: &Radar| self.banks().contains(&radar.position[1]);
        assert!(plan.radars().iter().all(on_bank), "{search:?}: off the bank: {self:?}");
        assert_eq!(fault(&self.targets, plan.radars()), None, "{search:?}: {self:?}");
        plan
    }
}

pub fn search(method: Method) -> Search {
    Search::default().method(method).gap(0.0)
}

/// Why these radars are not a single cover of the planar targets with none to spare.
pub fn fault(targets: &[[f64; 2]], radars: &[Radar]) -> Option<String> {
    let mut needed: Vec<bool> = radars.iter().map(|radar| radar.existing).collect();
    for &target in targets {
        let sees = |&index: &usize| {
            distance(radars[index].position, target) <= radars[index].range * (1.0 + 1e-10)
        };
        match (0..radars.len()).filter(sees).collect::<Vec<_>>()[..] {
            [] => return Some(format!("nothing sees {target:?}")),
            [only] => needed[only] = true,
            _ => {}
        }
    }
    let spare = needed.iter().position(|&needed| !needed)?;
    Some(format!("{:?} can be removed", radars[spare]))
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, context: impl std::fmt::Debug) {
    let tolerance = 1e-7 * expected + 1e-12;
    assert!((found - expected).abs() <= tolerance, "{found} is not {expected}: {context:?}");
}
