//! Closes the gap between the relaxation and the best cover.
//!
//! A cheaper cover can use only disks whose reduced cost fits in that gap. The cheapest of them
//! are listed, the rest are bounded by how far they extend, and each stretch is searched alone.

mod branch;
mod state;
mod stretch;
mod sweep;

use rayon::prelude::*;

use self::{
    stretch::{Horizon, Stretch, span},
    sweep::Beam,
};
use super::{
    knob,
    pricing::{self, Proof},
    record::{Record, total_cost},
    relaxation::Relaxed,
    rows::{Column, Rows, reordered},
    scene::{Disk, Scene, Stoppable},
};
use crate::instance::Ending;

/// Each horizon takes in disks of this many times the reduced cost of the one before.
const HORIZON_STEP: f64 = 4.0;

const MOST_DISKS: usize = 3_000_000;
const GREATEST_WIDTH: usize = 1 << 16;

/// What is known of one stretch.
struct Closed {
    disks: Vec<Disk>,
    /// What a cover costs at least, beyond what the weights prove.
    waste: f64,
    /// How much more the disks cost than that.
    open: f64,
    crowded: bool,
}

/// A cover of the rows, made of these columns. A heuristic.
pub fn rounded(
    scene: &Scene,
    rows: &Rows,
    columns: Vec<Column>,
    proof: &Proof,
) -> Stoppable<Vec<Disk>> {
    let horizon = Horizon::new(0.0, rows.len(), columns.iter().map(span));
    let typical = columns.iter().map(|column| column.disk.cost).sum::<f64>() / columns.len() as f64;
    let beam =
        Beam { margin: knob("RMARGIN", 0.3) * typical, width: knob("RWIDTH", 40.0) as usize };
    let stretches = Stretch::split(rows, proof, columns, &[horizon]);
    let swept: Vec<_> = stretches
        .par_iter()
        .map(|stretch| sweep::sweep(scene, stretch, beam))
        .collect::<Stoppable<_>>()?;
    Ok(swept.into_iter().filter_map(|swept| swept.disks).flatten().collect())
}

/// Searches until the record is proven.
pub fn close(
    scene: &Scene,
    record: &mut Record,
    Relaxed { mut rows, mut proof }: Relaxed,
) -> Stoppable<()> {
    let typical = record.cost / record.cover.len() as f64;
    let mut beam =
        Beam { margin: knob("MARGIN", 0.1) * typical, width: knob("WIDTH", 1000.0) as usize };
    let mut most_disks = (knob("POOL", 20.0) as usize * rows.len()).clamp(20_000, MOST_DISKS);
    while !record.is_proven() {
        // Any cheaper cover wastes less than this.
        let room = (record.cost - record.cost_step.unwrap_or(0.0) - proof.bound).max(0.0)
            + 1e-9 * record.cost;
        let margin = beam.margin.min(room);
        let Some(disks) = pricing::cheap_disks(scene, &rows, &proof, margin, most_disks)? else {
            beam.margin = margin / 2.0;
            if margin < 1e-3 * typical && most_disks < MOST_DISKS {
                // Ties, rather than the margin, fill the list.
                (beam.margin, most_disks) = (margin, (3 * most_disks).min(MOST_DISKS));
            } else if margin < 1e-9 * typical {
                return Err(Ending::Exhausted);
            }
            continue;
        };
        let listed = disks.len();
        super::trace(format_args!("  listed {}", disks.len()));
        let (columns, horizons) =
            lay_out(scene, record, &mut rows, &mut proof, disks, [margin, room])?;
        super::trace(format_args!(
            "  laid out {} nnz {}",
            columns.len(),
            columns.iter().map(|c| c.rows.len()).sum::<usize>()
        ));
        let stretches = Stretch::split(&rows, &proof, columns, &horizons);
        let beam_now = Beam { margin, ..beam };
        let closed: Vec<Closed> = (stretches.par_iter().with_max_len(1))
            .map(|stretch| close_stretch(scene, record, stretch, beam_now))
            .collect::<Stoppable<_>>()?;
        record.raise_bound(proof.bound + closed.iter().map(|at| at.waste).sum::<f64>());
        let disks: Vec<Disk> = closed.iter().flat_map(|at| &at.disks).copied().collect();
        super::trace(format_args!("  swept"));
        let missed = record.offer_disks(&disks)?;

        most_disks = most_disks.max(2 * listed).min(MOST_DISKS);
        let open: f64 = closed.iter().map(|at| at.open).sum();
        super::trace(format_args!(
            "close rows {} stretches {} margin {margin:.4} room {room:.4} width {} open {open:.5} crowded {} bound {:.6} cost {:.6} gap {:.2e}",
            rows.len(),
            closed.len(),
            beam.width,
            closed.iter().filter(|c| c.crowded).count(),
            record.bound(),
            record.cost,
            1.0 - record.bound() / record.cost
        ));
        let known = rows.len();
        rows = Rows::new(scene, rows.targets.iter().copied().chain(missed));
        proof.weights.resize(rows.len(), 0.0);
        if rows.len() == known || open > 0.3 * (record.cost - record.bound()) {
            let is_open = |at: &&Closed| at.open > 0.1 * open / closed.len() as f64;
            let crowded = closed.iter().filter(is_open).any(|at| at.crowded);
            let can_deepen = margin < room && most_disks < MOST_DISKS;
            if rows.len() == known
                && !can_deepen
                && beam.width >= GREATEST_WIDTH
                && !record.is_proven()
            {
                return Err(Ending::Exhausted);
            }
            beam.margin = 2.0 * margin;
            most_disks = (3 * most_disks).min(MOST_DISKS);
            if crowded || !can_deepen {
                beam.width = (3 * beam.width).min(GREATEST_WIDTH);
            }
        }
    }
    Ok(())
}

