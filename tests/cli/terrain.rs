//! Heights, from the options to the outputs.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, each, rectangle};

/// An Esri grid with a post every 50 m, from (-500, -500) to (3500, 1000).
pub fn grid(height: impl Fn(i32, i32) -> i32) -> String {
    let row = |y| (-10..=70).map(|x| format!("{} ", height(50 * x, y))).collect::<String>() + "\n";
    let rows: String = (-10..=20).rev().map(|y| row(50 * y)).collect();
    format!(
        "ncols 81\nnrows 31\nxllcenter -500\nyllcenter -500\ncellsize 50\nnodata_value -9\n{rows}"
    )
}

/// Level ground at 100 m, with a ridge of 12 m at x = 1000. From the site, the ship beyond it
/// needs a mast of 2 + 10 × 2 = 22 m, and 0.12 m more for the Earth's curve.
fn ridge() -> Folder {
    Folder::with(&[
        ("ground.asc", &grid(|x, _| if x == 1000 { 112 } else { 100 })),
        ("sites.csv", "id,x,y\nquay,0,0\n"),
        ("ships.csv", "id,x,y\nnear,500,0\nfar,2000,0\n"),
    ])
}

const RIDGE: &str = "--planar --terrain ground.asc --sites sites.csv --targets ships.csv";
const OFFER: &str = "--mast 10 --mast 25m:2 --mast 40:5 --alpha 0";

/// Noisy water at 60 m between y = 0 and y = 300, and banks at 70 m.
fn valley() -> Folder {
    let height = |x, y| match y {
        50..=250 if (x + y) % 350 == 0 => 69,
        50..=250 => 60,
        _ => 70,
    };
    Folder::with(&[
        ("ground.asc", &grid(height)),
        ("river.json", &rectangle([0.0; 2], [3000.0, 300.0])),
    ])
}

const VALLEY: &str = "--planar --terrain ground.asc --river river.json";

#[test]
fn the_cheapest_mast_that_sees_over_a_ridge_is_chosen_and_proven() {
    let folder = ridge();
    let run = folder.run(&format!("plan {RIDGE} {OFFER} -o plan.geojson")).ends(0);
    run.says(&["masts of 10, 25 or 40 m", "ground.asc", "optimal"]);
    let mut plan: Value = serde_json::from_str(&folder.read("plan.geojson")).unwrap();
    assert_eq!(
        [each(&plan, "mast_height"), each(&plan, "ground_height")],
        [json!([25.0]), json!([100.0])]
    );
    let verdict = folder.run(&format!("verify plan.geojson {RIDGE} --json")).ends(0).json();
    assert!(verdict["certified_bound"].as_f64().unwrap() > 2.9, "{verdict}");

    let mut forge = |height: f64| {
        plan["features"][0]["properties"]["mast_height"] = height.into();
        folder.write("forged.geojson", &plan.to_string());
        folder.run(&format!("verify forged.geojson {RIDGE}")).ends(1)
    };
    forge(10.0)
        .says(&["ground 112 m high at (1000.00, 0) hides it; a mast of 22.2 m would see it"]);
    forge(30.0).says(&["not on offer"]);
    forge(40.0).says(&["is said to cost 3, but costs 6"]);
    let flat = "verify plan.geojson --sites sites.csv --targets ships.csv";
    folder.run(flat).ends(2).says(&["needs --terrain too"]);
}

#[test]
fn no_plan_names_the_ground_and_the_mast() {
    let run = ridge().run(&format!("plan {RIDGE}")).ends(3);
    run.says(&["from site quay, ground 112 m high at (1000.00, 0)", "a mast of 22.2 m"]);
    let left = &ridge().plan(&format!("{RIDGE} --allow-uncovered"))["plan"]["uncovered"][0];
    assert!((left["mast_needed"].as_f64().unwrap() - 22.1177).abs() < 1e-3, "{left}");
    assert_eq!(ridge().plan(&format!("{RIDGE} --target-height 5"))["plan"]["status"], "optimal");
}

#[test]
fn every_format_keeps_its_heights_as_a_layout_and_as_existing_radars() {
    let folder = ridge();
    for file in ["plan.csv", "plan.gpkg", "plan.geojson"] {
        folder.run(&format!("plan {RIDGE} {OFFER} -o {file}")).ends(0);
        folder.run(&format!("verify {file} {RIDGE}")).ends(0);
        let again = folder.plan(&format!("{RIDGE} {OFFER} --existing {file}"));
        assert_eq!(
            (&again["plan"]["cost"], each(&again, "mast_height")),
            (&json!(0.0), json!([25.0]))
        );
    }
    folder.write("bare.csv", "x,y,range\n0,0,3000\n");
    folder.run(&format!("verify bare.csv {RIDGE}")).ends(1).says(&["20 m, is assumed", "22.2 m"]);
}

