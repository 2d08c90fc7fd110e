//! Turns a description into a scene.

use std::sync::Arc;

use super::{
    Description,
    admit::{Gate, admit_targets},
    existing,
    fairway::fairway,
    fit, heights, inland,
    layers::{Layers, layer_warnings, positions, record},
    plausible::{check_costs, check_layers},
    requirements, sense, sites, spacing, statuses,
    strip::Section,
    targets, tracks,
};
use crate::{
    error::{Error, Notes, ReasonKind, Result},
    geometry::{Frame, MapGrid, Point, Raster},
    plan::Radar,
    read,
    scene::{
        Exclusion, Heritage, Label, Scene, Site, Stands, Strays, Targets,
        cost::CostLaw,
        detection::Detection,
        river::{self, Area, River},
        sight::{Mast, Sight},
    },
    settings::*,
};

/// Any point amid the inputs will do for the frame's origin, so this many positions decide it.
const FRAME_SAMPLE: usize = 100_000;

impl Description {
    /// `radars` are those of a plan that is to be judged.
    pub fn load(mut self, purpose: Purpose, radars: &[Radar]) -> Result<Scene> {
        self.check_standard_input(None)?;
        self.load_cost_curve()?;
        self.load_catalogue()?;
        // The stands are shared, so heights are on in every requirement or in none.
        if self.inputs.has(TERRAIN) || self.model.asks_for_heights() {
            self.model.use_heights();
        }
        self.model.settle()?;
        let mut pending = self.check_options(purpose)?;
        let law = CostLaw::new(&self.model, self.cost_function.take())?;
        let needs_spacing = needs_spacing(&self.model, |option| self.inputs.has(option), purpose);
        let rasters = self.open_rasters()?;
        let mut layers = self.load_layers(None)?;
        self.load_own_layers(&mut pending, &layers)?;
        let mut own: Vec<_> = pending.iter_mut().map(|it| &mut it.layers).collect();
        let ground = |all: &Layers| self.ground(all, &rasters, law, needs_spacing, purpose, radars);
        let mut scene = layers.joined(&mut own, ground)?;
        requirements::mark_records(&mut scene.inputs, &scene.model, &pending);
        scene.obstacles = layers.shapes(OBSTACLES);
        set_sight(&mut scene, &layers, rasters.rasters(), radars)?;
        if purpose == Purpose::Plan {
            statuses::check_room(&scene, layers.of(SITES))?;
        }
        if pending.is_empty() {
            watch(&mut scene, layers)?;
            return Ok(scene);
        }
        requirements::add_scenes(&mut scene, &layers, pending, |part, layers, has_sight| {
            if !has_sight {
                set_sight(part, &layers, rasters.rasters(), radars)?;
            }
            watch(part, layers)
        })?;
        Ok(scene)
    }

    /// What all requirements share: the frame, the river and the stands. `layers` are everyone's.
    fn ground(
        self,
        layers: &Layers,
        rasters: &read::Terrain,
        law: CostLaw,
        needs_spacing: bool,
        purpose: Purpose,
        radars: &[Radar],
    ) -> Result<Scene> {
        let Self { mut model, mut warnings, label, catalogue, .. } = self;
        warnings.extend(layers.each().flat_map(|(_, layer)| layer_warnings(layer)));
        // A layout is read apart from these, and may be what the CRS is for.
        let needs_crs = layers.each().any(|(_, layer)| layer.took_given_crs)
            || rasters.inputs.iter().any(|input| input.took_given_crs);
        if model.crs.is_some() && purpose != Purpose::Verify && !needs_crs {
            warnings.add(
                ReasonKind::Unused,
                format!("every input states its CRS, so {CRS} is not used"),
            );
        }

        let frame = frame_for(&model, layers);
        check_layers(&frame, layers)?;
        let river = river_of(&frame, &model, layers, &mut warnings)?;
        if needs_spacing {
            spacing::choose(&mut model, &law, river.as_ref(), &mut warnings);
        }
        let section = model.strip.map(|width| Section::new(width, &model, layers, radars));
        let river = river.or(section.as_ref().map(Section::river));
        let (standing, repeats) = existing::listed(&frame, &model, layers.of(EXISTING), "E", true)?;
        warnings.extend(repeats);
        warnings.extend(fit::doubts(&frame, &model, layers, river.as_ref()));
        let grid = grid_for(&frame, &label, layers, &mut warnings)?;
        let records =
            layers.each().map(|(option, layer)| record(option.key, layer, warnings.spelling));
        let mut scene = Scene {
            frame,
            law,
            river,
            sites: Vec::new(),
            stands: Stands::on_banks(Vec::new(), &model),
            requirements: Vec::new(),
            inputs: records.chain(catalogue).collect(),
            targets: Targets::default(),
            strays: Strays::default(),
            fairway: None,
            sight: None,
            walls: Vec::new(),
            obstacles: Vec::new(),
            exclusion: layers.has(EXCLUDE).then(|| Exclusion {
                area: Area::new(&frame, &layers.shapes(EXCLUDE)),
                whole_banks: Vec::new(),
                sites: Vec::new(),
            }),
            unfit: Vec::new(),
            existing: standing.into_iter().map(|(_, radar)| radar).collect(),
            heritage: Heritage::default(),
            label,
            grid,
            warnings,
            model,
        };
        set_stands(&mut scene, layers, section.as_ref())?;
        statuses::read(&mut scene, layers.of(SITES), purpose)?;
        existing::put_on_sites(&mut scene);
        if scene.has_sites() {
            scene.stands = Stands::at_sites(&scene.sites, &scene.model);
        }
        note_idle_exclusion(&mut scene);
        sense::survey(&mut scene, rasters, layers, radars);
        Ok(scene)
    }
}

