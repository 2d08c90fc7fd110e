//! The project file.

use crate::support::{Folder, TWO_SHIPS, assert_near};

const STRIP: &str = "strip = 4\ntargets = \"ships.csv\"\n";

#[test]
fn one_project_serves_every_command() {
    let folder = Folder::with_sample();
    let project = "river = 'river.geojson'\nsites = ['sites.csv']\ntargets = 'ships.csv'\n\
                   radar = ['short:1km:1', 'long:2km:2.2']\nsite_cost = 4\none_per_site = true\n\
                   gap = '1%'\nsite_costs = [1, '2..4:2']\n";
    folder.write("study.toml", project);
    let typed = "--river river.geojson --sites sites.csv --targets ships.csv --site-cost 4 \
                 --radar short:1km:1 --radar long:2km:2.2 --one-per-site --gap 1%";
    assert_eq!(folder.plan("--project study.toml -o plan.geojson"), folder.plan(typed));
    folder.run("verify plan.geojson --project study.toml").ends(0).says(&["project's gap"]);
    let sweep = folder.run("sweep --project study.toml --json").ends(0).json();
    assert_eq!(sweep["frontier"][2]["site_cost"], 4.0);
    let answer = folder.feed("activate --project study.toml", "{\"targets\": []}").ends(0);
    assert_eq!(answer.json()["cost"], 0.0);
}

#[test]
fn the_command_line_overrides_the_file() {
    let more = "radar = ['a:1:7', 'b:20:9']\nsite_spacing = 1\none_per_site = true\n";
    let folder = Folder::with(&[TWO_SHIPS, ("one.csv", "x,y\n0,1\n")]);
    folder.write("study.toml", &format!("{STRIP}{more}"));
    for (options, cost) in [
        ("", 9.0),
        ("--radar c:1:2", 4.0),
        ("--alpha 2", 2.0),
        ("--targets one.csv", 7.0),
        ("--alpha 2 -k 2", 6.0),
        ("--alpha 2 -k 2 --one-per-site=false", 4.0),
    ] {
        let plan = folder.plan(&format!("--project study.toml {options}"));
        assert_near(&plan["plan"]["cost"], cost);
    }
}

#[test]
fn a_saved_project_gives_the_same_plan_from_another_folder() {
    let table = "name,a,b,kind\ntug,0,1,ship\nbuoy,5,2,mark\nferry,10,3,ship\n";
    let folder = Folder::with(&[("it's.csv", table)]);
    std::fs::create_dir(folder.path("studies")).unwrap();
    let options = "--strip 4m --targets it's.csv --columns a,b --where kind=ship --site-cost 0.5";
    let typed = folder.plan(&format!("{options} --save-project studies/a.toml"));
    let text = folder.read("studies/a.toml");
    assert!(text.contains("../it's.csv") && text.contains("site_cost = 0.5\n"), "{text}");
    let saved = folder.plan("--project studies/a.toml --save-project b.toml");
    assert_eq!(saved["features"], typed["features"]);
    assert_eq!(folder.plan("--project b.toml"), typed);
    let again = folder.run("plan --project b.toml --save-project b.toml");
    again.ends(2).says(&["overwrite the input"]);
}

#[test]
fn a_faulty_project_is_refused_by_its_line() {
    let folder = Folder::with(&[TWO_SHIPS]);
    for (line, cause) in [
        ("site_cots = 4", "nearest known key is `site_cost`"),
        ("max-range = 4", "`max_range`"),
        ("alpha = -1", "`alpha` is -1"),
        ("max_range = '3 furlongs'", "2.5km"),
        ("max_range = 3km", "needs \"quotes\""),
        ("k = [1, 2]", "takes a number or text"),
        ("one_per_site = 'yes'", "true or false"),
        ("layer = 'water'", "that input's table"),
        ("sites = { path = 'a.csv', colums = 'x,y' }", "`columns`"),
        ("sites = { layer = 'a' }", "a table with a `path`"),
        ("sites = \"C:\\data\\a.csv\"", "single quotes"),
        ("output = 'plan.gpkg'", "command line"),
        ("strip = 5", "duplicate"),
    ] {
        folder.write("bad.toml", &format!("\u{feff}{STRIP}{line}\r\n"));
        folder.run("plan --project bad.toml").ends(2).says(&["bad.toml, line 3", cause]);
    }
    folder.run("plan --project none.toml").ends(2).says(&["none.toml"]);
}
