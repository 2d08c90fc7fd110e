//! Phrases that several checks share.

use crate::geometry::Frame;

/// To ten digits, since a fault may be as small as that.
pub(super) fn length(frame: &Frame, value: f64) -> String {
    let rounded: f64 = format!("{value:.9e}").parse().unwrap_or(value);
    format!("{rounded}{}", if frame.is_planar() { "" } else { " m" })
}

pub(super) fn shortfall(seen: u32, needed: u32) -> String {
    match (seen, needed) {
        (0, 1) => "seen by no radar".into(),
        _ => format!("seen by {seen} of the {needed} radars that it needs"),
    }
}
