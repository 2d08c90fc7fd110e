//! Brings the catalogue into the model, and gives the radars that name a type its figures.

use super::{
    Description,
    layers::{columns_by_role, place_of},
    place::cell,
};
use crate::{
    error::{Error, ReasonKind, Result},
    read::{self, Layer},
    scene::InputRecord,
    settings::{CATALOGUE, COLUMN, Model, RCS, SEPARATION, units::LARGEST_NUMBER},
    text::{count, inert},
};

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
            holds: count(found.types.len(), "radar type"),
            columns: columns_by_role(&found.columns.used),
            ignored: found.columns.ignored,
            ..InputRecord::default()
        });
        self.model.catalogue = found.types;
        Ok(())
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
