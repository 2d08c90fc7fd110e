//! Collects a problem's inputs and settings.

use std::{path::Path, sync::Arc};

use super::Problem;
use crate::{
    error::Result,
    load::{Description, Input},
    plan::Plan,
    scene::cost::{CostLaw, RadarType},
    settings::{
        self, Bank, Purpose, Settings, TrackWeight, WaterLevel, input_settings, model_settings,
        setters, units::MastOffer,
    },
};

/// A problem's inputs and settings. Nothing is read or checked until it is built.
///
/// Each method is named for its key in a project file, which is also the name that errors use.
/// Lengths are metres, or coordinate units in a planar problem. The methods that take an
/// [`Input`] add to those given before, except for the cost curve.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder(pub(crate) Description);

macro_rules! input_setters {
    ($($(#[doc = $help:literal])+ $constant:ident $key:ident: $group:ident, $form:ident;)*) => {$(
        #[doc = concat!($($help,)+ ".")]
        pub fn $key(mut self, input: impl Into<Input>) -> Self {
            self.0.inputs.add(settings::$constant, input.into());
            self
        }
    )*};
}

impl Builder {
    input_settings!(input_setters);
    model_settings!(setters[0.model]);

    pub(crate) fn new(settings: &Settings) -> Self {
        let mut description =
            Description { model: settings.model.clone(), ..Description::default() };
        for (option, source) in &settings.inputs {
            description.inputs.add(*option, Input::from_source(source.clone()));
        }
        for (name, own) in &settings.requirements {
            let off = own.off.iter().map(|switch| switch.key.to_owned()).collect();
            description.add_requirement(name.clone(), Self::new(own).0, off);
        }
        Self(description)
    }

    /// Adds one of several requirements that the network must all meet. `own` holds what it
    /// watches, how well and under what conditions, and the rest comes from this builder. A switch
    /// that is on here is on in every requirement.
    ///
    /// ```
    /// use riparian::{Input, Problem, Search};
    ///
    /// let watch = |x| Problem::builder().targets(Input::points([[x, 1.0]]));
    /// let study = Problem::builder().strip(4.0).requirement("ships", watch(0.0));
    /// let problem = study.requirement("the bend", watch(90.0).k(2)).build()?;
    /// assert_eq!(problem.solve(&Search::default())?.radars().len(), 3);
    /// # Ok::<(), riparian::Error>(())
    /// ```
    pub fn requirement(mut self, name: impl Into<String>, own: Self) -> Self {
        self.0.add_requirement(name.into(), own.0, Vec::new());
        self
    }

    /// The plan builds, and pays for, a radar of its choice on the site with this id.
    pub fn require(mut self, id: impl Into<String>) -> Self {
        self.0.model.require.push(id.into());
        self
    }

    /// The plan builds no radar on the site with this id.
    pub fn forbid(mut self, id: impl Into<String>) -> Self {
        self.0.model.forbid.push(id.into());
        self
    }

    /// Builds the plan so many radars at a time, and then the rest, in the order that watches most.
    pub fn stages(mut self, counts: impl IntoIterator<Item = u32>) -> Self {
        self.0.model.stages.0.extend(counts);
        self
    }

    /// The same as [`stages`](Self::stages), with a budget for each. What one leaves is carried over.
    pub fn stage_budgets(mut self, budgets: impl IntoIterator<Item = f64>) -> Self {
        self.0.model.stage_budgets.0.extend(budgets);
        self
    }

    /// Adds a type of radar with a fixed range. Types take the place of the power law.
    pub fn radar_type(mut self, name: impl Into<String>, range: f64, cost: f64) -> Self {
        self.0.model.radar_types.push(RadarType { name: name.into(), range, cost });
        self
    }

    /// Offers a mast whose antenna is this high above the ground, at a cost that is added to the
    /// site cost. The method picks one for each radar. It turns heights on.
    pub fn mast(mut self, height: f64, cost: f64) -> Self {
        self.0.model.masts.push(MastOffer { height, cost });
        self
    }

    /// Any cost of range in place of the power law. It must be finite, not negative, and never
    /// fall as the range grows. That is checked only at sample ranges, and the bound rests on it.
    pub fn cost_function(mut self, cost: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        self.0.model.cost_function = true;
        self.0.cost_function = Some(CostLaw::Function(Arc::new(cost)));
        self
    }

    /// Has [`build_with_plan`](Self::build_with_plan) take no setting from the plan file.
    pub fn no_inherit(mut self, on: bool) -> Self {
        self.0.no_inherit = on;
        self
    }

    /// Has the verdict list each radar's gains and losses in decibels on one target, given by
    /// its id or as a position such as `7.7,50.1`.
    pub fn link_budget(mut self, target: impl Into<String>) -> Self {
        self.0.link_budget = Some(target.into());
        self
    }

    /// The name of the study, for the summary and the report.
    pub fn title(mut self, text: impl Into<String>) -> Self {
        self.0.label.title = Some(text.into());
        self
    }

    /// What costs are in, such as EUR. It labels them, and changes no plan.
    pub fn currency(mut self, text: impl Into<String>) -> Self {
        self.0.label.currency = Some(text.into());
        self
    }

    /// The date that the report bears, in place of the day on which it is saved.
    pub fn date(mut self, text: impl Into<String>) -> Self {
        self.0.label.date = Some(text.into());
        self
    }

    /// A projected CRS in which the report also gives positions, in place of that of the inputs.
    pub fn grid(mut self, crs: impl Into<String>) -> Self {
        self.0.label.grid = Some(crs.into());
        self
    }

    /// Reads the inputs and checks them, and the settings, against each other.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) or [`Error::Setting`](crate::Error::Setting).
    pub fn build(self) -> Result<Problem> {
        self.build_for(Purpose::Plan)
    }

    pub(crate) fn build_for(self, purpose: Purpose) -> Result<Problem> {
        let (input_paths, target) = (self.0.paths(), self.0.link_budget.clone());
        Problem::new(self.0.load(purpose, &[])?, input_paths, target)
    }

    /// Builds the problem together with a plan to [`verify`](Problem::verify) against it.
    ///
    /// A plan file brings its own model, and a setting given here overrides that with a warning.
    /// Any other input is a layout: points with a `range`, which need no river. With `None` the
    /// existing radars are judged alone.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn build_with_plan(self, plan: Option<Input>) -> Result<(Problem, Plan)> {
        let mut input_paths = self.0.paths();
        input_paths.extend(plan.as_ref().and_then(Input::path).map(Path::to_owned));
        let target = self.0.link_budget.clone();
        let (scene, plan) = self.0.load_with_plan(plan)?;
        Ok((Problem::new(scene, input_paths, target)?, plan))
    }
}
