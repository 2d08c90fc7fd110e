//! Writes plans in the formats that users open.

mod destination;
mod features;
mod footprint;
mod geojson;
mod geopackage;
mod judged;
mod kml;
mod output;
mod table;
mod text;

use std::{
    io::{self, Write},
    path::Path,
};

use destination::Destination;
use features::Layer;
pub(crate) use footprint::{circle, footprint, is_whole_disk, unwrap_longitude};
pub(crate) use judged::{complete, judged};
use output::Format;
pub use output::Output;
pub(crate) use output::check;
pub(crate) use text::xml;

use crate::{
    error::{Error, Result},
    plan::{Plan, Uncovered},
    problem::Problem,
    report,
};

/// Saves a plan in the format that the extension names.
pub(crate) fn plan(path: &Path, problem: &Problem, plan: &Plan) -> Result<()> {
    let format = Output::Plan.format(path, plan.planar)?;
    let plan = &*complete(problem, plan);
    replace(path, |file| match format {
        Format::Csv => table::points(file, &Layer::radars(plan), plan.planar),
        Format::Kml => kml::write(file, &Layer::all(problem, plan)),
        Format::GeoPackage => geopackage::write(file, &Layer::all(problem, plan), plan.planar),
        Format::Svg => report::picture(file, problem, plan),
        _ => writeln!(file, "{}", plan.to_json().trim_end()),
    })
}

/// Saves the table of which radars see each target.
pub(crate) fn coverage(path: &Path, problem: &Problem, plan: &Plan) -> Result<()> {
    Output::Coverage.format(path, plan.planar)?;
    replace(path, |file| table::coverage(file, problem, &complete(problem, plan)))
}

/// Saves targets that too few radars see, each with its reason.
pub(crate) fn uncovered(path: &Path, targets: &[Uncovered], planar: bool) -> Result<()> {
    let format = Output::Uncovered.format(path, planar)?;
    replace(path, |file| match format {
        Format::Csv => table::points(file, &Layer::uncovered(targets), planar),
        Format::Kml => kml::write(file, &[Layer::uncovered(targets)]),
        Format::GeoPackage => geopackage::write(file, &[Layer::uncovered(targets)], planar),
        _ => geojson::uncovered(file, targets),
    })
}

/// Saves the page that `fill` writes.
pub(crate) fn page(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    Output::Report.format(path, false)?;
    replace(path, fill)
}

/// Saves any text, atomically.
pub(crate) fn text(path: &Path, text: &str) -> Result<()> {
    replace(path, |file| file.write_all(text.as_bytes()))
}

fn replace(path: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    Destination::find(path)
        .and_then(|destination| destination.replace(fill))
        .map_err(|error| Error::output(path, error))
}
