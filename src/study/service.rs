//! Finds the targets that no plan can serve, and why.

use std::ops::Range;
use std::sync::{
    OnceLock,
    atomic::{AtomicBool, Ordering},
};

use rayon::prelude::*;

use super::search::Search;
use crate::{
    error::{Cause, Error, Result},
    geometry::{BATCH, Memo, Near, Point},
    scene::{
        Scene, Site, Stand, Stands,
        cost::{CostLaw, RANGE_SLACK},
        sight::Mast,
        terrain::Obstruction,
    },
};

/// The mast that would see a hidden target is sought on so many of the nearest sites.
const SITES_EXPLAINED: usize = 32;

/// One in so many vertices of the banks mostly reaches every target, and is indexed far sooner.
const VERTEX_STRIDE: usize = 16;

/// Indexes of where radars may stand, each built when first needed.
#[derive(Clone, Debug, Default)]
pub(crate) struct StandIndex {
    allowed: OnceLock<Near>,
    few_vertices: OnceLock<Near>,
    /// The banks before any exclusion.
    excluded: OnceLock<Near>,
}

/// Tells what a problem's banks or sites can serve.
pub(crate) struct Service<'a> {
    pub scene: &'a Scene,
    index: &'a StandIndex,
    /// For each stand, whether it is out of use. May be empty.
    offline: &'a [bool],
    /// How far the farthest-reaching radar reaches.
    longest: f64,
    /// Whether a plan may leave out what cannot be served.
    forgives: bool,
    forbidden: Vec<&'a Site>,
}

impl<'a> Service<'a> {
    pub fn new(scene: &'a Scene, index: &'a StandIndex, offline: &'a [bool]) -> Self {
        let limit = match &scene.stands {
            Stands::Banks { max_range, .. } => *max_range,
            Stands::Sites { stands: sites, .. } => {
                sites.iter().map(|site| site.max_range).fold(0.0, f64::max)
            }
        };
        let longest = scene.law.longest_range(limit).unwrap_or(0.0) * (1.0 + RANGE_SLACK);
        let forbidden = scene.sites.iter().filter(|site| site.is_forbidden()).collect();
        Self { scene, index, offline, longest, forgives: scene.model.allow_uncovered, forbidden }
    }

    pub fn forgiving(self) -> Self {
        Self { forgives: true, ..self }
    }

    /// The points, by rising index, that cannot get the radars that they still need.
    ///
    /// A plan needs all of this answer, so an interruption cuts it short only if there is no plan.
    pub fn unserved(
        &self,
        points: &[Point],
        demands: &[u32],
        search: &Search,
    ) -> Result<Vec<usize>> {
        let served = match &self.scene.stands {
            _ if points.is_empty() || self.serves_anything(demands) => return Ok(Vec::new()),
            Stands::Banks { lines, .. } => self.served_from_banks(lines, points, demands),
            Stands::Sites { .. } => self.served_from_sites(points, demands, search),
        };
        if self.may_give_up(search) && served.contains(&false) {
            return Err(Error::Interrupted);
        }
        Ok((0..points.len()).filter(|&index| !served[index]).collect())
    }

    /// Whether one target that cannot be served leaves nothing to wait for.
    pub fn may_give_up(&self, search: &Search) -> bool {
        search.is_interrupted() && !self.forgives
    }

    /// Whether the demands can be met wherever the points lie.
    fn serves_anything(&self, demands: &[u32]) -> bool {
        match &self.scene.stands {
            Stands::Banks { lines, .. } => !lines.is_empty() && self.longest.is_infinite(),
            Stands::Sites { stands: sites, .. } => {
                let is_unlimited = |&site: &usize| {
                    self.is_online(site) && self.reaches(sites[site].max_range, f64::MAX)
                };
                let needed = self.sites_needed(demands.iter().copied().max().unwrap_or(0));
                self.scene.sight.is_none()
                    && (0..sites.len()).filter(is_unlimited).take(needed).count() == needed
            }
        }
    }

    fn served_from_banks(
        &self,
        lines: &[Vec<Point>],
        points: &[Point],
        demands: &[u32],
    ) -> Vec<bool> {
        let vertices = || Near::points(lines.iter().flatten().copied().step_by(VERTEX_STRIDE));
        let few = self.index.few_vertices.get_or_init(vertices);
        let served = few.within(points, self.longest, |index| demands[index] == 0);
        match served.contains(&false) {
            true => self.allowed().within(points, self.longest, |index| served[index]),
            false => served,
        }
    }

