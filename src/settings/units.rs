//! The kinds of value that options take: how each is written, and what it may be.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::setting::Unit;
use crate::{
    error::Error,
    text::{number, significant},
};

/// A plan may hold k radars for each target, so k bounds its memory.
pub(crate) const LARGEST_K: u32 = 1000;

/// Lengths, coordinates and costs up to this can be squared and summed without overflow.
pub(crate) const LARGEST_NUMBER: f64 = 1e100;

/// Beyond this a planar coordinate cannot tell one unit from the next.
pub(crate) const LARGEST_COORDINATE: f64 = 1e15;

/// In metres. More is a slip of units.
const GREATEST_HEIGHT: f64 = 1e5;

/// In metres a second.
pub(crate) const KNOT: f64 = 1852.0 / 3600.0;

/// What one step of a vessel under way weighs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum TrackWeight {
    /// Its seconds.
    #[default]
    Time,
    /// The metres sailed in it.
    Distance,
}

/// One bank of a strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Bank {
    /// The line y = width.
    Upper,
    /// The line y = 0.
    Lower,
}

/// A way to find a plan.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// Solves every model, with a proof.
    #[default]
    Exact,
    /// The exact dynamic programme for a strip, or sites on two parallel lines, with k = 1.
    StripDp,
    /// A heuristic that cuts a river of two bank lines into nearly straight strips.
    Piecewise,
    /// A fast heuristic for a strip, within 2√2 of the cheapest when alpha is 1.
    Approx,
}

/// A radar that comes with one fixed range.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct RadarType {
    pub name: String,
    pub range: f64,
    pub cost: f64,
}

/// An antenna height on offer, above the ground.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct MastOffer {
    pub height: f64,
    /// Added to the site cost.
    pub cost: f64,
}

/// The surface inside the river's water.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum WaterLevel {
    /// A smooth one, estimated from the terrain.
    Auto,
    /// The terrain as it is.
    Terrain,
    /// One height, in metres.
    #[serde(untagged)]
    Fixed(f64),
}

pub(super) const SWITCH: Unit<bool> =
    Unit::new("BOOL", |text| text.parse().or(Err("expected true or false")));
pub(super) const NAME: Unit<String> = Unit::new("NAME", |text| Ok(text.to_owned()));
pub(super) const AMOUNT: Unit<f64> =
    Unit::new("NUMBER", |text| text.trim().parse().or(Err("expected a number")))
        .checked(|what, &value| check_amount(what, value));
pub(super) const LENGTH: Unit<f64> = Unit::new("LENGTH", length).checked(AMOUNT.check);
pub(super) const POSITIVE_LENGTH: Unit<f64> =
    LENGTH.checked(|what, &value| check_positive(what, value));
pub(super) const WIDTH: Unit<f64> = LENGTH.shown_as("WIDTH").checked(|what, &width| {
    check_amount(what, width)?;
    let limit = || format!("{what} may be at most {LARGEST_COORDINATE:e}");
    require(width <= LARGEST_COORDINATE, limit)
});
pub(super) const SHARE: Unit<f64> = Unit::new("SHARE", share).checked(|what, share| {
    require((0.0..=1.0).contains(share), || {
        format!("{what} is {share}, but must be a share from 0 to 1, such as 0.01 for 1%")
    })
});
pub(super) const TIME: Unit<Duration> = Unit::new("TIME", duration);
/// In seconds.
pub(super) const SPAN: Unit<f64> =
    Unit::new("TIME", |text| duration(text).map(|span| span.as_secs_f64())).checked(AMOUNT.check);
