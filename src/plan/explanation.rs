//! Why a plan uses each of its sites, and what the last of its coverage costs.

use std::fmt::{self, Formatter};

use rustc_hash::FxHashMap;
use serde_json::{Map, Value, json};

use super::{
    Plan, Radar,
    chapter::Chapter,
    sightings::Sightings,
    summary::{write_inputs, write_notes},
    watched::IDLE_WEIGHTS,
};
use crate::{
    scene::{Measure, Scene},
    text::{Table, count, length, number, percent, share, thousands},
};

/// A row names so many of the sites that would stand in.
const MOST_NAMED: usize = 4;

/// What a search has found out about one number.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Figure {
    /// The search reached the gap asked for.
    Proven {
        /// That of the plan that was found.
        value: f64,
        /// No plan gives less.
        at_least: f64,
    },
    /// The search was cut short.
    Bounded {
        /// No plan gives less.
        at_least: f64,
        /// That of the best plan found. With none, there may be no plan at all.
        at_most: Option<f64>,
    },
    /// It is proven that no plan exists.
    Impossible,
}

/// The best plan that does without one site.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Replacement {
    /// How much dearer it is or, under a budget or a count, how much less weight it watches.
    pub figure: Figure,
    /// The sites that it uses and the plan does not, the nearest to the lost site first.
    pub stand_ins: Vec<String>,
    /// The other sites of the plan that it gives up.
    pub dropped: Vec<String>,
}

/// What one site, or one radar that has no site, is to a plan.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SiteRole {
    /// The id of the site or, failing that, of the radar.
    pub site: String,
    /// The ids of its radars.
    pub radars: Vec<String>,
    /// As in a [`Radar`](crate::Radar).
    pub position: [f64; 2],
    /// What its radars cost.
    pub cost: f64,
    /// The weight that is lost if they fail.
    pub sole_weight: f64,
    /// The area and the length of the fairway among that weight.
    pub sole_fairway: Option<f64>,
    /// With the rest of the plan free to change. None for a radar that exists or has no site.
    pub replacement: Option<Replacement>,
    /// With every other site of the plan still in use.
    pub swap: Option<Replacement>,
}

/// What it costs to watch nearly all.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SharePrice {
    /// Of the weight that can be served, from 0 to 1.
    pub share: f64,
    /// The least cost of watching so much.
    pub cost: Figure,
    /// The new radars of the plan that was found.
    pub radars: Option<usize>,
}

/// The result of [`Problem::explain`](crate::Problem::explain). `Display` gives tables for people.
#[derive(Clone, Debug, PartialEq)]
pub struct Explanation {
    pub(crate) plan: Plan,
    pub(crate) sites: Vec<SiteRole>,
    pub(crate) existing: Vec<SiteRole>,
    pub(crate) shares: Vec<SharePrice>,
    pub(crate) apart: Option<f64>,
    /// All the weight, and the part of it that is fairway.
    pub(crate) total: f64,
    pub(crate) fairway: f64,
    pub(crate) fairway_measure: Measure,
    /// Whether replacements are measured in weight, and not in cost.
    pub(crate) by_weight: bool,
    pub(crate) gap_allowed: f64,
    pub(crate) notes: Vec<String>,
}

impl Figure {
    /// `optimal`, `feasible`, `unknown` or `impossible`.
    pub(crate) fn status(self) -> &'static str {
        match self {
            Self::Proven { .. } => "optimal",
            Self::Bounded { at_most: Some(_), .. } => "feasible",
            Self::Bounded { .. } => "unknown",
            Self::Impossible => "impossible",
        }
    }

    /// The number, if it is proven.
    pub fn value(self) -> Option<f64> {
        if let Self::Proven { value, .. } = self { Some(value) } else { None }
    }

    pub(crate) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        match self {
            Self::Proven { value, at_least } => {
                Self::Proven { value: change(value), at_least: change(at_least) }
            }
            Self::Bounded { at_least, at_most } => {
                Self::Bounded { at_least: change(at_least), at_most: at_most.map(change) }
            }
            Self::Impossible => self,
        }
    }

    pub(crate) fn bounds(self) -> [Option<f64>; 2] {
        match self {
            Self::Proven { value, at_least } => [Some(at_least), Some(value)],
            Self::Bounded { at_least, at_most } => [Some(at_least), at_most],
            Self::Impossible => [None; 2],
        }
    }

    pub(crate) fn in_words(self) -> String {
        match self {
            Self::Proven { value, .. } => number(value),
            Self::Bounded { at_least, at_most: Some(most) } => {
                format!("{} to {}", number(at_least), number(most))
            }
            Self::Bounded { at_least, .. } if at_least > 0.0 => {
                format!("{} or more", number(at_least))
            }
            Self::Bounded { .. } => "not known".to_owned(),
            Self::Impossible => "no plan".to_owned(),
        }
    }

    /// Adds the number as `name`, or null if no plan exists. One that is not proven is left out,
    /// so that no script takes it for an answer.
    fn state(self, name: String, members: &mut Map<String, Value>) {
        if !matches!(self, Self::Bounded { .. }) {
            members.insert(name, json!(self.value()));
        }
    }

    fn evidence(self) -> Map<String, Value> {
        let [at_least, at_most] = self.bounds();
        members(json!({"status": self.status(), "at_least": at_least, "at_most": at_most}))
    }
}

