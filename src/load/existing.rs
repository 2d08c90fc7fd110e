//! Radars that already stand: each counted once, and on the site that it has.

use rustc_hash::FxHashMap;

use super::{
    catalogue::type_and_range,
    layers::place_of,
    place::cell,
    sites::{each_point, labels, mast, own_id},
};
use crate::{
    error::{Reason, ReasonKind, Result},
    geometry::{Frame, Near, Point},
    read::Layer,
    scene::{ExistingRadar, Scene, Site},
    settings::{Model, ONE_PER_SITE, SiteStatus},
    text::count,
};

/// Within this many metres two positions are one, as degrees are often cut to six decimals.
const SAME_PLACE: f64 = 0.15;

/// How far from a position another may lie, and be the same.
fn same_place(frame: &Frame, position: Point) -> f64 {
    if frame.is_planar() { 1e-9 * position.length() } else { SAME_PLACE }
}

/// A radar, after its index among the points of its layers.
type Numbered = (usize, ExistingRadar);

/// The radars of some layers, and a warning if some are
/// listed twice. A repeat has the same place and id or, if `by_range`, the same range and no id.
pub(super) fn listed(
    frame: &Frame,
    model: &Model,
    layers: &[Layer],
    prefix: &str,
    by_range: bool,
) -> Result<(Vec<Numbered>, Option<Reason>)> {
    let (mut radars, mut repeats) = (Vec::<(usize, ExistingRadar)>::new(), Vec::new());
    let near = Near::points(each_point(layers).map(|(it, at)| frame.lift(it.points.coords[at])));
    let mut kept = FxHashMap::<usize, (usize, bool)>::default();
    for (number, ((layer, index), id)) in each_point(layers).zip(labels(layers, prefix)).enumerate()
    {
        let points = &layer.points;
        let (radar_type, range) = type_and_range(model, layer, index)?;
        let mast = mast(frame, points, index).carrying(radar_type, model);
        let has_id = own_id(points, index).is_some();
        let room = same_place(frame, mast.position);
        let mut here = near.by_distance(mast.position).take_while(|&(_, apart)| apart <= room);
        let is_repeat = here.any(|(other, _)| {
            kept.get(&other).is_some_and(|&(at, first_has_id)| {
                let first = &radars[at].1;
                let is_alike = first.range == range
                    && first.mast.blanked == mast.blanked
                    && first.mast.radar_type == radar_type;
                first.id == id && (is_alike || has_id)
                    || by_range && is_alike && !(has_id && first_has_id)
            })
        });
        if is_repeat {
            repeats.push(format!(
                "{id} ({}, {})",
                layer.name,
                place_of(layer, index).unwrap_or_default()
            ));
            continue;
        }
        kept.insert(number, (radars.len(), has_id));
        let site = points.sites.get(index).map(str::to_owned);
        let has_blind_range = cell(&points.blind_range, index).is_some();
        let (coord, radar_type) =
            (points.coords[index], radar_type.map(|at| model.catalogue[at].name.clone()));
        radars.push((
            number,
            ExistingRadar { id, coord, mast, range, radar_type, has_blind_range, site },
        ));
    }
    let warning = repeats.first().map(|first| {
        ReasonKind::LeftOut.because(format!(
            "{} listed twice, and counted once, such as {first}; two radars in one place need two ids",
            count(repeats.len(), "radar")
        ))
    });
    Ok((radars, warning))
}

/// Gives each existing radar what its file leaves to the site that it names, as plans of the first
/// release do. With one radar per site, it takes up the site that it stands on.
pub(super) fn put_on_sites(scene: &mut Scene) {
    if scene.existing.is_empty() {
        return;
    }
    let barred = scene.exclusion.iter_mut().flat_map(|exclusion| &mut exclusion.sites);
    let mut sites: Vec<_> = scene.sites.iter_mut().chain(barred).collect();
    let near = Near::points(sites.iter().map(|site| site.mast.position));
    let (mut strangers, mut taken) = (0, 0);
    for radar in &mut scene.existing {
        let position = radar.mast.position;
        let room = same_place(&scene.frame, position);
        let is_at = |site: usize| position.distance(sites[site].mast.position) <= room;
        // A survey may have moved it a little from its site, which is then still the nearest.
        let nearest = near.by_distance(position).enumerate();
        let nearest: Vec<_> = nearest
            .map_while(|(rank, (site, _))| (rank == 0 || is_at(site)).then_some(site))
            .collect();
        let named = nearest.iter().copied().find(|&at| Some(&sites[at].id) == radar.site.as_ref());
        let vacant = || nearest.iter().copied().find(|&at| is_at(at) && sites[at].tenant.is_none());
        let stood_on = named.or_else(vacant);
        match named.map(|site| sites[site].mast) {
            Some(known) => {
                if !radar.has_blind_range {
                    radar.mast.blind_range = known.blind_range;
                }
                radar.mast.blanked = radar.mast.blanked.or(known.blanked);
                radar.mast.height = radar.mast.height.or(known.height);
            }
            None => strangers += usize::from(radar.site.take().is_some() && !radar.mast.is_blind()),
        }
        // It keeps a built site in use.
        if let Some(site) = stood_on {
            let Site { listed, status, .. } = &mut *sites[site];
            let built = [listed, status].into_iter().filter(|it| **it == SiteStatus::Built);
            built.for_each(|status| *status = SiteStatus::Open);
        }
        if let Some(site) = stood_on.filter(|_| scene.model.one_per_site) {
            taken += usize::from(sites[site].tenant.replace(radar.id.clone()).is_none());
        }
    }
    if strangers > 0 && scene.model.site_spacing.is_none() {
        let text = format!(
            "the sites named by {} are not among those given, so no blind range or sector is taken \
             from them",
            count(strangers, "existing radar")
        );
        scene.warnings.add(ReasonKind::Assumed, text);
    }
    if taken > 0 {
        let text = format!("existing radars take up {} ({ONE_PER_SITE})", count(taken, "site"));
        scene.warnings.add(ReasonKind::LeftOut, text);
    }
}
