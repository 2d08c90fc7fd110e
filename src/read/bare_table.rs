//! Small tables that hold no positions.

use super::collect::Collector;
use super::fault::{Fault, Outcome};
use super::formats;
use super::input::Input;
use super::request::Request;
use super::role::Role;
use super::table::split::{self, Row, Rows};
use crate::error::Reason;
use crate::settings::Source;
use crate::settings::lent::Lent;

pub(super) struct BareTable {
    /// Delimited, whatever the format was, and not empty.
    pub text: String,
    pub warnings: Vec<Reason>,
}

/// Of the sheets or layers of one file, `suits` tells by its text which is meant.
pub(super) fn read(source: &Source, suits: impl Fn(&str) -> bool) -> Outcome<BareTable> {
    let request = Request::new(source, Role::Radars, Default::default());
    let mut collector = Collector::new(request);
    let text = match &source.lent {
        Some(Lent::Table(table)) => formats::lent::text(&**table, request)?,
        _ => formats::bare::text(Input::open(&source.path)?, &mut collector, &suits)?,
    };
    if text.trim().is_empty() {
        return Err("it is empty".into());
    }
    Ok(BareTable { text, warnings: collector.layer.warnings })
}

/// The first separator that gives a row with `is_top`; the rows that it gives; and that one's index.
pub(super) fn split(
    text: &str,
    is_top: impl Fn(&Row) -> bool,
) -> Outcome<Option<(u8, Vec<Row<'_>>, usize)>> {
    for separator in split::SEPARATORS {
        let rows = split::sample(text, separator, usize::MAX);
        if let Some(top) = rows.iter().position(&is_top) {
            check_splits(text, separator)?;
            return Ok(Some((separator, rows, top)));
        }
    }
    Ok(None)
}

/// A sample ends quietly at a row that cannot be split, and here no row may be lost.
pub(super) fn check_splits(text: &str, separator: u8) -> Outcome<()> {
    let (mut rows, mut cells, mut number) = (Rows::new(text, separator), Vec::new(), 1);
    while rows.read(&mut cells).map_err(|cause| Fault::at("row", number, cause))? {
        number += 1;
    }
    Ok(())
}
