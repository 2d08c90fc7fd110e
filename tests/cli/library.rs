//! The library, with inputs from memory.

use std::sync::{Arc, atomic::AtomicBool};

use riparian::{Builder, Error, Input, Place, Plan, Problem, Search, Status};

fn two_ships() -> Builder {
    let ships = [Place::new([0.0, 1.0]), Place::new([10.0, 2.0]).id("ferry")];
    Problem::builder().strip(4.0).targets(Input::points(ships))
}

fn solve(builder: Builder) -> Result<Plan, Error> {
    builder.build()?.solve(&Search::default().gap(0.0))
}

#[test]
fn a_plan_survives_its_file_whole() {
    let builder = Problem::builder()
        .river("example/river.geojson")
        .targets("example/ships.csv")
        .existing("example/existing.csv")
        .radar_type("short", 200.0, 1.0)
        .allow_uncovered(true);
    let plan = builder.build().unwrap().solve(&Search::default().gap(0.1)).unwrap();
    assert!(!plan.uncovered().is_empty() && !plan.warnings().is_empty());
    assert_eq!(Plan::from_json(&plan.to_json()).unwrap(), plan);
    let saved = Plan::open("tests/fixtures/plans/format-1.geojson").unwrap();
    assert_eq!(
        (saved.cost(), saved.mast_cost(), saved.status()),
        (6.0, 4.0, Some(Status::Optimal))
    );
}

#[test]
fn any_rising_function_may_price_range() {
    let stepped = solve(two_ships().cost_function(|range| if range <= 1.5 { 1.0 } else { 7.0 }));
    assert_eq!(stepped.unwrap().cost(), 7.0);
    let curve = solve(two_ships().cost_curve(Input::points([[0.0, 0.0], [2.0, 6.0]])));
    assert_eq!(curve.unwrap().cost(), 9.0);
    for bad in [|range: f64| 100.0 - range, |_| f64::NAN, |range| range - 1.0] {
        assert!(matches!(solve(two_ships().cost_function(bad)), Err(Error::Setting { .. })));
    }
}

#[test]
fn no_plan_is_a_typed_error() {
    let Err(Error::NoPlan { uncovered, range_needed, .. }) = solve(two_ships().max_range(0.5))
    else {
        panic!("a range of 0.5 reaches neither ship");
    };
    let ids: Vec<_> = uncovered.iter().map(|target| target.id.as_str()).collect();
    assert_eq!((ids, range_needed), (vec!["ferry", "point 1"], Some(2.0)));
}

#[test]
fn inputs_in_memory_are_checked_like_files() {
    let ship = Place::new([0.0, 1.0]);
    for (builder, word) in [
        (two_ships().targets(Input::points([[f64::NAN, 0.0]])), "NaN"),
        (two_ships().targets(Input::points([ship.clone().k(0)])), "k is 0"),
        (two_ships().targets(Input::points([ship.clone().cost(1.0)])), "does not apply"),
        (two_ships().targets(Input::points([[0.0; 2]; 0])), "empty"),
        (two_ships().sites(Input::points([ship.clone().cost(f64::NAN)])), "finite"),
        (two_ships().existing(Input::points([ship.clone()])), "needs a range"),
        (two_ships().exclude(Input::points([ship.clone()])), "expected polygons"),
        (two_ships().cover(Input::lines([vec![[0.0, 0.0]]])), "two positions"),
        (two_ships().cover(Input::polygons([vec![vec![]]])), "three positions"),
        (two_ships().targets(Input::points([ship]).layer("ships")), "only to files"),
    ] {
        let error = builder.build().unwrap_err();
        assert!(
            matches!(error, Error::Input { .. }) && error.to_string().contains(word),
            "{error}"
        );
    }
}

#[test]
fn an_interrupted_search_gives_a_full_cover_or_says_that_it_has_none() {
    let search = Search::default().interrupt(Arc::new(AtomicBool::new(true)));
    let builder = Problem::builder().river("example/river.geojson").targets("example/ships.csv");
    let problem = builder.clone().build().unwrap();
    let plan = problem.solve(&search).unwrap();
    assert!(problem.verify(&plan).passed());
    assert_eq!(plan.stopped(), Some("the search was interrupted"));
    for builder in [builder.clone(), builder.sites("example/sites.csv")] {
        let short = builder.clone().max_range(100.0);
        let hopeless = short.clone().build().unwrap().solve(&search);
        assert!(matches!(hopeless, Err(Error::Interrupted)));
        for builder in [builder.max_range(2000.0), short.allow_uncovered(true)] {
            let problem = builder.build().unwrap();
            assert!(problem.verify(&problem.solve(&search).unwrap()).passed());
        }
    }
}

#[test]
fn ranges_reach_from_the_written_coordinates_anywhere_on_the_globe() {
    for [x, y] in [[179.99, -17.0], [25.0, 78.0], [-90.0, 45.0]] {
        let wrap = |x: f64| if x > 180.0 { x - 360.0 } else { x };
        let bank = vec![[x, y], [wrap(x + 0.03), y + 0.004]];
        let ships =
            (0..40).map(f64::from).map(|step| [wrap(x + step * 7e-4), y + step * 1e-4 + 2e-4]);
        let builder = Problem::builder().river(Input::lines([bank])).targets(Input::points(ships));
        let problem = builder.site_cost(5e3).build().unwrap();
        let plan = problem.solve(&Search::default().gap(0.0)).unwrap();
        assert_eq!(plan.status(), Some(Status::Optimal), "{plan}");
        assert!(problem.verify(&plan).passed(), "{}", problem.verify(&plan));
    }
}

#[test]
fn the_targets_left_out_are_those_that_too_few_sites_reach() {
    for seed in 0..30 {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut at = || [random.f64() * 40.0, random.f64() * 10.0];
        let sites: Vec<_> = (0..12).map(|index| (at(), 2.0 + f64::from(index % 5))).collect();
        let targets: Vec<_> = (0..200).map(|index| (at(), 1 + index % 3)).collect();
        let problem = Problem::builder()
            .planar(true)
            .sites(Input::points(sites.iter().map(|&(at, limit)| Place::new(at).max_range(limit))))
            .targets(Input::points(targets.iter().map(|&(at, k)| Place::new(at).k(k))))
            .one_per_site(true);
        let Err(Error::NoPlan { uncovered, .. }) = solve(problem) else { panic!("seed {seed}") };
        for ([x, y], k) in targets {
            let reaching =
                sites.iter().filter(|(at, limit)| (at[0] - x).hypot(at[1] - y) <= *limit);
            let is_listed = uncovered.iter().any(|target| target.position == [x, y]);
            assert_eq!(is_listed, reaching.count() < k as usize, "seed {seed}");
        }
    }
}
