//! The cheapest plan that the rounds have found.

use super::{
    completion::{Completion, with_bulge},
    duty::Corner,
    region::Region,
    sample::Sample,
    tally::Tally,
};
use crate::solve::{
    goal::Goal,
    instance::{Control, Placement},
    trace::{Gain, Part},
};

pub(super) struct Best<'a> {
    regions: &'a [Region<'a>],
    goal: &'a Goal<'a>,
    pub radars: Vec<Placement>,
    /// Infinite while there is no plan.
    pub cost: f64,
    /// The weight that it leaves out.
    pub missed: f64,
}

impl<'a> Best<'a> {
    pub fn new(regions: &'a [Region<'a>], goal: &'a Goal<'a>) -> Self {
        Self { regions, goal, radars: Vec::new(), cost: f64::INFINITY, missed: 0.0 }
    }

    pub fn exists(&self) -> bool {
        self.cost.is_finite()
    }

    /// Keeps a full cover, less its redundant radars, if that is the cheapest so far. Gives its cost.
    pub fn offer(
        &mut self,
        part: Part,
        sample: &Sample,
        radars: Vec<Placement>,
        control: Control,
    ) -> f64 {
        self.revise(sample);
        let (before, supply) = (self.cost, self.regions[0].supply);
        let cost = supply.total_cost(&radars);
        let Some(mut tally) = self.serving(sample, with_bulge(self.regions, radars)) else {
            return cost;
        };
        tally.drop_redundant(self.regions, self.goal, &|| {
            before.is_finite() && control.check().is_err()
        });
        let cost = self.keep(tally);
        if self.cost < before {
            control.trace.gained(part, Gain::Plan, [before, self.cost]);
        }
        cost
    }

    /// Over terrain a new spot may be hidden from a plan that had passed the test, which must then
    /// grow, or go.
    pub fn revise(&mut self, sample: &Sample) {
        if self.exists() && self.regions.iter().any(|region| region.waters.has_terrain()) {
            self.cost = f64::INFINITY;
            self.serving(sample, self.radars.clone()).map(|tally| self.keep(tally));
        }
    }

    fn keep(&mut self, tally: Tally) -> f64 {
        let supply = self.regions[0].supply;
        let cost = supply.total_cost(&tally.radars);
        if cost < self.cost && tally.keeps(self.goal, supply) {
            (self.missed, self.radars, self.cost) =
                (tally.missed_weight(self.goal), tally.radars, cost);
        }
        cost
    }

    /// The radars, with more for the spots over terrain that they miss. None if there is no room.
    fn serving(&self, sample: &Sample, radars: Vec<Placement>) -> Option<Tally> {
        let tally = |radars| Tally::new(self.regions[0].supply, sample.instance(), radars);
        let mut found = tally(radars);
        for &region in self.regions.iter().filter(|region| region.waters.has_terrain()) {
            let spots = sample.spots.iter().zip(&found.spare[sample.first_spot()..]);
            let missed =
                spots.filter(|(spot, spare)| **spare < 0 && spot.fairway == region.fairway);
            let missed = Vec::from_iter(missed.map(|(spot, _)| Corner::at(spot.position)));
            if !missed.is_empty() {
                let mut completion = Completion { radars: found.radars, ..Completion::default() };
                found = completion
                    .fill(region, &missed, 0.0, &|_| false)
                    .then(|| tally(completion.radars))?;
            }
        }
        Some(found)
    }
}
