//! Numbers, angles and lengths as people write them.
//!
//! Each error completes a sentence that starts with the value: `"12x"` + ` is not a number`.

use std::sync::LazyLock;

use super::names::{is_among, key};
use super::unit;
use crate::settings::COLUMNS;

type Parsed = Result<f64, &'static str>;

const NOT_A_NUMBER: &str = "is not a number";

static SWAPPED: LazyLock<[String; 2]> = LazyLock::new(|| {
    ["latitude", "longitude"]
        .map(|it| format!("is a {it}; name the right columns with {COLUMNS} X,Y"))
});

/// The decimal mark of a table, which settles whether `1,234` is above a thousand.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
    /// A comma, where dots are known to part the thousands.
    CommaAfterDots,
    #[default]
    Unknown,
}

impl Mark {
    /// The mark that a cell shows beyond doubt, whatever its unit or currency.
    pub fn shown_by(cell: &str) -> Option<Self> {
        let number = bare(cell);
        let last = number.chars().rfind(|c| matches!(c, ',' | '.'))?;
        let is_price = || split_currency(cell).0.is_some();
        let parts_thousands = number.matches(last).count() > 1 || may_be_thousands(number);
        let mark = match (last, parts_thousands) {
            _ if may_be_thousands(number) && !is_price() => return None,
            ('.', false) | (',', true) => Self::Point,
            _ if number.contains('.') => Self::CommaAfterDots,
            _ => Self::Comma,
        };
        decimal(number, mark).is_ok().then_some(mark)
    }

    /// The mark that some cells show, if any does. It is unknown if they disagree.
    pub fn shown_among<'a>(cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        cells.filter_map(Self::shown_by).reduce(|all, next| match (all, next) {
            _ if all == next => all,
            _ if all.is_comma() && next.is_comma() => Self::CommaAfterDots,
            _ => Self::Unknown,
        })
    }

    /// For one column of a table with this mark. Its own cells count before those of the others.
    pub fn in_column<'a>(self, cells: impl Iterator<Item = &'a str>) -> Self {
        match Self::shown_among(cells) {
            Some(Self::Comma) => Self::CommaAfterDots,
            own => own.unwrap_or(self),
        }
    }

    pub fn is_comma(self) -> bool {
        matches!(self, Self::Comma | Self::CommaAfterDots)
    }
}

/// A number without its unit or currency.
fn bare(cell: &str) -> &str {
    let number = cell.trim_start_matches(|c: char| !c.is_ascii_digit());
    number.trim_end_matches(|c: char| !c.is_ascii_digit())
}

/// Whether the cell is a thousand times more under one mark than under the other.
#[inline]
pub(super) fn is_ambiguous(cell: &str) -> bool {
    may_be_thousands(bare(cell)) && split_currency(cell).0.is_none()
}

