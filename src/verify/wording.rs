//! Numbers and places, written for people.

use crate::{frame::Frame, geometry::Coord};

/// Seven significant digits.
pub(super) fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.6e}").parse().unwrap_or(value);
    let plain = rounded == 0.0 || (1e-5..1e15).contains(&rounded.abs());
    if plain { rounded.to_string() } else { format!("{rounded:e}") }
}

pub(super) fn length(frame: &Frame, value: f64) -> String {
    number(value) + if frame.is_planar() { "" } else { " m" }
}

pub(super) fn place([x, y]: Coord) -> String {
    let short = |value: f64| format!("{value:.9e}").parse().unwrap_or(value);
    format!("({}, {})", short(x), short(y))
}

/// A count with its noun: "1 radar", "2 radars".
pub(super) fn count(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Users' text with nothing that a terminal would obey.
pub(super) fn printable(text: &str) -> String {
    let escape = |letter: char| {
        if letter.is_control() { letter.escape_default().to_string() } else { letter.to_string() }
    };
    text.chars().map(escape).collect()
}

pub(super) fn shortfall(seen: u32, needed: u32) -> String {
    match (seen, needed) {
        (0, 1) => "seen by no radar".into(),
        _ => format!("seen by {seen} of the {needed} radars that it needs"),
    }
}
