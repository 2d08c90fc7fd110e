//! What the numbers of a raster count: units by name and by code, and the vertical part of a CRS.

use std::ops::RangeInclusive;

pub(super) const FOOT: f64 = 0.3048;
const US_FOOT: f64 = 1200.0 / 3937.0;

/// The metres in each unit of length that EPSG numbers, but for those of seismic surveys.
#[rustfmt::skip]
const UNITS: [(u32, f64); 44] = [
    (1025, 0.001), (1033, 0.01), (9001, 1.0), (9002, FOOT), (9003, US_FOOT), (9005, 0.3047972654),
    (9014, 1.8288), (9030, 1852.0), (9031, 1.0000135965), (9033, 66.0 * US_FOOT),
    (9034, 0.66 * US_FOOT), (9035, 5280.0 * US_FOOT), (9036, 1000.0), (9037, 0.9143917962),
    (9038, 20.1166195164), (9039, 0.201166195164), (9040, 0.914398414616), (9041, 0.304799471539),
    (9042, 20.116765121553), (9043, 0.201167651216), (9050, 0.9143992), (9051, 0.304799733333),
    (9052, 20.1167824), (9053, 0.201167824), (9060, 0.91439920429), (9061, 0.304799734763),
    (9062, 20.116782494376), (9063, 0.201167824944), (9070, 0.304800833333), (9080, 0.304799510248),
    (9081, 0.30479841), (9082, 0.3047996), (9083, 0.3047995), (9084, 0.914398530744),
    (9085, 0.91439523), (9086, 0.9143988), (9087, 0.9143985), (9093, 1609.344),
    (9094, 0.304799710182), (9095, 0.3048007491), (9096, 0.9144), (9097, 20.1168),
    (9098, 0.201168), (9099, 0.914398),
];

/// EPSG's vertical and compound systems that do not count metres upwards, each group after the
/// metres up in its unit.
#[rustfmt::skip]
const SYSTEMS: [(f64, &[RangeInclusive<u32>]); 5] = [
    (US_FOOT, &[5702..=5702, 6360..=6360, 7406..=7407, 8052..=8052, 8712..=8800]),
    (FOOT, &[5754..=5754, 6130..=6132, 8050..=8050, 8228..=8228, 8700..=8711, 9502..=9504]),
    (-US_FOOT, &[6358..=6359, 8053..=8053]),
    (-FOOT, &[5614..=5614, 8051..=8051, 8897..=8897]),
    (-1.0, &[
        5336..=5336, 5612..=5612, 5706..=5706, 5715..=5715, 5734..=5734, 5739..=5739, 5789..=5789,
        5831..=5831, 5861..=5867, 5873..=5873, 6357..=6357, 7976..=7976, 8358..=8358, 8378..=8378,
        9287..=9290, 9672..=9672, 9883..=9883, 10150..=10151, 10156..=10157, 10349..=10349,
        10364..=10364, 10370..=10379, 10547..=10556, 10649..=10652, 10678..=10679,
    ]),
];

pub(super) fn metres_in(unit: u32) -> Option<f64> {
    UNITS.iter().find(|known| known.0 == unit).map(|known| known.1)
}

/// The metres in a unit of height, however it is spelt.
pub(super) fn height_unit(name: &str) -> Option<f64> {
    let name = name.to_lowercase();
    let words: Vec<_> = name.split(|c: char| !c.is_alphabetic()).collect();
    let is = |shorts: &[&str], longs: &[&str]| {
        words.iter().any(|word| shorts.contains(word)) || longs.iter().any(|it| name.contains(it))
    };
    let is_us = is(&["us", "u", "ftus", "usft"], &["survey", "usf"]);
    let units: [(&[&str], &[&str], f64); 10] = [
        (&["mm"], &["millimet"], 0.001),
        (&["cm"], &["centimet"], 0.01),
        (&["dm"], &["decimet"], 0.1),
        (&["km"], &["kilomet"], 1e3),
        (&["ft", "ftus", "usft"], &["foot", "feet"], if is_us { US_FOOT } else { FOOT }),
        (&["yd"], &["yard"], 3.0 * FOOT),
        (&["fath"], &["fathom"], 6.0 * FOOT),
        (&["inch", "inches"], &[], FOOT / 12.0),
        (&["m"], &["metre", "meter"], 1.0),
        (&[], &["masl", "mnap"], 1.0),
    ];
    let is_rate = is(&["per"], &["/"]);
    units.into_iter().find(|(shorts, longs, _)| is(shorts, longs) && !is_rate).map(|unit| unit.2)
}

