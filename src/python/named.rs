//! Options and inputs as a call names them.

use std::path::PathBuf;

use pyo3::prelude::*;

use super::{lent::lent, outcome::raised};
use crate::{
    Error, Input,
    error::Result,
    settings::{Given, Options, Setting, Settings, Source, all, find_key, lent::Lent},
};

/// An option's key, and one value of it.
pub(super) type Text = (String, String);

/// A file or, with a name in place of its path, what is lent; and the options for reading it.
pub(super) struct Named {
    pub path: PathBuf,
    pub lent: Option<Lent>,
    pub reading: Options,
}

impl Named {
    pub fn new(given: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (path, data, texts): (_, Option<Bound<'_, PyAny>>, Vec<Text>) = given.extract()?;
        let reading = options(texts, Source::SETTINGS).map_err(raised)?;
        Ok(Self { path, lent: data.as_ref().map(lent).transpose()?, reading })
    }

    pub fn input(self) -> Result<Input> {
        Ok(Input::from_source(Source { lent: self.lent, ..self.reading.source(self.path)? }))
    }
}

/// The options and the inputs of a call, or of one of its requirements.
pub(super) struct Keywords(Vec<Text>, Vec<(String, Named)>);

impl Keywords {
    pub fn new(given: &Bound<'_, PyAny>) -> PyResult<Self> {
        let (texts, inputs): (_, Vec<(String, Bound<'_, PyAny>)>) = given.extract()?;
        let inputs = inputs.into_iter().map(|(key, given)| Ok((key, Named::new(&given)?)));
        Ok(Self(texts, inputs.collect::<PyResult<_>>()?))
    }

    pub fn options(&self) -> Result<Options> {
        let known = all();
        let mut own = options(self.0.clone(), &known)?;
        for (key, Named { path, reading, .. }) in &self.1 {
            own.add(setting(key, &known)?, Given::File(path.clone(), reading.clone()))?;
        }
        Ok(own)
    }

    /// Puts what is lent behind the names that stand for it.
    pub fn lend(&self, settings: &mut Settings) {
        for (_, source) in &mut settings.inputs {
            let mut named = self.1.iter().filter(|(_, named)| named.path == source.path);
            source.lent = named.find_map(|(_, named)| named.lent.clone());
        }
    }
}

fn setting(key: &str, known: &[Setting]) -> Result<Setting> {
    find_key(key, known).map_err(Error::setting)
}

pub(super) fn options(texts: Vec<Text>, known: &[Setting]) -> Result<Options> {
    let mut options = Options::default();
    for (key, text) in texts {
        options.add(setting(&key, known)?, Given::Text(text))?;
    }
    Ok(options)
}
