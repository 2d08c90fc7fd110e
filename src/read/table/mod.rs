//! Tables of text, streamed and read in parallel.

mod body;
mod columns;
mod dialect;
mod pair;
mod records;
pub(super) mod split;

use rayon::prelude::*;

use super::attributes::Schema;
use super::collect::Collector;
use super::fault::{Fault, Outcome};
use super::input::Input;
use super::limits;
use super::request::Request;
use super::role::Role;
use super::text::{TextStream, guessed_encoding};
use crate::text::count;
use body::{Body, Part, body_for};
use dialect::Dialect;
pub(super) use dialect::mark_of;
pub(super) use records::Records;

/// Blocks of text in memory at once, twice over: one batch is read while another is parsed.
const BATCH_BLOCKS: usize = 16;

/// Whether the text is a table with positions in it.
pub(super) fn has_positions(text: &str, request: Request) -> bool {
    Dialect::detect(text, request).is_ok()
}

/// The columns of a table that are read as positions, and those read as lengths.
pub(super) fn measured_columns(text: &str, request: Request) -> Option<[Vec<usize>; 2]> {
    let dialect = Dialect::detect(text, request).ok()?;
    let positions = dialect.positions.columns().into_iter().map(|(_, column)| column).collect();
    Some([positions, Schema::new(dialect.names, request).ok()?.length_indices().collect()])
}

pub(super) fn read(input: Input, collector: &mut Collector) -> Outcome<()> {
    let request = collector.request;
    let stream = TextStream::new(input, request.source.encoding.as_deref())?;
    let mut blocks = Blocks { stream, pending: String::new() };
    blocks.read_top()?;
    let body = prepare(&blocks.pending, collector)?;
    blocks.pending.drain(..body.dialect.start);
    let separator = body.dialect.separator;
    let mut tally = Tally { rows: body.dialect.rows_above, total: None };
    let (mut batch, mut parts) = (blocks.batch(separator), Vec::new());
    // Each turn merges the last batch and reads the next one while this one is parsed.
    loop {
        let texts = batch.as_deref().unwrap_or_default();
        let (parsed, next) = rayon::join(
            || texts.par_iter().map(|text| body.read(text)).collect(),
            || tally.merge(parts, collector).map(|()| blocks.batch(separator)),
        );
        let next = next?;
        if batch?.is_empty() {
            break;
        }
        (batch, parts) = (next, parsed);
    }
    if blocks.stream.guessed {
        collector.warn(guessed_encoding());
    }
    tally.check_ending(collector)
}

fn prepare<'a>(top: &str, collector: &mut Collector<'a>) -> Outcome<Body<'a>> {
    let dialect = Dialect::detect(top, collector.request)?;
    if dialect.doubtful_title {
        let rows = count(dialect.rows_above as usize, "row");
        collector.warn(format!("it has no header, and {rows} at its top were taken for a title"));
    }
    let first = split::sample(&top[dialect.start..], dialect.separator, 20);
    let mut body = body_for(dialect, &first, collector)?;
    body.dialect.settle_marks(top, &mut body.schema);
    body.schema.guarded = collector.request.role == Role::Radars;
    Ok(body)
}

/// Cuts a stream into blocks of whole rows.
struct Blocks {
    stream: TextStream,
    pending: String,
}

impl Blocks {
    fn read_more(&mut self) -> Outcome<()> {
        limits::check_row(self.pending.len())?;
        self.stream.read_block(&mut self.pending)
    }

    /// Reads enough to hold the header and some rows, however long their geometries are.
    fn read_top(&mut self) -> Outcome<()> {
        let rows =
            |text: &str| text.split(['\r', '\n']).filter(|row| !row.is_empty()).take(9).count();
        while !self.stream.ended
            && rows(&self.pending) < 9
            && self.pending.len() < limits::ROW_BYTES / 2
        {
            self.read_more()?;
        }
        Ok(())
    }

    /// Empty at the end of the table.
    fn batch(&mut self, separator: u8) -> Outcome<Vec<String>> {
        let mut batch = Vec::new();
        while batch.len() < BATCH_BLOCKS && !(self.stream.ended && self.pending.is_empty()) {
            if !self.stream.ended {
                self.read_more()?;
            }
            let whole = if self.stream.ended {
                self.pending.len()
            } else {
                split::whole_rows(&self.pending, separator)
            };
            if whole > 0 {
                let rest = self.pending.split_off(whole);
                batch.push(std::mem::replace(&mut self.pending, rest));
            }
        }
        Ok(batch)
    }
}

/// What must be known of the rows so far, to number and judge those that follow.
struct Tally {
    rows: u32,
    total: Option<u32>,
}

impl Tally {
    fn merge<'a>(&mut self, parts: Vec<Part<'a>>, collector: &mut Collector<'a>) -> Outcome<()> {
        for part in parts {
            if let Some(cause) = part.fault {
                return Err(Fault::at("row", self.rows + part.rows, cause));
            }
            collector.append(part.collector, self.rows)?;
            self.total = part.total.map(|row| self.rows + row).or(self.total);
            self.rows += part.rows;
            limits::check_rows(self.rows.into())?;
        }
        Ok(())
    }

    fn check_ending(&self, collector: &mut Collector) -> Outcome<()> {
        let rows = &collector.layer.points.rows;
        if let Some(total) = self.total.filter(|total| rows.len() > 1 && rows.last() == Some(total))
        {
            let kept: Vec<_> = rows.iter().map(|&row| row != total).collect();
            let refusal = collector.invalid("it is labelled as a total, not as a position");
            refusal.map_err(|cause| Fault::at("row", total, cause))?;
            collector.layer.points.retain(&kept);
        }
        // Some programs part one line from the next with an empty row, and others mean nothing by it.
        let Collector { layer, request, joins_rows, .. } = &*collector;
        let is_one_line =
            *joins_rows && layer.points.ids.get(0).is_none() && request.source.filters.is_empty();
        if is_one_line
            && let Some(gap) = layer.points.rows.windows(2).find(|pair| pair[1] - pair[0] > 1)
        {
            collector.warn(format!(
                "rows {} and {} were joined across the gap between them; a column named line tells lines apart",
                gap[0], gap[1]
            ));
        }
        Ok(())
    }
}
