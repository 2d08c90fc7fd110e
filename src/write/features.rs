//! Plans as layers of features, from which each format is written.

use geo::MultiPolygon;
use rayon::prelude::*;

use super::polygons::polygons;
use crate::{
    error::Uncovered,
    geometry::Coord,
    plan::{Plan, Radar, tracking::Gap},
    scene::{Part, Scene, footprint::footprint},
    verify,
};

pub(super) struct Layer<'a> {
    pub subject: Subject,
    /// The first is always `id`.
    pub columns: Vec<(&'static str, Kind)>,
    pub features: Vec<Feature<'a>>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Subject {
    Radars,
    Coverage,
    Uncovered,
    Gaps,
}

#[derive(Clone, Copy)]
pub(super) enum Kind {
    Text,
    Number,
    Count,
    Flag,
}

pub(super) struct Feature<'a> {
    pub geometry: Geometry,
    /// One for each column.
    pub values: Vec<Value<'a>>,
}

pub(super) enum Geometry {
    Point(Coord),
    Area(MultiPolygon),
}

#[derive(Clone, Copy)]
pub(super) enum Value<'a> {
    Missing,
    Text(&'a str),
    Number(f64),
    Count(usize),
    Flag(bool),
}

impl Subject {
    pub fn name(self) -> &'static str {
        match self {
            Self::Radars => "radars",
            Self::Coverage => "coverage",
            Self::Uncovered => "uncovered",
            Self::Gaps => "gaps",
        }
    }
}

/// A name, a kind, and how to take the value from a radar.
type Column = (&'static str, Kind, fn(&Radar) -> Value);

/// So many of the columns are always written, and the others only if some radar has a value.
const USUAL_COLUMNS: usize = 7;

/// With all that decides what a radar sees, so that any format can be given back as an input.
const RADAR_COLUMNS: &[Column] = &[
    ("id", Kind::Text, |radar| Value::Text(&radar.id)),
    ("range", Kind::Number, |radar| Value::Number(radar.range)),
    ("cost", Kind::Number, |radar| number(Some(radar.cost).filter(|cost| cost.is_finite()))),
    ("site", Kind::Text, |radar| radar.site.as_deref().map_or(Value::Missing, Value::Text)),
    ("type", Kind::Text, |radar| radar.radar_type.as_deref().map_or(Value::Missing, Value::Text)),
    ("existing", Kind::Flag, |radar| Value::Flag(radar.existing)),
    ("sole_targets", Kind::Count, |radar| Value::Count(radar.sole_targets)),
    ("mast_height", Kind::Number, |radar| number(radar.mast_height)),
    ("ground_height", Kind::Number, |radar| number(radar.ground_height)),
    ("blind_range", Kind::Number, |radar| number(radar.blind_range)),
    ("blank_from", Kind::Number, |radar| number(radar.blanked.map(|sector| sector[0]))),
    ("blank_to", Kind::Number, |radar| number(radar.blanked.map(|sector| sector[1]))),
    ("sole_weight", Kind::Number, |radar| number(radar.sole_weight)),
    ("stage", Kind::Count, |radar| {
        radar.stage.map_or(Value::Missing, |it| Value::Count(it as usize))
    }),
];

fn number(value: Option<f64>) -> Value<'static> {
    value.map_or(Value::Missing, Value::Number)
}

impl<'a> Layer<'a> {
    /// Radars, their coverage and, if there are any, the targets that the plan leaves out.
    pub fn all(scene: &'a Scene, plan: &'a Plan, unwatched: &'a [Uncovered]) -> Vec<Self> {
        let mut layers = vec![Self::radars(plan), Self::coverage(scene, plan)];
        if !unwatched.is_empty() {
            layers.push(Self::uncovered(unwatched));
        }
        layers
    }

    pub fn radars(plan: &'a Plan) -> Self {
        let points = plan.radars.iter().map(|radar| Some(Geometry::Point(radar.position)));
        Self::of_radars(Subject::Radars, plan, points.collect())
    }

