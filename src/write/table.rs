//! CSV, as in RFC 4180.

use std::{
    fmt::Write as _,
    io::{self, Write},
};

use rayon::prelude::*;

use super::{
    features::{Geometry, Layer, Value},
    text::cell,
};
use crate::{
    plan::Plan,
    scene::{Part, Scene},
    verify,
};

/// Targets are written in blocks, a few at a time, so that memory does not grow with their number.
const BLOCK: usize = 4096;
const BLOCKS_AT_ONCE: usize = 16;

pub(super) fn position_columns(planar: bool) -> [&'static str; 2] {
    if planar { ["x", "y"] } else { ["longitude", "latitude"] }
}

/// A layer's points, with the position after the id.
pub(super) fn points(file: &mut dyn Write, layer: &Layer, planar: bool) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(file);
    let mut header: Vec<_> = layer.columns.iter().map(|column| column.0).collect();
    header.splice(1..1, position_columns(planar));
    table.write_record(header)?;
    for feature in &layer.features {
        let Geometry::Point(position) = feature.geometry else { continue };
        let mut row = feature.values.clone();
        row.splice(1..1, position.map(Value::Number));
        table.write_record(row.into_iter().map(|value| match value {
            Value::Missing => String::new(),
            Value::Text(text) => cell(text),
            Value::Number(number) => number.to_string(),
            Value::Count(count) => count.to_string(),
            Value::Flag(flag) => flag.to_string(),
        }))?;
    }
    table.flush()
}

/// One row for each target of each requirement, with the radars that see it.
pub(super) fn coverage(file: &mut dyn Write, scene: &Scene, plan: &Plan) -> io::Result<()> {
    let [x, y] = position_columns(plan.planar);
    let has_margin = scene.parts().iter().any(|part| part.scene.model.has_rcs());
    let margin = if has_margin { ",margin" } else { "" };
    let requirement = if scene.requirements.is_empty() { "" } else { ",requirement" };
    writeln!(file, "id,{x},{y},k,seen,radars{margin}{requirement}")?;
    scene.parts().into_iter().try_for_each(|part| coverage_rows(file, part, plan, has_margin))
}

fn coverage_rows(
    file: &mut dyn Write,
    part: Part,
    plan: &Plan,
    has_margin: bool,
) -> io::Result<()> {
    let scene = part.scene;
    let (targets, coverage) = (&scene.targets, verify::coverage(scene, &plan.radars));
    let escape = |id: &str| id.replace('\\', "\\\\").replace('|', "\\|");
    let ids: Vec<String> = plan.radars.iter().map(|radar| escape(&radar.id)).collect();
    let count = targets.points.len();
    let block = |&start: &usize| -> io::Result<Vec<u8>> {
        let (mut table, mut number) = (csv::Writer::from_writer(Vec::new()), String::new());
        for target in start..count.min(start + BLOCK) {
            let radars = coverage.radars_seeing(targets.points[target]);
            let [x, y] = targets.coords[target];
            table.write_field(cell(&targets.id(target)))?;
            for value in [x, y, f64::from(targets.k[target]), radars.len() as f64] {
                number.clear();
                write!(number, "{value}").map_err(io::Error::other)?;
                table.write_field(&number)?;
            }
            let names: Vec<&str> = radars.iter().map(|&radar| ids[radar].as_str()).collect();
            table.write_field(cell(&names.join("|")))?;
            let margin = has_margin.then(|| {
                let best = coverage.best_levels(targets.points[target]);
                // Rounded down, so that a margin that is too low never looks enough.
                let text = |margin: f64| format!("{}", (margin * 100.0).floor() / 100.0);
                best.map(|(_, levels)| text(levels.margin())).unwrap_or_default()
            });
            table.write_record(margin.into_iter().chain(part.name.map(cell)))?;
        }
        table.into_inner().map_err(csv::IntoInnerError::into_error)
    };
    for starts in (0..count).step_by(BLOCK).collect::<Vec<_>>().chunks(BLOCKS_AT_ONCE) {
        for rows in starts.par_iter().map(block).collect::<Vec<_>>() {
            file.write_all(&rows?)?;
        }
    }
    Ok(())
}
