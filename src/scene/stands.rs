//! Where radars may stand, in the terms that a method needs.

use super::{Site, detection::Detection};
use crate::{geometry::Point, settings::Model};

/// One way to put a radar on a site. A site that offers three masts has three stands or, where
/// [types matter](Model::types_matter), three for each type.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Stand {
    /// The index of its site. The stands of one site are neighbours in their list.
    pub site: usize,
    pub position: Point,
    /// Of its mast. None with heights off.
    pub height: Option<f64>,
    /// Its index in the catalogue. None where the cost law chooses the type.
    pub radar_type: Option<usize>,
    /// Paid for each radar here, with its mast and its type.
    pub cost: f64,
    /// The smaller of the site's own limit and the model's; infinite for none, and negative if
    /// the site is forbidden. Its stands stay, so that a change of bans renumbers nothing. With a
    /// type, the farthest that it serves in any requirement; a site's first stand has its longest.
    pub max_range: f64,
}

/// Everywhere that radars may stand.
#[derive(Clone, Debug)]
pub(crate) enum Stands {
    /// Anywhere on these lines. A closed ring repeats its first vertex. A strip's banks are single
    /// segments that span every target's x.
    Banks { lines: Vec<Vec<Point>>, site_cost: f64, max_range: f64 },
    /// With `one_per_site`, the stands of a site hold at most one radar between them.
    Sites { stands: Vec<Stand>, one_per_site: bool },
}

impl Stands {
    pub fn on_banks(lines: Vec<Vec<Point>>, model: &Model) -> Self {
        Self::Banks { lines, site_cost: model.site_cost(), max_range: model.range_limit() }
    }

    pub fn at_sites(sites: &[Site], model: &Model) -> Self {
        let (site_cost, offers) = (model.site_cost(), offers(model));
        let climb_cost = model.climb_cost.unwrap_or(0.0);
        let mut stands = Vec::with_capacity(sites.len());
        for (index, site) in sites.iter().enumerate().filter(|(_, site)| site.tenant.is_none()) {
            let bare = site.masts(model).map(|(mast, extra)| Stand {
                site: index,
                position: mast.position,
                height: mast.height,
                radar_type: None,
                cost: site.own_cost.unwrap_or(site_cost) + climb_cost * site.climb + extra,
                max_range: if site.is_forbidden() { -1.0 } else { site.range_limit(model) },
            });
            let Some(offers) = &offers else {
                stands.extend(bare);
                continue;
            };
            let bare: Vec<_> = bare.collect();
            for &(radar_type, reach) in offers {
                let sheet = &model.catalogue[radar_type];
                let fits = sheet.range <= site.range_limit(model);
                stands.extend(bare.iter().filter(|_| fits).map(|&stand| Stand {
                    radar_type: Some(radar_type),
                    cost: stand.cost + sheet.cost,
                    max_range: reach.min(stand.max_range),
                    ..stand
                }));
            }
        }
        Self::Sites { stands, one_per_site: model.one_per_site }
    }

    /// Empty on the banks.
    pub fn list(&self) -> &[Stand] {
        if let Self::Sites { stands, .. } = self { stands } else { &[] }
    }

    /// The site cost and the range limit at a stand, or on the banks.
    pub fn terms(&self, stand: Option<usize>) -> (f64, f64) {
        match (self, stand) {
            (Self::Banks { site_cost, max_range, .. }, _) => (*site_cost, *max_range),
            (Self::Sites { stands, .. }, Some(at)) => (stands[at].cost, stands[at].max_range),
            (Self::Sites { .. }, None) => (0.0, f64::INFINITY),
        }
    }
}

/// If types matter, each with the farthest that it serves in any requirement, the longest first.
fn offers(model: &Model) -> Option<Vec<(usize, f64)>> {
    let parts: Vec<_> =
        model.types_matter().then(|| model.parts())?.iter().map(Detection::new).collect();
    let reach = |kind| (kind, parts.iter().map(|part| part.reach(kind)).fold(0.0, f64::max));
    let mut offers: Vec<_> = (0..model.catalogue.len()).map(reach).collect();
    offers.sort_by(|a, b| b.1.total_cmp(&a.1));
    Some(offers)
}
