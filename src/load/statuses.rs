//! Which sites are required, forbidden or built, by their column and by the options.

use rustc_hash::FxHashMap;

use super::{
    layers::place_of,
    sites::{each_point, ids},
};
use crate::{
    error::{Error, ReasonKind, Result},
    read::Layer,
    scene::{Scene, Site},
    settings::{COLUMN, EXCLUDE, FORBID, ONE_PER_SITE, Purpose, REQUIRE, Setting, SiteStatus},
    text::count,
};

/// Takes the column of the `layers` that the sites were made from, and then the options.
pub(super) fn read(scene: &mut Scene, layers: &[Layer], purpose: Purpose) -> Result<()> {
    let mut listed = listed(layers)?;
    let unknown: Vec<_> = listed.iter().filter_map(|it| it.1.as_ref().err()).collect();
    if let Some(first) = unknown.first() {
        let text = format!(
            "the status of {} is none of required, forbidden, built and open, and is taken as \
             open, such as {first}",
            count(unknown.len(), "site")
        );
        scene.warnings.add(ReasonKind::Assumed, text);
    }
    // A query switches sites on and off, so none must stay in use.
    let binds = |status: SiteStatus| match purpose {
        Purpose::Activate => status == SiteStatus::Forbidden,
        _ => status != SiteStatus::Open,
    };
    listed.retain(|(_, status)| status.as_ref().is_ok_and(|&status| binds(status)));
    let listed: FxHashMap<_, _> =
        listed.into_iter().filter_map(|(id, status)| Some((id, status.ok()?))).collect();
    if !listed.is_empty() {
        let tally = SiteStatus::WORDS.into_iter().filter_map(|(status, words)| {
            let sites = listed.values().filter(|&&other| other == status).count();
            (sites > 0).then(|| format!("{} {}", count(sites, "site"), words[0]))
        });
        let tally = tally.collect::<Vec<_>>().join(", ");
        let text = format!("the status column has {tally}; {COLUMN} status= ignores it");
        scene.warnings.add(ReasonKind::Assumed, text);
    }
    let (require, forbid) = (scene.model.require.clone(), scene.model.forbid.clone());
    let mut sites = every_site(scene);
    for site in &mut sites {
        site.listed = listed.get(&site.id).copied().unwrap_or_default();
        site.own_cost = (site.listed == SiteStatus::Built).then_some(0.0).or(site.own_cost);
    }
    settle(&mut sites, &require, &forbid)
}

/// Refuses a site that must be in use and can hold no radar. It may have left the scene since it
/// was read from the `layers`.
pub(super) fn check_room(scene: &Scene, layers: &[Layer]) -> Result<()> {
    let listed = listed(layers)?.into_iter();
    let in_use = listed.filter(|it| it.1.as_ref().is_ok_and(|status| status.is_in_use()));
    let in_use = in_use.map(|it| it.0).filter(|id| !scene.model.forbid.contains(id));
    check_sites(scene, in_use.chain(scene.model.require.iter().cloned()).collect())
}

/// Puts other required and forbidden sites in place of the model's. The stands keep their numbers.
pub(crate) fn resettle(scene: &mut Scene, require: &[String], forbid: &[String]) -> Result<()> {
    if !scene.has_sites() && require.len() + forbid.len() > 0 {
        let cause = format!("{REQUIRE} and {FORBID} name sites, and this problem has none");
        return Err(Error::refusal(ReasonKind::Missing.because(cause)));
    }
    let earlier = std::mem::replace(&mut scene.model.forbid, forbid.to_vec());
    let mut sites = every_site(scene);
    // A ban that was accepted may be on a site that has since left the scene.
    let is_gone = |id: &String| earlier.contains(id) && sites.iter().all(|site| site.id != *id);
    let present: Vec<_> = forbid.iter().filter(|id| !is_gone(id)).cloned().collect();
    settle(&mut sites, require, &present)?;
    scene.model.require = require.to_vec();
    scene.stands = scene.stands_at(scene.model.site_cost());
    check_sites(scene, require.to_vec())?;
    scene.requirements.iter_mut().try_for_each(|it| resettle(&mut it.scene, require, forbid))
}

fn every_site(scene: &mut Scene) -> Vec<&mut Site> {
    let barred = scene.exclusion.iter_mut().flat_map(|exclusion| &mut exclusion.sites);
    let unfit = scene.unfit.iter_mut().map(|(site, _)| site);
    scene.sites.iter_mut().chain(barred).chain(unfit).collect()
}

/// A site's id with its status, or else the word that means nothing here and its place.
type Listed = (String, std::result::Result<SiteStatus, String>);

fn listed(layers: &[Layer]) -> Result<Vec<Listed>> {
    let mut listed = Vec::new();
    if layers.iter().any(|layer| !layer.points.statuses.is_empty()) {
        for ((layer, index), id) in each_point(layers).zip(ids(layers, "S")?) {
            let Some(cell) = layer.points.statuses.get(index) else { continue };
            listed.push(match SiteStatus::of(cell) {
                Some(status) => (id, Ok(status)),
                None => (id, Err(unknown_word(cell, layer, index)?)),
            });
        }
    }
    Ok(listed)
}

