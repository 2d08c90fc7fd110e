//! Parses the values of options.

use std::time::Duration;

const LENGTH_UNITS: [(&str, f64); 7] = [
    ("", 1.0),
    ("m", 1.0),
    ("km", 1000.0),
    ("nmi", 1852.0),
    ("NM", 1852.0),
    ("mi", 1609.344),
    ("ft", 0.3048),
];

const TIME_UNITS: [(&str, f64); 5] =
    [("", 1.0), ("ms", 1e-3), ("s", 1.0), ("min", 60.0), ("h", 3600.0)];

/// A finite number times its unit.
fn scaled(text: &str, units: &[(&str, f64)]) -> Option<f64> {
    units.iter().find_map(|(unit, factor)| {
        let number: f64 = text.trim().strip_suffix(unit)?.trim_end().parse().ok()?;
        Some(number * factor).filter(|value| value.is_finite())
    })
}

pub fn length(text: &str) -> Result<f64, &'static str> {
    scaled(text, &LENGTH_UNITS)
        .ok_or("expected a length such as 800, 800m, 2.5km, 3nmi, 2mi or 500ft")
}

pub fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = scaled(text, &TIME_UNITS).filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a time of 0 or more, such as 30, 30s, 5min or 1h")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

pub fn radars(text: &str) -> Result<u32, &'static str> {
    text.parse().map_err(|_| "expected a whole number of radars, 1 or more")
}

pub fn share(text: &str) -> Result<f64, &'static str> {
    scaled(text, &[("", 1.0), ("%", 0.01)]).ok_or("expected a share such as 0.001 or 0.1%")
}

pub fn radar_type(text: &str) -> Result<(String, f64, f64), &'static str> {
    let expected = "expected NAME:RANGE:COST, such as short:1.5km:2";
    let [cost, range, name] = text.rsplitn(3, ':').collect::<Vec<_>>()[..] else {
        return Err(expected);
    };
    Ok((name.to_owned(), length(range)?, cost.trim().parse().map_err(|_| expected)?))
}

/// One site cost, or several that span a range.
#[derive(Clone, Debug, PartialEq)]
pub struct Costs(pub Vec<f64>);

/// A range rises by equal factors or, from 0, by equal steps.
pub fn costs(text: &str) -> Result<Costs, &'static str> {
    let expected = "expected a cost, LOW..HIGH, or LOW..HIGH:STEPS with 2 to 1000 steps";
    let cost = |text: &str| scaled(text, &[("", 1.0)]).ok_or(expected);
    let Some((low, rest)) = text.split_once("..") else { return Ok(Costs(vec![cost(text)?])) };
    let (high, steps) = rest.split_once(':').unwrap_or((rest, "7"));
    let steps: u32 =
        steps.parse().ok().filter(|steps| (2..=1000).contains(steps)).ok_or(expected)?;
    let (low, high) = (cost(low)?, cost(high)?);
    if low < 0.0 || high <= low {
        return Err("a range of costs must rise, from 0 or more");
    }
    let between = (1..steps - 1).map(|step| {
        let share = f64::from(step) / f64::from(steps - 1);
        let cost = if low > 0.0 { low * (high / low).powf(share) } else { high * share };
        format!("{cost:.3e}").parse().unwrap_or(cost).clamp(low, high)
    });
    Ok(Costs([low].into_iter().chain(between).chain([high]).collect()))
}

pub fn columns(text: &str) -> Result<(String, String), &'static str> {
    pair(text, ',').ok_or("expected two columns, x first, such as lon,lat or 3,2")
}

pub fn filter(text: &str) -> Result<(String, String), &'static str> {
    pair(text, '=').ok_or("expected ATTRIBUTE=VALUE, such as name=Ohio")
}

fn pair(text: &str, separator: char) -> Option<(String, String)> {
    let (first, second) = text.split_once(separator).filter(|(first, _)| !first.is_empty())?;
    Some((first.trim().to_owned(), second.trim().to_owned()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_carry_units() {
        let lengths = ["800", "800m", "2.5km", "3nmi", "1e3 m", "1mi"].map(length);
        assert_eq!(lengths, [800.0, 800.0, 2500.0, 5556.0, 1000.0, 1609.344].map(Ok));
        for text in ["", "km", "3 furlongs", "NaN", "inf", "1,5km", "3nm"] {
            assert!(length(text).is_err(), "{text}");
        }
    }

    #[test]
    fn ranges_of_costs_keep_their_ends() {
        assert_eq!(costs("0.1..100:4"), Ok(Costs(vec![0.1, 1.0, 10.0, 100.0])));
        assert_eq!(costs("0..3:3"), Ok(Costs(vec![0.0, 1.5, 3.0])));
        assert!(costs("3..1").is_err() && costs("1..3:1").is_err());
    }

    #[test]
    fn a_radar_name_may_hold_a_colon() {
        assert_eq!(radar_type("X:band:2km:1.5"), Ok(("X:band".to_owned(), 2000.0, 1.5)));
    }
}