/// Puts the rows in order, and gives the columns of `disks` with the horizons of all the disks
/// whose reduced cost lies between `margin` and `room`.
fn lay_out(
    scene: &Scene,
    record: &Record,
    rows: &mut Rows,
    proof: &mut Proof,
    mut disks: Vec<Disk>,
    [margin, room]: [f64; 2],
) -> Stoppable<(Vec<Column>, Vec<Horizon>)> {
    let leaps = pricing::halos(scene, rows, proof, room, 0.5)?;
    let order = rows.put_in_order(&rows.guides(&disks, &record.cover), &leaps);
    proof.weights = reordered(&proof.weights, &order);
    disks.extend(record.cover.iter().map(|&disk| scene.widened(disk)));
    let columns = rows.columns(scene, &disks)?;

    let mut horizons = vec![Horizon::new(0.0, rows.len(), columns.iter().map(span))];
    let mut from_cost = margin;
    while from_cost < room {
        let to_cost = (from_cost * HORIZON_STEP).min(room);
        let fineness = if horizons.len() == 1 { knob("HFINE", 0.06) } else { 0.15 };
        let spans: Vec<[u32; 2]> = (pricing::halos(scene, rows, proof, to_cost, fineness)?
            .par_iter())
        .filter_map(|halo| {
            let mut span = [u32::MAX, 0];
            rows.within(halo.centre, halo.radius, |row| {
                span = [span[0].min(row), span[1].max(row)]
            });
            (span[0] <= span[1]).then_some(span)
        })
        .collect();
        let before = (0..).zip(&horizons[horizons.len() - 1].ends).map(|(row, end)| [row, end - 1]);
        horizons.push(Horizon::new(from_cost, rows.len(), before.chain(spans)));
        from_cost = to_cost;
    }
    Ok((columns, horizons))
}

fn close_stretch(
    scene: &Scene,
    record: &Record,
    stretch: &Stretch,
    beam: Beam,
) -> Stoppable<Closed> {
    let certified = stretch.certified();
    let swept = sweep::sweep(scene, stretch, beam)?;
    let mut disks = swept.disks;
    let mut bound = record.rounded_up(certified + swept.waste);
    let cost_of = |disks: &Option<Vec<Disk>>| disks.as_deref().map_or(f64::INFINITY, total_cost);
    let slack = 0.5 * record.gap() * bound.abs();
    let is_stuck =
        disks.is_none() || (swept.crowded && beam.width > knob("BWIDTH", 2000.0) as usize);
    if is_stuck && cost_of(&disks) - bound > slack {
        let nodes = beam.width * 20 / stretch.demands.len();
        let branched = branch::search(scene, stretch, (cost_of(&disks), slack), nodes, &|bound| {
            record.rounded_up(bound)
        })?;
        disks = branched.disks.or(disks);
        let unlisted = stretch.horizons.get(1).map_or(f64::INFINITY, |horizon| horizon.from_cost);
        bound = bound.max(branched.bound.min(record.rounded_up(certified + unlisted)));
    }
    Ok(Closed {
        waste: bound - certified,
        open: (cost_of(&disks) - bound).clamp(0.0, record.cost),
        disks: disks.unwrap_or_default(),
        crowded: swept.crowded,
    })
}
