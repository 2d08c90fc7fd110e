//! `riparian serve`.

use std::{
    path::PathBuf,
    process::{self, Command, Stdio},
    thread,
};

use clap::Args;

use super::{Failure, Outcome, example, terminal};
use crate::serve;

const AFTER_HELP: &str = "\
The study's folder is that of the project, or else the current one. What you drop or draw is kept
there, in NAME-files, and so is each change: run the same command again to go on.

Examples:
  riparian serve
  riparian serve --project demo/project.toml";

#[derive(Args)]
#[command(after_help = AFTER_HELP)]
pub struct Options {
    /// Start from this study
    #[arg(long, value_name = "FILE.toml")]
    project: Option<PathBuf>,
    /// Listen on this port of the loopback address; 0 takes any that is free
    #[arg(long, value_name = "N", default_value_t = 0)]
    port: u16,
    /// Only print the address, and start no browser
    #[arg(long)]
    no_open: bool,
}

impl Options {
    pub fn run(&self) -> Outcome {
        let planner = serve::start(self.project.as_deref(), self.port, &example::FILES)?;
        // Every change is already on disk.
        _ = ctrlc::set_handler(|| process::exit(super::SUCCESS.into()));
        terminal::print(&planner.address)?;
        terminal::tell("note", "the planner is at that address until you press Ctrl-C");
        if !self.no_open {
            _ = thread::Builder::new().spawn(move || open(&planner.ticket));
        }
        planner.server.join().map_err(|error| Failure::Usage(error.to_string()))?;
        Ok(super::SUCCESS)
    }
}

fn open(address: &str) {
    let opener = match std::env::consts::OS {
        "windows" => "explorer",
        "macos" => "open",
        _ => "xdg-open",
    };
    let mut command = Command::new(opener);
    let ended =
        command.arg(address).stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
    // Explorer's status says nothing.
    if !ended.status().is_ok_and(|status| status.success() || cfg!(windows)) {
        terminal::tell("note", "no browser could be started, so open the address yourself");
    }
}
