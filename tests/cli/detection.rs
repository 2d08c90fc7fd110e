//! Catalogues, separation and detection.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, each, rectangle};

const HEADER: &str = "name,cost,range,frequency,power,pulse,prf,beam_width,vertical_beam_width,gain,noise_figure,loss,rpm";
/// At a separation of 20 m they serve to 955 m and to 2,292 m.
const ROWS: &str = "small,1,3000,9.41,4000,0.05,3000,1.2,22,28,5,5,30
large,3,9000,9.41,25000,0.05,2400,0.5,20,34,5,5,24";
const AT_SITE: &str = "--planar --sites site.csv --catalogue types.csv --targets";

fn folder() -> Folder {
    Folder::with(&[
        ("types.csv", &format!("{HEADER}\n{ROWS}\n")),
        ("site.csv", "id,x,y\nquay,0,0\n"),
        ("near.csv", "id,x,y\nskiff,900,0\n"),
        ("both.csv", "id,x,y,weight\nskiff,900,0,1\nbarge,0,2000,5\n"),
        ("far.csv", "id,x,y\ntanker,5000,0\n"),
    ])
}

fn reaches(folder: &Folder, arguments: &str) -> Value {
    folder.run(&format!("catalogue {arguments} --json")).ends(0).json()["requirements"][0]["types"]
        .take()
}

#[test]
fn the_cheapest_type_that_does_what_is_asked_is_chosen() {
    let folder = folder();
    for (options, types) in [
        ("both.csv", ["small"]),
        ("near.csv --separation 20", ["small"]),
        ("both.csv --separation 20", ["large"]),
        ("both.csv --rcs 10", ["small"]),
        ("both.csv --rcs 10 --margin 20", ["large"]),
        ("both.csv --separation 20 --budget 2", ["small"]),
    ] {
        let plan =
            folder.plan(&format!("{AT_SITE} {options} --site-cost 0.5 --prove -o plan.geojson"));
        assert_eq!(each(&plan, "type"), json!(types), "{options}");
        assert_eq!(each(&plan, "range"), json!([if types == ["small"] { 3000.0 } else { 9000.0 }]));
        assert_near(&plan["plan"]["mast_cost"], 0.5);
        // The plan brings its catalogue.
        let targets = options.split(' ').next().unwrap();
        folder
            .run(&format!("verify plan.geojson --strict --sites site.csv --targets {targets}"))
            .ends(0);
    }
}

#[test]
fn separation_alone_leaves_the_banks_free() {
    let folder = folder();
    folder.write("ships.csv", "x,y\n0,100\n1800,100\n");
    let inputs = "--strip 400 --targets ships.csv --catalogue types.csv";
    assert_near(&folder.plan(&format!("{inputs} --separation 20"))["plan"]["cost"], 1.0);
    let plan = folder.plan(&format!("{inputs} --separation 18 --prove -o plan.geojson"));
    assert_near(&plan["plan"]["cost"], 2.0);
    folder.run("verify plan.geojson --strict --targets ships.csv").ends(0);
    folder
        .run(&format!("plan {inputs} --separation 5"))
        .ends(3)
        .says(&["2 unresolved", "only at 7.5"]);
}

#[test]
fn what_cannot_be_served_gets_its_cause_and_its_shortfall() {
    let folder = folder();
    let left = |options: &str| {
        folder.plan(&format!("{AT_SITE} far.csv --allow-uncovered {options}"))["plan"]["uncovered"]
            [0]
        .take()
    };
    let unresolved = left("--separation 20");
    assert_eq!(unresolved["cause"], "unresolved");
    assert_near(&unresolved["separation_possible"], 5000.0 * 0.5_f64.to_radians());
    let undetected = left("--rcs 1 --rain 25");
    assert_eq!(undetected["cause"], "undetected");
    assert!(undetected["reason"].as_str().unwrap().contains("rain costs"), "{undetected}");
    // With just so much less asked of it, it is served.
    let lacks = undetected["margin_lacking"].as_f64().unwrap();
    for (less, status) in [(lacks + 0.01, 0), (lacks - 0.01, 3)] {
        folder
            .run(&format!("plan {AT_SITE} far.csv --rcs 1 --rain 25 --margin -{less}"))
            .ends(status);
    }
    assert_eq!(left("--rcs 1 --mast 0.3 --target-height 0.3")["cause"], "hidden");
}