pub(super) const STEP: Unit<f64> = SPAN.checked(|what, step| {
    require((1e-3..=86_400.0).contains(step), || {
        format!("{what} is {step} s, but must be from 1 ms to 24 h")
    })
});
/// In knots.
pub(super) const SPEED: Unit<f64> = Unit::new("KNOTS", |text| {
    let units = [("", 1.0), ("kn", 1.0), ("kt", 1.0), ("km/h", 1.0 / 1.852), ("m/s", 1.0 / KNOT)];
    scaled(text, &units).ok_or("expected a speed such as 1, 0.5kn, 2km/h or 1m/s")
})
.checked(AMOUNT.check);
pub(super) const TRACK_WEIGHT: Unit<TrackWeight> = Unit {
    choices: &["time", "distance"],
    ..Unit::new("WEIGHT", |text| choice(text, "expected time or distance"))
};
pub(super) const DEMAND: Unit<u32> =
    Unit::new("K", |text| text.parse().or(Err("expected a whole number of radars, 1 or more")))
        .checked(|_, &k| check_k(k));
pub(super) const THREADS: Unit<usize> = Unit::new("N", |text| {
    let threads = text.parse().ok().filter(|threads| (1..=1024).contains(threads));
    threads.ok_or("expected a whole number from 1 to 1024")
});
pub(super) const BANK: Unit<Bank> = Unit {
    choices: &["upper", "lower"],
    ..Unit::new("BANK", |text| choice(text, "expected upper or lower"))
};
pub(super) const METHOD: Unit<Method> = Unit {
    choices: &["exact", "strip-dp", "piecewise", "approx"],
    ..Unit::new("METHOD", |text| choice(text, "expected exact, strip-dp, piecewise or approx"))
};
pub(super) const RADAR_TYPE: Unit<RadarType> =
    Unit::new("NAME:RANGE:COST", radar_type).checked(|what, RadarType { name, range, cost }| {
        check_positive(&format!("the range of {what} {name}"), *range)?;
        check_amount(&format!("the cost of {what} {name}"), *cost)
    });
pub(crate) const HEIGHT: Unit<f64> =
    LENGTH.shown_as("HEIGHT").checked(|what, &height| check_height(what, height));
pub(super) const RISE: Unit<f64> = HEIGHT.checked(|what, rise| check_height(what, rise.abs()));
pub(super) const MAST: Unit<MastOffer> =
    Unit::new("HEIGHT[:COST]", mast).checked(|what, &MastOffer { height, cost }| {
        check_height(&format!("the height of {what}"), height)?;
        check_amount(&format!("the cost of {what} {height}"), cost)
    });
pub(super) const REFRACTION: Unit<f64> = Unit::new("K", |text| {
    let (above, below) = text.split_once('/').unwrap_or((text, "1"));
    let [above, below] = [above, below].map(|part| scaled(part, &[("", 1.0)]));
    above.zip(below).map(|(above, below)| above / below).ok_or("expected a number such as 1 or 4/3")
})
.checked(|what, &factor| check_positive(what, factor));
pub(super) const WATER_LEVEL: Unit<WaterLevel> = Unit::new("auto|terrain|HEIGHT", |text| {
    length(text)
        .map(WaterLevel::Fixed)
        .or_else(|_| choice(text, "expected auto, terrain or a height"))
})
.checked(|what, level| match level {
    WaterLevel::Fixed(height) => check_height(what, height.abs()),
    _ => Ok(()),
});
pub(super) const STEEPNESS: Unit<f64> = AMOUNT.shown_as("DEGREES").checked(|what, &angle| {
    require(0.0 < angle && angle <= 90.0, || {
        format!("{what} is {angle}, but must be more than 0 and at most 90 degrees")
    })
});
pub(super) const CROSS_SECTION: Unit<f64> = Unit::new("M2", |text| {
    let decibels = || scaled(text, &[("dBsm", 0.1)]).map(|log| 10f64.powf(log));
    let area = scaled(text, &[("", 1.0), ("m2", 1.0), ("m²", 1.0)]).or_else(decibels);
    area.ok_or("expected square metres, such as 10 or 10m2, or a level such as 10dBsm")
})
.checked(|what, &area| check_between(what, area, [1e-6, 1e9]));
pub(super) const DECIBELS: Unit<f64> = Unit::new("DB", |text| {
    scaled(text, &[("", 1.0), ("dB", 1.0)]).ok_or("expected decibels, such as 6 or 6dB")
})
.checked(|what, &level| check_between(what, level, [-100.0, 100.0]));
pub(super) const RAIN_RATE: Unit<f64> = Unit::new("MM_PER_H", |text| {
    scaled(text, &[("", 1.0), ("mm/h", 1.0)]).ok_or("expected a rate such as 16 or 16mm/h")
})
.checked(|what, &rate| check_between(what, rate, [0.0, 500.0]));
pub(super) const DETECTION_CHANCE: Unit<f64> =
    SHARE.shown_as("P").checked(|what, &chance| check_between(what, chance, [0.1, 0.9999]));
