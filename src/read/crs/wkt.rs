//! A CRS in well-known text: version 1, version 2 or Esri's. Heights are left out.

use super::datum::{self, Datum, Shift};
use super::methods;
use super::node::Node;
use super::registry::{self, System};
use crate::read::fault::quoted;
use crate::read::names::{is_among, key};

const PROJECTED: &str = "PROJCS PROJCRS PROJECTEDCRS";
const GEOGRAPHIC: &str = "GEOGCS GEOGCRS GEOGRAPHICCRS GEODCRS GEODETICCRS BASEGEOGCRS BASEGEODCRS";

/// `make` takes a label, a projection and a datum, and fails if they cannot be used.
pub(super) fn parse<T>(
    mut text: &str,
    make: fn(String, &str, Datum) -> Result<T, String>,
) -> Result<T, String> {
    let root = Node::parse("", &mut text, 0)?;
    let system = root.find(&format!("{PROJECTED} {GEOGRAPHIC}")).filter(|system| {
        let is_solid = system.child("CS").is_some_and(|cs| key(cs.text(0)) == "cartesian");
        root.find("DERIVINGCONVERSION FITTED_CS").is_none()
            && (is_among(&system.keyword, PROJECTED) || !is_solid)
    });
    let system = system.ok_or("its WKT holds no plain geographic or projected system")?;
    let base = system.find(GEOGRAPHIC).ok_or("its WKT has no datum")?;
    let frame = base.child("DATUM GEODETICDATUM TRF ENSEMBLE").ok_or("its WKT has no datum")?;
    // Writers round the size of a degree.
    let degrees = base.unit().map_or(1.0, |radians| (radians.to_degrees() * 1e7).round() / 1e7);
    let mut datum = shape(base, frame, degrees)?;
    let known = || identify(system, base, frame, datum.radius).map(|known| known.shift);
    datum.shift = match stated_shift(&root, frame)? {
        // Old programs write zeros for a shift that they do not know.
        Some(numbers) if datum::is_zero(&numbers) => known().unwrap_or(Shift::Stated(numbers)),
        Some(numbers) => Shift::Stated(numbers),
        None => known().unwrap_or(Shift::Listed("")),
    };
    let label = format!("{} on datum {}", quoted(system.text(0)), quoted(frame.text(0)));
    let projection = match is_among(&system.keyword, PROJECTED) {
        true => methods::projection(system, degrees, datum.radius),
        false => Ok(format!("+proj=longlat +to_degree={degrees}")),
    };
    let own = projection.and_then(|projection| make(label.clone(), &projection, datum.clone()));
    // The registry knows rare methods by the systems that use them.
    own.or_else(|cause| {
        let known = system.registered().filter(|it| registry::has_radius(&it.datum, datum.radius));
        make(label, known.ok_or(cause)?.projection, datum)
    })
}

fn shape(base: &Node, frame: &Node, degrees: f64) -> Result<Datum, String> {
    let ellipsoid = frame.child("SPHEROID ELLIPSOID").ok_or("its WKT has no ellipsoid")?;
    let meridian = match base.child("PRIMEM PRIMEMERIDIAN") {
        None => 0.0,
        // Version 1 has it in degrees, whatever the unit of other angles.
        Some(meridian) if base.keyword == "GEOGCS" => meridian.number(1)?,
        Some(meridian) => meridian.number(1)? * meridian.unit().map_or(degrees, f64::to_degrees),
    };
    let radius = ellipsoid.number(1)? * ellipsoid.unit().unwrap_or(1.0);
    Ok(Datum::new(radius, ellipsoid.number(2)?, meridian))
}

/// The registry's datum, by the most telling code or name that has the right ellipsoid.
fn identify(system: &Node, base: &Node, frame: &Node, radius: f64) -> Option<Datum> {
    let of = |system: Option<System>| {
        Some(system?.datum).filter(|datum| registry::has_radius(datum, radius))
    };
    of(base.coded())
        .or_else(|| registry::datum_named(frame.text(0), radius, false))
        .or_else(|| of(system.registered()))
        .or_else(|| of(System::named(base.text(0))))
        .or_else(|| registry::datum_named(frame.text(0), radius, true))
}

/// The numbers for `+towgs84`, from `TOWGS84` or from a bound CRS.
fn stated_shift(root: &Node, frame: &Node) -> Result<Option<String>, String> {
    if let Some(shift) = frame.child("TOWGS84") {
        return Ok(Some(shift.values.join(",")));
    }
    let Some(bound) = root.find("ABRIDGEDTRANSFORMATION") else { return Ok(None) };
    let value = |name: &str| {
        let found = bound.all("PARAMETER").find(|parameter| key(parameter.text(0)) == name);
        found.map(|parameter| parameter.number(1)).transpose()
    };
    if value("xaxistranslation")?.is_none() {
        return Ok(None);
    }
    let method = key(bound.child("METHOD").map_or("", |method| method.text(0)));
    let turn = if method.contains("coordinateframe") { -1.0 } else { 1.0 };
    let mut numbers = Vec::new();
    for (kind, sign) in [("translation", 1.0), ("rotation", turn)] {
        for axis in ["x", "y", "z"] {
            numbers.push((sign * value(&format!("{axis}axis{kind}"))?.unwrap_or(0.0)).to_string());
        }
    }
    numbers.push(((value("scaledifference")?.unwrap_or(1.0) - 1.0) * 1e6).to_string());
    Ok(Some(numbers.join(",")))
}
