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
use crate::settings::{BUDGET, BUDGETS, MAX_RADARS, RADAR_COUNTS, SITE_COST, SITE_COSTS};

const EXAMPLES: &str = "\
The time limit is for each plan.

Examples:
  riparian sweep --river river.geojson --targets ships.csv --reference-range 1km \\
    --site-costs 0.1..100 --report sweep.html

  The share of the ships that money buys, from nothing to the full cover:
  riparian sweep --river river.geojson --targets ships.csv --reference-range 1km \\
    --site-cost 4 --budgets --report curve.html";

const SCOPE: Scope = Scope { command: "sweep", lacks: &[], hides: &[] };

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
        let run = &study.run;
        let ways = [(SITE_COSTS, SITE_COST), (BUDGETS, BUDGET), (RADAR_COUNTS, MAX_RADARS)];
        let (list, single) = match ways.into_iter().filter(|way| run.has(way.0)).collect::<Vec<_>>()
            [..]
        {
            [] => ways[0],
            [way] => way,
            [(first, _), (second, _), ..] => {
                let cause = format!("{first} cannot go with {second}: a sweep varies one thing");
                return Err(Failure::Usage(cause));
            }
        };
        if matches.contains_id(single.key) {
            let varied = single.key.replace("max_radars", "number_of_radars").replace('_', " ");
            let cause = format!("sweep varies the {varied}, so give {list} in place of {single}");
            return Err(Failure::Usage(cause));
        } else if study.builder.0.model.has(single) {
            terminal::tell("note", &format!("sweep has no use for the project's {}", single.key));
        }
        let monitor = Monitor::start();
        let problem = study.builder.build()?;
        let json = self.output.as_deref().map(|path| (Output::Sweep, path));
        let files: Vec<_> = json.into_iter().chain(self.map.file()).collect();
        problem.check_outputs(&files)?;
        let search = monitor.watch(study.search);
        let sweep = match list {
            _ if list == BUDGETS => problem.sweep_budgets(&run.budgets.concat(), &search),
            _ if list == RADAR_COUNTS => {
                problem.sweep_radar_counts(&run.radar_counts.concat(), &search)
            }
            _ => problem.sweep(&run.site_costs.concat(), &search),
        }?;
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
