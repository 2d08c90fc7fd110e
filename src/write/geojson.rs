//! A layer of points as GeoJSON. A plan writes its own.

use std::io::{self, Write};

use serde_json::{Map, json};

use super::features::{Geometry, Layer, Value};

pub(super) fn points(file: &mut dyn Write, layer: &Layer) -> io::Result<()> {
    file.write_all(br#"{"type":"FeatureCollection","features":["#)?;
    for (index, feature) in layer.features.iter().enumerate() {
        let Geometry::Point(position) = feature.geometry else { continue };
        let values = feature.values.iter().map(|value| match *value {
            Value::Missing => json!(null),
            Value::Text(text) => json!(text),
            Value::Number(number) => json!(number),
            Value::Count(count) => json!(count),
            Value::Flag(flag) => json!(flag),
        });
        let names = layer.columns.iter().map(|column| column.0.to_owned());
        let feature = json!({
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": position},
            "properties": names.zip(values).collect::<Map<_, _>>(),
        });
        write!(file, "{}\n{feature}", if index == 0 { "" } else { "," })?;
    }
    file.write_all(b"\n]}\n")
}
