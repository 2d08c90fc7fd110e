//! Turns a builder's inputs and settings into a problem.

use super::{
    Builder, Model, Problem, Targets,
    admit::Gate,
    load::{Layers, positions},
    plausible::check_layers,
    sites::{self, NamedSite},
    strip::Stretch,
};
use crate::{
    error::{Error, Result},
    geometry::{Frame, Point},
    plan::Plan,
    read::Layer,
    scene::{
        Stands,
        river::{self, Area, River},
        sight::{Mast, Sight},
    },
    solve::fairway::Fairway,
};

/// What a problem is built for, which decides what it must hold.
#[derive(Clone, Copy)]
pub(crate) enum Purpose<'a> {
    Plan,
    /// To judge this plan, which needs nowhere for radars to stand.
    Verify(&'a Plan),
    /// To answer queries, which bring the targets.
    Activate,
}

pub(crate) fn assemble(builder: Builder, purpose: Purpose) -> Result<Problem> {
    let Builder { mut inputs, mut model, cost_function, mut warnings } = builder;
    let input_paths = inputs.paths();
    inputs.load_cost_curve(&mut model)?;
    model.settle()?;
    inputs.check(&model, purpose)?;
    let law = model.law(cost_function)?;
    let mut layers = inputs.load(&model)?;
    warnings.extend(layers.warnings());
    let plan = if let Purpose::Verify(plan) = purpose { Some(plan) } else { None };
    // A layout is read apart from these, and may be what --crs is for.
    if model.crs.is_some() && plan.is_none() && !layers.each().any(|input| input.1.took_given_crs) {
        warnings.push("every input states its CRS, so --crs is not used".to_owned());
    }

    let frame = frame_for(&model, &layers);
    check_layers(&frame, &layers)?;
    let stretch = model.strip.map(|width| Stretch::new(width, &model, &layers, plan));
    let river = match &stretch {
        Some(stretch) => Some(stretch.river()),
        None => river_of(&frame, &model, &layers)?,
    };
    warnings.extend(river.iter().flat_map(|river| river.warnings.iter().cloned()));
    let k = model.k.unwrap_or(1);
    let mut problem = Problem {
        frame,
        law,
        k,
        stands: banks(&model, Vec::new()),
        site_ids: Vec::new(),
        site_coords: Vec::new(),
        masts: Vec::new(),
        site_has_cost: Vec::new(),
        site_limits: Vec::new(),
        banks_before_exclusion: Vec::new(),
        excluded_sites: Vec::new(),
        strip: model.strip,
        river,
        inputs: layers.records(),
        targets: Targets::new(&frame, std::mem::take(&mut layers.targets), k)?,
        fairway: None,
        sight: None,
        obstacles: std::mem::take(&mut layers.obstacles),
        excluded: (!layers.exclude.is_empty()).then(|| Area::new(&frame, &layers.exclude)),
        existing: sites::existing(&frame, &layers.existing)?,
        warnings,
        input_paths,
        model,
    };
    problem.set_stands(&layers, stretch.as_ref())?;
    problem.note_idle_exclusion();
    problem.set_sight();
    let gate = Gate::new(&problem);
    problem.admit_targets(&gate)?;
    problem.set_fairway(&layers, &gate)?;
    problem.check_costs()?;
    Ok(problem)
}

/// Centred on the first kind of input there is, so that other targets leave the river as it was.
fn frame_for(model: &Model, layers: &Layers) -> Frame {
    if model.planar {
        return Frame::Planar;
    }
    // Any point amid them will do, and ten million would take a while.
    let kind = layers.first_kind();
    Frame::around(positions(kind).step_by(positions(kind).count() / 100_000 + 1))
}

fn river_of(frame: &Frame, model: &Model, layers: &Layers) -> Result<Option<River>> {
    let Some(first) = layers.river.first() else { return Ok(None) };
    let river = River::new(frame, &layers.river, model.keep_cuts);
    if river.banks.is_empty() {
        let cause = if river.cuts.is_empty() {
            "the river has no bank: its lines have no length, or its polygons no area"
        } else {
            "every edge of the river looks like a cut across the water; --keep-cuts makes them banks"
        };
        return Err(Error::input(&first.name, None, cause));
    }
    Ok(Some(river))
}

fn banks(model: &Model, lines: Vec<Vec<Point>>) -> Stands {
    Stands::Banks {
        lines,
        site_cost: model.site_cost.unwrap_or(0.0),
        max_range: model.range_limit(),
    }
}

