//! Where an input comes from: a file, or memory.

use std::path::{Path, PathBuf};

use super::place::{Place, columns, role_word};
use crate::{
    error::{Error, ReasonKind, Result},
    geometry::{Coord, Polygon, position_fault},
    read::{self, Layer, Reading, Role, Window},
    settings::{
        Comparison, Filter, INPUT_CRS, Model, PLANAR, STRIP, Source, setters, source_settings,
    },
};

/// A file to read, or geometry that is already in memory.
///
/// A path converts into an `Input`, so this type is needed only to say how a file is to be read,
/// or for data in memory. Positions in memory are longitude and latitude on WGS 84, or x and y
/// in a planar problem.
///
/// ```
/// use riparian::{Input, Place};
///
/// let water = Input::file("survey.gpkg").layer("water").filter("name", "Ohio");
/// let ships = Input::points([Place::new([-80.01, 40.44]).id("tug").k(2)]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Input {
    pub(crate) source: Source,
    memory: Option<Memory>,
    /// What errors call an input in memory.
    name: Option<&'static str>,
}

#[derive(Clone, Debug)]
enum Memory {
    Points(Box<read::Points>),
    Lines(Vec<Vec<Coord>>),
    Polygons(Vec<Polygon>),
}

impl Input {
    /// A file in any format that riparian reads. The path `-` is standard input.
    pub fn file(path: impl Into<PathBuf>) -> Self {
        Self::from_source(Source { path: path.into(), ..Source::default() })
    }

    /// Points: bare positions, or [`Place`]s with ids and attributes.
    pub fn points(points: impl IntoIterator<Item = impl Into<Place>>) -> Self {
        Self::holding(Memory::Points(Box::new(columns(points.into_iter().map(Into::into)))))
    }

    /// Lines, each a list of positions.
    pub fn lines(lines: impl IntoIterator<Item = Vec<[f64; 2]>>) -> Self {
        Self::holding(Memory::Lines(lines.into_iter().collect()))
    }

    /// Polygons, each an outer ring and then its holes. Rings need not repeat their first position.
    pub fn polygons(polygons: impl IntoIterator<Item = Vec<Vec<[f64; 2]>>>) -> Self {
        Self::holding(Memory::Polygons(polygons.into_iter().collect()))
    }

    source_settings!(setters[source]);

    /// Picks a table's x and y columns, by name or by number from 1.
    pub fn columns(mut self, x: impl Into<String>, y: impl Into<String>) -> Self {
        self.source.columns = Some([x.into(), y.into()]);
        self
    }

    /// Picks the column that holds an attribute such as `cost`. An empty name says that none does.
    pub fn column(mut self, role: impl Into<String>, name: impl Into<String>) -> Self {
        self.source.column.push((role.into(), name.into()));
        self
    }

    /// Keeps only the features whose attribute has this value, or another given for that attribute.
    pub fn filter(self, attribute: impl Into<String>, value: impl Into<String>) -> Self {
        self.compare(attribute, Comparison::Equal, value)
    }

    /// Keeps only the features whose attribute compares so with a value. Numbers and ISO dates have
    /// an order.
    pub fn compare(
        mut self,
        attribute: impl Into<String>,
        comparison: Comparison,
        value: impl Into<String>,
    ) -> Self {
        let (attribute, value) = (attribute.into(), value.into());
        self.source.filters.push(Filter { attribute, comparison, value });
        self
    }

    /// Names the file's coordinate system, such as `EPSG:28992`, if it states none.
    pub fn crs(mut self, crs: impl Into<String>) -> Self {
        self.source.crs = Some(crs.into());
        self
    }

    pub(crate) fn from_source(source: Source) -> Self {
        Self { source, ..Self::default() }
    }

    fn holding(memory: Memory) -> Self {
        Self { memory: Some(memory), ..Self::default() }
    }

    /// Names points in memory, and each of them, for errors.
    pub(crate) fn named(mut self, name: &'static str, row_word: &'static str) -> Self {
        if let Some(Memory::Points(points)) = &mut self.memory {
            points.row_word = row_word;
        }
        Self { name: Some(name), ..self }
    }

    /// The file's path, unless the input is in memory.
    pub(crate) fn path(&self) -> Option<&Path> {
        self.memory.is_none().then_some(&self.source.path)
    }

    pub(crate) fn has_file_options(&self) -> bool {
        Source::SETTINGS.iter().any(|&setting| self.source.has(setting))
    }

