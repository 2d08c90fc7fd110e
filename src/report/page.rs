//! Joins the assets and the data into one page that needs nothing else.

use std::{
    io::{self, Write},
    time::SystemTime,
};

use serde::Serialize;
use serde_json::{Value, json, ser::Formatter};

use super::{
    backdrop::{Backdrop, Sent},
    course::Course,
    dossier::Dossier,
    symbols::{self, Symbol},
};
use crate::{scene::Scene, text::time::iso};

macro_rules! assets {
    ($($name:literal),* $(,)?) => { [$(include_str!(concat!("../../assets/", $name))),*] };
}

const TEMPLATE: &str = assets!["page.html"][0];
/// The element that a report is drawn into, and the blank from which it is drawn.
pub(crate) const MARKUP: &str = assets!["report.html"][0];
const MOUNT: &str = assets!["scripts/mount.js"][0];
const STYLES: &[&str] =
    &assets!["leaflet/leaflet.css", "styles/page.css", "styles/map.css", "styles/print.css"];
const LEAFLET: [&str; 2] = assets!["leaflet/LICENSE", "leaflet/leaflet.js"];
/// Each after the modules that it imports.
const SCRIPTS: &[&str] = &assets![
    "scripts/dom.js",
    "scripts/decode.js",
    "scripts/format.js",
    "scripts/state.js",
    "scripts/additions.js",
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
    "scripts/loss.js",
    "scripts/card.js",
    "scripts/outage.js",
    "scripts/counts.js",
    "scripts/chooser.js",
    "scripts/schedule.js",
    "scripts/table.js",
    "scripts/unseen.js",
    "scripts/print.js",
    "scripts/frontier.js",
    "scripts/words.js",
    "scripts/decisions.js",
    "scripts/replay.js",
    "scripts/detection.js",
    "scripts/main.js",
];

/// What a page is about.
pub(super) struct Content<'a> {
    /// The study that gives it its title and grid.
    pub study: &'a Scene,
    pub course: Option<&'a Course>,
    pub backdrops: &'a [Backdrop<'a>],
    pub plans: &'a [Dossier<'a>],
    pub comparison: Option<Value>,
}

#[derive(Serialize)]
struct Data<'a> {
    #[serde(flatten)]
    labels: Value,
    symbols: &'static [Symbol],
    scene: Sent<'a>,
    scenes: Vec<Sent<'a>>,
    views: &'a [Dossier<'a>],
}

/// Writes what `mount` takes, as JSON that is safe inside a script element.
pub(super) fn data(file: &mut dyn Write, content: Content) -> io::Result<()> {
    let Content { study, course, backdrops, plans, comparison } = content;
    let now = SystemTime::UNIX_EPOCH.elapsed().map_or(0.0, |since| since.as_secs_f64());
    let labels = json!({
        "version": env!("CARGO_PKG_VERSION"),
        "colours": {"land": symbols::LAND, "ink": symbols::INK},
        "title": study.label.title,
        "date": study.label.date.as_deref().or(iso(now).split('T').next()),
        "currency": study.label.currency,
        "grid": study.grid.as_ref().map(|grid| &grid.name),
        "course": course.map(Course::in_words),
        "comparison": comparison,
    });
    let mut scenes: Vec<_> = backdrops.iter().map(|it| it.sent(&backdrops[0])).collect();
    let data =
        Data { labels, symbols: &symbols::ALL, scene: scenes.remove(0), scenes, views: plans };
    Ok(data.serialize(&mut serde_json::Serializer::with_formatter(file, InsideScript))?)
}

/// Writes the page round its data.
pub(super) fn write(
    file: &mut dyn Write,
    data: impl Fn(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    for line in TEMPLATE.lines() {
        match line.trim() {
            "<!-- styles -->" => writeln!(file, "<style>\n{}</style>", styles())?,
            "<!-- report -->" => write!(file, "{MARKUP}")?,
            "<!-- scripts -->" => {
                writeln!(file, "<script>\n{}</script>", leaflet())?;
                write!(file, r#"<script type="application/json" id="data">"#)?;
                data(file)?;
                writeln!(file, "</script>\n<script type=\"module\">\n{}</script>", script())?;
            }
            _ => writeln!(file, "{line}")?,
        }
    }
    Ok(())
}

pub(crate) fn styles() -> String {
    STYLES.concat()
}

/// A classic script, which must run before [`script`].
pub(crate) fn leaflet() -> String {
    let [licence, leaflet] = LEAFLET;
    // Developer tools would otherwise ask for the source map.
    let leaflet = leaflet.split("//# sourceMappingURL").next().unwrap_or(leaflet);
    format!("/* Leaflet\n{licence}*/\n{leaflet}")
}

/// A module that exports `mount`, and calls it if the page has an element `#data`.
pub(crate) fn script() -> String {
    let body: String = SCRIPTS.iter().copied().map(without_imports).collect();
    format!("function drawReport(mounting) {{\n{body}return startReport();\n}}\n{MOUNT}")
}

/// A module without its imports and exports, so that all of them make one function.
fn without_imports(script: &str) -> String {
    let (mut body, mut in_import) = (String::new(), false);
    for line in script.lines() {
        if in_import || line.starts_with("import ") {
            in_import = !line.ends_with(';');
        } else {
            body.extend([line.strip_prefix("export ").unwrap_or(line), "\n"]);
        }
    }
    body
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
