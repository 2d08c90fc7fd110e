//! The link budgets of one target: what each radar gains and loses on it, in decibels.

use std::fmt;

use serde::Serialize;

use super::{Coverage, Levels, coverage};
use crate::{
    error::{Error, ReasonKind, Result},
    geometry::{Coord, Point},
    plan::Radar,
    scene::{Scene, sight::Mast},
    settings::{LINK_BUDGET, RCS, units::LARGEST_NUMBER},
    text::{Table, count, inert, length, position},
};

/// So many radars fit side by side in a terminal. The JSON has them all.
const SHOWN: usize = 4;

impl Coverage<'_> {
    /// The radars, by rising index, that have a point in range, if they must do more than see it.
    pub(super) fn in_full_range(&self, point: Point) -> Vec<usize> {
        let Some(network) = &self.full_ranges else { return Vec::new() };
        let mut radars = network.near(point, 0.0);
        radars.retain(|&radar| network.disks[radar].holds(point));
        radars.sort_unstable();
        radars
    }

    /// The radar with the best margin, among those that have a point in range and in sight.
    pub fn best_levels(&self, point: Point) -> Option<(usize, Levels)> {
        let detector = &self.sight.detector;
        let mut best: Option<(usize, Levels)> = None;
        let hope = |mast: &_, distance| Some(-detector.greatest_margin(mast, distance)?);
        for (radar, hope) in self.ranked(point, hope) {
            let to_beat = best.map_or(f64::NEG_INFINITY, |best| best.1.margin());
            if -hope <= to_beat {
                break;
            }
            let levels = self.sight.levels(&self.mast(radar), point);
            best = levels.filter(|it| it.margin() > to_beat).map(|it| (radar, it)).or(best);
        }
        best
    }

    /// The longer side of the smallest resolution cell, among the same radars.
    pub fn finest_cell(&self, point: Point) -> Option<f64> {
        let cells = self.ranked(point, |mast, distance| self.sight.detector.cell(mast, distance));
        let sees = |cell: &(usize, f64)| self.sight.is_in_sight(&self.mast(cell.0), point);
        cells.into_iter().find(sees).map(|cell| cell.1)
    }

    /// The radars in range, by the rising value of their mast and distance.
    fn ranked(&self, point: Point, value: impl Fn(&Mast, f64) -> Option<f64>) -> Vec<(usize, f64)> {
        let valued = |radar| {
            let mast = self.mast(radar);
            Some((radar, value(&mast, mast.position.distance(point))?))
        };
        let mut all: Vec<_> = self.in_full_range(point).into_iter().filter_map(valued).collect();
        all.sort_by(|a, b| a.1.total_cmp(&b.1));
        all
    }
}

/// The target whose link budgets are asked for, in each requirement that has it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Subjects {
    name: String,
    /// The index of a part, and the target's place.
    places: Vec<(usize, Coord, Point)>,
}

impl Subjects {
    /// `name` is the id of a target, or else a position.
    pub fn find(study: &Scene, name: &str) -> Result<Self> {
        let parts = study.parts();
        let scenes =
            || parts.iter().map(|it| it.scene).enumerate().filter(|it| it.1.model.has_rcs());
        if scenes().next().is_none() {
            let cause = format!("{LINK_BUDGET} needs a target to detect: give {RCS}");
            return Err(Error::refusal(ReasonKind::Missing.because(cause)));
        }
        let named = |(part, Scene { targets, .. }): (usize, &Scene)| {
            let index = (0..targets.points.len()).find(|&index| targets.id(index) == name)?;
            Some((part, targets.coords[index], targets.points[index]))
        };
        let mut places: Vec<_> = scenes().filter_map(named).collect();
        if places.is_empty() {
            let at = parsed(name, study.frame.is_planar()).ok_or_else(|| {
                let form = if study.frame.is_planar() { "X,Y" } else { "LON,LAT" };
                Error::setting(format!(
                    "no target that is to be detected has the id \"{}\"; {LINK_BUDGET} takes such \
                     an id, or a position as {form}",
                    inert(name)
                ))
            })?;
            places.extend(scenes().map(|(part, _)| (part, at, study.frame.lift(at))));
        }
        Ok(Self { name: name.to_owned(), places })
    }
}

