//! Keeps users' text from being taken for a formula or for a terminal's command.

use crate::text::inert;

/// Text for a spreadsheet's cell: what could start a formula gets a leading apostrophe. So does
/// an apostrophe, so that removing one always gives the text back.
pub(super) fn cell(text: &str) -> String {
    let text = inert(text);
    let is_number = || text.parse::<f64>().is_ok_and(f64::is_finite);
    if text.trim_start().starts_with(['=', '+', '-', '@', '\'']) && !is_number() {
        return format!("'{text}");
    }
    text
}
