//! From a scene to a goal, a solution and a plan, whatever is asked.

use std::time::Instant;

use super::{
    bans, clash, finish, method,
    mps::Programme,
    rows::{Block, Rows},
    search::Search,
    shortfall::Shortfall,
};
use crate::{
    error::{Error, Result},
    geometry::Coord,
    plan::Plan,
    scene::{Part, Scene, Stands},
    settings::{Model, ONE_PER_SITE},
    solve::{
        cover::{Start, views::Views},
        fairway::{self, Failure, Task, Unserved, Watch, Waters},
        goal::{Goal, MaxLoss, Objective, Share},
        instance::{Control, Ending, Instance, NoPlan, Solution},
        proof::{self, Names},
    },
};

/// A solution, with the points of the fairways that served as rows after the planner's own.
pub(crate) type Found = Watch;

/// A plan whose coverage the checker has yet to confirm.
pub(crate) fn plan(scene: &Scene, search: &Search) -> Result<Plan> {
    let start = Instant::now();
    Ok(Planner::new(scene, search)?.best(&scene.model, &scene.stands, None, start)?.0)
}

/// The integer programme that [`plan`] solves.
pub(crate) fn programme(scene: &Scene) -> Result<Programme<'_>> {
    Programme::check(scene)?;
    let planner = Planner::new(scene, &Search::default())?;
    Programme::new(scene, planner.instance(&scene.stands), &planner.goal(&scene.model)?)
}

/// Holds all that does not depend on costs and limits, and solves for one goal after another.
pub(crate) struct Planner<'a> {
    pub scene: &'a Scene,
    /// With the defaults that suit the scene.
    pub search: Search,
    pub rows: Rows<'a>,
    /// The fairways to be watched whole, and the requirement of each.
    fairways: Vec<Waters<'a>>,
    owners: Vec<Part<'a>>,
    views: Option<Views>,
}

impl<'a> Planner<'a> {
    /// Fails if a target that must be watched cannot be served.
    pub fn new(scene: &'a Scene, search: &Search) -> Result<Self> {
        search.check(scene)?;
        let rows = Rows::new(scene, search)?;
        let whole = || rows.blocks.iter().filter(|block| !block.is_partial());
        let (owners, fairways) = unimplied(whole().map(|block| block.part)).into_iter().unzip();
        let is_short = whole().any(|block| !block.unserved.is_empty());
        let search = search.suited_to(scene);
        let planner = Self { scene, search, rows, fairways, owners, views: None };
        if is_short && !scene.model.allow_uncovered {
            let none = Instance::new(&scene.stands, &scene.law, &[], &[]);
            let instance = Instance { sight: planner.instance(&scene.stands).sight, ..none };
            return Err(planner.unserved(&fairway::unserved(planner.task(instance, None))));
        }
        Ok(planner)
    }

    /// Keeps the sight lines that one solve traces for the next.
    pub fn remembering(self) -> Self {
        let is_wanted =
            self.fairways.is_empty() && self.instance(&self.scene.stands).sight.is_some();
        let views = is_wanted.then(|| Views::lasting(&self.scene.stands, self.rows.demands.len()));
        Self { views: views.flatten(), ..self }
    }

    /// The same, with those that an earlier planner of these stands and targets has `kept`.
    #[cfg(feature = "serve")]
    pub fn sharing(self, kept: &mut Option<Views>) -> Self {
        let planner =
            if kept.is_some() { Self { views: kept.clone(), ..self } } else { self.remembering() };
        kept.clone_from(&planner.views);
        planner
    }

    /// `stands` are the scene's own, or the same at other costs or ranges.
    pub fn instance<'b>(&'b self, stands: &'b Stands) -> Instance<'b> {
        self.rows.instance(self.scene, stands)
    }