    fn served_from_sites(&self, points: &[Point], demands: &[u32], search: &Search) -> Vec<bool> {
        let cell_side = self.allowed().cell_side(self.longest);
        let any_unserved = AtomicBool::new(false);
        let judge = |memo: &mut Memo<Vec<usize>>, (&point, &demand): (&Point, &u32)| {
            let (needed, known) = (self.sites_needed(demand), memo.at(point));
            let serves = |&site: &usize| self.in_range(site, point) && self.site_sees(site, point);
            if known.iter().copied().filter(serves).take(needed).count() == needed
                || (any_unserved.load(Ordering::Relaxed) && self.may_give_up(search))
            {
                return true;
            }
            known.clear();
            known.extend(self.sites_near(point).filter(serves).take(needed));
            if known.len() < needed {
                any_unserved.store(true, Ordering::Relaxed);
            }
            known.len() == needed
        };
        let pairs = points.par_iter().zip(demands).with_min_len(BATCH);
        pairs.map_init(|| Memo::new(points.len(), cell_side), judge).collect()
    }

    /// The distance to the nearest place where a radar may stand.
    pub fn distance(&self, point: Point) -> f64 {
        let mut online =
            self.allowed().by_distance(point).filter(|&(site, _)| self.is_online(site));
        online.next().map_or(f64::INFINITY, |(_, distance)| distance)
    }

    /// Why a point that cannot be served cannot, and how many sites could serve it.
    pub fn cause(&self, point: Point, demand: u32) -> (Cause, usize) {
        if matches!(self.scene.stands, Stands::Banks { .. }) {
            let barred = self.excluded().is_some_and(|banks| banks.distance(point) <= self.longest);
            return (if barred { Cause::Excluded } else { Cause::OutOfRange }, 0);
        }
        if self.scene.terrain().is_some_and(|terrain| terrain.surface(point).is_none()) {
            return (Cause::NoTerrain, 0);
        }
        let needed = self.sites_needed(demand);
        let in_range: Vec<_> =
            self.sites_near(point).filter(|&site| self.in_range(site, point)).collect();
        let serving = in_range.iter().filter(|&&site| self.site_sees(site, point)).count();
        let unfit = self.scene.unfit.iter().map(|(site, _)| site);
        let barred =
            self.scene.excluded_sites().iter().chain(self.forbidden.iter().copied()).chain(unfit);
        let barred = barred.filter(|site| self.could_serve(site, point));
        let cause = if serving < needed && serving + barred.take(needed).count() >= needed {
            Cause::Excluded
        } else if serving >= needed.max(1) && self.scene.model.one_per_site {
            Cause::MastsClash
        } else if serving > 0 {
            Cause::TooFewSites
        } else if self.sites_in_full_range(point).next().is_none() {
            Cause::OutOfRange
        } else {
            Cause::Hidden
        };
        (cause, serving)
    }

    /// Whether a site would serve a point, were a radar allowed there.
    pub fn could_serve(&self, site: &Site, point: Point) -> bool {
        let limit = site.range_limit(&self.scene.model);
        self.reaches(limit, site.mast.position.distance(point))
            && (site.masts(&self.scene.model).flat_map(|(mast, _)| self.equipped(mast, limit)))
                .any(|mast| self.mast_sees(&mast, point))
    }

