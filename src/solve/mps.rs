//! The integer programme of a problem with sites, in the free MPS format that other solvers read.
//!
//! A variable counts the radars at a stand that reach at least so far, and costs what that range
//! adds to the one before. A target then needs one entry for each stand, not one for each range.

use std::{
    io::{self, Write},
    sync::atomic::{AtomicUsize, Ordering},
};

use rayon::prelude::*;

use super::{
    budget::{COST, Goal, MISSED, RADARS},
    exact::space::PointTree,
    instance::Instance,
};
use crate::{
    error::{Error, ReasonKind, Result},
    scene::{Scene, Stand, Stands, cost::RANGE_SLACK},
    settings::{MAX_RANGE, SITE_SPACING, SITES},
    text::{inert, thousands},
};

/// With more pairs of a stand and a target that it can serve, the file could pass 500 MB.
const MOST_PAIRS: usize = 2_000_000;

/// Some readers fail on long lines.
const LONGEST_ID: usize = 60;

pub(crate) struct Programme<'a> {
    scene: &'a Scene,
    demands: Vec<u32>,
    /// Under a budget, a count or a share: the goal, and each target's weight.
    partial: Option<(Goal, Vec<f64>)>,
    /// For each stand, its ranges in rising order.
    rungs: Vec<Vec<Rung>>,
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
        } else if scene.fairway.is_some() {
            "a whole line or area has endless points to watch; give point targets alone".to_owned()
        } else {
            return Ok(());
        };
        Err(refusal(&cause))
    }

    pub fn new(
        scene: &'a Scene,
        instance: Instance,
        partial: Option<(Goal, Vec<f64>)>,
    ) -> Result<Self> {
        let targets = instance.targets.iter().copied().zip(0..);
        let tree =
            PointTree::new(targets.filter(|at| instance.demands[at.1 as usize] > 0).collect());
        let pairs = AtomicUsize::new(0);
        let rungs = |(index, stand)| {
            let rungs = rungs(instance, &tree, index, stand);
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
        Ok(Self { scene, demands: instance.demands.to_vec(), partial, rungs })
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
        writeln!(file, "NAME riparian")?;
        if self.partial.as_ref().is_some_and(|(goal, _)| goal.least == MISSED) {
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

    /// Whether a total is the objective or has a limit, and so has a row.
    fn counts(&self, total: usize) -> bool {
        let counts = |goal: &Goal| goal.least == total || goal.limits[total].is_finite();
        self.partial.as_ref().map_or(total == COST, |(goal, _)| counts(goal))
    }

    /// Each with its sense, its name and its right side.
    fn rows(&self) -> Vec<(char, String, f64)> {
        let mut rows = Vec::new();
        if let Some((goal, weights)) = &self.partial {
            rows.extend(goal.limited().map(|total| match (total, goal.limits[total]) {
                (MISSED, spare) => ('G', "weight".to_owned(), weights.iter().sum::<f64>() - spare),
                (COST, budget) => ('L', "cost".to_owned(), budget),
                (_, radars) => ('L', "radars".to_owned(), radars),
            }));
        }
        for (target, &demand) in (1..).zip(&self.demands).filter(|(_, demand)| **demand > 0) {
            let side = if self.partial.is_some() { 0 } else { demand };
            rows.push(('G', format!("t{target}"), side.into()));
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
            if self.sites_bind() { 1 } else { self.demands.iter().copied().max().unwrap_or(0) };
        for ((stand, rungs), Stand { site, .. }) in
            (1..).zip(&self.rungs).zip(self.scene.stands.list())
        {
            let mut paid = 0.0;
            for (at, rung) in rungs.iter().enumerate() {
                let name = format!("s{stand}_{:?}", rung.range);
                let added = rung.cost - std::mem::replace(&mut paid, rung.cost);
                let entries = [
                    (self.counts(COST), "cost".to_owned(), added),
                    (self.counts(RADARS) && at == 0, "radars".to_owned(), 1.0),
                    (self.sites_bind() && at == 0, format!("site{}", site + 1), 1.0),
                    (at > 0, format!("nest{stand}_{at}"), 1.0),
                    (at + 1 < rungs.len(), format!("nest{stand}_{}", at + 1), -1.0),
                ];
                for (_, row, value) in entries.iter().filter(|entry| entry.0) {
                    writeln!(file, " {name} {row} {value:?}")?;
                }
                rung.targets.iter().try_for_each(|at| writeln!(file, " {name} t{} 1", at + 1))?;
                variables.push((name, most));
            }
        }
        let weights = self.partial.iter().flat_map(|(_, weights)| weights);
        for ((target, weight), &demand) in (1..).zip(weights).zip(&self.demands) {
            writeln!(file, " w{target} weight {weight:?}")?;
            if demand > 0 {
                writeln!(file, " w{target} t{target} -{demand}")?;
            }
            variables.push((format!("w{target}"), 1));
        }
        Ok(variables)
    }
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
