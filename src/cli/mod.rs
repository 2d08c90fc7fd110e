//! The command line. It only turns options into library calls.

mod problem;
mod reading;
mod search;
mod values;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

#[derive(Parser)]
#[command(name = "riparian", version)]
enum Command {
    /// Find the cheapest radars that watch every target
    #[command(allow_negative_numbers = true)]
    Plan {
        #[command(flatten)]
        problem: problem::ProblemOptions,
        #[command(flatten)]
        search: search::SearchOptions,
        #[command(flatten)]
        threads: search::ThreadOptions,
        #[arg(long)]
        json: bool,
    },
}

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Library(#[from] riparian::Error),
}

pub fn run() -> ExitCode {
    let matches = Command::command().get_matches();
    let Command::Plan { problem, search, threads, .. } =
        Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    let plan = || -> Result<(), Failure> {
        threads.start()?;
        let (builder, _) =
            problem.builder(matches.subcommand().map_or(&matches, |command| command.1))?;
        println!("{}", builder.build()?.solve(&search.search())?.to_json());
        Ok(())
    };
    plan().map_or_else(
        |failure| {
            eprintln!("error: {failure}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}
