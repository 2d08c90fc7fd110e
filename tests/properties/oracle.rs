//! The cheapest cover, by listing every disk that could matter and trying every choice of them.

use std::collections::{BTreeMap, HashMap};

use riparian::Bank;

use crate::{
    case::{Case, Law, Mast, River, stairs},
    plane::{Segment, Xy, along, cross, distance, foot, inside, outside, segments},
};

/// A tie may be out by this share.
const TIE: f64 = 1e-11;

/// The targets that a radar sees, a bit each, and its cost.
pub type Disk = (u64, f64);

pub fn banks(river: &River) -> Vec<Segment> {
    match river {
        River::Lines(lines) | River::Water(lines) => segments(lines).collect(),
        &River::Strip { width, bank } => {
            let heights = match bank {
                None if width > 0.0 => vec![0.0, width],
                Some(Bank::Upper) => vec![width],
                _ => vec![0.0],
            };
            heights.into_iter().map(|y| [[-64.0, y], [192.0, y]]).collect()
        }
    }
}

impl Case {
    /// What it costs to reach so far from a mast, if that is allowed.
    pub fn cost(&self, mast: &Mast, reach: f64) -> Option<f64> {
        let limit =
            [self.max_range, mast.range].into_iter().flatten().fold(f64::INFINITY, f64::min);
        let fits = |range: f64| reach <= range * (1.0 + TIE);
        let power = match &self.law {
            Law::Power { alpha, reference_range } => (reach / reference_range).powf(*alpha),
            Law::Stairs(tread) => stairs(reach, *tread),
            Law::Types(types) => {
                let usable = types.iter().filter(|&&[range, _]| fits(range) && range <= limit);
                usable.map(|&[_, cost]| cost).reduce(f64::min)?
            }
            Law::Curve(rows) if reach <= rows[0][0] => rows[0][1],
            Law::Curve(rows) => {
                let pair = rows.windows(2).find(|pair| fits(pair[1][0]))?;
                along([pair[0], pair[1]], (reach - pair[0][0]) / (pair[1][0] - pair[0][0]))[1]
            }
        };
        fits(limit).then_some(mast.cost.unwrap_or(self.site_cost) + power)
    }

    pub fn sees(&self, mast: &Mast, target: Xy) -> bool {
        let (length, [x, y]) =
            (distance(mast.at, target), [target[0] - mast.at[0], target[1] - mast.at[1]]);
        let bearing = x.atan2(y).to_degrees().rem_euclid(360.0);
        let blanked = mast.blanked.is_some_and(|[from, to]| match from <= to {
            true => from < bearing && bearing < to,
            false => from < bearing || bearing < to,
        });
        let clear = |aside: f64| {
            let line = [mast.at, target]
                .map(|at| [at[0] - aside * y / length, at[1] + aside * x / length]);
            let short = |by: f64| {
                (length > 2.0 * by)
                    .then(|| [by / length, 1.0 - by / length].map(|share| along(line, share)))
            };
            let walled = short(1e-8)
                .is_some_and(|line| segments(&self.obstacles).any(|wall| cross(line, wall)));
            let over_land = self
                .allowance
                .and_then(|by| short(by + 1e-8))
                .is_some_and(|line| self.over_land(line));
            !walled && !over_land
        };
        length >= mast.blind_range.unwrap_or(0.0)
            && !(blanked && length > 0.0)
            && (clear(1e-11) || clear(-1e-11))
    }

    fn over_land(&self, line: Segment) -> bool {
        match &self.river {
            River::Strip { width, .. } => line.iter().any(|&[_, y]| y < 0.0 || y > *width),
            River::Water(rings) | River::Lines(rings) => {
                segments(rings).any(|bank| cross(line, bank)) || !inside(rings, along(line, 0.5))
            }
        }
    }

    /// How many new radars each target needs.
    pub fn demands(&self) -> Vec<u32> {
        let demand = |target: &crate::case::Target| {
            let seeing = self.existing.iter().filter(|radar| {
                Some(distance(radar.at, target.at) / (1.0 + TIE)) <= radar.range
                    && self.sees(radar, target.at)
            });
            target.k.unwrap_or(self.k).saturating_sub(seeing.count() as u32)
        };
        self.targets.iter().map(demand).collect()
    }

    /// The sites or, on free banks, every centre that a smallest disk can have.
    fn masts(&self) -> Vec<Mast> {
        let bare = |at| Mast { at, ..Mast::default() };
        let mut sites = self.spacing.map_or(self.sites.clone(), |spacing| {
            spaced(&self.river, spacing).into_iter().map(bare).collect()
        });
        if sites.is_empty() {
            let clip = |banks: Vec<Segment>, ring| {
                banks.into_iter().flat_map(|bank| outside(bank, ring)).collect()
            };
            let banks = self.excluded.chunks(1).fold(banks(&self.river), clip);
            return banks.into_iter().flat_map(|bank| self.centres(bank)).map(bare).collect();
        }
        sites.retain(|site| !self.excluded.chunks(1).any(|ring| inside(ring, site.at)));
        sites
    }

