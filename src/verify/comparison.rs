//! Two networks, or two scenes, side by side.

use std::fmt;

use rayon::prelude::*;
use serde::Serialize;
use serde_json::{Value, json};

use super::{Verdict, coverage, fairway, judged, verify, zones};
use crate::{
    error::{Error, ReasonKind, Result},
    plan::Plan,
    scene::{Measure, Part, Scene},
    text::{Table, count, inert, share},
};

/// The result of [`Problem::compare`](crate::Problem::compare). `Display` gives a summary for people.
#[derive(Clone, Debug, PartialEq)]
pub struct Contrast {
    pub(crate) names: [String; 2],
    /// As the checker found them.
    pub(crate) plans: [Plan; 2],
    pub(crate) verdicts: [Verdict; 2],
    changes: Vec<Change>,
    pub(crate) pairs: Vec<Pair>,
    pub(crate) notes: Vec<String>,
}

/// What the second network or scene gains and loses on the first, by one measure.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// None if neither study lists any.
    pub requirement: Option<String>,
    /// All that there is to watch.
    pub total: f64,
    /// What the first watches.
    pub first: f64,
    /// What the second watches.
    pub second: f64,
    /// What only the second watches.
    pub gained: f64,
    /// What only the first watches.
    pub lost: f64,
    measure: Measure,
}

/// A part of the first study, and its like in the second.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pair {
    pub parts: [usize; 2],
    /// For each of the two, the first's targets that it alone watches.
    pub sole: [Vec<usize>; 2],
}

impl Change {
    /// What the figures count: `targets`, their `weight`, or the fairway's `area` or `length`.
    pub fn measure(&self) -> &'static str {
        self.measure.name()
    }

    fn new(
        requirement: Option<&str>,
        measure: Measure,
        seen: &[[bool; 2]],
        weight: impl Fn(usize) -> f64,
    ) -> Self {
        let sum = |counts: fn([bool; 2]) -> bool| {
            (0..seen.len()).filter(|&at| counts(seen[at])).fold(0.0, |sum, at| sum + weight(at))
        };
        Self {
            requirement: requirement.map(str::to_owned),
            total: sum(|_| true),
            first: sum(|seen| seen[0]),
            second: sum(|seen| seen[1]),
            gained: sum(|seen| seen == [false, true]),
            lost: sum(|seen| seen == [true, false]),
            measure,
        }
    }

    fn subject(&self) -> &'static str {
        match self.measure {
            Measure::Targets => "targets",
            Measure::Weight => "targets' weight",
            Measure::Area => "fairway",
            Measure::Length => "fairway's lines",
        }
    }

    fn share(&self, amount: f64) -> String {
        share(if self.total > 0.0 { amount / self.total } else { 0.0 })
    }
}

pub(crate) fn compare(studies: [&Scene; 2], plans: [&Plan; 2]) -> Result<Contrast> {
    if studies[0].frame.is_planar() != studies[1].frame.is_planar() {
        let cause = "one of the two to compare is planar, and the other is on the Earth";
        return Err(Error::refusal(ReasonKind::Conflict.because(cause)));
    }
    let verdicts = [0, 1].map(|side| verify(studies[side], plans[side]));
    let mut comparison = Contrast {
        names: ["the first", "the second"].map(str::to_owned),
        plans: [0, 1].map(|side| judged(plans[side], &verdicts[side])),
        verdicts,
        changes: Vec::new(),
        pairs: Vec::new(),
        notes: Vec::from_iter(other_settings(studies)),
    };
    let parts = studies.map(Scene::parts);
    for (at, &first) in parts[0].iter().enumerate() {
        for (other, &second) in parts[1].iter().enumerate() {
            if first.name.zip(second.name).is_none_or(|(one, other)| one == other) {
                comparison.add([at, other], [first, second]);
            }
        }
    }
    for (side, parts) in parts.iter().enumerate() {
        let is_paired = |at: usize| comparison.pairs.iter().any(|pair| pair.parts[side] == at);
        let lone = (0..parts.len()).filter(|&at| !is_paired(at)).filter_map(|at| parts[at].name);
        let note =
            |name| format!("Only one study has the requirement \"{name}\", so it is not compared.");
        let notes: Vec<_> = lone.map(note).collect();
        comparison.notes.extend(notes);
    }
    studies[1].unless_damaged(studies[0].unless_damaged(Ok(comparison)))
}

