//! Damaged files are read or refused, and never cause a panic.

use fastrand::Rng;

use super::samples::*;
use super::*;

const ROUNDS: u64 = 300;

pub fn mutated(original: &[u8], random: &mut Rng) -> Vec<u8> {
    const PIECES: [&[u8]; 12] = [
        b"\xff\xff\xff\x7f",
        b"\xff\xff\xff\xff",
        b"\0\0\0\0",
        b"\"",
        b"\n",
        b"-",
        b"1e999",
        b"99999999999999999999",
        b"\xc2\xb0",
        b"[",
        b"(",
        b",",
    ];
    let mut bytes = original.to_vec();
    for _ in 0..random.usize(1..4) {
        let at = random.usize(..=bytes.len());
        let end = bytes.len().min(at + random.usize(1..20));
        let piece = PIECES[random.usize(..PIECES.len())];
        let (range, with) = match random.u8(..10) {
            0 => (at..bytes.len(), Vec::new()),
            1 => (at..end, Vec::new()),
            2 => (at..at, bytes[at..end].to_vec()),
            3 | 4 => (at..at, piece.to_vec()),
            5 | 6 => (at..bytes.len().min(at + piece.len()), piece.to_vec()),
            _ => (at..bytes.len().min(at + 1), vec![random.u8(..)]),
        };
        bytes.splice(range, with);
    }
    bytes
}

/// Checks what is promised of every layer and every error. Some of the damage must be noticed.
fn survives(mut damaged: impl FnMut(&mut Rng) -> Case) {
    let mut refused = 0;
    for seed in 0..ROUNDS {
        let source = damaged(&mut Rng::with_seed(seed));
        let roles =
            [Role::Targets, Role::River].map(|role| read(&source.source, role, Reading::default()));
        refused += usize::from(roles.iter().all(Result::is_err));
        for outcome in roles {
            match outcome {
                Ok(layer) => check(&layer, seed),
                Err(error) => assert!(!error.to_string().contains(char::is_control), "seed {seed}"),
            }
        }
    }
    assert!(refused > 0);
}

fn check(Layer { points, lines, polygons, .. }: &Layer, seed: u64) {
    let rings = || polygons.iter().flatten();
    let mut coords = points.coords.iter().chain(lines.iter().chain(rings()).flatten()).peekable();
    assert!(coords.peek().is_some(), "seed {seed}");
    assert!(coords.all(|[x, y]| x.abs() <= 180.0 && y.abs() <= 90.0), "seed {seed}");
    assert!(rings().all(|ring| ring.len() >= 4 && ring.first() == ring.last()), "seed {seed}");
    assert!([0, points.coords.len()].contains(&points.k.len()), "seed {seed}");
    assert_eq!(points.rows.len(), points.coords.len(), "seed {seed}");
}

#[test]
fn damaged_text() {
    let angles = "Title\nid;lat_deg;lat_min;ns;lon\na;51;30,5;N;5°15'3\"E\nb;51;45;S;1.234,5\n";
    let in_table = "id,wkt\na,\"SRID=4326;LINESTRING(1 2,3 4)\"\nb,POINT(1 2)\n";
    let bare = "1,5 2,5\n3,5 4e0\n";
    for text in [CSV, angles, in_table, bare, WKT, GEOJSON, TOPOJSON, KML, GPX, OSM, OVERPASS] {
        survives(|random| {
            targets(mutated(text.as_bytes(), random))
                .crs("4326")
                .with(|source| source.skip_invalid = random.bool())
        });
    }
}

#[test]
fn damaged_containers() {
    for bytes in [gzip(CSV), zip(&zipped_shapefiles()), zip(&workbook()), geopackage("")] {
        survives(|random| targets(mutated(&bytes, random)));
    }
}

#[test]
fn damaged_members_of_sound_archives() {
    for members in
        [workbook(), zipped_shapefiles()[..2].to_vec(), zipped_shapefiles()[2..4].to_vec()]
    {
        survives(|random| {
            let mut members = members.clone();
            let index = random.usize(..members.len());
            members[index].1 = mutated(&members[index].1, random);
            targets(zip(&members))
        });
    }
}

#[test]
fn damaged_coordinate_systems() {
    let proj = "+proj=lcc +lat_1=49 +lat_2=51 +lon_0=4d30 +ellps=intl +towgs84=1,2,3 +pm=paris +axis=enu +units=ft";
    for crs in [DUTCH_GRID, proj] {
        survives(|random| {
            targets("x,y\n155000,463000\n")
                .crs(&String::from_utf8_lossy(&mutated(crs.as_bytes(), random)))
        });
    }
}

#[test]
fn damaged_feeds_and_downloads() {
    let records =
        r#"[{"mmsi": 1, "at": {"lat": 51.5, "lon": 5.25}}, {"at": {"lat": "2N", "lon": 3}}]"#;
    let spread = "id,Latitude,,Longitude,,gps\n,Deg,Min,Deg,Min\na,51,30,5,15,\"51.5, 5.25\"\n";
    let packed = "lat,ns,lon,ew\n5130.00,N,00515.00,E\n";
    let short_log = sentence("1,1,,A", &position_report(1, 1, BUOYS[0]));
    for text in [ESRI_JSON, records, spread, packed, LAND_BOUNDARY, &ais_log(), &short_log] {
        survives(|random| targets(mutated(text.as_bytes(), random)).crs("4326"));
    }
}

#[cfg(all(feature = "flatgeobuf", feature = "osm-pbf", feature = "parquet", feature = "zstd"))]
#[test]
fn damaged_binary_formats() {
    let packed = zstd::encode_all(CSV.as_bytes(), 1).unwrap();
    let geometries = super::parquet::with_geometry("", &BUOYS);
    for bytes in [FLATGEOBUF.into(), osm_pbf(), super::parquet::table(), geometries, packed] {
        survives(|random| targets(mutated(&bytes, random)));
    }
}
