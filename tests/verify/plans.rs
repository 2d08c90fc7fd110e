use riparian::{Check, Input, Place, Problem};
use serde_json::{Value, json};

use crate::{altered, assert_fault, missed, radar, scale, two_pairs};

#[test]
fn a_true_plan_passes_with_its_bound_proven() {
    let verdict = altered(two_pairs(), |_| {});
    assert!((verdict.cost() - 6.0).abs() < 1e-9);
    assert!((verdict.certified_bound().unwrap() - 6.0).abs() < 1e-6);
    assert!(verdict.to_string().contains("6, verified"), "{verdict}");
}

#[test]
fn a_shrunk_range_misses_targets_by_name() {
    let verdict = altered(two_pairs(), |file| {
        scale(&mut file["features"][1]["properties"]["range"], 1.0 - 1e-7);
    });
    assert_fault(&verdict, Check::Coverage, "2 of 4 targets");
    assert_eq!(missed(&verdict), ["c", "d"]);
    let json: Value = serde_json::from_str(&verdict.to_json()).unwrap();
    assert_eq!(json["passed"], false);
    assert_eq!(
        json["missed"][1],
        json!({
            "id": "d",
            "position": [12.0, 3.0],
            "reason": "seen by no radar; it lies 1.4e-7 beyond the range of R2",
        })
    );
}

#[test]
fn a_radar_moved_along_the_bank_misses_a_target() {
    let verdict = altered(two_pairs(), |file| {
        file["features"][0]["geometry"]["coordinates"][0] = json!(1.000001);
    });
    assert_eq!(missed(&verdict), ["a"]);
    assert_eq!(verdict.faults().len(), 1);
}

#[test]
fn a_radar_moved_into_the_water_fails() {
    let verdict = altered(two_pairs(), |file| {
        file["features"][0]["geometry"]["coordinates"][1] = json!(0.001);
    });
    assert_fault(&verdict, Check::Positions, "R1 stands 0.001 from the nearest bank");
    assert!(verdict.missed().is_empty());
}

#[test]
fn a_changed_cost_fails() {
    for (pointer, words) in [
        ("/plan/cost", "the plan is said to cost"),
        ("/plan/mast_cost", "the masts' share"),
        ("/features/0/properties/cost", "R1 is said to cost"),
    ] {
        let edit = |file: &mut Value| scale(file.pointer_mut(pointer).unwrap(), 1.0 - 1e-7);
        assert_fault(&altered(two_pairs(), edit), Check::Cost, words);
    }
}

#[test]
fn an_inflated_certificate_fails_and_proves_nothing() {
    let verdict = altered(two_pairs(), |file| {
        let weights = file["plan"]["certificate"]["weights"].as_array_mut().unwrap();
        weights.iter_mut().for_each(|row| scale(&mut row[2], 1.00001));
    });
    assert_fault(&verdict, Check::Certificate, "would hold a weight of");
    assert_eq!(verdict.certified_bound(), None);
}

#[test]
fn weights_must_lie_on_targets_and_not_be_negative() {
    for (weights, words) in [
        (json!([[6.0, 2.0, 1.0]]), "lies on nothing to be watched"),
        (json!([[0.0, 1.0, 5.0], [2.0, 1.0, -3.0]]), "is -3"),
        (json!([[0.0, 1.0, 1.5], [0.0, 1.0, 1.5]]), "would hold a weight of 3"),
        (json!([[0.0, 1.0, 1e308], [2.0, 1.0, 1e308]]), "too large"),
    ] {
        let verdict = altered(two_pairs(), |file| file["plan"]["certificate"]["weights"] = weights);
        assert_fault(&verdict, Check::Certificate, words);
    }
}

#[test]
fn a_bound_above_the_certificate_is_not_called_verified() {
    let verdict = altered(two_pairs(), |file| {
        file["plan"]["certificate"]["weights"] = json!([[0.0, 1.0, 2.0]]);
    });
    assert!(verdict.passed());
    assert!((verdict.certified_bound().unwrap() - 2.0).abs() < 1e-6);
    let text = verdict.to_string();
    assert!(text.contains("not checked here") && !text.contains("verified"), "{text}");
}

