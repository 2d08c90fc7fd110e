//! Gathers what the readers find, and keeps what the role and the options ask for.

use std::borrow::Cow;

use super::attributes::{Schema, Seen};
use super::fault::{Fault, Outcome, listed, quoted};
use super::layer::{Layer, Points};
use super::request::Request;
use super::role::Role;
use super::shapes::{self, Shapes};
use super::stated::Stated;
use super::window::Window;
use super::{banks, limits, names, stated};
use crate::error::ReasonKind::{self, LeftOut};
use crate::geometry::Coord;
use crate::settings::{COLUMN, ID_COLUMN, RIVER, SKIP_INVALID, WEIGHT_COLUMN, WHERE};
use crate::text::{count, inert};

/// An attribute's name and its value as text.
pub(super) type Attribute<'a> = (Cow<'a, str>, Cow<'a, str>);

/// Bounds the names kept for messages, since a map may have thousands of tags.
const NAMES_KEPT: usize = 200;

/// What was passed over.
#[derive(Default)]
struct Ignored {
    /// Points, lines and polygons that do not suit the role.
    kinds: [usize; 3],
    empty: usize,
    degenerate: usize,
    filtered: usize,
    /// A few of the values that failed a filter.
    values: Vec<String>,
    /// An attribute and a value of it that could not be compared.
    unordered: Option<String>,
}

