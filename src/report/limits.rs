//! What the model leaves out, for whoever must rely on a plan.

use crate::scene::Scene;

pub(super) fn limits(study: &Scene) -> Vec<&'static str> {
    let parts = study.parts();
    let any = |holds: fn(&Scene) -> bool| parts.iter().any(|part| holds(part.scene));
    let gives = |key: &str| {
        let is_given = |value: &serde_json::Value| !(value.is_null() || *value == false);
        parts.iter().any(|part| is_given(&serde_json::json!(part.scene.model)[key]))
    };
    let has_heights = any(|scene| scene.terrain().is_some());
    let has_rasters = any(|scene| scene.terrain().is_some_and(|it| !it.rasters().is_empty()));
    let has_targets = any(|scene| !scene.targets.points.is_empty());
    let limits = [
        (!has_heights, "Heights are left out: no hill, tree or horizon hides anything."),
        (has_heights && !has_rasters, "The land is taken to be level, since no terrain was given."),
        (
            has_rasters,
            "Sight is as good as the terrain. Trees, buildings and bridges count only where it, the \
             obstacles or the land height hold them, so each site needs a survey.",
        ),
        (
            has_heights,
            "The plan holds for the water levels and the refraction stated, and no others.",
        ),
        (
            !gives("rcs"),
            "Whatever is in range and in sight counts as seen. The strength of its echo, rain and \
             diffraction are left out.",
        ),
        (!gives("separation"), "Two vessels close together may show as one."),
        (!gives("ships_hide"), "Ships do not hide each other."),
        (true, "Waves, clutter from land, and false echoes from bridges and water are left out."),
        (has_targets, "Only the positions given are watched for: traffic elsewhere may go unseen."),
        (
            true,
            "Costs are those stated. Access, power, data links and permits count only as far as the \
             cost of a site holds them.",
        ),
    ];
    limits.into_iter().filter_map(|(applies, limit)| applies.then_some(limit)).collect()
}
