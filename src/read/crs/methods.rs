//! Turns the method and parameters of a projection in WKT into a PROJ string.

use std::collections::BTreeMap;

use super::node::Node;
use super::proj_string::without_datum;
use crate::read::fault::quoted;
use crate::read::names::{is_among, key};

/// PROJ's name, and those of EPSG, GDAL and Esri as keys.
#[rustfmt::skip]
const METHODS: [(&str, &str); 26] = [
    ("tmerc", "transversemercator gausskruger transversemercatorcomplex"),
    ("tmerc +axis=wsu", "transversemercatorsouthorientated"),
    ("lcc", "lambertconformalconic lambertconformalconic1sp lambertconformalconic2sp lambertconicconformal1sp lambertconicconformal2sp"),
    ("aea", "albers albersconicequalarea albersequalarea"),
    ("sterea", "obliquestereographic doublestereographic"),
    ("stere", "stereographic"),
    ("polar", "polarstereographic polarstereographicvarianta polarstereographicvariantb stereographicnorthpole stereographicsouthpole"),
    ("merc", "mercator mercator1sp mercator2sp mercatorvarianta mercatorvariantb"),
    ("webmerc", "mercatorauxiliarysphere popularvisualisationpseudomercator"),
    ("omerc +no_uoff", "hotineobliquemercator hotineobliquemercatorvarianta hotineobliquemercatorazimuthnaturalorigin rectifiedskeworthomorphicnaturalorigin"),
    ("omerc", "obliquemercator hotineobliquemercatorvariantb hotineobliquemercatorazimuthcenter rectifiedskeworthomorphiccenter"),
    ("somerc", "swissobliquecylindrical swissobliquemercator"),
    ("cass", "cassini cassinisoldner"),
    ("laea", "lambertazimuthalequalarea"),
    ("aeqd", "azimuthalequidistant modifiedazimuthalequidistant"),
    ("poly", "polyconic americanpolyconic"),
    ("krovak", "krovak krovaknorthorientated"),
    ("col_urban", "colombiaurban igacplanocartesiano"),
    ("eqdc", "equidistantconic"),
    ("eqc", "equirectangular platecarree equidistantcylindrical"),
    ("cea", "cylindricalequalarea lambertcylindricalequalarea"),
    ("sinu", "sinusoidal"),
    ("moll", "mollweide"),
    ("robin", "robinson"),
    ("eqearth", "equalearth"),
    ("ortho", "orthographic"),
];

/// PROJ's name, and how the others start. Those with no name in PROJ follow from the method.
#[rustfmt::skip]
const PARAMETERS: [(&str, &str); 12] = [
    ("", "auxiliarysphere pseudostandard latitudeofpseudo colatitude yscale semimajor semiminor"),
    ("lat_1", "standardparallel1 latitudeof1st latitudeofstandard"),
    ("lat_2", "standardparallel2 latitudeof2nd"),
    ("lat_0", "latitudeof centralparallel"),
    ("lon_0", "longitudeof centralmeridian straightvertical"),
    ("alpha", "azimuth"),
    ("gamma", "rectifiedgrid anglefromrectified xyplanerotation"),
    ("k_0", "scalefactor"),
    ("x_scale", "xscale"),
    ("x_0", "falseeasting eastingat"),
    ("y_0", "falsenorthing northingat"),
    ("h_0", "height projectionplaneoriginheight"),
];

/// `degrees` is the size of the angles that state no unit, and `radius` that of the ellipsoid.
pub(super) fn projection(system: &Node, degrees: f64, radius: f64) -> Result<String, String> {
    // GDAL adds a PROJ string where WKT 1 cannot say it all.
    if let Some(extension) = system.all("EXTENSION").find(|it| it.text(0) == "PROJ4") {
        return Ok(without_datum(extension.text(1)));
    }
    let conversion = system.child("CONVERSION").unwrap_or(system);
    let name = conversion.child("PROJECTION METHOD").map_or("", |method| method.text(0));
    let known = METHODS.iter().find(|(_, names)| is_among(&key(name), names));
    let mut method = known.ok_or(format!("the projection {} is not supported", quoted(name)))?.0;
    let metres = system.unit().unwrap_or(1.0);
    let mut values = parameters(conversion, degrees, metres)?;
    let mut axes = axes(system);
    // Before Web Mercator had a method of its own, only its name told it from Mercator.
    let title = key(system.text(0));
    let is_web = ["pseudo", "webmerc", "popular", "google"].iter().any(|it| title.contains(it));
    let is_right_angle = |name| values.get(name).is_none_or(|it: &f64| (it - 90.0).abs() < 1e-9);
    match method {
        "merc" if is_web => method = "webmerc",
        "omerc" if is_right_angle("alpha") && is_right_angle("gamma") => method = "somerc",
        "omerc" | "omerc +no_uoff" => rename(&mut values, "lon_0", "lonc"),
        "merc" | "eqc" | "cea" => rename(&mut values, "lat_1", "lat_ts"),
        "lcc" if !values.contains_key("lat_1") => {
            values.insert("lat_1", values.get("lat_0").copied().unwrap_or(0.0));
        }
        "polar" => {
            let latitude = values.remove("lat_1").or(values.remove("lat_0")).unwrap_or(90.0);
            values.extend([("lat_0", 90_f64.copysign(latitude)), ("lat_ts", latitude)]);
            (method, axes) = ("stere", String::new());
        }
        // Esri turns the axes by parameters.
        "krovak" if values.get("x_scale") == Some(&1.0) => axes = " +axis=swu".to_owned(),
        "tmerc" if values.get("k_0") == Some(&-1.0) => {
            values.insert("k_0", 1.0);
            axes = " +axis=wsu".to_owned();
        }
        _ => {}
    }
    let method = method.replace("webmerc", &format!("merc +R={radius}"));
    let words: String = values.iter().map(|(name, value)| format!(" +{name}={value}")).collect();
    Ok(format!("+proj={method}{words} +to_meter={metres}{axes}"))
}

fn rename(values: &mut BTreeMap<&str, f64>, old: &str, new: &'static str) {
    if let Some(value) = values.remove(old) {
        values.insert(new, value);
    }
}

/// In degrees and metres.
fn parameters(
    conversion: &Node,
    degrees: f64,
    metres: f64,
) -> Result<BTreeMap<&'static str, f64>, String> {
    let mut values = BTreeMap::new();
    for parameter in conversion.all("PARAMETER") {
        let name = key(parameter.text(0));
        let starts = |starts: &str| starts.split(' ').any(|start| name.starts_with(start));
        let Some(&(own, _)) = PARAMETERS.iter().find(|(_, names)| starts(names)) else {
            return Err(format!("the parameter {} is not supported", quoted(parameter.text(0))));
        };
        let unit = match own {
            "" => continue,
            "k_0" | "x_scale" => parameter.unit().unwrap_or(1.0),
            "x_0" | "y_0" | "h_0" => parameter.unit().unwrap_or(metres),
            _ => parameter.unit().map_or(degrees, f64::to_degrees),
        };
        // Rounded, so that a pole stays at 90 degrees.
        values.insert(own, (parameter.number(1)? * unit * 1e11).round() / 1e11);
    }
    Ok(values)
}

/// The directions of the axes, for a grid that counts towards the west or the south.
fn axes(system: &Node) -> String {
    let initial = |axis: &Node| key(axis.text(1)).chars().next();
    let initials: String = system.all("AXIS").take(2).filter_map(initial).collect();
    if is_among(&initials, "ws sw wn nw es") {
        format!(" +axis={initials}u")
    } else {
        String::new()
    }
}