/// Whether a cell says that it has no value.
pub(super) fn is_missing(cell: &str) -> bool {
    ["", "nan", "na", "n/a", "#n/a", "null", "none", "-"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}

fn plain(text: &str) -> Option<f64> {
    fast_float2::parse(text).ok().filter(|value: &f64| value.is_finite())
}

/// A finite number, correctly rounded.
#[inline]
pub(super) fn decimal(cell: &str, mark: Mark) -> Parsed {
    match plain(cell) {
        Some(value) if !mark.is_comma() => Ok(value),
        _ if mark.is_comma()
            && let Some(value) = plain_with_comma(cell) =>
        {
            Ok(value)
        }
        _ => written_decimal(&with_ascii_signs(cell), mark),
    }
}

/// The common case of a decimal comma, without allocating.
fn plain_with_comma(cell: &str) -> Option<f64> {
    let mut buffer = [0; 32];
    let bytes = buffer.get_mut(..cell.len()).filter(|_| !cell.contains('.'))?;
    for (copy, byte) in bytes.iter_mut().zip(cell.bytes()) {
        *copy = if byte == b',' { b'.' } else { byte };
    }
    plain(str::from_utf8(bytes).ok()?)
}

fn written_decimal(text: &str, mark: Mark) -> Parsed {
    if may_be_thousands(text) {
        return match (text.contains(','), mark) {
            (true, Mark::Point) | (false, Mark::CommaAfterDots) => {
                plain(&text.replace([',', '.'], "")).ok_or(NOT_A_NUMBER)
            }
            (true, Mark::Comma | Mark::CommaAfterDots) | (false, Mark::Point | Mark::Unknown) => {
                plain(&text.replace(',', ".")).ok_or(NOT_A_NUMBER)
            }
            _ => Err("may have a decimal mark or a thousands separator; write it without the \
                      separator, or with one more decimal"),
        };
    }
    let only_once = |at: &usize| text.matches(&text[*at..=*at]).count() == 1;
    let (whole, fraction) = match text.rfind([',', '.']).filter(only_once) {
        Some(at) => (&text[..at], &text[at + 1..]),
        None => return ungrouped(text).as_deref().and_then(plain).ok_or(NOT_A_NUMBER),
    };
    ungrouped(whole).and_then(|whole| plain(&format!("{whole}.{fraction}"))).ok_or(NOT_A_NUMBER)
}

/// Takes out thousands separators, if they stand where such separators do.
fn ungrouped(whole: &str) -> Option<String> {
    let groups: Vec<_> = whole.split([',', '.', ' ', '\'']).collect();
    let first = groups[0].trim_start_matches(['-', '+']).len();
    let regular = (1..=3).contains(&first) && groups[1..].iter().all(|group| group.len() == 3);
    (groups.len() == 1 || regular).then(|| groups.concat())
}

/// Whether the text has the form of `12,345` or `12.345`.
fn may_be_thousands(text: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    text.trim_start_matches(['-', '+']).split_once([',', '.']).is_some_and(|(before, after)| {
        let sized = (1..=3).contains(&before.len()) && after.len() == 3;
        sized && !before.starts_with('0') && digits(before) && digits(after)
    })
}

fn with_ascii_signs(text: &str) -> String {
    let ascii = |c| match c {
        '\u{2212}' | '\u{2013}' => '-',
        '\u{a0}' | '\u{202f}' | '\u{2009}' => ' ',
        '\u{2019}' => '\'',
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => c,
    };
    text.chars().map(ascii).collect()
}

/// A coordinate on axis 0 (east) or 1 (north): a number, or an angle such as `51°30'20"N`.
#[inline]
pub(super) fn coordinate(cell: &str, axis: usize, mark: Mark, in_degrees: bool) -> Parsed {
    if !in_degrees {
        // Spaces alone do not make an angle here: `12 34` may be anything.
        let marked = || cell.contains(|c| "°º˚NSEW".contains(c));
        return decimal(cell, mark)
            .or_else(|why| if marked() { angle(cell, axis) } else { Err(why) });
    }
    // No angle reaches a thousand, so in degrees either mark is a decimal one.
    let mark = || if cell.contains(',') { Mark::Comma } else { Mark::Point };
    plain(cell).map_or_else(|| decimal(cell, mark()).or_else(|_| angle(cell, axis)), Ok)
}

fn angle(cell: &str, axis: usize) -> Parsed {
    let text = with_ascii_signs(cell).to_uppercase().replace(',', ".");
    let (hemisphere, text) = split_hemisphere(&text);
    let unsigned = text.trim_start_matches(['-', '+']);
    let parts = unsigned.split(|c| " °º˚'′\"″”:-DMS".contains(c)).filter(|part| !part.is_empty());
    let digits = |part: &&str| part.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    let parts: Option<Vec<f64>> =
        parts.map(|part| Some(part).filter(digits).and_then(plain)).collect();
    let parts = parts.filter(|parts| (1..=3).contains(&parts.len())).ok_or(NOT_A_NUMBER)?;
    // A lone number needs a sign of being an angle, or `12-` and `5 m` would pass for one.
    let marked = hemisphere.is_some() || parts.len() > 1 || unsigned.ends_with(['°', 'º', '˚']);
    if !marked || !unsigned.starts_with(|c: char| c.is_ascii_digit()) || unsigned.ends_with('-') {
        return Err(NOT_A_NUMBER);
    }
    let whole = parts[..parts.len() - 1].iter().all(|part| part.fract() == 0.0);
    if !whole || parts[0] > 360.0 || parts[1..].iter().any(|&part| part >= 60.0) {
        return Err("is not an angle in degrees, minutes and seconds");
    }
    let size = parts.iter().zip([1.0, 60.0, 3600.0]).map(|(part, per)| part / per).sum::<f64>();
    match (hemisphere, axis, text.starts_with('-')) {
        (Some('N' | 'S'), 0, _) => Err(&SWAPPED[0]),
        (Some('E' | 'W'), 1, _) => Err(&SWAPPED[1]),
        (Some('N' | 'E'), _, true) => Err("has a minus sign that contradicts its hemisphere"),
        (Some('S' | 'W'), _, _) | (None, _, true) => Ok(-size),
        _ => Ok(size),
    }
}

fn split_hemisphere(text: &str) -> (Option<char>, &str) {
    let is_hemisphere = |c: char| "NSEW".contains(c);
    // In `51D30M20S` the last letter stands for seconds.
    let ends_in_seconds = text.rsplit_once('M').is_some_and(|(_, after)| {
        after.matches(is_hemisphere).eq(["S"]) && after.contains(|c: char| c.is_ascii_digit())
    });
    if let Some(rest) = text.strip_prefix(is_hemisphere) {
        (text.chars().next(), rest.trim())
    } else if let Some(rest) = text.strip_suffix(is_hemisphere).filter(|_| !ends_in_seconds) {
        (text.chars().last(), rest.trim())
    } else {
        (None, text)
    }
}

/// A length, in its own unit if it carries one and otherwise in units of `scale` metres.
pub(super) fn length(cell: &str, mark: Mark, scale: f64) -> Parsed {
    let number = cell.trim_end_matches(|c: char| c.is_alphabetic() || c.is_whitespace());
    let scale = match &cell[number.len()..] {
        "" => scale,
        words => unit::of_length(&key(words)).ok_or("is not a length")?,
    };
    let metres = decimal(number, mark)? * scale;
    if metres.is_finite() { Ok(metres) } else { Err("is too large") }
}

/// Each currency's sign or code, and then its other names.
const CURRENCIES: &str = "$ usd us$ dollar dollars, € eur euro euros, £ gbp, ¥ jpy cny rmb yen yuan 円 元, \
    ₹ inr rs, ₩ krw, ₽ rub, ₺ try, ₴ uah, ₫ vnd, ₪ ils, ฿ thb, chf fr sfr, kr sek nok dkk isk, \
    pln zł, czk kč, huf, ron lei, bgn, rsd, brl r$, cad c$ ca$, aud a$ au$, nzd nz$, hkd hk$, \
    sgd s$, mxn, ars, cop, clp, zar, egp, ngn ₦, idr rp, myr rm, php ₱, bdt, pkr, aed";

fn currency(name: &str) -> Option<&'static str> {
    let name = name.trim().trim_end_matches('.').to_lowercase();
    CURRENCIES.split(", ").find(|names| is_among(&name, names))?.split(' ').next()
}

