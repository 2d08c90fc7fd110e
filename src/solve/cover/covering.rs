//! An instance with its indexes, and the disks that can be drawn in it.

use std::ops::Range;

use rayon::prelude::*;

use super::{
    disk::{Disk, ROUNDING},
    space::{Piece, PointTree, StandRegion, StandTree},
    views::{BLOCK, Views},
};
pub(crate) use crate::solve::instance::Stoppable;
use crate::{
    geometry::Point,
    scene::{
        Stands,
        cost::{CostLaw, RANGE_SLACK},
    },
    solve::instance::{Control, Instance, Placement},
};

/// With more targets than this, shortcuts round a pass over them all pay for themselves.
const MANY_TARGETS: usize = 20_000;

/// A step of cost below the least cost divided by this would raise no bound by much.
const FINEST_STEP: u32 = 1000;

/// The economical radius is sought among so many radii, each this many times the next.
const RADII: usize = 250;
const RADIUS_STEP: f64 = 1.1;

/// The sight lines of a problem.
enum Sight<'a> {
    Open,
    /// These know a target by its place in the tree.
    Own(Views),
    Lasting(&'a Views),
}

/// The problem, which no search changes.
pub struct Covering<'a> {
    /// The targets with a demand. The search knows a target by its index in this tree.
    pub targets: PointTree,
    pub demands: Vec<u32>,
    pub max_demand: u32,
    pub stands: StandTree,
    pub law: &'a CostLaw,
    pub one_per_site: bool,
    /// Whether some limit tells sites apart.
    pub has_site_limits: bool,
    /// No target is farther than this from any stand.
    pub extent: f64,
    /// More than the rounding error of a position or a distance.
    pub blur: f64,
    /// The radius at which a length of river costs least to cover.
    pub economical_radius: f64,
    /// Added to the cost of every disk: the price of a radar, where their number is limited.
    pub surcharge: f64,
    pub control: Control<'a>,
    pub instance: Instance<'a>,
    sight: Sight<'a>,
}

impl<'a> Covering<'a> {
    pub fn new(instance: Instance<'a>, control: Control<'a>) -> Self {
        Self::with_views(instance, control, None)
    }

    pub fn with_views(
        instance: Instance<'a>,
        control: Control<'a>,
        lasting_views: Option<&'a Views>,
    ) -> Self {
        let mut wanted = Vec::with_capacity(instance.targets.len());
        let numbered = instance.targets.iter().copied().zip(0..);
        wanted.extend(numbered.filter(|&(_, index)| instance.demands[index as usize] > 0));
        let (targets, stands) =
            rayon::join(|| PointTree::new(wanted), || StandTree::new(instance.stands));
        let demands: Vec<u32> =
            targets.origin.par_iter().map(|&index| instance.demands[index as usize]).collect();
        let max_demand = demands.iter().copied().max().unwrap_or(0);
        let root = stands.root().unwrap_or_default();
        let extent = targets.squared_span(targets.root(), root.centre).1.sqrt() + root.radius;
        let own_views = || {
            let views = |_| Views::new(stands.pieces(), targets.len());
            instance.sight.and_then(views).map_or(Sight::Open, Sight::Own)
        };
        Self {
            has_site_limits: false,
            one_per_site: matches!(instance.stands, Stands::Sites { one_per_site: true, .. }),
            blur: 4.0 * f64::EPSILON * (root.centre.length() + extent),
            economical_radius: economical_radius(instance.law, &root, extent),
            extent: extent * (1.0 + ROUNDING),
            surcharge: 0.0,
            law: instance.law,
            instance,
            sight: lasting_views
                .filter(|_| instance.sight.is_some())
                .map_or_else(own_views, Sight::Lasting),
            targets,
            demands,
            max_demand,
            stands,
            control,
        }
    }

    /// The number of copies of one cover that make up a cover: the greatest divisor of all demands,
    /// or 1 where copies cannot share a site.
    pub fn common_demand(&self) -> u32 {
        let divisor = |mut one: u32, mut other: u32| {
            while other > 0 {
                (one, other) = (other, one % other);
            }
            one
        };
        if self.one_per_site {
            return 1;
        }
        self.demands.iter().fold(self.max_demand, |common, &k| divisor(common, k)).max(1)
    }

