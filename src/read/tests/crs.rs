use std::collections::BTreeMap;

use super::samples::{DUTCH_GRID, GEOJSON, geopackage, point_record, shapefile};
use super::*;
use crate::read::crs::Crs;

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

fn metres([x, y]: Coord, [longitude, latitude]: Coord) -> f64 {
    let east = (x - longitude + 180.0).rem_euclid(360.0) - 180.0;
    111_320.0 * (east * latitude.to_radians().cos()).hypot(y - latitude)
}

fn metres_from(layer: &Layer, expected: Coord) -> f64 {
    metres(layer.points.coords[0], expected)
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
        ("6991", [[180_000.0, 660_000.0], [34.786743, 32.032513]]),
        ("5174", [[198_000.0, 447_000.0], [126.978163, 37.525236]]),
        ("9377", [[4_880_000.0, 2_065_000.0], [-74.082222, 4.587457]]),
        ("6247", [[100_000.0, 105_000.0], [-74.077537, 4.641424]]),
        ("5513", [[1_043_000.0, 743_000.0], [14.418594, 50.087347]]),
        ("4807", [[0.1, 54.2], [2.426510, 48.779932]]),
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
fn a_system_may_be_compound_named_or_misnamed() {
    let heights = r#"VERTCS["NAP",VDATUM["Normaal_Amsterdams_Peil"],UNIT["Foot",0.3048]]"#;
    let old_web = WEB_MERCATOR.split(",EXTENSION").next().unwrap().to_owned() + "]";
    for (crs, [written, expected]) in [
        (format!("{DUTCH_GRID},{heights}"), DUTCH),
        (format!("COMPD_CS[\"RD + NAP\",{DUTCH_GRID},{heights}]"), DUTCH),
        ("urn:ogc:def:crs,crs:EPSG::28992,crs:EPSG::5709".into(), DUTCH),
        ("EPSG:28992+5709".into(), DUTCH),
        ("EPSG:7415".into(), DUTCH),
        ("British_National_Grid".into(), BRITISH),
        (BRITISH_GRID.replace("D_OSGB_1936", "Ordnance Survey Great Brit"), BRITISH),
        (old_web, WEB),
        ("+proj=merc +R=6378137 +nadgrids=@null +axis=neu".into(), WEB),
    ] {
        let layer = table(written).crs(&crs).read();
        assert!(metres_from(&layer, expected) < 1.0 && layer.warnings.is_empty(), "{crs}");
    }
}

#[test]
fn a_bound_system_brings_its_own_shift() {
    let bound = r#"BOUNDCRS[SOURCECRS[GEOGCRS["x",DATUM["x",ELLIPSOID["x",6378388,297]],
        CS[ellipsoidal,2],ANGLEUNIT["degree",0.0174532925199433]]],TARGETCRS[GEOGCRS["WGS 84"]],
        ABRIDGEDTRANSFORMATION["x",METHOD["Coordinate Frame rotation"],
        PARAMETER["X-axis translation",-87],PARAMETER["Z-axis rotation",2]]]"#;
    let place = |crs: &str| table([5.0, 50.0]).crs(crs).coords()[0];
    let shifted = |numbers| place(&format!("+proj=longlat +ellps=intl +towgs84={numbers}"));
    assert!(metres(place(bound), shifted("-87,0,0,0,0,-2,0")) < 0.01);
    // No shift is still a change of ellipsoid.
    assert!(metres(shifted("0,0,0"), [5.0, 50.0]) > 80.0);
}

#[test]
fn columns_of_degrees_take_the_datum_of_their_own_input() {
    let layer = targets("lon,lat\n-0.1,51.5\n").crs("4277").read();
    assert!(metres_from(&layer, [-0.101609, 51.500512]) < 1.0);
}

#[test]
fn a_grid_with_north_first_is_told() {
    assert!(warns(&table([5_430_000.0, 3_450_000.0]).crs("31467").read(), "swapped"));
}

#[test]
fn a_doubtful_shift_is_told() {
    let nad27 = table([-150_000.0, 10_000.0]).crs("EPSG:3309").read();
    assert!(metres_from(&nad27, [-121.713689, 38.095665]) < 10.0 && warns(&nad27, "NAD27"));
    let unknown = table(BRITISH[0]).crs(&BRITISH_GRID.replace("OSGB_1936", "Harbour")).read();
    assert!(metres_from(&unknown, BRITISH[1]) > 100.0 && warns(&unknown, "unknown"));
    assert!(warns(&table([500_000.0, 3_500_000.0]).crs("21460").read(), "may be"));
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
    for crs in ["EPSG:1", "Dutch", "+proj=nothing", "PROJCS[", "EPSG:4978", "EPSG:5703"] {
        targets(GEOJSON).crs(crs).is_refused(&["--crs"]);
    }
    targets("SRID=4326;POINT(1 2)\nSRID=3857;POINT(1 2)").is_refused(&["two CRSs"]);
    let [main, _] = shapefile(21, &[point_record(DUTCH[0])]);
    let local = targets(main).beside("prj", "LOCAL_CS[\"Site\"]");
    local.is_refused(&[".prj", "--crs"]);
    assert!(warns(&local.crs("28992").read(), "stands in"));
}

/// How one line of `.ci/crs_cases.py` fares: refused, off in silence, off with a warning, or right.
fn judge(definition: &str, written: Coord, expected: Coord) -> (usize, String) {
    let transform = match Crs::parse(definition).and_then(|crs| crs.transform_near(written)) {
        Ok(transform) => transform,
        Err(cause) => return (0, cause),
    };
    let Some(found) = transform.to_wgs84(written) else { return (0, "it lies outside".into()) };
    let back = transform.from_wgs84(found).and_then(|back| transform.to_wgs84(back));
    let off = metres(found, expected).max(back.map_or(f64::INFINITY, |back| metres(back, found)));
    let outcome = if off <= 5.0 { 3 } else { 1 + usize::from(transform.caveat.is_some()) };
    (outcome, format!("{off:.0} m off at {expected:.2?}"))
}

#[test]
#[ignore = "needs the output of .ci/crs_cases.py, in the file that CRS_CASES names"]
fn every_system_agrees_with_proj() {
    let cases = std::fs::read_to_string(std::env::var("CRS_CASES").unwrap()).unwrap();
    // For each form, the worst outcome of each code, and whether the code is current.
    let mut forms = BTreeMap::<&str, BTreeMap<&str, (usize, bool)>>::new();
    for line in cases.lines() {
        let fields: Vec<_> = line.split('\t').collect();
        let [x, y, longitude, latitude] = [3, 4, 5, 6].map(|at| fields[at].parse().unwrap());
        let (outcome, detail) = judge(fields[7], [x, y], [longitude, latitude]);
        let codes = forms.entry(fields[1]).or_default();
        let (worst, _) = codes.entry(fields[0]).or_insert((3, fields[2] == "1"));
        if outcome < 2.min(*worst) {
            println!("EPSG:{} as {}: {detail}", fields[0], fields[1]);
        }
        *worst = outcome.min(*worst);
    }
    let sound = forms.iter().filter(|(form, codes)| {
        let count = |wanted| codes.values().filter(|it| it.0 == wanted).count();
        let current = codes.values().filter(|it| it.1).count();
        let refused = codes.values().filter(|it| **it == (0, true)).count();
        println!(
            "{form}: {} within 5 m, {} further with a warning, {} further in silence; \
             {refused} of {current} current codes refused",
            count(3),
            count(2),
            count(1)
        );
        count(1) == 0 && 100 * refused < current
    });
    assert_eq!(sound.count(), 4);
}
