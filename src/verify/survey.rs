//! Finds what each radar stands on.

use rstar::{RTree, primitives::GeomWithData};
use rustc_hash::FxHashMap;

use super::{
    Check, Verdict,
    ground::Ground,
    shapes::{Edges, Lines, segments},
    tolerance,
    wording::length,
};
use crate::{
    geometry::{Coord, Point},
    plan::Radar,
    scene::{Scene, Site, Stand, Stands},
    settings::SiteStatus,
};

pub(super) struct Survey<'a> {
    pub scene: &'a Scene,
    pub is_layout: bool,
    banks: Lines,
    sites: RTree<GeomWithData<Coord, usize>>,
    excluded: Option<Edges>,
    ground: Option<Ground<'a>>,
    /// The first radar found on each site.
    tenants: FxHashMap<usize, String>,
}

impl<'a> Survey<'a> {
    pub fn new(scene: &'a Scene, is_layout: bool) -> Self {
        let (lines, sites) = match &scene.stands {
            Stands::Banks { lines, .. } => (&lines[..], &[][..]),
            Stands::Sites { stands: sites, .. } => (&[][..], &sites[..]),
        };
        let entry = |(index, site): (usize, &Stand)| {
            GeomWithData::new([site.position.x, site.position.y], index)
        };
        Self {
            scene,
            is_layout,
            banks: Lines::new(lines),
            sites: RTree::bulk_load(sites.iter().enumerate().map(entry).collect()),
            excluded: scene.exclusion.as_ref().map(|exclusion| Edges::around(&exclusion.area)),
            ground: Ground::of(scene),
            tenants: FxHashMap::default(),
        }
    }

    /// Whether a layout is to be judged on coverage and cost alone.
    pub fn is_blank(&self) -> bool {
        self.is_layout && !self.scene.has_stands()
    }

    pub fn offset(&self, position: Point, size: f64) -> f64 {
        let offset = if self.is_layout { tolerance::offset_in_layout } else { tolerance::offset };
        offset(&self.scene.frame, position, size)
    }

    /// The site cost and range limit where a radar stands.
    pub fn stand(&mut self, radar: &mut Radar, position: Point, verdict: &mut Verdict) -> Stand {
        let max_range = f64::INFINITY;
        let nowhere =
            Stand { site: 0, position, height: None, radar_type: None, cost: 0.0, max_range };
        let (stand, fault) = match &self.scene.stands {
            &Stands::Banks { site_cost, max_range, .. } => {
                (Stand { cost: site_cost, max_range, ..nowhere }, self.off_bank(radar, position))
            }
            Stands::Sites { stands: sites, one_per_site } => {
                let found = self.find_site(sites, radar, position, *one_per_site);
                let stand = found.map_or(nowhere, |site| self.without_type(site));
                (stand, self.off_site(radar, position, found, *one_per_site))
            }
        };
        let mut stand = self.raise(stand, radar, verdict);
        let site = self.scene.sites.get(stand.site).filter(|_| fault.is_none());
        let is_built = site.is_some_and(|site| site.listed == SiteStatus::Built);
        if let Some(ground) = self.ground.as_ref().filter(|_| !is_built) {
            // A layout's position may be its site's, rounded.
            let place = if fault.is_none() { stand.position } else { position };
            stand.cost += ground.climb_cost(place);
            if !ground.admits(&radar.id, place, verdict) {
                return stand;
            }
        }
        let flat = self.scene.frame.flatten(position);
        let excluded = self.excluded.as_ref().is_some_and(|edges| {
            let size = radar.range + self.banks.nearest(position).1;
            edges.enclose(flat) && edges.distance(flat) > 10.0 * self.offset(position, size)
        });
        if let Some(cause) = excluded.then(|| "stands in an excluded area".into()).or(fault) {
            verdict.fault(Check::Positions, format!("{} {cause}", radar.id));
        }
        stand
    }

    /// A radar's type is judged and priced apart from its stand.
    fn without_type(&self, stand: usize) -> Stand {
        let (scene, typed) = (self.scene, self.scene.stands.list()[stand]);
        let Some(sheet) = scene.type_of(stand) else { return typed };
        let max_range = scene.site_of(stand).range_limit(&scene.model);
        Stand { radar_type: None, cost: typed.cost - sheet.cost, max_range, ..typed }
    }

    /// Settles a radar's height, and gives the stand with what that mast adds to the cost. A layout
    /// may also have a height that is not on offer, and so has no price.
    fn raise(&self, stand: Stand, radar: &mut Radar, verdict: &mut Verdict) -> Stand {
        let model = &self.scene.model;
        let bare = Site::at(&self.scene.frame, String::new(), radar.position);
        let site = if stand.height.is_some() { &self.scene.sites[stand.site] } else { &bare };
        let masts = || site.masts(model).filter_map(|(mast, extra)| Some((mast.height?, extra)));
        let Some(lowest) = masts().min_by(|a, b| a.0.total_cmp(&b.0)) else {
            radar.mast_height = None;
            return stand;
        };
        let stated = radar.mast_height.unwrap_or(lowest.0);
        let extra = match masts().find(|mast| tolerance::agree(mast.0, stated)) {
            Some((_, extra)) => extra,
            None if self.is_layout => {
                let note = "A mast of a height that is not on offer adds nothing to the cost.";
                if masts().any(|mast| mast.1 > 0.0) && !verdict.notes.iter().any(|it| it == note) {
                    verdict.notes.push(note.to_owned());
                }
                0.0
            }
            None => {
                let fault =
                    format!("{} is on a mast of {stated} m, which is not on offer there", radar.id);
                verdict.fault(Check::Positions, fault);
                0.0
            }
        };
        radar.mast_height = Some(stated);
        let plain = if stand.height.is_some() {
            site.own_cost.unwrap_or(model.site_cost())
        } else {
            stand.cost
        };
        Stand { cost: plain + extra, ..stand }
    }

