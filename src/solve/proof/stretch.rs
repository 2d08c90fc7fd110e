//! Splits the rows into stretches that no useful disk joins.
//!
//! A cover of a stretch costs what the weights prove for it, plus a waste. A disk whose reduced cost
//! is more than all the waste of the best cover is of no use, and joins nothing. Each stretch that
//! remains has less waste than the whole, so it may split again.

use rayon::prelude::*;

use super::listing::ROOM;
use crate::solve::cover::{
    certificate::Certificate,
    covering::{Covering, Stoppable},
    disk::{Disk, total_cost},
    order::leader,
    pricing,
    rows::{Rows, reordered},
};

/// Disks are bounded by balls this fine. Finer ones find more gaps, and take longer to draw.
const FINENESS: f64 = 0.25;

/// A stretch this small is bounded sooner than split.
const FEW_ROWS: usize = 12;

/// Some rows with their weights, and the disks of the best cover that hold any.
pub struct Stretch {
    pub rows: Rows,
    pub certificate: Certificate,
    pub cover: Vec<Disk>,
}

impl Stretch {
    pub fn new(
        covering: &Covering,
        rows: Rows,
        weights: Vec<f64>,
        cover: &[Disk],
    ) -> Stoppable<Self> {
        let holds_a_row = |disk: &&Disk| {
            let mut holds = false;
            rows.within(disk.centre, disk.radius, |row| {
                holds = holds || covering.sees(disk.piece, rows.targets[row as usize]);
            });
            holds
        };
        let cover = cover.iter().filter(holds_a_row).copied().collect();
        let certificate = if covering.sites_bind() {
            pricing::price(covering, &rows, &weights, 0.0)?.1
        } else {
            let bound = weights.iter().zip(&rows.demands).map(|(y, &k)| y * f64::from(k)).sum();
            Certificate { weights, bound, ..Certificate::default() }
        };
        Ok(Self { rows, certificate, cover })
    }

    pub fn cost(&self) -> f64 {
        total_cost(&self.cover)
    }

    pub fn waste(&self) -> f64 {
        (self.cost() - self.certificate.bound).max(0.0)
    }

    pub fn split(self, covering: &Covering) -> Stoppable<Vec<Self>> {
        if self.rows.len() <= FEW_ROWS {
            return Ok(vec![self]);
        }
        let groups = self.groups(covering)?;
        if groups.len() == 1 {
            return Ok(vec![self]);
        }
        let split = |group: &Vec<u32>| {
            let rows = Rows::new(covering, reordered(&self.rows.targets, group));
            let weights = reordered(&self.certificate.weights, group);
            Self::new(covering, rows, weights, &self.cover)?.split(covering)
        };
        let stretches: Vec<_> = groups.par_iter().map(split).collect::<Stoppable<_>>()?;
        Ok(stretches.into_iter().flatten().collect())
    }

    /// The rows that disks within the waste link together.
    fn groups(&self, covering: &Covering) -> Stoppable<Vec<Vec<u32>>> {
        let limit = self.waste() + 2.0 * ROOM * self.cost();
        let balls =
            pricing::bounding_balls(covering, &self.rows, &self.certificate, limit, FINENESS)?;
        let mut rows = Vec::from_iter(0..self.rows.len() as u32);
        let mut leaders = rows.clone();
        for (_, ball) in balls {
            covering.check()?;
            let mut first = None;
            self.rows.within(ball.centre, ball.radius, |row| {
                let own = leader(&mut leaders, row);
                leaders[own as usize] = *first.get_or_insert(own);
            });
        }
        let leaders: Vec<u32> = rows.iter().map(|&row| leader(&mut leaders, row)).collect();
        rows.sort_by_key(|&row| leaders[row as usize]);
        let groups = rows.chunk_by(|&a, &b| leaders[a as usize] == leaders[b as usize]);
        Ok(groups.map(<[u32]>::to_vec).collect())
    }
}
