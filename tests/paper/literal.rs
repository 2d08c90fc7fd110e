//! The two recurrences of Zhang and Du, as printed, with nothing factored or pruned.

#[derive(Clone, Copy, Debug)]
pub struct Disk {
    pub centre: [f64; 2],
    pub radius: f64,
    pub cost: f64,
}

/// The paper counts the empty set as a disk of each bank. It lies to the left of all others.
const EMPTY: Disk = Disk { centre: [f64::NEG_INFINITY, 0.0], radius: 0.0, cost: 0.0 };

pub fn distance(a: [f64; 2], b: [f64; 2]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1])
}

impl Disk {
    fn holds(&self, target: [f64; 2]) -> bool {
        distance(self.centre, target) <= self.radius * (1.0 + 1e-11)
    }

    fn is_left_of(&self, other: &Self) -> bool {
        self.centre[0] <= other.centre[0]
    }
}

/// The centres and radii of the smallest disks on the bank at height `y` through one target or two.
pub fn smallest_disks(targets: &[[f64; 2]], y: f64) -> Vec<([f64; 2], f64)> {
    let mut disks = Vec::new();
    for &a in targets {
        disks.push(([a[0], y], (a[1] - y).abs()));
        for &b in targets.iter().filter(|b| a[0] < b[0]) {
            let rise = (b[1] - y).powi(2) - (a[1] - y).powi(2);
            let x = (a[0] + b[0]) / 2.0 + rise / (2.0 * (b[0] - a[0]));
            if a[0] < x && x < b[0] {
                disks.push(([x, y], distance([x, y], a)));
            }
        }
    }
    disks
}

fn left_to_right(targets: &[[f64; 2]]) -> Vec<[f64; 2]> {
    let mut targets = targets.to_vec();
    targets.sort_by(|a, b| a[0].total_cmp(&b[0]));
    targets
}

fn with_empty(disks: &[Disk]) -> Vec<Disk> {
    [&[EMPTY], disks].concat()
}

/// Recurrence (1): s(j; u, l) = min s(j-1; u', l') + δ(u' ≠ u) w(u) + δ(l' ≠ l) w(l).
pub fn two_banks(targets: &[[f64; 2]], upper: &[Disk], lower: &[Disk]) -> f64 {
    let (upper, lower) = (with_empty(upper), with_empty(lower));
    let blank = vec![vec![f64::INFINITY; lower.len()]; upper.len()];
    let mut before = blank.clone();
    before[0][0] = 0.0;
    let left_of = |disks: &[Disk], disk: usize| -> Vec<usize> {
        (0..disks.len()).filter(|&other| disks[other].is_left_of(&disks[disk])).collect()
    };
    let left_of_upper: Vec<_> = (0..upper.len()).map(|u| left_of(&upper, u)).collect();
    let left_of_lower: Vec<_> = (0..lower.len()).map(|l| left_of(&lower, l)).collect();
    for target in left_to_right(targets) {
        let mut now = blank.clone();
        for (u, l) in (0..upper.len()).flat_map(|u| (0..lower.len()).map(move |l| (u, l))) {
            if !upper[u].holds(target) && !lower[l].holds(target) {
                continue;
            }
            for &u_before in &left_of_upper[u] {
                for &l_before in &left_of_lower[l] {
                    let cost = before[u_before][l_before]
                        + f64::from(u_before != u) * upper[u].cost
                        + f64::from(l_before != l) * lower[l].cost;
                    now[u][l] = now[u][l].min(cost);
                }
            }
        }
        before = now;
    }
    before.into_iter().flatten().fold(f64::INFINITY, f64::min)
}

/// Recurrence (4): s(j, m; u) = min s(j, m-1; u') + γ w(u), with s(j, 0; u) = s(j-1, k; u), where
/// γ is 0 only if u' = u and that state's plan already covers target j m times.
pub fn one_bank(targets: &[[f64; 2]], disks: &[Disk], k: usize) -> f64 {
    let disks = with_empty(disks);
    let cost = |plan: &Vec<Disk>| plan.iter().map(|disk| disk.cost).sum::<f64>();
    let mut plans: Vec<Option<Vec<Disk>>> = vec![None; disks.len()];
    plans[0] = Some(Vec::new());
    for target in left_to_right(targets) {
        for m in 1..=k {
            let cheapest = |(u, disk): (usize, &Disk)| {
                let left = (0..disks.len()).filter(|&other| disks[other].is_left_of(disk));
                let extended = left.filter_map(|u_before| {
                    let mut plan = plans[u_before].clone()?;
                    let times = plan.iter().filter(|disk| disk.holds(target)).count();
                    if u_before != u || times < m {
                        plan.push(*disk);
                    }
                    Some(plan)
                });
                extended.min_by(|a, b| cost(a).total_cmp(&cost(b))).filter(|_| disk.holds(target))
            };
            plans = disks.iter().enumerate().map(cheapest).collect();
        }
    }
    plans.iter().flatten().map(cost).fold(f64::INFINITY, f64::min)
}
