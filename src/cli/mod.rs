//! The command line. It only turns options into library calls.

mod activate;
mod catalogue;
mod clock;
mod example;
mod explain;
mod monitor;
mod nmea;
mod output;
mod plan;
#[cfg(feature = "serve")]
mod serve;
mod study;
mod sweep;
mod terminal;
mod verify;

use std::{ffi::OsString, io, panic};

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser};
use clap_complete::Shell;

use crate::error::{Error, Spelling};

const SUCCESS: u8 = 0;
const VERIFICATION_FAILED: u8 = 1;
const BAD_INPUT: u8 = 2;
const NO_PLAN: u8 = 3;
const INTERNAL_FAULT: u8 = 70;
const INTERRUPTED: u8 = 130;

const AFTER_HELP: &str = "\
To begin:
  riparian example demo

Exit status:
  0 a plan was found, or verified   2 bad usage or input
  1 verification failed             3 no plan exists";

/// Places radars along the banks of a river at the least cost, and proves it
#[derive(Parser)]
#[command(name = "riparian", version, propagate_version = true, max_term_width = 100)]
#[command(after_help = AFTER_HELP)]
enum Command {
    /// Find the cheapest radars that watch every target
    Plan(plan::Options),
    /// Check a plan, or anyone's layout, against the inputs
    Verify(verify::Options),
    /// Answer a stream of queries: which sites to run, and at what range
    Activate(activate::Options),
    /// Solve at several site costs, budgets or numbers of radars, to see what each buys; or give alternatives
    Sweep(sweep::Options),
    /// Tell what each site of a plan is worth, and what the last of its coverage costs
    Explain(explain::Options),
    /// Show how far each type of radar serves, and what limits it
    Catalogue(catalogue::Options),
    /// Open the planner: change a study on a map, and see the best plan at once
    #[cfg(feature = "serve")]
    Serve(serve::Options),
    /// Write a sample river into a folder, and print a command to try
    Example(example::Options),
    /// Print the completion script for a shell
    Completions {
        /// The shell that is to load it
        shell: Shell,
    },
}

/// Why a command ended early.
#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{0}")]
    Usage(String),
    #[error(transparent)]
    Library(#[from] Error),
    #[error("cannot write to standard output: {0}")]
    Print(io::Error),
}

/// The exit status.
type Outcome = Result<u8, Failure>;

/// Runs the `riparian` command on its arguments, its own name first, and gives the exit status.
/// It takes over Ctrl-C, the panic hook and the global thread pool, so it is for `main` alone.
pub fn run_command(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if !crate::read::is_guarded() {
            report(panic);
        }
    }));
    // So that `--alpha -1` is refused for its value, and not as an unknown option.
    let matches = Command::command()
        .mut_subcommands(|command| command.allow_negative_numbers(true))
        .get_matches_from(arguments);
    let command = Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
    command.run(matches.subcommand().map_or(&matches, |(_, own)| own)).unwrap_or_else(|failure| {
        let message = match &failure {
            Failure::Library(error) => error.spelt(Spelling::Flags),
            _ => Spelling::Flags.apply(&failure.to_string()),
        };
        terminal::tell("error", &message);
        match failure {
            Failure::Library(Error::NoPlan { .. }) => NO_PLAN,
            Failure::Library(Error::Internal { .. }) => INTERNAL_FAULT,
            Failure::Library(Error::Interrupted) => INTERRUPTED,
            _ => BAD_INPUT,
        }
    })
}

impl Command {
    fn run(self, matches: &ArgMatches) -> Outcome {
        match self {
            Self::Plan(options) => options.run(matches),
            Self::Verify(options) => options.run(matches),
            Self::Activate(options) => options.run(matches),
            Self::Sweep(options) => options.run(matches),
            Self::Explain(options) => options.run(matches),
            Self::Catalogue(options) => options.run(matches),
            #[cfg(feature = "serve")]
            Self::Serve(options) => options.run(),
            Self::Example(options) => options.run(),
            Self::Completions { shell } => {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut Self::command(), "riparian", &mut script);
                terminal::print(String::from_utf8_lossy(&script).trim_end())?;
                Ok(SUCCESS)
            }
        }
    }
}
