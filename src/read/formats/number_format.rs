//! The words that a spreadsheet's number format shows beside a number, as `0" ft"` does.

use crate::read::unit;

#[derive(Clone)]
pub(super) struct Label {
    words: String,
    /// Each comma after the digits shows the number a thousand times smaller.
    divisor: f64,
}

impl Label {
    /// From the format's first section, which is the one for positive numbers.
    pub fn of(code: &str) -> Option<Self> {
        let (mut letters, mut words, mut commas) = (code.chars(), String::new(), 0);
        while let Some(letter) = letters.next() {
            match letter {
                ';' => break,
                '"' => words.extend(letters.by_ref().take_while(|&it| it != '"')),
                '\\' => words.extend(letters.next()),
                '[' => _ = letters.by_ref().find(|&it| it == ']'),
                '_' | '*' => _ = letters.next(),
                ',' => commas += 1,
                '0' | '#' | '?' => commas = 0,
                ' ' | '°' | '\'' => words.push(letter),
                _ => {}
            }
        }
        let words = words.trim().to_owned();
        (!words.is_empty()).then(|| Self { words, divisor: 1000_f64.powi(commas) })
    }

    /// A length as it is shown, if that has a unit or a datum.
    pub fn length(&self, value: f64) -> Option<(f64, &str)> {
        let is_telling =
            unit::stated_in(&self.words) != Ok(None) || unit::is_above_sea(&self.words);
        let words = if self.words == "'" { Some("ft") } else { is_telling.then_some(&*self.words) };
        Some((value / self.divisor, words?.trim_end_matches('.')))
    }

    /// An angle as it is shown, if that has a hemisphere.
    pub fn angle(&self, value: f64) -> Option<(f64, &str)> {
        let side = self.words.trim_start_matches(['°', 'º', ' ']);
        (value > 0.0 && matches!(side, "S" | "W")).then_some((value, side))
    }
}
