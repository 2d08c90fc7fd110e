//! A CRS in well-known text: version 1, version 2 or Esri's. Heights are left out.

use super::datum::{self, Datum, Shift};
use super::registry::{self, System};
use super::{Crs, methods};
use crate::read::fault::quoted;
use crate::read::limits;
use crate::read::names::{is_among, key};

const PROJECTED: &str = "PROJCS PROJCRS PROJECTEDCRS";
const GEOGRAPHIC: &str = "GEOGCS GEOGCRS GEOGRAPHICCRS GEODCRS GEODETICCRS BASEGEOGCRS BASEGEODCRS";
pub(super) const UNITS: &str = "UNIT LENGTHUNIT ANGLEUNIT SCALEUNIT";

/// `KEYWORD["text", 1, CHILD[...]]`.
#[derive(Default)]
pub(super) struct Node<'a> {
    keyword: String,
    values: Vec<&'a str>,
    children: Vec<Node<'a>>,
}

impl<'a> Node<'a> {
    /// Reads values and children up to a closing bracket, or at the top to the end of the text.
    fn parse(keyword: &str, rest: &mut &'a str, depth: usize) -> Result<Self, String> {
        limits::check_depth(depth)?;
        let mut node = Self { keyword: keyword.trim().to_ascii_uppercase(), ..Self::default() };
        while let Some(at) = rest.find(['"', '[', '(', ']', ')', ',']) {
            let (word, mark) = (rest[..at].trim(), rest.as_bytes()[at]);
            *rest = &rest[at + 1..];
            match mark {
                b'"' => {
                    let Some((text, after)) = rest.split_once('"') else { break };
                    node.values.push(text);
                    *rest = after;
                }
                b'[' | b'(' => node.children.push(Self::parse(word, rest, depth + 1)?),
                _ => node.values.extend(Some(word).filter(|word| !word.is_empty())),
            }
            if matches!(mark, b']' | b')') {
                return Ok(node);
            }
        }
        if depth == 0 { Ok(node) } else { Err("its WKT is cut short".to_owned()) }
    }

    pub fn text(&self, index: usize) -> &'a str {
        self.values.get(index).copied().unwrap_or_default()
    }

    pub fn number(&self, index: usize) -> Result<f64, String> {
        let number = self.text(index).parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| format!("its {} {} has no number", self.keyword, quoted(self.text(0))))
    }

    pub fn all(&self, keywords: &str) -> impl Iterator<Item = &Self> {
        self.children.iter().filter(move |child| is_among(&child.keyword, keywords))
    }

    pub fn child(&self, keywords: &str) -> Option<&Self> {
        self.all(keywords).next()
    }

    /// The first at any depth.
    fn find(&self, keywords: &str) -> Option<&Self> {
        let inside = || self.children.iter().find_map(|child| child.find(keywords));
        if is_among(&self.keyword, keywords) { Some(self) } else { inside() }
    }

    /// Metres or radians in the unit of this node, or of its axes.
    pub fn unit(&self) -> Option<f64> {
        self.child(UNITS).or_else(|| self.child("AXIS")?.child(UNITS))?.number(1).ok()
    }

    /// What the registry has under this node's code.
    fn coded(&self) -> Option<System> {
        let id = self.all("AUTHORITY ID").find(|id| is_among(&key(id.text(0)), "epsg esri"))?;
        System::with_code(id.text(1))
    }

    fn registered(&self) -> Option<System> {
        self.coded().or_else(|| System::named(self.text(0)))
    }
}

pub(super) fn parse(mut text: &str) -> Result<Crs, String> {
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
    let own = projection.and_then(|projection| Crs::new(label.clone(), &projection, datum.clone()));
    // The registry knows rare methods by the systems that use them.
    own.or_else(|cause| {
        let known = system.registered().filter(|it| registry::has_radius(&it.datum, datum.radius));
        Crs::new(label, known.ok_or(cause)?.projection, datum)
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
