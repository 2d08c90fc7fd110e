//! Parquet and GeoParquet. Row groups are read in parallel, and only the columns that are needed.

mod column;
mod geo;
mod nested;
mod value;

use std::fs::File;
use std::path::PathBuf;
use std::sync::Arc;

use parquet::column::page::PageReader;
use parquet::errors::ParquetError;
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader, RowGroupMetaData};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::file::statistics::Statistics;
use rayon::prelude::*;

use super::bytes::Bytes;
use super::guard::guarded;
use super::wkb;
use crate::geometry::Coord;
use crate::read::attributes::Schema;
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::read::input::Input;
use crate::read::limits;
use crate::read::shapes::Shapes;
use crate::read::table::Records;
use column::Column;
use geo::{Encoding, Geometry};
use value::{Meaning, Value};

const FORMAT: &str = "Parquet file";

/// Rows decoded at once: few enough to stay in the cache.
const BATCH_ROWS: usize = 8192;

/// The rows whose values help to tell the columns.
const SAMPLE_ROWS: usize = 50;

impl From<ParquetError> for Fault {
    fn from(error: ParquetError) -> Self {
        match error.to_string() {
            text if text.contains("Disabled feature") => {
                "it is compressed in a way that cannot be read; write it with snappy, zstd, gzip or lz4".into()
            }
            text => Self::corrupt(FORMAT, quoted(&text)),
        }
    }
}

enum Store {
    /// Opened once for each column, since handles to one file share their place in it.
    Disk(PathBuf),
    Memory(bytes::Bytes),
}

struct Archive {
    store: Store,
    metadata: ParquetMetaData,
    /// The leaves of the schema that hold one value a row, and their names. Columns count these.
    leaves: Vec<usize>,
    names: Vec<String>,
}

/// How a row becomes a point or a shape.
enum Rows<'a> {
    Table(Box<Records<'a>>),
    /// A column of well-known binary.
    Binary(usize, Schema),
    Points([usize; 2], Schema),
    /// The leaves of x and y, which are no columns.
    Nested([usize; 2], nested::Kind, Schema),
}

impl Rows<'_> {
    fn schema(&self) -> &Schema {
        match self {
            Self::Table(table) => table.schema(),
            Self::Binary(_, schema) | Self::Points(_, schema) | Self::Nested(.., schema) => schema,
        }
    }

    fn pair(&self) -> Option<[usize; 2]> {
        match self {
            Self::Table(table) => table.plain_pair(),
            Self::Points(pair, _) => Some(*pair),
            Self::Binary(..) | Self::Nested(..) => None,
        }
    }

    fn position_columns(&self) -> Vec<usize> {
        match self {
            Self::Table(table) => table.position_columns().collect(),
            Self::Points(pair, _) => pair.to_vec(),
            Self::Binary(column, _) => vec![*column],
            Self::Nested(..) => Vec::new(),
        }
    }
}

pub(super) fn read(input: Input, collector: &mut Collector) -> Outcome<()> {
    let archive = guarded(FORMAT, || Archive::open(input))?;
    let geometry = Geometry::of(archive.metadata.file_metadata())?;
    let geometry = geometry.filter(|_| collector.request.source.columns.is_none());
    let rows = guarded(FORMAT, || archive.prepare(geometry.as_ref(), collector))?;
    let covering =
        geometry.and_then(|it| it.covering).map(|names| names.map(|it| archive.find(&it).ok()));
    let bounding = rows.pair().map(|[x, y]| [x, y, x, y].map(Some)).or(covering);
    let mut before = 0;
    for groups in archive.metadata.row_groups().chunks(2 * rayon::current_num_threads()) {
        // The first group is always read, so that there is a point to judge the file by.
        let is_far = |(index, group)| {
            let placed = collector.window.as_ref().zip(archive.bounds(group, &rows, bounding));
            (index > 0 || before > 0) && placed.is_some_and(|(window, it)| window.excludes_box(it))
        };
        let parts: Vec<_> = groups
            .par_iter()
            .enumerate()
            .map(|(index, group)| {
                let mut part = collector.fork();
                if is_far((index, group)) {
                    part.layer.outside = group.num_rows() as usize;
                    return Ok(part);
                }
                let above = groups[..index].iter().map(|it| it.num_rows() as u32).sum::<u32>();
                guarded(FORMAT, || archive.read_group(group, &rows, before + above, &mut part))
                    .map(|()| part)
            })
            .collect();
        for (part, group) in parts.into_iter().zip(groups) {
            collector.append(part?, 0)?;
            before += group.num_rows() as u32;
        }
    }
    Ok(())
}

