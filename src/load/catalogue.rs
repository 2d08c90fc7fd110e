//! Brings the catalogue into the model, and gives the radars that name a type its figures.

use super::{
    Description,
    layers::{columns_by_role, place_of},
    place::cell,
};
use crate::{
    error::{Error, Notes, ReasonKind, Result},
    read::{self, Layer},
    scene::InputRecord,
    settings::{units::LARGEST_NUMBER, *},
    text::{count, inert},
};

/// The model of a requirement, or of a study that lists none.
type NamedModel = (Option<String>, Model);

impl Description {
    /// Moves the catalogue, if one was given, into the model.
    pub(crate) fn load_catalogue(&mut self) -> Result<()> {
        let Some(table) = self.inputs.take(CATALOGUE).pop() else { return Ok(()) };
        if table.path().is_none() {
            let cause = format!("{CATALOGUE} must be a table, not geometry");
            return Err(Error::refusal(ReasonKind::Conflict.because(cause)));
        }
        let (found, file) = (read::read_catalogue(&table.source)?, table.source.name());
        self.warnings.extend(found.warnings.iter().map(|warning| warning.about(&file)));
        self.catalogue = Some(InputRecord {
            role: CATALOGUE.key.to_owned(),
            file,
            crs: "no positions".to_owned(),
            holds: count(found.types.len(), "radar type"),
            columns: columns_by_role(&found.columns.used),
            ignored: found.columns.ignored,
            ..InputRecord::default()
        });
        self.model.catalogue = found.types;
        Ok(())
    }

    /// The model of each requirement, with its name, and the warnings. Only the catalogue is read.
    pub(crate) fn conditions(mut self) -> Result<(Vec<NamedModel>, Notes)> {
        let missing = |cause| Err(Error::refusal(ReasonKind::Missing.because(cause)));
        self.load_catalogue()?;
        let (parts, model) = (self.model.parts(), &mut self.model);
        let is_given = |setting| parts.iter().any(|part| part.has(setting));
        if model.catalogue.is_empty() {
            return missing(
                "no catalogue is given: name its file, or a project that has one".into(),
            );
        } else if let Some(idle) = OF_ECHO.into_iter().find(|&it| is_given(it) && !is_given(RCS)) {
            return missing(format!("{idle} needs a target to detect: give {RCS}"));
        }
        let of_heights = [TARGET_HEIGHT, REFRACTION, LOOK_DOWN].into_iter().any(is_given);
        if of_heights || self.inputs.has(TERRAIN) || model.asks_for_heights() {
            model.use_heights();
        }
        model.settle()?;
        let mut parts = Vec::new();
        for (index, mut part) in model.parts().into_iter().enumerate() {
            let name = model.requirements.get(index).map(|clause| clause.name.clone());
            part.settle()
                .map_err(|error| name.iter().fold(error, |it, name| it.in_requirement(name)))?;
            parts.push((name, part));
        }
        Ok((parts, self.warnings))
    }
}

/// A radar's type in the catalogue, and its range: its own, if that is shorter than its type's.
pub(super) fn type_and_range(
    model: &Model,
    layer: &Layer,
    index: usize,
) -> Result<(Option<usize>, f64)> {
    let fault = |cause: String| Error::input(&layer.name, place_of(layer, index), cause);
    let (name, own) = (layer.points.types.get(index), cell(&layer.points.range, index));
    let radar_type = name.and_then(|name| model.type_named(name));
    let types = model.types();
    let listed = types.iter().find(|kind| Some(&*kind.name) == name).map(|kind| kind.range);
    let needs_type = !model.catalogue.is_empty() && model.asks_detection();
    let names =
        || types.iter().take(20).map(|kind| inert(&kind.name)).collect::<Vec<_>>().join(", ");
    match (name, own.or(listed)) {
        (Some(name), range)
            if listed.is_none() && !types.is_empty() && (needs_type || range.is_none()) =>
        {
            Err(fault(format!(
                "no radar type is named \"{}\"; there are: {}",
                inert(name),
                names()
            )))
        }
        (None, _) if needs_type => Err(fault(format!(
            "the radar has no type, and {RCS} and {SEPARATION} need its figures; give it one of \
             the {CATALOGUE} in a column named type: {}",
            names()
        ))),
        (_, Some(range @ ..=LARGEST_NUMBER)) => Ok((
            radar_type,
            listed.filter(|_| radar_type.is_some()).map_or(range, |it| it.min(range)),
        )),
        (_, Some(_)) => Err(fault(format!("a radar needs a range, of at most {LARGEST_NUMBER:e}"))),
        (_, None) => Err(fault(format!(
            "the radar has no range; each needs one, in a column named range or in the one that \
             {COLUMN} range=NAME names, unless its type is in a {CATALOGUE}"
        ))),
    }
}
