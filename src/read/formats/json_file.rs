//! Tells which kind of JSON a file holds.

use super::choice::{refuse_columns, refuse_layer};
use super::json::{Object, excerpt, reason};
use super::{geojson, json_records, osm, topojson};
use crate::read::collect::Collector;
use crate::read::fault::{Fault, Outcome};
use crate::read::limits;
use crate::read::text::without_preamble;
use crate::settings::ENCODING;

pub(super) fn read(mut text: String, collector: &mut Collector) -> Outcome<()> {
    // Blanking what is not JSON keeps the line numbers right.
    let preamble = text.len() - without_preamble(&text).len();
    text.replace_range(..preamble, &"\n".repeat(text[..preamble].matches('\n').count()));
    text.truncate(text.trim_end().trim_end_matches('`').len());
    if text.contains('\u{1e}') {
        text = text.replace('\u{1e}', " ");
    }
    limits::check_brackets(&text)?;
    // In Shift JIS and its kin, the second byte of a letter may pass for a backslash.
    let is_guessed = collector.layer.warnings.iter().any(|it| it.options().eq([ENCODING.key]));
    let hint = if is_guessed {
        format!("; it is not UTF-8, so {ENCODING} may help")
    } else {
        String::new()
    };
    let syntax = |error: serde_json::Error| {
        let cause = if error.is_eof() {
            "the JSON ends too soon; the file may be cut short".to_owned()
        } else {
            format!(
                "the JSON is not valid: {}, near {}{hint}",
                reason(&error),
                excerpt(&text, &error)
            )
        };
        Fault::at("line", format!("{}, column {}", error.line(), error.column()), cause)
    };
    let marks = [
        "features",
        "elements",
        "arcs",
        "coordinates",
        "geometry",
        "geometries",
        "FeatureCollection",
    ];
    if !marks.iter().any(|mark| text.contains(&format!("\"{mark}\""))) {
        refuse_layer(collector.request)?;
        let values = serde_json::Deserializer::from_str(&text).into_iter();
        return json_records::read(values.collect::<Result<_, _>>().map_err(syntax)?, collector);
    }
    refuse_columns(collector.request)?;
    let mut count = 0;
    let mut take = |root: Object| match (root.kind().as_str(), &root.elements) {
        ("topology", _) => topojson::read(&root, collector),
        ("", Some(_)) => {
            refuse_layer(collector.request).and_then(|()| osm::read_json(&root, collector))
        }
        _ => refuse_layer(collector.request)
            .and_then(|()| geojson::read(&root, &mut count, collector)),
    };
    if text.trim_start().starts_with('[') {
        serde_json::from_str::<Vec<Object>>(&text).map_err(syntax)?.into_iter().try_for_each(take)
    } else {
        serde_json::Deserializer::from_str(&text)
            .into_iter()
            .try_for_each(|root| take(root.map_err(syntax)?))
    }
}