    /// The problem with other demands, in the same proportions.
    pub fn with_demands(mut self, change: impl Fn(u32) -> u32) -> Self {
        self.demands.iter_mut().for_each(|demand| *demand = change(*demand));
        Self { max_demand: change(self.max_demand), ..self }
    }

    pub fn check(&self) -> Stoppable<()> {
        self.control.check()
    }

    /// The same for the turns of a quick loop.
    pub fn check_now_and_then(&self, turn: usize) -> Stoppable<()> {
        self.control.check_now_and_then(turn)
    }

    /// Whether a disk cannot stand in for its like on another site.
    pub fn sites_differ(&self) -> bool {
        self.one_per_site || self.has_site_limits
    }

    /// What the dearest radar costs, or 1 if all are free.
    pub fn dearest(&self) -> f64 {
        let costs = self.stands.pieces().iter().map(|piece| {
            let reach = self.law.longest_range(piece.max_range).unwrap_or(0.0);
            piece.stand_cost + self.law.of(reach.min(self.extent), piece.max_range)
        });
        let dearest = costs.filter(|cost| cost.is_finite()).fold(0.0, f64::max);
        if dearest > 0.0 { dearest } else { 1.0 }
    }

    /// Whether a pass over all the targets is dear enough for shortcuts to pay.
    pub fn has_many_targets(&self) -> bool {
        self.targets.len() > MANY_TARGETS
    }

    pub fn has_sites(&self) -> bool {
        self.stands.pieces().first().is_some_and(|piece| piece.stand.is_some())
    }

    pub fn has_sight(&self) -> bool {
        !matches!(self.sight, Sight::Open)
    }

    #[inline]
    pub fn piece(&self, index: u32) -> &Piece {
        &self.stands.pieces()[index as usize]
    }

    /// Whether a radar on this piece would see the target, were its range long enough.
    #[inline]
    pub fn sees(&self, piece: u32, target: usize) -> bool {
        self.any_sees(piece..piece + 1, target)
    }

    /// False only if no radar in a region would see the target. Large regions are not looked into.
    #[inline]
    pub fn may_see(&self, region: &StandRegion, target: usize) -> bool {
        region.pieces().len() > BLOCK as usize || self.any_sees(region.pieces(), target)
    }

    #[inline]
    fn any_sees(&self, pieces: Range<u32>, target: usize) -> bool {
        let (views, index) = match &self.sight {
            Sight::Open => return true,
            Sight::Own(views) => (views, target),
            Sight::Lasting(views) => (*views, self.targets.origin[target] as usize),
        };
        views.any_sees(pieces, index, (&self.instance, || self.targets.origin[target] as usize))
    }

    pub fn condition(&self, target: usize) -> u32 {
        self.instance.condition(self.targets.origin[target] as usize)
    }

    pub fn placement(&self, disk: &Disk) -> Placement {
        let stand = self.piece(disk.piece).stand.map(|stand| stand as usize);
        Placement { position: disk.centre, reach: disk.radius, stand }
    }

    pub fn holds(&self, disk: &Disk, target: usize) -> bool {
        self.targets.point(target).distance_squared(disk.centre) <= disk.radius * disk.radius
            && self.sees(disk.piece, target)
    }

    pub fn each_held(&self, disk: &Disk, mut visit: impl FnMut(usize)) {
        self.targets.within(disk.centre, disk.radius, |target| {
            if self.sees(disk.piece, target) {
                visit(target);
            }
        });
    }

    /// The least that a radar in a region pays to reach this far; infinite if none can.
    #[inline]
    pub fn least_cost(&self, region: &StandRegion, distance: f64) -> f64 {
        region.stand_cost + self.law.of(distance, region.max_range) + self.surcharge
    }

    /// The greatest distance that a radar in a region can be made to reach.
    #[inline]
    pub fn greatest_reach(&self, max_range: f64) -> f64 {
        let longest = self.law.longest_range(max_range).unwrap_or(-1.0);
        (longest * (1.0 + 2.0 * RANGE_SLACK)).min(self.extent)
    }

    /// The smallest disk at `centre` that holds a point at this squared distance, if allowed.
    #[inline]
    pub fn tight_disk(&self, piece: u32, centre: Point, squared: f64) -> Option<Disk> {
        let root = squared.sqrt();
        let radius = if root * root < squared { root.next_up() } else { root };
        let disk = Disk { centre, radius, cost: 0.0, piece, site: self.piece(piece).site };
        Some(self.priced(disk)).filter(|disk| disk.cost.is_finite())
    }

