//! What a page says of two networks or scenes side by side.

use serde_json::{Value, json};

use super::{backdrop::Backdrop, marks::Marks, projection::Spot};
use crate::{scene::Scene, verify::Contrast};

const MARK_BYTES: usize = 600_000;

/// `study` and `backdrop` are the first's.
pub(super) fn side_by_side(comparison: &Contrast, study: &Scene, backdrop: &Backdrop) -> Value {
    let parts = study.parts();
    let pairs = comparison.pairs.iter().map(|pair| {
        let targets = &parts[pair.parts[0]].scene.targets;
        let sole = pair.sole.each_ref().map(|sole| {
            let place = |&target: &usize| backdrop.projection.place(targets.coords[target]);
            let spots: Vec<Spot> = sole.iter().map(place).collect();
            Marks::new(&spots, MARK_BYTES / comparison.pairs.len(), |_| String::new(), |_| 1)
        });
        json!({"parts": pair.parts, "sole": sole})
    });
    json!({
        "headline": comparison.headline(),
        "rows": comparison.rows(),
        "notes": comparison.notes,
        "pairs": pairs.collect::<Vec<_>>(),
    })
}
