//! The options that steer the search, and those of one run.

use std::time::Duration;

use super::{Method, declare, units};

/// Hands the declarations to a macro, as [`declare`] describes them.
macro_rules! search_settings {
    ($make:ident $head:tt) => {
        $make! { $head
            Search {
                /// How to solve; piecewise and approx are heuristics
                METHOD method: Option<Method>, units::METHOD, default "exact";
                /// Stop once the plan is within this share of its bound; 0 means about 1e-9. Whole fairways default to 1%
                GAP gap: Option<f64>, units::SHARE, default "1e-4";
                /// Return the best plan so far after solving for this long. Whole fairways default to 25s
                TIME_LIMIT time_limit: Option<Duration>, units::TIME, default "60s";
                /// Put a proof of the whole bound in the plan, so that it needs no trust in the solver
                PROVE prove: bool, units::SWITCH;
            }
        }
    };
}
pub(crate) use search_settings;

search_settings!(declare [
    #[derive(Clone, Debug, Default)]
    struct SearchSettings {}
]);

declare! {
    [
        /// What the library takes as arguments, or from its caller's thread pool.
        #[derive(Clone, Debug, Default)]
        struct RunSettings {}
    ]
    Threads {
        /// How many threads to use [default: one for each core]
        THREADS threads: Option<usize>, units::THREADS;
    }
    Sweep {
        /// A list such as 0,1,4, a range LOW..HIGH, or LOW..HIGH:STEPS [default: chosen to suit]
        SITE_COSTS site_costs: Vec<Vec<f64>>, units::COSTS;
        /// The most that each budget can watch: a list or a range [alone: up to the full cover]
        BUDGETS budgets: Vec<Vec<f64>>, units::BUDGETS;
        /// The same for each number of radars
        RADAR_COUNTS radar_counts: Vec<Vec<u32>>, units::COUNTS;
        /// The best plan and so many more, each the cheapest that differs from all before it
        ALTERNATIVES alternatives: Option<u32>, units::COUNT;
        /// The share of an earlier plan's radars that an alternative must move [default: 50%]
        DIFFER differ: Option<f64>, units::SHARE;
    }
    Nearness {
        /// A site this near to one in use is no substitute for it [default: 0 to explain a plan; for
        /// alternatives, a fifth of the plan's median range]
        APART apart: Option<f64>, units::LENGTH;
    }
    Checking {
        /// Take no setting from the plan file: judge it by the project and the options alone
        NO_INHERIT no_inherit: bool, units::SWITCH;
        /// Show each radar's gains and losses in decibels, on the target of this id or at LON,LAT
        LINK_BUDGET link_budget: Option<String>, units::NAME.shown_as("TARGET");
    }
    Labels {
        /// The name of the study, for the summary and the report
        TITLE title: Option<String>, units::NAME.shown_as("TEXT");
        /// What costs are in, such as EUR or k€
        CURRENCY currency: Option<String>, units::NAME.shown_as("TEXT");
        /// The date that the report bears [default: the day on which it is saved]
        DATE date: Option<String>, units::NAME.shown_as("TEXT");
        /// A projected CRS in which the report also gives positions [default: that of the inputs]
        GRID grid: Option<String>, units::NAME.shown_as("CRS");
    }
}