    /// The same disk at the cost of its radius.
    #[inline]
    pub fn priced(&self, disk: Disk) -> Disk {
        let Piece { stand_cost, max_range, .. } = *self.piece(disk.piece);
        Disk { cost: stand_cost + self.law.of(disk.radius, max_range) + self.surcharge, ..disk }
    }

    /// The same disk with all the range that its cost pays for.
    pub fn widened(&self, disk: Disk) -> Disk {
        let max_range = self.piece(disk.piece).max_range;
        let paid_for = match self.law {
            CostLaw::Power { alpha: 0.0, .. } | CostLaw::Included => max_range,
            CostLaw::Types(_) => {
                self.law.setting(disk.radius, max_range).map_or(0.0, |set| set.range)
            }
            _ => return disk,
        };
        let radius = (paid_for * (1.0 + RANGE_SLACK / 2.0)).min(self.extent);
        Disk { radius: disk.radius.max(radius), ..disk }
    }

    /// The point of a piece that is nearest to `point`: that very point, if it lies on a bank.
    #[inline]
    pub fn foot(&self, piece: &Piece, point: Point) -> Point {
        let foot = point.onto_segment(piece.start, piece.end);
        let on_bank =
            piece.stand.is_none() && foot.distance_squared(point) <= self.blur * self.blur;
        if on_bank { point } else { foot }
    }

    /// The cheapest disk that holds a target, among the pieces that are `free`.
    pub fn cheapest_disk(&self, target: usize, free: impl Fn(u32) -> bool) -> Option<Disk> {
        let point = self.targets.point(target);
        let disk_on = |index: u32| {
            let centre = self.foot(self.piece(index), point);
            self.tight_disk(index, centre, centre.distance_squared(point))
        };
        let piece = self.stands.cheapest(
            |region| {
                let distance = (region.centre.distance(point) - region.radius - self.blur).max(0.0);
                let cost = self.least_cost(region, distance);
                cost.is_finite().then_some((cost, distance))
            },
            |index| {
                let disk = disk_on(index).filter(|_| free(index) && self.sees(index, target))?;
                Some((disk.cost, disk.radius))
            },
        )?;
        disk_on(piece)
    }

    /// Ranges that, once widened, are all that a radar need choose from. None if any may be needed.
    pub fn fixed_ranges(&self) -> Option<Vec<f64>> {
        match self.law {
            CostLaw::Power { alpha: 0.0, .. } | CostLaw::Included => Some(vec![0.0]),
            CostLaw::Types(types) => Some(types.iter().map(|kind| kind.range).collect()),
            _ => None,
        }
    }

    /// A number of which every radar's cost is a whole multiple, if there is one.
    pub fn cost_step(&self) -> Option<f64> {
        let mut parts = self.law.levels()?;
        let mut stand_costs: Vec<f64> =
            self.stands.pieces().iter().map(|at| at.stand_cost).collect();
        stand_costs.dedup();
        parts = parts.iter().flat_map(|part| stand_costs.iter().map(move |at| at + part)).collect();
        parts.retain(|&cost| cost > 0.0);
        let least = parts.iter().copied().reduce(f64::min)?;
        let divides =
            |step: f64, cost: f64| (cost - (cost / step).round() * step).abs() <= 1e-13 * cost;
        (1..=FINEST_STEP)
            .map(|shares| least / f64::from(shares))
            .find(|&step| parts.iter().all(|&cost| divides(step, cost)))
    }
}

fn economical_radius(law: &CostLaw, root: &StandRegion, extent: f64) -> f64 {
    let longest = law.longest_range(root.max_range).unwrap_or(0.0).min(extent);
    let radii =
        std::iter::successors(Some(longest), |radius| Some(radius / RADIUS_STEP)).take(RADII);
    let per_length = |radius: f64| (root.stand_cost + law.of(radius, root.max_range)) / radius;
    // Ties go to the smaller radius.
    radii.fold(longest, |best, radius| {
        if per_length(radius) <= per_length(best) * (1.0 + ROUNDING) { radius } else { best }
    })
}
