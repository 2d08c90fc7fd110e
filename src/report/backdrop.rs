//! What a map shows of the problem, whichever plan is drawn on it.

use rayon::prelude::*;
use serde::{Serialize, Serializer};

use super::{
    marks::Marks,
    numbers::length,
    path::{Path, simplify},
    projection::{Bounds, Projection, Spot},
    relief::Relief,
    symbols::{self, Symbol},
};
use crate::{
    geometry::{Coord, Point},
    plan::Plan,
    scene::{Scene, river::Area},
    text::{significant, thousands},
};

// With those of a view, these budgets keep the page under 15 MB.
const SCENERY_VERTICES: usize = 250_000;
const TARGET_BYTES: usize = 5_000_000;
const SITE_BYTES: usize = 600_000;

#[derive(Serialize)]
pub(super) struct Backdrop<'a> {
    pub projection: Projection,
    /// The radars that each point of a fairway needs.
    k: u32,
    /// None with heights off.
    pub terrain: Option<Relief<'a>>,
    /// From the bottom up.
    pub scenery: Vec<Scenery>,
    pub targets: Marks,
    pub sites: Marks,
    /// What was left out to keep the page small.
    pub notes: Vec<String>,
    /// What must be watched.
    #[serde(skip)]
    pub watched: Vec<Spot>,
}

/// Lines, or rings that bound an area by the even-odd rule.
#[derive(Serialize)]
pub(super) struct Scenery {
    #[serde(serialize_with = "by_name")]
    pub symbol: Symbol,
    pub paths: Vec<Path>,
}

fn by_name<S: Serializer>(symbol: &Symbol, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(symbol.name)
}

impl<'a> Backdrop<'a> {
    pub fn new(scene: &'a Scene, plans: &[&Plan]) -> Self {
        let projection = Projection::new(scene.frame, landmarks(scene, plans));
        let mut scenery = scenery(scene, &projection);
        let mut shapes: Vec<_> = scenery.iter_mut().map(|layer| &mut layer.paths).collect();
        let moved = simplify(&mut shapes, SCENERY_VERTICES);
        scenery.retain(|layer| !layer.paths.is_empty());

        let place = |coords: &[Coord]| -> Vec<Spot> {
            coords.par_iter().map(|&position| projection.place(position)).collect()
        };
        let spots = place(&scene.targets.coords);
        // Each plan says which radars see each mark, so more plans leave room for fewer marks.
        let budget = TARGET_BYTES * 8 / (7 + plans.len());
        let targets = Marks::new(&spots, budget, |target| scene.targets.id(target), |_| 1);
        let site_id = |site: usize| scene.sites[site].id.clone();
        let site_coords: Vec<_> = scene.sites.iter().map(|site| site.coord).collect();
        let sites = Marks::new(&place(&site_coords), SITE_BYTES, site_id, |_| 1);

        let is_fairway = |layer: &&Scenery| layer.symbol.name.starts_with(symbols::FAIRWAY.name);
        let fairway = scenery.iter().filter(is_fairway).flat_map(|layer| &layer.paths);
        let watched = fairway.map(|path| &path.0).chain([&spots]).filter(|spots| !spots.is_empty());
        let corners = |spots: &Vec<Spot>| Bounds::of(spots.iter().copied());
        let watched: Vec<Spot> =
            watched.map(corners).flat_map(|bounds| [bounds.0, bounds.1]).collect();

        let terrain = scene.terrain().map(|terrain| {
            let radars = plans.iter().flat_map(|plan| &plan.radars);
            let reaches: Vec<_> =
                radars.map(|radar| (projection.place(radar.position), radar.range)).collect();
            let core =
                Bounds::of(reaches.iter().map(|reach| reach.0).chain(watched.iter().copied()));
            Relief::new(terrain, projection, core, &reaches)
        });

        let mut backdrop = Self {
            projection,
            terrain,
            k: scene.model.k(),
            scenery,
            targets,
            sites,
            notes: Vec::new(),
            watched,
        };
        backdrop.notes = backdrop.omissions(moved);
        backdrop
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
        if let Some(relief) = self.terrain.as_ref().filter(|relief| !relief.is_empty()) {
            let spacing = length(significant(relief.spacing(), 2), self.projection.planar);
            notes.push(format!("Profiles are drawn from a height every {spacing}."));
        }
        if self.terrain.as_ref().is_some_and(Relief::has_too_many_structures) {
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

/// The ground points that decide the sheet's place and size.
fn landmarks<'a>(scene: &'a Scene, plans: &'a [&Plan]) -> impl Iterator<Item = Point> + 'a {
    let banks = scene.river.iter().flat_map(|river| &river.banks);
    let lines = scene.fairway.iter().flat_map(|fairway| &fairway.lines);
    let areas = scene.fairway.iter().flat_map(|fairway| &fairway.area.polygons);
    let radars = plans.iter().flat_map(|plan| &plan.radars);
    (banks.chain(lines).flatten().chain(&scene.targets.points).copied())
        .chain(areas.flatten().flatten().map(|&[x, y]| Point::planar(x, y)))
        .chain(radars.map(|radar| scene.frame.lift(radar.position)))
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
