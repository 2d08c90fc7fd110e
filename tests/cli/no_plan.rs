//! Where something cannot be served.

use serde_json::json;

use crate::support::{Folder, SAMPLE, TWO_SHIPS, assert_near, geometry, rectangle};

#[test]
fn the_worst_target_is_named_with_the_range_that_would_work() {
    let folder = Folder::with(&[("ships.csv", "id,x,y\na,0,1\nb,10,3\nc,20,5\n")]);
    let options = "--strip 10 --targets ships.csv --max-range 2";
    let run = folder.run(&format!("plan {options} --save-uncovered left.csv -o plan.geojson"));
    run.ends(3).says(&["2 targets", "The worst is c ", "would work is 5 "]);
    assert_eq!(folder.read("left.csv").matches("out of range").count(), 2);
    assert!(!folder.path("plan.geojson").exists());

    let plan = folder.plan(&format!("{options} --allow-uncovered -o plan.geojson"));
    assert_near(&plan["plan"]["cost"], 1.0);
    assert_eq!(plan["plan"]["uncovered"][1]["id"], "b");
    folder.run("verify plan.geojson --targets ships.csv").ends(0);
}

#[test]
fn the_suggested_range_works_and_a_shorter_one_does_not() {
    let folder = Folder::with_sample();
    for stands in ["", "--sites sites.csv -k 2 --one-per-site"] {
        let run = |range: f64| {
            folder.run(&format!("plan {SAMPLE} {stands} --gap 0.5 --max-range {range}"))
        };
        let errors = run(10.0).ends(3).errors;
        let range: f64 = errors
            .split_once("would work is ")
            .unwrap()
            .1
            .split(' ')
            .next()
            .unwrap()
            .parse()
            .unwrap();
        run(range).ends(0);
        run(range * 0.9999).ends(3);
    }
}

#[test]
fn each_cause_is_told_apart() {
    let folder = Folder::with(&[
        TWO_SHIPS,
        ("sites.csv", "id,x,y\nwest,0,0\neast,10,4\n"),
        ("wall.geojson", &geometry("LineString", "[[-1, 0.5], [1, 0.5]]")),
        ("park.geojson", &rectangle([-5.0, -1.0], [5.0, 0.5])),
        ("all.geojson", &rectangle([-5.0, -1.0], [15.0, 5.0])),
    ]);
    for (options, reason) in [
        ("--sites sites.csv --obstacles wall.geojson --max-range 2", "1 hidden"),
        ("--sites sites.csv --exclude park.geojson --max-range 2", "1 excluded"),
        ("--sites sites.csv --exclude all.geojson", "2 excluded"),
        ("--exclude park.geojson --max-range 2", "1 excluded"),
        ("--sites sites.csv --one-per-site -k 3", "it needs 3, and only 2"),
        ("--radar small:0.5:1", "2 out of range"),
    ] {
        folder
            .run(&format!("plan --strip 4 --targets ships.csv {options}"))
            .ends(3)
            .says(&[reason]);
    }
}

#[test]
fn an_existing_radar_serves_what_no_new_one_could() {
    let folder = Folder::with(&[TWO_SHIPS, ("old.csv", "x,y,range\n5,0,6\n")]);
    let plan = folder.plan("--strip 4 --targets ships.csv --max-range 0.5 --existing old.csv");
    assert_eq!((&plan["plan"]["cost"], &plan["plan"]["status"]), (&json!(0.0), &json!("optimal")));
}

#[test]
fn an_existing_radar_may_have_any_range() {
    let radars: String = (0..40).map(|x| format!("{x},0,1e{}\n", x * 2)).collect();
    let folder = Folder::with(&[TWO_SHIPS, ("old.csv", &format!("x,y,range\n{radars}"))]);
    let plan = folder.plan("--strip 4 --targets ships.csv --existing old.csv -k 30");
    assert_eq!(plan["plan"]["cost"], json!(0.0));
}

#[test]
fn targets_and_stretches_are_reported_together() {
    let folder = Folder::with(&[
        ("ships.csv", "id,x,y\ntug,30,4.5\n"),
        ("wide.geojson", &geometry("LineString", "[[0, 1], [10, 5], [20, 1]]")),
        ("near.geojson", &geometry("LineString", "[[0, 1], [20, 1]]")),
    ]);
    let plan = "plan --strip 10 --targets ships.csv --max-range 4 --save-uncovered left.csv";
    let run = folder.run(&format!("{plan} --cover wide.geojson"));
    run.ends(3).says(&["1 target and 1 stretch", "The worst is stretch 1"]);
    assert_eq!(folder.read("left.csv").matches("out of range").count(), 2);
    folder.run(&format!("{plan} --cover near.geojson")).ends(3).says(&["1 target cannot"]);
}

#[test]
fn a_fairway_polygon_with_no_area_is_still_watched() {
    let folder = Folder::with(&[("flat.geojson", &rectangle([0.0, 3.0], [8.0, 3.0]))]);
    folder.run("plan --strip 10 --cover flat.geojson --max-range 2").ends(3);
    let plan = folder.plan("--strip 10 --cover flat.geojson --site-cost 100 --gap 0.05");
    assert!(plan["plan"]["cost"].as_f64().unwrap() >= 125.0 - 1e-6);
}

#[test]
fn a_stretch_of_fairway_out_of_range_is_named_or_left_out() {
    let folder =
        Folder::with(&[("lane.geojson", &geometry("LineString", "[[0, 1], [10, 5], [20, 1]]"))]);
    let options = "--strip 10 --cover lane.geojson --max-range 4 --site-cost 5 --gap 0.05";
    folder.run(&format!("plan {options}")).ends(3).says(&["1 stretch", "out of range"]);
    let plan = folder.plan(&format!("{options} --allow-uncovered -o plan.geojson"));
    assert_eq!(plan["plan"]["uncovered"][0]["id"], "stretch 1");
    folder.run("verify plan.geojson --cover lane.geojson").ends(0);
}
