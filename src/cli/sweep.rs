//! `riparian sweep`.

use std::{path::PathBuf, process::ExitCode};

use clap::{ArgMatches, Args};
use riparian::Output;

use super::{
    Failure, Outcome,
    monitor::{Monitor, Phase},
    output::{self, HEADING, MapOptions},
    problem::ProblemOptions,
    search::{SearchOptions, ThreadOptions},
    terminal, values,
};

const EXAMPLES: &str = "\
The time limit is for each site cost.

Examples:
  riparian sweep --river river.geojson --targets ships.csv --reference-range 1km \\
    --site-costs 0.1..100 --report sweep.html";

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true)]
#[command(mut_arg("site_cost", |option| option.hide(true)))]
pub struct Options {
    /// A list such as 0,1,4, a range LOW..HIGH, or LOW..HIGH:STEPS [default: chosen to suit]
    #[arg(long, value_name = "COSTS", value_delimiter = ',', value_parser = values::costs)]
    site_costs: Vec<values::Costs>,
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    threads: ThreadOptions,
    /// Save the frontier, with each plan
    #[arg(short, long, value_name = "FILE.json", help_heading = HEADING)]
    output: Option<PathBuf>,
    #[command(flatten)]
    map: MapOptions,
}

impl Options {
    pub fn run(&self, matches: &ArgMatches) -> Outcome {
        if matches.contains_id("site_cost") {
            let cause = "sweep varies the site cost, so give --site-costs in place of --site-cost";
            return Err(Failure::Usage(cause.to_owned()));
        }
        self.threads.start()?;
        let monitor = Monitor::start();
        let problem = self.problem.builder(matches)?.0.build()?;
        let json = self.output.as_deref().map(|path| (Output::Sweep, path));
        let files: Vec<_> = json.into_iter().chain(self.map.file()).collect();
        problem.check_outputs(&files)?;
        let costs: Vec<f64> = self.site_costs.iter().flat_map(|costs| costs.0.clone()).collect();
        let sweep = problem.sweep(&costs, &monitor.watch(self.search.search()))?;
        monitor.enter(Phase::Writing);
        let saved = output::save_each(&files, |kind, path| match kind {
            Output::Report => problem.save_sweep_map(&sweep, path),
            _ => problem.save_sweep(&sweep, path),
        });
        drop(monitor);
        terminal::print(if self.map.json { sweep.to_json() } else { sweep.to_string() })?;
        output::acknowledge(saved, self.map.json)?;
        Ok(ExitCode::SUCCESS)
    }
}
