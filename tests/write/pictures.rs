//! The still picture, and what can be told of the page without a browser.

use std::fs;

use riparian::{Input, Place, Plan, Problem};

use crate::{Case, pair, texts_of};

#[test]
fn the_picture_is_to_scale_and_holds_names_as_text() {
    let old = Place::new([5.05, 60.0]).id("<a>&").range(1000.0);
    let case = Case::new(pair([5.0, 60.0], [5.0, 60.01]).existing(Input::points([old])));
    let svg = case.text("plan.svg");
    let title = "1 new radar and 1 existing one watch the one target";
    assert_eq!(texts_of(&svg, "title"), [title]);
    let words = texts_of(&svg, "text");
    assert!(words.contains(&"<a>&".to_owned()) && words.contains(&"500\u{a0}m".to_owned()));

    let number_after = |marks: &[&str]| -> f64 {
        let rest = marks.iter().fold(svg.as_str(), |rest, mark| rest.split_once(mark).unwrap().1);
        rest.split(['"', 'v']).next().unwrap().parse().unwrap()
    };
    let (radius, bar) = (number_after(&["existingCoverage", " r=\""]), number_after(&["v5h"]));
    assert!((radius / bar - 2.0).abs() < 0.005, "{radius} and {bar}");
}

#[test]
fn extreme_problems_are_drawn_with_real_numbers() {
    for builder in [
        pair([0.0, 0.0], [0.0, 0.0]),
        pair([0.0, 0.0], [0.0, 0.0]).planar(true),
        pair([0.0, 0.0], [1e-12, 0.0]).planar(true).radar_type("vast", 1e90, 1.0),
        pair([0.0, 0.0], [1e15, -1e15]).planar(true),
        pair([0.0, 90.0], [0.0, 89.9]),
        pair([0.0, 0.0], [0.0, 0.1]).radar_type("vast", 1e9, 1.0),
        Problem::builder().strip(0.0).targets(Input::points([[1e9, 0.0]])),
    ] {
        let case = Case::new(builder);
        let svg = case.text("plan.svg");
        assert!(!svg.contains("NaN") && !svg.contains("inf"), "{svg}");
        assert!(svg.contains(r#"<g id="radars""#) && svg.contains(r#"<g id="targets""#), "{svg}");
        case.save("plan.gpkg");
        case.problem.save_map(&case.plan, None, case.path("plan.html")).unwrap();
    }
}

#[test]
fn a_failed_check_repeats_none_of_the_plans_claims() {
    let case = Case::new(pair([0.0, 0.0], [3.0, 4.0]).planar(true));
    let mut file: serde_json::Value = serde_json::from_str(&case.plan.to_json()).unwrap();
    file["plan"]["cost"] = 1.into();
    let forged = Plan::from_json(&file.to_string()).unwrap();
    let verdict = case.problem.verify(&forged);
    case.problem.save_map(&forged, Some(&verdict), case.path("check.html")).unwrap();
    let page = fs::read_to_string(case.path("check.html")).unwrap();
    assert!(page.contains(r#""label":"Total cost","value":"25""#));
    assert!(
        page.contains(r#""value":"Failed""#) && !page.contains("Could another plan be cheaper")
    );
}
