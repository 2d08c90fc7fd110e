//! Makes a cover from the relaxation's shares. A heuristic.

use super::{
    certificate::Certificate,
    closing::{self, GREATEST_BEAM_DEMAND},
    covering::{Covering, Stoppable},
    disk::Disk,
    incumbent::BestCover,
    repair,
    rows::{Column, Rows},
};
use crate::solve::trace::Part;

pub const ROUNDING: Part = Part("rounding");
const RECOMBINATION: Part = Part("recombination");
/// So many roundings are pieced together. Each is good in some stretches and poor in others.
const RECENT: usize = 10;
/// A cover is chosen from this many of the programme's disks for each radar.
const LIKELY_TO_A_RADAR: usize = 15;

/// Offers the cheapest cover that a narrow beam finds among the likeliest disks and the incumbent's,
/// and then the same among the `recent` ones.
pub fn offer(
    covering: &Covering,
    incumbent: &mut BestCover,
    recent: &mut Vec<Vec<Disk>>,
    (rows, certificate): (&Rows, &Certificate),
    (columns, shares): (&[Column], &[f64]),
) -> Stoppable<()> {
    let mut ranked = Vec::from_iter(columns.iter().map(|column| column.disk).zip(shares));
    if covering.max_demand > GREATEST_BEAM_DEMAND {
        let copies = |share: &f64| (share.round() as usize).min(covering.max_demand as usize);
        let disks = Vec::from_iter(ranked.into_iter().flat_map(|it| vec![it.0; copies(it.1)]));
        return incumbent.offer_cover(ROUNDING, covering, &disks).map(drop);
    }
    let cheapest = |disks: &[Disk], best: &[Disk]| {
        closing::rounded(
            covering,
            rows,
            rows.columns(covering, &[disks, best].concat())?,
            certificate,
        )
    };
    ranked.sort_by(|a, b| b.1.total_cmp(a.1));
    ranked.truncate(LIKELY_TO_A_RADAR * incumbent.plan.len());
    let likely = Vec::from_iter(ranked.iter().map(|it| it.0));
    let cover = repair::repaired(covering, &cheapest(&likely, &incumbent.plan)?)?.0;
    incumbent.offer_cover(ROUNDING, covering, &cover)?;
    recent.insert(0, cover);
    recent.truncate(RECENT);
    if recent.len() > 1 && !incumbent.is_proven() && covering.control.trace.allows(RECOMBINATION) {
        incumbent.offer_cover(
            RECOMBINATION,
            covering,
            &cheapest(&recent.concat(), &incumbent.plan)?,
        )?;
    }
    Ok(())
}
