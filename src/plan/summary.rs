//! A plan as text for a terminal.

use std::fmt::{self, Display as _, Formatter};

use super::{
    Plan, Radar, Status,
    requirement::{Fulfilment, traffic_summary},
    watched::limits_in_words,
};
use crate::{
    error::Spelling,
    scene::InputRecord,
    settings::{KEEP_CUTS, Model},
    text::{Table, coordinate, count, inert, length, number, percent, position, thousands},
};

/// A longer list of radars is cut down to the costliest few.
const MOST_RADARS: usize = 100;
const FEW_RADARS: usize = 20;
const FEW_OTHERS: usize = 8;

/// Up to the default gap a plan is called optimal without a qualifier.
pub(crate) const NO_GAP: f64 = 1.000_001e-4;
/// A wider gap is written as 100%.
pub(crate) const WHOLE_GAP: f64 = 0.995;

/// A summary for people, which ends with the cost and the bound. Long lists are cut short, unless
/// the format is `{:#}`. Control characters in users' text are spelt out.
impl fmt::Display for Plan {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        self.summary(Spelling::Keys).fmt(out)
    }
}

pub(crate) fn write_inputs(
    out: &mut Formatter<'_>,
    inputs: &[InputRecord],
    planar: bool,
) -> fmt::Result {
    writeln!(out, "Inputs")?;
    for input @ InputRecord { role, file, holds, crs, .. } in inputs {
        let crs = if planar { String::new() } else { format!("; {crs}") };
        let owner = input.requirement.as_ref().map(|name| format!(", for \"{name}\""));
        let owner = owner.unwrap_or_default();
        writeln!(out, "  {}", inert(&format!("{role:<10}{file}{owner}: {holds}{crs}")))?;
        for line in input.columns_in_words().iter().chain(&input.findings) {
            writeln!(out, "{:12}{}", "", inert(line))?;
        }
    }
    writeln!(out)
}

pub(crate) fn write_notes(out: &mut Formatter<'_>, notes: &[String]) -> fmt::Result {
    if notes.is_empty() {
        return Ok(());
    }
    writeln!(out, "Notes")?;
    notes.iter().try_for_each(|note| writeln!(out, "  - {}", inert(note)))?;
    writeln!(out)
}

/// Writes a heading and the first few of some lines.
fn write_list(
    out: &mut Formatter<'_>,
    heading: &str,
    lines: impl ExactSizeIterator<Item = String>,
) -> fmt::Result {
    let all = lines.len();
    if all == 0 {
        return Ok(());
    }
    let shown = if out.alternate() || all <= FEW_OTHERS + 1 { all } else { FEW_OTHERS };
    writeln!(out, "{heading}")?;
    lines.take(shown).try_for_each(|line| writeln!(out, "  {}", inert(&line)))?;
    if shown < all {
        writeln!(out, "  and {} more", thousands(all - shown))?;
    }
    writeln!(out)
}

impl Plan {
    pub(crate) fn summary(&self, spelling: Spelling) -> impl fmt::Display {
        fmt::from_fn(move |out| {
            if let Some(title) = &self.label.title {
                writeln!(out, "{}\n", inert(title))?;
            }
            write_inputs(out, &self.inputs, self.planar)?;
            self.write_radars(out, spelling)?;
            self.stages_chapter().iter().try_for_each(|chapter| chapter.fmt(out))?;
            self.write_cuts(out, spelling)?;
            self.write_uncovered(out)?;
            fmt::Display::fmt(
                &traffic_summary(self.tracks.as_ref(), &self.requirements, self.planar),
                out,
            )?;
            if !self.requirements.is_empty() {
                writeln!(
                    out,
                    "Requirements\n{}",
                    Fulfilment::table(&self.requirements, &self.label, self.planar)
                )?;
            }
            write_notes(out, &self.warnings)?;
            self.write_result(out)
        })
    }

    fn write_radars(&self, out: &mut Formatter<'_>, spelling: Spelling) -> fmt::Result {
        let mut shown: Vec<&Radar> = self.radars.iter().collect();
        if shown.is_empty() {
            return Ok(());
        } else if shown.len() <= MOST_RADARS || out.alternate() {
            return writeln!(out, "Radars\n{}", self.table(&shown));
        }
        shown.sort_by(|a, b| b.cost.total_cmp(&a.cost));
        let mut ranges: Vec<f64> = shown.iter().map(|radar| radar.range).collect();
        ranges.sort_by(f64::total_cmp);
        let hint = if spelling == Spelling::Flags { " (--all lists every one)" } else { "" };
        let [least, median, most] =
            [0, ranges.len() / 2, ranges.len() - 1].map(|rank| length(ranges[rank], self.planar));
        writeln!(out, "Radars: the {FEW_RADARS} costliest of {}{hint}", thousands(shown.len()))?;
        write!(out, "{}", self.table(&shown[..FEW_RADARS]))?;
        writeln!(out, "  Ranges run from {least} to {most}, with a median of {median}.\n")
    }

