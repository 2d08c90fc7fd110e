//! Places radars along the banks of a river at the least cost, and proves it.
//!
//! A radar covers every target within its range, and each target needs `k` radars. A plan minimises
//! the sum over radars of `site cost + (range / reference range) ^ alpha`, or of another cost of range.
//!
//! ```
//! use riparian::{Input, Problem, Search, Status};
//!
//! let banks = [vec![[0.0, 0.0], [900.0, 0.0]], vec![[0.0, 500.0], [900.0, 500.0]]];
//! let problem = Problem::builder()
//!     .planar(true)
//!     .river(Input::lines(banks))
//!     .targets(Input::points([[100.0, 150.0], [500.0, 150.0]]))
//!     .site_cost(4.0)
//!     .reference_range(100.0)
//!     .build()?;
//! let plan = problem.solve(&Search::default())?;
//!
//! // One radar midway, with a range of 250, beats one for each ship.
//! assert_eq!(plan.radars().len(), 1);
//! assert!((plan.cost() - 10.25).abs() < 1e-9);
//! assert_eq!(plan.status(), Some(Status::Optimal));
//! assert!(problem.verify(&plan).passed());
//! # Ok::<(), riparian::Error>(())
//! ```
//!
//! | to | start at |
//! |---|---|
//! | describe a problem, from files or from memory | [`Builder`], [`Input`], [`Project`] |
//! | solve it | [`Problem::solve`], [`Search`] |
//! | check a saved plan, or anyone's layout | [`Builder::build_with_plan`], [`Problem::verify`] |
//! | set two networks or scenes side by side | [`Problem::compare`] |
//! | save a plan or its map | [`Problem::save_plan`], [`Problem::save_map`] |
//! | weigh radars against power | [`Problem::sweep`] |
//! | watch the most for a budget, or a share for the least | [`Builder::budget`], [`Builder::share`], [`Problem::sweep_budgets`] |
//! | ask why each site is used, or for other plans | [`Problem::explain`], [`Problem::alternatives`] |
//! | switch known sites as traffic moves | [`Activator`] |

// Without an interface of its own, the library has no use for the settings' help and spelling.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

#[cfg(feature = "cli")]
mod cli;
mod error;
mod geometry;
mod load;
mod plan;
mod problem;
#[cfg(feature = "python")]
mod python;
mod read;
mod report;
mod scene;
#[cfg(feature = "serve")]
mod serve;
mod settings;
mod solve;
mod study;
mod text;
mod verify;
mod write;

#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_command;
pub use error::{Cause, Error, Reason, ReasonKind, Uncovered};
pub use load::{Input, Place};
pub use plan::{
    Plan, Radar, Status,
    explanation::{Explanation, Figure, Replacement, SharePrice, SiteRole},
    requirement::Fulfilment,
    stages::Stage,
    sweep::Sweep,
    tracking::{Gap, Tracking},
    watched::Watched,
};
pub use problem::{Activator, Answer, Builder, Problem, Project, Query};
pub use settings::{Bank, Comparison, Method, TrackWeight, WaterLevel};
pub use study::search::{Progress, Search};
pub use text::inert as printable;
pub use verify::{Change, Check, Contrast, Fault, Verdict};
pub use write::Output;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