    /// The file, with the model's CRS where it has none of its own.
    pub(crate) fn into_source(self, model: &Model) -> Result<Source> {
        if model.planar && self.source.crs.is_some() {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "{INPUT_CRS} cannot go with {PLANAR} or {STRIP}, which use coordinates as they are"
            ))));
        }
        let crs = self.source.crs.or_else(|| model.crs.clone());
        Ok(Source { crs, skip_invalid: model.skip_invalid, ..self.source })
    }

    /// Reads the input, with the model's CRS where it has none of its own.
    pub(crate) fn load(self, role: Role, model: &Model) -> Result<Layer> {
        self.load_within(role, model, None)
    }

    /// A file's points outside the window may be dropped as it is read.
    pub(super) fn load_within(
        self,
        role: Role,
        model: &Model,
        window: Option<&Window>,
    ) -> Result<Layer> {
        let name =
            self.name.map_or_else(|| format!("the {} in memory", role_word(role)), str::to_owned);
        if self.memory.is_some() && self.has_file_options() {
            let cause = "a layer, columns, a filter, a CRS or an encoding apply only to files";
            return Err(Error::input(&name, None, cause));
        }
        match self.memory {
            Some(_) if role == Role::Tracks => {
                Err(Error::input(&name, None, "points have no times, so tracks must be a file"))
            }
            Some(memory) => memory.into_layer(name, role, model.planar),
            None => {
                let has_own_crs = self.source.crs.is_some();
                let (planar, heights) = (model.planar, model.has_heights());
                let reading = Reading { planar, heights, window, is_own_crs: has_own_crs };
                let mut layer = read::read(&self.into_source(model)?, role, reading)?;
                if has_own_crs && !layer.took_given_crs {
                    layer.warnings.push(
                        ReasonKind::Unused
                            .because(format!("it states its CRS, so {INPUT_CRS} is not used")),
                    );
                }
                Ok(layer)
            }
        }
    }
}

impl<P: AsRef<Path>> From<P> for Input {
    fn from(path: P) -> Self {
        Self::file(path.as_ref())
    }
}

impl Memory {
    /// Makes the same promises as a reader does.
    fn into_layer(self, name: String, role: Role, planar: bool) -> Result<Layer> {
        let crs = if planar { "planar" } else { "WGS 84" }.to_owned();
        let mut layer = Layer { name, crs, ..Layer::default() };
        let wants_points = matches!(role, Role::Targets | Role::Sites | Role::Radars);
        match self {
            Self::Points(points) if wants_points => layer.points = *points,
            Self::Lines(lines) if !wants_points && role != Role::Exclude => layer.lines = lines,
            Self::Polygons(polygons) if !wants_points => layer.polygons = polygons,
            _ => {
                let wanted = match role {
                    _ if wants_points => "points",
                    Role::Exclude => "polygons",
                    _ => "lines or polygons",
                };
                return Err(Error::input(&layer.name, None, format!("expected {wanted}")));
            }
        }
        for ring in layer.polygons.iter_mut().flatten() {
            if ring.first() != ring.last() {
                ring.push(ring[0]);
            }
        }
        check(&layer, role, planar)
            .map_err(|(place, cause)| Error::input(&layer.name, place, cause))?;
        Ok(layer)
    }
}

fn check(
    layer: &Layer,
    role: Role,
    planar: bool,
) -> std::result::Result<(), (Option<String>, String)> {
    let fault =
        |word: &str, index: usize, cause| Err((Some(format!("{word} {}", index + 1)), cause));
    let bad_vertex = |line: &[Coord]| line.iter().find_map(|&at| position_fault(at, planar));
    for (index, &at) in layer.points.coords.iter().enumerate() {
        let attribute = || super::place::attribute_fault(&layer.points, index, role);
        if let Some(cause) = position_fault(at, planar).or_else(attribute) {
            return fault(layer.points.row_word, index, cause);
        }
    }
    for (index, line) in layer.lines.iter().enumerate() {
        let short = (line.len() < 2).then(|| "a line needs two positions".to_owned());
        if let Some(cause) = bad_vertex(line).or(short) {
            return fault("line", index, cause);
        }
    }
    for (index, rings) in layer.polygons.iter().enumerate() {
        let short = rings.is_empty() || rings.iter().any(|ring| ring.len() < 4);
        let short = short.then(|| "a ring needs three positions".to_owned());
        if let Some(cause) = rings.iter().find_map(|ring| bad_vertex(ring)).or(short) {
            return fault("polygon", index, cause);
        }
    }
    if layer.points.coords.is_empty() && layer.lines.is_empty() && layer.polygons.is_empty() {
        return Err((None, "the list is empty".to_owned()));
    }
    Ok(())
}
