//! Tables of text, streamed and read in parallel.

mod body;
mod columns;
mod layout;
pub(super) mod split;

use rayon::prelude::*;

use super::collect::Collector;
use super::fault::{Fault, Outcome};
use super::input::Input;
use super::locate::Stated;
use super::text::{TextStream, guessed_encoding};
use super::{Request, Role, limits};
use crate::text::count;
use body::{Body, Part};
use columns::Positions;
use layout::Layout;
pub(super) use layout::mark_of;

/// Blocks of text in memory at once, twice over: one batch is read while another is parsed.
const BATCH_BLOCKS: usize = 16;

/// Whether the text is a table with positions in it.
pub(super) fn has_positions(text: &str, request: Request) -> bool {
    Layout::detect(text, request).is_ok()
}

pub(super) fn read(input: Input, collector: &mut Collector) -> Outcome<()> {
    let request = collector.request;
    let stream = TextStream::new(input, request.source.encoding.as_deref())?;
    let mut blocks = Blocks { stream, pending: String::new() };
    blocks.read_top()?;
    let body = prepare(&blocks.pending, collector)?;
    blocks.pending.drain(..body.layout.start);
    let separator = body.layout.separator;
    let mut tally = Tally { rows: body.layout.rows_above, total: None };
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
    let request = collector.request;
    let layout = Layout::detect(top, request)?;
    let mut schema = collector.schema_for(layout.names.clone())?;
    schema.mark = layout.mark(top, schema.number_indices());
    schema.guarded = request.role == Role::Radars;
    collector.layer.points.row_word = "row";
    collector.stated = match &layout.positions {
        Positions::Wkt(_) => Stated::Nothing,
        Positions::Pair(pair) | Positions::Banks([pair, _]) => {
            collector.joins_rows = !request.role.takes_points();
            let has_angles = pair.axes.iter().all(|axis| {
                let first = split::sample(&top[layout.start..], layout.separator, 1);
                first.iter().any(|row| row.cell(axis.column).contains('°'))
            });
            if pair.in_degrees || has_angles { Stated::Degrees } else { Stated::BareColumns }
        }
    };
    if layout.doubtful_title {
        let rows = count(layout.rows_above as usize, "row");
        collector.warn(format!("it has no header, and {rows} at its top were taken for a title"));
    }
    Ok(Body { layout, schema, request })
}

/// Cuts a stream into blocks of whole rows.
struct Blocks {
    stream: TextStream,
    pending: String,
}

impl Blocks {
    fn read_more(&mut self) -> Outcome<()> {
        if self.pending.len() > limits::ROW_BYTES {
            return Err(
                "a row is longer than the limit of 64 MiB; a quote may have been left open".into(),
            );
        }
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
            limits::check_positions(self.rows as usize)?;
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
