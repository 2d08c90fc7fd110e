//! A problem as it was given, before anything is read.

use std::path::{Path, PathBuf};

use super::{
    input::Input,
    layers::{ByOption, Layers},
};
use crate::{
    error::{Error, Notes, ReasonKind, Result},
    read::{self, Role, Window},
    scene::{InputRecord, Label, cost::CostLaw},
    settings::*,
};

/// What each input is read as. Targets come last, so that a fault in a small file is found
/// before a large one is read.
const ROLES: [(Setting, Role); 8] = [
    (RIVER, Role::River),
    (SITES, Role::Sites),
    (COVER, Role::Cover),
    (OBSTACLES, Role::Obstacles),
    (EXCLUDE, Role::Exclude),
    (EXISTING, Role::Radars),
    (TARGETS, Role::Targets),
    (TRACKS, Role::Tracks),
];

/// A problem's inputs and settings.
#[derive(Clone, Debug, Default)]
pub(crate) struct Description {
    pub inputs: ByOption<Input>,
    /// Those of each of the model's requirements.
    pub own_inputs: Vec<ByOption<Input>>,
    pub model: Model,
    pub cost_function: Option<CostLaw>,
    /// What was read of the catalogue, which is then in the model.
    pub catalogue: Option<InputRecord>,
    pub warnings: Notes,
    pub no_inherit: bool,
    pub link_budget: Option<String>,
    pub label: Label,
}

impl Description {
    /// The files that are to be read.
    pub fn paths(&self) -> Vec<PathBuf> {
        self.each_input().filter_map(|(_, input)| input.path()).map(Path::to_owned).collect()
    }

    /// Those of the top level, and then of each requirement.
    fn each_input(&self) -> impl Iterator<Item = (Setting, &Input)> {
        self.inputs.each().chain(self.own_inputs.iter().flat_map(ByOption::each))
    }

    /// Moves the cost curve, if one was given, into the model.
    pub(super) fn load_cost_curve(&mut self) -> Result<()> {
        let Some(table) = self.inputs.take(COST_CURVE).pop() else { return Ok(()) };
        if table.source.crs.is_some() || table.source.id_column.is_some() {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "a {COST_CURVE} has no CRS and no ids, so {INPUT_CRS} and {ID_COLUMN} cannot follow it"
            ))));
        }
        self.model.cost_curve = Some(match table.path() {
            Some(_) => read::read_cost_curve(&table.source)?,
            None => {
                let planar = Model { planar: true, ..Model::default() };
                table.load(Role::Targets, &planar)?.points.coords
            }
        });
        Ok(())
    }

    /// `study` holds the top level's layers, if these are a requirement's.
    pub(super) fn load_layers(&mut self, study: Option<&Layers>) -> Result<Layers> {
        let mut layers = Layers::default();
        for (setting, role) in ROLES {
            let within = self.model.within.filter(|_| self.model.strip.is_none());
            let within = match role {
                Role::Targets => within,
                Role::Tracks => within.map(|within| within + super::tracks::MARGIN),
                _ => None,
            };
            let known = study.unwrap_or(&layers);
            let home = known.of(if known.has(RIVER) { RIVER } else { SITES });
            let window = within.and_then(|within| Window::around(home, within, self.model.planar));
            for input in self.inputs.take(setting) {
                layers.add(
                    setting,
                    input.load_within(role, &self.model, window.as_ref())?.with_digest(),
                );
            }
        }
        Ok(layers)
    }

    pub(super) fn check_standard_input(&self, also: Option<&Path>) -> Result<()> {
        let paths = self.each_input().filter_map(|(_, input)| input.path()).chain(also);
        if paths.filter(|path| path.as_os_str() == "-").count() > 1 {
            return Err(Error::refusal(
                ReasonKind::Conflict
                    .because("only one input can be -, since standard input can be read only once"),
            ));
        }
        Ok(())
    }
}
