//! Makes the terrain of a scene, and checks that it lies under the other inputs.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Description, layers::Layers, place::cell, sense, siting};
use crate::{
    error::{Error, ReasonKind, Result},
    geometry::{Coord, Point, Raster, Shapes},
    plan::Radar,
    read::{self, Layer, Points},
    scene::{
        Scene,
        river::edges::flat,
        terrain::{Rules, Structure, Terrain},
    },
    settings::*,
    text::{count, length, position, thousands},
};

impl Description {
    pub(super) fn open_rasters(&mut self) -> Result<read::Terrain> {
        let source = |input: super::Input| match input.path() {
            None => Err(Error::setting(format!("{TERRAIN} must be a file or a folder"))),
            Some(_) => input.into_source(&self.model),
        };
        let inputs = self.inputs.take(TERRAIN);
        let has_own_crs: Vec<_> = inputs.iter().map(|input| input.source.crs.is_some()).collect();
        let sources: Vec<_> = inputs.into_iter().map(source).collect::<Result<_>>()?;
        let opened = read::read_terrain(&sources, self.model.planar)?;
        self.warnings.extend(opened.notes.iter().cloned());
        for (input, _) in opened
            .inputs
            .iter()
            .zip(has_own_crs)
            .filter(|(input, own)| *own && !input.took_given_crs)
        {
            self.warnings.add(
                ReasonKind::Unused,
                format!("{}: it states its CRS, so {INPUT_CRS} is not used", input.name),
            );
        }
        Ok(opened)
    }
}

/// None with heights off. Parts the obstacles into the scene's walls and the terrain's structures.
pub(super) fn terrain(
    scene: &mut Scene,
    layers: &Layers,
    rasters: Vec<Arc<dyn Raster>>,
    radars: &[Radar],
) -> Result<Option<Terrain>> {
    let structures = part_obstacles(scene, layers);
    if !scene.model.has_heights() {
        forget_heights(scene, layers);
        return Ok(None);
    }
    let water = scene.river.as_ref().and_then(|river| river.unbroken(&scene.frame));
    let rules = rules(scene, water.is_some())?;
    sense::check_refraction(scene);
    // A requirement starts with the study's terrain, and lists the study's obstacles first.
    if let Some(study) = scene.terrain() {
        return Ok(Some(study.under(rules, structures[study.structures().len()..].to_vec())));
    }
    let places = places(scene, radars);
    let amid = places.first().copied().unwrap_or_default();
    let terrain = Terrain::new(&scene.frame, amid, rasters, water, structures, rules);
    if !places.is_empty() && !places.par_iter().any(|&place| terrain.foot(place).is_some()) {
        terrain.check()?;
        return Err(elsewhere(&terrain, amid));
    }
    drop_sites_with_no_ground(scene, &terrain);
    raise_existing(scene, &terrain);
    sense::note_jetties(scene, &terrain);
    sense::check_level(scene, &terrain);
    let sited = siting::apply(scene, &terrain);
    terrain.check().and(sited)?;
    Ok(Some(terrain))
}

/// The sites or, with none, the radars that are to be judged.
fn places(scene: &Scene, radars: &[Radar]) -> Vec<Point> {
    let mut masts: Vec<Point> = scene.sites.iter().map(|site| site.mast.position).collect();
    if masts.is_empty() {
        masts.extend(scene.existing.iter().map(|radar| radar.mast.position));
        masts.extend(radars.iter().map(|radar| scene.frame.lift(radar.position)));
    }
    masts
}

fn rules(scene: &mut Scene, has_water: bool) -> Result<Rules> {
    let model = &mut scene.model;
    let usual = if has_water { WaterLevel::Auto } else { WaterLevel::Terrain };
    let level = *model.water_level.get_or_insert(usual);
    let of_water = [WATER_RISE, FREEBOARD, CLIMB_COST].into_iter().find(|&it| model.has(it));
    let of_water = (level != WaterLevel::Terrain).then_some(WATER_LEVEL).or(of_water);
    if let Some(option) = of_water.filter(|_| !has_water) {
        return Err(Error::refusal(ReasonKind::Missing.because(format!(
            "{option} needs to know the water: give {RIVER} as polygons, or as lines that enclose it"
        ))));
    }
    let land_height = model.land_height.unwrap_or(0.0);
    if land_height > 0.0 && !has_water {
        let text =
            format!("no {RIVER} says where the water is, so {LAND_HEIGHT} covers everything");
        scene.warnings.add(ReasonKind::Doubtful, text);
    }
    Ok(Rules {
        target_height: model.target_height(),
        refraction: model.refraction(),
        level,
        water_rise: model.water_rise.unwrap_or(0.0),
        land_height,
        allowance: model.sight_allowance.unwrap_or(0.0),
        look_down: model.look_down,
    })
}

