//! One small lake with an island, and two buoys, written in each format.

use std::io::{Cursor, Write};

use rusqlite::{Connection, MAIN_DB};

use crate::geometry::Coord;

/// Clockwise, as a Shapefile needs it.
pub const SHORE: [Coord; 5] = [[4.0, 50.0], [4.0, 52.0], [6.0, 52.0], [6.0, 50.0], [4.0, 50.0]];
pub const ISLAND: [Coord; 4] = [[4.5, 50.5], [5.0, 50.5], [5.0, 51.0], [4.5, 50.5]];
pub const BUOYS: [Coord; 2] = [[5.25, 51.5], [-0.5, 51.75]];

pub const CSV: &str = "id,lon,lat,k\na,5.25,51.5,2\n\"b\",-0.5,51.75,\n";

pub const WKT: &str = "POLYGON Z ((4 50 1, 4 52 1, 6 52 1, 6 50 1, 4 50 1),\n(4.5 50.5 1, 5 50.5 1, 5 51 1, 4.5 50.5 1))
point(5.25 51.5 3)\nLINESTRING EMPTY\nGEOMETRYCOLLECTION(MULTIPOINT((-0.5 51.75)))";

pub const GEOJSON: &str = r#"{"type": "FeatureCollection", "crs": null, "features": [
{"type": "Feature", "properties": null, "geometry": {"type": "Polygon", "coordinates":
 [[[4,50],[4,52],[6,52],[6,50]], [[4.5,50.5],[5,50.5],[5,51],[4.5,50.5]]]}},
{"type": "Feature", "properties": {"ID": "a", "k": 2}, "geometry": {"type": "Point", "coordinates": [5.25,51.5,7]}},
{"type": "Feature", "properties": {}, "geometry": null},
{"type": "Feature", "id": "b", "geometry": {"type": "GeometryCollection", "geometries":
 [{"type": "MultiPoint", "coordinates": [[-0.5,51.75]]}]}}]}"#;

pub const TOPOJSON: &str = r#"{"type": "Topology", "transform": {"scale": [0.25,0.25], "translate": [4,50]},
"arcs": [[[0,0],[0,8],[8,0]], [[0,0],[8,0],[0,8]], [[2,2],[2,0],[0,2],[-2,-2]]],
"objects": {"lake": {"type": "Polygon", "arcs": [[0,-2],[2]]},
"buoys": {"type": "GeometryCollection", "geometries": [
{"type": "Point", "id": "a", "properties": {"k": 2}, "coordinates": [5,6]},
{"type": "Point", "id": "b", "coordinates": [-18,7]}]}}}"#;

pub const KML: &str = r#"<?xml version="1.0"?><kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><name>lake</name><Placemark><MultiGeometry><Polygon>
<innerBoundaryIs><LinearRing><coordinates>4.5,50.5 5,50.5 5,51 4.5,50.5</coordinates></LinearRing></innerBoundaryIs>
<outerBoundaryIs><LinearRing><coordinates>4,50,0 4, 52,0
6,52,0 6,50,0 4,50,0</coordinates></LinearRing></outerBoundaryIs></Polygon></MultiGeometry></Placemark></Folder>
<Folder><name>buoys</name><Placemark><name>&#97;</name><ExtendedData><Data name="k"><value>2</value></Data></ExtendedData>
<Point><coordinates>5.25,51.5</coordinates></Point></Placemark>
<Placemark><name><![CDATA[b]]></name><Point><coordinates>-0.5,51.75,0</coordinates></Point></Placemark></Folder>
</Document></kml>"#;

pub const GPX: &str = r#"<gpx><metadata><name>trip</name></metadata>
<wpt lat="51.5" lon="5.25"><name>a</name><extensions><k>2</k></extensions></wpt>
<trk><name>b</name><trkseg><trkpt lat="51.75" lon="-0.5"><name>start</name></trkpt></trkseg></trk></gpx>"#;

