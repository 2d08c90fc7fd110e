//! The questions that follow a plan.

use super::Problem;
use crate::{error::Result, load::statuses};

impl Problem {
    /// The same problem with these required and forbidden sites in place of those that it was
    /// built with. Nothing is read again, and a `status` column still holds.
    ///
    /// # Errors
    /// [`Setting`](crate::Error::Setting) for an unknown id, a site in both lists, or a required
    /// one that can hold no radar.
    pub fn settled(&self, require: &[String], forbid: &[String]) -> Result<Self> {
        let mut problem = self.clone();
        statuses::resettle(&mut problem.scene, require, forbid).map(|()| problem)
    }
}
