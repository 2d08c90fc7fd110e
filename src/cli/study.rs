//! The options that several commands share, made from their declarations.

use std::path::{Path, PathBuf};

use clap::{Arg, ArgAction, ArgMatches, builder::PossibleValuesParser, value_parser};

use super::{Failure, terminal};
use crate::{
    Builder, Input, Output, Project, Search,
    error::Spelling,
    settings::{
        self, BUDGETS, Form, Given, INPUTS, Model, Options, RADAR_COUNTS, REQUIREMENT, RunSettings,
        Scope, Setting, Source, units::AUTO,
    },
    write,
};

const PROJECT: &str = "project";
/// The arguments that name the plan to check, and what to compare it with.
const NETWORKS: [&str; 2] = ["plan", "compare"];
const SAVE_PROJECT: &str = "save_project";

/// A problem and its search, as the command line and any project file give them.
pub struct Study {
    pub builder: Builder,
    pub search: Search,
    pub run: RunSettings,
    /// The input that `verify` takes with no flag.
    pub plan: Option<Input>,
    /// What `verify` compares it with.
    pub other: Option<Input>,
    pub project: Option<PathBuf>,
}

impl Scope {
    fn settings(&self) -> impl Iterator<Item = Setting> {
        settings::all().into_iter().filter(|setting| !self.lacks.contains(&setting.group))
    }

    pub(super) fn arguments(&self) -> Vec<Arg> {
        let file = |id: &'static str, help: &'static str| {
            let flag = Arg::new(id).long(id.replace('_', "-")).value_name("FILE.toml");
            flag.value_parser(value_parser!(PathBuf)).help(help).help_heading("A project")
        };
        let project = [
            file(PROJECT, "Take options from this file; those given here override them"),
            file(SAVE_PROJECT, "Save the options given as such a file"),
        ];
        let mut settings: Vec<_> =
            self.settings().chain(Source::SETTINGS.iter().copied()).collect();
        settings.sort_by_key(|setting| setting.group);
        let argument = |setting| argument(setting).hide(self.hides.contains(&setting));
        project.into_iter().chain(settings.into_iter().map(argument)).collect()
    }

    /// Also starts the threads, and saves the project if that is asked for.
    pub(super) fn study(&self, matches: &ArgMatches) -> Result<Study, Failure> {
        let (typed, [plan, other]) = self.typed(matches)?;
        let project = matches.get_one::<PathBuf>(PROJECT);
        let saved = project.map(|path| settings::read_project(path)).transpose()?;
        let options = saved.unwrap_or_default().overridden_by(typed.clone());
        if let Some(path) = matches.get_one::<PathBuf>(SAVE_PROJECT) {
            let inputs: Vec<&Path> = project.map(PathBuf::as_path).into_iter().collect();
            write::check(&[(Output::Project, path)], &inputs, false)?;
            write::text(path, &settings::write_project(&options, path)?)?;
        }
        let (settings, notes) = self.settle(options, &typed)?;
        notes.iter().for_each(|note| terminal::tell("note", note));
        let (file, project) = (project.cloned(), Project(settings));
        let pool = rayon::ThreadPoolBuilder::new().num_threads(project.0.run.threads.unwrap_or(0));
        pool.build_global()
            .map_err(|error| Failure::Usage(format!("cannot start the threads: {error}")))?;
        let mut builder = project.builder();
        builder.0.warnings.spelling = Spelling::Flags;
        builder.0.label.notes = notes;
        Ok(Study {
            builder,
            search: project.search(),
            run: project.0.run,
            plan,
            other,
            project: file,
        })
    }

    /// The options on the command line, and the [`NETWORKS`].
    fn typed(&self, matches: &ArgMatches) -> Result<(Options, [Option<Input>; 2]), Failure> {
        let mut given = Vec::new();
        let is_text = |setting: &Setting| !INPUTS.contains(setting) && *setting != REQUIREMENT;
        for setting in self.settings().filter(is_text) {
            let texts = occurrences::<String>(matches, setting.key).into_iter();
            given.extend(texts.map(|(index, text)| (index, setting, Given::Text(text.clone()))));
        }
        let mut networks = [None, None];
        for File { option, index, path, reading } in files(matches)? {
            match option {
                Ok(option) => given.push((index, option, Given::File(path, reading))),
                Err(which) => networks[which] = Some(Input::from_source(reading.source(path)?)),
            }
        }
        Ok((by_requirement(given, occurrences(matches, REQUIREMENT.key))?, networks))
    }
}

