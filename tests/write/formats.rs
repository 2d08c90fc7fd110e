//! What each format holds, and that users' text stays text.

use std::fs;

use riparian::{Input, Place, Plan, Problem};
use rusqlite::Connection;

use crate::{Case, pair, texts_of};

fn site_named(id: &str) -> Case {
    Case::new(pair(Place::new([5.0, 52.0]).id(id), [5.0, 52.01]))
}

#[test]
fn every_format_reads_back_as_the_same_radars() {
    let sites = [Place::new([5.0, 52.0]).id("=quay, \"north\""), Place::new([5.1, 52.0]).id("007")];
    let old = Place::new([5.2, 52.0]).id("<old> & 'worn'").range(1234.5678901234);
    let builder = Problem::builder()
        .sites(Input::points(sites))
        .existing(Input::points([old]))
        .targets(Input::points([[5.0, 52.01], [5.1, 52.02], [5.2, 52.01]]))
        .radar_type("-short", 1500.0, 1.0)
        .radar_type("long", 3000.0, 2.5);
    let case = Case::new(builder.clone());
    let facts = |plan: &Plan| -> Vec<_> {
        let radars = plan.radars().iter().cloned();
        radars
            .map(|at| (at.id, at.position, at.range, at.site, at.radar_type, at.existing))
            .collect()
    };
    for name in ["plan.geojson", "plan.csv", "plan.kml", "plan.gpkg"] {
        let saved = Some(Input::file(case.save(name)));
        let (problem, layout) = builder.clone().build_with_plan(saved).unwrap();
        assert_eq!(facts(&layout), facts(&case.plan), "{name}");
        let verdict = problem.verify(&layout);
        assert!(verdict.passed(), "{name}: {verdict}");
        assert_eq!(verdict.cost(), 3.5, "{name}");
    }
}

#[test]
fn a_planar_table_has_x_and_y() {
    let case = Case::new(pair(Place::new([1e6, -2.5]).id("a"), [1e6 + 3.0, 1.5]).planar(true));
    let table =
        "id,x,y,range,cost,site,type,existing,sole_targets\nR1,1000000,-2.5,5,25,a,,false,1\n";
    assert_eq!(case.text("plan.csv"), table);
}

