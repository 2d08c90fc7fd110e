//! Holds some radars against each requirement in turn, or against a study that lists none.

use rayon::prelude::*;

use super::{
    Check, Coverage, Verdict, coverage,
    demand::{Demand, Duty},
    reasons, targets, tracking, watched, zones,
};
use crate::{
    error::{Error, Result, Uncovered},
    plan::{Plan, Radar, requirement::Fulfilment, tracking::Tracking, watched::Watched},
    scene::{Part, Scene, weighed::Weighed},
};

/// What the radars see of one part.
pub(super) struct Seen<'a> {
    pub part: Part<'a>,
    pub coverage: Coverage<'a>,
    pub weighed: &'a Weighed<'a>,
    /// Of the weighed scene, if that has a fairway's cells among its targets.
    cells: Option<Coverage<'a>>,
}

/// A plain cover of points is not weighed, which would only take time.
fn weighs(scene: &Scene) -> bool {
    scene.model.is_partial() || scene.fairway.is_some() || !scene.requirements.is_empty()
}

pub(super) fn weighed(scene: &Scene) -> Vec<Weighed<'_>> {
    match weighs(scene) {
        true => scene.parts().iter().map(|part| part.scene.weighed()).collect(),
        false => vec![Weighed::whole(scene)],
    }
}

pub(super) fn seen<'a>(
    scene: &'a Scene,
    weighed: &'a [Weighed<'a>],
    radars: &[Radar],
) -> Vec<Seen<'a>> {
    let see = |(part, weighed): (Part<'a>, &'a Weighed<'a>)| Seen {
        part,
        coverage: coverage(part.scene, radars),
        weighed,
        cells: weighed.resolution.map(|_| coverage(&weighed.scene, radars)),
    };
    scene.parts().into_iter().zip(weighed).map(see).collect()
}

impl<'a> Seen<'a> {
    /// The coverage of the weighed scene.
    pub fn of_weight(&self) -> &Coverage<'a> {
        self.cells.as_ref().unwrap_or(&self.coverage)
    }

    fn fulfilment(
        &self,
        watched: &Watched,
        tracks: &Option<Tracking>,
        met: bool,
    ) -> Option<Fulfilment> {
        let model = &self.part.scene.model;
        let share = model.share.filter(|&share| share > 0.0 || model.max_unseen.is_none());
        let asked = share.or((!model.is_partial()).then_some(1.0));
        let Watched { weight, total, .. } = *watched;
        let (name, max_unseen, tracks) =
            (self.part.name?.to_owned(), model.max_unseen, tracks.clone());
        Some(Fulfilment { name, weight, total, asked, met, max_unseen, tracks })
    }
}

/// Gives each radar what only it sees of all that is asked, and weighs what is watched of each part.
fn fill_in(scene: &Scene, all: &[Seen], radars: &mut [Radar]) -> Vec<Watched> {
    all[0].coverage.fill_in(radars);
    for radar in radars.iter_mut() {
        (radar.sole_targets, radar.sole_weight) = (0, weighs(scene).then_some(0.0));
    }
    let mut each = Vec::new();
    for seen in all {
        let (found, sole) = match weighs(scene) {
            true => watched::measure(seen.weighed, seen.of_weight()),
            false => Default::default(),
        };
        for (index, radar) in radars.iter_mut().enumerate().filter(|_| seen.part.asks()) {
            radar.sole_targets += seen.coverage.sole_targets[index];
            radar.sole_weight = radar.sole_weight.map(|sum| sum + sole[index]);
        }
        each.push(found);
    }
    each
}

/// The weights of the parts that ask something, added up.
fn sum(all: &[Seen], each: &[Watched]) -> Watched {
    let asked = all.iter().zip(each).filter(|(seen, _)| seen.part.asks());
    asked.fold(Watched::default(), |sum, (_, it)| Watched {
        weight: sum.weight + it.weight,
        total: sum.total + it.total,
        bound: sum.bound + it.bound,
        targets: sum.targets + it.targets,
        first_cost: None,
    })
}

