//! Which options need, exclude or replace which others.

use super::{REQUIREMENT, Setting, inputs::*, model::*, search::*};
use crate::error::{
    Error, Reason,
    ReasonKind::{Conflict, Missing},
    Result,
};

/// What a problem is built for, which decides what it must hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Plan,
    /// To judge a plan, which needs nowhere for radars to stand.
    Verify,
    /// To answer queries, which bring the targets.
    Activate,
    /// To see how its inputs are read, while it may still lack some.
    #[cfg_attr(not(feature = "serve"), allow(dead_code))]
    Look,
}

/// Whether giving one option leaves no place for another that a project file gives.
pub(super) fn replaces(new: Setting, old: Setting) -> bool {
    let alternatives: &[&[&[Setting]]] = &[
        &[&[RIVER], &[STRIP]],
        &[&[SITES], &[SITE_SPACING]],
        COSTS_OF_RANGE,
        &[&[SHARE], &[BUDGET, MAX_RADARS, BUDGETS, RADAR_COUNTS]],
        &[&[SITE_COSTS], &[BUDGETS], &[RADAR_COUNTS], &[ALTERNATIVES]],
        &[&[STAGES], &[STAGE_BUDGETS]],
    ];
    alternatives.iter().any(|ways| {
        let way_of = |setting| ways.iter().position(|way| way.contains(&setting));
        way_of(new).zip(way_of(old)).is_some_and(|(new, old)| new != old)
    })
}

pub(crate) fn nowhere_to_stand() -> Reason {
    Missing.because(format!("radars have nowhere to stand: give {RIVER}, {STRIP} or {SITES}"))
}

/// Whether sites are to be spaced along the banks though no spacing was given.
pub(crate) fn needs_spacing(
    model: &Model,
    has_input: impl Fn(Setting) -> bool,
    purpose: Purpose,
) -> bool {
    let has = |setting| model.has(setting) || has_input(setting);
    let needs_sites = purpose != Purpose::Verify
        || has(SETBACK)
        || has(INLAND)
        || has(ONE_PER_SITE)
        || has(REQUIRE)
        || has(FORBID);
    needs_sites
        && (model.has_heights() || model.types_need_sites())
        && (has(RIVER) || has(STRIP))
        && !has(SITES)
        && !has(SITE_SPACING)
}

