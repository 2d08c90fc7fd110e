//! `plan`, where a plan exists.

use serde_json::json;

use crate::support::{Folder, SAMPLE, TWO_SHIPS, assert_near, each, geometry};

#[test]
fn the_plan_file_holds_the_radars_and_their_claims() {
    let plan =
        Folder::with(&[TWO_SHIPS]).plan("--strip 4 --targets ships.csv --site-cost 2 --gap 0");
    assert_eq!(plan["type"], "FeatureCollection");
    assert_eq!((&plan["plan"]["format"], &plan["plan"]["status"]), (&json!(1), &json!("optimal")));
    assert_near(&plan["plan"]["cost"], 6.0);
    assert_near(&plan["plan"]["bound"], 6.0);
    assert_eq!(plan["features"][1]["geometry"]["coordinates"], json!([10.0, 4.0]));
    let radar = json!({"id": "R1", "range": 1.0, "cost": 3.0, "site": null, "type": null,
                       "existing": false, "sole_targets": 1});
    assert_eq!(plan["features"][0]["properties"], radar);
}

#[test]
fn each_model_option_changes_the_cost_as_it_should() {
    let folder = Folder::with(&[
        TWO_SHIPS,
        ("curve.csv", "range,cost\n0,0\n2,5\n"),
        ("sites.csv", "id,x,y,cost\nnear,0,0,50\nfar,0,3,\nend,10,4,\n"),
        ("old.csv", "id,x,y,range\nR1,0,0,2\n"),
    ]);
    for (options, cost) in [
        ("--bank lower", 10.0),
        ("-k 3", 6.0),
        ("--alpha 0", 1.0),
        ("--alpha 0 --max-range 2", 2.0),
        ("--reference-range 0.002km", 0.5),
        ("--radar small:2:3 --radar large:20:7", 6.0),
        ("--cost-curve curve.csv", 5.0),
        ("--sites sites.csv --site-cost 1", 7.0),
        ("--site-spacing 5 -k 2 --one-per-site", 20.0),
        ("--existing old.csv", 1.0),
        ("--method strip-dp", 2.0),
        ("--method approx --alpha 1", 2.0),
    ] {
        eprintln!("{options}");
        assert_near(
            &folder.plan(&format!("--strip 4 --targets ships.csv {options}"))["plan"]["cost"],
            cost,
        );
    }
    let extended = folder.plan("--strip 4 --targets ships.csv --existing old.csv");
    assert_eq!(each(&extended, "id"), json!(["R2", "R1"]));
    assert_eq!(each(&extended, "existing"), json!([false, true]));
}

#[test]
fn the_summary_tells_of_cuts_land_and_shared_positions() {
    let folder = Folder::with_sample();
    folder.write("ashore.csv", "lon,lat\n-29.999,45.008\n");
    let options = format!("plan {SAMPLE} --targets ashore.csv --site-cost 1 -k 2");
    folder.run(&options).ends(0).says(&[
        "WGS 84",
        "2 cuts",
        "1 of 301 targets",
        "on land",
        "optimal",
    ]);
    Folder::with(&[TWO_SHIPS])
        .run("plan --strip 4 --targets ships.csv -k 2")
        .says(&["4 radars share 2 positions"]);
}

#[test]
fn a_long_list_of_radars_is_cut_short_unless_all_are_asked_for() {
    let rows: String = (0..1500).map(|index| format!("{},1\n", index * 10)).collect();
    let (folder, ships) = (Folder::with(&[]), format!("x,y\n{rows}"));
    let short = folder.feed("plan --strip 4 --targets -", &ships).ends(0).says(&["1,500 radars"]);
    assert!(short.out.lines().count() < 40, "{}", short.out);
    folder.feed("plan --strip 4 --targets - --all", &ships).says(&["R1500 "]);
}

#[test]
fn a_gap_of_zero_is_proven_on_the_globe_with_any_number_of_threads() {
    let folder = Folder::with_sample();
    let plan =
        |threads| folder.plan(&format!("{SAMPLE} --site-cost 1 --gap 0 --threads {threads}"));
    let alone = plan(1);
    assert_eq!(alone["plan"]["status"], "optimal");
    assert!((0.0..=1e-9).contains(&alone["plan"]["gap"].as_f64().unwrap()));
    assert_eq!(alone, plan(3));
}

#[test]
fn no_time_still_gives_a_full_cover_that_claims_no_proof() {
    let folder = Folder::with_sample();
    let plan = folder.plan(&format!("{SAMPLE} --site-cost 1 --time-limit 0 -o plan.geojson"));
    assert_eq!(plan["plan"]["status"], "feasible");
    assert!(plan["plan"]["stopped"].as_str().unwrap().contains("time limit"));
    folder.run("verify plan.geojson --river river.geojson --targets ships.csv").ends(0);
}

#[test]
fn reading_options_apply_to_the_input_before_them() {
    let folder = Folder::with(&[
        ("masts.csv", "code,a,b,kind\nM1,0,0,tall\nM2,0,2,short\n"),
        ("log.csv", "q,p\n3,0\n"),
    ]);
    let plan = folder.plan(
        "--planar --sites masts.csv --columns a,b --id-column code --where kind=tall \
         --targets log.csv --columns p,q",
    );
    assert_eq!((each(&plan, "site"), each(&plan, "range")), (json!(["M1"]), json!([3.0])));
}

