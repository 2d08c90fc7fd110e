//! What has come of the study so far, in the words that the page shows.

use std::sync::Arc;

use serde_json::{Value, json};

use crate::{
    error::{Error, ReasonKind},
    plan::{Plan, Radar, Status},
    problem::Problem,
    scene::InputRecord,
    study::search::Progress,
    text::{count, number, percent, share},
};

/// What the map shows: a plan or, until there is one, the inputs alone.
pub(super) struct Shown {
    pub problem: Arc<Problem>,
    pub plan: Option<Plan>,
    /// The same for plans on the same ground, whose heights the page need not be sent again.
    pub ground: Option<u64>,
}

/// Each page has a number of its own, by which the planner's page knows that it is new.
#[derive(Default)]
pub(super) struct Outcome {
    pub doing: Option<&'static str>,
    pub progress: Option<Progress>,
    pub trouble: Option<Error>,
    /// The study as it is now, once it has been read.
    pub read: Option<Arc<Problem>>,
    pub shown: Option<(u64, Shown)>,
    /// Whether what is shown is of the study as it is now.
    pub is_current: bool,
    /// The report that answers the last question, with its title.
    pub answer: Option<(u64, &'static str, Arc<[u8]>)>,
    pages: u64,
}

impl Outcome {
    pub fn show(&mut self, problem: &Arc<Problem>, plan: Option<(Plan, u64)>) {
        let (plan, ground) = plan.unzip();
        self.pages += 1;
        self.shown = Some((self.pages, Shown { problem: Arc::clone(problem), plan, ground }));
        (self.read, self.is_current) = (Some(Arc::clone(problem)), true);
    }

    pub fn answer(&mut self, title: &'static str, page: Vec<u8>) {
        self.pages += 1;
        self.answer = Some((self.pages, title, page.into()));
    }

    /// The best plan so far for the study as it is now.
    pub fn plan(&self) -> Result<(Arc<Problem>, Plan), Error> {
        let shown = self.shown.as_ref().filter(|_| self.is_current);
        let found = shown.and_then(|(_, it)| Some((Arc::clone(&it.problem), it.plan.clone()?)));
        found.ok_or_else(|| Error::setting("the study has no plan yet"))
    }

    /// What the map draws. With no plan, that is what already stands and what cannot be served.
    pub fn drawn(&self) -> Option<(Arc<Problem>, Plan, Option<u64>)> {
        let Shown { problem, plan, ground } = &self.shown.as_ref()?.1;
        let unplanned = || Plan {
            radars: problem.scene.existing.iter().map(Radar::standing).collect(),
            status: Some(Status::Feasible),
            planar: problem.scene.frame.is_planar(),
            uncovered: match &self.trouble {
                Some(Error::NoPlan { uncovered, .. }) => uncovered.clone(),
                _ => Vec::new(),
            },
            ..Plan::default()
        };
        Some((Arc::clone(problem), plan.clone().unwrap_or_else(unplanned), *ground))
    }

    pub fn to_json(&self) -> Value {
        let shown = self.shown.as_ref().map(|shown| &shown.1);
        let plan = shown.and_then(|shown| shown.plan.as_ref());
        let problem = self.read.as_ref().or(shown.map(|shown| &shown.problem));
        let inputs = problem.iter().flat_map(|problem| &problem.scene.inputs);
        let notes = plan.filter(|_| self.is_current).map(Plan::warnings);
        let notes = notes.or(problem.map(|problem| problem.warnings()));
        json!({
            "doing": self.doing,
            "progress": self.progress.map(|progress| progress.to_string()),
            "trouble": self.trouble.as_ref().map(trouble),
            "map": self.shown.as_ref().map(|shown| shown.0),
            "isCurrent": self.is_current,
            "figures": plan.map(figures),
            "readings": Vec::from_iter(inputs.map(reading)),
            "notes": notes.unwrap_or_default(),
            "answer": self.answer.as_ref().map(|it| json!({"page": it.0, "title": it.1})),
        })
    }
}

pub(super) fn is_incomplete(error: &Error) -> bool {
    matches!(error, Error::Setting { reason, .. } if reason.kind() == ReasonKind::Missing)
}

fn trouble(error: &Error) -> Value {
    let kind = match error {
        _ if is_incomplete(error) => "incomplete",
        Error::NoPlan { uncovered, .. } if !uncovered.is_empty() => "unserved",
        Error::Interrupted => "stopped",
        _ => "fault",
    };
    json!({"kind": kind, "message": error.to_string()})
}

fn reading(input: &InputRecord) -> Value {
    let parts = [Some(input.holds.clone()), Some(input.crs.clone()), input.columns_in_words()];
    let parts: Vec<_> = parts
        .into_iter()
        .flatten()
        .chain(input.findings.clone())
        .filter(|part| !part.is_empty())
        .collect();
    json!({"key": input.role, "path": input.file.replace('\\', "/"), "words": parts.join("; ")})
}

pub(super) fn figures(plan: &Plan) -> Value {
    let gap = plan.gap().unwrap_or(0.0);
    let bound = match (plan.bound, plan.watched()) {
        (Some(bound), _) => format!("no plan costs less than {}", number(bound)),
        (None, Some(it)) => format!("no plan watches more than {}", share(it.bound / it.total)),
        (None, None) => "this method proves no bound".to_owned(),
    };
    let status = match plan.status {
        Some(Status::Optimal) if gap <= crate::plan::summary::NO_GAP => "Proven best".to_owned(),
        Some(Status::Optimal) => format!("Proven within {}", percent(gap)),
        _ if plan.gap().is_some() => format!("Not proven: gap {}", percent(gap)),
        _ => "Not proven".to_owned(),
    };
    let new = plan.radars.iter().filter(|radar| !radar.existing);
    json!({
        "cost": plan.cost,
        "costWords": plan.label.cost(plan.cost),
        "radars": count(plan.new_radars(), "radar"),
        "watched": plan.watched().map(|watched| share(watched.share())),
        "uncovered": plan.uncovered.len(),
        "isProven": plan.status == Some(Status::Optimal),
        "status": status,
        "bound": bound,
        "sites": Vec::from_iter(new.filter_map(|radar| radar.site.as_ref())),
    })
}
