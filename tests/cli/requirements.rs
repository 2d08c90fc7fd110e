//! Several requirements at once, and shapes with a k or a weight of their own.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, each, rectangle};

const FORMAT_2: &str = include_str!("../fixtures/plans/format-2.geojson");

/// Each site reaches only the targets at its own x. Their costs are 1, 2, 4 and 8.
const SITES: (&str, &str) = ("sites.csv", "id,x,y,cost\na,0,0,1\nb,10,0,2\nc,20,0,4\nd,30,0,8\n");
const SHIPS: (&str, &str) = ("ships.csv", "id,x,y\ns1,0,1\ns2,10,1\n");
const BOATS: (&str, &str) = ("boats.csv", "id,x,y,trips\nb1,20,1,1\nb2,30,1,3\n");
const STUDY: &str = "--planar --sites sites.csv --radar r:2:0";
const BOTH: &str = "--requirement ships --targets ships.csv \
    --requirement boats --targets boats.csv --weight-column trips";

fn weights(of: &Value) -> Value {
    let each = of["requirements"].as_array().unwrap().iter();
    each.map(|it| json!([it["name"], it["weight"], it["total"]])).collect()
}

/// Plans, and gives the plan file and the verdict on it.
#[track_caller]
fn planned(folder: &Folder, options: &str) -> (Value, Value) {
    let plan = folder.plan(&format!("-o plan.geojson {options}"));
    let verdict = folder.run(&format!("verify plan.geojson --json {options}")).ends(0).json();
    assert_eq!(plan["plan"]["status"], "optimal");
    (plan, verdict)
}

/// A wall with a gap above it hides the ship at 0, 1 from site a.
fn wall(folder: &Folder) {
    folder.write("wall.wkt", "LINESTRING(-1 0.5, 1 0.5)");
}

#[test]
fn one_network_meets_each_requirement_by_its_own_k_and_share() {
    let folder = Folder::with(&[SITES, SHIPS, BOATS]);
    for (more, cost, watched) in
        [("", 15.0, 4.0), ("-k 2", 27.0, 4.0), ("--share 25%", 7.0, 1.0), ("--share 0", 3.0, 0.0)]
    {
        let (plan, verdict) = planned(&folder, &format!("{STUDY} {BOTH} {more}"));
        assert_near(&plan["plan"]["cost"], cost);
        let expected = json!([["ships", 2.0, 2.0], ["boats", watched, 4.0]]);
        assert_eq!((weights(&plan["plan"]), weights(&verdict)), (expected.clone(), expected));
        assert_eq!(plan["plan"]["format"], 2);
        assert!(verdict["certified_bound"].as_f64().unwrap() > 0.7 * cost, "{more}");
    }
}

#[test]
fn under_a_budget_weights_add_up_and_a_share_stays_a_limit() {
    let folder = Folder::with(&[SITES, SHIPS, BOATS]);
    let (most, _) = planned(&folder, &format!("{STUDY} --budget 9 {BOTH}"));
    assert_eq!(
        (each(&most, "site"), &most["plan"]["watched"]["weight"]),
        (json!(["a", "d"]), &json!(4.0))
    );
    let ships_first = BOTH.replacen("ships.csv", "ships.csv --share 1", 1);
    let (limited, _) = planned(&folder, &format!("{STUDY} --budget 9 {ships_first}"));
    assert_eq!(each(&limited, "site"), json!(["a", "b", "c"]));
    let run = folder.run(&format!("plan {STUDY} --budget 2 {ships_first}")).ends(3);
    run.says(&["requirement \"ships\"", "within a budget of 2", "is 50%"]);
    let run = folder.run(&format!("plan {STUDY} --budget 9 {ships_first} --share 75%")).ends(3);
    run.says(&["\"ships\", \"boats\" are not all met at once"]);

    let sweep = folder.run(&format!("sweep --json {STUDY} --budgets 2,3,15 {ships_first}")).ends(0);
    let steps = sweep.json()["frontier"].as_array().unwrap().clone();
    assert_eq!(Value::from_iter(steps.iter().map(|it| it["cost"].clone())), json!([3.0, 15.0]));
    sweep.says(&["no plan does all that is asked within 2"]);
}