#[test]
fn kml_keeps_its_heights_too() {
    // A mast of 20 m sees a target of 2 m for 24 km.
    let folder =
        Folder::with(&[("sites.csv", "lon,lat\n5,52\n"), ("ships.csv", "lon,lat\n5,52.3\n")]);
    folder
        .run("plan --sites sites.csv --targets ships.csv --mast 20 --mast 60:1 -o plan.kml")
        .ends(0);
    folder.run("verify plan.kml --targets ships.csv --mast 20").ends(0);
}

#[test]
fn a_site_with_a_mast_of_its_own_pays_for_none() {
    let folder = ridge();
    folder.write("sites.csv", "id,x,y,mast_height\nquay,0,0,\ntower,0,10,33\n");
    let plan = folder.plan(&format!("{RIDGE} {OFFER}"));
    assert_eq!([each(&plan, "mast_height"), each(&plan, "cost")], [json!([33.0]), json!([1.0])]);
    folder
        .run("plan --planar --sites sites.csv --targets ships.csv")
        .ends(0)
        .says(&["heights are not used"]);
}

#[test]
fn one_per_site_counts_a_site_once_whatever_its_masts() {
    let (folder, twice) = (ridge(), format!("{RIDGE} {OFFER} -k 2 --one-per-site"));
    folder.run(&format!("plan {twice}")).ends(3).says(&["only 1 can serve it"]);
    folder.run(&format!("plan {twice} --allow-uncovered -o none.geojson")).ends(0);
    folder.run(&format!("verify none.geojson {RIDGE}")).ends(0);
    folder.write("sites.csv", "id,x,y,cost\nquay,0,0,0\ndear,0,10,7\n");
    folder.run(&format!("plan {twice} -o plan.geojson")).ends(0);
    let verdict = folder.run(&format!("verify plan.geojson {RIDGE} --json")).ends(0).json();
    assert_near(&verdict["cost"], 13.0);
    assert_near(&verdict["certified_bound"], 13.0);
}

#[test]
fn looking_down_can_need_a_low_mast_beside_a_tall_one() {
    let folder = ridge();
    folder.write("ships.csv", "id,x,y\nnear,15,0\nfar,2000,0\n");
    let options = format!("{RIDGE} {OFFER} --look-down 45");
    assert_near(&folder.plan(&options)["plan"]["cost"], 4.0);
    // Each target can be served, but not both from the one site.
    folder.run(&format!("plan {options} --one-per-site")).ends(3).says(&["different masts"]);
    folder.run(&format!("plan {options} --one-per-site --allow-uncovered -o part.geojson")).ends(0);
    let verdict = folder.run(&format!("verify part.geojson {RIDGE}"));
    verdict.ends(0).says(&["1 target left out, which no plan with these masts can serve"]);
    folder.write("sites.csv", "id,x,y,cost\nquay,0,0,0\ndear,0,1,7\n");
    assert_near(&folder.plan(&format!("{options} --one-per-site"))["plan"]["cost"], 11.0);
}

#[test]
fn a_river_and_a_raster_are_enough_and_noise_casts_no_shadow() {
    let (folder, watch) = (valley(), "--cover-water --alpha 0 --mast 1 --gap 0.01");
    let run = folder.run(&format!("plan {VALLEY} {watch} -o plan.geojson")).ends(0);
    run.says(&["1 radar for the whole fairway", "spaced every 100", "bound is for those sites"]);
    folder.run(&format!("verify plan.geojson {VALLEY}")).ends(0);
    folder.run(&format!("verify plan.geojson {VALLEY} --water-level 60")).ends(0);
    folder
        .run(&format!("verify plan.geojson {VALLEY} --water-level terrain"))
        .ends(1)
        .says(&["ground 6"]);
}

#[test]
fn an_inlet_that_no_spaced_site_sees_into_gets_its_own() {
    let folder = valley();
    let inlet = "1050 300, 1050 310, 1060 310, 1060 312, 1048 312, 1048 300";
    folder.write("river.wkt", &format!("POLYGON ((0 0, 3000 0, 3000 300, {inlet}, 0 300, 0 0))"));
    folder.write("ships.csv", "x,y\n1059,311\n");
    let inputs = "--planar --terrain ground.asc --river river.wkt --targets ships.csv";
    folder.run(&format!("plan {inputs} --site-spacing 100")).ends(3);
    folder.run(&format!("plan {inputs} -o plan.geojson")).ends(0);
    folder.run(&format!("verify plan.geojson {inputs}")).ends(0);
}

