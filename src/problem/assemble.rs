//! Turns a builder's inputs and settings into a problem.

use super::{
    Builder, Model, Problem, Targets,
    load::{Layers, positions},
    sites::{self, NamedSite},
    strip::Stretch,
};
use crate::{
    error::{Error, Result},
    frame::Frame,
    geometry::Point,
    instance::Stands,
    plan::Plan,
    river::{self, Area, River},
    sight::{Mast, Sight},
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

    let frame = frame_for(&model, &layers);
    let plan = if let Purpose::Verify(plan) = purpose { Some(plan) } else { None };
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
    problem.set_sight()?;
    Ok(problem)
}

/// Centred on the first kind of input there is, so that other targets leave the river as it was.
fn frame_for(model: &Model, layers: &Layers) -> Frame {
    if model.planar {
        return Frame::Planar;
    }
    let kinds = [&layers.river, &layers.sites, &layers.cover, &layers.targets];
    let first = kinds.into_iter().find(|kind| !kind.is_empty());
    Frame::around(first.into_iter().flat_map(|kind| positions(kind)))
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
                    lines = river::outside(&self.frame, &lines, area);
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
            sites.push(site.site(&self.model));
            self.site_ids.push(site.id);
            self.site_coords.push(site.coord);
            self.masts.push(site.mast);
            self.site_has_cost.push(site.own_cost.is_some());
        }
        self.stands = Stands::Sites { sites, one_per_site: self.model.one_per_site };
    }

    fn set_sight(&mut self) -> Result<()> {
        let banks = self.river.as_ref().zip(self.model.sight_allowance);
        let is_blind = |mast: &Mast| mast.blind_range > 0.0 || mast.blanked.is_some();
        let existing = self.existing.iter().map(|radar| &radar.mast);
        let any_blind = self.masts.iter().chain(existing).any(is_blind);
        if any_blind || banks.is_some() || !self.obstacles.is_empty() {
            self.sight = Some(Sight::new(&self.frame, self.masts.clone(), &self.obstacles, banks));
        }
        Ok(())
    }
}