#[test]
fn a_radar_with_a_type_takes_its_figures_and_shows_its_link_budget() {
    let folder = folder();
    folder.write("old.csv", "id,x,y,type\npier,0,0,small\n");
    let inputs =
        "--planar --existing old.csv --catalogue types.csv --targets both.csv --rcs 1 --rain 4";
    let run =
        folder.run(&format!("verify {inputs} --link-budget barge --coverage-table t.csv --json"));
    let verdict = run.ends(1).json();
    let link = &verdict["link_budgets"][0]["radars"][0];
    let sum: f64 = link["levels"].as_object().unwrap().values().filter_map(Value::as_f64).sum();
    assert!((sum - link["margin"].as_f64().unwrap()).abs() < 1e-9 && link["watches"] == false);
    assert_near(&verdict["missed"][0]["margin_lacking"], -sum);
    let listed: f64 = folder.read("t.csv").trim_end().rsplit(',').next().unwrap().parse().unwrap();
    assert!((listed - sum).abs() < 0.01);
    let words = ["Link budget of 900,0", "clutter from rain", "pier"];
    folder.run(&format!("verify {inputs} --link-budget 900,0")).ends(1).says(&words);
    folder.run(&format!("verify {inputs} --link-budget ghost")).ends(2).says(&["\"ghost\"", "X,Y"]);
    assert_eq!(
        each(&folder.plan(&format!("{inputs} --sites site.csv")), "type"),
        json!(["large", "small"])
    );

    folder.write("old.csv", "x,y,range\n0,0,900\n");
    folder.run(&format!("verify {inputs}")).ends(2).says(&["old.csv", "row 2", "has no type"]);
    folder.write("old.csv", "x,y,type\n0,0,huge\n");
    folder.run(&format!("verify {inputs}")).ends(2).says(&["\"huge\"", "small, large"]);
}

#[test]
fn a_plan_that_swaps_a_type_for_a_weaker_one_fails() {
    let folder = folder();
    let mut plan = folder.plan(&format!("{AT_SITE} both.csv --separation 20"));
    let radar = &mut plan["features"][0]["properties"];
    (radar["type"], radar["range"]) = (json!("small"), json!(3000.0));
    folder.write("plan.geojson", &plan.to_string());
    let run = folder.run("verify plan.geojson --sites site.csv --targets both.csv");
    run.ends(1).says(&["barge", "tells targets apart only at 41.9"]);
}

#[test]
fn each_requirement_has_its_own_conditions_on_a_fairway_too() {
    let folder = folder();
    folder.write("basin.geojson", &rectangle([100.0, -100.0], [1500.0, 100.0]));
    folder.write("site.csv", "id,x,y\nquay,0,0\nmole,1600,0\n");
    for heights in ["", "--rcs 10"] {
        let inputs = format!(
            "--planar --sites site.csv --catalogue types.csv {heights} --requirement far --targets \
             both.csv --separation 50 --requirement close --cover basin.geojson --separation 20"
        );
        let plan = folder.plan(&format!("{inputs} -o plan.geojson"));
        assert_eq!(each(&plan, "type"), json!(["small", "small"]));
        folder.run(&format!("verify plan.geojson {inputs}")).ends(0);
    }
}

#[test]
fn activate_runs_the_type_that_each_query_needs() {
    let queries = "{\"targets\": [[900, 0]]}\n{\"targets\": [[2000, 0]]}\n";
    let command =
        "activate --planar --sites site.csv --catalogue types.csv --separation 20 --rcs 10";
    let run = folder().feed(command, queries).ends(0);
    let radar = |line| serde_json::from_str::<Value>(line).unwrap()["radars"][0]["type"].take();
    assert_eq!(run.out.lines().map(radar).collect::<Vec<_>>(), ["small", "large"]);
}

