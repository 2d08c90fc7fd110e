//! Numbers and users' words, as people read them.

mod texts;
pub(crate) mod time;

use std::{borrow::Cow, fmt};

use serde::Serialize;

pub(crate) use texts::Texts;

/// `7,425`.
pub(crate) fn thousands(number: usize) -> String {
    let digits = number.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// `1 radar`, `7,425 targets`.
pub(crate) fn count(number: usize, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

/// `a, b and c`. A long list ends in how many more there are.
pub(crate) fn listed(names: &[&str]) -> String {
    const MOST: usize = 12;
    match names {
        _ if names.len() > MOST + 1 => {
            format!("{} and {} more", names[..MOST].join(", "), thousands(names.len() - MOST))
        }
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

/// Rounds to so many significant digits.
pub(crate) fn significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// Six significant digits, with no trailing zeros.
pub(crate) fn number(value: f64) -> String {
    let rounded = significant(value, 6);
    match rounded.abs() {
        0.0 => "0".to_owned(),
        1e-4..1e6 => rounded.to_string(),
        1e6..1e12 => format!("{value:.0}"),
        _ => format!("{rounded:e}"),
    }
}

/// `312.5 m`, `12.25 km`, or a bare number in a planar problem.
pub(crate) fn length(value: f64, planar: bool) -> String {
    match value {
        _ if planar => number(value),
        ..1e4 => format!("{} m", number((value * 10.0).round() / 10.0)),
        _ => format!("{} km", number((value / 10.0).round() / 100.0)),
    }
}

/// `850 m²`, `12.5 ha`, `3.2 km²`, or square units in a planar problem.
pub(crate) fn area(value: f64, planar: bool) -> String {
    let (value, unit) = match value {
        _ if planar => (value, "square units"),
        ..1e4 => (value, "m²"),
        ..1e6 => (value / 1e4, "ha"),
        _ => (value / 1e6, "km²"),
    };
    format!("{} {unit}", number(significant(value, 3)))
}

/// A share, to two significant digits.
pub(crate) fn percent(share: f64) -> String {
    match share * 100.0 {
        ..=1e-7 => "0%".to_owned(),
        ..1e-4 => "under 0.0001%".to_owned(),
        value => format!("{}%", significant(value, 2)),
    }
}

/// A share to a hundredth of a per cent, rounded down so that only the whole is 100%.
pub(crate) fn share(share: f64) -> String {
    match (share * 1e4 + 1e-9).floor() / 100.0 {
        0.0 if share > 0.0 => "under 0.01%".to_owned(),
        percent => format!("{}%", percent + 0.0),
    }
}

/// `(-90.061234, 29.951234)`.
pub(crate) fn position(at: [f64; 2], planar: bool) -> String {
    format!("({}, {})", coordinate(at[0], planar), coordinate(at[1], planar))
}

pub(crate) fn coordinate(value: f64, planar: bool) -> String {
    match value.abs() {
        _ if !planar => format!("{value:.6}"),
        1e3..1e12 => format!("{value:.2}"),
        _ => number(value),
    }
}

/// Spells out every character that could steer a terminal. Ids, warnings and errors may quote
/// users' files, so pass them through this before printing them.
pub fn inert(text: &str) -> String {
    let reorders = |letter| matches!(letter, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::with_capacity(text.len());
    for letter in text.chars() {
        if letter.is_control() || reorders(letter) {
            safe.extend(letter.escape_default());
        } else {
            safe.push(letter);
        }
    }
    safe
}

/// Text for an XML element or attribute.
pub(crate) fn xml(text: &str) -> Cow<'_, str> {
    // XML forbids these two, as it does control characters.
    quick_xml::escape::escape(inert(text).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}"))
}

/// Columns of text, each as wide as it needs. A column with no text is left out.
#[derive(Default, Serialize)]
pub(crate) struct Table {
    columns: Vec<Column>,
}

#[derive(Serialize)]
struct Column {
    /// The heading comes first.
    cells: Vec<String>,
    is_numeric: bool,
}

impl Table {
    pub fn words<T>(&mut self, heading: &str, rows: &[T], cell: impl Fn(&T) -> String) {
        self.add(heading, rows.iter().map(cell), false);
    }

    pub fn numbers<T>(&mut self, heading: &str, rows: &[T], cell: impl Fn(&T) -> String) {
        self.add(heading, rows.iter().map(cell), true);
    }

    fn add(&mut self, heading: &str, rows: impl Iterator<Item = String>, is_numeric: bool) {
        let mut cells = vec![heading.to_owned()];
        cells.extend(rows.map(|text| inert(&text)));
        if !cells[1..].iter().all(String::is_empty) {
            self.columns.push(Column { cells, is_numeric });
        }
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        // One very long id should not widen every row.
        let width = |it: &Column| it.cells.iter().map(|text| text.chars().count().min(32)).max();
        let widths: Vec<usize> = self.columns.iter().filter_map(width).collect();
        (0..self.columns.first().map_or(0, |column| column.cells.len())).try_for_each(|row| {
            let cells = self.columns.iter().zip(&widths).map(|(column, &width)| match column {
                Column { cells, is_numeric: true } => format!("{:>width$}", cells[row]),
                Column { cells, .. } => format!("{:width$}", cells[row]),
            });
            writeln!(out, "  {}", cells.collect::<Vec<_>>().join("  ").trim_end())
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short() {
        assert_eq!(count(1_234_567, "target"), "1,234,567 targets");
        assert_eq!([9.320000001, 1234567.8, 1.5e-9].map(number), ["9.32", "1234568", "1.5e-9"]);
        assert_eq!([312.54, 12_254.0].map(|value| length(value, false)), ["312.5 m", "12.25 km"]);
        assert_eq!([0.0, 0.000_123, 0.5].map(percent), ["0%", "0.012%", "50%"]);
    }

    #[test]
    fn escapes_are_spelt_out() {
        assert_eq!(inert("é\u{1b}[2J\n\u{9b}\u{202e}"), r"é\u{1b}[2J\n\u{9b}\u{202e}");
    }
}
