use super::samples::{DUTCH_GRID, GEOJSON, geopackage, point_record, shapefile};
use super::*;

/// The British grid under no known name, with no code and no shift.
const BRITISH_GRID: &str = r#"PROJCS["Custom",GEOGCS["Custom",DATUM["D_OSGB_1936",SPHEROID["Airy_1830",6377563.396,299.3249646]],PRIMEM["Greenwich",0],UNIT["Degree",0.017453292519943295]],PROJECTION["Transverse_Mercator"],PARAMETER["latitude_of_origin",49],PARAMETER["central_meridian",-2],PARAMETER["scale_factor",0.9996012717],PARAMETER["false_easting",400000],PARAMETER["false_northing",-100000],UNIT["Meter",1]]"#;

const WEB_MERCATOR: &str = r#"PROJCS["WGS 84 / Pseudo-Mercator",GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433]],PROJECTION["Mercator_1SP"],PARAMETER["central_meridian",0],PARAMETER["scale_factor",1],UNIT["metre",1],EXTENSION["PROJ4","+proj=merc +a=6378137 +b=6378137 +units=m +nadgrids=@null +wktext"]]"#;

// Each is a position in a grid, and where pyproj puts it.
const DUTCH: [Coord; 2] = [[176_000.0, 318_000.0], [5.685391, 50.851449]];
const BRITISH: [Coord; 2] = [[532_800.0, 180_400.0], [-0.087885, 51.506935]];
const WEB: [Coord; 2] = [[-1e7, 3.5e6], [-89.831528, 29.972380]];

fn table([x, y]: Coord) -> Case {
    targets(format!("x,y\n{x},{y}\n"))
}

fn metres_from(layer: &Layer, [longitude, latitude]: Coord) -> f64 {
    let [x, y] = layer.points.coords[0];
    111_320.0 * ((x - longitude) * latitude.to_radians().cos()).hypot(y - latitude)
}

#[test]
fn grids_agree_with_pyproj() {
    let british_proj =
        "+proj=tmerc +lat_0=49 +lon_0=-2 +k=0.9996012717 +x_0=400000 +y_0=-100000 +datum=OSGB36";
    for (crs, [written, expected]) in [
        ("EPSG:28992", DUTCH),
        (DUTCH_GRID, DUTCH),
        ("urn:ogc:def:crs:EPSG::27700", BRITISH),
        (BRITISH_GRID, BRITISH),
        (british_proj, BRITISH),
        ("ESRI:102100", WEB),
        (WEB_MERCATOR, WEB),
        ("epsg:2263", [[990_000.0, 200_000.0], [-73.979258, 40.715629]]),
        ("32620", [[250_000.0, -1_600_000.0], [-65.319155, -14.461221]]),
        ("31467", [[3_450_000.0, 5_430_000.0], [8.315572, 49.005279]]),
        ("2056", [[2_611_000.0, 1_267_000.0], [7.584759, 47.553625]]),
        ("27572", [[600_000.0, 2_428_000.0], [2.336506, 48.850347]]),
        ("31370", [[150_000.0, 212_000.0], [4.368758, 51.217949]]),
        ("4277", [[-0.1, 51.5], [-0.101609, 51.500512]]),
    ] {
        let layer = table(written).crs(crs).read();
        assert!(
            metres_from(&layer, expected) < 1.0 && layer.warnings.is_empty(),
            "{crs}: {layer:?}"
        );
    }
}

#[test]
fn a_doubtful_shift_is_told() {
    let nad27 = table([-150_000.0, 10_000.0]).crs("EPSG:3309").read();
    assert!(metres_from(&nad27, [-121.713689, 38.095665]) < 10.0 && warns(&nad27, "NAD27"));
    let unknown = table(BRITISH[0]).crs(&BRITISH_GRID.replace("OSGB_1936", "Harbour")).read();
    assert!(metres_from(&unknown, BRITISH[1]) > 100.0 && warns(&unknown, "unknown"));
    assert!(warns(&table([500_000.0, 3_500_000.0]).crs("21460").read(), "one mean"));
}

#[test]
fn what_a_file_states_goes_before_the_option() {
    let [main, _] = shapefile(21, &[point_record(DUTCH[0])]);
    let member = r#""crs": {"type": "name", "properties": {"name": "EPSG:28992"}}"#;
    let geojson = format!(r#"{{"type": "Point", {member}, "coordinates": {:?}}}"#, DUTCH[0]);
    for (case, origin) in [
        (targets(main).beside("prj", DUTCH_GRID), ".prj"),
        (targets(geojson), "crs member"),
        (targets("SRID=28992;POINT(176000 318000)"), "SRID"),
    ] {
        let case = case.crs("EPSG:27700");
        assert!(metres_from(&case.read(), DUTCH[1]) < 1.0 && case.read().crs.contains(origin));
        assert_eq!(case.planar().coords(), DUTCH[..1]);
    }
    let package = geopackage("UPDATE gpkg_spatial_ref_sys SET organization_coordsys_id = 3857");
    assert!(metres_from(&targets(package).read(), [0.0, 0.0]) < 60.0);
}

#[test]
fn degrees_are_degrees_unless_they_cannot_be() {
    assert_eq!(targets(GEOJSON).crs("28992").coords(), samples::BUOYS);
    assert_eq!(
        targets("lon,lat\n181,91\n181,91\n5,50\n").crs("28992").skipping().coords(),
        [[5.0, 50.0]]
    );
    let projected = targets("lon,lat\n176000,318000\n");
    projected.is_refused(&["176000, 318000", "--crs", "--planar"]);
    assert!(metres_from(&projected.crs("28992").read(), DUTCH[1]) < 1.0);
    table(DUTCH[0]).crs("4326").is_refused(&["cannot be degrees", "--crs says"]);
}

#[test]
fn no_crs_is_assumed_in_silence() {
    table([5.0, 50.0]).is_refused(&["--crs EPSG:4326", "--planar"]);
    assert!(warns(&targets("POINT(5 50)").read(), "states no CRS"));
    assert!(warns(&table([5.0, 50.0]).crs("28992").read(), "look like degrees"));
}

#[test]
fn longitudes_past_180_are_wrapped() {
    assert_eq!(targets("lon,lat\n179.5,1\n180.5,1\n").coords(), [[179.5, 1.0], [-179.5, 1.0]]);
    let layer = targets("lon,lat\n270,30\n").read();
    assert!(layer.points.coords == [[-90.0, 30.0]] && warns(&layer, "0 to 360"));
}

#[test]
fn a_crs_that_cannot_be_used_is_refused() {
    for crs in
        ["EPSG:1", "Dutch", "+proj=nothing", "PROJCS[", "EPSG:4978", "EPSG:4807", "EPSG:3167"]
    {
        targets(GEOJSON).crs(crs).is_refused(&["--crs"]);
    }
    table([1_043_000.0, 743_000.0]).crs("5513").is_refused(&["EPSG:5514"]);
    targets("SRID=4326;POINT(1 2)\nSRID=3857;POINT(1 2)").is_refused(&["two CRSs"]);
    let [main, _] = shapefile(21, &[point_record(DUTCH[0])]);
    let local = targets(main).beside("prj", "LOCAL_CS[\"Site\"]");
    local.is_refused(&[".prj", "--crs"]);
    assert!(warns(&local.crs("28992").read(), "stands in"));
}
