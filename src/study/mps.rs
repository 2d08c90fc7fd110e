//! The integer programme of a problem with sites, in the free MPS format that other solvers read.
//!
//! A variable counts the radars at a stand that reach at least so far, and costs what that range
//! adds to the one before. A target then needs one entry for each stand, not one for each range.

use std::{
    io::{self, Write},
    ops::Range,
    sync::atomic::{AtomicUsize, Ordering},
};

use rayon::prelude::*;

use crate::{
    error::{Error, ReasonKind, Result},
    scene::{Scene, Stand, Stands, cost::RANGE_SLACK},
    settings::{MAX_RANGE, SITE_SPACING, SITES},
    solve::{
        cover::space::PointTree,
        goal::{Goal, Objective},
        instance::Instance,
    },
    text::{inert, thousands},
};

/// With more pairs of a stand and a target that it can serve, the file could pass 500 MB.
const MOST_PAIRS: usize = 2_000_000;

/// Some readers fail on long lines.
const LONGEST_ID: usize = 60;

pub(crate) struct Programme<'a> {
    scene: &'a Scene,
    demands: Vec<u32>,
    objective: Objective,
    /// The rows that bind several stands or targets: the budget, the count, shares, runs and quotas.
    limits: Vec<Limit>,
    /// Each target that may be left out, with its weight.
    optional: Vec<(usize, f64)>,
    /// For each stand, its ranges in rising order.
    rungs: Vec<Vec<Rung>>,
}

/// A row, with its sense, its name and its right side.
type Row = (char, String, f64);

struct Limit {
    row: Row,
    sums: Sum,
}

enum Sum {
    Cost,
    /// The radars on these sites, by rising index, or on all.
    Radars(Option<Vec<usize>>),
    /// The weight that is watched of these targets.
    Weight(Range<usize>),
    /// How many of them are watched.
    Watched(Range<usize>),
}

/// The longest useful range at one cost.
struct Rung {
    range: f64,
    /// With the stand's.
    cost: f64,
    /// Those that the range before does not reach.
    targets: Vec<u32>,
}

impl<'a> Programme<'a> {
    /// Refuses the scenes that have no programme of a finite size.
    pub fn check(scene: &Scene) -> Result<()> {
        let cause = if !scene.has_sites() {
            format!("a bank offers endless places for a radar; give {SITES} or {SITE_SPACING}")
        } else if scene.asked().iter().any(|part| part.scene.fairway.is_some()) {
            "a whole line or area has endless points to watch; give point targets alone".to_owned()
        } else {
            return Ok(());
        };
        Err(refusal(&cause))
    }

