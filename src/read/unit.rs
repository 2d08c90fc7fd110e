//! What a header, a cell or a number format says of a length: its unit, and what it is above.

use super::names::{is_among, words};

const UNITS: [(&str, f64); 9] = [
    ("m metre meter mètre metro metri mtr", 1.0),
    ("km kilometre kilometer kilomètre kilómetro", 1000.0),
    ("cm centimetre centimeter", 0.01),
    ("mm millimetre millimeter", 0.001),
    ("nmi nm nauticalmile nautmile seamile seemeile seemeilen", 1852.0),
    ("ft feet foot usft ftus fuß fus pied pie piedi voet", 0.3048),
    ("inch inche", 0.0254),
    ("yd yard", 0.9144),
    ("mi mile statutemile", 1609.344),
];

/// Longer forms come first.
const ABOVE_GROUND: [&str; 4] = ["abovegroundlevel", "abovetheground", "aboveground", "agl"];

/// Abbreviations for a height above the sea or a national datum.
const ABOVE_SEA: &str =
    "amsl asl msl aod odn nap nn nhn ünn ünhn ngf navd ngvd snm slm taw ellipsoid ellipsoidal";
const ABOVE_SEA_PHRASES: [&str; 7] = [
    "sealevel",
    "abovesea",
    "abovedatum",
    "ordnancedatum",
    "meeres",
    "niveaudelamer",
    "niveldelmar",
];

/// Words to which a unit is often joined, as in `HEIGHTFT`.
const STEMS: [&str; 8] = ["height", "hgt", "ht", "range", "radius", "reach", "clearance", "mast"];

/// The metres in a unit of length, given in lower case and without spaces.
pub(super) fn metres_in(unit: &str) -> Option<f64> {
    let singular = unit.strip_suffix('s').filter(|unit| unit.len() > 1).unwrap_or(unit);
    UNITS.iter().find(|(names, _)| is_among(singular, names)).map(|&(_, metres)| metres)
}

/// The same, though it may go on to say that it is above the ground.
pub(super) fn of_length(unit: &str) -> Option<f64> {
    metres_in(without_ground(unit))
}

pub(super) fn without_ground(key: &str) -> &str {
    ABOVE_GROUND.iter().find_map(|words| key.strip_suffix(words)).unwrap_or(key)
}

/// The metres in the unit that a name holds anywhere, as `Mast (ft AGL)` does.
pub(super) fn stated_in(name: &str) -> Result<Option<f64>, &'static str> {
    let words: Vec<_> = words(name).collect();
    let (mut found, mut at) = (Vec::new(), 0);
    while let Some(word) = words.get(at) {
        let pair = words.get(at + 1).and_then(|next| metres_in(&format!("{word}{next}")));
        let joined = || STEMS.iter().find_map(|stem| of_length(word.rsplit_once(stem)?.1));
        found.extend(pair.or_else(|| of_length(word)).or_else(joined).map(|unit| (at, unit)));
        at += 1 + usize::from(pair.is_some());
    }
    // In `M_HEIGHT_FT` the first letter is short for some other word.
    if found.len() > 1 && words[0].len() == 1 {
        found.retain(|&(at, _)| at > 0);
    }
    match found.first() {
        Some((_, first)) if found.iter().any(|(_, unit)| unit != first) => Err("names two units"),
        first => Ok(first.map(|&(_, unit)| unit)),
    }
}

pub(super) fn is_above_sea(name: &str) -> bool {
    let words: Vec<_> = words(name).collect();
    let is_datum = |word: &str| {
        let mut unitless = ["", "m", "ft"].into_iter().filter_map(|unit| word.strip_prefix(unit));
        unitless.any(|rest| is_among(rest, ABOVE_SEA))
    };
    // `a.s.l.` and `ü. NN` fall into single letters.
    let whole = words.concat();
    let letters: String = words.iter().filter(|word| word.chars().count() == 1).cloned().collect();
    words.iter().any(|word| is_datum(word))
        || is_datum(&letters)
        || letters.ends_with("üm")
        || ABOVE_SEA_PHRASES.iter().any(|phrase| whole.contains(phrase))
}