#[test]
fn the_status_and_the_bound_must_fit_the_cost() {
    for (bound, words) in [
        (json!(6.001), "above the plan's own cost"),
        (json!(5.999), "called optimal, but its gap"),
        (Value::Null, "has no bound"),
    ] {
        assert_fault(
            &altered(two_pairs(), |file| file["plan"]["bound"] = bound),
            Check::Bound,
            words,
        );
    }
}

#[test]
fn a_range_must_keep_to_its_limit_and_its_type() {
    let longer = |file: &mut Value| file["features"][0]["properties"]["range"] = json!(2.5);
    assert_fault(&altered(two_pairs().max_range(2.0), longer), Check::Positions, "above its limit");
    let curve = Input::points([[0.0, 0.0], [2.0, 1.0]]);
    assert_fault(&altered(two_pairs().cost_curve(curve), longer), Check::Positions, "limit of 2");
    let types = || two_pairs().radar_type("short", 1.5, 1.0).radar_type("long", 2.5, 9.0);
    assert_fault(&altered(types(), longer), Check::Positions, "is of no radar type given");
}

#[test]
fn an_existing_radar_cannot_be_invented_or_improved() {
    let free = |file: &mut Value| file["features"][0]["properties"]["existing"] = json!(true);
    assert_fault(&altered(two_pairs(), free), Check::Positions, "R1 is not one of the existing");

    let extended = || two_pairs().existing(Input::points([radar([1.0, 0.0], 1.5).id("old")]));
    let longer = |file: &mut Value| file["features"][1]["properties"]["range"] = json!(20.0);
    assert_fault(&altered(extended(), longer), Check::Positions, "old is not one of the existing");
    let twice = |file: &mut Value| {
        let features = file["features"].as_array_mut().unwrap();
        features.push(features[1].clone());
    };
    assert_fault(&altered(extended(), twice), Check::Positions, "old is not one of the existing");
}

#[test]
fn only_what_no_plan_can_serve_may_be_left_out() {
    let far = Input::points([Place::new([6.0, 2.0]).id("far")]);
    let limited = || two_pairs().targets(far.clone()).max_range(1.5).allow_uncovered(true);
    assert!(altered(limited(), |_| {}).to_string().contains("1 target left out"));
    let unlisted = altered(limited(), |file| file["plan"]["uncovered"] = json!([]));
    assert_eq!(missed(&unlisted), ["far"]);

    let verdict = altered(limited(), |file| {
        file["features"][0]["geometry"]["coordinates"][0] = json!(2.0);
        let entry = json!({"id": "a", "position": [0.0, 1.0], "reason": "out of range"});
        file["plan"]["uncovered"].as_array_mut().unwrap().push(entry);
    });
    assert_eq!(missed(&verdict), ["a"]);
    assert!(verdict.missed()[0].reason.contains("it can be served"));

    // No disk holds that target, so any weight there would pass unless it counted for nothing.
    let verdict = altered(limited(), |file| {
        file["plan"]["certificate"]["weights"] = json!([[6.0, 2.0, 99.0]])
    });
    assert_eq!(verdict.certified_bound(), Some(0.0));
}

#[test]
fn on_the_earth_a_centimetre_off_the_bank_fails() {
    let river = Input::lines([vec![[179.99, 60.0], [-179.99, 60.0]]]);
    let problem = Problem::builder().river(river).targets(Input::points([[180.0, 60.002]]));
    let verdict = altered(problem, |file| {
        let latitude = &mut file["features"][0]["geometry"]["coordinates"][1];
        *latitude = json!(latitude.as_f64().unwrap() + 1e-7);
    });
    assert_fault(&verdict, Check::Positions, "stands 0.011");
}
