//! A verdict, written for people.

use std::fmt;

use super::{Check, Verdict};
use crate::{
    plan::Status,
    text::{count, inert, number, percent, position, thousands},
};

/// How many faults of one check, and how many missed targets, are spelled out.
const LISTED: usize = 10;

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(formatter, "{}\n", inert(&self.headline()))?;
        for check in Check::ALL {
            let mut label = check.name();
            for line in self.findings(check) {
                writeln!(formatter, "  {label:13}{}", inert(&line))?;
                label = "";
            }
        }
        self.notes.iter().try_for_each(|note| writeln!(formatter, "\n{}", inert(note)))
    }
}

impl Verdict {
    /// One line to quote: what is covered, under which model, and how much of the claim is proven.
    pub(super) fn headline(&self) -> String {
        let subject = if self.status.is_some() { "plan" } else { "layout" };
        let inputs = if self.inputs_differ { " on other inputs than its own" } else { "" };
        let (radars, cost) = (self.confirmed(Check::Positions).concat(), number(self.cost));
        let model = self.model.describe();
        match self.faults.first() {
            Some(fault) => format!(
                "The {subject} fails verification{inputs}: {}; {radars} at a cost of {cost}, under \
                 the model {model}; nothing is proven.",
                fault.message
            ),
            None => format!(
                "The {subject} passes verification{inputs}: {}, by {radars} at a cost of {cost}, \
                 under the model {model}; {}.",
                self.confirmed_in_part(Check::Coverage)
                    .map_or_else(|| self.seen().join(", "), |seen| seen.concat() + " watched"),
                self.proof()
            ),
        }
    }

    fn proof(&self) -> String {
        let claim = match self.status {
            Some(Status::Optimal) => format!("optimal to within {}", percent(self.gap_allowed)),
            _ => "feasible".to_owned(),
        };
        let on_weight = self.claimed_weight_bound.zip(self.watched.as_ref());
        let (claimed, proof) = match (on_weight, self.claimed_bound) {
            (Some((claimed, found)), _)
                if self.claimed_bound.is_none() || !self.certifies_weight() =>
            {
                let (bound, gap) = (number(found.bound), percent(found.gap()));
                (
                    claimed,
                    format!("no plan within the limits watches more than {bound} (gap {gap})"),
                )
            }
            (_, Some(claimed)) => {
                let bound =
                    if self.proven() { claimed } else { self.certified_bound.unwrap_or(0.0) };
                (claimed, format!("no plan costs less than {}", self.gap(bound)))
            }
            _ => return "no bound is claimed, so a better plan may exist".to_owned(),
        };
        match self.proven() {
            true => format!("it is proven {claim}, as {proof}"),
            false => format!(
                "it is called {claim} with a bound of {}, but it is proven only that {proof}",
                number(claimed)
            ),
        }
    }

    fn findings(&self, check: Check) -> Vec<String> {
        let faults = || self.faults.iter().filter(move |fault| fault.check == check);
        let mut lines = listed(faults().map(|fault| format!("FAILED: {}", fault.message)));
        if lines.is_empty() {
            return self.confirmed_in_part(check).unwrap_or_else(|| self.confirmed(check));
        }
        if check == Check::Coverage {
            lines.extend(listed(self.missed.iter().map(|missed| {
                format!(
                    "  {} at {}: {}",
                    missed.id,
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
            Check::Cost => vec![number(self.cost)],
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

    fn seen(&self) -> Vec<String> {
        let seen = count(self.targets - self.left_out, "target");
        let mut lines = vec![match (self.targets, self.has_fairway) {
            (_, false) => format!("{seen} seen, none missed"),
            (0, true) => "the fairway is seen".into(),
            (_, true) => format!("{seen} and the fairway are seen"),
        }];
        if self.left_out > 0 {
            lines.push(format!(
                "{} left out, which no plan can serve",
                count(self.left_out, "target")
            ));
        }
        lines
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
