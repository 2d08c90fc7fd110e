//! Settles which CRS an input is in, checks every position and brings it into WGS 84.

use rayon::prelude::*;

use super::collect::Collector;
use super::crs::{Crs, Transform};
use super::fault::Outcome;
use super::layer::Layer;
use super::stated::Stated;
use crate::geometry::Coord;
use crate::settings::{COLUMNS, CRS, INPUT_CRS, PLANAR};
use crate::text::{inert, number};
use crate::{geometry::MapGrid, settings::GRID};

/// Squares and higher powers of planar distances stay finite below this.
const LARGEST_COORDINATE: f64 = 1e15;

/// The positions that stand for all of a file.
const SAMPLE: usize = 101;

fn remedy() -> String {
    format!("give {CRS} (such as EPSG:28992), or {PLANAR} to use the numbers as they are")
}

pub(super) fn locate(collector: &mut Collector) -> Outcome<()> {
    let given = collector.request.given.cloned();
    if collector.request.reading.planar {
        collector.layer.crs = "planar".to_owned();
        return convert(collector, |coord| finite(coord).map(|()| coord));
    }
    let census = Census::of(&collector.layer);
    let (crs, origin) = choose(collector, given, &census)?;
    let transform = crs.transform_near(census.middle)?;
    collector.layer.crs = inert(&format!("{} ({origin})", crs.label));
    transform.caveat.iter().for_each(|caveat| collector.warn(caveat));
    let full_circle = crs.is_geographic && 2 * census.past_180 > census.total;
    if full_circle {
        collector.warn("its longitudes were read as running from 0 to 360 degrees east");
    }
    collector.layer.misreadings = misreadings(&collector.layer.points.coords, &crs, &transform);
    convert(collector, |coord| to_wgs84(coord, &crs, &transform, full_circle))?;
    collector.layer.grid = (!crs.is_geographic).then(|| crs.grid(transform));
    collector.check_found()
}

/// The grid that the user has named for positions round `place`, and any doubt about it.
pub(crate) fn grid(definition: &str, place: Coord) -> Result<(MapGrid, Option<String>), String> {
    let crs = Crs::from_option(definition)
        .map_err(|cause| cause.replacen(&CRS.to_string(), &GRID.to_string(), 1))?;
    let refusal = |cause: &str| inert(&format!("{GRID}: {} {cause}", crs.label));
    if crs.is_geographic {
        return Err(refusal("is in degrees, which the report gives anyway; name a projected CRS"));
    }
    // The datum shift depends on the region, which is known only in the grid's own coordinates.
    let roughly = crs.transform_near([0.0; 2])?.from_wgs84(place);
    let example = roughly.ok_or_else(|| refusal("does not reach this study"))?;
    let transform = crs.transform_near(example)?;
    let doubt = match crs.is_made_for(place) {
        true => transform.caveat.clone(),
        false => Some(refusal("is made for another part of the world")),
    };
    Ok((crs.grid(transform), doubt))
}

/// Positions as they would be read from a layer in this CRS, with NaN for those outside it.
#[cfg(feature = "python")]
pub(crate) fn to_wgs84_from(definition: &str, coords: &[Coord]) -> Option<Vec<Coord>> {
    let (crs, mut layer) = (Crs::parse(definition).ok()?, Layer::default());
    layer.points.coords = coords.to_vec();
    let transform = crs.transform_near(Census::of(&layer).middle).ok()?;
    let convert = |&coord| to_wgs84(coord, &crs, &transform, false).unwrap_or([f64::NAN; 2]);
    Some(coords.iter().map(convert).collect())
}

/// Where some of the points would lie after each of the usual mistakes.
fn misreadings(coords: &[Coord], crs: &Crs, transform: &Transform) -> Vec<(Vec<Coord>, String)> {
    const FOOT: f64 = 0.3048;
    let mut found = Vec::new();
    let mut add = |cause: &str, mend: &dyn Fn(Coord) -> Option<Coord>| {
        let sample = coords.iter().step_by(coords.len() / SAMPLE + 1).filter_map(|&at| mend(at));
        found.push((
            sample.filter(|[x, y]| x.is_finite() && y.abs() <= 90.0).collect(),
            cause.to_owned(),
        ));
    };
    let place = |coord| transform.to_wgs84(coord);
    let swapped =
        format!("east and north look swapped (in a table, {COLUMNS} X,Y sets their order)");
    add(&swapped, &|[x, y]| place([y, x]));
    add("its first coordinate seems to have the wrong sign", &|[x, y]| place([-x, y]));
    add("its second coordinate seems to have the wrong sign", &|[x, y]| place([x, -y]));
    if crs.is_geographic {
        let degrees = |angle: f64| angle.trunc() + angle.fract() / 0.6;
        add("its decimals look like minutes, as in 51.30 for 51°30'", &|at| {
            place(at.map(degrees))
        });
    } else {
        add("its numbers look like feet, in a CRS of metres", &|at| place(at.map(|it| it * FOOT)));
        add("its numbers look like metres, in a CRS of feet", &|at| place(at.map(|it| it / FOOT)));
        for width in [-6.0, -3.0, 3.0, 6.0] {
            add("it seems to be in the next zone of its grid", &|at| {
                place(at).map(|[x, y]| [x + width, y])
            });
        }
    }
    found
}

