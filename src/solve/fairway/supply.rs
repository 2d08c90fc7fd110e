//! Where radars may stand, and how far they could reach from there.

use rstar::{RTree, primitives::GeomWithData};
use rustc_hash::FxHashSet;

use super::{Task, cells::Ball, power::Disk};
use crate::{geometry::Point, scene::Stands, solve::instance::Placement};

type Segment = rstar::primitives::Line<[f64; 3]>;

pub(super) struct Supply<'a> {
    pub task: Task<'a>,
    /// The edges of the banks, or the sites by index.
    edges: RTree<Segment>,
    sites: RTree<GeomWithData<[f64; 3], usize>>,
    /// The longest range anywhere.
    longest: f64,
}

fn array(point: Point) -> [f64; 3] {
    [point.x, point.y, point.z]
}

impl<'a> Supply<'a> {
    pub fn new(task: Task<'a>) -> Self {
        let (mut edges, mut points) = (Vec::new(), Vec::new());
        let limit = match task.instance.stands {
            Stands::Banks { lines, max_range, .. } => {
                let pairs =
                    lines.iter().flat_map(|line| line.windows(2)).filter(|edge| edge[0] != edge[1]);
                edges.extend(pairs.map(|edge| Segment::new(array(edge[0]), array(edge[1]))));
                *max_range
            }
            Stands::Sites { stands: sites, .. } => {
                let numbered = sites.iter().enumerate();
                points.extend(
                    numbered.map(|(index, site)| GeomWithData::new(array(site.position), index)),
                );
                sites.iter().fold(0.0, |most, site| site.max_range.max(most))
            }
        };
        let longest = task.instance.law.longest_range(limit).unwrap_or(0.0);
        Self { task, edges: RTree::bulk_load(edges), sites: RTree::bulk_load(points), longest }
    }

    /// The site cost and the range limit where a radar stands.
    fn terms(&self, radar: &Placement) -> (f64, f64) {
        match self.task.instance.stands {
            Stands::Banks { site_cost, max_range, .. } => (*site_cost, *max_range),
            Stands::Sites { stands: sites, .. } => {
                radar.stand.map_or((0.0, 0.0), |site| (sites[site].cost, sites[site].max_range))
            }
        }
    }

    /// Infinite if the radar cannot reach so far.
    pub fn cost(&self, radar: &Placement) -> f64 {
        let (site_cost, limit) = self.terms(radar);
        site_cost + self.task.instance.law.of(radar.reach, limit)
    }

    pub fn total_cost(&self, radars: &[Placement]) -> f64 {
        radars.iter().map(|radar| self.cost(radar)).sum()
    }

    pub fn longest_range(&self, radar: &Placement) -> f64 {
        self.task.instance.law.longest_range(self.terms(radar).1).unwrap_or(0.0)
    }

    pub fn disk(&self, radar: &Placement) -> Disk {
        let setting = self.task.instance.law.setting(radar.reach, self.terms(radar).1);
        Disk { centre: radar.position, range: setting.map_or(0.0, |setting| setting.range) }
    }

    /// The radars' disks in their order, and then those of the existing ones.
    pub fn disks(&self, radars: &[Placement]) -> Vec<Disk> {
        let existing = self.task.existing.iter();
        let standing =
            existing.map(|radar| Disk { centre: radar.mast.position, range: radar.range });
        radars.iter().map(|radar| self.disk(radar)).chain(standing).collect()
    }

    pub fn site(&self, radar: &Placement) -> Option<usize> {
        radar.stand.map(|stand| self.task.instance.stands.list()[stand].site)
    }

    pub fn is_one_per_site(&self) -> bool {
        matches!(self.task.instance.stands, Stands::Sites { one_per_site: true, .. })
    }

    /// How many radars one place can give to a point.
    pub fn radars_per_place(&self) -> usize {
        if self.is_one_per_site() { 1 } else { self.task.k as usize }
    }

    /// Radars that just reach a point, whatever their limits, nearest first: one on each site, or
    /// one on the nearest bank.
    pub fn nearest(&self, point: Point) -> impl Iterator<Item = Placement> {
        let ground = |[x, y, z]: [f64; 3]| Point::new(x, y, z);
        let edge = self.edges.nearest_neighbor(array(point));
        let foot = edge.map(|edge| (point.onto_segment(ground(edge.from), ground(edge.to)), None));
        let sites = self.sites.nearest_neighbor_iter(array(point));
        (foot.into_iter().chain(sites.map(move |site| (ground(*site.geom()), Some(site.data)))))
            .map(move |(position, site)| Placement {
                position,
                reach: position.distance(point),
                stand: site,
            })
    }

    /// Those of [`nearest`](Self::nearest) that can reach some of a ball, each set to do no more.
    pub fn offers(&self, ball: Ball) -> impl Iterator<Item = Placement> {
        self.nearest(ball.centre)
            .map(move |radar| Placement { reach: (radar.reach - ball.radius).max(0.0), ..radar })
            .take_while(|radar| radar.reach <= self.longest * (1.0 + 1e-9))
            .filter(|radar| self.cost(radar).is_finite())
    }

    pub fn sees(&self, radar: &Placement, point: Point) -> bool {
        self.task
            .instance
            .sight
            .zip(radar.stand)
            .is_none_or(|(sight, site)| sight.sees(site, point))
    }

    /// How many radars a point of the fairway needs besides the existing ones.
    pub fn demand(&self, point: Point) -> u32 {
        let watching = self.task.existing.iter().filter(|radar| {
            Disk { centre: radar.mast.position, range: radar.range }.holds(point)
                && self.task.instance.sight.is_none_or(|sight| sight.sees_from(&radar.mast, point))
        });
        self.task.k - watching.take(self.task.k as usize).count() as u32
    }

    /// Whether some plan gives a point all the radars that it needs.
    pub fn can_serve(&self, point: Point) -> bool {
        let places = (self.demand(point) as usize).div_ceil(self.radars_per_place());
        let offers = self.offers(Ball { centre: point, radius: 0.0 });
        let mut sites = FxHashSet::default();
        let seeing =
            offers.filter(|radar| self.sees(radar, point) && sites.insert(self.site(radar)));
        seeing.take(places).count() == places
    }
}
