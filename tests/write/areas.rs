//! The polygons of coverage.

use std::f64::consts::PI;

use geo::{
    BoundingRect, Contains, GeodesicArea, LineString, MultiPolygon, Point, Polygon, Validation,
    Winding,
};
use riparian::{Builder, Input, Place};
use rusqlite::Connection;

use crate::{Case, pair, texts_of};

/// The one radar's coverage, as its KML gives it, and its range.
fn coverage(builder: Builder) -> (MultiPolygon, f64) {
    let case = Case::new(builder);
    let rings = |polygon: &str, kind: &str| -> Vec<LineString> {
        let position = |text: &str| {
            let (x, y) = text.split_once(',').unwrap();
            [x, y].map(|number| number.parse::<f64>().unwrap())
        };
        let lists =
            texts_of(polygon, kind).into_iter().flat_map(|ring| texts_of(&ring, "coordinates"));
        lists.map(|list| list.split_whitespace().map(position).collect()).collect()
    };
    let polygon = |text: &String| {
        let outer = rings(text, "outerBoundaryIs").remove(0);
        assert!(outer.is_closed() && outer.is_ccw());
        Polygon::new(outer, rings(text, "innerBoundaryIs"))
    };
    let area: MultiPolygon =
        texts_of(&case.text("plan.kml"), "Polygon").iter().map(polygon).collect();
    assert!(area.is_valid());
    (area, case.plan.radars()[0].range)
}

fn assert_share_of_disk(area: &MultiPolygon, range: f64, share: f64) {
    let found = area.geodesic_area_unsigned() / (PI * range * range);
    assert!((found - share).abs() < 2e-3, "{found} of the disk, not {share}");
}

#[test]
fn a_viewshed_ends_at_the_horizon() {
    let builder = pair([5.0, 52.0], [5.0, 52.01]).radar_type("far", 30e3, 1.0).mast(10.0, 0.0);
    let (area, range) = coverage(builder);
    let to_horizon = |height: f64| (2.0 * 4.0 / 3.0 * 6_371e3 * height).sqrt();
    assert_share_of_disk(&area, range, ((to_horizon(10.0) + to_horizon(2.0)) / range).powi(2));
}

#[test]
fn a_viewshed_leaves_out_a_valley_and_holds_the_slope_beyond_it() {
    // From west to east, every 0.002 degrees. The mast stands on the third post.
    let row = "0 0 0 0 30 0 0 0 300 300\n";
    let header = "ncols 10\nnrows 9\nxllcenter 4.996\nyllcenter -0.008\ncellsize 0.002\n";
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("ridge.asc");
    std::fs::write(&path, header.to_owned() + &row.repeat(9)).unwrap();
    let builder = pair([5.0, 0.0], [5.001, 0.0]).radar_type("near", 1500.0, 1.0).terrain(path);
    let (area, _) = coverage(builder);
    let is_seen = |longitude| area.contains(&Point::new(longitude, 0.001));
    // In turn: beyond the raster, the plain, the near slope, the valley and the far slope.
    assert_eq!(
        [4.994, 4.998, 5.0038, 5.008, 5.0115].map(is_seen),
        [false, true, true, false, true]
    );
}

#[test]
fn a_circle_holds_the_target_that_sets_its_range() {
    let mut random = fastrand::Rng::with_seed(4);
    for _ in 0..40 {
        let site = [random.f64() * 340.0 - 170.0, random.f64() * 160.0 - 80.0];
        let reach = 10_f64.powf(-3.0 * random.f64());
        let target = site.map(|at| at + reach * (random.f64() - 0.5));
        let (area, range) = coverage(pair(site, target));
        assert!(area.contains(&Point::from(target)), "{site:?} {target:?}");
        assert_share_of_disk(&area, range, 1.0);
        let (ring, _) = coverage(pair(Place::new(site).blind_range(range / 2.0), target));
        assert!(ring.contains(&Point::from(target)), "{site:?} {target:?}");
    }
}

#[test]
fn a_circle_is_cut_at_the_180th_meridian() {
    for side in [1.0, -1.0] {
        let (area, range) = coverage(pair([179.99 * side, -17.0], [-179.98 * side, -17.0]));
        assert_eq!(area.0.len(), 2);
        assert!(area.iter().all(|part| part.bounding_rect().unwrap().width() < 0.1));
        assert!(area.contains(&Point::new(-179.98 * side, -17.0)));
        assert_share_of_disk(&area, range, 1.0);
    }
}

#[test]
fn a_circle_round_a_pole_holds_the_pole() {
    for side in [1.0, -1.0] {
        let (area, _) = coverage(pair([30.0, 89.99 * side], [30.0, 89.96 * side]));
        let holds =
            |longitude, latitude: f64| area.contains(&Point::new(longitude, latitude * side));
        assert!(holds(-150.0, 89.985) && holds(179.0, 89.999) && holds(30.0, 89.961));
        assert!(!holds(-150.0, 89.975));
    }
}

#[test]
fn shadows_and_blind_spots_are_cut_out() {
    let site = Place::new([5.0, 52.0]).blind_range(1112.7).blanked(180.0, 270.0);
    let (area, range) = coverage(pair(site, [5.0, 52.02]));
    assert_share_of_disk(&area, range, 0.75 * 0.75);

    let wall = Input::lines([vec![[5.01, 51.99], [5.01, 52.01]]]);
    let (area, _) = coverage(pair([5.0, 52.0], [5.0, 52.02]).obstacles(wall));
    assert!(area.contains(&Point::new(5.009, 52.0)) && area.contains(&Point::new(4.98, 52.0)));
    assert!(!area.contains(&Point::new(5.011, 52.0)));
}

#[test]
fn a_planar_circle_claims_no_crs_and_a_range_of_zero_has_none() {
    let extent = |target: [f64; 2]| -> (i32, Option<f64>, i32) {
        let case = Case::new(pair([500_000.0, 700.0], target).planar(true));
        let question = "SELECT srs_id, max_x, (SELECT count(*) FROM coverage) FROM gpkg_contents \
                        WHERE table_name = 'coverage'";
        let database = Connection::open(case.save("plan.gpkg")).unwrap();
        database.query_row(question, [], |row| row.try_into()).unwrap()
    };
    let (system, east, count) = extent([500_030.0, 740.0]);
    assert_eq!((system, count), (-1, 1));
    assert!((500_050.0..500_050.01).contains(&east.unwrap()));
    assert_eq!(extent([500_000.0, 700.0]), (-1, None, 0));
}