    /// What each radar sees under each requirement.
    fn coverage(scene: &'a Scene, plan: &'a Plan) -> Self {
        let of_part = |Part { name, scene, .. }: Part<'a>| {
            let coverage = verify::coverage(scene, &plan.radars);
            let area = |(index, radar): (usize, &Radar)| {
                let rings = footprint(scene, &coverage.mast(index), radar.range, plan.radars.len());
                let area = polygons(&rings, plan.planar);
                (!area.0.is_empty()).then_some(Geometry::Area(area))
            };
            let areas = plan.radars.par_iter().enumerate().map(area).collect();
            Self::of_radars(Subject::Coverage, plan, areas).naming(std::iter::repeat(name))
        };
        let mut parts = scene.parts().into_iter().map(of_part);
        let mut layer = parts.next().unwrap_or_else(|| Self::radars(plan));
        layer.features.extend(parts.flat_map(|part| part.features));
        layer
    }

    /// Adds a column for each feature's requirement, if the first has one.
    fn naming(mut self, names: impl Iterator<Item = Option<&'a str>>) -> Self {
        let mut names = names.peekable();
        if names.peek().is_some_and(Option::is_some) {
            self.columns.push(("requirement", Kind::Text));
            for (feature, name) in self.features.iter_mut().zip(names) {
                feature.values.push(name.map_or(Value::Missing, Value::Text));
            }
        }
        self
    }

    /// A feature for each radar that has a geometry.
    fn of_radars(subject: Subject, plan: &'a Plan, geometries: Vec<Option<Geometry>>) -> Self {
        let (usual, others) = RADAR_COLUMNS.split_at(USUAL_COLUMNS);
        let is_used = |column: &&Column| {
            // Where the terrain has no data, a mast has a height and its ground none.
            let is_due = |radar: &Radar| column.0 == "ground_height" && radar.mast_height.is_some();
            plan.radars
                .iter()
                .any(|radar| is_due(radar) || !matches!(column.2(radar), Value::Missing))
        };
        let columns: Vec<_> = usual.iter().chain(others.iter().filter(is_used)).collect();
        let feature = |(radar, geometry): (&'a Radar, Option<Geometry>)| {
            let values = columns.iter().map(|column| column.2(radar)).collect();
            Some(Feature { geometry: geometry?, values })
        };
        let features = plan.radars.iter().zip(geometries).filter_map(feature).collect();
        Self { subject, columns: columns.iter().map(|it| (it.0, it.1)).collect(), features }
    }

    /// Each is a point where it starts.
    pub fn gaps(gaps: &'a [Gap]) -> Self {
        let text = |text: &'a Option<String>| text.as_deref().map_or(Value::Missing, Value::Text);
        let feature = |gap: &'a Gap| Feature {
            geometry: Geometry::Point(gap.from),
            values: vec![
                Value::Text(&gap.vessel),
                text(&gap.name),
                Value::Text(&gap.start),
                Value::Number(gap.seconds),
                Value::Text(&gap.cause),
                Value::Text(&gap.reason),
                Value::Number(gap.to[0]),
                Value::Number(gap.to[1]),
                text(&gap.requirement),
            ],
        };
        let names = "id name start seconds cause reason end_x end_y requirement".split(' ');
        let kind = |name: &str| match name {
            "seconds" | "end_x" | "end_y" => Kind::Number,
            _ => Kind::Text,
        };
        Self {
            subject: Subject::Gaps,
            columns: names.map(|name| (name, kind(name))).collect(),
            features: gaps.iter().map(feature).collect(),
        }
    }

    pub fn uncovered(targets: &'a [Uncovered]) -> Self {
        let feature = |target: &'a Uncovered| Feature {
            geometry: Geometry::Point(target.position),
            values: vec![Value::Text(&target.id), Value::Text(&target.reason)],
        };
        Self {
            subject: Subject::Uncovered,
            columns: vec![("id", Kind::Text), ("reason", Kind::Text)],
            features: targets.iter().map(feature).collect(),
        }
        .naming(targets.iter().map(|target| target.requirement.as_deref()))
    }
}
