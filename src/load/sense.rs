//! Checks the terrain for sense, by heuristics, and says what was made of it.

use rayon::prelude::*;

use super::layers::{Layers, positions};
use crate::{
    error::ReasonKind,
    geometry::{Coord, Near, Point},
    plan::Radar,
    read,
    scene::{
        InputRecord, Scene,
        river::{self, edges},
        terrain::Terrain,
    },
    settings::*,
    text::{count, length, number, percent, position, significant},
};

/// So many places of each kind of input are looked at, and as many between them. More find a
/// smaller tile, and read more.
const PLACES: usize = 400;
/// A place between the inputs lies towards one of so many nearest others.
const NEIGHBOURS: usize = 64;
/// In metres. Quays, tides and the errors of a raster make less of a difference.
const FAR: f64 = 5.0;
/// A given level is in doubt if it is far from this share of the banks.
const SOME_BANKS: f64 = 0.2;
/// An estimate is only if it is far below this share, as a gorge has few low banks.
const NEARLY_ALL_BANKS: f64 = 0.85;
/// The ground round a place on a bank is read two cells off, or at least so many metres.
const ROUND: f64 = 10.0;
/// Air that bends rays the wrong way gives no factor below this, and a coefficient is never above.
const LEAST_REFRACTION: f64 = 0.4;

/// Looks at the rasters under a scene, before anything else reads them, and records them.
pub(super) fn survey(
    scene: &mut Scene,
    rasters: &read::Terrain,
    layers: &Layers,
    radars: &[Radar],
) {
    if rasters.inputs.is_empty() {
        return;
    }
    let survey = rasters.survey(&places(scene, layers, radars));
    scene.warnings.extend(survey.notes);
    for (input, found) in rasters.inputs.iter().zip(survey.uses) {
        scene.inputs.push(InputRecord {
            role: TERRAIN.key.to_owned(),
            file: input.name.clone(),
            crs: scene.warnings.spelling.apply(&input.crs),
            holds: input.holds.clone(),
            digest: read::digest_of_files(input.name.as_ref()).ok(),
            findings: vec![found],
            ..InputRecord::default()
        });
    }
}

/// Some places where sight lines end, and some that they pass over.
fn places(scene: &Scene, layers: &Layers, radars: &[Radar]) -> Vec<Coord> {
    let (frame, mut ends) = (&scene.frame, along_banks(scene));
    let sites = scene.sites.iter().step_by(scene.sites.len() / PLACES + 1);
    ends.extend(sites.map(|site| site.mast.position));
    for kind in [TARGETS, COVER, EXISTING].map(|option| layers.of(option)) {
        let step = positions(kind).count() / PLACES + 1;
        ends.extend(positions(kind).step_by(step).map(|at| frame.lift(at)));
    }
    ends.extend(radars.iter().take(PLACES).map(|radar| frame.lift(radar.position)));
    ends.retain(|end| end.length().is_finite());
    let (near, mut random) = (Near::points(ends.iter().copied()), fastrand::Rng::with_seed(0));
    let between = ends.iter().cycle().take(ends.len().max(PLACES)).filter_map(|&from| {
        let (other, _) = near.by_distance(from).take(random.usize(2..NEIGHBOURS)).last()?;
        Some(from.toward(ends[other], random.f64()))
    });
    between.chain(ends.iter().copied()).map(|place| frame.lower(place)).collect()
}

fn along_banks(scene: &Scene) -> Vec<Point> {
    let banks = scene.river.as_ref().map_or(&[][..], |river| &river.banks);
    let whole: f64 = banks.iter().map(|bank| edges::length(bank)).sum();
    if whole == 0.0 {
        return Vec::new();
    }
    // Every islet gets a place.
    let places = river::spaced(&scene.frame, banks, whole / PLACES as f64);
    places.iter().copied().step_by(places.len() / (2 * PLACES) + 1).collect()
}

/// The water and the raster at one place on a bank.
struct Sounding {
    place: Point,
    level: f64,
    /// The nearest post, and the lowest and the highest round it.
    shore: f64,
    lowest: f64,
    highest: f64,
}

impl Sounding {
    fn at(terrain: &Terrain, place: Point) -> Option<Self> {
        let reach = ROUND.max(2.0 * terrain.spacing()?);
        let offsets = [[0.0, 0.0], [reach, 0.0], [0.0, reach], [-reach, 0.0], [0.0, -reach]];
        let posts = offsets.map(|by| terrain.nearest_post(place + edges::point(by)));
        let known = || posts.into_iter().flatten();
        let (lowest, highest) = (known().reduce(f64::min)?, known().reduce(f64::max)?);
        let shore = posts[0].unwrap_or(lowest);
        Some(Self { place, level: terrain.water_level(place)?, shore, lowest, highest })
    }
}