impl Problem {
    fn set_stands(&mut self, layers: &Layers, stretch: Option<&Stretch>) -> Result<()> {
        let river_banks = self.river.as_ref().map_or(&[][..], |river| &river.banks);
        let sites = match (self.model.site_spacing, stretch) {
            (Some(spacing), Some(stretch)) => stretch.sites(spacing)?,
            (Some(spacing), None) => sites::spaced(&self.frame, river_banks, spacing)?,
            (None, _) if !layers.sites.is_empty() => sites::given(&self.frame, &layers.sites)?,
            (None, _) => {
                let mut lines = stretch.map_or_else(|| river_banks.to_vec(), Stretch::banks);
                if let Some(area) = &self.excluded {
                    let allowed = river::outside(&self.frame, &lines, area);
                    self.banks_before_exclusion = std::mem::replace(&mut lines, allowed);
                }
                self.stands = banks(&self.model, lines);
                return Ok(());
            }
        };
        self.set_sites(sites);
        Ok(())
    }

    fn set_sites(&mut self, named: Vec<NamedSite>) {
        let mut sites = Vec::new();
        for site in named {
            let flat = self.frame.flatten(site.mast.position);
            if self.excluded.as_ref().is_some_and(|area| area.contains(flat)) {
                self.excluded_sites.push(site);
                continue;
            }
            sites.push(site.site(sites.len(), &self.model));
            self.site_ids.push(site.id);
            self.site_coords.push(site.coord);
            self.masts.push(site.mast);
            self.site_has_cost.push(site.own_cost.is_some());
            self.site_limits.push(site.own_limit);
        }
        self.stands = Stands::Sites { stands: sites, one_per_site: self.model.one_per_site };
    }

    fn note_idle_exclusion(&mut self) {
        let length = |lines: &[Vec<Point>]| -> f64 {
            lines.iter().map(|line| river::edges::length(line)).sum()
        };
        let (stand, is_idle) = match &self.stands {
            Stands::Sites { .. } => ("site", self.excluded_sites.is_empty()),
            Stands::Banks { lines, .. } => {
                ("bank", length(lines) >= length(&self.banks_before_exclusion) * (1.0 - 1e-12))
            }
        };
        if is_idle && self.excluded.is_some() && self.has_stands() {
            self.warnings.push(format!(
                "--exclude removes nothing: no {stand} lies inside its polygons, and their edges \
                 are not inside"
            ));
        }
    }

    fn set_sight(&mut self) {
        let river = self.river.as_ref().filter(|_| self.model.banks_block_sight);
        let banks = river.map(|river| {
            let default = || Sight::default_allowance(&self.frame, river);
            (river, *self.model.sight_allowance.get_or_insert_with(default))
        });
        let is_blind = |mast: &Mast| mast.blind_range > 0.0 || mast.blanked.is_some();
        let existing = self.existing.iter().map(|radar| &radar.mast);
        let any_blind = self.masts.iter().chain(existing).any(is_blind);
        if any_blind || banks.is_some() || !self.obstacles.is_empty() {
            self.sight = Some(Sight::new(&self.frame, self.masts.clone(), &self.obstacles, banks));
        }
    }

    fn set_fairway(&mut self, layers: &Layers, gate: &Gate) -> Result<()> {
        if let Some(region) = &gate.region {
            layers.cover.iter().try_for_each(|layer| region.check_layer(layer))?;
        }
        let water = self.river.as_ref().and_then(|river| river.water.as_ref());
        if self.model.cover_water && water.is_none() {
            return Err(Error::setting(
                "--cover-water needs to know the water, and the lines of --river do not enclose it; \
                 give the river as polygons, or the fairway as --cover",
            ));
        }
        if self.model.cover_water || !layers.cover.is_empty() {
            let water = water.filter(|_| self.model.cover_water);
            let mut fairway = Fairway::new(&self.frame, &layers.cover, water);
            fairway.lines.extend(self.outlines_of_no_area(&layers.cover));
            self.fairway = Some(fairway);
        }
        Ok(())
    }

    /// Merging drops a polygon with no area, yet its points are to be watched.
    fn outlines_of_no_area(&self, layers: &[Layer]) -> Vec<Vec<Point>> {
        let polygons = layers.iter().flat_map(|layer| &layer.polygons);
        let flat = polygons.filter(|&rings| Area::merge(&self.frame, [rings]).polygons.is_empty());
        let lines = flat.filter_map(|rings| rings.first().cloned()).collect();
        Fairway::new(&self.frame, &[Layer { lines, ..Layer::default() }], None).lines
    }
}
