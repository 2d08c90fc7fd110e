//! Figures with the units that data sheets give them.

use super::names::{is_among, key};
use super::number::{self, Mark};
use super::unit;
use crate::settings::catalogue::Dimension;

/// How a number in some unit becomes one in the catalogue's.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Unit {
    /// A multiplier and a divisor, so that 50 ns is exactly 0.05 µs.
    Times(f64, f64),
    /// Decibels above so many of the catalogue's unit.
    Decibels(f64),
}

impl Unit {
    pub const OWN: Self = Self::Times(1.0, 1.0);

    /// None if the text names no unit of that dimension.
    pub fn named(text: &str, dimension: Dimension) -> Option<Self> {
        use Unit::{Decibels, Times};
        let text = text.trim().trim_matches(['(', ')', '[', ']']).trim();
        let known: &[(&str, Self)] = match dimension {
            Dimension::Length => return unit::metres_in(&key(text)).map(|it| Times(it, 1.0)),
            Dimension::Frequency => &[
                ("ghz", Self::OWN),
                ("mhz", Times(1.0, 1e3)),
                ("khz", Times(1.0, 1e6)),
                ("hz", Times(1.0, 1e9)),
            ],
            // Only its case tells a milliwatt from a megawatt.
            Dimension::Power if text == "mW" => return Some(Times(1.0, 1e3)),
            Dimension::Power if text == "MW" => return Some(Times(1e6, 1.0)),
            Dimension::Power => &[
                ("w watt watts", Self::OWN),
                ("kw kilowatt kilowatts", Times(1e3, 1.0)),
                ("dbw", Decibels(1.0)),
                ("dbm", Decibels(1e-3)),
            ],
            Dimension::Time => &[
                ("µs μs us µsec μsec usec microsecond microseconds", Self::OWN),
                ("ns nsec nanosecond nanoseconds", Times(1.0, 1e3)),
                ("ms msec", Times(1e3, 1.0)),
                ("s sec", Times(1e6, 1.0)),
            ],
            Dimension::Angle if ["°", "º", "˚"].contains(&text) => return Some(Self::OWN),
            Dimension::Angle => &[
                ("deg degree degrees", Self::OWN),
                ("mrad", Times(0.18, std::f64::consts::PI)),
                ("rad", Times(180.0, std::f64::consts::PI)),
            ],
            Dimension::Gain => &[("dbi db", Self::OWN)],
            Dimension::Ratio => &[("db", Self::OWN)],
            Dimension::Repetition => &[("hz pps", Self::OWN), ("khz", Times(1e3, 1.0))],
            Dimension::Rotation => {
                &[("rpm rmin revmin umin 1min min1", Self::OWN), ("hz rps", Times(60.0, 1.0))]
            }
        };
        let name = key(text);
        known.iter().find(|(names, _)| is_among(&name, names)).map(|&(_, unit)| unit)
    }

    fn convert(self, value: f64) -> f64 {
        match self {
            Self::Times(above, below) => value * above / below,
            Self::Decibels(base) => base * 10f64.powf(value / 10.0),
        }
    }
}

/// A cell's figure, in its own unit if it carries one and otherwise in its column's.
pub(super) fn figure(
    cell: &str,
    dimension: Dimension,
    column: Unit,
    mark: Mark,
) -> Result<f64, String> {
    let mut splits = cell.char_indices().map(|(at, _)| cell.split_at(at)).filter(|(_, unit)| {
        // A unit follows no sign, holds no word but its own, and starts with a digit only as in 1/min.
        unit.starts_with(|c: char| c.is_alphabetic() || "°˚".contains(c)) || *unit == " 1/min"
    });
    let is_exponent = |unit: &str| {
        let rest = unit.strip_prefix(['e', 'E']).map(|it| it.trim_start_matches(['-', '+']));
        rest.is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    };
    let (digits, unit) = splits.find(|(_, unit)| !is_exponent(unit)).unwrap_or((cell, ""));
    let value = number::decimal(digits.trim(), mark)?;
    let unit = if unit.is_empty() { Some(column) } else { Unit::named(unit, dimension) };
    let unit =
        unit.ok_or_else(|| format!("is not one number in a unit such as {}", dimension.unit()))?;
    Ok(unit.convert(value))
}
