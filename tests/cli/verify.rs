//! `verify`, and the plan file that it reads.

use crate::support::{Folder, SAMPLE, TWO_SHIPS, assert_near};

const FORMAT_1: &str = include_str!("../fixtures/plans/format-1.geojson");

#[test]
fn a_plan_of_format_1_still_verifies() {
    let folder = Folder::with(&[TWO_SHIPS, ("plan.geojson", FORMAT_1)]);
    let verdict = folder.run("verify plan.geojson --targets ships.csv --json").ends(0).json();
    assert_near(&verdict["cost"], 6.0);
    assert!(verdict["certified_bound"].as_f64().unwrap() > 5.999);
    folder.feed("verify - --targets ships.csv", FORMAT_1).ends(0);
}

#[test]
fn a_changed_plan_fails_and_a_broken_one_is_refused() {
    let folder = Folder::with(&[TWO_SHIPS]);
    for (old, new, status, word) in [
        (r#""range": 1.0"#, r#""range": 0.9"#, 1, "tug"),
        (r#""cost": 6.0"#, r#""cost": 5.0"#, 1, "cost"),
        (r#""format": 1"#, r#""format": 3"#, 2, "format 3"),
        (r#""format": 1,"#, "", 2, "format"),
        (r#""range": 1.0"#, r#""range": "far""#, 2, "far"),
        (r#""k": 1"#, r#""k": 0"#, 2, "k is 0"),
    ] {
        folder.write("plan.geojson", &FORMAT_1.replace(old, new));
        folder.run("verify plan.geojson --targets ships.csv").ends(status).says(&[word]);
    }
}

#[test]
fn the_model_comes_from_the_plan_file() {
    let folder = Folder::with_sample();
    folder.write("curve.csv", "range,cost\n0,1\n1000,2\n3000,12\n");
    for (model, inputs) in [
        (
            "--site-spacing 300 --one-per-site -k 2 --banks-block-sight --site-cost 1 --reference-range 1km",
            "",
        ),
        ("--cost-curve curve.csv --keep-cuts --within 10", "--exclude reserve.geojson"),
        ("--radar near:700:1 --radar far:2km:4", "--sites sites.csv --existing existing.csv"),
    ] {
        let inputs = format!("--river river.geojson --targets ships.csv {inputs}");
        folder.plan(&format!("{inputs} {model} --gap 0.02 -o plan.geojson"));
        folder.run(&format!("verify plan.geojson {inputs}")).ends(0);
        let repeated = folder.run(&format!("verify plan.geojson {inputs} {model}")).ends(0);
        assert!(!repeated.out.contains("override"), "{}", repeated.out);
    }
}

#[test]
fn an_option_overrides_the_plan_s_model_and_says_so() {
    let folder = Folder::with(&[TWO_SHIPS, ("plan.geojson", FORMAT_1)]);
    folder.run("verify plan.geojson --targets ships.csv -k 2").ends(1).says(&["override", "ferry"]);
}

#[test]
fn a_plan_needs_the_river_that_it_was_made_for() {
    let folder = Folder::with_sample();
    folder.plan(&format!("{SAMPLE} --site-cost 1 -o plan.geojson"));
    folder.run("verify plan.geojson --targets ships.csv").ends(2).says(&["--river"]);
}

#[test]
fn a_layout_or_today_s_network_is_judged_alone() {
    let layout = "id,x,y,range\nold,0,0,2\n";
    let folder = Folder::with(&[TWO_SHIPS, ("radars.csv", layout)]);
    for radars in ["radars.csv", "--existing radars.csv", "-"] {
        let arguments =
            format!("verify {radars} --planar --targets ships.csv --save-uncovered gaps.csv");
        folder.feed(&arguments, layout).ends(1).says(&["ferry"]);
        assert!(!folder.read("gaps.csv").contains("tug"));
    }
    let arguments = "verify radars.csv --planar --targets ships.csv --save-uncovered radars.csv";
    folder.run(arguments).ends(2).says(&["overwrite"]);
}

#[test]
fn a_network_that_fails_is_saved_with_what_it_sees() {
    let folder = Folder::with(&[TWO_SHIPS, ("radars.csv", "id,x,y,range\nold,90,0,1\n")]);
    folder.run("verify --planar --existing radars.csv --targets ships.csv -o seen.csv").ends(1);
    assert!(folder.read("seen.csv").contains("old,90,0,1,0,"));
}
