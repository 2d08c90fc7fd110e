//! Gathers what the readers find, and keeps what the role and the options ask for.

use std::borrow::Cow;

use super::attributes::{self, Schema};
use super::fault::{Fault, Outcome, counted, listed, printable, quoted};
use super::layer::Layer;
use super::locate::Stated;
use super::shapes::{self, Shapes};
use super::{Request, Role, limits};
use crate::geometry::Coord;

/// An attribute's name and its value as text.
pub(super) type Attribute<'a> = (Cow<'a, str>, Cow<'a, str>);

pub(super) const SKIP_HINT: &str = "--skip-invalid drops such rows";

/// What was passed over.
#[derive(Default)]
struct Ignored {
    /// Points, lines and polygons that do not suit the role.
    kinds: [usize; 3],
    empty: usize,
    degenerate: usize,
    filtered: usize,
    /// A few of the values that failed `--where`.
    values: Vec<String>,
}

pub(super) struct Collector<'a> {
    pub request: Request<'a>,
    /// Coordinates are as written until they have been located.
    pub layer: Layer,
    pub stated: Stated,
    /// The feature or row that each line came from.
    pub line_rows: Vec<u32>,
    pub polygon_rows: Vec<u32>,
    /// Whether the points are rows of a table, to be joined into lines.
    pub joins_rows: bool,
    /// For the attribute names of the last feature, which the next one mostly shares.
    schema: Option<Schema>,
    attribute_names: Vec<String>,
    has_id: bool,
    vertices: usize,
    ignored: Ignored,
}

impl<'a> Collector<'a> {
    pub fn new(request: Request<'a>) -> Self {
        let mut layer = Layer::default();
        layer.points.row_word = "feature";
        Self {
            request,
            layer,
            stated: Stated::Degrees,
            line_rows: Vec::new(),
            polygon_rows: Vec::new(),
            joins_rows: false,
            schema: None,
            attribute_names: Vec::new(),
            has_id: false,
            vertices: 0,
            ignored: Ignored::default(),
        }
    }

    pub fn warn(&mut self, warning: impl AsRef<str>) {
        self.layer.warnings.push(printable(warning.as_ref()));
    }

    pub fn fault_at(&self, row: u32, cause: impl Into<String>) -> Fault {
        Fault::at(self.layer.points.row_word, row, cause)
    }

    /// Records the CRS that the file names.
    pub fn state_crs(&mut self, definition: &str, origin: &'static str) -> Result<(), String> {
        if let Stated::Crs { definition: known, .. } = &self.stated
            && known != definition
        {
            return Err(format!("it mixes two CRSs, {} and {}", quoted(known), quoted(definition)));
        }
        self.stated = Stated::Crs { definition: definition.to_owned(), origin };
        Ok(())
    }

    /// Finds the wanted attributes among some columns, and remembers what was on offer.
    pub fn schema_for(&mut self, names: Vec<String>) -> Result<Schema, String> {
        let filters = &self.request.source.filters;
        for name in &names {
            let asked =
                || filters.iter().any(|(asked, _)| attributes::find(&[name], asked).is_some());
            if (self.attribute_names.len() < 100 || asked()) && !self.attribute_names.contains(name)
            {
                self.attribute_names.push(name.clone());
            }
        }
        let schema = Schema::new(names, self.request)?;
        self.has_id |= schema.has_id();
        Ok(schema)
    }

    /// Takes a feature that brings its own attribute names.
    pub fn feature(&mut self, row: u32, shapes: Shapes, attributes: &[Attribute]) -> Outcome<()> {
        let names = attributes.iter().map(|(name, _)| name.as_ref());
        let schema = match self.schema.take() {
            Some(schema) if schema.names.iter().eq(names.clone()) => Ok(schema),
            _ => self.schema_for(names.map(str::to_owned).collect()),
        };
        let schema = schema.map_err(|cause| self.fault_at(row, cause))?;
        let cell = |index: usize| attributes[index].1.trim();
        if self.admits(&schema, &cell) {
            self.shapes(row, shapes, &schema, &cell).map_err(|cause| self.fault_at(row, cause))?;
        }
        self.schema = Some(schema);
        Ok(())
    }

