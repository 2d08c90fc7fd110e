//! Decides whether a feature passes the user's filters.

use std::cmp::Ordering;

use super::fault::quoted;
use super::number::{self, Mark};
use crate::settings::{Comparison, Filter, WHERE};

/// Whether a value passes all the filters on its attribute, of which those with `=` are
/// alternatives. None if it has no place in the order that one of them asks about.
pub(super) fn passes<'a>(
    value: &str,
    filters: impl Iterator<Item = &'a Filter>,
    mark: Mark,
) -> Option<bool> {
    let mut is_equal = None;
    for Filter { comparison, value: wanted, .. } in filters {
        let order = || order(value, wanted, mark);
        let holds = match comparison {
            Comparison::Equal => {
                is_equal = Some(is_equal == Some(true) || is_match(value, wanted, mark));
                true
            }
            Comparison::NotEqual => !is_match(value, wanted, mark),
            _ if number::is_missing(value) => false,
            Comparison::Less => order()?.is_lt(),
            Comparison::AtMost => order()?.is_le(),
            Comparison::Greater => order()?.is_gt(),
            Comparison::AtLeast => order()?.is_ge(),
        };
        if !holds {
            return Some(false);
        }
    }
    Some(is_equal != Some(false))
}

/// Refuses a comparison with a value that has no order.
pub(super) fn check(Filter { attribute, comparison, value }: &Filter) -> Result<(), String> {
    let is_number = value.parse::<f64>().is_ok_and(f64::is_finite);
    match comparison {
        Comparison::Equal | Comparison::NotEqual => Ok(()),
        _ if is_number || is_date(unquoted(value)) => Ok(()),
        _ => Err(format!(
            "{WHERE} cannot compare {} with {}; give one number such as 2.5, or a date such as \
             2024-05-01 or 2024-05-01T12:00",
            quoted(attribute),
            quoted(value)
        )),
    }
}

/// As SQL would have it.
fn unquoted(text: &str) -> &str {
    let inside = |quote| text.strip_prefix(quote)?.strip_suffix(quote);
    inside('\'').or_else(|| inside('"')).unwrap_or(text)
}

fn is_match(value: &str, wanted: &str, mark: Mark) -> bool {
    let lower = |text| str::chars(text).flat_map(char::to_lowercase);
    (wanted == "*" && !value.is_empty())
        || lower(value).eq(lower(wanted))
        || lower(value).eq(lower(unquoted(wanted)))
        || order(value, wanted, mark) == Some(Ordering::Equal)
}

fn is_date(text: &str) -> bool {
    let fits = |(byte, form): (u8, u8)| match form {
        b'0' => byte.is_ascii_digit(),
        b'T' => byte == b'T' || byte == b' ',
        _ => byte == form,
    };
    text.len() >= 10 && text.bytes().zip(*b"0000-00-00T00:00").all(fits)
}

fn order(value: &str, wanted: &str, mark: Mark) -> Option<Ordering> {
    let wanted = unquoted(wanted);
    if is_date(wanted) {
        // As finely as the filter is written, so a day holds all its hours.
        let wanted = wanted.trim_end_matches('Z').bytes().filter(u8::is_ascii_digit);
        let clock = || value[10..].split(['+', '-']).next().unwrap_or_default();
        return is_date(value).then(|| {
            let digits = value[..10].bytes().chain(clock().bytes()).filter(u8::is_ascii_digit);
            digits.chain(std::iter::repeat(b'0')).take(wanted.clone().count()).cmp(wanted)
        });
    }
    // Long ids do not fit in a float.
    if let (Ok(value), Ok(wanted)) = (value.parse::<i128>(), wanted.parse::<i128>()) {
        return Some(value.cmp(&wanted));
    }
    let wanted: f64 = wanted.parse().ok()?;
    number::decimal(value, mark).ok()?.partial_cmp(&wanted)
}
