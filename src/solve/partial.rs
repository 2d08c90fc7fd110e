//! Plans that watch only part of the weight: within a budget or a count, or to a share.

use std::{
    sync::{Mutex, PoisonError},
    time::Instant,
};

use super::{
    budget::{COST, Goal, MISSED, Solver, Standing, Weighted},
    finish,
    instance::{Control, Ending, Solution},
    mps::Programme,
    planning::instance,
    proof,
    search::{Progress, Search},
    service::{Service, StandIndex},
    shortfall::{Shortfall, subjects, tally},
};
use crate::{
    error::{Error, ReasonKind, Result},
    plan::{
        Plan, Status,
        sweep::{Sweep, Varied},
        watched::{Prices, Watched},
    },
    scene::{Scene, weighed::Weighed},
    settings::{
        BUDGET, BUDGETS, MAX_RADARS, METHOD, Method, Model, RADAR_COUNTS, SHARE, WEIGHT_COLUMN,
        units::check_amount,
    },
    text::{count, number, share, significant},
};

/// A sweep that is given no values takes so many steps from nothing to the full cover.
const SWEEP_STEPS: f64 = 12.0;

/// A sweep drops a certificate with more weights than this, or its file could not be opened.
const MOST_SWEPT_WEIGHTS: usize = 50_000;

/// A plan whose weight the checker has yet to confirm.
pub(crate) fn plan(scene: &Scene, search: &Search) -> Result<Plan> {
    Planner::run(scene, search, |planner| planner.plan(scene.model.clone()))
}

/// The integer programme that [`plan`] solves first.
pub(crate) fn programme(scene: &Scene) -> Result<Programme<'_>> {
    Programme::check(scene)?;
    Planner::run(scene, &Search::default(), |planner| {
        let weighing = (planner.goal(&scene.model)?, planner.targets.given.to_vec());
        Programme::new(scene, planner.targets.instance, Some(weighing))
    })
}

/// A plan for each budget, or for each count of radars, in place of the model's own.
pub(crate) fn sweep(
    scene: &Scene,
    varied: Varied,
    values: &[f64],
    search: &Search,
) -> Result<Sweep> {
    values.iter().try_for_each(|&value| check_amount("a budget", value))?;
    if scene.model.share.is_some() {
        return Err(Error::refusal(ReasonKind::Conflict.because(format!(
            "{SHARE} cannot go with {BUDGETS} or {RADAR_COUNTS}, which find the share for each"
        ))));
    }
    let model_at = |value: Option<f64>| match varied {
        Varied::Budget => Model { budget: value, ..scene.model.clone() },
        _ => Model { max_radars: value.map(|most| most as u32), ..scene.model.clone() },
    };
    Planner::run(scene, search, |planner| {
        let mut values = values.to_vec();
        if values.is_empty() {
            values = span(varied, &planner.plan(model_at(None))?);
        }
        values.sort_by(f64::total_cmp);
        values.dedup();
        let mut plans = Vec::new();
        for &value in &values {
            if !plans.is_empty() && search.is_interrupted() {
                break;
            }
            let mut plan = planner.plan(model_at(Some(value)))?;
            if plan.weights.len() > MOST_SWEPT_WEIGHTS {
                (plan.weights, plan.prices) = (Vec::new(), None);
            }
            plans.push((value, plan));
        }
        Ok(Sweep { varied, unsolved: values.len() - plans.len(), plans })
    })
}

/// Round values from 0 up to what the `fullest` plan takes.
fn span(varied: Varied, fullest: &Plan) -> Vec<f64> {
    let (last, least_step) = match varied {
        Varied::Budget => (fullest.cost, 0.0),
        _ => (fullest.new_radars() as f64, 1.0),
    };
    let step = significant(last / SWEEP_STEPS, 1).max(least_step);
    let steps = (0..).map(|steps| significant(f64::from(steps) * step, 3));
    steps.take_while(|&value| value < last).chain([last]).collect()
}

struct Planner<'a> {
    weighed: &'a Weighed<'a>,
    search: &'a Search,
    targets: &'a Weighted<'a>,
    solver: Solver<'a>,
    /// When the time of the plan in hand began.
    start: &'a Mutex<Instant>,
    service: &'a Service<'a>,
    unserved: Vec<Shortfall>,
    total: f64,
    /// The weight that some plan can watch.
    servable: f64,
}

