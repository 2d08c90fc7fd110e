//! Where radars may stand, and what they cost.

use rustc_hash::FxHashSet;

use super::power::Circle;
use crate::{
    geometry::{Near, Point},
    scene::{
        Stands,
        cost::{CostLaw, RANGE_SLACK},
        fairway::cells::Ball,
    },
    solve::{goal::Quota, instance::Placement},
};

pub(super) struct Supply<'a> {
    pub stands: &'a Stands,
    pub law: &'a CostLaw,
    quotas: &'a [Quota],
    /// The edges of the banks, or the stands.
    near: Near,
    /// The longest range anywhere.
    pub longest: f64,
}

impl<'a> Supply<'a> {
    pub fn new(stands: &'a Stands, law: &'a CostLaw, quotas: &'a [Quota]) -> Self {
        let (near, limit) = match stands {
            Stands::Banks { lines, max_range, .. } => (Near::lines(lines), *max_range),
            Stands::Sites { stands, .. } => (
                Near::points(stands.iter().map(|stand| stand.position)),
                stands.iter().fold(0.0, |most, stand| stand.max_range.max(most)),
            ),
        };
        let longest = law.longest_range(limit).unwrap_or(0.0) / (1.0 - RANGE_SLACK);
        Self { stands, law, quotas, near, longest }
    }

    /// Infinite if the radar cannot reach so far.
    pub fn cost(&self, radar: &Placement) -> f64 {
        let (site_cost, limit) = self.stands.terms(radar.stand);
        site_cost + self.law.of(radar.reach, limit)
    }

    pub fn total_cost(&self, radars: &[Placement]) -> f64 {
        radars.iter().map(|radar| self.cost(radar)).sum()
    }

    /// With all the range that its cost pays for.
    pub fn circle(&self, radar: &Placement) -> Circle {
        let setting = self.law.setting(radar.reach, self.stands.terms(radar.stand).1);
        Circle { centre: radar.position, range: setting.map_or(0.0, |setting| setting.range) }
    }

    pub fn longest_range(&self, radar: &Placement) -> f64 {
        self.law.longest_range(self.stands.terms(radar.stand).1).unwrap_or(0.0)
    }

    pub fn site(&self, radar: &Placement) -> Option<usize> {
        radar.stand.map(|stand| self.stands.list()[stand].site)
    }

    pub fn is_one_per_site(&self) -> bool {
        matches!(self.stands, Stands::Sites { one_per_site: true, .. })
    }

    /// Whether the sites and the quotas have room for all these radars.
    pub fn has_room_for(&self, radars: &[Placement]) -> bool {
        let sites = || radars.iter().filter_map(|radar| self.site(radar));
        let is_kept = |it: &Quota| sites().filter(|&at| it.holds(at)).count() <= it.most as usize;
        self.quotas.iter().all(is_kept)
            && (!self.is_one_per_site() || FxHashSet::from_iter(sites()).len() == radars.len())
    }

    /// Tells whether one more radar may join these.
    pub fn room_beside<'r, Radars: IntoIterator<Item = &'r Placement>>(
        &self,
        radars: Radars,
    ) -> impl Fn(&Placement) -> bool + use<'_, 'a, Radars> {
        let sites = Vec::from_iter(radars.into_iter().filter_map(|radar| self.site(radar)));
        let full = Vec::from_iter(self.quotas.iter().filter(|quota| {
            sites.iter().filter(|&&site| quota.holds(site)).count() >= quota.most as usize
        }));
        let taken = FxHashSet::from_iter(sites.into_iter().filter(|_| self.is_one_per_site()));
        move |radar| {
            let is_closed = |site| taken.contains(&site) || full.iter().any(|it| it.holds(site));
            !self.site(radar).is_some_and(is_closed)
        }
    }

    /// Radars that just reach a point, whatever their limits, nearest first: one on each stand, or
    /// one on the nearest bank.
    pub fn nearest(&self, point: Point) -> impl Iterator<Item = Placement> {
        let (foot, stands) = match self.stands {
            Stands::Banks { .. } => (self.near.foot(point), None),
            Stands::Sites { stands, .. } => {
                let nearest = self.near.by_distance(point);
                (None, Some(nearest.map(|(stand, _)| (stands[stand].position, Some(stand)))))
            }
        };
        let places =
            foot.map(|(foot, _)| (foot, None)).into_iter().chain(stands.into_iter().flatten());
        places.map(move |(position, stand)| Placement {
            position,
            reach: position.distance(point),
            stand,
        })
    }

    /// Those of [`nearest`](Self::nearest) that can reach some of a ball, each set to do no more.
    pub fn offers(&self, ball: impl Into<Ball>) -> impl Iterator<Item = Placement> {
        let ball = ball.into();
        self.nearest(ball.centre)
            .map(move |radar| Placement { reach: (radar.reach - ball.radius).max(0.0), ..radar })
            .take_while(|radar| radar.reach <= self.longest)
            .filter(|radar| self.cost(radar).is_finite())
    }
}