fn other_settings(studies: [&Scene; 2]) -> Option<String> {
    let [first, second] = studies.map(|study| json!(study.model));
    let keys = [&first, &second].into_iter().filter_map(Value::as_object).flat_map(|it| it.keys());
    let mut keys: Vec<&str> =
        keys.filter(|&key| first[key] != second[key]).map(|it| &**it).collect();
    keys.sort_unstable();
    keys.dedup();
    (!keys.is_empty()).then(|| format!("The two are judged with different {}.", keys.join(", ")))
}

impl Contrast {
    /// Calls the two something else than `the first` and `the second`.
    #[must_use]
    pub fn named(self, first: impl Into<String>, second: impl Into<String>) -> Self {
        Self { names: [first.into(), second.into()], ..self }
    }

    /// What the checker found of each.
    pub fn verdicts(&self) -> &[Verdict; 2] {
        &self.verdicts
    }

    /// For each requirement that both have, a change by each measure that it has.
    pub fn changes(&self) -> &[Change] {
        &self.changes
    }

    /// The first's verdict as one JSON object, with the rest in its member `comparison`.
    pub fn to_json(&self) -> String {
        let own = json!({
            "names": self.names,
            "headline": self.headline(),
            "cost_change": self.verdicts[1].cost - self.verdicts[0].cost,
            "changes": self.changes,
            "notes": self.notes,
        });
        // A verdict may hold millions of targets, too many to read back as JSON values.
        let with = |object: String, name: &str, member: String| {
            format!("{},\"{name}\":{member}}}", object.strip_suffix('}').unwrap_or_default())
        };
        let [first, second] = self.verdicts.each_ref().map(Verdict::to_json);
        with(first, "comparison", with(own.to_string(), "verdict", second))
    }

    /// Tries the first's targets and fairway on both.
    fn add(&mut self, indices: [usize; 2], parts: [Part; 2]) {
        let (name, scenes) = (parts[0].name.or(parts[1].name), parts.map(|part| part.scene));
        let networks = [0, 1].map(|side| coverage(scenes[side], &self.plans[side].radars));
        let [targets, others] = scenes.map(|scene| &scene.targets);
        let are_same = targets.coords == others.coords;
        let judge = |at: usize| {
            let second = match are_same {
                true => networks[1].seen[at] >= others.k[at],
                false => {
                    let seers = networks[1].radars_seeing(scenes[1].frame.lift(targets.coords[at]));
                    seers.len() >= scenes[1].model.k() as usize
                }
            };
            [networks[0].seen[at] >= targets.k[at], second]
        };
        let seen: Vec<_> = (0..targets.k.len()).into_par_iter().map(judge).collect();
        if !seen.is_empty() {
            self.changes.push(Change::new(name, Measure::Targets, &seen, |_| 1.0));
        }
        if !targets.weights.is_empty() {
            self.changes.push(Change::new(name, Measure::Weight, &seen, |at| targets.weight(at)));
        }
        let sole = [[true, false], [false, true]]
            .map(|sole| (0..seen.len()).filter(|&at| seen[at] == sole).collect());

        let mut notes = Vec::new();
        let watchers = [0, 1].map(|side| zones::watcher(scenes[side], &networks[side]));
        for draws in fairway::draws(scenes[0], &networks[0]) {
            let judge = |&point| {
                let position = scenes[0].frame.lower(point);
                [0, 1].map(|side| watchers[side](scenes[side].frame.lift(position)))
            };
            let seen: Vec<_> = draws.points.par_iter().map(judge).collect();
            let measure = if draws.is_area { Measure::Area } else { Measure::Length };
            let mut change = Change::new(name, measure, &seen, |_| 1.0);
            let Change { total, first, second, gained, lost, .. } = &mut change;
            for figure in [total, first, second, gained, lost] {
                *figure = *figure / seen.len() as f64 * draws.size;
            }
            self.changes.push(change);
            notes.push(
                "Both are tried at the same random points of the fairway, so a share may differ by \
                 a few tenths of a per cent from that of its own check.",
            );
        }
        let sizes = scenes
            .map(|scene| scene.fairway.as_ref().map(|it| (it.area.measures().0, it.lines.len())));
        let is_other_fairway = match sizes {
            [Some(one), Some(other)] => (one.0 - other.0).abs() > 1e-6 * one.0 || one.1 != other.1,
            [one, other] => one != other,
        };
        if !are_same || is_other_fairway {
            notes.push(
                "The two have different things to watch. Both are tried on those of the first.",
            );
        }
        for note in notes {
            if !self.notes.iter().any(|known| known == note) {
                self.notes.push(note.to_owned());
            }
        }
        self.pairs.push(Pair { parts: indices, sole });
    }

