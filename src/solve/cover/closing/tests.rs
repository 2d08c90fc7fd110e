//! Holds the divided search against branch and cut over the whole river.

use super::*;
use crate::solve::{
    cover::{self, Start, core::Core, pricing, relaxation, repair, samples::SeededRiver},
    instance::Control,
};

fn undivided_optimum(covering: &Covering) -> f64 {
    let mut known = BestCover::new(covering, repair::first_cover(covering, &[]).unwrap(), 1);
    let relaxed = relaxation::solve(covering, &mut known, vec![], vec![]).unwrap();
    let relaxed = relaxed.with_rows(covering, 0..covering.targets.len());
    let Relaxed { rows, certificate, .. } = &relaxed;
    let room = known.value - certificate.bound + 1e-6;
    let all = pricing::cheap_disks(covering, rows, certificate, room, usize::MAX);
    let mut core = Core::new(covering, &relaxed, &all.unwrap().unwrap(), &known.plan).unwrap();
    let mut work = 1_000_000;
    while core.cost() - core.bound() > 1e-6 {
        assert!(!core.is_spent());
        core.advance(covering, work, 1e-7, 0.0).unwrap();
        work *= 2;
    }
    core.cost()
}

fn seeds() -> std::ops::Range<u64> {
    0..48 * std::env::var("RIPARIAN_SEEDS").map_or(1, |times| times.parse().unwrap())
}

fn varied(seed: u64, targets: usize, length: f64) -> SeededRiver {
    let sample = SeededRiver::new(seed, targets, length);
    if seed % 48 < 24 { sample } else { sample.with_masts(seed, seed % 48 < 36) }
}

#[test]
fn narrow_beams_never_overstate_the_bound() {
    let mut gains = 0;
    for seed in seeds() {
        let sample = varied(seed, 48, 16.0);
        let covering = Covering::new(sample.instance(), Control::until_gap(0.0));
        let optimum = undivided_optimum(&covering);
        let first = || BestCover::new(&covering, repair::first_cover(&covering, &[]).unwrap(), 1);
        let Relaxed { rows, certificate, is_ordered } =
            relaxation::solve(&covering, &mut first(), vec![], vec![]).unwrap();
        // Weaker weights leave the beam search a real gap to close.
        let weights: Vec<f64> = certificate.weights.iter().map(|weight| 0.93 * weight).collect();
        let certificate = pricing::price(&covering, &rows, &weights, 1e-9).unwrap().1;
        let (incumbent, mut relaxed) = (first(), Relaxed { rows, certificate, is_ordered });
        let room = incumbent.value - relaxed.certificate.bound;
        for (share, width) in [(0.002, 1), (0.01, 3), (0.03, 1), (0.03, 50), (0.1, 8), (0.3, 200)] {
            let beam = Beam { margin: share * room, width, room, leaps: true };
            let listed = pricing::cheap_disks(
                &covering,
                &relaxed.rows,
                &relaxed.certificate,
                beam.margin,
                usize::MAX,
            );
            let closed =
                pass::run(&covering, &incumbent, &mut relaxed, listed.unwrap().unwrap(), beam);
            let waste: f64 = closed.unwrap().iter().map(|at| at.waste).sum();
            let bound = (relaxed.certificate.bound + waste).min(incumbent.value);
            assert!(bound <= optimum + 1e-7, "seed {seed}, width {width}: {bound} > {optimum}");
            gains += usize::from(waste > 1.01 * beam.margin && bound < optimum - 1e-6);
        }
    }
    assert!(gains > 24, "only {gains} bounds were summed over leaps");
}

#[test]
fn the_whole_method_agrees_with_the_undivided_search() {
    for seed in seeds() {
        let sample = varied(seed, 104, 60.0);
        let control = Control::until_gap(0.0);
        let covering = Covering::new(sample.instance(), control);
        let optimum = undivided_optimum(&covering);
        let solution = cover::solve(sample.instance(), Start::default(), control).unwrap();
        assert_eq!(solution.ending, Ending::Proven, "seed {seed}");
        let bound = solution.bound.unwrap();
        assert!((bound - optimum).abs() < 1e-6, "seed {seed}: {bound}, not {optimum}");
        // A wider gap lets costs be rounded.
        let loose =
            cover::solve(sample.instance(), Start::default(), Control::until_gap(0.01)).unwrap();
        assert!(loose.bound.unwrap() <= optimum + 1e-7, "seed {seed}");
    }
}

#[test]
fn labels_give_the_optimum_and_merged_ones_no_more() {
    let (mut proven, mut short) = (0, 0);
    for seed in seeds().filter(|seed| seed % 3 != 2 || seed % 8 == 2) {
        let sample = SeededRiver::new(seed, 130, 45.0).with_masts(seed, seed % 5 == 0).with_types();
        let covering = Covering::new(sample.instance(), Control::until_gap(0.0));
        let optimum = undivided_optimum(&covering);
        let first = || BestCover::new(&covering, repair::first_cover(&covering, &[]).unwrap(), 1);
        let relaxed = relaxation::solve(&covering, &mut first(), vec![], vec![]).unwrap();
        let mut incumbent = first();
        let mut labelling = Labelling::new(&covering);
        labelling.least_width = 1;
        while labelling.next.is_some()
            && !incumbent.is_proven()
            && incumbent.label_hints.width < 1000
        {
            labelling.turn(&covering, &mut incumbent, &relaxed).unwrap();
            let bound = incumbent.bound();
            assert!(bound <= optimum + 1e-7, "seed {seed}: {bound} > {optimum}");
            short += usize::from(bound < optimum - 1e-7);
        }
        proven += usize::from(incumbent.is_proven());
        assert!(
            incumbent.is_proven() || covering.one_per_site || covering.max_demand > 1,
            "seed {seed}"
        );
    }
    assert!(proven > 20 && short > 20, "{proven} proven, {short} short");
}

#[test]
fn labels_bound_a_power_law_though_its_costs_are_rounded() {
    let (mut tried, mut close) = (0, 0);
    for seed in seeds().step_by(3) {
        let sample = SeededRiver::new(seed, 90, 30.0).with_masts(seed, false);
        let covering = Covering::new(sample.instance(), Control::until_gap(0.0));
        if covering.fixed_ranges().is_some() {
            continue;
        }
        let optimum = undivided_optimum(&covering);
        let first = || BestCover::new(&covering, repair::first_cover(&covering, &[]).unwrap(), 1);
        let relaxed = relaxation::solve(&covering, &mut first(), vec![], vec![]).unwrap();
        // Its bound starts at 0, so all of it comes from the labels.
        let mut incumbent = first();
        let mut labelling = Labelling::new(&covering);
        for _ in 0..8 {
            labelling.turn(&covering, &mut incumbent, &relaxed).unwrap();
            assert!(incumbent.bound() <= optimum + 1e-7, "seed {seed}");
        }
        tried += 1;
        close += usize::from(incumbent.bound() > 0.9 * optimum);
    }
    assert!(2 * close > tried, "{close} of {tried} came close");
}
