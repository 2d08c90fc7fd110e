use std::sync::Arc;

use ::parquet::data_type::{ByteArray, ByteArrayType, DoubleType, Int64Type};
use ::parquet::file::metadata::KeyValue;
use ::parquet::file::properties::WriterProperties;
use ::parquet::file::writer::SerializedFileWriter;
use ::parquet::schema::parser::parse_message_type;

use super::samples::BUOYS;
use super::*;

#[derive(Clone)]
enum Values {
    /// NaN is written as null.
    Doubles(Vec<f64>),
    Wholes(Vec<i64>),
    /// With their levels of definition and of repetition.
    Lists(Vec<f64>, Vec<i16>, Vec<i16>),
    Bytes(Vec<Vec<u8>>),
}
use Values::*;

fn file(fields: &str, geo: Option<&str>, groups: &[Vec<Values>]) -> Vec<u8> {
    let schema = Arc::new(parse_message_type(&format!("message m {{ {fields} }}")).unwrap());
    let geo = geo.map(|geo| vec![KeyValue::new("geo".into(), geo.to_owned())]);
    let properties = Arc::new(WriterProperties::builder().set_key_value_metadata(geo).build());
    let mut writer = SerializedFileWriter::new(Vec::new(), schema, properties).unwrap();
    for columns in groups {
        let mut group = writer.next_row_group().unwrap();
        for values in columns {
            let mut column = group.next_column().unwrap().unwrap();
            match values {
                Doubles(all) => {
                    let levels: Vec<_> = all.iter().map(|it| i16::from(!it.is_nan())).collect();
                    let present: Vec<_> = all.iter().copied().filter(|it| !it.is_nan()).collect();
                    column.typed::<DoubleType>().write_batch(&present, Some(&levels), None)
                }
                Lists(all, levels, repeats) => {
                    column.typed::<DoubleType>().write_batch(all, Some(levels), Some(repeats))
                }
                Wholes(all) => column.typed::<Int64Type>().write_batch(all, None, None),
                Bytes(all) => {
                    let all: Vec<_> = all.iter().cloned().map(ByteArray::from).collect();
                    column.typed::<ByteArrayType>().write_batch(&all, None, None)
                }
            }
            .unwrap();
            column.close().unwrap();
        }
        group.close().unwrap();
    }
    writer.into_inner().unwrap()
}

const TABLE: &str = "required int64 MMSI; optional double LON; optional double LAT;";

fn group(first: i64, coords: &[Coord]) -> Vec<Values> {
    let axis = |axis: usize| Doubles(coords.iter().map(|coord| coord[axis]).collect());
    vec![Wholes((first..).take(coords.len()).collect()), axis(0), axis(1)]
}

pub(super) fn table() -> Vec<u8> {
    file(TABLE, None, &[group(1, &BUOYS[..1]), group(2, &BUOYS[1..])])
}

pub(super) fn with_geometry(crs: &str, coords: &[Coord]) -> Vec<u8> {
    let point =
        |[x, y]: &Coord| [&[1, 1, 0, 0, 0][..], &x.to_le_bytes(), &y.to_le_bytes()].concat();
    let geo = format!(
        r#"{{"primary_column": "shape", "columns": {{"shape": {{"encoding": "WKB"{crs}}}}}}}"#
    );
    let columns =
        vec![Wholes((1..).take(coords.len()).collect()), Bytes(coords.iter().map(point).collect())];
    file("required int64 id; required binary shape;", Some(&geo), &[columns])
}

