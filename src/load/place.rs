//! A point in memory, with the attributes that a file's columns would give it.

use crate::{
    geometry::Coord,
    read::{Points, Role},
};

/// A target, a site or a radar, for [`Input::points`](crate::Input::points).
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Place {
    position: Coord,
    id: String,
    k: Option<f64>,
    weight: Option<f64>,
    cost: Option<f64>,
    max_range: Option<f64>,
    range: Option<f64>,
    radar_type: Option<String>,
    mast_height: Option<f64>,
    blind_range: Option<f64>,
    blanked: Option<[f64; 2]>,
}

impl Place {
    /// At this longitude and latitude, or x and y in a planar problem.
    pub fn new(position: [f64; 2]) -> Self {
        Self { position, ..Self::default() }
    }

    /// The id by which plans and errors name it.
    pub fn id(self, id: impl Into<String>) -> Self {
        Self { id: id.into(), ..self }
    }

    /// For a target: how many radars must see it.
    pub fn k(self, k: u32) -> Self {
        Self { k: Some(k.into()), ..self }
    }

    /// For a target: what watching it is worth under a budget, a count or a share. By default 1.
    pub fn weight(self, weight: f64) -> Self {
        Self { weight: Some(weight), ..self }
    }

    /// For a site: what each radar there pays, in place of the site cost.
    pub fn cost(self, cost: f64) -> Self {
        Self { cost: Some(cost), ..self }
    }

    /// For a site: the longest range allowed there.
    pub fn max_range(self, range: f64) -> Self {
        Self { max_range: Some(range), ..self }
    }

    /// For a radar: its range.
    pub fn range(self, range: f64) -> Self {
        Self { range: Some(range), ..self }
    }

    /// For a radar: its type in the catalogue, whose figures it takes, the range among them.
    pub fn radar_type(self, name: impl Into<String>) -> Self {
        Self { radar_type: Some(name.into()), ..self }
    }

    /// For a site or a radar: the height of its antenna above the ground, at no extra cost.
    pub fn mast_height(self, height: f64) -> Self {
        Self { mast_height: Some(height), ..self }
    }

    /// For a site or a radar: nothing nearer than this is seen.
    pub fn blind_range(self, range: f64) -> Self {
        Self { blind_range: Some(range), ..self }
    }

    /// For a site or a radar: nothing is seen clockwise from one bearing to the other, in degrees
    /// from north.
    pub fn blanked(self, from: f64, to: f64) -> Self {
        Self { blanked: Some([from, to]), ..self }
    }
}

impl From<[f64; 2]> for Place {
    fn from(position: [f64; 2]) -> Self {
        Self::new(position)
    }
}

pub(super) fn columns(places: impl Iterator<Item = Place>) -> Points {
    let mut points = Points { row_word: "point", ..Points::default() };
    let mut ids_written = 0;
    for (index, place) in places.enumerate() {
        points.coords.push(place.position);
        points.rows.push(index as u32 + 1);
        if !place.id.is_empty() {
            (ids_written..index).for_each(|_| points.ids.push(""));
            points.ids.push(&place.id);
            ids_written = index + 1;
        }
        if let Some(name) = &place.radar_type {
            points.types.pad(index);
            points.types.push(name);
        }
        for (column, value) in [
            (&mut points.k, place.k),
            (&mut points.weight, place.weight),
            (&mut points.cost, place.cost),
            (&mut points.max_range, place.max_range),
            (&mut points.range, place.range),
            (&mut points.mast_height, place.mast_height),
            (&mut points.blind_range, place.blind_range),
            (&mut points.blank_from, place.blanked.map(|sector| sector[0])),
            (&mut points.blank_to, place.blanked.map(|sector| sector[1])),
        ] {
            if let Some(value) = value {
                column.resize(index, f64::NAN);
                // NaN marks an empty cell, so a given NaN becomes a value that is refused.
                column.push(if value.is_nan() { f64::NEG_INFINITY } else { value });
            }
        }
    }
    points
}

/// A point's value in a column, unless the cell is empty or the column absent.
pub(crate) fn cell(column: &[f64], index: usize) -> Option<f64> {
    column.get(index).copied().filter(|value| !value.is_nan())
}

pub(super) fn attribute_fault(points: &Points, index: usize, role: Role) -> Option<String> {
    if role == Role::Radars
        && cell(&points.range, index).is_none()
        && points.types.get(index).is_none()
    {
        return Some("a radar needs a range".to_owned());
    }
    let masts = [Role::Sites, Role::Radars];
    let attributes: [(_, _, _, &[Role]); _] = [
        ("k", &points.k, 1.0, &[Role::Targets]),
        ("weight", &points.weight, 0.0, &[Role::Targets]),
        ("cost", &points.cost, 0.0, &[Role::Sites]),
        ("max_range", &points.max_range, 0.0, &[Role::Sites]),
        ("range", &points.range, 0.0, &[Role::Radars]),
        ("mast_height", &points.mast_height, 0.0, &masts),
        ("blind_range", &points.blind_range, 0.0, &masts),
        ("a blanked bearing", &points.blank_from, 0.0, &masts),
        ("a blanked bearing", &points.blank_to, 0.0, &masts),
    ];
    attributes.into_iter().find_map(|(name, column, least, roles)| match cell(column, index)? {
        _ if !roles.contains(&role) => {
            Some(format!("{name} does not apply to {}", role_word(role)))
        }
        value if !value.is_finite() => Some(format!("{name} is not a finite number")),
        value => {
            (value < least).then(|| format!("{name} is {value}, but must be at least {least}"))
        }
    })
}

pub(super) fn role_word(role: Role) -> &'static str {
    match role {
        Role::River => "river",
        Role::Targets => "targets",
        Role::Tracks => "tracks",
        Role::Sites => "sites",
        Role::Radars => "radars",
        Role::Cover => "cover",
        Role::Obstacles => "obstacles",
        Role::Exclude => "exclusions",
    }
}
