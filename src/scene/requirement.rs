//! The requirements of a study, each a scene of its own.

use std::borrow::Cow;

use super::Scene;
use crate::{error::Error, settings::Model};

/// One of several things that a network must do at once.
#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    pub name: String,
    /// Has the frame, sites and stands of the study, and its own model, targets, fairway and sight.
    pub scene: Scene,
    /// The index of the first requirement in which the same stands see the same points.
    pub condition: usize,
    /// The requirements in which a stand sees every point that it sees in this one.
    pub easier: Vec<usize>,
}

/// A requirement, or the whole of a study that lists none.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    /// Its place among [`Scene::parts`].
    pub index: usize,
    pub name: Option<&'a str>,
    pub scene: &'a Scene,
    /// The index of the first part in which the same stands see the same points.
    pub condition: usize,
    easier: &'a [usize],
}

impl Part<'_> {
    /// Otherwise it is only reported.
    pub fn asks(&self) -> bool {
        let model = &self.scene.model;
        self.name.is_none() || model.share != Some(0.0) || model.max_unseen.is_some()
    }

    /// Whether a stand that sees a point here sees it in the other too.
    pub fn is_as_hard(&self, other: Part) -> bool {
        self.easier.contains(&other.index)
    }

    /// An error, as one of this part.
    pub fn blamed(&self, error: Error) -> Error {
        match self.name {
            Some(name) => error.in_requirement(name),
            None => error,
        }
    }

    /// Words about this part, as words about the study.
    pub fn tell(&self, text: &str) -> String {
        match self.name {
            Some(name) => format!("in the requirement \"{name}\", {text}"),
            None => text.to_owned(),
        }
    }
}

impl Scene {
    /// Never empty.
    pub fn parts(&self) -> Vec<Part<'_>> {
        if self.requirements.is_empty() {
            return vec![Part { index: 0, name: None, scene: self, condition: 0, easier: &[] }];
        }
        let each = self.requirements.iter().enumerate();
        each.map(|(index, Requirement { name, scene, condition, easier })| Part {
            index,
            name: Some(name),
            scene,
            condition: *condition,
            easier,
        })
        .collect()
    }

    /// The parts that ask something.
    pub fn asked(&self) -> Vec<Part<'_>> {
        self.parts().into_iter().filter(Part::asks).collect()
    }

    /// The scene of one plan of a sweep, whose model has a site cost or a limit of its own.
    pub fn swept_to(&self, model: &Model) -> Cow<'_, Self> {
        if *model == self.model {
            return Cow::Borrowed(self);
        }
        let stands = self.stands_at(model.site_cost());
        let mut swept = Self { model: model.clone(), stands, ..self.clone() };
        for Requirement { scene, .. } in &mut swept.requirements {
            let own = &mut scene.model;
            (own.site_cost, own.budget, own.max_radars) =
                (model.site_cost, model.budget, model.max_radars);
            scene.stands = swept.stands.clone();
        }
        Cow::Owned(swept)
    }
}
