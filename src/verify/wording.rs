//! Phrases that several checks share.

use crate::{
    geometry::Frame,
    text::{percent, significant},
};

const DIGITS: usize = 5;

pub(super) fn length(frame: &Frame, value: f64) -> String {
    with_digits(frame, value, DIGITS)
}

/// Two lengths with as many digits as tell them apart, since a fault may be tiny.
pub(super) fn lengths(frame: &Frame, [first, second]: [f64; 2]) -> [String; 2] {
    let differ = |&digits: &usize| significant(first, digits) != significant(second, digits);
    let digits = (DIGITS..12).find(differ).unwrap_or(DIGITS);
    [first, second].map(|value| with_digits(frame, value, digits))
}

fn with_digits(frame: &Frame, value: f64, digits: usize) -> String {
    format!("{}{}", significant(value, digits), if frame.is_planar() { "" } else { " m" })
}

pub(super) fn shortfall(seen: u32, needed: u32) -> String {
    match (seen, needed) {
        (0, 1) => "seen by no radar".into(),
        _ => format!("seen by {seen} of the {needed} radars that it needs"),
    }
}

/// A share that random points have measured.
pub(super) fn roughly(share: f64) -> String {
    match share {
        ..1e-4 => "under 0.01%".into(),
        ..0.1 => format!("about {}", percent(share)),
        _ => format!("about {}%", (share * 1e3 + 1e-9).floor() / 10.0),
    }
}
