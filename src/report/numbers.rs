//! Numbers for a headline: shorter than the terminal's, and rounded so that claims stay true.

use crate::{
    scene::Scene,
    text::{significant, thousands},
};

/// About four significant digits, rounded to the nearest.
pub(super) fn amount(value: f64) -> String {
    rounded(value, 4, f64::round)
}

/// Rounded down, so that it is still a lower bound.
pub(super) fn lower_bound(value: f64) -> String {
    rounded(value, 4, f64::floor)
}

/// Rounded up, so that it is still an upper bound.
pub(super) fn upper_bound(value: f64) -> String {
    rounded(value, 4, f64::ceil)
}

/// An amount with the study's currency.
pub(super) fn money(study: &Scene, amount: String) -> String {
    let currency = study.label.currency.as_ref().map(|unit| format!("\u{a0}{unit}"));
    amount + &currency.unwrap_or_default()
}

/// In metres or kilometres, or bare if planar.
pub(super) fn length(length: f64, planar: bool) -> String {
    match significant(length, 4) {
        _ if planar => amount(length),
        1000.0.. => format!("{}\u{a0}km", amount(length / 1000.0)),
        _ => format!("{}\u{a0}m", amount(length)),
    }
}

fn rounded(value: f64, digits: i32, round: fn(f64) -> f64) -> String {
    if !value.is_normal() {
        return if value.is_finite() { "0" } else { "unknown" }.to_owned();
    }
    let exponent = value.abs().log10().floor() as i32;
    let is_plain = (-6..15).contains(&exponent);
    let decimals = if is_plain { (digits - 1 - exponent).max(0) } else { digits - 1 - exponent };
    let scale = 10_f64.powi(decimals.min(300));
    // Noise in the last bits must not carry a value over a step.
    let value = significant(round(significant(value * scale, 15)) / scale, 15);
    match value {
        _ if !is_plain => format!("{value:e}"),
        1000.0.. => thousands(value as usize),
        _ => value.to_string(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_never_flatters_a_plan() {
        assert_eq!(lower_bound(93.279), "93.27");
        assert_eq!(lower_bound(1_234_567.9), "1,234,567");
        assert_eq!(upper_bound(93.271), "93.28");
    }

    #[test]
    fn amounts_of_any_size_stay_short() {
        assert_eq!(amount(0.0), "0");
        assert_eq!(amount(0.1 + 0.2), "0.3");
        assert_eq!(amount(1.234_56e-12), "1.235e-12");
        assert_eq!(amount(4e20), "4e20");
        assert_eq!(length(999.99, false), "1\u{a0}km");
        assert_eq!(length(2306.5, true), "2,307");
    }
}
