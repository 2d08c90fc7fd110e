//! Vessels as they move. Each one that is under way is a target at each step of time.

use std::{ops::Range, sync::Arc};

use serde::{Deserialize, Serialize};

use crate::text::time::iso;

/// Which vessel, and when, each target of the tracks is.
#[derive(Clone, Debug)]
pub(crate) struct Traffic {
    /// The seconds from one moment to the next.
    pub step: f64,
    /// The index of the first of these targets. The others follow it.
    pub first: usize,
    /// By vessel, and then by moment.
    pub steps: Vec<Step>,
    pub vessels: Arc<[Vessel]>,
    pub tally: Tally,
}

/// A vessel at a moment, which is a count of steps since 1970.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    pub vessel: u32,
    pub moment: i64,
}

#[derive(Clone, Debug)]
pub(crate) struct Vessel {
    pub id: String,
    pub name: Option<String>,
}

impl Vessel {
    /// `367000140 (SAMUEL I NEWHOUSE)`.
    pub fn in_words(&self) -> String {
        let name = self.name.as_ref().map(|name| format!(" ({name})")).unwrap_or_default();
        format!("{}{name}", self.id)
    }
}

/// What was made of the reports.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Tally {
    pub reports: usize,
    pub vessels: usize,
    pub vessels_under_way: usize,
    /// Those of a known length.
    pub hulls: usize,
    /// On legs too slow to be under way.
    pub moored_seconds: f64,
    // The reports that were dropped.
    pub repeats: usize,
    pub jumps: usize,
    pub not_available: usize,
    pub beacons: usize,
    /// Too far from the river to matter.
    pub far: usize,
}

impl Traffic {
    pub fn step_of(&self, target: usize) -> Option<Step> {
        self.steps.get(target.checked_sub(self.first)?).copied()
    }

    /// Seconds since 1970.
    pub fn time(&self, moment: i64) -> f64 {
        moment as f64 * self.step
    }

    /// `367000140 at 2020-06-30T14:05:30Z`.
    pub fn label(&self, target: usize) -> Option<String> {
        let Step { vessel, moment } = self.step_of(target)?;
        Some(format!("{} at {}", self.vessels[vessel as usize].id, iso(self.time(moment))))
    }

    /// The targets of each spell for which a vessel is under way without a break.
    pub fn passages(&self) -> impl Iterator<Item = Range<usize>> {
        let spells = self.steps.chunk_by(|a, b| a.vessel == b.vessel && a.moment + 1 == b.moment);
        spells.scan(self.first, |end, spell| {
            *end += spell.len();
            Some(*end - spell.len()..*end)
        })
    }

    /// How many successive steps may be unwatched, if no gap may last longer than `seconds`.
    pub fn steps_within(&self, seconds: f64) -> usize {
        // 0.3 s holds three steps of 0.1 s, whatever rounding says.
        (seconds / self.step * (1.0 + 1e-12)) as usize
    }

    /// Each run of successive targets that is one step too long to be all unwatched.
    pub fn runs(&self, max_unseen: f64) -> impl Iterator<Item = Range<usize>> {
        let most = self.steps_within(max_unseen);
        self.passages().flat_map(move |passage| {
            let starts = passage.start..passage.end.saturating_sub(most);
            starts.map(move |start| start..start + most + 1)
        })
    }

    /// Drops the targets whose flag is false. The flags are for all the targets of the scene.
    pub(super) fn retain(&mut self, keep: &[bool]) {
        let mut own = keep[self.first..].iter();
        self.steps.retain(|_| own.next() == Some(&true));
        self.first = keep[..self.first].iter().filter(|&&kept| kept).count();
    }
}
