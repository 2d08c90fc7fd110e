//! Probing: what follows if a row is missed. Every row whose columns all hold it is then missed too,
//! and if those weigh more than may be spared, the row must be watched after all.
//!
//! The relaxation cannot see this, since it may miss a fraction of each. Where little may be spared,
//! most rows turn out to be firm, and most of those implied.

use super::{table::Table, totals::Limits};
use crate::solve::{
    cover::{
        covering::{Covering, Stoppable},
        dominance::RowDominance,
        rows::Column,
    },
    trace::Part,
};

const PROBING: Part = Part("probing");

/// What holds for a row in every plan of a table that is worth finding.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Need {
    /// Even when it is missed it has so many radars.
    Optional(u32),
    Firm,
    /// It is watched whenever the firm rows are.
    Implied,
}

/// Each row's need among the plans within the limits whose value is at most `value`.
pub fn needs(
    covering: &Covering,
    (table, columns): (&Table, &[Column]),
    limits: &Limits,
    value: f64,
) -> Stoppable<Vec<Need>> {
    let demand = &table.demand;
    let mut needs = vec![Need::Optional(0); demand.len()];
    if !covering.control.trace.allows(PROBING) {
        return Ok(needs);
    }
    let dominance = RowDominance::new(demand.len(), columns);
    let total = |row: usize| demand.totals[row] as usize;
    // For each total, what no column holds.
    let mut lost = vec![0.0; demand.total_count];
    for row in (0..demand.len()).filter(|&row| !dominance.is_held(row)) {
        lost[total(row)] += demand.weights[row];
    }
    let may_miss = |total: usize, weight: f64| {
        let weight = (lost[total] + weight) * (1.0 - 1e-9);
        limits.allows(total, weight) && limits.objective[total] * weight <= value
    };
    // Probing a row that may be missed pays only if less may be spared than a radar watches.
    let heaviest = table.by_column(&demand.weights).into_iter().fold(0.0, f64::max);
    let mut dragged = demand.weights.clone();
    for (turn, hard) in dominance.hardest_first(&demand.radars).into_iter().enumerate() {
        covering.check_now_and_then(turn)?;
        let is_firm = !may_miss(total(hard), dragged[hard]);
        let is_probed = is_firm || !may_miss(total(hard), heaviest);
        if needs[hard] == Need::Implied || !dominance.is_held(hard) || !is_probed {
            continue;
        } else if is_firm {
            needs[hard] = Need::Firm;
        }
        for easy in dominance.easier(hard, |easy| matches!(needs[easy], Need::Optional(_))) {
            let Need::Optional(floor) = needs[easy] else { continue };
            match (is_firm, demand.radars[hard] >= demand.radars[easy]) {
                (true, true) => needs[easy] = Need::Implied,
                (true, false) => needs[easy] = Need::Optional(floor.max(demand.radars[hard])),
                (false, true) if total(hard) == total(easy) => {
                    dragged[easy] += demand.weights[hard]
                }
                (false, _) => {}
            }
        }
    }
    Ok(needs)
}
