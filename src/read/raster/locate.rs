//! Settles which CRS a raster is in, and what its heights are counted in.

use std::sync::Arc;

use super::grid::Grid;
use super::placement::{Affine, Definition, System};
use super::vertical::FOOT;
use crate::geometry::Coord;
use crate::read::crs::Crs;
use crate::read::fault::Outcome;
use crate::settings::{CRS, HEIGHT_UNIT, PLANAR};
use crate::text::number;

/// With no CRS, cells larger than this are not taken for degrees.
const LARGEST_CELL_IN_DEGREES: f64 = 0.1;

pub(super) struct Location {
    pub system: Arc<System>,
    pub affine: Affine,
    /// Where the CRS came from.
    pub origin: String,
    pub took_given_crs: bool,
    /// What was assumed.
    pub notes: Vec<String>,
}

pub(super) struct Locator {
    /// Some in a planar problem.
    plane: Option<Arc<System>>,
    /// Tiles share their system, which is slow to make and tells that they may be joined.
    known: Vec<(Definition, Result<Arc<System>, String>)>,
}

impl Locator {
    pub fn new(planar: bool) -> Self {
        Self { plane: planar.then(|| Arc::new(System::planar())), known: Vec::new() }
    }

    /// `given` is the user's CRS, for a file that states none.
    pub fn locate(&mut self, grid: &mut Grid, given: Option<&str>) -> Outcome<Location> {
        let affine = grid.facts.affine.ok_or(
            "it does not say where it lies; give it a world file, or its corners with \
             `gdal_edit.py -a_ullr WEST NORTH EAST SOUTH FILE`",
        )?;
        let middle = affine.position(grid.size.map(|side| (side - 1) as f64 / 2.0));
        if !affine.area().is_normal() || !middle.iter().all(|value| value.abs() < 1e15) {
            return Err("its cells have no size, or no finite place".into());
        }
        let mut location = match self.plane.clone() {
            Some(system) => Location {
                system,
                affine,
                origin: String::new(),
                took_given_crs: false,
                notes: Vec::new(),
            },
            None => self.choose(grid, given, affine, middle)?,
        };
        let in_feet = location.system.unit.filter(|unit| (unit / FOOT - 1.0).abs() < 1e-4);
        if let (None, Some(foot)) = (grid.facts.unit, in_feet) {
            grid.facts.unit = Some(foot);
            location.notes.push(
                format!("its CRS is in feet, so its heights were read as feet too; {HEIGHT_UNIT} m or ft settles it"),
            );
        }
        // No custom says what the heights of a map in yards or links are.
        let is_odd = location.system.unit.is_some_and(|unit| (unit - 1.0).abs() > 1e-4);
        if is_odd && grid.facts.unit.is_none() {
            let cause = "its CRS is in neither metres nor feet, and it states no unit of height";
            return Err(format!("{cause}; give {HEIGHT_UNIT}").into());
        }
        location.notes.extend(location.system.caveat().map(str::to_owned));
        Ok(location)
    }

    fn choose(
        &mut self,
        grid: &Grid,
        given: Option<&str>,
        mut affine: Affine,
        mut middle: Coord,
    ) -> Outcome<Location> {
        let remedy = format!(
            "give {CRS} (such as EPSG:27700), or {PLANAR} to use its coordinates as they are"
        );
        let (mut notes, [x, y]) = (Vec::new(), middle.map(number));
        let mut stated = None;
        if let Some((definition, origin)) = &grid.facts.crs {
            match (self.system(definition, middle, || definition.parse()), given) {
                (Ok(system), _) => stated = Some((system, definition, origin)),
                (Err(cause), Some(_)) => {
                    notes.push(format!("{CRS} stands in for the CRS in {origin}: {cause}"))
                }
                (Err(cause), None) => {
                    return Err(
                        format!("the CRS in {origin} cannot be used: {cause}; {remedy}").into()
                    );
                }
            }
        }
        let took_given_crs = stated.is_none() && given.is_some();
        let may_be_degrees = middle[0].abs() <= 360.0 && middle[1].abs() <= 90.0;
        let (system, origin) = match (stated, given) {
            (Some((system, definition, origin)), _) => {
                // A GeoTIFF may name a CRS in metres and count in feet.
                if let (&Definition::Named { unit: Some(own), .. }, Some(unit)) =
                    (definition, system.unit)
                {
                    affine = affine.scaled(own / unit);
                    middle = middle.map(|value| value * own / unit);
                }
                (system, format!("from {origin}"))
            }
            (None, Some(given)) => (
                self.system(&Definition::text(given), middle, || Crs::from_option(given))?,
                "as given".to_owned(),
            ),
            (None, None)
                if may_be_degrees && affine.area().abs().sqrt() <= LARGEST_CELL_IN_DEGREES =>
            {
                notes.push(format!(
                    "it states no CRS, and was read as WGS 84 longitude and latitude; if that is wrong, give {CRS} or {PLANAR}"
                ));
                (
                    self.system(&Definition::code(4326), middle, || Ok(Crs::wgs84()))?,
                    "assumed".to_owned(),
                )
            }
            (None, None) => {
                return Err(format!("it states no CRS, and lies round {x}, {y}; {remedy}").into());
            }
        };
        if system.unproject(middle).is_none() {
            return Err(format!(
                "its middle, {x}, {y}, lies outside {}; is that the right CRS?",
                system.label
            )
            .into());
        }
        Ok(Location { system, affine, origin, took_given_crs, notes })
    }

    fn system(
        &mut self,
        definition: &Definition,
        example: Coord,
        parse: impl FnOnce() -> Result<Crs, String>,
    ) -> Result<Arc<System>, String> {
        if let Some((_, system)) = self.known.iter().find(|known| known.0 == *definition) {
            return system.clone();
        }
        let system = parse().and_then(|crs| System::near(&crs, example)).map(|system| {
            // Files spell one CRS in several ways.
            let mut others = self.known.iter().filter_map(|known| known.1.as_ref().ok());
            others
                .find(|other| other.agrees_with(&system, example))
                .cloned()
                .unwrap_or(Arc::new(system))
        });
        self.known.push((definition.clone(), system.clone()));
        system
    }
}
