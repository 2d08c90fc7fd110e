//! Times as AIS archives write them. With no zone they are in UTC.

use crate::text::time::{DAY, midnight, of_spreadsheet};

/// Seconds since 1970, if a date such as `03/04/2020` has its day first and if it has its month
/// first. One of them may be NaN. Only a whole column can tell which is meant.
pub(super) type Readings = [f64; 2];

const MONTHS: [&str; 12] =
    ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"];

/// A date with a time of day, or a count since 1970.
pub(super) fn parse(text: &str) -> Option<Readings> {
    if let Some(days) = spreadsheet_days(text) {
        return Some([of_spreadsheet(days); 2]);
    }
    let count = text.parse().ok();
    // 20200630000000 would be the year 2610 in milliseconds.
    if count.is_some_and(|count: f64| !(1.9e13..2.2e13).contains(&count)) {
        return count.and_then(since_1970).map(|moment| [moment; 2]);
    }
    let mut rest = Cursor(text);
    let days = rest.date()?;
    rest.skip(&[' ', 'T', 't', '_', ',', '-', ':']);
    let seconds = rest.time_of_day()?;
    Some(days.map(|day| day + seconds))
}

/// For a table that has the two in columns of their own.
pub(super) fn parse_apart(date: &str, time: &str) -> Option<Readings> {
    let days = Cursor(date).date().or_else(|| parse(date))?;
    let share = spreadsheet_days(time).filter(|&share| share < 1.0);
    let seconds = share.map(|it| (it * DAY).round()).or_else(|| Cursor(time).time_of_day())?;
    Some(days.map(|day| day + seconds))
}

/// A count of seconds, or of their thousandths, millionths or billionths, told by its size.
pub(super) fn since_1970(count: f64) -> Option<f64> {
    let units = [(1e11, 1.0), (1e14, 1e3), (1e17, 1e6), (1e20, 1e9)];
    units.iter().find(|(end, _)| (0.0..*end).contains(&count)).map(|(_, parts)| count / parts)
}

fn spreadsheet_days(text: &str) -> Option<f64> {
    text.strip_prefix("date ")?.parse().ok().filter(|days| (0.0..3e6).contains(days))
}

/// What is left to read.
struct Cursor<'a>(&'a str);

