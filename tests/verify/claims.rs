//! No edit of a plan file makes the verdict say more than is true.

use riparian::{Builder, Check, Input, Place, Plan, Search};
use serde_json::{Value, json};

use crate::{altered, assert_fault, radar, two_pairs};

/// Fields that describe and claim nothing: the checker finds these things for itself.
const HARMLESS: &[&str] = &[
    "/type",
    "/plan/format",
    "/plan/method",
    // A status is held against the gap, and the verdict gives only the gap that it has proven.
    "/plan/status",
    "/plan/gap_allowed",
    // Other weights and prices may prove the very same bound.
    "/plan/certificate",
    // There are no tracks for these to apply to.
    "/plan/model/track_step",
    "/plan/model/min_speed",
    "/plan/model/max_unseen",
    "/plan/model/ship",
    // With no river there are no cuts.
    "/plan/model/keep_cuts",
    "/plan/inputs/file",
    "/plan/inputs/crs",
    "/plan/inputs/columns",
    "/plan/inputs/ignored",
    "/plan/warnings",
    "/plan/watched/first_cost",
    "/plan/uncovered/id",
    "/plan/uncovered/reason",
    "/features/type",
    "/features/properties/id",
    "/features/properties/site",
];

/// Each value in a document that holds no others, by its pointer.
fn leaves(value: &Value, pointer: String) -> Vec<String> {
    let parts: Vec<(String, &Value)> = match value {
        Value::Object(fields) => fields.iter().map(|(key, part)| (key.clone(), part)).collect(),
        Value::Array(list) => (0..).map(|index: u32| index.to_string()).zip(list).collect(),
        _ => return vec![pointer],
    };
    parts.into_iter().flat_map(|(key, part)| leaves(part, format!("{pointer}/{key}"))).collect()
}

#[test]
fn each_change_fails_or_shows_or_is_harmless() {
    let sites =
        [Place::new([1.0, 0.0]).blind_range(0.5).blanked(170.0, 190.0), Place::new([11.0, 4.0])];
    let far = Input::points([[6.0, 2.0]]);
    let field = two_pairs().sites(Input::points(sites)).targets(far).allow_uncovered(true);
    let field =
        field.radar_type("short", 1.5, 2.0).existing(Input::points([radar([0.0, 0.0], 1.0)]));
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("plan.geojson");
    let (mut changes, mut unnoticed) = (0, Vec::new());
    let weighed = two_pairs().targets(Input::points([Place::new([6.0, 2.0]).weight(0.3)]));
    for inputs in [two_pairs(), field, weighed.clone().budget(4.0), weighed.share(0.4)] {
        let plan = inputs.clone().build().unwrap().solve(&Search::default()).unwrap();
        let file: Value = serde_json::from_str(&plan.to_json()).unwrap();
        // None if it is refused or fails.
        let summary = |file: &Value| {
            std::fs::write(&path, file.to_string()).unwrap();
            let (problem, plan) =
                Builder::build_with_plan(inputs.clone(), Some((&path).into())).ok()?;
            let verdict = problem.verify(&plan);
            verdict.passed().then(|| format!("{verdict}{problem}"))
        };
        let honest = summary(&file).unwrap();
        for pointer in leaves(&file, String::new()) {
            let others = match file.pointer(&pointer).unwrap() {
                Value::Bool(on) => vec![json!(!on)],
                Value::Number(number) if !number.is_f64() => {
                    vec![json!(number.as_u64().unwrap() + 1)]
                }
                Value::Number(number) => {
                    let number = number.as_f64().unwrap();
                    vec![json!(number * 1.5 + 0.25), json!(number * 0.5 - 0.25)]
                }
                _ => vec![json!("feasible"), json!("approx"), json!(0.75)],
            };
            let field = pointer.split('/').filter(|part| part.parse::<u32>().is_err());
            let field = field.collect::<Vec<_>>().join("/");
            for other in others {
                let mut edited = file.clone();
                *edited.pointer_mut(&pointer).unwrap() = other.clone();
                let is_harmless = HARMLESS.iter().any(|known| field.starts_with(known));
                let is_silent = summary(&edited).is_some_and(|text| text == honest);
                if is_silent && !is_harmless {
                    unnoticed.push(format!("{pointer} = {other}"));
                }
                changes += 1;
            }
        }
    }
    assert!(changes > 200 && unnoticed.is_empty(), "{unnoticed:#?}");
}

