//! Solves a case, and judges the plan without trusting the library.

use riparian::{Error, Plan, Radar, Search, Status, Uncovered};

use crate::{
    case::{Case, Law, Mast},
    plane::distance,
    require,
};

impl Case {
    /// A proven plan for whatever can be served, which has passed `verify` after a trip through
    /// its file.
    pub fn solve(&self, gap: f64) -> Result<Plan, String> {
        let problem =
            self.builder().allow_uncovered(true).build().map_err(|error| error.to_string())?;
        let plan = problem.solve(&Search::default().gap(gap)).map_err(|error| error.to_string())?;
        let saved = Plan::from_json(&plan.to_json()).map_err(|error| error.to_string())?;
        let verdict = problem.verify(&saved);
        require(verdict.passed(), || format!("{:?}", verdict.faults()))?;
        require(plan.status() == Some(Status::Optimal), || {
            format!("cost {}, bound {:?}: {:?}", plan.cost(), plan.bound(), plan.stopped())
        })?;
        require(
            verdict.certified_bound() <= Some(plan.cost() + self.slack(plan.cost(), 1e-12)),
            || format!("cost {}, yet {:?} is certified", plan.cost(), verdict.certified_bound()),
        )?;
        Ok(plan)
    }

    /// How far two costs may differ if distances are out by `error`. That matters only where the
    /// cost of range is steep at 0.
    pub fn slack(&self, cost: f64, error: f64) -> f64 {
        let steep = match self.law {
            Law::Power { alpha, .. } if alpha > 0.0 => error.powf(alpha.min(1.0)),
            _ => error,
        };
        1e-7 * cost + steep * 3.0 * self.targets.len() as f64
    }

    pub fn agrees_with_the_oracle(&self) -> Result<(), String> {
        let (beyond, optimum) = self.optimum();
        let checked = self.solve(0.0).and_then(|plan| {
            let (cost, slack) = (plan.cost(), self.slack(optimum, 1e-12));
            let left_out = indices(plan.uncovered());
            require(left_out == beyond, || format!("leaves out {left_out:?}, not {beyond:?}"))?;
            require((cost - optimum).abs() <= slack, || format!("costs {cost}, not {optimum}"))?;
            self.needs_every_radar(&plan)?;
            self.refuses_to_leave_out(&beyond)
        });
        checked.map_err(|fault| format!("{fault}\n{self:?}"))
    }

    fn refuses_to_leave_out(&self, beyond: &[usize]) -> Result<(), String> {
        if beyond.is_empty() {
            return Ok(());
        }
        match self.builder().build().and_then(|problem| problem.solve(&Search::default())) {
            Err(Error::NoPlan { uncovered, .. }) if indices(&uncovered) == beyond => Ok(()),
            other => Err(format!("{beyond:?} cannot be served, but the answer is {other:?}")),
        }
    }

    /// Also that the radars do cover the targets.
    pub fn needs_every_radar(&self, plan: &Plan) -> Result<(), String> {
        let radars: Vec<&Radar> = plan.radars().iter().filter(|radar| !radar.existing).collect();
        let mut needed = vec![false; radars.len()];
        let left_out = indices(plan.uncovered());
        for (index, demand) in self.demands().into_iter().enumerate() {
            let at = self.targets[index].at;
            let sees = |&radar: &usize| {
                let Radar { position, range, site, .. } = radars[radar];
                let given =
                    site.as_ref().and_then(|id| id.strip_prefix('s')?.parse::<usize>().ok());
                let mast = given.map_or_else(Mast::default, |site| self.sites[site].clone());
                distance(*position, at) <= range * (1.0 + 1e-9) + 1e-13
                    && self.sees(&Mast { at: *position, ..mast }, at)
            };
            let seeing: Vec<usize> = (0..radars.len()).filter(sees).collect();
            if !left_out.contains(&index) {
                require(seeing.len() >= demand as usize, || format!("t{index} is missed"))?;
                seeing.iter().for_each(|&radar| needed[radar] |= seeing.len() == demand as usize);
            }
        }
        let spare = needed.iter().position(|needed| !needed);
        spare.map_or(Ok(()), |radar| Err(format!("{:?} could be removed", radars[radar])))
    }
}

fn indices(targets: &[Uncovered]) -> Vec<usize> {
    let mut indices: Vec<usize> =
        targets.iter().filter_map(|target| target.id[1..].parse().ok()).collect();
    indices.sort_unstable();
    indices
}