/// The word with its place, unless it is a known one misspelt.
fn unknown_word(cell: &str, layer: &Layer, index: usize) -> Result<String> {
    let (word, place) = (SiteStatus::word(cell), place_of(layer, index));
    let is_near = |known: &&&str| {
        word.chars().next() == known.chars().next()
            && strsim::damerau_levenshtein(&word, known) == 1
    };
    let binding = SiteStatus::WORDS.into_iter().filter(|known| known.0 != SiteStatus::Open);
    match binding.flat_map(|known| known.1).find(is_near) {
        Some(known) => {
            let cause = format!(
                "the status \"{cell}\" is unknown, and the nearest is \"{known}\"; {COLUMN} \
                 status= ignores the column"
            );
            Err(Error::input(&layer.name, place, cause))
        }
        None => Ok(format!("\"{cell}\" ({}, {})", layer.name, place.unwrap_or_default())),
    }
}

fn settle(sites: &mut [&mut Site], require: &[String], forbid: &[String]) -> Result<()> {
    sites.iter_mut().for_each(|site| site.status = site.listed);
    mark(sites, REQUIRE, require, SiteStatus::Required)?;
    mark(sites, FORBID, forbid, SiteStatus::Forbidden)
}

fn mark(
    sites: &mut [&mut Site],
    option: Setting,
    ids: &[String],
    status: SiteStatus,
) -> Result<()> {
    if ids.is_empty() {
        return Ok(());
    }
    let numbers: FxHashMap<&str, usize> = sites.iter().map(|site| &*site.id).zip(0..).collect();
    let find = |id: &String| numbers.get(&**id).copied().ok_or_else(|| no_site(sites, option, id));
    for number in ids.iter().map(find).collect::<Result<Vec<_>>>()? {
        let site = &mut *sites[number];
        // To forbid a built site asks what losing it would mean.
        let other = match (std::mem::replace(&mut site.status, status), status) {
            (SiteStatus::Required, SiteStatus::Forbidden) => "required",
            (SiteStatus::Forbidden, SiteStatus::Required) => "forbidden by its status",
            _ => continue,
        };
        return Err(conflict(format!(
            "{option} names the site \"{}\", which is also {other}; a site cannot be both required \
             and forbidden",
            site.id
        )));
    }
    Ok(())
}

fn no_site(sites: &[&mut Site], option: Setting, id: &str) -> Error {
    let wanted = id.to_lowercase();
    let slips = |known: &&str| strsim::damerau_levenshtein(&wanted, &known.to_lowercase());
    let known = || sites.iter().map(|site| &*site.id);
    let is_list = id.contains(',') && id.split(',').all(|id| known().any(|it| it == id.trim()));
    let hint = match known().min_by_key(slips) {
        _ if is_list => format!("; give {option} once for each site"),
        Some(nearest) => format!("; the nearest id is \"{nearest}\""),
        None => String::new(),
    };
    Error::setting(format!("{option} names \"{id}\", and no site has that id{hint}"))
}

fn check_sites(scene: &Scene, in_use: Vec<String>) -> Result<()> {
    if in_use.is_empty() {
        return Ok(());
    }
    let settled = scene.excluded_sites().iter().filter(|site| !site.status.is_in_use());
    let sites = scene.sites.iter().chain(settled).enumerate();
    let kept: FxHashMap<&str, _> = sites.map(|(at, site)| (&*site.id, (at, site))).collect();
    let fits = |site: usize| {
        let mut own = scene.stands.list().iter().filter(|stand| stand.site == site);
        own.any(|stand| scene.law.longest_range(stand.max_range).is_some_and(|range| range >= 0.0))
    };
    for id in &in_use {
        let why = match kept.get(&**id) {
            None => match scene.unfit.iter().find(|(site, _)| site.id == *id) {
                Some((site, _)) if !site.status.is_in_use() => continue,
                Some((_, option)) => format!("{option} rules out its ground"),
                None => format!("it lies in land to {EXCLUDE}, or the terrain has no data there"),
            },
            Some((_, site)) if !site.status.is_in_use() => continue,
            Some((_, Site { tenant: Some(tenant), .. })) => {
                format!("the existing radar {tenant} takes it up ({ONE_PER_SITE})")
            }
            Some(&(site, _)) if fits(site) => continue,
            Some(_) => "every type of radar exceeds its longest range".to_owned(),
        };
        let cause = format!("the site \"{id}\" must be in use, but can hold no new radar: {why}");
        return Err(conflict(cause));
    }
    Ok(())
}

fn conflict(cause: String) -> Error {
    Error::refusal(ReasonKind::Conflict.because(cause))
}