/// Fills in what a new plan's radars watch, unless that is less than is asked or than it says.
pub(super) fn confirm(scene: &Scene, plan: &mut Plan) -> Result<()> {
    let weighed = weighed(scene);
    let all = seen(scene, &weighed, &plan.radars);
    let each = fill_in(scene, &all, &mut plan.radars);
    for (seen, found) in all.iter().zip(&each) {
        let (part, own) = (seen.part, plan.under(seen.part.name));
        if !part.scene.model.is_partial() {
            let notes = zones::confirm(part.scene, &own, &seen.coverage)?;
            seen.coverage.confirm(part.scene, &own.uncovered)?;
            plan.warnings.extend(notes.iter().map(|note| part.tell(note)));
        } else if part.asks() {
            watched::confirm_share(seen.weighed, &own, found)?;
        }
        let (tracks, breach) = tracking::judge(part, &seen.coverage);
        breach.map_or(Ok(()), |breach| Err(Error::internal(part.tell(&breach))))?;
        plan.requirements.extend(seen.fulfilment(found, &tracks, true));
        plan.tracks = plan.tracks.take().into_iter().chain(tracks).reduce(Tracking::join);
    }
    watched::confirm(plan, sum(&all, &each))
}

/// Checks the coverage of each part. Gives what each asks of new radars, and all that is watched,
/// whose bound is the weight that can be served.
pub(super) fn check<'a>(
    scene: &Scene,
    plan: &Plan,
    all: &'a [Seen<'a>],
    verdict: &mut Verdict,
) -> (Vec<Duty<'a>>, Watched) {
    let (mut each, mut duties) = (fill_in(scene, all, &mut verdict.radars), Vec::new());
    for (seen, found) in all.iter().zip(&mut each) {
        let mut own = Verdict::default();
        duties.push(check_part(&plan.under(seen.part.name), seen, found, &mut own));
        let explain =
            |missed| reasons::explain(seen.part.scene, &seen.coverage, &verdict.radars, missed);
        own.missed.par_iter_mut().for_each(explain);
        let (tracks, breach) = tracking::judge(seen.part, &seen.coverage);
        breach.into_iter().for_each(|breach| own.fault(Check::Coverage, breach));
        verdict.requirements.extend(seen.fulfilment(found, &tracks, own.passed()));
        verdict.tracks = verdict.tracks.take().into_iter().chain(tracks).reduce(Tracking::join);
        verdict.take_in(seen.part, own);
    }
    (duties, sum(all, &each))
}

fn check_part<'a>(
    plan: &Plan,
    seen: &'a Seen<'a>,
    found: &mut Watched,
    verdict: &mut Verdict,
) -> Duty<'a> {
    let (scene, coverage) = (seen.part.scene, &seen.coverage);
    if scene.model.is_partial() {
        let demand = Demand::new(&seen.weighed.scene, &coverage.sight);
        let of_weight = (seen.weighed, seen.of_weight());
        let duty = watched::check(plan, seen.part, of_weight, demand, found, verdict);
        if seen.part.asks() {
            zones::measure(scene, plan, coverage, verdict);
        }
        return duty;
    }
    let demand = Demand::new(scene, &coverage.sight).beside(plan);
    verdict.unable = Some(demand.none_in_words());
    targets::check(plan, coverage, &demand, verdict);
    zones::check(scene, plan, coverage, verdict);
    Duty { demand, weights: None, spare: 0.0 }
}

impl Verdict {
    /// Adds what was found of one part. What fails is listed before what may be missed.
    fn take_in(&mut self, part: Part, own: Self) {
        let name = || part.name.map(str::to_owned);
        let place = if own.passed() { self.missed.len() } else { 0 };
        let missed = own.missed.into_iter().map(|it| Uncovered { requirement: name(), ..it });
        self.missed.splice(place..place, missed);
        for fault in own.faults {
            self.fault(Check::Coverage, part.tell(&fault.message));
        }
        self.notes.extend(own.notes.iter().map(|note| match part.name {
            Some(name) => format!("\"{name}\": {note}"),
            None => note.clone(),
        }));
        if part.asks() {
            self.targets += part.scene.targets.points.len();
            self.left_out += own.left_out;
            self.unable = self.unable.max(own.unable);
            let shares = self.fairway.into_iter().chain(own.fairway);
            self.fairway =
                shares.min_by(|a, b| a.seen.total_cmp(&b.seen).then(a.is_exact.cmp(&b.is_exact)));
        }
    }
}
