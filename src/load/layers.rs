//! The inputs of a problem, by the option that names each.

use std::collections::BTreeMap;

use crate::{
    error::{Reason, ReasonKind, Spelling},
    geometry::{Coord, Shapes},
    read::Layer,
    scene::InputRecord,
    settings::{COVER, Form, INPUTS, RIVER, SITES, Setting, TARGETS, TRACKS},
    text::count,
};

/// A list for each of [`INPUTS`].
#[derive(Clone, Debug)]
pub(crate) struct ByOption<T>([Vec<T>; INPUTS.len()]);

pub(super) type Layers = ByOption<Layer>;

impl<T> Default for ByOption<T> {
    fn default() -> Self {
        Self(std::array::from_fn(|_| Vec::new()))
    }
}

impl<T> ByOption<T> {
    /// Replaces the earlier one if the option takes only one.
    pub fn add(&mut self, option: Setting, item: T) {
        if let Some(index) = index_of(option) {
            self.0[index].retain(|_| option.form == Form::Many);
            self.0[index].push(item);
        }
    }

    pub fn of(&self, option: Setting) -> &[T] {
        index_of(option).map_or(&[], |index| &self.0[index])
    }

    pub fn has(&self, option: Setting) -> bool {
        !self.of(option).is_empty()
    }

    pub fn take(&mut self, option: Setting) -> Vec<T> {
        index_of(option).map(|index| std::mem::take(&mut self.0[index])).unwrap_or_default()
    }

    /// What `work` makes of these items, each list followed by those of the `others`.
    pub fn joined<R>(&mut self, others: &mut [&mut Self], work: impl FnOnce(&Self) -> R) -> R {
        let mut ends = Vec::new();
        for other in others.iter_mut() {
            ends.push(self.0.each_ref().map(Vec::len));
            self.0.iter_mut().zip(&mut other.0).for_each(|(list, more)| list.append(more));
        }
        let made = work(self);
        for (other, ends) in others.iter_mut().zip(ends).rev() {
            other.0 = std::array::from_fn(|index| self.0[index].split_off(ends[index]));
        }
        made
    }

    pub fn each(&self) -> impl Iterator<Item = (Setting, &T)> {
        let lists = INPUTS.iter().zip(&self.0);
        lists.flat_map(|(&option, list)| list.iter().map(move |item| (option, item)))
    }
}

fn index_of(option: Setting) -> Option<usize> {
    INPUTS.iter().position(|&known| known == option)
}

impl Layers {
    /// The layers of the first kind that has any. The others should lie near them.
    pub fn first_kind(&self) -> &[Layer] {
        let kinds = [RIVER, SITES, COVER, TARGETS, TRACKS].map(|option| self.of(option));
        kinds.into_iter().find(|kind| !kind.is_empty()).unwrap_or_default()
    }

    pub fn shapes(&self, option: Setting) -> Vec<Shapes> {
        let shapes =
            |layer: &Layer| Shapes { lines: layer.lines.clone(), polygons: layer.polygons.clone() };
        self.of(option).iter().map(shapes).collect()
    }
}

pub(super) fn record(role: &str, layer: &Layer, spelling: Spelling) -> InputRecord {
    let kinds = [
        (layer.points.coords.len(), "point"),
        (layer.lines.len(), "line"),
        (layer.polygons.len(), "polygon"),
    ];
    let holds: Vec<_> =
        kinds.iter().filter(|kind| kind.0 > 0).map(|kind| count(kind.0, kind.1)).collect();
    let (file, crs) = (layer.name.clone(), spelling.apply(&layer.crs));
    let mut holds = holds.join(", ");
    if !layer.files.is_empty() {
        holds += &format!(" in {}", count(layer.files.len(), "file"));
    }
    let columns = columns_by_role(&layer.columns.used);
    let ignored = layer.columns.ignored.clone();
    InputRecord {
        role: role.to_owned(),
        requirement: None,
        file,
        crs,
        holds,
        digest: Some(layer.digest.clone()),
        columns,
        ignored,
        findings: Vec::new(),
    }
}

pub(super) fn columns_by_role(used: &[(&str, String)]) -> BTreeMap<String, String> {
    let mut columns = BTreeMap::new();
    for (role, name) in used {
        let more = |names: &mut String| *names += &format!(", {name}");
        columns.entry((*role).to_owned()).and_modify(more).or_insert_with(|| name.clone());
    }
    columns
}

pub(crate) fn layer_warnings(layer: &Layer) -> Vec<Reason> {
    let skipped = (layer.skipped > 0).then(|| {
        let rows = count(layer.skipped, "row");
        ReasonKind::LeftOut.because(format!("skipped {rows} with no valid position"))
    });
    layer.warnings.iter().chain(&skipped).map(|warning| warning.about(&layer.name)).collect()
}

/// Every position in some layers.
pub(crate) fn positions(layers: &[Layer]) -> impl Iterator<Item = Coord> + '_ {
    layers.iter().flat_map(Layer::positions)
}

/// Where a point is in its file: `row 12`.
pub(crate) fn place_of(layer: &Layer, index: usize) -> Option<String> {
    let file = layer.files.iter().rfind(|(_, first)| *first <= index);
    let file = file.map(|(name, _)| format!("{name}, ")).unwrap_or_default();
    layer.points.rows.get(index).map(|row| format!("{file}{} {row}", layer.points.row_word))
}