fn members(object: Value) -> Map<String, Value> {
    if let Value::Object(members) = object { members } else { Map::new() }
}

impl SiteRole {
    pub(crate) fn replacements(&self) -> [(&'static str, Option<&Replacement>); 2] {
        [("replacement", self.replacement.as_ref()), ("swap", self.swap.as_ref())]
    }
}

impl Explanation {
    /// With what each site alone watches, and as yet no figure that takes a search.
    pub(crate) fn new(
        scene: &Scene,
        plan: Plan,
        sightings: &Sightings,
        apart: Option<f64>,
    ) -> Self {
        let (fairway, mut groups) = (sightings.of_fairway(), Vec::<Vec<usize>>::new());
        let mut by_site = FxHashMap::default();
        for (index, radar) in plan.radars.iter().enumerate() {
            let site = radar.site.as_ref().filter(|_| !radar.existing);
            let group =
                site.map_or(groups.len(), |site| *by_site.entry(site).or_insert(groups.len()));
            groups.resize_with(groups.len().max(group + 1), Vec::new);
            groups[group].push(index);
        }
        let (sole, sole_fairway) = (sightings.lost_with(&groups), fairway.lost_with(&groups));
        let (mut sites, mut existing, fairway) = (Vec::new(), Vec::new(), fairway.total());
        for (index, group) in groups.iter().enumerate() {
            let (first, radars) =
                (&plan.radars[group[0]], group.iter().map(|&at| &plan.radars[at]));
            let roles = if first.existing { &mut existing } else { &mut sites };
            roles.push(SiteRole {
                site: first.site.as_ref().unwrap_or(&first.id).clone(),
                radars: radars.clone().map(|radar| radar.id.clone()).collect(),
                position: first.position,
                cost: radars.fold(0.0, |sum, radar| sum + radar.cost),
                sole_weight: sole[index],
                sole_fairway: (fairway > 0.0).then_some(sole_fairway[index]),
                replacement: None,
                swap: None,
            });
        }
        let parts = scene.asked();
        let mut measures = parts.iter().filter_map(|part| Measure::of_fairway(part.scene));
        let first = measures.next().unwrap_or_default();
        let fairway_measure = if measures.all(|it| it == first) { first } else { Measure::Weight };
        let (total, mut notes, gap_allowed) =
            (sightings.total(), plan.warnings.clone(), plan.gap_allowed);
        notes.retain(|note| !note.starts_with(IDLE_WEIGHTS));
        let (shares, by_weight) = (Vec::new(), false);
        Self {
            plan,
            sites,
            existing,
            shares,
            apart,
            total,
            fairway,
            fairway_measure,
            by_weight,
            gap_allowed,
            notes,
        }
    }

    /// The plan that is explained.
    pub fn plan(&self) -> &Plan {
        &self.plan
    }

    /// The sites that hold new radars, in the plan's order.
    pub fn sites(&self) -> &[SiteRole] {
        &self.sites
    }

    /// The radars that already stand.
    pub fn existing(&self) -> &[SiteRole] {
        &self.existing
    }

    /// The least cost of 95, 99, 99.5 and 99.9%, as far as the problem asks for more.
    pub fn shares(&self) -> &[SharePrice] {
        &self.shares
    }

