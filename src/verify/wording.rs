//! Phrases that several checks share.

use crate::{geometry::Frame, text::significant};

/// To ten digits, since a fault may be as small as that.
pub(super) fn length(frame: &Frame, value: f64) -> String {
    let rounded = significant(value, 10);
    format!("{rounded}{}", if frame.is_planar() { "" } else { " m" })
}

pub(super) fn shortfall(seen: u32, needed: u32) -> String {
    match (seen, needed) {
        (0, 1) => "seen by no radar".into(),
        _ => format!("seen by {seen} of the {needed} radars that it needs"),
    }
}
