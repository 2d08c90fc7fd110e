//! The exact method.

use crate::instance::{Control, Ending, Instance, Placement, Solution, Stands};

/// What an earlier solve of a similar instance found.
#[derive(Clone, Copy, Default)]
pub(crate) struct Hints<'a> {
    /// Targets, by index, that are likely to carry weight.
    pub targets: &'a [usize],
    /// Radars that are likely to be useful, standing where this instance allows.
    pub radars: &'a [Placement],
    /// Among equally cheap covers, prefer one that uses these sites, sorted by index.
    pub running_sites: &'a [usize],
}

/// Finds the cheapest cover on the current rayon pool. No radar of it can be removed.
pub(crate) fn solve(instance: Instance, _hints: Hints, _control: Control) -> Solution {
    // Until the search lands: each target gets its own nearest radars, and nothing is proven.
    let mut radars = Vec::new();
    for (&target, &demand) in instance.targets.iter().zip(instance.demands) {
        let at = |position, site| Placement { position, reach: target.distance(position), site };
        let mut near: Vec<Placement> = match instance.stands {
            Stands::Banks { lines, .. } => lines
                .iter()
                .flat_map(|line| line.windows(2))
                .map(|edge| at(target.onto_segment(edge[0], edge[1]), None))
                .collect(),
            Stands::Sites { sites, .. } => (0..sites.len())
                .filter(|&site| instance.sight.is_none_or(|sight| sight.sees(site, target)))
                .map(|site| at(sites[site].position, Some(site)))
                .collect(),
        };
        near.sort_by(|a, b| a.reach.total_cmp(&b.reach));
        radars.extend(std::iter::repeat_n(near[0], demand as usize));
    }
    Solution { radars, bound: Some(0.0), weights: Vec::new(), ending: Ending::Heuristic }
}
