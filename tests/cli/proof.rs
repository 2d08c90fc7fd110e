//! `--prove` and `--save-model`.

use crate::support::{Folder, TWO_SHIPS, assert_near};

const SITES: (&str, &str) = ("sites.csv", "id,x,y\nquay,0,0\npier,10,0\n");
const AT_SITES: &str = "--planar --sites sites.csv --targets ships.csv";

#[test]
fn only_a_plan_that_was_asked_for_one_has_a_proof() {
    let folder = Folder::with(&[TWO_SHIPS]);
    assert!(folder.plan("--strip 4 --targets ships.csv")["plan"].get("proof").is_none());
    let plan = &folder.plan("--strip 4 --targets ships.csv --prove --gap 0")["plan"];
    assert!(plan["status"] == "optimal" && plan["proof"]["stretches"].is_array(), "{plan}");
    assert_near(&plan["bound"], 2.0);
}

#[test]
fn each_plan_of_a_sweep_is_proven_at_its_own_site_cost() {
    let folder = Folder::with(&[TWO_SHIPS, SITES]);
    let sweep =
        folder.run(&format!("sweep {AT_SITES} --site-costs 1,500 --prove --json")).ends(0).json();
    for entry in sweep["frontier"].as_array().unwrap() {
        assert!(
            entry["status"] == "optimal" && entry["plan"]["plan"]["proof"].is_object(),
            "{entry}"
        );
    }
}

#[test]
fn a_budget_a_count_and_a_share_are_proven_for_their_own_limit_alone() {
    let ships = "x,y,trips\n0,1,5\n10,2,12\n20,3,3\n";
    let folder = Folder::with(&[("ships.csv", ships)]);
    let input = "--targets ships.csv --weight-column trips";
    for (limit, looser) in [
        ("--budget 6.9", "--budget 7.1"),
        ("--max-radars 1 --max-range 3", "--max-radars 2"),
        ("--share 0.41", "--share 0.39"),
        ("--budget 9 -k 2", "--budget 11"),
    ] {
        folder
            .run(&format!("plan --strip 4 --site-cost 1 {input} {limit} --prove -o p.json"))
            .ends(0);
        assert!(folder.read("p.json").contains(r#""status":"optimal""#), "{limit}");
        folder.run(&format!("verify p.json {input} --strict")).ends(0);
        folder
            .run(&format!("verify p.json {input} {looser}"))
            .ends(1)
            .says(&["the proof is wrong"]);
    }
}

#[test]
fn with_no_time_a_plan_states_only_what_is_proven() {
    let folder = Folder::with(&[TWO_SHIPS]);
    folder.run("plan --strip 4 --targets ships.csv --prove --time-limit 0 -o plan.geojson").ends(0);
    let verdict = folder.run("verify plan.geojson --targets ships.csv --json").ends(0).json();
    assert!(
        verdict["claimed_bound"].as_f64().unwrap() <= verdict["certified_bound"].as_f64().unwrap()
    );
}

#[test]
fn what_cannot_prove_says_so() {
    let folder = Folder::with(&[TWO_SHIPS, SITES]);
    let by_strip_dp = "plan --strip 4 --targets ships.csv --method strip-dp --prove";
    folder.run(by_strip_dp).ends(2).says(&["only --method exact can --prove"]);
    folder.run("activate --planar --sites sites.csv --prove").ends(2).says(&["drop --prove"]);
}

#[test]
fn the_saved_programme_has_a_variable_for_each_range_of_each_site() {
    let folder = Folder::with(&[TWO_SHIPS, SITES]);
    let types = "--radar short:3:1 --radar long:11:4 --site-cost 2 -k 2 --one-per-site";
    folder
        .run(&format!("plan {AT_SITES} {types} --save-model m.mps"))
        .ends(0)
        .says(&["Saved m.mps"]);
    let model = folder.read("m.mps");
    let lines = [
        "* Stand 2 is at site pier.",
        " s1_3.0 cost 3.0",
        " s1_3.0 t1 1",
        " s1_3.0 site1 1.0",
        " s1_3.0 nest1_1 -1.0",
        " s1_11.0 cost 3.0",
        " s1_11.0 t2 1",
        " side t2 2.0",
        " UP limit s2_11.0 1",
    ];
    for line in lines {
        assert!(model.lines().any(|written| written == line), "{line:?} is not in:\n{model}");
    }
}

#[test]
fn an_endless_or_huge_programme_is_refused() {
    let line = ("line.geojson", r#"{"type": "LineString", "coordinates": [[0, 1], [9, 1]]}"#);
    let many: String = (0..1500).map(|x| format!("{x},0\n")).collect();
    let folder = Folder::with(&[TWO_SHIPS, SITES, line, ("many.csv", &format!("x,y\n{many}"))]);
    for (options, words) in [
        ("--strip 4 --targets ships.csv", "--site-spacing"),
        ("--planar --sites sites.csv --cover line.geojson", "point targets"),
        ("--planar --sites many.csv --targets many.csv", "2,000,000"),
    ] {
        folder.run(&format!("plan {options} --save-model m.mps")).ends(2).says(&[words]);
        assert!(!folder.path("m.mps").exists());
    }
    folder.run(&format!("plan {AT_SITES} --save-model m.lp")).ends(2).says(&[".mps"]);
}

#[test]
fn shares_and_required_sites_are_proven_for_what_is_asked_alone() {
    let study = |share: &str| {
        format!(
            "planar = true\nsites = 'sites.csv'\nsite_cost = 1\nrequire = ['pier']\n\
             [[requirement]]\nname = 'west'\ntargets = 'west.csv'\nshare = 0.5\n\
             [[requirement]]\nname = 'east'\ntargets = 'east.csv'\nshare = {share}\n"
        )
    };
    let folder = Folder::with(&[
        ("sites.csv", "id,x,y\nquay,0,0\npier,10,0\nmole,20,0\n"),
        ("west.csv", "x,y\n0,1\n10,2\n"),
        ("east.csv", "x,y\n10,3\n20,1\n"),
        ("study.toml", &study("0.75")),
        ("looser.toml", &study("0.5")),
    ]);
    let plan = &folder.plan("--project study.toml --prove --gap 0 -o p.json")["plan"];
    assert_near(&plan["bound"], 12.0);
    folder.run("verify p.json --project study.toml --strict").ends(0);
    folder.run("verify p.json --project looser.toml").ends(1).says(&["the proof is wrong"]);

    let mut forged: serde_json::Value = serde_json::from_str(&folder.read("p.json")).unwrap();
    let under = forged["plan"]["proof"]["stretches"][0]["under"].as_array_mut().unwrap();
    *under.iter_mut().find(|under| *under == "pier").unwrap() = "quay".into();
    folder.write("forged.json", &forged.to_string());
    folder.run("verify forged.json --project study.toml").ends(1).says(&["no required site"]);
}

#[test]
fn the_trace_names_the_parts_that_found_the_plan_and_the_bound() {
    let run = Folder::with(&[TWO_SHIPS]).run("plan --strip 4 --targets ships.csv --trace");
    run.ends(0).says(&["trace:", "greedy", "column generation", "seconds"]);
}
