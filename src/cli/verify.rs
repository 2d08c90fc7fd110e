//! `riparian verify`.

use std::path::PathBuf;

use clap::{ArgMatches, Args};

use super::{
    Outcome, VERIFICATION_FAILED,
    monitor::{Monitor, Phase},
    output::{self, HEADING, MapOptions, TableOptions},
    terminal,
};
use crate::{Output, settings::Scope};

const EXAMPLES: &str = "\
Examples:
  A plan file brings its model, so only the inputs are needed:
  riparian verify plan.geojson --river river.geojson --targets ships.csv

  What today's radars miss:
  riparian verify --existing radars.csv --targets ships.csv --report gaps.html";

const SCOPE: Scope = Scope::VERIFY;

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args(SCOPE.arguments()))]
pub struct Options {
    /// A plan file, or anyone's layout: points with a range
    plan: Option<PathBuf>,
    /// Fail unless the checker has itself proven the plan's bound
    #[arg(long)]
    strict: bool,
    /// Save the radars, with what they see, as .geojson, .csv, .kml, .gpkg or .svg (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = HEADING)]
    output: Vec<PathBuf>,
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
        let plans = self.output.iter().map(|path| (Output::Plan, path.as_path()));
        let files: Vec<_> = plans.chain(self.map.file()).chain(self.tables.files()).collect();
        problem.check_outputs(&files)?;
        monitor.enter(Phase::Checking);
        let verdict = problem.verify(&plan);
        monitor.enter(Phase::Writing);
        let saved = output::save_each(&files, |kind, path| {
            output::save(&problem, &plan, Some(&verdict), kind, path)
        });
        drop(monitor);
        let lacks_proof = self.strict && verdict.passed() && !verdict.proven();
        if self.map.json {
            problem.warnings().iter().for_each(|warning| terminal::tell("note", warning));
            terminal::print(verdict.to_json())?;
        } else {
            let lead = if lacks_proof { "--strict fails: the bound is not proven. " } else { "" };
            terminal::print(format!("{lead}{verdict}\n{problem}").trim_end())?;
        }
        output::acknowledge(saved, self.map.json)?;
        if lacks_proof {
            let cause = "--strict asks for a proof of the whole bound, which plan --prove gives";
            terminal::tell("error", cause);
            return Ok(VERIFICATION_FAILED);
        }
        Ok(if verdict.passed() { super::SUCCESS } else { VERIFICATION_FAILED })
    }
}
