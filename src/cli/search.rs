//! The options that steer the search.

use std::time::Duration;

use clap::{Args, ValueEnum};
use riparian::{Method, Search};

use super::{Failure, values};

const HEADING: &str = "The search";

#[derive(Clone, Copy, ValueEnum)]
enum MethodName {
    Exact,
    StripDp,
    Piecewise,
    Approx,
}

#[derive(Args)]
pub struct SearchOptions {
    /// How to solve; piecewise and approx are heuristics [default: exact]
    #[arg(long, help_heading = HEADING)]
    method: Option<MethodName>,
    /// Stop once (cost - bound) / cost is at most this [default: 1e-4]
    #[arg(long, value_name = "SHARE", value_parser = values::share, help_heading = HEADING)]
    gap: Option<f64>,
    /// Return the best plan after solving for this long [default: 60s]
    #[arg(long, value_name = "TIME", value_parser = values::duration, help_heading = HEADING)]
    time_limit: Option<Duration>,
}

impl SearchOptions {
    pub fn search(&self) -> Search {
        let mut search = Search::default().method(match self.method {
            None | Some(MethodName::Exact) => Method::Exact,
            Some(MethodName::StripDp) => Method::StripDp,
            Some(MethodName::Piecewise) => Method::Piecewise,
            Some(MethodName::Approx) => Method::Approx,
        });
        search = self.gap.into_iter().fold(search, Search::gap);
        self.time_limit.into_iter().fold(search, Search::time_limit)
    }
}

#[derive(Args)]
pub struct ThreadOptions {
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024), help_heading = HEADING)]
    threads: Option<u16>,
}

impl ThreadOptions {
    pub fn start(&self) -> Result<(), Failure> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(self.threads.map_or(0, usize::from));
        pool.build_global()
            .map_err(|error| Failure::Usage(format!("cannot start the threads: {error}")))
    }
}
