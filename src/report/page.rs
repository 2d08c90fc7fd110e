//! Joins the assets and the data into one page that needs nothing else.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{json, ser::Formatter};

use super::{
    backdrop::Backdrop,
    symbols::{self, Symbol},
    view::View,
};

macro_rules! assets {
    ($($name:literal),* $(,)?) => { [$(include_str!(concat!("../../assets/", $name))),*] };
}

const TEMPLATE: [&str; 1] = assets!["page.html"];
const STYLES: [&str; 4] =
    assets!["leaflet/leaflet.css", "styles/page.css", "styles/map.css", "styles/print.css"];
const LEAFLET: [&str; 2] = assets!["leaflet/LICENSE", "leaflet/leaflet.js"];
/// Each after the modules that it imports.
const SCRIPTS: [&str; 21] = assets![
    "scripts/dom.js",
    "scripts/decode.js",
    "scripts/format.js",
    "scripts/state.js",
    "scripts/sheet.js",
    "scripts/brush.js",
    "scripts/relief.js",
    "scripts/sight-line.js",
    "scripts/profile.js",
    "scripts/paint-points.js",
    "scripts/paint-radars.js",
    "scripts/paint.js",
    "scripts/controls.js",
    "scripts/pick.js",
    "scripts/map.js",
    "scripts/legend.js",
    "scripts/card.js",
    "scripts/table.js",
    "scripts/frontier.js",
    "scripts/words.js",
    "scripts/main.js",
];

#[derive(Serialize)]
struct Data<'a> {
    version: &'static str,
    colours: serde_json::Value,
    symbols: &'static [Symbol],
    #[serde(rename = "scene")]
    backdrop: &'a Backdrop<'a>,
    views: &'a [View<'a>],
}

pub(super) fn write(file: &mut dyn Write, backdrop: &Backdrop, views: &[View]) -> io::Result<()> {
    let colours = json!({"land": symbols::LAND, "ink": symbols::INK});
    let data = Data {
        version: env!("CARGO_PKG_VERSION"),
        colours,
        symbols: &symbols::ALL,
        backdrop,
        views,
    };
    for line in TEMPLATE[0].lines() {
        match line.trim() {
            "<!-- styles -->" => writeln!(file, "<style>\n{}</style>", STYLES.concat())?,
            "<!-- scripts -->" => scripts(file, &data)?,
            _ => writeln!(file, "{line}")?,
        }
    }
    Ok(())
}

fn scripts(file: &mut dyn Write, data: &Data) -> io::Result<()> {
    let [licence, leaflet] = LEAFLET;
    // Developer tools would otherwise ask for the source map.
    let leaflet = leaflet.split("//# sourceMappingURL").next().unwrap_or(leaflet);
    writeln!(file, "<script>\n/* Leaflet\n{licence}*/\n{leaflet}</script>")?;
    write!(file, r#"<script type="application/json" id="data">"#)?;
    data.serialize(&mut serde_json::Serializer::with_formatter(&mut *file, InsideScript))?;
    writeln!(file, "</script>\n<script type=\"module\">")?;
    SCRIPTS.iter().try_for_each(|script| module(file, script))?;
    writeln!(file, "</script>")
}

/// Writes a module without its imports and exports, so that all of them make one.
fn module(file: &mut dyn Write, script: &str) -> io::Result<()> {
    let mut in_import = false;
    for line in script.lines() {
        if in_import || line.starts_with("import ") {
            in_import = !line.ends_with(';');
        } else {
            writeln!(file, "{}", line.strip_prefix("export ").unwrap_or(line))?;
        }
    }
    Ok(())
}

/// JSON in which no text can end the element that holds it.
struct InsideScript;

impl Formatter for InsideScript {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        file: &mut W,
        text: &str,
    ) -> io::Result<()> {
        for (index, piece) in text.split('<').enumerate() {
            file.write_all(if index == 0 { b"" } else { b"\\u003c" })?;
            file.write_all(piece.as_bytes())?;
        }
        Ok(())
    }
}