fn parsed(text: &str, planar: bool) -> Option<Coord> {
    let (x, y) = text.split_once(',')?;
    let [x, y]: Coord = [x.trim().parse().ok()?, y.trim().parse().ok()?];
    let [widest, highest] = if planar { [LARGEST_NUMBER; 2] } else { [180.0, 90.0] };
    (x.abs() <= widest && y.abs() <= highest).then_some([x, y])
}

#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct LinkBudget {
    target: String,
    position: Coord,
    requirement: Option<String>,
    /// What is asked, for people.
    conditions: String,
    /// Those that have the target in range and in sight, the best margin first.
    radars: Vec<Link>,
    /// The ids of those that have it only in range.
    hidden_from: Vec<String>,
    #[serde(skip)]
    planar: bool,
}

#[derive(Clone, Debug, PartialEq, Serialize)]
struct Link {
    id: String,
    r#type: Option<String>,
    distance: f64,
    /// The longer side of the resolution cell.
    cell: Option<f64>,
    levels: Levels,
    margin: f64,
    watches: bool,
}

pub(crate) fn link_budgets(
    study: &Scene,
    radars: &[Radar],
    subjects: &Subjects,
) -> Vec<LinkBudget> {
    let parts = study.parts();
    let budget = |&(part, position, point): &(usize, Coord, Point)| {
        let scene = parts[part].scene;
        let (coverage, mut links, mut hidden_from) =
            (coverage(scene, radars), Vec::new(), Vec::new());
        let watching = coverage.radars_seeing(point);
        for index in coverage.in_full_range(point) {
            let (mast, Radar { id, radar_type, .. }) = (coverage.mast(index), &radars[index]);
            let Some(levels) = coverage.sight.levels(&mast, point) else {
                hidden_from.push(id.clone());
                continue;
            };
            let distance = mast.position.distance(point);
            links.push(Link {
                id: id.clone(),
                r#type: radar_type.clone(),
                distance,
                cell: coverage.sight.detector.cell(&mast, distance),
                levels,
                margin: levels.margin(),
                watches: watching.contains(&index),
            });
        }
        links.sort_by(|a, b| b.margin.total_cmp(&a.margin));
        LinkBudget {
            target: subjects.name.clone(),
            position,
            requirement: parts[part].name.map(str::to_owned),
            conditions: scene.model.describe_detection().unwrap_or_default(),
            radars: links,
            hidden_from,
            planar: scene.frame.is_planar(),
        }
    };
    subjects.places.iter().map(budget).collect()
}

impl Link {
    /// Each line's name and text.
    fn lines(&self) -> Vec<(&'static str, String)> {
        let decibels = |level: f64| format!("{:+.1}", (level * 10.0).round() / 10.0 + 0.0);
        let mut lines = vec![
            ("type", self.r#type.clone().unwrap_or_default()),
            ("distance", length(self.distance, false)),
            ("resolution cell", self.cell.map(|it| length(it, false)).unwrap_or_default()),
        ];
        lines.extend(self.levels.lines().map(|(name, level)| (name, decibels(level))));
        // Rounded down, so that a margin that is too low never looks enough.
        lines.push(("margin", decibels((self.margin * 10.0).floor() / 10.0)));
        lines.push(("watches it", if self.watches { "yes" } else { "no" }.to_owned()));
        lines
    }
}

impl fmt::Display for LinkBudget {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let within = self.requirement.as_ref().map(|name| format!(", in \"{}\"", inert(name)));
        let (target, at) = (inert(&self.target), position(self.position, self.planar));
        writeln!(out, "Link budget of {target} at {at}{}", within.unwrap_or_default())?;
        writeln!(out, "  for {}", self.conditions)?;
        let (shown, rest) = self.radars.split_at(self.radars.len().min(SHOWN));
        let mut table = Table::default();
        match shown.first() {
            Some(best) => table.words("dB", &best.lines(), |line| line.0.to_owned()),
            None => writeln!(out, "  No radar has it in range and in sight.")?,
        }
        for link in shown {
            table.numbers(&inert(&link.id), &link.lines(), |line| line.1.clone());
        }
        write!(out, "{table}")?;
        if !rest.is_empty() {
            writeln!(
                out,
                "  It is in sight of {} with less margin.",
                count(rest.len(), "more radar")
            )?;
        }
        match self.hidden_from.len() {
            0 => Ok(()),
            hidden => writeln!(out, "  It is hidden from {} in range.", count(hidden, "radar")),
        }
    }
}
