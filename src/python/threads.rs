//! The threads of one call.

use std::panic::{AssertUnwindSafe, catch_unwind};

use pyo3::prelude::*;

use super::outcome::raised;
use crate::{Error, error::Result};

/// In bytes: that of the command's main thread.
const STACK: usize = 8 << 20;

/// How many threads a call may use. None is one for each core.
#[derive(Clone, Copy)]
pub(super) struct Threads(pub Option<usize>);

impl Threads {
    /// Works without the GIL, in a pool of its own: one that is kept would not survive a fork.
    pub fn run<T: Send>(
        self,
        py: Python<'_>,
        work: impl FnOnce() -> Result<T> + Send,
    ) -> PyResult<T> {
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
