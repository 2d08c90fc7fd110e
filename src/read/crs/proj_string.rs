//! The words of a PROJ string.

use crate::read::names::is_among;

pub(super) fn parameter<'a>(definition: &'a str, key: &str) -> Option<&'a str> {
    let mut words = definition.split_whitespace();
    words.find_map(|word| word.trim_start_matches('+').strip_prefix(key)?.strip_prefix('='))
}

fn has_key(word: &str, keys: &str) -> bool {
    is_among(word.trim_start_matches('+').split('=').next().unwrap_or_default(), keys)
}

pub(super) fn is_shape(word: &str) -> bool {
    has_key(word, "ellps a b rf f es e R")
}

/// A PROJ string without its shift or its heights. A sphere stays, as part of the projection.
pub(super) fn without_datum(definition: &str) -> String {
    let value = |key| parameter(definition, key);
    let sphere = value("R").or(value("a").filter(|&a| value("b") == Some(a)));
    let sphere = sphere.map(|radius| format!("+R={radius}"));
    let is_dropped = |word: &str| {
        is_shape(word) || has_key(word, "datum towgs84 nadgrids geoidgrids vunits type")
    };
    let kept = definition.split_whitespace().filter(|word| !is_dropped(word));
    kept.chain(sphere.as_deref()).collect::<Vec<_>>().join(" ")
}
