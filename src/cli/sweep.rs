//! `riparian sweep`.

use std::path::PathBuf;

use crate::Output;
use clap::{ArgMatches, Args};

use super::{
    Failure, Outcome,
    monitor::{Monitor, Phase},
    output::{self, HEADING, MapOptions},
    study::Scope,
    terminal,
};
use crate::settings::SITE_COST;

const EXAMPLES: &str = "\
The time limit is for each site cost.

Examples:
  riparian sweep --river river.geojson --targets ships.csv --reference-range 1km \\
    --site-costs 0.1..100 --report sweep.html";

const SCOPE: Scope = Scope { command: "sweep", lacks: &[], hides: &[SITE_COST] };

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
        if matches.contains_id(SITE_COST.key) {
            let cause = "sweep varies the site cost, so give --site-costs in place of --site-cost";
            return Err(Failure::Usage(cause.to_owned()));
        }
        let study = SCOPE.study(matches)?;
        let monitor = Monitor::start();
        let problem = study.builder.build()?;
        let json = self.output.as_deref().map(|path| (Output::Sweep, path));
        let files: Vec<_> = json.into_iter().chain(self.map.file()).collect();
        problem.check_outputs(&files)?;
        let costs = study.run.site_costs.concat();
        let sweep = problem.sweep(&costs, &monitor.watch(study.search))?;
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