    /// One sentence to quote.
    pub(crate) fn headline(&self) -> String {
        let ([first, second], label) = (&self.names, &self.verdicts[0].label);
        let dearer = self.verdicts[1].cost - self.verdicts[0].cost;
        let cost = match dearer {
            _ if dearer.abs() <= 1e-9 * self.verdicts[0].cost => "at the same cost".to_owned(),
            ..0.0 => format!("and costs {} less", label.cost(-dearer)),
            _ => format!("and costs {} more", label.cost(dearer)),
        };
        let in_words = |change: &Change| {
            let part = |amount: f64| match amount {
                0.0 => "none".to_owned(),
                _ => change.share(amount),
            };
            let (gained, lost) = (part(change.gained), part(change.lost));
            format!("gains {gained} and loses {lost} of the {}", change.subject())
        };
        let pairs_with = |amount: fn(&Change) -> f64| {
            let changed = self.changes.iter().filter(|change| amount(change) > 0.0);
            let mut names: Vec<_> = changed.map(|change| &change.requirement).collect();
            names.dedup();
            names.len()
        };
        let effect = match (self.pairs.len(), &self.changes[..]) {
            (_, []) => "has nothing to watch in common".to_owned(),
            (1, changes) => changes.iter().map(in_words).collect::<Vec<_>>().join(", "),
            (all, _) => format!(
                "gains in {} and loses in {} of {}",
                pairs_with(|change| change.gained),
                pairs_with(|change| change.lost),
                count(all, "requirement")
            ),
        };
        format!("In place of {first}, {second} {effect}, {cost}.")
    }

    /// The headings, and then a row for each change and for the radars and their cost.
    pub(crate) fn rows(&self) -> Vec<[String; 5]> {
        let (planar, [first, second]) = (self.verdicts[0].planar, self.names.clone());
        let mut rows = vec![[String::new(), first, second, "gained".into(), "lost".into()]];
        rows.extend(self.changes.iter().map(|change| {
            let of = change.requirement.as_ref().map(|name| format!("{name}: "));
            let cell = |amount: f64| match amount {
                0.0 => "none".to_owned(),
                _ => format!("{} ({})", change.measure.words(amount, planar), change.share(amount)),
            };
            let Change { first, second, gained, lost, .. } = *change;
            [
                of.unwrap_or_default() + change.subject(),
                cell(first),
                cell(second),
                cell(gained),
                cell(lost),
            ]
        }));
        let mut add = |name: &str, cell: &dyn Fn(&Verdict) -> String| {
            let [first, second] = self.verdicts.each_ref().map(cell);
            rows.push([name.to_owned(), first, second, String::new(), String::new()]);
        };
        add("radars", &|verdict| verdict.radars.len().to_string());
        add("cost", &|verdict| verdict.label.cost(verdict.cost));
        add("check", &|verdict| if verdict.passed() { "passed" } else { "failed" }.to_owned());
        rows
    }
}

impl fmt::Display for Contrast {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, mut table) = (self.rows(), Table::default());
        table.words("", &rows[1..], |row| row[0].clone());
        for column in 1..rows[0].len() {
            table.numbers(&inert(&rows[0][column]), &rows[1..], |row| row[column].clone());
        }
        write!(out, "{}\n\n{table}", inert(&self.headline()))?;
        if !self.verdicts[1].passed() {
            writeln!(out, "\n{}: {}", inert(&self.names[1]), inert(&self.verdicts[1].headline()))?;
        }
        self.notes.iter().try_for_each(|note| writeln!(out, "\n{}", inert(note)))
    }
}
