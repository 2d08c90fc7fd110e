//! Keeps users' text from being taken for a formula or for a terminal's command.

use crate::text::inert;

/// Text for a spreadsheet's cell: what could start a formula gets a leading apostrophe. So does
/// an apostrophe, so that removing one always gives the text back.
pub(super) fn cell(text: &str) -> String {
    // In quotes these are part of the cell, and an id that holds one must read back.
    let breaks = ['\n', '\r', '\t'];
    let parts = text.split_inclusive(breaks).map(|part| {
        let (words, end) = part.split_at(part.trim_end_matches(breaks).len());
        inert(words) + end
    });
    let text: String = parts.collect();
    let is_number = || text.parse::<f64>().is_ok_and(f64::is_finite);
    if text.trim_start().starts_with(['=', '+', '-', '@', '\'']) && !is_number() {
        return format!("'{text}");
    }
    text
}
