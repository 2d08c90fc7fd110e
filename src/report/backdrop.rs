//! What a map shows of the problem, whichever plan is drawn on it.

use rayon::prelude::*;
use serde::Serialize;
use serde_json::Value;

use super::{
    marks::Marks,
    numbers::length,
    path::{Path, simplify},
    projection::{Bounds, Projection, Spot},
    relief::{self, Relief},
    symbols::{self, Symbol},
};
use crate::{
    geometry::{Coord, Point},
    plan::{Plan, Radar},
    scene::{Measure, Scene, river::Area, sight::Mast},
    text::{count, significant, thousands},
};

// With those of a view, these budgets keep the page under 15 MB.
const SCENERY_VERTICES: usize = 250_000;
const TARGET_BYTES: usize = 5_000_000;
const SITE_BYTES: usize = 600_000;

/// Targets this many times the scene's span outside it are strays, unless they are many.
const STRAY_DISTANCE: f64 = 0.5;
const MOST_STRAYS: f64 = 0.1;

/// How much work a page is worth.
#[derive(Clone, Copy, PartialEq)]
#[cfg_attr(not(feature = "serve"), allow(dead_code))]
pub(super) enum Effort {
    Report,
    /// One of many plans that are drawn in turn, on a sheet that does not depend on them. Its
    /// reader may have kept the heights that came with an earlier one.
    Live {
        has_heights: bool,
    },
}

/// One requirement's scene.
pub(super) struct Backdrop<'a> {
    pub projection: Projection,
    /// Its place among those of the page.
    pub index: usize,
    scene: &'a Scene,
    /// None with heights off. Only the page's first backdrop has it.
    pub terrain: Option<Relief<'a>>,
    /// None if the page's heights cannot show its sight lines.
    sight: Option<Value>,
    /// From the bottom up.
    pub scenery: Vec<Scenery>,
    pub targets: Marks,
    pub sites: Marks,
    /// What was left out to keep the page small.
    pub notes: Vec<String>,
    /// Corners of what must be watched, but for strays.
    pub watched: Vec<Spot>,
    pub has_strays: bool,
    pub effort: Effort,
}

/// A backdrop as the page holds it. What it has in common with the first is null.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct Sent<'a> {
    projection: Projection,
    /// The radars that each point of a fairway needs.
    k: u32,
    fairway_measure: Option<Measure>,
    terrain: Option<&'a Relief<'a>>,
    sight: Option<&'a Value>,
    scenery: Vec<(&'static str, Option<&'a [Path]>)>,
    targets: Option<&'a Marks>,
    sites: Option<&'a Marks>,
    notes: &'a [String],
}

/// Lines, or rings that bound an area by the even-odd rule.
pub(super) struct Scenery {
    pub symbol: Symbol,
    pub paths: Vec<Path>,
}

