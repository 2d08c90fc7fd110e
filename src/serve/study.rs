//! A study as the page holds it: each key of a project file, with a list of its values.
//!
//! A value is text, a file as `{"path": ..}`, or a requirement as `{"name": ..}`. Those two hold
//! their own options in the same way.

use std::path::{MAIN_SEPARATOR, PathBuf};

use serde_json::{Map, Value, json};

use crate::{
    error::{Error, Result},
    settings::{
        Given, INPUTS, Options, REFERENCE_RANGE, REQUIREMENT, SITE_COST, Setting, Source, all,
        find_key,
    },
};

pub(super) type Study = Map<String, Value>;

/// Under the command's own defaults a site is free, so a first plan would put a radar on each.
pub(super) fn blank() -> Study {
    let costs = [(SITE_COST, "1"), (REFERENCE_RANGE, "1km")];
    costs.into_iter().map(|(setting, text)| (setting.key.to_owned(), json!([text]))).collect()
}

pub(super) fn written(options: &Options) -> Study {
    let value = |given: &Given| {
        let (key, text, own) = match given {
            Given::Text(text) => return json!(text),
            Given::File(path, own) => {
                ("path", path.to_string_lossy().replace(MAIN_SEPARATOR, "/"), own)
            }
            Given::Requirement(name, own) => ("name", name.clone(), own),
        };
        Value::Object([(key.to_owned(), json!(text))].into_iter().chain(written(own)).collect())
    };
    let given = all().into_iter().chain(Source::SETTINGS.iter().copied());
    let given = given.filter(|&setting| options.has(setting));
    given.map(|it| (it.key.to_owned(), options.values(it).map(value).collect())).collect()
}

pub(super) fn options(study: &Study) -> Result<Options> {
    read(study, &all(), "")
}

/// The study with new values for some keys. These displace what they cannot go with, as the
/// command line does with a project's options, and an empty list takes a key away.
pub(super) fn changed(study: &Study, changes: &Study) -> Result<Options> {
    let mut rest = study.clone();
    rest.retain(|key, _| !changes.contains_key(key));
    Ok(options(&rest)?.overridden_by(options(changes)?))
}

/// Every file that is named, with the option that names it and the options for reading it.
pub(super) fn files(options: &Options) -> Vec<(Setting, &PathBuf, &Options)> {
    let settings = INPUTS.iter().copied().chain([REQUIREMENT]);
    let values = settings.flat_map(|it| options.values(it).map(move |given| (it, given)));
    let each = values.flat_map(|(setting, given)| match given {
        Given::File(path, reading) => vec![(setting, path, reading)],
        Given::Requirement(_, own) => files(own),
        Given::Text(_) => Vec::new(),
    });
    each.collect()
}

fn read(table: &Study, known: &[Setting], own_key: &str) -> Result<Options> {
    let mut options = Options::default();
    for (key, values) in table.iter().filter(|(key, _)| *key != own_key) {
        let setting = find_key(key, known).map_err(Error::setting)?;
        for value in values.as_array().map_or(std::slice::from_ref(values), Vec::as_slice) {
            options.add(setting, given(setting, value)?)?;
        }
    }
    Ok(options)
}

fn given(setting: Setting, value: &Value) -> Result<Given> {
    let wrong = || Error::setting(format!("{setting} takes {}", setting.placeholder));
    let table = |key: &str, known: &[Setting]| -> Result<(String, Options)> {
        let (table, text) = value.as_object().zip(value[key].as_str()).ok_or_else(wrong)?;
        Ok((text.to_owned(), read(table, known, key)?))
    };
    if setting == REQUIREMENT {
        table("name", &all()).map(|(name, own)| Given::Requirement(name, own))
    } else if INPUTS.contains(&setting) {
        table("path", Source::SETTINGS).map(|(path, own)| Given::File(path.into(), own))
    } else {
        value.as_str().map(|text| Given::Text(text.to_owned())).ok_or_else(wrong)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn study(value: Value) -> Study {
        serde_json::from_value(value).unwrap()
    }

    #[test]
    fn a_study_comes_back_as_it_went() {
        let given = study(json!({
            "targets": [{"path": "a b.csv", "where": ["SOG>2", "kind=tug"]}],
            "mast": ["10m:0", "25m:1"],
            "requirement": [{"name": "bend", "cover": [{"path": "bend.wkt"}], "k": ["2"]}],
        }));
        let options = options(&given).unwrap();
        assert_eq!(written(&options), given);
        assert_eq!(files(&options).len(), 2);
    }

    #[test]
    fn a_change_displaces_what_it_cannot_go_with() {
        let change = study(json!({"radar": ["a:1km:2"], "site_cost": []}));
        let after = written(&changed(&blank(), &change).unwrap());
        assert_eq!(after, study(json!({"radar": ["a:1km:2"]})));
        let error = changed(&blank(), &study(json!({"k": ["two"]}))).unwrap_err();
        assert!(error.to_string().starts_with("`k` is \"two\": expected"), "{error}");
    }
}