#[test]
fn a_setback_reaches_higher_ground() {
    let folder = valley();
    folder.write("ground.asc", &grid(|_, y| if y == 500 { 90 } else { 0 }));
    folder.write("ships.csv", "x,y\n100,150\n2900,150\n");
    folder.write("wall.csv", "wkt,height\n\"LINESTRING (1550 -400, 1550 900)\",20\n");
    let options = format!("{VALLEY} --targets ships.csv --obstacles wall.csv --mast 5 --alpha 0");
    assert_near(&folder.plan(&options)["plan"]["cost"], 2.0);
    let plan = folder.plan(&format!("{options} --setback 200"));
    assert_eq!(each(&plan, "ground_height"), json!([90.0]));
    assert!(each(&plan, "site")[0].as_str().unwrap().ends_with("+200"));
}

#[test]
fn land_height_alone_serves_a_flat_river() {
    let bend = "POLYGON ((0 0, 2000 0, 2000 2000, 1800 2000, 1800 200, 0 200, 0 0))";
    let folder = Folder::with(&[
        ("river.wkt", bend),
        ("sites.csv", "x,y\n0,0\n"),
        ("ships.csv", "x,y\n1900,1900\n"),
    ]);
    let options = "plan --planar --river river.wkt --sites sites.csv --targets ships.csv";
    folder.run(&format!("{options} --land-height 2")).ends(0).says(&["masts of 20 m"]);
    folder.run(&format!("{options} --land-height 15")).ends(3).says(&["trees or buildings"]);
}

#[test]
fn missing_ground_is_reported_with_its_place() {
    let folder = ridge();
    folder.write("ground.asc", &grid(|x, y| if (x, y) == (1000, 0) { -9 } else { 100 }));
    folder.run(&format!("plan {RIDGE}")).ends(3).says(&["the terrain has no data at (10"]);
    folder.write("sites.csv", "id,x,y,cost\nquay,0,0,0\nbeyond,3000,0,9\nlost,9000,0,0\n");
    let run = folder.run(&format!("plan {RIDGE} --alpha 0")).ends(0);
    run.says(&["count as blocked", "1 of 3 sites, such as lost at (9000.00, 0)"]);
    folder.write("ships.csv", "id,x,y\nstray,4000,0\n");
    folder.run(&format!("plan {RIDGE}")).ends(3).says(&["stray", "no terrain"]);
    folder.write("sites.csv", "x,y\n9000,0\n");
    folder
        .run(&format!("plan {RIDGE}"))
        .ends(2)
        .says(&["ground.asc: the terrain misses the river"]);
}

#[test]
fn sweep_and_activate_choose_masts_too() {
    let folder = ridge();
    let sweep =
        folder.run(&format!("sweep {RIDGE} {OFFER} --site-costs 0,10 --json")).ends(0).json();
    assert_near(&sweep["frontier"][1]["cost"], 13.0);
    let activate = format!("activate --planar --terrain ground.asc --sites sites.csv {OFFER}");
    let run =
        folder.feed(&activate, "{\"targets\": [[500, 0]]}\n{\"targets\": [[2000, 0]]}\n").ends(0);
    let mast =
        |line| serde_json::from_str::<Value>(line).unwrap()["radars"][0]["mast_height"].as_f64();
    assert_eq!(run.out.lines().map(mast).collect::<Vec<_>>(), [Some(10.0), Some(25.0)]);
}

#[test]
fn options_that_would_mean_nothing_are_refused() {
    for (options, reason) in [
        ("--look-down 20", "--look-down needs heights"),
        ("--target-height 3", "--target-height needs heights"),
        ("--mast 10 --mast 10:1", "given twice"),
        ("--mast tall", "HEIGHT:COST"),
        ("--mast 10 --refraction 0", "more than 0"),
        ("--mast 10 --look-down 100", "at most 90"),
        ("--mast 10 --water-level -3", "needs to know the water"),
        ("--mast 10 --setback 50", "cannot go with --sites"),
    ] {
        let command = format!("plan --planar --sites sites.csv --targets ships.csv {options}");
        ridge().run(&command).ends(2).says(&[reason]);
    }
}
