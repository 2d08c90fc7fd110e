//! The map in the still picture.

use std::io::{self, Write};

use super::pen::{Pen, Pixel, attributes};
use crate::{
    report::{
        backdrop::Backdrop,
        numbers::length,
        projection::Spot,
        radars::{DrawnRadar, Outline},
        symbols::{self, INK, LAND, Symbol},
        view::View,
    },
    text::xml,
};

/// Past this many, radars go unnamed.
const MOST_NAMED_RADARS: usize = 60;
const LONGEST_SCALE_BAR: f64 = 140.0;
const LABEL_LETTER_WIDTH: f64 = 7.0;

/// Draws on a map, and remembers the symbols that it used.
pub(super) struct Drawing<'a> {
    pub file: &'a mut dyn Write,
    pub pen: &'a Pen,
    pub used: Vec<&'static str>,
}

impl Drawing<'_> {
    pub fn everything(&mut self, backdrop: &Backdrop, view: &View) -> io::Result<()> {
        self.relief(backdrop)?;
        for layer in &backdrop.scenery {
            let data = self.pen.trace(&layer.paths, layer.symbol.fill != "none");
            self.group(&layer.symbol, path(&data))?;
        }
        let radars = |existing| view.radars.iter().filter(move |at| at.radar.existing == existing);
        for (existing, symbol) in [(true, symbols::EXISTING_COVERAGE), (false, symbols::COVERAGE)] {
            let symbol = Symbol { opacity: symbol.opacity * view.wash, ..symbol };
            self.group(&symbol, radars(existing).map(|radar| self.outline(radar)).collect())?;
        }
        let shadows = view.shadows.iter().map(|rings| path(&self.pen.trace(rings, true)));
        self.group(&symbols::SHADOWS, shadows.collect())?;
        let stretches = view.stretches.iter().map(|&(centre, radius)| self.circle(centre, radius));
        self.group(&symbols::STRETCHES, stretches.collect())?;
        let sites = self.pen.scatter(backdrop.sites.spots.0.iter().copied(), 4.0);
        self.markers(&symbols::SITES, &sites, if sites.len() > 300 { 0.4 } else { 1.0 })?;
        self.targets(backdrop)?;
        // Markers shrink where they would hide the river and each other.
        let apart = |pixels| self.pen.scatter(view.radars.iter().map(|at| at.spot), pixels).len();
        let size = (10.0 * (apart(24.0) as f64 / apart(0.5).max(1) as f64).sqrt()).round() / 10.0;
        for (existing, symbol) in [(true, symbols::EXISTING), (false, symbols::RADARS)] {
            let masts = self.pen.scatter(radars(existing).map(|radar| radar.spot), 0.5);
            self.markers(&symbol, &masts, size.max(0.5))?;
        }
        let uncovered = self.pen.scatter(view.uncovered.spots.0.iter().copied(), 4.0);
        self.markers(&symbols::UNCOVERED, &uncovered, 0.8)?;
        if view.radars.len() <= MOST_NAMED_RADARS {
            self.labels(&view.radars)?;
        }
        self.scale_bar(backdrop)
    }

    fn relief(&mut self, backdrop: &Backdrop) -> io::Result<()> {
        let Some(relief) = backdrop.terrain.as_ref().filter(|relief| !relief.is_empty()) else {
            return Ok(());
        };
        let (pen, [width, height]) = (self.pen, self.pen.size);
        let first = [0, 1].map(|axis| pen.centre[axis] + (0.5 - pen.size[axis] / 2.0) / pen.scale);
        let shading = relief.shading(first, pen.scale.recip(), pen.size.map(|side| side as usize));
        let link = r#"xmlns:xlink="http://www.w3.org/1999/xlink" xlink:href"#;
        self.group(
            &symbols::RELIEF,
            format!("<image width=\"{width}\" height=\"{height}\" {link}=\"{shading}\"/>\n"),
        )
    }

    fn group(&mut self, symbol: &Symbol, elements: String) -> io::Result<()> {
        if elements.is_empty() {
            return Ok(());
        }
        self.used.push(symbol.name);
        writeln!(self.file, "<g id=\"{}\" {}>\n{elements}</g>", symbol.name, attributes(symbol))
    }

    fn outline(&self, radar: &DrawnRadar) -> String {
        match &radar.outline {
            &Outline::Circle(shift, radius) => {
                self.circle([radar.spot[0], radar.spot[1] + shift], radius as f64)
            }
            Outline::Rings { rings } => path(&self.pen.trace(rings, true)),
        }
    }

    fn circle(&self, centre: Spot, radius: f64) -> String {
        let ([x, y], radius) = (self.pen.pixel(centre), radius * self.pen.scale);
        format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius:.1}\"/>\n")
    }

    fn targets(&mut self, backdrop: &Backdrop) -> io::Result<()> {
        let pixels = self.pen.scatter(backdrop.targets.spots.0.iter().copied(), 1.5);
        let radius = if pixels.len() > 500 { 1.1 } else { 1.7 };
        let dot =
            |[x, y]: &Pixel| format!("<circle cx=\"{x:.1}\" cy=\"{y:.1}\" r=\"{radius}\"/>\n");
        self.group(&symbols::TARGETS, pixels.iter().map(dot).collect())
    }

    fn markers(&mut self, symbol: &Symbol, pixels: &[Pixel], scale: f64) -> io::Result<()> {
        let marker = |[x, y]: &Pixel| {
            let place = format!("translate({x:.1} {y:.1}) scale({scale})");
            format!("<path transform=\"{place}\" d=\"{}\"/>\n", symbol.marker)
        };
        self.group(symbol, pixels.iter().map(marker).collect())
    }

    /// Names each radar whose name would cover no other name and no mast.
    fn labels(&mut self, radars: &[DrawnRadar]) -> io::Result<()> {
        let masts: Vec<Pixel> = radars.iter().map(|radar| self.pen.pixel(radar.spot)).collect();
        let mut taken: Vec<(Pixel, f64)> = masts.iter().map(|&mast| (mast, 7.0)).collect();
        writeln!(self.file, r#"<g font-size="11" font-weight="600" text-anchor="middle">"#)?;
        for (radar, [x, y]) in radars.iter().zip(masts) {
            let half = radar.radar.id.chars().count() as f64 * LABEL_LETTER_WIDTH / 2.0;
            let is_free = |[x, y]: &Pixel| {
                let is_clear = |([other_x, other_y], other_half): &(Pixel, f64)| {
                    (x - other_x).abs() >= half + other_half || (y - other_y).abs() >= 13.0
                };
                (half..self.pen.size[0] - half).contains(x) && taken.iter().all(is_clear)
            };
            let beside = half + 9.0;
            let places = [[x, y - 15.0], [x + beside, y], [x - beside, y], [x, y + 14.0]];
            if let Some([x, y]) = places.into_iter().find(is_free) {
                taken.push(([x, y], half));
                self.haloed_text([x, y + 4.0], &radar.radar.id)?;
            }
        }
        writeln!(self.file, "</g>")
    }

    /// Two elements, since word processors ignore `paint-order`.
    fn haloed_text(&mut self, [x, y]: Pixel, text: &str) -> io::Result<()> {
        let (place, text) = (format!(r#"x="{x:.1}" y="{y:.1}""#), xml(text));
        writeln!(self.file, r#"<text {place} stroke="{LAND}" stroke-width="3">{text}</text>"#)?;
        writeln!(self.file, "<text {place}>{text}</text>")
    }

    fn scale_bar(&mut self, backdrop: &Backdrop) -> io::Result<()> {
        let per_pixel = backdrop.projection.unit_length(self.pen.centre[1]) / self.pen.scale;
        let longest = per_pixel * LONGEST_SCALE_BAR;
        let decade = 10_f64.powf(longest.log10().floor());
        let step = [5.0, 2.0].into_iter().find(|step| step * decade <= longest).unwrap_or(1.0);
        let (y, width) = (self.pen.size[1] - 19.0, step * decade / per_pixel);
        let look = format!(r#"fill="none" stroke="{INK}" stroke-width="1.2""#);
        writeln!(self.file, r#"<path d="M16 {y}v5h{width:.1}v-5" {look}/><g font-size="11">"#)?;
        self.haloed_text([22.0, y], &length(step * decade, backdrop.projection.planar))?;
        writeln!(self.file, "</g>")
    }
}

fn path(data: &str) -> String {
    if data.is_empty() { String::new() } else { format!("<path d=\"{data}\"/>\n") }
}
