use riparian::{Builder, Check, Input, Problem, Search, Status};
use serde_json::json;

use crate::{altered, assert_fault, judge, radar, scale};

fn channel() -> Builder {
    Problem::builder().strip(4.0).cover(Input::lines([vec![[0.0, 1.0], [8.0, 1.0]]]))
}

#[test]
fn a_hairline_gap_in_a_line_is_found() {
    let layout = |range: f64| [radar([2.0, 0.0], 5.0_f64.sqrt()), radar([6.0 + 1e-6, 0.0], range)];
    assert!(judge(channel(), layout(2.24)).passed());
    let verdict = judge(channel(), layout(5.0_f64.sqrt()));
    assert_fault(&verdict, Check::Coverage, "missed in 1 place");
    assert!((verdict.missed()[0].position[0] - 4.0).abs() < 1e-6);
}

#[test]
fn a_pinhole_amid_an_area_is_found_unless_it_lies_on_an_island() {
    let square = |half: f64| vec![[-half, -half], [half, -half], [half, half], [-half, half]];
    let area = |rings| Problem::builder().planar(true).cover(Input::polygons([rings]));
    let layout =
        |range| [[3.0, 4.0], [-3.0, 4.0], [-3.0, -4.0], [3.0, -4.0]].map(|at| radar(at, range));
    assert!(judge(area(vec![square(4.0)]), layout(5.0)).passed());
    let verdict = judge(area(vec![square(4.0)]), layout(5.0 - 1e-6));
    assert_fault(&verdict, Check::Coverage, "the fairway is missed");
    assert!(verdict.missed().iter().all(|hole| hole.position[0].hypot(hole.position[1]) < 1e-5));
    assert!(judge(area(vec![square(4.0), square(0.1)]), layout(5.0 - 1e-6)).passed());
}

#[test]
fn a_shadow_on_the_fairway_is_found() {
    let wall = Input::lines([vec![[3.5, 0.5], [4.5, 0.5]]]);
    let verdict = judge(channel().obstacles(wall), [radar([4.0, 0.0], 5.0)]);
    assert_fault(&verdict, Check::Coverage, "the fairway is missed");
    assert!(verdict.missed().iter().all(|hole| (3.0..=5.0).contains(&hole.position[0])));
    assert!(verdict.to_string().contains("only to a resolution"));
}

#[test]
fn a_stretch_that_can_be_served_cannot_be_waived() {
    let verdict = altered(channel().site_cost(100.0), |file| {
        scale(&mut file["features"][0]["properties"]["range"], 0.5);
        file["plan"]["stretches"] = json!([{"position": [4.0, 1.0], "radius": 10.0}]);
    });
    assert_fault(&verdict, Check::Coverage, "that can be served");
    assert_fault(&verdict, Check::Coverage, "missed in 2 places");
}

#[test]
fn weights_may_lie_anywhere_on_the_fairway_but_not_beside_it() {
    let with = |weights| {
        altered(channel().site_cost(100.0), |file| file["plan"]["certificate"]["weights"] = weights)
    };
    let proven = with(json!([[0.5, 1.0, 50.0], [7.5, 1.0, 50.0]])).certified_bound();
    assert_eq!(proven, Some(100.0));
    assert_fault(&with(json!([[4.0, 1.001, 1.0]])), Check::Certificate, "nothing to be watched");
}

/// A pool 1,000 by 400 with a post in it, whose shadows from the south corners overlap in a
/// triangle a thousandth as wide as the cells by which shadows are listed.
fn pool_with_a_post() -> Builder {
    let pool = vec![[0.0, 0.0], [1000.0, 0.0], [1000.0, 400.0], [0.0, 400.0]];
    let post = Input::lines([vec![[499.99, 200.0], [500.01, 200.0]]]);
    Problem::builder().planar(true).cover(Input::polygons([vec![pool]])).obstacles(post)
}

#[test]
fn a_shadow_far_below_the_resolution_is_found() {
    let south = [radar([0.0, 0.0], 1100.0), radar([1000.0, 0.0], 1100.0)];
    let verdict = judge(pool_with_a_post(), south.clone());
    assert_fault(&verdict, Check::Coverage, "the fairway is missed");
    let is_behind = |[x, y]: [f64; 2]| (x - 500.0).abs() < 0.01 && (200.0..200.004).contains(&y);
    assert!(verdict.missed().iter().all(|hole| is_behind(hole.position)), "{verdict}");
    let verdict =
        judge(pool_with_a_post(), south.into_iter().chain([radar([500.0, 400.0], 201.0)]));
    assert!(verdict.passed(), "{verdict}");
}

#[test]
fn a_plan_lights_such_a_shadow_and_no_stated_resolution_excuses_it() {
    let sites = || Input::points([[0.0, 0.0], [1000.0, 0.0], [500.0, 400.0]]);
    let builder = || pool_with_a_post().sites(sites()).alpha(0.0).max_range(1100.0);
    let problem = builder().build().unwrap();
    let plan = problem.solve(&Search::default()).unwrap();
    assert_eq!((plan.cost(), plan.bound(), plan.status()), (2.0, Some(2.0), Some(Status::Optimal)));
    assert!(plan.radars().iter().any(|radar| radar.position == [500.0, 400.0]));

    let from_the_south = |resolution| {
        altered(builder(), |file| {
            for (index, x) in [0.0, 1000.0].into_iter().enumerate() {
                let radar = &mut file["features"][index];
                radar["geometry"]["coordinates"] = json!([x, 0.0]);
                radar["properties"]["site"] = json!(format!("S{}", index + 1));
                radar["properties"]["range"] = json!(1100.0);
            }
            file["plan"]["resolution"] = resolution;
        })
    };
    assert_fault(&from_the_south(json!(null)), Check::Coverage, "the fairway is missed");
    let verdict = from_the_south(json!(5.2));
    assert_fault(&verdict, Check::Coverage, "the fairway is missed");
    assert!((0.9999..1.0).contains(&verdict.fairway_seen().unwrap()), "{verdict}");
}

#[test]
fn what_is_left_out_is_not_seen() {
    // The site reaches the line up to x = 2.
    let short = channel().sites(Input::points([[0.0, 0.0]])).max_range(5.0_f64.sqrt());
    let verdict = altered(short.allow_uncovered(true), |_| {});
    let shares = &serde_json::from_str::<serde_json::Value>(&verdict.to_json()).unwrap()["fairway"];
    for (name, share) in [("seen", 0.25), ("left_out", 0.75)] {
        assert!((shares[name].as_f64().unwrap() - share).abs() < 0.01, "{shares}");
    }
    assert!(verdict.to_string().lines().next().unwrap().contains("% of the fairway"), "{verdict}");
}

#[test]
fn evenly_spaced_radars_on_a_straight_line_are_proven_best() {
    let line = Input::lines([vec![[0.0, 3.0], [80.0, 3.0]]]);
    let problem = Problem::builder().strip(0.0).site_cost(7.0).cover(line).build().unwrap();
    let plan = problem.solve(&Search::default().gap(1e-8)).unwrap();
    // Ten radars that each hold a length of 8 have the range 5.
    assert!((plan.cost() - 320.0).abs() < 1e-6 && plan.status() == Some(Status::Optimal));
    assert!(problem.verify(&plan).passed());
}
