//! The options for output that several commands share.

use std::path::{Path, PathBuf};

use crate::{Error, Output, Plan, Problem, Verdict};
use clap::Args;

use super::{Failure, terminal};

pub const HEADING: &str = "Output";

#[derive(Args)]
pub struct MapOptions {
    /// Save a map that opens in a browser, also offline
    #[arg(long, value_name = "FILE.html", help_heading = HEADING)]
    report: Option<PathBuf>,
    /// Print JSON in place of the summary
    #[arg(long, help_heading = HEADING)]
    pub json: bool,
}

impl MapOptions {
    pub fn file(&self) -> Option<(Output, &Path)> {
        Some((Output::Report, self.report.as_deref()?))
    }
}

#[derive(Args)]
pub struct TableOptions {
    /// Save a table of which radars see each target
    #[arg(long, value_name = "FILE.csv", help_heading = HEADING)]
    coverage_table: Option<PathBuf>,
    /// Save what is left unseen, and why, as .csv, .geojson, .kml or .gpkg
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub save_uncovered: Option<PathBuf>,
    /// Save each spell for which a vessel of the tracks is lost, in the same formats
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    save_gaps: Option<PathBuf>,
}

impl TableOptions {
    pub fn files(&self) -> impl Iterator<Item = (Output, &Path)> {
        let files = [
            (Output::Coverage, &self.coverage_table),
            (Output::Uncovered, &self.save_uncovered),
            (Output::Gaps, &self.save_gaps),
        ];
        files.into_iter().filter_map(|(kind, path)| Some((kind, path.as_deref()?)))
    }
}

pub fn save(
    problem: &Problem,
    plan: &Plan,
    verdict: Option<&Verdict>,
    kind: Output,
    path: &Path,
) -> Result<(), Error> {
    match kind {
        Output::Report => problem.save_map(plan, verdict, path),
        Output::Coverage => problem.save_coverage(plan, path),
        Output::Gaps => problem.save_gaps(plan, path),
        Output::Uncovered => match verdict {
            Some(verdict) => problem.save_uncovered(verdict.missed(), path),
            None => problem.save_uncovered(&problem.unwatched(plan), path),
        },
        _ => problem.save_plan(plan, path),
    }
}

/// Tries every file, so that one failure loses nothing else.
pub fn save_each<'a>(
    files: &[(Output, &'a Path)],
    save: impl Fn(Output, &Path) -> Result<(), Error>,
) -> Vec<Result<&'a Path, Error>> {
    files.iter().map(|&(kind, path)| save(kind, path).map(|()| path)).collect()
}

/// Names the files that were saved, unless the output is JSON, and fails if any was not.
pub fn acknowledge(saved: Vec<Result<&Path, Error>>, json: bool) -> Result<(), Failure> {
    let names: Vec<_> = saved.iter().flatten().map(|path| path.to_string_lossy()).collect();
    if !json && !names.is_empty() {
        terminal::print(format_args!("\nSaved {}", crate::printable(&names.join(", "))))?;
    }
    let mut errors: Vec<_> = saved.into_iter().filter_map(Result::err).collect();
    let last = errors.pop();
    errors.iter().for_each(|error| terminal::tell("error", &error.to_string()));
    last.map_or(Ok(()), |error| Err(error.into()))
}