    pub fn new(scene: &'a Scene, instance: Instance, goal: &Goal) -> Result<Self> {
        if goal.max_loss.is_some() {
            return Err(refusal("a limit on what one failure loses has a row for every radar"));
        }
        let targets = instance.targets.iter().copied().zip(0..);
        let tree =
            PointTree::new(targets.filter(|at| instance.demands[at.1 as usize] > 0).collect());
        let pairs = AtomicUsize::new(0);
        let rungs = |(index, stand): (usize, &Stand)| {
            let mut rungs = rungs(instance, &tree, index, stand);
            if rungs.is_empty() && goal.required.contains(&stand.site) {
                rungs.extend(instance.law.setting(0.0, stand.max_range).map(|least| Rung {
                    range: least.range,
                    cost: stand.cost + least.cost,
                    targets: Vec::new(),
                }));
            }
            let more = rungs.iter().map(|rung| rung.targets.len()).sum();
            (pairs.fetch_add(more, Ordering::Relaxed) + more <= MOST_PAIRS).then_some(rungs)
        };
        let rungs = instance.stands.list().par_iter().enumerate().map(rungs).collect::<Option<_>>();
        let rungs = rungs.ok_or_else(|| {
            refusal(&format!(
                "it would pair masts with the targets that they can see more than {} times; give \
                 fewer sites or targets, or a shorter {MAX_RANGE}",
                thousands(MOST_PAIRS)
            ))
        })?;
        let optional = goal.shares.iter().flat_map(|share| share.targets.clone());
        Ok(Self {
            scene,
            demands: instance.demands.to_vec(),
            objective: goal.objective,
            limits: limits(goal),
            optional: optional.map(|target| (target, goal.weights[target])).collect(),
            rungs,
        })
    }

    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "* Variable sN_R counts the radars at stand N with a range of R or more.")?;
        writeln!(file, "* Row tN is the Nth target, and variable wN is 1 if that is watched.")?;
        for stand in (0..self.rungs.len()).filter(|&stand| !self.rungs[stand].is_empty()) {
            let id: String =
                inert(&self.scene.site_of(stand).id).chars().take(LONGEST_ID).collect();
            let height = self.scene.mast_of(stand).height;
            let mast =
                height.map(|height| format!(", on a mast of {height:?}")).unwrap_or_default();
            writeln!(file, "* Stand {} is at site {id}{mast}.", stand + 1)?;
        }
        let mut first = 1;
        for part in self.scene.asked() {
            let name: String =
                inert(part.name.unwrap_or_default()).chars().take(LONGEST_ID).collect();
            if part.name.is_some() {
                writeln!(file, "* The targets of the requirement {name} begin at row t{first}.")?;
            }
            first += part.scene.targets.points.len();
        }
        writeln!(file, "NAME riparian")?;
        if self.objective == Objective::MostWeight {
            writeln!(file, "OBJSENSE\n MAX\nROWS\n N weight")?;
        } else {
            writeln!(file, "ROWS\n N cost")?;
        }
        let rows = self.rows();
        rows.iter().try_for_each(|(sense, name, _)| writeln!(file, " {sense} {name}"))?;
        writeln!(file, "COLUMNS\n whole 'MARKER' 'INTORG'")?;
        let variables = self.write_columns(file)?;
        writeln!(file, " whole 'MARKER' 'INTEND'\nRHS")?;
        for (_, name, side) in rows.iter().filter(|row| row.2 != 0.0) {
            writeln!(file, " side {name} {side:?}")?;
        }
        // Without a bound, some readers take a whole variable to be 0 or 1.
        writeln!(file, "BOUNDS")?;
        variables.iter().try_for_each(|(name, most)| writeln!(file, " UP limit {name} {most}"))?;
        writeln!(file, "ENDATA")
    }

    fn sites_bind(&self) -> bool {
        matches!(self.scene.stands, Stands::Sites { one_per_site: true, .. })
    }

    fn rows(&self) -> Vec<Row> {
        let mut rows = Vec::from_iter(self.limits.iter().map(|limit| limit.row.clone()));
        let mut sides = self.demands.clone();
        self.optional.iter().for_each(|&(target, _)| sides[target] = 0);
        for target in (0..sides.len()).filter(|&target| self.demands[target] > 0) {
            rows.push(('G', format!("t{}", target + 1), sides[target].into()));
        }
        let sites = (1..=self.scene.sites.len()).filter(|_| self.sites_bind());
        rows.extend(sites.map(|site| ('L', format!("site{site}"), 1.0)));
        for (stand, rungs) in (1..).zip(&self.rungs) {
            rows.extend((1..rungs.len()).map(|at| ('L', format!("nest{stand}_{at}"), 0.0)));
        }
        rows
    }

    /// Gives each variable's name and upper bound.
    fn write_columns(&self, file: &mut dyn Write) -> io::Result<Vec<(String, u32)>> {
        let mut variables = Vec::new();
        let most =
            if self.sites_bind() { 1 } else { self.demands.iter().copied().fold(1, u32::max) };
        for ((stand, rungs), Stand { site, .. }) in
            (1..).zip(&self.rungs).zip(self.scene.stands.list())
        {
            let mut paid = 0.0;
            for (at, rung) in rungs.iter().enumerate() {
                let name = format!("s{stand}_{:?}", rung.range);
                let added = rung.cost - std::mem::replace(&mut paid, rung.cost);
                let entries = [
                    (self.objective == Objective::LeastCost, "cost".to_owned(), added),
                    (self.sites_bind() && at == 0, format!("site{}", site + 1), 1.0),
                    (at > 0, format!("nest{stand}_{at}"), 1.0),
                    (at + 1 < rungs.len(), format!("nest{stand}_{}", at + 1), -1.0),
                ];
                for (_, row, value) in entries.iter().filter(|entry| entry.0) {
                    writeln!(file, " {name} {row} {value:?}")?;
                }
                for Limit { row: (_, row, _), sums } in &self.limits {
                    let holds = |sites: &Vec<usize>| sites.binary_search(site).is_ok();
                    match sums {
                        Sum::Cost => writeln!(file, " {name} {row} {added:?}")?,
                        Sum::Radars(sites) if at == 0 && sites.as_ref().is_none_or(holds) => {
                            writeln!(file, " {name} {row} 1.0")?;
                        }
                        _ => {}
                    }
                }
                rung.targets.iter().try_for_each(|at| writeln!(file, " {name} t{} 1", at + 1))?;
                variables.push((name, most));
            }
        }
        let mut entries = vec![Vec::new(); self.demands.len()];
        for Limit { row: (_, row, _), sums } in &self.limits {
            if let Sum::Weight(targets) | Sum::Watched(targets) = sums {
                let is_weighed = matches!(sums, Sum::Weight(_));
                targets.clone().for_each(|target| entries[target].push((row, is_weighed)));
            }
        }
        for &(target, weight) in &self.optional {
            let (number, demand) = (target + 1, self.demands[target]);
            if self.objective == Objective::MostWeight {
                writeln!(file, " w{number} weight {weight:?}")?;
            } else if entries[target].is_empty() {
                writeln!(file, " w{number} cost 0")?;
            }
            for &(row, is_weighed) in &entries[target] {
                // What needs no radar counts in no run, which existing radars would have met.
                let value = if is_weighed { weight } else { f64::from(demand.min(1)) };
                writeln!(file, " w{number} {row} {value:?}")?;
            }
            if demand > 0 {
                writeln!(file, " w{number} t{number} -{demand}")?;
            }
            variables.push((format!("w{number}"), 1));
        }
        Ok(variables)
    }
}