pub const OSM: &str = r#"<osm><node id="1" lon="4" lat="50"/><node id="2" lon="4" lat="52"/>
<node id="3" lon="6" lat="52"/><node id="4" lon="6" lat="50"/><node id="5" lon="4.5" lat="50.5"/>
<node id="6" lon="5" lat="50.5"/><node id="7" lon="5" lat="51"><tag k="seamark:type" v="beacon"/></node>
<way id="10"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="waterway" v="riverbank"/></way>
<way id="11"><nd ref="1"/><nd ref="4"/><nd ref="3"/></way>
<way id="12"><nd ref="5"/><nd ref="6"/><nd ref="7"/><nd ref="5"/></way>
<way id="13"><nd ref="1"/><nd ref="99"/><tag k="highway" v="path"/></way>
<way id="14"><nd ref="1"/><nd ref="3"/><tag k="waterway" v="river"/><tag k="name" v="Aa"/></way>
<relation id="20"><member type="way" ref="12" role="inner"/><member type="way" ref="10" role="outer"/>
<member type="way" ref="11" role="outer"/><tag k="type" v="multipolygon"/><tag k="natural" v="water"/>
<tag k="name" v="Aa"/></relation></osm>"#;

pub const OVERPASS: &str = r#"{"version": 0.6, "elements": [{"type": "relation", "id": 20,
"tags": {"type": "multipolygon", "natural": "water"}, "members": [
{"type": "way", "ref": 10, "role": "outer", "geometry": [{"lon":4,"lat":50},{"lon":4,"lat":52},{"lon":6,"lat":52}]},
{"type": "way", "ref": 11, "role": "outer", "geometry": [{"lon":6,"lat":52},{"lon":6,"lat":50},{"lon":4,"lat":50}]},
{"type": "way", "ref": 12, "role": "inner", "geometry":
[{"lon":4.5,"lat":50.5},{"lon":5,"lat":50.5},{"lon":5,"lat":51},{"lon":4.5,"lat":50.5}]}]}]}"#;

/// The Dutch grid as Esri writes it, with no code and no shift.
pub const DUTCH_GRID: &str = r#"PROJCS["RD_New",GEOGCS["GCS_Amersfoort",DATUM["D_Amersfoort",SPHEROID["Bessel_1841",6377397.155,299.1528128]],PRIMEM["Greenwich",0.0],UNIT["Degree",0.0174532925199433]],PROJECTION["Double_Stereographic"],PARAMETER["False_Easting",155000.0],PARAMETER["False_Northing",463000.0],PARAMETER["Central_Meridian",5.38763888888889],PARAMETER["Scale_Factor",0.9999079],PARAMETER["Latitude_Of_Origin",52.1561605555556],UNIT["Meter",1.0]]"#;