/// The header and the rows of a small table.
pub(super) fn bare(input: Input) -> Outcome<Vec<Vec<String>>> {
    guarded(FORMAT, || {
        let archive = Archive::open(input)?;
        let rows = archive.first_rows(BATCH_ROWS + 1)?;
        if rows.len() > BATCH_ROWS {
            return Err(
                format!("it has over {BATCH_ROWS} rows, and a small table is needed").into()
            );
        }
        Ok([vec![archive.names], rows].concat())
    })
}

impl Archive {
    fn open(input: Input) -> Outcome<Self> {
        let reader = ParquetMetaDataReader::new();
        let (store, size, metadata) = match input.path.clone().filter(|path| path.is_file()) {
            Some(path) => {
                let file = File::open(&path)?;
                (Store::Disk(path), file.metadata()?.len(), reader.parse_and_finish(&file)?)
            }
            None => {
                let bytes = bytes::Bytes::from(input.into_bytes()?);
                (Store::Memory(bytes.clone()), bytes.len() as u64, reader.parse_and_finish(&bytes)?)
            }
        };
        let groups = metadata.row_groups();
        let rows = groups.iter().fold(0, |sum: u64, it| sum.saturating_add(it.num_rows() as u64));
        limits::check_rows(rows)?;
        let chunks = groups.iter().flat_map(|group| group.columns());
        let unpacked =
            chunks.fold(0, |sum: u64, it| sum.saturating_add(it.uncompressed_size() as u64));
        limits::check_expansion(size, unpacked.max(rows))?;
        let columns = metadata.file_metadata().schema_descr().columns();
        limits::check_columns(columns.len())?;
        let leaves: Vec<_> =
            (0..columns.len()).filter(|&it| columns[it].max_rep_level() == 0).collect();
        let names = leaves.iter().map(|&leaf| columns[leaf].path().string()).collect();
        Ok(Self { store, metadata, leaves, names })
    }

    fn find(&self, name: &str) -> Outcome<usize> {
        let found = self.names.iter().position(|other| other == name);
        found.ok_or_else(|| Fault::corrupt(FORMAT, format!("it lacks the column {}", quoted(name))))
    }

    fn find_nested(&self, name: &str, axis: &str) -> Outcome<usize> {
        let mut leaves = self.metadata.file_metadata().schema_descr().columns().iter();
        let found = leaves.position(|leaf| {
            leaf.path().parts()[0] == name && leaf.name() == axis && leaf.max_rep_level() > 0
        });
        found.ok_or_else(|| Fault::corrupt(FORMAT, format!("{} has no {axis}", quoted(name))))
    }

    fn column(&self, group: &RowGroupMetaData, column: usize) -> Outcome<Column> {
        self.leaf(group, self.leaves[column])
    }

    fn leaf(&self, group: &RowGroupMetaData, leaf: usize) -> Outcome<Column> {
        let (chunk, rows) = (group.column(leaf), group.num_rows() as usize);
        let pages: Box<dyn PageReader> = match &self.store {
            Store::Disk(path) => {
                Box::new(SerializedPageReader::new(Arc::new(File::open(path)?), chunk, rows, None)?)
            }
            Store::Memory(bytes) => {
                Box::new(SerializedPageReader::new(Arc::new(bytes.clone()), chunk, rows, None)?)
            }
        };
        Ok(Column::new(chunk.column_descr_ptr(), pages))
    }