impl Planner<'_> {
    fn run<T>(
        scene: &Scene,
        search: &Search,
        work: impl FnOnce(&mut Planner) -> Result<T>,
    ) -> Result<T> {
        let start = Mutex::new(Instant::now());
        if search.settings.method() != Method::Exact {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "only {METHOD} exact can choose what to leave out ({BUDGET}, {MAX_RADARS}, \
                 {SHARE}); the paper's methods always watch every target"
            ))));
        }
        search.check(scene)?;
        let (weighed, index) = (scene.weighed(), StandIndex::default());
        let scene = &*weighed.scene;
        let service = Service::new(scene, &index, &[]).forgiving();
        let demands = scene.demands(&scene.targets.points, &scene.targets.k);
        let unserved = service.shortfalls(&demands, search)?;
        let mut weights: Vec<f64> = (0..demands.len()).map(|at| scene.targets.weight(at)).collect();
        let total: f64 = weights.iter().sum();
        if total == 0.0 {
            let cause =
                format!("there is no weight to watch: check {WEIGHT_COLUMN}, and the fairway");
            return Err(Error::setting(cause));
        }
        unserved.iter().filter_map(Shortfall::target).for_each(|target| weights[target] = 0.0);
        let servable = weights.iter().sum();

        let began = || *start.lock().unwrap_or_else(PoisonError::into_inner);
        let stopper = search.stopper(search.method_time());
        let must_stop = || stopper(began());
        let report = |Standing { cost, weight, bound }| {
            search.report(Progress { cost, weight, bound, elapsed: began().elapsed() });
        };
        let control = Control { must_stop: &must_stop, ..Control::until_gap(search.gap_sought()) };
        let targets = Weighted::new(instance(scene, &scene.stands, &demands), &weights);
        let solver = Solver::new(&targets, control, &report);
        let (weighed, targets, start, service) = (&weighed, &targets, &start, &service);
        work(&mut Planner {
            weighed,
            search,
            targets,
            solver,
            start,
            service,
            unserved,
            total,
            servable,
        })
    }

    fn goal(&self, model: &Model) -> Result<Goal> {
        let radars = model.max_radars.map_or(f64::INFINITY, f64::from);
        let wanted = match model.share {
            Some(share) => share * self.total,
            None if model.is_partial() => {
                return Ok(Goal::most_weight(model.budget.unwrap_or(f64::INFINITY), radars));
            }
            None => self.servable,
        };
        // Rounding must not cost a target where the share is a whole number of them.
        let spare = self.servable - wanted + if wanted < self.total { 1e-13 * wanted } else { 0.0 };
        if spare < 0.0 && !model.allow_uncovered {
            return Err(self.out_of_reach(model, self.servable, Ending::Proven));
        }
        Ok(Goal::least_cost(spare.max(0.0), radars))
    }

    fn plan(&mut self, model: Model) -> Result<Plan> {
        let (scene, goal) = (&*self.weighed.scene, self.goal(&model)?);
        let mut watch = self.solver.solve(goal);
        let start = || self.start.lock().unwrap_or_else(PoisonError::into_inner);
        let began = *start();
        let proof = proof::if_asked(scene, &[], self.search, began, |names, control| {
            proof::of_part(self.targets, (goal, &mut watch), names, control)
        });
        *start() = Instant::now();
        let weight = self.servable - watch.totals[MISSED];
        if model.share.is_some() && !goal.admits(&watch.totals) {
            return Err(self.out_of_reach(&model, weight, watch.ending));
        }
        let is_about_cost = watch.goal.least == COST;
        let bound = is_about_cost.then_some(watch.bound);
        let solution =
            Solution { radars: watch.radars, bound, ending: watch.ending, ..Solution::default() };
        let mut plan = finish::plan(scene, &scene.stands, &solution, self.search)?;
        let is_empty = solution.radars.is_empty() && !is_about_cost;
        let first_cost = is_empty.then(|| self.solver.first_cost()).flatten();
        plan.watched = Some(Watched {
            weight,
            total: self.total,
            bound: self.servable - if is_about_cost { 0.0 } else { watch.bound },
            targets: 0,
            first_cost: first_cost.filter(|&cost| cost > goal.limits[COST]),
        });
        let is_proven = plan.gap().is_some_and(|gap| gap <= plan.gap_allowed);
        plan.status = Some(if is_proven { Status::Optimal } else { Status::Feasible });
        plan.stopped = plan.stopped.filter(|_| !is_proven);
        let coords = &scene.targets.coords;
        plan.weights = watch.weights.iter().map(|&(target, y)| (coords[target], y)).collect();
        let prices = watch.prices.filter(|_| !plan.weights.is_empty());
        plan.prices = prices.map(|[weight, cost, radar]| Prices { weight, cost, radar });
        (plan.targets, plan.resolution) = (self.weighed.own_targets, self.weighed.resolution);
        (plan.model, plan.proof) = (Some(model), proof);
        plan.uncovered = self.service.describe(&self.unserved);
        if !self.unserved.is_empty() {
            let lost = share(1.0 - self.servable / self.total);
            plan.warnings
                .push(format!("{}, which is {lost} of the weight", self.unserved_in_words()));
        }
        if plan.targets > 0 && plan.resolution.is_some() {
            let note =
                "the fairway's area and length are added to the targets' weights as they are";
            plan.warnings.push(note.to_owned());
        }
        Ok(plan)
    }

    fn unserved_in_words(&self) -> String {
        let subjects = match self.weighed.resolution {
            Some(_) => count(self.unserved.len(), "point"),
            None => subjects(&self.unserved),
        };
        format!("no plan can serve {subjects} ({})", tally(&self.unserved))
    }

    /// The error for a share above the `most` weight that a plan was found to watch.
    fn out_of_reach(&self, model: &Model, most: f64, ending: Ending) -> Error {
        // Rounded down, so that it can be given as it stands.
        let largest = (1e6 * most / self.total).floor() / 1e4;
        let known = if ending == Ending::Proven { "can be watched" } else { "was found" };
        let why = match self.unserved.len() {
            0 => "the masts of a site exclude each other".to_owned(),
            _ => self.unserved_in_words(),
        };
        let cause = format!(
            "a {SHARE} of {}% cannot be reached, since {why}. The largest that {known} is {largest}% \
             (a weight of {} of {}).",
            number(100.0 * model.share.unwrap_or(1.0)),
            number(most),
            number(self.total),
        );
        Error::no_plan(cause, self.service.describe(&self.unserved), None)
    }
}
