//! One pass of the search: lays the rows out in stretches, and bounds and covers each.

use rayon::prelude::*;

use super::{
    branch,
    stretch::{Horizon, Stretch},
    sweep::{self, Beam, GREATEST_SWEPT_DEMAND, Swept},
};
use crate::solve::exact::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::Disk,
    disk::total_cost,
    incumbent::Incumbent,
    pricing,
    rows::{Rows, reordered},
    space::Ball,
};

/// Each horizon takes in disks of this many times the reduced cost of the one before.
const HORIZON_STEP: f64 = 4.0;

/// From this demand on, states multiply too fast for the sweep, and branching does most of the work.
const HIGH_DEMAND: u32 = 4;

/// A sweep that is crowded at more than this width is followed by branching.
const PATIENT_WIDTH: usize = 2000;

/// What a pass found for one stretch.
pub struct Closed {
    pub disks: Vec<Disk>,
    /// What a cover costs at least, beyond what the weights prove.
    pub waste: f64,
    /// How much more than that the disks cost.
    pub open: f64,
    pub crowded: bool,
}

/// `listed` are all the candidates whose reduced cost is within the beam's margin. The wastes bound
/// every cover that uses no disk of a reduced cost above the beam's room.
pub fn run(
    covering: &Covering,
    incumbent: &Incumbent,
    relaxed: &mut Relaxed,
    mut listed: Vec<Disk>,
    beam: Beam,
) -> Stoppable<Vec<Closed>> {
    let (Relaxed { rows, certificate, is_ordered }, room) = (relaxed, beam.room);
    // Horizons are short only in an order that knows of the unlisted disks too.
    if !*is_ordered || beam.margin < room {
        let bridges = pricing::bounding_balls(covering, rows, certificate, room, 0.5)?;
        let order = rows.put_in_order(&rows.guides(&listed, &incumbent.cover), &bridges);
        certificate.weights = reordered(&certificate.weights, &order);
        *is_ordered = true;
    }
    // With the best cover's disks, every row has a column.
    listed.extend(incumbent.cover.iter().map(|&disk| covering.widened(disk)));
    let columns = rows.columns(covering, &listed)?;
    let mut horizons = vec![Horizon::of_columns(covering, rows.len(), &columns)];
    let mut from_cost = beam.margin;
    while from_cost < room {
        let to_cost = (from_cost * HORIZON_STEP).min(room);
        // The nearest horizon decides how much the cheapest bridges forgive, so it is drawn finest.
        let fineness = if horizons.len() == 1 { 0.06 } else { 0.15 };
        let spans = spans_of(
            rows,
            &pricing::bounding_balls(covering, rows, certificate, to_cost, fineness)?,
        );
        let before = (0..).zip(&horizons[horizons.len() - 1].ends).map(|(row, end)| [row, end - 1]);
        horizons.push(Horizon::new(from_cost, rows.len(), before.chain(spans)));
        from_cost = to_cost;
    }
    let stretches = Stretch::split(rows, certificate, columns, &horizons);
    stretches
        .par_iter()
        .with_max_len(1)
        .map(|stretch| close(covering, incumbent, stretch, beam))
        .collect()
}

fn spans_of(rows: &Rows, balls: &[Ball]) -> Vec<[u32; 2]> {
    let span_of = |ball: &Ball| {
        let mut span = [u32::MAX, 0];
        rows.within(ball.centre, ball.radius, |row| span = [span[0].min(row), span[1].max(row)]);
        (span[0] <= span[1]).then_some(span)
    };
    balls.par_iter().with_min_len(256).filter_map(span_of).collect()
}

fn close(
    covering: &Covering,
    incumbent: &Incumbent,
    stretch: &Stretch,
    beam: Beam,
) -> Stoppable<Closed> {
    let is_demanding = stretch.demands.iter().any(|&demand| demand >= HIGH_DEMAND);
    let width = if is_demanding { beam.width.div_ceil(20) } else { beam.width };
    let swept = if covering.max_demand > GREATEST_SWEPT_DEMAND {
        Swept { disks: None, waste: 0.0, crowded: true }
    } else {
        sweep::sweep(covering, stretch, Beam { width, ..beam })?
    };
    let certified = stretch.certified();
    let (mut disks, mut bound) = (swept.disks, incumbent.rounded_up(certified + swept.waste));
    let cost_of = |disks: &Option<Vec<Disk>>| disks.as_deref().map_or(f64::INFINITY, total_cost);
    let slack = 0.5 * incumbent.gap() * bound.abs();
    let is_stuck = disks.is_none() || (swept.crowded && (is_demanding || width > PATIENT_WIDTH));
    if is_stuck && cost_of(&disks) - bound > slack {
        let nodes = 20 * beam.width / stretch.demands.len() + beam.width / 4;
        let round_up = |bound| incumbent.rounded_up(bound);
        let branched =
            branch::search(covering, stretch, (cost_of(&disks), slack), nodes, &round_up)?;
        let unlisted = stretch.horizons.get(1).map_or(f64::INFINITY, |horizon| horizon.from_cost);
        bound = bound.max(branched.bound.min(round_up(certified + unlisted)));
        disks = branched.disks.or(disks);
    }
    Ok(Closed {
        waste: bound - certified,
        open: (cost_of(&disks) - bound).max(0.0).min(incumbent.cost),
        disks: disks.unwrap_or_default(),
        crowded: swept.crowded,
    })
}