impl<'a> Backdrop<'a> {
    /// One for each part of each study, all on one sheet.
    pub fn all(studies: &[&'a Scene], plans: &[&Plan], effort: Effort) -> Vec<Self> {
        let scenes: Vec<&Scene> =
            studies.iter().flat_map(|study| study.parts()).map(|part| part.scene).collect();
        let placing = if effort == Effort::Report { plans } else { &[] };
        let projection = Projection::new(scenes[0].frame, landmarks(studies[0], placing));
        // Each view says which radars see each mark, so more of them leave room for fewer marks.
        let budget = TARGET_BYTES * 8 / (7 + plans.len()) / scenes.len();
        let mut all: Vec<Self> = (scenes.iter().zip(0..))
            .map(|(scene, index)| Self {
                effort,
                ..Self::new(scene, index, projection, budget, scenes[0])
            })
            .collect();
        let radars = plans.iter().flat_map(|plan| &plan.radars);
        let reach = |radar: &Radar, scene: &Scene| {
            let radar_type =
                radar.radar_type.as_ref().and_then(|name| scene.model.type_named(name));
            scene.useful_range(&Mast { radar_type, ..Mast::default() }, radar.range)
        };
        let farthest = |radar| scenes.iter().map(|scene| reach(radar, scene)).fold(0.0, f64::max);
        let reaches: Vec<_> =
            radars.map(|it| (projection.place(it.position), farthest(it))).collect();
        let watched = all.iter().flat_map(|backdrop| &backdrop.watched).copied();
        let core = Bounds::of(reaches.iter().map(|reach| reach.0).chain(watched));
        let terrain = scenes[0].terrain().filter(|_| effort != Effort::Live { has_heights: true });
        let relief = terrain.map(|it| Relief::new(it, projection, core, &reaches));
        let spacing = relief.as_ref().filter(|relief| !relief.is_empty()).map(Relief::spacing);
        for backdrop in all.iter_mut().filter(|backdrop| backdrop.sight.is_some()) {
            backdrop.notes.extend(spacing.map(|spacing| {
                let spacing = length(significant(spacing, 2), projection.planar);
                format!("Profiles are drawn from a height every {spacing}.")
            }));
        }
        all[0].terrain = relief;
        all
    }

    fn new(
        scene: &'a Scene,
        index: usize,
        projection: Projection,
        budget: usize,
        first: &Scene,
    ) -> Self {
        // Another study has another frame.
        let projection = projection.for_frame(scene.frame);
        let mut scenery = scenery(scene, &projection);
        let mut shapes: Vec<_> = scenery.iter_mut().map(|layer| &mut layer.paths).collect();
        let moved = simplify(&mut shapes, SCENERY_VERTICES);
        scenery.retain(|layer| !layer.paths.is_empty());

        let place = |coords: &[Coord]| -> Vec<Spot> {
            coords.par_iter().map(|&position| projection.place(position)).collect()
        };
        let spots = place(&scene.targets.coords);
        let targets = Marks::new(&spots, budget, |target| scene.targets.id(target), |_| 1);
        let site_id = |site: usize| scene.sites[site].id.clone();
        let site_coords: Vec<_> = scene.sites.iter().map(|site| site.coord).collect();
        let sites = Marks::new(&place(&site_coords), SITE_BYTES, site_id, |_| 1);

        let is_fairway = |layer: &&Scenery| layer.symbol.name.starts_with(symbols::FAIRWAY.name);
        let fairway = scenery.iter().filter(is_fairway).flat_map(|layer| &layer.paths);
        let ground = scenery.iter().flat_map(|layer| &layer.paths).flat_map(|path| &path.0);
        let kept = without_strays(&spots, ground.chain(&sites.spots.0).copied().collect());
        let watched = fairway.map(|path| &path.0).chain([&kept]).filter(|spots| !spots.is_empty());
        let corners = |spots: &Vec<Spot>| Bounds::of(spots.iter().copied());
        let watched = watched.map(corners).flat_map(|bounds| [bounds.0, bounds.1]).collect();

        let strays = spots.len() - kept.len();
        let mut backdrop = Self {
            projection,
            index,
            scene,
            terrain: None,
            sight: relief::sight(scene, first, projection),
            scenery,
            targets,
            sites,
            notes: Vec::new(),
            watched,
            has_strays: strays > 0,
            effort: Effort::Report,
        };
        backdrop.notes = backdrop.omissions(moved);
        backdrop.notes.extend((strays > 0).then(|| {
            format!("The first view leaves out {}, far from the rest.", count(strays, "target"))
        }));
        backdrop
    }

    pub fn sent<'b>(&'b self, first: &Self) -> Sent<'b> {
        let own =
            |marks: &'b Marks, usual: &Marks| (self.index == 0 || marks != usual).then_some(marks);
        let layer = |layer: &'b Scenery| {
            let is_same =
                |it: &Scenery| it.symbol.name == layer.symbol.name && it.paths == layer.paths;
            let is_own = self.index == 0 || !first.scenery.iter().any(is_same);
            (layer.symbol.name, is_own.then_some(&layer.paths[..]))
        };
        Sent {
            projection: self.projection,
            k: self.scene.model.k(),
            fairway_measure: Measure::of_fairway(self.scene),
            terrain: self.terrain.as_ref(),
            sight: self.sight.as_ref(),
            scenery: self.scenery.iter().map(layer).collect(),
            targets: own(&self.targets, &first.targets),
            sites: own(&self.sites, &first.sites),
            notes: &self.notes,
        }
    }

    fn omissions(&self, moved: i64) -> Vec<String> {
        let mut notes = Vec::new();
        for (marks, name) in [(&self.targets, "targets"), (&self.sites, "sites")] {
            if marks.hidden() > 0 {
                notes.push(format!(
                    "The {} {name} are drawn as {} marks, each for those close to it. Counts take \
                     in all of them.",
                    thousands(marks.total),
                    thousands(marks.indices.len())
                ));
            }
        }
        notes.extend(self.simplification("Shores and other outlines", moved));
        if self.scene.terrain().is_some_and(relief::has_too_many_structures) {
            notes.push("The obstacles are too many to be drawn in profiles.".to_owned());
        }
        notes
    }

    /// A note that some lines were moved by up to this many units, if they were.
    pub fn simplification(&self, lines: &str, moved: i64) -> Option<String> {
        let moved = moved as f64 * self.projection.unit_length(0.0);
        let distance = length(moved, self.projection.planar);
        (moved > 0.0).then(|| format!("{lines} are simplified for drawing, by up to {distance}."))
    }
}

