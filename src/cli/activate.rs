//! `riparian activate`.

use std::io::{self, BufRead, Read};

use clap::{ArgMatches, Args};

use super::{Failure, Outcome, nmea::Traffic, terminal};
use crate::settings::{Scope, units};

/// Room for a million targets in one query.
const LONGEST_LINE: u64 = 64 << 20;

const EXAMPLES: &str = r#"Reads one JSON query on each line of standard input, and answers each on a line of its own.
The time limit is for each query.

Example:
  riparian activate --sites sites.csv --reference-range 1km
  {"id": "06:00", "targets": [[-90.05, 29.95], [-90.02, 29.94]], "k": 1, "offline": ["s7"]}"#;

const LIVE: &str = "Live AIS";

const SCOPE: Scope = Scope::ACTIVATE;

#[derive(Args)]
#[command(after_help = EXAMPLES, arg_required_else_help = true, args(SCOPE.arguments()))]
pub struct Options {
    /// Read a receiver's AIS sentences (NMEA 0183) in place of queries, and watch its vessels
    #[arg(long, help_heading = LIVE)]
    nmea: bool,
    /// How often to answer
    #[arg(long, value_name = "TIME", default_value = "30s", value_parser = seconds, requires = "nmea", help_heading = LIVE)]
    interval: f64,
    /// How long a vessel is watched after its last report
    #[arg(long, value_name = "TIME", default_value = "10min", value_parser = seconds, requires = "nmea", help_heading = LIVE)]
    vessel_timeout: f64,
}

fn seconds(text: &str) -> Result<f64, &'static str> {
    let seconds = units::duration(text)?.as_secs_f64();
    (1e-3..=1e9).contains(&seconds).then_some(seconds).ok_or("expected a time from 1ms to 30 years")
}

impl Options {
    pub fn run(&self, matches: &ArgMatches) -> Outcome {
        let study = SCOPE.study(matches)?;
        if study.builder.0.paths().iter().any(|path| path.as_os_str() == "-") {
            let cause = "activate reads its queries from standard input, so no input can be -";
            return Err(Failure::Usage(cause.to_owned()));
        }
        let model = &study.builder.0.model;
        if self.nmea && (model.planar || model.strip.is_some()) {
            let cause =
                "--nmea gives longitudes and latitudes, so it cannot go with --planar or --strip";
            return Err(Failure::Usage(cause.to_owned()));
        }
        let mut activator = study.builder.activator(study.search)?;
        activator.warnings().iter().for_each(|warning| terminal::tell("note", warning));
        let failed = |error| Failure::Usage(format!("cannot read standard input: {error}"));
        if self.nmea {
            let mut traffic = Traffic::from_standard_input(self.interval, self.vessel_timeout);
            while let Some(query) =
                traffic.next_query(|at| activator.is_plausible(at)).map_err(failed)?
                && terminal::print(activator.answer_json(query.as_bytes()))?
            {}
            traffic.notes().for_each(|note| terminal::tell("note", &note));
            return Ok(super::SUCCESS);
        }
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
        Ok(super::SUCCESS)
    }
}
