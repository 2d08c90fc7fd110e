//! A plan that is built a part at a time.

use serde::{Deserialize, Serialize};

use super::{Plan, Radar, Status, chapter::Chapter};
use crate::{
    settings::Model,
    text::{Table, listed, number, percent, share, thousands},
};

/// A stage's cost may pass its budget by this share, which is the rounding of a sum.
const BUDGET_SLACK: f64 = 1e-12;

/// Up to the default gap an order is called the best without a qualifier.
const NO_GAP: f64 = 1e-4;

/// What stands once a stage is built.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Stage {
    /// The new radars of this stage and of those before it.
    pub radars: usize,
    /// What they cost.
    pub cost: f64,
    /// The weight that they watch, with the existing radars.
    pub weight: f64,
}

/// What is known of the order in which the radars are built.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct StageOrder {
    pub status: Status,
    /// In no order do the stages' weights add up to more.
    pub bound: f64,
    /// All the weight that there is to watch.
    pub total: f64,
}

/// How much may stand after each stage but the last, which builds the rest.
pub(crate) struct StageLimits {
    /// What each radar takes: 1 or its cost, and nothing if it exists.
    pub sizes: Vec<f64>,
    /// Rising, since what a stage leaves unspent is carried over.
    pub limits: Vec<f64>,
}

impl StageLimits {
    /// None unless the model asks for stages.
    pub fn of(model: &Model, radars: &[Radar]) -> Option<Self> {
        let counts = model.stages.0.iter().map(|&count| f64::from(count));
        let steps: Vec<f64> = counts.chain(model.stage_budgets.0.iter().copied()).collect();
        let size = |radar: &Radar| match model.stages.0.is_empty() {
            _ if radar.existing => 0.0,
            true => radar.cost,
            false => 1.0,
        };
        let sizes: Vec<f64> = radars.iter().map(size).collect();
        let slack = if model.stages.0.is_empty() { BUDGET_SLACK } else { 0.0 };
        let sums = steps.iter().scan(0.0, |sum, step| {
            *sum += step;
            Some(*sum * (1.0 + slack))
        });
        let whole: f64 = sizes.iter().sum();
        let limits = sums.take_while(|&limit| limit < whole).collect();
        (!steps.is_empty()).then_some(Self { sizes, limits })
    }
}

impl Plan {
    /// What stands after each stage, if it is built in stages. Each new radar has its
    /// [`stage`](Radar::stage).
    pub fn stages(&self) -> &[Stage] {
        &self.stages
    }

    pub(crate) fn staged_weight(&self) -> f64 {
        self.stages.iter().fold(0.0, |sum, stage| sum + stage.weight)
    }

    pub(crate) fn stages_chapter(&self) -> Option<Chapter> {
        let StageOrder { status, bound, total } = self.stage_order?;
        let rows: Vec<_> = (1..).zip(&self.stages).collect();
        let mut table = Table::default();
        table.numbers("stage", &rows, |row: &(u32, _)| row.0.to_string());
        table.numbers("radars", &rows, |row| thousands(row.1.radars));
        table.numbers("cost", &rows, |row| number(row.1.cost));
        let measure = self.label.measure;
        table.numbers(measure.name(), &rows, |row| measure.figure(row.1.weight, self.planar));
        table.numbers("watched", &rows, |row| share(row.1.weight / total.max(f64::MIN_POSITIVE)));
        table.words("builds", &rows, |row| self.built_in(row.0));
        let sum = self.staged_weight();
        let remark = match status {
            Status::Optimal if bound - sum <= NO_GAP * bound => {
                "No other order of these radars watches more, summed over the stages.".to_owned()
            }
            Status::Optimal => {
                format!("The order is the best to within {}.", percent(1.0 - sum / bound))
            }
            Status::Feasible => format!(
                "The order is not proven best: its weights add up to {}, and no order's to more than {}.",
                number(sum),
                number(bound)
            ),
        };
        Some(Chapter { title: "What stands after each stage", table, remarks: vec![remark] })
    }

    fn built_in(&self, stage: u32) -> String {
        let built = self.radars.iter().filter(|radar| radar.stage == Some(stage));
        match &built.map(|radar| &*radar.id).collect::<Vec<_>>()[..] {
            [] => "nothing".to_owned(),
            ids => listed(ids),
        }
    }
}
