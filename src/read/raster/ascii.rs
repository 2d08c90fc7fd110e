//! Esri ASCII grids: a header of keys and values, then the heights from the north-west corner.

use std::io::{Read, Write};
use std::ops::ControlFlow;

use super::grid::{Facts, Grid, Kind, Rows, SQUARE, Sample};
use super::limits;
use super::member::Member;
use super::placement::Affine;
use crate::read::fault::{Fault, Outcome, quoted};
use crate::text::thousands;

/// Each key with its other spellings.
const KEYS: [&[&str]; 10] = [
    &["ncols"],
    &["nrows"],
    &["xllcorner"],
    &["yllcorner"],
    &["xllcenter", "xllcentre"],
    &["yllcenter", "yllcentre"],
    &["cellsize"],
    &["dx", "xdim"],
    &["dy", "ydim"],
    &["nodata_value", "nodata"],
];
const LONGEST_WORD: usize = 400;

pub(super) fn open(member: &Member) -> Outcome<Grid> {
    let header = Header::read(&member.head)?;
    let [columns, rows, x_corner, y_corner, x_centre, y_centre, cell, dx, dy, no_data] =
        header.values;
    let needed = |value: Option<f64>, key: &str| {
        let value =
            value.ok_or_else(|| format!("the header of the Esri ASCII grid has no {key}"))?;
        if value.is_finite() { Ok(value) } else { Err(format!("its {key} is {value}")) }
    };
    let count = |value, key| match needed(value, key)? {
        count if count >= 1.0 && count.fract() == 0.0 => Ok(count as usize),
        count => Err(format!("its {key} is {count}, and must be a whole number from 1")),
    };
    let size = [count(columns, "ncols")?, count(rows, "nrows")?];
    limits::check_size(size)?;
    limits::check_text_cells(size[0] * size[1])?;
    let step = [needed(dx.or(cell), "cellsize")?, needed(dy.or(cell), "cellsize")?];
    if let Some(step) = step.iter().find(|&&step| step <= 0.0) {
        return Err(format!("its cellsize is {step}, and must be above 0").into());
    }
    let west = needed(x_centre.or(x_corner.map(|x| x + step[0] / 2.0)), "xllcorner")?;
    let south = needed(y_centre.or(y_corner.map(|y| y + step[1] / 2.0)), "yllcorner")?;
    let affine = Affine::north_up([west, south + (size[1] - 1) as f64 * step[1]], step);
    let facts = Facts { affine: Some(affine), no_data, ..Facts::default() };

    let member = member.clone();
    let parse = move || {
        member.spool.append(|file| member.stream(|text| header.parse_body(text, size, file)))
    };
    let sample = Sample { kind: Kind::Float, bytes: 4, is_big_endian: false };
    let cells = Box::new(Rows::new(0, size[0], sample, Box::new(parse)));
    Ok(Grid { size, block: [SQUARE; 2], has_eight_bits: false, bands: 1, facts, cells })
}

struct Header {
    /// By [`KEYS`].
    values: [Option<f64>; KEYS.len()],
    /// The words that come before the heights.
    words: usize,
    dialect: Dialect,
}

impl Header {
    fn read(head: &[u8]) -> Outcome<Self> {
        let mut header = Self { values: [None; KEYS.len()], words: 0, dialect: Dialect::of(head) };
        let (mut pending, mut has_begun) = (None::<usize>, false);
        header.dialect.split(&mut &head[..], |word, line| {
            let is_spelt = |names: &&[&str]| {
                names.iter().any(|name| word.eq_ignore_ascii_case(name.as_bytes()))
            };
            match (pending.take(), KEYS.iter().position(is_spelt)) {
                (Some(key), _) => {
                    let name = KEYS[key];
                    let value = number(word).ok_or_else(|| not_a_number(name[0], word, line))?;
                    if header.values[key].replace(value).is_some() {
                        return Err(Fault::at("line", line, format!("{} is given twice", name[0])));
                    }
                }
                (None, Some(key)) => (pending, has_begun) = (Some(key), true),
                (None, None) if has_begun => return Ok(ControlFlow::Break(())),
                // A title or a comment.
                (None, None) => {}
            }
            header.words += 1;
            Ok(ControlFlow::Continue(()))
        })?;
        Ok(header)
    }