impl<'a> Cursor<'a> {
    fn take(&mut self, most: usize, belongs: fn(&u8) -> bool) -> &'a str {
        let length = self.0.bytes().take(most).take_while(belongs).count();
        let taken;
        (taken, self.0) = self.0.split_at(length);
        taken
    }

    fn digits(&mut self, most: usize) -> Option<i64> {
        self.take(most, u8::is_ascii_digit).parse().ok()
    }

    fn word(&mut self) -> String {
        self.take(usize::MAX, u8::is_ascii_alphabetic).to_ascii_lowercase()
    }

    fn skip(&mut self, marks: &[char]) -> bool {
        let before = self.0.len();
        self.0 = self.0.trim_start_matches(marks);
        self.0.len() < before
    }

    /// When the day begins.
    fn date(&mut self) -> Option<Readings> {
        if self.0.bytes().take(8).filter(u8::is_ascii_digit).count() == 8 {
            return Some([midnight(self.digits(4)?, self.digits(2)?, self.digits(2)?)?; 2]);
        }
        // Each part is a number, and how many digits it has: none for a month's name.
        let mut part = || {
            self.skip(&['-', '/', '.', ' ', ',']);
            let digits = self.take(4, u8::is_ascii_digit);
            if !digits.is_empty() {
                return Some((digits.parse::<i64>().ok()?, digits.len()));
            }
            let word = self.word();
            Some((MONTHS.iter().position(|month| word.starts_with(month))? as i64 + 1, 0))
        };
        let [(first, a), (second, b), (third, c)] = [part()?, part()?, part()?];
        let year = if c == 2 { 2000 + third } else { third };
        let readings = match (a, b, c) {
            (4, _, 1 | 2) => [midnight(first, second, third); 2],
            (1 | 2, 0, 2 | 4) => [midnight(year, second, first); 2],
            (0, 1 | 2, 2 | 4) => [midnight(year, first, second); 2],
            (1 | 2, 1 | 2, 2 | 4) => [midnight(year, second, first), midnight(year, first, second)],
            _ => return None,
        };
        (readings != [None; 2]).then(|| readings.map(|day| day.unwrap_or(f64::NAN)))
    }

    /// The seconds from midnight in UTC. It must end the text.
    fn time_of_day(&mut self) -> Option<f64> {
        let mut hour = self.digits(2)?;
        self.skip(&[':', '.']);
        let minute = self.digits(2)?;
        self.skip(&[':', '.']);
        let mut second = self.digits(2).unwrap_or(0) as f64;
        if self.skip(&['.', ',']) {
            let digits = self.take(18, u8::is_ascii_digit);
            second += digits.parse::<f64>().ok()? / 10_f64.powi(digits.len() as i32);
        }
        let mut ahead = 0;
        while !self.0.is_empty() {
            self.skip(&[' ']);
            if let Some(sign) = self.0.chars().next().filter(|sign| matches!(sign, '+' | '-')) {
                self.0 = &self.0[1..];
                let hours = self.digits(2).filter(|&hours| hours <= 14)?;
                self.skip(&[':']);
                ahead =
                    (60 * hours + self.digits(2).unwrap_or(0)) * if sign == '+' { 1 } else { -1 };
                continue;
            }
            match &*self.word() {
                "am" if hour <= 12 => hour %= 12,
                "pm" if hour <= 12 => hour = hour % 12 + 12,
                "z" | "utc" | "gmt" => {}
                _ => return None,
            }
        }
        (hour <= 24 && minute < 60 && second < 61.0)
            .then(|| (60 * (60 * hour + minute - ahead)) as f64 + second)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MOMENT: f64 = 1_593_525_930.0;

    #[test]
    fn the_usual_ways_to_write_a_time_agree() {
        let texts = "2020-06-30T14:05:30|2020-06-30 14:05:30 UTC|2020-06-30T14:05:30.000Z|\
            2020-06-30 16:05:30+02|2020-06-30T08:35:30-05:30|2020-06-30 14:05:30 +0000 UTC|\
            2020/06/30 14:05:30|20200630T140530Z|20200630_140530|20200630140530|1593525930|\
            1593525930000|1593525930000000000|1.59352593e9|30-Jun-2020 14:05:30|\
            June 30, 2020 2:05:30 PM|date 44012.587152777778|30.06.20 14.05.30";
        for text in texts.split('|') {
            assert_eq!(parse(text).map(|readings| readings[0]), Some(MOMENT), "{text}");
        }
        assert_eq!(parse("2020-06-30 14:05:30,25"), Some([MOMENT + 0.25; 2]));
        assert_eq!(parse_apart("2020-06-30", "14:05:30"), Some([MOMENT; 2]));
    }

    #[test]
    fn a_date_that_ends_in_its_year_has_two_readings() {
        let days = [midnight(2020, 4, 3).unwrap(), midnight(2020, 3, 4).unwrap()];
        assert_eq!(parse("3/04/2020 12:00:00 AM"), Some(days));
        let [day_first, month_first] = parse("6/30/2020 2:05:30 PM").unwrap();
        assert!(day_first.is_nan() && month_first == MOMENT);
    }

    #[test]
    fn what_is_no_moment_is_refused() {
        let texts = "2020-06-30|14:05:30|2020-02-30 00:00|2020-06-30 25:00|2020-06-30 14:05 CEST|\
            -5|nan|inf|1e30|é|2020-06-30 14:05é|";
        texts.split('|').for_each(|text| assert_eq!(parse(text), None, "{text}"));
    }
}