    /// The ids of the forbidden sites that could serve some of these points.
    pub fn bans_on(&self, points: &[Point]) -> Vec<&'a str> {
        let helps = |site: &&&Site| points.iter().any(|&point| self.could_serve(site, point));
        self.forbidden.iter().filter(helps).map(|site| &*site.id).collect()
    }

    /// The least range that would serve a point, were it not for the model's limit.
    pub fn range_needed(&self, point: Point, demand: u32) -> Option<f64> {
        if self.scene.model.types_matter() || matches!(self.scene.law, CostLaw::Included) {
            // More range alone may not help.
            return None;
        } else if matches!(self.scene.stands, Stands::Banks { .. }) {
            return Some(self.distance(point)).filter(|distance| distance.is_finite());
        }
        let mut serving = self.sites_by_distance(point).filter(|&(site, distance)| {
            self.is_online(site)
                && !self.scene.site_of(site).is_forbidden()
                && distance <= self.scene.site_of(site).own_limit
                && self.site_sees(site, point)
        });
        serving.nth(self.sites_needed(demand).saturating_sub(1)).map(|(_, distance)| distance)
    }

    pub fn sites(&self) -> &[Stand] {
        self.scene.stands.list()
    }

    pub fn sites_needed(&self, demand: u32) -> usize {
        (if self.scene.model.one_per_site { demand } else { demand.min(1) }) as usize
    }

    /// The site in range that comes nearest to seeing a point, and what heights put in its way.
    pub fn obstruction(&self, point: Point) -> Option<(&str, Obstruction)> {
        let sight = self.scene.sight.as_ref().filter(|sight| sight.terrain().is_some())?;
        let near = self.sites_in_full_range(point);
        let blind = near.filter(|&site| !self.site_sees(site, point)).take(SITES_EXPLAINED);
        Obstruction::slightest(blind.flat_map(|site| self.stands_of(site)).filter_map(|stand| {
            let mast = self.scene.mast_of(stand);
            Some((&*self.scene.site_of(stand).id, mast.height?, sight.obstruction(&mast, point)?))
        }))
    }

    /// The first stand of each site.
    fn sites_by_distance(&self, point: Point) -> impl Iterator<Item = (usize, f64)> {
        let stands = self.sites();
        let is_first =
            move |stand: usize| stand == 0 || stands[stand - 1].site != stands[stand].site;
        self.allowed().by_distance(point).filter(move |&(stand, _)| is_first(stand))
    }

    fn sites_near(&self, point: Point) -> impl Iterator<Item = usize> {
        let near = self.sites_by_distance(point);
        near.take_while(|&(_, distance)| distance <= self.longest).map(|(site, _)| site)
    }

    /// The sites that have a point in range, whether or not their types would detect it.
    pub fn sites_in_full_range(&self, point: Point) -> impl Iterator<Item = usize> {
        let ranges = self.scene.model.catalogue.iter().map(|sheet| sheet.range);
        let longest = ranges.fold(self.longest, f64::max);
        let near = self.sites_by_distance(point).take_while(move |near| near.1 <= longest);
        near.map(|(site, _)| site).filter(move |&site| {
            self.is_online(site) && self.stands_of(site).any(|it| self.in_full_range(it, point))
        })
    }

    pub fn in_full_range(&self, stand: usize, point: Point) -> bool {
        let Stand { position, max_range, .. } = self.sites()[stand];
        let limit = self
            .scene
            .type_of(stand)
            .filter(|_| max_range >= 0.0)
            .map_or(max_range, |sheet| sheet.range);
        self.reaches(limit, position.distance(point))
    }

    /// A mast with each type within a limit, if stands have types, and otherwise as it is.
    fn equipped(&self, mast: Mast, limit: f64) -> impl Iterator<Item = Mast> {
        let (model, is_typed) = (&self.scene.model, matches!(self.scene.law, CostLaw::Included));
        let allowed = move |&index: &usize| is_typed && model.catalogue[index].range <= limit;
        let types = (0..model.catalogue.len()).filter(allowed);
        types.map(move |index| mast.carrying(Some(index), model)).chain((!is_typed).then_some(mast))
    }

    fn is_online(&self, site: usize) -> bool {
        self.offline.get(site) != Some(&true)
    }

    pub fn in_range(&self, site: usize, point: Point) -> bool {
        let Stand { position, max_range, .. } = self.sites()[site];
        self.is_online(site) && self.reaches(max_range, position.distance(point))
    }

    fn reaches(&self, limit: f64, distance: f64) -> bool {
        let longest = self.scene.law.longest_range(limit);
        longest.is_some_and(|longest| distance * (1.0 - RANGE_SLACK) <= longest)
    }

    pub fn sees(&self, site: usize, point: Point) -> bool {
        self.scene.sight.as_ref().is_none_or(|sight| sight.sees(site, point))
    }

    /// The stands of a site, given its first.
    pub fn stands_of(&self, first: usize) -> Range<usize> {
        let rest = &self.sites()[first..];
        first..first + rest.iter().take_while(|stand| stand.site == rest[0].site).count()
    }

    /// Whether any stand of a site does, given its first.
    fn site_sees(&self, first: usize, point: Point) -> bool {
        self.scene.sight.as_ref().is_none_or(|sight| {
            sight.passes(self.stands_of(first)).any(|pass| sight.seen_from(pass.start, point) != 0)
        })
    }

    fn mast_sees(&self, mast: &Mast, point: Point) -> bool {
        self.scene.sight.as_ref().is_none_or(|sight| sight.sees_from(mast, point))
    }

    fn allowed(&self) -> &Near {
        self.index.allowed.get_or_init(|| match &self.scene.stands {
            Stands::Banks { lines, .. } => Near::lines(lines),
            Stands::Sites { stands: sites, .. } => {
                Near::points(sites.iter().map(|site| site.position))
            }
        })
    }

    fn excluded(&self) -> Option<&Near> {
        let exclusion = self.scene.exclusion.as_ref()?;
        Some(self.index.excluded.get_or_init(|| Near::lines(&exclusion.whole_banks)))
    }
}
