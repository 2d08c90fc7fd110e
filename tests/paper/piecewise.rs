//! The piecewise heuristic covers a meander from its true banks.

use fastrand::Rng;
use riparian::{Builder, Input, Method, Problem, Search, Status};

use crate::case::{Case, fault, search};

/// The place `across` river widths to the left of a winding centre line.
fn meander(along: f64, across: f64) -> [f64; 2] {
    let slope = 1.2 * (along / 2.5).cos();
    let step = across / slope.hypot(1.0);
    [along - slope * step, 3.0 * (along / 2.5).sin() + step]
}

fn river(targets: &[[f64; 2]], reversed: bool) -> Builder {
    let bank = |across| (0..=300).map(move |step| meander(f64::from(step) / 10.0, across));
    let second = if reversed { bank(0.5).rev().collect() } else { bank(0.5).collect() };
    let builder =
        Problem::builder().planar(true).river(Input::lines([bank(-0.5).collect(), second]));
    builder.targets(Input::points(targets.to_vec()))
}

#[test]
fn it_covers_a_meander_under_each_cost_and_claims_nothing() {
    let costs: [fn(Builder) -> Builder; 4] = [
        |builder| builder,
        |builder| builder.site_cost(1.0),
        |builder| builder.alpha(0.0).max_range(0.6),
        |builder| builder.radar_type("short", 0.55, 1.0).radar_type("long", 1.5, 2.5),
    ];
    for seed in 0..12 {
        let mut random = Rng::with_seed(seed as u64);
        let place = |_| meander(random.f64() * 30.0, random.f64() - 0.5);
        let targets: Vec<_> = (0..100).map(place).collect();
        let problem = costs[seed % 4](river(&targets, seed % 3 == 0)).build().unwrap();
        let plan = problem.solve(&search(Method::Piecewise)).unwrap();
        assert_eq!(fault(&targets, plan.radars()), None, "seed {seed}");
        assert!(problem.verify(&plan).passed(), "seed {seed}: {}", problem.verify(&plan));
        assert_eq!((plan.bound(), plan.status()), (None, Some(Status::Feasible)));
        let least = problem.solve(&Search::default().gap(0.01)).unwrap().bound().unwrap();
        assert!(
            (least..1.5 * least).contains(&plan.cost()),
            "seed {seed}: {}, {least}",
            plan.cost()
        );
    }
}

#[test]
fn a_straight_river_is_one_strip() {
    for seed in 0..20 {
        let case = Case::uniform(&mut Rng::with_seed(seed), 60, 20.0, 2.0);
        let ratio = case.plan(Method::Piecewise).cost() / case.plan(Method::StripDp).cost();
        assert!((1.0 - 1e-9..1.011).contains(&ratio), "seed {seed}: {ratio}");
    }
}

#[test]
fn it_covers_everything_with_no_time() {
    let targets: Vec<_> = (0..90).map(|step| meander(f64::from(step) / 3.0, 0.1)).collect();
    let search = search(Method::Piecewise).time_limit(std::time::Duration::ZERO);
    let plan = river(&targets, false).build().unwrap().solve(&search).unwrap();
    assert_eq!(fault(&targets, plan.radars()), None);
}
