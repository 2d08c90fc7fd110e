//! How far a plan meets each requirement.

use std::{borrow::Cow, fmt};

use serde::{Deserialize, Serialize};

use super::{Plan, tracking::Tracking};
use crate::scene::{Label, Measure};
use crate::text::{Table, number, share, time::span};

/// How much of one requirement some radars watch.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Fulfilment {
    /// The requirement's name.
    pub name: String,
    /// The weight of its targets, and of its fairway, that enough radars see.
    pub weight: f64,
    /// All its weight, with what no plan can serve.
    pub total: f64,
    /// The share that it asks for: 1 if it is to be met whole, and 0 if it is only reported. None
    /// under a budget or a count, unless it has a share of its own.
    pub asked: Option<f64>,
    /// Whether the radars do what it asks.
    pub met: bool,
    /// The seconds for which it lets a vessel be lost.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub max_unseen: Option<f64>,
    /// How well the radars follow its vessels, if it has tracks.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub tracks: Option<Tracking>,
}

impl Fulfilment {
    /// The weight watched, as a share of the total.
    pub fn share(&self) -> f64 {
        if self.total > 0.0 { self.weight / self.total } else { 1.0 }
    }

    /// What it asks, for people.
    pub(crate) fn asked_in_words(&self) -> String {
        let gaps = self.max_unseen.map(|most| format!("no gap over {}", span(most)));
        let share = match self.asked {
            None => return gaps.unwrap_or_else(|| "the most".to_owned()),
            Some(0.0) => "nothing".to_owned(),
            Some(1.0) => "all".to_owned(),
            Some(asked) => format!("{}%", number(100.0 * asked)),
        };
        gaps.map(|gaps| format!("{share}, {gaps}")).unwrap_or(share)
    }

    pub(crate) fn table(all: &[Self], label: &Label, planar: bool) -> Table {
        let mut table = Table::default();
        table.words("name", all, |it| it.name.clone());
        table.numbers("asks", all, Self::asked_in_words);
        table.numbers("watched", all, |it| share(it.share()));
        let measures = label.measures.iter().copied().chain(std::iter::repeat(Measure::Weight));
        let measured: Vec<_> = all.iter().zip(measures).collect();
        table.numbers("weight", &measured, |(it, measure)| measure.figure(it.weight, planar));
        table.numbers("of", &measured, |(it, measure)| measure.figure(it.total, planar));
        table.words("", all, |it| if it.met { String::new() } else { "FAILED".to_owned() });
        table
    }
}

/// The tracking of each requirement or, with none, of the `whole`. It ends in an empty line.
pub(crate) fn traffic_summary(
    whole: Option<&Tracking>,
    each: &[Fulfilment],
    planar: bool,
) -> impl fmt::Display {
    fmt::from_fn(move |out| {
        for Fulfilment { name, tracks, .. } in each {
            let heading = format!("Traffic of \"{name}\"");
            tracks.iter().try_for_each(|tracks| tracks.write(out, &heading, planar))?;
        }
        whole.filter(|_| each.is_empty()).map_or(Ok(()), |it| it.write(out, "Traffic", planar))
    })
}

impl Plan {
    /// How much it watches of each requirement. Empty if the study lists none.
    pub fn requirements(&self) -> &[Fulfilment] {
        &self.requirements
    }

    /// The plan with only what it leaves out of one requirement. Its radars and claims stay.
    pub(crate) fn under(&self, name: Option<&str>) -> Cow<'_, Self> {
        // What a plan for no requirement leaves out, it leaves out of any.
        if name.is_none() || self.model.as_ref().is_none_or(|it| it.requirements.is_empty()) {
            return Cow::Borrowed(self);
        }
        let mut own = self.clone();
        own.uncovered.retain(|left| left.requirement.as_deref() == name);
        own.stretches.retain(|left| left.requirement.as_deref() == name);
        Cow::Owned(own)
    }

    pub(crate) fn drop_certificate(&mut self) {
        (self.weights, self.weight_owners, self.prices) = Default::default();
    }
}
