//! Solves the linear relaxation over all targets and all disks, by generating rows and columns.

use rayon::prelude::*;

use super::{
    closing, knob,
    lp::{self, Fractional},
    missed, order,
    pricing::{self, Proof},
    record::Record,
    rows::{Column, Rows},
    scene::{Disk, Scene, Stoppable},
};

/// With no more targets than this, all are rows from the start.
const FEW_TARGETS: usize = 512;

/// Weights, as near to the best as the gap calls for, and the rows that they lie on.
pub struct Relaxed {
    pub rows: Rows,
    pub proof: Proof,
}

pub fn solve(
    scene: &Scene,
    record: &mut Record,
    hinted: Vec<usize>,
    mut disks: Vec<Disk>,
) -> Stoppable<Relaxed> {
    let (mut targets, mut fresh) = (Vec::new(), first_rows(scene, &record.cover, hinted));
    let goal = (record.gap() * knob("GOAL", 0.3)).clamp(1e-7, 3e-3);
    let mut unsettled: f64 = 0.5;
    let mut history: Vec<f64> = Vec::new();
    let mut best: Option<(Vec<usize>, Proof)> = None;
    for round in 1_usize.. {
        let singles = fresh.par_iter().filter_map(|&target| scene.cheapest_disk(target, |_| true));
        disks.par_extend(singles.map(|disk| scene.widened(disk)));
        // The best cover's disks make sure that the programme has a solution.
        disks.extend(&record.cover);
        let mut rows = Rows::new(scene, targets.into_iter().chain(fresh));
        let mut columns = rows.columns(scene, &disks);
        scene.check()?;
        let order = order::along_river(&rows.points, columns.iter().map(|at| &at.rows[..]), &[]);
        rows.reorder(&order, &mut columns);
        super::trace(format_args!("  built"));
        let mut solution = lp::solve(
            scene,
            &rows.demands,
            &columns,
            (unsettled * knob("LPTOL", 0.02)).max(goal * 0.2),
        )?;
        drop_unpaid_weight(scene, &columns, &mut solution.weights);
        super::trace(format_args!("  solved"));
        let tolerance = (unsettled * 0.02).max(goal * 0.1);
        let (priced, proof) =
            pricing::price(scene, &rows, &solution.weights, tolerance, knob("SHALLOW", 0.0))?;
        record.offer_proof(&rows, &proof);
        super::trace(format_args!("  priced"));
        let shares = columns.iter().map(|column| column.disk).zip(solution.shares.iter().copied());
        let shares: Vec<(Disk, f64)> = shares.filter(|&(_, share)| share > 1e-3).collect();
        fresh = if targets_left(scene, &rows) {
            missed::worst(scene, &shares, knob("SEP", 0.05), knob("SPACE", 0.25))
        } else {
            Vec::new()
        };
        unsettled = (1.0 - proof.bound / solution.value).clamp(0.0, 0.5);
        history.push(solution.value);
        super::trace(format_args!(
            "round {round} rows {} cols {} nnz {} value {:.6} bound {:.6} uns {unsettled:.2e} priced {} fresh {} cost {:.6}",
            rows.len(),
            columns.len(),
            columns.iter().map(|c| c.rows.len()).sum::<usize>(),
            solution.value,
            proof.bound,
            priced.len(),
            fresh.len(),
            record.cost
        ));
        let rise = history
            .len()
            .checked_sub(3)
            .map_or(1.0, |before| 1.0 - history[before] / solution.value);
        let settled =
            (unsettled <= goal && (fresh.is_empty() || rise.abs() <= goal)) || round >= 200;
        if settled || (round >= 8 && round.is_power_of_two()) {
            let rounded = closing::rounded(scene, &rows, &columns, &proof)?;
            record.offer_disks(&rounded)?;
        }
        if best.as_ref().is_none_or(|(_, best)| proof.bound > best.bound) {
            best = Some((rows.targets.clone(), proof));
        }
        if settled || record.is_proven() {
            break;
        }
        disks = worth_keeping(&columns, &solution, unsettled);
        disks.extend(priced);
        targets = rows.targets;
    }
    let (targets, proof) = best.unwrap_or_default();
    Ok(Relaxed { rows: Rows::new(scene, targets), proof })
}

fn targets_left(scene: &Scene, rows: &Rows) -> bool {
    rows.len() < scene.targets.len()
}

/// The hinted targets, and those that would fall out of a cover if its disks were smaller.
fn first_rows(scene: &Scene, cover: &[Disk], mut hinted: Vec<usize>) -> Vec<usize> {
    if scene.targets.len() <= FEW_TARGETS {
        return (0..scene.targets.len()).collect();
    }
    let shrunk: Vec<_> =
        cover.iter().map(|disk| (Disk { radius: 0.8 * disk.radius, ..*disk }, 1.0)).collect();
    hinted.extend(missed::worst(scene, &shrunk, 0.5, knob("SPACE0", 0.5)));
    hinted.push(0);
    hinted
}

/// Clears the weight of rows that a free disk holds, which the solver leaves slightly above 0.
fn drop_unpaid_weight(scene: &Scene, columns: &[Column], weights: &mut [f64]) {
    if !scene.sites_bind() {
        for column in columns.iter().filter(|column| column.disk.cost == 0.0) {
            column.rows.iter().for_each(|&row| weights[row as usize] = 0.0);
        }
    }
}

/// The disks that are in use, or nearly pay for themselves.
fn worth_keeping(columns: &[Column], solution: &Fractional, unsettled: f64) -> Vec<Disk> {
    let margin = (unsettled * knob("KEEP", 1.0)).max(knob("KEEPMIN", 2.0));
    (columns.iter().zip(&solution.shares))
        .filter(|&(column, &share)| {
            share > knob("KEEPX", 0.01)
                || column.weight(&solution.weights) >= (1.0 - margin) * column.disk.cost
        })
        .map(|(column, _)| column.disk)
        .collect()
}
