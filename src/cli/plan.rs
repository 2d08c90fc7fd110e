//! `riparian plan`.

use std::{env, path::PathBuf, sync::Arc};

use crate::{Error, Output, Plan, Problem, error::Spelling};
use clap::{ArgMatches, Args};

use super::{
    Outcome,
    monitor::{Monitor, Phase},
    output::{self, HEADING, MapOptions, TableOptions},
    terminal,
};
use crate::{settings::Scope, solve::trace::Trace};

const EXAMPLES: &str = "\
Lengths are metres, or carry a unit: 800m, 2.5km, 3nmi.

Examples:
  riparian plan --river river.geojson --targets ships.csv \\
    --site-cost 4 --reference-range 1km --max-range 5km -o plan.geojson --report plan.html

  Two radars on every ship, from different masts, with no sight across land:
  riparian plan --river river.shp --site-spacing 100m --banks-block-sight \\
    --targets ships.csv -k 2 --one-per-site --site-cost 4 --reference-range 1km

  One layer of a GeoPackage, and two columns of a table:
  riparian plan --river survey.gpkg --layer water --targets log.csv --columns east,north \\
    --crs EPSG:28992 --radar short:1km:1 --radar long:3km:2.5";

const SCOPE: Scope = Scope::PLAN;

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args(SCOPE.arguments()))]
pub struct Options {
    /// Save the plan as .geojson, .csv, .kml, .gpkg or .svg (repeatable)
    #[arg(short, long, value_name = "FILE", help_heading = HEADING)]
    output: Vec<PathBuf>,
    #[command(flatten)]
    map: MapOptions,
    #[command(flatten)]
    tables: TableOptions,
    /// Save the integer programme of a problem with sites, for another solver to confirm
    #[arg(long, value_name = "FILE.mps", help_heading = HEADING)]
    save_model: Option<PathBuf>,
    /// List every radar, cut and uncovered target in the summary
    #[arg(long, conflicts_with = "json", help_heading = HEADING)]
    all: bool,
    /// Show which part of the search finds each better plan and bound, and what each part took
    #[arg(long, help_heading = HEADING)]
    trace: bool,
}

/// `RIPARIAN_WITHOUT` names the parts to switch off, with commas between.
fn trace() -> Trace {
    let without = env::var("RIPARIAN_WITHOUT").unwrap_or_default();
    Trace::new(without.split(',').map(str::to_owned).collect(), |line| {
        terminal::tell("trace", line)
    })
}

impl Options {
    pub fn run(&self, matches: &ArgMatches) -> Outcome {
        let mut study = SCOPE.study(matches)?;
        study.search.trace = self.trace.then(|| Arc::new(trace()));
        let trace = study.search.trace.clone();
        let monitor = Monitor::start();
        let problem = study.builder.build()?;
        let plans = self.output.iter().map(|path| (Output::Plan, path.as_path()));
        let files: Vec<_> = plans.chain(self.map.file()).chain(self.tables.files()).collect();
        let model = self.save_model.as_deref();
        problem.check_outputs(
            &[&files, model.map(|path| (Output::Model, path)).as_slice()].concat(),
        )?;
        // The programme comes first, so that a refusal does not follow a long search.
        let solved = (model.map_or(Ok(()), |path| problem.save_model(path)))
            .and_then(|()| problem.solve(&monitor.watch(study.search)));
        monitor.enter(Phase::Writing);
        let table = trace.map(|trace| trace.to_string()).unwrap_or_default();
        table.lines().for_each(|line| terminal::tell("trace", line));
        let plan = solved.map_err(|error| self.offer_remedies(&problem, error))?;
        let mut saved =
            output::save_each(&files, |kind, path| output::save(&problem, &plan, None, kind, path));
        saved.extend(model.map(Ok));
        drop(monitor);
        self.print(&plan)?;
        output::acknowledge(saved, self.map.json)?;
        Ok(super::SUCCESS)
    }

    fn print(&self, plan: &Plan) -> Result<bool, super::Failure> {
        let summary = plan.summary(Spelling::Flags);
        match (self.map.json, self.all) {
            (true, _) => terminal::print(plan.to_json()),
            (false, true) => terminal::print(format_args!("{summary:#}")),
            (false, false) => terminal::print(summary),
        }
    }

    /// Where no plan exists, saves what cannot be served or says how to.
    fn offer_remedies(&self, problem: &Problem, mut error: Error) -> Error {
        if let Error::NoPlan { cause, uncovered, .. } = &mut error
            && !uncovered.is_empty()
        {
            let saving = match &self.tables.save_uncovered {
                Some(path) => match problem.save_uncovered(uncovered, path) {
                    Ok(()) => format!("What cannot be served is saved in {}", path.display()),
                    Err(error) => format!("The list is not saved: {error}"),
                },
                None => "--save-uncovered FILE lists what cannot be served".to_owned(),
            };
            *cause += &format!(" {saving}; --allow-uncovered plans for the rest.");
        }
        error
    }
}