    fn off_bank(&self, radar: &Radar, position: Point) -> Option<String> {
        let (distance, size) = self.banks.nearest(self.within_strip(position));
        let offset = self.offset(position, size + radar.range);
        if distance <= offset || self.is_blank() {
            return None;
        }
        let cuts = self.scene.river.as_ref().map_or(&[][..], |river| &river.cuts);
        let on = |[start, end]: [Point; 2]| {
            position.distance(position.onto_segment(start, end)) <= offset
        };
        Some(if cuts.iter().flat_map(|cut| segments(cut)).any(on) {
            "stands on a cut across the water, which is no bank".into()
        } else if distance.is_finite() {
            let distance = length(&self.scene.frame, distance);
            format!("stands {distance} from the nearest bank where radars are allowed")
        } else {
            "has no bank to stand on".into()
        })
    }

    /// A strip has no ends, though its banks are stored with them.
    fn within_strip(&self, position: Point) -> Point {
        let (Some(_), Stands::Banks { lines, .. }) = (self.scene.model.strip, &self.scene.stands)
        else {
            return position;
        };
        let xs = || lines.iter().flatten().map(|vertex| vertex.x);
        let (low, high) = (xs().fold(f64::MAX, f64::min), xs().fold(f64::MIN, f64::max));
        Point::planar(position.x.max(low).min(high), position.y)
    }

    /// The site that a radar stands on or, failing that, the one that it names or is nearest to.
    fn find_site(&self, sites: &[Stand], radar: &Radar, at: Point, single: bool) -> Option<usize> {
        let named = |&site: &usize| {
            radar.site.as_ref().is_none_or(|name| *name == self.scene.site_of(site).id)
        };
        let near = self.sites.nearest_neighbor_iter([at.x, at.y]).map(|site| site.data);
        let offset = self.offset(at, radar.range);
        let here = near.take_while(|&site| sites[site].position.distance(at) <= offset);
        // Sites may share a position.
        let unsuited = |&site: &usize| {
            let taken = single && self.tenants.contains_key(&sites[site].site);
            let is_other = radar.mast_height.is_some() && radar.mast_height != sites[site].height;
            let is_other_type = self
                .scene
                .type_of(site)
                .is_some_and(|it| radar.radar_type.as_ref() != Some(&it.name));
            let limit = self.without_type(site).max_range * (1.0 + tolerance::RELATIVE);
            (taken, is_other_type, is_other, radar.range > limit)
        };
        let dearer = |a: &usize, b: &usize| sites[*a].cost.total_cmp(&sites[*b].cost);
        let best =
            here.filter(named).min_by(|a, b| unsuited(a).cmp(&unsuited(b)).then(dearer(a, b)));
        best.or_else(|| match radar.site {
            Some(_) => (0..sites.len()).find(named),
            None => self.sites.nearest_neighbor([at.x, at.y]).map(|site| site.data),
        })
    }

    /// The site and its existing radar, if this radar stands there and on no stand that is `found`.
    fn taken_site(&self, radar: &Radar, at: Point, found: Option<usize>) -> Option<(&str, &str)> {
        let is_here =
            |site: &&Site| site.mast.position.distance(at) <= self.offset(at, radar.range);
        if found.is_some_and(|stand| is_here(&self.scene.site_of(stand))) {
            return None;
        }
        let mut here = self.scene.sites.iter().filter(is_here);
        here.find_map(|site| Some((&*site.id, site.tenant.as_deref()?)))
    }

    fn off_site(
        &mut self,
        radar: &mut Radar,
        position: Point,
        found: Option<usize>,
        single: bool,
    ) -> Option<String> {
        if let Some((site, tenant)) = self.taken_site(radar, position, found) {
            return Some(format!("shares site {site} with the existing radar {tenant}"));
        }
        let Some(site) = found else {
            return Some(match &radar.site {
                Some(name) => format!("names site {name}, which is not among the allowed sites"),
                None => "has no site to stand on".into(),
            });
        };
        let name = &self.scene.site_of(site).id;
        let distance = self.scene.mast_of(site).position.distance(position);
        if distance > self.offset(position, radar.range) {
            let distance = length(&self.scene.frame, distance);
            return Some(format!("stands {distance} from site {name}"));
        }
        radar.site = Some(name.clone());
        let known = self.scene.mast_of(site);
        let is_misstated = radar.blind_range.is_some_and(|range| range != known.blind_range)
            || radar.blanked.is_some() && radar.blanked != known.blanked;
        if is_misstated && !self.is_layout {
            (radar.blind_range, radar.blanked) = (None, None);
            return Some(format!("has another blind range or sector than site {name}"));
        }
        let site = self.scene.stands.list()[site].site;
        match self.tenants.get(&site) {
            Some(tenant) if single => Some(format!("shares site {name} with {tenant}")),
            _ => self.tenants.insert(site, radar.id.clone()).and(None),
        }
    }
}
