//! How well radars follow the vessels of the tracks.

use std::fmt::{self, Formatter};

use serde::{Deserialize, Serialize};

use crate::{
    scene::traffic::{Tally, Vessel},
    text::{Table, count, inert, position, share, thousands, time::span},
};

/// So many of the longest gaps are kept, and so many are shown.
pub(crate) const GAPS_KEPT: usize = 10;
const GAPS_SHOWN: usize = 5;

/// How well some radars follow the vessels that are under way.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Tracking {
    /// The time under way, summed over the vessels.
    pub seconds: f64,
    /// The part of it that is watched.
    pub seen_seconds: f64,
    /// The seconds of the longest gap.
    pub longest_unseen: f64,
    /// How many gaps there are.
    #[serde(default)]
    pub gap_count: usize,
    /// The ten longest, longest first.
    #[serde(default)]
    pub gaps: Vec<Gap>,
    /// None for several requirements together.
    #[serde(default, rename = "data", skip_serializing_if = "Option::is_none")]
    pub(crate) tally: Option<Tally>,
}

/// A spell for which a vessel is under way and unwatched.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Gap {
    /// The vessel's id, such as its MMSI.
    pub vessel: String,
    /// The vessel's name.
    pub name: Option<String>,
    /// The requirement under which it is unwatched, if any are listed.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub requirement: Option<String>,
    /// The first step, in UTC: `2020-06-30T14:05:30Z`.
    pub start: String,
    /// The number of steps times their length.
    pub seconds: f64,
    /// Where the vessel is at the first step.
    pub from: [f64; 2],
    /// Where it is at the last.
    pub to: [f64; 2],
    /// For most of its steps: `out_of_range`, `hidden`, `hull` or `too_few_radars`.
    pub cause: String,
    /// The same for people.
    pub reason: String,
}

impl Gap {
    pub(crate) fn vessel_in_words(&self) -> String {
        Vessel { id: self.vessel.clone(), name: self.name.clone() }.in_words()
    }
}

impl Tracking {
    /// The share of the time under way that is watched, from 0 to 1.
    pub fn share(&self) -> f64 {
        if self.seconds > 0.0 { self.seen_seconds / self.seconds } else { 1.0 }
    }

    /// Adds the tracking of another requirement. Its times add up, as weights do.
    pub(crate) fn join(mut self, mut other: Self) -> Self {
        self.seconds += other.seconds;
        self.seen_seconds += other.seen_seconds;
        self.longest_unseen = self.longest_unseen.max(other.longest_unseen);
        self.gap_count += other.gap_count;
        self.gaps.append(&mut other.gaps);
        self.gaps.sort_by(|a, b| b.seconds.total_cmp(&a.seconds));
        self.gaps.truncate(GAPS_KEPT);
        Self { tally: None, ..self }
    }

    /// `97.6% of 6.7 h under way seen; 4 gaps, the longest 8 min`.
    pub(crate) fn in_words(&self) -> String {
        let seen = format!("{} of {} under way seen", share(self.share()), span(self.seconds));
        match self.gap_count {
            0 => seen,
            1 => format!("{seen}; 1 gap, of {}", span(self.longest_unseen)),
            gaps => {
                format!("{seen}; {}, the longest {}", count(gaps, "gap"), span(self.longest_unseen))
            }
        }
    }

    /// What was made of the reports, and the longest gaps.
    pub(super) fn write(
        &self,
        out: &mut Formatter<'_>,
        heading: &str,
        planar: bool,
    ) -> fmt::Result {
        writeln!(out, "{}", inert(heading))?;
        self.tally.iter().flat_map(Tally::lines).try_for_each(|line| writeln!(out, "  {line}"))?;
        writeln!(out, "  {}", self.in_words())?;
        if self.gaps.is_empty() {
            return writeln!(out);
        }
        let shown = if out.alternate() { GAPS_KEPT } else { GAPS_SHOWN };
        let (mut table, gaps) = (Table::default(), &self.gaps[..shown.min(self.gaps.len())]);
        table.numbers("unseen", gaps, |gap| span(gap.seconds));
        table.words("vessel", gaps, Gap::vessel_in_words);
        table.words("from", gaps, |gap| gap.start.clone());
        table.words("at", gaps, |gap| position(gap.from, planar));
        table.words("cause", gaps, |gap| gap.reason.clone());
        writeln!(out, "\n{table}")
    }
}

impl Tally {
    pub(crate) fn lines(&self) -> Vec<String> {
        let mut lines = vec![format!(
            "{} of {}: {} under way at some time, {} with a known hull",
            count(self.reports, "report"),
            count(self.vessels, "vessel"),
            thousands(self.vessels_under_way),
            thousands(self.hulls),
        )];
        if self.moored_seconds > 0.0 {
            lines.push(format!("{} moored or drifting, not watched", span(self.moored_seconds)));
        }
        let dropped = [
            (self.repeats, "repeated"),
            (self.jumps, "at an impossible speed"),
            (self.not_available, "with no vessel, time or position"),
            (self.beacons, "of rescue beacons"),
            (self.far, "far from what is watched"),
        ];
        let dropped = dropped.iter().filter(|kind| kind.0 > 0);
        let dropped: Vec<_> =
            dropped.map(|(number, why)| format!("{} {why}", thousands(*number))).collect();
        lines.extend(
            (!dropped.is_empty()).then(|| format!("reports dropped: {}", dropped.join("; "))),
        );
        lines
    }
}
