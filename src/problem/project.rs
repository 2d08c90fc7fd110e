//! A project file, as the library opens it.

use std::path::Path;

use super::Builder;
use crate::{
    error::Result,
    scene::Label,
    settings::{Settings, read_project},
    study::search::Search,
};

/// The inputs and settings of a study, from a TOML file.
///
/// ```
/// let project = riparian::Project::open("example/project.toml")?;
/// let plan = project.builder().site_cost(2.0).build()?.solve(&project.search())?;
/// assert!(plan.mast_cost() >= 2.0);
/// # Ok::<(), riparian::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Project(pub(crate) Settings);

impl Project {
    /// Reads the file, but none of the inputs that it names.
    ///
    /// # Errors
    /// [`Error::Input`](crate::Error::Input), with the line at fault.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        read_project(path.as_ref())?.settings().map(Self)
    }

    /// The problem that the file describes.
    pub fn builder(&self) -> Builder {
        let mut builder = Builder::new(&self.0);
        let run = self.0.run.clone();
        builder.0.label = Label {
            title: run.title,
            currency: run.currency,
            date: run.date,
            grid: run.grid,
            ..Label::default()
        };
        builder.0.link_budget = run.link_budget;
        builder.no_inherit(run.no_inherit)
    }

    /// The search that the file describes. Threads are the caller's to choose.
    pub fn search(&self) -> Search {
        Search::new(self.0.search.clone())
    }
}
