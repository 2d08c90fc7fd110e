//! A verdict, written for people.

use std::fmt;

use super::{Check, Verdict, verdict::FairwayShares, wording::roughly};
use crate::{
    plan::{
        requirement::{Fulfilment, traffic_summary},
        summary::NO_GAP,
    },
    text::{count, inert, number, percent, position, share, thousands},
};

/// How many faults of one check, and how many missed targets, are spelled out.
const LISTED: usize = 10;

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}\n", inert(&self.headline()))?;
        for check in Check::ALL {
            let mut label = check.name();
            for line in self.findings(check, true) {
                writeln!(formatter, "  {label:13}{}", inert(&line))?;
                label = "";
            }
        }
        if let Some(title) = &self.label.title {
            writeln!(formatter, "  {:13}{}", "study", inert(title))?;
        }
        writeln!(formatter, "  {:13}{}", "model", inert(&self.model.describe()))?;
        if !self.inherited.is_empty() {
            writeln!(formatter, "  {:13}{}", "from plan", self.inherited.join(", "))?;
        }
        if self.tracks.is_some() {
            let traffic = traffic_summary(self.tracks.as_ref(), &self.requirements, self.planar);
            writeln!(formatter, "\n{}", traffic.to_string().trim_end())?;
        }
        if !self.requirements.is_empty() {
            write!(
                formatter,
                "\nRequirements\n{}",
                Fulfilment::table(&self.requirements, &self.label, self.planar)
            )?;
        }
        self.link_budgets.iter().try_for_each(|budget| write!(formatter, "\n{budget}"))?;
        self.notes.iter().try_for_each(|note| writeln!(formatter, "\n{}", inert(note)))
    }
}

impl Verdict {
    /// One sentence to quote: what is seen, by what, and how much of the claim is proven.
    pub(crate) fn headline(&self) -> String {
        let subject = if self.status.is_some() { "plan" } else { "layout" };
        let inputs = if self.inputs_differ { " on other inputs than its own" } else { "" };
        if let Some(fault) = self.faults.first() {
            let others = match self.faults.len() - 1 {
                0 => String::new(),
                others => format!(" (and {})", count(others, "more fault")),
            };
            return format!("The {subject} fails verification{inputs}: {}{others}.", fault.message);
        }
        let terms = match self.inherited.len() {
            0 => String::new(),
            settings => format!(", under {} of its own", count(settings, "setting")),
        };
        let done = match self.requirements_in_words().filter(|_| self.watched.is_none()) {
            Some(asked) if self.leaves_out() => {
                format!("{asked} met, but for what no plan can serve,")
            }
            Some(asked) => format!("{asked} met"),
            None => format!("{} seen", self.extent()),
        };
        format!(
            "The {subject} passes verification{inputs}: {done} by {} at a cost of {}{}{terms}.",
            self.confirmed(Check::Positions).concat(),
            self.label.cost(self.cost),
            self.proof()
        )
    }

    /// `298 of 300 targets and 99.2% of the fairway`.
    fn extent(&self) -> String {
        if let Some(watched) = &self.watched {
            return format!("{} of the weight", share(watched.share()));
        }
        let all = count(self.targets, "target");
        let targets = match self.left_out {
            0 => all,
            left_out => format!("{} of {all}", thousands(self.targets - left_out)),
        };
        let fairway = self.fairway.map(|shares| match shares {
            FairwayShares { is_exact: true, .. } => "the whole fairway".to_owned(),
            FairwayShares { seen: 1.0.., .. } => "every point tried on the fairway".to_owned(),
            FairwayShares { seen, .. } => format!("{} of the fairway", share(seen)),
        });
        match fairway {
            Some(fairway) if self.targets == 0 => fairway,
            Some(fairway) => format!("{targets} and {fairway}"),
            None => targets,
        }
    }

    fn proof(&self) -> String {
        match self.proven_gap() {
            _ if self.status.is_none() => String::new(),
            None => ", with no proof that it is a good one".to_owned(),
            Some(gap) if gap <= NO_GAP && self.proven() => ", proven optimal".to_owned(),
            Some(gap) => format!(", with a proven gap of {}", percent(gap)),
        }
    }

