//! The checker's own test of what a mast can see.

use crate::{geometry::Point, problem::Problem, sight::Mast};

pub(super) struct SightLines<'a> {
    problem: &'a Problem,
}

impl<'a> SightLines<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem }
    }

    pub fn is_clear(&self, mast: &Mast, target: Point) -> bool {
        self.problem.sight.as_ref().is_none_or(|sight| sight.sees_from(mast, target))
    }
}