/// Records the water level at both ends of the river, and notes one that is far from the banks.
pub(super) fn check_level(scene: &mut Scene, terrain: &Terrain) {
    if terrain.rules.level == WaterLevel::Terrain {
        return;
    }
    let places = along_banks(scene).into_par_iter();
    let soundings: Vec<_> = places.filter_map(|place| Sounding::at(terrain, place)).collect();
    let farthest = |from: &Sounding| {
        let apart = |other: &Sounding| other.place.distance(from.place);
        soundings.iter().max_by(|a, b| apart(a).total_cmp(&apart(b)))
    };
    let Some(first) = soundings.first().and_then(farthest) else { return };
    let mut ends = [first, farthest(first).unwrap_or(first)];
    ends.sort_by(|a, b| b.level.total_cmp(&a.level));
    let [upper, lower] = ends.map(|end| {
        let at = position(scene.frame.lower(end.place), scene.frame.is_planar());
        format!("{} at {at}", metres(end.level))
    });
    if let Some(record) =
        scene.inputs.iter_mut().find(|it| [RIVER.key, TERRAIN.key].contains(&&*it.role))
    {
        record.findings.push(format!("water level from {upper} to {lower}"));
    }
    if let Some(doubt) = doubt_of_level(&soundings, terrain.rules.level) {
        scene.warnings.add(ReasonKind::Doubtful, doubt);
    }
}

fn doubt_of_level(soundings: &[Sounding], level: WaterLevel) -> Option<String> {
    let far = |by: fn(&Sounding) -> f64, way: &str, least_share: f64| {
        let mut gaps: Vec<f64> = soundings.iter().map(by).filter(|&gap| gap > FAR).collect();
        gaps.sort_by(f64::total_cmp);
        let share = gaps.len() as f64 / soundings.len() as f64;
        (share >= least_share).then(|| {
            let (gap, share) = (metres(gaps[gaps.len() / 2]), percent(share));
            format!("lies about {gap} {way} the banks, along {share} of them")
        })
    };
    let above = far(|it| it.level - it.highest, "above", SOME_BANKS);
    if let WaterLevel::Fixed(height) = level {
        let how = above.or_else(|| far(|it| it.lowest - it.level, "below", SOME_BANKS))?;
        return Some(format!(
            "the water level of {} {how}. {WATER_LEVEL} is one height on the terrain's own datum, \
             and no gauge's reading; without it the level is estimated, and {WATER_RISE} moves that",
            length(height, false)
        ));
    }
    let below = || far(|it| it.shore - it.level, "below", NEARLY_ALL_BANKS);
    let bed = "the river bed, or a channel burnt in for hydrology";
    let roofs = "trees or roofs over the water";
    let (how, cause) = above.zip(Some(roofs)).or_else(|| below().zip(Some(bed)))?;
    Some(format!(
        "the estimated water level {how}. The terrain may hold {cause}; {WATER_LEVEL} gives the \
         true level"
    ))
}

/// Taking a mole for a jetty would let sight through it.
pub(super) fn note_jetties(scene: &mut Scene, terrain: &Terrain) {
    let jetties = scene.river.as_ref().map_or(0, |river| river.jetties);
    if jetties > 0 && terrain.rules.level != WaterLevel::Terrain {
        let text = format!(
            "the river has gaps under its bridges, so {} of land taken for jetties and footbridges \
             {} as water too; give any that hide ships as {OBSTACLES}",
            count(jetties, "thin strip"),
            if jetties == 1 { "counts" } else { "count" },
        );
        scene.warnings.add(ReasonKind::Assumed, text);
    }
}

/// Viewshed tools ask for the coefficient of refraction, which is easily given in place of the factor.
pub(super) fn check_refraction(scene: &mut Scene) {
    if let Some(given) = scene.model.refraction.filter(|&given| given < LEAST_REFRACTION) {
        let text = format!(
            "{REFRACTION} {} shrinks the Earth to that share of its radius; if it is a coefficient \
             of refraction, as a GIS takes, give {}",
            number(given),
            significant(1.0 / (1.0 - given), 5)
        );
        scene.warnings.add(ReasonKind::Doubtful, text);
    }
}

fn metres(height: f64) -> String {
    length((height * 10.0).round() / 10.0, false)
}
