//! Moments and spans of time. A moment is in seconds since 1970, in UTC.

use super::{number, thousands};

pub(crate) const DAY: f64 = 86_400.0;

/// The day on which a spreadsheet's count reaches 1970.
pub(crate) const SPREADSHEET_EPOCH: f64 = 25_569.0;

/// The moment of a spreadsheet's count of days, to the tenth of a second that its digits hold.
pub(crate) fn of_spreadsheet(days: f64) -> f64 {
    ((days - SPREADSHEET_EPOCH) * DAY * 10.0).round() / 10.0
}

/// The days from 1970 to the first of a month, which may be the 13th. Years are counted from March,
/// so that a leap day comes last.
fn days_before(year: i64, month: i64) -> i64 {
    let (year, month) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
    365 * year + year / 4 - year / 100 + year / 400 + (153 * month + 2) / 5 - 719_468
}

/// When a day begins, if the calendar has it.
pub(crate) fn midnight(year: i64, month: i64, day: i64) -> Option<f64> {
    let is_month = (1..=9999).contains(&year) && (1..=12).contains(&month);
    let [first, next] = is_month.then(|| [month, month + 1].map(|it| days_before(year, it)))?;
    (1..=next - first).contains(&day).then(|| (first + day - 1) as f64 * DAY)
}

/// `2020-06-30T14:05:30Z`, with milliseconds if there are any.
pub(crate) fn iso(moment: f64) -> String {
    let milliseconds = (moment * 1e3).round() as i64;
    let (days, rest) = (milliseconds.div_euclid(86_400_000), milliseconds.rem_euclid(86_400_000));
    let guess = 1970 + days * 400 / 146_097;
    let year = (guess - 1..=guess + 1).rfind(|&year| days_before(year, 1) <= days).unwrap_or(guess);
    let month = (1..=12).rfind(|&month| days_before(year, month) <= days).unwrap_or(1);
    let day = days - days_before(year, month) + 1;
    let (hour, minute, second) = (rest / 3_600_000, rest / 60_000 % 60, rest / 1000 % 60);
    let part = if rest % 1000 == 0 { String::new() } else { format!(".{:03}", rest % 1000) };
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}{part}Z")
}

/// `90 s`, `12.5 min`, `6.7 h`, `1,204 h`.
pub(crate) fn span(seconds: f64) -> String {
    let in_tenths = |unit: f64| number((seconds / unit * 10.0).round() / 10.0);
    match seconds {
        ..120.0 => format!("{} s", number(seconds)),
        ..10_800.0 => format!("{} min", in_tenths(60.0)),
        ..360_000.0 => format!("{} h", in_tenths(3600.0)),
        _ => format!("{} h", thousands((seconds / 3600.0).round() as usize)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_day_of_two_centuries_is_written_as_it_was_given() {
        let mut expected = midnight(1900, 1, 1).unwrap();
        for (year, month) in (1900..2101).flat_map(|year| (1..=12).map(move |it| (year, it))) {
            for (day, moment) in (1..=31).filter_map(|it| Some((it, midnight(year, month, it)?))) {
                assert_eq!(moment, expected);
                assert_eq!(iso(moment), format!("{year}-{month:02}-{day:02}T00:00:00Z"));
                expected += DAY;
            }
        }
        assert_eq!(iso(1_700_000_000.25), "2023-11-14T22:13:20.250Z");
        assert!(midnight(2000, 2, 29).is_some() && midnight(2100, 2, 29).is_none());
    }
}