    /// The explanation as one JSON object, with the whole plan file in it.
    pub fn to_json(&self) -> String {
        let mut document = self.figures();
        document["plan"] = json!(self.plan.document());
        document.to_string()
    }

    /// The JSON without the plan.
    pub(crate) fn figures(&self) -> Value {
        let price = |price: &SharePrice| {
            let mut entry = members(json!({"share": price.share, "radars": price.radars}));
            price.cost.state("cost".into(), &mut entry);
            entry.extend(price.cost.evidence());
            entry
        };
        let entries = |roles: &[SiteRole]| Vec::from_iter(roles.iter().map(|it| self.entry(it)));
        json!({
            "format": 1,
            "cost": self.plan.cost,
            "total": self.total,
            "fairway_measure": (self.fairway > 0.0).then(|| self.fairway_measure.name()),
            "apart": self.apart,
            "measure": self.measure(),
            "gap_allowed": self.gap_allowed,
            "sites": entries(&self.sites),
            "existing": entries(&self.existing),
            "shares": Vec::from_iter(self.shares.iter().map(price)),
            "notes": self.notes,
        })
    }

    pub(crate) fn measure(&self) -> &'static str {
        if self.by_weight { "weight" } else { "cost" }
    }

    pub(crate) fn sole_share(&self, role: &SiteRole) -> f64 {
        if self.total > 0.0 { role.sole_weight / self.total } else { 0.0 }
    }

    fn entry(&self, role: &SiteRole) -> Map<String, Value> {
        let mut entry = members(json!({
            "site": role.site,
            "radars": role.radars,
            "position": role.position,
            "cost": role.cost,
            "sole_weight": role.sole_weight,
            "sole_share": self.sole_share(role),
        }));
        entry.extend(role.sole_fairway.into_iter().flat_map(|size| {
            members(json!({"sole_fairway": size, "sole_fairway_share": size / self.fairway}))
        }));
        for (name, found) in role.replacements() {
            let Some(Replacement { figure, stand_ins, dropped }) = found else { continue };
            figure.state(format!("{name}_{}", self.measure()), &mut entry);
            let mut evidence = figure.evidence();
            evidence.extend(members(json!({"stand_ins": stand_ins, "dropped": dropped})));
            entry.insert(name.into(), evidence.into());
        }
        entry
    }

    pub(crate) fn role_of(&self, radar: &Radar) -> Option<&SiteRole> {
        let roles = if radar.existing { &self.existing } else { &self.sites };
        roles.iter().find(|role| role.radars.contains(&radar.id))
    }

    /// Names and values, for a radar's card.
    pub(crate) fn facts(&self, role: &SiteRole) -> Vec<(&'static str, String)> {
        let (lost, part) = (self.weight_in_words(role.sole_weight), share(self.sole_share(role)));
        let mut facts = vec![("Lost if its site fails", format!("{lost} ({part})"))];
        let names = [("Replacing it", "Replaced by"), ("Swapping it alone", "Swapped for")];
        for ((_, found), (figure, sites)) in role.replacements().into_iter().zip(names) {
            let worse = if self.by_weight { "loses" } else { "adds" };
            facts.extend(found.map(|found| match found.figure.bounds()[1] {
                Some(_) => (figure, format!("{worse} {}", found.figure.in_words())),
                None => (figure, found.figure.in_words()),
            }));
            facts.extend(found.and_then(Replacement::sites_in_words).map(|named| (sites, named)));
        }
        facts
    }

    pub(crate) fn chapters(&self) -> impl Iterator<Item = Chapter> + use<> {
        [self.sites_chapter(), self.shares_chapter()].into_iter().flatten()
    }

