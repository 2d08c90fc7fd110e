//! What a weight is a weight of.

use serde::Serialize;

use super::Scene;
use crate::text::{area, length, number, thousands};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Measure {
    /// Each target weighs 1.
    Targets,
    /// The targets' own weights, or a sum of different things.
    #[default]
    Weight,
    Area,
    Length,
}

impl Measure {
    /// None without a fairway.
    pub fn of_fairway(scene: &Scene) -> Option<Self> {
        let fairway = scene.fairway.as_ref()?;
        Some(match (fairway.area.polygons.is_empty(), fairway.lines.is_empty()) {
            _ if fairway.by_weight.iter().any(|zone| zone.weight != 1.0) => Self::Weight,
            (false, true) => Self::Area,
            (true, false) => Self::Length,
            _ => Self::Weight,
        })
    }

    /// That of all the weight of a study.
    pub fn of(study: &Scene) -> Self {
        let parts = study.parts();
        let mut measures = parts.iter().flat_map(|part| {
            let targets = &part.scene.targets;
            let own = if targets.weights.is_empty() { Self::Targets } else { Self::Weight };
            (!targets.points.is_empty())
                .then_some(own)
                .into_iter()
                .chain(Self::of_fairway(part.scene))
        });
        let first = measures.next().unwrap_or_default();
        if measures.all(|other| other == first) { first } else { Self::Weight }
    }

    /// An amount as a table of plain numbers gives it, with its unit only if it has one.
    pub fn figure(self, amount: f64, planar: bool) -> String {
        if self == Self::Targets { number(amount) } else { self.words(amount, planar) }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Targets => "targets",
            Self::Weight => "weight",
            Self::Area => "area",
            Self::Length => "length",
        }
    }

    /// An amount, with its unit if it has one.
    pub fn words(self, amount: f64, planar: bool) -> String {
        match self {
            Self::Targets if amount.fract() == 0.0 => thousands(amount as usize),
            Self::Targets | Self::Weight => number(amount),
            Self::Area => area(amount, planar),
            Self::Length => length(amount, planar),
        }
    }
}