#[test]
fn the_requirement_at_fault_is_named() {
    let folder = Folder::with(&[SITES, SHIPS]);
    wall(&folder);
    let today = format!("{STUDY} --targets ships.csv");
    let both = format!("{today} --requirement today --requirement tower --obstacles wall.wkt");
    let run = folder.run(&format!("plan --save-uncovered lost.csv {both}")).ends(3);
    assert!(!run.says(&["in the requirement \"tower\"", "s1"]).errors.contains("today"));
    assert!(folder.read("lost.csv").trim_end().ends_with(",tower"));

    folder.plan(&format!("{today} -o today.geojson"));
    let verdict = folder.run(&format!("verify today.geojson --json {both}")).ends(1).json();
    assert_eq!(weights(&verdict), json!([["today", 2.0, 2.0], ["tower", 1.0, 2.0]]));
    assert_eq!(verdict["requirements"][1]["met"], false);
    assert_eq!(verdict["missed"][0]["requirement"], "tower");
    // The same question, asked as "what if", is no fault.
    let what_if = format!("verify today.geojson --coverage-table seen.csv {both} --share 0");
    folder.run(&what_if).ends(0).says(&["tower", "nothing", "50%"]);
    assert!(folder.read("seen.csv").contains("s1,0,1,1,0,,tower\n"));

    // What the tower hides is still owed today.
    let (plan, _) = planned(&folder, &format!("--allow-uncovered {both}"));
    assert_eq!(each(&plan, "site"), json!(["a", "b"]));
    assert_eq!(plan["plan"]["uncovered"][0]["requirement"], "tower");
}

/// From 3 m, the line to a ship 2 m high passes under a deck at 4 m until the water rises.
#[test]
fn high_water_puts_ships_behind_a_bridge() {
    let bridge = r#"{"type": "Feature", "properties": {"height": 9, "clearance": 4},
        "geometry": {"type": "LineString", "coordinates": [[500, -10], [500, 110]]}}"#;
    let folder = Folder::with(&[
        ("river.geojson", &rectangle([0.0, 0.0], [1000.0, 100.0])),
        ("bridge.geojson", bridge),
        ("sites.csv", "id,x,y,cost\nwest,100,0,1\neast,900,0,5\n"),
        ("ships.csv", "x,y\n200,50\n600,50\n"),
    ]);
    let study = "--planar --river river.geojson --sites sites.csv --targets ships.csv \
        --obstacles bridge.geojson --mast 3:0 --radar r:600:0";
    assert_eq!(each(&folder.plan(study), "site"), json!(["west"]));
    let both = "--requirement low --requirement high --water-rise 2.5";
    assert_eq!(
        each(&planned(&folder, &format!("{study} {both}")).0, "site"),
        json!(["west", "east"])
    );
    // A taller ship is no easier to see, so the low one's row does not stand in for it.
    let tall = "--requirement low --requirement tall --target-height 6";
    assert_eq!(
        each(&planned(&folder, &format!("{study} {tall}")).0, "site"),
        json!(["west", "east"])
    );
}

#[test]
fn whole_fairways_go_with_points_and_shares_on_free_banks() {
    let folder = Folder::with(&[
        ("reach.wkt", "LINESTRING(0 1, 8 1)"),
        ("bend.wkt", "LINESTRING(100 1, 104 1)"),
        ("boats.csv", "x,y\n200,1\n300,2\n"),
    ]);
    let study = "--strip 4 --site-cost 20 --requirement reach --cover reach.wkt \
        --requirement bend --cover bend.wkt -k 2 --requirement boats --targets boats.csv --share 0.5";
    let (plan, verdict) = planned(&folder, study);
    let (cost, best) = (plan["plan"]["cost"].as_f64().unwrap(), 37.0 + 2.0 * 25.0 + 21.0);
    assert!((best..=best / 0.99).contains(&cost), "{cost}");
    assert_near(&verdict["requirements"][0]["weight"], 8.0);
    assert_near(&verdict["requirements"][1]["weight"], 4.0);
}

