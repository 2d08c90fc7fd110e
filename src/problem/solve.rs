//! Runs a method on a problem, and checks what it gives.

use std::{borrow::Cow, time::Instant};

use super::{
    Method, Problem, Search,
    service::{Service, StandIndex},
    shortfall::{Shortfall, subjects, tally},
};
use crate::{
    error::{Error, Result},
    plan::{Extent, Plan, finish},
    scene::Stands,
    solve::{
        exact::{self, Hints},
        fairway::{self, Cover, Fairway, Stretch, Task},
        instance::{Control, Ending, Instance, Solution},
        strip,
    },
    verify,
};

/// What the targets need of new radars. It does not depend on any cost.
pub(crate) struct Needs<'a> {
    /// 0 for the targets in `left_out`.
    pub demands: Cow<'a, [u32]>,
    pub left_out: Vec<Shortfall>,
}

impl Problem {
    /// Finds a plan, and has the checker confirm its coverage.
    ///
    /// A search that is interrupted, or runs out of time, gives the best full cover so far.
    ///
    /// # Errors
    /// [`Error::NoPlan`] if something cannot be served, [`Error::Setting`] if the method cannot
    /// solve this problem, and [`Error::Interrupted`] if it was still finding out why no plan exists.
    pub fn solve(&self, search: &Search) -> Result<Plan> {
        let (start, index) = (Instant::now(), StandIndex::default());
        let service = Service::new(self, &index, &[]);
        self.check_search(search)?;
        service.plan(&self.stands, &service.needs(search)?, search, start)
    }

    pub(crate) fn check_search(&self, search: &Search) -> Result<()> {
        if !self.has_stands() {
            return Err(Error::setting(super::load::NOWHERE_TO_STAND));
        } else if self.fairway.is_some() && search.method != Method::Exact {
            let cause =
                "only --method exact can watch whole lines and areas (--cover, --cover-water)";
            return Err(Error::setting(cause));
        }
        search.check()
    }

    pub(crate) fn run(
        &self,
        method: Method,
        instance: Instance,
        hints: Hints,
        control: Control,
    ) -> Result<Solution> {
        match method {
            Method::Exact => Ok(exact::solve(instance, hints, control)),
            Method::StripDp => strip::dp(instance, self.strip, control),
            Method::Approx => strip::approx(instance, self.strip, control),
            Method::Piecewise => strip::piecewise(instance, &self.frame, control),
        }
    }

    /// Fills in each radar's sole targets, unless the checker finds a target missed.
    fn confirm(&self, plan: &mut Plan, left_out: &[Shortfall]) -> Result<()> {
        let coverage = verify::coverage(self, &plan.radars);
        let mut excused: Vec<usize> = left_out.iter().filter_map(Shortfall::target).collect();
        excused.sort_unstable();
        if let Some(target) =
            coverage.missed().find(|target| excused.binary_search(target).is_err())
        {
            return Err(Error::internal(format!("the plan misses {}", self.targets.id(target))));
        }
        for (radar, &sole) in plan.radars.iter_mut().zip(&coverage.sole_targets) {
            radar.sole_targets = sole;
        }
        Ok(())
    }
}

impl<'a> Service<'a> {
    /// Fails if some target cannot be served, unless that is allowed.
    pub fn needs(&self, search: &Search) -> Result<Needs<'a>> {
        let problem = self.problem;
        let mut demands = problem.demands(&problem.targets.points, &problem.targets.k);
        let mut left_out = self.shortfalls(&demands, search)?;
        if !left_out.is_empty() && !problem.model.allow_uncovered {
            left_out.extend(self.stretch_shortfalls(&self.unserved_stretches()));
            return Err(self.no_plan(left_out, search));
        }
        for target in left_out.iter().filter_map(Shortfall::target) {
            demands.to_mut()[target] = 0;
        }
        Ok(Needs { demands, left_out })
    }

    /// The parts of the fairway, if there is one, that no plan can serve.
    fn unserved_stretches(&self) -> Vec<Stretch> {
        let Some(fairway) = &self.problem.fairway else { return Vec::new() };
        let instance = Instance { targets: &[], ..self.instance(&self.problem.stands, &[]) };
        let at_once =
            Control { gap: 1.0, must_stop: &|| Some(Ending::Interrupted), progress: &|_, _| {} };
        fairway::solve(self.task(instance, fairway), at_once).err().unwrap_or_default()
    }

    fn instance<'b>(&'b self, stands: &'b Stands, demands: &'b [u32]) -> Instance<'b> {
        let problem = self.problem;
        let sight = problem.sight.as_ref().filter(|_| problem.has_sites());
        Instance { stands, law: &problem.law, sight, targets: &problem.targets.points, demands }
    }

    fn task<'b>(&'b self, instance: Instance<'b>, fairway: &'b Fairway) -> Task<'b> {
        let Problem { frame, k, existing, model, .. } = self.problem;
        Task { instance, frame, fairway, k: *k, existing, allow_uncovered: model.allow_uncovered }
    }

    /// `stands` are the problem's own, or the same at other costs.
    pub fn plan(
        &self,
        stands: &Stands,
        needs: &Needs,
        search: &Search,
        start: Instant,
    ) -> Result<Plan> {
        let problem = self.problem;
        let instance = self.instance(stands, &needs.demands);
        let cover = search.run(start, |control| self.cover(instance, search, control))?;
        let coords = &problem.targets.coords;
        let position = |index: usize| match coords.get(index) {
            Some(&at) => at,
            None => problem.frame.lower(cover.points[index - coords.len()]),
        };
        let mut plan = finish::plan(problem, stands, &cover.solution, search)?;
        plan.weights = cover
            .solution
            .weights
            .iter()
            .map(|&(index, weight)| (position(index), weight))
            .collect();
        plan.resolution = cover.resolution;
        let extent = |stretch: &Stretch| Extent {
            position: problem.frame.lower(stretch.worst),
            radius: stretch.radius,
        };
        plan.stretches = cover.left_out.iter().map(extent).collect();
        let left_out = [&needs.left_out[..], &self.stretch_shortfalls(&cover.left_out)].concat();
        if !left_out.is_empty() {
            let (subjects, tally) = (subjects(&left_out), tally(&left_out));
            plan.warnings
                .push(format!("the plan leaves out {subjects} that cannot be served ({tally})"));
            plan.uncovered = self.describe(&left_out);
        }
        problem.confirm(&mut plan, &left_out)?;
        Ok(plan)
    }

    fn cover(&self, instance: Instance, search: &Search, control: Control) -> Result<Cover> {
        let problem = self.problem;
        let Some(fairway) = &problem.fairway else {
            let solution = problem.run(search.method, instance, Hints::default(), control)?;
            return Ok(Cover {
                solution,
                points: Vec::new(),
                left_out: Vec::new(),
                resolution: None,
            });
        };
        fairway::solve(self.task(instance, fairway), control)
            .map_err(|stretches| self.no_plan(self.stretch_shortfalls(&stretches), search))
    }
}
