//! Reads a run of whole rows, apart from all others, so that runs can be read in parallel.

use super::columns::Positions;
use super::dialect::Dialect;
use super::pair::Pair;
use super::split::{Cells, Row, Rows};
use crate::error::ReasonKind;
use crate::geometry::Coord;
use crate::read::attributes::Schema;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::number::is_missing;
use crate::read::stated::Stated;
use crate::read::wkt;

/// What a run of rows held. Rows are numbered from its first.
pub(super) struct Part<'a> {
    pub collector: Collector<'a>,
    pub rows: u32,
    /// The fault in the last of the rows, where reading stopped.
    pub fault: Option<String>,
    /// The last row that is labelled as a total.
    pub total: Option<u32>,
}

pub(super) struct Body<'a> {
    pub dialect: Dialect,
    pub schema: Schema,
    /// What each run starts with.
    pub blank: Collector<'a>,
    /// Whether all the first rows start with `#`, which then marks no comment.
    pub has_hashes: bool,
}

pub(super) fn body_for<'a>(
    dialect: Dialect,
    first: &[Row],
    collector: &mut Collector<'a>,
) -> Outcome<Body<'a>> {
    for (role, column) in dialect.positions.columns() {
        collector.note_used(role, &dialect.names[column]);
    }
    let mut schema = collector.schema_for(dialect.names.clone())?;
    schema
        .take_units(&dialect.units)
        .map_err(|cause| Fault::at("row", dialect.rows_above, cause))?;
    collector.layer.points.row_word = "row";
    collector.stated = match &dialect.positions {
        Positions::Wkt(_) => Stated::Nothing,
        Positions::Pair(pair) | Positions::Banks([pair, _]) => {
            collector.joins_rows = !collector.request.role.takes_points();
            pair.doubt.iter().for_each(|doubt| collector.warn(doubt));
            let has_angles =
                |row: &Row| pair.axes.iter().all(|it| row.cell(it.column).contains('°'));
            match pair.in_degrees || first.first().is_some_and(has_angles) {
                true => Stated::AngleColumns,
                false => Stated::BareColumns,
            }
        }
    };
    collector.aim_window();
    let hashed = first.iter().filter(|row| row.cell(0).starts_with('#') && row.cells.len() > 1);
    let has_hashes = hashed.count() == first.len();
    Ok(Body { dialect, schema, blank: collector.fork(), has_hashes })
}

impl<'a> Body<'a> {
    pub fn read(&self, text: &str) -> Part<'a> {
        let mut part = Part { collector: self.blank.fork(), rows: 0, fault: None, total: None };
        let mut rows = Rows::new(text, self.dialect.separator);
        let mut cells = Cells::new();
        while part.fault.is_none() && rows.offset < text.len() {
            part.rows += 1;
            part.fault = rows.read(&mut cells).and_then(|_| self.row(&cells, &mut part)).err();
        }
        part
    }

    #[inline]
    fn row(&self, cells: &Cells, part: &mut Part) -> Result<(), String> {
        let cell = |column: usize| cells.get(column).map_or("", |cell| cell.as_ref());
        let Some(last) = cells.iter().rposition(|cell| !cell.is_empty()) else { return Ok(()) };
        let width = self.dialect.names.len();
        let is_aligned = last < width && (self.dialect.separator != b' ' || cells.len() == width);
        let Part { collector, rows: row, .. } = part;
        if cell(0).starts_with('#') || cell(0) == "```" {
            // `#12` may be an id, and `# 12` hardly.
            let is_id = self.has_hashes || !cell(0)[1..].starts_with([' ', '#']);
            let has_position = || match &self.dialect.positions {
                Positions::Pair(pair) => pair.parse(&cell, self.schema.mark).is_ok(),
                _ => true,
            };
            if !is_aligned || last == 0 || !(self.has_hashes || has_position()) {
                return Ok(());
            } else if !is_id {
                collector.warn_as(ReasonKind::LeftOut, "left out the rows that start with #");
                return Ok(());
            } else if !self.has_hashes {
                collector.warn("rows that start with # and no space were read as data");
            }
        }
        if !is_aligned {
            return collector.invalid(&format!(
                "it has {} cells where the table has {width} columns (a cell that holds the \
                 separator, as a decimal comma may, needs quotes)",
                last + 1
            ));
        }
        if !collector.admits(&self.schema, &cell) {
            return Ok(());
        }
        if is_total(cell(0)) {
            part.total = Some(*row);
        }
        self.take(*row, &cell, collector)
    }

    /// Takes a row that has passed the filters.
    #[inline]
    pub fn take<'c>(
        &self,
        row: u32,
        cell: &impl Fn(usize) -> &'c str,
        collector: &mut Collector,
    ) -> Result<(), String> {
        match &self.dialect.positions {
            Positions::Pair(pair) => match self.position(pair, cell, collector)? {
                Some(coord) => collector.point(row, coord, &self.schema, cell),
                None => Ok(()),
            },
            Positions::Banks(pairs) => self.banks(pairs, row, cell, collector),
            Positions::Wkt(column) => match wkt::parse(cell(*column), collector) {
                Ok(shapes)
                    if shapes.vertex_count() == 0 && collector.request.role.takes_points() =>
                {
                    collector.unfixed("there is no position")
                }
                Ok(shapes) => collector.shapes(row, shapes, &self.schema, cell),
                Err(cause) => collector.invalid(&cause),
            },
        }
    }

    /// None for a row that is skipped.
    #[inline]
    fn position<'c>(
        &self,
        pair: &Pair,
        cell: &impl Fn(usize) -> &'c str,
        collector: &mut Collector,
    ) -> Result<Option<Coord>, String> {
        let (column, why) = match pair.parse(cell, self.schema.mark) {
            Ok(coord) => return Ok(Some(coord)),
            Err(fault) => fault,
        };
        let name = &self.dialect.names[column];
        match cell(column) {
            // Files that were joined end to end repeat their header.
            text if text == name => {}
            "" => collector.unfixed(&format!("there is no position: {name} is empty"))?,
            text if is_missing(text) => {
                collector.unfixed(&format!("{name} {} {why}", quoted(text)))?
            }
            text => collector.invalid(&format!("{name} {} {why}", quoted(text)))?,
        }
        Ok(None)
    }

    fn banks<'c>(
        &self,
        pairs: &[Pair; 2],
        row: u32,
        cell: &impl Fn(usize) -> &'c str,
        collector: &mut Collector,
    ) -> Result<(), String> {
        for (pair, side) in pairs.iter().zip(["left", "right"]) {
            let is_padding = pair.axes.iter().all(|axis| is_missing(cell(axis.column)));
            if !is_padding && let Some(coord) = self.position(pair, cell, collector)? {
                let points = &mut collector.layer.points;
                points.coords.push(coord);
                points.rows.push(row);
                points.ids.push(side);
            }
        }
        Ok(())
    }
}

#[inline]
fn is_total(cell: &str) -> bool {
    let label = cell.strip_suffix(':').unwrap_or(cell);
    ["total", "totals", "grand total", "sum", "average", "mean"]
        .iter()
        .any(|word| label.eq_ignore_ascii_case(word))
}
