//! Finds what each site of a plan is worth, and what the last of its coverage costs.

use std::{
    sync::atomic::{AtomicUsize, Ordering},
    thread,
    time::Instant,
};

use rustc_hash::FxHashMap;

use super::{
    inquiry::{Answer, Hint, Inquiry, check_method, incomparable, sites_near, sites_of},
    planning::Found,
    search::Search,
};
use crate::{
    error::Result,
    plan::{
        Plan, Radar,
        explanation::{Explanation, Figure, Replacement, SharePrice},
    },
    scene::{Scene, Stand},
    solve::{
        goal::{Goal, Objective, Quota},
        instance::{Placement, Solution},
    },
    text::number,
};

const SHARES: [f64; 4] = [0.95, 0.99, 0.995, 0.999];

/// Two sums that differ by this share of themselves differ only by rounding.
const ROUNDING: f64 = 1e-12;

/// The best plan, and all that its search leaves for the next.
pub(crate) struct Explainer<'a> {
    inquiry: Inquiry<'a>,
    best: Found,
}

impl<'a> Explainer<'a> {
    /// Also gives the best plan, which the checker has yet to confirm.
    pub fn new(scene: &'a Scene, search: &Search) -> Result<(Self, Plan)> {
        let start = Instant::now();
        check_method(search, "explain a plan")?;
        let inquiry = Inquiry::new(scene, search)?;
        let (plan, best) = inquiry.planner.best(&scene.model, &scene.stands, None, start)?;
        Ok((Self { inquiry, best }, plan))
    }

    /// Gives an explanation the figures that take a search. `watched` is the weight of its plan.
    pub fn complete(&self, explanation: &mut Explanation, watched: f64) -> Result<()> {
        let Self { inquiry, best } = self;
        let (planner, scene) = (&inquiry.planner, inquiry.planner.scene);
        if let Some(note) = incomparable(best) {
            explanation.notes.push(scene.warnings.spelling.apply(&note));
            return Ok(());
        }
        let goal = planner.goal(&scene.model)?;
        let by_weight = goal.objective == Objective::MostWeight;
        let numbers: FxHashMap<&str, usize> =
            scene.sites.iter().map(|it| &*it.id).zip(0..).collect();
        let site_of = |radar: &Radar| numbers.get(radar.site.as_deref()?).copied();
        let new = || explanation.plan.radars.iter().filter(|radar| !radar.existing);
        let mut own = best.clone();
        own.solution.radars = new().filter_map(|it| placement(scene, site_of(it)?, it)).collect();
        let sites: Vec<(usize, usize)> = (explanation.sites.iter().enumerate())
            .filter_map(|(role, it)| {
                Some((role, new().find(|at| at.id == it.radars[0]).and_then(site_of)?))
            })
            .collect();
        let lesser = (!by_weight).then(|| lesser_scene(scene));
        // A requirement with no weight has no shares.
        let lesser = lesser.as_ref().and_then(|scene| Inquiry::new(scene, &planner.search).ok());
        let shares = lesser.as_ref().map(share_goals).transpose()?.unwrap_or_default();

        let least = inquiry.figure(&goal, &best.solution, 0.0)?;
        let value =
            if by_weight { planner.rows.servable() - watched } else { explanation.plan.cost };
        let (used, apart) = (Vec::from_iter(sites.iter().map(|it| it.1)), explanation.apart);
        let scale = if by_weight { planner.rows.servable() } else { value };
        let loss = Loss { inquiry, goal: &goal, own: &own, least, used, apart, value, scale };
        let steps = shares.len() + sites.len();
        let radars = Found {
            solution: Solution { radars: best.solution.radars.clone(), ..Solution::default() },
            points: Vec::new(),
            ..best.clone()
        };
        // The shares take longest, and come last so that an interruption keeps the sites.
        let findings = in_parallel(steps, |job| match (job.checked_sub(sites.len()), &lesser) {
            (Some(number), Some(lesser)) => {
                let (share, goal) = &shares[number];
                let hint = Hint { found: &radars, at_least: 0.0 };
                let Answer { figure, found } = lesser.ask(goal, hint, [job + 1, steps])?;
                let radars = found.map(|found| found.solution.radars.len());
                Ok(Finding::Share(SharePrice { share: *share, cost: figure, radars }))
            }
            _ => Ok(Finding::Site(sites[job].0, loss.of(sites[job].1, [job + 1, steps])?)),
        });
        for finding in findings {
            match finding? {
                Finding::Share(price) => explanation.shares.push(price),
                Finding::Site(role, [replacement, swap]) => {
                    let role = &mut explanation.sites[role];
                    (role.replacement, role.swap) = (Some(replacement), Some(swap));
                }
            }
        }
        (explanation.by_weight, explanation.gap_allowed) =
            (by_weight, planner.search.gap_allowed());
        let better = least.bounds()[1].map_or(0.0, |best| value - best);
        if better > explanation.gap_allowed * scale {
            let gain = if by_weight { "watches more weight, by" } else { "costs less, by" };
            let note =
                format!("the best plan {gain} {}, so a figure may be below 0", number(better));
            explanation.notes.push(note);
        }
        Ok(())
    }
}