#[test]
fn a_catalogue_reads_the_same_however_its_units_are_written() {
    let folder = folder();
    let options = "--rcs 1 --rain 8 --separation 40";
    let plain = reaches(&folder, &format!("types.csv {options}"))[0].take();
    for text in [
        "Type;Price;Range;Frequency;Peak power;Pulse length;PRF;Horizontal beam width;Vertical beam width;Antenna gain;Noise figure;Loss;RPM
small;1 €;3 km;9410 MHz;4 kW;50 ns;3 kHz;1,2°;22°;28 dBi;5 dB;5 dB;30 rpm",
        "name,cost,range (km),frequency [MHz],power (kW),pulse_ns,prf,beam_width,vertical_beam_width,gain,noise_figure,loss,rpm
small,1,3,9410,4,50,3000,1.2,22,28,5,5,30",
        &format!("{HEADER}\n,,km,MHz,kW,ns,Hz,deg,deg,dBi,dB,dB,rpm\nsmall,1,3,9410,4,50,3000,1.2,22,28,5,5,30"),
        r#"[{"name": "small", "cost": 1, "range": "3 km", "frequency": 9.41, "power": "4 kW", "pulse": 0.05,
            "prf": 3000, "beam_width": 1.2, "vertical_beam_width": 22, "gain": 28, "noise_figure": 5,
            "loss": 5, "rpm": 30}]"#,
    ] {
        folder.write("sheet", text);
        assert_eq!(reaches(&folder, &format!("sheet {options}"))[0], plain, "{text}");
    }
    assert_eq!(reaches(&folder, "types.csv --where cost>2")[0]["type"], "large");
}

#[test]
fn a_figure_that_no_radar_has_is_refused_or_warned_of_by_row() {
    let folder = folder();
    for (from, to, status, words) in [
        ("9.41,25000", "9410,25000", 2, "frequency is 9410 GHz"),
        ("25000,0.05", "25000,50 kW", 2, "pulse \"50 kW\""),
        ("0.05,2400", "500,2400", 2, "longer than the time between two"),
        ("large,3,9000", "small,3,9000", 2, "used twice"),
        ("large,3,9000", "large,,9000", 2, "no cost"),
        ("large", "#2", 0, "starts as a comment does"),
        ("25000", "25", 0, "is its power in kW?"),
        (",34,", ",44,", 0, "allow a gain of only"),
    ] {
        folder.write("types.csv", &format!("{HEADER}\n{}", ROWS.replace(from, to)));
        folder.run("catalogue types.csv").ends(status).says(&["types.csv", "row 3", words]);
    }
}

#[test]
fn an_option_names_what_it_lacks() {
    let folder = folder();
    folder.write("types.csv", "name,cost,range,pulse\nplain,1,3000,0.05\n");
    for (options, words) in [
        ("--separation 20", "lacks: beam_width"),
        ("--rcs 1", "lacks: frequency, power, prf"),
        ("--rain 4", "--rain needs a target to detect"),
        ("--radar a:1:1", "cannot go with"),
    ] {
        folder.run(&format!("plan {AT_SITE} near.csv {options}")).ends(2).says(&[words]);
    }
    folder
        .run("plan --planar --sites site.csv --targets near.csv --rcs 1")
        .ends(2)
        .says(&["--catalogue"]);
}

#[test]
fn a_type_serves_as_far_as_the_catalogue_command_says() {
    let folder = folder();
    let options = "--rcs 1 --rain 8 --mast 12 --target-height 1";
    let large = reaches(&folder, &format!("types.csv {options}"))[1].take();
    assert_eq!(large["limit"], "rain");
    for (share, status) in [(0.999, 0), (1.001, 3)] {
        folder.write("edge.csv", &format!("x,y\n{},0\n", share * large["to"].as_f64().unwrap()));
        folder.run(&format!("plan {AT_SITE} edge.csv {options}")).ends(status);
    }
}

#[test]
fn default_sites_stand_as_close_as_the_radars_need() {
    let folder = folder();
    folder.write("ships.csv", "x,y\n0,100\n9000,100\n");
    let spacing = |options: &str| {
        let inputs = "--strip 8000 --targets ships.csv --catalogue types.csv --rcs 10";
        folder.plan(&format!("{inputs} {options}"))["plan"]["model"]["site_spacing"].take()
    };
    assert_eq!([spacing(""), spacing("--separation 20")], [2000.0, 600.0]);
}
