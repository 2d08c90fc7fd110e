//! Plans as layers of features, from which each format is written.

use geo::MultiPolygon;
use rayon::prelude::*;

use super::polygons::polygons;
use crate::{
    error::Uncovered,
    geometry::Coord,
    plan::{Plan, Radar},
    scene::{Scene, footprint::footprint},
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
        }
    }
}

const RADAR_COLUMNS: [(&str, Kind); 10] = [
    ("id", Kind::Text),
    ("range", Kind::Number),
    ("cost", Kind::Number),
    ("site", Kind::Text),
    ("type", Kind::Text),
    ("existing", Kind::Flag),
    ("sole_targets", Kind::Count),
    ("mast_height", Kind::Number),
    ("ground_height", Kind::Number),
    ("sole_weight", Kind::Number),
];

/// Every plan has so many of the columns. The others are left out where they are empty.
const USUAL_COLUMNS: usize = 7;

fn radar_values(radar: &Radar) -> [Value<'_>; RADAR_COLUMNS.len()] {
    let number = |value: Option<f64>| value.map_or(Value::Missing, Value::Number);
    [
        Value::Text(&radar.id),
        Value::Number(radar.range),
        number(Some(radar.cost).filter(|cost| cost.is_finite())),
        radar.site.as_deref().map_or(Value::Missing, Value::Text),
        radar.radar_type.as_deref().map_or(Value::Missing, Value::Text),
        Value::Flag(radar.existing),
        Value::Count(radar.sole_targets),
        number(radar.mast_height),
        number(radar.ground_height),
        number(radar.sole_weight),
    ]
}

impl<'a> Layer<'a> {
    /// Radars, their coverage and, if there are any, the targets that the plan leaves out.
    pub fn all(scene: &Scene, plan: &'a Plan, unwatched: &'a [Uncovered]) -> Vec<Self> {
        let mut layers = vec![Self::radars(plan), Self::coverage(scene, plan)];
        if !unwatched.is_empty() {
            layers.push(Self::uncovered(unwatched));
        }
        layers
    }

    /// A feature for each radar that has a geometry.
    fn of_radars(
        subject: Subject,
        plan: &'a Plan,
        geometry: impl Fn(usize, &Radar) -> Option<Geometry> + Sync,
    ) -> Self {
        let rows: Vec<_> = plan.radars.iter().map(radar_values).collect();
        let has_heights = plan.radars.iter().any(|radar| radar.mast_height.is_some());
        let is_used = |&column: &usize| {
            column < USUAL_COLUMNS
                || has_heights && RADAR_COLUMNS[column].0 == "ground_height"
                || rows.iter().any(|row| !matches!(row[column], Value::Missing))
        };
        let used: Vec<usize> = (0..RADAR_COLUMNS.len()).filter(is_used).collect();
        let feature = |(index, radar)| {
            let row: &[Value; _] = &rows[index];
            let values = used.iter().map(|&column| row[column]).collect();
            Some(Feature { geometry: geometry(index, radar)?, values })
        };
        let features = plan.radars.par_iter().enumerate().filter_map(feature).collect();
        let columns = used.iter().map(|&column| RADAR_COLUMNS[column]).collect();
        Self { subject, columns, features }
    }

    pub fn radars(plan: &'a Plan) -> Self {
        Self::of_radars(Subject::Radars, plan, |_, radar| Some(Geometry::Point(radar.position)))
    }

    fn coverage(scene: &Scene, plan: &'a Plan) -> Self {
        let coverage = verify::coverage_with_masts(scene, &plan.radars, &plan.masts);
        Self::of_radars(Subject::Coverage, plan, |index, radar| {
            let area = polygons(&footprint(scene, &coverage.mast(index), radar.range), plan.planar);
            (!area.0.is_empty()).then_some(Geometry::Area(area))
        })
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
    }
}
