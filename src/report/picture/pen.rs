//! Turns spots of the sheet into SVG path data.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use crate::report::{
    path::Path,
    projection::{Bounds, Spot},
    symbols::Symbol,
};

/// Vertices nearer to the last one than this many pixels are left out.
const FINEST_STEP: f64 = 0.4;
/// How far outside the map a mark or a stroke can still show.
const BLEED: f64 = 10.0;

pub(super) type Pixel = [f64; 2];

pub(super) struct Pen {
    pub size: Pixel,
    /// Pixels to a unit of the sheet.
    pub scale: f64,
    /// The place on the sheet that is in the middle of the map.
    pub centre: [f64; 2],
}

impl Pen {
    /// A map of this width that shows `focus`, about as tall as that needs.
    pub fn new(focus: Bounds, width: f64) -> Self {
        const MARGIN: f64 = 36.0;
        let [across, down] = focus.size().map(|size| size.max(100) as f64);
        let inner_width = width - 2.0 * MARGIN;
        let inner_height = (inner_width * down / across).clamp(0.15 * width, 0.75 * width).round();
        Self {
            size: [width, inner_height + 2.0 * MARGIN],
            scale: (inner_width / across).min(inner_height / down),
            centre: [0, 1].map(|axis| focus.0[axis].midpoint(focus.1[axis]) as f64),
        }
    }

    pub fn pixel(&self, spot: Spot) -> Pixel {
        [0, 1].map(|axis| {
            (spot[axis] as f64 - self.centre[axis]) * self.scale + self.size[axis] / 2.0
        })
    }

    /// A bit for each edge of the map that a pixel lies beyond.
    fn beyond(&self, [x, y]: Pixel) -> u8 {
        let edges = [x < -BLEED, y < -BLEED, x > self.size[0] + BLEED, y > self.size[1] + BLEED];
        edges.into_iter().fold(0, |bits, beyond| bits << 1 | u8::from(beyond))
    }

    /// Path data for lines or rings, without the vertices that would not show.
    pub fn trace(&self, paths: &[Path], closed: bool) -> String {
        let mut data = String::new();
        for path in paths {
            let pixels: Vec<Pixel> = path.0.iter().map(|&spot| self.pixel(spot)).collect();
            if pixels.iter().fold(u8::MAX, |bits, &pixel| bits & self.beyond(pixel)) != 0 {
                continue;
            }
            let mut last = pixels[0];
            let _ = write!(data, "M{:.1} {:.1}", last[0], last[1]);
            for (index, &pixel) in pixels.iter().enumerate().skip(1) {
                let is_near = (pixel[0] - last[0]).hypot(pixel[1] - last[1]) < FINEST_STEP;
                let is_needless = |&next: &Pixel| {
                    is_near || self.beyond(last) & self.beyond(pixel) & self.beyond(next) != 0
                };
                if !pixels.get(index + 1).is_some_and(is_needless) {
                    let _ = write!(data, " {:.1} {:.1}", pixel[0], pixel[1]);
                    last = pixel;
                }
            }
            data.push_str(if closed { "z\n" } else { "\n" });
        }
        data
    }

    /// The pixels of the spots that are on the map, one to each square of side `spacing`.
    pub fn scatter(&self, spots: impl IntoIterator<Item = Spot>, spacing: f64) -> Vec<Pixel> {
        let mut taken = FxHashSet::default();
        let pixels = spots.into_iter().map(|spot| self.pixel(spot));
        let shown = pixels.filter(|&pixel| self.beyond(pixel) == 0);
        shown.filter(|pixel| taken.insert(pixel.map(|value| (value / spacing) as i64))).collect()
    }
}

/// A symbol's look, as attributes of an element.
pub(super) fn attributes(symbol: &Symbol) -> String {
    let Symbol { fill, opacity, stroke, width, dash, .. } = symbol;
    let mut look = format!(
        r#"fill="{fill}" fill-opacity="{opacity}" stroke="{stroke}" stroke-width="{width}""#
    );
    if let [on, off] = dash {
        let _ = write!(look, r#" stroke-dasharray="{on} {off}""#);
    }
    look
}
