//! Required and forbidden sites, `explain`, alternatives, stages and a limit on loss.

use serde_json::{Value, json};

use crate::support::{Folder, assert_near, each};

/// Four groups of 4, 3, 2 and 1 ships, 10 apart. Each radar reaches one group, but for `mid`, which
/// reaches the second and the third. The last group has one site only.
const SHIPS: (&str, &str) =
    ("ships.csv", "x,y\n0,0\n0,1\n0,-1\n0,2\n10,0\n10,1\n10,-1\n20,0\n20,1\n30,0\n");
const SITES: &str = "id,x,y,cost\na,0,3,1\na2,1,3,2\na3,-4,0,5\nb,10,3,1\nc,20,3,1\nmid,15,0,4\n\
                     d,30,3,3\nfar,90,0,7\n";
const STUDY: &str = "--planar --sites sites.csv --targets ships.csv --radar r:6:1";

fn study() -> Folder {
    Folder::with(&[SHIPS, ("sites.csv", SITES)])
}

fn with_statuses(statuses: [&str; 8]) -> Folder {
    let rows = SITES.lines().zip(["Status"].into_iter().chain(statuses));
    let table: String = rows.map(|(row, status)| format!("{row},{status}\n")).collect();
    Folder::with(&[SHIPS, ("sites.csv", &table)])
}

fn column(entries: &Value, name: &str) -> Value {
    entries.as_array().unwrap().iter().map(|entry| entry[name].clone()).collect()
}

#[track_caller]
fn fails(folder: &Folder, plan: &Value, options: &str, words: &str) {
    folder.feed(&format!("verify - {STUDY} {options}"), plan.to_string()).ends(1).says(&[words]);
}

#[test]
fn a_required_site_is_paid_for_and_a_forbidden_one_is_not_used() {
    let folder = study();
    let plan = folder.plan(&format!("{STUDY} --require far --require mid --forbid a"));
    assert_eq!(each(&plan, "site"), json!(["a2", "mid", "d", "far"]));
    assert_near(&plan["plan"]["cost"], 20.0);
    assert_eq!((&plan["plan"]["status"], &plan["plan"]["format"]), (&json!("optimal"), &json!(2)));
    folder.feed(&format!("verify - {STUDY}"), plan.to_string()).ends(0);
    let plain = folder.plan(STUDY);
    fails(&folder, &plain, "--forbid b", "R2 stands on the forbidden site b");
    fails(&folder, &plain, "--require mid", "the required site mid has no new radar");
}

#[test]
fn a_status_column_settles_sites_and_a_built_one_costs_only_its_radar() {
    let folder = with_statuses(["Forbidden", "", "open", "", "leased", "built", "", "locked in"]);
    let plan = folder.plan(STUDY);
    assert_eq!(each(&plan, "site"), json!(["a2", "mid", "d", "far"]));
    assert_near(&plan["plan"]["cost"], 16.0);
    assert!(plan["plan"]["warnings"].to_string().contains("leased"));
    assert_near(
        &folder.plan(&STUDY.replace("sites.csv", "sites.csv --column status="))["plan"]["cost"],
        10.0,
    );
    folder.write("old.csv", "id,x,y,range\nold,15,0,6\n");
    assert_near(&folder.plan(&format!("{STUDY} --existing old.csv"))["plan"]["cost"], 15.0);
    let folder = with_statuses(["forbiden", "", "", "", "", "", "", ""]);
    folder.run(&format!("plan {STUDY}")).ends(2).says(&["row 2", "\"forbidden\""]);
}

#[test]
fn bans_that_cannot_hold_are_named() {
    let folder = study();
    let plan = |options: &str| folder.run(&format!("plan {STUDY} {options}"));
    plan("--forbid mdi").ends(2).says(&["--forbid names \"mdi\"", "nearest id is \"mid\""]);
    plan("--require a --forbid a").ends(2).says(&["both required and forbidden"]);
    let run = plan("--forbid a --forbid d")
        .ends(3)
        .says(&["the forbidden site d could", "ban at fault is on d."]);
    assert!(!run.errors.contains("sites a"), "{}", run.errors);
    plan("--require far --budget 5").ends(3).says(&["required site", "far"]);
    plan("--require a --method approx").ends(2).says(&["exact"]);
    folder.run("plan --strip 4 --targets ships.csv --require a").ends(2).says(&["need sites"]);
}