/// How the coordinates look as a whole, so that a few bad rows cannot decide the CRS.
#[derive(Default)]
struct Census {
    total: usize,
    beyond_degrees: usize,
    past_180: usize,
    has_points: bool,
    example: Coord,
    /// The median on each axis.
    middle: Coord,
}

/// Whether a position is no longitude and latitude in either order, nor AIS's "not available".
fn is_beyond(&[x, y]: &Coord) -> bool {
    let fits = |east: f64, north: f64| (-181.0..=360.0).contains(&east) && north.abs() <= 91.0;
    !(fits(x, y) || (fits(y, x) && y <= 181.0))
}

impl Census {
    fn of(layer: &Layer) -> Self {
        let coords = layer.positions().filter(|[x, y]| x.is_finite() && y.is_finite());
        let mut census = Self { has_points: !layer.points.coords.is_empty(), ..Self::default() };
        coords.clone().for_each(|coord| {
            census.total += 1;
            census.beyond_degrees += usize::from(is_beyond(&coord));
            census.past_180 += usize::from(coord[0] > 181.0 && coord[1].abs() <= 90.0);
        });
        let mut sample: Vec<_> = coords.clone().step_by(census.total / SAMPLE + 1).collect();
        let middle = [0, 1].map(|axis| {
            sample.sort_by(|a, b| a[axis].total_cmp(&b[axis]));
            sample.get(sample.len() / 2).map_or(0.0, |coord| coord[axis])
        });
        // What lay outside a window in degrees was degrees.
        census.total += if census.beyond_degrees < census.total { layer.outside } else { 0 };
        let typical = coords.clone().find(|coord| is_beyond(coord) == census.is_projected());
        Self { example: typical.unwrap_or_default(), middle, ..census }
    }

    fn is_projected(&self) -> bool {
        // Stray points can be skipped, so they need a majority. Stray vertices cannot.
        let needed = if self.has_points { self.total / 2 + 1 } else { self.total.div_ceil(2) };
        self.beyond_degrees >= needed.max(1)
    }
}

fn choose(
    collector: &mut Collector,
    given: Option<Crs>,
    census: &Census,
) -> Outcome<(Crs, String)> {
    let (remedy, owns_crs) = (remedy(), collector.request.reading.is_own_crs);
    let stated = match &collector.stated {
        Stated::Crs { definition, origin } => match Crs::parse(definition) {
            Ok(crs) => Some((crs, format!("from {origin}"))),
            Err(cause) if given.is_none() => {
                return Err(format!("the CRS in {origin} cannot be used: {cause}; {remedy}").into());
            }
            Err(cause) => {
                collector.warn(format!("{CRS} stands in for the CRS in {origin}: {cause}"));
                None
            }
        },
        Stated::AngleColumns if owns_crs && given.as_ref().is_some_and(|it| it.is_geographic) => {
            None
        }
        Stated::Degrees | Stated::AngleColumns => {
            Some((Crs::wgs84(), "longitude and latitude".to_owned()))
        }
        Stated::Nothing | Stated::BareColumns => None,
    };
    if collector.stated == Stated::AngleColumns
        && let (Some(_), Some(crs)) = (&stated, &given)
        && crs.is_geographic
        && !crs.is_like_wgs84(census.middle)
    {
        collector.warn(format!(
            "its longitudes and latitudes were read on WGS 84, and not on {}; {INPUT_CRS} after the file sets their datum",
            crs.label
        ));
    }
    let [x, y] = census.example.map(number);
    match (stated, given) {
        (Some((crs, origin)), _) if !(crs.is_geographic && census.is_projected()) => {
            Ok((crs, origin))
        }
        (_, Some(crs)) if !(crs.is_geographic && census.is_projected()) => {
            if !crs.is_geographic && census.beyond_degrees == 0 {
                collector.warn(format!(
                    "its numbers, such as {x}, {y}, look like degrees, but {CRS} says {}",
                    crs.label
                ));
            }
            collector.layer.took_given_crs = true;
            Ok((crs, format!("from {CRS}")))
        }
        (_, Some(crs)) => Err(format!(
            "its coordinates, such as {x}, {y}, cannot be degrees, but {CRS} says {}; give the \
             CRS of their grid, or {PLANAR} to use the numbers as they are",
            crs.label
        )
        .into()),
        _ if census.is_projected() => {
            let cause = format!(
                "its coordinates, such as {x}, {y}, cannot be degrees, and no projection is stated; {remedy}"
            );
            let points = &collector.layer.points;
            Err(match points.coords.iter().position(|&coord| coord == census.example) {
                Some(index) => collector.fault_at(points.rows[index], cause),
                None => cause.into(),
            })
        }
        _ if collector.stated == Stated::Nothing => {
            collector.warn(format!("it states no CRS, and was read as WGS 84 longitude and latitude; if that is wrong, give {CRS} or {PLANAR}"));
            Ok((Crs::wgs84(), "assumed".to_owned()))
        }
        _ if census.example[1].abs() > 90.0 => Err(format!(
            "it states no CRS, and {x}, {y} is no longitude and latitude; {remedy}, or \
             {CRS} EPSG:4326 and {COLUMNS} X,Y if the latitude comes first"
        )
        .into()),
        _ => Err(format!(
            "it states no CRS; give {CRS} EPSG:4326 if {x}, {y} is a longitude and a latitude, \
             another {CRS} if it is projected, or {PLANAR} to use the numbers as they are"
        )
        .into()),
    }
}

