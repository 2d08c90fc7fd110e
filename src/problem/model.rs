//! The settings that define a problem, as given and as saved in the plan file.

use serde::{Deserialize, Serialize};

use super::{builder::CostFunction, plausible::LARGEST_COORDINATE};
use crate::{
    error::{Error, Result},
    scene::cost::{CostLaw, RadarType},
};

/// A plan may hold k radars for each target, so k bounds its memory.
pub(crate) const LARGEST_K: u32 = 1000;

/// Lengths, coordinates and costs up to this can be squared and summed without overflow.
pub(crate) const LARGEST_NUMBER: f64 = 1e100;

/// One bank of a strip.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Bank {
    /// The line y = width.
    Upper,
    /// The line y = 0.
    Lower,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct TypeSetting {
    pub name: String,
    pub range: f64,
    pub cost: f64,
}

/// Each field is named for its option. [`settle`](Self::settle) fills in the defaults.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Model {
    pub planar: bool,
    pub crs: Option<String>,
    pub strip: Option<f64>,
    pub bank: Option<Bank>,
    pub k: Option<u32>,
    pub alpha: Option<f64>,
    pub reference_range: Option<f64>,
    pub radar_types: Vec<TypeSetting>,
    pub cost_curve: Option<Vec<[f64; 2]>>,
    /// Whether the cost of range was a function, which no file can hold.
    pub cost_function: bool,
    pub site_cost: Option<f64>,
    pub max_range: Option<f64>,
    pub site_spacing: Option<f64>,
    pub one_per_site: bool,
    pub keep_cuts: bool,
    pub cover_water: bool,
    pub banks_block_sight: bool,
    pub sight_allowance: Option<f64>,
    pub within: Option<f64>,
    pub skip_invalid: bool,
    pub allow_uncovered: bool,
}

impl Model {
    /// Checks each value, and fills in the defaults.
    pub fn settle(&mut self) -> Result<()> {
        self.check_numbers()?;
        self.check_cost_of_range()?;
        self.planar |= self.strip.is_some();
        self.k.get_or_insert(1);
        self.site_cost.get_or_insert(0.0);
        if self.other_laws().is_empty() {
            self.alpha.get_or_insert(2.0);
            self.reference_range.get_or_insert(1.0);
        }
        if self.strip > Some(LARGEST_COORDINATE) {
            return Err(Error::setting(format!("--strip may be at most {LARGEST_COORDINATE:e}")));
        }
        Ok(())
    }

    pub fn range_limit(&self) -> f64 {
        self.max_range.unwrap_or(f64::INFINITY)
    }

    pub fn law(&self, function: Option<CostFunction>) -> Result<CostLaw> {
        Ok(match (self.alpha, self.reference_range, &self.cost_curve, function) {
            (.., Some(function)) => CostLaw::Function(function.0),
            (Some(alpha), Some(reference_range), ..) => CostLaw::Power { alpha, reference_range },
            (_, _, Some(rows), _) => CostLaw::Curve(rows.clone()),
            _ if self.cost_function => {
                return Err(Error::setting(
                    "the plan was made with a cost function, which its file cannot hold; give the \
                     function again in the library, or a table of it with --cost-curve",
                ));
            }
            _ => CostLaw::Types(
                (self.radar_types.iter().cloned())
                    .map(|TypeSetting { name, range, cost }| RadarType { name, range, cost })
                    .collect(),
            ),
        })
    }

    /// Takes from a plan's model whatever was not given here. Returns the options that differ.
    pub fn inherit(&mut self, saved: &Self) -> Vec<String> {
        let own_law = !self.other_laws().is_empty();
        let own_power = self.alpha.is_some() || self.reference_range.is_some();
        if !own_law {
            self.alpha = self.alpha.or(saved.alpha);
            self.reference_range = self.reference_range.or(saved.reference_range);
        }
        if !own_law && !own_power {
            self.radar_types.clone_from(&saved.radar_types);
            self.cost_curve.clone_from(&saved.cost_curve);
            self.cost_function = saved.cost_function;
        }
        self.crs = self.crs.take().or_else(|| saved.crs.clone());
        self.bank = self.bank.or(saved.bank);
        self.k = self.k.or(saved.k);
        for (own, saved) in [
            (&mut self.strip, saved.strip),
            (&mut self.site_cost, saved.site_cost),
            (&mut self.max_range, saved.max_range),
            (&mut self.site_spacing, saved.site_spacing),
            (&mut self.sight_allowance, saved.sight_allowance),
            (&mut self.within, saved.within),
        ] {
            *own = own.or(saved);
        }
        self.planar |= saved.planar;
        self.one_per_site |= saved.one_per_site;
        self.keep_cuts |= saved.keep_cuts;
        self.cover_water |= saved.cover_water;
        self.banks_block_sight |= saved.banks_block_sight;
        self.skip_invalid |= saved.skip_invalid;
        self.allow_uncovered |= saved.allow_uncovered;
        self.differences(saved)
    }

