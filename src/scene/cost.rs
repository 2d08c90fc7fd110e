//! What a range costs.

use std::{fmt, sync::Arc};

pub(crate) use crate::settings::units::RadarType;
use crate::{
    error::{Error, ReasonKind, Result},
    settings::{COST_CURVE, Model, catalogue::Datasheet},
};

/// A distance may pass a range limit by this share, so that rounding cannot break an exact tie.
pub(crate) const RANGE_SLACK: f64 = 1e-10;

/// A non-decreasing, non-negative cost of range.
#[derive(Clone)]
pub(crate) enum CostLaw {
    Power {
        alpha: f64,
        reference_range: f64,
    },
    Types(Vec<RadarType>),
    /// Rows of range and cost by rising range: linear between them, level below the first.
    Curve(Vec<[f64; 2]>),
    Function(Arc<dyn Fn(f64) -> f64 + Send + Sync>),
    /// The stand's cost pays for any range up to the stand's limit.
    Included,
}

impl fmt::Debug for CostLaw {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Power { alpha, reference_range } => {
                write!(formatter, "(range / {reference_range}) ^ {alpha}")
            }
            Self::Types(types) => types.fmt(formatter),
            Self::Curve(rows) => rows.fmt(formatter),
            Self::Included => formatter.write_str("included"),
            Self::Function(_) => formatter.write_str("a function of range"),
        }
    }
}

/// How to set a radar so that it reaches some distance at the least cost.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Tuning<'a> {
    pub range: f64,
    /// Without the site cost.
    pub cost: f64,
    pub radar_type: Option<&'a RadarType>,
}

impl CostLaw {
    /// The law of a settled model, unless a function is given in its place.
    pub fn new(model: &Model, function: Option<Self>) -> Result<Self> {
        Ok(match (model.alpha, model.reference_range, &model.cost_curve, function) {
            (.., Some(function)) => function,
            (Some(alpha), Some(reference_range), ..) => Self::Power { alpha, reference_range },
            (_, _, Some(rows), _) => Self::Curve(rows.clone()),
            _ if model.cost_function => {
                return Err(Error::refusal(ReasonKind::Missing.because(format!(
                    "the plan was made with a cost function, which its file cannot hold; give the \
                     function again in the library, or a table of it with {COST_CURVE}"
                ))));
            }
            _ if model.types_matter() && !model.types_need_sites() => Self::Types(resolving(model)),
            _ => Self::Types(model.types()),
        })
    }

    /// The cheapest setting that reaches `distance` with a range of at most `limit`, if any.
    #[inline]
    pub fn setting(&self, distance: f64, limit: f64) -> Option<Tuning<'_>> {
        let needed = distance * (1.0 - RANGE_SLACK);
        let limit = self.longest_range(limit)?;
        if needed > limit {
            return None;
        }
        let range = distance.min(limit);
        let cost = match self {
            Self::Power { alpha, reference_range } => power(range / reference_range, *alpha),
            Self::Curve(rows) => interpolate(rows, range),
            Self::Function(function) => function(range),
            Self::Included => return Some(Tuning { range: limit, cost: 0.0, radar_type: None }),
            Self::Types(types) => {
                let cheapest = types
                    .iter()
                    .filter(|kind| needed <= kind.range && kind.range <= limit)
                    .min_by(|a, b| a.cost.total_cmp(&b.cost).then(b.range.total_cmp(&a.range)))?;
                let (range, cost) = (cheapest.range, cheapest.cost);
                return Some(Tuning { range, cost, radar_type: Some(cheapest) });
            }
        };
        Some(Tuning { range, cost, radar_type: None })
    }

    /// The cost of [`setting`](Self::setting), infinite where there is none.
    #[inline]
    pub fn of(&self, distance: f64, limit: f64) -> f64 {
        // The solver asks for the common case millions of times.
        if let Self::Power { alpha, reference_range } = self
            && distance <= limit
        {
            return power(distance / reference_range, *alpha);
        }
        self.setting(distance, limit).map_or(f64::INFINITY, |setting| setting.cost)
    }

    /// Every cost that a range can have, if they are few.
    pub fn levels(&self) -> Option<Vec<f64>> {
        match self {
            Self::Power { alpha: 0.0, .. } => Some(vec![1.0]),
            Self::Included => Some(vec![0.0]),
            Self::Types(types) => Some(types.iter().map(|kind| kind.cost).collect()),
            _ => None,
        }
    }

    /// The longest range on offer within `limit`. None if every radar type exceeds it.
    #[inline]
    pub fn longest_range(&self, limit: f64) -> Option<f64> {
        match self {
            Self::Power { .. } | Self::Function(_) | Self::Included => Some(limit),
            Self::Curve(rows) => rows.last().map(|row| row[0].min(limit)),
            Self::Types(types) => {
                types.iter().map(|kind| kind.range).filter(|&range| range <= limit).reduce(f64::max)
            }
        }
    }
}

/// The types within the range limit, each cut to where it has the separation that all ask for.
fn resolving(model: &Model) -> Vec<RadarType> {
    let separation = model.parts()[0].separation;
    let allowed = model.catalogue.iter().filter(|sheet| sheet.range <= model.range_limit());
    let cut = |sheet: &Datasheet| {
        Some(RadarType {
            range: sheet.range.min(sheet.resolves_within(separation)?),
            ..sheet.radar_type()
        })
    };
    allowed.filter_map(cut).collect()
}

#[inline]
fn power(base: f64, alpha: f64) -> f64 {
    // The solver calls this in its innermost loop, where `powf` would take most of the time.
    match alpha {
        2.0 => base * base,
        1.0 => base,
        0.0 => 1.0,
        3.0 => base * base * base,
        4.0 => (base * base) * (base * base),
        _ => base.powf(alpha),
    }
}

fn interpolate(rows: &[[f64; 2]], range: f64) -> f64 {
    let after = rows.partition_point(|row| row[0] < range).min(rows.len() - 1);
    let [end, end_cost] = rows[after];
    if after == 0 || end <= range {
        return end_cost;
    }
    let [start, start_cost] = rows[after - 1];
    start_cost + (end_cost - start_cost) * (range - start) / (end - start)
}
