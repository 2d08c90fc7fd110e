//! Errors as exceptions, and results as JSON.

use pyo3::{exceptions::PyKeyboardInterrupt, prelude::*};

use crate::Error;

mod exceptions {
    pyo3::import_exception!(riparian._errors, Error);
    pyo3::import_exception!(riparian._errors, InputError);
    pyo3::import_exception!(riparian._errors, NoPlanError);
    pyo3::import_exception!(riparian._errors, OutputError);
}

pub(super) fn raised(error: Error) -> PyErr {
    let message = crate::printable(&error.to_string());
    match error {
        Error::Input { .. } | Error::Setting { .. } => exceptions::InputError::new_err(message),
        Error::Output { .. } => exceptions::OutputError::new_err(message),
        Error::NoPlan { uncovered, range_needed, .. } => {
            exceptions::NoPlanError::new_err((message, range_needed, to_json(&uncovered)))
        }
        Error::Interrupted => PyKeyboardInterrupt::new_err(message),
        Error::Internal { .. } => exceptions::Error::new_err(message),
    }
}

pub(super) fn to_json(value: &(impl serde::Serialize + ?Sized)) -> String {
    // Serialising fails only for maps whose keys are not text, and there are none.
    serde_json::to_string(value).unwrap_or_default()
}
