//! The numeric attributes, each declared once, and how a column's name and cells are read as one.

use super::fault::quoted;
use super::layer::Points;
use super::names::{self, key, words};
use super::number::{self, Mark};
use super::role::Role::{self, Cover, Obstacles, Radars, Sites, Targets};
use super::unit;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Measure {
    Count,
    Money,
    Length,
    Flag,
    Bearing,
    /// Any number that is not negative. Its column is never guessed, and no row may lack it.
    Weight,
}

#[derive(Debug)]
pub(super) struct Quantity {
    pub name: &'static str,
    pub measure: Measure,
    pub roles: &'static [Role],
    /// Other names, as keys, that may mean it. They get a warning, and are not read.
    akin: &'static str,
    pub values: fn(&mut Points) -> &mut Vec<f64>,
}

const fn quantity(
    name: &'static str,
    measure: Measure,
    roles: &'static [Role],
    values: fn(&mut Points) -> &mut Vec<f64>,
    akin: &'static str,
) -> Quantity {
    Quantity { name, measure, roles, akin, values }
}

const MASTS: &[Role] = &[Sites, Radars];

#[rustfmt::skip]
pub(super) static QUANTITIES: [Quantity; 12] = {
    use Measure::*;
    [
        quantity("range", Length, &[Radars], |p| &mut p.range, "radius reach reichweite portée bereik alcance"),
        quantity("cost", Money, MASTS, |p| &mut p.cost, "price capex rent kosten preis coût cout prix prijs coste costo custo"),
        quantity("k", Count, &[Targets, Cover], |p| &mut p.k, "redundancy kmin mink kreq krequired requiredk kcover kvalue"),
        quantity("weight", Weight, &[Targets, Cover], |p| &mut p.weight, ""),
        quantity("max_range", Length, &[Sites], |p| &mut p.max_range, "range radius reach rangelimit maxradius rmax maxdist maxdistance reichweite"),
        quantity("existing", Flag, &[Radars], |p| &mut p.existing, ""),
        quantity("blind_range", Length, MASTS, |p| &mut p.blind_range, "minrange minimumrange rangemin blind blindzone deadzone"),
        quantity("blank_from", Bearing, MASTS, |p| &mut p.blank_from, "blankstart"),
        quantity("blank_to", Bearing, MASTS, |p| &mut p.blank_to, "blankend"),
        quantity("mast_height", Length, MASTS, |p| &mut p.mast_height, "height antennaheight towerheight masthöhe masthoehe"),
        quantity("height", Length, &[Obstacles], |p| &mut p.height, "hgt höhe hoehe hauteur hoogte altura"),
        quantity("clearance", Length, &[Obstacles], |p| &mut p.clearance, "verclr airdraft airdraught headroom durchfahrtshöhe"),
    ]
};

const ABOVE_SEA: &str =
    "is above sea level, and a height above the ground is needed; subtract the ground's height";

/// dBASE, and so a Shapefile, cuts a column's name to this many letters.
const CUT_NAME: usize = 10;

impl Quantity {
    /// If the column's name is this quantity's, the size of its unit: 1000 for `Range (km)`.
    pub fn scale_in(&self, column: &str) -> Option<f64> {
        let (own, whole) = (key(self.name), key(column));
        let Some(rest) = whole.strip_prefix(&own) else {
            return self.is_cut_to(column).then_some(1.0);
        };
        let is_note = || key(column.split(['(', '[']).next().unwrap_or_default()) == own;
        let units = [rest, rest.strip_prefix("in").unwrap_or(rest)];
        let fits = match self.measure {
            Measure::Weight => false,
            _ if rest.is_empty() => true,
            Measure::Length if unit::without_ground(rest).is_empty() => true,
            Measure::Length => return units.into_iter().find_map(unit::of_length),
            Measure::Money => is_note() || units.into_iter().any(number::is_currency),
            Measure::Bearing => is_note() || units.into_iter().any(|unit| unit.starts_with("deg")),
            Measure::Flag => is_note(),
            // With a unit, K is potassium, or kelvin.
            Measure::Count => is_note() && names::is_among(rest, "radars count number n"),
        };
        fits.then_some(1.0)
    }

    /// Whether it counts only when heights are on.
    pub fn is_height(&self) -> bool {
        self.name.ends_with("height") || self.name == "clearance"
    }

    /// The size of the unit in a column that the user has named: 1000 for `reach_km`.
    pub fn scale_in_chosen(&self, column: &str) -> Result<f64, String> {
        let stated = || self.unit_in(column).map(|unit| unit.unwrap_or(1.0));
        self.scale_in(column).map_or_else(stated, Ok)
    }

    /// The size of the unit that a column's name, or a note below it, gives this quantity.
    pub fn unit_in(&self, label: &str) -> Result<Option<f64>, String> {
        match self.measure {
            Measure::Length if self.is_above_sea(label) => Err(ABOVE_SEA),
            Measure::Length => unit::stated_in(label),
            _ => Ok(None),
        }
        .map_err(|why| format!("{} {why}", quoted(label)))
    }

    fn is_above_sea(&self, label: &str) -> bool {
        self.name.ends_with("height") && unit::is_above_sea(label)
    }

    /// Whether the name is this length's, cut off before any unit that it had.
    pub fn is_cut_to(&self, column: &str) -> bool {
        self.measure == Measure::Length
            && column.len() == CUT_NAME
            && format!("{}_", self.name)
                .starts_with(&column.to_lowercase().replace([' ', '.'], "_"))
    }

    /// Whether a column that is not read as this quantity may have been meant to be.
    pub fn is_near(&self, column: &str) -> bool {
        let mut parts: Vec<_> = words(column).collect();
        if parts.len() > 1 {
            parts.retain(|word| unit::metres_in(word).is_none() && !number::is_currency(word));
        }
        let (own, bare) = (key(self.name), parts.concat());
        // `maximum range` holds both words of `max_range`.
        let holds = |own: &str| parts.iter().any(|word| word.starts_with(own));
        match self.measure {
            Measure::Weight => false,
            Measure::Count => bare == own || names::is_among(&bare, self.akin),
            _ => {
                names::is_among(&bare, self.akin)
                    || self.name.split('_').all(holds)
                    || bare.ends_with(&own)
                    || names::is_misspelt(&bare, &own)
                    || names::is_abbreviated(&bare, &own)
            }
        }
    }

    pub fn parse(&self, cell: &str, mark: Mark, scale: f64) -> Result<f64, &'static str> {
        let value = match self.measure {
            Measure::Flag => match cell.to_ascii_lowercase().as_str() {
                "true" | "t" | "yes" | "y" | "1" | "1.0" => 1.0,
                "false" | "f" | "no" | "n" | "0" | "0.0" => 0.0,
                _ => return Err("is neither true nor false"),
            },
            Measure::Bearing => number::decimal(cell.trim_end_matches('°'), mark)?,
            Measure::Length => number::length(cell, mark, scale)
                .map_err(|why| if self.is_above_sea(cell) { ABOVE_SEA } else { why })?,
            Measure::Money => number::money(cell, mark)?,
            Measure::Count | Measure::Weight => number::decimal(cell, mark)?,
        };
        match self.measure {
            Measure::Count if value.fract() != 0.0 || !(1.0..=1000.0).contains(&value) => {
                Err("is not a whole number from 1 to 1000")
            }
            Measure::Bearing if !(0.0..=360.0).contains(&value) => {
                Err("is not a bearing from 0 to 360")
            }
            _ if value < 0.0 => Err("is negative"),
            _ => Ok(value),
        }
    }
}
