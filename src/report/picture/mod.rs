//! A still picture of a plan, in plain SVG 1.1 that documents can hold.

mod map;
mod pen;

use std::io::{self, Write};

use map::Drawing;
use pen::{Pen, Pixel, attributes};

use super::{
    backdrop::Backdrop,
    dossier::Dossier,
    summary::Summary,
    symbols::{self, INK, LAND, Symbol},
};
use crate::text::xml;

const WIDTH: f64 = 960.0;
const MARGIN: f64 = 20.0;
const HEADER_HEIGHT: f64 = 76.0;
const LEGEND_ROW_HEIGHT: f64 = 22.0;
const LEGEND_LETTER_WIDTH: f64 = 5.9;
const MUTED: &str = "#535c6b";

pub(super) fn write(file: &mut dyn Write, backdrop: &Backdrop, plan: &Dossier) -> io::Result<()> {
    let pen = Pen::new(plan.focus, WIDTH - 2.0 * MARGIN);
    let mut map = Vec::new();
    let mut drawing = Drawing { file: &mut map, pen: &pen, used: Vec::new() };
    drawing.everything(backdrop, &plan.parts[0])?;
    let [map_width, map_height] = pen.size;
    let legend = arrange_legend(&drawing.used, HEADER_HEIGHT + map_height + LEGEND_ROW_HEIGHT);
    let height = legend.last().map_or(HEADER_HEIGHT + map_height, |entry| entry.1[1]) + MARGIN;
    header(file, &plan.summary, height)?;
    let frame = format!(r#"width="{map_width}" height="{map_height}""#);
    writeln!(file, r#"<clipPath id="frame"><rect {frame}/></clipPath>"#)?;
    writeln!(file, r#"<g transform="translate({MARGIN} {HEADER_HEIGHT})">"#)?;
    writeln!(file, r#"<rect {frame} fill="{LAND}"/><g clip-path="url(#frame)">"#)?;
    file.write_all(&map)?;
    writeln!(file, r##"</g><rect {frame} fill="none" stroke="#d5d7dc"/></g>"##)?;
    legend.iter().try_for_each(|(symbol, place)| legend_entry(file, symbol, *place))?;
    writeln!(file, "</svg>")
}

fn header(file: &mut dyn Write, summary: &Summary, height: f64) -> io::Result<()> {
    let [(_, sites), (_, masts), (_, radars)] = &summary.split;
    let headline = xml(&summary.headline);
    let detail = format!(
        "Total cost {}: {sites}, {masts} and {radars}. {}",
        summary.cost.value, summary.proof.note
    );
    let detail = xml(&detail);
    writeln!(
        file,
        r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" role="img"
 font-family="Helvetica, Arial, sans-serif" fill="{INK}" fill-rule="evenodd" stroke-linejoin="round">
<title>{headline}</title><desc>{detail}</desc>
<rect width="{WIDTH}" height="{height}" fill="#ffffff"/>
<text x="{MARGIN}" y="37" font-size="21" font-weight="700">{headline}</text>
<text x="{MARGIN}" y="60" font-size="13" fill="{MUTED}">{detail}</text>"##
    )
}

/// Places the symbols in rows, the first at `top`.
fn arrange_legend(used: &[&str], top: f64) -> Vec<(Symbol, Pixel)> {
    let [mut x, mut y] = [MARGIN, top];
    let place = |symbol: Symbol| {
        let width = 42.0 + symbol.label.len() as f64 * LEGEND_LETTER_WIDTH;
        if x + width > WIDTH {
            [x, y] = [MARGIN, y + LEGEND_ROW_HEIGHT];
        }
        x += width;
        (symbol, [x - width + 9.0, y])
    };
    symbols::ALL.into_iter().filter(|symbol| used.contains(&symbol.name)).map(place).collect()
}

fn legend_entry(file: &mut dyn Write, symbol: &Symbol, [x, y]: Pixel) -> io::Result<()> {
    let shape = match (symbol.marker, symbol.fill) {
        ("", "none") => "M-9 0h18",
        ("", _) => "M-9-6h18v12h-18z",
        (marker, _) => marker,
    };
    let (look, label) = (attributes(symbol), symbol.label);
    writeln!(
        file,
        r#"<g transform="translate({x:.0} {y})"><path d="{shape}" {look}/><text x="15" y="4" font-size="12">{label}</text></g>"#
    )
}
