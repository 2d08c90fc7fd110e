//! Live activation.

use std::sync::{Mutex, PoisonError};

use pyo3::prelude::*;
use serde_json::json;

use super::{
    named::{Named, options},
    outcome::to_json,
    threads::Threads,
};
use crate::{Answer, Plan, Reason, settings::K};

#[pyclass(frozen, module = "riparian._native")]
pub(super) struct Activator {
    model: String,
    warnings: Vec<String>,
    activator: Mutex<crate::Activator>,
    threads: Threads,
}

impl Activator {
    pub fn new(activator: crate::Activator, threads: Threads) -> Self {
        let (model, warnings) = (to_json(activator.model()), activator.warnings().to_vec());
        Self { model, warnings, activator: Mutex::new(activator), threads }
    }
}

#[pymethods]
impl Activator {
    fn model(&self) -> &str {
        &self.model
    }

    fn warnings(&self) -> Vec<String> {
        self.warnings.clone()
    }

    /// What to switch, and the rest of the answer as a plan file has it.
    fn answer(
        &self,
        py: Python<'_>,
        targets: Option<Bound<'_, PyAny>>,
        k: Option<String>,
        offline: Vec<String>,
    ) -> PyResult<String> {
        let targets = targets.as_ref().map(Named::new).transpose()?;
        self.threads.run(py, || {
            let k = k.map(|text| (K.key.to_owned(), text));
            let k = options(k.into_iter().collect(), &[K])?.settings()?.model.k;
            let targets = targets.map(Named::input).transpose()?;
            let mut activator = self.activator.lock().unwrap_or_else(PoisonError::into_inner);
            let (answer, warnings) = activator.answer_to(targets, k, &offline)?;
            let Answer { radars, status, stopped, cost, bound, uncovered, .. } = answer;
            let (status, warnings) =
                (Some(status), warnings.iter().map(Reason::to_string).collect());
            let plan = Plan {
                radars,
                status,
                stopped,
                cost,
                bound,
                uncovered,
                warnings,
                ..Plan::default()
            };
            let answer = json!({
                "document": plan.document(),
                "switch_on": answer.switch_on,
                "switch_off": answer.switch_off,
                "left_out": answer.left_out,
            });
            Ok(answer.to_string())
        })
    }
}