/// Gives a study, or one of its requirements, what it is to watch.
fn watch(scene: &mut Scene, mut layers: Layers) -> Result<()> {
    let dropped = layers.of(TARGETS).iter().map(|layer| layer.outside).sum();
    let moored = layers.of(TARGETS).iter().filter_map(|it| tracks::note_moored(&scene.frame, it));
    scene.warnings.extend(moored);
    scene.targets = targets(&scene.frame, layers.take(TARGETS), scene.model.k())?;
    tracks::add_tracks(scene, layers.take(TRACKS))?;
    let gate = Gate::new(scene);
    admit_targets(scene, &gate, dropped)?;
    scene.fairway = fairway(scene, &layers, &gate)?;
    check_costs(scene)
}

/// Centred on the first kind of input there is, so that other targets leave the river as it was.
fn frame_for(model: &Model, layers: &Layers) -> Frame {
    if model.planar {
        return Frame::Planar;
    }
    let kind = layers.first_kind();
    Frame::around(positions(kind).step_by(positions(kind).count() / FRAME_SAMPLE + 1))
}

/// The grid that was asked for, or else that of the inputs.
fn grid_for(
    frame: &Frame,
    label: &Label,
    layers: &Layers,
    warnings: &mut Notes,
) -> Result<Option<MapGrid>> {
    let Some(definition) = &label.grid else {
        let likeliest = [SITES, EXISTING, RIVER].into_iter().flat_map(|option| layers.of(option));
        return Ok(likeliest.chain(layers.each().map(|it| it.1)).find_map(|it| it.grid.clone()));
    };
    if frame.is_planar() {
        return Err(Error::refusal(ReasonKind::Conflict.because(format!(
            "{GRID} cannot go with a planar problem, whose coordinates are used as they are"
        ))));
    }
    let (grid, doubt) =
        read::grid(definition, frame.lower(Point::default())).map_err(Error::setting)?;
    warnings.extend(doubt.map(|doubt| ReasonKind::Doubtful.because(doubt)));
    Ok(Some(grid))
}

fn river_of(
    frame: &Frame,
    model: &Model,
    layers: &Layers,
    warnings: &mut Notes,
) -> Result<Option<River>> {
    let Some(first) = layers.of(RIVER).first() else { return Ok(None) };
    let shapes = layers.shapes(RIVER);
    let river = River::new(frame, &shapes, model.keep_cuts);
    if river.banks.is_empty() {
        let cause = if river.cuts.is_empty() {
            "the river has no bank: its lines have no length, or its polygons no area".to_owned()
        } else {
            format!(
                "every edge of the river looks like a cut across the water; {KEEP_CUTS} makes them banks"
            )
        };
        return Err(Error::input(&first.name, None, cause));
    }
    for (layer, collapsed) in
        layers.of(RIVER).iter().zip(shapes.iter().map(river::collapsed_shapes))
    {
        if collapsed > 0 {
            let text = format!("left out shapes that have no length or no area ({collapsed})");
            warnings.add(ReasonKind::LeftOut, format!("{}: {text}", layer.name));
        }
    }
    Ok(Some(river))
}