pub(super) const ALARM_CHANCE: Unit<f64> =
    SHARE.shown_as("P").checked(|what, &chance| check_between(what, chance, [1e-16, 0.05]));
pub(super) const COSTS: Unit<Vec<f64>> = Unit::new("COSTS", |list| {
    Ok(list.split(',').map(costs).collect::<Result<Vec<_>, _>>()?.concat())
});
pub(super) const COUNT: Unit<u32> =
    Unit::new("N", |text| text.trim().parse().or(Err("expected a whole number, 0 or more")));
pub(super) const BUDGETS: Unit<Vec<f64>> = Unit::new("BUDGETS", |list| steps(list, false));
pub(super) const COUNTS: Unit<Vec<u32>> =
    Unit::new("COUNTS", |list| Ok(steps(list, true)?.into_iter().map(|at| at as u32).collect()));
pub(super) const AXES: Unit<[String; 2]> = Unit::new("X,Y", |text| {
    pair(text, ',').map(Into::into).ok_or("expected two columns, x first, such as lon,lat or 3,2")
});
pub(super) const PAIR: Unit<(String, String)> = Unit::new("NAME=VALUE", |text| {
    pair(text, '=').ok_or("expected a name and a value, such as name=Ohio")
});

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

fn length(text: &str) -> Result<f64, &'static str> {
    scaled(text, &LENGTH_UNITS)
        .ok_or("expected a length such as 800, 800m, 2.5km, 3nmi, 2mi or 500ft")
}

pub(crate) fn duration(text: &str) -> Result<Duration, &'static str> {
    let seconds = scaled(text, &TIME_UNITS).filter(|&seconds| seconds >= 0.0);
    let seconds = seconds.ok_or("expected a time of 0 or more, such as 30, 30s, 5min or 1h")?;
    Ok(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
}

fn choice<T: serde::de::DeserializeOwned>(
    text: &str,
    expected: &'static str,
) -> Result<T, &'static str> {
    serde_json::from_value(text.into()).or(Err(expected))
}

fn share(text: &str) -> Result<f64, &'static str> {
    scaled(text, &[("", 1.0), ("%", 0.01)]).ok_or("expected a share such as 0.001 or 0.1%")
}

fn radar_type(text: &str) -> Result<RadarType, &'static str> {
    let expected = "expected NAME:RANGE:COST, such as short:1.5km:2";
    let [cost, range, name] = text.rsplitn(3, ':').collect::<Vec<_>>()[..] else {
        return Err(expected);
    };
    let cost = cost.trim().parse().or(Err(expected))?;
    Ok(RadarType { name: name.to_owned(), range: length(range)?, cost })
}

fn mast(text: &str) -> Result<MastOffer, &'static str> {
    let (height, cost) = text.split_once(':').unwrap_or((text, "0"));
    let offer = length(height).ok().zip(cost.trim().parse().ok());
    offer
        .map(|(height, cost)| MastOffer { height, cost })
        .ok_or("expected HEIGHT or HEIGHT:COST, such as 25m:1.5")
}

/// A range rises by equal factors or, from 0, by equal steps.
fn costs(text: &str) -> Result<Vec<f64>, &'static str> {
    let expected = "expected a cost, LOW..HIGH, or LOW..HIGH:STEPS with 2 to 1000 steps";
    let cost = |text: &str| scaled(text, &[("", 1.0)]).ok_or(expected);
    let Some((low, rest)) = text.split_once("..") else { return Ok(vec![cost(text)?]) };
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
        significant(cost, 4).clamp(low, high)
    });
    Ok([low].into_iter().chain(between).chain([high]).collect())
}

