//! What each requirement takes from the top level, and what it brings itself.

use super::{
    Description,
    layers::{ByOption, Layers},
};
use crate::{
    error::{Error, Notes, ReasonKind, Result},
    scene::{InputRecord, Requirement, Scene},
    settings::*,
};

/// A requirement whose scene is yet to be made.
pub(super) struct Pending {
    /// The options of the top level that only other requirements have a use for.
    idle: Vec<Setting>,
    /// Its own.
    pub layers: Layers,
}

impl Description {
    /// `own` holds what the requirement gives for itself, and `off` the switches that it turns off.
    pub fn add_requirement(&mut self, name: String, own: Self, off: Vec<String>) {
        let given = INPUTS.iter().filter(|&&option| own.inputs.has(option));
        let inputs = given.map(|option| option.key.to_owned()).collect();
        self.model.requirements.push(Clause { name, own: own.model, inputs, off });
        self.own_inputs.push(own.inputs);
    }

    /// Takes over those of a plan's requirements that need no input of their own.
    pub(super) fn inherit_requirements(&mut self, saved: &Model) {
        if !self.model.requirements.is_empty() {
            return;
        }
        for clause in &saved.requirements {
            if let Some(key) = clause.inputs.first() {
                let text = format!(
                    "the plan was made with the {REQUIREMENT} \"{}\", which has its own {key}, and \
                     is checked without",
                    clause.name
                );
                self.warnings.add(ReasonKind::Missing, text);
            } else {
                self.model.requirements.push(clause.clone());
                self.own_inputs.push(ByOption::default());
            }
        }
    }

    /// Checks the options of each requirement, or of a study with none, against each other.
    pub(super) fn check_options(&mut self, purpose: Purpose) -> Result<Vec<Pending>> {
        let clauses = &self.model.requirements;
        if clauses.is_empty() {
            check_combination(&self.model, |option| self.inputs.has(option), purpose)?;
            return Ok(Vec::new());
        } else if purpose == Purpose::Activate {
            return Err(Error::refusal(ReasonKind::Conflict.because(format!(
                "activate takes its targets from each query, so it takes no {REQUIREMENT}"
            ))));
        }
        let idle = |clause: &Clause| {
            self.idle_in(clause, purpose).map_err(|error| error.in_requirement(&clause.name))
        };
        let mut idle = clauses.iter().map(idle).collect::<Result<Vec<_>>>()?;
        let is_idle_in_all = |(setting, _): &(Setting, Error)| {
            idle.iter().all(|idle| idle.iter().any(|other| other.0 == *setting))
        };
        if let Some(index) = idle[0].iter().position(is_idle_in_all) {
            return Err(idle[0].swap_remove(index).1);
        }
        for &option in WATCHED {
            let is_given = self.inputs.has(option) || self.model.has(option);
            if is_given && clauses.iter().all(|clause| clause.replaces(option)) {
                let text = format!(
                    "each requirement says what it watches, so the top level's {option} is not used"
                );
                self.warnings.add(ReasonKind::Unused, text);
            }
        }
        let pending = |idle: Vec<(Setting, Error)>| Pending {
            idle: idle.into_iter().map(|(setting, _)| setting).collect(),
            layers: Layers::default(),
        };
        Ok(idle.into_iter().map(pending).collect())
    }

    /// The top level's options that lack, in one requirement, what they need; each with its refusal.
    fn idle_in(&self, clause: &Clause, purpose: Purpose) -> Result<Vec<(Setting, Error)>> {
        let mut model = self.model.under(clause);
        // A requirement's share stays a limit under a budget.
        model.share = None;
        let has_input =
            |option| clause.gives(option) || self.inputs.has(option) && !clause.replaces(option);
        let mut idle = Vec::new();
        while let Err(error) =
            check_combination(&model, |it| INPUTS.contains(&it) && has_input(it), purpose)
        {
            let subject = match &error {
                Error::Setting { reason, .. } if reason.kind() == ReasonKind::Missing => {
                    let key = reason.options().next();
                    Model::SETTINGS.iter().copied().find(|setting| Some(setting.key) == key)
                }
                _ => None,
            };
            let is_inherited =
                |&it: &Setting| model.has(it) && !clause.gives(it) && !WATCHED.contains(&it);
            let Some(setting) = subject.filter(is_inherited) else { return Err(error) };
            model.assign_from(&Model::default(), |other| other == setting);
            idle.push((setting, error));
        }
        Ok(idle)
    }

    /// Reads each requirement's own inputs. `study` holds those of the top level.
    pub(super) fn load_own_layers(
        &mut self,
        pending: &mut [Pending],
        study: &Layers,
    ) -> Result<()> {
        let own = self.model.requirements.iter().zip(std::mem::take(&mut self.own_inputs));
        for ((clause, inputs), pending) in own.zip(pending) {
            let model = pending.model(&self.model, clause)?;
            pending.layers = Self { inputs, model, ..Self::default() }.load_layers(Some(study))?;
        }
        Ok(())
    }
}

impl Pending {
    fn model(&self, study: &Model, clause: &Clause) -> Result<Model> {
        let mut model = study.under(clause);
        model.assign_from(&Model::default(), |setting| self.idle.contains(&setting));
        model.settle().map_err(|error| error.in_requirement(&clause.name))?;
        Ok(model)
    }
}