/// The metres up in a unit of an EPSG system, unless that is 1 or it has no heights.
pub(super) fn of_code(code: u32) -> Option<f64> {
    let has = |codes: &[RangeInclusive<u32>]| codes.iter().any(|codes| codes.contains(&code));
    SYSTEMS.iter().find(|(_, codes)| has(codes)).map(|system| system.0)
}

/// The metres up in a unit of a CRS, in any spelling: below 0 for depths. None if it does not say.
pub(super) fn of_crs(text: &str) -> Result<Option<f64>, String> {
    let upper = text.to_uppercase();
    if upper.contains('[') {
        Ok(of_wkt(&upper))
    } else if upper.contains("PROJ=") {
        of_proj_string(text)
    } else {
        Ok(of_name(&upper))
    }
}

fn of_wkt(wkt: &str) -> Option<f64> {
    let wkt: String = wkt.split_whitespace().collect();
    let keywords = ["VERTCS[", "VERT_CS[", "VERTCRS[", "VERTICALCRS["];
    let part = &wkt[keywords.into_iter().find_map(|word| wkt.find(word))?..];
    let metres: f64 = part.split_once("UNIT[")?.1.split([',', ']']).nth(1)?.parse().ok()?;
    let is_depth = [",DOWN]", ",DOWN,", "\"DIRECTION\",-1"].iter().any(|it| part.contains(it));
    (metres > 0.0 && metres.is_finite()).then_some(if is_depth { -metres } else { metres })
}

fn of_proj_string(text: &str) -> Result<Option<f64>, String> {
    let value = |key| text.split_whitespace().find_map(|word| word.strip_prefix(key));
    let by_size = |size: &str| size.parse().ok().filter(|&size: &f64| size > 0.0 && size < 1e4);
    let read = [(value("+vto_meter="), by_size as fn(&str) -> _), (value("+vunits="), height_unit)];
    let Some((unit, metres)) = read.into_iter().find_map(|(unit, read)| Some((unit?, read(unit?))))
    else {
        return Ok(None);
    };
    metres.map(Some).ok_or_else(|| format!("its CRS has heights in {unit}, which is not known"))
}

/// `EPSG:32632+6360`, a URN, the code of a compound system, or `NAD83 + NAVD88 height (ftUS)`.
fn of_name(name: &str) -> Option<f64> {
    let last = name.rsplit([':', '/', '#', '=', '+']).next().unwrap_or_default();
    let is_compound = name.contains('+') || name.contains("COMPOUND") || name.contains(",CRS");
    if let Ok(code) = last.trim().parse() {
        return of_code(code).or(is_compound.then_some(1.0));
    }
    let (_, part) = name.rsplit_once(" + ")?;
    let metres = part.split_once('(').and_then(|(_, unit)| height_unit(unit)).unwrap_or(1.0);
    Some(if part.contains("DEPTH") { -metres } else { metres })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_crs_gives_its_vertical_unit_in_every_spelling() {
        let esri = r#"PROJCS["a",UNIT["Meter",1]],VERTCS["b",PARAMETER["Direction",-1.0],UNIT["Foot",0.3048]]"#;
        let second = r#"VERTCRS["b",CS[vertical,1],AXIS["depth", down, LENGTHUNIT["metre",1]]]"#;
        let spellings = [
            ("EPSG:32632+6360", Some(US_FOOT)),
            ("epsg:32632 + EPSG:5703", Some(1.0)),
            ("urn:ogc:def:crs,crs:EPSG::2913,crs:EPSG::8228", Some(FOOT)),
            ("EPSG:8790", Some(US_FOOT)),
            ("NAD83 / Oregon North (ft) + NAVD88 depth (ftUS)", Some(-US_FOOT)),
            ("+proj=utm +zone=32 +vunits=yd", Some(3.0 * FOOT)),
            (esri, Some(-FOOT)),
            (second, Some(-1.0)),
            ("EPSG:32632", None),
            ("CH1903+ / LV95", None),
        ];
        for (crs, expected) in spellings {
            assert_eq!(of_crs(crs), Ok(expected), "{crs}");
        }
        assert!(of_crs("+proj=utm +zone=32 +vunits=link").is_err());
        assert_eq!(["m/s", "shift", "degrees"].map(height_unit), [None; 3]);
    }
}
