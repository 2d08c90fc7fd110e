//! `riparian activate`.

use std::{
    io::{self, BufRead, Read},
    process::ExitCode,
};

use clap::{Arg, ArgMatches, Args};

use super::{
    Failure, Outcome,
    problem::ProblemOptions,
    search::{SearchOptions, ThreadOptions},
    terminal,
};

/// Room for a million targets in one query.
const LONGEST_LINE: u64 = 64 << 20;

const EXAMPLES: &str = r#"Reads one JSON query on each line of standard input, and answers each on a line of its own.
The time limit is for each query.

Example:
  riparian activate --sites sites.csv --reference-range 1km
  {"id": "06:00", "targets": [[-90.05, 29.95], [-90.02, 29.94]], "k": 1, "offline": ["s7"]}"#;

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true)]
#[command(mut_args(hide_targets))]
pub struct Options {
    #[command(flatten)]
    problem: ProblemOptions,
    #[command(flatten)]
    search: SearchOptions,
    #[command(flatten)]
    threads: ThreadOptions,
}

/// These are still parsed, so that they can be refused with the reason.
fn hide_targets(option: Arg) -> Arg {
    let is_for_targets = matches!(option.get_id().as_str(), "targets" | "cover" | "cover_water");
    option.hide(is_for_targets)
}

impl Options {
    pub fn run(&self, matches: &ArgMatches) -> Outcome {
        if super::reading::uses_standard_input(matches) {
            let cause = "activate reads its queries from standard input, so no input can be -";
            return Err(Failure::Usage(cause.to_owned()));
        }
        self.threads.start()?;
        let mut activator = self.problem.builder(matches)?.0.activator(self.search.search())?;
        activator.warnings().iter().for_each(|warning| terminal::tell("note", warning));
        let failed = |error| Failure::Usage(format!("cannot read standard input: {error}"));
        let (mut input, mut line) = (io::stdin().lock(), Vec::new());
        loop {
            line.clear();
            let answer = match input
                .by_ref()
                .take(LONGEST_LINE)
                .read_until(b'\n', &mut line)
                .map_err(failed)?
            {
                0 => break,
                read if read as u64 == LONGEST_LINE && !line.ends_with(b"\n") => {
                    input.skip_until(b'\n').map_err(failed)?;
                    r#"{"id":null,"error":"the line is longer than 64 MiB"}"#.to_owned()
                }
                _ if line.trim_ascii().is_empty() => continue,
                _ => activator.answer_json(&line),
            };
            if !terminal::print(answer)? {
                break;
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