#[test]
fn each_site_is_explained() {
    let folder = study();
    let run = folder.run(&format!("explain {STUDY} --json -o why.csv --report why.html"));
    let found = run.ends(0).json();
    let sites = &found["sites"];
    assert_eq!(column(sites, "site"), json!(["a", "b", "c", "d"]));
    assert_eq!(column(sites, "sole_weight"), json!([4.0, 3.0, 2.0, 1.0]));
    assert_eq!(column(sites, "replacement_cost"), json!([1.0, 1.0, 1.0, null]));
    assert_eq!(column(sites, "swap_cost"), json!([1.0, 3.0, 3.0, null]));
    assert_eq!(sites[1]["replacement"]["stand_ins"], json!(["mid"]));
    assert_eq!(sites[1]["replacement"]["dropped"], json!(["c"]));
    assert_eq!(column(&found["shares"], "cost"), json!([10.0, 10.0, 10.0, 10.0]));
    assert!(folder.read("why.csv").contains("\nb,10,3,"), "{}", folder.read("why.csv"));

    folder.write("plan.geojson", &found["plan"].to_string());
    let run = folder.run(&format!("explain plan.geojson {STUDY} --apart 2 --json"));
    assert_eq!(run.ends(0).json()["sites"][0]["replacement_cost"], 4.0);
    folder.run(&format!("explain {STUDY}")).ends(0).says(&["no plan", "Every figure is proven"]);
}

#[test]
fn under_a_budget_a_site_is_worth_weight() {
    let found = study().run(&format!("explain {STUDY} --budget 4 --json")).ends(0).json();
    assert_eq!(column(&found["sites"], "replacement_weight"), json!([2.0, 1.0]));
    assert_eq!(column(&found["sites"], "swap_weight"), json!([2.0, 1.0]));
}

#[test]
fn a_figure_that_was_cut_short_is_no_answer() {
    let folder = Folder::with_sample();
    let options = "--project project.toml --site-spacing 200 --time-limit 0 --json";
    let found = folder.run(&format!("explain {options}")).ends(0).json();
    let open = found["sites"].as_array().unwrap().iter().filter(|site| {
        ["feasible", "unknown"].contains(&site["replacement"]["status"].as_str().unwrap())
    });
    assert!(open.clone().count() > 0);
    assert!(open.into_iter().all(|site| site.get("replacement_cost").is_none()));
}

#[test]
fn alternatives_differ_from_every_earlier_plan() {
    let folder = study();
    let run = folder.run(&format!("sweep {STUDY} --alternatives 9 --differ 50% --apart 0 --json"));
    let sweep = run.ends(0).json();
    assert_eq!(column(&sweep["frontier"], "cost"), json!([10.0, 11.0]));
    assert_eq!(sweep["ended"], "impossible");
    let second = &sweep["frontier"][1]["plan"];
    // On its own it claims only what holds among all plans.
    assert_eq!(
        (&second["plan"]["status"], &sweep["frontier"][1]["status"]),
        (&json!("feasible"), &json!("optimal"))
    );
    assert!(second["plan"]["bound"].as_f64().unwrap() <= 10.0);
    assert_eq!(each(second, "site"), json!(["a", "mid", "d"]));
    folder.feed(&format!("verify - {STUDY}"), second.to_string()).ends(0);
    folder.run(&format!("sweep {STUDY} --differ 50%")).ends(2).says(&["--alternatives"]);
}

#[test]
fn stages_build_first_what_watches_most() {
    let folder = study();
    let plan = folder.plan(&format!("{STUDY} --stages 1,2"));
    assert_eq!(each(&plan, "stage"), json!([1, 2, 2, 3]));
    assert_eq!(column(&plan["plan"]["stages"], "weight"), json!([4.0, 9.0, 10.0]));
    assert_eq!(column(&plan["plan"]["stages"], "cost"), json!([2.0, 6.0, 10.0]));
    folder.feed(&format!("verify - {STUDY}"), plan.to_string()).ends(0);
    fails(&folder, &plan, "--stages 1,1,1", "3 stages");
    fails(&folder, &plan, "--stages 1,1", "above their limit");
    let mut altered = plan.clone();
    altered["plan"]["stages"][0]["weight"] = json!(5);
    fails(&folder, &altered, "", "stage 1 is said to have");
    let mut altered = plan;
    altered["features"][0]["properties"]["stage"] = Value::Null;
    fails(&folder, &altered, "", "R1 is in none");

    // What the first year cannot spend is carried over.
    let plan = folder.plan(&format!("{STUDY} --stage-budgets 1,3,100,100"));
    assert_eq!(column(&plan["plan"]["stages"], "weight"), json!([0.0, 7.0, 10.0]));
}

#[test]
fn no_failure_loses_more_than_the_limit() {
    let folder = study();
    let options = format!("{STUDY} --one-per-site");
    let plan = folder.plan(&format!("{options} --max-loss 30%"));
    assert_eq!(each(&plan, "site"), json!(["a", "a2", "b", "c", "d"]));
    assert_eq!(each(&plan, "sole_weight"), json!([0.0, 0.0, 3.0, 2.0, 1.0]));
    fails(&folder, &plan, "--max-loss 20%", "the failure of R3 loses 30%");
    let mut altered = plan;
    altered["features"][2]["properties"]["sole_weight"] = json!(1);
    fails(&folder, &altered, "", "R3");
    folder.run(&format!("plan {options} --max-loss 5%")).ends(3).says(&["--max-loss"]);

    // An existing radar may fail too.
    folder.write("old.csv", "id,x,y,range\nold,0,-3,6\n");
    let plan = folder.plan(&format!("{options} --existing old.csv --max-loss 30%"));
    assert_near(&plan["plan"]["cost"], 10.0);
}
