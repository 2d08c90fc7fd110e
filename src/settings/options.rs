//! Options as a user wrote them, on the command line or in a project file.

use std::path::PathBuf;

use super::{
    Form, INPUTS, Model, REQUIREMENT, RunSettings, SearchSettings, Setting, Source, cannot_differ,
    check_name, of_requirements, rules::replaces,
};
use crate::error::{Error, Result};

/// Every option but those for reading one input, by group.
pub(crate) fn all() -> Vec<Setting> {
    let mut all =
        [INPUTS, Model::SETTINGS, &[REQUIREMENT], SearchSettings::SETTINGS, RunSettings::SETTINGS]
            .concat();
    all.sort_by_key(|setting| setting.group);
    all
}

/// One value of an option.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Given {
    /// A switch is `true` or `false`.
    Text(String),
    /// A file, with the options for reading it.
    File(PathBuf, Options),
    /// A requirement's name, with the options that it gives.
    Requirement(String, Options),
}

/// Values that are each valid, in the words and the order in which they were given.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Options(Vec<(Setting, Given)>);

/// What some options stand for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub inputs: Vec<(Setting, Source)>,
    pub model: Model,
    pub search: SearchSettings,
    pub run: RunSettings,
    pub requirements: Vec<(String, Settings)>,
    /// The switches that were given as `false`.
    pub off: Vec<Setting>,
}

impl Options {
    pub fn add(&mut self, setting: Setting, value: Given) -> Result<()> {
        if setting.form != Form::Many && self.has(setting) {
            return Err(Error::setting(format!("{setting} is given twice, and takes one value")));
        }
        if let Given::Requirement(name, own) = &value {
            let earlier = self.values(setting).filter_map(|given| match given {
                Given::Requirement(name, _) => Some(name.as_str()),
                _ => None,
            });
            check_name(name, earlier)?;
            if let Some((fixed, _)) = own.0.iter().find(|it| !of_requirements().contains(&it.0)) {
                return Err(cannot_differ(fixed).in_requirement(name));
            }
        }
        let one = Self(vec![(setting, value)]);
        one.settings().and(one.source(PathBuf::new()))?;
        self.0.extend(one.0);
        Ok(())
    }

    pub fn has(&self, setting: Setting) -> bool {
        self.values(setting).next().is_some()
    }

    pub fn values(&self, setting: Setting) -> impl Iterator<Item = &Given> {
        self.0.iter().filter(move |given| given.0 == setting).map(|given| &given.1)
    }

    pub fn remove(&mut self, setting: Setting) {
        self.0.retain(|given| given.0 != setting);
    }

    /// These options, less those that `later` gives or replaces, and then `later`'s.
    pub fn overridden_by(mut self, later: Self) -> Self {
        let stays = |old| later.0.iter().all(|&(new, _)| new != old && !replaces(new, old));
        self.0.retain(|&(old, _)| stays(old));
        self.0.extend(later.0);
        self
    }

    pub fn settings(&self) -> Result<Settings> {
        let mut settings = Settings::default();
        for (setting, given) in &self.0 {
            match given {
                Given::File(path, reading) => {
                    settings.inputs.push((*setting, reading.source(path.clone())?));
                }
                Given::Requirement(name, own) => {
                    settings.requirements.push((name.clone(), own.settings()?));
                }
                Given::Text(text) => {
                    settings.off.extend(
                        (setting.form == Form::Switch && text == "false").then_some(setting),
                    );
                    settings.model.read(*setting, text)?;
                    settings.search.read(*setting, text)?;
                    settings.run.read(*setting, text)?;
                }
            }
        }
        Ok(settings)
    }

    /// The file at `path`, to be read with these options.
    pub fn source(&self, path: PathBuf) -> Result<Source> {
        let mut source = Source { path, ..Source::default() };
        for (setting, given) in &self.0 {
            if let Given::Text(text) = given {
                source.read(*setting, text)?;
            }
        }
        Ok(source)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_default_is_valid_and_every_key_is_its_own() {
        let all = [&all()[..], Source::SETTINGS].concat();
        for (index, &setting) in all.iter().enumerate() {
            assert!(!all[..index].contains(&setting), "{setting:?}");
            if let Some(text) = setting.default {
                Options::default().add(setting, Given::Text(text.into())).unwrap();
            }
        }
    }
}
