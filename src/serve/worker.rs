//! Does the planner's long tasks, one at a time, and keeps the scene between them.

use std::{
    io,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, atomic::Ordering},
    time::SystemTime,
};

use super::{
    desk::{Desk, Job, Task},
    journal::Kept,
    outcome::{Outcome, is_incomplete},
    rounds::{is_better, rounds},
    study::{self, Study},
};
use crate::{
    error::{Error, Result},
    plan::Plan,
    problem::{Problem, Project},
    report,
    settings::{ALTERNATIVES, FORBID, Options, Purpose, REQUIRE, Scope, SearchSettings},
    study::{memory::Memory, search::Search},
};

/// A problem, with all that it was made from but what can change without reading it again.
struct Loaded {
    study: Study,
    /// When each of its files was last changed.
    stamps: Vec<Option<SystemTime>>,
    problem: Arc<Problem>,
    /// The turn in which it was read.
    turn: u64,
}

struct Worker {
    desk: Arc<Desk>,
    loaded: Option<Loaded>,
    memory: Memory,
}

pub(super) fn work(desk: &Arc<Desk>) {
    let fresh = || Worker { desk: Arc::clone(desk), loaded: None, memory: Memory::default() };
    let mut worker = fresh();
    loop {
        let job = desk.next_job();
        let done = catch_unwind(AssertUnwindSafe(|| worker.run(&job))).unwrap_or_else(|_| {
            worker = fresh();
            Err(Error::internal("the search broke down"))
        });
        desk.publish(job.turn, |outcome| {
            (outcome.doing, outcome.progress) = (None, None);
            outcome.trouble = done.err().or(outcome.trouble.take());
        });
    }
}

impl Worker {
    fn run(&mut self, job: &Job) -> Result<()> {
        let project = self.project(&job.study, Scope::PLAN, &Options::default())?;
        let threads =
            rayon::ThreadPoolBuilder::new().num_threads(project.0.run.threads.unwrap_or(0));
        let threads = threads.build().map_err(|error| Error::setting(error.to_string()))?;
        threads.install(|| match &job.task {
            Task::Solve => self.solve(job, &project),
            Task::Explain(own) => self.explain(job, own),
            Task::Alternatives(own) => self.alternatives(job, own),
            Task::Compare(plans) => self.compare(job, plans),
        })
    }

    /// The study as a command takes it, with that command's `own` options.
    fn project(&self, study: &Study, scope: Scope, own: &Options) -> Result<Project> {
        let options = study::options(study)?.overridden_by(own.clone());
        self.desk.folder.admit(&options)?;
        Ok(Project(scope.settle(options, own)?.0))
    }

    fn publish(&self, job: &Job, change: impl FnOnce(&mut Outcome)) {
        self.desk.publish(job.turn, change);
    }

    /// Says what is being done, and gives a search that reports to the page and heeds it.
    fn begin(&self, job: &Job, doing: &'static str, project: &Project) -> Search {
        self.publish(job, |outcome| (outcome.doing, outcome.trouble) = (Some(doing), None));
        let (desk, turn) = (Arc::clone(&self.desk), job.turn);
        let search = project.search().interrupt(Arc::clone(&job.stop));
        search.on_progress(move |now| desk.publish(turn, |outcome| outcome.progress = Some(now)))
    }

    fn solve(&mut self, job: &Job, project: &Project) -> Result<()> {
        let problem = self.load(job, project).inspect_err(|error| {
            if is_incomplete(error)
                && let Ok(problem) = project.builder().build_for(Purpose::Look)
                && (problem.scene.has_stands() || !problem.scene.inputs.is_empty())
            {
                self.publish(job, |outcome| outcome.show(&Arc::new(problem), None));
            }
        })?;
        self.publish(job, |outcome| outcome.read = Some(Arc::clone(&problem)));
        let search = self.begin(job, "Searching", project);
        let ground = self.loaded.as_ref().map_or(job.turn, |loaded| loaded.turn);
        let mut best: Option<Plan> = None;
        for round in rounds(&problem.scene, &search) {
            let found = problem.solve_from(&mut self.memory, &round.search);
            let is_stopped = job.stop.load(Ordering::Relaxed);
            match found {
                Ok(plan) if best.as_ref().is_none_or(|best| !is_better(best, &plan)) => {
                    self.publish(job, |outcome| {
                        outcome.show(&problem, Some((plan.clone(), ground)))
                    });
                    best = Some(plan);
                }
                Err(error @ Error::Internal { .. }) => return Err(error),
                // A short search may have found no plan though there is one.
                Err(error)
                    if best.is_none() && (round.is_last || is_stopped || round.had_time()) =>
                {
                    self.publish(job, |outcome| outcome.show(&problem, None));
                    return Err(error);
                }
                _ => {}
            }
            if is_stopped || best.as_ref().is_some_and(|best| round.settles(best)) {
                break;
            }
        }
        Ok(())
    }

