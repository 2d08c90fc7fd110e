//! `verify --compare`, and the options that label a report.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, rectangle};

fn figures(verdict: &Value, change: usize) -> [f64; 5] {
    let change = &verdict["comparison"]["changes"][change];
    ["total", "first", "second", "gained", "lost"].map(|name| change[name].as_f64().unwrap())
}

fn two_layouts() -> Folder {
    Folder::with(&[
        ("ships.csv", "id,x,y,trips\na,0,1,5\nb,10,1,1\nc,20,1,1\nd,30,1,3\n"),
        ("today.csv", "id,x,y,range\nA,5,0,6\n"),
        ("later.csv", "id,x,y,range\nB,20,0,11\n"),
    ])
}

#[test]
fn a_second_network_gains_and_loses_targets_and_their_weight() {
    let (folder, line) = (two_layouts(), "verify today.csv --compare later.csv --planar");
    let line = format!("{line} --targets ships.csv --weight-column trips --currency EUR");
    let verdict = folder.run(&format!("{line} --json")).ends(1).json();
    assert_eq!(figures(&verdict, 0), [4.0, 2.0, 3.0, 2.0, 1.0]);
    assert_eq!(figures(&verdict, 1), [10.0, 6.0, 5.0, 4.0, 5.0]);
    assert_near(&verdict["comparison"]["cost_change"], 121.0 - 36.0);
    assert_eq!(verdict["comparison"]["verdict"]["missed"][0]["id"], json!("a"));
    folder.run(&line).ends(1).says(&[
        "In place of today.csv, later.csv gains 50% and loses 25% of the targets",
        "costs 85 EUR more",
    ]);
}

#[test]
fn a_second_scene_loses_the_shadow_of_its_wall() {
    let study = "planar = true\ncover = \"water.json\"\n";
    let folder = Folder::with(&[
        ("water.json", &rectangle([0.0, 0.0], [100.0, 50.0])),
        ("wall.wkt", "LINESTRING (80 -10, 80 60)"),
        ("radar.csv", "x,y,range\n0,25,200\n"),
        ("now.toml", study),
        ("built.toml", &format!("{study}obstacles = \"wall.wkt\"\n")),
    ]);
    let line = "verify radar.csv --project now.toml --compare built.toml";
    let verdict = folder.run(&format!("{line} --json")).ends(0).json();
    let [total, first, second, gained, lost] = figures(&verdict, 0);
    assert_eq!([total, first, gained], [5000.0, 5000.0, 0.0]);
    assert!((lost - 1000.0).abs() < 30.0 && (second + lost - total).abs() < 1e-6, "{lost}");
    assert_eq!(verdict["comparison"]["verdict"]["passed"], json!(false));
}

#[test]
fn a_zone_keeps_its_own_k_and_each_radar_its_area() {
    let shape = |x: u32| format!("\"POLYGON (({x} 0, {0} 0, {0} 10, {x} 10, {x} 0))\"", x + 10);
    let folder = Folder::with(&[
        ("zones.csv", &format!("wkt,k\n{},1\n{},2\n", shape(0), shape(20))),
        ("one.csv", "x,y,range\n15,5,50\n"),
        ("two.csv", "x,y,range\n15,5,50\n15,6,50\n"),
    ]);
    let line = "verify one.csv --compare two.csv --planar --cover zones.csv --json";
    let [total, first, second, ..] = figures(&folder.run(line).ends(1).json(), 0);
    assert!((first - 100.0).abs() < 2.0 && [total, second] == [200.0; 2], "{first}");
    folder.run("verify two.csv --planar --cover zones.csv -o judged.geojson").ends(0);
    let judged: Value = serde_json::from_str(&folder.read("judged.geojson")).unwrap();
    assert_near(&judged["features"][0]["properties"]["sole_weight"], 100.0);
}

#[test]
fn what_cannot_be_compared_is_refused_or_noted() {
    let folder = two_layouts();
    folder.write("earth.toml", "targets = \"ships.csv\"\ncrs = 4326\n");
    folder.write("other.toml", "planar = true\ntargets = \"later.csv\"\nk = 2\n");
    let run = |other: &str| {
        folder.run(&format!("verify today.csv --planar --targets ships.csv --compare {other}"))
    };
    run("earth.toml").ends(2).says(&["planar"]);
    run("none.csv").ends(2).says(&["none.csv"]);
    run("other.toml").ends(1).says(&["different things to watch", "judged with different k"]);
    run("later.csv -o later.csv").ends(2);
    assert!(folder.read("later.csv").starts_with("id,x,y,range\nB"));
    folder
        .run("verify today.csv --planar --targets - --compare later.csv")
        .ends(2)
        .says(&["twice"]);
}

#[test]
fn a_grid_is_projected_and_on_the_earth() {
    let folder = Folder::with(&[("ships.csv", "lon,lat\n5,52\n")]);
    let run =
        |more: &str| folder.run(&format!("plan --sites ships.csv --targets ships.csv {more}"));
    run("--grid 4326").ends(2).says(&["--grid", "degrees"]);
    run("--grid nonsense").ends(2).says(&["--grid", "nonsense"]);
    run("--grid 28992 --planar").ends(2).says(&["--grid", "planar"]);
    run("--grid 32633").ends(0).says(&["another part of the world"]);
}
