//! Switches the radars of known sites as the targets move.

mod query;
mod wire;

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Builder;
use crate::{
    error::{Error, Reason, ReasonKind, Result},
    load::{
        self, Input,
        admit::Gate,
        plausible::{check_costs, check_magnitude},
    },
    plan::{Radar, Status},
    read::{Layer, Role},
    scene::{Scene, sight::Sight},
    settings::{METHOD, Method, Model, PROVE, Purpose, units::check_k},
    solve::instance::Placement,
    study::{
        activate::Round,
        finish,
        search::Search,
        service::{Service, StandIndex},
    },
    verify,
};

pub use query::{Answer, Query};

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
    scene: Scene,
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
        let scene = self.0.load(Purpose::Activate, &[])?;
        search.check(&scene)?;
        if matches!(search.settings.method(), Method::Approx | Method::Piecewise) {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "activate runs radars at sites, which {METHOD} approx and piecewise cannot do; \
                 use {METHOD} exact"
            ))));
        } else if search.settings.prove {
            let cause = format!("an answer of activate has no room for a proof; drop {PROVE}");
            return Err(Error::refusal(ReasonKind::Conflict.because(cause)));
        }
        Ok(Activator {
            search,
            gate: Gate::new(&scene),
            index: StandIndex::default(),
            sight: scene.sight.clone(),
            site_numbers: scene.sites.iter().map(|site| site.id.clone()).zip(0..).collect(),
            running: Vec::new(),
            scene,
        })
    }
}

impl Activator {
    /// Which radars to run for these targets, and what to switch since the last answer.
    ///
    /// # Errors
    /// As for [`Problem::solve`](crate::Problem::solve), and [`Error::Input`] for a bad target or an unknown site.
    /// A query that fails changes nothing.
    pub fn answer(&mut self, query: Query) -> Result<Answer> {
        let Query { targets, k, offline } = query;
        let targets = (!targets.is_empty()).then(|| Input::points(targets).named(QUERY, "target"));
        self.answer_to(targets, k, &offline).map(|(answer, _)| answer)
    }

    /// The same for targets in any input, with the warnings about it.
    pub(crate) fn answer_to(
        &mut self,
        targets: Option<Input>,
        k: Option<u32>,
        offline: &[String],
    ) -> Result<(Answer, Vec<Reason>)> {
        let start = std::time::Instant::now();
        let offline = self.offline(offline)?;
        let k = k.unwrap_or(self.model().k());
        check_k(k)?;
        let layer = targets.map(|input| input.load(Role::Targets, self.model())).transpose()?;
        let warnings = layer.iter().flat_map(load::layer_warnings).collect();
        let left_out = self.take_targets(layer.into_iter().collect(), k)?;
        let service = Service::new(&self.scene, &self.index, &offline);
        let needs = self.scene.unless_damaged(service.needs(&self.search))?;
        let round =
            Round { service: &service, demands: &needs.demands, search: &self.search, start };
        let mut solution = round.solve(&offline, &self.running, &mut self.sight)?;
        solution.radars.sort_by_key(|radar| radar.stand);

        let radar = |(placement, number)| {
            finish::radar(&self.scene, &self.scene.stands, placement, format!("R{number}"))
        };
        let mut radars: Vec<_> =
            solution.radars.iter().zip(1..).map(radar).collect::<Result<_>>()?;
        let uncovered = service.describe(&needs.left_out);
        radars.extend(self.scene.existing.iter().map(Radar::standing));
        verify::confirm(&self.scene, &mut radars, &uncovered)?;
        radars.truncate(solution.radars.len());
        let cost = radars.iter().fold(0.0, |sum, radar| sum + radar.cost);
        let bound = finish::bound(&solution, cost)?;
        let proven = bound.is_some_and(|bound| cost - bound <= self.search.gap_allowed() * cost);
        let answer = Answer {
            status: if proven { Status::Optimal } else { Status::Feasible },
            stopped: (!proven).then(|| finish::reason(solution.ending, &self.search)),
            cost,
            bound,
            radars,
            switch_on: self.sites_only_in(&solution.radars, &self.running),
            switch_off: self.sites_only_in(&self.running, &solution.radars),
            uncovered,
            left_out,
        };
        self.running = solution.radars;
        Ok((answer, warnings))
    }

    pub(crate) fn model(&self) -> &Model {
        &self.scene.model
    }

    /// What the user should know about the inputs.
    pub fn warnings(&self) -> &[String] {
        self.scene.warnings.texts()
    }

    /// Whether a target there would be taken for real, and not for a mistake.
    #[cfg(feature = "cli")]
    pub(crate) fn is_plausible(&self, at: [f64; 2]) -> bool {
        self.gate.region.as_ref().is_none_or(|region| region.holds(at))
    }

    /// For each stand, whether it is among these.
    fn offline(&self, ids: &[String]) -> Result<Vec<bool>> {
        let mut offline = vec![false; self.site_numbers.len()];
        for id in ids {
            match self.site_numbers.get(id) {
                Some(&site) => offline[site] = true,
                None if self.scene.unfit.iter().any(|(site, _)| site.id == *id) => {}
                None if self.scene.excluded_sites().iter().any(|site| site.id == *id) => {}
                None => {
                    return Err(Error::input(QUERY, None, format!("no site has the id \"{id}\"")));
                }
            }
        }
        Ok(self.scene.stands.list().iter().map(|stand| offline[stand.site]).collect())
    }

    /// Returns how many of them `within` leaves out.
    fn take_targets(&mut self, layers: Vec<Layer>, k: u32) -> Result<usize> {
        layers.iter().try_for_each(check_magnitude)?;
        let mut targets = load::targets(&self.scene.frame, layers, k)?;
        let given = targets.points.len();
        if let Some(keep) = self.gate.keeps(&self.scene, &targets) {
            targets.retain(&keep);
        }
        self.gate.check(&targets)?;
        self.scene.targets = targets;
        check_costs(&self.scene)?;
        Ok(given - self.scene.targets.points.len())
    }

    fn sites_only_in(&self, these: &[Placement], others: &[Placement]) -> Vec<String> {
        let stands = self.scene.stands.list();
        let site = |radar: &Placement| Some(stands[radar.stand?].site);
        let [these, others] =
            [these, others].map(|radars| radars.iter().filter_map(site).collect::<BTreeSet<_>>());
        these.difference(&others).map(|&site| self.scene.sites[site].id.clone()).collect()
    }
}

/// What errors call the query.
const QUERY: &str = "the query";