    fn differences(&self, other: &Self) -> Vec<String> {
        let (own, other) = (serde_json::json!(self), serde_json::json!(other));
        let fields = own.as_object().into_iter().flatten();
        fields
            .filter(|&(name, value)| other[name] != *value)
            .map(|(name, _)| name.clone())
            .collect()
    }

    /// The costs of range that were given in place of the power law.
    fn other_laws(&self) -> Vec<&'static str> {
        let laws = [
            ("--radar", !self.radar_types.is_empty()),
            ("--cost-curve", self.cost_curve.is_some()),
            ("a cost function", self.cost_function),
        ];
        laws.into_iter().filter_map(|(name, given)| given.then_some(name)).collect()
    }

    fn check_numbers(&self) -> Result<()> {
        for (option, value) in [
            ("--strip", self.strip),
            ("--alpha", self.alpha),
            ("--site-cost", self.site_cost),
            ("--max-range", self.max_range),
            ("--sight-allowance", self.sight_allowance),
            ("--within", self.within),
        ] {
            value.map_or(Ok(()), |value| check_amount(option, value))?;
        }
        for (option, value) in
            [("--reference-range", self.reference_range), ("--site-spacing", self.site_spacing)]
        {
            value.map_or(Ok(()), |value| check_positive(option, value))?;
        }
        self.k.map_or(Ok(()), check_k)
    }

    fn check_cost_of_range(&self) -> Result<()> {
        let mut laws = self.other_laws();
        if !laws.is_empty() {
            laws.extend(self.alpha.map(|_| "--alpha"));
            laws.extend(self.reference_range.map(|_| "--reference-range"));
        }
        if let [first, second, ..] = laws[..] {
            return Err(Error::setting(format!(
                "{first} cannot go with {second}: each sets the cost of range, so give one of them"
            )));
        }
        self.cost_curve.as_deref().map_or(Ok(()), check_curve)?;
        for (index, TypeSetting { name, range, cost }) in self.radar_types.iter().enumerate() {
            check_positive(&format!("the range of --radar {name}"), *range)?;
            check_amount(&format!("the cost of --radar {name}"), *cost)?;
            if name.is_empty() || self.radar_types[..index].iter().any(|kind| kind.name == *name) {
                return Err(Error::setting(format!(
                    "each --radar needs a name of its own, and \"{name}\" is not one"
                )));
            }
        }
        let shortest = self.radar_types.iter().map(|kind| kind.range).reduce(f64::min);
        match shortest.filter(|&range| range > self.range_limit()) {
            Some(range) => Err(Error::setting(format!(
                "--max-range {} rules out every --radar; the shortest has range {range}",
                self.range_limit()
            ))),
            None => Ok(()),
        }
    }
}

pub(crate) fn check_k(k: u32) -> Result<()> {
    if (1..=LARGEST_K).contains(&k) {
        return Ok(());
    }
    Err(Error::setting(format!("k is {k}, but a target needs from 1 to {LARGEST_K} radars")))
}

pub(crate) fn check_amount(what: &str, value: f64) -> Result<()> {
    match value {
        0.0..=LARGEST_NUMBER => Ok(()),
        LARGEST_NUMBER.. => Err(Error::setting(format!(
            "{what} is {value:e}, but must be at most {LARGEST_NUMBER:e}"
        ))),
        _ => Err(Error::setting(format!("{what} is {value}, but must be a number, 0 or more"))),
    }
}

fn check_positive(what: &str, value: f64) -> Result<()> {
    if value <= 0.0 {
        return Err(Error::setting(format!("{what} is {value}, but must be more than 0")));
    }
    check_amount(what, value)
}

fn check_curve(rows: &[[f64; 2]]) -> Result<()> {
    for &[range, cost] in rows {
        check_amount("a range of the cost curve", range)?;
        check_amount("a cost of the cost curve", cost)?;
    }
    let rising = rows.windows(2).all(|pair| pair[0][0] <= pair[1][0] && pair[0][1] <= pair[1][1]);
    if rows.is_empty() || !rising {
        return Err(Error::setting(
            "the cost curve needs rows that rise in range and never fall in cost",
        ));
    }
    Ok(())
}