    fn load(&mut self, job: &Job, project: &Project) -> Result<Arc<Problem>> {
        let options = study::options(&job.study)?;
        let files = study::files(&options).into_iter();
        let stamps = files.map(|file| file.1.metadata().ok()?.modified().ok()).collect();
        let mut study = job.study.clone();
        let light = || SearchSettings::SETTINGS.iter().chain(&[REQUIRE, FORBID]);
        study.retain(|key, _| light().all(|setting| setting.key != key));
        let (model, loaded) = (&project.0.model, self.loaded.as_ref());
        let same = loaded.filter(|it| it.study == study && it.stamps == stamps);
        if let Some(loaded) = same.filter(|it| it.problem.scene.has_sites()) {
            return loaded.problem.settled(&model.require, &model.forbid).map(Arc::new);
        }
        let problem = Arc::new(project.builder().build()?);
        if let Some(earlier) = loaded {
            self.memory.carry(&earlier.problem.scene, &problem.scene);
        }
        self.loaded = Some(Loaded { study, stamps, problem: Arc::clone(&problem), turn: job.turn });
        Ok(problem)
    }

    fn explain(&self, job: &Job, own: &Options) -> Result<()> {
        let project = self.project(&job.study, Scope::EXPLAIN, own)?;
        let (problem, plan) = self.desk.outcome(Outcome::plan)?;
        let search = self.begin(job, "Explaining", &project);
        let found = problem.explain(Some(&plan), project.0.run.apart, &search)?;
        self.answer(job, "Why these sites", |page| {
            report::explanation(page, &problem.scene, &found)
        })
    }

    fn alternatives(&self, job: &Job, own: &Options) -> Result<()> {
        if !own.has(ALTERNATIVES) {
            return Err(Error::setting(format!("give the number of {ALTERNATIVES}")));
        }
        let project = self.project(&job.study, Scope::SWEEP, own)?;
        let (problem, _) = self.desk.outcome(Outcome::plan)?;
        let search = self.begin(job, "Finding alternatives", &project);
        let found = problem.sweep_over(&project.0.run, &search)?;
        self.answer(job, "Alternatives", |page| report::sweep(page, &problem.scene, &found))
    }

    /// Each plan is judged in the study that it was kept with.
    fn compare(&self, job: &Job, [first, second]: &[Kept; 2]) -> Result<()> {
        self.publish(job, |outcome| outcome.doing = Some("Comparing"));
        let open = |kept: &Kept| -> Result<(Problem, Plan)> {
            let project = self.project(&kept.study, Scope::PLAN, &Options::default())?;
            Ok((project.builder().build()?, Plan::open(self.desk.folder.inside(&kept.file)?)?))
        };
        let ((one, plan), (other, other_plan)) = (open(first)?, open(second)?);
        let found = one.compare(&plan, &other, &other_plan)?.named(&first.name, &second.name);
        let scenes = [&one.scene, &other.scene];
        self.answer(job, "Two plans", |page| report::comparison(page, scenes, &found))
    }

    fn answer(
        &self,
        job: &Job,
        title: &'static str,
        write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>,
    ) -> Result<()> {
        let mut page = Vec::new();
        write(&mut page).map_err(|error| Error::output(title.as_ref(), error))?;
        self.publish(job, |outcome| outcome.answer(title, page));
        Ok(())
    }
}
