//! The extension module under python/riparian. Like the command, it only turns options into
//! library calls: they arrive as text, and results leave as JSON or as files.

mod activator;
mod found;
mod lent;
mod study;

use std::{
    ffi::OsString,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{
        Arc, Mutex, PoisonError,
        atomic::{AtomicBool, Ordering},
    },
};

use pyo3::{exceptions::PyKeyboardInterrupt, prelude::*};
use serde_json::json;

use crate::{
    Error, Progress, Search,
    error::Result,
    settings::{self, Form, INPUTS, Scope, Setting, Source},
};

/// As in the command. On other systems it has clashed with the copies in other extension modules.
#[cfg(target_os = "linux")]
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// In bytes: that of the command's main thread.
const STACK: usize = 8 << 20;

const SCOPES: [Scope; 4] = [Scope::PLAN, Scope::VERIFY, Scope::SWEEP, Scope::ACTIVATE];

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("__version__", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(declarations, module)?)?;
    module.add_function(wrap_pyfunction!(run_command, module)?)?;
    module.add_function(wrap_pyfunction!(lent::to_wgs_84, module)?)?;
    module.add_class::<Control>()?;
    module.add_class::<study::Study>()?;
    module.add_class::<found::Problem>()?;
    module.add_class::<found::Found>()?;
    module.add_class::<found::Sweep>()?;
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

/// Lets another thread follow a search, and stop it.
#[pyclass(frozen, module = "riparian._native")]
#[derive(Default)]
struct Control {
    stopped: Arc<AtomicBool>,
    progress: Arc<Mutex<Option<Progress>>>,
}

#[pymethods]
impl Control {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn set_stopped(&self, stopped: bool) {
        self.stopped.store(stopped, Ordering::Relaxed);
    }

    /// The latest report, unless it has been taken.
    fn take_progress(&self) -> Option<(f64, Option<f64>, f64, f64, String)> {
        let it = self.progress.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        Some((it.cost, it.weight, it.bound, it.elapsed.as_secs_f64(), it.to_string()))
    }
}

impl Control {
    fn watch(&self, search: Search) -> Search {
        let latest = Arc::clone(&self.progress);
        search.interrupt(Arc::clone(&self.stopped)).on_progress(move |progress| {
            *latest.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
        })
    }
}

/// How many threads a call may use. None is one for each core.
#[derive(Clone, Copy)]
struct Threads(Option<usize>);

impl Threads {
    /// Works without the GIL, in a pool of its own: one that is kept would not survive a fork.
    fn run<T: Send>(self, py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> PyResult<T> {
        let outcome = py.detach(|| {
            let pool = rayon::ThreadPoolBuilder::new().num_threads(self.0.unwrap_or(0));
            let pool = (pool.stack_size(STACK).build())
                .map_err(|error| Error::setting(format!("cannot start the threads: {error}")))?;
            catch_unwind(AssertUnwindSafe(|| pool.install(work)))
                .unwrap_or_else(|_| Err(Error::internal("the work ended in a panic")))
        });
        outcome.map_err(raised)
    }
}

mod exceptions {
    pyo3::import_exception!(riparian._errors, Error);
    pyo3::import_exception!(riparian._errors, InputError);
    pyo3::import_exception!(riparian._errors, NoPlanError);
    pyo3::import_exception!(riparian._errors, OutputError);
}

fn raised(error: Error) -> PyErr {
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

fn to_json(value: &(impl serde::Serialize + ?Sized)) -> String {
    // Serialising fails only for maps whose keys are not text, and there are none.
    serde_json::to_string(value).unwrap_or_default()
}
