//! Plans that each differ from all before them.

use serde::Serialize;

use super::{Plan, Status, chapter::Chapter, watched::Watched};
use crate::text::{Table, length, listed, number, percent, share, thousands};

/// What a sweep of alternatives knows beyond its plans.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Alternatives {
    pub differ: f64,
    pub apart: f64,
    /// Why there are fewer than were asked for.
    pub ended: Option<Ended>,
    /// One for each plan.
    #[serde(skip)]
    pub claims: Vec<Claim>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Ended {
    /// It is proven that no other plan differs enough.
    Impossible,
    /// The search for the next was cut short.
    Unknown,
}

/// How good a plan is among those that it competes with. The plan itself says so among all.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Claim {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub watched: Option<Watched>,
    pub bound: Option<f64>,
    pub gap: Option<f64>,
    pub status: Option<Status>,
    #[serde(skip)]
    pub stopped: Option<String>,
}

impl Claim {
    pub fn of(plan: &Plan) -> Self {
        let Plan { bound, status, .. } = *plan;
        let (watched, stopped) = (plan.watched.clone(), plan.stopped.clone());
        Self { watched, bound, gap: plan.gap(), status, stopped }
    }

    /// With what the checker has since found the plan to watch.
    pub(super) fn beside(&self, plan: &Plan) -> Self {
        let both = plan.watched.clone().zip(self.watched.as_ref());
        let watched = both
            .map(|(found, own)| Watched { bound: found.weight + own.bound - own.weight, ..found });
        Self { watched, ..self.clone() }
    }

    pub(super) fn in_words(&self) -> String {
        self.stopped.as_ref().map_or_else(|| "optimal".to_owned(), |why| format!("feasible: {why}"))
    }
}

impl Alternatives {
    pub(super) fn chapter(&self, plans: &[(f64, Plan)]) -> Option<Chapter> {
        let (_, best) = plans.first()?;
        let rows: Vec<_> =
            plans.iter().zip(&self.claims).map(|(it, claim)| (it.0, &it.1, claim)).collect();
        let name = |number: f64| if number == 0.0 { "best".to_owned() } else { number.to_string() };
        let mut table = Table::default();
        table.words("plan", &rows, |row| name(row.0));
        table.numbers("watched", &rows, |row| {
            row.1.watched().map(|watched| share(watched.share())).unwrap_or_default()
        });
        table.numbers("radars", &rows, |row| thousands(row.1.new_radars()));
        table.numbers("cost", &rows, |row| number(row.1.cost));
        table.numbers("dearer by", &rows, |row| match row.1.cost / best.cost - 1.0 {
            more if row.0 > 0.0
                && row.2.bound.is_some()
                && (0.0..f64::INFINITY).contains(&more) =>
            {
                percent(more)
            }
            _ => String::new(),
        });
        table.numbers("gap", &rows, |row| row.2.gap.map(percent).unwrap_or_default());
        table.words("status", &rows, |row| row.2.in_words());
        table.words("sites", &rows, |row| {
            let new = row.1.radars.iter().filter(|radar| !radar.existing);
            listed(&new.filter_map(|radar| radar.site.as_deref()).collect::<Vec<_>>())
        });
        let rule = format!(
            "Each is the best that keeps at most {}% of every earlier plan, where a radar within {} \
             of one counts as kept.",
            number(100.0 * (1.0 - self.differ)),
            length(self.apart, best.planar),
        );
        let ended = self.ended.map(|ended| match ended {
            Ended::Impossible => "No other plan differs so from all of these.".to_owned(),
            Ended::Unknown => {
                "The search for the next was cut short: there may be more.".to_owned()
            }
        });
        Some(Chapter {
            title: "Alternatives",
            table,
            remarks: [rule].into_iter().chain(ended).collect(),
        })
    }
}