    /// What the requirements ask, within the limits of `model`.
    pub fn goal(&self, model: &Model) -> Result<Goal<'_>> {
        let share = |block: &Block| {
            Ok(Share { targets: block.rows.clone(), spare: self.spare(block, model)? })
        };
        let partial = self.rows.blocks.iter().filter(|block| block.is_partial());
        let total: f64 = self.rows.blocks.iter().map(|block| block.total).sum();
        // Rounding must not cost a target where the share is a whole number of them.
        let max_loss =
            |most| MaxLoss { weight: most * total * (1.0 + 1e-13), existing: &self.rows.at_risk };
        bans::check_limits(self.scene, model)?;
        Ok(Goal {
            objective: if model.is_limited() {
                Objective::MostWeight
            } else {
                Objective::LeastCost
            },
            budget: model.budget,
            max_radars: model.max_radars,
            weights: &self.rows.weights,
            runs: &self.rows.runs,
            shares: partial.map(share).collect::<Result<_>>()?,
            required: self.scene.required_sites(),
            max_loss: model.max_loss.map(max_loss),
            ..Goal::default()
        })
    }

    /// How much of what a block can serve may be missed.
    fn spare(&self, block: &Block, model: &Model) -> Result<f64> {
        let Some(share) = block.part.scene.model.share else { return Ok(f64::INFINITY) };
        let wanted = share * block.total;
        // Rounding must not cost a target where the share is a whole number of them.
        let spare = block.servable - wanted + if share < 1.0 { 1e-13 * wanted } else { 0.0 };
        if spare < 0.0 && !model.allow_uncovered {
            return Err(finish::out_of_reach(&self.rows, block, None, block.servable, true));
        }
        Ok(spare.max(0.0))
    }

    /// Runs a search under the time limit, counted from `start`.
    pub fn timed<T>(&self, start: Instant, work: impl FnOnce(Control) -> T) -> T {
        self.search.run_until(self.search.method_time(), self.rows.servable(), start, work)
    }

    /// The best solution for a goal. `from` is one for another goal, or at other costs.
    pub fn solve(
        &self,
        stands: &Stands,
        goal: &Goal,
        from: Option<&Found>,
        control: Control,
    ) -> Result<std::result::Result<Found, NoPlan>> {
        let start = from.map_or_else(Start::default, |found| Start::from(&found.solution));
        self.solve_on(self.instance(stands), goal, start, from, control)
    }

    /// The same for an instance with other demands, or from another start.
    pub fn solve_on(
        &self,
        instance: Instance,
        goal: &Goal,
        start: Start,
        from: Option<&Found>,
        control: Control,
    ) -> Result<std::result::Result<Found, NoPlan>> {
        if self.fairways.is_empty() {
            let start = Start { views: self.views.as_ref(), ..start };
            let solved = method::run(self.scene, &self.search, instance, goal, start, control)?;
            let (points, left_out) = Default::default();
            return Ok(solved.map(|solution| Found {
                solution,
                points,
                left_out,
                resolution: None,
            }));
        }
        match fairway::solve(self.task(instance, from), goal, start, control) {
            Ok(found) => Ok(Ok(found)),
            Err(Failure::NoPlan(none)) => Ok(Err(none)),
            Err(Failure::Unserved(stretches)) => Err(self.unserved(&stretches)),
        }
    }

    /// The plan of a solution, with its proof if one is asked for.
    pub fn plan(
        &self,
        model: &Model,
        stands: &Stands,
        goal: &Goal,
        found: &Found,
        start: Instant,
    ) -> Result<Plan> {
        let (instance, mut solution) = (self.instance(stands), found.solution.clone());
        let row = |row| self.place(row, found);
        let proof = self.search.settings.prove.then(|| {
            let names = Names { scene: self.scene, row: &row };
            self.prove(instance, goal, found, &mut solution, names, start)
        });
        let mut plan = finish::plan(self.scene, stands, &solution, &self.search)?;
        (plan.model, plan.proof) = (Some(model.clone()), proof);
        finish::add_certificate(&mut plan, &solution, row);
        if self.scene.model.sums_weight() {
            plan.watched = Some(finish::watched(&self.rows, instance, goal, &solution));
        }
        plan.resolution = found.resolution;
        for block in &self.rows.blocks {
            let stretches = self.stretches_of(block, &found.left_out);
            finish::add_block(
                &mut plan,
                &self.rows,
                block,
                &block.unserved,
                &stretches,
                &self.fairways,
            );
        }
        finish::set_status(&mut plan, solution.ending, &self.search);
        Ok(plan)
    }

    /// Solves for `model`, which is the scene's own but for its limits and its site cost.
    pub fn best(
        &self,
        model: &Model,
        stands: &Stands,
        from: Option<&Found>,
        start: Instant,
    ) -> Result<(Plan, Found)> {
        let goal = self.goal(model)?;
        match self.timed(start, |control| self.solve(stands, &goal, from, control))? {
            Ok(found) => Ok((self.plan(model, stands, &goal, &found, start)?, found)),
            Err(none) => {
                self.despite_a_clash(model, stands, &goal, start)?.ok_or_else(|| {
                    // Finding what is at fault would take as long again.
                    if matches!(none.ending, Ending::TimeLimit | Ending::Interrupted) {
                        return method::no_plan(model, none.ending);
                    }
                    match self.decision_at_fault(model, stands, &goal) {
                        Some(why) => method::unsolved(none.ending, &why),
                        None => self.at_fault(model, stands, &goal, none.ending),
                    }
                })
            }
        }
    }

    /// A plan that leaves out what the masts that it has chosen cannot watch, if that is allowed.
    fn despite_a_clash(
        &self,
        model: &Model,
        stands: &Stands,
        goal: &Goal,
        start: Instant,
    ) -> Result<Option<(Plan, Found)>> {
        let is_cover = goal.shares.is_empty() && goal.quotas.is_empty() && goal.max_loss.is_none();
        if !(model.allow_uncovered && model.one_per_site && is_cover) {
            return Ok(None);
        }
        // A row that is left out implies no other.
        let mut demands = Vec::new();
        for Block { part, .. } in &self.rows.blocks {
            demands.extend(self.rows.service(part.scene).servable_needs(&self.search)?.demands);
        }
        let task = self.task(Instance { demands: &demands, ..self.instance(stands) }, None);
        let most = |control: Control| {
            clash::most_of_it(task, goal, Control { progress: &|_| {}, ..control })
        };
        let Some((found, short)) = self.timed(start, most) else { return Ok(None) };
        let mut plan = finish::plan(self.scene, stands, &found.solution, &self.search)?;
        (plan.model, plan.resolution) = (Some(model.clone()), found.resolution);
        for block in &self.rows.blocks {
            let own = short.iter().filter(|&row| block.rows.contains(row));
            let own = own.map(|&row| (row - block.rows.start, demands[row]));
            let mut unserved = block.unserved.clone();
            unserved.extend(self.rows.service(block.part.scene).target_shortfalls(own));
            let stretches = self.stretches_of(block, &found.left_out);
            finish::add_block(&mut plan, &self.rows, block, &unserved, &stretches, &self.fairways);
        }
        finish::set_status(&mut plan, Ending::Heuristic, &self.search);
        plan.warnings.push(self.scene.warnings.spelling.apply(&format!(
            "no full cover was found with {ONE_PER_SITE}, since some places need different masts \
             on the same site; the masts are those that watch most, and there is no bound or proof"
        )));
        Ok(Some((plan, found)))
    }

    fn task<'b>(&'b self, instance: Instance<'b>, from: Option<&'b Found>) -> Task<'b> {
        Task {
            instance,
            frame: &self.scene.frame,
            fairways: &self.fairways,
            known: from.map_or(&[], |found| &found.points),
            allow_uncovered: self.scene.model.allow_uncovered,
        }
    }

    /// A row's position, and the index of its requirement.
    fn place(&self, row: usize, found: &Found) -> (Coord, usize) {
        if let Some(block) = self.rows.block_of(row) {
            return (block.weighed.scene.targets.coords[row - block.rows.start], block.part.index);
        }
        let spot = &found.points[row - self.rows.demands.len()];
        (self.scene.frame.lower(spot.position), self.owners[spot.fairway].index)
    }

    fn prove(
        &self,
        instance: Instance,
        goal: &Goal,
        found: &Found,
        solution: &mut Solution,
        names: Names,
        start: Instant,
    ) -> crate::plan::proof::Proof {
        let limit = self.search.settings.time_limit();
        self.task(instance, None).with_spots(&found.points, |instance| {
            self.search.run_until(limit, self.rows.servable(), start, |control| {
                proof::prove(instance, goal, solution, names, control)
            })
        })
    }

    fn stretches_of(&self, block: &Block, all: &[Unserved]) -> Vec<Unserved> {
        let is_its = |stretch: &&Unserved| self.owners[stretch.fairway].index == block.part.index;
        all.iter().filter(is_its).copied().collect()
    }

    /// The error for what must be watched and cannot be served, requirement by requirement.
    fn unserved(&self, stretches: &[Unserved]) -> Error {
        let error = |block: &Block| {
            let service = self.rows.service(block.part.scene);
            let mut all: Vec<Shortfall> = block.unserved.clone();
            all.extend(
                service.stretch_shortfalls(&self.stretches_of(block, stretches), &self.fairways),
            );
            (!all.is_empty()).then(|| block.part.blamed(service.no_plan(all, &self.search)))
        };
        let whole = self.rows.blocks.iter().filter(|block| !block.is_partial());
        let errors = whole.filter_map(error).reduce(Error::and);
        errors.unwrap_or_else(|| Error::internal("no plan was found, and nothing is at fault"))
    }

    /// Blames the limit on loss or the required sites, if there is a plan without them.
    fn decision_at_fault(&self, model: &Model, stands: &Stands, goal: &Goal) -> Option<String> {
        let has_plan = |goal: &Goal| {
            let any = |control: Control| {
                self.solve(stands, goal, None, Control { gap: 1.0, progress: &|_| {}, ..control })
            };
            matches!(self.timed(Instant::now(), any), Ok(Ok(_)))
        };
        let mut eased = goal.clone();
        if eased.max_loss.take().is_some() && has_plan(&eased) {
            return Some(bans::loss_at_fault(model));
        }
        let is_required = !std::mem::take(&mut eased.required).is_empty();
        (is_required && has_plan(&eased)).then(|| bans::required_at_fault(self.scene))
    }

    /// Why no plan was found though each row can be served: the first requirement that fails alone.
    fn at_fault(&self, model: &Model, stands: &Stands, goal: &Goal, ending: Ending) -> Error {
        let (start, blocks) = (Instant::now(), &self.rows.blocks);
        let alone = |block: &Block| {
            let planner = Planner::new(block.part.scene, &self.search).ok()?;
            let mut goal = Goal { budget: goal.budget, ..planner.goal(model).ok()? };
            let spare = goal.shares.first().map(|share| share.spare);
            if let Some(share) = goal.shares.first_mut().filter(|it| it.spare.is_finite()) {
                (goal.objective, share.spare) = (Objective::MostWeight, f64::INFINITY);
            } else if blocks.len() == 1 {
                return None;
            }
            // Any cover will do, but of a share the most is wanted.
            let gap = if spare.is_some() { self.search.gap_sought() } else { 1.0 };
            let solve = |control: Control| {
                planner.solve(stands, &goal, None, Control { gap, progress: &|_| {}, ..control })
            };
            match planner.timed(start, solve).ok()? {
                Err(none) => (none.ending != Ending::TimeLimit)
                    .then(|| block.part.blamed(method::no_plan(model, none.ending))),
                Ok(Found { solution, .. }) => {
                    let is_known = blocks.len() == 1 && ending == Ending::Proven;
                    let least = if is_known { solution.missed } else { solution.least_missed? };
                    spare.filter(|&spare| least > spare)?;
                    let (most, is_sure) =
                        (block.servable - solution.missed, solution.ending == Ending::Proven);
                    Some(finish::out_of_reach(&self.rows, block, Some(model), most, is_sure))
                }
            }
        };
        blocks.iter().find_map(alone).unwrap_or_else(|| match blocks.len() > 1 {
            true => finish::at_odds(&self.rows, model, ending),
            false => method::no_plan(model, ending),
        })
    }
}

/// Each fairway with its requirement, but for those that are watched whenever another is.
/// What cannot be served implies nothing, so all are kept if that may be left out.
fn unimplied<'a>(parts: impl Iterator<Item = Part<'a>>) -> Vec<(Part<'a>, Waters<'a>)> {
    let implies = |(hard, its): &(Part, Waters), (easy, other): &(Part, Waters)| {
        !hard.scene.model.allow_uncovered
            && hard.is_as_hard(*easy)
            && its.k >= other.k
            && its.fairway == other.fairway
    };
    let each = parts.flat_map(|part| {
        let whole = Waters::of(part.scene, part.condition as u32);
        let zones = part.scene.fairways().into_iter();
        zones.filter_map(move |(k, fairway)| Some((part, Waters { fairway, k, ..whole? })))
    });
    let mut kept = Vec::new();
    for next in each {
        if !kept.iter().any(|hard| implies(hard, &next)) {
            kept.retain(|easy| !implies(&next, easy));
            kept.push(next);
        }
    }
    kept
}
