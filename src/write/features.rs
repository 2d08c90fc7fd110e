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
    pub columns: &'static [(&'static str, Kind)],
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

const RADAR_COLUMNS: [(&str, Kind); 9] = [
    ("id", Kind::Text),
    ("range", Kind::Number),
    ("cost", Kind::Number),
    ("site", Kind::Text),
    ("type", Kind::Text),
    ("existing", Kind::Flag),
    ("sole_targets", Kind::Count),
    ("mast_height", Kind::Number),
    ("ground_height", Kind::Number),
];

/// The heights are left out where there are none.
fn radar_columns(plan: &Plan) -> &'static [(&'static str, Kind)] {
    let has_heights = plan.radars.iter().any(|radar| radar.mast_height.is_some());
    &RADAR_COLUMNS[..RADAR_COLUMNS.len() - if has_heights { 0 } else { 2 }]
}

fn radar_feature(radar: &Radar, columns: usize, geometry: Geometry) -> Feature<'_> {
    let mut values = vec![
        Value::Text(&radar.id),
        Value::Number(radar.range),
        if radar.cost.is_finite() { Value::Number(radar.cost) } else { Value::Missing },
        radar.site.as_deref().map_or(Value::Missing, Value::Text),
        radar.radar_type.as_deref().map_or(Value::Missing, Value::Text),
        Value::Flag(radar.existing),
        Value::Count(radar.sole_targets),
        radar.mast_height.map_or(Value::Missing, Value::Number),
        radar.ground_height.map_or(Value::Missing, Value::Number),
    ];
    values.truncate(columns);
    Feature { geometry, values }
}

impl<'a> Layer<'a> {
    /// Radars, their coverage and, if there are any, the targets that the plan leaves out.
    pub fn all(scene: &Scene, plan: &'a Plan) -> Vec<Self> {
        let mut layers = vec![Self::radars(plan), Self::coverage(scene, plan)];
        if !plan.uncovered.is_empty() {
            layers.push(Self::uncovered(&plan.uncovered));
        }
        layers
    }

    pub fn radars(plan: &'a Plan) -> Self {
        let columns = radar_columns(plan);
        let feature =
            |radar: &'a Radar| radar_feature(radar, columns.len(), Geometry::Point(radar.position));
        let features = plan.radars.iter().map(feature).collect();
        Self { subject: Subject::Radars, columns, features }
    }

    fn coverage(scene: &Scene, plan: &'a Plan) -> Self {
        let coverage = verify::coverage_with_masts(scene, &plan.radars, &plan.masts);
        let columns = radar_columns(plan);
        let feature = |(index, radar): (usize, &'a Radar)| {
            let rings = footprint(scene, &coverage.mast(index), radar.range);
            let area = polygons(&rings, plan.planar);
            (!area.0.is_empty()).then(|| radar_feature(radar, columns.len(), Geometry::Area(area)))
        };
        let features = plan.radars.par_iter().enumerate().filter_map(feature).collect();
        Self { subject: Subject::Coverage, columns, features }
    }

    pub fn uncovered(targets: &'a [Uncovered]) -> Self {
        let feature = |target: &'a Uncovered| Feature {
            geometry: Geometry::Point(target.position),
            values: vec![Value::Text(&target.id), Value::Text(&target.reason)],
        };
        Self {
            subject: Subject::Uncovered,
            columns: &[("id", Kind::Text), ("reason", Kind::Text)],
            features: targets.iter().map(feature).collect(),
        }
    }
}
