//! The requirements of a study, each a scene of its own.

use super::Scene;

/// One of several things that a network must do at once.
#[derive(Clone, Debug)]
pub(crate) struct Requirement {
    pub name: String,
    /// Has the frame, sites and stands of the study, and its own model, targets, fairway and sight.
    pub scene: Scene,
    /// The index of the first requirement in which the same stands see the same points.
    pub condition: usize,
}

/// A requirement, or the whole of a study that lists none.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub name: Option<&'a str>,
    pub scene: &'a Scene,
    /// The index of the first part in which the same stands see the same points.
    pub condition: usize,
}

impl Scene {
    /// Never empty.
    pub fn parts(&self) -> Vec<Part<'_>> {
        if self.requirements.is_empty() {
            return vec![Part { name: None, scene: self, condition: 0 }];
        }
        let each = self.requirements.iter();
        each.map(|it| Part { name: Some(&it.name), scene: &it.scene, condition: it.condition })
            .collect()
    }
}
