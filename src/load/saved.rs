//! Loads the scene against which a saved plan, or anyone's layout, is to be checked.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::Path,
    slice,
};

use super::{
    Description, Input, existing, heights, heritage,
    layers::{layer_warnings, record},
    place::cell,
    plausible::check_magnitude,
};
use crate::{
    error::{Error, ReasonKind, Result},
    geometry::Frame,
    plan::{Plan, Radar, file},
    read::{Layer, Role},
    scene::{ExistingRadar, Heritage, Scene},
    settings::*,
};

impl Description {
    /// The scene, and the plan or layout to be judged on it. With none, the existing radars are.
    pub fn load_with_plan(mut self, plan: Option<Input>) -> Result<(Scene, Plan)> {
        let path = plan.as_ref().and_then(Input::path).map(Path::to_owned);
        self.check_standard_input(path.as_deref())?;
        self.load_catalogue()?;
        let (mut plan, layout) = match plan {
            Some(input) => self.open(input)?,
            None if !self.inputs.has(EXISTING) => {
                return Err(missing(format!("give a plan to check, or radars with {EXISTING}")));
            }
            None => (Plan::default(), None),
        };
        self.load_cost_curve()?;
        let (given, refused) = (self.model.clone(), self.no_inherit);
        if !refused {
            self.inherit(&plan)?;
        }
        // A plan that may bring nothing is held against the sites that planning would choose.
        let has_stands = [RIVER, SITES].iter().any(|&it| self.inputs.has(it)) || given.has(STRIP);
        let has_heights =
            given.has_heights() || given.asks_for_heights() || self.inputs.has(TERRAIN);
        let as_planned = refused
            && plan.model.is_some()
            && has_stands
            && (has_heights || given.types_need_sites());
        let purpose = if as_planned { Purpose::Plan } else { Purpose::Verify };
        let mut scene = self.load(purpose, &plan.radars)?;
        let inherits = plan.model.is_some() && !refused;
        let keys = if inherits { heritage::inherited(&given, &scene) } else { Vec::new() };
        scene.heritage = Heritage { keys, refused };
        if plan.model.is_none() {
            (plan.planar, plan.model) = (scene.frame.is_planar(), Some(scene.model.clone()));
        }
        if let Some(layer) = layout {
            scene.warnings.extend(layer_warnings(&layer));
            scene.grid = scene.grid.take().or(layer.grid.clone());
            heights::note_layout(&mut scene, &layer);
            scene.inputs.insert(0, record("layout", &layer, scene.warnings.spelling));
        }
        Ok((scene, plan))
    }

    fn open(&mut self, mut input: Input) -> Result<(Plan, Option<Layer>)> {
        let Some(path) = input.path().map(Path::to_owned) else { return self.layout(input) };
        let name = path.display().to_string();
        let failed = |error: io::Error| Error::input(&name, None, error.to_string());
        let is_stream =
            name == "-" || fs::metadata(&path).is_ok_and(|file| !file.is_file() && !file.is_dir());
        if !is_stream && !starts_like_json(&path) {
            return self.layout(input);
        }
        let bytes = match name.as_str() {
            "-" => file::read_limited(io::stdin()),
            _ => File::open(&path).and_then(file::read_limited),
        };
        let bytes = bytes.map_err(failed)?;
        if file::is_plan_file(&bytes) {
            if input.has_file_options() {
                return Err(Error::input(
                    &name,
                    None,
                    "a plan file is read whole, with no options for reading",
                ));
            }
            return Ok((file::parse(&name, &bytes)?, None));
        } else if !is_stream {
            return self.layout(input);
        }
        // A stream cannot be read again, so the reader gets a copy.
        let mut copy = tempfile::NamedTempFile::new().map_err(failed)?;
        copy.write_all(&bytes).map_err(failed)?;
        input.source.path = copy.path().to_owned();
        match self.layout(input) {
            Ok((plan, layer)) => Ok((plan, layer.map(|layer| Layer { name, ..layer }))),
            Err(Error::Input { place, cause, reason, .. }) => {
                Err(Error::Input { file: name, place, cause, reason })
            }
            Err(error) => Err(error),
        }
    }

    fn layout(&mut self, input: Input) -> Result<(Plan, Option<Layer>)> {
        let mut model = self.model.clone();
        model.planar |= model.strip.is_some();
        let layer = input.load(Role::Radars, &model)?;
        check_magnitude(&layer)?;
        let first = layer.points.coords.first().copied();
        let frame = if model.planar { Frame::Planar } else { Frame::around(first) };
        let (listed, repeats) =
            existing::listed(&frame, &model, slice::from_ref(&layer), "R", false)?;
        let radar = |(index, radar): (usize, ExistingRadar)| Radar {
            radar_type: layer.points.types.get(index).map(str::to_owned),
            existing: cell(&layer.points.existing, index) == Some(1.0),
            ..Radar::standing(&radar)
        };
        let radars = listed.into_iter().map(radar).collect();
        self.warnings.extend(repeats);
        Ok((Plan { radars, ..Plan::default() }, Some(layer)))
    }

    /// Takes over a plan's model, and checks that the inputs which it was made with are here.
    fn inherit(&mut self, plan: &Plan) -> Result<()> {
        let Some(mut saved) = plan.model.clone() else { return Ok(()) };
        let had = |option: Setting| {
            plan.inputs.iter().any(|input| input.role == option.key && input.requirement.is_none())
        };
        let lacks = |&option: &Setting| had(option) && !self.inputs.has(option);
        let stands = if had(SITES) { SITES } else { RIVER };
        // Heights take the water from the river.
        let water = saved.has_heights().then_some(RIVER);
        if let Some(option) = [stands, EXISTING, TERRAIN].into_iter().chain(water).find(lacks) {
            let cause =
                format!("the plan was made with {option}, so checking it needs {option} too");
            return Err(missing(cause));
        }
        for option in [TARGETS, TRACKS, COVER, OBSTACLES, EXCLUDE].into_iter().filter(lacks) {
            let text = format!("the plan was made with {option}, and is checked without");
            self.warnings.add(ReasonKind::Missing, text);
        }
        // A column that had no say in the plan has none in its check.
        let mut sites = plan.inputs.iter().filter(|input| input.role == SITES.key);
        if sites.any(|it| it.ignored.iter().any(|name| name.eq_ignore_ascii_case("status"))) {
            for mut input in self.inputs.take(SITES) {
                let is_named = input.source.column.iter().any(|(role, _)| role == "status");
                let is_ignored = !is_named && input.path().is_some();
                input.source.column.extend(is_ignored.then(|| ("status".into(), String::new())));
                self.inputs.add(SITES, input);
            }
        }
        saved.keep_cuts &= self.inputs.has(RIVER);
        self.inherit_requirements(&saved);
        let has = |option| self.own_inputs.iter().chain([&self.inputs]).any(|it| it.has(option));
        saved.within = saved.within.filter(|_| has(TARGETS) || has(TRACKS));
        saved.assign_from(&Model::default(), |it| OF_TRACKS.contains(&it) && !has(TRACKS));
        let changed = self.model.inherit(&saved);
        if !changed.is_empty() {
            let changed = changed.join(", ").replace('_', " ");
            self.warnings.add(
                ReasonKind::Conflict,
                format!("the options given override the plan's own model in: {changed}"),
            );
        }
        Ok(())
    }
}

fn missing(cause: String) -> Error {
    Error::refusal(ReasonKind::Missing.because(cause))
}

fn starts_like_json(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start));
    read.is_ok() && file::without_mark(&start).trim_ascii_start().starts_with(b"{")
}