    /// Whether a feature passes `--where`.
    #[inline]
    pub fn admits<'c>(&mut self, schema: &Schema, cell: &impl Fn(usize) -> &'c str) -> bool {
        let Some(value) = schema.rejected(cell) else { return true };
        self.ignored.filtered += 1;
        self.note_rejected(value);
        false
    }

    fn note_rejected(&mut self, value: &str) {
        let values = &mut self.ignored.values;
        if values.len() <= 20 && !value.is_empty() && !values.iter().any(|known| known == value) {
            values.push(value.to_owned());
        }
    }

    #[inline]
    pub fn point<'c>(
        &mut self,
        row: u32,
        coord: Coord,
        schema: &Schema,
        cell: &impl Fn(usize) -> &'c str,
    ) -> Result<(), String> {
        self.layer.points.coords.push(coord);
        self.layer.points.rows.push(row);
        schema.fill(&mut self.layer.points, cell)
    }

    pub fn shapes<'c>(
        &mut self,
        row: u32,
        mut shapes: Shapes,
        schema: &Schema,
        cell: &impl Fn(usize) -> &'c str,
    ) -> Result<(), String> {
        let (role, vertices) = (self.request.role, shapes.vertex_count());
        self.vertices += vertices;
        limits::check_positions(self.vertices)?;
        if vertices == 0 {
            self.ignored.empty += 1;
            return Ok(());
        }
        if !role.takes_points() {
            self.ignored.kinds[0] += std::mem::take(&mut shapes.points).len();
        }
        for coord in shapes.points {
            self.point(row, coord, schema, cell)?;
        }
        for line in shapes.lines {
            match (role.takes_lines(), line.len()) {
                (false, _) => self.ignored.kinds[1] += 1,
                (true, 0 | 1) => self.ignored.degenerate += 1,
                (true, _) => self.layer.lines.push(line),
            }
        }
        for polygon in shapes.polygons {
            match (role.takes_polygons(), shapes::closed(polygon)) {
                (false, _) => self.ignored.kinds[2] += 1,
                (true, None) => self.ignored.degenerate += 1,
                (true, Some(polygon)) => self.layer.polygons.push(polygon),
            }
        }
        self.line_rows.resize(self.layer.lines.len(), row);
        self.polygon_rows.resize(self.layer.polygons.len(), row);
        Ok(())
    }

    /// Counts a row that has no valid position, or refuses it.
    pub fn invalid(&mut self, cause: &str) -> Result<(), String> {
        if !self.request.source.skip_invalid {
            return Err(format!("{cause}; {SKIP_HINT}"));
        }
        self.layer.skipped += 1;
        Ok(())
    }

    /// Adds what was gathered from a later part of the same table.
    pub fn append(&mut self, mut other: Self, rows_before: u32) -> Result<(), String> {
        if let Stated::Crs { definition, origin } = &other.stated {
            self.state_crs(definition, origin)?;
        }
        self.vertices += other.vertices;
        limits::check_positions(self.vertices)?;
        self.layer.points.append(other.layer.points, rows_before);
        self.layer.lines.append(&mut other.layer.lines);
        self.layer.polygons.append(&mut other.layer.polygons);
        self.layer.skipped += other.layer.skipped;
        self.line_rows.extend(other.line_rows.iter().map(|row| row + rows_before));
        self.polygon_rows.extend(other.polygon_rows.iter().map(|row| row + rows_before));
        self.ignored.kinds =
            [0, 1, 2].map(|kind| self.ignored.kinds[kind] + other.ignored.kinds[kind]);
        self.ignored.empty += other.ignored.empty;
        self.ignored.degenerate += other.ignored.degenerate;
        self.ignored.filtered += other.ignored.filtered;
        other.ignored.values.iter().for_each(|value| self.note_rejected(value));
        Ok(())
    }

    /// The geometries that do not suit the role, in words.
    fn unsuited(&self) -> Option<String> {
        let kinds = self.ignored.kinds.into_iter().zip(["point", "line", "polygon"]);
        let present =
            kinds.filter(|&(count, _)| count > 0).map(|(count, kind)| counted(count, kind));
        present.reduce(|all, next| format!("{all} and {next}"))
    }

    /// Fails, with the reason, if nothing was kept or an option named what is not there.
    pub fn check_found(&self) -> Outcome<()> {
        let Request { source, role, .. } = self.request;
        let Layer { points, lines, polygons, skipped, .. } = &self.layer;
        let absent = |option: &str, name: &str| {
            let present = listed(&self.attribute_names);
            format!("it has no attribute {} for {option}; it has: {present}", quoted(name))
        };
        let mut filtered = source.filters.iter().map(|(name, _)| name);
        let unknown = filtered.find(|name| attributes::find(&self.attribute_names, name).is_none());
        let cause = if let Some(name) = unknown {
            absent("--where", name)
        } else if let Some(name) = source.id_column.as_ref().filter(|_| !self.has_id) {
            absent("--id-column", name)
        } else if !(points.coords.is_empty() && lines.is_empty() && polygons.is_empty()) {
            return Ok(());
        } else if let Some(unsuited) = self.unsuited() {
            format!("it holds {unsuited}, but {}", role.needs())
        } else if *skipped > 0 {
            format!(
                "nothing is left after --skip-invalid dropped {}",
                counted(*skipped, points.row_word)
            )
        } else if self.ignored.degenerate > 0 {
            "its lines and polygons have too few vertices".to_owned()
        } else if self.ignored.filtered > 0 {
            format!("nothing matches --where; its values are: {}", listed(&self.ignored.values))
        } else {
            "it holds no positions".to_owned()
        };
        Err(cause.into())
    }

    pub fn finish(mut self) -> Outcome<Layer> {
        let (role, word) = (self.request.role, self.layer.points.row_word);
        // A plan holds its coverage polygons beside its radars.
        if let Some(unsuited) = self.unsuited().filter(|_| role != Role::Radars) {
            self.warn(format!("left out {unsuited}, since {}", role.needs()));
        }
        if self.ignored.empty > 0 {
            self.warn(format!("left out {} with no geometry", counted(self.ignored.empty, word)));
        }
        if self.ignored.degenerate > 0 {
            self.warn(format!(
                "left out {} with too few vertices",
                counted(self.ignored.degenerate, "shape")
            ));
        }
        if self.joins_rows {
            self.join_rows()?;
        }
        self.layer.points.pad();
        Ok(self.layer)
    }

    fn join_rows(&mut self) -> Result<(), String> {
        let lines = shapes::join_rows(std::mem::take(&mut self.layer.points))?;
        let role = self.request.role;
        // Banks often come as rows of vertices. For other roles the rows may be meant as points.
        if role != Role::River {
            let noun = if role.takes_lines() { "line" } else { "polygon" };
            self.warn(format!(
                "its rows were joined, in order, into {}",
                counted(lines.len(), noun)
            ));
        }
        if role.takes_lines() {
            self.layer.lines = lines;
        } else {
            let polygons: Option<_> =
                lines.into_iter().map(|ring| shapes::closed(vec![ring])).collect();
            self.layer.polygons = polygons.ok_or("a polygon needs at least three rows")?;
        }
        Ok(())
    }
}
