//! Settled sites, stages, alternatives and an explanation, for `assets/scripts/decisions.js`.

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::extras::Context;
use crate::{
    plan::{Radar, explanation::Explanation},
    scene::Site,
};

pub(super) fn decisions(context: &Context) -> Option<Value> {
    let Context { study, subject, backdrop, .. } = context;
    let place = |site: &Site| backdrop.projection.place(site.coord);
    let spots = |is_kept: fn(&Site) -> bool| -> Vec<_> {
        study.sites.iter().filter(|site| is_kept(site)).map(place).collect()
    };
    let (required, forbidden) = (spots(|site| site.status.is_in_use()), spots(Site::is_forbidden));
    let mut chapters = Vec::from_iter(subject.plan.stages_chapter());
    chapters.extend(subject.explanation.into_iter().flat_map(Explanation::chapters));
    chapters.extend(subject.alternatives.and_then(|sweep| sweep.alternatives_chapter()));
    if chapters.is_empty() && required.is_empty() && forbidden.is_empty() {
        return None;
    }
    let sites: FxHashMap<&str, &Site> = study.sites.iter().map(|it| (&*it.id, it)).collect();
    let of_radar = |radar: &Radar| {
        let role = subject.explanation.and_then(|found| Some((found, found.role_of(radar)?)));
        let swap = role.and_then(|(_, role)| role.swap.as_ref());
        let stand_ins = swap.iter().flat_map(|swap| &swap.stand_ins);
        let stand_ins = stand_ins.filter_map(|id| Some((id, place(sites.get(&**id)?))));
        json!({
            "stage": radar.stage,
            "facts": role.map(|(found, role)| found.facts(role)).unwrap_or_default(),
            "standIns": Vec::from_iter(stand_ins),
        })
    };
    let best = subject.alternatives.and_then(|sweep| sweep.plans.first());
    let best = best.filter(|(_, best)| best != subject.plan).into_iter();
    let best = best.flat_map(|(_, best)| &best.radars).filter(|radar| !radar.existing);
    Some(json!({
        "required": required,
        "forbidden": forbidden,
        "best": Vec::from_iter(best.map(|radar| backdrop.projection.place(radar.position))),
        "radars": Vec::from_iter(subject.plan.radars.iter().map(of_radar)),
        "chapters": chapters,
    }))
}
