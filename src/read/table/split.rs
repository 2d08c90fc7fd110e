//! Splits delimited text into rows and cells.
//!
//! The `csv` crate passes over empty rows without counting them, and reads neither columns aligned
//! with spaces nor a space before a quote.

use std::borrow::Cow;

use memchr::{memchr, memchr2, memrchr2};

use crate::read::limits;

pub(in crate::read) type Cells<'a> = Vec<Cow<'a, str>>;

/// As a separator, a space stands for any run of spaces and tabs.
pub(in crate::read) const SEPARATORS: [u8; 5] = *b"\t;|, ";

const OPEN_QUOTE: &str = "a quote opens here and is not closed at the end of a cell";

pub(in crate::read) struct Rows<'a> {
    text: &'a str,
    separator: u8,
    /// Where the next row starts.
    pub offset: usize,
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a str, separator: u8) -> Self {
        Self { text, separator, offset: 0 }
    }

    /// Fills `cells` with the next row's, trimmed. False at the end of the text.
    #[inline]
    pub fn read(&mut self, cells: &mut Cells<'a>) -> Result<bool, String> {
        cells.clear();
        if self.offset >= self.text.len() {
            return Ok(false);
        }
        loop {
            let cell = self.cell()?;
            cells.push(cell);
            limits::check_columns(cells.len())?;
            if self.separator == b' ' {
                self.skip_padding();
            }
            match &self.text.as_bytes()[self.offset..] {
                [] => return Ok(true),
                ending @ [b'\r' | b'\n', ..] => {
                    self.offset += if ending.starts_with(b"\r\n") { 2 } else { 1 };
                    return Ok(true);
                }
                _ => self.offset += usize::from(self.separator != b' '),
            }
        }
    }

    #[inline]
    fn skip_padding(&mut self) {
        let rest = &self.text.as_bytes()[self.offset..];
        self.offset += rest.iter().take_while(|&&byte| is_padding(byte, self.separator)).count();
    }

    #[inline]
    fn skip_to_cell_end(&mut self) {
        let rest = &self.text.as_bytes()[self.offset..];
        self.offset +=
            rest.iter().position(|&byte| ends_cell(byte, self.separator)).unwrap_or(rest.len());
    }

    #[inline]
    fn cell(&mut self) -> Result<Cow<'a, str>, &'static str> {
        self.skip_padding();
        let (bytes, start) = (self.text.as_bytes(), self.offset);
        if bytes.get(start) != Some(&b'"') {
            self.skip_to_cell_end();
            return Ok(trimmed(&self.text[start..self.offset]).into());
        }
        let close = closing_quote(bytes, start).ok_or(OPEN_QUOTE)?;
        self.offset = close + 1;
        self.skip_to_cell_end();
        let inside = trimmed(&self.text[start + 1..close]);
        if trimmed(&self.text[close + 1..self.offset]).is_empty() {
            Ok(if inside.contains('"') {
                inside.replace("\"\"", "\"").into()
            } else {
                inside.into()
            })
        } else if memchr2(b'\r', b'\n', &bytes[start..close]).is_none() {
            Ok(trimmed(&self.text[start..self.offset]).into())
        } else {
            // A stray quote would otherwise swallow all the rows up to the next one.
            Err(OPEN_QUOTE)
        }
    }
}

#[inline]
fn is_padding(byte: u8, separator: u8) -> bool {
    byte == b' ' || (byte == b'\t' && separator != b'\t')
}

#[inline]
fn ends_cell(byte: u8, separator: u8) -> bool {
    byte == separator
        || (byte <= b'\r'
            && (byte == b'\n' || byte == b'\r' || (byte == b'\t' && separator == b' ')))
}

#[inline]
fn trimmed(cell: &str) -> &str {
    match cell.as_bytes() {
        [b'!'..=b'~', .., b'!'..=b'~'] => cell,
        _ => cell
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\0' | '\u{1a}' | '\u{feff}')),
    }
}

fn closing_quote(bytes: &[u8], opening: usize) -> Option<usize> {
    let mut from = opening + 1;
    loop {
        let quote = from + memchr(b'"', &bytes[from..])?;
        if bytes.get(quote + 1) != Some(&b'"') {
            return Some(quote);
        }
        from = quote + 2;
    }
}

/// The length of the rows that surely end within `text`, which starts with a row and may go on.
pub(super) fn whole_rows(text: &str, separator: u8) -> usize {
    // A final carriage return may be the first half of a line end.
    let bytes = text.strip_suffix('\r').unwrap_or(text).as_bytes();
    let (mut from, mut end) = (0, 0);
    loop {
        let quote = memchr(b'"', &bytes[from..]).map_or(bytes.len(), |at| from + at);
        end = memrchr2(b'\r', b'\n', &bytes[from..quote]).map_or(end, |at| from + at + 1);
        if quote == bytes.len() {
            return end;
        }
        let mut before = bytes[..quote].iter().rev();
        let before =
            before.find(|&&byte| ends_cell(byte, separator) || !is_padding(byte, separator));
        from = if before.is_none_or(|&byte| ends_cell(byte, separator)) {
            let Some(close) = closing_quote(bytes, quote) else { return end };
            close + 1
        } else {
            quote + 1
        };
    }
}

/// A row near the top of a table.
pub(in crate::read) struct Row<'a> {
    /// From 1, as a spreadsheet counts.
    pub number: u32,
    pub start: usize,
    pub end: usize,
    pub cells: Cells<'a>,
}

impl Row<'_> {
    pub fn cell(&self, index: usize) -> &str {
        self.cells.get(index).map_or("", |cell| cell)
    }
}

/// The first rows that are not empty, up to any that cannot be split.
pub(in crate::read) fn sample(text: &str, separator: u8, count: usize) -> Vec<Row<'_>> {
    let mut rows = Rows::new(text, separator);
    let all = (1..).map_while(|number| {
        let (start, mut cells) = (rows.offset, Vec::new());
        rows.read(&mut cells).ok()?.then_some(Row { number, start, end: rows.offset, cells })
    });
    all.filter(|row| row.cells.iter().any(|cell| !cell.is_empty())).take(count).collect()
}

/// Rows of cells as text, with tabs between them.
pub(in crate::read) fn tabbed(rows: &[Vec<String>]) -> String {
    let line = |cells: &Vec<String>| {
        let cells = cells.iter().map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")));
        cells.collect::<Vec<_>>().join("\t") + "\n"
    };
    rows.iter().map(line).collect()
}
