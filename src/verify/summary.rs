//! A verdict, written for people.

use std::fmt;

use super::{Check, Verdict};
use crate::text::{count, inert, number, percent, position, thousands};

/// How many faults of one check, and how many missed targets, are spelled out.
const LISTED: usize = 10;

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let subject = if self.status.is_some() { "plan" } else { "layout" };
        let outcome = if self.passed() { "passes" } else { "fails" };
        writeln!(formatter, "The {subject} {outcome} verification.\n")?;
        for check in Check::ALL {
            let mut label = check.name();
            for line in self.findings(check) {
                writeln!(formatter, "  {label:13}{}", inert(&line))?;
                label = "";
            }
        }
        self.notes.iter().try_for_each(|note| writeln!(formatter, "\n{note}"))
    }
}

impl Verdict {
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

    /// The checker gives away a little of the certificate's bound for rounding.
    fn certifies(&self, bound: f64) -> bool {
        bound <= self.certified_bound.unwrap_or(0.0) * (1.0 + 2e-7)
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
