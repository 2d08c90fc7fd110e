//! Branch and bound over bands: first into patches, in parallel, then down to single disks.

use rayon::prelude::*;

use super::{
    band::{Band, Held, Merit, Narrower},
    candidates::{Lister, may_have_candidates},
};
use crate::solve::cover::{
    covering::{Covering, Stoppable},
    disk::Disk,
    rows::Rows,
};

/// The threads share a task for so many rows, within limits.
const ROWS_TO_A_TASK: usize = 16;
const TASKS: [usize; 2] = [8, 512];

/// A patch's largest radius is at most this many times its least.
const WIDEST_RADII: f64 = 3.0;

/// A band no larger than so many rounding errors cannot be split.
const LEAST_BLURS: f64 = 64.0;

/// A band with this few undecided rows is listed rather than split.
const FEW_ROWS: usize = 6;

/// The disks with more merit than a bar.
#[derive(Clone, Copy)]
pub struct Subproblem<'a> {
    pub covering: &'a Covering<'a>,
    pub rows: &'a Rows,
    pub merit: Merit,
    pub bar: f64,
    /// A patch is a band whose region is at most this share of its largest radius.
    pub fineness: f64,
}

/// Searches single patches.
pub struct Descent<'a> {
    subproblem: Subproblem<'a>,
    narrower: Narrower<'a>,
    lister: Lister,
}

impl<'a> Subproblem<'a> {
    /// Splits the disks sought into patches, and gathers what `visit` makes of each, in an order
    /// that does not depend on the threads.
    pub fn over_patches<T: Send>(
        self,
        weights: &[f64],
        all_rows: bool,
        visit: impl Fn(&mut Descent, Band, &mut Vec<T>) -> Stoppable<()> + Sync,
    ) -> Stoppable<Vec<T>> {
        let Some(root) = self.covering.stands.root() else { return Ok(Vec::new()) };
        let whole = Band::whole(root, self.rows, weights, all_rows);
        let mut bands = Vec::new();
        self.descent().narrower.narrow(&whole, &root, whole.radii, self.bar, &mut bands);
        self.share_out(bands, 0, &visit)
    }

    fn descent(self) -> Descent<'a> {
        Descent {
            subproblem: self,
            narrower: Narrower::new(self.covering, self.rows, self.merit),
            lister: Lister::default(),
        }
    }

    fn share_out<T: Send>(
        self,
        bands: Vec<Band>,
        depth: u32,
        visit: &(impl Fn(&mut Descent, Band, &mut Vec<T>) -> Stoppable<()> + Sync),
    ) -> Stoppable<Vec<T>> {
        let explore = |band: Band| {
            let (mut descent, mut pending, mut found) = (self.descent(), vec![band], Vec::new());
            while let Some(band) = pending.pop() {
                self.covering.check()?;
                if let Some(patch) = descent.split_off_patch(band, &mut pending) {
                    visit(&mut descent, patch, &mut found)?;
                }
                // Only the top of the tree is worth sharing out, and less of it for few rows.
                if depth < (self.rows.len() / ROWS_TO_A_TASK).clamp(TASKS[0], TASKS[1]).ilog2() {
                    found.extend(self.share_out(std::mem::take(&mut pending), depth + 1, visit)?);
                }
            }
            Ok(found)
        };
        let parts: Vec<Vec<T>> = bands.into_par_iter().map(explore).collect::<Stoppable<_>>()?;
        Ok(parts.into_iter().flatten().collect())
    }
}

impl Descent<'_> {
    /// Gives back a band that is a patch, and puts the parts of any other on `pending`.
    fn split_off_patch(&mut self, band: Band, pending: &mut Vec<Band>) -> Option<Band> {
        let Subproblem { bar, fineness, .. } = self.subproblem;
        let [low, high] = band.radii;
        let is_fine = band.region.radius <= fineness * high;
        if self
            .listable(&band)
            .is_some_and(|_| band.region.radius == 0.0 || band.undecided.len() <= 2)
            || (is_fine && (high <= WIDEST_RADII * low || band.undecided.len() <= FEW_ROWS))
            || high.max(band.region.radius) <= LEAST_BLURS * self.subproblem.covering.blur
        {
            return Some(band);
        }
        if is_fine {
            // Small disks get patches of their own, or large ones would hide them.
            for radii in [[low, high / 2.0], [high / 2.0, high]] {
                self.narrower.narrow(&band, &band.region, radii, bar, pending);
            }
            self.narrower.spare.push(band.undecided);
        } else {
            self.split(band, bar, pending);
        }
        None
    }

    fn split(&mut self, band: Band, bar: f64, pending: &mut Vec<Band>) {
        let first = pending.len();
        for half in self.subproblem.covering.stands.halves(&band.region) {
            self.narrower.narrow(&band, &half, band.radii, bar, pending);
        }
        pending[first..].sort_by(|a, b| a.promise.total_cmp(&b.promise));
        self.narrower.spare.push(band.undecided);
    }

    /// The band's piece, if it has only one and few pairs of rows can change places along it.
    fn listable(&self, band: &Band) -> Option<u32> {
        let (index, _) = self.subproblem.covering.stands.piece(&band.region)?;
        let (rows, radius) = (band.undecided.len(), band.region.radius);
        let [low, high] = band.radii;
        let is_tiny = radius <= 1e-9 * high + LEAST_BLURS * self.subproblem.covering.blur;
        (rows <= FEW_ROWS || rows as f64 * radius <= 2.0 * (high - low) || is_tiny).then_some(index)
    }

    /// Offers every candidate of a patch that passes the bar. `take` may return a higher bar.
    pub fn search(
        &mut self,
        patch: Band,
        mut take: impl FnMut(Disk, Held, f64) -> f64,
    ) -> Stoppable<()> {
        let Subproblem { covering, rows, merit, mut bar, .. } = self.subproblem;
        let mut pending = vec![patch];
        let mut steps = 0;
        while let Some(band) = pending.pop() {
            steps += 1;
            covering.check_now_and_then(steps)?;
            if band.promise <= bar || !may_have_candidates(covering, &band) {
            } else if let Some(index) = self.listable(&band) {
                let play = self.narrower.play(&band.region, band.radii[1]);
                self.lister.list((covering, rows), &band, index, play, &mut |disk, held| {
                    let merit = merit.of(held.weight, disk.cost);
                    if merit > bar {
                        bar = take(disk, held, merit);
                    }
                });
            } else {
                self.split(band, bar, &mut pending);
                continue;
            }
            self.narrower.spare.push(band.undecided);
        }
        Ok(())
    }
}