pub(super) struct Collector<'a> {
    pub request: Request<'a>,
    /// Coordinates are as written until they have been located.
    pub layer: Layer,
    pub stated: Stated,
    /// Whether the points are rows of a table, to be joined into lines.
    pub joins_rows: bool,
    /// For the attribute names of the last feature, which the next one mostly shares.
    schema: Option<Schema>,
    attribute_names: Vec<String>,
    seen: Seen,
    vertices: usize,
    /// In the numbers of the file.
    pub window: Option<Window>,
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
            joins_rows: false,
            schema: None,
            attribute_names: Vec::new(),
            seen: Seen::default(),
            vertices: 0,
            window: None,
            ignored: Ignored::default(),
        }
    }

    /// An empty one for a later part of the same table.
    pub fn fork(&self) -> Self {
        Self { window: self.window.clone(), ..Self::new(self.request) }
    }

    /// Starts to drop the points that are too far, once the file has said all about its CRS.
    pub fn aim_window(&mut self) {
        self.window = stated::window(&self.stated, self.request);
    }

    /// Drops the far points that are left, so that every format of the same rows gives the same
    /// layer. If all are far, one stays.
    pub fn close_window(&mut self) {
        let (Some(window), points) = (self.request.reading.window, &mut self.layer.points) else {
            return;
        };
        let mut kept: Vec<_> = points.coords.iter().map(|&at| !window.excludes(at)).collect();
        if !kept.contains(&true) {
            kept.iter_mut().take(1).for_each(|first| *first = true);
        }
        points.pad();
        points.retain(&kept);
        self.layer.outside += kept.len() - points.coords.len();
    }

    /// Whether a point is too far, and has been counted. The first is kept, to judge the file by.
    #[inline]
    pub fn drops(&mut self, coord: Coord) -> bool {
        let is_far = self.window.as_ref().is_some_and(|window| window.excludes(coord))
            && !self.layer.points.coords.is_empty();
        self.layer.outside += usize::from(is_far);
        is_far
    }

    pub fn warn(&mut self, warning: impl AsRef<str>) {
        self.warn_as(ReasonKind::Assumed, warning);
    }

    pub fn warn_as(&mut self, kind: ReasonKind, warning: impl AsRef<str>) {
        let reason = kind.because(inert(warning.as_ref()));
        if !self.layer.warnings.contains(&reason) {
            self.layer.warnings.push(reason);
        }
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
        self.window = None;
        self.stated = Stated::Crs { definition: definition.to_owned(), origin };
        Ok(())
    }

    /// Finds the wanted attributes among some columns, and remembers what was on offer.
    pub fn schema_for(&mut self, names: Vec<String>) -> Result<Schema, String> {
        let filters = &self.request.source.filters;
        let schema = Schema::new(names, self.request)?;
        for name in &schema.names {
            let asked = || filters.iter().any(|it| names::find(&[name], &it.attribute).is_some());
            if (self.attribute_names.len() < NAMES_KEPT || asked())
                && !self.attribute_names.contains(name)
            {
                self.attribute_names.push(name.clone());
            }
        }
        schema
            .used_with_keys()
            .for_each(|(role, index)| self.note_used(role, &schema.names[index]));
        Ok(schema)
    }

    pub fn note_used(&mut self, role: &'static str, column: &str) {
        let used = &mut self.layer.columns.used;
        if used.len() < NAMES_KEPT && !used.iter().any(|it| it.0 == role && it.1 == column) {
            used.push((role, column.to_owned()));
        }
    }

    /// Takes a feature that brings its own attribute names.
    pub fn feature(&mut self, row: u32, shapes: Shapes, attributes: &[Attribute]) -> Outcome<()> {
        let names = attributes.iter().map(|(name, _)| name.as_ref());
        let schema = match self.schema.take() {
            Some(schema) if schema.own_names().iter().eq(names.clone()) => Ok(schema),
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

    /// Whether a feature passes the filters.
    #[inline]
    pub fn admits<'c>(&mut self, schema: &Schema, cell: &impl Fn(usize) -> &'c str) -> bool {
        let Some((value, unordered)) = schema.rejected(cell) else { return true };
        if let Some(attribute) = unordered.filter(|_| self.ignored.unordered.is_none()) {
            self.ignored.unordered = Some(format!("{attribute} {}", quoted(value)));
        }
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
        if self.drops(coord) {
            return Ok(());
        }
        self.layer.points.coords.push(coord);
        self.layer.points.rows.push(row);
        schema.fill(&mut self.layer.points, cell, &mut self.seen)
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
        // Each site needs an id of its own.
        let is_shared = shapes.points.len() > 1 && !role.repeats_ids();
        for (coord, number) in shapes.points.into_iter().zip(1..) {
            if !is_shared {
                self.point(row, coord, schema, cell)?;
                continue;
            }
            let id_column = schema.used().find(|it| it.0 == "id").map(|it| it.1);
            let id = id_column.map(cell).filter(|id| !id.is_empty());
            let without_id = |column| if Some(column) == id_column { "" } else { cell(column) };
            self.point(row, coord, schema, &without_id)?;
            let Points { ids, coords, .. } = &mut self.layer.points;
            ids.pad(coords.len() - 1);
            ids.push(&format!("{}/{number}", id.unwrap_or(&row.to_string())));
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
        let Layer { lines, polygons, of_lines, of_polygons, .. } = &mut self.layer;
        let mut describe = |described: &mut Points, first: Coord| {
            described.coords.push(first);
            described.rows.push(row);
            schema.fill(described, cell, &mut self.seen)
        };
        lines[of_lines.rows.len()..].iter().try_for_each(|line| describe(of_lines, line[0]))?;
        for rings in &polygons[of_polygons.rows.len()..] {
            describe(of_polygons, rings[0][0])?;
        }
        Ok(())
    }

    /// Counts a row that has no valid position, or refuses it.
    pub fn invalid(&mut self, cause: &str) -> Result<(), String> {
        if !self.request.source.skip_invalid {
            return Err(format!("{cause}; {SKIP_INVALID} drops such rows"));
        }
        self.layer.skipped += 1;
        Ok(())
    }

    /// The same for a row that says that it has no position, as AIS reports often do.
    pub fn unfixed(&mut self, cause: &str) -> Result<(), String> {
        if self.request.role != Role::Tracks {
            return self.invalid(cause);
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
        self.layer.points.append(other.layer.points, rows_before);
        limits::check_positions(self.vertices.max(self.layer.points.coords.len()))?;
        other.layer.warnings.retain(|warning| !self.layer.warnings.contains(warning));
        self.layer.warnings.append(&mut other.layer.warnings);
        self.layer.outside += other.layer.outside;
        self.layer.lines.append(&mut other.layer.lines);
        self.layer.polygons.append(&mut other.layer.polygons);
        self.layer.skipped += other.layer.skipped;
        self.layer.of_lines.append(other.layer.of_lines, rows_before);
        self.layer.of_polygons.append(other.layer.of_polygons, rows_before);
        self.seen.append(other.seen)?;
        self.ignored.kinds =
            [0, 1, 2].map(|kind| self.ignored.kinds[kind] + other.ignored.kinds[kind]);
        self.ignored.empty += other.ignored.empty;
        self.ignored.degenerate += other.ignored.degenerate;
        self.ignored.filtered += other.ignored.filtered;
        self.ignored.unordered = self.ignored.unordered.take().or(other.ignored.unordered);
        other.ignored.values.iter().for_each(|value| self.note_rejected(value));
        Ok(())
    }

    /// The geometries that do not suit the role, in words.
    fn unsuited(&self) -> Option<String> {
        let kinds = self.ignored.kinds.into_iter().zip(["point", "line", "polygon"]);
        let present =
            kinds.filter(|&(number, _)| number > 0).map(|(number, kind)| count(number, kind));
        present.reduce(|all, next| format!("{all} and {next}"))
    }

    /// Whether it is a list of radars that is truly empty, as a plan may be.
    pub fn holds_no_radars(&self) -> bool {
        self.request.role == Role::Radars
            && self.layer.points.coords.is_empty()
            && self.unsuited().is_none()
            && self.layer.skipped + self.ignored.filtered + self.ignored.empty == 0
    }

    /// Fails, with the reason, if nothing was kept or an option named what is not there.
    pub fn check_found(&self) -> Outcome<()> {
        let Request { source, role, .. } = self.request;
        let Layer { points, lines, polygons, skipped, .. } = &self.layer;
        let absent = |option: crate::settings::Setting, name: &str| {
            let present = listed(&self.attribute_names);
            format!("it has no attribute {} for {option}; it has: {present}", quoted(name))
        };
        let mut filtered = source.filters.iter().map(|it| &it.attribute);
        let unknown = filtered.find(|name| names::find(&self.attribute_names, name).is_none());
        let used: Vec<_> = self.layer.columns.used.iter().map(|(role, _)| role).collect();
        let is_unmet =
            |(role, name): &(&str, &str)| !name.is_empty() && names::find(&used, role).is_none();
        if let Some(name) = unknown {
            return Err(absent(WHERE, name).into());
        }
        let cause = if let Some((role, name)) = self.request.choices().find(is_unmet) {
            let option = match role {
                "id" if source.id_column.is_some() => ID_COLUMN,
                "weight" if source.weight_column.is_some() => WEIGHT_COLUMN,
                _ => COLUMN,
            };
            return Err(absent(option, name).into());
        } else if !(points.coords.is_empty() && lines.is_empty() && polygons.is_empty()) {
            return Ok(());
        } else if let Some(unsuited) = self.unsuited() {
            format!("it holds {unsuited}, but {}", role.needs())
        } else if *skipped > 0 && !source.skip_invalid {
            format!("none of its {} has a position", count(*skipped, "report"))
        } else if *skipped > 0 {
            format!(
                "nothing is left after {SKIP_INVALID} dropped {}",
                count(*skipped, points.row_word)
            )
        } else if self.ignored.degenerate > 0 {
            "its lines and polygons have too few vertices".to_owned()
        } else if let Some(example) = &self.ignored.unordered {
            format!("{WHERE} cannot compare {example}; it takes numbers, and dates as 2024-05-01")
        } else if self.ignored.filtered > 0 {
            format!("nothing matches {WHERE}; its values are: {}", listed(&self.ignored.values))
        } else {
            "it holds no positions".to_owned()
        };
        Err(Fault::barren(cause))
    }

    pub fn finish(mut self) -> Outcome<Layer> {
        let (role, word) = (self.request.role, self.layer.points.row_word);
        // A plan holds its coverage polygons beside its radars.
        if let Some(unsuited) = self.unsuited().filter(|_| role != Role::Radars) {
            self.warn_as(LeftOut, format!("left out {unsuited}, since {}", role.needs()));
        }
        if self.ignored.empty > 0 {
            self.warn_as(
                LeftOut,
                format!("left out {} with no geometry", count(self.ignored.empty, word)),
            );
        }
        if self.ignored.degenerate > 0 {
            self.warn_as(
                LeftOut,
                format!(
                    "left out {} with too few vertices",
                    count(self.ignored.degenerate, "shape")
                ),
            );
        }
        if let Some(example) = self.ignored.unordered.take() {
            self.warn_as(
                LeftOut,
                format!("left out what {WHERE} could not compare, such as {example}"),
            );
        }
        if let Some(doubt) = self.seen.doubtful_dot.take() {
            self.warn(format!("{doubt}; if its dots part thousands, write it without them"));
        }
        if let Some((cells, first)) = self.seen.unread.take() {
            let cells = count(cells, "height");
            self.warn_as(LeftOut, format!("left out {cells} that could not be read: {first}"));
        }
        self.layer.points.pad();
        if self.joins_rows {
            self.join_rows()?;
        }
        self.layer.of_lines.pad();
        self.layer.of_polygons.pad();
        if role == Role::River
            && let lines @ 1.. = banks::drop_centre_lines(&mut self.layer)
        {
            let lines = count(lines, "centre line");
            self.warn_as(LeftOut, format!(
                "left out {lines} beside the water; to keep a line as a bank, give it as a {RIVER} of its own"
            ));
        }
        // A line's id serves only to join its rows.
        let has_ids = role.takes_points() || self.joins_rows;
        self.layer.columns.used.retain(|(role, _)| has_ids || *role != "id");
        let doubts = self.layer.columns.settle(self.attribute_names, self.request);
        self.layer.warnings.extend(doubts);
        Ok(self.layer)
    }

    fn join_rows(&mut self) -> Result<(), String> {
        let Points { coords, rows, .. } = &self.layer.points;
        let jump = banks::jump(coords).map(|vertex| [rows[vertex - 1], rows[vertex]]);
        let (lines, firsts) = shapes::join_rows(std::mem::take(&mut self.layer.points))?;
        let role = self.request.role;
        if let Some([before, after]) = jump.filter(|_| lines.len() == 1) {
            self.warn(format!(
                "rows {before} and {after} lie far apart, and were joined; if they are on two lines, \
                 {ID_COLUMN} names the column that tells lines apart"
            ));
        }
        // Banks often come as rows of vertices. For other roles the rows may be meant as points.
        if role != Role::River {
            let noun = if role.takes_lines() { "line" } else { "polygon" };
            self.warn(format!("its rows were joined, in order, into {}", count(lines.len(), noun)));
        }
        if role.takes_lines() {
            (self.layer.lines, self.layer.of_lines) = (lines, firsts);
        } else {
            let polygons: Option<_> =
                lines.into_iter().map(|ring| shapes::closed(vec![ring])).collect();
            self.layer.polygons = polygons.ok_or("a polygon needs at least three rows")?;
            self.layer.of_polygons = firsts;
        }
        Ok(())
    }
}