enum Finding {
    Share(SharePrice),
    /// The index of its role, with its replacement and its swap.
    Site(usize, [Replacement; 2]),
}

/// A radar of a plan, as a hint to a search.
fn placement(scene: &Scene, site: usize, radar: &Radar) -> Option<Placement> {
    let suits = |&(index, stand): &(usize, &Stand)| {
        (stand.site, stand.height) == (site, radar.mast_height)
            && scene.type_of(index).is_none_or(|it| Some(&it.name) == radar.radar_type.as_ref())
    };
    let (index, stand) = scene.stands.list().iter().enumerate().find(suits)?;
    let reach = radar.range.min(scene.law.longest_range(stand.max_range)?);
    Some(Placement { position: stand.position, reach, stand: Some(index) })
}

/// What it takes to do without one site of a plan.
struct Loss<'a> {
    inquiry: &'a Inquiry<'a>,
    goal: &'a Goal<'a>,
    /// The plan's radars, with the duals of the best plan and its figure.
    own: &'a Found,
    least: Figure,
    used: Vec<usize>,
    apart: Option<f64>,
    /// The plan's own figure, and the size of the sums that it comes from.
    value: f64,
    scale: f64,
}

impl Loss<'_> {
    /// The replacement and the swap.
    fn of(&self, site: usize, step: [usize; 2]) -> Result<[Replacement; 2]> {
        let (scene, mut goal) = (self.inquiry.planner.scene, self.goal.clone());
        let near = |apart| sites_near(scene, &[site], apart);
        let mut barred = self.apart.map_or_else(|| vec![site], near);
        barred.retain(|other| *other == site || !self.used.contains(other));
        goal.required.retain(|other| !barred.contains(other));
        // A site that was required may have made the best plan worse.
        let is_bound = goal.required.len() == self.goal.required.len();
        let at_least = self.least.bounds()[0].filter(|_| is_bound).unwrap_or(0.0);
        goal.quotas.push(Quota { sites: barred, most: 0 });
        let mut free = self.inquiry.ask(&goal, Hint { found: self.own, at_least }, step)?;
        let others = self.used.iter().filter(|&&it| it != site && !scene.sites[it].is_forbidden());
        goal.required.extend(others);
        goal.required.sort_unstable();
        goal.required.dedup();
        let keeps_all = free.found.as_ref().is_some_and(|found| {
            let kept = sites_of(scene, &found.solution);
            goal.required.iter().all(|other| kept.contains(other))
        });
        let swap = match free.figure.bounds() {
            [Some(at_least), at_most] if !keeps_all => {
                let swap = self.inquiry.ask(&goal, Hint { found: self.own, at_least }, step)?;
                // Any swap is a replacement too.
                let is_better = |value: &f64| at_most.is_none_or(|most| *value < most);
                if let Some(value) = swap.figure.bounds()[1].filter(is_better) {
                    let figure = self.inquiry.judged(&goal, value, at_least);
                    free = Answer { figure, ..swap.clone() };
                }
                swap
            }
            _ => free.clone(),
        };
        Ok([free, swap].map(|answer| self.replacement(site, &answer)))
    }

    fn replacement(&self, site: usize, Answer { figure, found }: &Answer) -> Replacement {
        let scene = self.inquiry.planner.scene;
        let mut now = found.as_ref().map(|it| sites_of(scene, &it.solution)).unwrap_or_default();
        let away =
            |&at: &usize| scene.sites[at].mast.position.distance(scene.sites[site].mast.position);
        now.sort_by(|a, b| away(a).total_cmp(&away(b)).then(a.cmp(b)));
        now.dedup();
        let id = |&site: &usize| scene.sites[site].id.clone();
        let is_dropped = |&&it: &&usize| found.is_some() && it != site && !now.contains(&it);
        let more = |value: f64| {
            if (value - self.value).abs() <= ROUNDING * self.scale {
                0.0
            } else {
                value - self.value
            }
        };
        Replacement {
            figure: figure.map(more),
            stand_ins: now.iter().filter(|it| !self.used.contains(it)).map(id).collect(),
            dropped: self.used.iter().filter(is_dropped).map(id).collect(),
        }
    }
}

