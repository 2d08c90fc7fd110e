use riparian::{Builder, Check, Input, Problem};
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