    fn centres(&self, bank: Segment) -> Vec<Xy> {
        let mut shares = vec![0.0, 1.0];
        for (index, first) in self.targets.iter().enumerate() {
            shares.push(foot(bank, first.at));
            for second in &self.targets[..index] {
                // The difference of the squared distances is linear along the bank.
                let lead = |at| distance(at, first.at).powi(2) - distance(at, second.at).powi(2);
                let feet = [foot(bank, first.at), foot(bank, second.at)]
                    .map(|share| share.clamp(0.0, 1.0));
                let [near, far] = feet.map(|share| lead(along(bank, share)));
                shares.extend(
                    (near * far < 0.0).then(|| feet[0] + (feet[1] - feet[0]) * near / (near - far)),
                );
            }
        }
        shares.retain(|share| (0.0..=1.0).contains(share));
        shares.into_iter().map(|share| along(bank, share)).collect()
    }

    /// For each mast, its disks by rising range.
    pub fn disks(&self) -> Vec<Vec<Disk>> {
        let disks_of = |mast: &Mast| {
            let seen =
                self.targets.iter().enumerate().filter(|(_, target)| self.sees(mast, target.at));
            let mut seen: Vec<_> =
                seen.map(|(index, target)| (distance(mast.at, target.at), index)).collect();
            seen.sort_by(|a, b| a.0.total_cmp(&b.0));
            let mut held = 0;
            let disk = |(reach, index): (f64, usize)| {
                held |= 1 << index;
                Some((held, self.cost(mast, reach)?))
            };
            seen.into_iter().map_while(disk).collect()
        };
        self.masts().iter().map(disks_of).collect()
    }

    /// The targets that no plan can serve, and the least cost of serving the others.
    pub fn optimum(&self) -> (Vec<usize>, f64) {
        let (disks, mut demands) = (self.disks(), self.demands());
        let is_beyond = |&target: &usize| {
            let sees = |disks: &&Vec<Disk>| disks.iter().any(|disk| disk.0 >> target & 1 == 1);
            let needed = if self.one_per_site { demands[target] } else { demands[target].min(1) };
            disks.iter().filter(sees).count() < needed as usize
        };
        let beyond: Vec<usize> = (0..demands.len()).filter(is_beyond).collect();
        beyond.iter().for_each(|&target| demands[target] = 0);
        let needing = |count| {
            (0..demands.len()).map(|target| u64::from(demands[target] > count) << target).sum()
        };
        let needs = [0, 1, 2].map(needing);
        let cost = if self.one_per_site {
            one_from_each(&disks, needs)
        } else {
            let mut order: Vec<usize> = (0..demands.len()).collect();
            order.sort_by(|&a, &b| self.targets[a].at[0].total_cmp(&self.targets[b].at[0]));
            cheapest(&undominated(disks), &order, needs, &mut HashMap::new())
        };
        (beyond, cost)
    }
}

fn spaced(river: &River, spacing: f64) -> Vec<Xy> {
    let River::Lines(lines) = river else {
        let row = |[[_, y], _]: Segment| (-12..100).map(move |step| [f64::from(step) * spacing, y]);
        return banks(river).into_iter().flat_map(row).collect();
    };
    let mut sites = Vec::new();
    for line in lines.chunks(1) {
        let mut next = 0.0;
        for segment in segments(line) {
            let length = distance(segment[0], segment[1]);
            while next <= length + 1e-9 {
                let site = along(segment, next / length);
                sites.extend((!sites.contains(&site)).then_some(site));
                next += spacing;
            }
            next -= length;
        }
    }
    sites
}

/// The targets that need at least one, two and three more radars.
type Needs = [u64; 3];

fn after([one, two, three]: Needs, held: u64) -> Needs {
    [one & !held | two, two & !held | three, three & !held]
}

fn undominated(disks: Vec<Vec<Disk>>) -> Vec<Disk> {
    let mut cheapest = BTreeMap::new();
    for (held, cost) in disks.into_iter().flatten() {
        let least = cheapest.entry(held).or_insert(cost);
        *least = cost.min(*least);
    }
    let all: Vec<Disk> = cheapest.into_iter().collect();
    let is_beaten = |&(held, cost): &Disk| {
        all.iter().any(|other| other.0 != held && other.0 & held == held && other.1 <= cost)
    };
    all.iter().copied().filter(|disk| !is_beaten(disk)).collect()
}

/// Some disk must hold the first target in `order` that still needs one.
fn cheapest(disks: &[Disk], order: &[usize], needs: Needs, known: &mut HashMap<Needs, f64>) -> f64 {
    let Some(first) = order.iter().find(|&&target| needs[0] >> target & 1 == 1) else { return 0.0 };
    if let Some(&cost) = known.get(&needs) {
        return cost;
    }
    let mut best = f64::INFINITY;
    for &(held, cost) in disks.iter().filter(|disk| disk.0 >> first & 1 == 1) {
        if cost < best {
            best = best.min(cost + cheapest(disks, order, after(needs, held), known));
        }
    }
    known.insert(needs, best);
    best
}

fn one_from_each(sites: &[Vec<Disk>], needs: Needs) -> f64 {
    let mut reached = HashMap::from([(needs, 0.0)]);
    for disks in sites {
        for (needs, spent) in reached.clone() {
            for &(held, cost) in disks {
                let least = reached.entry(after(needs, held)).or_insert(f64::INFINITY);
                *least = least.min(spent + cost);
            }
        }
    }
    reached[&[0; 3]]
}
