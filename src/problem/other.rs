//! The second of two to compare, as the command and the Python package name it.

use std::path::Path;

use super::{Builder, Problem, Project};
use crate::{
    error::{Error, ReasonKind, Result},
    load::Input,
    plan::Plan,
    settings::{Options, Scope, read_project},
};

fn is_project(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("toml"))
}

fn name(input: Option<&Input>) -> Option<String> {
    Some(input?.path()?.file_name()?.to_string_lossy().into_owned())
}

impl Builder {
    /// A project is another scene for `plan`, and anything else another network for this scene.
    /// Also gives a name for each of the two. `project` is the file that this builder came from.
    pub(crate) fn build_other(
        &self,
        project: Option<&Path>,
        plan: Option<&Input>,
        other: Input,
    ) -> Result<(Problem, Plan, [String; 2])> {
        let refuse = |cause: &str| Err(Error::refusal(ReasonKind::Conflict.because(cause)));
        let scene = other.path().filter(|path| is_project(path)).map(Path::to_owned);
        let twice = match scene {
            Some(_) => Vec::from_iter(plan.and_then(Input::path).map(Path::to_owned)),
            None => self.0.paths(),
        };
        if twice.iter().any(|path| path.as_os_str() == "-") {
            return refuse(
                "a comparison reads its inputs twice, so - cannot stand for one of them",
            );
        }
        let second = name(Some(&other)).unwrap_or_else(|| "the second".to_owned());
        let (first, (mut problem, plan)) = match &scene {
            None => {
                let first = name(plan).unwrap_or_else(|| match plan {
                    Some(_) => "the first".to_owned(),
                    None => "the existing radars".to_owned(),
                });
                (first, self.clone().build_with_plan(Some(other))?)
            }
            Some(_) if other.has_file_options() => {
                return refuse(
                    "a project to compare with is read whole, with no options for reading",
                );
            }
            Some(path) => {
                let (settings, _) =
                    Scope::VERIFY.settle(read_project(path)?, &Options::default())?;
                let mut builder = Project(settings).builder();
                builder.0.no_inherit |= self.0.no_inherit;
                builder.0.warnings.spelling = self.0.warnings.spelling;
                let first = name(project.map(Input::file).as_ref());
                let first = first.unwrap_or_else(|| "the scene given".to_owned());
                (first, builder.build_with_plan(plan.cloned())?)
            }
        };
        problem.input_paths.extend(scene);
        let names = match first == second {
            true => [format!("the first {first}"), format!("the second {second}")],
            false => [first, second],
        };
        Ok((problem, plan, names))
    }
}