/// Says which of the records of a study's inputs are of a requirement's own.
pub(super) fn mark_records(records: &mut [InputRecord], model: &Model, pending: &[Pending]) {
    for &option in INPUTS {
        let own = model.requirements.iter().zip(pending);
        let names = own.flat_map(|(clause, it)| it.layers.of(option).iter().map(|_| &clause.name));
        let records = records.iter_mut().filter(|record| record.role == option.key);
        for (record, name) in records.rev().zip(names.rev()) {
            record.requirement = Some(name.clone());
        }
    }
}

/// Gives a study its requirements. `layers` are those of the top level. `watch` completes a scene,
/// and is told whether its sight is already right.
pub(super) fn add_scenes(
    study: &mut Scene,
    layers: &Layers,
    pending: Vec<Pending>,
    watch: impl Fn(&mut Scene, Layers, bool) -> Result<()>,
) -> Result<()> {
    let usual = conditions(&study.model, layers);
    let (mut requirements, mut known) = (Vec::<Requirement>::new(), Vec::new());
    for (clause, mut pending) in study.model.requirements.clone().into_iter().zip(pending) {
        let (model, mut own) = (pending.model(&study.model, &clause)?, Layers::default());
        for option in of_requirements() {
            let shared = layers.of(option).iter().filter(|_| !clause.replaces(option)).cloned();
            shared.chain(pending.layers.take(option)).for_each(|layer| own.add(option, layer));
        }
        known.push(conditions(&model, &own));
        let index = requirements.len();
        let condition = known.iter().position(|other| *other == known[index]).unwrap_or(index);
        let has_sight = condition < index || known[index] == usual;
        let like = requirements.get(condition).map_or(&*study, |earlier| &earlier.scene);
        let mut scene = Scene {
            model: Model { sight_allowance: like.model.sight_allowance, ..model },
            obstacles: own.shapes(OBSTACLES),
            walls: like.walls.clone(),
            sight: like.sight.clone(),
            warnings: Notes::default(),
            ..study.clone()
        };
        scene.warnings.spelling = study.warnings.spelling;
        watch(&mut scene, own, has_sight).map_err(|error| error.in_requirement(&clause.name))?;
        let is_new = |reason: &&_| !study.warnings.reasons().contains(reason);
        let news = scene.warnings.reasons().iter().filter(is_new);
        let news: Vec<_> = news.map(|reason| reason.in_requirement(&clause.name)).collect();
        study.warnings.extend(news);
        requirements.push(Requirement { name: clause.name, scene, condition, easier: Vec::new() });
    }
    for (requirement, hard) in requirements.iter_mut().zip(&known) {
        let is_easier = |&index: &usize| is_as_hard(&requirement.scene, hard, &known[index]);
        requirement.easier = (0..known.len()).filter(is_easier).collect();
    }
    study.requirements = requirements;
    Ok(())
}

/// Equal for two scenes of one study only if the same stands see the same points in both.
type Conditions = (Model, Vec<String>);

/// Whether all that is seen in `scene`, which has the `hard` conditions, is seen under the `easy`.
fn is_as_hard(scene: &Scene, (hard, obstacles): &Conditions, (easy, fewer): &Conditions) -> bool {
    const OF_SIGHT: [Setting; 3] = [TARGET_HEIGHT, REFRACTION, LAND_HEIGHT];
    let without = |model: &Model, settings: &[Setting]| {
        let mut rest = model.clone();
        rest.assign_from(&Model::default(), |setting| settings.contains(&setting));
        rest
    };
    let rest = without(hard, &OF_SIGHT);
    // Only plain sight is known to grow with clearance: an echo, for one, may not.
    let is_plain = without(&rest, &[WATER_RISE]) == Model::default();
    // A lower line may pass under a bridge, or less steeply down.
    let has_decks = scene.terrain().is_some_and(|terrain| {
        terrain.structures().iter().any(|structure| structure.clearance.is_some())
    });
    let lines = |model: &Model| [model.target_height(), model.refraction()];
    let is_lower = hard.target_height() <= easy.target_height()
        && hard.refraction() <= easy.refraction()
        && !has_decks
        && !scene.model.has(LOOK_DOWN);
    (hard, obstacles) == (easy, fewer)
        || is_plain
            && rest == without(easy, &OF_SIGHT)
            && (is_lower || lines(hard) == lines(easy))
            && hard.land_height.unwrap_or(0.0) >= easy.land_height.unwrap_or(0.0)
            && fewer.iter().all(|digest| obstacles.contains(digest))
}

fn conditions(model: &Model, layers: &Layers) -> Conditions {
    let digests = |options: &[Setting]| -> Vec<String> {
        options.iter().flat_map(|&it| layers.of(it)).map(|layer| layer.digest.clone()).collect()
    };
    // Only all of these together decide which position stands for which moment's hulls.
    let of_hulls = model.ships_hide.then(|| digests(&[TRACKS, TARGETS]).concat());
    (model.conditions(), digests(CONDITIONS).into_iter().chain(of_hulls).collect())
}
