//! `riparian sweep`.

use std::path::PathBuf;

use crate::Output;
use clap::{ArgMatches, Args};

use super::{
    Outcome,
    monitor::{Monitor, Phase},
    output::{self, HEADING, MapOptions},
    terminal,
};
use crate::settings::Scope;

const EXAMPLES: &str = "\
The time limit is for each plan.

Examples:
  riparian sweep --river river.geojson --targets ships.csv --reference-range 1km \\
    --site-costs 0.1..100 --report sweep.html

  The share of the ships that money buys, from nothing to the full cover:
  riparian sweep --river river.geojson --targets ships.csv --reference-range 1km \\
    --site-cost 4 --budgets --report curve.html

  The best plan, and three more that each move half of every earlier one:
  riparian sweep --project study.toml --alternatives 3 --report alternatives.html";

const SCOPE: Scope = Scope::SWEEP;

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args(SCOPE.arguments()))]
pub struct Options {
    /// Save the frontier, with each plan
    #[arg(short, long, value_name = "FILE.json", help_heading = HEADING)]
    output: Option<PathBuf>,
    #[command(flatten)]
    map: MapOptions,
}

impl Options {
    pub fn run(&self, matches: &ArgMatches) -> Outcome {
        let study = SCOPE.study(matches)?;
        let monitor = Monitor::start();
        let problem = study.builder.build()?;
        let json = self.output.as_deref().map(|path| (Output::Sweep, path));
        let files: Vec<_> = json.into_iter().chain(self.map.file()).collect();
        problem.check_outputs(&files)?;
        let sweep = problem.sweep_over(&study.run, &monitor.watch(study.search))?;
        monitor.enter(Phase::Writing);
        let saved = output::save_each(&files, |kind, path| match kind {
            Output::Report => problem.save_sweep_map(&sweep, path),
            _ => problem.save_sweep(&sweep, path),
        });
        drop(monitor);
        terminal::print(if self.map.json { sweep.to_json() } else { sweep.to_string() })?;
        output::acknowledge(saved, self.map.json)?;
        Ok(super::SUCCESS)
    }
}