#[test]
fn no_cell_is_a_formula_or_an_escape() {
    for (id, cell) in [
        ("=1+1", "'=1+1"),
        (" @SUM(A1)", "' @SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("+A1", "'+A1"),
        ("'quoted", "''quoted"),
        ("-12", "-12"),
        ("\t=1", "'\t=1"),
        ("a\u{1b}[2J", r"a\u{1b}[2J"),
    ] {
        let text = site_named(id).text("plan.csv");
        assert_eq!(
            &csv::Reader::from_reader(text.as_bytes()).records().next().unwrap().unwrap()[5],
            cell
        );
    }
}

#[test]
fn kml_holds_markup_as_text() {
    let id = "]]></SimpleData><description><b>&amp;";
    let kml = site_named(&format!("{id}\u{0}")).text("plan.kml");
    assert!(texts_of(&kml, "SimpleData").contains(&format!("{id}\\u{{0}}")));
    assert!(texts_of(&kml, "description").is_empty());
    assert_eq!(texts_of(&kml, "name"), ["radars", "R1", "coverage", "R1"]);
}

#[test]
fn a_geopackage_is_well_formed_and_holds_sql_as_text() {
    let id = "'); DROP TABLE radars; --";
    let case = site_named(id);
    let database = Connection::open(case.save("plan.gpkg")).unwrap();
    let ask = |question: &str| -> String {
        database
            .query_row(&format!("SELECT CAST(({question}) AS TEXT)"), [], |row| row.get(0))
            .unwrap()
    };
    assert_eq!(ask("SELECT site FROM radars"), id);
    assert_eq!(ask("SELECT printf('%X', application_id) FROM pragma_application_id"), "47504B47");
    assert_eq!(ask("SELECT count(*) FROM pragma_foreign_key_check"), "0");
    let layers = "SELECT group_concat(table_name || ' ' || srs_id) FROM gpkg_contents";
    assert_eq!(ask(layers), "radars 4326,coverage 4326");
    // "GP", version, flags, 4326; then byte order, point, 5.0 and 52.0.
    let point = ["47500001E6100000", "0101000000", "0000000000001440", "0000000000004A40"];
    assert_eq!(ask("SELECT hex(geom) FROM radars"), point.concat());
}

#[test]
fn the_coverage_table_names_the_radars_of_each_target_in_order() {
    let radar = |id: &str, x: f64| Place::new([x, 0.0]).id(id).range(6000.0);
    let targets = (0..70_000).map(|x| Place::new([f64::from(x), 0.0]).id(format!("t{x}")));
    let builder = Problem::builder().planar(true).targets(Input::points(targets));
    let layout = Input::points([radar("=a", 0.0)]);
    let existing = Input::points([radar("b|c", 10_000.0)]);
    let (problem, plan) = builder.existing(existing).build_with_plan(Some(layout)).unwrap();
    let folder = tempfile::tempdir().unwrap();
    problem.save_coverage(&plan, folder.path().join("seen.csv")).unwrap();

    let table = fs::read_to_string(folder.path().join("seen.csv")).unwrap();
    let expected = (0..70_000).map(|x| match x {
        ..4000 => format!("t{x},{x},0,1,1,'=a"),
        4000..=6000 => format!(r"t{x},{x},0,1,2,'=a|b\|c"),
        6001..=16_000 => format!(r"t{x},{x},0,1,1,b\|c"),
        _ => format!("t{x},{x},0,1,0,"),
    });
    assert!(table.lines().eq(["id,x,y,k,seen,radars".to_owned()].into_iter().chain(expected)));
}

#[test]
fn uncovered_targets_are_saved_in_every_format() {
    let far = Input::points([Place::new([5.0, 52.5]).id("far <away>")]);
    let builder = pair([5.0, 52.0], [5.0, 52.01]).targets(far);
    let case = Case::new(builder.max_range(2000.0).allow_uncovered(true));
    for name in ["left.geojson", "left.csv", "left.kml", "left.gpkg"] {
        case.problem.save_uncovered(case.plan.uncovered(), case.path(name)).unwrap();
        let again = Problem::builder().sites(Input::points([[5.0, 52.0]])).targets(case.path(name));
        let again = Case::new(again.max_range(2000.0).allow_uncovered(true));
        assert_eq!(again.plan.uncovered(), case.plan.uncovered(), "{name}");
    }
    assert!(texts_of(&case.text("plan.kml"), "name").contains(&"uncovered".to_owned()));
}

#[test]
fn a_geopackage_keeps_the_user_s_other_layers() {
    let case = site_named("quay");
    let path = case.save("study.gpkg");
    let change =
        |statements: &str| Connection::open(&path).unwrap().execute_batch(statements).unwrap();
    change(
        "PRAGMA journal_mode = WAL; CREATE TABLE survey (note TEXT); INSERT INTO survey VALUES ('mine');
         INSERT INTO gpkg_contents (table_name, data_type) VALUES ('survey', 'attributes');
         CREATE VIRTUAL TABLE rtree_radars_geom USING rtree(id, minx, maxx, miny, maxy);
         UPDATE radars SET site = 'stale'",
    );
    case.save("study.gpkg");
    case.problem.save_uncovered(&[], &path).unwrap();
    let all = "SELECT note, site, (SELECT count(*) FROM gpkg_contents) FROM survey, radars";
    let found = Connection::open(&path).unwrap().query_row(all, [], |row| row.try_into());
    assert_eq!(found, Ok(("mine".to_owned(), "quay".to_owned(), 4)));
    assert_eq!(fs::read_dir(case.folder.path()).unwrap().count(), 1);

    change("DROP TABLE radars; CREATE TABLE radars (owner TEXT)");
    let before = fs::read(&path).unwrap();
    let error = case.problem.save_plan(&case.plan, &path).unwrap_err().to_string();
    assert!(error.contains("did not write") && fs::read(&path).unwrap() == before, "{error}");
}
