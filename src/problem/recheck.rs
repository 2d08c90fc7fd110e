//! Builds the problem against which a saved plan, or anyone's layout, is to be checked.

use std::{
    fs::{self, File},
    io::{self, Read, Write},
    path::Path,
};

use super::{
    Builder, Input, Problem,
    assemble::{Purpose, assemble},
    load::layer_warnings,
    place::cell,
    plausible::check_magnitude,
    sites,
};
use crate::{
    error::{Error, Result},
    plan::{Plan, Radar, file},
    read::{Layer, Role},
};

impl Builder {
    /// Builds the problem together with a plan to [`verify`](Problem::verify) against it.
    ///
    /// A plan file brings its own model, and a setting given here overrides that with a warning.
    /// Any other input is a layout: points with a `range`, which need no river. With `None` the
    /// existing radars are judged alone.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn build_with_plan(mut self, plan: Option<Input>) -> Result<(Problem, Plan)> {
        let path = plan.as_ref().and_then(Input::path).map(Path::to_owned);
        self.inputs.check_standard_input(path.as_deref())?;
        let input_paths = self.inputs.paths().into_iter().chain(path).collect();
        let (mut plan, layout) = match plan {
            Some(input) => self.open(input)?,
            None if self.inputs.existing.is_empty() => {
                return Err(Error::setting("give a plan to check, or radars with --existing"));
            }
            None => (Plan::default(), None),
        };
        let mut problem = assemble(self, Purpose::Verify(&plan))?;
        problem.input_paths = input_paths;
        if plan.model.is_none() {
            (plan.planar, plan.model) = (problem.frame.is_planar(), Some(problem.model.clone()));
        }
        if let Some(layer) = layout {
            let mast = |index| sites::mast(&problem.frame, &layer.points, index);
            plan.masts = (0..plan.radars.len()).map(mast).collect();
            problem.warnings.extend(layer_warnings(&layer));
            problem.inputs.insert(0, super::load::record("layout", &layer));
        }
        Ok((problem, plan))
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
            let plan = file::parse(&name, &bytes)?;
            self.inherit(&plan)?;
            return Ok((plan, None));
        } else if !is_stream {
            return self.layout(input);
        }
        // A stream cannot be read again, so the reader gets a copy.
        let mut copy = tempfile::NamedTempFile::new().map_err(failed)?;
        copy.write_all(&bytes).map_err(failed)?;
        input.source.path = copy.path().to_owned();
        match self.layout(input) {
            Ok((plan, layer)) => Ok((plan, layer.map(|layer| Layer { name, ..layer }))),
            Err(Error::Input { place, cause, .. }) => Err(Error::input(&name, place, cause)),
            Err(error) => Err(error),
        }
    }

    fn layout(&self, input: Input) -> Result<(Plan, Option<Layer>)> {
        let mut model = self.model.clone();
        model.planar |= model.strip.is_some();
        let layer = input.load(Role::Radars, &model)?;
        check_magnitude(&layer)?;
        let points = &layer.points;
        let radar = |(index, id)| {
            Ok(Radar {
                id,
                position: points.coords[index],
                range: sites::range_of(&layer, index)?,
                cost: 0.0,
                site: points.sites.get(index).map(str::to_owned),
                radar_type: points.types.get(index).map(str::to_owned),
                existing: cell(&points.existing, index) == Some(1.0),
                sole_targets: 0,
            })
        };
        let ids = sites::labels(std::slice::from_ref(&layer), "R");
        let radars = ids.into_iter().enumerate().map(radar).collect::<Result<_>>()?;
        Ok((Plan { radars, ..Plan::default() }, Some(layer)))
    }

    /// Takes over a plan's model, and checks that the inputs which it was made with are here.
    fn inherit(&mut self, plan: &Plan) -> Result<()> {
        let Some(mut saved) = plan.model.clone() else { return Ok(()) };
        let had = |role: &str| plan.inputs.iter().any(|input| input.role == role);
        let lacks = |role: &&str| had(role) && !self.inputs.each().any(|(given, _)| given == *role);
        let stands = if had("sites") { "sites" } else { "river" };
        if let Some(role) = [stands, "existing"].into_iter().find(lacks) {
            let cause =
                format!("the plan was made with --{role}, so checking it needs --{role} too");
            return Err(Error::setting(cause));
        }
        for role in ["targets", "cover", "obstacles", "exclude"].into_iter().filter(lacks) {
            self.warnings.push(format!("the plan was made with --{role}, and is checked without"));
        }
        saved.keep_cuts &= !self.inputs.river.is_empty();
        saved.within = saved.within.filter(|_| !self.inputs.targets.is_empty());
        self.inputs.load_cost_curve(&mut self.model)?;
        let changed = self.model.inherit(&saved);
        if !changed.is_empty() {
            let changed = changed.join(", ").replace('_', " ");
            self.warnings
                .push(format!("the options given override the plan's own model in: {changed}"));
        }
        Ok(())
    }
}

fn starts_like_json(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(4096).read_to_end(&mut start));
    read.is_ok() && file::without_mark(&start).trim_ascii_start().starts_with(b"{")
}
