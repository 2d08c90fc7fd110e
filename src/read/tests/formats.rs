use super::samples::*;
use super::*;

#[test]
fn every_format_gives_the_same_buoys() {
    let utf16: Vec<u8> =
        format!("\u{feff}{GEOJSON}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [CSV, GEOJSON, ESRI_JSON, TOPOJSON, KML, GPX]
        .into_iter()
        .flat_map(|text| [text.into(), gzip(text)]);
    let packed = [
        zip(&[("doc.kml", KML)]),
        zip(&[("readme.txt", "hello"), ("a.csv", CSV)]),
        zip(&zipped_shapefiles()),
        zip(&workbook()),
        #[cfg(feature = "flatgeobuf")]
        FLATGEOBUF.into(),
    ];
    for content in texts.chain(packed).chain([utf16, geopackage("")]) {
        let layer = targets(content).read();
        assert_eq!((&layer.points.coords[..], ids(&layer)), (&BUOYS[..], vec!["a", "b"]));
        assert!(matches!(layer.points.k[..], [2.0, empty] if empty.is_nan()));
    }
    assert_eq!(targets(WKT).coords(), BUOYS);
}

#[test]
fn every_format_gives_the_same_lake() {
    let in_table = format!("name;WKT\nlake;\"{}\"\n", WKT.split("\npoint").next().unwrap());
    let texts = [WKT, GEOJSON, ESRI_JSON, TOPOJSON, KML, OSM, OVERPASS, &in_table].map(Vec::from);
    let packed = [
        zip(&zipped_shapefiles()),
        geopackage(""),
        #[cfg(feature = "flatgeobuf")]
        FLATGEOBUF.into(),
        #[cfg(feature = "osm-pbf")]
        osm_pbf(),
    ];
    for content in texts.into_iter().chain(packed) {
        let layer = river(content).read();
        assert_eq!(layer.polygons, [[&SHORE[..], &ISLAND[..]]]);
        assert!(layer.lines.is_empty() && layer.points.coords.is_empty());
    }
}

#[test]
fn geojson_may_be_bare_listed_or_one_feature_a_line() {
    let [first, second] =
        BUOYS.map(|coord| format!(r#"{{"type":"Point","coordinates":{coord:?}}}"#));
    for text in [
        format!("{first}\n{{\"type\":\"Feature\",\"geometry\":{second}}}\n"),
        format!("\u{1e}{first}\n\u{1e}{second}\n"),
        format!("```json\n[{first},{second}]\n```\n"),
    ] {
        let points = targets(text).read().points;
        assert_eq!((&points.coords[..], &points.rows[..]), (&BUOYS[..], &[1, 2][..]));
    }
}

#[test]
fn faults_in_documents_name_their_place() {
    targets(GEOJSON.replace("5.25", "NaN")).is_refused(&["input.data, line 4", "NaN"]);
    targets(GEOJSON.replace("5.25", "null")).is_refused(&["feature 2", "null", "--skip-invalid"]);
    targets(GEOJSON.replace("\"k\": 2", "\"k\": 0")).is_refused(&["feature 2", "k \"0\""]);
    river(GEOJSON.replace("[6,52]", "[6,95]")).is_refused(&["feature 1", "latitude 95"]);
    targets(b"{\"id\": \"\x95\\a\"}, \"").is_refused(&["--encoding"]);
    river(&GEOJSON[..200]).is_refused(&["cut short"]);
    river(KML.replace("4,50,0 4", "4,50,0,4")).is_refused(&["placemark 1", "4,50,0,4,52,0"]);
    river(KML.replace("4,50,0 4", "NaN,50,0 4")).planar().is_refused(&["placemark 1", "NaN"]);
    river(KML.replace("</Document></kml>", "")).is_refused(&["line 9", "cut short"]);
    river(TOPOJSON.replace("[2]]", "[3]]")).is_refused(&["arc 3"]);
    targets(GPX.replace("51.75", "north")).is_refused(&["line 3", "\"north\""]);
    river("LINESTRING(1 2, 3 4)\nLINESTRING(1 2, 3)").is_refused(&["geometry 2", "not valid WKT"]);
}

#[test]
fn what_is_no_map_is_refused_with_its_reason() {
    for empty in ["", " \n\n", "\u{feff}"] {
        targets(empty).is_refused(&["it is empty"]);
    }
    targets("<!DOCTYPE html><html><p>Sign in").is_refused(&["web page"]);
    targets(r#"{"error": 404}"#).is_refused(&["not GeoJSON"]);
    targets([0; 500]).is_refused(&["not text"]);
    targets(&gzip(CSV)[..30]).is_refused(&["gzip", "cut short"]);
    targets(zip(&[("photo.jpg", "")])).is_refused(&["photo.jpg"]);
    targets(CSV).with(|source| source.path.set_file_name("other")).is_refused(&["no such file"]);
}

#[test]
fn geometry_must_suit_the_role() {
    targets("POLYGON((0 0,1 0,1 1,0 0))").is_refused(&["1 polygon", "--cover"]);
    river(GPX).layer("waypoints").is_refused(&["1 point", "lines or polygons"]);
    case(Role::Exclude, "LINESTRING(0 0,1 1)").is_refused(&["1 line", "needs polygons"]);
    let layer = targets(GEOJSON).read();
    assert!(warns(&layer, "left out 1 polygon") && warns(&layer, "1 feature with no geometry"));
}

#[test]
fn layers_are_chosen_and_never_guessed() {
    let two = geopackage(
        "CREATE TABLE wrecks AS SELECT * FROM buoys WHERE fid = 2;
        INSERT INTO gpkg_geometry_columns VALUES ('wrecks', 'geom', 'POINT', 4326)",
    );
    targets(&two).is_refused(&["\"buoys\", \"wrecks\"", "--layer"]);
    assert_eq!(targets(&two).layer("Wrecks").coords(), BUOYS[1..]);
    targets(&two).layer("masts").is_refused(&["\"masts\"", "\"lake\""]);
    assert!(targets(zip(&[("doc.kml", KML)])).layer("buoys").read().warnings.is_empty());
    river(KML).layer("buoys").is_refused(&["2 points"]);
    assert_eq!(targets(GPX).layer("tracks").coords(), BUOYS[1..]);
    targets(zip(&workbook())).layer("Notes").is_refused(&["sheet \"Notes\"", "Surveyed"]);
    targets(GEOJSON).layer("buoys").is_refused(&["--layer", "no layers"]);
    targets(GEOJSON).columns("x", "y").is_refused(&["--columns", "tables"]);
}

#[test]
fn a_workbook_keeps_its_row_numbers() {
    assert_eq!(targets(zip(&workbook())).read().points.rows, [4, 6]);
}

#[test]
fn radars_come_from_their_own_layer_with_their_attributes() {
    let placemark = |data: &str| {
        format!(
            "<Placemark><name>R1</name><ExtendedData><SchemaData>{data}</SchemaData></ExtendedData><Point><coordinates>1,2</coordinates></Point></Placemark>"
        )
    };
    let data = [("range", "800"), ("site", "=s"), ("type", "X"), ("existing", "true")];
    let data = data.map(|(name, value)| format!("<SimpleData name='{name}'>{value}</SimpleData>"));
    let kml = format!(
        "<kml><Document><Folder><name>uncovered</name>{}</Folder><Folder><name>radars</name>{}</Folder></Document></kml>",
        placemark(""),
        placemark(&data.concat())
    );
    let package = geopackage("CREATE TABLE radars AS SELECT geom, 'R1' id, 800.0 range, '=s' site, 'X' type, 1 existing FROM buoys LIMIT 1;
        INSERT INTO gpkg_geometry_columns VALUES ('radars', 'geom', 'POINT', 4326)");
    for content in [
        kml.into(),
        package,
        "id,lon,lat,Range (km),site,type,existing\nR1,1,2,0.8,'=s,X,true".into(),
    ] {
        let points = case(Role::Radars, content).read().points;
        assert_eq!((points.range, points.existing), (vec![800.0], vec![1.0]));
        assert_eq!(
            [&points.ids, &points.sites, &points.types].map(|texts| texts.get(0).unwrap()),
            ["R1", "=s", "X"]
        );
    }
    case(Role::Radars, CSV).is_refused(&["row 2", "no range"]);
}

#[test]
fn a_shapefile_uses_its_side_files() {
    let [main, index] = shapefile(21, &[[1.0, 2.0], [3.0, 4.0]].map(point_record));
    let table = dbase(&[b"*gone   1", b" \xc4\xee\xed    1"]);
    let layer =
        targets(&main).beside("shx", index).beside("DBF", &table).beside("cpg", "ANSI 1251").read();
    assert_eq!((ids(&layer), &layer.points.rows), (vec!["Дон"], &vec![2]));
    assert!(warns(&targets(&main).beside("dbf", table).read(), "--encoding"));
    targets(&main)
        .beside("dbf", dbase(&[b" a      1"]))
        .is_refused(&[".dbf", "one record for each"]);
    targets(&main[..main.len() - 36]).is_refused(&["cut short"]);
}

#[test]
fn a_shapefile_keeps_its_island_whichever_way_the_rings_run() {
    let turned = |ring: &[Coord]| [ring.to_vec(), ring.iter().rev().copied().collect()];
    for shore in turned(&SHORE) {
        for island in turned(&ISLAND) {
            let [main, _] = shapefile(15, &[polygon_record(&[&island, &shore])]);
            assert_eq!(river(main).read().polygons, [[&shore[..], &island[..]]]);
        }
    }
}

#[test]
fn a_geopackage_that_is_open_in_an_editor_shows_its_latest_edits() {
    let case = targets(geopackage(""));
    let editor = rusqlite::Connection::open(&case.source.path).unwrap();
    editor.execute_batch("PRAGMA journal_mode = WAL; DELETE FROM buoys WHERE fid = 1").unwrap();
    assert_eq!(case.coords(), BUOYS[1..]);
    drop(editor);
    assert_eq!(case.coords(), BUOYS[1..]);
}

#[test]
fn a_geopackage_view_is_not_run() {
    let endless = "DROP TABLE lake; CREATE VIEW lake AS
        WITH RECURSIVE n(geom) AS (SELECT 1 UNION ALL SELECT geom FROM n) SELECT * FROM n WHERE geom = 0";
    river(geopackage(endless)).is_refused(&["layer \"lake\"", "view"]);
}

#[test]
fn a_download_that_the_server_cut_short_is_told() {
    let with = |member: &str| targets(GEOJSON.replace("\"crs\": null", member)).read();
    for member in [
        r#""properties": {"exceededTransferLimit": true}"#,
        r#""exceededTransferLimit": true"#,
        r#""totalFeatures": 9"#,
        r#""numberMatched": 9, "totalFeatures": "unknown""#,
        r#""links": [{"rel": "next", "href": "?offset=4"}]"#,
    ] {
        assert!(warns(&with(member), "incomplete"), "{member}");
    }
    assert!(!warns(&with(r#""numberMatched": 4, "exceededTransferLimit": false"#), "incomplete"));
}

#[test]
fn a_centre_line_beside_the_water_is_no_bank_and_a_pier_is() {
    let lake = "POLYGON((0 0,9 0,9 1,0 1,0 0))";
    let layer = river(format!("{lake} LINESTRING(0 0.5,4 0.6) LINESTRING(4 0.6,9 0.5)")).read();
    assert!(layer.lines.is_empty() && warns(&layer, "2 centre lines"));
    let kept = format!("{lake} LINESTRING(4 0,4 0.3) LINESTRING(0 0,9 0) LINESTRING(0 2,9 2)");
    assert_eq!(river(kept).read().lines.len(), 3);
    let tagged = format!("wkt;waterway\n{lake};\nLINESTRING(4 1,4 3);stream\n");
    assert!(river(tagged).read().lines.is_empty());
}

#[test]
fn each_point_of_a_multipoint_is_a_site_of_its_own() {
    let layer = sites("id;wkt\nquay;MULTIPOINT(1 2,3 4)\n;MULTIPOINT(5 6,7 8)\n").read();
    assert_eq!(ids(&layer)[..2], ["quay/1", "quay/2"]);
    assert_ne!(ids(&layer)[2], ids(&layer)[3]);
}

#[test]
fn an_unknown_height_or_measure_does_no_harm() {
    assert_eq!(targets("POINT Z (5.25 51.5 NaN)").coords(), BUOYS[..1]);
    assert_eq!(targets(GEOJSON.replace(",7]", ",0,null]")).coords(), BUOYS);
    targets("POINT (NaN 51.5)").is_refused(&["NaN"]);
}

#[test]
fn a_description_in_kml_may_hold_the_attributes() {
    let described = |text: &str| {
        let point = "<Point><coordinates>1,2</coordinates></Point>";
        sites(
            format!("<Placemark><description><![CDATA[{text}]]></description>{point}</Placemark>")
                .replace("<Pl", "<kml><Pl")
                + "</kml>",
        )
    };
    let table = described("<table><tr><td><b>Cost</b></td><td>4</td></tr></table>").read();
    assert_eq!(table.points.cost, [4.0]);
    assert!(warns(&described("Steep.<br>cost: 4").read(), "description: cost"));
}

#[test]
fn merged_cells_count_in_every_row_and_a_formula_needs_its_value() {
    let changed = |old: &str, new: &str| {
        let mut parts = workbook();
        parts[5].1 = String::from_utf8_lossy(&parts[5].1).replace(old, new).into();
        targets(zip(&parts))
    };
    let merged =
        changed("</sheetData>", r#"</sheetData><mergeCells><mergeCell ref="E4:E6"/></mergeCells>"#);
    assert_eq!(merged.read().points.k, [2.0, 2.0]);
    changed("<v>2</v>", "<f>1+1</f><v/>").is_refused(&["row 4", "formula"]);
}

#[test]
fn code_pages_of_dos_are_decoded() {
    let [main, _] = shapefile(21, &[point_record([1.0, 2.0])]);
    let case = targets(main).beside("dbf", dbase(&[b" K\x94ln   1"])).beside("cpg", "850");
    assert_eq!(ids(&case.read()), ["Köln"]);
}

#[test]
fn a_land_boundary_keeps_its_lines_apart() {
    let lines = river(LAND_BOUNDARY).planar().read().lines;
    assert_eq!(
        lines,
        [[[1.5, 2.0], [3.0, 4.0]], [[5.0, 6.0], [7.0, 8.0]], [[1.0, 1.0], [2.0, 2.0]]]
    );
}