/// The targets but for a few that lie far off the `ground` or, with none, far from the others.
fn without_strays(targets: &[Spot], mut ground: Vec<Spot>) -> Vec<Spot> {
    let most = (MOST_STRAYS * targets.len() as f64).ceil() as usize;
    if targets.len() > 2 * most + 1 {
        let ends = [0, 1].map(|axis| {
            let mut values: Vec<i64> = targets.iter().map(|spot| spot[axis]).collect();
            [most, targets.len() - 1 - most].map(|rank| *values.select_nth_unstable(rank).1)
        });
        ground.extend([0, 1].map(|end| [ends[0][end], ends[1][end]]));
    }
    let home = Bounds::of(ground);
    let margin = (STRAY_DISTANCE * home.span() as f64) as i64;
    let kept: Vec<Spot> =
        targets.iter().copied().filter(|&it| home.confine(it, margin) == it).collect();
    let are_few = margin > 0 && !kept.is_empty() && targets.len() - kept.len() <= most;
    if are_few { kept } else { targets.to_vec() }
}

/// The ground points that decide the sheet's place and size.
fn landmarks<'a>(study: &'a Scene, plans: &'a [&Plan]) -> impl Iterator<Item = Point> + 'a {
    let radars = plans.iter().flat_map(|plan| &plan.radars);
    let radars = radars.map(|radar| study.frame.lift(radar.position));
    study.parts().into_iter().flat_map(|part| ground_points(part.scene)).chain(radars)
}

fn ground_points(scene: &Scene) -> impl Iterator<Item = Point> {
    let banks = scene.river.iter().flat_map(|river| &river.banks);
    let lines = scene.fairway.iter().flat_map(|fairway| &fairway.lines);
    let areas = scene.fairway.iter().flat_map(|fairway| &fairway.area.polygons);
    (banks.chain(lines).flatten().chain(&scene.targets.points).copied())
        .chain(areas.flatten().flatten().map(|&[x, y]| Point::planar(x, y)))
}

fn scenery(scene: &Scene, projection: &Projection) -> Vec<Scenery> {
    let lines = |lines: Option<&Vec<Vec<Point>>>| -> Vec<Path> {
        let path = |line: &Vec<Point>| line.iter().map(|&at| projection.place_point(at)).collect();
        lines.into_iter().flatten().map(path).collect()
    };
    let area = |area: Option<&Area>| -> Vec<Path> {
        let path = |ring: &Vec<Coord>| ring.iter().map(|&at| projection.place_flat(at)).collect();
        area.iter().flat_map(|area| &area.polygons).flatten().map(path).collect()
    };
    let (river, fairway) = (scene.river.as_ref(), scene.fairway.as_ref());
    // Merged, since the even-odd rule would leave a hole where two obstacles overlap.
    let obstacles = Area::new(&scene.frame, &scene.obstacles);
    let wall = |line: &Vec<Coord>| line.iter().map(|&at| projection.place(at)).collect();
    let walls = scene.obstacles.iter().flat_map(|layer| &layer.lines).map(wall).collect();
    let layers = [
        (symbols::WATER, area(river.and_then(|river| river.water.as_ref()))),
        (symbols::FAIRWAY, area(fairway.map(|fairway| &fairway.area))),
        (symbols::EXCLUDED, area(scene.exclusion.as_ref().map(|exclusion| &exclusion.area))),
        (symbols::BANKS, lines(river.map(|river| &river.banks))),
        (symbols::CUTS, lines(river.map(|river| &river.cuts))),
        (symbols::FAIRWAY_LINES, lines(fairway.map(|fairway| &fairway.lines))),
        (symbols::OBSTACLES, area(Some(&obstacles))),
        (symbols::WALLS, walls),
    ];
    layers.into_iter().map(|(symbol, paths)| Scenery { symbol, paths }).collect()
}