    fn prepare<'a>(
        &self,
        geometry: Option<&Geometry>,
        collector: &mut Collector<'a>,
    ) -> Outcome<Rows<'a>> {
        let Some(geometry) = geometry else {
            let table =
                Records::new(self.names.clone(), &self.first_rows(SAMPLE_ROWS)?, collector)?;
            return Ok(Rows::Table(Box::new(table)));
        };
        let schema = collector.schema_for(self.names.clone())?;
        let rows = match &geometry.encoding {
            Encoding::Binary(name) => Rows::Binary(self.find(name)?, schema),
            Encoding::Points([x, y]) => Rows::Points([self.find(x)?, self.find(y)?], schema),
            Encoding::Nested(name, kind) => {
                collector.note_used("geometry", name);
                Rows::Nested(
                    [self.find_nested(name, "x")?, self.find_nested(name, "y")?],
                    *kind,
                    schema,
                )
            }
        };
        rows.position_columns()
            .iter()
            .for_each(|&it| collector.note_used("geometry", &self.names[it]));
        (collector.layer.points.row_word, collector.stated) = ("row", geometry.stated.clone());
        collector.aim_window();
        Ok(rows)
    }

    fn first_rows(&self, most: usize) -> Outcome<Vec<Vec<String>>> {
        let mut rows = Vec::new();
        for group in self.metadata.row_groups() {
            let (before, count) = (rows.len(), (most - rows.len()).min(group.num_rows() as usize));
            rows.resize(before + count, vec![String::new(); self.names.len()]);
            for index in (0..self.names.len()).filter(|_| count > 0) {
                let mut column = self.column(group, index)?;
                column.read(count)?;
                for (row, cells) in rows[before..].iter_mut().enumerate() {
                    column.get(row).write_to(&mut cells[index]);
                }
            }
        }
        if rows.is_empty() { Err(Fault::barren("it holds no rows")) } else { Ok(rows) }
    }

    /// The corners of a box around a row group, from the statistics of its columns.
    fn bounds(
        &self,
        group: &RowGroupMetaData,
        rows: &Rows,
        bounding: Option<[Option<usize>; 4]>,
    ) -> Option<[Coord; 2]> {
        let chunk = |column: usize| group.columns().get(self.leaves[column]);
        if let Rows::Binary(column, _) = rows
            && let Some(it) = chunk(*column)?.geo_statistics().and_then(|it| it.bounding_box())
        {
            return Some([[it.get_xmin(), it.get_ymin()], [it.get_xmax(), it.get_ymax()]]);
        }
        let side = |side: usize| {
            let chunk = chunk(bounding?[side]?)?;
            let ends = match chunk.statistics()? {
                Statistics::Double(it) => [*it.min_opt()?, *it.max_opt()?],
                Statistics::Float(it) => [*it.min_opt()?, *it.max_opt()?].map(f64::from),
                Statistics::Int32(it) => [*it.min_opt()?, *it.max_opt()?].map(f64::from),
                Statistics::Int64(it) => [*it.min_opt()? as f64, *it.max_opt()? as f64],
                _ => return None,
            };
            match Meaning::of(chunk.column_descr()) {
                Meaning::Plain => Some(ends[side / 2]),
                Meaning::Decimal(divisor) => Some(ends[side / 2] / divisor),
                _ => None,
            }
        };
        Some([[side(0)?, side(1)?], [side(2)?, side(3)?]])
    }

    /// Positions are decoded first, and the other columns only where some row is near.
    fn read_group(
        &self,
        group: &RowGroupMetaData,
        rows: &Rows,
        before: u32,
        part: &mut Collector,
    ) -> Outcome<()> {
        let open = |indices: Vec<usize>| -> Outcome<Vec<_>> {
            indices.into_iter().map(|index| Ok((index, self.column(group, index)?))).collect()
        };
        let mut placing = open(rows.position_columns())?;
        let mut used: Vec<_> = rows.schema().used().map(|(_, column)| column).collect();
        used.sort_unstable();
        used.dedup();
        let mut others = open(used)?;
        let (mut cells, is_pair) = (vec![String::new(); self.names.len()], rows.pair().is_some());
        let total = group.num_rows() as usize;
        if let Rows::Nested([x, y], kind, schema) = rows {
            let mut axes = [self.leaf(group, *x)?, self.leaf(group, *y)?];
            let depth = group.column(*x).column_descr().max_rep_level();
            limits::check_positions(group.column(*x).num_values() as usize)?;
            for start in (0..total).step_by(BATCH_ROWS) {
                let mut columns = axes.iter_mut().chain(others.iter_mut().map(|it| &mut it.1));
                columns.try_for_each(|column| column.read(BATCH_ROWS.min(total - start)))?;
                for (row, shapes) in nested::shapes(*kind, depth, &axes).into_iter().enumerate() {
                    others
                        .iter()
                        .for_each(|(at, column)| column.get(row).write_to(&mut cells[*at]));
                    let number = before + (start + row) as u32 + 1;
                    let cell = |column: usize| cells[column].as_str();
                    if part.admits(schema, &cell) {
                        let taken = part.shapes(number, shapes, schema, &cell);
                        taken.map_err(|cause| Fault::at("row", number, cause))?;
                    }
                }
            }
            return Ok(());
        }
        for start in (0..total).step_by(BATCH_ROWS) {
            let count = BATCH_ROWS.min(total - start);
            placing.iter_mut().try_for_each(|(_, column)| column.read(count))?;
            let mut has_others = false;
            for row in 0..count {
                let point = match (rows, placing[0].1.get(row)) {
                    (Rows::Binary(..), Value::Bytes(bytes)) => wkb::plain_point(bytes),
                    (_, x) if is_pair => {
                        x.number().zip(placing[1].1.get(row).number()).map(Coord::from)
                    }
                    _ => None,
                };
                let point = point.filter(|[x, y]| (x + y).is_finite());
                if point.is_some_and(|point| part.drops(point)) {
                    continue;
                }
                if !std::mem::replace(&mut has_others, true) {
                    others.iter_mut().try_for_each(|(_, column)| column.read(count))?;
                }
                let needs_text = point.is_none() && matches!(rows, Rows::Table(_));
                for (index, column) in others.iter().chain(placing.iter().filter(|_| needs_text)) {
                    column.get(row).write_to(&mut cells[*index]);
                }
                let number = before + (start + row) as u32 + 1;
                let taken = take(rows, number, point, placing[0].1.get(row), &cells, part);
                taken.map_err(|cause| Fault::at("row", number, cause))?;
            }
            others
                .iter_mut()
                .filter(|_| !has_others)
                .for_each(|(_, column)| column.skipped += count);
            limits::check_positions(part.layer.points.coords.len())?;
        }
        Ok(())
    }
}

fn take(
    rows: &Rows,
    number: u32,
    point: Option<Coord>,
    geometry: Value,
    cells: &[String],
    part: &mut Collector,
) -> Result<(), String> {
    let (schema, cell) = (rows.schema(), |column: usize| cells[column].as_str());
    let mut shapes = Shapes::default();
    match (rows, point, geometry) {
        (Rows::Table(table), None, _) => return table.take(number, &cell, part),
        _ if !part.admits(schema, &cell) => return Ok(()),
        (Rows::Table(_), Some(point), _) => return part.point(number, point, schema, &cell),
        (_, Some(point), _) => shapes.points.push(point),
        (Rows::Binary(..), _, Value::Bytes(bytes)) => {
            let parsed = wkb::parse(&mut Bytes::little_endian(bytes), &mut shapes, 0);
            parsed.map_err(|why| format!("the geometry cannot be read: {why}"))?;
        }
        _ => {}
    }
    part.shapes(number, shapes, schema, &cell)
}