#[inline]
fn finite(coord: Coord) -> Result<(), String> {
    match coord.into_iter().find(|value| value.is_nan() || value.abs() > LARGEST_COORDINATE) {
        None => Ok(()),
        Some(value) if value.is_nan() => Err("a coordinate is NaN, not a number".to_owned()),
        Some(value) => Err(format!("the coordinate {value:e} is beyond the limit of 1e15")),
    }
}

#[inline]
fn to_wgs84(
    coord: Coord,
    crs: &Crs,
    transform: &Transform,
    full_circle: bool,
) -> Result<Coord, String> {
    finite(coord)?;
    if crs.is_geographic {
        check_degrees(coord, full_circle)?;
    }
    let [longitude, latitude] = transform.to_wgs84(coord).ok_or_else(|| {
        format!(
            "{}, {} lies outside {}; is that the right CRS?",
            number(coord[0]),
            number(coord[1]),
            crs.label
        )
    })?;
    let turn = if longitude.abs() > 180.0 { 360_f64.copysign(longitude) } else { 0.0 };
    Ok([longitude - turn, latitude])
}

#[inline]
fn check_degrees([longitude, latitude]: Coord, full_circle: bool) -> Result<(), String> {
    // A river that crosses the 180th meridian is often drawn a little past it.
    let longitude_fits =
        longitude.abs() < 181.0 || (full_circle && (0.0..=360.0).contains(&longitude));
    if longitude_fits && latitude.abs() <= 90.0 {
        return Ok(());
    }
    let (x, y) = (number(longitude), number(latitude));
    Err(if longitude == 181.0 || latitude == 91.0 {
        format!("longitude {x}, latitude {y} is how AIS says that a position is not available")
    } else if longitude.abs() <= 90.0 && latitude.abs() <= 180.0 {
        format!(
            "latitude {y} is beyond 90 degrees, so longitude and latitude may be swapped (in a table, {COLUMNS} X,Y sets their order)"
        )
    } else if longitude_fits {
        format!(
            "latitude {y} is beyond 90 degrees (if none of these are degrees, {PLANAR} uses them as they are)"
        )
    } else {
        format!(
            "longitude {x} is beyond 180 degrees (if none of these are degrees, {PLANAR} uses them as they are)"
        )
    })
}

fn convert(
    collector: &mut Collector,
    conversion: impl Fn(Coord) -> Result<Coord, String> + Sync,
) -> Outcome<()> {
    // A position that fails is left as it was, so that trying it again tells why.
    let update = |coord: &mut Coord| conversion(*coord).map(|converted| *coord = converted);
    let points = &mut collector.layer.points;
    let kept: Vec<bool> = points.coords.par_iter_mut().map(|coord| update(coord).is_ok()).collect();
    if kept.contains(&false) {
        for index in (0..kept.len()).filter(|&index| !kept[index]) {
            let points = &collector.layer.points;
            let (row, [x, y]) = (points.rows[index], points.coords[index]);
            let cause = conversion([x, y]).err().unwrap_or_default();
            // AIS says 181 and 91 for "not available".
            let refusal = match x.abs() == 181.0 || y.abs() == 91.0 || (x + y).is_nan() {
                true => collector.unfixed(&cause),
                false => collector.invalid(&cause),
            };
            refusal.map_err(|cause| collector.fault_at(row, cause))?;
        }
        collector.layer.points.retain(&kept);
    }
    let Layer { lines, polygons, of_lines, of_polygons, .. } = &mut collector.layer;
    let in_lines = lines.par_iter_mut().map(std::slice::from_mut).zip(&of_lines.rows);
    let in_polygons = polygons.par_iter_mut().map(Vec::as_mut_slice).zip(&of_polygons.rows);
    let failure = in_lines.chain(in_polygons).find_map_first(|(rings, &row)| {
        Some((row, rings.iter_mut().flatten().try_for_each(update).err()?))
    });
    failure.map_or(Ok(()), |(row, cause)| Err(collector.fault_at(row, cause)))
}
