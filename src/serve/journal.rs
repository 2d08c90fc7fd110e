//! Every recent state of the study, and the plans that were kept. It is on disk before a change
//! is shown, so that nothing is lost however the planner ends.

use std::{fs, io};

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::{
    folder::Folder,
    study::{self, Study},
};
use crate::{
    error::{Error, Result},
    settings::Options,
    write,
};

const MOST_STEPS: usize = 200;

#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Journal {
    /// Never empty.
    steps: Vec<Study>,
    at: usize,
    /// The project file as it was last read or written.
    pub project: Option<Study>,
    /// The study as it was last saved, and under which name.
    pub saved: Option<(String, Study)>,
    pub kept: Vec<Kept>,
}

/// A plan that the user has named.
#[derive(Clone, Serialize, Deserialize)]
pub(super) struct Kept {
    pub name: String,
    pub study: Study,
    /// The path of its plan file.
    pub file: String,
    pub figures: Value,
}

impl Journal {
    /// Goes on from the last run. A project that has been edited since is one more step.
    pub fn open(folder: &Folder, project: Option<&Options>) -> Result<Self> {
        let (path, project) = (folder.journal(), project.map(study::written));
        let damaged = |cause: String| {
            let cause = format!("{cause}; move it away to start from the project alone");
            Error::input(&path.display().to_string(), None, cause)
        };
        let mut journal = match fs::read(&path) {
            Ok(bytes) => serde_json::from_slice(&bytes).map_err(|it| damaged(it.to_string()))?,
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                let steps = vec![project.clone().unwrap_or_else(study::blank)];
                Self { steps, at: 0, project: None, saved: None, kept: Vec::new() }
            }
            Err(error) => return Err(damaged(error.to_string())),
        };
        if journal.at >= journal.steps.len() {
            return Err(damaged("it holds no study".to_owned()));
        }
        if let Some(project) = project.filter(|it| journal.project.as_ref() != Some(it)) {
            journal.push(project.clone());
            journal.saved = Some((folder.name.clone(), project.clone()));
            journal.project = Some(project);
        }
        Ok(journal)
    }

    pub fn save(&self, folder: &Folder) -> Result<()> {
        folder.own()?;
        write::replace(&folder.journal(), |file| Ok(serde_json::to_writer(file, self)?))
    }

    pub fn study(&self) -> &Study {
        &self.steps[self.at]
    }

    pub fn push(&mut self, study: Study) {
        if study != *self.study() {
            self.steps.truncate(self.at + 1);
            self.steps.push(study);
            self.steps.drain(..self.steps.len().saturating_sub(MOST_STEPS));
            self.at = self.steps.len() - 1;
        }
    }

    /// Undoes at -1, and redoes at 1.
    pub fn step(&mut self, by: isize) {
        self.at = self.reached(by).unwrap_or(self.at);
    }

    pub fn reached(&self, by: isize) -> Option<usize> {
        self.at.checked_add_signed(by).filter(|&at| at < self.steps.len())
    }
}
