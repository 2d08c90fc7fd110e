//! Writes plans in the formats that users open.

mod destination;
mod explanation;
mod features;
mod geojson;
mod geopackage;
mod kml;
mod output;
mod polygons;
mod table;
mod text;

use std::{
    io::{self, Write},
    path::Path,
};

use destination::Destination;
use features::Layer;
use output::Format;
pub use output::Output;
pub(crate) use output::check;

use crate::{
    error::{Error, Result, Uncovered},
    plan::{Plan, explanation::Explanation},
    scene::Scene,
    verify::{complete, unwatched},
};

/// Saves a plan in the format that the extension names. `picture` draws it as SVG.
pub(crate) fn plan(
    path: &Path,
    scene: &Scene,
    plan: &Plan,
    picture: fn(&mut dyn Write, &Scene, &Plan) -> io::Result<()>,
) -> Result<()> {
    let format = Output::Plan.format(path, plan.planar)?;
    let plan = &*complete(scene, plan);
    if format == Format::GeoPackage {
        return package(
            path,
            Output::Plan,
            &Layer::all(scene, plan, &unwatched(scene, plan)),
            plan.planar,
        );
    }
    replace(path, |file| match format {
        Format::Csv => table::points(file, &Layer::radars(plan), plan.planar),
        Format::Kml => kml::write(file, &Layer::all(scene, plan, &unwatched(scene, plan))),
        Format::Svg => picture(file, scene, plan),
        _ => writeln!(file, "{}", plan.to_json().trim_end()),
    })
}

/// Saves the table of which radars see each target.
pub(crate) fn coverage(path: &Path, scene: &Scene, plan: &Plan) -> Result<()> {
    Output::Coverage.format(path, plan.planar)?;
    replace(path, |file| table::coverage(file, scene, &complete(scene, plan)))
}

/// Saves targets that too few radars see, each with its reason.
pub(crate) fn uncovered(path: &Path, targets: &[Uncovered], planar: bool) -> Result<()> {
    points(path, Output::Uncovered, Layer::uncovered(targets), planar)
}

/// Saves every gap in a plan's tracking.
pub(crate) fn gaps(path: &Path, scene: &Scene, plan: &Plan) -> Result<()> {
    let gaps = crate::verify::gaps(scene, &complete(scene, plan).radars);
    points(path, Output::Gaps, Layer::gaps(&gaps), scene.frame.is_planar())
}

fn points(path: &Path, output: Output, layer: Layer, planar: bool) -> Result<()> {
    let format = output.format(path, planar)?;
    if format == Format::GeoPackage {
        return package(path, output, &[layer], planar);
    }
    replace(path, |file| match format {
        Format::Csv => table::points(file, &layer, planar),
        Format::Kml => kml::write(file, &[layer]),
        _ => geojson::points(file, &layer),
    })
}

/// Saves an explanation as JSON, or its table of sites.
pub(crate) fn explanation(path: &Path, found: &Explanation) -> Result<()> {
    match Output::Explanation.format(path, found.plan.planar)? {
        Format::Csv => replace(path, |file| explanation::sites(file, found)),
        _ => text(path, &(found.to_json() + "\n")),
    }
}

fn package(path: &Path, output: Output, layers: &[Layer], planar: bool) -> Result<()> {
    Destination::find(path)
        .and_then(|destination| geopackage::save(&destination, layers, output.subjects(), planar))
        .map_err(|error| Error::output(path, error))
}

/// Saves any text, atomically.
pub(crate) fn text(path: &Path, text: &str) -> Result<()> {
    replace(path, |file| file.write_all(text.as_bytes()))
}

/// Saves what `fill` writes, whole or not at all.
pub(crate) fn replace(
    path: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    Destination::find(path)
        .and_then(|destination| destination.replace(fill))
        .map_err(|error| Error::output(path, error))
}
