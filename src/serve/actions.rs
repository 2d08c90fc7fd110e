//! What the page may do to the study.

use oxhttp::model::StatusCode;
use serde::Deserialize;

use super::{
    desk::{Desk, Task},
    drawing::Drawing,
    folder::{Folder, Sample},
    journal::{Journal, Kept},
    outcome::{Outcome, figures},
    refusal::{Answer, Refusal},
    study::{self, Study},
};
use crate::{
    error::Error,
    problem::Project,
    settings::{Options, Purpose, Scope, read_project},
};

#[derive(Deserialize)]
#[serde(tag = "do", rename_all = "lowercase")]
pub(super) enum Action {
    Change { changes: Study },
    Draw(Drawing),
    Undo,
    Redo,
    Clear,
    Sample,
    Open { path: String },
    Save { name: String, replace: bool },
    Keep { name: String },
    Forget { name: String },
    Restore { name: String },
    Solve,
    Stop,
    Explain { options: Study },
    Alternatives { options: Study },
    Compare { names: [String; 2] },
}

pub(super) fn act(desk: &Desk, action: Action, sample: Sample) -> Answer<()> {
    let folder = &desk.folder;
    let edit = |change: &dyn Fn(&mut Journal)| {
        desk.edit(|journal| {
            change(journal);
            Ok(())
        })
    };
    match action {
        Action::Change { changes } => desk.edit(|journal| change(folder, journal, &changes))?,
        Action::Draw(drawing) => desk.edit(|journal| {
            let changes = drawing.changes(folder, &desk.problem()?.scene, journal.study())?;
            change(folder, journal, &changes)
        })?,
        Action::Undo => edit(&|journal| journal.step(-1))?,
        Action::Redo => edit(&|journal| journal.step(1))?,
        Action::Clear => edit(&|journal| journal.push(study::blank()))?,
        Action::Sample => desk.edit(|journal| open(folder, journal, &folder.add_all(sample)?))?,
        Action::Open { path } => desk.edit(|journal| open(folder, journal, &path))?,
        Action::Save { name, replace } => desk.edit(|journal| {
            let study = journal.study().clone();
            folder.save(&study::options(&study)?, &name, replace)?;
            if name == folder.name {
                journal.project = Some(study::written(&read_project(name.as_ref())?));
            }
            journal.saved = Some((name, study));
            Ok(())
        })?,
        Action::Keep { name } => desk.edit(|journal| keep(desk, journal, name.trim()))?,
        Action::Forget { name } => edit(&|journal| journal.kept.retain(|it| it.name != name))?,
        Action::Restore { name } => desk.edit(|journal| {
            journal.push(kept(journal, &name)?.study);
            Ok(())
        })?,
        Action::Solve => desk.solve_again(),
        Action::Stop => desk.stop(),
        Action::Explain { options } => desk.ask(Task::Explain(study::options(&options)?)),
        Action::Alternatives { options } => desk.ask(Task::Alternatives(study::options(&options)?)),
        Action::Compare { names: [one, other] } => {
            let journal = desk.journal();
            desk.ask(Task::Compare(Box::new([kept(&journal, &one)?, kept(&journal, &other)?])));
        }
    }
    Ok(())
}

fn change(folder: &Folder, journal: &mut Journal, changes: &Study) -> Answer<()> {
    let options = study::changed(journal.study(), changes)?;
    folder.admit(&options)?;
    check_new_files(&study::options(journal.study())?, &options)?;
    journal.push(study::written(&options));
    Ok(())
}

/// A file that cannot be read does not get into the study.
fn check_new_files(before: &Options, after: &Options) -> Answer<()> {
    let (old, mut new) = (study::files(before), study::files(after));
    new.retain(|file| !old.contains(file));
    if new.is_empty() {
        return Ok(());
    }
    let (settings, _) = Scope::PLAN.settle(after.clone(), &Options::default())?;
    let Err(error) = Project(settings).builder().build_for(Purpose::Look) else { return Ok(()) };
    match &error {
        Error::Input { file, .. } if new.iter().any(|it| it.1.as_os_str() == &**file) => {
            Err(error.into())
        }
        _ => Ok(()),
    }
}

fn open(folder: &Folder, journal: &mut Journal, path: &str) -> Answer<()> {
    let options = read_project(folder.inside(path)?)?;
    folder.admit(&options)?;
    journal.push(study::written(&options));
    if !path.contains('/') {
        journal.saved = Some((path.to_owned(), journal.study().clone()));
    }
    Ok(())
}

fn keep(desk: &Desk, journal: &mut Journal, name: &str) -> Answer<()> {
    if name.is_empty() {
        return Err(Refusal::because("a plan needs a name to be kept by"));
    } else if kept(journal, name).is_ok() {
        return Err(Refusal::new(
            StatusCode::CONFLICT,
            format!("a plan is already named \"{name}\""),
        ));
    }
    let (_, plan) = desk.outcome(Outcome::plan)?;
    journal.kept.push(Kept {
        name: name.to_owned(),
        study: journal.study().clone(),
        file: desk.folder.add_text("plan.geojson", &plan.to_json())?,
        figures: figures(&plan),
    });
    Ok(())
}

fn kept(journal: &Journal, name: &str) -> Answer<Kept> {
    let found = journal.kept.iter().find(|kept| kept.name == name).cloned();
    found.ok_or_else(|| Refusal::because(format!("no plan is kept as \"{name}\"")))
}
