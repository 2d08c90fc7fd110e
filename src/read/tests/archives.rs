use geo::{Destination, InterpolatePoint};

use super::samples::*;
use super::*;

fn folder(files: &[(&str, Vec<u8>)]) -> Case {
    let case = targets("").with(|source| source.path.set_file_name("days"));
    for (name, content) in files {
        let path = case.source.path.join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }
    case
}

#[test]
fn any_member_of_an_archive_can_be_picked() {
    let lake = "POLYGON((0 0,1 0,1 1,0 0))";
    for (name, content) in [
        ("masts.geojson", GEOJSON.into()),
        ("masts.kml", KML.into()),
        ("data/masts.csv.gz", gzip(CSV)),
        ("masts.xlsx", zip(&workbook())),
    ] {
        let archive = zip(&[("lake.wkt", lake.into()), (name, content.clone())]);
        assert_eq!(targets(&archive).layer("masts").coords(), BUOYS, "{name}");
        assert_eq!(targets(zip(&[(name, content)])).coords(), BUOYS, "{name}");
    }
    assert_eq!(targets(zip(&[("lake.wkt", lake), ("masts.csv", CSV)])).coords(), BUOYS);
    let index = "<kml><NetworkLink><Link><href>layers/a.kml</href></Link></NetworkLink></kml>";
    assert_eq!(targets(zip(&[("doc.kml", index), ("layers/a.kml", KML)])).coords(), BUOYS);
}

#[test]
fn members_with_names_in_an_old_code_page_stay_apart() {
    let mut archive = zip(&[("@@@.csv", CSV), ("~~~.csv", "lon,lat\n1,2\n")]);
    for (from, to) in [(b"@@@.csv", b"\xe0\xe0\xe0"), (b"~~~.csv", b"\xe1\xe1\xe1")] {
        while let Some(at) = memchr::memmem::find(&archive, from) {
            archive[at..at + 3].copy_from_slice(to);
        }
    }
    let cyrillic = targets(archive).with(|source| source.encoding = Some("cp866".into()));
    assert_eq!(cyrillic.layer("ссс").coords(), [[1.0, 2.0]]);
}

#[test]
fn a_folder_is_one_input() {
    let days = folder(&[
        ("2020/02.csv.gz", gzip("MMSI,LAT,LON\nb,51.75,-0.5\n")),
        ("2020/01.csv", "id,lon,lat,k\na,5.25,51.5,2\n".into()),
        ("2020/03.csv", "id,lon,lat\n".into()),
        ("_SUCCESS", vec![]),
        ("README.md", "Daily files".into()),
    ]);
    let layer = days.read();
    assert_eq!((&layer.points.coords[..], ids(&layer)), (&BUOYS[..], vec!["a", "b"]));
    assert!(matches!(layer.points.k[..], [2.0, empty] if empty.is_nan()));
    assert!(layer.files.len() == 2 && layer.warnings.len() == 1 && warns(&layer, "03.csv"));
    assert_eq!(days.layer("02").coords(), BUOYS[1..]);
    folder(&[("1.csv", CSV.into()), ("2.csv", "lon,lat\n1,2\n3,x\n".into())])
        .is_refused(&["2.csv, row 3"]);
    folder(&[("README.md", vec![])]).is_refused(&["no file that can be read"]);
}

#[test]
fn what_cannot_be_read_is_named_with_the_command_that_converts_it() {
    for (content, name) in [
        ("  0\r\nSECTION\r\n  2\r\nHEADER\r\n", "DXF"),
        ("999\nby hand\n0\nSECTION\n2\nENTITIES\n", "DXF"),
        ("Version 300\nCharset \"Neutral\"\nColumns 1\n", "MapInfo"),
        ("!table\n!version 300\n", "MapInfo"),
        ("015823LE1 0900201   3404000012300000001047DSID1590170", "S-57"),
        ("<wfs:FeatureCollection xmlns:gml=\"http://www.opengis.net/gml/3.2\">", "GML"),
    ] {
        river(content).is_refused(&[name, "ogr2ogr ", "converted.gpkg ", "input.data"]);
    }
    let table = [("NHD.gdb/a00000001.gdbtable", vec![3, 0]), ("notes.txt", vec![])];
    river(zip(&table)).is_refused(&["geodatabase", "/vsizip/", "input.data/NHD.gdb"]);
    folder(&table).is_refused(&["geodatabase", "days/NHD.gdb"]);
    river(zip(&[("ENC_ROOT/US5.000", "")])).is_refused(&["S-57", "US5.000 DEPARE"]);
}

#[cfg(feature = "zstd")]
#[test]
fn zstandard_is_unpacked_within_the_limits() {
    let packed = |bytes: &[u8]| zstd::encode_all(bytes, 1).unwrap();
    assert_eq!(targets(packed(CSV.as_bytes())).coords(), BUOYS);
    targets(&packed(CSV.as_bytes())[..20]).is_refused(&["Zstandard", "cut short"]);
    let endless = [packed(b"{"), packed(&vec![b' '; 1 << 20]).repeat(40)].concat();
    targets(endless).is_refused(&["limit of 200 times"]);
}

#[test]
fn far_rows_are_dropped_as_they_are_read_and_bad_ones_are_not() {
    let rows = "id,lon,lat\nfirst,9,9\na,5.25,51.5\nb,-0.5,51.75\nedge,5.32,51.5\n";
    let layer = targets(rows).near_first_buoy().read();
    assert_eq!((ids(&layer), layer.outside), (vec!["a", "edge"], 2));
    targets(format!("{rows}c,181,91\n")).near_first_buoy().is_refused(&["row 6"]);
    let grid = "id,x,y\na,145470,390000\nb,176000,318000\nedge,150400,390000\n";
    assert_eq!(ids(&targets(grid).crs("28992").near_first_buoy().read()), ["a", "edge"]);
}

#[test]
fn a_window_never_excludes_what_is_within_its_distance() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut excluded = 0;
    for _ in 0..300 {
        let mut spread = |width: f64| (random.f64() - 0.5) * width;
        let (east, north) = ([0.0, 179.0][usize::from(spread(1.0) > 0.0)], spread(130.0));
        let wrapped = |[x, y]: Coord| [(x + 180.0).rem_euclid(360.0) - 180.0, y];
        let line = [(); 2].map(|()| wrapped([east + spread(6.0), north + spread(6.0)]));
        let home = Layer { lines: vec![line.into()], ..Layer::default() };
        let window = Window::around(&[home], 20e3, false).unwrap();
        let [from, to] = line.map(geo::Point::from);
        for _ in 0..30 {
            let on = geo::Geodesic.point_at_ratio_between(from, to, spread(1.0) + 0.5);
            let beside =
                |bearing, metres| wrapped(geo::Geodesic.destination(on, bearing, metres).into());
            assert!(!window.excludes(beside(spread(360.0), 20e3)), "{line:?}");
            excluded += usize::from(window.excludes(beside(spread(360.0), 500e3)));
        }
    }
    assert!(excluded > 7_000, "{excluded}");
}
