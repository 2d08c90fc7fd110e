//! What the ground makes of sites, and what is said of terrain that makes no sense.

use serde_json::json;

use crate::{
    support::{Folder, assert_near, each, rectangle},
    terrain::grid,
};

/// Water at 60 m up to y = 300. Beyond it the land rises by 1 in 10 to y = 500, by 1 in 1 to
/// y = 600, and is level at 180 m from there on.
fn hillside() -> Folder {
    let height = |_, y: i32| 60 + (y.clamp(300, 500) - 300) / 10 + (y.clamp(500, 600) - 500);
    Folder::with(&[
        ("ground.asc", &grid(height)),
        ("river.json", &rectangle([0.0; 2], [3000.0, 300.0])),
        (
            "sites.csv",
            "id,x,y,cost\nlow,900,350,1\nsteep,900,550,2\nmid,900,450,4\ntop,900,650,3\n",
        ),
        ("ships.csv", "id,x,y\na,800,100\n"),
    ])
}

const HILL: &str = "--planar --terrain ground.asc --river river.json --targets ships.csv";
const SITES: &str = "--sites sites.csv --radar a:2km:0 --mast 40";

#[test]
fn freeboard_slope_and_climb_each_change_the_site_and_the_checker_agrees() {
    let folder = hillside();
    for (options, site, cost) in [
        ("--climb-cost 1", "low", 6.0),
        ("--freeboard 5", "low", 1.0),
        ("--freeboard 5 --water-rise 1", "steep", 2.0),
        ("--freeboard 6 --max-slope 30", "top", 3.0),
        ("--freeboard 6 --max-slope 30 --climb-cost 0.1", "mid", 5.5),
    ] {
        let plan = folder.plan(&format!("{HILL} {SITES} {options}"));
        assert_eq!(each(&plan, "site"), json!([site]), "{options}");
        assert_near(&plan["plan"]["cost"], cost);
        folder.write("plan.geojson", &plan.to_string());
        folder.run(&format!("verify plan.geojson {HILL} --sites sites.csv")).ends(0);
    }
    folder.write("layout.csv", "x,y,range\n900,550,2000\n");
    let verify = |options| folder.run(&format!("verify layout.csv {HILL} {SITES} {options}"));
    verify("--max-slope 30").ends(1).says(&["slopes by 45°, more than 30°"]);
    verify("--freeboard 70 --water-rise 4").ends(1).says(&["a freeboard of 66 m"]);
    assert_near(&verify("--climb-cost 2 --json").ends(0).json()["cost"], 142.0);
}

#[test]
fn the_rule_that_leaves_no_plan_is_named() {
    let (folder, near) = (hillside(), "--sites sites.csv --radar a:300:0 --mast 40");
    let run = folder.run(&format!("plan {HILL} {near} --freeboard 6")).ends(3);
    run.says(&["--freeboard rules out low"]);
    folder.run(&format!("plan {HILL} {near} --freeboard 500")).ends(2).says(&["4 of 4 sites"]);
    let flat = "plan --planar --sites sites.csv --targets ships.csv --climb-cost 1";
    folder.run(flat).ends(2).says(&["--climb-cost needs the ground"]);
    folder.run(&format!("{flat} --terrain ground.asc")).ends(2).says(&["needs to know the water"]);
}

#[test]
fn inland_sites_fill_the_land_to_that_distance() {
    let (folder, spaced) = (hillside(), "--site-spacing 100 --mast 40 --freeboard 100");
    let plan = folder.plan(&format!("{HILL} {spaced} --inland 300"));
    assert_eq!(each(&plan, "site"), json!(["E8N6"]));
    folder.write("plan.geojson", &plan.to_string());
    folder.run(&format!("verify plan.geojson {HILL}")).ends(0);
    folder.run(&format!("plan {HILL} {spaced} --inland 299")).ends(2).says(&["rules out"]);
    folder.run(&format!("plan {HILL} {SITES} --inland 300")).ends(2).says(&["cannot go with"]);
}

#[test]
fn a_flooded_radar_gets_a_note() {
    let run = |rise| hillside().run(&format!("plan {HILL} {SITES} --water-rise {rise}")).ends(0);
    run(7).says(&["floods the ground of 1 radar: R1 by 2 m"]);
    assert!(!run(5).out.contains("floods"));
}

#[test]
fn the_summary_gives_the_heights_and_doubts_a_level_far_from_the_banks() {
    let folder = hillside();
    let run = |options| folder.run(&format!("plan {HILL} {SITES} {options}")).ends(0);
    let usual = run("").says(&["gives 100% of the scene; heights from 60 m to 180 m"]);
    assert!(!usual.says(&["water level from 60 m at"]).out.contains("Notes"));
    run("--water-level 3.2 --allow-uncovered").says(&["56.8 m below the banks"]);
    run("--water-level 99").says(&["above the banks"]);
    run("--refraction 0.13").says(&["give 1.1494"]);
    folder.write("ground.asc", &grid(|_, y| if (50..=250).contains(&y) { 48 } else { 60 }));
    run("").says(&["12 m below the banks", "river bed"]);
}

#[test]
fn an_existing_radar_keeps_its_own_blind_range_if_only_of_0() {
    let folder = Folder::with(&[
        ("sites.csv", "id,x,y,blind_range\nquay,0,0,500\n"),
        ("ships.csv", "x,y\n200,0\n"),
    ]);
    let given = "--planar --sites sites.csv --targets ships.csv --existing";
    for (own, status) in [("", 3), ("100", 0), ("0", 0)] {
        folder.write("old.csv", &format!("id,x,y,range,site,blind_range\nE,0,0,900,quay,{own}\n"));
        folder.run(&format!("plan {given} old.csv -o plan.geojson")).ends(status);
    }
    folder.run(&format!("verify plan.geojson {given} old.csv")).ends(0);
    folder.run(&format!("plan {given} plan.geojson")).ends(0);
}