pub fn gzip(content: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    encoder.write_all(content.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub fn zip(members: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        writer.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn integers(values: &[usize]) -> Vec<u8> {
    values.iter().flat_map(|&value| (value as u32).to_le_bytes()).collect()
}

fn floats(coords: &[Coord]) -> Vec<u8> {
    coords.as_flattened().iter().flat_map(|value| value.to_le_bytes()).collect()
}

/// The `.shp` and the `.shx` file.
pub fn shapefile(kind: usize, records: &[Vec<u8>]) -> [Vec<u8>; 2] {
    let words = |bytes: usize| (bytes as u32 / 2).to_be_bytes();
    let (mut main, mut index) = (Vec::new(), Vec::new());
    for (record, number) in records.iter().zip(1_u32..) {
        index.extend([words(100 + main.len()), words(record.len())].concat());
        main.extend([&number.to_be_bytes(), &words(record.len()), &record[..]].concat());
    }
    [main, index].map(|body| {
        let header = [
            &9994_u32.to_be_bytes()[..],
            &[0; 20],
            &words(100 + body.len()),
            &integers(&[1000, kind]),
            &[0; 64],
        ];
        [header.concat(), body].concat()
    })
}

/// A PolygonZ record.
pub fn polygon_record(rings: &[&[Coord]]) -> Vec<u8> {
    let coords = rings.concat();
    let starts: Vec<_> = (0..rings.len()).map(|ring| rings[..ring].concat().len()).collect();
    let heights = vec![0; 16 + 8 * coords.len()];
    [
        integers(&[15]),
        vec![0; 32],
        integers(&[rings.len(), coords.len()]),
        integers(&starts),
        floats(&coords),
        heights,
    ]
    .concat()
}

/// A PointM record.
pub fn point_record(coord: Coord) -> Vec<u8> {
    [integers(&[21]), floats(&[coord]), vec![0; 8]].concat()
}

/// Each record is a deletion flag, four bytes of `ID` and four of `K`.
pub fn dbase(records: &[&[u8; 9]]) -> Vec<u8> {
    let column =
        |name: &[u8; 2], kind| [&name[..], &[0; 9], &[kind, 0, 0, 0, 0, 4], &[0; 15]].concat();
    let header =
        [vec![3, 0, 0, 0], integers(&[records.len()]), vec![97, 0, 9, 0], vec![0; 20]].concat();
    let body = records.iter().flat_map(|record| **record).collect();
    [header, column(b"ID", b'C'), column(b"K\0", b'N'), vec![b'\r'], body].concat()
}

pub fn zipped_shapefiles() -> Vec<(&'static str, Vec<u8>)> {
    let [lake, lake_index] = shapefile(15, &[polygon_record(&[&ISLAND, &SHORE])]);
    let [buoys, _] = shapefile(21, &BUOYS.map(point_record));
    vec![
        ("maps/lake.shp", lake),
        ("maps/lake.shx", lake_index),
        ("maps/BUOYS.SHP", buoys),
        ("maps/BUOYS.DBF", dbase(&[b" a   2.00", b" b   ****"])),
        ("__MACOSX/maps/._lake.shp", vec![0]),
    ]
}

/// Layers `lake` and `buoys`, after which `more` is run.
pub fn geopackage(more: &str) -> Vec<u8> {
    let mut database = Connection::open_in_memory().unwrap();
    let schema = "PRAGMA page_size = 512;
        CREATE TABLE gpkg_spatial_ref_sys (srs_id, organization, organization_coordsys_id, definition);
        INSERT INTO gpkg_spatial_ref_sys VALUES (4326, 'EPSG', 4326, ''), (-1, 'NONE', -1, 'undefined');
        CREATE TABLE gpkg_geometry_columns (table_name, column_name, geometry_type_name, srs_id);
        INSERT INTO gpkg_geometry_columns VALUES ('buoys', 'geom', 'POINT', 4326), ('lake', 'geom', 'POLYGON', 4326);
        CREATE TABLE buoys (fid INTEGER PRIMARY KEY, geom, name, k);
        CREATE TABLE lake (geom);";
    database.execute_batch(schema).unwrap();
    let blob = |wkb: Vec<u8>| [&b"GP\0\x03"[..], &[0; 4 + 32], &wkb].concat();
    let little = blob([vec![1], integers(&[1]), floats(&BUOYS[..1])].concat());
    let numbers = [BUOYS[1][0], BUOYS[1][1], 9.0].map(f64::to_be_bytes).concat();
    let big_with_height = blob([&[0][..], &1001_u32.to_be_bytes(), &numbers].concat());
    let insert = "INSERT INTO buoys VALUES (1, ?1, 'a', 2), (2, ?2, 'b', NULL)";
    database.execute(insert, [little, big_with_height]).unwrap();
    let lake = [vec![1], integers(&[3, 2, 5]), floats(&SHORE), integers(&[4]), floats(&ISLAND)];
    database.execute("INSERT INTO lake VALUES (?1)", [blob(lake.concat())]).unwrap();
    database.execute_batch(more).unwrap();
    database.serialize(MAIN_DB).unwrap().to_vec()
}

/// A sheet of notes, then the buoys below a title.
pub fn workbook() -> Vec<(&'static str, Vec<u8>)> {
    let text =
        |at: &str, text: &str| format!(r#"<c r="{at}" t="inlineStr"><is><t>{text}</t></is></c>"#);
    let sheet = |rows: &[String]| {
        format!(
            "<worksheet><sheetData><row>{}</row></sheetData></worksheet>",
            rows.join("</row><row>")
        )
    };
    let buoys = sheet(&[
        text("A1", "Buoys"),
        [text("B3", "id"), text("C3", "Lon"), text("D3", "Lat"), text("E3", "k")].concat(),
        r#"<c r="B4" t="s"><v>0</v></c><c r="C4"><v>5.25</v></c><c r="D4"><v>51.5</v></c><c r="E4"><v>2</v></c>"#.into(),
        [text("B6", "b"), text("C6", "-0,5"), text("D6", "51°45'N")].concat(),
    ]);
    let kinds = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id, kind, target| {
        format!(r#"<Relationship Id="{id}" Type="{kinds}/{kind}" Target="{target}"/>"#)
    };
    let links = |links: &[String]| format!("<Relationships>{}</Relationships>", links.concat());
    let sheets =
        r#"<sheet name="Notes" sheetId="1" r:id="r1"/><sheet name="Buoys" sheetId="2" r:id="r2"/>"#;
    let parts = [
        ("_rels/.rels", links(&[link("r0", "officeDocument", "xl/workbook.xml")])),
        (
            "xl/workbook.xml",
            format!(r#"<workbook xmlns:r="{kinds}"><sheets>{sheets}</sheets></workbook>"#),
        ),
        (
            "xl/_rels/workbook.xml.rels",
            links(&[
                link("r1", "worksheet", "worksheets/1.xml"),
                link("r2", "worksheet", "worksheets/2.xml"),
            ]),
        ),
        ("xl/sharedStrings.xml", "<sst><si><t>a</t></si></sst>".into()),
        ("xl/worksheets/1.xml", sheet(&[text("A1", "Surveyed in May")])),
        ("xl/worksheets/2.xml", buoys),
    ];
    parts.map(|(name, part)| (name, part.into_bytes())).into()
}

pub const ESRI_JSON: &str = r#"{"spatialReference": {"wkid": 4326}, "features": [
{"attributes": {"id": "lake"}, "geometry": {"rings": [[[4,50],[4,52],[6,52],[6,50],[4,50]], [[4.5,50.5],[5,50.5],[5,51],[4.5,50.5]]]}},
{"attributes": {"id": "a", "k": 2}, "geometry": {"x": 5.25, "y": 51.5}},
{"attributes": {"id": "b", "k": null}, "geometry": {"points": [[-0.5, 51.75, null]]}}]}"#;

pub const LAND_BOUNDARY: &str =
    "* banks\nleft\n5 2\n1.5 2\n3 4\n999.999 999.999\n5 6\n7 8\nright\n2 3\n1 1 0\n2 2 0\n";

/// The lake and the buoys, as `ogr2ogr` converts them from GeoJSON.
#[cfg(feature = "flatgeobuf")]
pub const FLATGEOBUF: &[u8] = include_bytes!("lake.fgb");

/// Fields, each a value and its number of bits, as the letters of an AIS payload.
fn payload(fields: &[(i64, usize)]) -> String {
    let bits: Vec<_> = fields
        .iter()
        .flat_map(|&(value, length)| {
            (0..length).rev().map(move |bit| (value >> bit.min(63) & 1) as u8)
        })
        .collect();
    let letter = |bits: &[u8]| {
        let six = bits.iter().fold(0, |six, bit| six << 1 | bit);
        char::from(six + if six < 40 { 48 } else { 56 })
    };
    bits.chunks(6).map(letter).collect()
}

pub fn position_report(kind: i64, mmsi: i64, coord: Coord) -> String {
    let [x, y] = coord.map(|degrees| (degrees * 600_000.0) as i64);
    let before = if kind == 18 { 19 } else { 23 };
    payload(&[(kind, 6), (0, 2), (mmsi, 30), (0, before), (x, 28), (y, 27), (0, 75 - before)])
}

fn summed(body: &str) -> String {
    format!("{body}*{:02X}", body.bytes().fold(0, |sum, byte| sum ^ byte))
}

pub fn sentence(fields: &str, payload: &str) -> String {
    format!("!{}\r\n", summed(&format!("AIVDM,{fields},{payload},0")))
}

/// The second buoy's report and the first one's name come in two parts each, mixed.
pub fn ais_log() -> String {
    let name = payload(&[(5, 6), (0, 2), (1, 30), (0, 74), (1, 6), (2, 6), (0, 302)]);
    let report = position_report(18, 2, BUOYS[1]);
    [
        "$GPGLL,5130.0,N,00515.0,E*00\r\n".to_owned(),
        format!("\\{}\\", summed("s:quay,c:1600000000")),
        sentence("1,1,,A", &position_report(1, 1, BUOYS[0])),
        sentence("2,1,3,A", &name[..20]),
        sentence("2,1,4,B", &report[..12]),
        format!("2020-09-13 12:26:41 {}", sentence("2,2,3,A", &name[20..])),
        sentence("2,2,4,B", &report[12..]),
    ]
    .concat()
}

/// The lake in one uncompressed block, with a street beside it.
#[cfg(feature = "osm-pbf")]
pub fn osm_pbf() -> Vec<u8> {
    fn varint(value: u64) -> Vec<u8> {
        if value < 128 {
            vec![value as u8]
        } else {
            [vec![value as u8 | 128], varint(value >> 7)].concat()
        }
    }
    let number = |tag: u64, value: u64| [varint(tag << 3), varint(value)].concat();
    let field = |tag: u64, bytes: &[u8]| {
        [&varint(tag << 3 | 2), &varint(bytes.len() as u64), bytes].concat()
    };
    let deltas = |values: &[i64]| -> Vec<u8> {
        let steps = values.iter().zip([0].iter().chain(values)).map(|(next, last)| next - last);
        steps.flat_map(|step| varint((step << 1 ^ step >> 63) as u64)).collect()
    };
    let words = ["", "type", "multipolygon", "natural", "water", "outer", "inner", "highway"];
    let words: Vec<_> = words.iter().flat_map(|word| field(1, word.as_bytes())).collect();
    let coords = [&SHORE[..4], &ISLAND[..3]].concat();
    let axis =
        |axis: usize| deltas(&coords.iter().map(|it| (it[axis] * 1e7) as i64).collect::<Vec<_>>());
    let nodes = [field(1, &deltas(&[1, 2, 3, 4, 5, 6, 7])), field(8, &axis(1)), field(9, &axis(0))];
    let way = |id, tags: &[u8], nodes: &[i64]| {
        field(
            3,
            &[number(1, id), field(2, tags), field(3, tags), field(8, &deltas(nodes))].concat(),
        )
    };
    let ways =
        [way(10, &[], &[1, 2, 3, 4, 1]), way(12, &[], &[5, 6, 7, 5]), way(13, &[7], &[1, 99])];
    let tags = [number(1, 20), field(2, &[1, 3]), field(3, &[2, 4])].concat();
    let relation = [tags, field(8, &[5, 6]), field(9, &deltas(&[10, 12])), field(10, &[1, 1])];
    let groups = [field(2, &nodes.concat()), ways.concat(), field(4, &relation.concat())];
    let block = [field(1, &words), groups.map(|group| field(2, &group)).concat()].concat();
    let blob = |kind: &str, content: &[u8]| {
        let blob = field(1, content);
        let header = [field(1, kind.as_bytes()), number(3, blob.len() as u64)].concat();
        [(header.len() as u32).to_be_bytes().into(), header, blob].concat()
    };
    [blob("OSMHeader", &field(4, b"DenseNodes")), blob("OSMData", &block)].concat()
}
