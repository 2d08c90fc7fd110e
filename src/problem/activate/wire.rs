//! Queries and answers as lines of JSON.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json, value::RawValue};

use super::{Activator, Answer, Query};
use crate::{
    error::Uncovered,
    load::Place,
    plan::{Status, file::without_mark},
};

/// Read first and alone, so that the answer to a faulty query still carries its id.
#[derive(Deserialize)]
struct Label<'a> {
    #[serde(borrow)]
    id: Option<&'a RawValue>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct QueryLine {
    #[serde(rename = "id")]
    _id: Option<serde::de::IgnoredAny>,
    targets: Vec<Target>,
    k: Option<u32>,
    offline: Option<Vec<Id>>,
}

#[derive(Deserialize)]
#[serde(untagged, deny_unknown_fields)]
#[serde(expecting = r#"a target must be [x, y] or {"position": [x, y], "id": ..., "k": ...}"#)]
enum Target {
    Bare([f64; 2]),
    Full { position: [f64; 2], id: Option<Id>, k: Option<u32> },
}

#[derive(Deserialize)]
#[serde(untagged, expecting = "an id must be text or a whole number")]
enum Id {
    Text(String),
    Number(i64),
}

impl From<Id> for String {
    fn from(id: Id) -> Self {
        match id {
            Id::Text(text) => text,
            Id::Number(number) => number.to_string(),
        }
    }
}

impl From<Target> for Place {
    fn from(target: Target) -> Self {
        match target {
            Target::Bare(position) => Self::new(position),
            Target::Full { position, id, k } => {
                k.into_iter().fold(id.into_iter().fold(Self::new(position), Self::id), Self::k)
            }
        }
    }
}

#[derive(Serialize)]
struct Reply<'a, T> {
    id: Option<&'a RawValue>,
    #[serde(flatten)]
    body: T,
}

#[derive(Serialize)]
struct AnswerLine<'a> {
    status: Status,
    #[serde(skip_serializing_if = "Option::is_none")]
    stopped: Option<&'a str>,
    cost: f64,
    bound: Option<f64>,
    radars: Vec<Value>,
    switch_on: &'a [String],
    switch_off: &'a [String],
    #[serde(skip_serializing_if = "Option::is_none")]
    uncovered: Option<&'a [Uncovered]>,
    #[serde(skip_serializing_if = "Option::is_none")]
    left_out: Option<usize>,
}

impl Activator {
    /// Answers a line of JSON with a line of JSON, as the command does. A query that fails gets
    /// `{"id": …, "error": "…"}`, and changes nothing.
    pub fn answer_json(&mut self, line: impl AsRef<[u8]>) -> String {
        let line = without_mark(line.as_ref()).trim_ascii();
        let is_object = line.starts_with(b"{");
        let id = serde_json::from_slice::<Label>(line)
            .ok()
            .filter(|_| is_object)
            .and_then(|label| label.id);
        let query =
            if is_object { parse(line) } else { Err("a query must be a JSON object".to_owned()) };
        let spelling = self.scene.warnings.spelling;
        let reply = match query
            .and_then(|query| self.answer(query).map_err(|error| error.spelt(spelling)))
        {
            Ok(answer) => serde_json::to_string(&Reply { id, body: self.line(&answer) }),
            Err(error) => serde_json::to_string(&Reply { id, body: json!({"error": error}) }),
        };
        reply.unwrap_or_default()
    }

    fn line<'a>(&self, answer: &'a Answer) -> AnswerLine<'a> {
        let radars = answer.radars.iter().map(|radar| {
            let mut entry = json!({"site": radar.site, "range": radar.range});
            if let Some(height) = radar.mast_height {
                entry["mast_height"] = height.into();
            }
            if let Some(name) = &radar.radar_type {
                entry["type"] = json!(name);
            }
            entry
        });
        AnswerLine {
            status: answer.status,
            stopped: answer.stopped.as_deref(),
            cost: answer.cost,
            bound: answer.bound,
            radars: radars.collect(),
            switch_on: &answer.switch_on,
            switch_off: &answer.switch_off,
            uncovered: self.scene.model.allow_uncovered.then_some(&answer.uncovered),
            left_out: self.scene.model.within.map(|_| answer.left_out),
        }
    }
}

fn parse(line: &[u8]) -> Result<Query, String> {
    let QueryLine { targets, k, offline, .. } =
        serde_json::from_slice(line).map_err(|error| format!("not a valid query: {error}"))?;
    Ok(Query { k, ..Query::new(targets).offline(offline.unwrap_or_default()) })
}