/// The scene in which every requirement may leave something out.
fn lesser_scene(scene: &Scene) -> Scene {
    let mut lesser = scene.clone();
    lesser.model.allow_uncovered = true;
    let parts = lesser.requirements.iter_mut().map(|it| &mut it.scene.model);
    let models: Vec<_> =
        parts.chain(scene.requirements.is_empty().then_some(&mut lesser.model)).collect();
    for model in models.into_iter().filter(|model| !model.is_partial()) {
        (model.share, model.allow_uncovered) = (Some(1.0), true);
    }
    lesser
}

/// A goal for each share, of what can be served, that asks less than the model does.
fn share_goals<'a>(lesser: &'a Inquiry) -> Result<Vec<(f64, Goal<'a>)>> {
    let (asked, rows) = (lesser.planner.goal(&lesser.planner.scene.model)?, &lesser.planner.rows);
    let eased = |share: f64| {
        let (mut goal, mut is_easier) = (asked.clone(), false);
        for own in &mut goal.shares {
            let servable = rows.block_of(own.targets.start).map_or(0.0, |block| block.servable);
            let spare = (1.0 - share) * servable;
            is_easier |= spare > own.spare;
            // Rounding must not cost a target where the share is a whole number of them.
            own.spare = own.spare.max(spare + 1e-13 * servable);
        }
        is_easier.then_some((share, goal))
    };
    Ok(SHARES.into_iter().filter_map(eased).collect())
}

/// Runs each job on a thread of its own pool. In a shared pool a search that waits would take up
/// another whole job, while its own time ran on.
fn in_parallel<T: Send>(jobs: usize, job: impl Fn(usize) -> T + Sync) -> Vec<T> {
    let (next, threads) = (AtomicUsize::new(0), rayon::current_num_threads());
    let work = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
        numbers.take_while(|&number| number < jobs).map(|at| (at, job(at))).collect::<Vec<_>>()
    };
    let workers = threads.min(jobs);
    let pool = |_| rayon::ThreadPoolBuilder::new().num_threads(threads / workers).build().ok();
    let pools: Vec<_> = (0..workers).filter_map(pool).collect();
    let mut done: Vec<_> = thread::scope(|scope| {
        let spawn = |pool: &'_ rayon::ThreadPool| pool.install(work);
        let started: Vec<_> = (pools.iter())
            .filter_map(|pool| thread::Builder::new().spawn_scoped(scope, move || spawn(pool)).ok())
            .collect();
        let join = |it: thread::ScopedJoinHandle<_>| {
            it.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        started.into_iter().flat_map::<Vec<_>, _>(join).collect()
    });
    // All of them, if no thread could be started.
    done.extend(work());
    done.sort_by_key(|&(number, _)| number);
    done.into_iter().map(|(_, result)| result).collect()
}
