//! One pass of the search: lays the rows out in stretches, and bounds and covers each.

use rayon::prelude::*;

use super::{
    beam::{self, Beam, Searched},
    stretch::{Horizon, Stretch},
};
use crate::solve::cover::{
    certificate::Relaxed,
    covering::{Covering, Stoppable},
    disk::{Disk, total_cost},
    incumbent::BestCover,
    pricing,
    rows::{Rows, reordered},
    space::{Ball, StandRegion},
};

/// How large a patch may be, as a share of its radius: for the order, for the nearest horizon and for
/// the others. Finer ones give shorter horizons, but take longer to find.
const BRIDGE_FINENESS: f64 = 0.5;
const NEAR_FINENESS: f64 = 0.06;
const FAR_FINENESS: f64 = 0.15;

/// Each horizon takes in disks of this many times the reduced cost of the one before.
const HORIZON_STEP: f64 = 4.0;

/// What a pass found for one stretch.
pub struct Closed {
    pub disks: Vec<Disk>,
    /// What a cover costs at least, beyond what the weights prove.
    pub waste: f64,
    /// How much more than that the disks cost.
    pub open: f64,
    pub crowded: bool,
    pub work: usize,
}

/// `listed` are all the candidates whose reduced cost is within the beam's margin. The wastes bound
/// every cover that uses no disk of a reduced cost above the beam's room.
pub fn run(
    covering: &Covering,
    incumbent: &BestCover,
    relaxed: &mut Relaxed,
    mut listed: Vec<Disk>,
    beam: Beam,
) -> Stoppable<Vec<Closed>> {
    let (Relaxed { rows, certificate, is_ordered }, room) = (relaxed, beam.room);
    // Horizons are short only in an order that knows of the unlisted disks too.
    if !*is_ordered || beam.margin < room || covering.has_sight() {
        let bridges = pricing::bounding_balls(covering, rows, certificate, room, BRIDGE_FINENESS)?;
        let bridges = Vec::from_iter(bridges.into_iter().map(|(_, ball)| ball));
        // With sight a few disks say too little of how the rows connect.
        let guides = match covering.has_sight() {
            true => [&listed[..], &incumbent.plan].concat(),
            false => rows.guides(&listed, &incumbent.plan),
        };
        let order = rows.put_in_order(&guides, &bridges);
        certificate.weights = reordered(&certificate.weights, &order);
        *is_ordered = true;
    }
    // With the best cover's disks, every row has a column.
    listed.extend(incumbent.plan.iter().map(|&disk| covering.widened(disk)));
    let columns = rows.columns(covering, &listed)?;
    let mut horizons = vec![Horizon::of_columns(covering, rows.len(), &columns)];
    let mut from_cost = beam.margin;
    while from_cost < room {
        let to_cost = (from_cost * HORIZON_STEP).min(room);
        // The nearest horizon decides how much the cheapest bridges forgive, so it is drawn finest.
        let fineness = if horizons.len() == 1 { NEAR_FINENESS } else { FAR_FINENESS };
        // Only a single site tells what is hidden.
        let fineness = if covering.has_sight() { 0.0 } else { fineness };
        let spans = spans_of(
            covering,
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

fn spans_of(covering: &Covering, rows: &Rows, balls: &[(StandRegion, Ball)]) -> Vec<[u32; 2]> {
    let span_of = |(region, ball): &(StandRegion, Ball)| {
        let mut span = [u32::MAX, 0];
        rows.within(ball.centre, ball.radius, |row| {
            if !(span[0]..=span[1]).contains(&row)
                && covering.may_see(region, rows.targets[row as usize])
            {
                span = [span[0].min(row), span[1].max(row)];
            }
        });
        (span[0] <= span[1]).then_some(span)
    };
    balls.par_iter().with_min_len(256).filter_map(span_of).collect()
}

fn close(
    covering: &Covering,
    incumbent: &BestCover,
    stretch: &Stretch,
    beam: Beam,
) -> Stoppable<Closed> {
    let Searched { disks, waste, crowded, work } = beam::search(covering, stretch, beam)?;
    let certified = stretch.certified();
    let bound = incumbent.tolerance.rounded_up(certified + waste);
    let cost = disks.as_deref().map_or(f64::INFINITY, total_cost);
    let open = (cost - bound).max(0.0).min(incumbent.value);
    Ok(Closed { waste: bound - certified, open, disks: disks.unwrap_or_default(), crowded, work })
}
