//! Seeded cases, solved through the public library and held against an exhaustive search.
//!
//! `RIPARIAN_SEEDS=50` runs fifty times as many cases, and `RIPARIAN_SEED=1234` that seed alone.

mod case;
mod certificate;
mod fairway;
mod generate;
mod invariance;
mod judge;
mod optimum;
mod oracle;
mod plane;
mod proof;
mod shapes;

use rayon::prelude::*;

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|value| value.parse().expect("a whole number"))
}

/// Runs a check for each seed, and fails with every seed that did.
fn for_seeds(count: u64, check: impl Fn(u64) -> Result<(), String> + Sync) {
    let all = 0..count * setting("RIPARIAN_SEEDS").unwrap_or(1);
    let seeds = setting("RIPARIAN_SEED").map_or(all, |seed| seed..seed + 1);
    assert!(!seeds.is_empty(), "no case would run");
    let run = |seed| {
        let outcome = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| check(seed)));
        Some((seed, outcome.unwrap_or_else(|_| Err("panicked".into())).err()?))
    };
    let faults: Vec<(u64, String)> = seeds.into_par_iter().filter_map(run).collect();
    let first_line = |(seed, fault): &(u64, String)| {
        format!("RIPARIAN_SEED={seed}: {}\n", fault.lines().next().unwrap_or_default())
    };
    if let Some((_, first)) = faults.first() {
        let list: String = faults.iter().take(20).map(first_line).collect();
        panic!("{} cases failed\n{list}\nThe first:\n{first}", faults.len());
    }
}

fn require(condition: bool, fault: impl FnOnce() -> String) -> Result<(), String> {
    if condition { Ok(()) } else { Err(fault()) }
}
