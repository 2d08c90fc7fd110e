//! Uncovered targets as GeoJSON. A plan writes its own.

use std::io::{self, Write};

use serde_json::json;

use crate::error::Uncovered;

pub(super) fn uncovered(file: &mut dyn Write, targets: &[Uncovered]) -> io::Result<()> {
    file.write_all(br#"{"type":"FeatureCollection","features":["#)?;
    for (index, target) in targets.iter().enumerate() {
        let feature = json!({
            "type": "Feature",
            "geometry": {"type": "Point", "coordinates": target.position},
            "properties": {"id": target.id, "reason": target.reason},
        });
        write!(file, "{}\n{feature}", if index == 0 { "" } else { "," })?;
    }
    file.write_all(b"\n]}\n")
}
