//! Collects a problem's inputs and settings.

use std::{fmt, sync::Arc};

use super::{
    Bank, Input, Model, Problem,
    assemble::{Purpose, assemble},
    load::Inputs,
    model::TypeSetting,
};
use crate::error::Result;

#[derive(Clone)]
pub(crate) struct CostFunction(pub Arc<dyn Fn(f64) -> f64 + Send + Sync>);

impl fmt::Debug for CostFunction {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a function of range")
    }
}

/// A problem's inputs and settings. Nothing is read or checked until it is built.
///
/// Each method is named for the command's option, which is also the name that errors use.
/// Lengths are metres, or coordinate units in a planar problem. The methods that take an
/// [`Input`] add to those given before.
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Builder {
    pub(crate) inputs: Inputs,
    pub(crate) model: Model,
    pub(crate) cost_function: Option<CostFunction>,
    pub(crate) warnings: Vec<String>,
}

/// Defines methods that each add an input, set a number or turn a switch.
macro_rules! setters {
    (inputs { $($(#[$doc:meta])* $name:ident,)* }) => {$(
        $(#[$doc])*
        pub fn $name(mut self, input: impl Into<Input>) -> Self {
            self.inputs.$name.push(input.into());
            self
        }
    )*};
    (values { $($(#[$doc:meta])* $name:ident($value:ident: $kind:ty),)* }) => {$(
        $(#[$doc])*
        pub fn $name(mut self, $value: $kind) -> Self {
            self.model.$name = $value.into();
            self
        }
    )*};
}

impl Builder {
    setters!(inputs {
        /// Lines, or polygons of water, on whose banks radars may stand.
        river,
        /// Points at which alone radars may stand.
        sites,
        /// Points to watch.
        targets,
        /// Lines or polygons of which every point is to be watched.
        cover,
        /// Lines or polygons that block sight. Needs sites, given or spaced.
        obstacles,
        /// Polygons in which no radar may stand.
        exclude,
        /// Radars, each with a range, that already stand. They are free and count in coverage.
        existing,
    });

    setters!(values {
        /// A straight river between y = 0 and y = `width`. Makes the problem planar.
        strip(width: f64),
        /// Uses one bank of the strip only.
        bank(bank: Bank),
        /// The radars that each target needs, unless it has a k of its own. 1 by default.
        k(k: u32),
        /// The exponent in a range's cost, (range / reference range) ^ alpha. 2 by default.
        alpha(alpha: f64),
        /// The range whose power costs 1. 1 by default.
        reference_range(range: f64),
        /// What each radar pays, unless its site has a cost of its own. 0 by default.
        site_cost(cost: f64),
        /// The longest range allowed.
        max_range(range: f64),
        /// Turns the banks into sites, this far apart.
        site_spacing(spacing: f64),
        /// Allows at most one radar on each site.
        one_per_site(on: bool),
        /// Treats as banks the edges where a polygon was cut across the water.
        keep_cuts(on: bool),
        /// Uses coordinates as they are, with no CRS.
        planar(on: bool),
        /// Watches every point of the river's water.
        cover_water(on: bool),
        /// Makes land block sight. Needs sites, given or spaced.
        banks_block_sight(on: bool),
        /// How much land a sight line may cross at each end when banks block sight.
        /// 75 by default, or in a planar problem a third of the river's width if that is less.
        sight_allowance(allowance: f64),
        /// Keeps only the targets in the water or this near to it; without a river, to a site.
        within(distance: f64),
        /// Drops and counts the rows of a file that have no valid position.
        skip_invalid(on: bool),
        /// Plans for the targets that can be served, and lists the others in the plan.
        allow_uncovered(on: bool),
    });

    /// The coordinate system, such as `EPSG:28992`, of the files that state none.
    pub fn crs(mut self, crs: impl Into<String>) -> Self {
        self.model.crs = Some(crs.into());
        self
    }

    /// Adds a type of radar with a fixed range. Types take the place of the power law.
    pub fn radar_type(mut self, name: impl Into<String>, range: f64, cost: f64) -> Self {
        self.model.radar_types.push(TypeSetting { name: name.into(), range, cost });
        self
    }

    /// A table of range and cost in place of the power law: a file, or points `[range, cost]`.
    /// The cost is linear between rows, and the last range is the longest allowed.
    pub fn cost_curve(mut self, table: impl Into<Input>) -> Self {
        self.inputs.cost_curve = Some(table.into());
        self
    }

    /// Any cost of range in place of the power law. It must be finite, not negative, and never
    /// fall as the range grows. That is checked only at sample ranges, and the bound rests on it.
    pub fn cost_function(mut self, cost: impl Fn(f64) -> f64 + Send + Sync + 'static) -> Self {
        self.model.cost_function = true;
        self.cost_function = Some(CostFunction(Arc::new(cost)));
        self
    }

    /// Reads the inputs and checks them, and the settings, against each other.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input) or [`Error::Setting`](crate::Error::Setting).
    pub fn build(self) -> Result<Problem> {
        assemble(self, Purpose::Plan)
    }
}
