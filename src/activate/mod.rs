//! Switches the radars of known sites as the targets move.

mod query;
mod round;
mod steady;
mod wire;

use std::collections::BTreeSet;

pub use query::{Answer, Query};
use round::Round;
use rustc_hash::FxHashMap;

use crate::{
    error::{Error, Result},
    plan::{Status, finish},
    problem::{
        Builder, Input, Method, Problem, Search, Targets,
        admit::Gate,
        assemble::{Purpose, assemble},
        model::check_k,
        plausible::check_magnitude,
        service::{Service, StandIndex},
    },
    read::Role,
    scene::sight::Sight,
    solve::instance::Placement,
};

/// Holds the sites, and answers one query after another.
///
/// ```
/// use riparian::{Input, Place, Problem, Query, Search};
///
/// let sites = [Place::new([0.0, 0.0]).id("west"), Place::new([10.0, 0.0]).id("east")];
/// let builder = Problem::builder().planar(true).sites(Input::points(sites));
/// let mut activator = builder.activator(Search::default())?;
///
/// assert_eq!(activator.answer(Query::new([[1.0, 2.0]]))?.switch_on, ["west"]);
/// let answer = activator.answer(Query::new([[1.0, 2.0]]).offline(["west"]))?;
/// assert_eq!((answer.switch_on, answer.switch_off), (vec!["east".into()], vec!["west".into()]));
/// # Ok::<(), riparian::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Activator {
    /// Its targets are those of the latest query.
    problem: Problem,
    search: Search,
    gate: Gate,
    index: StandIndex,
    /// The problem's sight lines, for whichever sites are being solved over.
    sight: Option<Sight>,
    site_numbers: FxHashMap<String, usize>,
    /// The radars of the last answer.
    running: Vec<Placement>,
}

impl Builder {
    /// Loads the sites and the model, with no targets: each query brings its own. The search's
    /// time limit is for each query.
    ///
    /// # Errors
    /// As for [`build`](Self::build).
    pub fn activator(self, search: Search) -> Result<Activator> {
        let problem = assemble(self, Purpose::Activate)?;
        problem.check_search(&search)?;
        if matches!(search.method, Method::Approx | Method::Piecewise) {
            return Err(Error::setting(
                "activate runs radars at sites, which --method approx and piecewise cannot do; \
                 use --method exact",
            ));
        }
        Ok(Activator {
            search,
            gate: Gate::new(&problem),
            index: StandIndex::default(),
            sight: problem.sight.clone(),
            site_numbers: problem.site_ids.iter().cloned().zip(0..).collect(),
            running: Vec::new(),
            problem,
        })
    }
}

impl Activator {
    /// Which radars to run for these targets, and what to switch since the last answer.
    ///
    /// # Errors
    /// As for [`Problem::solve`], and [`Error::Input`] for a bad target or an unknown site.
    /// A query that fails changes nothing.
    pub fn answer(&mut self, query: Query) -> Result<Answer> {
        let start = std::time::Instant::now();
        let offline = self.offline(&query.offline)?;
        let left_out = self.take_targets(query)?;
        let service = Service::new(&self.problem, &self.index, &offline);
        let needs = service.needs(&self.search)?;
        let round =
            Round { service: &service, demands: &needs.demands, search: &self.search, start };
        let mut solution = round.solve(&offline, &self.running, &mut self.sight)?;
        solution.radars.sort_by_key(|radar| radar.stand);

        let radar = |(placement, number)| {
            finish::radar(&self.problem, &self.problem.stands, placement, format!("R{number}"))
        };
        let mut radars: Vec<_> =
            solution.radars.iter().zip(1..).map(radar).collect::<Result<_>>()?;
        for (radar, sole) in radars.iter_mut().zip(round.confirm(&solution.radars)?) {
            radar.sole_targets = sole;
        }
        let cost = radars.iter().fold(0.0, |sum, radar| sum + radar.cost);
        let bound = solution.bound.map(|bound| bound.max(0.0).min(cost));
        let proven = bound.is_some_and(|bound| cost - bound <= self.search.gap_allowed() * cost);
        let answer = Answer {
            status: if proven { Status::Optimal } else { Status::Feasible },
            stopped: (!proven).then(|| finish::reason(solution.ending, &self.search)),
            cost,
            bound,
            radars,
            switch_on: self.sites_only_in(&solution.radars, &self.running),
            switch_off: self.sites_only_in(&self.running, &solution.radars),
            uncovered: service.describe(&needs.left_out),
            left_out,
        };
        self.running = solution.radars;
        Ok(answer)
    }

    /// What the user should know about the inputs.
    pub fn warnings(&self) -> &[String] {
        self.problem.warnings()
    }

    /// For each site, whether it is among these.
    fn offline(&self, ids: &[String]) -> Result<Vec<bool>> {
        let mut offline = vec![false; self.site_numbers.len()];
        for id in ids {
            match self.site_numbers.get(id) {
                Some(&site) => offline[site] = true,
                None if self.problem.excluded_sites.iter().any(|site| site.id == *id) => {}
                None => {
                    return Err(Error::input(QUERY, None, format!("no site has the id \"{id}\"")));
                }
            }
        }
        Ok(offline)
    }

    /// Returns how many of them `--within` leaves out.
    fn take_targets(&mut self, query: Query) -> Result<usize> {
        let k = query.k.unwrap_or(self.problem.k);
        check_k(k)?;
        let mut layers = Vec::new();
        if !query.targets.is_empty() {
            let input = Input::points(query.targets).named(QUERY, "target");
            layers.push(input.load(Role::Targets, &self.problem.model)?);
        }
        layers.iter().try_for_each(check_magnitude)?;
        let mut targets = Targets::new(&self.problem.frame, layers, k)?;
        let given = targets.points.len();
        if let Some(keep) = self.gate.keeps(&self.problem, &targets) {
            targets.retain(&keep);
        }
        self.gate.check(&targets)?;
        self.problem.targets = targets;
        self.problem.check_costs()?;
        Ok(given - self.problem.targets.points.len())
    }

    fn sites_only_in(&self, these: &[Placement], others: &[Placement]) -> Vec<String> {
        let [these, others] = [these, others]
            .map(|radars| radars.iter().filter_map(|radar| radar.stand).collect::<BTreeSet<_>>());
        these.difference(&others).map(|&site| self.problem.site_ids[site].clone()).collect()
    }
}

/// What errors call the query.
const QUERY: &str = "the query";