    /// Writes the heights as floats.
    fn parse_body(
        &self,
        text: &mut dyn Read,
        size: [usize; 2],
        file: &mut dyn Write,
    ) -> Outcome<()> {
        let (mut words, cells) = (0, size[0] * size[1]);
        let promise =
            format!("its header promises {} by {}", thousands(size[0]), thousands(size[1]));
        self.dialect.split(text, |word, line| {
            words += 1;
            if words > self.words {
                let height = number(word).ok_or_else(|| not_a_number("the height", word, line))?;
                if words > self.words + cells {
                    return Err(Fault::at(
                        "line",
                        line,
                        format!("it has too many heights: {promise}"),
                    ));
                }
                file.write_all(&(height as f32).to_le_bytes())?;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        match words.saturating_sub(self.words) {
            found if found == cells => Ok(()),
            found => Err(Fault::corrupt(
                "grid",
                format!("it has {} heights, but {promise}", thousands(found)),
            )),
        }
    }
}

fn not_a_number(what: &str, word: &[u8], line: usize) -> Fault {
    Fault::at(
        "line",
        line,
        format!("{what} {} is not a number", quoted(&String::from_utf8_lossy(word))),
    )
}

/// No program groups thousands here, so a comma is a decimal one.
fn number(word: &[u8]) -> Option<f64> {
    fast_float2::parse(word).ok().or_else(|| {
        let text = str::from_utf8(word).ok()?.replace(',', ".").replace('\u{2212}', "-");
        let is_missing =
            ["null", "na", "*", "1.#qnan", "-1.#ind"].contains(&text.to_lowercase().as_str());
        if is_missing { Some(f64::NAN) } else { fast_float2::parse(text).ok() }
    })
}

/// How the text was saved.
#[derive(Clone, Copy)]
struct Dialect {
    /// In UTF-16, which is ASCII with a zero beside each byte.
    is_wide: bool,
    /// By a spreadsheet, with commas between the values.
    commas_separate: bool,
}

impl Dialect {
    fn of(head: &[u8]) -> Self {
        let text = String::from_utf8_lossy(head).to_lowercase().replace(['\0', '"'], "");
        Self {
            is_wide: head.iter().take(4).any(|&byte| byte == 0),
            commas_separate: text.contains("ncols,"),
        }
    }

    /// Calls `visit` with each word and its line, leaving out comments from `#` on.
    fn split(
        self,
        text: &mut dyn Read,
        mut visit: impl FnMut(&[u8], usize) -> Outcome<ControlFlow<()>>,
    ) -> Outcome<()> {
        let (mut block, mut word) = (vec![0; 1 << 16], Vec::new());
        let (mut line, mut last, mut in_comment) = (1, 0, false);
        loop {
            let count = text.read(&mut block)?;
            for &byte in if count == 0 { b"\n" } else { &block[..count] } {
                match byte {
                    0 | 0xfe | 0xff if self.is_wide => continue,
                    b'\n' | b'\r' => in_comment = false,
                    b'#' if word.is_empty() => in_comment = true,
                    _ => {}
                }
                let separates = matches!(byte, b'\t'..=b'\r' | 0x1a | b' ' | b';' | b'"')
                    || (byte == b',' && self.commas_separate);
                if !separates && !in_comment && word.len() < LONGEST_WORD {
                    word.push(byte);
                    if word == "\u{feff}".as_bytes() {
                        word.clear();
                    }
                } else if !word.is_empty() {
                    if visit(&word, line)?.is_break() {
                        return Ok(());
                    }
                    word.clear();
                }
                line += usize::from(byte == b'\r' || (byte == b'\n' && last != b'\r'));
                last = byte;
            }
            if count == 0 {
                return Ok(());
            }
        }
    }
}