/// Refuses the first option that the others would leave without effect or meaning.
pub(crate) fn check_combination(
    model: &Model,
    has_input: impl Fn(Setting) -> bool,
    purpose: Purpose,
) -> Result<()> {
    let has = |setting| model.has(setting) || has_input(setting);
    let spaced = has(SITE_SPACING) || needs_spacing(model, &has_input, purpose);
    let (banks, sites) = (has(RIVER) || has(STRIP), has(SITES) || spaced);
    let of_heights = [TARGET_HEIGHT, REFRACTION, WATER_LEVEL, WATER_RISE, LOOK_DOWN];
    let idle = of_heights.into_iter().find(|&setting| has(setting) && !model.has_heights());
    let of_echo = super::OF_ECHO.into_iter().find(|&setting| has(setting) && !has(RCS));
    let of_types = [SEPARATION, RCS].into_iter().find(|&it| has(it) && model.catalogue.is_empty());
    let behind = [SETBACK, INLAND].into_iter().find(|&setting| has(setting));
    let of_ground = OF_GROUND.iter().find(|&&setting| has(setting) && !has(TERRAIN));
    let untracked = OF_TRACKS.iter().rfind(|&&setting| has(setting) && !has(TRACKS));
    let others = [TARGETS, COVER, COVER_WATER].into_iter().find(|&setting| has(setting));
    let watched = has(TRACKS) || has(TARGETS) || has(COVER) || has(COVER_WATER);
    let (planning, live) = (purpose != Purpose::Verify, purpose == Purpose::Activate);
    let sight = has(OBSTACLES) || has(BANKS_BLOCK_SIGHT);
    macro_rules! rule {
        ($kind:ident, $broken:expr, $text:literal) => {
            $broken.then(|| $kind.because(format!($text)))
        };
    }
    #[rustfmt::skip]
    let faults = [
        rule!(Conflict, has(RIVER) && has(STRIP), "{STRIP} cannot go with {RIVER}: each describes the river"),
        rule!(Conflict, has(SITES) && has(SITE_SPACING), "{SITE_SPACING} cannot go with {SITES}: each says where the sites are"),
        rule!(Conflict, has(PLANAR) && has(CRS), "{CRS} cannot go with {PLANAR} or {STRIP}, which use coordinates as they are"),
        rule!(Conflict, has(SHARE) && (has(BUDGET) || has(MAX_RADARS)), "{SHARE} cannot go with {BUDGET} or {MAX_RADARS}: it asks for the least cost, and they ask for the most weight"),
        rule!(Conflict, live && has(TRACKS), "activate takes its targets from each query, not from {TRACKS}"),
        rule!(Missing, has(SHIP_HEIGHT) && !has(SHIPS_HIDE), "{SHIP_HEIGHT} needs {SHIPS_HIDE}"),
        untracked.map(|setting| Missing.because(format!("{setting} needs {TRACKS}, whose reports have a vessel and a time"))),
        others.filter(|_| has(MAX_UNSEEN)).map(|other| Conflict.because(format!("{MAX_UNSEEN} lets steps of {TRACKS} go unseen, so {other} needs a {REQUIREMENT} of its own"))),
        rule!(Conflict, live && model.is_partial(), "activate watches every target of a query, so it takes no {BUDGET}, {MAX_RADARS} or {SHARE}"),
        rule!(Conflict, has(STAGES) && has(STAGE_BUDGETS), "{STAGES} cannot go with {STAGE_BUDGETS}: each sets the size of the stages"),
        rule!(Conflict, live && (has(REQUIRE) || has(MAX_LOSS)), "activate runs only what a query needs, so it takes no {REQUIRE} or {MAX_LOSS}"),
        rule!(Missing, (has(REQUIRE) || has(FORBID)) && !sites, "{REQUIRE} and {FORBID} need sites: give {SITES} or {SITE_SPACING}; {EXCLUDE} bars a stretch of bank"),
        rule!(Missing, live && !sites, "activate needs sites: give {SITES}, or {RIVER} with {SITE_SPACING}"),
        rule!(Conflict, live && watched, "activate takes its targets from each query, not from {TARGETS}, {COVER} or {COVER_WATER}"),
        rule!(Conflict, live && has(STRIP) && spaced, "activate cannot space sites along an endless {STRIP}; give {SITES}"),
        (planning && !banks && !has(SITES)).then(nowhere_to_stand),
        rule!(Missing, !live && !watched, "there is nothing to watch: give {TARGETS}, {TRACKS}, {COVER} or {COVER_WATER}"),
        rule!(Missing, has(BANK) && !has(STRIP), "{BANK} needs {STRIP}; for a real river, give that bank's line alone as {RIVER}"),
        rule!(Conflict, has(BANK) && has(SITES), "{BANK} cannot go with {SITES}; leave the other bank's sites out of the file"),
        rule!(Missing, has(SITE_SPACING) && !banks, "{SITE_SPACING} needs banks to space the sites along: give {RIVER} or {STRIP}"),
        rule!(Missing, has(ONE_PER_SITE) && !sites, "{ONE_PER_SITE} needs sites: give {SITES} or {SITE_SPACING}"),
        rule!(Missing, planning && sight && !sites, "{OBSTACLES} and {BANKS_BLOCK_SIGHT} need sites: give {SITES} or {SITE_SPACING}"),
        rule!(Missing, planning && has(MAX_UNSEEN) && !sites, "{MAX_UNSEEN} needs sites: give {SITES} or {SITE_SPACING}"),
        rule!(Missing, has(BANKS_BLOCK_SIGHT) && !banks, "{BANKS_BLOCK_SIGHT} needs the {RIVER} whose banks block it"),
        rule!(Missing, has(SIGHT_ALLOWANCE) && !has(BANKS_BLOCK_SIGHT) && !has(LAND_HEIGHT), "{SIGHT_ALLOWANCE} needs {BANKS_BLOCK_SIGHT} or {LAND_HEIGHT}"),
        idle.map(|setting| Missing.because(format!("{setting} needs heights: give {TERRAIN}, {MAST} or {LAND_HEIGHT}"))),
        of_types.map(|setting| Missing.because(format!("{setting} needs the figures of each radar type: give {CATALOGUE}"))),
        of_echo.map(|setting| Missing.because(format!("{setting} needs a target to detect: give {RCS}"))),
        behind.filter(|_| has(SITES)).map(|setting| Conflict.because(format!("{setting} cannot go with {SITES}, which stand where their file puts them"))),
        behind.filter(|_| !spaced).map(|setting| Missing.because(format!("{setting} needs sites along the banks: give {SITE_SPACING}"))),
        of_ground.map(|setting| Missing.because(format!("{setting} needs the ground: give {TERRAIN}"))),
        rule!(Missing, has(KEEP_CUTS) && !has(RIVER), "{KEEP_CUTS} needs a {RIVER}, whose polygons have the cuts"),
        rule!(Conflict, has(COVER_WATER) && has(STRIP), "{COVER_WATER} cannot watch an endless {STRIP}; give a stretch of it as {COVER}"),
        rule!(Missing, has(COVER_WATER) && !has(RIVER), "{COVER_WATER} needs the {RIVER} whose water is to be watched"),
        rule!(Missing, has(WITHIN) && !banks && !has(SITES), "{WITHIN} needs a {RIVER}, a {STRIP} or {SITES} to measure from"),
        rule!(Missing, has(WITHIN) && !live && !has(TARGETS) && !has(TRACKS), "{WITHIN} picks among {TARGETS} or {TRACKS}, and none were given"),
    ];
    let counts = |reason: &Reason| purpose != Purpose::Look || reason.kind() != Missing;
    faults.into_iter().flatten().find(counts).map_or(Ok(()), |reason| Err(Error::refusal(reason)))
}
