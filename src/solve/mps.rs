//! The integer programme of a problem with sites, in the free MPS format that other solvers read.
//!
//! A variable counts the radars at a stand that reach at least so far, and costs what that range
//! adds to the one before. A target then needs one entry for each stand, not one for each range.

use std::{
    io::{self, Write},
    sync::atomic::{AtomicUsize, Ordering},
};

use rayon::prelude::*;

use super::{exact::space::PointTree, instance::Instance};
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
        } else if scene.model.is_partial() {
            "only the programme that watches everything can be saved".to_owned()
        } else if scene.fairway.is_some() {
            "a whole line or area has endless points to watch; give point targets alone".to_owned()
        } else {
            return Ok(());
        };
        Err(refusal(&cause))
    }

    pub fn new(scene: &'a Scene, instance: Instance) -> Result<Self> {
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
        Ok(Self { scene, demands: instance.demands.to_vec(), rungs })
    }

    pub fn write(&self, file: &mut dyn Write) -> io::Result<()> {
        let stands = self.scene.stands.list();
        let binds = matches!(self.scene.stands, Stands::Sites { one_per_site: true, .. });
        let sites = 1..=if binds { self.scene.sites.len() } else { 0 };
        let targets = || (1..).zip(&self.demands).filter(|(_, demand)| **demand > 0);
        let name = |stand: usize, rung: &Rung| format!("s{}_{:?}", stand + 1, rung.range);
        let variables = || {
            let of_stand = self.rungs.iter().enumerate();
            of_stand.flat_map(|(stand, rungs)| (0..rungs.len()).map(move |at| (stand, at, rungs)))
        };

        writeln!(file, "* Variable sN_R counts the radars at stand N with a range of R or more.")?;
        writeln!(file, "* Row tN is the Nth target.")?;
        for stand in (0..stands.len()).filter(|&stand| !self.rungs[stand].is_empty()) {
            let id: String =
                inert(&self.scene.site_of(stand).id).chars().take(LONGEST_ID).collect();
            writeln!(file, "* Stand {} is at site {id}.", stand + 1)?;
        }
        writeln!(file, "NAME riparian\nROWS\n N cost")?;
        targets().try_for_each(|(target, _)| writeln!(file, " G t{target}"))?;
        sites.clone().try_for_each(|site| writeln!(file, " L site{site}"))?;
        for (stand, at, _) in variables().filter(|variable| variable.1 > 0) {
            writeln!(file, " L nest{}_{at}", stand + 1)?;
        }

        writeln!(file, "COLUMNS\n whole 'MARKER' 'INTORG'")?;
        for (stand, at, rungs) in variables() {
            let name = name(stand, &rungs[at]);
            let paid = at.checked_sub(1).map_or(0.0, |before| rungs[before].cost);
            writeln!(file, " {name} cost {:?}", rungs[at].cost - paid)?;
            rungs[at]
                .targets
                .iter()
                .try_for_each(|target| writeln!(file, " {name} t{} 1", target + 1))?;
            if at > 0 {
                writeln!(file, " {name} nest{}_{at} 1", stand + 1)?;
            } else if binds {
                writeln!(file, " {name} site{} 1", stands[stand].site + 1)?;
            }
            if at + 1 < rungs.len() {
                writeln!(file, " {name} nest{}_{} -1", stand + 1, at + 1)?;
            }
        }
        writeln!(file, " whole 'MARKER' 'INTEND'\nRHS")?;
        targets().try_for_each(|(target, demand)| writeln!(file, " side t{target} {demand}"))?;
        sites.clone().try_for_each(|site| writeln!(file, " side site{site} 1"))?;

        // Without a bound, some readers take a whole variable to be 0 or 1.
        let most = if binds { 1 } else { self.demands.iter().copied().max().unwrap_or(0) };
        writeln!(file, "BOUNDS")?;
        for (stand, at, rungs) in variables() {
            writeln!(file, " UP limit {} {most}", name(stand, &rungs[at]))?;
        }
        writeln!(file, "ENDATA")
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
        if instance.sight.is_none_or(|sight| sight.sees(index, tree.point(at))) {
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