    fn table(&self, radars: &[&Radar]) -> Table {
        let [x, y] = if self.planar { ["x", "y"] } else { ["longitude", "latitude"] };
        let mut table = Table::default();
        table.words("id", radars, |radar| radar.id.clone());
        table.numbers(x, radars, |radar| coordinate(radar.position[0], self.planar));
        table.numbers(y, radars, |radar| coordinate(radar.position[1], self.planar));
        table.numbers("range", radars, |radar| match self.planar {
            true => number(radar.range),
            false => format!("{:.1} m", radar.range),
        });
        let height =
            |height: Option<f64>| height.map(|at| length(at, self.planar)).unwrap_or_default();
        table.numbers("mast", radars, |radar| height(radar.mast_height));
        table.numbers("ground", radars, |radar| height(radar.ground_height));
        table.numbers("cost", radars, |radar| {
            if radar.existing { "existing".into() } else { number(radar.cost) }
        });
        if self.targets > 0 {
            table.numbers("sole targets", radars, |radar| thousands(radar.sole_targets));
        }
        if self.watched.is_some() || radars.iter().any(|radar| radar.sole_weight.is_some()) {
            table.numbers("lost without it", radars, |radar| {
                self.label.measure.figure(radar.sole_weight.unwrap_or(0.0), self.planar)
            });
        }
        table.numbers("stage", radars, |radar| {
            radar.stage.map(|it| it.to_string()).unwrap_or_default()
        });
        table.words("site", radars, |radar| radar.site.clone().unwrap_or_default());
        table.words("type", radars, |radar| radar.radar_type.clone().unwrap_or_default());
        table
    }

    fn write_cuts(&self, out: &mut Formatter<'_>, spelling: Spelling) -> fmt::Result {
        let heading = format!(
            "{} across the water, where no radar stands ({KEEP_CUTS} makes them banks)",
            count(self.cuts.len(), "cut")
        );
        let lines = self.cuts.iter().map(|cut| {
            let [from, to] = [cut.from, cut.to].map(|end| position(end, self.planar));
            format!("{:>9} from {from} to {to}", length(cut.length, self.planar))
        });
        write_list(out, &spelling.apply(&heading), lines)
    }

    fn write_uncovered(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let lines = self.uncovered.iter().map(|left| {
            format!("{} at {}, {}", left.title(), position(left.position, self.planar), left.reason)
        });
        write_list(out, "Left uncovered", lines)
    }

    pub(super) fn write_result(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Some(status) = self.status else {
            return write!(out, "A layout of {}", count(self.radars.len(), "radar"));
        };
        writeln!(out, "{}", self.headline())?;
        write!(out, "  cost    {}", self.label.cost(self.cost))?;
        if self.mast_cost > 0.0 {
            write!(
                out,
                " = sites and masts {} + radars {}",
                number(self.mast_cost),
                number(self.power_cost())
            )?;
        }
        match (&self.watched, self.bound.zip(self.gap())) {
            (Some(watched), _) => watched.write(out, self)?,
            (_, Some((bound, gap))) => {
                writeln!(
                    out,
                    "\n  bound   {}: no plan costs less (gap {})",
                    number(bound),
                    percent(gap)
                )?;
            }
            _ => writeln!(out, "\n  bound   none: this method proves no bound")?,
        }
        if let Some(heights) = self.model.as_ref().and_then(Model::describe_heights) {
            let unless =
                if self.requirements.is_empty() { "" } else { "; or as a requirement says" };
            writeln!(out, "  heights {heights}{unless}")?;
        }
        let model = self.model.as_ref().filter(|model| model.requirements.is_empty());
        if let Some(asked) = model.and_then(Model::describe_detection) {
            writeln!(out, "  detects {asked}")?;
        }
        if let Some(resolution) = self.resolution.filter(|_| self.watched.is_none()) {
            writeln!(
                out,
                "  sight   tested to a resolution of {}",
                length(resolution, self.planar)
            )?;
        }
        let gap = self.gap().unwrap_or(0.0);
        match (status, &self.stopped) {
            (Status::Optimal, _) if gap > NO_GAP => {
                let caveat = if gap > WHOLE_GAP { ", which proves nothing" } else { "" };
                write!(out, "  status  optimal to within {}{caveat}", percent(gap))
            }
            (Status::Optimal, _) => write!(out, "  status  optimal"),
            (Status::Feasible, None) => write!(out, "  status  feasible"),
            (Status::Feasible, Some(reason)) => {
                let best = if self.watched.is_some() && self.bound.is_none() {
                    "best"
                } else {
                    "cheapest"
                };
                write!(out, "  status  feasible, but not proven {best}: {}", inert(reason))
            }
        }
    }

    /// `12 radars for 7,425 targets, each seen 2 times`.
    fn headline(&self) -> String {
        let existing = self.radars.iter().filter(|radar| radar.existing).count();
        let radars = match existing {
            0 => count(self.radars.len(), "radar"),
            _ => format!(
                "{} beside {} existing",
                count(self.radars.len() - existing, "new radar"),
                thousands(existing)
            ),
        };
        let model = self.model.clone().unwrap_or_default();
        let has_fairway =
            model.cover_water || self.inputs.iter().any(|input| input.role == "cover");
        let watched = match (count(self.targets, "target"), has_fairway) {
            (targets, false) => targets,
            (_, true) if self.targets == 0 => "the whole fairway".to_owned(),
            (targets, true) => format!("{targets} and the whole fairway"),
        };
        let k = model.k.filter(|&k| k > 1).map(|k| format!(" with k = {k}")).unwrap_or_default();
        let (watched, k) = match self.requirements.iter().filter(|it| it.asked != Some(0.0)).count()
        {
            _ if self.requirements.is_empty() => (watched, k),
            asked => (count(asked, "requirement"), String::new()),
        };
        if let Some(limits) = limits_in_words(&model) {
            return format!("{radars} for {}{k}, {limits}", watched.replace("whole ", ""));
        }
        let but = match self.uncovered.len() {
            0 => String::new(),
            left => format!(", but for {} left uncovered", thousands(left)),
        };
        format!("{radars} for {watched}{k}{but}")
    }
}
