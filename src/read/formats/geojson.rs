//! GeoJSON (RFC 7946), with the `crs` member of its 2008 forerunner, and Esri's feature sets.

use super::esri_json;
use super::json::{self, Object, Position, coords};
use crate::error::ReasonKind;
use crate::read::collect::Collector;
use crate::read::fault::{Outcome, quoted};
use crate::read::shapes::Shapes;

/// Reads a collection, a feature or a bare geometry. `count` runs on from one to the next.
pub(super) fn read(root: &Object, count: &mut u32, collector: &mut Collector) -> Outcome<()> {
    root.state_crs(collector)?;
    let Some(features) = &root.features else {
        if root.kind() == "featurecollection" {
            return Err("the FeatureCollection has no list of features".into());
        }
        if root.kind.is_none() && root.geometry.is_none() {
            return Err(
                "it is JSON, but not GeoJSON, TopoJSON or Overpass JSON: it has no type".into()
            );
        }
        *count += 1;
        return feature(root, *count, collector);
    };
    if let Some(sign) = root.sign_of_more(features.len()) {
        let text = format!(
            "the download is incomplete, as the server {sign}; fetch the other pages too, and give their folder"
        );
        collector.warn_as(ReasonKind::Doubtful, text);
    }
    for raw in features {
        *count += 1;
        let object = json::parse(raw).map_err(|cause| collector.fault_at(*count, cause))?;
        feature(&object, *count, collector)?;
    }
    Ok(())
}

fn feature(object: &Object, row: u32, collector: &mut Collector) -> Outcome<()> {
    let mut shapes = Shapes::default();
    let gathered = object.state_crs(collector).and_then(|()| match object.geometry {
        Some(geometry) if object.is_esri() => esri_json::gather(geometry, &mut shapes, collector),
        Some(geometry) => gather(&json::parse(geometry)?, &mut shapes, collector),
        None if object.kind() == "feature" || object.is_esri() => Ok(()),
        None => gather(object, &mut shapes, collector),
    });
    match gathered.and_then(|()| object.attributes()) {
        Ok(attributes) => collector.feature(row, shapes, &attributes),
        Err(cause) if collector.request.role.takes_points() => {
            collector.invalid(&cause).map_err(|cause| collector.fault_at(row, cause))
        }
        Err(cause) => Err(collector.fault_at(row, cause)),
    }
}

fn gather(geometry: &Object, shapes: &mut Shapes, collector: &mut Collector) -> Result<(), String> {
    geometry.state_crs(collector)?;
    let coordinates = || geometry.coordinates.ok_or("the geometry has no coordinates");
    let rings = |rings: Vec<Vec<Position>>| rings.into_iter().map(coords).collect::<Vec<_>>();
    match geometry.kind().as_str() {
        "point" if coordinates()?.get() == "[]" => {}
        "point" => shapes.points.push(json::parse::<Position>(coordinates()?)?.0),
        "multipoint" => shapes.points.extend(coords(json::parse(coordinates()?)?)),
        "linestring" => shapes.lines.push(coords(json::parse(coordinates()?)?)),
        "multilinestring" => shapes.lines.extend(rings(json::parse(coordinates()?)?)),
        "polygon" => shapes.polygons.push(rings(json::parse(coordinates()?)?)),
        "multipolygon" => {
            shapes.polygons.extend(json::parse::<Vec<_>>(coordinates()?)?.into_iter().map(rings))
        }
        "geometrycollection" => {
            for part in geometry.geometries.as_ref().ok_or("the collection has no geometries")? {
                gather(&json::parse(part)?, shapes, collector)?;
            }
        }
        "" => return Err("the geometry has no type".into()),
        _ => {
            return Err(format!(
                "{} is not a type of geometry",
                quoted(geometry.kind.as_deref().unwrap_or_default())
            ));
        }
    }
    Ok(())
}