pub(super) fn is_currency(name: &str) -> bool {
    currency(name).is_some()
}

/// The currency before or after an amount, and the amount.
pub(super) fn split_currency(cell: &str) -> (Option<&'static str>, &str) {
    let after = cell.trim_start_matches(|c: char| !c.is_ascii_digit() && c != '-');
    // The point in `Rs. 50` ends the name, and that in `$.50` starts the amount.
    let name = cell[..cell.len() - after.len()].strip_suffix('.');
    let after =
        name.filter(|it| !it.ends_with(char::is_alphabetic)).map_or(after, |it| &cell[it.len()..]);
    let before = cell.trim_end_matches(|c: char| !c.is_ascii_digit() && c != '-');
    let ends = [(&cell[..cell.len() - after.len()], after), (&cell[before.len()..], before)];
    let mut marked = ends.into_iter().filter(|(name, _)| !name.is_empty());
    marked.find_map(|(name, amount)| Some((Some(currency(name)?), amount))).unwrap_or((None, cell))
}

/// An amount such as `$1,275` or `1.275,- €`.
pub(super) fn money(cell: &str, mark: Mark) -> Parsed {
    match split_currency(cell) {
        (None, _) => decimal(cell, mark),
        (Some(_), amount) => {
            let amount = amount.strip_suffix(",-").or(amount.strip_suffix(".-")).unwrap_or(amount);
            // Prices are not given to three decimals.
            let whole = ungrouped(amount).filter(|_| may_be_thousands(amount));
            decimal(whole.as_deref().unwrap_or(amount), mark)
        }
    }
}
