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

#[test]
fn an_island_with_no_role_is_found_beside_one_that_has_it() {
    let second = r#"<node id="8" lon="5.5" lat="51"/><node id="9" lon="5.5" lat="51.5"/><node id="0" lon="5.2" lat="51"/>
        <way id="16"><nd ref="8"/><nd ref="9"/><nd ref="0"/><nd ref="8"/></way>
        <relation id="20"><member type="way" ref="16" role=""/>"#;
    let polygons = river(OSM.replace("<relation id=\"20\">", second)).read().polygons;
    assert_eq!((polygons.len(), polygons[0].len()), (1, 3));
}

#[test]
fn a_point_that_is_drawn_by_its_outline_stands_at_its_middle() {
    assert_eq!(targets(OVERPASS).coords(), [[5.0, 51.0]]);
}

#[test]
fn only_the_last_version_in_a_history_counts() {
    let node = |id, version, more: &str| {
        format!(r#"<node id="{id}" version="{version}" {more}><tag k="a" v="b"/></node>"#)
    };
    let versions = [
        node(1, 1, r#"lon="1" lat="1""#),
        node(1, 2, r#"visible="false""#),
        node(2, 1, r#"lon="2" lat="2""#),
        node(2, 2, r#"lon="3" lat="3""#),
    ];
    assert_eq!(targets(format!("<osm>{}</osm>", versions.concat())).coords(), [[3.0, 3.0]]);
}
