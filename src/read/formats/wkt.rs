//! A file of geometries in well-known text.

use crate::read::collect::Collector;
use crate::read::fault::Outcome;
use crate::read::stated::Stated;
use crate::read::text::without_preamble;
use crate::read::wkt::{first_length, parse};

pub(super) fn read(text: &str, collector: &mut Collector) -> Outcome<()> {
    collector.stated = Stated::Nothing;
    collector.layer.points.row_word = "geometry";
    let (mut rest, mut row) = (without_preamble(text), 0);
    while !rest.is_empty() && !rest.starts_with("```") {
        row += 1;
        let (geometry, after) = rest.split_at(first_length(rest));
        let shapes = parse(geometry, collector).map_err(|cause| collector.fault_at(row, cause))?;
        collector.feature(row, shapes, &[])?;
        rest = after.trim_start_matches(|c: char| c.is_whitespace() || c == ',' || c == ';');
    }
    Ok(())
}