#[test]
fn a_plan_that_contradicts_itself_fails() {
    for (field, value, words) in [
        ("gap_allowed", json!(1e9), "no share"),
        ("stopped", json!("the time limit"), "stopped short"),
        ("gap", json!(0.2), "states a gap of 0.2"),
        ("status", Value::Null, "no status"),
    ] {
        assert_fault(
            &altered(two_pairs(), |file| file["plan"][field] = value),
            Check::Bound,
            words,
        );
    }
}

#[test]
fn nothing_may_be_left_out_unless_the_model_allows_it() {
    let hopeless = || two_pairs().max_range(0.001);
    let plan = hopeless().allow_uncovered(true).build().unwrap().solve(&Search::default()).unwrap();
    let text = plan.to_json().replace(r#""allow_uncovered":true"#, r#""allow_uncovered":false"#);
    let verdict = hopeless().build().unwrap().verify(&Plan::from_json(&text).unwrap());
    assert_fault(&verdict, Check::Coverage, "leaves nothing out");
}

#[test]
fn a_raised_bound_is_not_proven_and_the_first_line_says_so() {
    let first_line = |text: String| text.lines().next().unwrap().to_owned();
    let honest = altered(two_pairs(), |_| {});
    assert!(honest.proven() && honest.to_string().contains("site_cost = 1"), "{honest}");
    assert_eq!(
        first_line(honest.to_string()),
        "The plan passes verification: 4 targets seen by 2 radars at a cost of 6, proven optimal."
    );
    let raised = altered(two_pairs(), |file| {
        file["features"][0]["properties"]["range"] = json!(3.0);
        file["features"][0]["properties"]["cost"] = json!(10.0);
        (file["plan"]["cost"], file["plan"]["bound"]) = (json!(13.0), json!(13.0));
    });
    let line = first_line(raised.to_string());
    assert!(
        raised.passed() && !raised.proven() && line.contains("with a proven gap of 54%"),
        "{line}"
    );
}

#[test]
fn other_inputs_are_told_by_their_digest() {
    let with = |y: f64| two_pairs().targets(Input::points([[1.0, y]])).build().unwrap();
    let plan = with(0.5).solve(&Search::default()).unwrap();
    assert!(!with(0.5).verify(&plan).to_string().contains("inputs"));
    assert!(with(0.500_001).verify(&plan).to_string().contains("The inputs differ"));
}

#[test]
fn a_gap_of_all_the_cost_proves_nothing() {
    let verdict = altered(two_pairs(), |file| {
        let plan = &mut file["plan"];
        (plan["bound"], plan["gap"], plan["gap_allowed"]) = (json!(0.0), json!(1.0), json!(1.0));
        plan["certificate"] = Value::Null;
    });
    assert!(verdict.passed() && !verdict.proven(), "{verdict}");
    assert!(!verdict.to_string().contains("optimal"), "{verdict}");
}

#[test]
fn a_false_figure_fails_on_the_plan_s_own_problem() {
    let sites = || Input::points([[1.0, 0.0], [11.0, 4.0]]);
    let raised = || two_pairs().sites(sites()).mast(9.0, 1.0).budget(100.0);
    for (figure, check) in [
        ("sole_targets", Check::Coverage),
        ("sole_weight", Check::Coverage),
        ("ground_height", Check::Positions),
    ] {
        let verdict =
            altered(raised(), |file| file["features"][0]["properties"][figure] = json!(7));
        assert_fault(&verdict, check, figure);
    }
    let verdict = altered(two_pairs(), |file| file["plan"]["targets"] = json!(400));
    assert_fault(&verdict, Check::Coverage, "for 400 targets");
}

#[test]
fn settings_from_the_plan_are_named_and_can_be_refused() {
    let given = || two_pairs().sites(Input::points([[1.0, 0.0]]));
    let easy = given().max_range(2.0).allow_uncovered(true).k(1).mast(20.0, 0.0);
    let plan = easy.build().unwrap().solve(&Search::default()).unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, plan.to_json()).unwrap();
    let check = |builder: Builder| {
        let (problem, plan) = builder.build_with_plan(Some(file.path().into())).unwrap();
        problem.verify(&plan)
    };
    let verdict = check(given().max_range(2.0));
    assert!(verdict.passed() && verdict.to_string().contains("2 of 4 targets"), "{verdict}");
    assert_eq!(verdict.inherited(), ["allow_uncovered", "masts"]);
    let verdict = check(given().max_range(2.0).no_inherit(true));
    assert_fault(&verdict, Check::Coverage, "leaves nothing out");
    assert!(verdict.inherited().is_empty());
}