#[test]
fn tables_and_geometries_give_the_same_buoys() {
    let decimals = file(
        "required int64 id; required int64 lon (DECIMAL(18,2)); required binary lat (UTF8);",
        None,
        &[vec![
            Wholes(vec![1, 2]),
            Wholes(vec![525, -50]),
            Bytes(vec!["51.5".into(), "51.75".into()]),
        ]],
    );
    let native = file(
        "required int64 id; required group at { optional double x; optional double y; }",
        Some(r#"{"primary_column": "at", "columns": {"at": {"encoding": "point"}}}"#),
        &[group(1, &BUOYS)],
    );
    for content in [table(), samples::gzip(table()), decimals, native, with_geometry("", &BUOYS)] {
        let layer = targets(content).read();
        assert_eq!((&layer.points.coords[..], ids(&layer)), (&BUOYS[..], vec!["1", "2"]));
        assert!(layer.points.rows == [1, 2] && layer.warnings.is_empty());
    }
    assert_eq!(targets(table()).filter("mmsi", "2").coords(), BUOYS[1..]);
}

#[test]
fn geoparquet_states_its_crs() {
    let crs = r#", "crs": {"name": "RD", "id": {"authority": "EPSG", "code": 28992}}"#;
    let [x, y] = targets(with_geometry(crs, &[[176_000.0, 318_000.0]])).coords()[0];
    assert!((x - 5.685391).hypot(y - 50.851449) < 1e-5);
    assert!(warns(&targets(with_geometry(r#", "crs": null"#, &BUOYS)).read(), "states no CRS"));
}

#[test]
fn a_null_position_is_refused_by_its_row() {
    let gap = [[f64::NAN, 1.0], BUOYS[1]];
    let case = targets(file(TABLE, None, &[group(1, &BUOYS[..1]), group(2, &gap)]));
    case.is_refused(&["row 2", "LON is empty"]);
    assert_eq!(ids(&case.skipping().read()), ["1", "3"]);
}

#[test]
fn far_groups_are_skipped_and_near_rows_keep_their_attributes() {
    let mut mixed = vec![BUOYS[1]; 20_000];
    mixed[17_000] = BUOYS[0];
    // The null would be refused if its group were read.
    let far = [BUOYS[1], [f64::NAN; 2]];
    let groups = [group(1, &BUOYS), group(3, &far), group(5, &mixed)];
    let layer = targets(file(TABLE, None, &groups)).near_first_buoy().read();
    assert_eq!((ids(&layer), layer.outside), (vec!["1", "17005"], 20_002));
    assert_eq!(layer.points.rows, [1, 17_005]);
}

#[test]
fn logical_types_read_as_what_they_stand_for() {
    let id = |kind: &str, stored: i64| {
        let fields =
            format!("required int64 id ({kind}); optional double lon; optional double lat;");
        ids(&targets(file(&fields, None, &[group(stored, &BUOYS[..1])])).read()).concat()
    };
    assert_eq!(id("INTEGER(64,false)", -1), u64::MAX.to_string());
    assert_eq!(id("DECIMAL(18,0)", (1 << 53) + 1), "9007199254740993");
    assert_eq!(id("TIMESTAMP(MILLIS,true)", 1_714_564_800_250), "2024-05-01T12:00:00.25");
    assert_eq!(id("TIME(MICROS,false)", 3_600_000_000), "01:00:00");
}

#[test]
fn geoarrow_keeps_parts_and_holes_apart() {
    let square =
        |from: f64, to: f64| vec![[from, from], [to, from], [to, to], [from, to], [from, from]];
    // The first row has two polygons, the first with a hole. The second is empty.
    let rings = [
        (0, square(0.0, 3.0)),
        (2, square(1.0, 2.0)),
        (1, square(4.0, 5.0)),
        (0, Vec::new()),
        (0, square(6.0, 7.0)),
    ];
    let (mut repeats, mut levels) = (Vec::new(), Vec::new());
    for (starts, ring) in &rings {
        repeats.extend([*starts].into_iter().chain(ring.iter().skip(1).map(|_| 3)));
        levels.resize(repeats.len(), if ring.is_empty() { 0 } else { 3 });
    }
    let axis = |axis: usize| {
        let values = rings.iter().flat_map(|(_, ring)| ring).map(|at| at[axis]).collect();
        Lists(values, levels.clone(), repeats.clone())
    };
    let fields = "repeated group g { repeated group r { repeated group p { required double x; required double y; } } }";
    let geo = r#"{"primary_column": "g", "columns": {"g": {"encoding": "multipolygon"}}}"#;
    let layer = river(file(fields, Some(geo), &[vec![axis(0), axis(1)]])).read();
    let expected =
        [vec![square(0.0, 3.0), square(1.0, 2.0)], vec![square(4.0, 5.0)], vec![square(6.0, 7.0)]];
    assert_eq!((&layer.polygons[..], &layer.of_polygons.rows[..]), (&expected[..], &[1, 1, 3][..]));
}
