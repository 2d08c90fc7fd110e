//! The extension module under python/riparian. Like the command, it only turns options into
//! library calls: they arrive as text, and results leave as JSON or as files.

mod activator;
mod control;
mod found;
mod lent;
mod named;
mod outcome;
mod study;
mod threads;

use std::ffi::OsString;

use pyo3::prelude::*;
use serde_json::json;

use crate::settings::{self, Form, INPUTS, Setting, Source};
use study::SCOPES;

/// As in the command. On other systems it has clashed with the copies in other extension modules.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(declarations, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(lent::to_wgs_84, module)?)?;
    module.add_class::<control::Control>()?;
    module.add_class::<study::Study>()?;
    module.add_class::<found::Problem>()?;
    module.add_class::<found::Found>()?;
    module.add_class::<found::Sweep>()?;
    module.add_class::<found::Explanation>()?;
    module.add_class::<activator::Activator>()
}

#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| crate::run_command(arguments))
}

/// Every option, as JSON.
#[pyfunction]
fn declarations() -> String {
    let declare = |setting: Setting, commands: Vec<&str>| {
        json!({
            "key": setting.key,
            "help": setting.help.trim(),
            "heading": setting.group.heading(),
            "form": match setting.form {
                Form::Switch => "switch",
                Form::One => "one",
                Form::Many => "many",
            },
            "placeholder": setting.placeholder,
            "choices": setting.choices,
            "default": setting.default,
            "is_input": INPUTS.contains(&setting),
            "commands": commands,
        })
    };
    let of_commands = settings::all().into_iter().map(|setting| {
        let users = SCOPES.iter().filter(|scope| scope.uses(setting));
        declare(setting, users.map(|scope| scope.command).collect())
    });
    let of_inputs = Source::SETTINGS.iter().map(|&setting| declare(setting, vec!["input"]));
    json!(of_commands.chain(of_inputs).collect::<Vec<_>>()).to_string()
}
