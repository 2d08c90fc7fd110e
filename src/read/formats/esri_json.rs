//! The geometries of Esri JSON, as ArcGIS servers give them with `f=json`.

use serde::Deserialize;
use serde_json::Value;
use serde_json::value::RawValue;

use super::json::{self, Position, coords};
use crate::read::collect::Collector;
use crate::read::shapes::{self, Shapes};

#[derive(Default, Deserialize)]
#[serde(default, rename_all = "camelCase")]
struct Geometry {
    /// An empty point has null or `"NaN"`.
    x: Value,
    y: Value,
    points: Vec<Position>,
    paths: Vec<Vec<Position>>,
    rings: Vec<Vec<Position>>,
    #[serde(alias = "curvePaths")]
    curve_rings: Option<Value>,
    spatial_reference: Option<Value>,
}

pub(super) fn gather(
    raw: &RawValue,
    shapes: &mut Shapes,
    collector: &mut Collector,
) -> Result<(), String> {
    let geometry: Geometry = json::parse(raw)?;
    if geometry.curve_rings.is_some() {
        return Err("it has curves; ask the server with returnTrueCurves=false".to_owned());
    }
    geometry
        .spatial_reference
        .iter()
        .try_for_each(|system| json::state_esri_crs(system, collector))?;
    shapes.points = coords(geometry.points);
    shapes.points.extend(geometry.x.as_f64().zip(geometry.y.as_f64()).map(|(x, y)| [x, y]));
    shapes.lines = geometry.paths.into_iter().map(coords).collect();
    shapes.polygons = shapes::from_wound_rings(geometry.rings.into_iter().map(coords).collect());
    Ok(())
}