fn zones(folder: &Folder) {
    let zone = |x: f64, own: &str| {
        let shape = rectangle([x - 0.5, 0.5], [x + 0.5, 1.5]);
        format!(r#"{{"type": "Feature", "properties": {own}, "geometry": {shape}}}"#)
    };
    let zones = [zone(0.0, r#"{"k": null, "worth": 1}"#), zone(10.0, r#"{"k": 2, "worth": 5}"#)];
    let features = zones.join(",");
    folder.write(
        "zones.geojson",
        &format!(r#"{{"type": "FeatureCollection", "features": [{features}]}}"#),
    );
}

#[test]
fn a_polygon_has_its_own_k_and_weight() {
    let folder = Folder::with(&[SITES]);
    zones(&folder);
    let study = format!("{STUDY} --cover zones.geojson");
    let (plan, verdict) = planned(&folder, &study);
    assert_eq!((each(&plan, "site"), &plan["plan"]["format"]), (json!(["a", "b", "b"]), &json!(2)));
    assert!((4.9..=5.0).contains(&verdict["certified_bound"].as_f64().unwrap()));

    assert_eq!(
        each(&folder.plan(&format!("{study} --column k= -o once.geojson")), "site"),
        json!(["a", "b"])
    );
    let verdict = folder.run(&format!("verify once.geojson --json {study}")).ends(1);
    let seen = verdict.says(&["where k is 2"]).json()["fairway"]["seen"].clone();
    assert_near(&seen, 0.5);

    let (most, _) = planned(&folder, &format!("{study} --weight-column worth --budget 4"));
    assert_eq!(each(&most, "site"), json!(["b", "b"]));
    assert!((most["plan"]["watched"]["weight"].as_f64().unwrap() - 5.0).abs() < 1e-3);
    assert_eq!(most["plan"]["gap_allowed"], 0.01);

    // Where two cannot be had, that alone is left out.
    let (plan, _) = planned(&folder, &format!("{study} --one-per-site --allow-uncovered"));
    assert_eq!(
        (each(&plan, "site"), &plan["plan"]["stretches"][0]["k"]),
        (json!(["a"]), &json!(2))
    );
}

#[test]
fn a_bad_requirement_is_refused_with_its_line() {
    let top = "strip = 4\ntargets = \"ships.csv\"\n[[requirement]]\nname = \"a\"\n";
    for (more, words) in [
        ("water_rize = 1", ["line 5", "`water_rise`"]),
        ("site_cost = 1", ["line 5", "cannot differ"]),
        ("[[requirement]]\nname = \"a\"", ["line 6", "two requirements are named"]),
        ("[[requirement]]\nk = 2", ["line 5", "`name`"]),
    ] {
        let folder = Folder::with(&[SHIPS, ("study.toml", &format!("{top}{more}\n"))]);
        folder.run("plan --project study.toml").ends(2).says(&words);
    }
}

#[test]
fn a_plan_of_format_2_still_verifies_and_a_false_figure_fails() {
    let folder = Folder::with(&[SITES, SHIPS, BOATS]);
    let verify = format!("verify - --json --sites sites.csv {BOTH} --share 25%");
    let verdict = folder.feed(&verify, FORMAT_2).ends(0).json();
    assert_near(&verdict["cost"], 7.0);
    assert!(verdict["certified_bound"].as_f64().unwrap() > 5.0);

    let mut forged: Value = serde_json::from_str(FORMAT_2).unwrap();
    forged["plan"]["requirements"][1]["weight"] = json!(4.0);
    folder.feed(&verify, forged.to_string()).ends(1).says(&["said to watch 4 of 4"]);
    forged = serde_json::from_str(FORMAT_2).unwrap();
    forged["plan"]["certificate"]["requirements"][0] = json!(7);
    folder.feed(&verify, forged.to_string()).ends(1).says(&["requirement 7"]);
}