fn limits(goal: &Goal) -> Vec<Limit> {
    let mut limits = Vec::new();
    let mut add = |sense, name: String, side, sums| {
        limits.push(Limit { row: (sense, name, side), sums });
    };
    let is_single = goal.shares.len() == 1 && goal.objective == Objective::LeastCost;
    for (share, number) in goal.shares.iter().zip(1..).filter(|it| it.0.spare.is_finite()) {
        let name = if is_single { "weight".to_owned() } else { format!("share{number}") };
        let least = goal.weights[share.targets.clone()].iter().sum::<f64>() - share.spare;
        add('G', name, least, Sum::Weight(share.targets.clone()));
    }
    goal.budget.inspect(|&budget| add('L', "cost".to_owned(), budget, Sum::Cost));
    goal.max_radars.inspect(|&most| add('L', "radars".to_owned(), most.into(), Sum::Radars(None)));
    for (run, number) in goal.runs.iter().zip(1..) {
        add('G', format!("run{number}"), 1.0, Sum::Watched(run.clone()));
    }
    for &site in &goal.required {
        add('G', format!("require{}", site + 1), 1.0, Sum::Radars(Some(vec![site])));
    }
    for (quota, number) in goal.quotas.iter().zip(1..) {
        let sums = Sum::Radars(Some(quota.sites.clone()));
        add('L', format!("quota{number}"), quota.most.into(), sums);
    }
    limits
}

fn refusal(cause: &str) -> Error {
    Error::refusal(
        ReasonKind::Invalid.because(format!("the integer programme cannot be saved: {cause}")),
    )
}

fn rungs(instance: Instance, tree: &PointTree, index: usize, stand: &Stand) -> Vec<Rung> {
    let Some(longest) = instance.law.longest_range(stand.max_range) else { return Vec::new() };
    let mut seen = Vec::new();
    tree.within(stand.position, longest * (1.0 + 2.0 * RANGE_SLACK), |at| {
        if instance.sees(index, tree.origin[at] as usize) {
            seen.push((tree.point(at).distance(stand.position), tree.origin[at]));
        }
    });
    seen.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut rungs: Vec<Rung> = Vec::new();
    for (distance, target) in seen {
        let Some(setting) = instance.law.setting(distance, stand.max_range) else { break };
        let (range, cost) = (setting.range, stand.cost + setting.cost);
        match rungs.last_mut() {
            Some(last) if last.cost == cost => {
                last.range = range;
                last.targets.push(target);
            }
            _ => rungs.push(Rung { range, cost, targets: vec![target] }),
        }
    }
    rungs
}
