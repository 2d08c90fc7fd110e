//! A measurement for `bench/run`, which asserts nothing about time.

use std::time::Instant;

use fastrand::Rng;
use riparian::Method;

use crate::case::{Case, assert_close};

/// Prints `growth TARGETS LITERAL_SECONDS STRIP_DP_SECONDS` for strips of 200 targets to 60 widths.
#[test]
#[ignore = "a benchmark"]
fn literal_growth() {
    for count in [8, 10, 12, 14, 17, 20, 24] {
        let case = Case::uniform(&mut Rng::with_seed(1), count, 0.3 * count as f64, 2.0);
        let timed = |solve: &dyn Fn() -> f64| {
            let start = Instant::now();
            (solve(), start.elapsed().as_secs_f64())
        };
        let (literal, literal_seconds) = timed(&|| case.literal_cost());
        let runs = (0..5).map(|_| timed(&|| case.plan(Method::StripDp).cost()));
        let (cost, seconds) = runs.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap();
        assert_close(cost, literal, &case);
        println!("growth {count} {literal_seconds} {seconds}");
    }
}
