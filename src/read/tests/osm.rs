use super::samples::{ISLAND, OSM, OVERPASS, SHORE};
use super::*;

#[test]
fn a_relation_without_its_shore_is_refused_by_name() {
    let broken = OSM.replace("<way id=\"11\">", "<way id=\"15\">");
    river(broken).is_refused(&["relation 20 (\"Aa\")", "way 11 is missing", "--skip-invalid"]);
    river(OSM.replace("<nd ref=\"4\"/><nd ref=\"3\"/>", "<nd ref=\"4\"/>"))
        .is_refused(&["relation 20", "not closed"]);
    river(OVERPASS.replace("{\"lon\":4,\"lat\":52}", "null")).is_refused(&["nodes of way 10"]);
}

#[test]
fn a_relation_without_its_island_is_read_with_a_warning() {
    let layer = river(OSM.replace("<way id=\"12\">", "<way id=\"15\">")).read();
    assert_eq!(layer.polygons, [[SHORE]]);
    assert!(warns(&layer, "relation 20") && warns(&layer, "way 12"));
}

#[test]
fn rings_without_roles_are_nested_by_place() {
    let layer = river(OSM.replace("inner", "").replace("outer", "")).read();
    assert_eq!(layer.polygons, [[&SHORE[..], &ISLAND[..]]]);
}

#[test]
fn a_centre_line_is_never_a_bank() {
    let layer = river(OSM).filter("name", "Aa").read();
    assert_eq!((layer.polygons.len(), layer.lines.len()), (1, 0));
    river(OSM).filter("waterway", "river").is_refused(&["centre line"]);
    let fairway = case(Role::Cover, OSM).filter("waterway", "river").read();
    assert_eq!(fairway.lines, [[SHORE[0], SHORE[2]]]);
}

#[test]
fn points_of_a_whole_map_need_a_filter() {
    targets(OSM).is_refused(&["--where"]);
    assert_eq!(ids(&targets(OSM).filter("seamark:type", "*").read()), ["node/7"]);
}

#[test]
fn a_download_that_timed_out_is_refused() {
    let remark = "\"remark\": \"runtime error: Query timed out\", \"version\"";
    river(OVERPASS.replace("\"version\"", remark)).is_refused(&["incomplete", "timed out"]);
}