    fn sites_chapter(&self) -> Option<Chapter> {
        let roles: Vec<_> = self.sites.iter().chain(&self.existing).collect();
        let figure = |found: &Option<Replacement>| {
            found.as_ref().map(|found| found.figure.in_words()).unwrap_or_default()
        };
        let stand_ins = |found: &Option<Replacement>| {
            found.as_ref().and_then(Replacement::sites_in_words).unwrap_or_default()
        };
        let mut table = Table::default();
        table.words("site", &roles, |role| match role.radars == [&*role.site] {
            true if role.replacement.is_none() => String::new(),
            _ => role.site.clone(),
        });
        table.words("radar", &roles, |role| role.radars.join(" "));
        table.numbers("cost", &roles, |role| match self.existing.contains(role) {
            true => "existing".to_owned(),
            false => number(role.cost),
        });
        table.numbers("alone", &roles, |role| self.weight_in_words(role.sole_weight));
        table.numbers("share", &roles, |role| share(self.sole_share(role)));
        if self.fairway < self.total {
            table.numbers("of the fairway", &roles, |role| {
                let words = |size| {
                    let own = self.fairway_measure.words(size, self.plan.planar);
                    format!("{own} ({})", share(size / self.fairway))
                };
                role.sole_fairway.map(words).unwrap_or_default()
            });
        }
        table.numbers("replace", &roles, |role| figure(&role.replacement));
        table.words("by", &roles, |role| stand_ins(&role.replacement));
        table.numbers("swap", &roles, |role| figure(&role.swap));
        table.words("for", &roles, |role| stand_ins(&role.swap));
        let mut remarks = vec!["Alone: what is lost if it fails.".to_owned()];
        if self.sites.iter().any(|role| role.replacement.is_some()) {
            let worse = if self.by_weight {
                "less the best plan watches"
            } else {
                "dearer the best plan is"
            };
            let near = self.apart.map(|apart| length(apart, self.plan.planar));
            let near = near.map(|apart| format!(" and the unused sites within {apart}"));
            remarks
                .push(format!("Replace: how much {worse} without it{}.", near.unwrap_or_default()));
            remarks.push("Swap: the same, if every other site stays in use.".to_owned());
        }
        remarks.extend(self.standing());
        (!roles.is_empty()).then_some(Chapter { title: "What each site is worth", table, remarks })
    }

    fn weight_in_words(&self, weight: f64) -> String {
        self.plan.label.measure.figure(weight, self.plan.planar)
    }

    fn shares_chapter(&self) -> Option<Chapter> {
        let (mut table, prices) = (Table::default(), &self.shares);
        table.numbers("watched", prices, |price| share(price.share));
        table.numbers("radars", prices, |price| price.radars.map(thousands).unwrap_or_default());
        table.numbers("cost", prices, |price| price.cost.in_words());
        table.numbers("the rest adds", prices, |price| {
            let adds = |cost: f64| percent(self.plan.cost / cost - 1.0);
            match (price.cost, price.cost.bounds()) {
                (_, [Some(least), _]) if least <= 0.0 || least > self.plan.cost => String::new(),
                (Figure::Proven { value, .. }, _) => adds(value),
                (_, [Some(least), Some(most)]) => format!("{} to {}", adds(most), adds(least)),
                _ => String::new(),
            }
        });
        let title = "The price of the last sliver";
        let remark = "These are shares of what can be served.";
        let remarks = Vec::from_iter((!self.plan.uncovered.is_empty()).then(|| remark.to_owned()));
        (!prices.is_empty()).then_some(Chapter { title, table, remarks })
    }

    /// How far the figures can be trusted.
    fn standing(&self) -> Option<String> {
        let replacements =
            self.sites.iter().flat_map(|role| role.replacement.iter().chain(&role.swap));
        let figures = replacements.map(|found| found.figure);
        let figures: Vec<_> = figures.chain(self.shares.iter().map(|price| price.cost)).collect();
        let open = figures.iter().filter(|it| matches!(it, Figure::Bounded { .. })).count();
        let gap = format!("{} of a whole plan's {}", percent(self.gap_allowed), self.measure());
        (!figures.is_empty()).then(|| match open {
            0 => format!("Every figure is proven, to within {gap}."),
            _ => format!(
                "Cut short, and shown by their bounds: {open} of {}. A lone number is proven to \
                 within {gap}.",
                count(figures.len(), "figure")
            ),
        })
    }
}

impl Replacement {
    /// The first few that would stand in, if a plan was found.
    fn sites_in_words(&self) -> Option<String> {
        let sites = &self.stand_ins;
        self.figure.bounds()[1].map(|_| match sites.len() {
            0 => "no new site".to_owned(),
            1..=MOST_NAMED => sites.join(" "),
            many => format!("{} +{}", sites[..MOST_NAMED].join(" "), many - MOST_NAMED),
        })
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        write_inputs(out, &self.plan.inputs, self.plan.planar)?;
        self.chapters().try_for_each(|chapter| write!(out, "{chapter}"))?;
        write_notes(out, &self.notes)?;
        self.plan.write_result(out)
    }
}
