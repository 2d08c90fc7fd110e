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
  riparian verify --existing radars.csv --targets ships.csv --report gaps.html

  What a second layout gains and loses:
  riparian verify today.csv --compare tomorrow.csv --targets ships.csv";

const SCOPE: Scope = Scope::VERIFY;

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args(SCOPE.arguments()))]
pub struct Options {
    /// A plan file, or anyone's layout: points with a range
    plan: Option<PathBuf>,
    /// Fail unless the checker has itself proven the plan's bound
    #[arg(long)]
    strict: bool,
    /// Set beside it another plan or layout, or the scene of another project (.toml)
    #[arg(long, value_name = "OTHER")]
    compare: Option<PathBuf>,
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
        let (project, builder) = (study.project.as_deref(), study.builder);
        let other = study.other.map(|it| builder.build_other(project, study.plan.as_ref(), it));
        let other = other.transpose()?;
        let (problem, plan) = builder.build_with_plan(study.plan)?;
        let plans = self.output.iter().map(|path| (Output::Plan, path.as_path()));
        let files: Vec<_> = plans.chain(self.map.file()).chain(self.tables.files()).collect();
        problem.check_outputs(&files)?;
        other.iter().try_for_each(|(other, ..)| other.check_outputs(&files))?;
        monitor.enter(Phase::Checking);
        let compared = other.as_ref().map(|(other, its_plan, [first, second])| {
            problem.compare(&plan, other, its_plan).map(|found| (found.named(first, second), other))
        });
        let compared = compared.transpose()?;
        let verdict = match &compared {
            Some((comparison, _)) => comparison.verdicts()[0].clone(),
            None => problem.verify(&plan),
        };
        monitor.enter(Phase::Writing);
        let saved = output::save_each(&files, |kind, path| match (kind, &compared) {
            (Output::Report, Some((found, other))) => {
                problem.save_comparison_map(found, other, path)
            }
            _ => output::save(&problem, &plan, Some(&verdict), kind, path),
        });
        drop(monitor);
        let lacks_proof = self.strict && verdict.passed() && !verdict.proven();
        if let Some((other, _, [_, name])) = &other {
            let own = other.warnings().iter().filter(|it| !problem.warnings().contains(it));
            own.for_each(|warning| terminal::tell("note", &format!("{name}: {warning}")));
        }
        if self.map.json {
            problem.warnings().iter().for_each(|warning| terminal::tell("note", warning));
            terminal::print(compared.map_or_else(|| verdict.to_json(), |it| it.0.to_json()))?;
        } else {
            let lead = if lacks_proof { "--strict fails: the bound is not proven. " } else { "" };
            let beside = compared.map(|it| format!("{}\n", it.0)).unwrap_or_default();
            terminal::print(format!("{lead}{verdict}\n{beside}{problem}").trim_end())?;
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