fn part_obstacles(scene: &mut Scene, layers: &Layers) -> Vec<Structure> {
    let (mut structures, mut walls, frame) = (Vec::new(), Shapes::default(), &scene.frame);
    let mut stands = |of: &Points, index: usize, outline: &[Vec<Coord>], is_polygon: bool| {
        let height = cell(&of.height, index).filter(|_| scene.model.has_heights())?;
        let line = |line: &Vec<Coord>| line.iter().map(|&at| flat(frame, frame.lift(at))).collect();
        let clearance =
            cell(&of.clearance, index).filter(|&room| room > 0.0).map(|room| room.min(height));
        structures.push(Structure {
            outline: outline.iter().map(line).collect(),
            is_polygon,
            height,
            clearance,
        });
        Some(())
    };
    for layer in layers.of(OBSTACLES) {
        for (index, line) in layer.lines.iter().enumerate() {
            if stands(&layer.of_lines, index, std::slice::from_ref(line), false).is_none() {
                walls.lines.push(line.clone());
            }
        }
        for (index, rings) in layer.polygons.iter().enumerate() {
            if stands(&layer.of_polygons, index, rings, true).is_none() {
                walls.polygons.push(rings.clone());
            }
        }
    }
    let endless = walls.lines.len() + walls.polygons.len();
    if endless > 0 && scene.model.has_heights() {
        let text =
            format!("no sight line passes over {} with no height", count(endless, "obstacle"));
        scene.warnings.add(ReasonKind::Assumed, text);
    }
    scene.walls = if endless > 0 { vec![walls] } else { Vec::new() };
    structures
}

fn forget_heights(scene: &mut Scene, layers: &Layers) {
    let barred = scene.exclusion.iter_mut().flat_map(|exclusion| &mut exclusion.sites);
    let sites = scene.sites.iter_mut().chain(barred).map(|site| &mut site.mast);
    sites
        .chain(scene.existing.iter_mut().map(|radar| &mut radar.mast))
        .for_each(|mast| mast.height = None);
    for (_, layer) in layers.each() {
        let columns =
            [&layer.points.mast_height, &layer.of_lines.height, &layer.of_polygons.height];
        if columns.iter().any(|column| !column.is_empty()) {
            scene.warnings.add(ReasonKind::Unused, unused_heights(&layer.name));
        }
    }
}

pub(super) fn note_layout(scene: &mut Scene, layout: &Layer) {
    let Points { coords, mast_height, .. } = &layout.points;
    if !scene.model.has_heights() && !mast_height.is_empty() {
        scene.warnings.add(ReasonKind::Unused, unused_heights(&layout.name));
    } else if scene.sites.is_empty() || scene.sites.iter().any(|site| site.mast.height.is_none()) {
        let assumed = (0..coords.len()).filter(|&index| cell(mast_height, index).is_none());
        note_assumed_masts(scene, assumed.count(), "radar");
    }
}

fn unused_heights(file: &str) -> String {
    format!(
        "{file}: its heights are not used, as sight is flat without {TERRAIN}, {MAST} or {LAND_HEIGHT}"
    )
}

fn elsewhere(terrain: &Terrain, amid: Point) -> Error {
    let place = |at: Coord| position(at, terrain.frame.is_planar());
    let first = terrain.rasters().first();
    let corners = first.and_then(|raster| {
        let last = raster.size().map(|posts| posts as f64 - 1.0);
        raster.position_of([0.0; 2]).zip(raster.position_of(last))
    });
    let extent =
        corners.map(|(from, to)| format!(", and it runs from {} to {}", place(from), place(to)));
    let cause = format!(
        "the terrain misses the river: it has no data where any radar may stand. They are round {}{}. \
         Check that it is the right tile, in the right CRS",
        place(terrain.frame.lower(amid)),
        extent.unwrap_or_default(),
    );
    Error::input(first.map_or("the terrain", |raster| raster.name()), None, cause)
}

fn drop_sites_with_no_ground(scene: &mut Scene, terrain: &Terrain) {
    let sites = std::mem::take(&mut scene.sites).into_par_iter();
    let (kept, lost): (Vec<_>, Vec<_>) =
        sites.partition(|site| terrain.foot(site.mast.position).is_some());
    if let Some(first) = lost.first() {
        let text = format!(
            "the terrain has no data at {} of {}, such as {} at {}, so no radar stands there",
            thousands(lost.len()),
            count(lost.len() + kept.len(), "site"),
            first.id,
            position(first.coord, scene.frame.is_planar()),
        );
        scene.warnings.add(ReasonKind::LeftOut, text);
    }
    scene.sites = kept;
}

fn raise_existing(scene: &mut Scene, terrain: &Terrain) {
    let (lowest, mut assumed) = (scene.model.lowest_mast(), 0);
    for radar in &mut scene.existing {
        assumed += usize::from(radar.mast.height.is_none());
        radar.mast.height = radar.mast.height.or(lowest);
        if terrain.foot(radar.mast.position).is_none() {
            let at = position(radar.coord, scene.frame.is_planar());
            let text =
                format!("the terrain has no data under {} at {at}, so it sees nothing", radar.id);
            scene.warnings.add(ReasonKind::LeftOut, text);
        }
    }
    note_assumed_masts(scene, assumed, "existing radar");
}

fn note_assumed_masts(scene: &mut Scene, radars: usize, noun: &str) {
    if let Some(lowest) = scene.model.lowest_mast().filter(|_| radars > 0) {
        let (radars, lowest) = (count(radars, noun), length(lowest, false));
        let text = format!(
            "the lowest mast on offer, {lowest}, is assumed for {radars} with no mast_height"
        );
        scene.warnings.add(ReasonKind::Assumed, text);
    }
}
