//! Tells which settings a saved plan brought to its own check.

use serde_json::{Value, json};

use super::spacing;
use crate::{
    error::Notes,
    scene::{Scene, sight::Sight},
    settings::{Model, TERRAIN, WaterLevel},
};

/// The keys of the scene's model that are neither in `given` nor at their defaults.
pub(super) fn inherited(given: &Model, scene: &Scene) -> Vec<String> {
    let (given, used, unset) = (json!(given), json!(scene.model), json!(Model::default()));
    let is_inherited = |&(key, value): &(&String, &Value)| {
        let mut without = used.clone();
        without[key] = unset[key].clone();
        let usual = serde_json::from_value(without).ok().and_then(|it| with_defaults(it, scene));
        // Sites in inlets come with the spacing.
        key != "inlet_sites" && given[key] != *value && usual.as_ref() != Some(&scene.model)
    };
    let fields = used.as_object().into_iter().flatten();
    fields.filter(is_inherited).map(|(key, _)| key.clone()).collect()
}

/// The model with each default that planning on this scene would fill in.
fn with_defaults(mut model: Model, scene: &Scene) -> Option<Model> {
    let river = scene.river.as_ref();
    if model.asks_for_heights() || scene.inputs.iter().any(|input| input.role == TERRAIN.key) {
        model.use_heights();
    }
    model.planar |= model.strip.is_some();
    model.fill_defaults().ok()?;
    if model.has_heights() {
        let has_water = river.is_some_and(|river| river.water.is_some());
        model.water_level.get_or_insert(match has_water {
            true => WaterLevel::Auto,
            false => WaterLevel::Terrain,
        });
    }
    if scene.model.sight_allowance.is_some() {
        model.sight_allowance.get_or_insert_with(|| Sight::default_allowance(&scene.frame, river));
    }
    if model.has_heights() && model.site_spacing.is_none() && scene.model.site_spacing.is_some() {
        let river = river.filter(|_| model.strip.is_none());
        spacing::choose(&mut model, &scene.law, river, &mut Notes::default());
    }
    Some(model)
}
