//! `riparian verify`.

use std::path::PathBuf;

use clap::{ArgMatches, Args};

use super::{
    Outcome, VERIFICATION_FAILED,
    monitor::{Monitor, Phase},
    output::{self, MapOptions, TableOptions},
    study::Scope,
    terminal,
};
use crate::settings::Group;

const EXAMPLES: &str = "\
Examples:
  A plan file brings its model, so only the inputs are needed:
  riparian verify plan.geojson --river river.geojson --targets ships.csv

  What today's radars miss:
  riparian verify --existing radars.csv --targets ships.csv --report gaps.html";

const SCOPE: Scope = Scope { command: "verify", lacks: &[Group::Search, Group::Sweep], hides: &[] };

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args(SCOPE.arguments()))]
pub struct Options {
    /// A plan file, or anyone's layout: points with a range
    plan: Option<PathBuf>,
    #[command(flatten)]
    map: MapOptions,
    #[command(flatten)]
    tables: TableOptions,
}

impl Options {
    pub fn run(&self, matches: &ArgMatches) -> Outcome {
        let study = SCOPE.study(matches)?;
        let monitor = Monitor::start();
        let (problem, plan) = study.builder.build_with_plan(study.plan)?;
        let files: Vec<_> = self.map.file().into_iter().chain(self.tables.files()).collect();
        problem.check_outputs(&files)?;
        monitor.enter(Phase::Checking);
        let verdict = problem.verify(&plan);
        monitor.enter(Phase::Writing);
        let saved = output::save_each(&files, |kind, path| {
            output::save(&problem, &plan, Some(&verdict), kind, path)
        });
        drop(monitor);
        if self.map.json {
            problem.warnings().iter().for_each(|warning| terminal::tell("note", warning));
            terminal::print(verdict.to_json())?;
        } else {
            terminal::print(format!("{problem}{verdict}").trim_end())?;
        }
        output::acknowledge(saved, self.map.json)?;
        Ok(if verdict.passed() { super::SUCCESS } else { VERIFICATION_FAILED })
    }
}