#[test]
fn sites_that_share_a_name_are_told_apart() {
    let folder = Folder::with(&[TWO_SHIPS, ("sites.csv", "name,x,y\nQuay,0,0\nQuay,10,4\n")]);
    let plan = folder.plan("--planar --sites sites.csv --targets ships.csv");
    assert_eq!(each(&plan, "site"), json!(["Quay", "Quay #2"]));
}

#[test]
fn dropped_rows_are_counted() {
    let folder = Folder::with(&[("ships.csv", "id,x,y\na,0,2\nb,5,\nc,10,-0.5\nd,20,9\n")]);
    let options = "plan --strip 4 --targets ships.csv --within 1";
    folder.run(options).ends(2).says(&["ships.csv", "row 3"]);
    let notes = ["skipped 1 row", "left out 1 of 3 targets", "2 radars for 2 targets"];
    folder.run(&format!("{options} --skip-invalid")).ends(0).says(&notes);
}

#[test]
fn a_whole_line_is_watched() {
    let folder = Folder::with(&[("lane.geojson", &geometry("LineString", "[[0, 0], [8, 0]]"))]);
    let plan = folder.plan("--strip 0 --cover lane.geojson --site-cost 4 --gap 0.01");
    assert!((16.0..16.17).contains(&plan["plan"]["cost"].as_f64().unwrap()), "{plan}");
}

#[test]
fn every_output_is_saved() {
    let folder = Folder::with(&[TWO_SHIPS]);
    let outputs = "-o a.geojson -o b.csv --report c.html --coverage-table d.csv";
    let plan = folder.plan(&format!("--strip 4 --targets ships.csv {outputs}"));
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.read("a.geojson")).unwrap(), plan);
    for name in ["b.csv", "c.html", "d.csv"] {
        assert!(folder.read(name).contains("R2"), "{name}");
    }
}

#[test]
fn ids_cannot_steer_the_terminal() {
    let evil = "id,x,y\n\x1b[2J\u{9b}0m,0,1\n";
    let folder = Folder::with(&[TWO_SHIPS, ("evil.csv", evil), ("old.csv", "x,y,range\n50,0,1\n")]);
    for arguments in [
        "plan --planar --sites evil.csv --targets ships.csv",
        "plan --strip 4 --targets evil.csv --max-range 0.5",
        "plan --strip 4 --targets evil.csv --max-range 0.5 --allow-uncovered",
        "verify old.csv --planar --targets evil.csv",
    ] {
        let run = folder.run(arguments).says(&["[2J"]);
        assert!(!(run.out + &run.errors).contains(['\x1b', '\u{9b}']), "{arguments}");
    }
}

#[test]
fn with_heights_radars_are_numbered_along_the_river() {
    let hairpin = "POLYGON((0 0,9000 0,9000 1100,0 1100,0 900,8800 900,8800 200,0 200,0 0))";
    let sites = "id,x,y\na,1000,0\nb,4000,200\nc,7000,0\nd,9000,500\ne,6000,900\nf,2000,1100\n";
    let folder = Folder::with(&[("river.wkt", hairpin), ("sites.csv", sites)]);
    let order = |more: &str| {
        let inputs = "--planar --river river.wkt --sites sites.csv --targets sites.csv";
        folder.run(&format!("plan {inputs} --radar near:10:1 -o plan.csv{more}")).ends(0);
        let rows = folder.read("plan.csv");
        let site = rows.split(',').position(|name| name == "site").unwrap();
        rows.lines().skip(1).map(|row| row.split(',').nth(site).unwrap()).collect::<String>()
    };
    assert_eq!(order(" --mast 10"), "abcdef");
    assert_eq!(order(""), "afbecd");
}

#[test]
fn the_example_prints_a_command_that_works_and_overwrites_nothing() {
    let folder = Folder::with(&[]);
    let printed = folder.run("example new/demo").ends(0).out;
    folder.run(printed.split_once("  riparian ").unwrap().1).ends(0).says(&["optimal"]);
    folder.write("new/demo/ships.csv", "mine");
    folder.run("example new/demo").ends(2).says(&["ships.csv"]);
    assert_eq!(folder.read("new/demo/ships.csv"), "mine");
}

#[test]
fn the_command_describes_itself() {
    let folder = Folder::with(&[]);
    folder.run("--version").ends(0).says(&[env!("CARGO_PKG_VERSION")]);
    folder.run("completions bash").ends(0).says(&["--site-spacing"]);
    let manual = include_str!("../../docs/options.md");
    for command in ["plan", "verify", "activate", "sweep"] {
        let help = folder.run(&format!("{command} --help")).ends(0).says(&["Example"]).out;
        let words = help.split(|letter: char| !letter.is_alphabetic() && letter != '-');
        for option in words.filter(|word| word.starts_with("--")) {
            assert!(manual.contains(option), "{option} is not in the manual");
        }
    }
}
