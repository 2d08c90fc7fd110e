//! Bad usage and bad input end with status 2, and say why.

use crate::support::{Folder, SAMPLE, TWO_SHIPS, geometry};

#[test]
fn options_are_refused_with_their_reason() {
    let folder = Folder::with(&[TWO_SHIPS]);
    for (options, reason) in [
        ("-k 0", "k is 0"),
        ("-k -1", "whole number of radars"),
        ("-k 100000", "k is 100000"),
        ("--alpha -1", "--alpha is -1"),
        ("--alpha NaN", "--alpha is NaN"),
        ("--site-cost 1e308", "--site-cost is 1e308"),
        ("--reference-range 0", "more than 0"),
        ("--max-range 3furlongs", "2.5km"),
        ("--gap 2", "--gap is 2"),
        ("--time-limit -1", "0 or more"),
        ("--threads 0", "--threads"),
        ("--alpha 400", "overflow"),
        ("--alpha 400 --reference-range 1km", "round to 0"),
        ("--radar a:1", "NAME:RANGE:COST"),
        ("--radar a:1:1 --radar a:2:2", "name of its own"),
        ("--radar a:1:1 --alpha 1", "--radar cannot go with --alpha"),
        ("--radar a:5:1 --max-range 2", "rules out every --radar"),
        ("--one-per-site", "needs sites"),
        ("--banks-block-sight", "need sites"),
        ("--sight-allowance 5", "needs --banks-block-sight"),
        ("--keep-cuts", "needs a --river"),
        ("--cover-water", "endless"),
        ("--crs EPSG:28992", "--crs cannot go with"),
        ("--river ships.csv", "cannot go with --river"),
        ("--sites ships.csv --site-spacing 1", "cannot go with --sites"),
        ("--site-spacing 1e-9", "space them wider"),
        ("--targets - --sites -", "only once"),
        ("--columns x,y --columns y,x", "given twice"),
        ("--method strip-dp -k 2", "exact"),
        ("-o ships.csv", "overwrite the input"),
        ("-o missing/plan.geojson", "does not exist"),
        ("--report map.pdf", ".html"),
    ] {
        let run = folder.run(&format!("plan --strip 4 --targets ships.csv {options}"));
        assert_eq!(run.says(&[reason]).ends(2).out, "", "{options}");
    }
    assert_eq!(folder.read("ships.csv"), TWO_SHIPS.1);
    folder.run("plan --strip 4").ends(2).says(&["nothing to watch"]);
    folder.run("plan --targets ships.csv").ends(2).says(&["nowhere to stand"]);
    folder.run("plan --layer a --strip 4 --targets ships.csv").ends(2).says(&["just before it"]);
}

#[test]
fn targets_far_from_the_river_are_refused_with_the_likely_cause() {
    let folder = Folder::with_sample();
    for (position, cause) in [
        ("45,-29.99", "swapped"),
        ("29.99,45", "wrong sign"),
        ("0,0", "missing position"),
        ("121.5,31.2", "another river"),
    ] {
        folder.write("far.csv", &format!("lon,lat\n-29.999,45.001\n{position}\n"));
        let options = "plan --river river.geojson --targets far.csv";
        folder.run(options).ends(2).says(&["far.csv, row 3", cause, "--within"]);
        folder.run(&format!("{options} --within 1km")).ends(0);
    }
    folder.write("far.csv", "lon,lat,range\n-10,45,100\n");
    let options = "plan --river river.geojson --targets ships.csv --existing far.csv";
    folder.run(options).ends(2).says(&["far.csv", "km from river.geojson"]);
}

#[test]
fn faulty_rows_are_named() {
    let folder = Folder::with(&[TWO_SHIPS]);
    for (option, table, cause) in [
        ("--targets", "x,y\n0,1\n1e200,1\n", "1e200"),
        ("--targets", "x,y,k\n0,1,1\n1,1,5000\n", "5000"),
        ("--sites", "id,x,y\na,0,0\na,1,0\n", "also that of row 2"),
        ("--sites", "x,y,cost\n0,0,1\n1,0,1e305\n", "1e305"),
    ] {
        folder.write("bad.csv", table);
        let run = folder.run(&format!("plan --strip 4 --targets ships.csv {option} bad.csv"));
        run.ends(2).says(&["bad.csv, row 3", cause]);
    }
}

#[test]
fn an_option_that_changes_nothing_is_noted() {
    let folder = Folder::with_sample();
    folder.write("grid.csv", "x,y\n-29.99,45.01\n");
    for (options, note, is_noted) in [
        ("--crs 28992", "--crs is not used", true),
        ("--crs 4326 --targets grid.csv", "is not used", false),
        ("--input-crs 28992", "ships.csv: it states its CRS", true),
        ("--exclude river.geojson", "no bank lies inside", true),
        ("--exclude reserve.geojson", "removes nothing", false),
        ("--exclude reserve.geojson --site-spacing 200", "removes nothing", false),
    ] {
        let run = folder.run(&format!("plan {SAMPLE} {options} --time-limit 0")).ends(0);
        assert_eq!(run.out.contains(note), is_noted, "{options}: {}", run.out);
    }
    folder.run("activate --sites sites.csv --method approx").ends(2).says(&["--method exact"]);
}

#[test]
fn a_small_grid_is_not_taken_for_degrees() {
    let folder = Folder::with(&[
        ("bank.geojson", &geometry("LineString", "[[0, 0], [200, 100]]")),
        ("ships.csv", "x,y\n30,140\n"),
    ]);
    let run = |options: &str| folder.run(&format!("plan --targets ships.csv {options}"));
    run("--river bank.geojson").ends(2).says(&["200, 100", "cannot be degrees", "--planar"]);
    run("--river bank.geojson --crs 4326").ends(2).says(&["cannot be degrees, but --crs says"]);
    run("--river bank.geojson --crs 3857").ends(0);
    folder.write("one.csv", "lon,lat\n-122.6,95\n");
    run("--sites one.csv").ends(2).says(&["one.csv, row 2", "-122.6, 95"]);
    run("--sites ships.csv").ends(2).says(&["is no longitude and latitude", "--columns"]);
}