    pub(super) fn fairway_in_words(&self) -> Vec<String> {
        let Some(FairwayShares { seen, left_out, is_exact }) = self.fairway else {
            return Vec::new();
        };
        let mut lines = vec![match seen {
            _ if is_exact => "every point of the fairway seen".to_owned(),
            1.0.. => "the fairway seen at every point tried".to_owned(),
            _ => format!("{} of the fairway seen, by random points", share(seen)),
        }];
        if left_out > 0.0 {
            lines.push(format!("{} of it left out, {}", roughly(left_out), self.excuse()));
        }
        lines
    }

    /// What the summary says of each check that it says anything of.
    pub(crate) fn all_findings(&self) -> Vec<(&'static str, Vec<String>)> {
        let all = Check::ALL.into_iter().map(|check| (check.name(), self.findings(check, false)));
        all.filter(|(_, lines)| !lines.is_empty()).collect()
    }

    fn findings(&self, check: Check, lists_missed: bool) -> Vec<String> {
        let faults = || self.faults.iter().filter(move |fault| fault.check == check);
        let mut lines = listed(faults().map(|fault| format!("FAILED: {}", fault.message)));
        if lines.is_empty() {
            return self.confirmed_in_part(check).unwrap_or_else(|| self.confirmed(check));
        }
        if check == Check::Coverage && lists_missed {
            lines.extend(listed(self.missed.iter().map(|missed| {
                format!(
                    "  {} at {}: {}",
                    missed.title(),
                    position(missed.position, self.planar),
                    missed.reason
                )
            })));
        }
        lines
    }

    fn confirmed(&self, check: Check) -> Vec<String> {
        match check {
            Check::Positions => {
                vec![match (self.radars.len() - self.existing_radars(), self.existing_radars()) {
                    (new, 0) => count(new, "radar"),
                    (0, existing) => count(existing, "existing radar"),
                    (new, existing) => {
                        format!("{} and {existing} existing", count(new, "new radar"))
                    }
                }]
            }
            Check::Coverage => self.seen(),
            Check::Cost => vec![self.label.cost(self.cost)],
            Check::Certificate | Check::Bound if self.status.is_none() => Vec::new(),
            Check::Certificate => vec![match self.certified_bound {
                Some(bound) => format!("proves that no plan costs less than {}", self.gap(bound)),
                None => "none".into(),
            }],
            Check::Bound => vec![match self.claimed_bound {
                None => "none claimed".into(),
                Some(bound) if self.certifies(bound) => format!("{}, verified", number(bound)),
                Some(bound) => {
                    format!("{} is the solver's own claim, not checked here", self.gap(bound))
                }
            }],
        }
    }

    fn leaves_out(&self) -> bool {
        self.left_out > 0 || self.fairway.is_some_and(|shares| shares.left_out > 0.0)
    }

    /// `2 requirements`, not counting those that are only reported.
    fn requirements_in_words(&self) -> Option<String> {
        let asked = self.requirements.iter().filter(|it| it.asked != Some(0.0)).count();
        (!self.requirements.is_empty()).then(|| count(asked, "requirement"))
    }

    fn seen(&self) -> Vec<String> {
        let seen = count(self.targets - self.left_out, "target");
        let mut lines = Vec::new();
        if let Some(asked) = self.requirements_in_words() {
            lines.push(format!("{asked} met"));
        } else if self.targets > 0 || self.fairway.is_none() {
            lines.push(format!("{seen} seen, none missed"));
        }
        if self.left_out > 0 {
            lines.push(format!("{} left out, {}", count(self.left_out, "target"), self.excuse()));
        }
        lines.extend(self.fairway_in_words().into_iter().filter(|_| self.requirements.is_empty()));
        lines
    }

    fn excuse(&self) -> String {
        format!("which {} can serve", self.unable.unwrap_or("no plan"))
    }

    fn gap(&self, bound: f64) -> String {
        // Radars that miss something may well cost less than any plan.
        if self.faults().iter().any(|fault| fault.check == Check::Coverage) {
            return number(bound);
        }
        let share = if self.cost > 0.0 { (1.0 - bound / self.cost).max(0.0) } else { 0.0 };
        format!("{} (gap {})", number(bound), percent(share))
    }
}

fn listed(mut lines: impl Iterator<Item = String>) -> Vec<String> {
    let mut first: Vec<String> = lines.by_ref().take(LISTED).collect();
    let more = match lines.size_hint() {
        (least, Some(most)) if least == most => least,
        _ => lines.count(),
    };
    first.extend((more > 0).then(|| format!("  and {} more", thousands(more))));
    first
}
