//! How each thing looks, on the page and in the still picture alike.
//!
//! Things that must be told apart differ in shape or dash as well as in hue, for readers who are
//! colour-blind and for printers that have no colour.

use serde::Serialize;

#[derive(Clone, Copy, Serialize)]
pub(super) struct Symbol {
    pub name: &'static str,
    pub label: &'static str,
    pub fill: &'static str,
    pub opacity: f64,
    pub stroke: &'static str,
    pub width: f64,
    pub dash: &'static [f64],
    /// For points, an SVG path round the origin; empty for lines and areas.
    pub marker: &'static str,
}

pub(super) const LAND: &str = "#f7f6f1";
pub(super) const INK: &str = "#1b2333";

const fn symbol(name: &'static str, label: &'static str) -> Symbol {
    let (fill, stroke) = ("none", "none");
    Symbol { name, label, fill, opacity: 1.0, stroke, width: 1.0, dash: &[], marker: "" }
}

const fn marker(base: Symbol, marker: &'static str, fill: &'static str) -> Symbol {
    Symbol { marker, fill, stroke: "#ffffff", width: 1.25, ..base }
}

const DISC: &str = "M-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0z";

pub(super) const RELIEF: Symbol =
    Symbol { fill: "#4f4a38", opacity: 0.6, ..symbol("relief", "Relief") };
pub(super) const SHADOWS: Symbol =
    Symbol { fill: "#66788f", ..symbol("shadows", "Water in shadow") };
pub(super) const WATER: Symbol = Symbol { fill: "#c9e1ee", ..symbol("water", "Water") };
pub(super) const BANKS: Symbol =
    Symbol { stroke: "#7ba6bf", width: 0.8, ..symbol("banks", "Banks") };
pub(super) const CUTS: Symbol = Symbol {
    stroke: "#a8327f",
    width: 2.0,
    dash: &[4.0, 3.0],
    ..symbol("cuts", "Cut edges, left out")
};
pub(super) const FAIRWAY: Symbol =
    Symbol { fill: "#1d8fa8", opacity: 0.35, ..symbol("fairway", "Fairway to watch") };
pub(super) const FAIRWAY_LINES: Symbol =
    Symbol { stroke: "#0f7488", width: 2.0, ..symbol("fairwayLines", "Lines to watch") };
pub(super) const EXCLUDED: Symbol = Symbol {
    fill: "#b39b5e",
    opacity: 0.22,
    stroke: "#8c7840",
    dash: &[2.0, 2.0],
    ..symbol("excluded", "Excluded land")
};
pub(super) const OBSTACLES: Symbol =
    Symbol { fill: "#8b857c", stroke: "#5f5a53", width: 0.6, ..symbol("obstacles", "Obstacles") };
pub(super) const WALLS: Symbol =
    Symbol { stroke: "#5f5a53", width: 2.5, ..symbol("walls", "Obstacle lines") };
pub(super) const COVERAGE: Symbol =
    Symbol { fill: "#554ab0", opacity: 0.09, stroke: "#7a71c4", ..symbol("coverage", "Coverage") };
pub(super) const EXISTING_COVERAGE: Symbol = Symbol {
    fill: "#0b7a5c",
    opacity: 0.08,
    stroke: "#3d917a",
    dash: &[5.0, 3.0],
    ..symbol("existingCoverage", "Existing coverage")
};
/// Viewsheds lie on shaded ground, so they need a fuller tint than circles.
pub(super) const VIEWSHED_WASH: f64 = 1.9;
pub(super) const SITES: Symbol = Symbol {
    stroke: "#6d7480",
    width: 0.9,
    ..marker(symbol("sites", "Sites"), "M-2-2h4v4h-4z", "#ffffff")
};
pub(super) const TARGETS: Symbol =
    Symbol { stroke: "none", ..marker(symbol("targets", "Targets"), DISC, "#16466b") };
pub(super) const RADARS: Symbol = marker(symbol("radars", "Radars"), "M0-7.5l7 12h-14z", "#3a2d96");
pub(super) const EXISTING: Symbol =
    marker(symbol("existing", "Existing radars"), "M-5-5h10v10h-10z", "#0b7a5c");
pub(super) const UNCOVERED: Symbol = marker(
    symbol("uncovered", "Uncovered"),
    "M0-2.6l3.6-3.6 2.6 2.6-3.6 3.6 3.6 3.6-2.6 2.6-3.6-3.6-3.6 3.6-2.6-2.6 3.6-3.6-3.6-3.6 2.6-2.6z",
    "#d03010",
);

pub(super) const STRETCHES: Symbol =
    Symbol { fill: "#d03010", opacity: 0.2, ..symbol("stretches", "Stretches left out") };

// Only the page draws these.
const WEIGHTS: Symbol = Symbol {
    opacity: 0.55,
    stroke: "#9a6200",
    width: 0.8,
    ..marker(
        symbol("weights", "What drives the cost"),
        "M-7 0a7 7 0 1 0 14 0a7 7 0 1 0-14 0z",
        "#f2b134",
    )
};
const SOLE: Symbol = Symbol {
    stroke: INK,
    width: 0.8,
    ..marker(symbol("sole", "Needs this radar"), DISC, "#ffd83d")
};
const LOST: Symbol = Symbol {
    width: 0.8,
    ..marker(symbol("lost", "Lost by switching off"), "M0-4.5l4.5 4.5-4.5 4.5-4.5-4.5z", "#d9590b")
};

/// In the legend's order.
pub(super) const ALL: [Symbol; 21] = [
    RADARS,
    COVERAGE,
    EXISTING,
    EXISTING_COVERAGE,
    TARGETS,
    UNCOVERED,
    STRETCHES,
    SHADOWS,
    FAIRWAY,
    FAIRWAY_LINES,
    SITES,
    WATER,
    BANKS,
    CUTS,
    OBSTACLES,
    WALLS,
    EXCLUDED,
    RELIEF,
    WEIGHTS,
    SOLE,
    LOST,
];
