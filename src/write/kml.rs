//! KML 2.2, with a folder for each layer.

use std::io::{self, Write};

use geo::{LineString, MultiPolygon};

use super::features::{Feature, Geometry, Kind, Layer, Subject, Value};
use crate::text::xml;

pub(super) fn write(file: &mut dyn Write, layers: &[Layer]) -> io::Result<()> {
    writeln!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(file, r#"<kml xmlns="http://www.opengis.net/kml/2.2"><Document>"#)?;
    // The standard fixes this order: styles, schemas, features.
    layers.iter().try_for_each(|layer| style(file, layer.subject))?;
    layers.iter().try_for_each(|layer| schema(file, layer))?;
    for layer in layers {
        writeln!(file, "<Folder><name>{}</name>", layer.subject.name())?;
        layer.features.iter().try_for_each(|feature| placemark(file, layer, feature))?;
        writeln!(file, "</Folder>")?;
    }
    writeln!(file, "</Document></kml>")
}

/// A balloon is shown as HTML, so each style gives one that holds none of the user's text.
fn style(file: &mut dyn Write, subject: Subject) -> io::Result<()> {
    let name = subject.name();
    let figures = format!("Range $[{name}/range] m, cost $[{name}/cost]");
    // Colours are alpha, blue, green, red.
    let (look, balloon) = match subject {
        Subject::Radars => ("", figures.as_str()),
        Subject::Coverage => (
            "<LineStyle><color>ffb04a55</color><width>2</width></LineStyle>\
             <PolyStyle><color>33b04a55</color></PolyStyle>",
            figures.as_str(),
        ),
        Subject::Uncovered | Subject::Gaps => {
            ("<IconStyle><color>ff1030d0</color></IconStyle>", "Seen by too few radars")
        }
    };
    writeln!(
        file,
        r#"<Style id="{name}-style">{look}<BalloonStyle><text>{balloon}</text></BalloonStyle></Style>"#
    )
}

fn schema(file: &mut dyn Write, layer: &Layer) -> io::Result<()> {
    write!(file, r#"<Schema name="{0}" id="{0}">"#, layer.subject.name())?;
    for (name, kind) in &layer.columns {
        let kind = match kind {
            Kind::Text => "string",
            Kind::Number => "double",
            Kind::Count => "int",
            Kind::Flag => "bool",
        };
        write!(file, r#"<SimpleField type="{kind}" name="{name}"/>"#)?;
    }
    writeln!(file, "</Schema>")
}

fn placemark(file: &mut dyn Write, layer: &Layer, feature: &Feature) -> io::Result<()> {
    write!(file, "<Placemark>")?;
    if let Some(Value::Text(id)) = feature.values.first() {
        write!(file, "<name>{}</name>", xml(id))?;
    }
    let name = layer.subject.name();
    write!(file, "<styleUrl>#{name}-style</styleUrl>")?;
    write!(file, r##"<ExtendedData><SchemaData schemaUrl="#{name}">"##)?;
    for ((column, _), value) in layer.columns.iter().zip(&feature.values) {
        let text = match *value {
            Value::Missing => continue,
            Value::Text(text) => xml(text).into_owned(),
            Value::Number(number) => number.to_string(),
            Value::Count(count) => count.to_string(),
            Value::Flag(flag) => u8::from(flag).to_string(),
        };
        write!(file, r#"<SimpleData name="{column}">{text}</SimpleData>"#)?;
    }
    write!(file, "</SchemaData></ExtendedData>")?;
    match &feature.geometry {
        Geometry::Point([x, y]) => {
            write!(file, "<Point><coordinates>{x},{y}</coordinates></Point>")?;
        }
        Geometry::Area(polygons) => area(file, polygons)?,
    }
    writeln!(file, "</Placemark>")
}

fn area(file: &mut dyn Write, polygons: &MultiPolygon) -> io::Result<()> {
    write!(file, "<MultiGeometry>")?;
    for polygon in polygons {
        write!(file, "<Polygon><tessellate>1</tessellate>")?;
        boundary(file, "outerBoundaryIs", polygon.exterior())?;
        polygon.interiors().iter().try_for_each(|hole| boundary(file, "innerBoundaryIs", hole))?;
        write!(file, "</Polygon>")?;
    }
    write!(file, "</MultiGeometry>")
}

fn boundary(file: &mut dyn Write, element: &str, ring: &LineString) -> io::Result<()> {
    write!(file, "<{element}><LinearRing><coordinates>")?;
    ring.coords().try_for_each(|at| write!(file, "{},{} ", at.x, at.y))?;
    write!(file, "</coordinates></LinearRing></{element}>")
}
