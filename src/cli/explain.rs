//! `riparian explain`.

use std::path::PathBuf;

use clap::{ArgMatches, Args};

use super::{
    Outcome,
    monitor::{Monitor, Phase},
    output::{self, HEADING, MapOptions},
    terminal,
};
use crate::{Output, settings::Scope};

const EXAMPLES: &str = "\
The time limit is for each figure.

Examples:
  The best plan, where a site's neighbours within 300 m may not stand in for it:
  riparian explain --project study.toml --apart 300m --report why.html

  A plan that was saved:
  riparian explain plan.geojson --sites sites.csv --targets ships.csv -o sites-explained.csv";

const SCOPE: Scope = Scope::EXPLAIN;

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args(SCOPE.arguments()))]
pub struct Options {
    /// A plan file, or anyone's layout [default: the best plan]
    plan: Option<PathBuf>,
    /// Save the explanation as .json, or its table of sites as .csv (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = HEADING)]
    output: Vec<PathBuf>,
    #[command(flatten)]
    map: MapOptions,
}

impl Options {
    pub fn run(&self, matches: &ArgMatches) -> Outcome {
        let study = SCOPE.study(matches)?;
        let monitor = Monitor::start();
        let (problem, plan) = match study.plan {
            Some(input) => {
                study.builder.build_with_plan(Some(input)).map(|it| (it.0, Some(it.1)))?
            }
            None => (study.builder.build()?, None),
        };
        let tables = self.output.iter().map(|path| (Output::Explanation, path.as_path()));
        let files: Vec<_> = tables.chain(self.map.file()).collect();
        problem.check_outputs(&files)?;
        let search = monitor.watch(study.search);
        let explanation = problem.explain(plan.as_ref(), study.run.apart, &search)?;
        monitor.enter(Phase::Writing);
        let saved = output::save_each(&files, |kind, path| match kind {
            Output::Report => problem.save_explanation_map(&explanation, path),
            _ => problem.save_explanation(&explanation, path),
        });
        drop(monitor);
        let json = self.map.json;
        terminal::print(if json { explanation.to_json() } else { explanation.to_string() })?;
        output::acknowledge(saved, json)?;
        Ok(super::SUCCESS)
    }
}
