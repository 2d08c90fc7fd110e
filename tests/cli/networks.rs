//! Extending a network that already stands.

use crate::support::{Folder, assert_near, each};

const FORMATS: [&str; 4] = ["geojson", "csv", "kml", "gpkg"];

#[test]
fn a_built_radar_stays_blind_where_its_site_is() {
    let folder = Folder::with(&[
        ("sites.csv", "id,lon,lat,blank_from,blank_to,blind_range\nA,5,52,100,260,50\n"),
        ("other.csv", "id,lon,lat\nB,5.02,52\n"),
        ("north.csv", "lon,lat\n5,52.005\n"),
        ("hidden.csv", "id,lon,lat\nsouth,5,51.999\nclose,5,52.0001\n"),
        ("first.csv", "id,lon,lat,range,site\nR1,5,52,600,A\n"),
    ]);
    let missed = |options: &str| {
        let run = folder.run(&format!("verify --targets hidden.csv --json {options}"));
        run.ends(1).json()["missed"].as_array().unwrap().len()
    };
    for format in FORMATS {
        folder.plan(&format!("--sites sites.csv --targets north.csv -o built.{format}"));
        assert_eq!(missed(&format!("--existing built.{format}")), 2, "{format}");
    }
    assert_eq!(missed("--existing first.csv --sites sites.csv"), 2);
    let unknown = folder.run("verify --existing first.csv --sites other.csv --targets hidden.csv");
    unknown.ends(0).says(&["not among those given"]);
}

#[test]
fn an_existing_radar_takes_up_its_site_and_counts_once() {
    let folder = Folder::with(&[
        ("sites.csv", "id,x,y\nA,0,0\nB,3,1\n"),
        ("ship.csv", "x,y\n0,1\n"),
        ("named.csv", "id,x,y,range,site\nold,0.1,0,2,A\n"),
        ("there.csv", "id,x,y,range\nold,0,0,2\n"),
        ("twice.csv", "x,y,range\n0,0,2\n0,0,2\n"),
        ("pair.csv", "id,x,y,range\na,0,0,2\nb,0,0,2\n"),
    ]);
    let inputs = "--planar --sites sites.csv --targets ship.csv -k 2";
    for (options, cost) in [
        ("--existing named.csv --one-per-site", 9.0),
        ("--existing there.csv --one-per-site", 9.0),
        ("--existing twice.csv", 1.0),
        ("--existing there.csv --existing there.csv", 1.0),
        ("--existing pair.csv", 0.0),
        ("--existing there.csv -o plan.geojson", 1.0),
    ] {
        assert_near(&folder.plan(&format!("{inputs} {options}"))["plan"]["cost"], cost);
    }
    folder.run(&format!("plan {inputs} --existing twice.csv")).says(&["listed twice"]);
    let check = format!("verify plan.geojson {inputs} --existing there.csv --one-per-site");
    folder.run(&check).ends(1).says(&["shares site A with the existing radar old"]);
}

#[test]
fn a_target_on_the_edge_of_a_sector_is_seen() {
    for (sector, ship) in
        [("0,40", "64.01"), ("300,360", "64.01"), ("180,200", "63.9"), ("90,180", "63.9")]
    {
        for longitude in ["-21.9", "3", "137.77"] {
            let site = format!("lon,lat,blank_from,blank_to\n{longitude},64,{sector}\n");
            let ship = format!("lon,lat\n{longitude},{ship}\n");
            let folder = Folder::with(&[("site.csv", &site), ("ship.csv", &ship)]);
            assert_eq!(each(&folder.plan("--sites site.csv --targets ship.csv"), "site")[0], "S1");
        }
    }
}

#[test]
fn a_plan_with_no_radars_reads_back_from_every_format() {
    let folder =
        Folder::with(&[("site.csv", "lon,lat\n5,52\n"), ("ship.csv", "lon,lat\n5,52.01\n")]);
    let inputs = "--sites site.csv --targets ship.csv";
    for format in FORMATS {
        folder.plan(&format!("{inputs} --max-range 1 --allow-uncovered -o none.{format}"));
        let plan = folder.plan(&format!("{inputs} --existing none.{format}"));
        assert_eq!(each(&plan, "existing"), serde_json::json!([false]), "{format}");
        let status = i32::from(format != "geojson");
        folder.run(&format!("verify none.{format} {inputs}")).ends(status).says(&["0 radars"]);
    }
}
