//! A table in the caller's memory, such as a GeoDataFrame.

use std::fmt::Write;

use super::bytes::Bytes;
use super::choice::refuse_columns;
use super::wkb;
use crate::geometry::Coord;
use crate::read::attributes::{FEATURE_ID, Schema};
use crate::read::collect::Collector;
use crate::read::fault::Outcome;
use crate::read::limits;
use crate::read::number::Mark;
use crate::read::request::Request;
use crate::read::shapes::Shapes;
use crate::read::stated::Stated;
use crate::read::table::{Records, split::tabbed};
use crate::settings::lent::{Cells, Geometry, Placed, Table};
use crate::settings::{ENCODING, LAYER};
use crate::text::Texts;

/// Enough rows to tell what the columns hold.
const SAMPLE_ROWS: usize = 20;

pub(in crate::read) fn read(table: &dyn Table, collector: &mut Collector) -> Outcome<()> {
    let request = collector.request;
    refuse_file_options(request)?;
    limits::check_positions(table.outline().rows)?;
    let names = names(table, request)?;
    let Some(Placed { geometry, crs }) = table.geometry(request.reading.planar)? else {
        return read_records(table, names, collector);
    };
    refuse_columns(request)?;
    collector.layer.points.row_word = "row";
    collector.stated =
        crs.map_or(Stated::Nothing, |(definition, origin)| Stated::Crs { definition, origin });
    collector.joins_rows =
        matches!(geometry, Geometry::Vertices(_)) && !request.role.takes_points();
    let mut schema = collector.schema_for(names)?;
    schema.set_mark(Mark::Point);
    let columns = Columns::new(table, &schema, [])?;
    let takes_points = request.role.takes_points() || collector.joins_rows;
    each_row(table, collector, |index, row, collector| {
        let cell = columns.row(index);
        let mut shapes = Shapes::default();
        match &geometry {
            _ if !collector.admits(&schema, &cell) => return Ok(()),
            Geometry::Points(coords) | Geometry::Vertices(coords) if takes_points => {
                return collector.point(row, coords[index], &schema, &cell);
            }
            Geometry::Points(coords) | Geometry::Vertices(coords) => {
                shapes.points.push(coords[index])
            }
            Geometry::Shapes(all) => all[index].iter().try_for_each(|shape| {
                wkb::parse(&mut Bytes::little_endian(shape), &mut shapes, 0)
            })?,
        }
        match shapes.vertex_count() {
            0 if takes_points => collector.unfixed("there is no position"),
            _ => collector.shapes(row, shapes, &schema, &cell),
        }
    })
}

fn refuse_file_options(request: Request) -> Outcome<()> {
    match [LAYER, ENCODING].into_iter().find(|&option| request.source.has(option)) {
        Some(option) => Err(format!("{option} applies only to a file").into()),
        None => Ok(()),
    }
}

/// The names of the columns and then, if none of them holds the ids, one for the index.
fn names(table: &dyn Table, request: Request) -> Outcome<Vec<String>> {
    let mut names = table.outline().names.clone();
    let has_ids = Schema::new(names.clone(), request)?.used().any(|(role, _)| role == "id");
    if table.outline().has_index && request.role.takes_points() && !has_ids {
        names.push(FEATURE_ID.to_owned());
    }
    Ok(names)
}

/// For a table whose columns hold the positions.
fn read_records(table: &dyn Table, names: Vec<String>, collector: &mut Collector) -> Outcome<()> {
    let first = first_rows(table, names.len(), SAMPLE_ROWS)?;
    let records = Records::new(names, &first, collector)?;
    let schema = records.schema();
    let coords = records.plain_pair().map(|pair| numbers(table, pair)).transpose()?.flatten();
    let spelt = records.position_columns().filter(|_| coords.is_none());
    let columns = Columns::new(table, schema, spelt)?;
    each_row(table, collector, |index, row, collector| {
        let cell = columns.row(index);
        match &coords {
            None => records.take(row, &cell, collector),
            Some(_) if !collector.admits(schema, &cell) => Ok(()),
            Some(coords) => collector.point(row, coords[index], schema, &cell),
        }
    })
}

fn numbers(table: &dyn Table, pair: [usize; 2]) -> Outcome<Option<Vec<Coord>>> {
    let [x, y] = pair.map(|index| table.column(index, false, table.outline().rows));
    let (Cells::Numbers(x), Cells::Numbers(y)) = (x?, y?) else { return Ok(None) };
    Ok(Some(x.into_iter().zip(y).map(Into::into).collect()))
}

fn each_row(
    table: &dyn Table,
    collector: &mut Collector,
    take: impl Fn(usize, u32, &mut Collector) -> Result<(), String>,
) -> Outcome<()> {
    (0..table.outline().rows).zip(1..).try_for_each(|(index, row)| {
        take(index, row, collector).map_err(|cause| collector.fault_at(row, cause))
    })
}

fn first_rows(table: &dyn Table, width: usize, most: usize) -> Outcome<Vec<Vec<String>>> {
    let rows = table.outline().rows.min(most);
    let columns = (0..width).map(|index| table.column(index, false, rows).map(texts));
    let columns = Columns(columns.collect::<Result<_, _>>()?);
    Ok((0..rows).map(|row| (0..width).map(columns.row(row)).map(str::to_owned).collect()).collect())
}

/// The table with tabs between its cells, for a reader of small tables of text.
pub(in crate::read) fn text(table: &dyn Table, request: Request) -> Outcome<String> {
    refuse_file_options(request)?;
    let names = table.outline().names.clone();
    let rows = match table.geometry(true)?.map(|placed| placed.geometry) {
        Some(Geometry::Vertices(pairs)) => {
            pairs.iter().map(|pair| pair.map(|value| value.to_string()).into()).collect()
        }
        _ => [vec![names.clone()], first_rows(table, names.len(), usize::MAX)?].concat(),
    };
    Ok(tabbed(&rows))
}

/// As text, so that they obey the rules of a file's cells. Those that are not read are empty.
struct Columns(Vec<Texts>);

impl Columns {
    fn new(
        table: &dyn Table,
        schema: &Schema,
        also: impl IntoIterator<Item = usize>,
    ) -> Outcome<Self> {
        let mut columns = vec![Texts::default(); schema.names.len()];
        // The ids come first.
        for (role, index) in schema.used().chain(also.into_iter().map(|index| ("", index))) {
            if columns[index].is_empty() {
                columns[index] = texts(table.column(index, role == "id", table.outline().rows)?);
            }
        }
        Ok(Self(columns))
    }

    fn row<'a>(&'a self, row: usize) -> impl Fn(usize) -> &'a str {
        move |column| self.0.get(column).and_then(|it| it.get(row)).map_or("", str::trim)
    }
}

fn texts(cells: Cells) -> Texts {
    let (mut texts, mut cell) = (Texts::default(), String::new());
    let mut push = |value: std::fmt::Arguments| {
        cell.clear();
        // Writing to a string cannot fail.
        let _ = cell.write_fmt(value);
        texts.push(if cell == "NaN" { "" } else { &cell });
    };
    match cells {
        Cells::Texts(given) => return given,
        Cells::Numbers(values) => values.iter().for_each(|value| push(format_args!("{value}"))),
        Cells::Integers(values) => values.iter().for_each(|value| push(format_args!("{value}"))),
    }
    texts
}
