//! The disks worth opening for the first target that is still uncovered.

use std::ops::Range;

use super::{
    budget::Budget,
    held::Held,
    model::{Centre, Disk, Spot, Strip, TIE},
    rounds::Halt,
};
use crate::solve::instance::Control;

/// A disk, and the targets that it may serve.
#[derive(Debug)]
pub(super) struct Opening {
    pub disk: Disk,
    pub held: Held,
}

/// Lists disks for the first spot of a window, which has all the spots that they may serve.
pub(super) struct Openings<'a> {
    pub strip: &'a Strip<'a>,
    pub spots: &'a [Spot],
    pub budget: &'a Budget<'a>,
    pub window: Range<usize>,
}

impl Openings<'_> {
    /// Every disk that is smallest for the first spot and some later ones, less those that are
    /// over budget and those that hold no more than another that is as cheap.
    pub fn on(&self, bank: usize, control: Control) -> Result<Vec<Opening>, Halt> {
        let ceiling = self.budget.of(self.window.clone());
        let mut disks = Vec::new();
        let mut offer = |centre: Centre, distance: f64| {
            let disk = self.strip.disk(centre, distance).filter(|disk| disk.cost <= ceiling);
            disks.extend(disk.filter(|disk| disk.holds(&self.spots[self.window.start])));
        };
        self.on_spans(bank, &mut offer);
        self.on_posts(bank, ceiling, &mut offer);
        disks.sort_by(|a, b| a.cost.total_cmp(&b.cost).then(b.radius.total_cmp(&a.radius)));

        let first = self.window.start;
        let mut openings: Vec<Opening> = Vec::new();
        for (count, disk) in disks.into_iter().enumerate() {
            if count % 256 == 255 {
                Halt::check(control)?;
            }
            let held = Held::new(&disk, self.spots, self.window.clone());
            if disk.cost <= self.budget.of(first..held.end)
                && !openings.iter().rev().any(|cheaper| cheaper.held.includes(&held, first))
            {
                openings.push(Opening { disk, held });
            }
        }
        Ok(openings)
    }

    /// A smallest disk stands abreast of one spot, or between two that are on its edge.
    fn on_spans(&self, bank: usize, offer: &mut impl FnMut(Centre, f64)) {
        if self.strip.banks[bank].spans.is_empty() {
            return;
        }
        let spots = &self.spots[self.window.clone()];
        for (index, left) in spots.iter().enumerate() {
            if !may_bound_on_the_left(&spots[0], left, bank) {
                continue;
            }
            if let Some(centre) = self.strip.on_span(bank, left.along, 0.0) {
                offer(centre, left.off[bank]);
            }
            for right in &spots[index + 1..] {
                let apart = right.along - left.along;
                let rise = (right.off[bank] - left.off[bank]) * (right.off[bank] + left.off[bank]);
                if rise.abs() >= apart * apart {
                    continue;
                }
                let shift = (apart + rise / apart) / 2.0;
                if let Some(centre) = self.strip.on_span(bank, left.along, shift) {
                    offer(centre, centre.distance(left).max(centre.distance(right)));
                }
            }
        }
    }

    /// A smallest disk on a post has a spot on its edge.
    fn on_posts(&self, bank: usize, ceiling: f64, offer: &mut impl FnMut(Centre, f64)) {
        let spots = &self.spots[self.window.clone()];
        let posts = &self.strip.banks[bank].posts;
        let (before, after) =
            posts.split_at(posts.partition_point(|post| post.anchor < spots[0].along));
        let near = |post: &&Centre| self.strip.least_cost(post.distance(&spots[0])) <= ceiling;
        for post in before.iter().rev().take_while(near).chain(after.iter().take_while(near)) {
            let least = post.distance(&spots[0]);
            let distances = spots.iter().map(|spot| post.distance(spot));
            distances
                .filter(|&distance| distance >= least)
                .for_each(|distance| offer(*post, distance));
        }
    }
}

/// Whether a disk with `spot` on its left half can hold `first`, which is no farther right. Moving
/// the centre to the right only loses ground there, so the disk abreast of `spot` decides.
pub(super) fn may_bound_on_the_left(first: &Spot, spot: &Spot, bank: usize) -> bool {
    let squared = (spot.along - first.along).powi(2) + first.off[bank].powi(2);
    squared <= (spot.off[bank] * (1.0 + TIE)).powi(2)
}