/// What stands for a list that the command is to choose.
pub(crate) const AUTO: &str = "auto";

/// A list of numbers, and of ranges that rise by equal steps.
fn steps(list: &str, are_whole: bool) -> Result<Vec<f64>, &'static str> {
    let expected = match are_whole {
        true => "expected whole numbers such as 1,2,5, or LOW..HIGH[:STEPS] with 2 to 1000 steps",
        false => "expected numbers such as 10,20,50, or LOW..HIGH[:STEPS] with 2 to 1000 steps",
    };
    let is_valid = |&at: &f64| at >= 0.0 && (!are_whole || at == f64::from(at as u32));
    let number = |text: &str| scaled(text, &[("", 1.0)]).filter(is_valid);
    let range = |text: &str| {
        let Some((low, rest)) = text.split_once("..") else { return Some(vec![number(text)?]) };
        let (high, steps) = rest.split_once(':').map_or((rest, None), |(a, b)| (a, Some(b)));
        let (low, high) = (number(low)?, number(high)?);
        let usual = if are_whole { (high - low + 1.0) as u32 } else { 11 };
        let steps = steps.map_or(Some(usual), |steps| steps.parse().ok())?;
        let at = |step: u32| match low + (high - low) * f64::from(step) / f64::from(steps - 1) {
            value if are_whole => value.round(),
            value => significant(value, 12),
        };
        (low < high && (2..=1000).contains(&steps)).then(|| (0..steps).map(at).collect())
    };
    let items = list.split(',').filter(|_| list != AUTO).map(range);
    Ok(items.collect::<Option<Vec<_>>>().ok_or(expected)?.concat())
}

fn pair(text: &str, separator: char) -> Option<(String, String)> {
    let (first, second) = text.split_once(separator).filter(|(first, _)| !first.is_empty())?;
    Some((first.trim().to_owned(), second.trim().to_owned()))
}

fn require(holds: bool, cause: impl FnOnce() -> String) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(Error::setting(cause())) }
}

pub(crate) fn check_k(k: u32) -> Result<(), Error> {
    require((1..=LARGEST_K).contains(&k), || {
        format!("k is {k}, but a target needs from 1 to {LARGEST_K} radars")
    })
}

pub(crate) fn check_amount(what: &str, value: f64) -> Result<(), Error> {
    match value {
        0.0..=LARGEST_NUMBER => Ok(()),
        LARGEST_NUMBER.. => Err(Error::setting(format!(
            "{what} is {value:e}, but must be at most {LARGEST_NUMBER:e}"
        ))),
        _ => Err(Error::setting(format!("{what} is {value}, but must be a number, 0 or more"))),
    }
}

fn check_height(what: &str, height: f64) -> Result<(), Error> {
    check_amount(what, height)?;
    require(height <= GREATEST_HEIGHT, || {
        format!("{what} is {height}, but must be at most {GREATEST_HEIGHT} m")
    })
}

fn check_between(what: &str, value: f64, [low, high]: [f64; 2]) -> Result<(), Error> {
    require((low..=high).contains(&value), || {
        let [value, low, high] = [value, low, high].map(number);
        format!("{what} is {value}, but must be from {low} to {high}")
    })
}

fn check_positive(what: &str, value: f64) -> Result<(), Error> {
    if value <= 0.0 {
        return Err(Error::setting(format!("{what} is {value}, but must be more than 0")));
    }
    check_amount(what, value)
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
        assert_eq!(costs("0.1..100:4"), Ok(vec![0.1, 1.0, 10.0, 100.0]));
        assert_eq!(costs("0..3:3"), Ok(vec![0.0, 1.5, 3.0]));
        assert!(costs("3..1").is_err() && costs("1..3:1").is_err());
    }

    #[test]
    fn a_radar_name_may_hold_a_colon() {
        let expected = RadarType { name: "X:band".to_owned(), range: 2000.0, cost: 1.5 };
        assert_eq!(radar_type("X:band:2km:1.5"), Ok(expected));
    }
}