/// Gives each option of the problem to the requirement named last before it, if there is one.
fn by_requirement(
    given: Vec<(usize, Setting, Given)>,
    names: Vec<(usize, &String)>,
) -> Result<Options, Failure> {
    let (mut options, mut own) = (Options::default(), vec![Options::default(); names.len()]);
    for (index, setting, value) in given {
        let is_of_problem = INPUTS.contains(&setting) || Model::SETTINGS.contains(&setting);
        match names.iter().rposition(|name| is_of_problem && name.0 < index) {
            None => options.add(setting, value)?,
            Some(at) if settings::of_requirements().contains(&setting) => {
                own[at].add(setting, value).map_err(|error| error.in_requirement(names[at].1))?;
            }
            Some(_) => return Err(settings::cannot_differ(setting).into()),
        }
    }
    for ((_, name), own) in names.into_iter().zip(own) {
        options.add(REQUIREMENT, Given::Requirement(name.clone(), own))?;
    }
    Ok(options)
}

fn argument(setting: Setting) -> Arg {
    let repeats = match setting.form {
        _ if setting == REQUIREMENT => ": the options that follow, up to the next (repeatable)",
        Form::Many => " (repeatable)",
        _ => "",
    };
    let default = setting.default.map(|text| format!(" [default: {text}]")).unwrap_or_default();
    let argument = match setting.key.parse::<char>() {
        Ok(letter) => Arg::new(setting.key).short(letter),
        Err(_) => Arg::new(setting.key).long(setting.key.replace('_', "-")),
    };
    let argument = argument
        .help(format!("{}{repeats}{default}", setting.help.trim()))
        .help_heading(setting.group.heading())
        .value_name(setting.placeholder)
        .action(ArgAction::Append);
    match setting.form {
        // `=false` turns off what a project file turns on.
        Form::Switch => argument.num_args(0..=1).require_equals(true).default_missing_value("true"),
        _ if [BUDGETS, RADAR_COUNTS].contains(&setting) => {
            argument.num_args(0..=1).default_missing_value(AUTO)
        }
        _ if INPUTS.contains(&setting) => argument.value_parser(value_parser!(PathBuf)),
        _ if setting.choices.is_empty() => argument,
        _ => argument.value_parser(PossibleValuesParser::new(setting.choices)),
    }
}

/// Each value of an option, with its index among the arguments.
fn occurrences<'a, T: Clone + Send + Sync + 'static>(
    matches: &'a ArgMatches,
    id: &str,
) -> Vec<(usize, &'a T)> {
    let Ok(Some(values)) = matches.try_get_many::<T>(id) else { return Vec::new() };
    matches.indices_of(id).into_iter().flatten().zip(values).collect()
}

struct File {
    /// Or else which of the [`NETWORKS`] it is.
    option: Result<Setting, usize>,
    index: usize,
    path: PathBuf,
    reading: Options,
}

/// The inputs in the order of the command line, each with the options that follow it.
fn files(matches: &ArgMatches) -> Result<Vec<File>, Failure> {
    let mut files = Vec::new();
    for option in INPUTS.iter().copied().map(Ok).chain([Err(0), Err(1)]) {
        for (index, path) in
            occurrences::<PathBuf>(matches, option.map_or_else(|at| NETWORKS[at], |it| it.key))
        {
            files.push(File { option, index, path: path.clone(), reading: Options::default() });
        }
    }
    files.sort_by_key(|file| file.index);
    for &setting in Source::SETTINGS {
        for (index, text) in occurrences::<String>(matches, setting.key) {
            let Some(file) = files.iter_mut().rfind(|file| file.index < index) else {
                return Err(Failure::Usage(format!(
                    "{setting} applies to the input named just before it, so put it after that file"
                )));
            };
            if setting.form != Form::Many && file.reading.has(setting) {
                return Err(Failure::Usage(format!(
                    "{setting} is given twice for one input; put each after the file that it is for"
                )));
            }
            file.reading.add(setting, Given::Text(text.clone()))?;
        }
    }
    Ok(files)
}
