//! `sweep`.

use crate::support::{Folder, SAMPLE, TWO_SHIPS, assert_near};

#[test]
fn each_step_is_the_plan_for_its_site_cost() {
    let folder = Folder::with(&[TWO_SHIPS]);
    let options = "--strip 4 --targets ships.csv";
    let run = folder
        .run(&format!("sweep {options} --site-costs 100,0..2:2 --json -o s.json --report s.html"));
    let sweep = run.ends(0).json();
    let frontier = sweep["frontier"].as_array().unwrap();
    assert_eq!(frontier.iter().map(|step| step["radars"].clone()).collect::<Vec<_>>(), [2, 2, 1]);
    for step in frontier {
        let plan = folder.plan(&format!("{options} --site-cost {}", step["site_cost"]));
        assert_near(&step["cost"], plan["plan"]["cost"].as_f64().unwrap());
        folder.feed("verify - --targets ships.csv", step["plan"].to_string()).ends(0);
    }
    assert_eq!(serde_json::from_str::<serde_json::Value>(&folder.read("s.json")).unwrap(), sweep);
    assert!(folder.read("s.html").contains("R2"));
}

#[test]
fn the_usual_site_costs_span_many_radars_to_few() {
    let sweep =
        Folder::with_sample().run(&format!("sweep {SAMPLE} --gap 0.01 --json")).ends(0).json();
    let radars = |step: usize| sweep["frontier"][step]["radars"].as_u64().unwrap();
    assert!(radars(0) > 5 * radars(6), "{} and {}", radars(0), radars(6));
}

#[test]
fn a_sweep_needs_a_site_cost_to_vary() {
    let folder = Folder::with(&[TWO_SHIPS, ("sites.csv", "x,y,cost\n0,0,1\n")]);
    folder.run("sweep --strip 4 --targets ships.csv --site-cost 1").ends(2).says(&["--site-costs"]);
    folder.run("sweep --planar --sites sites.csv --targets ships.csv").ends(2).says(&["its own"]);
}
