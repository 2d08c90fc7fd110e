//! Which radars see which targets.

use std::{
    ops::ControlFlow,
    sync::atomic::{AtomicUsize, Ordering},
};

use rayon::prelude::*;
use rstar::{
    RTree,
    primitives::{GeomWithData, Rectangle},
};
use rustc_hash::FxHashMap;

use super::{sight::SightLines, tolerance};
use crate::{geometry::Point, plan::Radar, problem::Problem, sight::Mast};

/// How often each target is seen by some list of radars.
pub(crate) struct Coverage<'a> {
    /// For each target, how many of the radars see it.
    pub seen: Vec<u32>,
    /// For each radar, how many targets no other radar sees.
    pub sole_targets: Vec<usize>,
    needed: &'a [u32],
    pub(super) network: Network<'a>,
}

/// Counts only the radars given, so those that already stand must be among them.
pub(crate) fn coverage<'a>(problem: &'a Problem, radars: &[Radar]) -> Coverage<'a> {
    let network = Network::new(problem, disks(problem, radars));
    let sole: Vec<_> = radars.iter().map(|_| AtomicUsize::new(0)).collect();
    let count = |&target: &Point| {
        let (mut count, mut last) = (0, 0);
        network.each_seeing(target, |radar| (count, last) = (count + 1, radar));
        if count == 1 {
            sole[last].fetch_add(1, Ordering::Relaxed);
        }
        count
    };
    let seen = problem.targets.points.par_iter().map(count).collect();
    let sole_targets = sole.into_iter().map(AtomicUsize::into_inner).collect();
    Coverage { seen, sole_targets, needed: &problem.targets.k, network }
}

impl Coverage<'_> {
    /// The targets, by rising index, that are seen by too few radars.
    pub fn missed(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.seen.len()).filter(|&target| self.seen[target] < self.needed[target])
    }

    /// The radars, by rising index, that see a ground point.
    pub fn radars_seeing(&self, point: Point) -> Vec<usize> {
        let mut radars = Vec::new();
        self.network.each_seeing(point, |radar| radars.push(radar));
        radars.sort_unstable();
        radars
    }
}

/// A radar in ground coordinates.
#[derive(Clone, Copy)]
pub(super) struct Disk {
    pub mast: Mast,
    /// Its range, with the allowance for rounding.
    pub reach: f64,
}

impl Disk {
    pub fn new(problem: &Problem, mast: Mast, range: f64) -> Self {
        Self { mast, reach: tolerance::reach(&problem.frame, mast.position, range) }
    }
}

/// Each radar with the blind range and blanked sector of the mast that it stands on.
fn disks(problem: &Problem, radars: &[Radar]) -> Vec<Disk> {
    let sites = problem.site_ids.iter().zip(&problem.masts).map(|(id, mast)| (false, id, mast));
    let standing = problem.existing.iter().map(|radar| (true, &radar.id, &radar.mast));
    let mut masts: FxHashMap<(bool, &str), Vec<&Mast>> = FxHashMap::default();
    for (existing, id, mast) in sites.chain(standing) {
        masts.entry((existing, id)).or_default().push(mast);
    }
    let disk = |radar: &Radar| {
        let position = problem.frame.lift(radar.position);
        let name = if radar.existing { Some(&radar.id) } else { radar.site.as_ref() };
        let named = name.and_then(|name| masts.get(&(radar.existing, name.as_str())));
        let offset = |mast: &Mast| mast.position.distance(position);
        let nearest = named.into_iter().flatten().min_by(|a, b| offset(a).total_cmp(&offset(b)));
        let mast = Mast { position, ..nearest.map_or_else(Mast::default, |&&mast| mast) };
        Disk::new(problem, mast, radar.range)
    };
    radars.iter().map(disk).collect()
}

/// Disks, indexed by where they reach.
pub(super) struct Network<'a> {
    pub disks: Vec<Disk>,
    pub sight: SightLines<'a>,
    squares: RTree<GeomWithData<Rectangle<[f64; 2]>, usize>>,
}

impl<'a> Network<'a> {
    pub fn new(problem: &'a Problem, disks: Vec<Disk>) -> Self {
        let square = |(index, disk): (usize, &Disk)| {
            // The tree takes areas of its boxes, which must not overflow.
            let (Point { x, y, .. }, half) = (disk.mast.position, disk.reach.min(1e100));
            let square = Rectangle::from_corners([x - half, y - half], [x + half, y + half]);
            ((x + y).is_finite() && disk.reach >= 0.0).then(|| GeomWithData::new(square, index))
        };
        let squares = RTree::bulk_load(disks.iter().enumerate().filter_map(square).collect());
        Self { disks, sight: SightLines::new(problem), squares }
    }

    #[inline]
    pub fn each_seeing(&self, point: Point, mut visit: impl FnMut(usize)) {
        let _ = self.squares.locate_all_at_point_int([point.x, point.y], |square| {
            let Disk { mast, reach } = &self.disks[square.data];
            if mast.position.distance_squared(point) <= reach * reach
                && self.sight.is_clear(mast, point)
            {
                visit(square.data);
            }
            ControlFlow::<()>::Continue(())
        });
    }
}