fn set_stands(scene: &mut Scene, layers: &Layers, section: Option<&Section>) -> Result<()> {
    let Scene { frame, model, .. } = &*scene;
    let river_banks = scene.river.as_ref().map_or(&[][..], |river| &river.banks);
    let mut sites = match (model.site_spacing, section) {
        (Some(spacing), Some(section)) => section.sites(spacing)?,
        (Some(spacing), None) => sites::spaced(frame, river_banks, spacing)?,
        (None, _) if layers.has(SITES) => sites::given(frame, layers.of(SITES))?,
        (None, _) => {
            let mut lines = section.map_or_else(|| river_banks.to_vec(), Section::banks);
            if let Some(exclusion) = &mut scene.exclusion {
                let allowed = river::outside(&scene.frame, &lines, &exclusion.area);
                exclusion.whole_banks = std::mem::replace(&mut lines, allowed);
            }
            scene.stands = Stands::on_banks(lines, &scene.model);
            return Ok(());
        }
    };
    if let Some(river) = &scene.river {
        if model.inlet_sites {
            spacing::fill_inlets(frame, river, &mut sites);
        }
        sites = spacing::set_back(frame, river, sites, &model.setback)?;
        if let Some((spacing, depth)) = model.site_spacing.zip(model.inland) {
            let more = inland::sites(frame, river, spacing, depth)?;
            if more.is_empty() {
                let text = format!("{INLAND} adds no site; give more, or a closer {SITE_SPACING}");
                scene.warnings.add(ReasonKind::Unused, text);
            }
            sites.extend(more);
        }
    }
    if let Some(exclusion) = &mut scene.exclusion {
        let is_barred =
            |site: &Site| exclusion.area.contains(scene.frame.flatten(site.mast.position));
        (exclusion.sites, sites) = sites.into_iter().partition(is_barred);
    }
    scene.stands = Stands::at_sites(&sites, &scene.model);
    scene.sites = sites;
    if scene.model.types_matter() {
        scene.law = CostLaw::Included;
    }
    Ok(())
}

fn note_idle_exclusion(scene: &mut Scene) {
    let Some(exclusion) = scene.exclusion.as_ref().filter(|_| scene.has_stands()) else { return };
    let length =
        |lines: &[Vec<Point>]| -> f64 { lines.iter().map(|line| river::edges::length(line)).sum() };
    let (stand, is_idle) = match &scene.stands {
        Stands::Sites { .. } => ("site", exclusion.sites.is_empty()),
        Stands::Banks { lines, .. } => {
            ("bank", length(lines) >= length(&exclusion.whole_banks) * (1.0 - 1e-12))
        }
    };
    if is_idle {
        let text = format!(
            "{EXCLUDE} removes nothing: no {stand} lies inside its polygons, and their edges are \
             not inside"
        );
        scene.warnings.add(ReasonKind::Unused, text);
    }
}

fn set_sight(
    scene: &mut Scene,
    layers: &Layers,
    rasters: Vec<Arc<dyn Raster>>,
    radars: &[Radar],
) -> Result<()> {
    if scene.model.banks_block_sight || scene.model.has(LAND_HEIGHT) {
        let default = || Sight::default_allowance(&scene.frame, scene.river.as_ref());
        scene.model.sight_allowance.get_or_insert_with(default);
    }
    // The terrain may take sites away or price their climb, and flat sight take their masts. A
    // requirement changes none of that.
    let masts =
        |scene: &Scene| scene.sites.iter().map(|it| (it.mast.height, it.climb)).collect::<Vec<_>>();
    let before = masts(scene);
    let terrain = heights::terrain(scene, layers, rasters, radars)?;
    if masts(scene) != before {
        scene.stands = Stands::at_sites(&scene.sites, &scene.model);
    }
    let masts: Vec<_> = (0..scene.stands.list().len()).map(|stand| scene.mast_of(stand)).collect();
    let river = scene.river.as_ref().filter(|_| scene.model.banks_block_sight);
    let banks = river.zip(scene.model.sight_allowance);
    let is_blind = |mast: &Mast| mast.is_blind();
    let any_blind =
        masts.iter().chain(scene.existing.iter().map(|radar| &radar.mast)).any(is_blind);
    let is_typed = matches!(scene.law, CostLaw::Included)
        || scene.model.types_matter() && (terrain.is_some() || !scene.existing.is_empty());
    scene.sight = None;
    if any_blind || is_typed || banks.is_some() || !scene.walls.is_empty() || terrain.is_some() {
        let mut sight = Sight::new(&scene.frame, masts, &scene.walls, banks);
        if is_typed {
            sight = sight.detecting(Detection::new(&scene.model));
        }
        scene.sight = Some(match terrain {
            Some(terrain) => sight.over(terrain, scene.stands.list()),
            None => sight,
        });
    }
    Ok(())
}
