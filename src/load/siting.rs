//! What the ground makes of each site: whether a radar may stand there, and how far it must climb.

use rayon::prelude::*;

use crate::{
    error::{Error, ReasonKind, Result},
    scene::{Scene, Site, terrain::Terrain},
    settings::{CLIMB_COST, FREEBOARD, MAX_SLOPE, Setting, SiteStatus},
    text::{count, number, thousands},
};

/// Moves the sites that are too steep or too low to the scene's unfit ones, and prices the climb.
/// A site that is built has overcome its ground.
pub(super) fn apply(scene: &mut Scene, terrain: &Terrain) -> Result<()> {
    let model = scene.model.clone();
    let above_water = |site: &Site| terrain.above_water(site.mast.position);
    if let Some(limit) = model.max_slope {
        let is_fit = |site: &Site| terrain.slope(site.mast.position).is_some_and(|it| it <= limit);
        bar(scene, MAX_SLOPE, &format!("steeper than {}°", number(limit)), is_fit)?;
    }
    if let Some(freeboard) = model.freeboard {
        let least = freeboard + model.highest_rise();
        let why = format!("less than {} m above the highest water", number(freeboard));
        bar(scene, FREEBOARD, &why, |site| above_water(site).is_some_and(|it| it >= least))?;
    }
    if model.has(CLIMB_COST) {
        let climb = |site: &mut Site| site.climb = above_water(site).unwrap_or(0.0).max(0.0);
        scene.sites.par_iter_mut().filter(|site| !is_built(site)).for_each(climb);
    }
    Ok(())
}

fn is_built(site: &Site) -> bool {
    site.listed == SiteStatus::Built
}

fn bar(
    scene: &mut Scene,
    option: Setting,
    why: &str,
    is_fit: impl Fn(&Site) -> bool + Sync + Send,
) -> Result<()> {
    let sites = std::mem::take(&mut scene.sites).into_par_iter();
    let (kept, barred): (Vec<_>, Vec<_>) = sites.partition(|site| is_built(site) || is_fit(site));
    if !barred.is_empty() {
        let (some, all) = (thousands(barred.len()), count(kept.len() + barred.len(), "site"));
        let text = format!("{option} rules out {some} of {all}, whose ground is {why}");
        if kept.is_empty() && scene.existing.is_empty() {
            return Err(Error::refusal(ReasonKind::Conflict.because(text)));
        }
        scene.warnings.add(ReasonKind::LeftOut, text);
    }
    scene.sites = kept;
    scene.unfit.extend(barred.into_iter().map(|site| (site, option)));
    Ok(())
}
